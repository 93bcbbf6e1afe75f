/* Formats and selections on the pads of a sub-device.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <linux/v4l2-subdev.h>

#include "ext/v4l2/media/graph.h"
#include "gst/geometry/rect.h"

G_BEGIN_DECLS

/* A setter changes the active configuration. It first tries its value, and
 * changes nothing if the driver refuses that. */

gint sel_pad_get_format (SelPad pad, struct v4l2_mbus_framefmt *format);
gint sel_pad_get_size (SelPad pad, SelSize *size);

/* Does nothing if the pad has this size, bus code and colorimetry already. */
gint sel_pad_set_format (SelPad pad, struct v4l2_mbus_framefmt format);

/* For V4L2_SEL_TGT_CROP, both fall back to SUBDEV_G/S_CROP. */
gint sel_pad_get_rect (SelPad pad, guint32 target, SelRect *rect);
gint sel_pad_set_rect (SelPad pad, guint32 target, guint32 flags, SelRect rect);

/* These change the file's trial configuration alone. */
void sel_pad_try_format (SelPad pad, struct v4l2_mbus_framefmt format);
gint sel_pad_try_rect (SelPad pad, guint32 target, guint32 flags, SelRect rect);
gint sel_pad_get_trial_rect (SelPad pad, guint32 target, SelRect *rect);

G_END_DECLS
