/* Interleaves fields that a driver stores one after the other.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/src/weave.h"

#include <string.h>

static gint
count_rows (const SelBufferLayout *layout, guint plane)
{
  const GstVideoFormatInfo *info =
      gst_video_format_get_info (layout->format->video);
  gint components[GST_VIDEO_MAX_COMPONENTS];

  gst_video_format_info_component (info, plane, components);
  return GST_VIDEO_FORMAT_INFO_SCALE_HEIGHT (
      info, components[0], layout->size.h);
}

static void
weave_plane (const SelCaptured *frame, const SelBufferLayout *layout,
    guint plane, const GstMapInfo *stored, guint8 *woven)
{
  gsize stride = layout->stride[plane];
  gint rows = count_rows (layout, plane);
  gint first = layout->field == V4L2_FIELD_SEQ_BT;
  gsize from = frame->offset[plane];

  for (gint field = 0; field < 2; field++) {
    for (gint y = field ^ first; y < rows; y += 2, from += stride) {
      gsize to = frame->offset[plane] + y * stride;

      /* The last row may lack its padding. */
      memcpy (woven + to, stored->data + from,
          MIN (stride, stored->size - MAX (from, to)));
    }
  }
}

static GstBuffer *
new_woven (const SelCaptured *frame, const SelBufferLayout *layout,
    const GstMapInfo *stored)
{
  guint8 *woven = g_try_malloc0 (stored->size);

  if (!woven)
    return NULL;
  for (guint plane = 0; plane < layout->n_planes; plane++)
    weave_plane (frame, layout, plane, stored, woven);
  return gst_buffer_new_wrapped (woven, stored->size);
}

gboolean
sel_weave (SelCaptured *frame, const SelBufferLayout *layout)
{
  GstMapInfo stored;

  if (!V4L2_FIELD_IS_SEQUENTIAL (layout->field))
    return TRUE;
  if (!gst_buffer_map (frame->buffer, &stored, GST_MAP_READ))
    return FALSE;

  g_autoptr (GstBuffer) woven = new_woven (frame, layout, &stored);

  gst_buffer_unmap (frame->buffer, &stored);
  if (!woven)
    return FALSE;
  gst_buffer_copy_into (
      woven, frame->buffer, GST_BUFFER_COPY_TIMESTAMPS, 0, (gsize) -1);
  gst_buffer_replace (&frame->buffer, woven);
  frame->is_needed_back = FALSE;
  return TRUE;
}
