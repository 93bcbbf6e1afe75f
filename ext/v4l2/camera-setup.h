/* Sets a camera up for a plan.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/camera.h"
#include "ext/v4l2/io/stream.h"
#include "ext/v4l2/selection/search.h"

G_BEGIN_DECLS

typedef enum {
  /* As little of the picture as the plan needs. */
  SEL_COVER_WINDOW,
  /* The default picture unscaled, or more if the plan needs it. */
  SEL_COVER_DEFAULT,
  /* All of the picture unscaled, so that any later plan can do with it. */
  SEL_COVER_BOUNDS,
} SelCoverage;

/* Chooses the format for the calls below. The queue's layout then has the field
 * order and colorimetry that the driver made of them. */
gboolean sel_camera_set_format (SelCamera *camera, const SelMode *mode,
    SelSize size, guint32 field, GstVideoColorimetry colorimetry,
    GError **error);

/* What the camera shows in frames of its own @size with no crop asked for. */
SelRect sel_camera_native_rect (SelCamera *camera, SelSize size);

/* Whether we may set its crop. */
gboolean sel_camera_can_crop (const SelCamera *camera);

/* Sets geometry, keeping to modes that have @rate. ERANGE, without an @error,
 * if no selection serves @params. */
gint sel_camera_select (SelCamera *camera, const SelSearchParams *params,
    SelCoverage coverage, SelRate rate, SelSelection *result, GError **error);

/* Ranks the frame sizes of a USB camera for showing @window: higher is better.
 */
gint64 sel_camera_mode_merit (
    const SelCamera *camera, SelSize size, SelWindow window);

/* As sel_selector_move_live(). */
gboolean sel_camera_move_live (
    SelCamera *camera, const SelSearchParams *params, SelSelection *result);

/* Starts @stream. FALSE without an @error if the kernel refused our selection:
 * select again, which now gives the default picture. */
gboolean sel_camera_start (SelCamera *camera, SelStream *stream,
    const SelStreamConfig *config, GError **error);

G_END_DECLS
