/* Interleaves fields that a driver stores one after the other.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/src/interleave.h"

#include <string.h>

#include "gst/v4l2sel/common/metas.h"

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
interleave_plane (const GstVideoMeta *meta, const SelBufferLayout *layout,
    guint plane, const GstMapInfo *stored, guint8 *interleaved)
{
  gsize stride = layout->stride[plane];
  gint rows = count_rows (layout, plane);
  gint first = layout->field == V4L2_FIELD_SEQ_BT;
  gsize from = meta->offset[plane];

  for (gint field = 0; field < 2; field++) {
    for (gint y = field ^ first; y < rows; y += 2, from += stride) {
      gsize to = meta->offset[plane] + y * stride;

      /* The last row may lack its padding. */
      memcpy (interleaved + to, stored->data + from,
          MIN (stride, stored->size - MAX (from, to)));
    }
  }
}

static GstBuffer *
new_interleaved (const GstVideoMeta *meta, const SelBufferLayout *layout,
    const GstMapInfo *stored)
{
  guint8 *interleaved = g_try_malloc0 (stored->size);

  if (!interleaved)
    return NULL;
  for (guint plane = 0; plane < layout->n_planes; plane++)
    interleave_plane (meta, layout, plane, stored, interleaved);
  return gst_buffer_new_wrapped (interleaved, stored->size);
}

gboolean
sel_interleave_fields (GstBuffer **frame, const SelBufferLayout *layout)
{
  GstMapInfo stored;

  sel_buffer_layout_add_meta (layout, *frame);
  if (!gst_buffer_map (*frame, &stored, GST_MAP_READ))
    return FALSE;

  GstBuffer *interleaved =
      new_interleaved (gst_buffer_get_video_meta (*frame), layout, &stored);

  gst_buffer_unmap (*frame, &stored);
  if (interleaved)
    sel_metas_copy (interleaved, *frame, TRUE);
  gst_mini_object_take (
      (GstMiniObject **) frame, GST_MINI_OBJECT_CAST (interleaved));
  return interleaved != NULL;
}
