/* The floor: reads the rectangle once, and writes the output once.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/bench/contender.h"

#define CACHE_LINE 64
#define ROWS_AT_ONCE 8

static gpointer
start (const Setting *setting)
{
  return g_new0 (guint8, 1);
}

/* One byte of each cache line brings all of it in. Memory is fastest when it is
 * asked for several rows side by side. */
static guint8
read_rows (const guint8 *data, gint size, gint n_rows, gint stride)
{
  guint8 sum = 0;

  for (gint top = 0; top < n_rows; top += ROWS_AT_ONCE) {
    for (gint x = 0; x < size; x += CACHE_LINE) {
      for (gint y = top; y < MIN (top + ROWS_AT_ONCE, n_rows); y++)
        sum += data[y * stride + x];
    }
  }
  return sum;
}

static void
process (gpointer state, Setting *setting, const GstVideoFrame *src)
{
  const GstVideoFormatInfo *format = src->info.finfo;
  SelRect rect = setting->job->rect;
  guint8 sum = 0;

  for (gint p = 0; p < (gint) format->n_planes; p++) {
    sum += read_rows (rect_start (src, p, rect),
        (rect.w >> format->w_sub[p]) * format->pixel_stride[p],
        rect.h >> format->h_sub[p], src->info.stride[p]);
  }
  *(guint8 *) state = sum;
  memset (setting->dest.data[0], sum, setting->out.size);
}

const Contender contender_floor = { "floor", start, process, g_free };
