/* Gets hardware to do as much of a plan as it can.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

/* No driver's answer to a setter is believed: a configuration is judged by what
 * is read back. If the hardware cannot do the whole plan, a short search goes
 * from a tight crop out to the whole picture, and the best one seen is set. */

#include "ext/v4l2/negotiate.h"

#include <math.h>

#include "ext/v4l2/talks.h"

/* The coarsest alignment that a covering crop is tried at. */
#define MAX_STEP 128
/* Most hardware takes any multiple of this. */
#define USUAL_STEP 16
/* The most that rounding takes off an edge. */
#define MAX_ROUNDING 48
#define EXACT_FLAGS (V4L2_SEL_FLAG_GE | V4L2_SEL_FLAG_LE)

typedef struct {
  SelTalks talks;
  const SelWish *wish;
  /* Zero until one is usable. */
  SelCapture best;
  /* The hardware is just as the last attempt asked. */
  gboolean is_settled;
} Search;

static gboolean
begins_on (SelRect rect, SelSize grid)
{
  return rect.x % grid.w == 0 && rect.y % grid.h == 0;
}

static gboolean
is_scaled (const SelCapture *capture)
{
  return capture->crop.w != capture->compose.w ||
      capture->crop.h != capture->compose.h;
}

static gboolean
suits_pin (const SelWish *wish, SelSize frame)
{
  return wish->pinned.w == 0 || sel_size_equal (frame, wish->pinned);
}

static SelRect
initial_crop (const SelSelector *selector)
{
  return sel_rect_translate (
      selector->initial, -selector->bounds.x, -selector->bounds.y);
}

/* Whether software can make the plan of @capture. */
static gboolean
is_usable (const SelWish *wish, const SelCapture *capture)
{
  return sel_capture_covers (capture, &wish->plan) &&
      suits_pin (wish, capture->frame) &&
      (wish->allows_scaling || !is_scaled (capture));
}

/* A plain cut rounds the chroma offset down; a scaled picture must not. */
static gboolean
shifts_chroma (const SelWish *wish, const SelCapture *capture)
{
  SelPlan left = sel_capture_remainder (capture, &wish->plan);

  return is_scaled (capture) && sel_plan_is_unscaled (&left) &&
      !begins_on (sel_window_round (left.window), wish->grid);
}

/* Whether the result is as good as from the whole picture. */
static gboolean
is_faithful (const SelWish *wish, const SelCapture *capture)
{
  return is_usable (wish, capture) &&
      !sel_capture_loses_detail (capture, &wish->plan) &&
      begins_on (sel_window_round (capture->crop), wish->grid) &&
      begins_on (capture->compose, wish->grid) &&
      !shifts_chroma (wish, capture) && capture->compose.w <= capture->crop.w &&
      capture->compose.h <= capture->crop.h &&
      (wish->allows_shared_scaling || !is_scaled (capture));
}

/* How many of the pixels that the plan could show survive @capture. */
static gdouble
detail_in (const SelCapture *capture, const SelPlan *plan)
{
  SelWindow left = sel_capture_remainder (capture, plan).window;

  return MIN (left.w, MIN (plan->window.w, plan->target.w)) *
      MIN (left.h, MIN (plan->window.h, plan->target.h));
}

/* Detail counts most, then faithfulness, then how little software reads. */
static gboolean
is_better (const SelWish *wish, const SelCapture *a, const SelCapture *b)
{
  if (!is_usable (wish, a) || !is_usable (wish, b))
    return is_usable (wish, a);

  gdouble gain = detail_in (a, &wish->plan) / detail_in (b, &wish->plan);

  if (fabs (gain - 1) > 1e-4)
    return gain > 1;
  if (is_faithful (wish, a) != is_faithful (wish, b))
    return is_faithful (wish, a);
  return a->frame.w * a->frame.h < b->frame.w * b->frame.h;
}

/* V4L2 does not say where the chroma of half a cell lies. */
static gboolean
is_describable (const Search *search, SelSize frame)
{
  return sel_rect_is_aligned (sel_rect_of_size (frame), search->wish->grid) ||
      sel_size_equal (frame, sel_rect_size (search->talks.selector->initial));
}

static gboolean
may_be_all_hardware (const Search *search, const SelPlan *plan)
{
  const SelWish *wish = search->wish;

  return sel_window_is_whole (plan->window) &&
      (wish->allows_any_origin ||
          begins_on (sel_window_round (plan->window), wish->grid)) &&
      (wish->allows_scaling || sel_plan_is_unscaled (plan)) &&
      suits_pin (wish, plan->output) && is_describable (search, plan->output) &&
      (!sel_plan_has_border (plan) ||
          (wish->allows_border && search->talks.selector->has_compose &&
              sel_rect_is_aligned (plan->target, wish->grid)));
}

static gboolean
try_all_in_hardware (Search *search, const SelPlan *plan)
{
  SelTalks *talks = &search->talks;
  SelCapture wanted = sel_capture_of_plan (plan);
  SelCapture whole = sel_capture_of_rect (sel_talks_picture (talks));

  if (!may_be_all_hardware (search, plan))
    return FALSE;
  /* Opening the talks has set this format, and usually that is enough. */
  if (talks->is_open && sel_capture_equal (&wanted, &whole) &&
      sel_talks_confirm (talks, &wanted))
    return TRUE;
  return sel_talks_attempt (
      talks, wanted, search->wish->is_strict ? EXACT_FLAGS : V4L2_SEL_FLAG_GE);
}

/* Leaves software only a copy into the border. */
static gboolean
try_all_but_the_border (Search *search)
{
  const SelPlan *plan = &search->wish->plan;
  SelSize size = sel_rect_size (plan->target);

  return sel_plan_has_border (plan) &&
      try_all_in_hardware (
          search, &(SelPlan){ plan->window, sel_rect_of_size (size), size });
}

/* Asks for @crop in frames of @size. Whether what came of it is faithful. */
static gboolean
explore (Search *search, SelRect crop, SelSize size)
{
  SelTalks *talks = &search->talks;

  search->is_settled = sel_talks_attempt (talks,
      sel_capture_stretched (sel_window_of_rect (crop), size),
      V4L2_SEL_FLAG_GE);
  for (guint i = 0; i < talks->n_seen; i++)
    if (is_better (search->wish, &talks->seen[i], &search->best))
      search->best = talks->seen[i];
  return is_faithful (search->wish, &talks->got);
}

static gboolean
explore_unscaled (Search *search, SelRect crop)
{
  SelSize pinned = search->wish->pinned;

  return explore (search, crop, pinned.w > 0 ? pinned : sel_rect_size (crop));
}

/* Pushes each edge of @asked out by as much as @offered fell short of @needed
 * there. */
static SelRect
widen (SelRect asked, SelRect offered, SelRect needed)
{
  gint left = MAX (offered.x - needed.x, 0);
  gint top = MAX (offered.y - needed.y, 0);
  gint right = MAX (needed.x + needed.w - offered.x - offered.w, 0);
  gint bottom = MAX (needed.y + needed.h - offered.y - offered.h, 0);

  return (SelRect){ asked.x - left, asked.y - top, asked.w + left + right,
    asked.h + top + bottom };
}

/* Drivers align in their own coordinates; the grid is the picture's. */
static SelRect
align (const Search *search, SelRect rect, gint step)
{
  SelRect bounds = search->talks.selector->bounds;

  rect = sel_rect_align_out (
      sel_rect_translate (rect, bounds.x, bounds.y), (SelSize){ step, step });
  return sel_rect_align_out (
      sel_rect_translate (rect, -bounds.x, -bounds.y), search->wish->grid);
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

/* Seeks the smallest crop that the driver takes and that holds the window. */
static gboolean
explore_covering_crops (Search *search)
{
  SelTalks *talks = &search->talks;
  SelRect picture = sel_talks_picture (talks);
  SelRect needed = sel_window_cover (search->wish->plan.window);
  SelRect wide = needed, last = picture;

  for (gint step = 1; step <= MAX_STEP && sel_talks_can_crop (talks);
       step *= 2) {
    SelRect asked = push_inside (align (search, wide, step), picture);

    if (sel_rect_equal (asked, last))
      continue;
    last = asked;

    SelRect offered = sel_talks_probe (talks, asked, V4L2_SEL_FLAG_GE);

    search->is_settled = FALSE;
    /* The driver's own step may be no power of two. */
    if (step >= USUAL_STEP)
      wide = widen (asked, offered, needed);
    if (sel_rect_contains (offered, needed) &&
        explore_unscaled (search, offered) &&
        !sel_window_equal (talks->got.crop, sel_window_of_rect (picture)))
      return TRUE;
  }
  return FALSE;
}

/* The last of these is for a crop that cannot be changed. */
static void
explore_wide_crops (Search *search)
{
  SelTalks *talks = &search->talks;
  SelRect picture = sel_talks_picture (talks);
  SelRect initial = initial_crop (talks->selector), current;

  if (explore_unscaled (search, picture) ||
      (!sel_rect_equal (initial, picture) &&
          explore_unscaled (search, initial)))
    return;
  if (sel_talks_read_crop (talks, &current) == 0 &&
      !sel_rect_equal (current, picture))
    explore_unscaled (search, current);
}

static gint
shrunk_side (gint crop, gdouble window, gint target)
{
  gint least = (gint) MIN (ceil (crop / window * target), crop);

  return MIN (GST_ROUND_UP_N (least, USUAL_STEP), crop);
}

static gint
halved_side (gint crop, gint least)
{
  while (crop % 2 == 0 && crop / 2 >= least)
    crop /= 2;
  return crop;
}

/* Has a scaler go most of the way down, so that software reads less. */
static void
explore_shrunk (Search *search)
{
  const SelPlan *plan = &search->wish->plan;
  SelRect crop = sel_window_round (search->best.crop);
  SelSize near = { shrunk_side (crop.w, plan->window.w, plan->target.w),
    shrunk_side (crop.h, plan->window.h, plan->target.h) };
  /* Some scalers know nothing but powers of two. */
  SelSize sizes[] = { near,
    { halved_side (crop.w, near.w), halved_side (crop.h, near.h) } };

  for (guint i = 0; i < G_N_ELEMENTS (sizes); i++)
    if (!sel_size_equal (sizes[i], sel_rect_size (crop)) &&
        is_describable (search, sizes[i]) && explore (search, crop, sizes[i]) &&
        is_scaled (&search->talks.got))
      return;
}

/* The best may have been seen in passing. Asking for just that keeps to the
 * order of calls that vivid needs. */
static gboolean
settle_on_best (Search *search)
{
  SelTalks *talks = &search->talks;

  return (search->is_settled &&
             sel_capture_equal (&talks->got, &search->best)) ||
      sel_talks_attempt (talks, search->best, V4L2_SEL_FLAG_GE);
}

static gboolean
try_with_software (Search *search)
{
  const SelWish *wish = search->wish;

  if (!explore_covering_crops (search))
    explore_wide_crops (search);
  if (!is_usable (wish, &search->best))
    return FALSE;
  if (wish->allows_shared_scaling && wish->pinned.w == 0)
    explore_shrunk (search);
  if (!settle_on_best (search) && !is_faithful (wish, &search->talks.got))
    explore_wide_crops (search);
  return is_usable (wish, &search->talks.got);
}

/* Leaves the hardware at the nearest to the plan that it does alone. */
static void
find_offer (Search *search)
{
  const SelWish *wish = search->wish;
  SelCapture wanted = sel_capture_of_plan (&wish->plan);
  SelRect crop = sel_window_cover (wanted.crop);

  if (!wish->allows_any_origin)
    crop = sel_rect_align_out (crop, wish->grid);
  crop = sel_talks_probe (&search->talks, crop, 0);
  if (sel_plan_is_cut (&wish->plan))
    wanted = sel_capture_of_rect (crop);
  wanted.crop = sel_window_of_rect (crop);
  if (wish->pinned.w > 0)
    wanted = sel_capture_stretched (wanted.crop, wish->pinned);
  sel_talks_attempt (&search->talks, wanted, 0);
}

static SelOutcome
outcome_of (const SelTalks *talks)
{
  return (SelOutcome){ talks->got, talks->hardware,
    talks->selector->refusal ? talks->selector->refusal : talks->refusal };
}

gint
sel_negotiate (SelSelector *selector, const SelWish *wish, SelOutcome *outcome)
{
  Search search = { { selector }, wish };
  SelTalks *talks = &search.talks;

  sel_talks_open (talks);

  gboolean is_done = try_all_in_hardware (&search, &wish->plan) ||
      (!wish->is_strict &&
          (try_all_but_the_border (&search) || try_with_software (&search)));

  if (!is_done && wish->is_strict)
    find_offer (&search);
  *outcome = outcome_of (talks);
  if (is_done)
    return 0;
  return talks->failure && talks->failure != EPIPE ? talks->failure : ERANGE;
}

gint
sel_negotiate_fixed (
    SelSelector *selector, SelRect crop, SelSize size, SelOutcome *outcome)
{
  SelTalks talks = { selector };
  SelCapture wanted = sel_capture_stretched (sel_window_of_rect (crop), size);
  gint failure = sel_talks_set_size (&talks, size);

  /* On some sensors the crop follows the size, which then matters more. */
  if (!failure && !sel_talks_confirm (&talks, &wanted) &&
      !sel_talks_attempt (&talks, wanted, 0) &&
      !sel_size_equal (talks.got.frame, size)) {
    sel_talks_set_size (&talks, size);
    sel_talks_confirm (&talks, &wanted);
  }
  *outcome = outcome_of (&talks);
  return failure ? failure : talks.failure;
}

/* A driver that ignores @rect, or only its origin, has not rounded it. */
static gboolean
is_rounding (SelRect offered, SelRect rect, SelRect picture)
{
  SelRect near = { offered.x - MAX_ROUNDING, offered.y - MAX_ROUNDING,
    offered.w + 2 * MAX_ROUNDING, offered.h + 2 * MAX_ROUNDING };

  return sel_rect_contains (picture, offered) &&
      sel_rect_contains (near, rect) &&
      (!sel_rect_equal (offered, picture) ||
          (rect.w >= offered.w / 2 && rect.h >= offered.h / 2));
}

/* The crop that results from asking for @rect unscaled; empty if none does. */
static SelRect
rounding_of (SelTalks *talks, SelRect rect, guint32 flags)
{
  sel_talks_attempt (
      talks, sel_capture_of_rect (sel_talks_probe (talks, rect, flags)), flags);

  SelRect crop = sel_window_round (talks->got.crop);

  return !talks->failure && !talks->refusal &&
          is_rounding (crop, rect, sel_talks_picture (talks))
      ? crop
      : (SelRect){ 0 };
}

SelRect
sel_negotiate_rounding (
    SelSelector *selector, SelRect rect, SelConstraint constraint)
{
  SelTalks talks = { selector };
  guint32 flags = constraint == SEL_CONSTRAINT_GE ? V4L2_SEL_FLAG_GE
      : constraint == SEL_CONSTRAINT_LE           ? V4L2_SEL_FLAG_LE
                                                  : 0;
  SelRect crop = rounding_of (&talks, rect, flags);

  if (!sel_constraint_accepts (constraint, rect, crop))
    return rect;
  if (!is_scaled (&talks.got))
    return crop;

  /* Frames are rounded more coarsely than crops, and a scaler stepped in. */
  SelRect framed = rounding_of (&talks,
      (SelRect){ crop.x, crop.y, talks.got.compose.w, talks.got.compose.h },
      flags);

  return sel_constraint_accepts (constraint, rect, framed) &&
          !is_scaled (&talks.got)
      ? framed
      : crop;
}

gboolean
sel_negotiate_live (
    SelSelector *selector, const SelWish *wish, SelOutcome *outcome)
{
  Search search = { { selector }, wish };
  SelTalks *talks = &search.talks;
  SelCapture wanted = sel_capture_of_plan (&wish->plan);

  if (!may_be_all_hardware (&search, &wish->plan) ||
      !sel_size_equal (outcome->capture.frame, wanted.frame))
    return FALSE;
  if (!sel_talks_set_crop (
          talks, sel_window_round (wanted.crop), EXACT_FLAGS)) {
    if (!sel_talks_confirm (talks, &wanted)) {
      sel_talks_set_compose (talks, wanted.compose);
      sel_talks_confirm (talks, &wanted);
    }
    *outcome = outcome_of (talks);
  }
  /* Stopping the stream is what cures these. */
  selector->refusal = selector->compose_refusal = 0;
  return sel_capture_equal (&talks->got, &wanted);
}
