/* Frames in a driver's layout, as both elements finish them.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/driver-frame.h"

#include "gst/scale/paint.h"

SelFrame
sel_driver_frame_describe (const SelCaptured *captured,
    const SelBufferLayout *layout, const GstVideoInfo *caps_info)
{
  SelFrame frame = { *caps_info, sel_rect_of_size (layout->size),
    gst_buffer_get_size (captured->buffer) >= caps_info->size };
  GstVideoInfo *info = &frame.info;

  info->width = layout->size.w;
  info->height = layout->size.h;
  for (guint plane = 0; plane < layout->n_planes; plane++) {
    if (info->stride[plane] != layout->stride[plane] ||
        info->offset[plane] != captured->offset[plane])
      frame.has_default_layout = FALSE;
    info->stride[plane] = layout->stride[plane];
    info->offset[plane] = captured->offset[plane];
  }
  return frame;
}

gboolean
sel_driver_frame_paint_border (const SelFrame *frame, GstElement *element,
    GstBuffer *buffer, SelRect target, guint32 argb)
{
  GstVideoFrame mapped;

  if (!sel_frame_map (frame, element, buffer, GST_MAP_READWRITE, &mapped))
    return FALSE;
  sel_paint_border (&mapped, target, argb);
  sel_frame_unmap (&mapped);
  return TRUE;
}
