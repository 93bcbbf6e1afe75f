/* The element v4l2selsrc.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/base/gstpushsrc.h>

G_BEGIN_DECLS

#define GST_TYPE_V4L2_SEL_SRC (gst_v4l2_sel_src_get_type ())
G_DECLARE_FINAL_TYPE (
    GstV4l2SelSrc, gst_v4l2_sel_src, GST, V4L2_SEL_SRC, GstPushSrc)

GST_ELEMENT_REGISTER_DECLARE (v4l2selsrc);

G_END_DECLS
