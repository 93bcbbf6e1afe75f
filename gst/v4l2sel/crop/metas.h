/* Metas and pointer positions, carried through crop, scale and compose.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

#include "gst/geometry/plan.h"

G_BEGIN_DECLS

/* Whether @meta still holds for a copy of the picture in other memory. */
gboolean sel_crop_meta_survives_copy (const GstMeta *meta);

/* Moves the regions of interest of the writable @buffer to where @plan shows
 * them, clipped. Those that it does not show are removed. */
void sel_crop_map_regions (GstBuffer *buffer, const SelPlan *plan);

/* Takes a navigation @event, and returns it with its position in the source. */
GstEvent *sel_crop_map_navigation (GstEvent *event, const SelPlan *plan);

G_END_DECLS
