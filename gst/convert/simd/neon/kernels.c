/* The kernels for NEON on 64-bit ARM.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <arm_neon.h>

#include "gst/convert/simd/arithmetic.h"
#include "gst/convert/simd/shuffle.h"

#define VECTOR 16
#define BLEND_BATCH 4
/* A column of these batches is two vectors. */
#define SHORT_BATCH 16
#define WIDE_BATCH 8

SEL_INLINE uint8x16_t
blend_vector (const SelRows *source, int x, bool to_even)
{
  uint8x16_t a = vld1q_u8 (source->rows[0] + x);
  uint8x16_t b = vld1q_u8 (source->rows[1] + x);

  if (to_even)
    return vbicq_u8 (
        vrhaddq_u8 (a, b), vandq_u8 (veorq_u8 (a, b), vdupq_n_u8 (1)));

  uint8x16_t weight_a = vdupq_n_u8 (source->weights[0]);
  uint8x16_t weight_b = vdupq_n_u8 (source->weights[1]);
  uint16x8_t below_half = vdupq_n_u16 (SEL_BLEND_HALF - 1);
  uint16x8_t low = vmlal_u8 (vmull_u8 (vget_low_u8 (a), vget_low_u8 (weight_a)),
      vget_low_u8 (b), vget_low_u8 (weight_b));
  uint16x8_t high = vmlal_high_u8 (vmull_high_u8 (a, weight_a), b, weight_b);

  return vaddhn_high_u16 (vaddhn_u16 (low, below_half), high, below_half);
}

SEL_INLINE void
blend_rows_by (uint8_t *out, const SelRows *source, bool to_even)
{
  /* Copies that no store can change, so that they stay in registers. */
  const uint8_t *rows[] = { source->rows[0], source->rows[1] };
  const int16_t weights[] = { source->weights[0], source->weights[1] };
  const SelRows local = { rows, weights, .ahead = source->ahead };
  int last = source->length - VECTOR, x = 0;

  for (; x + 3 * VECTOR < last; x += 4 * VECTOR) {
    sel_prefetch_advance (local.ahead, 4 * VECTOR * 2);
#pragma GCC unroll 4
    for (int i = x; i < x + 4 * VECTOR; i += VECTOR)
      vst1q_u8 (out + i, blend_vector (&local, i, to_even));
  }
  sel_prefetch_advance (local.ahead, (last + VECTOR - x) * 2);
  for (; x < last; x += VECTOR)
    vst1q_u8 (out + x, blend_vector (&local, x, to_even));
  vst1q_u8 (out + last, blend_vector (&local, last, to_even));
}

static void
blend_rows (void *middle, const SelRows *source)
{
  if (source->averages_to_even && source->weights[1] == SEL_BLEND_HALF)
    blend_rows_by (middle, source, true);
  else
    blend_rows_by (middle, source, false);
}

SEL_INLINE uint8x16_t
gather_pairs (
    const uint8_t *row, const SelChunk *chunk, int half, int side, int form)
{
  uint8x16_t pairs = vdupq_n_u8 (0);

  for (int i = 0; i < sel_shuffle_loads (form); i++) {
    const SelShuffle *shuffle = &chunk->shuffles[i];
    uint8x16_t indices = vld1q_u8 (shuffle->indices[half][side]);
    uint8x16_t bytes = vld1q_u8 (
        row + shuffle->offsets[form == SEL_SHUFFLE_SHARED ? 0 : half][side]);

    pairs =
        i ? vqtbx1q_u8 (pairs, bytes, indices) : vqtbl1q_u8 (bytes, indices);
  }
  return pairs;
}

/* Makes the outputs of two blocks from their pairs and weights. */
typedef uint8x16_t (*WeighFunc) (
    const uint8x16_t *pairs, const uint8x16_t *weights, SelDepth depth);

SEL_INLINE void
blend_side (const SelBatch *batch, const SelChunk *chunk, int side,
    WeighFunc weigh, int form)
{
  uint8_t *out = batch->dest + chunk->start + side * VECTOR;
  uint8x16_t weights[] = { vld1q_u8 (chunk->weights[0][side]),
    vld1q_u8 (chunk->weights[1][side]) };
  uint8x16_t results[BLEND_BATCH];

  /* All loads come before the stores, so the table is read only once. */
#pragma GCC unroll 4
  for (int y = 0; y < BLEND_BATCH; y++) {
    const uint8_t *row = batch->middle + y * batch->middle_stride;
    uint8x16_t pairs[] = { gather_pairs (row, chunk, 0, side, form),
      gather_pairs (row, chunk, 1, side, form) };

    results[y] = weigh (pairs, weights, batch->depth);
  }
#pragma GCC unroll 4
  for (int y = 0; y < BLEND_BATCH; y++)
    vst1q_u8 (out + y * batch->dest_stride, results[y]);
}

SEL_INLINE void
blend_batch (
    const SelBatch *batch, const SelColumns *columns, WeighFunc weigh, int form)
{
  const SelChunk *chunk = columns->derived.data;
  const SelBatch b = *batch;
  int work = BLEND_BATCH * SEL_CHUNK_OUTPUTS * 2 / sel_sample_size (b.depth);

  for (int n = columns->derived_length; n > 0; n--) {
    sel_prefetch_advance (b.ahead, work);
    blend_side (&b, chunk, 0, weigh, form);
    blend_side (&b, chunk, 1, weigh, form);
    chunk = sel_chunk_next (chunk, form);
  }
}

SEL_INLINE uint8x8_t
weigh_byte_block (uint8x16_t pairs, uint8x16_t weights)
{
  return vrshrn_n_u16 (
      vpaddq_u16 (vmull_u8 (vget_low_u8 (pairs), vget_low_u8 (weights)),
          vmull_high_u8 (pairs, weights)),
      SEL_BLEND_BITS);
}

SEL_INLINE uint8x16_t
weigh_bytes (const uint8x16_t *pairs, const uint8x16_t *weights, SelDepth depth)
{
  return vcombine_u8 (weigh_byte_block (pairs[0], weights[0]),
      weigh_byte_block (pairs[1], weights[1]));
}

static void
whole_blend_columns (const SelBatch *batch, const SelColumns *columns)
{
  SEL_WITH_SHUFFLE_FORM (
      columns->derived_form, blend_batch, batch, columns, weigh_bytes);
}

static void
blend_columns (const SelBatch *batch, const SelColumns *columns)
{
  sel_shuffle_batch (batch, columns, BLEND_BATCH, whole_blend_columns);
}

/* Longer filters. The second pass turns its batch on its side, and then works
 * like the first, whatever the format and the ratio. */

/* Transposes @n vectors of @n samples in place. Each round is a perfect
 * shuffle, which rotates the bits of a sample's index by one. */
SEL_INLINE void
transpose (uint8x16_t *v, int n)
{
#pragma GCC unroll 4
  for (int round = 1; round < n; round *= 2) {
    uint8x16_t zipped[VECTOR];

#pragma GCC unroll 8
    for (int i = 0; i < n / 2; i++) {
      uint8x16_t a = v[i], b = v[i + n / 2];

      if (n == 16) {
        zipped[2 * i] = vzip1q_u8 (a, b);
        zipped[2 * i + 1] = vzip2q_u8 (a, b);
      } else if (n == 8) {
        uint16x8x2_t z = vzipq_u16 ((uint16x8_t) a, (uint16x8_t) b);

        zipped[2 * i] = (uint8x16_t) z.val[0];
        zipped[2 * i + 1] = (uint8x16_t) z.val[1];
      } else {
        uint32x4x2_t z = vzipq_u32 ((uint32x4_t) a, (uint32x4_t) b);

        zipped[2 * i] = (uint8x16_t) z.val[0];
        zipped[2 * i + 1] = (uint8x16_t) z.val[1];
      }
    }
#pragma GCC unroll 16
    for (int i = 0; i < n; i++)
      v[i] = zipped[i];
  }
}

/* Turns a batch of @n_rows, which is twice the samples in a vector. */
SEL_INLINE const void *
turn_batch (const SelBatch *batch, const SelColumns *columns, int n_rows)
{
  uint8x16_t *turned = sel_reserve_turned (batch, columns, 2 * VECTOR);
  ptrdiff_t stride = batch->middle_stride;
  int n = n_rows / 2, length = columns->source_length;

  for (int half = 0; half < 2; half++) {
    const uint8_t *from = batch->middle + half * n * stride;

    for (int x = 0; x < length; x += n, from += VECTOR) {
      uint8x16_t v[SHORT_BATCH / 2];

#pragma GCC unroll 8
      for (int i = 0; i < n; i++)
        v[i] = vld1q_u8 (from + i * stride);
      transpose (v, n);
#pragma GCC unroll 8
      for (int i = 0; i < n; i++)
        turned[2 * (x + i) + half] = v[i];
    }
  }
  return turned;
}

SEL_INLINE int16x8_t
widen (uint8x8_t bytes)
{
  return (int16x8_t) vmovl_u8 (bytes);
}

SEL_INLINE void
short_rows_of (int16_t *out, const SelRows *source, int taps)
{
  int16_t high[SEL_SHORT_MAX_TAPS], low[SEL_SHORT_MAX_TAPS];
  const uint8_t *rows[SEL_SHORT_MAX_TAPS];
  SelPrefetch *ahead = source->ahead;
  int length = source->length;

  for (int i = 0; i < taps; i++) {
    high[i] = (int16_t) sel_short_high (source->weights[i]);
    low[i] = (int16_t) sel_short_low (source->weights[i]);
    rows[i] = source->rows[i];
  }

  for (int due = 0; due < length; due += VECTOR) {
    int x = sel_vector_start (due, VECTOR, length);
    int16x8_t high0 = vdupq_n_s16 (-SEL_SHORT_MIDPOINT), high1 = high0;
    int16x8_t low0 = vdupq_n_s16 (0), low1 = low0;

    sel_prefetch_advance (ahead, VECTOR * taps);
#pragma GCC unroll 16
    for (int i = 0; i < taps; i++) {
      uint8x16_t bytes = vld1q_u8 (rows[i] + x);
      int16x8_t words0 = widen (vget_low_u8 (bytes));
      int16x8_t words1 = widen (vget_high_u8 (bytes));

      high0 = vmlaq_n_s16 (high0, words0, high[i]);
      high1 = vmlaq_n_s16 (high1, words1, high[i]);
      low0 = vmlaq_n_s16 (low0, words0, low[i]);
      low1 = vmlaq_n_s16 (low1, words1, low[i]);
    }
    vst1q_s16 (out + x, vsraq_n_s16 (high0, low0, SEL_SHORT_LOW_BITS));
    vst1q_s16 (out + x + 8, vsraq_n_s16 (high1, low1, SEL_SHORT_LOW_BITS));
  }
}

static void
pick (const SelPick *rows, const SelColumns *columns)
{
  const SelPickLoad *load = columns->derived.data;
  const SelPick local = *rows;
  int n_loads = columns->derived_form;

  for (int due = 0; due < columns->length;
       due += SEL_CHUNK_OUTPUTS, load += n_loads) {
    int x = sel_vector_start (due, SEL_CHUNK_OUTPUTS, columns->length);

    sel_prefetch_advance (local.ahead, SEL_PICK_ROWS * SEL_CHUNK_OUTPUTS * 2);
    for (int at = 0; at < 2 * SEL_PICK_ROWS; at++) {
      uint8x16_t bytes = vdupq_n_u8 (0);

      for (int i = 0; i < n_loads; i++)
        bytes = vqtbx1q_u8 (bytes,
            vld1q_u8 (local.rows[at / 2] + load[i].offsets[at % 2]),
            vld1q_u8 (load[i].indices[at % 2]));
      vst1q_u8 (local.dest[at / 2] + x + at % 2 * VECTOR, bytes);
    }
  }
}

/* Each block of a chunk is one vector of words. */
SEL_INLINE void
words_batch (const SelBatch *batch, const SelColumns *columns, int form)
{
  const SelChunk *chunk = columns->derived.data;
  const SelBatch b = *batch;

  for (int n = columns->derived_length; n > 0; n--) {
    sel_prefetch_advance (b.ahead, BLEND_BATCH * SEL_CHUNK_OUTPUTS * 2);
#pragma GCC unroll 4
    for (int block = 0; block < 4; block++) {
      uint8x16_t weights = vld1q_u8 (chunk->weights[block / 2][block % 2]);
      uint8_t *out = b.dest + 2 * chunk->start + block * VECTOR;

#pragma GCC unroll 4
      for (int y = 0; y < BLEND_BATCH; y++) {
        uint8x16_t pairs = gather_pairs (b.middle + y * b.middle_stride, chunk,
            block / 2, block % 2, sel_shuffle_loads (form));
        uint16x8_t sums =
            vpaddq_u16 (vmull_u8 (vget_low_u8 (pairs), vget_low_u8 (weights)),
                vmull_high_u8 (pairs, weights));

        vst1q_u16 ((uint16_t *) (out + y * b.dest_stride),
            veorq_u16 (sums, vdupq_n_u16 (0x8000)));
      }
    }
    chunk = sel_chunk_next (chunk, form);
  }
}

static void
whole_words_columns (const SelBatch *batch, const SelColumns *columns)
{
  SEL_WITH_SHUFFLE_FORM (columns->derived_form, words_batch, batch, columns);
}

static void
words_columns (const SelBatch *batch, const SelColumns *columns)
{
  sel_shuffle_batch (batch, columns, BLEND_BATCH, whole_words_columns);
}

static void
short_rows (void *middle, const SelRows *source)
{
  SEL_WITH_TAPS (source->taps, short_rows_of, middle, source);
}

SEL_INLINE uint8x16_t
short_column (const int16x8x2_t *turned, const SelColumn *column, int taps)
{
  const int16x8x2_t *in = turned + column->first;
  int16x8_t top = vdupq_n_s16 (sel_short_bias (taps)), bottom = top;

#pragma GCC unroll 16
  for (int i = 0; i < taps; i++, in += column->step) {
    int16x8_t weight = vdupq_n_s16 (column->weights[i]);

    top = vaddq_s16 (top, vqdmulhq_s16 (in->val[0], weight));
    bottom = vaddq_s16 (bottom, vqdmulhq_s16 (in->val[1], weight));
  }
  return vqshrun_high_n_s16 (
      vqshrun_n_s16 (top, SEL_SHORT_SUM_BITS), bottom, SEL_SHORT_SUM_BITS);
}

SEL_INLINE void
short_tile (SelTile tile, const void *turned, const SelColumn *entries,
    SelDepth depth, int taps)
{
  uint8x16_t v[SEL_TILE_COLUMNS];

  for (int x = 0; x < SEL_TILE_COLUMNS; x++)
    v[x] = short_column (turned, &entries[x], taps);
  transpose (v, SHORT_BATCH);
#pragma GCC unroll 16
  for (int y = 0; y < SHORT_BATCH; y++)
    vst1q_u8 (tile.data + y * tile.stride, v[y]);
}

static void
short_columns (const SelBatch *batch, const SelColumns *columns)
{
  const void *turned = turn_batch (batch, columns, SHORT_BATCH);

  SEL_WITH_TAPS (columns->taps, sel_write_tiles, batch, columns, turned,
      SHORT_BATCH, short_tile);
}

/* 8 samples as sel_wide_load() gives them. */
SEL_INLINE int16x8_t
wide_load (const uint8_t *row, int x, SelDepth depth)
{
  uint16x8_t words;

  if (depth.bits == 8) {
    words = vshll_n_u8 (vld1_u8 (row + x), 8);
  } else {
    uint8x16_t bytes = vld1q_u8 (row + 2 * x);

    words = (uint16x8_t) (depth.swapped ? vrev16q_u8 (bytes) : bytes);
    words = vshlq_u16 (words, vdupq_n_s16 ((int16_t) -depth.shift));
    words = vshlq_u16 (words, vdupq_n_s16 ((int16_t) (16 - depth.bits)));
  }
  return (int16x8_t) veorq_u16 (words, vdupq_n_u16 (SEL_WIDE_MIDPOINT));
}

/* @middle has words if the result is @narrow, and else double words. */
SEL_INLINE void
wide_rows_of (void *middle, const SelRows *source, int taps, bool narrow)
{
  const SelRows s = *source;

  for (int due = 0; due < s.length; due += 8) {
    int x = sel_vector_start (due, 8, s.length);
    int32x4_t left = vdupq_n_s32 (0), right = left;

    sel_prefetch_advance (s.ahead, 8 * taps);
    for (int i = 0; i < taps; i++) {
      int16x8_t samples = wide_load (s.rows[i], x, s.depth);

      left = vmlal_n_s16 (left, vget_low_s16 (samples), s.weights[i]);
      right = vmlal_high_n_s16 (right, samples, s.weights[i]);
    }
    if (narrow) {
      vst1q_s16 ((int16_t *) middle + x,
          vrshrn_high_n_s32 (
              vrshrn_n_s32 (left, SEL_WEIGHT_BITS), right, SEL_WEIGHT_BITS));
    } else {
      vst1q_s32 ((int32_t *) middle + x, vrshrq_n_s32 (left, SEL_WEIGHT_BITS));
      vst1q_s32 (
          (int32_t *) middle + x + 4, vrshrq_n_s32 (right, SEL_WEIGHT_BITS));
    }
  }
}

static void
wide_rows (void *middle, const SelRows *source)
{
  wide_rows_of (middle, source, source->taps, false);
}

/* 8 words as sel_wide_store() makes them of these sums. */
SEL_INLINE uint8x16_t
wide_words (int32x4_t low, int32x4_t high, SelDepth depth)
{
  int32x4_t drop = vdupq_n_s32 (-sel_wide_drop (depth));
  int32x4_t midpoint = vdupq_n_s32 (1 << (depth.bits - 1));

  low = vaddq_s32 (vrshlq_s32 (low, drop), midpoint);
  high = vaddq_s32 (vrshlq_s32 (high, drop), midpoint);

  uint16x8_t levels = vminq_u16 (vqmovun_high_s32 (vqmovun_s32 (low), high),
      vdupq_n_u16 ((1 << depth.bits) - 1));
  uint8x16_t bytes =
      (uint8x16_t) vshlq_u16 (levels, vdupq_n_s16 ((int16_t) depth.shift));

  return depth.swapped ? vrev16q_u8 (bytes) : bytes;
}

SEL_INLINE uint8x16_t
wide_column (const int32x4x2_t *turned, const SelColumn *column, SelDepth depth,
    int taps)
{
  const int32x4x2_t *in = turned + column->first;
  int32x4_t top = vdupq_n_s32 (0), bottom = top;

  for (int i = 0; i < taps; i++, in += column->step) {
    top = vmlaq_n_s32 (top, in->val[0], column->weights[i]);
    bottom = vmlaq_n_s32 (bottom, in->val[1], column->weights[i]);
  }
  return wide_words (top, bottom, depth);
}

SEL_INLINE void
wide_tile (SelTile tile, const void *turned, const SelColumn *entries,
    SelDepth depth, int taps)
{
  for (int left = 0; left < SEL_TILE_COLUMNS; left += WIDE_BATCH) {
    uint8x16_t v[WIDE_BATCH];

    for (int x = 0; x < WIDE_BATCH; x++)
      v[x] = wide_column (turned, &entries[left + x], depth, taps);
    transpose (v, WIDE_BATCH);
#pragma GCC unroll 8
    for (int y = 0; y < WIDE_BATCH; y++) {
      uint8_t *row = tile.data + y * tile.stride;

      if (depth.bits > 8)
        vst1q_u8 (row + 2 * left, v[y]);
      else
        vst1_u8 (row + left, vmovn_u16 ((uint16x8_t) v[y]));
    }
  }
}

static void
wide_columns (const SelBatch *batch, const SelColumns *columns)
{
  sel_write_tiles (batch, columns, turn_batch (batch, columns, WIDE_BATCH),
      WIDE_BATCH, wide_tile, columns->taps);
}

/* Blends of deep samples, with words between the passes. */

static void
deep_blend_rows (void *middle, const SelRows *source)
{
  wide_rows_of (middle, source, 2, true);
}

SEL_INLINE int32x4_t
weigh_word_block (int16x8_t pairs, int16x8_t weights)
{
  return vpaddq_s32 (vmull_s16 (vget_low_s16 (pairs), vget_low_s16 (weights)),
      vmull_high_s16 (pairs, weights));
}

SEL_INLINE uint8x16_t
weigh_words (const uint8x16_t *pairs, const uint8x16_t *weights, SelDepth depth)
{
  return wide_words (
      weigh_word_block ((int16x8_t) pairs[0], (int16x8_t) weights[0]),
      weigh_word_block ((int16x8_t) pairs[1], (int16x8_t) weights[1]), depth);
}

static void
whole_deep_blend_columns (const SelBatch *batch, const SelColumns *columns)
{
  SEL_WITH_SHUFFLE_FORM (
      columns->derived_form, blend_batch, batch, columns, weigh_words);
}

static void
deep_blend_columns (const SelBatch *batch, const SelColumns *columns)
{
  sel_shuffle_batch (batch, columns, BLEND_BATCH, whole_deep_blend_columns);
}

const SelKernels sel_kernels_neon = {
  "neon",
  {
      [SEL_ENGINE_BLEND] = { sel_shuffle_prepare, blend_rows, blend_columns,
          BLEND_BATCH, .plain_rows = blend_rows, .pick = pick,
          .prepare_pick = sel_shuffle_prepare_pick },
      [SEL_ENGINE_SHORT] = { NULL, short_rows, short_columns, SHORT_BATCH },
      [SEL_ENGINE_WIDE] = { NULL, wide_rows, wide_columns, WIDE_BATCH },
      [SEL_ENGINE_DEEP_BLEND] = { sel_shuffle_prepare_deep, deep_blend_rows,
          deep_blend_columns, BLEND_BATCH },
      [SEL_ENGINE_BLEND_TO_WORDS] = { sel_shuffle_prepare_to_words, blend_rows,
          words_columns, BLEND_BATCH },
  },
  &sel_steps_neon,
};
