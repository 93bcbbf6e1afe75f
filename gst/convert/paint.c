/* Paints the border around a picture that is already in its frame.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/paint.h"

#include "gst/convert/border.h"

gboolean
sel_paint_supports (GstVideoFormat format)
{
  SelLayout layout;

  if (!sel_converter_supports (format))
    return FALSE;
  sel_layout_init (&layout, gst_video_format_get_info (format), FALSE);
  return !layout.unpacked;
}

void
sel_paint_border (GstVideoFrame *frame, SelRect target, guint32 argb)
{
  SelLayout layout;
  SelBorder border = { 0 };

  sel_layout_init (&layout, frame->info.finfo, FALSE);
  sel_border_configure (&border, &layout, frame, target, FALSE, argb);
  sel_border_paint (&border, frame);
  sel_border_clear (&border);
}
