/* What single drivers do that no general key describes.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/sim/model.h"

static SimRect
moved_into (SimRect rect, SimRect size)
{
  rect.w = CLAMP (rect.w, 1, size.w);
  rect.h = CLAMP (rect.h, 1, size.h);
  rect.x = CLAMP (rect.x, 0, size.w - rect.w);
  rect.y = CLAMP (rect.y, 0, size.h - rect.h);
  return rect;
}

/* Each size of the source shows all of the sensor, and the scaler widens by two
 * at most. */
static void
trace_through_source (const SimProfile *profile, SimGeometry *geometry)
{
  SimRect crop = geometry->crop, mode = geometry->bounds, all = profile->bounds;

  crop.w = MAX (crop.w, geometry->compose.w / 2);
  geometry->crop = (SimRect){ crop.x * all.w / mode.w, crop.y * all.h / mode.h,
    crop.w * all.w / mode.w, crop.h * all.h / mode.h };
}

SimGeometry
sim_habit_truth (const SimProfile *profile, SimGeometry geometry)
{
  SimRect *crop = &geometry.crop, *compose = &geometry.compose;

  if (profile->habit == SIM_HABIT_SETS_SOURCE) {
    trace_through_source (profile, &geometry);
  } else if (profile->habit == SIM_HABIT_COPIES ||
      profile->habit == SIM_HABIT_BYPASSED) {
    crop->w = compose->w = MIN (crop->w, compose->w);
    crop->h = compose->h = MIN (crop->h, compose->h);
  } else if (profile->habit == SIM_HABIT_CUTS_CENTRE) {
    gint step = 1 + (2 * compose->w <= crop->w && 2 * compose->h <= crop->h);
    gint w = compose->w * step, h = compose->h * step;

    *crop = (SimRect){ crop->x + (crop->w - w) / 4 * 2,
      crop->y + (crop->h - h) / 4 * 2, w, h };
  }
  return geometry;
}

/* The sizes are listed from the largest down. */
static SimRect
smallest_mode_for (const SimProfile *profile, SimRect size)
{
  SimRect mode = profile->sizes.v[0];

  for (guint i = 1; i < profile->sizes.n; i++)
    if (sim_rect_contains (profile->sizes.v[i], size))
      mode = profile->sizes.v[i];
  return mode;
}

static void
set_mode_under_crop (
    const SimProfile *profile, SimGeometry *geometry, SimRect size)
{
  SimRect mode = smallest_mode_for (profile, size);
  SimRect cut = geometry->told = moved_into (geometry->told, mode);

  sim_geometry_set_frame (profile, geometry, mode, SIM_OTHER_ADJUSTS);

  SimRect all = geometry->crop;

  geometry->crop =
      (SimRect){ all.x + cut.x * all.w / mode.w, all.y + cut.y * all.h / mode.h,
        cut.w * all.w / mode.w, cut.h * all.h / mode.h };
  geometry->frame = geometry->compose = geometry->source_crop =
      sim_size (cut.w, cut.h);
}

/* The origin is held inside, and the crop reported, by the size before. */
static void
set_window_size (const SimProfile *profile, SimGeometry *geometry, SimRect size)
{
  geometry->told = moved_into (geometry->crop, geometry->bounds);
  size = moved_into (size, geometry->bounds);
  geometry->frame = geometry->compose = geometry->source_crop = size;
  geometry->crop =
      (SimRect){ geometry->told.x, geometry->told.y, size.w, size.h };
}

gboolean
sim_habit_pads_width (const SimProfile *profile)
{
  return profile->habit == SIM_HABIT_PADS_WIDTH ||
      profile->habit == SIM_HABIT_TAKES_PAD_SIZE;
}

static void
set_padded_size (const SimProfile *profile, SimGeometry *geometry, SimRect size)
{
  size = moved_into (size, profile->max_size);
  geometry->bounds = geometry->default_crop = geometry->crop =
      geometry->compose = size;
  size.w = sim_round (size.w, profile->size_align.w, SIM_ROUND_UP);
  geometry->frame = geometry->source_crop = size;
}

static void
set_source_size (const SimProfile *profile, SimGeometry *geometry, SimRect size)
{
  const SimRects *sizes = &profile->source_sizes;

  geometry->bounds = geometry->default_crop =
      sizes->v[sim_nearest_mode (sizes, size)];
  geometry->crop = moved_into (geometry->crop, geometry->bounds);
}

void
sim_habit_set_frame (
    const SimProfile *profile, SimGeometry *geometry, SimRect size)
{
  if (profile->habit == SIM_HABIT_SETS_SOURCE && profile->source_sizes.n > 0)
    set_source_size (profile, geometry, size);
  if (profile->habit == SIM_HABIT_BINS_UNCROPPED &&
      !sim_rect_equal (geometry->crop, geometry->bounds))
    size = sim_size (geometry->crop.w, geometry->crop.h);

  if (profile->habit == SIM_HABIT_CROPS_IN_MODE && geometry->told.w)
    set_mode_under_crop (profile, geometry, size);
  else if (profile->habit == SIM_HABIT_FORMAT_IS_WINDOW)
    set_window_size (profile, geometry, size);
  else if (sim_habit_pads_width (profile))
    set_padded_size (profile, geometry, size);
  else
    sim_geometry_set_frame (profile, geometry,
        profile->habit == SIM_HABIT_COPIES ? geometry->bounds : size,
        profile->on_format);
  if (profile->habit == SIM_HABIT_CHECKS_SOURCE)
    geometry->crop = moved_into (geometry->frame, geometry->bounds);
}

gboolean
sim_habit_set_crop (
    const SimProfile *profile, SimGeometry *geometry, SimRect rect)
{
  if (profile->habit == SIM_HABIT_CROPS_IN_MODE) {
    rect = moved_into (rect, profile->sizes.v[0]);
    geometry->told =
        sim_rect_equal (rect, geometry->bounds) ? (SimRect){ 0 } : rect;
    return TRUE;
  }
  if (profile->habit != SIM_HABIT_FORMAT_IS_WINDOW)
    return FALSE;
  geometry->crop = moved_into (
      (SimRect){ rect.x, rect.y, geometry->frame.w, geometry->frame.h },
      geometry->bounds);
  geometry->told.x = geometry->crop.x;
  geometry->told.y = geometry->crop.y;
  return TRUE;
}

/* The flags choose which side grows or shrinks, around the centre. */
SimRect
sim_habit_shape_crop (const SimProfile *profile, const SimGeometry *geometry,
    SimRect rect, guint32 flags)
{
  SimRect all = geometry->bounds;

  if (profile->habit != SIM_HABIT_KEEPS_SHAPE)
    return rect;

  gdouble across = (gdouble) MAX (rect.w, profile->crop_min.w) / all.w;
  gdouble down = (gdouble) MAX (rect.h, profile->crop_min.h) / all.h;
  gdouble share = flags == V4L2_SEL_FLAG_GE ? MAX (across, down)
      : flags == V4L2_SEL_FLAG_LE           ? MIN (across, down)
                                            : (across + down) / 2;
  gint w = (gint) (all.w * share), h = (gint) (all.h * share);

  return moved_into (
      (SimRect){ rect.x + (rect.w - w) / 2, rect.y + (rect.h - h) / 2, w, h },
      all);
}

SimRect
sim_habit_reported_crop (const SimProfile *profile, const SimGeometry *geometry)
{
  if (geometry->told.w)
    return geometry->told;
  return profile->habit == SIM_HABIT_CROPS_IN_MODE ? geometry->frame
                                                   : geometry->crop;
}

static gboolean
is_plain (const SimDevice *device)
{
  const SimGeometry *geometry = &device->context->geometry;
  SimRect all = sim_size (geometry->bounds.w, geometry->bounds.h);

  return sim_rect_equal (geometry->crop, geometry->bounds) &&
      sim_rect_equal (geometry->compose, all) &&
      sim_rect_equal (geometry->source_crop, all) &&
      (!device->upstream || is_plain (device->upstream));
}

gboolean
sim_habit_can_stream (const SimDevice *device, const SimContext *context)
{
  const SimProfile *profile = &device->profile;
  const SimGeometry *geometry = &context->geometry;
  SimRect frame = geometry->frame, source = geometry->bounds;
  gboolean is_nv12 = context->capture.format->fourcc == V4L2_PIX_FMT_NV12;

  if (profile->habit != SIM_HABIT_CHECKS_SOURCE)
    return !profile->starts_plain || is_plain (device);
  if (is_nv12)
    source = sim_size (GST_ROUND_UP_32 (source.w), GST_ROUND_UP_32 (source.h));
  if (sim_rect_equal (sim_size (geometry->crop.w, geometry->crop.h), frame) &&
      sim_rect_equal (geometry->compose, frame))
    return sim_rect_equal (frame, source);
  return !is_nv12;
}
