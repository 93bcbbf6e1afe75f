/* The steps of the arithmetic that tiers share.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <string.h>

#include "gst/convert/simd/kernels.h"

/* For a body that is specialised by the constants it is called with. */
#define SEL_INLINE static inline __attribute__ ((always_inline))

/* Calls @body with @taps as its last argument: a constant for the most common
 * counts, whose loops can then be unrolled. */
#define SEL_WITH_TAPS(taps, body, ...) \
  ((taps) == 2           ? body (__VA_ARGS__, 2) \
          : (taps) == 4  ? body (__VA_ARGS__, 4) \
          : (taps) == 6  ? body (__VA_ARGS__, 6) \
          : (taps) == 8  ? body (__VA_ARGS__, 8) \
          : (taps) == 10 ? body (__VA_ARGS__, 10) \
                         : body (__VA_ARGS__, taps))

/* The same for the byte order of a @depth of over 8 bits. */
#define SEL_WITH_BYTE_ORDER(depth, body, ...) \
  ((depth).swapped ? body (__VA_ARGS__, \
                         (SelDepth){ (depth).bits, (depth).shift, true }) \
                   : body (__VA_ARGS__, \
                         (SelDepth){ (depth).bits, (depth).shift, false }))

/* Defines a SelStepFunc that calls @body with one more argument. The pointers
 * and weights are copied, so that no store can change them. */
#define SEL_DEFINE_STEP(name, body, constant) \
  static void name (uint8_t *dest, const uint8_t *const *inputs, int length, \
      const SelWeights *weights) \
  { \
    const uint8_t *rows[] = { inputs[0], inputs[1], inputs[2], inputs[3] }; \
    const SelWeights local = *weights; \
\
    body (dest, rows, length, &local, constant); \
  }

/* The bits that the short engine's first pass drops, and the middle grey that
 * it subtracts to leave room for overshoot on both sides. */
#define SEL_SHORT_LOW_BITS (SEL_SHORT_DOWN_BITS - SEL_SHORT_MIDDLE_BITS)
#define SEL_SHORT_MIDPOINT (128 << SEL_SHORT_MIDDLE_BITS)

#define SEL_WIDE_MIDPOINT 0x8000

static inline int32_t
sel_round_off (int32_t value, int bits)
{
  return (value + (1 << (bits - 1))) >> bits;
}

/* A weight of the short engine's first pass is (high << SEL_SHORT_LOW_BITS) +
 * low. Both parts fit in a byte, and the sums of their products in 16 bits. */
static inline int
sel_short_high (int weight)
{
  return sel_round_off (weight, SEL_SHORT_LOW_BITS);
}

static inline int
sel_short_low (int weight)
{
  return weight - sel_short_high (weight) * (1 << SEL_SHORT_LOW_BITS);
}

/* What the sum of its second pass starts from: middle grey, half a level to
 * round, and what cutting the products loses on average. */
static inline int16_t
sel_short_bias (int taps)
{
  return (int16_t) ((257 << (SEL_SHORT_SUM_BITS - 1)) + taps / 2);
}

static inline int
sel_sample_size (SelDepth depth)
{
  return depth.bits > 8 ? 2 : 1;
}

/* The bits that the wide engine's second pass drops. */
static inline int
sel_wide_drop (SelDepth depth)
{
  return SEL_WEIGHT_BITS + 16 - depth.bits;
}

/* Widened to 16 bits and centred on zero, a sample keeps the sums of both
 * passes within 32 bits: no filter's weights add up to over 2 in magnitude. */
static inline int
sel_wide_load (const uint8_t *row, int x, SelDepth depth)
{
  uint16_t word = row[x];

  if (depth.bits > 8)
    memcpy (&word, row + 2 * x, sizeof word);
  if (depth.swapped)
    word = __builtin_bswap16 (word);
  word = word >> depth.shift << (16 - depth.bits);
  return word - SEL_WIDE_MIDPOINT;
}

static inline void
sel_wide_store (uint8_t *row, int x, int32_t sum, SelDepth depth)
{
  int midpoint = 1 << (depth.bits - 1);
  int level = sel_round_off (sum, sel_wide_drop (depth)) + midpoint;
  uint16_t word = sel_clamp (level, 0, 2 * midpoint - 1) << depth.shift;

  if (depth.swapped)
    word = __builtin_bswap16 (word);
  if (depth.bits > 8)
    memcpy (row + 2 * x, &word, sizeof word);
  else
    row[x] = word;
}

/* Where a vector of @width that is due at @x starts in a row of @length. The
 * last one overlaps its neighbour rather than leave the row. */
static inline int
sel_vector_start (int x, int width, int length)
{
  return sel_min (x, length - width);
}

/* Such a loop, for a tier that defines VECTOR. The outer one is for the
 * overlap. */
/* NOLINTBEGIN(bugprone-macro-parentheses): @x is a name. */
#define FOR_EACH_VECTOR(x, length) \
  for (ptrdiff_t x = 0; x < (length); x = x < (length) ? (length) -VECTOR : x) \
    for (; x <= (length) -VECTOR; x += VECTOR)
/* NOLINTEND(bugprone-macro-parentheses) */

/* Room for a batch's columns, when the rows are turned on their side. Reading
 * a row in whole tiles stays within its padding. */
static inline void *
sel_reserve_turned (
    const SelBatch *batch, const SelColumns *columns, size_t column_size)
{
  return sel_scratch_reserve (batch->scratch,
      sel_round_up (columns->reach, SEL_TILE_COLUMNS) * column_size);
}

/* Room for SEL_TILE_COLUMNS outputs of each row of a batch. */
typedef struct {
  uint8_t *data;
  ptrdiff_t stride;
} SelTile;

typedef void (*SelTileFunc) (SelTile tile, const void *turned,
    const SelColumn *entries, SelDepth depth, int taps);

#define SEL_TILE_MAX_ROWS 64

/* Makes a batch's output with @write_tile. A tile that the batch does not fill
 * is written aside, and copied from there. */
SEL_INLINE void
sel_write_tiles (const SelBatch *batch, const SelColumns *columns,
    const void *turned, int tile_rows, SelTileFunc write_tile, int taps)
{
  uint8_t aside[SEL_TILE_MAX_ROWS][SEL_TILE_COLUMNS * sizeof (uint16_t)];
  const SelBatch b = *batch;
  int size = sel_sample_size (b.depth);

  for (int x = 0; x < columns->length; x += SEL_TILE_COLUMNS) {
    int width = sel_min (SEL_TILE_COLUMNS, columns->length - x);
    bool whole = width == SEL_TILE_COLUMNS && b.n_rows == tile_rows;
    uint8_t *dest = b.dest + x * size;
    SelTile tile = whole ? (SelTile){ dest, b.dest_stride }
                         : (SelTile){ (uint8_t *) aside, sizeof aside[0] };

    sel_prefetch_advance (b.ahead, tile_rows * SEL_TILE_COLUMNS * taps);
    write_tile (tile, turned, columns->entries + x, b.depth, taps);
    for (int y = 0; !whole && y < b.n_rows; y++)
      memcpy (dest + y * b.dest_stride, aside[y], width * size);
  }
}

/* Transposes a square of groups, or two side by side. */
typedef void (*SelBlockFunc) (uint8_t *dest, ptrdiff_t dest_stride,
    const uint8_t *source, ptrdiff_t source_stride, int group_size);

/* Covers @job with blocks of @width by @height groups; the last ones overlap.
 */
SEL_INLINE void
sel_transpose_blocks (const SelTransposition job, SelBlockFunc block, int width,
    int height, int size)
{
  if (job.length < width || job.n_rows < height) {
    sel_steps_c.transpose (&job);
    return;
  }
  for (int due_x = 0; due_x < job.length; due_x += width) {
    ptrdiff_t x = sel_vector_start (due_x, width, job.length);

    for (int due_y = 0; due_y < job.n_rows; due_y += height) {
      ptrdiff_t y = sel_vector_start (due_y, height, job.n_rows);

      block (job.dest + x * job.dest_stride + y * size, job.dest_stride,
          job.source + y * job.source_stride + x * size, job.source_stride,
          size);
    }
  }
}
