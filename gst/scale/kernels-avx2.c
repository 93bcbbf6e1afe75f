/* The kernels for AVX2. Only this file is compiled for it.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <immintrin.h>

#include "gst/scale/arithmetic.h"
#include "gst/scale/shuffle.h"

#define VECTOR 32
#define BLEND_BATCH 4
/* A column of these batches is one vector. */
#define SHORT_BATCH 16
#define WIDE_BATCH 8

SEL_INLINE __m256i
load (const void *from)
{
  return _mm256_loadu_si256 (from);
}

SEL_INLINE __m256i
load_halves (const void *low, const void *high)
{
  return _mm256_loadu2_m128i (high, low);
}

SEL_INLINE void
store (void *to, __m256i value)
{
  _mm256_storeu_si256 (to, value);
}

SEL_INLINE void
store_halves (void *low, void *high, __m256i value)
{
  _mm256_storeu2_m128i (high, low, value);
}

SEL_INLINE __m256i
splat_byte_pair (int first, int second)
{
  return _mm256_set1_epi16 ((int16_t) ((first & 0xff) + second * 256));
}

SEL_INLINE __m256i
splat_weight_pair (const int16_t *weights)
{
  int32_t pair;

  memcpy (&pair, weights, sizeof pair);
  return _mm256_set1_epi32 (pair);
}

/* Blends. Between the passes samples are signed, because pmaddubsw wants one
 * signed factor and the weights need all 8 bits. */

SEL_INLINE __m256i
flip_sign (__m256i bytes)
{
  return _mm256_xor_si256 (bytes, _mm256_set1_epi8 (INT8_MIN));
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
  return _mm256_sub_epi8 (flip_sign (near),
      round_and_pack (
          _mm256_maddubs_epi16 (_mm256_unpacklo_epi8 (near, far), weights),
          _mm256_maddubs_epi16 (_mm256_unpackhi_epi8 (near, far), weights)));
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
blend_rows_by (uint8_t *out, const SelRows *source, BlendFunc blend)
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
      store (out + i, blend (load (near + i), load (far + i), weights));
  }
  sel_prefetch_advance (ahead, (int) (last + VECTOR - x) * 2);
  for (; x < last; x += VECTOR)
    store (out + x, blend (load (near + x), load (far + x), weights));
  store (out + last, blend (load (near + last), load (far + last), weights));
}

static void
blend_rows (void *middle, const SelRows *source)
{
  if (source->weights[1] != SEL_BLEND_HALF)
    blend_rows_by (middle, source, blend_unequal);
  else if (source->rows[0] == source->rows[1])
    blend_rows_by (middle, source, take_near);
  else if (source->averages_to_even)
    blend_rows_by (middle, source, average_to_even);
  else
    blend_rows_by (middle, source, average_down);
}

/* The pairs of one half of a chunk's blocks. */
SEL_INLINE __m256i
gather_pairs (
    const uint8_t *row, const SelShuffle *shuffles, int half, int form)
{
  __m256i pairs = _mm256_setzero_si256 ();

#pragma GCC unroll 8
  for (int i = 0; i < sel_shuffle_loads (form); i++) {
    const uint16_t *offsets =
        shuffles[i].offsets[form == SEL_SHUFFLE_SHARED ? 0 : half];

    pairs = _mm256_or_si256 (pairs,
        _mm256_shuffle_epi8 (load_halves (row + offsets[0], row + offsets[1]),
            load (shuffles[i].indices[half])));
  }
  return pairs;
}

/* Makes a chunk's outputs from the pairs and weights of its two halves. */
typedef __m256i (*WeighFunc) (
    const __m256i *pairs, const __m256i *weights, SelDepth depth);

SEL_INLINE void
blend_batch (const SelBatch *batch, const SelColumns *columns, SelDepth depth,
    WeighFunc weigh, int form)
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
      __m256i pairs[] = { gather_pairs (row, chunk->shuffles, 0, form),
        gather_pairs (row, chunk->shuffles, 1, form) };

      results[y] = weigh (pairs, (const __m256i *) chunk->weights, depth);
    }
#pragma GCC unroll 4
    for (int y = 0; y < BLEND_BATCH; y++, out += b.dest_stride) {
      if (y == b.n_rows)
        break;
      store (out, results[y]);
    }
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
blend_columns (const SelBatch *batch, const SelColumns *columns)
{
  SEL_WITH_SHUFFLE_FORM (columns->derived_form, blend_batch, batch, columns,
      (SelDepth){ 8 }, weigh_bytes);
}

/* Longer filters. The second pass turns its batch on its side, and then works
 * like the first, whatever the format and the ratio. */

/* The last two steps of a transposition, within each half of the vectors. */
SEL_INLINE void
transpose_4x4_dwords (const __m256i *in, int step, __m256i *out)
{
  __m256i a = _mm256_unpacklo_epi32 (in[0], in[step]);
  __m256i b = _mm256_unpackhi_epi32 (in[0], in[step]);
  __m256i c = _mm256_unpacklo_epi32 (in[2 * step], in[3 * step]);
  __m256i d = _mm256_unpackhi_epi32 (in[2 * step], in[3 * step]);

  out[0] = _mm256_unpacklo_epi64 (a, c);
  out[1] = _mm256_unpackhi_epi64 (a, c);
  out[2] = _mm256_unpacklo_epi64 (b, d);
  out[3] = _mm256_unpackhi_epi64 (b, d);
}

SEL_INLINE void
transpose_8x8_words (const __m256i *in, __m256i *out)
{
  __m256i pairs[8];

#pragma GCC unroll 4
  for (int i = 0; i < 8; i += 2) {
    pairs[i] = _mm256_unpacklo_epi16 (in[i], in[i + 1]);
    pairs[i + 1] = _mm256_unpackhi_epi16 (in[i], in[i + 1]);
  }
  transpose_4x4_dwords (pairs, 2, out);
  transpose_4x4_dwords (pairs + 1, 2, out + 4);
}

/* Turns a batch of @n_rows, which is twice the samples in 16 bytes. */
SEL_INLINE const __m256i *
turn_batch (const SelBatch *batch, const SelColumns *columns, int n_rows)
{
  __m256i *turned = sel_reserve_turned (batch, columns, VECTOR);
  const uint8_t *from = batch->middle;
  ptrdiff_t stride = batch->middle_stride;
  int half = n_rows / 2, length = columns->source_length;

  for (int x = 0; x < length; x += half, from += VECTOR / 2) {
    __m256i rows[SHORT_BATCH / 2];

#pragma GCC unroll 8
    for (int y = 0; y < half; y++)
      rows[y] = load_halves (from + y * stride, from + (y + half) * stride);
    if (n_rows == SHORT_BATCH)
      transpose_8x8_words (rows, turned + x);
    else
      transpose_4x4_dwords (rows, 1, turned + x);
  }
  return turned;
}

/* Doubled, so that pmulhw drops the right number of bits. */
SEL_INLINE __m256i
short_middle (__m256i high, __m256i low)
{
  __m256i sum =
      _mm256_add_epi16 (high, _mm256_srai_epi16 (low, SEL_SHORT_LOW_BITS));

  return _mm256_add_epi16 (sum, sum);
}

SEL_INLINE void
short_rows_of (int16_t *out, const SelRows *source, int taps)
{
  __m256i high[SEL_SHORT_MAX_TAPS / 2], low[SEL_SHORT_MAX_TAPS / 2];
  const uint8_t *rows[SEL_SHORT_MAX_TAPS];
  SelPrefetch *ahead = source->ahead;
  int length = source->length;

  for (int i = 0; i < taps; i += 2) {
    int a = source->weights[i], b = source->weights[i + 1];

    high[i / 2] = splat_byte_pair (sel_short_high (a), sel_short_high (b));
    low[i / 2] = splat_byte_pair (sel_short_low (a), sel_short_low (b));
    rows[i] = source->rows[i];
    rows[i + 1] = source->rows[i + 1];
  }

  for (int due = 0; due < length; due += VECTOR) {
    int x = sel_vector_start (due, VECTOR, length);
    __m256i high0 = _mm256_set1_epi16 (-SEL_SHORT_MIDPOINT), high1 = high0;
    __m256i low0 = _mm256_setzero_si256 (), low1 = low0;

    sel_prefetch_advance (ahead, VECTOR * taps);

#pragma GCC unroll 8
    for (int i = 0; i < taps / 2; i++) {
      __m256i a = load (rows[2 * i] + x), b = load (rows[2 * i + 1] + x);
      __m256i pairs0 = _mm256_unpacklo_epi8 (a, b);
      __m256i pairs1 = _mm256_unpackhi_epi8 (a, b);

      high0 = _mm256_add_epi16 (high0, _mm256_maddubs_epi16 (pairs0, high[i]));
      high1 = _mm256_add_epi16 (high1, _mm256_maddubs_epi16 (pairs1, high[i]));
      low0 = _mm256_add_epi16 (low0, _mm256_maddubs_epi16 (pairs0, low[i]));
      low1 = _mm256_add_epi16 (low1, _mm256_maddubs_epi16 (pairs1, low[i]));
    }
    store_halves (out + x, out + x + 16, short_middle (high0, low0));
    store_halves (out + x + 8, out + x + 24, short_middle (high1, low1));
  }
}

static void
short_rows (void *middle, const SelRows *source)
{
  SEL_WITH_TAPS (source->taps, short_rows_of, middle, source);
}

SEL_INLINE __m256i
short_column (
    const __m256i *turned, const SelColumn *column, __m256i sum, int taps)
{
  const __m256i *in = turned + column->first;

#pragma GCC unroll 16
  for (int i = 0; i < taps; i++, in += column->step) {
    sum = _mm256_add_epi16 (
        sum, _mm256_mulhi_epi16 (*in, _mm256_set1_epi16 (column->weights[i])));
  }
  return _mm256_srai_epi16 (sum, SEL_SHORT_SUM_BITS);
}

SEL_INLINE void
short_tile (SelTile tile, const void *turned, const SelColumn *entries,
    SelDepth depth, int taps)
{
  __m256i bias = _mm256_set1_epi16 (sel_short_bias (taps));
  __m256i interleave = _mm256_broadcastsi128_si256 (
      _mm_setr_epi8 (0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15));
  __m256i pairs[8], rows[8];

  for (int i = 0; i < 8; i++) {
    pairs[i] = _mm256_shuffle_epi8 (
        _mm256_packus_epi16 (short_column (turned, &entries[2 * i], bias, taps),
            short_column (turned, &entries[2 * i + 1], bias, taps)),
        interleave);
  }
  transpose_8x8_words (pairs, rows);
#pragma GCC unroll 8
  for (int y = 0; y < 8; y++) {
    store_halves (tile.data + y * tile.stride,
        tile.data + (y + 8) * tile.stride, rows[y]);
  }
}

static void
short_columns (const SelBatch *batch, const SelColumns *columns)
{
  const void *turned = turn_batch (batch, columns, SHORT_BATCH);

  SEL_WITH_TAPS (columns->taps, sel_write_tiles, batch, columns, turned,
      SHORT_BATCH, short_tile);
}

SEL_INLINE __m256i
swap_bytes (__m256i words)
{
  return _mm256_or_si256 (
      _mm256_slli_epi16 (words, 8), _mm256_srli_epi16 (words, 8));
}

/* 16 words as sel_wide_load() gives them. */
SEL_INLINE __m256i
wide_load (const uint8_t *row, int x, SelDepth depth)
{
  __m256i words = load (row + 2 * x);
  __m256i spare = _mm256_set1_epi16 (1 << (16 - depth.bits - depth.shift));
  __m256i used = _mm256_set1_epi16 (-(1 << (16 - depth.bits)));

  words =
      _mm256_mullo_epi16 (depth.swapped ? swap_bytes (words) : words, spare);
  return _mm256_xor_si256 (
      _mm256_and_si256 (words, used), _mm256_set1_epi16 (INT16_MIN));
}

/* Puts 32 samples of two rows into pairs of words, four in each half of a
 * vector. Bytes are neither shifted nor centred yet. */
SEL_INLINE void
wide_pairs (const uint8_t *const *rows, int x, SelDepth depth, __m256i *pairs)
{
  for (int i = 0; i < 2; i++) {
    if (depth.bits == 8) {
      __m256i a = load (rows[0] + x), b = load (rows[1] + x);
      __m256i bytes =
          i ? _mm256_unpackhi_epi8 (a, b) : _mm256_unpacklo_epi8 (a, b);

      pairs[2 * i] = _mm256_unpacklo_epi8 (bytes, _mm256_setzero_si256 ());
      pairs[2 * i + 1] = _mm256_unpackhi_epi8 (bytes, _mm256_setzero_si256 ());
    } else {
      __m256i a = wide_load (rows[0], x + 16 * i, depth);
      __m256i b = wide_load (rows[1], x + 16 * i, depth);

      pairs[2 * i] = _mm256_unpacklo_epi16 (a, b);
      pairs[2 * i + 1] = _mm256_unpackhi_epi16 (a, b);
    }
  }
}

SEL_INLINE void
wide_rows_of (int32_t *out, const SelRows *source, SelDepth depth)
{
  const SelRows s = *source;
  bool bytes = depth.bits == 8;
  int drop = bytes ? SEL_WEIGHT_BITS - 8 : SEL_WEIGHT_BITS;
  __m256i bias = _mm256_set1_epi32 (
      (1 << (drop - 1)) - (bytes ? 128 << SEL_WEIGHT_BITS : 0));

  for (int due = 0; due < s.length; due += 32) {
    int x = sel_vector_start (due, 32, s.length);
    __m256i sums[] = { bias, bias, bias, bias };

    sel_prefetch_advance (s.ahead, 32 * s.taps);
    for (int i = 0; i < s.taps; i += 2) {
      __m256i weights = splat_weight_pair (s.weights + i), pairs[4];

      wide_pairs (s.rows + i, x, depth, pairs);
#pragma GCC unroll 4
      for (int k = 0; k < 4; k++)
        sums[k] =
            _mm256_add_epi32 (sums[k], _mm256_madd_epi16 (pairs[k], weights));
    }
#pragma GCC unroll 4
    for (int k = 0; k < 4; k++) {
      int32_t *low = out + x + (bytes ? 4 * k : k / 2 * 16 + k % 2 * 4);

      store_halves (
          low, low + (bytes ? 16 : 8), _mm256_srai_epi32 (sums[k], drop));
    }
  }
}

static void
wide_rows (void *middle, const SelRows *source)
{
  if (source->depth.bits == 8)
    wide_rows_of (middle, source, (SelDepth){ 8 });
  else
    SEL_WITH_BYTE_ORDER (source->depth, wide_rows_of, middle, source);
}

SEL_INLINE __m256i
wide_column (
    const __m256i *turned, const SelColumn *column, SelDepth depth, int taps)
{
  const __m256i *in = turned + column->first;
  int drop = sel_wide_drop (depth);
  __m256i sum = _mm256_set1_epi32 (1 << (drop - 1));

  for (int i = 0; i < taps; i += 2, in += 2 * column->step) {
    __m256i pair = splat_weight_pair (column->weights + i);
    __m256i first = _mm256_madd_epi16 (pair, _mm256_set1_epi32 (1));

    sum = _mm256_add_epi32 (sum,
        _mm256_add_epi32 (_mm256_mullo_epi32 (in[0], first),
            _mm256_mullo_epi32 (
                in[column->step], _mm256_srai_epi32 (pair, 16))));
  }
  return _mm256_srav_epi32 (sum, _mm256_set1_epi32 (drop));
}

/* From levels that are centred on zero to the words of the format. */
SEL_INLINE __m256i
wide_words (__m256i levels, SelDepth depth)
{
  __m256i words = _mm256_mullo_epi16 (
      _mm256_sub_epi16 (levels, _mm256_set1_epi16 (-(1 << (depth.bits - 1)))),
      _mm256_set1_epi16 (1 << depth.shift));

  return depth.swapped ? swap_bytes (words) : words;
}

SEL_INLINE __m256i
wide_clamp (__m256i levels, SelDepth depth)
{
  int max = (1 << (depth.bits - 1)) - 1;

  return _mm256_max_epi16 (_mm256_min_epi16 (levels, _mm256_set1_epi16 (max)),
      _mm256_set1_epi16 (-max - 1));
}

SEL_INLINE void
wide_tile (SelTile tile, const void *turned, const SelColumn *entries,
    SelDepth depth, int taps)
{
  __m256i pairs[8], rows[8];

  for (int i = 0; i < 8; i++) {
    __m256i both =
        _mm256_packs_epi32 (wide_column (turned, &entries[i], depth, taps),
            wide_column (turned, &entries[i + 8], depth, taps));

    pairs[i] = wide_words (
        wide_clamp (_mm256_permute4x64_epi64 (both, 0xd8), depth), depth);
  }
  transpose_8x8_words (pairs, rows);
#pragma GCC unroll 8
  for (int y = 0; y < WIDE_BATCH; y++) {
    uint8_t *out = tile.data + y * tile.stride;

    if (depth.bits > 8)
      store (out, rows[y]);
    else
      _mm_storeu_si128 ((__m128i *) out,
          _mm_packus_epi16 (_mm256_castsi256_si128 (rows[y]),
              _mm256_extracti128_si256 (rows[y], 1)));
  }
}

static void
wide_columns (const SelBatch *batch, const SelColumns *columns)
{
  const void *turned = turn_batch (batch, columns, WIDE_BATCH);

  SEL_WITH_TAPS (columns->taps, sel_write_tiles, batch, columns, turned,
      WIDE_BATCH, wide_tile);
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
  SEL_WITH_SHUFFLE_FORM (
      columns->derived_form, blend_batch, batch, columns, depth, weigh_words);
}

static void
deep_blend_columns (const SelBatch *batch, const SelColumns *columns)
{
  SEL_WITH_BYTE_ORDER (batch->depth, deep_blend_batch, batch, columns);
}

const SelKernels sel_kernels_avx2 = {
  "avx2",
  {
      [SEL_ENGINE_BLEND] = { sel_shuffle_prepare, blend_rows, blend_columns,
          BLEND_BATCH },
      [SEL_ENGINE_SHORT] = { NULL, short_rows, short_columns, SHORT_BATCH },
      [SEL_ENGINE_WIDE] = { NULL, wide_rows, wide_columns, WIDE_BATCH },
      [SEL_ENGINE_DEEP_BLEND] = { sel_shuffle_prepare_deep, deep_blend_rows,
          deep_blend_columns, BLEND_BATCH },
  },
};
