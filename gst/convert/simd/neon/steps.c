/* The steps for NEON on 64-bit ARM.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <arm_neon.h>

#include "gst/convert/simd/arithmetic.h"

#define VECTOR 16

static void
widen (uint8_t *dest, const uint8_t *const *inputs, int length,
    const SelWeights *weights)
{
  const uint8_t *in = inputs[0];

  FOR_EACH_VECTOR (x, length) {
    vst2q_u8 (dest + 2 * x,
        ((uint8x16x2_t){ { vdupq_n_u8 (0),
            veorq_u8 (vld1q_u8 (in + x), vdupq_n_u8 (128)) } }));
  }
}

SEL_INLINE uint8x8_t
weigh_vector (const uint8_t *const *inputs, ptrdiff_t x,
    const SelWeights *weights, int n_inputs)
{
  int16x8_t sum = vdupq_n_s16 ((int16_t) weights->bias);

#pragma GCC unroll 3
  for (int i = 0; i < n_inputs; i++)
    sum = vaddq_s16 (sum,
        vqdmulhq_n_s16 (vld1q_s16 ((const int16_t *) inputs[i] + x),
            (int16_t) (weights->weights[i] / 2)));
  return vqshrun_n_s16 (sum, SEL_WORD_SUM_BITS);
}

SEL_INLINE void
weigh (uint8_t *dest, const uint8_t *const *inputs, int length,
    const SelWeights *weights, int n_inputs)
{
  FOR_EACH_VECTOR (x, length) {
    vst1q_u8 (dest + x,
        vcombine_u8 (weigh_vector (inputs, x, weights, n_inputs),
            weigh_vector (inputs, x + VECTOR / 2, weights, n_inputs)));
  }
}

SEL_INLINE void
merge (uint8_t *dest, const uint8_t *const *inputs, int length,
    const SelWeights *weights, int n_inputs)
{
  FOR_EACH_VECTOR (x, length) {
    uint8x16_t a = vld1q_u8 (inputs[0] + x), b = vld1q_u8 (inputs[1] + x);

    if (n_inputs == 2)
      vst2q_u8 (dest + 2 * x, ((uint8x16x2_t){ { a, b } }));
    else if (n_inputs == 3)
      vst3q_u8 (
          dest + 3 * x, ((uint8x16x3_t){ { a, b, vld1q_u8 (inputs[2] + x) } }));
    else
      vst4q_u8 (dest + 4 * x,
          ((uint8x16x4_t){
              { a, b, vld1q_u8 (inputs[2] + x), vld1q_u8 (inputs[3] + x) } }));
  }
}

static void
weigh_pixels (uint8_t *dest, const uint8_t *const *inputs, int length,
    const SelWeights *weights)
{
  const SelWeights local = *weights;
  const uint8_t *in = inputs[0];

  for (int due = 0; due < length; due += 8) {
    ptrdiff_t x = sel_vector_start (due, 8, length);
    uint8x8x4_t pixels = vld4_u8 (in + 4 * x);
    int32x4_t low = vdupq_n_s32 (local.bias), high = low;

#pragma GCC unroll 4
    for (int i = 0; i < 4; i++) {
      int16x8_t words = vreinterpretq_s16_u16 (vmovl_u8 (pixels.val[i]));

      low = vmlal_n_s16 (low, vget_low_s16 (words), local.weights[i]);
      high = vmlal_high_n_s16 (high, words, local.weights[i]);
    }
    vst1_u8 (dest + x,
        vqmovun_s16 (vshrn_high_n_s32 (vshrn_n_s32 (low, SEL_PIXEL_WEIGHT_BITS),
            high, SEL_PIXEL_WEIGHT_BITS)));
  }
}

/* The means of two rows for the even or @odd ones of 8 pixels from @at on. */
SEL_INLINE uint8x16_t
every_other_pixel (const uint8_t *const *rows, ptrdiff_t at, bool odd)
{
  uint32x4_t low = vreinterpretq_u32_u8 (
      vrhaddq_u8 (vld1q_u8 (rows[0] + at), vld1q_u8 (rows[1] + at)));
  uint32x4_t high = vreinterpretq_u32_u8 (vrhaddq_u8 (
      vld1q_u8 (rows[0] + at + VECTOR), vld1q_u8 (rows[1] + at + VECTOR)));

  return vreinterpretq_u8_u32 (
      odd ? vuzp2q_u32 (low, high) : vuzp1q_u32 (low, high));
}

/* The first pixel has no left neighbour, and is left to C. */
SEL_INLINE void
halve (uint8_t *dest, const uint8_t *const *inputs, int length,
    const SelWeights *weights, bool cosited)
{
  for (int due = cosited; due < length; due += 4) {
    ptrdiff_t x = sel_vector_start (due, 4, length);
    uint8x16_t after = every_other_pixel (inputs, 8 * x, true);

    if (cosited)
      after = vrhaddq_u8 (after, every_other_pixel (inputs, 8 * x - 4, false));
    vst1q_u8 (dest + 4 * x,
        vrhaddq_u8 (every_other_pixel (inputs, 8 * x, false), after));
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
  uint8x16_t mask = vreinterpretq_u8_s32 (vdupq_n_s32 (weights->bias));

  FOR_EACH_VECTOR (x, 4 * length) {
    vst1q_u8 (dest + x, vorrq_u8 (vld1q_u8 (in + x), mask));
  }
}

SEL_INLINE uint8x16_t
zip (uint8x16_t a, uint8x16_t b, int size, bool high)
{
  if (size == 1)
    return vzipq_u8 (a, b).val[high];
  if (size == 2)
    return vreinterpretq_u8_u16 (
        vzipq_u16 (vreinterpretq_u16_u8 (a), vreinterpretq_u16_u8 (b))
            .val[high]);
  return vreinterpretq_u8_u32 (
      vzipq_u32 (vreinterpretq_u32_u8 (a), vreinterpretq_u32_u8 (b)).val[high]);
}

/* A square of 16 bytes a side. Zipping the first half of the rows with the
 * second, as often as their number has bits, transposes them. */
SEL_INLINE void
transpose_block (uint8_t *dest, ptrdiff_t dest_stride, const uint8_t *source,
    ptrdiff_t source_stride, int size)
{
  const int side = VECTOR / size;
  uint8x16_t rows[VECTOR], zipped[VECTOR];

#pragma GCC unroll 16
  for (int y = 0; y < side; y++)
    rows[y] = vld1q_u8 (source + y * source_stride);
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
    vst1q_u8 (dest + x * dest_stride, rows[x]);
}

static void
transpose (const SelTransposition *job)
{
  if (job->group_size == 1)
    sel_transpose_blocks (*job, transpose_block, 16, 16, 1);
  else if (job->group_size == 2)
    sel_transpose_blocks (*job, transpose_block, 8, 8, 2);
  else if (job->group_size == 4)
    sel_transpose_blocks (*job, transpose_block, 4, 4, 4);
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

const SelStepKernels sel_steps_neon = {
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
};
