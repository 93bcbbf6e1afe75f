/* The steps in plain C, which define what every tier computes.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/simd/arithmetic.h"

static void
copy (uint8_t *dest, const uint8_t *const *inputs, int length,
    const SelWeights *weights)
{
  memcpy (dest, inputs[0], length);
}

static void
widen (uint8_t *dest, const uint8_t *const *inputs, int length,
    const SelWeights *weights)
{
  int16_t *restrict out = (int16_t *) dest;
  const uint8_t *in = inputs[0];

  for (int x = 0; x < length; x++)
    out[x] = (int16_t) ((in[x] - 128) * 256);
}

/* Each product is cut to its upper 16 bits, as vector units do it. */
SEL_INLINE void
weigh (uint8_t *restrict dest, const uint8_t *const *inputs, int length,
    const SelWeights *weights, int n_inputs)
{
  for (int x = 0; x < length; x++) {
    int sum = weights->bias;

    for (int i = 0; i < n_inputs; i++)
      sum += ((const int16_t *) inputs[i])[x] * weights->weights[i] >> 16;
    dest[x] = sel_clamp (sum >> SEL_WORD_SUM_BITS, 0, UINT8_MAX);
  }
}

SEL_INLINE void
merge (uint8_t *restrict dest, const uint8_t *const *inputs, int length,
    const SelWeights *weights, int n_inputs)
{
  for (int x = 0; x < length; x++)
    for (int i = 0; i < n_inputs; i++)
      dest[x * n_inputs + i] = inputs[i][x];
}

static void
weigh_pixels (uint8_t *restrict dest, const uint8_t *const *inputs, int length,
    const SelWeights *weights)
{
  for (int x = 0; x < length; x++) {
    int sum = weights->bias;

    for (int i = 0; i < 4; i++)
      sum += inputs[0][4 * x + i] * weights->weights[i];
    dest[x] = sel_clamp (sum >> SEL_PIXEL_WEIGHT_BITS, 0, UINT8_MAX);
  }
}

SEL_INLINE int
mean (int a, int b)
{
  return (a + b + 1) >> 1;
}

/* Rounding up lifts red, green and blue alike, which chroma does not see. */
SEL_INLINE void
halve (uint8_t *restrict dest, const uint8_t *const *inputs, int length,
    const SelWeights *weights, bool cosited)
{
  const uint8_t *top = inputs[0], *bottom = inputs[1];

  for (int x = 0; x < length; x++) {
    for (int at = 8 * x; at < 8 * x + 4; at++) {
      int left = x > 0 ? at - 4 : at;
      int after = mean (top[at + 4], bottom[at + 4]);

      if (cosited)
        after = mean (mean (top[left], bottom[left]), after);
      dest[at - 4 * x] = mean (mean (top[at], bottom[at]), after);
    }
  }
}

static void
mask_pixels (uint8_t *restrict dest, const uint8_t *const *inputs, int length,
    const SelWeights *weights)
{
  const uint8_t *in = inputs[0];
  int32_t mask = weights->bias;

  for (int x = 0; x < length; x++) {
    int32_t pixel;

    memcpy (&pixel, in + 4 * x, sizeof pixel);
    pixel |= mask;
    memcpy (dest + 4 * x, &pixel, sizeof pixel);
  }
}

SEL_INLINE void
transpose_groups (const SelTransposition job, int size)
{
  for (int x = 0; x < job.length; x++)
    for (int y = 0; y < job.n_rows; y++)
      memcpy (job.dest + x * job.dest_stride + y * size,
          job.source + y * job.source_stride + x * size, size);
}

static void
transpose (const SelTransposition *job)
{
  switch (job->group_size) {
    case 1:
      transpose_groups (*job, 1);
      break;
    case 2:
      transpose_groups (*job, 2);
      break;
    case 3:
      transpose_groups (*job, 3);
      break;
    case 4:
      transpose_groups (*job, 4);
      break;
    default:
      transpose_groups (*job, job->group_size);
  }
}

SEL_DEFINE_STEP (weigh_1, weigh, 1)
SEL_DEFINE_STEP (weigh_2, weigh, 2)
SEL_DEFINE_STEP (weigh_3, weigh, 3)
SEL_DEFINE_STEP (merge_2, merge, 2)
SEL_DEFINE_STEP (merge_3, merge, 3)
SEL_DEFINE_STEP (merge_4, merge, 4)
SEL_DEFINE_STEP (halve_centred, halve, false)
SEL_DEFINE_STEP (halve_cosited, halve, true)

const SelStepKernels sel_steps_c = {
  {
      [SEL_STEP_COPY] = copy,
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
