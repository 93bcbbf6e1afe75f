/* The kernels on ORC, the vector tier of every CPU that it knows.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/scale/arithmetic.h"
#include "gst/scale/programs.h"

/* ORC can only walk along arrays. So C puts the samples of the second pass in
 * order, and ORC does the arithmetic. */

#define BLEND_BATCH 4

/* Enough that a call for each column pays. */
#define TURNED_BATCH 64

/* The samples of a row that are summed at once, within the first cache. */
#define PIECE 1024

/* The start of a sum, so that it needs no clearing. */
static const int32_t zeros[PIECE];

static void
blend_rows (void *middle, const SelRows *source)
{
  const uint8_t *a = source->rows[0], *b = source->rows[1];

  if (source->weights[1] != SEL_BLEND_HALF)
    sel_orc_blend_rows (middle, a, b, source->weights[1], source->length);
  else if (source->averages_to_even)
    sel_orc_average_to_even (middle, a, b, source->length);
  else
    sel_orc_average_down (middle, a, b, source->length);
  sel_prefetch_advance (source->ahead, source->length * 2);
}

/* The table of a blend. */
typedef struct {
  /* The bytes that are gathered as one, with those right after them. 0 if
   * the two samples of an output have to be fetched one by one. */
  int pixel_size;
  /* The row is halved, so its pixels are in pairs already. */
  bool in_order;
  /* Of the second sample. */
  uint16_t weights[];
} Blends;

static bool
has_pixels_of (const SelColumns *columns, int size)
{
  const uint16_t *pairs = columns->pairs;

  if (columns->length % size)
    return false;

  for (int x = 0; x < columns->length; x++) {
    int distance = pairs[2 * x + 1] - pairs[2 * x];

    if ((distance != 0 && distance != size) ||
        (x % size && pairs[2 * x] != pairs[2 * x - 2] + 1))
      return false;
  }
  return true;
}

static void
blend_prepare (SelColumns *columns)
{
  const uint16_t *pairs = columns->pairs;
  Blends *blends = sel_scratch_reserve (
      &columns->derived, sizeof *blends + columns->length * sizeof (uint16_t));
  int size = 4;

  while (size > 0 && !has_pixels_of (columns, size))
    size /= 2;

  blends->pixel_size = size;
  blends->in_order = size > 0;
  for (int x = 0; blends->in_order && x < columns->length; x += size)
    blends->in_order = pairs[2 * x] == 2 * x;
  for (int x = 0; x < columns->length; x++) {
    bool alone = pairs[2 * x] == pairs[2 * x + 1];

    blends->weights[x] = alone ? 0 : columns->pair_weights[2 * x + 1];
  }
}

SEL_INLINE void
gather_pairs (uint8_t *restrict to, ptrdiff_t stride, const SelBatch *batch,
    const SelColumns *columns, int pixel_size)
{
  const uint16_t *pairs = columns->pairs;
  const uint8_t *middle = batch->middle;
  ptrdiff_t middle_stride = batch->middle_stride;
  int end = 2 * columns->length;

  for (int i = 0; i < end; i += sel_max (2 * pixel_size, 1)) {
    const uint8_t *from = middle + pairs[i];

#pragma GCC unroll 4
    for (int y = 0; y < BLEND_BATCH; y++) {
      memcpy (to + y * stride + i, from + y * middle_stride,
          sel_max (2 * pixel_size, 1));
    }
  }
}

static void
gather_batch (uint8_t *to, ptrdiff_t stride, const SelBatch *batch,
    const SelColumns *columns, int pixel_size)
{
  if (pixel_size == 4)
    gather_pairs (to, stride, batch, columns, 4);
  else if (pixel_size == 2)
    gather_pairs (to, stride, batch, columns, 2);
  else if (pixel_size == 1)
    gather_pairs (to, stride, batch, columns, 1);
  else
    gather_pairs (to, stride, batch, columns, 0);
}

static void
blend_columns (const SelBatch *batch, const SelColumns *columns)
{
  const Blends *blends = columns->derived.data;
  const uint8_t *pairs = batch->middle;
  ptrdiff_t stride = batch->middle_stride;
  int length = columns->length;

  if (!blends->in_order) {
    stride = sel_round_up (2 * length, SEL_CACHE_LINE) | SEL_CACHE_LINE;

    uint8_t *to = sel_scratch_reserve (batch->scratch, BLEND_BATCH * stride);

    gather_batch (to, stride, batch, columns, blends->pixel_size);
    pairs = to;
  }

  for (int y = 0; y < batch->n_rows; y++) {
    void *out = batch->dest + y * batch->dest_stride;
    const void *in = pairs + y * stride, *weights = blends->weights;

    if (blends->pixel_size == 4)
      sel_orc_blend_pairs_4 (out, in, weights, length / 4);
    else if (blends->pixel_size == 2)
      sel_orc_blend_pairs_2 (out, in, weights, length / 2);
    else
      sel_orc_blend_pairs_1 (out, in, weights, length);
    sel_prefetch_advance (batch->ahead, length * 2);
  }
}

static void
short_rows (void *middle, const SelRows *source)
{
  _Alignas(SEL_CACHE_LINE) int16_t low[PIECE];
  const int16_t *none = (const int16_t *) zeros;

  for (int x = 0; x < source->length; x += PIECE) {
    int n = sel_min (PIECE, source->length - x);
    int16_t *high = (int16_t *) middle + x;

    for (int i = 0; i < source->taps; i += 2) {
      int a = source->weights[i], b = source->weights[i + 1];

      sel_orc_short_add_rows (high, low, i ? high : none, i ? low : none,
          source->rows[i] + x, source->rows[i + 1] + x, sel_short_high (a),
          sel_short_low (a), sel_short_high (b), sel_short_low (b), n);
      sel_prefetch_advance (source->ahead, n * 2);
    }
    sel_orc_short_join_sums (high, low, n);
  }
}

/* Copies @width by @height samples of @size, with rows becoming columns. */
SEL_INLINE void
transpose (uint8_t *restrict to, ptrdiff_t to_stride, const uint8_t *from,
    ptrdiff_t from_stride, int width, int height, int size)
{
  for (int x = 0; x < width; x++) {
#pragma GCC unroll 16
    for (int y = 0; y < height; y++)
      memcpy (to + x * to_stride + y * size, from + y * from_stride + x * size,
          size);
  }
}

SEL_INLINE const void *
turn_batch (const SelBatch *batch, const SelColumns *columns, int size)
{
  uint8_t *turned = sel_reserve_turned (batch, columns, TURNED_BATCH * size);

  transpose (turned, TURNED_BATCH * size, batch->middle, batch->middle_stride,
      columns->source_length, batch->n_rows, size);
  return turned;
}

static void
short_columns (const SelBatch *batch, const SelColumns *columns)
{
  const int16_t *turned = turn_batch (batch, columns, sizeof *turned);
  _Alignas(SEL_CACHE_LINE) int16_t sums[SEL_TILE_COLUMNS][TURNED_BATCH] = { 0 };
  _Alignas(SEL_CACHE_LINE) uint8_t tile[SEL_TILE_COLUMNS * TURNED_BATCH];

  for (int left = 0; left < columns->length; left += SEL_TILE_COLUMNS) {
    int width = sel_min (SEL_TILE_COLUMNS, columns->length - left);

    for (int x = 0; x < width; x++) {
      const SelColumn *column = &columns->entries[left + x];
      const int16_t *in = turned + column->first * TURNED_BATCH;
      int step = column->step * TURNED_BATCH;

      for (int i = 0; i < columns->taps; i += 2, in += 2 * step) {
        sel_orc_short_add_columns (sums[x],
            i ? sums[x] : (const int16_t *) zeros, in, in + step,
            column->weights[i], column->weights[i + 1], batch->n_rows);
      }
    }
    sel_orc_short_finish (tile, (int16_t *) sums,
        sel_short_bias (columns->taps), width * TURNED_BATCH);
    transpose (batch->dest + left, batch->dest_stride, tile, TURNED_BATCH,
        batch->n_rows, width, 1);
  }
}

static void
wide_load (int16_t *out, const uint8_t *row, int x, int n, SelDepth depth)
{
  const void *samples = row + x * sel_sample_size (depth);

  if (depth.bits == 8) {
    sel_orc_wide_load_bytes (out, samples, n);
    return;
  }
  if (depth.swapped) {
    sel_orc_swap_bytes (out, samples, n);
    samples = out;
  }
  sel_orc_wide_load_words (out, samples, 1 << (16 - depth.bits - depth.shift),
      -(1 << (16 - depth.bits)), n);
}

static void
wide_rows (void *middle, const SelRows *source)
{
  _Alignas(SEL_CACHE_LINE) int16_t a[PIECE], b[PIECE];

  for (int x = 0; x < source->length; x += PIECE) {
    int n = sel_min (PIECE, source->length - x);
    int32_t *sums = (int32_t *) middle + x;

    for (int i = 0; i < source->taps; i += 2) {
      wide_load (a, source->rows[i], x, n, source->depth);
      wide_load (b, source->rows[i + 1], x, n, source->depth);
      sel_orc_wide_add_rows (sums, i ? sums : zeros, a, b, source->weights[i],
          source->weights[i + 1], n);
      sel_prefetch_advance (source->ahead, n * 2);
    }
    sel_orc_wide_round (sums, n);
  }
}

static void
wide_columns (const SelBatch *batch, const SelColumns *columns)
{
  const int32_t *turned = turn_batch (batch, columns, sizeof *turned);
  _Alignas(SEL_CACHE_LINE) int32_t sums[TURNED_BATCH] = { 0 };
  const SelBatch b = *batch;

  for (int x = 0; x < columns->length; x++) {
    const SelColumn *column = &columns->entries[x];
    const int32_t *in = turned + column->first * TURNED_BATCH;
    int step = column->step * TURNED_BATCH;

    for (int i = 0; i < columns->taps; i += 2, in += 2 * step) {
      sel_orc_wide_add_columns (sums, i ? sums : zeros, in, in + step,
          column->weights[i], column->weights[i + 1], b.n_rows);
    }
    for (int y = 0; y < b.n_rows; y++)
      sel_wide_store (b.dest + y * b.dest_stride, x, sums[y], b.depth);
  }
}

const SelKernels sel_kernels_orc = {
  "orc",
  {
      [SEL_ENGINE_BLEND] = { blend_prepare, blend_rows, blend_columns,
          BLEND_BATCH },
      [SEL_ENGINE_SHORT] = { NULL, short_rows, short_columns, TURNED_BATCH },
      [SEL_ENGINE_WIDE] = { NULL, wide_rows, wide_columns, TURNED_BATCH },
      [SEL_ENGINE_DEEP_BLEND] = { NULL, wide_rows, wide_columns, TURNED_BATCH },
  },
};
