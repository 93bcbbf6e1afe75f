/* Stretches grey of 10 to 14 bits over the range of GRAY16_LE.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/v4l2/format/depth.h"

/* The top bits are repeated below, so that white becomes 65535. The driver's
 * padding bits are not trusted to be zero. */
static void
expand_row (
    const guint8 *restrict from, guint8 *restrict to, gsize width, guint bits)
{
  for (gsize x = 0; x < width; x++) {
    guint16 high = (guint16) (GST_READ_UINT16_LE (from + 2 * x) << (16 - bits));

    GST_WRITE_UINT16_LE (to + 2 * x, high | high >> bits);
  }
}

static GstBuffer *
expand (const GstMapInfo *stored, const SelBufferLayout *layout)
{
  gsize rows = layout->size.h / sel_field_row_step (layout->field);
  guint8 *data = stored->size >= layout->memory[0].least
      ? g_try_malloc0 (stored->size)
      : NULL;

  if (!data)
    return NULL;
  for (gsize y = 0; y < rows; y++) {
    gsize start = layout->offset[0] + y * layout->stride[0];

    expand_row (stored->data + start, data + start, layout->size.w,
        layout->format->low_bits);
  }
  return gst_buffer_new_wrapped (data, stored->size);
}

GstBuffer *
sel_depth_expand (GstBuffer *frame, const SelBufferLayout *layout)
{
  GstMapInfo stored;

  if (!gst_buffer_map (frame, &stored, GST_MAP_READ))
    return NULL;

  GstBuffer *expanded = expand (&stored, layout);

  gst_buffer_unmap (frame, &stored);
  return expanded;
}
