/* The kernels in plain C, which define what every tier computes.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/simd/arithmetic.h"

static void
blend_rows (void *middle, const SelRows *source)
{
  const uint8_t *a = source->rows[0], *b = source->rows[1];
  int weight_a = source->weights[0], weight_b = source->weights[1];
  uint8_t *restrict out = middle;
  int to_even = source->averages_to_even && weight_b == SEL_BLEND_HALF;

  for (int x = 0; x < source->length; x++) {
    int sum = a[x] * weight_a + b[x] * weight_b;
    int odd = sum >> SEL_BLEND_BITS & to_even;

    out[x] = sel_round_off (sum - 1 + odd, SEL_BLEND_BITS);
  }
}

static void
blend_columns (const SelBatch *batch, const SelColumns *columns)
{
  const uint16_t *pairs = columns->pairs;
  const uint8_t *weights = columns->pair_weights;

  for (int y = 0; y < batch->n_rows; y++) {
    const uint8_t *in = batch->middle + y * batch->middle_stride;
    uint8_t *restrict out = batch->dest + y * batch->dest_stride;

    for (int x = 0; x < columns->length; x++) {
      out[x] = sel_round_off (in[pairs[2 * x]] * weights[2 * x] +
              in[pairs[2 * x + 1]] * weights[2 * x + 1],
          SEL_BLEND_BITS);
    }
  }
}

static void
blend_columns_to_words (const SelBatch *batch, const SelColumns *columns)
{
  const uint16_t *pairs = columns->pairs;
  const uint8_t *weights = columns->pair_weights;

  for (int y = 0; y < batch->n_rows; y++) {
    const uint8_t *in = batch->middle + y * batch->middle_stride;
    int16_t *restrict out = (int16_t *) (batch->dest + y * batch->dest_stride);

    for (int x = 0; x < columns->length; x++)
      out[x] = (int16_t) (in[pairs[2 * x]] * weights[2 * x] +
          in[pairs[2 * x + 1]] * weights[2 * x + 1] + INT16_MIN);
  }
}

/* Does not clamp: the second pass may take an overshoot back. */
static void
short_rows (void *middle, const SelRows *source)
{
  int16_t *restrict out = middle;

  for (int x = 0; x < source->length; x++) {
    int sum = 0;

    for (int i = 0; i < source->taps; i++)
      sum += source->rows[i][x] * source->weights[i];
    out[x] = (int16_t) ((sum >> SEL_SHORT_LOW_BITS) - SEL_SHORT_MIDPOINT);
  }
}

/* Each product is cut to 16 bits, as vector units do it. */
static void
short_columns (const SelBatch *batch, const SelColumns *columns)
{
  const int drop = SEL_SHORT_MIDDLE_BITS + SEL_WEIGHT_BITS - SEL_SHORT_SUM_BITS;

  for (int y = 0; y < batch->n_rows; y++) {
    const int16_t *in = (int16_t *) (batch->middle + y * batch->middle_stride);
    uint8_t *restrict out = batch->dest + y * batch->dest_stride;

    for (int x = 0; x < columns->length; x++) {
      const SelColumn *column = &columns->entries[x];
      int sum = sel_short_bias (columns->taps);

      for (int i = 0; i < columns->taps; i++)
        sum +=
            in[column->first + i * column->step] * column->weights[i] >> drop;
      out[x] = sel_clamp (sum >> SEL_SHORT_SUM_BITS, 0, UINT8_MAX);
    }
  }
}

static void
wide_rows (void *middle, const SelRows *source)
{
  int32_t *restrict out = middle;

  for (int x = 0; x < source->length; x++) {
    int32_t sum = 0;

    for (int i = 0; i < source->taps; i++)
      sum += sel_wide_load (source->rows[i], x, source->depth) *
          source->weights[i];
    out[x] = sel_round_off (sum, SEL_WEIGHT_BITS);
  }
}

static void
wide_columns (const SelBatch *batch, const SelColumns *columns)
{
  for (int y = 0; y < batch->n_rows; y++) {
    const int32_t *in = (int32_t *) (batch->middle + y * batch->middle_stride);

    for (int x = 0; x < columns->length; x++) {
      const SelColumn *column = &columns->entries[x];
      int32_t sum = 0;

      for (int i = 0; i < columns->taps; i++)
        sum += in[column->first + i * column->step] * column->weights[i];
      sel_wide_store (
          batch->dest + y * batch->dest_stride, x, sum, batch->depth);
    }
  }
}

const SelKernels sel_kernels_c = {
  "c",
  {
      [SEL_ENGINE_BLEND] = { NULL, blend_rows, blend_columns, 1,
          .plain_rows = blend_rows },
      [SEL_ENGINE_SHORT] = { NULL, short_rows, short_columns, 1 },
      [SEL_ENGINE_WIDE] = { NULL, wide_rows, wide_columns, 1 },
      [SEL_ENGINE_DEEP_BLEND] = { NULL, wide_rows, wide_columns, 1 },
      [SEL_ENGINE_BLEND_TO_WORDS] = { NULL, blend_rows, blend_columns_to_words,
          1 },
  },
  &sel_steps_c,
};
