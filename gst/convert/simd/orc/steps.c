/* The steps of the ORC tier. It can neither transpose nor write three bytes.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/programs.h"
#include "gst/convert/simd/arithmetic.h"

/* The pixels that are taken at once, within the first cache. */
#define PIECE 512

static void
widen (uint8_t *dest, const uint8_t *const *inputs, int length,
    const SelWeights *weights)
{
  sel_orc_widen ((void *) dest, inputs[0], length);
}

SEL_INLINE void
weigh (uint8_t *dest, const uint8_t *const *inputs, int length,
    const SelWeights *weights, int n_inputs)
{
  const void *a = inputs[0], *b = inputs[1], *c = inputs[2];
  const int16_t *w = weights->weights;

  if (n_inputs == 1)
    sel_orc_weigh_1 (dest, a, w[0], weights->bias, length);
  else if (n_inputs == 2)
    sel_orc_weigh_2 (dest, a, b, w[0], w[1], weights->bias, length);
  else
    sel_orc_weigh_3 (dest, a, b, c, w[0], w[1], w[2], weights->bias, length);
}

/* ORC takes it that an array is aligned to its elements. */
static bool
is_aligned (const void *row, size_t size)
{
  return (uintptr_t) row % size == 0;
}

SEL_INLINE void
merge (uint8_t *dest, const uint8_t *const *inputs, int length,
    const SelWeights *weights, int n_inputs)
{
  if (!is_aligned (dest, n_inputs))
    sel_steps_c.rows[SEL_STEP_MERGE_2 + n_inputs - 2](
        dest, inputs, length, weights);
  else if (n_inputs == 2)
    sel_orc_interleave_bytes ((void *) dest, inputs[0], inputs[1], length);
  else
    sel_orc_merge_4 (
        (void *) dest, inputs[0], inputs[1], inputs[2], inputs[3], length);
}

static void
weigh_pixels (uint8_t *dest, const uint8_t *const *inputs, int length,
    const SelWeights *weights)
{
  const int16_t *w = weights->weights;

  uint32_t sums[PIECE];

  if (!is_aligned (inputs[0], 4)) {
    sel_steps_c.rows[SEL_STEP_WEIGH_PIXELS](dest, inputs, length, weights);
    return;
  }
  for (ptrdiff_t x = 0; x < length; x += PIECE) {
    const void *pixels = inputs[0] + 4 * x;
    int n = sel_min (PIECE, length - (int) x);

    sel_orc_weigh_first_bytes (sums, pixels, w[0], w[1], weights->bias, n);
    sel_orc_weigh_last_bytes (dest + x, sums, pixels, w[2], w[3], n);
  }
}

SEL_INLINE void
halve (uint8_t *dest, const uint8_t *const *inputs, int length,
    const SelWeights *weights, bool cosited)
{
  uint64_t means[PIECE];
  /* The odd pixels, after the one before the piece. */
  uint32_t own[PIECE], odd[PIECE + 1], around[PIECE];

  for (ptrdiff_t x = 0; x < length; x += PIECE) {
    int n = sel_min (PIECE, length - (int) x);
    const uint32_t *after = odd + 1;

    sel_orc_average_up (
        (uint8_t *) means, inputs[0] + 8 * x, inputs[1] + 8 * x, 8 * n);
    if (x > 0)
      odd[0] = odd[PIECE];
    sel_orc_split_pixels (own, odd + 1, means, n);
    if (x == 0)
      odd[0] = own[0];
    if (cosited) {
      sel_orc_average_up (
          (uint8_t *) around, (uint8_t *) odd, (uint8_t *) (odd + 1), 4 * n);
      after = around;
    }
    sel_orc_average_up (
        dest + 4 * x, (uint8_t *) own, (const uint8_t *) after, 4 * n);
  }
}

static void
mask_pixels (uint8_t *dest, const uint8_t *const *inputs, int length,
    const SelWeights *weights)
{
  if (is_aligned (dest, 4) && is_aligned (inputs[0], 4))
    sel_orc_mask_pixels (
        (void *) dest, (const void *) inputs[0], weights->bias, length);
  else
    sel_steps_c.rows[SEL_STEP_MASK_PIXELS](dest, inputs, length, weights);
}

SEL_DEFINE_STEP (weigh_1, weigh, 1)
SEL_DEFINE_STEP (weigh_2, weigh, 2)
SEL_DEFINE_STEP (weigh_3, weigh, 3)
SEL_DEFINE_STEP (merge_2, merge, 2)
SEL_DEFINE_STEP (merge_4, merge, 4)
SEL_DEFINE_STEP (halve_centred, halve, false)
SEL_DEFINE_STEP (halve_cosited, halve, true)

const SelStepKernels sel_steps_orc = { {
    [SEL_STEP_WIDEN] = widen,
    [SEL_STEP_WEIGH_1] = weigh_1,
    [SEL_STEP_WEIGH_2] = weigh_2,
    [SEL_STEP_WEIGH_3] = weigh_3,
    [SEL_STEP_MERGE_2] = merge_2,
    [SEL_STEP_MERGE_4] = merge_4,
    [SEL_STEP_WEIGH_PIXELS] = weigh_pixels,
    [SEL_STEP_HALVE_PIXELS] = halve_centred,
    [SEL_STEP_HALVE_COSITED_PIXELS] = halve_cosited,
    [SEL_STEP_MASK_PIXELS] = mask_pixels,
} };
