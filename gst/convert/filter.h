/* Which samples make an output sample, and with what weights.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "gst/convert/method.h"
#include "gst/convert/scratch.h"

/* Positions count samples, in fixed point. Sample n lies at n. */
#define SEL_POSITION_BITS 40
#define SEL_POSITION_ONE (INT64_C (1) << SEL_POSITION_BITS)

/* The two weights of a blend add up to 1 << SEL_BLEND_BITS. */
#define SEL_BLEND_BITS 8
#define SEL_BLEND_ONE (1 << SEL_BLEND_BITS)
#define SEL_BLEND_HALF (SEL_BLEND_ONE / 2)

#define SEL_CURVE_STEPS 512
#define SEL_CURVE_MAX_RADIUS 2

/* Output n lies at start + n * step among @count source samples. Those at the
 * ends stand in for all beyond. */
typedef struct {
  int64_t start, step;
  int count;
} SelAxis;

typedef struct {
  /* 1 << phase_bits places between two samples get weights of their own. */
  int phase_bits;
  /* The weights of one output add up to exactly 1 << weight_bits. */
  int weight_bits;
} SelPrecision;

/* A method at one ratio. Starts all zero. */
typedef struct {
  SelMethod method;
  /* How much the curve is widened to keep a reduction from aliasing. */
  double stretch;
  SelPrecision precision;
  /* Always even. */
  int taps;
  /* The weights for each of 1 << phase_bits places. */
  int phase_bits;
  SelScratch bank;
  float curve[SEL_CURVE_MAX_RADIUS * SEL_CURVE_STEPS + 2];
} SelFilter;

/* Two neighbours, and the weight of the second. Where one would have all the
 * weight it is named twice, so that each weight fits in a byte. */
typedef struct {
  int first, second, weight;
} SelBlend;

/* @ratio is the source's size over the output's. */
int sel_method_taps (SelMethod method, double ratio);

/* Whether sel_axis_blend() describes @method at @ratio. */
bool sel_method_is_blend (SelMethod method, double ratio);

void sel_filter_configure (
    SelFilter *filter, SelMethod method, double ratio, SelPrecision precision);
void sel_filter_clear (SelFilter *filter);

/* How many weights an output needs among @count samples. Always even. */
int sel_filter_taps (const SelFilter *filter, int count);

/* Writes the @taps weights of output @index, and returns the sample that the
 * first belongs to. Any that fall behind the last sample are zero. */
int sel_filter_weights (const SelFilter *filter, const SelAxis *axis, int index,
    int taps, int16_t *weights);

static inline bool
sel_axis_equal (const SelAxis *a, const SelAxis *b)
{
  return a->start == b->start && a->step == b->step && a->count == b->count;
}

/* The position of output @index, rounded to @bits binary places. */
static inline int64_t
sel_axis_position (const SelAxis *axis, int index, int bits)
{
  /* Makes a position half way between two round up, although the error of the
   * step has added up. */
  const int64_t nudge = SEL_POSITION_ONE >> 24;
  int drop = SEL_POSITION_BITS - bits;
  int64_t half = INT64_C (1) << (drop - 1);

  return (axis->start + index * axis->step + nudge + half) >> drop;
}

/* The last sample that output @index reaches. */
static inline int
sel_filter_last (const SelFilter *filter, const SelAxis *axis, int index)
{
  int64_t position = sel_axis_position (axis, index, SEL_BLEND_BITS);

  return sel_min (
      (int) (position >> SEL_BLEND_BITS) + filter->taps / 2, axis->count - 1);
}

static inline SelBlend
sel_axis_blend (const SelAxis *axis, int index, bool nearest)
{
  int bits = nearest ? 0 : SEL_BLEND_BITS;
  int rounded = (int) sel_axis_position (axis, index, bits);
  int position = sel_clamp (rounded, 0, (axis->count - 1) * (1 << bits));
  int first = position >> bits;
  int weight = position - first * (1 << bits);

  return (SelBlend){ first, first + (weight != 0),
    weight ? weight : SEL_BLEND_HALF };
}
