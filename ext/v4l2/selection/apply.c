/* Gets a selector into one configuration, whatever order of calls it needs.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/v4l2/selection/apply.h"

#include "ext/v4l2/debug.h"

typedef enum {
  PART_CROP,
  PART_SIZE,
  PART_COMPOSE,
} Part;

/* Each part may undo the others: on rcar-vin, S_FMT resets both rectangles. */
static const Part repairs[] = { PART_CROP, PART_COMPOSE, PART_SIZE, PART_CROP,
  PART_COMPOSE };

G_STATIC_ASSERT (G_N_ELEMENTS (repairs) + 2 <= SEL_SELECTOR_MAX_SEEN);

void
sel_selector_begin (SelSelector *selector)
{
  *selector =
      (SelSelector){ selector->ops, selector->has_crop, selector->has_compose,
        selector->bounds, selector->default_crop, selector->refusal,
        selector->compose_refusal, selector->scaler, selector->max_widening };
}

SelRect
sel_selector_picture (const SelSelector *selector)
{
  return sel_rect_of_size (sel_rect_size (selector->bounds));
}

gboolean
sel_selector_can_crop (const SelSelector *selector)
{
  return selector->has_crop && !selector->refusal && !selector->format_failure;
}

static gboolean
is_about_the_rectangle (gint failure)
{
  return failure == EINVAL || failure == ERANGE;
}

gint
sel_selector_read_bounds_width (SelSelector *selector)
{
  SelRect bounds = { 0 };

  if (selector->has_crop)
    selector->ops->get (selector, V4L2_SEL_TGT_CROP_BOUNDS, &bounds);
  return bounds.w;
}

gint
sel_selector_set_size (SelSelector *selector, SelSize size)
{
  if (selector->format_failure)
    return selector->format_failure;

  gint failure = selector->ops->set_size (selector, size);

  selector->is_reset = FALSE;
  if (failure == EBUSY || failure == EPERM || failure == ENODEV ||
      failure == EMEDIUMTYPE)
    selector->format_failure = failure;
  return failure;
}

/* This comes before every crop. It finds out whether another program has the
 * device, whose picture a crop would spoil. And it undoes the last crop on
 * am437x-vpfe, where a crop can only shrink. */
gint
sel_selector_reset (SelSelector *selector)
{
  if (!selector->is_reset &&
      sel_selector_set_size (selector, sel_rect_size (selector->bounds)) == 0)
    sel_selector_set_compose (selector, sel_selector_picture (selector));
  selector->is_reset = TRUE;
  return selector->format_failure;
}

/* Whether the driver refuses @flags even for the crop that it has. If it does
 * not, its refusals are believed: to insist could shrink the crop too far. */
static gboolean
refuses_flags (SelSelector *selector, guint32 flags)
{
  SelRect rect;

  return selector->ops->get (selector, V4L2_SEL_TGT_CROP, &rect) == 0 &&
      is_about_the_rectangle (
          selector->ops->set (selector, V4L2_SEL_TGT_CROP, flags, rect));
}

gint
sel_selector_set_crop (SelSelector *selector, SelRect crop, guint32 flags)
{
  SelRect rect =
      sel_rect_translate (crop, selector->bounds.x, selector->bounds.y);

  if (!sel_selector_can_crop (selector))
    return ENOTTY;

  gint failure = selector->ops->set (
      selector, V4L2_SEL_TGT_CROP, selector->drops_flags ? 0 : flags, rect);

  if (flags && is_about_the_rectangle (failure) &&
      !selector->has_checked_flags) {
    selector->has_checked_flags = TRUE;
    selector->drops_flags = refuses_flags (selector, flags);
    if (selector->drops_flags)
      failure = selector->ops->set (selector, V4L2_SEL_TGT_CROP, 0, rect);
  }
  GST_DEBUG ("set crop " SEL_RECT_FORMAT ", flags %u: %s", SEL_RECT_ARGS (rect),
      flags, g_strerror (failure));

  selector->is_reset = FALSE;
  if (failure || !sel_rect_equal (crop, sel_selector_picture (selector)))
    selector->crop_failure = failure;
  if (!is_about_the_rectangle (failure))
    selector->refusal = failure;
  return failure;
}

/* For a driver that refuses rather than adjusts, and would keep an old compose
 * rectangle: as much of @compose as its bounds allow, or else its default. */
static gint
set_compose_within_limits (SelSelector *selector, SelRect compose)
{
  const guint32 limits[] = { V4L2_SEL_TGT_COMPOSE_BOUNDS,
    V4L2_SEL_TGT_COMPOSE_DEFAULT };
  gint failure = EINVAL;

  for (guint i = 0;
       i < G_N_ELEMENTS (limits) && is_about_the_rectangle (failure); i++) {
    SelRect limit;

    if (selector->ops->get (selector, limits[i], &limit) != 0)
      continue;
    if (limits[i] == V4L2_SEL_TGT_COMPOSE_BOUNDS)
      limit = sel_rect_intersect (limit, compose);
    if (!sel_rect_equal (limit, compose))
      failure = selector->ops->set (selector, V4L2_SEL_TGT_COMPOSE, 0, limit);
  }
  return failure;
}

void
sel_selector_set_compose (SelSelector *selector, SelRect compose)
{
  if (!selector->has_compose || selector->compose_refusal ||
      selector->format_failure)
    return;

  gint failure =
      selector->ops->set (selector, V4L2_SEL_TGT_COMPOSE, 0, compose);

  if (is_about_the_rectangle (failure))
    failure = set_compose_within_limits (selector, compose);
  selector->is_reset = FALSE;
  if (!is_about_the_rectangle (failure))
    selector->compose_refusal = failure;
}

gint
sel_selector_read_crop (SelSelector *selector, SelRect *crop)
{
  *crop = selector->bounds;
  gint failure = selector->has_crop
      ? selector->ops->get (selector, V4L2_SEL_TGT_CROP, crop)
      : 0;

  *crop = sel_rect_translate (*crop, -selector->bounds.x, -selector->bounds.y);
  return failure;
}

SelRect
sel_selector_driver_crop (const SelSelector *selector, SelWindow crop)
{
  if (!selector->has_crop || crop.w == 0)
    return (SelRect){ 0 };
  return sel_rect_translate (
      sel_window_round (crop), selector->bounds.x, selector->bounds.y);
}

static gint
read_selection (SelSelector *selector, SelSelection *selection)
{
  SelRect crop;
  gint failure = selector->ops->get_size (selector, &selection->frame);

  if (!failure)
    failure = sel_selector_read_crop (selector, &crop);
  if (failure)
    return failure;
  if (selector->bounds_width > 0 &&
      sel_selector_read_bounds_width (selector) != selector->bounds_width) {
    GST_DEBUG ("this format has changed the bounds that the crop counts in");
    return ERANGE;
  }
  selection->crop = sel_window_of_rect (crop);
  selection->compose = sel_rect_of_size (selection->frame);
  if (selector->has_compose)
    failure = selector->ops->get (
        selector, V4L2_SEL_TGT_COMPOSE, &selection->compose);

  GST_DEBUG ("crop " SEL_RECT_FORMAT " goes to " SEL_RECT_FORMAT " of %dx%d",
      SEL_RECT_ARGS (crop), SEL_RECT_ARGS (selection->compose),
      selection->frame.w, selection->frame.h);
  if (!failure &&
      !sel_rect_contains (
          sel_rect_of_size (selection->frame), selection->compose))
    return ERANGE;
  return failure;
}

gboolean
sel_selector_confirm (SelSelector *selector, const SelSelection *wanted)
{
  selector->failure = selector->format_failure
      ? selector->format_failure
      : read_selection (selector, &selector->active);
  if (selector->failure)
    selector->active = (SelSelection){ 0 };
  else if (selector->n_seen < SEL_SELECTOR_MAX_SEEN)
    selector->seen[selector->n_seen++] = selector->active;
  return !selector->failure && sel_selection_equal (&selector->active, wanted);
}

SelRect
sel_selector_try_crop (SelSelector *selector, SelRect crop, guint32 flags)
{
  SelRect offered;

  /* Without a scaler, some drivers hold the crop to the format's size. */
  if (sel_selector_reset (selector) ||
      sel_selector_set_crop (selector, crop, flags) ||
      sel_selector_read_crop (selector, &offered) ||
      sel_rect_equal (offered, sel_selector_picture (selector)))
    return crop;
  return offered;
}

/* No call puts @compose beyond the frame. */
static gboolean
composes_all_that_fits (const SelSelection *active, SelRect compose)
{
  return !sel_rect_is_empty (active->compose) &&
      sel_rect_equal (active->compose,
          sel_rect_intersect (compose, sel_rect_of_size (active->frame)));
}

/* Sets @part if it is not as @wanted, and returns whether it did. */
static gboolean
repair (
    SelSelector *selector, Part part, const SelSelection *wanted, guint32 flags)
{
  const SelSelection *active = &selector->active;

  if (part == PART_CROP && sel_selector_can_crop (selector) &&
      !sel_window_equal (active->crop, wanted->crop))
    sel_selector_set_crop (selector, sel_window_round (wanted->crop), flags);
  else if (part == PART_SIZE && !sel_size_equal (active->frame, wanted->frame))
    sel_selector_set_size (selector, wanted->frame);
  else if (part == PART_COMPOSE && selector->has_compose &&
      !composes_all_that_fits (active, wanted->compose))
    sel_selector_set_compose (selector, wanted->compose);
  else
    return FALSE;
  return TRUE;
}

static gboolean
repair_all (SelSelector *selector, const SelSelection *wanted, guint32 flags)
{
  const Part *last = NULL;

  for (guint i = 0; i < G_N_ELEMENTS (repairs); i++) {
    /* With nothing set in between, the answer would be the same. */
    if ((last && *last == repairs[i]) ||
        !repair (selector, repairs[i], wanted, flags))
      continue;
    if (sel_selector_confirm (selector, wanted))
      return TRUE;
    last = &repairs[i];
  }
  return FALSE;
}

gboolean
sel_selector_apply (SelSelector *selector, SelSelection wanted, guint32 flags)
{
  SelRect crop = sel_window_round (wanted.crop), taken = { 0 };

  selector->n_seen = 0;
  sel_selector_reset (selector);
  if (sel_selector_set_crop (selector, crop, flags) == 0)
    sel_selector_read_crop (selector, &taken);
  /* vivid's frames are right only once S_FMT has followed the crop. It leaves
   * an old compose rectangle in place. */
  sel_selector_set_size (selector, wanted.frame);
  sel_selector_set_compose (selector, wanted.compose);
  if (sel_selector_confirm (selector, &wanted) ||
      repair_all (selector, &wanted, flags))
    return TRUE;
  if (!sel_rect_equal (taken, crop) ||
      sel_window_equal (selector->active.crop, wanted.crop))
    return FALSE;

  /* The format has cost us the crop for good (am437x-vpfe). Such a driver
   * makes the format follow the crop instead. */
  sel_selector_reset (selector);
  sel_selector_set_crop (selector, crop, flags);
  sel_selector_set_compose (selector, wanted.compose);
  return sel_selector_confirm (selector, &wanted);
}
