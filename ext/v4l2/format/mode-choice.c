/* Which of a webcam's modes serves a request best.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/v4l2/format/mode-choice.h"

#include <math.h>

#define FULL_RATE 30

/* 29.97 counts as 30, and 848x480 as 16:9. */
#define TOLERANCE 0.01

/* The cost of a pixel, beside that of scaling it. */
#define CONVERSION_COST 2
#define DECODING_COST 12

#define N_CRITERIA 5

gboolean
sel_sizes_share_shape (SelSize a, SelSize b)
{
  return fabs ((gdouble) a.w * b.h / ((gdouble) a.h * b.w) - 1) <= TOLERANCE;
}

gdouble
sel_mode_density (SelSize bounds, SelSize size)
{
  return (gdouble) size.w / sel_mode_rect (bounds, size).w;
}

gdouble
sel_mode_enlargement (SelSize bounds, SelSize size, const SelPlan *plan)
{
  SelSize shown = sel_plan_scaling (plan).output;

  return MAX (shown.w / plan->window.w, shown.h / plan->window.h) /
      sel_mode_density (bounds, size);
}

static gdouble
lack_of_rate (const SelModeOption *option, gdouble wanted)
{
  return option->rate == 0 || option->rate >= wanted * (1 - TOLERANCE)
      ? 0
      : wanted - option->rate;
}

static gint64
area_of (SelSize size)
{
  return (gint64) size.w * size.h;
}

static gboolean
is_eligible (const SelModeOption *option, const SelModeNeed *need)
{
  if (sel_request_crops (need->request))
    return sel_rect_contains (
        sel_mode_rect (need->bounds, option->size), need->rect);
  return need->base.w == 0 ||
      (sel_sizes_share_shape (option->size, need->base) &&
          option->size.w >= need->base.w);
}

static SelSize
shown_size (const SelModeOption *option, const SelRequest *request)
{
  return sel_size_transpose (
      sel_rect_size (sel_request_area (request, option->output.size)),
      request->orientation);
}

/* Less is better, and the first that differs decides. */
static void
judge (const SelModeOption *option, const SelModeNeed *need, gdouble *criteria)
{
  gboolean crops = sel_request_crops (need->request);
  SelRequest request = *need->request;

  if (!sel_request_fits (&request, option->output.size))
    request.compose = (SelRect){ 0 };

  SelPlan plan = sel_plan_new (&request,
      crops ? need->rect : sel_mode_rect (need->bounds, option->size),
      SEL_ASPECT_SQUARE, option->output);
  gdouble enlargement =
      sel_mode_enlargement (need->bounds, option->size, &plan);

  criteria[0] = lack_of_rate (option, SEL_USABLE_RATE);
  criteria[1] = !crops &&
      !sel_sizes_share_shape (option->size, shown_size (option, &request));
  criteria[2] = need->wants_all_detail
      ? -sel_mode_density (need->bounds, option->size)
      : enlargement > 1 + TOLERANCE ? enlargement
                                    : 0;
  criteria[3] = lack_of_rate (option, FULL_RATE);
  criteria[4] = (gdouble) area_of (option->size) *
      (option->is_jpeg           ? DECODING_COST
              : option->converts ? CONVERSION_COST
                                 : 1);
}

static gboolean
is_better (const gdouble *criteria, const gdouble *best)
{
  for (gint i = 0; i < N_CRITERIA; i++)
    if (criteria[i] != best[i])
      return criteria[i] < best[i];
  return FALSE;
}

gint
sel_mode_choose (
    const SelModeOption *options, guint count, const SelModeNeed *need)
{
  gdouble criteria[N_CRITERIA], best[N_CRITERIA] = { INFINITY };
  gint chosen = -1;

  for (guint i = 0; i < count; i++) {
    if (!is_eligible (&options[i], need))
      continue;
    judge (&options[i], need, criteria);
    if (is_better (criteria, best)) {
      memcpy (best, criteria, sizeof best);
      chosen = (gint) i;
    }
  }
  return chosen;
}

SelSize
sel_mode_largest_usable (const SelModeOption *options, guint count)
{
  gdouble least = INFINITY;
  SelSize largest = { 0 };

  for (guint i = 0; i < count; i++) {
    gdouble lack = lack_of_rate (&options[i], SEL_USABLE_RATE);

    if (lack < least ||
        (lack == least && area_of (options[i].size) > area_of (largest))) {
      least = lack;
      largest = options[i].size;
    }
  }
  return largest;
}

SelSize
sel_mode_find_base (
    const SelModeOption *options, guint count, const SelModeNeed *need)
{
  SelRequest request = *need->request;

  request.zoom = 1;
  /* A mode of the output's size goes out as it is, whatever its rate. */
  for (guint i = 0; i < count; i++)
    if (sel_size_equal (options[i].size, shown_size (&options[i], &request)))
      return options[i].size;

  gint chosen = sel_mode_choose (
      options, count, &(SelModeNeed){ need->bounds, &request, need->rect });

  return chosen < 0 ? (SelSize){ 0 } : options[chosen].size;
}
