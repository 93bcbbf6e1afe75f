/* Rewrites samples that are stored as in no GStreamer format.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/v4l2/format/samples.h"

#include <string.h>

/* The top bits are repeated below, so that white becomes 65535. The driver's
 * padding bits are not trusted to be zero. This and the next go byte by byte,
 * as a row may begin at an odd address. */
static void
expand_row (
    const guint8 *restrict from, guint8 *restrict to, gsize width, guint bits)
{
  for (gsize x = 0; x < 2 * width; x += 2) {
    guint16 high = (guint16) ((from[x] | from[x + 1] << 8) << (16 - bits));
    guint16 level = high | high >> bits;

    to[x] = (guint8) level;
    to[x + 1] = level >> 8;
  }
}

static void
swap_row (const guint8 *restrict from, guint8 *restrict to, gsize width)
{
  for (gsize x = 0; x < 2 * width; x += 2) {
    to[x] = from[x + 1];
    to[x + 1] = from[x];
  }
}

/* In all these formats the last plane has two bytes for each pixel, and any
 * plane before it is right as it is. */
static GstBuffer *
rewrite (const GstMapInfo *stored, const SelBufferLayout *layout)
{
  guint last = layout->n_planes - 1;
  gsize rows = layout->size.h / sel_field_row_step (layout->field);
  guint8 *data = stored->size >= layout->memory[0].least
      ? g_try_malloc0 (stored->size)
      : NULL;

  if (!data)
    return NULL;
  memcpy (data, stored->data, layout->offset[last]);
  for (gsize y = 0; y < rows; y++) {
    gsize start = layout->offset[last] + y * layout->stride[last];

    if (layout->format->is_swapped)
      swap_row (stored->data + start, data + start, layout->size.w);
    else
      expand_row (stored->data + start, data + start, layout->size.w,
          layout->format->low_bits);
  }
  return gst_buffer_new_wrapped (data, stored->size);
}

GstBuffer *
sel_samples_rewrite (GstBuffer *frame, const SelBufferLayout *layout)
{
  GstMapInfo stored;

  if (!gst_buffer_map (frame, &stored, GST_MAP_READ))
    return NULL;

  GstBuffer *rewritten = rewrite (&stored, layout);

  gst_buffer_unmap (frame, &stored);
  return rewritten;
}
