/* The selection API and the crop ioctls before it, with drivers' quirks.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/sim/model.h"

#define FARTHEST 65536

static gboolean
is_compose (guint32 target)
{
  return target >= V4L2_SEL_TGT_COMPOSE;
}

static gboolean
has_target (const SimProfile *profile, guint32 target)
{
  if (sim_ints_contain (&profile->missing_targets, (gint) target))
    return FALSE;
  if (sim_ints_contain (&profile->extra_targets, (gint) target))
    return TRUE;
  if (target == V4L2_SEL_TGT_NATIVE_SIZE)
    return profile->native.w > 0;
  if (target == V4L2_SEL_TGT_COMPOSE_PADDED)
    return profile->padded_align.w > 0;
  return is_compose (target)
      ? profile->compose && target <= V4L2_SEL_TGT_COMPOSE_BOUNDS
      : profile->crop && target <= V4L2_SEL_TGT_CROP_BOUNDS;
}

static SimRect
units_of (const SimProfile *profile, guint32 target)
{
  return is_compose (target) ? sim_size (1, 1) : profile->units;
}

static gint
lines_per_row (const SimGeometry *geometry, guint32 target)
{
  return is_compose (target) && geometry->single_fields ? 2 : 1;
}

static SimRect
padded (const SimProfile *profile, const SimGeometry *geometry)
{
  SimRect rect = geometry->compose;

  rect.w = MIN (geometry->frame.w - rect.x,
      sim_round (rect.w, MAX (profile->padded_align.w, 1), SIM_ROUND_UP));
  rect.h = MIN (geometry->frame.h - rect.y,
      sim_round (rect.h, MAX (profile->padded_align.h, 1), SIM_ROUND_UP));
  return rect;
}

static SimRect
aligned_frame (const SimProfile *profile, const SimGeometry *geometry)
{
  return sim_size (
      sim_round (geometry->frame.w, profile->compose_align.w, SIM_ROUND_DOWN),
      sim_round (geometry->frame.h, profile->compose_align.h, SIM_ROUND_DOWN));
}

static SimRect
target_rect (
    const SimProfile *profile, const SimGeometry *geometry, guint32 target)
{
  if (profile->kind == SIM_OUTPUT)
    return sim_display_target (geometry, target);
  switch (target) {
    case V4L2_SEL_TGT_CROP:
      return sim_habit_reported_crop (profile, geometry);
    case V4L2_SEL_TGT_CROP_DEFAULT:
      return profile->bounds_follow_format ? geometry->frame
                                           : geometry->default_crop;
    case V4L2_SEL_TGT_CROP_BOUNDS:
      return profile->bounds_follow_format ? geometry->frame : geometry->bounds;
    case V4L2_SEL_TGT_NATIVE_SIZE:
      return profile->native;
    case V4L2_SEL_TGT_COMPOSE:
      return geometry->compose;
    case V4L2_SEL_TGT_COMPOSE_DEFAULT:
    case V4L2_SEL_TGT_COMPOSE_BOUNDS:
      return aligned_frame (profile, geometry);
    case V4L2_SEL_TGT_COMPOSE_PADDED:
      return padded (profile, geometry);
    default:
      return geometry->frame;
  }
}

static SimRect
in_units (
    const SimProfile *profile, const SimGeometry *geometry, guint32 target)
{
  SimRect rect = target_rect (profile, geometry, target);
  SimRect units = units_of (profile, target);
  gint lines = lines_per_row (geometry, target);

  return (SimRect){ rect.x * units.w, rect.y * units.h / lines,
    rect.w * units.w, rect.h * units.h / lines };
}

struct v4l2_rect
sim_rect_to_client (const SimProfile *profile, SimRect rect)
{
  if (profile->nonsense == SIM_BAD_RECTANGLE)
    return (struct v4l2_rect){ G_MAXINT - 1, G_MININT, G_MAXUINT, G_MAXINT };
  if (profile->nonsense == SIM_EMPTY_RECTANGLE)
    return (struct v4l2_rect){ 0 };
  return (struct v4l2_rect){ rect.x, rect.y, rect.w, rect.h };
}

SimRect
sim_rect_from_client (struct v4l2_rect rect)
{
  SimRect tamed = sim_size (rect.width, rect.height);

  tamed.x = CLAMP (rect.left, -FARTHEST, FARTHEST);
  tamed.y = CLAMP (rect.top, -FARTHEST, FARTHEST);
  return tamed;
}

gint
sim_target (const SimProfile *profile, const SimGeometry *geometry,
    guint32 target, struct v4l2_rect *rect)
{
  if (profile->ignores == SIM_IGNORES_ALL)
    return 0;
  if (!has_target (profile, target))
    return EINVAL;
  *rect = sim_rect_to_client (profile, in_units (profile, geometry, target));
  return 0;
}

static void
span_in_pixels (gint *start, gint *length, gint unit, SimRounding rounding)
{
  gboolean inward = rounding == SIM_ROUND_INWARD;
  gint end = sim_round (
      *start + *length, unit, inward ? SIM_ROUND_DOWN : SIM_ROUND_UP);

  *start =
      sim_round (*start, unit, inward ? SIM_ROUND_UP : SIM_ROUND_DOWN) / unit;
  *length = end / unit - *start;
}

static SimRounding
rounding_for (const SimProfile *profile, guint32 flags)
{
  if (profile->flags == SIM_FLAGS_HONOUR && flags & V4L2_SEL_FLAG_GE)
    return SIM_ROUND_OUTWARD;
  if (profile->flags == SIM_FLAGS_HONOUR && flags & V4L2_SEL_FLAG_LE)
    return SIM_ROUND_INWARD;
  return profile->rounding;
}

static gint
judge (const SimProfile *profile, const SimGeometry *geometry, guint32 flags,
    SimRect asked, SimRect given)
{
  if (profile->flags == SIM_FLAGS_EINVAL && flags)
    return EINVAL;
  if (profile->refuses == SIM_REFUSES_ANY && !sim_rect_equal (asked, given))
    return EINVAL;
  if (profile->refuses == SIM_REFUSES_RATIO &&
      !sim_geometry_within_ratio (
          geometry, profile->max_shrink, profile->max_enlarge))
    return EINVAL;
  if (profile->flags != SIM_FLAGS_IGNORE &&
      ((flags & V4L2_SEL_FLAG_GE && !sim_rect_contains (given, asked)) ||
          (flags & V4L2_SEL_FLAG_LE && !sim_rect_contains (asked, given))))
    return ERANGE;
  return 0;
}

/* Changes @geometry even if it fails: callers pass a copy. */
gint
sim_select (const SimProfile *profile, SimGeometry *geometry, guint32 target,
    guint32 flags, struct v4l2_rect *rect)
{
  SimRect asked = sim_rect_from_client (*rect), pixels = asked;
  SimRect units = units_of (profile, target);
  SimRounding rounding = rounding_for (profile, flags);
  gint error;

  if (profile->ignores >= SIM_IGNORES_SET)
    return 0;
  span_in_pixels (&pixels.x, &pixels.w, units.w, rounding);
  span_in_pixels (&pixels.y, &pixels.h, units.h, rounding);
  pixels.y *= lines_per_row (geometry, target);
  pixels.h *= lines_per_row (geometry, target);
  if (profile->ignores == SIM_IGNORES_ORIGIN)
    pixels.x = pixels.y = 0;
  if (target == V4L2_SEL_TGT_CROP)
    pixels = sim_habit_shape_crop (profile, geometry, pixels, flags);

  if (target == V4L2_SEL_TGT_CROP &&
      sim_habit_set_crop (profile, geometry, pixels))
    return sim_target (profile, geometry, target, rect);
  if (profile->kind == SIM_OUTPUT &&
      (target == V4L2_SEL_TGT_CROP || target == V4L2_SEL_TGT_COMPOSE) &&
      has_target (profile, target))
    sim_display_select (profile, geometry, target, pixels, rounding);
  else if (target == V4L2_SEL_TGT_CROP && profile->crop)
    sim_geometry_set_crop (profile, geometry, pixels, rounding);
  else if (target == V4L2_SEL_TGT_COMPOSE && profile->compose)
    sim_geometry_set_compose (profile, geometry, pixels, rounding);
  else
    return EINVAL;

  error = judge (
      profile, geometry, flags, asked, in_units (profile, geometry, target));
  return error ? error : sim_target (profile, geometry, target, rect);
}

void
sim_commit (const SimDevice *device, SimContext *context,
    const SimGeometry *geometry, gboolean streaming)
{
  gboolean live = device->profile.live == SIM_LIVE_YES;

  if (!sim_rect_equal (geometry->frame, context->geometry.frame))
    context->capture.stride = 0;
  context->geometry = *geometry;
  context->frames_to_apply = streaming && live ? device->profile.live_delay : 0;
  if (!streaming || (live && context->frames_to_apply == 0))
    context->applied = *geometry;
}

void
sim_note_flags (SimDevice *device, guint32 target, guint32 flags)
{
  if (target == V4L2_SEL_TGT_CROP)
    device->flags_seen |=
        SIM_SEEN (flags & (V4L2_SEL_FLAG_GE | V4L2_SEL_FLAG_LE));
}

static gint
check_type (const SimFile *file, guint32 type, guint32 target)
{
  const SimProfile *profile = &file->device->profile;
  gboolean mplane = V4L2_TYPE_IS_MULTIPLANAR (type);
  gboolean output = type == V4L2_BUF_TYPE_VIDEO_OUTPUT ||
      type == V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE;

  if (!profile->crop && !profile->compose && profile->extra_targets.n == 0 &&
      profile->ignores == SIM_IGNORES_NOTHING)
    return ENOTTY;
  if (!output && type != V4L2_BUF_TYPE_VIDEO_CAPTURE &&
      type != V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE)
    return EINVAL;
  if (profile->selection_types == (mplane ? SIM_TYPES_PLAIN : SIM_TYPES_MPLANE))
    return EINVAL;
  return output ==
          (profile->kind == SIM_OUTPUT ||
              (profile->kind == SIM_M2M && !is_compose (target)))
      ? 0
      : EINVAL;
}

static gint
get_selection (SimFile *file, gpointer arg)
{
  struct v4l2_selection *selection = arg;
  gint error = check_type (file, selection->type, selection->target);

  return error ? error
               : sim_target (&file->device->profile, &file->context->geometry,
                     selection->target, &selection->r);
}

static gint
set_selection (SimFile *file, gpointer arg)
{
  const SimProfile *profile = &file->device->profile;
  struct v4l2_selection *selection = arg;
  SimContext *context = file->context;
  SimGeometry geometry = context->geometry;
  struct v4l2_rect rect = selection->r;
  gboolean streaming = context->capture.streaming || context->output.streaming;
  gboolean allocated =
      (profile->kind == SIM_OUTPUT ? context->output : context->capture).count >
      0;
  gint error = check_type (file, selection->type, selection->target);

  if (error)
    return error;
  sim_note_flags (file->device, selection->target, selection->flags);
  if (profile->busy || (streaming && profile->live == SIM_LIVE_EBUSY) ||
      (allocated && profile->live == SIM_LIVE_EBUSY_BUFFERS))
    return EBUSY;
  error = sim_select (
      profile, &geometry, selection->target, selection->flags, &rect);
  if (error)
    return error;
  if (allocated && !sim_rect_equal (geometry.frame, context->geometry.frame))
    return EBUSY;

  selection->r = rect;
  sim_commit (file->device, context, &geometry, streaming);
  return 0;
}

/* On an OUTPUT queue the old ioctls mean compose, as in the V4L2 core. */
static struct v4l2_selection
legacy_selection (guint32 type, guint32 crop_target)
{
  return (struct v4l2_selection){ type,
    crop_target + (V4L2_TYPE_IS_OUTPUT (type) ? V4L2_SEL_TGT_COMPOSE : 0) };
}

static gint
get_legacy (
    SimFile *file, guint32 type, guint32 crop_target, struct v4l2_rect *rect)
{
  struct v4l2_selection selection = legacy_selection (type, crop_target);
  gint error = get_selection (file, &selection);

  if (!error)
    *rect = selection.r;
  return error;
}

static gint
get_crop_capabilities (SimFile *file, gpointer arg)
{
  const SimDevice *device = file->device;
  struct v4l2_cropcap *cap = arg;
  gint error =
      get_legacy (file, cap->type, V4L2_SEL_TGT_CROP_BOUNDS, &cap->bounds);

  cap->pixelaspect = device->standard & V4L2_STD_525_60
      ? (struct v4l2_fract){ 11, 10 }
      : device->profile.aspect;
  if (device->profile.nonsense == SIM_BAD_DENOMINATOR)
    cap->pixelaspect.denominator = 0;
  return error
      ? error
      : get_legacy (file, cap->type, V4L2_SEL_TGT_CROP_DEFAULT, &cap->defrect);
}

static gint
get_crop (SimFile *file, gpointer arg)
{
  struct v4l2_crop *crop = arg;

  return get_legacy (file, crop->type, V4L2_SEL_TGT_CROP, &crop->c);
}

static gint
set_crop (SimFile *file, gpointer arg)
{
  const struct v4l2_crop *crop = arg;
  struct v4l2_selection selection =
      legacy_selection (crop->type, V4L2_SEL_TGT_CROP);

  selection.r = crop->c;
  return set_selection (file, &selection);
}

const SimIoctl sim_selection_ioctls[] = {
  SIM_IOCTL_RESERVED (G_SELECTION, get_selection, v4l2_selection, reserved),
  SIM_IOCTL_RESERVED (S_SELECTION, set_selection, v4l2_selection, reserved),
  SIM_IOCTL (CROPCAP, get_crop_capabilities),
  SIM_IOCTL (G_CROP, get_crop),
  SIM_IOCTL (S_CROP, set_crop),
  { 0 },
};
