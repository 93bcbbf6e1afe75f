/* v4l2selcrop's work on one buffer: the frame path, or a device before it.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/crop/negotiation.h"

G_BEGIN_DECLS

/* Carries out @negotiation's plan on @input in the cheapest way, and reports
 * it. @output may be a new reference to @input, or NULL if that lacks the
 * window. An @error, which is not posted, says that the settings cannot be met.
 */
GstFlowReturn sel_crop_transform (SelCropNegotiation *negotiation,
    SelFramePath *path, GstBufferPool *pool, GstBuffer *input,
    GstBuffer **output, GError **error);

G_END_DECLS
