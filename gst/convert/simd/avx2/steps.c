/* The steps of the AVX2 tier.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/simd/avx2/shared.h"

/* Swaps the middle two quarters, which packing and unpacking put out of order.
 */
SEL_INLINE __m256i
reorder (__m256i quarters)
{
  return _mm256_permute4x64_epi64 (quarters, 0xd8);
}

static void
widen (uint8_t *dest, const uint8_t *const *inputs, int length,
    const SelWeights *weights)
{
  const uint8_t *in = inputs[0];
  __m256i zero = _mm256_setzero_si256 ();

  FOR_EACH_VECTOR (x, length) {
    __m256i bytes =
        reorder (_mm256_xor_si256 (load (in + x), _mm256_set1_epi8 (INT8_MIN)));

    store (dest + 2 * x, _mm256_unpacklo_epi8 (zero, bytes));
    store (dest + 2 * x + VECTOR, _mm256_unpackhi_epi8 (zero, bytes));
  }
}

SEL_INLINE __m256i
weigh_vector (const uint8_t *const *inputs, ptrdiff_t x,
    const SelWeights *weights, int n_inputs)
{
  __m256i sum = _mm256_set1_epi16 ((int16_t) weights->bias);

#pragma GCC unroll 3
  for (int i = 0; i < n_inputs; i++)
    sum = _mm256_add_epi16 (sum,
        _mm256_mulhi_epi16 (
            load (inputs[i] + 2 * x), _mm256_set1_epi16 (weights->weights[i])));
  return _mm256_srai_epi16 (sum, SEL_WORD_SUM_BITS);
}

SEL_INLINE void
weigh (uint8_t *dest, const uint8_t *const *inputs, int length,
    const SelWeights *weights, int n_inputs)
{
  FOR_EACH_VECTOR (x, length) {
    store (dest + x,
        reorder (
            _mm256_packus_epi16 (weigh_vector (inputs, x, weights, n_inputs),
                weigh_vector (inputs, x + VECTOR / 2, weights, n_inputs))));
  }
}

/* Stores the low halves of @count vectors, and then their high halves. */
SEL_INLINE void
store_by_halves (uint8_t *dest, const __m256i *vectors, int count)
{
#pragma GCC unroll 4
  for (int i = 0; i < 2 * count; i += 2) {
    __m256i first = vectors[i % count], second = vectors[(i + 1) % count];

    store (dest + i * VECTOR / 2,
        i + 1 < count   ? _mm256_permute2x128_si256 (first, second, 0x20)
            : i < count ? _mm256_blend_epi32 (first, second, 0xf0)
                        : _mm256_permute2x128_si256 (first, second, 0x31));
  }
}

SEL_INLINE void
pack_2 (uint8_t *dest, const __m256i *in)
{
  store_by_halves (dest,
      (__m256i[]){ _mm256_unpacklo_epi8 (in[0], in[1]),
          _mm256_unpackhi_epi8 (in[0], in[1]) },
      2);
}

/* Byte n of the result is sample n / 3 of input n % 3. As 3 and 16 share no
 * factor, one shuffle puts each sample at its place in whichever vector. */
SEL_INLINE void
pack_3 (uint8_t *dest, const __m256i *in)
{
  static const uint8_t samples[] = { 10, 5, 0, 11, 6, 1, 12, 7, 2, 13, 8, 3, 14,
    9, 4, 15, 10, 5 };
  static const int8_t thirds[] = { 0, 0, -1, 0, 0, -1, 0, 0, -1, 0, 0, -1, 0, 0,
    -1, 0, 0, -1 };
  __m256i placed[3], out[3];

#pragma GCC unroll 3
  for (int i = 0; i < 3; i++)
    placed[i] = _mm256_shuffle_epi8 (in[i], load_twice (samples + 2 - i));
#pragma GCC unroll 3
  for (int v = 0; v < 3; v++)
    out[v] = _mm256_blendv_epi8 (_mm256_blendv_epi8 (placed[0], placed[1],
                                     load_twice (thirds + (v + 1) % 3)),
        placed[2], load_twice (thirds + v));
  store_by_halves (dest, out, 3);
}

SEL_INLINE void
pack_4 (uint8_t *dest, const __m256i *in)
{
  __m256i low[] = { _mm256_unpacklo_epi8 (in[0], in[1]),
    _mm256_unpacklo_epi8 (in[2], in[3]) };
  __m256i high[] = { _mm256_unpackhi_epi8 (in[0], in[1]),
    _mm256_unpackhi_epi8 (in[2], in[3]) };

  store_by_halves (dest,
      (__m256i[]){ _mm256_unpacklo_epi16 (low[0], low[1]),
          _mm256_unpackhi_epi16 (low[0], low[1]),
          _mm256_unpacklo_epi16 (high[0], high[1]),
          _mm256_unpackhi_epi16 (high[0], high[1]) },
      4);
}

SEL_INLINE void
merge (uint8_t *dest, const uint8_t *const *inputs, int length,
    const SelWeights *weights, int n_inputs)
{
  FOR_EACH_VECTOR (x, length) {
    __m256i in[SEL_STEP_MAX_INPUTS];

#pragma GCC unroll 4
    for (int i = 0; i < n_inputs; i++)
      in[i] = load (inputs[i] + x);
    (n_inputs == 2          ? pack_2
            : n_inputs == 3 ? pack_3
                            : pack_4) (dest + n_inputs * x, in);
  }
}

SEL_INLINE __m256i
times (__m256i words, int16_t weight)
{
  return _mm256_mulhi_epi16 (words, _mm256_set1_epi16 (weight));
}

/* The three lanes of 16 pixels, as words. All have the same weight for Y, and
 * the same bias. */
SEL_INLINE void
rgb_words (const SelRgbStep *step, ptrdiff_t x, __m256i *lanes)
{
  __m256i luma = _mm256_add_epi16 (
      times (load (step->inputs[0] + 2 * x), step->middle.weights[0]),
      _mm256_set1_epi16 ((int16_t) step->middle.bias));
  __m256i one = load (step->inputs[1] + 2 * x),
          other = load (step->inputs[2] + 2 * x);
  __m256i chroma[] = { times (one, step->first.weights[1]),
    _mm256_add_epi16 (times (one, step->middle.weights[1]),
        times (other, step->middle.weights[2])),
    times (other, step->last.weights[1]) };

#pragma GCC unroll 3
  for (int i = 0; i < 3; i++)
    lanes[i] = _mm256_srai_epi16 (
        _mm256_add_epi16 (luma, chroma[i]), SEL_WORD_SUM_BITS);
}

SEL_INLINE void
to_rgb_3 (uint8_t *dest, const SelRgbStep step, int length)
{
  FOR_EACH_VECTOR (x, length) {
    __m256i low[3], high[3], bytes[3];

    rgb_words (&step, x, low);
    rgb_words (&step, x + VECTOR / 2, high);
#pragma GCC unroll 3
    for (int i = 0; i < 3; i++)
      bytes[i] = reorder (_mm256_packus_epi16 (low[i], high[i]));
    pack_3 (dest + 3 * x, bytes);
  }
}

SEL_INLINE void
write_16_pixels (
    uint8_t *dest, const SelRgbStep *step, ptrdiff_t x, bool leads_with_spare)
{
  __m256i lanes[5] = {
    _mm256_set1_epi16 (UINT8_MAX), [4] = _mm256_set1_epi16 (UINT8_MAX)
  };
  const __m256i *in = lanes + !leads_with_spare;

  rgb_words (step, x, lanes + 1);

  __m256i even = _mm256_packus_epi16 (in[0], in[2]),
          odd = _mm256_packus_epi16 (in[1], in[3]);
  __m256i low = _mm256_unpacklo_epi8 (even, odd),
          high = _mm256_unpackhi_epi8 (even, odd);

  store_by_halves (dest + 4 * x,
      (__m256i[]){ _mm256_unpacklo_epi16 (low, high),
          _mm256_unpackhi_epi16 (low, high) },
      2);
}

SEL_INLINE void
to_rgb_4 (
    uint8_t *dest, const SelRgbStep step, int length, bool leads_with_spare)
{
  FOR_EACH_VECTOR (x, length) {
    write_16_pixels (dest, &step, x, leads_with_spare);
    write_16_pixels (dest, &step, x + VECTOR / 2, leads_with_spare);
  }
}

static void
to_rgb (uint8_t *dest, const SelRgbStep *step, int length)
{
  if (step->pixel_size == 3)
    to_rgb_3 (dest, *step, length);
  else if (step->leads_with_spare)
    to_rgb_4 (dest, *step, length, true);
  else
    to_rgb_4 (dest, *step, length, false);
}

static void
weigh_pixels (uint8_t *dest, const uint8_t *const *inputs, int length,
    const SelWeights *weights)
{
  const int16_t *w = weights->weights;
  const uint8_t *in = inputs[0];
  __m256i even = splat_weight_pair ((int16_t[]){ w[0], w[2] }),
          odd = splat_weight_pair ((int16_t[]){ w[1], w[3] });
  __m256i bias = _mm256_set1_epi32 (weights->bias);

  FOR_EACH_VECTOR (x, length) {
    __m256i sums[4];

#pragma GCC unroll 4
    for (int i = 0; i < 4; i++) {
      __m256i pixels = load (in + 4 * x + i * VECTOR);
      __m256i sum = _mm256_add_epi32 (
          _mm256_madd_epi16 (
              _mm256_and_si256 (pixels, _mm256_set1_epi16 (UINT8_MAX)), even),
          _mm256_madd_epi16 (_mm256_srli_epi16 (pixels, 8), odd));

      sums[i] = _mm256_srai_epi32 (
          _mm256_add_epi32 (sum, bias), SEL_PIXEL_WEIGHT_BITS);
    }
    store (dest + x,
        _mm256_permutevar8x32_epi32 (
            _mm256_packus_epi16 (_mm256_packs_epi32 (sums[0], sums[1]),
                _mm256_packs_epi32 (sums[2], sums[3])),
            _mm256_setr_epi32 (0, 4, 1, 5, 2, 6, 3, 7)));
  }
}

/* The means of two rows for the even or @odd ones of 16 pixels from @at on. */
SEL_INLINE __m256i
every_other_pixel (const uint8_t *const *rows, ptrdiff_t at, bool odd)
{
  __m256 low = _mm256_castsi256_ps (
      _mm256_avg_epu8 (load (rows[0] + at), load (rows[1] + at)));
  __m256 high = _mm256_castsi256_ps (_mm256_avg_epu8 (
      load (rows[0] + at + VECTOR), load (rows[1] + at + VECTOR)));

  return _mm256_castps_si256 (odd ? _mm256_shuffle_ps (low, high, 0xdd)
                                  : _mm256_shuffle_ps (low, high, 0x88));
}

/* The first pixel has no left neighbour, and is left to C. */
SEL_INLINE void
halve (uint8_t *dest, const uint8_t *const *inputs, int length,
    const SelWeights *weights, bool cosited)
{
  for (int due = cosited; due < length; due += 8) {
    ptrdiff_t x = sel_vector_start (due, 8, length);
    __m256i own = every_other_pixel (inputs, 8 * x, false),
            after = every_other_pixel (inputs, 8 * x, true);

    if (cosited)
      after =
          _mm256_avg_epu8 (after, every_other_pixel (inputs, 8 * x - 4, false));
    store (dest + 4 * x, reorder (_mm256_avg_epu8 (own, after)));
  }
  if (cosited)
    sel_steps_c.rows[SEL_STEP_HALVE_COSITED_PIXELS](dest,
        (const uint8_t *[SEL_STEP_MAX_INPUTS]){ inputs[0], inputs[1] }, 1,
        &(SelWeights){ 0 });
}

static void
mask_pixels (uint8_t *dest, const uint8_t *const *inputs, int length,
    const SelWeights *weights)
{
  const uint8_t *in = inputs[0];
  __m256i mask = _mm256_set1_epi32 (weights->bias);

  FOR_EACH_VECTOR (x, 4 * length) {
    store (dest + x, _mm256_or_si256 (load (in + x), mask));
  }
}

SEL_INLINE __m256i
zip (__m256i a, __m256i b, int size, bool high)
{
  if (size == 1)
    return high ? _mm256_unpackhi_epi8 (a, b) : _mm256_unpacklo_epi8 (a, b);
  if (size == 2)
    return high ? _mm256_unpackhi_epi16 (a, b) : _mm256_unpacklo_epi16 (a, b);
  return high ? _mm256_unpackhi_epi32 (a, b) : _mm256_unpacklo_epi32 (a, b);
}

/* Two squares of 16 bytes a side, one above the other, so that each column is
 * one vector. Zipping the first half of the rows with the second, as often as
 * their number has bits, transposes them. */
SEL_INLINE void
transpose_block (uint8_t *dest, ptrdiff_t dest_stride, const uint8_t *source,
    ptrdiff_t source_stride, int size)
{
  const int side = 16 / size;
  __m256i rows[16], zipped[16];

#pragma GCC unroll 16
  for (int y = 0; y < side; y++)
    rows[y] = load_halves (
        source + y * source_stride, source + (y + side) * source_stride);
#pragma GCC unroll 4
  for (int bit = 1; bit < side; bit *= 2) {
#pragma GCC unroll 16
    for (int y = 0; y < side; y++)
      zipped[y] = zip (rows[y / 2], rows[(y + side) / 2], size, y % 2);
#pragma GCC unroll 16
    for (int y = 0; y < side; y++)
      rows[y] = zipped[y];
  }
#pragma GCC unroll 16
  for (int x = 0; x < side; x++)
    store (dest + x * dest_stride, rows[x]);
}

static void
transpose (const SelTransposition *job)
{
  if (job->group_size == 1)
    sel_transpose_blocks (*job, transpose_block, 16, 32, 1);
  else if (job->group_size == 2)
    sel_transpose_blocks (*job, transpose_block, 8, 16, 2);
  else if (job->group_size == 4)
    sel_transpose_blocks (*job, transpose_block, 4, 8, 4);
  else
    sel_steps_c.transpose (job);
}

SEL_DEFINE_STEP (weigh_1, weigh, 1)
SEL_DEFINE_STEP (weigh_2, weigh, 2)
SEL_DEFINE_STEP (weigh_3, weigh, 3)
SEL_DEFINE_STEP (merge_2, merge, 2)
SEL_DEFINE_STEP (merge_3, merge, 3)
SEL_DEFINE_STEP (merge_4, merge, 4)
SEL_DEFINE_STEP (halve_centred, halve, false)
SEL_DEFINE_STEP (halve_cosited, halve, true)

const SelStepKernels sel_steps_avx2 = {
  {
      [SEL_STEP_WIDEN] = widen,
      [SEL_STEP_WEIGH_1] = weigh_1,
      [SEL_STEP_WEIGH_2] = weigh_2,
      [SEL_STEP_WEIGH_3] = weigh_3,
      [SEL_STEP_MERGE_2] = merge_2,
      [SEL_STEP_MERGE_3] = merge_3,
      [SEL_STEP_MERGE_4] = merge_4,
      [SEL_STEP_WEIGH_PIXELS] = weigh_pixels,
      [SEL_STEP_HALVE_PIXELS] = halve_centred,
      [SEL_STEP_HALVE_COSITED_PIXELS] = halve_cosited,
      [SEL_STEP_MASK_PIXELS] = mask_pixels,
  },
  transpose,
  to_rgb,
};
