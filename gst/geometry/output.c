/* Which selections of a video output could show a plan.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/geometry/output.h"

#include <math.h>

/* Most hardware takes any multiple of this. */
#define USUAL_STEP 16

typedef struct {
  const SelOutputParams *params;
  SelSelection *selections;
  guint count;
} List;

static SelSize
frame_or (const SelOutputParams *params, SelSize size)
{
  return params->frame.w > 0 ? params->frame : size;
}

static SelRect
align_in_display (const SelOutputParams *params, SelRect rect, SelSize step)
{
  return sel_rect_intersect (
      sel_rect_align_out (rect, step), sel_rect_of_size (params->plan.output));
}

static void
add (List *list, SelRect crop, SelRect compose, SelSize frame)
{
  SelSelection selection = { sel_window_of_rect (crop), compose, frame };

  for (guint i = 0; i < list->count; i++)
    if (sel_selection_equal (&list->selections[i], &selection))
      return;
  if (sel_rect_contains (sel_rect_of_size (frame), crop) &&
      sel_output_is_usable (list->params, &selection))
    list->selections[list->count++] = selection;
}

/* The pixels of the window that the target has room for, as the display has
 * them turned. */
static SelSize
detail_of (const SelPlan *plan)
{
  SelSize window = sel_size_transpose (
      (SelSize){ (gint) ceil (plan->window.w), (gint) ceil (plan->window.h) },
      plan->orientation);

  return (SelSize){ MIN (window.w, plan->target.w),
    MIN (window.h, plan->target.h) };
}

/* Software keeps to the window's size, and the device enlarges that. */
static void
add_enlarged (List *list)
{
  const SelOutputParams *params = list->params;
  SelRect target = params->plan.target;
  SelRect crop = sel_rect_align_out (
      sel_rect_of_size (detail_of (&params->plan)), params->grid);
  SelSize frame = frame_or (
      params, params->may_crop ? params->plan.output : sel_rect_size (crop));

  if (params->may_scale && crop.w * crop.h < target.w * target.h &&
      (params->may_compose || !sel_plan_has_border (&params->plan)))
    add (list, params->may_crop ? crop : sel_rect_of_size (frame), target,
        frame);
}

/* Frames of the display's size keep every later plan possible. */
static void
add_cropped (List *list, SelSize step)
{
  const SelOutputParams *params = list->params;
  SelSize frame = frame_or (params, params->plan.output);
  SelRect compose = align_in_display (params, params->covered, step);

  add (list,
      sel_rect_contains (sel_rect_of_size (frame), compose)
          ? compose
          : sel_rect_of_size (sel_rect_size (compose)),
      compose, frame);
}

/* Whole frames, unscaled. They take all the area, as the input's shape may
 * change. */
static void
add_composed (List *list, SelRect area)
{
  const SelOutputParams *params = list->params;
  SelSize frame = frame_or (params, sel_rect_size (area));
  SelRect compose = sel_rect_push_inside (
      (SelRect){ area.x, area.y, frame.w, frame.h }, params->plan.output);

  add (list, sel_rect_of_size (frame), compose, frame);
}

static void
add_whole_display (List *list)
{
  const SelOutputParams *params = list->params;
  SelRect display = sel_rect_of_size (params->plan.output);
  SelSize frame = frame_or (params, params->plan.output);
  SelRect whole = sel_rect_of_size (frame);

  if (params->may_crop)
    add (list, display, display, frame);
  if (params->may_compose && !sel_rect_equal (whole, display))
    add (list, whole, params->covered, frame);
  add (list, whole, display, frame);
}

guint
sel_output_list_selections (const SelOutputParams *params,
    SelSelection selections[SEL_OUTPUT_MAX_SELECTIONS])
{
  const SelSize usual = { USUAL_STEP, USUAL_STEP };
  List list = { params, selections };

  add_enlarged (&list);
  if (params->may_crop && params->may_compose) {
    add_cropped (&list, params->grid);
    add_cropped (&list, usual);
  } else if (params->may_compose) {
    add_composed (&list, align_in_display (params, params->area, usual));
  }
  add_whole_display (&list);
  /* A TV's bounds may be wider than any frame, where its default rectangle is
   * not. */
  if (params->may_compose)
    add_composed (&list, params->area);
  return list.count;
}

static SelWindow
target_in_frame (const SelSelection *selection, const SelPlan *plan)
{
  return sel_window_map (sel_window_of_rect (plan->target),
      sel_window_of_rect (selection->compose), selection->crop);
}

gboolean
sel_output_is_usable (
    const SelOutputParams *params, const SelSelection *selection)
{
  SelRect crop = sel_window_round (selection->crop);

  return sel_rect_contains (selection->compose, params->covered) &&
      sel_size_equal (selection->frame, frame_or (params, selection->frame)) &&
      sel_rect_begins_on (crop, params->grid);
}

gboolean
sel_output_is_faithful (
    const SelOutputParams *params, const SelSelection *selection)
{
  const SelPlan *plan = &params->plan;

  if (!sel_output_is_usable (params, selection))
    return FALSE;
  if (!sel_selection_is_scaled (selection))
    return TRUE;

  SelWindow target = target_in_frame (selection, plan);
  SelSize detail = detail_of (plan);
  SelPlan scaling = sel_plan_scaling (plan);

  /* A copy must not become two scalings. */
  return params->may_scale && !sel_plan_is_unscaled (&scaling) &&
      sel_window_is_whole (target) && target.w >= detail.w &&
      target.h >= detail.h;
}

SelPlan
sel_output_remainder (const SelSelection *selection, const SelPlan *plan)
{
  SelPlan remainder = *plan;

  remainder.output = selection->frame;
  remainder.target = sel_rect_push_inside (
      sel_window_round (target_in_frame (selection, plan)), selection->frame);
  return remainder;
}
