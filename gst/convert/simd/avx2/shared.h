/* What the files of the AVX2 tier share. Only they are compiled for it.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <immintrin.h>

#include "gst/convert/simd/arithmetic.h"

#define VECTOR 32

/* A column of these batches is one vector. */
#define SHORT_BATCH 16
#define WIDE_BATCH 8

void sel_avx2_spread (const SelSpread *rows);
bool sel_avx2_prepare_pick (SelColumns *columns);
void sel_avx2_pick (const SelPick *rows, const SelColumns *columns);
void sel_avx2_short_rows (void *middle, const SelRows *source);
void sel_avx2_short_columns (const SelBatch *batch, const SelColumns *columns);
void sel_avx2_wide_rows (void *middle, const SelRows *source);
void sel_avx2_wide_columns (const SelBatch *batch, const SelColumns *columns);

/* Unlike a plain load, this is never repeated as the operand of each of its
 * uses, which costs where rows are not aligned. */
SEL_INLINE __m256i
load (const void *from)
{
  return _mm256_lddqu_si256 (from);
}

SEL_INLINE __m256i
load_halves (const void *low, const void *high)
{
  return _mm256_loadu2_m128i (high, low);
}

SEL_INLINE __m256i
load_twice (const void *from)
{
  return _mm256_broadcastsi128_si256 (_mm_loadu_si128 (from));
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

/* From levels that are centred on zero to the words of the format. */
SEL_INLINE __m256i
wide_words (__m256i levels, SelDepth depth)
{
  __m256i words = _mm256_mullo_epi16 (
      _mm256_sub_epi16 (levels, _mm256_set1_epi16 (-(1 << (depth.bits - 1)))),
      _mm256_set1_epi16 (1 << depth.shift));

  return depth.swapped ? swap_bytes (words) : words;
}
