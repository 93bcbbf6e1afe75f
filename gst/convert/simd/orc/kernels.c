/* The kernels on ORC, the vector tier of every CPU that it knows.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/programs.h"
#include "gst/convert/simd/arithmetic.h"

/* ORC can only walk along arrays. So C puts the samples of the second pass in
 * order, and ORC does the arithmetic. */

#define BLEND_BATCH 4
#define BIG_ENDIAN_CPU (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)

/* Enough that a call for each column pays. The programs know it too. */
#define TURNED_BATCH 64
#define TILE_BYTES 16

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

/* How the samples of a blend are put in order. */
typedef enum {
  /* They are, since the row is halved. */
  GATHER_NOTHING,
  /* The same, and all weights are equal. */
  GATHER_NOTHING_TO_AVERAGE,
  /* A pixel and its neighbour are one move. */
  GATHER_PIXELS,
  /* The batch's rows are interleaved, so that one move serves them all. */
  GATHER_COLUMNS,
} Gather;

typedef struct {
  Gather gather;
  /* 0 if the two samples of an output are not in neighbouring pixels. */
  int pixel_size;
  /* Of each output's second sample; twice each for GATHER_COLUMNS. */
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

static Gather
choose_gather (const SelColumns *columns, int pixel_size)
{
  bool in_order = pixel_size > 0, equal = pixel_size == 1;

  for (int x = 0; in_order && x < columns->length; x += pixel_size) {
    in_order = columns->pairs[2 * x] == 2 * x;
    equal &= columns->pairs[2 * x + 1] == 2 * x + 1 &&
        columns->pair_weights[2 * x] == SEL_BLEND_HALF;
  }
  if (in_order)
    return equal ? GATHER_NOTHING_TO_AVERAGE : GATHER_NOTHING;
  return pixel_size > 1 ? GATHER_PIXELS : GATHER_COLUMNS;
}

static void
blend_prepare (SelColumns *columns)
{
  const uint16_t *pairs = columns->pairs;
  Blends *blends = sel_scratch_reserve (&columns->derived,
      sizeof *blends + 2 * columns->length * sizeof (uint16_t));
  int size = 4;

  while (size > 0 && !has_pixels_of (columns, size))
    size /= 2;
  blends->pixel_size = size;
  blends->gather = choose_gather (columns, size);

  int twice = blends->gather == GATHER_COLUMNS;

  for (int x = 0; x < columns->length; x++) {
    bool alone = pairs[2 * x] == pairs[2 * x + 1];

    blends->weights[x << twice] = blends->weights[(x << twice) + twice] =
        alone ? 0 : columns->pair_weights[2 * x + 1];
  }
}

static void
blend_pairs (
    const SelBatch *batch, const SelColumns *columns, int y, const void *pairs)
{
  const Blends *blends = columns->derived.data;
  void *out = batch->dest + y * batch->dest_stride;
  const void *weights = blends->weights;
  int length = columns->length;

  if (blends->gather == GATHER_NOTHING_TO_AVERAGE)
    sel_orc_average_pairs_1 (out, pairs, length);
  else if (blends->pixel_size == 1)
    sel_orc_blend_pairs_1 (out, pairs, weights, length);
  else if (blends->pixel_size == 2)
    sel_orc_blend_pairs_2 (out, pairs, weights, length / 2);
  else
    sel_orc_blend_pairs_4 (out, pairs, weights, length / 4);
  sel_prefetch_advance (batch->ahead, length * 2);
}

SEL_INLINE void
blend_by_pixels (
    const SelBatch *batch, const SelColumns *columns, int pixel_size)
{
  const SelBatch b = *batch;
  const uint16_t *pairs = columns->pairs;
  ptrdiff_t end = 2 * columns->length;
  ptrdiff_t stride = sel_round_up (end, SEL_CACHE_LINE) | SEL_CACHE_LINE;
  uint8_t *to = sel_scratch_reserve (b.scratch, BLEND_BATCH * stride);

  for (ptrdiff_t i = 0; i < end; i += 2 * pixel_size) {
    const uint8_t *from = b.middle + pairs[i];

#pragma GCC unroll 4
    for (int y = 0; y < BLEND_BATCH; y++)
      memcpy (to + y * stride + i, from + y * b.middle_stride, 2 * pixel_size);
  }
  for (int y = 0; y < b.n_rows; y++)
    blend_pairs (batch, columns, y, to + y * stride);
}

/* Room for the rows of a batch, interleaved, and for their samples in order. */
typedef struct {
  uint32_t *turned, *firsts, *seconds;
  size_t room;
} Gathered;

/* A column is the rows 0, 2, 1 and 3 in memory, so that taking its even and its
 * odd samples apart leaves the rows 0 and 1, and 2 and 3. @turned has twice the
 * room of the others. */
static Gathered
gather_columns (const SelBatch *batch, const SelColumns *columns)
{
  const uint16_t *pairs = columns->pairs;
  int length = columns->length, n = columns->source_length;
  size_t room =
      sel_round_up (sel_max (n, length), SEL_CACHE_LINE) + SEL_CACHE_LINE;
  uint32_t *turned =
      sel_scratch_reserve (batch->scratch, 4 * room * sizeof *turned);
  uint32_t *firsts = turned + 2 * room, *seconds = firsts + room;

  for (int y = 0; y < 2; y++) {
    const uint8_t *row = batch->middle + y * batch->middle_stride;

    sel_orc_interleave_bytes (
        y ? seconds : firsts, row, row + 2 * batch->middle_stride, n);
  }
  sel_orc_interleave_words (turned, firsts, seconds, n);
  sel_prefetch_advance (batch->ahead, length * 4);

#pragma GCC unroll 4
  for (ptrdiff_t x = 0; x < length; x++) {
    firsts[x] = turned[pairs[2 * x]];
    seconds[x] = turned[pairs[2 * x + 1]];
  }
  return (Gathered){ turned, firsts, seconds, room };
}

static void
blend_by_columns (const SelBatch *batch, const SelColumns *columns)
{
  const Blends *blends = columns->derived.data;
  Gathered in = gather_columns (batch, columns);
  uint8_t *halves[] = { (uint8_t *) in.turned,
    (uint8_t *) (in.turned + in.room / 2) };
  int length = columns->length;

  sel_orc_blend_halves (halves[BIG_ENDIAN_CPU], halves[!BIG_ENDIAN_CPU],
      in.firsts, in.seconds, blends->weights, 2 * length);
  sel_prefetch_advance (batch->ahead, length * 4);

  for (int y = 0; y < BLEND_BATCH && y < batch->n_rows; y += 2) {
    uint8_t *out = batch->dest + y * batch->dest_stride;
    uint8_t *unused = (uint8_t *) in.firsts;

    sel_orc_deinterleave_bytes (out,
        y + 1 < batch->n_rows ? out + batch->dest_stride : unused,
        halves[y / 2], length);
  }
}

static void
blend_columns (const SelBatch *batch, const SelColumns *columns)
{
  const Blends *blends = columns->derived.data;

  if (blends->gather == GATHER_COLUMNS) {
    blend_by_columns (batch, columns);
  } else if (blends->gather != GATHER_PIXELS) {
    for (int y = 0; y < batch->n_rows; y++)
      blend_pairs (batch, columns, y, batch->middle + y * batch->middle_stride);
  } else if (blends->pixel_size == 2) {
    blend_by_pixels (batch, columns, 2);
  } else {
    blend_by_pixels (batch, columns, 4);
  }
}

static void
words_prepare (SelColumns *columns)
{
  uint16_t *weights = sel_scratch_reserve (
      &columns->derived, BLEND_BATCH * columns->length * sizeof *weights);

  for (int i = 0; i < BLEND_BATCH * columns->length; i++)
    weights[i] = columns->pair_weights[i / BLEND_BATCH * 2 + 1];
}

static void
words_columns (const SelBatch *batch, const SelColumns *columns)
{
  Gathered in = gather_columns (batch, columns);
  int length = columns->length;

  sel_orc_blend_to_words ((void *) in.turned, (void *) in.firsts,
      (void *) in.seconds, columns->derived.data, BLEND_BATCH * length);
  sel_orc_split_words (
      (void *) in.firsts, (void *) in.seconds, in.turned, 2 * length);
  sel_prefetch_advance (batch->ahead, length * 4);
  for (int y = 0; y < batch->n_rows; y += 2) {
    uint8_t *out = batch->dest + y * batch->dest_stride;

    sel_orc_split_words ((void *) out,
        y + 1 < batch->n_rows ? (void *) (out + batch->dest_stride) : in.turned,
        y ? in.seconds : in.firsts, length);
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

/* Copies @width by @height samples of @size, with rows becoming columns. It
 * goes by tiles, whose inner loop has a shape that compilers turn into
 * shuffles, and so rounds both sides up to whole ones. */
SEL_INLINE void
transpose (uint8_t *to, ptrdiff_t to_stride, const uint8_t *from,
    ptrdiff_t from_stride, int width, int height, int size)
{
  const int side = TILE_BYTES / size;

  for (int left = 0; left < width; left += side) {
    for (int top = 0; top < height; top += side) {
      const uint8_t *corner = from + top * from_stride + left * size;
      uint8_t tile[TILE_BYTES * TILE_BYTES];

#pragma GCC unroll 1
      for (int x = 0; x < side; x++) {
#pragma GCC unroll 16
        for (int y = 0; y < side; y++)
          memcpy (tile + x * TILE_BYTES + y * size,
              corner + y * from_stride + x * size, size);
      }
#pragma GCC unroll 16
      for (int x = 0; x < side; x++)
        memcpy (to + (left + x) * to_stride + top * size, tile + x * TILE_BYTES,
            TILE_BYTES);
    }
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
short_tile (SelTile tile, const void *turned, const SelColumn *entries,
    SelDepth depth, int taps)
{
  _Alignas(SEL_CACHE_LINE) int16_t sums[SEL_TILE_COLUMNS][TURNED_BATCH];
  _Alignas(SEL_CACHE_LINE) uint8_t levels[SEL_TILE_COLUMNS * TURNED_BATCH];

  for (int x = 0; x < SEL_TILE_COLUMNS; x++) {
    const SelColumn *column = &entries[x];
    const int16_t *in = (const int16_t *) turned + column->first * TURNED_BATCH;
    int step = column->step * TURNED_BATCH;

    for (int i = 0; i < taps; i += 2, in += 2 * step) {
      sel_orc_short_add_columns (sums[x], i ? sums[x] : (const int16_t *) zeros,
          in, in + step, column->weights[i], column->weights[i + 1]);
    }
  }
  sel_orc_short_finish (
      levels, (int16_t *) sums, sel_short_bias (taps), sizeof levels);
  transpose (tile.data, tile.stride, levels, TURNED_BATCH, TURNED_BATCH,
      SEL_TILE_COLUMNS, 1);
}

static void
short_columns (const SelBatch *batch, const SelColumns *columns)
{
  sel_write_tiles (batch, columns,
      turn_batch (batch, columns, sizeof (int16_t)), TURNED_BATCH, short_tile,
      columns->taps);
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
          BLEND_BATCH, .plain_rows = blend_rows },
      [SEL_ENGINE_SHORT] = { NULL, short_rows, short_columns, TURNED_BATCH },
      [SEL_ENGINE_WIDE] = { NULL, wide_rows, wide_columns, TURNED_BATCH },
      [SEL_ENGINE_DEEP_BLEND] = { NULL, wide_rows, wide_columns, TURNED_BATCH },
      [SEL_ENGINE_BLEND_TO_WORDS] = { words_prepare, blend_rows, words_columns,
          BLEND_BATCH },
  },
  &sel_steps_orc,
  sel_orc_init,
};
