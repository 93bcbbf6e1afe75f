/* A sub-device on the way to the capture node, and how the user had set it.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/v4l2/media/subdev.h"

#include "ext/v4l2/debug.h"

static gboolean
is_size (SelStep step)
{
  return step == SEL_STEP_SINK_SIZE || step == SEL_STEP_SOURCE_SIZE;
}

static guint32
target_of (SelStep step)
{
  return step == SEL_STEP_COMPOSE ? V4L2_SEL_TGT_COMPOSE : V4L2_SEL_TGT_CROP;
}

SelPad
sel_subdev_pad (const SelSubdev *subdev, SelStep step)
{
  return step < SEL_STEP_SOURCE_CROP ? subdev->sink : subdev->source;
}

gboolean
sel_subdev_has (const SelSubdev *subdev, SelStep step)
{
  return !sel_rect_is_empty (subdev->saved[step]);
}

static gboolean
is_sized_by_format (const SelSubdev *subdev, SelStep step)
{
  return step == SEL_STEP_SOURCE_CROP &&
      (subdev->source.entity->quirks & SEL_QUIRK_FORMAT_IS_WINDOW);
}

static gint
get_window (SelPad pad, SelRect *rect)
{
  SelSize size;
  gint failure = sel_pad_get_size (pad, &size);

  if (!failure)
    failure = sel_pad_get_rect (pad, V4L2_SEL_TGT_CROP, rect);
  rect->w = size.w;
  rect->h = size.h;
  return failure;
}

gint
sel_subdev_get (const SelSubdev *subdev, SelStep step, SelRect *rect)
{
  SelPad pad = sel_subdev_pad (subdev, step);
  SelSize size;

  if (!pad.entity)
    return EINVAL;
  if (is_sized_by_format (subdev, step))
    return get_window (pad, rect);
  if (!is_size (step))
    return sel_pad_get_rect (pad, target_of (step), rect);

  gint failure = sel_pad_get_size (pad, &size);

  *rect = sel_rect_of_size (size);
  return failure;
}

static gint
set_size (const SelSubdev *subdev, SelStep step, SelSize size)
{
  struct v4l2_mbus_framefmt format =
      step == SEL_STEP_SINK_SIZE ? subdev->sink_format : subdev->source_format;

  format.width = size.w;
  format.height = size.h;
  /* Without this, rkisp1's ISP goes back to its default colorimetry. */
  if (step == SEL_STEP_SOURCE_SIZE)
    format.flags |= V4L2_MBUS_FRAMEFMT_SET_CSC;
  return sel_pad_set_format (sel_subdev_pad (subdev, step), format);
}

gint
sel_subdev_set (
    const SelSubdev *subdev, SelStep step, guint32 flags, SelRect rect)
{
  SelPad pad = sel_subdev_pad (subdev, step);
  SelRect now;

  if (is_size (step))
    return set_size (subdev, step, sel_rect_size (rect));
  if (!flags && sel_subdev_get (subdev, step, &now) == 0 &&
      sel_rect_equal (now, rect))
    return 0;

  gint failure = is_sized_by_format (subdev, step)
      ? set_size (subdev, SEL_STEP_SOURCE_SIZE, sel_rect_size (rect))
      : 0;

  return failure ? failure
                 : sel_pad_set_rect (pad, target_of (step), flags, rect);
}

static SelPad
with_valid_stream (SelPad pad)
{
  SelSize size;

  if (pad.entity && pad.stream != 0 && sel_pad_get_size (pad, &size) != 0)
    pad.stream = 0;
  return pad;
}

/* The trial configuration starts from the driver's defaults. Once it is like
 * the active one it stays so, because every change goes to both. */
static void
copy_to_trial (const SelSubdev *subdev)
{
  if (sel_subdev_has (subdev, SEL_STEP_SINK_SIZE))
    sel_pad_try_format (subdev->sink, subdev->sink_format);
  for (SelStep step = 0; step < SEL_N_STEPS; step++)
    if (sel_subdev_has (subdev, step) && !is_size (step))
      sel_pad_try_rect (sel_subdev_pad (subdev, step), target_of (step), 0,
          subdev->saved[step]);
  sel_pad_try_format (subdev->source, subdev->source_format);
}

SelSubdev
sel_subdev_new (SelPad sink, SelPad source)
{
  SelSubdev subdev = { with_valid_stream (sink), with_valid_stream (source) };

  for (SelStep step = 0; step < SEL_N_STEPS; step++)
    if (sel_subdev_get (&subdev, step, &subdev.saved[step]) != 0)
      subdev.saved[step] = (SelRect){ 0 };
  if (sink.entity)
    sel_pad_get_format (subdev.sink, &subdev.sink_format);
  sel_pad_get_format (subdev.source, &subdev.source_format);
  copy_to_trial (&subdev);
  return subdev;
}

gint
sel_subdev_check_crop (const SelSubdev *subdev, SelStep step)
{
  SelPad pad = sel_subdev_pad (subdev, step);
  gint failure =
      sel_pad_try_rect (pad, V4L2_SEL_TGT_CROP, 0, subdev->saved[step]);
  SelRect trial;

  if (failure == EINVAL &&
      sel_pad_get_trial_rect (pad, V4L2_SEL_TGT_CROP, &trial) == EINVAL) {
    GST_DEBUG ("\"%s\" has an active crop only", pad.entity->name);
    pad.entity->lacks_trial = TRUE;
    failure = 0;
  }
  return !failure && pad.entity->is_read_only ? EPERM : failure;
}

gboolean
sel_subdev_ignores_crop (const SelSubdev *subdev, SelStep step)
{
  SelPad pad = sel_subdev_pad (subdev, step);
  SelRect saved = subdev->saved[step], answer;
  SelRect half = { saved.x, saved.y, saved.w / 2, saved.h / 2 };
  struct v4l2_mbus_framefmt format = subdev->source_format;

  /* A crop that is set may be the smallest that there is. */
  if (sel_subdev_crops (subdev, step))
    return FALSE;
  /* Some drivers hold the crop to the format's size. */
  format.width = half.w;
  format.height = half.h;
  sel_pad_try_format (subdev->source, format);

  gboolean is_ignored =
      sel_pad_try_rect (pad, V4L2_SEL_TGT_CROP, 0, half) == 0 &&
      sel_pad_get_trial_rect (pad, V4L2_SEL_TGT_CROP, &answer) == 0 &&
      sel_rect_equal (answer, saved);

  copy_to_trial (subdev);
  if (is_ignored)
    GST_DEBUG ("\"%s\" takes a crop and ignores it", pad.entity->name);
  return is_ignored;
}

gboolean
sel_bus_format_is_bayer (const struct v4l2_mbus_framefmt *format)
{
  return format->code >> 12 == MEDIA_BUS_FMT_SBGGR8_1X8 >> 12;
}

gboolean
sel_subdev_is_bypassed (const SelSubdev *subdev)
{
  return subdev->source.entity->is_scaler &&
      !sel_subdev_has (subdev, SEL_STEP_COMPOSE) &&
      sel_bus_format_is_bayer (&subdev->source_format);
}

gboolean
sel_subdev_scales (const SelSubdev *subdev)
{
  return sel_subdev_has (subdev, SEL_STEP_COMPOSE) ||
      (subdev->source.entity->is_scaler && !sel_subdev_is_bypassed (subdev));
}

/* A crop of the picture's size cuts nothing, and must not be moved: StarFive's
 * ISP counts the source pad's crop from the corner of the sink pad. */
static gint
set_whole (const SelSubdev *subdev, SelStep step, SelSize size)
{
  SelRect now;

  if (step == SEL_STEP_SOURCE_CROP &&
      sel_subdev_get (subdev, step, &now) == 0 &&
      sel_size_equal (sel_rect_size (now), size))
    return 0;
  return sel_subdev_set (subdev, step, 0, sel_rect_of_size (size));
}

gint
sel_subdev_pass (const SelSubdev *subdev, SelStep first, SelSize *size)
{
  for (SelStep step = first; step < SEL_N_STEPS; step++) {
    SelRect rect;

    if (!sel_subdev_has (subdev, step))
      continue;

    /* A step that cannot be set may still follow by itself. */
    gint refusal = set_whole (subdev, step, *size);
    gint failure = sel_subdev_get (subdev, step, &rect);

    if (failure || refusal == EBUSY || refusal == EPERM)
      return failure ? failure : refusal;
    /* Whatever the link brings has to be taken as it is. */
    if (step == SEL_STEP_SINK_SIZE &&
        !sel_size_equal (*size, sel_rect_size (rect)))
      return EPIPE;
    *size = sel_rect_size (rect);
  }
  return 0;
}

gboolean
sel_subdev_crops (const SelSubdev *subdev, SelStep first)
{
  SelRect before = { 0 }, rect;

  for (SelStep step = 0; step < SEL_STEP_SOURCE_SIZE; step++) {
    if (!sel_subdev_has (subdev, step) ||
        sel_subdev_get (subdev, step, &rect) != 0)
      continue;
    if (step >= first && !is_size (step) &&
        target_of (step) == V4L2_SEL_TGT_CROP &&
        !sel_size_equal (sel_rect_size (rect), sel_rect_size (before)))
      return TRUE;
    before = rect;
  }
  return FALSE;
}

void
sel_subdev_restore (const SelSubdev *subdev)
{
  /* On a sensor the size may reset the crop; the second round mends that. */
  for (gint round = 0; round < 2; round++)
    for (SelStep step = 0; step < SEL_N_STEPS; step++)
      if (sel_subdev_has (subdev, step))
        sel_subdev_set (subdev, step, 0, subdev->saved[step]);
}
