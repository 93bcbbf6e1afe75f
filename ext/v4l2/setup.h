/* Sets a camera up for a plan.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/camera.h"
#include "ext/v4l2/negotiate.h"
#include "ext/v4l2/stream.h"

G_BEGIN_DECLS

typedef enum {
  /* As little of the picture as the plan needs. */
  SEL_REACH_TIGHT,
  /* The default picture unscaled, or more if the plan needs it. */
  SEL_REACH_DEFAULT,
  /* All of the picture unscaled, so that any later plan can do with it. */
  SEL_REACH_ALL,
} SelReach;

/* Chooses the format for the calls below. The port's layout then has the field
 * order and colorimetry that the driver made of the wishes. */
gboolean sel_setup_format (SelCamera *camera, const SelMode *mode, SelSize size,
    guint32 field, GstVideoColorimetry colorimetry, GError **error);

/* What the camera shows in frames of its own @size with no crop asked for. */
SelRect sel_setup_native_rect (SelCamera *camera, SelSize size);

/* Whether we may set its crop. */
gboolean sel_setup_can_crop (const SelCamera *camera);

/* Sets geometry, keeping to modes that have @rate. ERANGE, without an @error,
 * if no capture serves the wish. */
gint sel_setup_capture (SelCamera *camera, const SelWish *wish, SelReach reach,
    SelRate rate, SelOutcome *outcome, GError **error);

/* Orders sizes of a modal camera for showing @window: higher is better. */
gint64 sel_setup_mode_merit (
    const SelCamera *camera, SelSize size, SelWindow window);

/* Starts @stream. FALSE without an @error if the kernel refused our changes to
 * sub-devices: they are undone, and the capture has to be set up again. */
gboolean sel_setup_start (SelCamera *camera, SelStream *stream,
    const SelStreamConfig *config, GError **error);

G_END_DECLS
