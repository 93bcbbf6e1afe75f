/* Takes a frame apart for a device that wants its fields one after the other.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/sink/fields.h"

static gint
count_rows (const GstVideoFrame *frame, guint plane)
{
  gint components[GST_VIDEO_MAX_COMPONENTS];

  gst_video_format_info_component (frame->info.finfo, (gint) plane, components);
  return GST_VIDEO_FRAME_COMP_HEIGHT (frame, components[0]);
}

void
sel_copy_field (const GstVideoFrame *frame, gboolean is_bottom,
    const GstVideoFrame *dest, gboolean is_second)
{
  GstVideoFrame from = *frame, to = *dest;

  from.info.interlace_mode = to.info.interlace_mode =
      GST_VIDEO_INTERLACE_MODE_PROGRESSIVE;
  from.info.height = to.info.height = GST_ROUND_DOWN_4 (frame->info.height) / 2;
  for (guint plane = 0; plane < GST_VIDEO_FRAME_N_PLANES (frame); plane++) {
    gssize skipped = is_second ? count_rows (frame, plane) / 2 : 0;

    from.data[plane] =
        (guint8 *) from.data[plane] + (is_bottom ? from.info.stride[plane] : 0);
    from.info.stride[plane] *= 2;
    to.data[plane] =
        (guint8 *) to.data[plane] + skipped * to.info.stride[plane];
  }
  gst_video_frame_copy (&to, &from);
}
