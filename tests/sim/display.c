/* A video output: the crop counts in the buffer, and compose in the display.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/sim/model.h"

/* In a SimGeometry, @bounds is the buffer here and @frame the display. */

static gboolean
has_own_size (const SimProfile *profile)
{
  return profile->inputs.n > 0 || profile->compose;
}

static SimRect
fit (SimRect rect, SimRect align, SimRect limits, SimRounding rounding)
{
  rect.w = CLAMP (
      sim_round (rect.w, align.w, rounding), MIN (align.w, limits.w), limits.w);
  rect.h = CLAMP (
      sim_round (rect.h, align.h, rounding), MIN (align.h, limits.h), limits.h);
  rect.x = sim_round (rect.x, align.x ? align.x : align.w, SIM_ROUND_DOWN);
  rect.y = sim_round (rect.y, align.y ? align.y : align.h, SIM_ROUND_DOWN);
  rect.x = CLAMP (rect.x, limits.x, limits.x + limits.w - rect.w);
  rect.y = CLAMP (rect.y, limits.y, limits.y + limits.h - rect.h);
  return rect;
}

/* Without a scaler, the two rectangles have one size. That of @lead, as far as
 * the other can follow. */
static void
match_sizes (const SimProfile *profile, SimGeometry *geometry, SimRect lead)
{
  const SimRect any = { 1, 1, 1, 1 };
  SimRect size = !profile->crop ? geometry->bounds
      : !profile->compose       ? geometry->frame
                                : lead;

  if (profile->scaler)
    return;
  geometry->crop.w = geometry->compose.w =
      MIN (size.w, MIN (geometry->bounds.w, geometry->frame.w));
  geometry->crop.h = geometry->compose.h =
      MIN (size.h, MIN (geometry->bounds.h, geometry->frame.h));
  geometry->crop = fit (geometry->crop, any, geometry->bounds, SIM_ROUND_DOWN);
  geometry->compose =
      fit (geometry->compose, any, geometry->frame, SIM_ROUND_DOWN);
}

void
sim_display_set_size (
    const SimProfile *profile, SimGeometry *geometry, SimRect size)
{
  size = sim_geometry_fit_size (profile, geometry, size);
  geometry->frame = has_own_size (profile) ? profile->bounds : size;
  if (!profile->scaler && !profile->crop) {
    size.w = MIN (size.w, geometry->frame.w);
    size.h = MIN (size.h, geometry->frame.h);
  }
  if (!profile->scaler && !profile->compose) {
    size.w = MAX (size.w, geometry->frame.w);
    size.h = MAX (size.h, geometry->frame.h);
  }
  geometry->source_crop = geometry->frame;
  geometry->bounds = geometry->crop = size;
  geometry->compose = geometry->default_crop =
      profile->default_crop.w ? profile->default_crop : geometry->frame;
  match_sizes (profile, geometry, size);
}

SimRect
sim_display_target (const SimGeometry *geometry, guint32 target)
{
  switch (target) {
    case V4L2_SEL_TGT_CROP:
      return geometry->crop;
    case V4L2_SEL_TGT_COMPOSE:
      return geometry->compose;
    case V4L2_SEL_TGT_COMPOSE_DEFAULT:
      return geometry->default_crop;
    case V4L2_SEL_TGT_COMPOSE_BOUNDS:
      return geometry->frame;
    default:
      return geometry->bounds;
  }
}

void
sim_display_select (const SimProfile *profile, SimGeometry *geometry,
    guint32 target, SimRect rect, SimRounding rounding)
{
  if (target == V4L2_SEL_TGT_CROP)
    rect = geometry->crop =
        fit (rect, profile->crop_align, geometry->bounds, rounding);
  else
    rect = geometry->compose =
        fit (rect, profile->compose_align, geometry->frame, rounding);
  match_sizes (profile, geometry, rect);
}

void
sim_display_draw (const SimContext *context, GstVideoFrame *screen)
{
  const SimQueue *queue = &context->output;
  const SimBuffer *buffer = queue->waiting.head->data;
  guint8 *planes[SIM_MAX_PLANES] = { NULL };
  SimImage to = { screen->info.finfo, screen->info.width, screen->info.height };
  gint n_fields = V4L2_FIELD_IS_SEQUENTIAL (queue->field) ? 2 : 1;
  SimRect compose = context->applied.compose, crop = context->applied.crop;

  for (guint i = 0; i < queue->layout.n_planes; i++)
    planes[i] = buffer->planes[i].data;
  compose.x -= context->applied.frame.x;
  compose.y = (compose.y - context->applied.frame.y) / n_fields;
  compose.h /= n_fields;
  crop.y /= n_fields;
  crop.h /= n_fields;
  for (gint field = 0; field < n_fields;
       field++, crop.y += queue->layout.height / 2) {
    gint first_row = field != (queue->field == V4L2_FIELD_SEQ_BT);
    SimImage from = sim_layout_image (&queue->layout, planes);

    for (guint i = 0; i < GST_VIDEO_FRAME_N_PLANES (screen); i++) {
      to.data[i] =
          (guint8 *) screen->data[i] + first_row * screen->info.stride[i];
      to.stride[i] = screen->info.stride[i] * n_fields;
    }
    from = sim_image_cut (&from, crop);

    SimImage cut = sim_image_cut (&to, compose);

    sim_image_scale (&from, &cut, (SimTurn){ 0 });
  }
}
