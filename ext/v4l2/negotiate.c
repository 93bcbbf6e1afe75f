/* Gets hardware to do as much of a plan as it can.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

/* No driver's answer to a setter is believed. Each attempt sets crop, size and
 * compose, reads all three back, and is judged by what was read. The attempts
 * go from all in hardware down to the whole picture. */

#include "ext/v4l2/negotiate.h"

#include <math.h>

#include "ext/v4l2/debug.h"

/* The coarsest alignment that a covering crop is tried at. */
#define MAX_STEP 256
/* Most scalers can give any multiple of this. */
#define SCALER_STEP 16
#define EXACT_FLAGS (V4L2_SEL_FLAG_GE | V4L2_SEL_FLAG_LE)

typedef struct {
  SelSelector *selector;
  const SelWish *wish;
  SelOutcome *outcome;
  /* Why the outcome's capture is not valid, or 0. */
  gint failure;
  /* After an error that no other rectangle would cure. */
  gboolean crop_is_closed;
  gboolean compose_is_closed;
} Talks;

static Talks
open_talks (SelSelector *selector, const SelWish *wish, SelOutcome *outcome)
{
  *outcome = (SelOutcome){ 0 };
  return (Talks){ selector, wish, outcome, 0, !selector->has_crop,
    !selector->has_compose };
}

static SelRect
picture (const Talks *talks)
{
  return sel_rect_of_size (sel_rect_size (talks->selector->bounds));
}

static SelRect
to_picture (const SelSelector *selector, SelRect rect)
{
  return sel_rect_translate (rect, -selector->bounds.x, -selector->bounds.y);
}

static gboolean
is_about_the_rectangle (gint failure)
{
  return failure == EINVAL || failure == ERANGE;
}

static gint
set_crop (Talks *talks, SelRect crop, guint32 flags)
{
  SelSelector *selector = talks->selector;
  SelRect rect =
      sel_rect_translate (crop, selector->bounds.x, selector->bounds.y);

  if (talks->crop_is_closed)
    return ENOTTY;

  gint failure = selector->ops->set (selector, V4L2_SEL_TGT_CROP, flags, rect);

  /* am437x-vpfe refuses flags, and we check their promise ourselves anyway. */
  if (flags && is_about_the_rectangle (failure))
    failure = selector->ops->set (selector, V4L2_SEL_TGT_CROP, 0, rect);
  GST_DEBUG ("set crop " SEL_RECT_FORMAT ": %s", SEL_RECT_ARGS (rect),
      g_strerror (failure));

  if (failure && !talks->outcome->refusal)
    talks->outcome->refusal = failure;
  talks->crop_is_closed = failure && !is_about_the_rectangle (failure);
  return failure;
}

static void
set_compose (Talks *talks, SelRect compose)
{
  SelSelector *selector = talks->selector;

  if (talks->compose_is_closed)
    return;

  gint failure =
      selector->ops->set (selector, V4L2_SEL_TGT_COMPOSE, 0, compose);

  talks->compose_is_closed = failure && !is_about_the_rectangle (failure);
}

static gint
read_crop (Talks *talks, SelRect *crop)
{
  SelSelector *selector = talks->selector;
  SelRect *hardware = &talks->outcome->hardware;
  gint failure = selector->has_crop
      ? selector->ops->get (selector, V4L2_SEL_TGT_CROP, hardware)
      : 0;

  *crop =
      selector->has_crop ? to_picture (selector, *hardware) : picture (talks);
  return failure;
}

static gint
read_capture (Talks *talks, SelCapture *capture)
{
  SelSelector *selector = talks->selector;
  SelRect crop;
  gint failure = selector->ops->get_size (selector, &capture->frame);

  if (failure || (failure = read_crop (talks, &crop)))
    return failure;
  capture->crop = sel_window_of_rect (crop);
  capture->compose = sel_rect_of_size (capture->frame);
  if (selector->has_compose)
    failure =
        selector->ops->get (selector, V4L2_SEL_TGT_COMPOSE, &capture->compose);

  GST_DEBUG ("crop " SEL_RECT_FORMAT " goes to " SEL_RECT_FORMAT " of %dx%d",
      SEL_RECT_ARGS (crop), SEL_RECT_ARGS (capture->compose), capture->frame.w,
      capture->frame.h);
  if (!failure &&
      !sel_rect_contains (sel_rect_of_size (capture->frame), capture->compose))
    return ERANGE;
  return failure;
}

static gboolean
read_back_is (Talks *talks, const SelCapture *wanted)
{
  talks->failure = read_capture (talks, &talks->outcome->capture);
  return !talks->failure &&
      sel_capture_equal (&talks->outcome->capture, wanted);
}

/* Whether the hardware ends up as @wanted. */
static gboolean
attempt (Talks *talks, SelCapture wanted, guint32 flags)
{
  SelSelector *selector = talks->selector;
  const SelCapture *got = &talks->outcome->capture;
  SelRect crop = sel_window_round (wanted.crop);

  /* vivid's frames are right only once S_FMT has followed the crop. It leaves
   * an old compose rectangle in place. */
  set_crop (talks, crop, flags);
  selector->ops->set_size (selector, wanted.frame);
  set_compose (talks, wanted.compose);
  if (read_back_is (talks, &wanted))
    return TRUE;
  if (talks->crop_is_closed || sel_window_equal (got->crop, wanted.crop))
    return FALSE;

  /* On rcar-vin and others, S_FMT undoes the crop. */
  set_crop (talks, crop, flags);
  if (read_back_is (talks, &wanted) || talks->compose_is_closed)
    return !talks->failure && sel_capture_equal (got, &wanted);
  set_compose (talks, wanted.compose);
  return read_back_is (talks, &wanted);
}

/* am437x-vpfe only ever shrinks its crop, until a format opens it again. */
static gint
reopen (Talks *talks)
{
  return talks->selector->ops->set_size (
      talks->selector, sel_rect_size (picture (talks)));
}

static gboolean
begins_on (SelRect rect, SelSize grid)
{
  return rect.x % grid.w == 0 && rect.y % grid.h == 0;
}

static gboolean
lies_on (SelRect rect, SelSize grid)
{
  return sel_rect_equal (rect, sel_rect_align_out (rect, grid));
}

static gboolean
is_scaled (const SelCapture *capture)
{
  return capture->crop.w != capture->compose.w ||
      capture->crop.h != capture->compose.h;
}

/* Whether software can make the plan of what was last read back. */
static gboolean
is_usable (const Talks *talks)
{
  const SelCapture *capture = &talks->outcome->capture;
  const SelWish *wish = talks->wish;

  return !talks->failure && sel_capture_covers (capture, &wish->plan) &&
      (wish->pinned.w == 0 || sel_size_equal (capture->frame, wish->pinned));
}

/* And whether the result is then as good as from the whole picture. */
static gboolean
is_faithful (const Talks *talks)
{
  const SelCapture *capture = &talks->outcome->capture;
  const SelWish *wish = talks->wish;

  return is_usable (talks) &&
      !sel_capture_loses_detail (capture, &wish->plan) &&
      begins_on (sel_window_round (capture->crop), wish->grid) &&
      begins_on (capture->compose, wish->grid) &&
      (wish->allows_scaling || !is_scaled (capture));
}

static gboolean
may_be_all_hardware (const Talks *talks)
{
  const SelWish *wish = talks->wish;
  const SelPlan *plan = &wish->plan;

  return sel_window_is_whole (plan->window) &&
      (wish->allows_any_origin ||
          begins_on (sel_window_round (plan->window), wish->grid)) &&
      (wish->allows_scaling || sel_plan_is_unscaled (plan)) &&
      (wish->pinned.w == 0 || sel_size_equal (wish->pinned, plan->output)) &&
      (!sel_plan_has_border (plan) ||
          (wish->allows_border && talks->selector->has_compose &&
              lies_on (plan->target, wish->grid)));
}

/* V4L2 does not say where the chroma of half a cell lies. */
static gboolean
is_describable (const Talks *talks, SelSize frame)
{
  return lies_on (sel_rect_of_size (frame), talks->wish->grid) ||
      sel_size_equal (frame, sel_rect_size (talks->selector->initial));
}

static gboolean
try_all_in_hardware (Talks *talks)
{
  const SelWish *wish = talks->wish;
  gboolean is_possible =
      may_be_all_hardware (talks) && is_describable (talks, wish->plan.output);

  /* A strict wish is told what the driver offers instead. */
  if (!is_possible && !wish->is_strict)
    return FALSE;

  gboolean is_done = attempt (talks, sel_capture_of_plan (&wish->plan),
      wish->is_strict ? EXACT_FLAGS : 0);

  talks->outcome->offer = talks->outcome->capture;
  return is_done && is_possible;
}

static gint
shrunk_side (gint crop, gdouble window, gint target)
{
  gint least = (gint) ceil (crop * target / window);

  return MIN (GST_ROUND_UP_N (least, SCALER_STEP), crop);
}

static gint
halved_side (gint crop, gint least)
{
  while (crop % 2 == 0 && crop / 2 >= least)
    crop /= 2;
  return crop;
}

/* Has a scaler take @crop most of the way down, so that software reads less. */
static gboolean
try_shrunk (Talks *talks, SelRect crop)
{
  const SelPlan *plan = &talks->wish->plan;
  SelSize near = { shrunk_side (crop.w, plan->window.w, plan->target.w),
    shrunk_side (crop.h, plan->window.h, plan->target.h) };
  /* Some scalers know nothing but powers of two. */
  SelSize sizes[] = { near,
    { halved_side (crop.w, near.w), halved_side (crop.h, near.h) } };
  const SelCapture *got = &talks->outcome->capture;

  for (guint i = 0;
       i < G_N_ELEMENTS (sizes) && talks->wish->allows_shared_scaling; i++) {
    if (sel_size_equal (sizes[i], sel_rect_size (crop)) ||
        !is_describable (talks, sizes[i]))
      continue;
    attempt (
        talks, sel_capture_stretched (sel_window_of_rect (crop), sizes[i]), 0);
    if (is_faithful (talks) && is_scaled (got) &&
        got->compose.w <= got->crop.w && got->compose.h <= got->crop.h)
      return TRUE;
    reopen (talks);
  }
  return FALSE;
}

static gboolean
try_unscaled (Talks *talks, SelRect crop)
{
  attempt (talks, sel_capture_of_rect (crop), 0);
  return is_faithful (talks) && !is_scaled (&talks->outcome->capture);
}

/* Pushes each edge of @asked out by as much as @offered fell short of @needed
 * there, and then on to a multiple of @step. */
static SelRect
widen (SelRect asked, SelRect offered, SelRect needed, gint step)
{
  gint left = MAX (offered.x - needed.x, 0);
  gint top = MAX (offered.y - needed.y, 0);
  gint right = MAX (needed.x + needed.w - offered.x - offered.w, 0);
  gint bottom = MAX (needed.y + needed.h - offered.y - offered.h, 0);

  return sel_rect_align_out (
      (SelRect){ asked.x - left, asked.y - top, asked.w + left + right,
          asked.h + top + bottom },
      (SelSize){ step, step });
}

/* Moves @rect into @bounds, and cuts off only what then still overhangs: the
 * driver may insist on the size. */
static SelRect
push_inside (SelRect rect, SelRect bounds)
{
  rect.x = MAX (MIN (rect.x, bounds.w - rect.w), 0);
  rect.y = MAX (MIN (rect.y, bounds.h - rect.h), 0);
  return sel_rect_intersect (rect, bounds);
}

static gboolean
try_crop (Talks *talks, SelRect crop)
{
  if (talks->wish->pinned.w == 0)
    return try_shrunk (talks, crop) || try_unscaled (talks, crop);

  attempt (talks,
      sel_capture_stretched (sel_window_of_rect (crop), talks->wish->pinned),
      0);
  return is_faithful (talks);
}

/* Looks for the smallest crop that the driver takes and that holds the window.
 * A scaled one that would also do is left in @second_best. */
static gboolean
try_covering_crops (Talks *talks, SelCapture *second_best)
{
  SelRect needed = sel_window_cover (talks->wish->plan.window);
  SelRect asked = sel_rect_align_out (needed, talks->wish->grid);
  SelRect last = { 0 };

  for (gint step = 2; step <= 2 * MAX_STEP && !talks->crop_is_closed;
       step *= 2) {
    SelRect inside = push_inside (asked, picture (talks)), offered = needed;

    if (!sel_rect_equal (inside, last)) {
      reopen (talks);
      if (set_crop (talks, inside, V4L2_SEL_FLAG_GE) != 0 ||
          read_crop (talks, &offered) != 0)
        offered = needed;
      else if (sel_rect_contains (offered, needed) && try_crop (talks, offered))
        return TRUE;
      else if (second_best->frame.w == 0 && is_faithful (talks))
        *second_best = talks->outcome->capture;
    }
    last = inside;
    asked = widen (asked, offered, needed, step);
  }
  return FALSE;
}

static SelCapture
capture_of (const Talks *talks, SelRect crop)
{
  SelSize pinned = talks->wish->pinned;

  return sel_capture_stretched (
      sel_window_of_rect (crop), pinned.w > 0 ? pinned : sel_rect_size (crop));
}

static gboolean
try_capture (
    Talks *talks, SelCapture capture, gboolean (*is_enough) (const Talks *))
{
  if (capture.frame.w == 0)
    return FALSE;
  reopen (talks);
  attempt (talks, capture, 0);
  return is_enough (talks);
}

/* For a crop that cannot be changed: whatever it is, at full size. */
static gboolean
try_current_crop (Talks *talks)
{
  SelRect crop;

  return read_crop (talks, &crop) == 0 && try_crop (talks, crop);
}

static gboolean
try_with_software (Talks *talks)
{
  SelSelector *selector = talks->selector;
  SelCapture whole = capture_of (talks, picture (talks));
  SelCapture initial =
      capture_of (talks, to_picture (selector, selector->initial));
  SelCapture second_best = { 0 };

  /* At a pinned size a crop saves nothing, but may keep detail. */
  if (talks->wish->pinned.w > 0 && try_capture (talks, whole, is_faithful))
    return TRUE;
  return try_covering_crops (talks, &second_best) ||
      (talks->crop_is_closed && try_current_crop (talks)) ||
      (talks->wish->pinned.w == 0 && try_unscaled (talks, picture (talks))) ||
      try_capture (talks, second_best, is_faithful) ||
      try_capture (talks, initial, is_faithful) ||
      try_capture (talks, whole, is_usable) ||
      try_capture (talks, initial, is_usable);
}

/* A format first: that finds out whether another program has the device, before
 * a crop could spoil its picture. Other failures may be the size's fault. */
static gint
claim (Talks *talks)
{
  gint failure = reopen (talks);

  return failure == EBUSY || failure == ENODEV || failure == EMEDIUMTYPE
      ? failure
      : 0;
}

gint
sel_negotiate (SelSelector *selector, const SelWish *wish, SelOutcome *outcome)
{
  Talks talks = open_talks (selector, wish, outcome);
  gint failure = claim (&talks);

  if (failure || try_all_in_hardware (&talks))
    return failure;
  if (!wish->is_strict && try_with_software (&talks))
    return 0;
  return talks.failure && talks.failure != EPIPE ? talks.failure : ERANGE;
}

gint
sel_negotiate_fixed (
    SelSelector *selector, SelRect crop, SelSize size, SelOutcome *outcome)
{
  Talks talks = open_talks (selector, NULL, outcome);
  SelCapture wanted = sel_capture_stretched (sel_window_of_rect (crop), size);
  gint failure = selector->ops->set_size (selector, size);

  if (failure)
    return failure;
  if (!read_back_is (&talks, &wanted))
    attempt (&talks, wanted, 0);
  return talks.failure;
}

SelRect
sel_negotiate_rounding (
    SelSelector *selector, SelRect rect, SelConstraint constraint)
{
  SelOutcome outcome;
  Talks talks = open_talks (selector, NULL, &outcome);
  guint32 flags = constraint == SEL_CONSTRAINT_GE ? V4L2_SEL_FLAG_GE
      : constraint == SEL_CONSTRAINT_LE           ? V4L2_SEL_FLAG_LE
                                                  : 0;
  SelRect offered;

  if (claim (&talks) || set_crop (&talks, rect, flags) ||
      read_crop (&talks, &offered))
    return rect;
  /* A driver that ignores the request has not rounded it. */
  if (sel_rect_equal (offered, picture (&talks)) &&
      (rect.w < offered.w / 2 || rect.h < offered.h / 2))
    return rect;
  if (!sel_rect_contains (picture (&talks), offered))
    return rect;
  return sel_constraint_accepts (constraint, rect, offered) ? offered : rect;
}

gboolean
sel_negotiate_live (
    SelSelector *selector, const SelWish *wish, SelOutcome *outcome)
{
  SelCapture before = outcome->capture;
  SelCapture wanted = sel_capture_of_plan (&wish->plan);
  Talks talks = open_talks (selector, wish, outcome);

  if (!may_be_all_hardware (&talks) ||
      !sel_size_equal (before.frame, wanted.frame) ||
      set_crop (&talks, sel_window_round (wanted.crop), EXACT_FLAGS) != 0)
    return FALSE;
  if (read_back_is (&talks, &wanted))
    return TRUE;
  set_compose (&talks, wanted.compose);
  return read_back_is (&talks, &wanted);
}
