/* What goes where in an output frame, and what hardware leaves to software.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/geometry/plan.h"

#include <math.h>

/* Far more than the error of the sums here, far less than an eye can see. */
#define TOLERANCE 1e-4

SelRect
sel_request_area (const SelRequest *request, SelSize output)
{
  SelRect frame = sel_rect_of_size (output);

  if (sel_rect_is_empty (request->compose))
    return frame;
  return sel_rect_intersect (request->compose, frame);
}

gboolean
sel_request_fits (const SelRequest *request, SelSize output)
{
  return !sel_rect_is_empty (sel_request_area (request, output));
}

/* The largest part of @rect, in whole pixels and centred, that is @excess times
 * narrower in shape. */
static SelRect
reshape (SelRect rect, gdouble excess)
{
  gint w = excess > 1 ? MAX (1, (gint) lround (rect.w / excess)) : rect.w;
  gint h = excess < 1 ? MAX (1, (gint) lround (rect.h * excess)) : rect.h;

  return (
      SelRect){ rect.x + (rect.w - w) / 2, rect.y + (rect.h - h) / 2, w, h };
}

static SelWindow
zoom_into (const SelRequest *request, SelRect rect)
{
  gdouble w = rect.w / request->zoom;
  gdouble h = rect.h / request->zoom;
  gboolean transposes = (request->orientation & SEL_ORIENTATION_TRANSPOSE) != 0;
  gdouble across = transposes ? request->tilt : request->pan;
  gdouble down = transposes ? request->pan : request->tilt;

  across *= request->orientation & SEL_ORIENTATION_HFLIP ? -1 : 1;
  down *= request->orientation & SEL_ORIENTATION_VFLIP ? -1 : 1;

  return sel_window_snap ((SelWindow){ rect.x + (rect.w - w) * (across + 1) / 2,
      rect.y + (rect.h - h) * (down + 1) / 2, w, h });
}

SelPlan
sel_plan_new (const SelRequest *request, SelRect rect, SelAspect aspect,
    SelDisplaySize output)
{
  SelRect area = sel_request_area (request, output.size);
  SelDisplaySize from = sel_display_size_transpose (
      (SelDisplaySize){ sel_rect_size (rect), aspect }, request->orientation);
  SelDisplaySize to = { sel_rect_size (area), output.aspect };
  SelPlan plan = { zoom_into (request, rect), area, output.size,
    .orientation = request->orientation };

  if (request->fit == SEL_FIT_STRETCH || sel_display_ratio_matches (from, to))
    return plan;

  gdouble excess = sel_display_ratio (from) / sel_display_ratio (to);

  if (request->fit == SEL_FIT_FILL)
    plan.window = sel_window_map (
        sel_window_of_rect (reshape (rect,
            request->orientation & SEL_ORIENTATION_TRANSPOSE ? 1 / excess
                                                             : excess)),
        sel_window_of_rect (rect), plan.window);
  else
    plan.target = reshape (area, 1 / excess);
  return plan;
}

void
sel_plan_hold_fields (SelPlan *plan, SelRect rect)
{
  gint first =
      plan->orientation & SEL_ORIENTATION_VFLIP ? rect.y + rect.h - 1 : rect.y;

  plan->crosses_fields = (sel_window_cover (plan->window).y ^ first) & 1;
}

SelPlan
sel_plan_of_rect (SelRect rect)
{
  SelSize size = sel_rect_size (rect);

  return (SelPlan){ sel_window_of_rect (rect), sel_rect_of_size (size), size };
}

SelPlan
sel_plan_scaling (const SelPlan *plan)
{
  SelSize size =
      sel_size_transpose (sel_rect_size (plan->target), plan->orientation);

  return (SelPlan){ plan->window, sel_rect_of_size (size), size };
}

SelPlan
sel_plan_translate (SelPlan plan, gint dx, gint dy)
{
  plan.window.x += dx;
  plan.window.y += dy;
  return plan;
}

SelRect
sel_plan_place (const SelPlan *plan, SelWindow *part)
{
  SelWindow shown = plan->window;
  SelRect target = plan->target;
  gdouble left = MAX (part->x, shown.x), top = MAX (part->y, shown.y);

  *part =
      (SelWindow){ left, top, MIN (part->x + part->w, shown.x + shown.w) - left,
        MIN (part->y + part->h, shown.y + shown.h) - top };
  if (part->w <= 0 || part->h <= 0)
    return (SelRect){ 0 };

  SelRect rect = sel_window_round (sel_window_orient (
      *part, shown, sel_window_of_rect (target), plan->orientation));

  /* A sliver at the far edge is rounded up to a pixel, which must be inside. */
  rect.x = MIN (rect.x, target.x + target.w - rect.w);
  rect.y = MIN (rect.y, target.y + target.h - rect.h);
  return rect;
}

gboolean
sel_plan_equal (const SelPlan *a, const SelPlan *b)
{
  return sel_window_equal (a->window, b->window) &&
      sel_rect_equal (a->target, b->target) &&
      sel_size_equal (a->output, b->output) &&
      a->crosses_fields == b->crosses_fields &&
      a->orientation == b->orientation;
}

gboolean
sel_plan_has_border (const SelPlan *plan)
{
  return !sel_rect_equal (plan->target, sel_rect_of_size (plan->output));
}

gboolean
sel_plan_is_unscaled (const SelPlan *plan)
{
  return sel_window_is_whole (plan->window) && !plan->crosses_fields &&
      !plan->orientation && plan->window.w == plan->target.w &&
      plan->window.h == plan->target.h;
}

gboolean
sel_plan_is_plain_crop (const SelPlan *plan)
{
  return sel_plan_is_unscaled (plan) && !sel_plan_has_border (plan);
}

gboolean
sel_plan_is_identity (const SelPlan *plan, SelSize frame)
{
  return sel_plan_is_plain_crop (plan) && sel_size_equal (plan->output, frame);
}

SelSelection
sel_selection_of_rect (SelRect crop)
{
  return sel_selection_stretched (
      sel_window_of_rect (crop), sel_rect_size (crop));
}

SelSelection
sel_selection_stretched (SelWindow crop, SelSize size)
{
  return (SelSelection){ crop, sel_rect_of_size (size), size };
}

SelSelection
sel_selection_of_plan (const SelPlan *plan)
{
  return (SelSelection){ plan->window, plan->target, plan->output };
}

gboolean
sel_selection_equal (const SelSelection *a, const SelSelection *b)
{
  return sel_window_equal (a->crop, b->crop) &&
      sel_rect_equal (a->compose, b->compose) &&
      sel_size_equal (a->frame, b->frame);
}

gboolean
sel_selection_is_scaled (const SelSelection *selection)
{
  return selection->crop.w != selection->compose.w ||
      selection->crop.h != selection->compose.h;
}

gboolean
sel_selection_finishes (const SelSelection *selection, const SelPlan *plan,
    gboolean can_paint, SelSize grid)
{
  SelSelection wanted = sel_selection_of_plan (plan);

  return sel_selection_equal (selection, &wanted) && !plan->crosses_fields &&
      !plan->orientation &&
      (!sel_plan_has_border (plan) ||
          (can_paint && sel_rect_is_aligned (plan->target, grid)));
}

gboolean
sel_selection_covers (const SelSelection *selection, const SelPlan *plan)
{
  SelWindow outer = selection->crop, inner = plan->window;

  return inner.x >= outer.x && inner.y >= outer.y &&
      inner.x + inner.w <= outer.x + outer.w &&
      inner.y + inner.h <= outer.y + outer.h;
}

gboolean
sel_selection_loses_detail (const SelSelection *selection, const SelPlan *plan)
{
  SelWindow left = sel_selection_remainder (selection, plan).window;

  SelSize shown = sel_plan_scaling (plan).output;

  return left.w + TOLERANCE < MIN (plan->window.w, shown.w) ||
      left.h + TOLERANCE < MIN (plan->window.h, shown.h);
}

SelPlan
sel_selection_remainder (const SelSelection *selection, const SelPlan *plan)
{
  SelPlan remainder = *plan;

  remainder.window = sel_window_map (
      plan->window, selection->crop, sel_window_of_rect (selection->compose));
  return remainder;
}

SelRect
sel_mode_rect (SelSize picture, SelSize mode)
{
  SelDisplaySize from = { picture, SEL_ASPECT_SQUARE };
  SelDisplaySize to = { mode, SEL_ASPECT_SQUARE };
  SelRect whole = sel_rect_of_size (picture);

  if (sel_display_ratio_matches (from, to))
    return whole;
  return reshape (whole, sel_display_ratio (from) / sel_display_ratio (to));
}
