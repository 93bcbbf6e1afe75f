/* The plugin's elements.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/base/base.h>
#include <gst/video/video.h>

G_BEGIN_DECLS

#define GST_TYPE_V4L2_SEL_SRC (gst_v4l2_sel_src_get_type ())
G_DECLARE_FINAL_TYPE (
    GstV4l2SelSrc, gst_v4l2_sel_src, GST, V4L2_SEL_SRC, GstPushSrc)
GST_ELEMENT_REGISTER_DECLARE (v4l2selsrc);

#define GST_TYPE_V4L2_SEL_CROP (gst_v4l2_sel_crop_get_type ())
G_DECLARE_FINAL_TYPE (
    GstV4l2SelCrop, gst_v4l2_sel_crop, GST, V4L2_SEL_CROP, GstBaseTransform)
GST_ELEMENT_REGISTER_DECLARE (v4l2selcrop);

#define GST_TYPE_V4L2_SEL_SINK (gst_v4l2_sel_sink_get_type ())
G_DECLARE_FINAL_TYPE (
    GstV4l2SelSink, gst_v4l2_sel_sink, GST, V4L2_SEL_SINK, GstVideoSink)
GST_ELEMENT_REGISTER_DECLARE (v4l2selsink);

G_END_DECLS
