/* Gets a selector into one configuration, whatever order of calls it needs.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/v4l2/talks.h"

#include "ext/v4l2/debug.h"

typedef enum {
  PART_CROP,
  PART_SIZE,
  PART_COMPOSE,
} Part;

/* Each part may undo the others: on rcar-vin, S_FMT resets both rectangles. */
static const Part repairs[] = { PART_CROP, PART_COMPOSE, PART_SIZE, PART_CROP,
  PART_COMPOSE };

G_STATIC_ASSERT (G_N_ELEMENTS (repairs) + 2 <= SEL_TALKS_MAX_SEEN);

SelRect
sel_talks_picture (const SelTalks *talks)
{
  return sel_rect_of_size (sel_rect_size (talks->selector->bounds));
}

gboolean
sel_talks_can_crop (const SelTalks *talks)
{
  return talks->selector->has_crop && !talks->selector->refusal &&
      !talks->breakdown;
}

static gboolean
is_about_the_rectangle (gint failure)
{
  return failure == EINVAL || failure == ERANGE;
}

gint
sel_talks_set_size (SelTalks *talks, SelSize size)
{
  if (talks->breakdown)
    return talks->breakdown;

  gint failure = talks->selector->ops->set_size (talks->selector, size);

  talks->is_open = FALSE;
  if (failure == EBUSY || failure == EPERM || failure == ENODEV ||
      failure == EMEDIUMTYPE)
    talks->breakdown = failure;
  return failure;
}

/* This comes before every crop. It finds out whether another program has the
 * device, whose picture a crop would spoil. And it undoes the last crop on
 * am437x-vpfe, where a crop can only shrink. */
gint
sel_talks_open (SelTalks *talks)
{
  if (!talks->is_open &&
      sel_talks_set_size (talks, sel_rect_size (talks->selector->bounds)) == 0)
    sel_talks_set_compose (talks, sel_talks_picture (talks));
  talks->is_open = TRUE;
  return talks->breakdown;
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
sel_talks_set_crop (SelTalks *talks, SelRect crop, guint32 flags)
{
  SelSelector *selector = talks->selector;
  SelRect rect =
      sel_rect_translate (crop, selector->bounds.x, selector->bounds.y);

  if (!sel_talks_can_crop (talks))
    return ENOTTY;

  gint failure = selector->ops->set (
      selector, V4L2_SEL_TGT_CROP, talks->drops_flags ? 0 : flags, rect);

  if (flags && is_about_the_rectangle (failure) && !talks->has_checked_flags) {
    talks->has_checked_flags = TRUE;
    talks->drops_flags = refuses_flags (selector, flags);
    if (talks->drops_flags)
      failure = selector->ops->set (selector, V4L2_SEL_TGT_CROP, 0, rect);
  }
  GST_DEBUG ("set crop " SEL_RECT_FORMAT ", flags %u: %s", SEL_RECT_ARGS (rect),
      flags, g_strerror (failure));

  talks->is_open = FALSE;
  if (failure || !sel_rect_equal (crop, sel_talks_picture (talks)))
    talks->refusal = failure;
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
sel_talks_set_compose (SelTalks *talks, SelRect compose)
{
  SelSelector *selector = talks->selector;

  if (!selector->has_compose || selector->compose_refusal || talks->breakdown)
    return;

  gint failure =
      selector->ops->set (selector, V4L2_SEL_TGT_COMPOSE, 0, compose);

  if (is_about_the_rectangle (failure))
    failure = set_compose_within_limits (selector, compose);
  talks->is_open = FALSE;
  if (!is_about_the_rectangle (failure))
    selector->compose_refusal = failure;
}

gint
sel_talks_read_crop (SelTalks *talks, SelRect *crop)
{
  SelSelector *selector = talks->selector;

  *crop = sel_talks_picture (talks);
  if (!selector->has_crop)
    return 0;

  gint failure =
      selector->ops->get (selector, V4L2_SEL_TGT_CROP, &talks->hardware);

  *crop = sel_rect_translate (
      talks->hardware, -selector->bounds.x, -selector->bounds.y);
  return failure;
}

static gint
read_capture (SelTalks *talks, SelCapture *capture)
{
  SelSelector *selector = talks->selector;
  SelRect crop;
  gint failure = selector->ops->get_size (selector, &capture->frame);

  if (!failure)
    failure = sel_talks_read_crop (talks, &crop);
  if (failure)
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

gboolean
sel_talks_confirm (SelTalks *talks, const SelCapture *wanted)
{
  talks->failure =
      talks->breakdown ? talks->breakdown : read_capture (talks, &talks->got);
  if (talks->failure)
    talks->got = (SelCapture){ 0 };
  else if (talks->n_seen < SEL_TALKS_MAX_SEEN)
    talks->seen[talks->n_seen++] = talks->got;
  return !talks->failure && sel_capture_equal (&talks->got, wanted);
}

SelRect
sel_talks_probe (SelTalks *talks, SelRect crop, guint32 flags)
{
  SelRect offered;

  /* Without a scaler, some drivers hold the crop to the format's size. */
  if (sel_talks_open (talks) || sel_talks_set_crop (talks, crop, flags) ||
      sel_talks_read_crop (talks, &offered) ||
      sel_rect_equal (offered, sel_talks_picture (talks)))
    return crop;
  return offered;
}

/* Sets @part if it is not as @wanted, and returns whether it did. */
static gboolean
repair (SelTalks *talks, Part part, const SelCapture *wanted, guint32 flags)
{
  const SelCapture *got = &talks->got;

  if (part == PART_CROP && sel_talks_can_crop (talks) &&
      !sel_window_equal (got->crop, wanted->crop))
    sel_talks_set_crop (talks, sel_window_round (wanted->crop), flags);
  else if (part == PART_SIZE && !sel_size_equal (got->frame, wanted->frame))
    sel_talks_set_size (talks, wanted->frame);
  else if (part == PART_COMPOSE && talks->selector->has_compose &&
      !sel_rect_equal (got->compose, wanted->compose))
    sel_talks_set_compose (talks, wanted->compose);
  else
    return FALSE;
  return TRUE;
}

static gboolean
repair_all (SelTalks *talks, const SelCapture *wanted, guint32 flags)
{
  const Part *last = NULL;

  for (guint i = 0; i < G_N_ELEMENTS (repairs); i++) {
    /* With nothing set in between, the answer would be the same. */
    if ((last && *last == repairs[i]) ||
        !repair (talks, repairs[i], wanted, flags))
      continue;
    if (sel_talks_confirm (talks, wanted))
      return TRUE;
    last = &repairs[i];
  }
  return FALSE;
}

gboolean
sel_talks_attempt (SelTalks *talks, SelCapture wanted, guint32 flags)
{
  SelRect crop = sel_window_round (wanted.crop), taken = { 0 };

  talks->n_seen = 0;
  sel_talks_open (talks);
  if (sel_talks_set_crop (talks, crop, flags) == 0)
    sel_talks_read_crop (talks, &taken);
  /* vivid's frames are right only once S_FMT has followed the crop. It leaves
   * an old compose rectangle in place. */
  sel_talks_set_size (talks, wanted.frame);
  sel_talks_set_compose (talks, wanted.compose);
  if (sel_talks_confirm (talks, &wanted) || repair_all (talks, &wanted, flags))
    return TRUE;
  if (!sel_rect_equal (taken, crop) ||
      sel_window_equal (talks->got.crop, wanted.crop))
    return FALSE;

  /* The format has cost us the crop for good (am437x-vpfe). Such a driver
   * makes the format follow the crop instead. */
  sel_talks_open (talks);
  sel_talks_set_crop (talks, crop, flags);
  sel_talks_set_compose (talks, wanted.compose);
  return sel_talks_confirm (talks, &wanted);
}
