/* Frames in a driver's layout, as both elements finish them.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/captured.h"
#include "gst/v4l2sel/frame.h"

G_BEGIN_DECLS

/* Describes @captured. The layout is the default one if it is that of
 * @caps_info, which also gives all that @layout does not. */
SelFrame sel_driver_frame_describe (const SelCaptured *captured,
    const SelBufferLayout *layout, const GstVideoInfo *caps_info);

/* Has to be done to every frame: the driver may have written beyond its compose
 * rectangle (COMPOSE_PADDED), and downstream anywhere. Posts its error. */
gboolean sel_driver_frame_paint_border (const SelFrame *frame,
    GstElement *element, GstBuffer *buffer, SelRect target, guint32 argb);

G_END_DECLS
