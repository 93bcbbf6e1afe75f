/* How a driver fits crop, compose and format to each other.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "tests/sim/profile.h"

/* The picture's way: @crop of @bounds is scaled to @compose in @frame, of
 * which a sub-device passes on @source_crop. All in pixels and frame lines. */
typedef struct {
  SimRect bounds, default_crop, crop, compose, frame, source_crop;
  SimRect told; /* the crop as reported, where a habit makes it differ */
  SimRect grid; /* the size of one chroma sample */
  gboolean single_fields; /* the client counts compose in a field's rows */
  guint32 bus_code, source_code; /* on the sink pad, and on the source pad */
  guint32 quantization; /* on the source pad */
} SimGeometry;

gboolean sim_rect_equal (SimRect a, SimRect b);
gboolean sim_rect_contains (SimRect outer, SimRect inner);

/* A size from the client, cut down to where no sum overflows. */
SimRect sim_size (guint32 width, guint32 height);
gint sim_round (gint value, gint step, SimRounding rounding);
gint sim_common_step (gint a, gint b);

/* The index of the one of @sizes that is nearest to @size. */
guint sim_nearest_mode (const SimRects *sizes, SimRect size);

/* Starts over with the default rectangle, unscaled where that is possible. */
void sim_geometry_reset (const SimProfile *profile, SimGeometry *geometry,
    SimRect bounds, SimRect default_crop);

/* The nearest size that a sink pad or an OUTPUT queue takes. */
SimRect sim_geometry_fit_size (
    const SimProfile *profile, const SimGeometry *geometry, SimRect size);

void sim_geometry_set_frame (const SimProfile *profile, SimGeometry *geometry,
    SimRect size, SimCoupling crop);
void sim_geometry_set_crop (const SimProfile *profile, SimGeometry *geometry,
    SimRect rect, SimRounding rounding);
void sim_geometry_set_compose (const SimProfile *profile, SimGeometry *geometry,
    SimRect rect, SimRounding rounding);
void sim_geometry_set_source_crop (const SimProfile *profile,
    SimGeometry *geometry, SimRect rect, SimRounding rounding);

gboolean sim_geometry_within_ratio (
    const SimGeometry *geometry, gint max_shrink, gint max_enlarge);
