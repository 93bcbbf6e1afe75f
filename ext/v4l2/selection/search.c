/* Gets hardware to do as much of a plan as it can.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

/* No driver's answer to a setter is believed: a configuration is judged by what
 * is read back. If the hardware cannot do the whole plan, a short search goes
 * from a tight crop out to the whole picture, and the best one seen is set. */

#include "ext/v4l2/selection/search.h"

#include <math.h>

#include "ext/v4l2/debug.h"

/* The coarsest alignment that a covering crop is tried at. */
#define MAX_STEP 128
/* Most hardware takes any multiple of this. */
#define USUAL_STEP 16
#define EXACT_FLAGS (V4L2_SEL_FLAG_GE | V4L2_SEL_FLAG_LE)

typedef struct {
  SelSelector *selector;
  const SelSearchParams *params;
  /* Zero until one is usable. */
  SelSelection best;
  /* The hardware is just as the last attempt asked. */
  gboolean is_settled;
} Search;

static gboolean
has_fixed_size (const SelSearchParams *params, SelSize frame)
{
  return params->fixed_size.w == 0 ||
      sel_size_equal (frame, params->fixed_size);
}

static SelRect
default_crop_of (const SelSelector *selector)
{
  return sel_rect_translate (
      selector->default_crop, -selector->bounds.x, -selector->bounds.y);
}

static gboolean
is_beyond_scaler (const SelSelector *selector, SelWindow crop, SelRect compose)
{
  if (!selector->max_widening || compose.w <= crop.w * selector->max_widening)
    return FALSE;
  GST_DEBUG ("the scaler cannot widen %g to %d", crop.w, compose.w);
  return TRUE;
}

/* Whether software can make the plan of @selection. */
static gboolean
is_usable (const SelSearchParams *params, const SelSelection *selection)
{
  return sel_selection_covers (selection, &params->plan) &&
      has_fixed_size (params, selection->frame) &&
      (params->allows_scaling || !sel_selection_is_scaled (selection));
}

/* A plain crop rounds the chroma offset down; a scaled picture must not. */
static gboolean
shifts_chroma (const SelSearchParams *params, const SelSelection *selection)
{
  SelPlan left = sel_selection_remainder (selection, &params->plan);

  return sel_selection_is_scaled (selection) && sel_plan_is_unscaled (&left) &&
      !sel_rect_begins_on (sel_window_round (left.window), params->grid);
}

/* Whether the result is as good as from the whole picture. */
static gboolean
is_faithful (const SelSearchParams *params, const SelSelection *selection)
{
  return is_usable (params, selection) &&
      !sel_selection_loses_detail (selection, &params->plan) &&
      sel_rect_begins_on (sel_window_round (selection->crop), params->grid) &&
      sel_rect_begins_on (selection->compose, params->grid) &&
      !shifts_chroma (params, selection) &&
      selection->compose.w <= selection->crop.w &&
      selection->compose.h <= selection->crop.h &&
      (params->allows_shared_scaling || !sel_selection_is_scaled (selection));
}

/* How many of the pixels that the plan could show survive @selection. */
static gdouble
detail_in (const SelSelection *selection, const SelPlan *plan)
{
  SelWindow left = sel_selection_remainder (selection, plan).window;

  return MIN (left.w, MIN (plan->window.w, plan->target.w)) *
      MIN (left.h, MIN (plan->window.h, plan->target.h));
}

/* Detail counts most, then faithfulness, then how little software reads. */
static gboolean
is_better (
    const SelSearchParams *params, const SelSelection *a, const SelSelection *b)
{
  if (!is_usable (params, a) || !is_usable (params, b))
    return is_usable (params, a);

  gdouble gain = detail_in (a, &params->plan) / detail_in (b, &params->plan);

  if (fabs (gain - 1) > 1e-4)
    return gain > 1;
  if (is_faithful (params, a) != is_faithful (params, b))
    return is_faithful (params, a);
  return a->frame.w * a->frame.h < b->frame.w * b->frame.h;
}

/* V4L2 does not say where the chroma of half a cell lies. */
static gboolean
is_describable (const Search *search, SelSize frame)
{
  return sel_rect_is_aligned (sel_rect_of_size (frame), search->params->grid) ||
      sel_size_equal (frame, sel_rect_size (search->selector->default_crop));
}

static gboolean
may_be_all_hardware (const Search *search, const SelPlan *plan)
{
  const SelSearchParams *params = search->params;

  return sel_window_is_whole (plan->window) &&
      (params->allows_any_origin ||
          sel_rect_begins_on (sel_window_round (plan->window), params->grid)) &&
      (params->allows_scaling || sel_plan_is_unscaled (plan)) &&
      !is_beyond_scaler (search->selector, plan->window, plan->target) &&
      has_fixed_size (params, plan->output) &&
      is_describable (search, plan->output) &&
      (!sel_plan_has_border (plan) ||
          (params->allows_border && search->selector->has_compose &&
              sel_rect_is_aligned (plan->target, params->grid)));
}

static gboolean
try_all_in_hardware (Search *search, const SelPlan *plan)
{
  SelSelector *selector = search->selector;
  SelSelection wanted = sel_selection_of_plan (plan);
  SelSelection whole = sel_selection_of_rect (sel_selector_picture (selector));

  if (!may_be_all_hardware (search, plan))
    return FALSE;
  /* Resetting the selector has set this format, and usually that is enough. */
  if (selector->is_reset && sel_selection_equal (&wanted, &whole) &&
      sel_selector_confirm (selector, &wanted))
    return TRUE;
  return sel_selector_apply (selector, wanted,
      search->params->is_strict ? EXACT_FLAGS : V4L2_SEL_FLAG_GE);
}

/* Leaves software only a copy into the border. */
static gboolean
try_all_but_the_border (Search *search)
{
  const SelPlan *plan = &search->params->plan;
  SelSize size = sel_rect_size (plan->target);

  return sel_plan_has_border (plan) &&
      try_all_in_hardware (
          search, &(SelPlan){ plan->window, sel_rect_of_size (size), size });
}

/* Asks for @crop in frames of @size. Whether what came of it is faithful. */
static gboolean
explore (Search *search, SelRect crop, SelSize size)
{
  SelSelector *selector = search->selector;

  if (is_beyond_scaler (
          selector, sel_window_of_rect (crop), sel_rect_of_size (size)))
    return FALSE;
  search->is_settled = sel_selector_apply (selector,
      sel_selection_stretched (sel_window_of_rect (crop), size),
      V4L2_SEL_FLAG_GE);
  for (guint i = 0; i < selector->n_seen; i++)
    if (is_better (search->params, &selector->seen[i], &search->best))
      search->best = selector->seen[i];
  return is_faithful (search->params, &selector->active);
}

static gboolean
explore_unscaled (Search *search, SelRect crop)
{
  SelSize fixed_size = search->params->fixed_size;

  return explore (
      search, crop, fixed_size.w > 0 ? fixed_size : sel_rect_size (crop));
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
  SelRect bounds = search->selector->bounds;

  rect = sel_rect_align_out (
      sel_rect_translate (rect, bounds.x, bounds.y), (SelSize){ step, step });
  return sel_rect_align_out (
      sel_rect_translate (rect, -bounds.x, -bounds.y), search->params->grid);
}

/* Seeks the smallest crop that the driver takes and that holds the window. */
static gboolean
explore_covering_crops (Search *search)
{
  SelSelector *selector = search->selector;
  SelRect picture = sel_selector_picture (selector);
  SelRect needed = sel_window_cover (search->params->plan.window);
  SelRect wide = needed, last = picture;

  for (gint step = 1; step <= MAX_STEP && sel_selector_can_crop (selector);
       step *= 2) {
    /* Moved rather than clipped: the driver may insist on the size. */
    SelRect asked = sel_rect_push_inside (
        align (search, wide, step), sel_rect_size (picture));

    if (sel_rect_equal (asked, last))
      continue;
    last = asked;

    SelRect offered = sel_selector_try_crop (selector, asked, V4L2_SEL_FLAG_GE);

    search->is_settled = FALSE;
    /* The driver's own step may be no power of two. */
    if (step >= USUAL_STEP)
      wide = widen (asked, offered, needed);
    if (sel_rect_contains (offered, needed) &&
        explore_unscaled (search, offered) &&
        !sel_window_equal (selector->active.crop, sel_window_of_rect (picture)))
      return TRUE;
  }
  return FALSE;
}

/* The last of these is for a crop that cannot be changed. */
static void
explore_wide_crops (Search *search)
{
  SelSelector *selector = search->selector;
  SelRect picture = sel_selector_picture (selector);
  SelRect default_crop = default_crop_of (selector), current;

  if (explore_unscaled (search, picture) ||
      (!sel_rect_equal (default_crop, picture) &&
          explore_unscaled (search, default_crop)))
    return;
  if (sel_selector_read_crop (selector, &current) == 0 &&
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
  const SelPlan *plan = &search->params->plan;
  SelRect crop = sel_window_round (search->best.crop);
  SelSize near = { shrunk_side (crop.w, plan->window.w, plan->target.w),
    shrunk_side (crop.h, plan->window.h, plan->target.h) };
  /* Some scalers know nothing but powers of two. */
  SelSize sizes[] = { near,
    { halved_side (crop.w, near.w), halved_side (crop.h, near.h) } };

  for (guint i = 0; i < G_N_ELEMENTS (sizes); i++)
    if (!sel_size_equal (sizes[i], sel_rect_size (crop)) &&
        is_describable (search, sizes[i]) && explore (search, crop, sizes[i]) &&
        sel_selection_is_scaled (&search->selector->active))
      return;
}

/* The best may have been seen in passing. Asking for just that keeps to the
 * order of calls that vivid needs. */
static gboolean
settle_on_best (Search *search)
{
  SelSelector *selector = search->selector;

  return (search->is_settled &&
             sel_selection_equal (&selector->active, &search->best)) ||
      sel_selector_apply (selector, search->best, V4L2_SEL_FLAG_GE);
}

static gboolean
try_with_software (Search *search)
{
  const SelSearchParams *params = search->params;

  if (!explore_covering_crops (search))
    explore_wide_crops (search);
  if (!is_usable (params, &search->best))
    return FALSE;
  if (params->allows_shared_scaling && params->fixed_size.w == 0)
    explore_shrunk (search);
  if (!settle_on_best (search) &&
      !is_faithful (params, &search->selector->active))
    explore_wide_crops (search);
  return is_usable (params, &search->selector->active);
}

static gboolean
try_all_ways (Search *search)
{
  return try_all_in_hardware (search, &search->params->plan) ||
      (!search->params->is_strict &&
          (try_all_but_the_border (search) || try_with_software (search)));
}

/* On R-Car Gen2 a format also picks the sensor's mode, and the crop then counts
 * in that. Only the width tells: the height follows the field order too. */
static gboolean
try_within_bounds (Search *search)
{
  SelSelector *selector = search->selector;
  gint width = search->params->asks_for_crop
      ? sel_selector_read_bounds_width (selector)
      : 0;

  if (!try_all_ways (search))
    return FALSE;
  if (width == 0 || sel_selector_read_bounds_width (selector) == width)
    return TRUE;
  GST_DEBUG ("the bounds have changed, so each read-back now checks them");
  *search = (Search){ selector, search->params };
  selector->bounds_width = width;
  return try_all_ways (search);
}

/* Leaves the hardware at the nearest to the plan that it does alone. */
static void
apply_nearest (Search *search)
{
  const SelSearchParams *params = search->params;
  SelSelection wanted = sel_selection_of_plan (&params->plan);
  SelRect crop = sel_window_cover (wanted.crop);

  if (!params->allows_any_origin)
    crop = sel_rect_align_out (crop, params->grid);
  crop = sel_selector_try_crop (search->selector, crop, 0);
  if (sel_plan_is_plain_crop (&params->plan) || !params->allows_scaling ||
      is_beyond_scaler (search->selector, wanted.crop, wanted.compose))
    wanted = sel_selection_of_rect (crop);
  wanted.crop = sel_window_of_rect (crop);
  if (params->fixed_size.w > 0)
    wanted = sel_selection_stretched (wanted.crop, params->fixed_size);
  sel_selector_apply (search->selector, wanted, 0);
}

static SelSelection
finish (SelSelector *selector)
{
  if (selector->refusal)
    selector->crop_failure = selector->refusal;
  return selector->active;
}

static gint
search_once (
    SelSelector *selector, const SelSearchParams *params, SelSelection *result)
{
  Search search = { selector, params };

  sel_selector_begin (selector);
  sel_selector_reset (selector);

  gboolean is_done = try_within_bounds (&search);

  if (!is_done && params->is_strict)
    apply_nearest (&search);
  *result = finish (selector);
  GST_DEBUG ("search %s: crop " SEL_RECT_FORMAT " goes to " SEL_RECT_FORMAT
             " of %dx%d",
      is_done ? "settled" : "failed",
      SEL_RECT_ARGS (sel_window_round (result->crop)),
      SEL_RECT_ARGS (result->compose), result->frame.w, result->frame.h);
  if (is_done)
    return 0;
  return selector->failure && selector->failure != EPIPE ? selector->failure
                                                         : ERANGE;
}

gint
sel_selector_search (
    SelSelector *selector, const SelSearchParams *params, SelSelection *result)
{
  SelSearchParams unscaled = *params;
  gboolean is_doubtful = selector->scaler == SEL_SCALER_DOUBTFUL;

  if (selector->scaler == SEL_SCALER_CERTAIN || !params->allows_scaling ||
      (is_doubtful && (params->is_strict || params->is_listed_mode)))
    return search_once (selector, params, result);

  GST_DEBUG ("nothing shows that the driver scales, so it is only to crop");
  unscaled.allows_scaling = unscaled.allows_shared_scaling = FALSE;

  gint failure = search_once (selector, &unscaled, result);

  if (failure != ERANGE || !is_doubtful)
    return failure;
  GST_DEBUG ("no unscaled frame holds the window, so its word has to do");
  return search_once (selector, params, result);
}

gint
sel_selector_set_fixed (
    SelSelector *selector, SelRect crop, SelSize size, SelSelection *result)
{
  SelSelection wanted =
      sel_selection_stretched (sel_window_of_rect (crop), size);

  sel_selector_begin (selector);
  gint failure = sel_selector_set_size (selector, size);

  /* On some sensors the crop follows the size, which then matters more. */
  if (!failure && !sel_selector_confirm (selector, &wanted) &&
      !sel_selector_apply (selector, wanted, 0) &&
      !sel_size_equal (selector->active.frame, size)) {
    sel_selector_set_size (selector, size);
    sel_selector_confirm (selector, &wanted);
  }
  *result = finish (selector);
  return failure ? failure : selector->failure;
}

/* A driver that ignores @rect, or only its origin, has not rounded it. */
static gboolean
is_rounding (SelRect offered, SelRect rect, SelRect picture)
{
  return sel_rect_contains (picture, offered) &&
      sel_rect_nearly_contains (offered, rect) &&
      (!sel_rect_equal (offered, picture) ||
          (rect.w >= offered.w / 2 && rect.h >= offered.h / 2));
}

/* The crop that results from asking for @rect unscaled; empty if none does. */
static SelRect
rounding_of (SelSelector *selector, SelRect rect, guint32 flags)
{
  sel_selector_apply (selector,
      sel_selection_of_rect (sel_selector_try_crop (selector, rect, flags)),
      flags);

  SelRect crop = sel_window_round (selector->active.crop);

  return !selector->failure && !selector->crop_failure &&
          is_rounding (crop, rect, sel_selector_picture (selector))
      ? crop
      : (SelRect){ 0 };
}

SelRect
sel_selector_round (
    SelSelector *selector, SelRect rect, SelConstraint constraint)
{
  guint32 flags = sel_constraint_flags (constraint);

  sel_selector_begin (selector);
  SelRect crop = rounding_of (selector, rect, flags);

  if (!sel_constraint_accepts (constraint, rect, crop))
    return rect;
  if (!sel_selection_is_scaled (&selector->active))
    return crop;

  /* Frames are rounded more coarsely than crops, and a scaler stepped in. */
  SelRect framed = rounding_of (selector,
      (SelRect){ crop.x, crop.y, selector->active.compose.w,
          selector->active.compose.h },
      flags);

  return sel_constraint_accepts (constraint, rect, framed) &&
          !sel_selection_is_scaled (&selector->active)
      ? framed
      : crop;
}

gboolean
sel_selector_move_live (
    SelSelector *selector, const SelSearchParams *params, SelSelection *result)
{
  Search search = { selector, params };
  SelSelection wanted = sel_selection_of_plan (&params->plan);

  if (!may_be_all_hardware (&search, &params->plan) ||
      (selector->scaler == SEL_SCALER_ABSENT &&
          sel_selection_is_scaled (&wanted)) ||
      !sel_size_equal (result->frame, wanted.frame))
    return FALSE;
  sel_selector_begin (selector);
  if (!sel_selector_set_crop (
          selector, sel_window_round (wanted.crop), EXACT_FLAGS)) {
    if (!sel_selector_confirm (selector, &wanted)) {
      sel_selector_set_compose (selector, wanted.compose);
      sel_selector_confirm (selector, &wanted);
    }
    *result = finish (selector);
  }
  /* Stopping the stream is what cures these. */
  selector->refusal = selector->compose_refusal = 0;
  return sel_selection_equal (&selector->active, &wanted);
}
