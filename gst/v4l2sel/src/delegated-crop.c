/* Has the camera crop for a v4l2selcrop downstream.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/src/delegated-crop.h"

#include <gst/base/gstbasesrc.h>

#include "gst/v4l2sel/common/debug.h"
#include "gst/v4l2sel/common/delegation.h"

SelRect
sel_delegated_crop_ask (
    GstPad *srcpad, const SelOutputCaps *output, SelRect rect)
{
  return sel_rect_translate (
      sel_delegation_query_rect (srcpad, output->size.size), rect.x, rect.y);
}

gboolean
sel_delegated_crop_is_possible (const SelCapture *capture, SelRect rect)
{
  const SelBufferLayout *layout = sel_capture_layout (capture);

  return sel_camera_can_crop (capture->camera) &&
      capture->scope == SEL_SCOPE_PLAN && !capture->converts &&
      capture->settings->backend == SEL_BACKEND_AUTO &&
      capture->camera->fixed_size.w == 0 &&
      sel_can_crop_format (layout->format) &&
      !sel_field_is_interlaced (layout->field) &&
      sel_plan_is_plain_crop (capture->plan) &&
      !sel_request_crops (&capture->settings->request) &&
      sel_window_equal (capture->plan->window, sel_window_of_rect (rect));
}

/* The driver's rounding goes out as it is: the transform has to look at the
 * frame anyway. */
gboolean
sel_delegated_crop_begin (SelDelegatedCrop *self, SelCapture *capture,
    SelPlan *plan, const SelOutputCaps *output, SelRect rect, SelRect wanted)
{
  SelRect needed = sel_rect_align_out (
      wanted, sel_format_grid (sel_capture_layout (capture)->format));

  self->declined = wanted;
  *plan = sel_plan_of_rect (sel_rect_intersect (needed, rect));
  if (!sel_capture_select (capture, SEL_SCOPE_DELEGATED, NULL))
    return FALSE;

  SelRect crop = sel_window_round (capture->selection.crop);

  *plan = sel_plan_of_rect (crop);
  if (!sel_capture_is_complete (capture) || !sel_rect_contains (rect, crop) ||
      sel_rect_equal (rect, crop))
    return FALSE;

  GST_INFO_OBJECT (capture->element,
      "cropping to " SEL_RECT_FORMAT " for downstream", SEL_RECT_ARGS (crop));
  *self = (SelDelegatedCrop){ sel_delegation_mark (
      output->caps, sel_rect_translate (crop, -rect.x, -rect.y)) };
  sel_delegation_guard (GST_BASE_SRC_PAD (capture->element));
  return TRUE;
}
