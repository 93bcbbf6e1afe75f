/* Which samples make an output sample, and with what weights.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/filter.h"

#include <math.h>
#include <string.h>

typedef struct Shape Shape;

struct Shape {
  double (*at) (const Shape *shape, double distance);
  int radius;
  bool widens;
  /* Mitchell and Netravali's parameters of a cubic. */
  double b, c;
};

static double
triangle (const Shape *shape, double x)
{
  return 1 - x;
}

static double
sinc (const Shape *shape, double x)
{
  return x == 0 ? 1 : sin (M_PI * x) / (M_PI * x);
}

static double
lanczos (const Shape *shape, double x)
{
  return sinc (shape, x) * sinc (shape, x / shape->radius);
}

static double
cubic (const Shape *shape, double x)
{
  double b = shape->b, c = shape->c;

  if (x < 1)
    return ((2 - 1.5 * b - c) * x + 2 * b + c - 3) * x * x + 1 - b / 3;
  return (2 - x) * (2 - x) * (b / 6 * (2 - x) + c * (1 - x));
}

static const Shape shapes[] = {
  [SEL_METHOD_NEAREST] = { triangle, 1, false },
  [SEL_METHOD_BILINEAR] = { triangle, 1, false },
  [SEL_METHOD_4TAP] = { sinc, 2, false },
  [SEL_METHOD_LANCZOS] = { lanczos, 2, true },
  [SEL_METHOD_BILINEAR2] = { triangle, 1, true },
  [SEL_METHOD_SINC] = { sinc, 2, true },
  [SEL_METHOD_HERMITE] = { cubic, 1, true, 0, 0 },
  [SEL_METHOD_SPLINE] = { cubic, 2, true, 1, 0 },
  [SEL_METHOD_CATROM] = { cubic, 2, true, 0, 0.5 },
  [SEL_METHOD_MITCHELL] = { cubic, 2, true, 1.0 / 3, 1.0 / 3 },
};

/* A zoom needs new weights on every frame, and has no time for sin(). */
static void
sample_curve (SelFilter *filter)
{
  const Shape *shape = &shapes[filter->method];

  memset (filter->curve, 0, sizeof filter->curve);
  for (int i = 0; i < shape->radius * SEL_CURVE_STEPS; i++)
    filter->curve[i] = (float) shape->at (shape, (double) i / SEL_CURVE_STEPS);
}

static inline float
curve_at (const SelFilter *filter, float steps)
{
  int below = sel_min ((int) steps, SEL_CURVE_MAX_RADIUS * SEL_CURVE_STEPS);
  const float *curve = filter->curve + below;

  return curve[0] + (curve[1] - curve[0]) * (steps - (float) below);
}

/* Rounds the running sum instead of each weight. The total is then exact, and
 * thousands of tiny weights are not all rounded the same way. */
static void
fill_phase (
    const SelFilter *filter, float centre, double *sums, int16_t *weights)
{
  float spacing = (float) (SEL_CURVE_STEPS / filter->stretch);
  double total = 0;
  int given = 0;

  for (int i = 0; i < filter->taps; i++) {
    total += curve_at (filter, fabsf ((float) i - centre) * spacing);
    sums[i] = total;
  }

  double scale = (1 << filter->precision.weight_bits) / total;
  for (int i = 0; i < filter->taps; i++) {
    /* The offset keeps the sum positive, where a cast rounds down. */
    int due = (int) (sums[i] * scale + (INT16_MAX + 0.5)) - INT16_MAX;

    weights[i] = (int16_t) (due - given);
    given = due;
  }
}

static void
fill_bank (SelFilter *filter)
{
  int taps = filter->taps, phases = 1 << filter->phase_bits;
  int before_centre = taps / 2 - 1;
  size_t bank_size = sel_round_up (phases * taps, 4) * sizeof (int16_t);
  int16_t *bank =
      sel_scratch_reserve (&filter->bank, bank_size + taps * sizeof (double));
  double *sums = (double *) ((char *) bank + bank_size);

  for (int phase = 0; phase <= phases / 2; phase++) {
    fill_phase (filter, (float) before_centre + (float) phase / (float) phases,
        sums, bank + phase * taps);
  }
  /* The curves are symmetric. */
  for (int i = (phases / 2 + 1) * taps; i < phases * taps; i++)
    bank[i] = bank[(phases + 1) * taps - 1 - i];
}

static double
stretch_of (SelMethod method, double ratio)
{
  return shapes[method].widens && ratio > 1 ? ratio : 1;
}

int
sel_method_taps (SelMethod method, double ratio)
{
  return 2 * (int) ceil (shapes[method].radius * stretch_of (method, ratio));
}

bool
sel_method_is_blend (SelMethod method, double ratio)
{
  return shapes[method].at == triangle && stretch_of (method, ratio) == 1;
}

void
sel_filter_configure (
    SelFilter *filter, SelMethod method, double ratio, SelPrecision precision)
{
  double stretch = stretch_of (method, ratio);

  if (filter->taps == 0 || filter->method != method) {
    filter->method = method;
    sample_curve (filter);
  } else if (filter->stretch == stretch &&
      filter->precision.phase_bits == precision.phase_bits &&
      filter->precision.weight_bits == precision.weight_bits) {
    return;
  }

  /* A wider curve changes less from one place to the next. */
  int phase_bits = precision.phase_bits - ilogb (stretch);

  filter->stretch = stretch;
  filter->precision = precision;
  filter->taps = sel_method_taps (method, ratio);
  filter->phase_bits =
      method == SEL_METHOD_NEAREST ? 0 : sel_max (phase_bits, 0);
  fill_bank (filter);
}

void
sel_filter_clear (SelFilter *filter)
{
  sel_scratch_clear (&filter->bank);
  filter->taps = 0;
}

int
sel_filter_taps (const SelFilter *filter, int count)
{
  return sel_min (filter->taps, sel_round_up (count, 2));
}

int
sel_filter_weights (const SelFilter *filter, const SelAxis *axis, int index,
    int taps, int16_t *weights)
{
  int64_t position = sel_axis_position (axis, index, filter->phase_bits);
  int phase = (int) (position & ((1 << filter->phase_bits) - 1));
  int first = (int) (position >> filter->phase_bits) - filter->taps / 2 + 1;
  const int16_t *bank = (int16_t *) filter->bank.data + phase * filter->taps;

  if (first >= 0 && first + filter->taps <= axis->count) {
    memcpy (weights, bank, taps * sizeof *weights);
    return first;
  }

  int inside = sel_clamp (first, 0, sel_max (axis->count - taps, 0));

  memset (weights, 0, taps * sizeof *weights);
  for (int i = 0; i < filter->taps; i++)
    weights[sel_clamp (first + i, 0, axis->count - 1) - inside] += bank[i];
  return inside;
}
