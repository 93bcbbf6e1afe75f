/* Rare packings, by way of GStreamer's unpack and pack functions.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/repack.h"

/* The rows that are scaled before they are packed. */
#define STRIP_ROWS 32

/* Keeps the source rows of a field that an output row needs. */
typedef struct {
  const SelPass *pass;
  gint plane, parity;
  gint n_slots;
  gint *tags;
  guint8 *rows;
  gsize stride;
  SelScratch *packed;
} RowCache;

static gsize
unpacked_stride (const SelPass *pass, const GstVideoFrame *frame)
{
  return GST_ROUND_UP_64 (frame->info.width) * SEL_UNPACKED_SAMPLES *
      pass->layout.sample_size;
}

/* Rounds each sample to the depth of its component, to the nearest level or
 * down. Unpacking fills the bits below with copies and packing cuts them off,
 * which together would shift the colours. */
static void
quantize (const SelLayout *layout, guint8 *row, gint width, gboolean nearest)
{
  const GstVideoFormatInfo *format = layout->format;
  guint max = (1U << layout->depth.bits) - 1;
  gint length = width * SEL_UNPACKED_SAMPLES;
  guint16 *words = (guint16 *) row;

  for (gint c = 0; c < (gint) format->n_components; c++) {
    guint level = 1U << (layout->depth.bits - format->depth[c]);
    guint half = nearest ? level / 2 : 0;
    gint i = sel_unpacked_place (c);

    if (layout->sample_size == 1) {
      for (; i < length; i += SEL_UNPACKED_SAMPLES)
        row[i] = MIN (row[i] + half, max) & -level;
    } else {
      for (; i < length; i += SEL_UNPACKED_SAMPLES)
        words[i] = MIN (words[i] + half, max) & -level;
    }
  }
}

/* At some odd widths, the functions for UYVP and NV12_10LE32 go beyond the row
 * that GStreamer itself allocates. They get a copy with room behind it. */
static gboolean
overruns_rows (const GstVideoInfo *info)
{
  GstVideoFormat format = GST_VIDEO_INFO_FORMAT (info);

  return info->width % 2 &&
      (format == GST_VIDEO_FORMAT_UYVP ||
          format == GST_VIDEO_FORMAT_NV12_10LE32 ||
          format == GST_VIDEO_FORMAT_NV16_10LE32);
}

/* One row of a frame, with a stride of 0 so that it is any row. */
typedef struct {
  gpointer data[GST_VIDEO_MAX_PLANES];
  gint strides[GST_VIDEO_MAX_PLANES];
  /* Where a copy came from, and its size. */
  gpointer origins[GST_VIDEO_MAX_PLANES];
  gsize sizes[GST_VIDEO_MAX_PLANES];
} PackedRow;

static PackedRow
open_row (const GstVideoFrame *frame, gint y, SelScratch *memory)
{
  const GstVideoInfo *info = &frame->info;
  PackedRow row = { 0 };

  for (gint p = 0; p < (gint) GST_VIDEO_INFO_N_PLANES (info); p++)
    row.data[p] = sel_frame_row (frame, p, y >> info->finfo->h_sub[p]);
  if (!overruns_rows (info))
    return row;

  GstVideoInfo tight;

  gst_video_info_set_format (
      &tight, GST_VIDEO_INFO_FORMAT (info), info->width, 1);

  gsize room = GST_ROUND_UP_8 (tight.stride[0]) + SEL_CACHE_LINE;
  guint8 *copies = sel_scratch_reserve (memory, GST_VIDEO_MAX_PLANES * room);

  for (gint p = 0; p < (gint) GST_VIDEO_INFO_N_PLANES (info); p++) {
    row.origins[p] = row.data[p];
    row.sizes[p] = tight.stride[p];
    row.data[p] = memset (copies + p * room, 0, room);
    memcpy (row.data[p], row.origins[p], row.sizes[p]);
  }
  return row;
}

static void
write_back_row (const PackedRow *row)
{
  for (gint p = 0; p < GST_VIDEO_MAX_PLANES && row->origins[p]; p++)
    memcpy (row->origins[p], row->data[p], row->sizes[p]);
}

static const guint8 *
fetch_row (gpointer user_data, gint index)
{
  RowCache *cache = user_data;
  const GstVideoFrame *src = cache->pass->src;
  const SelLayout *layout = &cache->pass->layout;
  const SelPlaneMap *map = &cache->pass->resampled[cache->plane].map;
  gint slot = index % cache->n_slots;
  guint8 *row = cache->rows + slot * cache->stride;
  guint8 *used =
      row + map->source_group * sel_layout_group_size (layout, cache->plane);

  if (cache->tags[slot] != index) {
    gint y = map->fields[cache->parity].source_row + index * map->n_fields;
    PackedRow packed = open_row (
        src, y << layout->planes[cache->plane].y_shift, cache->packed);

    /* From the row's start, as several unpackers take no other. */
    layout->format->unpack_func (layout->format, GST_VIDEO_PACK_FLAG_NONE, row,
        packed.data, packed.strides, 0, 0, src->info.width);
    quantize (
        layout, used, map->row.source_length / SEL_UNPACKED_SAMPLES, FALSE);
    cache->tags[slot] = index;
  }
  return used;
}

static void
write_plane (SelBand *band, gint plane, SelRepackSpace *space, gint top,
    gint bottom, guint8 *rows)
{
  const SelPass *pass = band->pass;
  const SelResampled *work = &pass->resampled[plane];
  const SelPassPlane *written = &pass->planes[plane];
  gint first = top >> written->y_shift,
       end = GST_VIDEO_SUB_SCALE (written->y_shift, bottom);
  SelStrip strip = { rows + written->first_group * written->group_size,
    (gssize) unpacked_stride (pass, pass->dest) };

  for (gint parity = 0; parity < work->map.n_fields; parity++) {
    SelAxis axis = work->map.fields[parity].axis;
    gint n_slots = work->resampler
        ? sel_filters_rows_at_once (work->resampler->filters, axis.count)
        : 1;
    gsize stride = unpacked_stride (pass, pass->src);
    RowCache cache = { pass, plane, parity, n_slots,
      sel_scratch_reserve (&space->tags, n_slots * sizeof (gint)),
      sel_scratch_reserve (&space->source, n_slots * stride), stride,
      &space->packed };
    SelRowSource source = { axis, .fetch = fetch_row, .user_data = &cache };

    for (gint i = 0; i < n_slots; i++)
      cache.tags[i] = -1;
    sel_band_write_field (band, work, parity, source, first, end, &strip);
  }
  for (gint y = first; y < end; y++)
    sel_border_paint_row (
        &pass->border, plane, y, rows + (y - first) * strip.stride);
}

static void
merge_chroma (guint8 *row, const guint8 *chroma, gint width, gint sample_size)
{
  for (gint x = 0; x < width; x++) {
    gint at = sample_size *
        (x * SEL_UNPACKED_SAMPLES + sel_unpacked_place (GST_VIDEO_COMP_U));

    memcpy (row + at, chroma + at, 2 * sample_size);
  }
}

static void
write_strip (SelBand *band, SelRepackSpace *space, gint top, gint bottom)
{
  const SelPass *pass = band->pass;
  const SelLayout *layout = &pass->layout;
  GstVideoFrame *dest = pass->dest;
  gsize stride = unpacked_stride (pass, dest), size = STRIP_ROWS * stride;
  guint8 *strips = sel_scratch_reserve (&space->dest, layout->n_planes * size);

  for (gint p = 0; p < layout->n_planes; p++)
    write_plane (band, p, space, top, bottom, strips + p * size);

  for (gint y = 0; y < bottom - top; y++) {
    guint8 *row = strips + y * stride;
    PackedRow packed = open_row (dest, top + y, &space->packed);

    if (layout->n_planes > 1)
      merge_chroma (row,
          strips + size + (y >> layout->planes[1].y_shift) * stride,
          dest->info.width, layout->sample_size);
    quantize (layout, row, dest->info.width, TRUE);
    layout->format->pack_func (layout->format, GST_VIDEO_PACK_FLAG_NONE, row, 0,
        packed.data, packed.strides, dest->info.chroma_site, top + y,
        dest->info.width);
    write_back_row (&packed);
  }
}

void
sel_repack_write_band (SelBand *band, SelRepackSpace *space)
{
  for (gint y = band->top; y < band->bottom; y += STRIP_ROWS)
    write_strip (band, space, y, MIN (y + STRIP_ROWS, band->bottom));
}

void
sel_repack_space_clear (SelRepackSpace *space)
{
  sel_scratch_clear (&space->source);
  sel_scratch_clear (&space->tags);
  sel_scratch_clear (&space->dest);
  sel_scratch_clear (&space->packed);
}
