/* The AVX2 tier's kernels that read and write plain bytes.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/simd/avx2/shared.h"

#include "gst/convert/simd/shuffle.h"

/* Forms of pick that need no table: one byte of each two, or of each four. */
#define PICK_OF_2 (-2)
#define PICK_OF_4 (-4)

/* The difference of the two rows serves all their blends. Each starts from the
 * nearer row, so that its change fits in a byte. */
SEL_INLINE void
spread_rows (const SelSpread *rows, int n_rows)
{
  const uint8_t *upper = rows->top, *lower = rows->bottom;
  int length = rows->length;
  uint8_t *dest[SEL_SPREAD_ROWS];
  const uint8_t *near[SEL_SPREAD_ROWS];
  __m256i factors[SEL_SPREAD_ROWS], signs = splat_byte_pair (1, -1);

#pragma GCC unroll 4
  for (int y = 0; y < n_rows; y++) {
    bool is_low = rows->weights[y] > SEL_BLEND_HALF;

    dest[y] = rows->dest[y];
    near[y] = is_low ? lower : upper;
    factors[y] = _mm256_set1_epi16 (
        (int16_t) ((rows->weights[y] - is_low * SEL_BLEND_ONE) *
            (1 << (15 - SEL_BLEND_BITS))));
  }
  sel_prefetch_advance (rows->ahead, n_rows * length);
  FOR_EACH_VECTOR (x, length) {
    __m256i top = load (upper + x), bottom = load (lower + x);
    __m256i low =
        _mm256_maddubs_epi16 (_mm256_unpacklo_epi8 (top, bottom), signs);
    __m256i high =
        _mm256_maddubs_epi16 (_mm256_unpackhi_epi8 (top, bottom), signs);

#pragma GCC unroll 4
    for (int y = 0; y < n_rows; y++)
      store (dest[y] + x,
          _mm256_sub_epi8 (load (near[y] + x),
              _mm256_packs_epi16 (_mm256_mulhrs_epi16 (low, factors[y]),
                  _mm256_mulhrs_epi16 (high, factors[y]))));
  }
}

void
sel_avx2_spread (const SelSpread *rows)
{
  if (rows->n_rows == 1)
    spread_rows (rows, 1);
  else if (rows->n_rows == 2)
    spread_rows (rows, 2);
  else if (rows->n_rows == 3)
    spread_rows (rows, 3);
  else
    spread_rows (rows, 4);
}

bool
sel_avx2_prepare_pick (SelColumns *columns)
{
  const uint16_t *pairs = columns->pairs;
  int step = pairs[2] - pairs[0];
  bool is_regular = (step == 2 || step == 4) && pairs[0] < step &&
      columns->length * step <= columns->source_length;

  for (int x = 0; is_regular && x < columns->length; x++)
    is_regular = pairs[2 * x] == pairs[0] + x * step;
  columns->derived_form = -step;
  return is_regular || sel_shuffle_prepare_pick (columns);
}

/* A shuffle widens each byte that is wanted to its whole group. */
SEL_INLINE void
pick_one_of (const SelPick *rows, const SelColumns *columns, int step)
{
  int length = columns->length;
  __m256i others = step == 2 ? _mm256_set1_epi16 ((int16_t) 0x8000)
                             : _mm256_set1_epi32 ((int32_t) 0x80808000);
  __m256i indices = _mm256_or_si256 (others,
      _mm256_add_epi8 (_mm256_set1_epi8 ((char) columns->pairs[0]),
          load_twice ((uint8_t[]){
              0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15 })));

  for (int y = 0; y < SEL_PICK_ROWS; y++) {
    const uint8_t *in = rows->rows[y];
    uint8_t *out = rows->dest[y];

    sel_prefetch_advance (rows->ahead, 2 * length);
    FOR_EACH_VECTOR (x, length) {
      __m256i wide[4];

#pragma GCC unroll 4
      for (int i = 0; i < step; i++)
        wide[i] =
            _mm256_shuffle_epi8 (load (in + step * x + i * VECTOR), indices);
      store (out + x,
          step == 2
              ? _mm256_permute4x64_epi64 (
                    _mm256_packus_epi16 (wide[0], wide[1]), 0xd8)
              : _mm256_permutevar8x32_epi32 (
                    _mm256_packus_epi16 (_mm256_packus_epi32 (wide[0], wide[1]),
                        _mm256_packus_epi32 (wide[2], wide[3])),
                    _mm256_setr_epi32 (0, 4, 1, 5, 2, 6, 3, 7)));
    }
  }
}

SEL_INLINE void
pick_by (const SelPick *rows, const SelColumns *columns, int n_loads)
{
  const SelPickLoad *loads = columns->derived.data;
  const SelPick local = *rows;
  int length = columns->length;

  FOR_EACH_VECTOR (x, length) {
    __m256i results[SEL_PICK_ROWS] = { 0 };

    sel_prefetch_advance (local.ahead, SEL_PICK_ROWS * VECTOR * 2);
#pragma GCC unroll 16
    for (int at = 0; at < n_loads * SEL_PICK_ROWS; at++) {
      const SelPickLoad *one = &loads[at / SEL_PICK_ROWS];
      int y = at % SEL_PICK_ROWS;

      results[y] = _mm256_or_si256 (results[y],
          _mm256_shuffle_epi8 (load_halves (local.rows[y] + one->offsets[0],
                                   local.rows[y] + one->offsets[1]),
              load (one->indices)));
    }
#pragma GCC unroll 4
    for (int y = 0; y < SEL_PICK_ROWS; y++)
      store (local.dest[y] + x, results[y]);
    loads += n_loads;
  }
}

void
sel_avx2_pick (const SelPick *rows, const SelColumns *columns)
{
  if (columns->derived_form == PICK_OF_2)
    pick_one_of (rows, columns, 2);
  else if (columns->derived_form == PICK_OF_4)
    pick_one_of (rows, columns, 4);
  else if (columns->derived_form == 1)
    pick_by (rows, columns, 1);
  else if (columns->derived_form == 2)
    pick_by (rows, columns, 2);
  else if (columns->derived_form == 3)
    pick_by (rows, columns, 3);
  else
    pick_by (rows, columns, 4);
}
