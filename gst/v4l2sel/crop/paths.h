/* The ways from an input buffer to an output buffer, and the choice of one.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/base/gstbasetransform.h>

#include "gst/v4l2sel/crop/stream.h"
#include "gst/v4l2sel/report.h"

G_BEGIN_DECLS

/* What the paths keep from frame to frame. Belongs to the streaming thread. */
typedef struct {
  GstBaseTransform *transform;
  SelScaler *scaler;
  /* Its reason is our own copy, untranslated. */
  SelReport last_report;
} SelCropPaths;

/* Frees all but @transform. */
void sel_crop_paths_reset (SelCropPaths *paths);

/* Carries out @stream's plan on @input in the cheapest way, and reports it.
 * @output may be a new reference to @input, or NULL if it lacks the window. */
GstFlowReturn sel_crop_paths_run (SelCropPaths *paths, SelCropStream *stream,
    GstBuffer *input, GstBuffer **output);

G_END_DECLS
