/* The AVX2 tier, and its blends.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/simd/avx2/shared.h"

#include "gst/convert/simd/shuffle.h"

#define BLEND_BATCH 4

/* Between the passes bytes are signed, because pmaddubsw wants one
 * signed factor and the weights need all 8 bits. */

SEL_INLINE __m256i
flip_sign (__m256i bytes)
{
  return _mm256_xor_si256 (bytes, _mm256_set1_epi8 (INT8_MIN));
}

SEL_INLINE __m256i
flip_sign_if (__m256i bytes, bool flips)
{
  return flips ? flip_sign (bytes) : bytes;
}

/* Divides words by SEL_BLEND_ONE, and packs them into signed bytes. */
SEL_INLINE __m256i
round_and_pack (__m256i low, __m256i high)
{
  __m256i factor = _mm256_set1_epi16 (1 << (15 - SEL_BLEND_BITS));

  return _mm256_packs_epi16 (
      _mm256_mulhrs_epi16 (low, factor), _mm256_mulhrs_epi16 (high, factor));
}

/* near - (near - far) * weight, which rounds halves down. */
SEL_INLINE __m256i
blend_unequal (__m256i near, __m256i far, __m256i weights)
{
  return flip_sign (_mm256_sub_epi8 (near,
      round_and_pack (
          _mm256_maddubs_epi16 (_mm256_unpacklo_epi8 (near, far), weights),
          _mm256_maddubs_epi16 (_mm256_unpackhi_epi8 (near, far), weights))));
}

typedef __m256i (*BlendFunc) (__m256i near, __m256i far, __m256i weights);

/* pavgb rounds up, so it is given the complements. */
SEL_INLINE __m256i
average_down (__m256i a, __m256i b, __m256i weights)
{
  __m256i ones = _mm256_set1_epi8 (-1);

  return _mm256_xor_si256 (_mm256_set1_epi8 (INT8_MAX),
      _mm256_avg_epu8 (_mm256_xor_si256 (a, ones), _mm256_xor_si256 (b, ones)));
}

SEL_INLINE __m256i
average_to_even (__m256i a, __m256i b, __m256i weights)
{
  __m256i tie =
      _mm256_and_si256 (_mm256_xor_si256 (a, b), _mm256_set1_epi8 (1));

  return flip_sign (_mm256_andnot_si256 (tie, _mm256_avg_epu8 (a, b)));
}

SEL_INLINE __m256i
take_near (__m256i near, __m256i far, __m256i weights)
{
  return flip_sign (near);
}

SEL_INLINE void
blend_rows_by (
    uint8_t *out, const SelRows *source, BlendFunc blend, bool is_plain)
{
  int far_row = source->weights[1] < SEL_BLEND_HALF;
  const uint8_t *near = source->rows[!far_row], *far = source->rows[far_row];
  int weight = source->weights[far_row];
  __m256i weights = splat_byte_pair (weight, -weight);
  ptrdiff_t last = source->length - VECTOR, x = 0;
  SelPrefetch *ahead = source->ahead;

  for (; x + 3 * VECTOR < last; x += 4 * VECTOR) {
    sel_prefetch_advance (ahead, 4 * VECTOR * 2);
#pragma GCC unroll 4
    for (ptrdiff_t i = x; i < x + 4 * VECTOR; i += VECTOR)
      store (out + i,
          flip_sign_if (
              blend (load (near + i), load (far + i), weights), is_plain));
  }
  sel_prefetch_advance (ahead, (int) (last + VECTOR - x) * 2);
  for (; x < last; x += VECTOR)
    store (out + x,
        flip_sign_if (
            blend (load (near + x), load (far + x), weights), is_plain));
  store (out + last,
      flip_sign_if (
          blend (load (near + last), load (far + last), weights), is_plain));
}

SEL_INLINE void
blend_rows_to (uint8_t *out, const SelRows *source, bool is_plain)
{
  if (source->weights[1] != SEL_BLEND_HALF)
    blend_rows_by (out, source, blend_unequal, is_plain);
  else if (source->rows[0] == source->rows[1])
    blend_rows_by (out, source, take_near, is_plain);
  else if (source->averages_to_even)
    blend_rows_by (out, source, average_to_even, is_plain);
  else
    blend_rows_by (out, source, average_down, is_plain);
}

static void
blend_rows (void *middle, const SelRows *source)
{
  blend_rows_to (middle, source, false);
}

static void
plain_rows (void *dest, const SelRows *source)
{
  blend_rows_to (dest, source, true);
}

/* The pairs of one half of a chunk's blocks. */
SEL_INLINE __m256i
gather_pairs (const uint8_t *row, const SelShuffle *shuffles, int half,
    int form, bool is_plain)
{
  __m256i pairs = _mm256_setzero_si256 ();

#pragma GCC unroll 8
  for (int i = 0; i < sel_shuffle_loads (form); i++) {
    const uint16_t *offsets =
        shuffles[i].offsets[form == SEL_SHUFFLE_SHARED ? 0 : half];

    pairs = _mm256_or_si256 (pairs,
        _mm256_shuffle_epi8 (
            flip_sign_if (
                load_halves (row + offsets[0], row + offsets[1]), is_plain),
            load (shuffles[i].indices[half])));
  }
  return pairs;
}

/* Makes a chunk's outputs from the pairs and weights of its two halves. */
typedef __m256i (*WeighFunc) (
    const __m256i *pairs, const __m256i *weights, SelDepth depth);

SEL_INLINE void
blend_batch (const SelBatch *batch, const SelColumns *columns, SelDepth depth,
    WeighFunc weigh, bool is_plain, int form)
{
  const SelChunk *chunk = columns->derived.data;
  const SelBatch b = *batch;

  for (int n = columns->derived_length; n > 0; n--) {
    uint8_t *out = b.dest + chunk->start;
    __m256i results[BLEND_BATCH];

    sel_prefetch_advance (
        b.ahead, BLEND_BATCH * VECTOR * 2 / sel_sample_size (depth));

    /* All loads come before the stores, so the table is read only once. */
#pragma GCC unroll 4
    for (int y = 0; y < BLEND_BATCH; y++) {
      const uint8_t *row = b.middle + y * b.middle_stride;
      __m256i pairs[] = { gather_pairs (
                              row, chunk->shuffles, 0, form, is_plain),
        gather_pairs (row, chunk->shuffles, 1, form, is_plain) };

      results[y] = weigh (pairs, (const __m256i *) chunk->weights, depth);
    }
#pragma GCC unroll 4
    for (int y = 0; y < BLEND_BATCH; y++)
      store (out + y * b.dest_stride, results[y]);
    chunk = sel_chunk_next (chunk, form);
  }
}

SEL_INLINE __m256i
weigh_bytes (const __m256i *pairs, const __m256i *weights, SelDepth depth)
{
  return flip_sign (round_and_pack (_mm256_maddubs_epi16 (weights[0], pairs[0]),
      _mm256_maddubs_epi16 (weights[1], pairs[1])));
}

static void
whole_blend_columns (const SelBatch *batch, const SelColumns *columns)
{
  SEL_WITH_SHUFFLE_FORM (columns->derived_form, blend_batch, batch, columns,
      (SelDepth){ 8 }, weigh_bytes, false);
}

static void
blend_columns (const SelBatch *batch, const SelColumns *columns)
{
  sel_shuffle_batch (batch, columns, BLEND_BATCH, whole_blend_columns);
}

static void
whole_plain_columns (const SelBatch *batch, const SelColumns *columns)
{
  SEL_WITH_SHUFFLE_FORM (columns->derived_form, blend_batch, batch, columns,
      (SelDepth){ 8 }, weigh_bytes, true);
}

static void
plain_columns (const SelBatch *batch, const SelColumns *columns)
{
  sel_shuffle_batch (batch, columns, BLEND_BATCH, whole_plain_columns);
}

SEL_INLINE void
words_batch (const SelBatch *batch, const SelColumns *columns, int form)
{
  const SelChunk *chunk = columns->derived.data;
  const SelBatch b = *batch;

  for (int n = columns->derived_length; n > 0; n--) {
    uint8_t *out = b.dest + 2 * chunk->start;

    sel_prefetch_advance (b.ahead, BLEND_BATCH * VECTOR * 2);
#pragma GCC unroll 2
    for (int half = 0; half < 2; half++) {
      __m256i results[BLEND_BATCH];

#pragma GCC unroll 4
      for (int y = 0; y < BLEND_BATCH; y++) {
        const uint8_t *row = b.middle + y * b.middle_stride;
        __m256i pairs = form != SEL_SHUFFLE_SHARED
            ? gather_pairs (row, chunk->shuffles, half, form, false)
            : _mm256_shuffle_epi8 (
                  load_twice (row + chunk->shuffles->offsets[half][0]),
                  load (chunk->shuffles->indices[half]));

        results[y] = _mm256_maddubs_epi16 (
            ((const __m256i *) chunk->weights)[half], pairs);
      }
#pragma GCC unroll 4
      for (int y = 0; y < BLEND_BATCH; y++)
        store (out + half * VECTOR + y * b.dest_stride, results[y]);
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

SEL_INLINE void
halve_by (uint8_t *dest, const SelRows *source, int length, int weight,
    BlendFunc average)
{
  const uint8_t *top = source->rows[0], *bottom = source->rows[1];
  __m256i pair = splat_byte_pair (SEL_BLEND_ONE - weight, weight),
          weights[] = { pair, pair };
  SelPrefetch *ahead = source->ahead;

  for (int due = 0; due < length; due += VECTOR) {
    ptrdiff_t x = sel_vector_start (due, VECTOR, length);
    const uint8_t *a = top + 2 * x, *b = bottom + 2 * x;
    __m256i pairs[] = { average (load (a), load (b), pair),
      average (load (a + VECTOR), load (b + VECTOR), pair) };

    store (dest + x,
        _mm256_permute4x64_epi64 (
            weigh_bytes (pairs, weights, (SelDepth){ 8 }), 0xd8));
    sel_prefetch_advance (ahead, 3 * VECTOR * 2);
  }
}

static void
halve (uint8_t *dest, const SelRows *source, int length, int weight)
{
  if (source->averages_to_even)
    halve_by (dest, source, length, weight, average_to_even);
  else
    halve_by (dest, source, length, weight, average_down);
}

/* Blends of deep samples, with words between the passes. */

/* Weighs pairs of words, and packs the sums less their @drop lowest bits. */
SEL_INLINE __m256i
weigh_and_pack (const __m256i *pairs, const __m256i *weights, int drop)
{
  __m256i sums[2];

  for (int i = 0; i < 2; i++) {
    sums[i] = _mm256_srav_epi32 (
        _mm256_add_epi32 (_mm256_madd_epi16 (pairs[i], weights[i]),
            _mm256_set1_epi32 (1 << (drop - 1))),
        _mm256_set1_epi32 (drop));
  }
  return _mm256_packs_epi32 (sums[0], sums[1]);
}

SEL_INLINE void
deep_blend_rows_of (int16_t *out, const SelRows *source, SelDepth depth)
{
  const uint8_t *top = source->rows[0], *bottom = source->rows[1];
  __m256i pair = splat_weight_pair (source->weights),
          weights[] = { pair, pair };
  SelPrefetch *ahead = source->ahead;
  int length = source->length;

  for (int due = 0; due < length; due += 32) {
    int start = sel_vector_start (due, 32, length);

    sel_prefetch_advance (ahead, 32 * 2);
#pragma GCC unroll 2
    for (int x = start; x < start + 32; x += 16) {
      __m256i a = wide_load (top, x, depth), b = wide_load (bottom, x, depth);
      __m256i pairs[] = { _mm256_unpacklo_epi16 (a, b),
        _mm256_unpackhi_epi16 (a, b) };

      store (out + x, weigh_and_pack (pairs, weights, SEL_WEIGHT_BITS));
    }
  }
}

static void
deep_blend_rows (void *middle, const SelRows *source)
{
  SEL_WITH_BYTE_ORDER (source->depth, deep_blend_rows_of, middle, source);
}

SEL_INLINE __m256i
weigh_words (const __m256i *pairs, const __m256i *weights, SelDepth depth)
{
  return wide_words (
      weigh_and_pack (pairs, weights, sel_wide_drop (depth)), depth);
}

SEL_INLINE void
deep_blend_batch (
    const SelBatch *batch, const SelColumns *columns, SelDepth depth)
{
  SEL_WITH_SHUFFLE_FORM (columns->derived_form, blend_batch, batch, columns,
      depth, weigh_words, false);
}

static void
whole_deep_blend_columns (const SelBatch *batch, const SelColumns *columns)
{
  SEL_WITH_BYTE_ORDER (batch->depth, deep_blend_batch, batch, columns);
}

static void
deep_blend_columns (const SelBatch *batch, const SelColumns *columns)
{
  sel_shuffle_batch (batch, columns, BLEND_BATCH, whole_deep_blend_columns);
}

const SelKernels sel_kernels_avx2 = {
  "avx2",
  {
      [SEL_ENGINE_BLEND] = { sel_shuffle_prepare, blend_rows, blend_columns,
          BLEND_BATCH, halve, plain_rows, plain_columns, sel_avx2_spread,
          sel_avx2_pick, sel_avx2_prepare_pick },
      [SEL_ENGINE_SHORT] = { NULL, sel_avx2_short_rows, sel_avx2_short_columns,
          SHORT_BATCH },
      [SEL_ENGINE_WIDE] = { NULL, sel_avx2_wide_rows, sel_avx2_wide_columns,
          WIDE_BATCH },
      [SEL_ENGINE_DEEP_BLEND] = { sel_shuffle_prepare_deep, deep_blend_rows,
          deep_blend_columns, BLEND_BATCH },
      [SEL_ENGINE_BLEND_TO_WORDS] = { sel_shuffle_prepare_to_words, blend_rows,
          words_columns, BLEND_BATCH },
  },
  &sel_steps_avx2,
};
