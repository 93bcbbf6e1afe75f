/* Paints the border around a picture that is already in its frame.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/video.h>

#include "gst/geometry/rect.h"

G_BEGIN_DECLS

/* Whether sel_paint_border() takes @format. */
gboolean sel_paint_supports (GstVideoFormat format);

/* Leaves @target as it is. Its edges must not split a chroma sample. */
void sel_paint_border (GstVideoFrame *frame, SelRect target, guint32 argb);

G_END_DECLS
