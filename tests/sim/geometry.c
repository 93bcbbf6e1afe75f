/* How a driver fits crop, compose and format to each other.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/sim/geometry.h"

#include <stdlib.h>
#include <string.h>

#define LARGEST_SIDE 65536
#define NO_RATIO_LIMIT 16384

/* The two axes obey the same rules, so these are written for one. */
#define POS(rect, axis) (*((axis) ? &(rect).y : &(rect).x))
#define LEN(rect, axis) (*((axis) ? &(rect).h : &(rect).w))

typedef struct {
  gint min, max, step;
} Range;

/* One side of the scaler: the length that is wanted, and those allowed. */
typedef struct {
  gint length;
  Range range;
} Side;

typedef struct {
  Side in, out;
  gboolean in_leads; /* the side that was asked for last takes priority */
  SimRounding rounding;
} Scaling;

gboolean
sim_rect_equal (SimRect a, SimRect b)
{
  return memcmp (&a, &b, sizeof a) == 0;
}

gboolean
sim_rect_contains (SimRect outer, SimRect inner)
{
  return inner.x >= outer.x && inner.x + inner.w <= outer.x + outer.w &&
      inner.y >= outer.y && inner.y + inner.h <= outer.y + outer.h;
}

SimRect
sim_size (guint32 width, guint32 height)
{
  return (
      SimRect){ 0, 0, MIN (width, LARGEST_SIDE), MIN (height, LARGEST_SIDE) };
}

gint
sim_round (gint value, gint step, SimRounding rounding)
{
  if (rounding == SIM_ROUND_NEAREST)
    value += step / 2;
  else if (rounding == SIM_ROUND_UP || rounding == SIM_ROUND_OUTWARD)
    value += step - 1;
  return value - (value % step + step) % step;
}

gint
sim_common_step (gint a, gint b)
{
  gint step = a;

  while (step % b != 0)
    step += a;
  return step;
}

static Range
only (gint value)
{
  return (Range){ value, value, 1 };
}

/* The upper limit wins where the range holds no multiple of its step. */
static gint
fit (Range range, gint value, SimRounding rounding)
{
  gint lowest = sim_round (range.min, range.step, SIM_ROUND_UP);
  gint highest = sim_round (range.max, range.step, SIM_ROUND_DOWN);

  if (lowest > highest)
    return range.max;
  return CLAMP (sim_round (value, range.step, rounding), lowest, highest);
}

/* Fits @side to the lengths from @min / @down to @max * @up, if it can. */
static void
fit_ratio (Side *side, Range other, gint down, gint up, SimRounding rounding)
{
  Range near = { (other.min + down - 1) / down, other.max * up,
    side->range.step };

  side->length =
      fit (side->range, fit (near, side->length, rounding), rounding);
}

static void
scale_freely (Scaling *scaling, gint max_shrink, gint max_enlarge)
{
  Side *lead = scaling->in_leads ? &scaling->in : &scaling->out;
  Side *other = scaling->in_leads ? &scaling->out : &scaling->in;
  gint larger = scaling->in_leads ? max_shrink : max_enlarge;
  gint smaller = scaling->in_leads ? max_enlarge : max_shrink;

  fit_ratio (lead, other->range, smaller, larger, scaling->rounding);
  fit_ratio (other, only (lead->length), larger, smaller, SIM_ROUND_NEAREST);
}

/* The output length at @factor, and how badly it suits; -1 if none does. */
static gint64
try_factor (const Scaling *scaling, gint factor, gint *out)
{
  Range in = scaling->in.range, range = scaling->out.range;
  gint in_miss, out_miss, lead_miss, step;

  range.step = sim_common_step (range.step * factor, in.step);
  range.min = MAX (range.min * factor, in.min);
  range.max = MIN (range.max * factor, in.max);
  if (sim_round (range.min, range.step, SIM_ROUND_UP) > range.max)
    return -1;

  *out =
      fit (range,
          scaling->in_leads ? scaling->in.length : scaling->out.length * factor,
          scaling->rounding) /
      factor;
  in_miss = abs (*out * factor - MIN (scaling->in.length, in.max));
  out_miss = abs (*out - scaling->out.length);

  /* Mere rounding of the leading side does not count against a factor. */
  lead_miss = scaling->in_leads ? in_miss : out_miss;
  step = scaling->in_leads ? range.step : range.step / factor;
  return (lead_miss < step ? 0 : (gint64) lead_miss << 32) +
      (scaling->in_leads ? out_miss : in_miss);
}

static void
scale_by_factors (Scaling *scaling, const SimInts *factors)
{
  gint64 least = G_MAXINT64;
  gint factor = factors->v[0];
  gint out =
      fit (scaling->out.range, scaling->in.length / factor, SIM_ROUND_DOWN);

  for (guint i = 0; i < factors->n; i++) {
    gint length = 0;
    gint64 miss = try_factor (scaling, factors->v[i], &length);

    if (miss >= 0 && miss < least) {
      least = miss;
      factor = factors->v[i];
      out = length;
    }
  }
  scaling->out.length = out;
  scaling->in.length = MIN (out * factor, scaling->in.range.max);
}

static void
scale (const SimProfile *profile, Scaling *scaling)
{
  static const SimInts unscaled = { 1, { 1 } };

  if (!profile->scaler)
    scale_by_factors (scaling, &unscaled);
  else if (profile->factors.n > 0)
    scale_by_factors (scaling, &profile->factors);
  else if (profile->refuses == SIM_REFUSES_RATIO)
    scale_freely (scaling, NO_RATIO_LIMIT, NO_RATIO_LIMIT);
  else
    scale_freely (scaling, profile->max_shrink, profile->max_enlarge);
}

static Range
frame_range (const SimProfile *profile, const SimGeometry *geometry, gint axis)
{
  return (Range){ LEN (profile->min_size, axis), LEN (profile->max_size, axis),
    sim_common_step (
        LEN (profile->size_align, axis), LEN (geometry->grid, axis)) };
}

static Range
compose_range (
    const SimProfile *profile, const SimGeometry *geometry, gint axis)
{
  return (Range){ LEN (profile->compose_min, axis), LEN (geometry->frame, axis),
    sim_common_step (
        LEN (profile->compose_align, axis), LEN (geometry->grid, axis)) };
}

static Range
crop_range (const SimProfile *profile, SimRect limits, gint axis)
{
  return (Range){ LEN (profile->crop_min, axis), LEN (limits, axis),
    LEN (profile->crop_align, axis) };
}

/* The crop's side when something else was asked for. */
static Side
following_crop (const SimProfile *profile, const SimGeometry *geometry,
    gint axis, gboolean stays)
{
  gint length = LEN (geometry->crop, axis);

  return (Side){ length,
    stays || !profile->crop ? only (length)
                            : crop_range (profile, geometry->bounds, axis) };
}

/* An alignment that names no origin has the size's. */
static gint
origin_step (SimRect align, gint axis)
{
  return POS (align, axis) ? POS (align, axis) : LEN (align, axis);
}

static gint
compose_origin_step (
    const SimProfile *profile, const SimGeometry *geometry, gint axis)
{
  return sim_common_step (
      origin_step (profile->compose_align, axis), LEN (geometry->grid, axis));
}

/* Aligns the origin; outward and inward rounding keep the far edge in mind. */
static void
round_origin (SimRect *rect, gint axis, gint step, SimRounding rounding)
{
  gint asked = POS (*rect, axis);

  if (rounding == SIM_ROUND_OUTWARD || rounding == SIM_ROUND_INWARD) {
    POS (*rect, axis) = sim_round (asked, step,
        rounding == SIM_ROUND_OUTWARD ? SIM_ROUND_DOWN : SIM_ROUND_UP);
    LEN (*rect, axis) += asked - POS (*rect, axis);
  } else {
    POS (*rect, axis) = sim_round (asked, step, rounding);
  }
}

static void
move_inside (SimRect *rect, SimRect limits, gint axis, gint step)
{
  Range range = { POS (limits, axis),
    POS (limits, axis) + LEN (limits, axis) - LEN (*rect, axis), step };

  if (POS (*rect, axis) < range.min || POS (*rect, axis) > range.max)
    POS (*rect, axis) = fit (range, POS (*rect, axis), SIM_ROUND_DOWN);
}

static void
clip (const SimProfile *profile, SimRect *rect, SimRect limits, gint axis)
{
  gint room = POS (limits, axis) + LEN (limits, axis) - POS (*rect, axis);

  if (profile->clips)
    LEN (*rect, axis) = MIN (LEN (*rect, axis), MAX (room, 1));
}

/* Settles @scaling, and makes room for the result in bounds and frame. */
static void
apply (const SimProfile *profile, SimGeometry *geometry, gint axis,
    Scaling scaling)
{
  gint *frame = &LEN (geometry->frame, axis);

  scale (profile, &scaling);
  LEN (geometry->crop, axis) = scaling.in.length;
  LEN (geometry->compose, axis) = scaling.out.length;
  if (!profile->compose)
    *frame = scaling.out.length;
  else if (*frame < scaling.out.length)
    *frame = sim_round (scaling.out.length,
        frame_range (profile, geometry, axis).step, SIM_ROUND_UP);

  move_inside (&geometry->crop, geometry->bounds, axis,
      origin_step (profile->crop_align, axis));
  move_inside (&geometry->compose, geometry->frame, axis,
      compose_origin_step (profile, geometry, axis));
  geometry->source_crop = geometry->frame;
}

guint
sim_nearest_mode (const SimRects *sizes, SimRect size)
{
  guint best = 0;

  for (guint i = 1; i < sizes->n; i++) {
    if (abs (sizes->v[i].w - size.w) + abs (sizes->v[i].h - size.h) <
        abs (sizes->v[best].w - size.w) + abs (sizes->v[best].h - size.h))
      best = i;
  }
  return best;
}

/* A mode shows its own rectangle, or the largest centred one of its shape. */
static void
set_mode (const SimProfile *profile, SimGeometry *geometry, guint mode)
{
  SimRect size = profile->sizes.v[mode], all = geometry->bounds;
  gint w = MIN (all.w, all.h * size.w / size.h);
  gint h = MIN (all.h, all.w * size.h / size.w);

  geometry->frame = geometry->compose = geometry->source_crop = size;
  geometry->crop = mode < profile->mode_crops.n
      ? profile->mode_crops.v[mode]
      : (SimRect){ all.x + (all.w - w) / 2, all.y + (all.h - h) / 2, w, h };
}

SimRect
sim_geometry_fit_size (
    const SimProfile *profile, const SimGeometry *geometry, SimRect size)
{
  if (profile->sizes.n > 0)
    return profile->sizes.v[sim_nearest_mode (&profile->sizes, size)];
  for (gint axis = 0; axis < 2; axis++)
    LEN (size, axis) = fit (frame_range (profile, geometry, axis),
        LEN (size, axis), SIM_ROUND_NEAREST);
  return size;
}

static gint
largest_factor (const SimProfile *profile)
{
  gint largest = 1;

  for (guint i = 0; i < profile->factors.n && profile->scaler; i++)
    largest = MAX (largest, profile->factors.v[i]);
  return largest;
}

void
sim_geometry_set_frame (const SimProfile *profile, SimGeometry *geometry,
    SimRect size, SimCoupling crop)
{
  if (profile->sizes.n > 0 && !profile->crop) {
    set_mode (profile, geometry, sim_nearest_mode (&profile->sizes, size));
    return;
  }

  geometry->frame = sim_geometry_fit_size (profile, geometry, size);
  /* The node at the end of a graph takes any size, and checks at STREAMON. */
  if (profile->kind == SIM_CAPTURE && profile->from[0])
    geometry->bounds = geometry->default_crop = geometry->crop =
        geometry->frame;
  if (crop == SIM_OTHER_RESETS)
    geometry->crop = geometry->default_crop;
  if (!profile->compose || !profile->stale_compose)
    geometry->compose = geometry->frame;

  for (gint axis = 0; axis < 2; axis++) {
    Side out = { LEN (geometry->compose, axis),
      frame_range (profile, geometry, axis) };
    Side in = following_crop (profile, geometry, axis, crop == SIM_OTHER_STAYS);

    if (profile->compose) {
      out.range = compose_range (profile, geometry, axis);
      if (!profile->scaler || profile->factors.n > 0)
        out.range.max =
            MAX (out.range.max, in.range.min / largest_factor (profile));
    } else if (profile->sizes.n > 0) {
      out.range = only (out.length);
    }
    apply (profile, geometry, axis,
        (Scaling){ in, out, FALSE, SIM_ROUND_NEAREST });
  }
}

void
sim_geometry_reset (const SimProfile *profile, SimGeometry *geometry,
    SimRect bounds, SimRect default_crop)
{
  SimRect size = { 0, 0, default_crop.w, default_crop.h };

  geometry->bounds = bounds;
  geometry->default_crop = geometry->crop = default_crop;
  geometry->compose = size;
  sim_geometry_set_frame (profile, geometry, size, SIM_OTHER_STAYS);
}

void
sim_geometry_set_crop (const SimProfile *profile, SimGeometry *geometry,
    SimRect rect, SimRounding rounding)
{
  SimRect limits = profile->shrink_only ? geometry->crop : geometry->bounds;
  gboolean frame_stays =
      profile->on_crop == SIM_OTHER_STAYS || profile->sizes.n > 0;

  for (gint axis = 0; axis < 2; axis++) {
    gint step = origin_step (profile->crop_align, axis);
    Side out = { LEN (geometry->compose, axis),
      frame_range (profile, geometry, axis) };

    round_origin (&rect, axis, step, rounding);
    clip (profile, &rect, limits, axis);
    POS (geometry->crop, axis) = POS (rect, axis);
    if (profile->on_crop == SIM_OTHER_RESETS)
      out.length = LEN (rect, axis);
    if (profile->compose) {
      out.range = compose_range (profile, geometry, axis);
      if (!frame_stays)
        out.range.max = LEN (profile->max_size, axis);
    } else if (frame_stays) {
      out.range = only (out.length);
    }
    apply (profile, geometry, axis,
        (Scaling){ { LEN (rect, axis), crop_range (profile, limits, axis) },
            out, TRUE, rounding });
    move_inside (&geometry->crop, limits, axis, step);
  }
}

void
sim_geometry_set_compose (const SimProfile *profile, SimGeometry *geometry,
    SimRect rect, SimRounding rounding)
{
  gboolean crop_stays = profile->on_format == SIM_OTHER_STAYS;

  for (gint axis = 0; axis < 2; axis++) {
    round_origin (
        &rect, axis, compose_origin_step (profile, geometry, axis), rounding);
    POS (geometry->compose, axis) = POS (rect, axis);
    apply (profile, geometry, axis,
        (Scaling){ following_crop (profile, geometry, axis, crop_stays),
            { LEN (rect, axis), compose_range (profile, geometry, axis) },
            FALSE, rounding });
  }
}

void
sim_geometry_set_source_crop (const SimProfile *profile, SimGeometry *geometry,
    SimRect rect, SimRounding rounding)
{
  for (gint axis = 0; axis < 2; axis++) {
    gint step = origin_step (profile->crop_align, axis);

    round_origin (&rect, axis, step, rounding);
    clip (profile, &rect, geometry->frame, axis);
    LEN (rect, axis) = fit (crop_range (profile, geometry->frame, axis),
        LEN (rect, axis), rounding);
    move_inside (&rect, geometry->frame, axis, step);
  }
  geometry->source_crop = rect;
}

gboolean
sim_geometry_within_ratio (
    const SimGeometry *geometry, gint max_shrink, gint max_enlarge)
{
  for (gint axis = 0; axis < 2; axis++) {
    gint in = LEN (geometry->crop, axis), out = LEN (geometry->compose, axis);

    if (in > out * max_shrink || out > in * max_enlarge)
      return FALSE;
  }
  return TRUE;
}
