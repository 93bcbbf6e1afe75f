/* The longer filters on AVX2. The second pass turns its batch on its side, and
 * then works like the first, whatever the format and the ratio.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/simd/avx2/shared.h"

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

  for (int i = 0; i < taps / 2; i++) {
    int a = source->weights[2 * i], b = source->weights[2 * i + 1];

    high[i] = splat_byte_pair (sel_short_high (a), sel_short_high (b));
    low[i] = splat_byte_pair (sel_short_low (a), sel_short_low (b));
    rows[2 * i] = source->rows[2 * i];
    rows[2 * i + 1] = source->rows[2 * i + 1];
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

void
sel_avx2_short_rows (void *middle, const SelRows *source)
{
  SEL_WITH_TAPS (source->taps, short_rows_of, middle, source);
}

SEL_INLINE __m256i
short_column (
    const __m256i *turned, const SelColumn *column, bool planar, int taps)
{
  const __m256i *in = turned + column->first;
  __m256i sum = _mm256_set1_epi16 (sel_short_bias (taps));

#pragma GCC unroll 16
  for (int i = 0; i < taps; i++, in += planar ? 1 : column->step) {
    sum = _mm256_add_epi16 (
        sum, _mm256_mulhi_epi16 (*in, _mm256_set1_epi16 (column->weights[i])));
  }
  return _mm256_srai_epi16 (sum, SEL_SHORT_SUM_BITS);
}

SEL_INLINE void
short_tile (SelTile tile, const void *turned, const SelColumn *entries,
    bool planar, int taps)
{
  __m256i interleave = _mm256_broadcastsi128_si256 (
      _mm_setr_epi8 (0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15));
  uint8_t *top = tile.data, *bottom = top + 8 * tile.stride;
  __m256i pairs[8], rows[8];

#pragma GCC unroll 8
  for (int i = 0; i < 8; i++) {
    pairs[i] = _mm256_shuffle_epi8 (
        _mm256_packus_epi16 (
            short_column (turned, &entries[2 * i], planar, taps),
            short_column (turned, &entries[2 * i + 1], planar, taps)),
        interleave);
  }
  transpose_8x8_words (pairs, rows);
#pragma GCC unroll 8
  for (int y = 0; y < 8; y++, top += tile.stride, bottom += tile.stride)
    store_halves (top, bottom, rows[y]);
}

SEL_INLINE void
planar_tile (SelTile tile, const void *turned, const SelColumn *entries,
    SelDepth depth, int taps)
{
  short_tile (tile, turned, entries, true, taps);
}

SEL_INLINE void
packed_tile (SelTile tile, const void *turned, const SelColumn *entries,
    SelDepth depth, int taps)
{
  short_tile (tile, turned, entries, false, taps);
}

void
sel_avx2_short_columns (const SelBatch *batch, const SelColumns *columns)
{
  const void *turned = turn_batch (batch, columns, SHORT_BATCH);

  if (columns->planar)
    SEL_WITH_TAPS (columns->taps, sel_write_tiles, batch, columns, turned,
        SHORT_BATCH, planar_tile);
  else
    SEL_WITH_TAPS (columns->taps, sel_write_tiles, batch, columns, turned,
        SHORT_BATCH, packed_tile);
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

void
sel_avx2_wide_rows (void *middle, const SelRows *source)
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

void
sel_avx2_wide_columns (const SelBatch *batch, const SelColumns *columns)
{
  const void *turned = turn_batch (batch, columns, WIDE_BATCH);

  SEL_WITH_TAPS (columns->taps, sel_write_tiles, batch, columns, turned,
      WIDE_BATCH, wide_tile);
}
