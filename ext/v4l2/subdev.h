/* Formats and selections on the pads of a sub-device.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <linux/v4l2-subdev.h>

#include "ext/v4l2/graph.h"
#include "gst/geometry/rect.h"

G_BEGIN_DECLS

/* All but the last work on the active configuration. A setter first tries its
 * value, and changes nothing if the driver refuses that. */

gint sel_pad_get_format (SelPad pad, struct v4l2_mbus_framefmt *format);
gint sel_pad_get_size (SelPad pad, SelSize *size);

/* Keeps the rest of the format. Does nothing if the pad has @size already. */
gint sel_pad_set_size (SelPad pad, SelSize size);

/* For V4L2_SEL_TGT_CROP, both fall back to SUBDEV_G/S_CROP. */
gint sel_pad_get_rect (SelPad pad, guint32 target, SelRect *rect);
gint sel_pad_set_rect (SelPad pad, guint32 target, guint32 flags, SelRect rect);

/* 0 if the crop on @pad can be changed. Leaves it as it is. */
gint sel_pad_check_crop (SelPad pad);

G_END_DECLS
