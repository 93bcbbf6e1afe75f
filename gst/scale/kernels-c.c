/* The kernels in plain C, which define what every tier computes.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/scale/kernels.h"

#define DEEP_MIDPOINT 0x8000

static inline int32_t
round_off (int32_t value, int bits)
{
  return (value + (1 << (bits - 1))) >> bits;
}

/* Halves round down here and up in the second pass, or halving a picture would
 * brighten it. */
static void
blend_rows (void *middle, const SelRows *source)
{
  const uint8_t *a = source->rows[0], *b = source->rows[1];
  int weight_a = source->weights[0], weight_b = source->weights[1];
  uint8_t *restrict out = middle;

  for (int x = 0; x < source->length; x++) {
    out[x] = round_off (a[x] * weight_a + b[x] * weight_b - 1, SEL_BLEND_BITS);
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
      out[x] = round_off (in[pairs[2 * x]] * weights[2 * x] +
              in[pairs[2 * x + 1]] * weights[2 * x + 1],
          SEL_BLEND_BITS);
    }
  }
}

/* Does not clamp: the second pass may take an overshoot back. */
static void
filter_rows (void *middle, const SelRows *source)
{
  int16_t *restrict out = middle;

  for (int x = 0; x < source->length; x++) {
    int32_t sum = 0;

    for (int i = 0; i < source->taps; i++)
      sum += source->rows[i][x] * source->weights[i];
    out[x] = (int16_t) round_off (sum, SEL_WEIGHT_BITS - SEL_MIDDLE_BITS);
  }
}

static void
filter_columns (const SelBatch *batch, const SelColumns *columns)
{
  for (int y = 0; y < batch->n_rows; y++) {
    const int16_t *in = (int16_t *) (batch->middle + y * batch->middle_stride);
    uint8_t *restrict out = batch->dest + y * batch->dest_stride;

    for (int x = 0; x < columns->length; x++) {
      const SelColumn *column = &columns->entries[x];
      int32_t sum = 0;

      for (int i = 0; i < columns->taps; i++)
        sum += in[column->first + i * column->step] * column->weights[i];
      out[x] = sel_clamp (
          round_off (sum, SEL_WEIGHT_BITS + SEL_MIDDLE_BITS), 0, UINT8_MAX);
    }
  }
}

/* A plane can start at any byte. */
typedef uint16_t Word __attribute__ ((aligned (1)));

static inline uint16_t
order_bytes (uint16_t word, SelDepth depth)
{
  return depth.swapped ? __builtin_bswap16 (word) : word;
}

/* Samples are widened to 16 bits and centred on zero, which keeps the sums of
 * both passes within 32 bits. */
static void
deep_rows (void *middle, const SelRows *source)
{
  SelDepth depth = source->depth;
  int32_t *restrict out = middle;

  for (int x = 0; x < source->length; x++) {
    int32_t sum = 0;

    for (int i = 0; i < source->taps; i++) {
      uint16_t sample = order_bytes (((Word *) source->rows[i])[x], depth) >>
          depth.shift << (16 - depth.bits);

      sum += (sample - DEEP_MIDPOINT) * source->weights[i];
    }
    out[x] = round_off (sum, SEL_WEIGHT_BITS);
  }
}

static void
deep_columns (const SelBatch *batch, const SelColumns *columns)
{
  SelDepth depth = batch->depth;
  int midpoint = 1 << (depth.bits - 1);

  for (int y = 0; y < batch->n_rows; y++) {
    const int32_t *in = (int32_t *) (batch->middle + y * batch->middle_stride);
    Word *restrict out = (Word *) (batch->dest + y * batch->dest_stride);

    for (int x = 0; x < columns->length; x++) {
      const SelColumn *column = &columns->entries[x];
      int32_t sum = 0;

      for (int i = 0; i < columns->taps; i++)
        sum += in[column->first + i * column->step] * column->weights[i];
      sum = round_off (sum, SEL_WEIGHT_BITS + 16 - depth.bits) + midpoint;
      out[x] = order_bytes (
          sel_clamp (sum, 0, 2 * midpoint - 1) << depth.shift, depth);
    }
  }
}

const SelKernels sel_kernels_c = {
  "c",
  {
      [SEL_ENGINE_BLEND] = { NULL, blend_rows, blend_columns },
      [SEL_ENGINE_FILTER] = { NULL, filter_rows, filter_columns },
      [SEL_ENGINE_DEEP] = { NULL, deep_rows, deep_columns },
  },
};
