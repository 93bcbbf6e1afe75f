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
  SelPattern pattern;
  SelBorder border = { 0 };

  sel_layout_init (&layout, frame->info.finfo, FALSE);
  sel_border_pattern (&layout, frame, argb, &pattern);
  for (gint p = 0; p < layout.n_planes; p++) {
    gint step = 1 << layout.planes[p].y_shift;
    guint8 *row = frame->data[p];

    sel_border_configure (
        &border, &layout, p, &pattern, target, frame->info.width);
    for (gint y = 0; y < frame->info.height; y += step) {
      sel_border_paint (&border, row, y >= target.y && y < target.y + target.h);
      row += frame->info.stride[p];
    }
  }
  sel_border_clear (&border);
}
