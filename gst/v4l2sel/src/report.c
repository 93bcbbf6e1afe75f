/* The source's report: which path the frames take, and why.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/src/report.h"

#include <glib/gi18n-lib.h>

/* Whether the selection is anything other than the picture as it comes. */
static gboolean
hardware_helps (const SelCapture *capture)
{
  const SelCamera *camera = capture->camera;
  const SelSelection *selection = &capture->selection;
  SelRect crop = sel_window_round (selection->crop);
  SelSize size = sel_rect_size (selection->compose);

  if (camera->has_only_sizes)
    return FALSE;
  if (sel_rect_equal (crop, capture->default_crop))
    return !capture->is_native &&
        !sel_size_equal (size,
            camera->natural_size.w > 0 ? camera->natural_size
                                       : sel_rect_size (crop));
  return !sel_size_equal (sel_rect_size (crop), camera->bounds) ||
      !sel_size_equal (size, camera->bounds);
}

static SelPath
find_path (const SelCapture *capture, gboolean is_complete, gboolean is_view)
{
  const SelPlan *plan = capture->plan;
  gboolean helps = hardware_helps (capture);

  if (!is_complete)
    return helps && capture->settings->backend != SEL_BACKEND_SOFTWARE
        ? SEL_PATH_HYBRID
        : is_view ? SEL_PATH_ZERO_COPY
                  : SEL_PATH_SOFTWARE;
  if (!helps && !sel_plan_has_border (plan) &&
      sel_window_equal (
          plan->window, sel_window_of_rect (capture->default_crop)))
    return SEL_PATH_NONE;
  return SEL_PATH_HARDWARE;
}

static const gchar *
explain_refusal (gint failure)
{
  switch (failure) {
    case EINVAL:
      return N_ ("The driver refuses the rectangle as invalid (EINVAL).");
    case ERANGE:
      return N_ (
          "The driver has no rectangle that meets the constraint (ERANGE).");
    case ENODATA:
      return N_ ("This input cannot be cropped (ENODATA).");
    case ENOTTY:
      return N_ ("The driver has no call to set a crop (ENOTTY).");
    case EBUSY:
      return N_ ("The driver is busy, and keeps its crop (EBUSY).");
    case EPERM:
      return N_ ("The crop is read-only (EPERM).");
    default:
      return N_ ("The driver fails to set a crop.");
  }
}

static const gchar *
explain_no_crop (const SelCamera *camera)
{
  if (camera->selector->refusal)
    return explain_refusal (camera->selector->refusal);
  if (camera->selection_failed && !camera->subdevs)
    return N_ ("The driver does not start a stream with this rectangle.");
  if (camera->selection_failed)
    return N_ ("The sub-devices do not work with the crop, and were restored.");
  if (camera->subdevs)
    return sel_subdev_selector_obstacle (camera->subdevs);
  if (sel_device_is_converting (camera->device))
    return N_ ("The device cannot crop a format that libv4l2 converts.");
  return N_ ("The device cannot crop.");
}

static const gchar *
find_reason (const SelCapture *capture)
{
  const SelPlan *plan = capture->plan;
  gboolean crop_is_done =
      sel_window_equal (plan->window, capture->selection.crop);

  if (capture->settings->backend == SEL_BACKEND_SOFTWARE)
    return N_ ("The \"backend\" property asks for software.");
  if (sel_capture_decodes (capture))
    return N_ ("JPEG is decoded in software.");
  if (crop_is_done && (capture->converts || plan->orientation))
    return N_ ("The device does not convert or turn the picture in this way.");
  if (crop_is_done && sel_plan_has_border (plan))
    return N_ ("The device cannot compose the picture there.");
  if (crop_is_done)
    return N_ ("The device does not scale to this size.");
  if (!sel_camera_can_crop (capture->camera))
    return explain_no_crop (capture->camera);
  if (capture->scope == SEL_SCOPE_ANY_PLAN ||
      !sel_plan_equal (plan, &capture->selected_for))
    return N_ (
        "The rectangle moves, and software follows it from frame to frame.");
  if (capture->camera->selector->crop_failure)
    return explain_refusal (capture->camera->selector->crop_failure);
  if (capture->camera->fixed_size.w > 0)
    return N_ (
        "The \"capture-caps\" property fixes the size of the device's frames.");
  if (!sel_window_is_whole (plan->window))
    return N_ ("The window's edges lie between pixels.");
  if (!hardware_helps (capture))
    return N_ ("The driver does not keep a crop that holds the rectangle.");
  return N_ (
      "The driver rounds the rectangle, or the format's chroma or fields "
      "need a wider one.");
}

void
sel_src_report (GstV4l2SelSrc *self, gboolean is_view)
{
  const SelCapture *capture = &self->capture;
  gboolean is_complete = sel_capture_is_complete (capture);
  SelReport report = { self->delegated.caps
        ? sel_window_round (self->plan.window)
        : self->active.requested,
    self->plan.window,
    sel_selector_driver_crop (self->camera->selector, capture->selection.crop),
    find_path (capture, is_complete, is_view),
    is_complete ? NULL : find_reason (capture), capture->caps };

  if (capture->moved_at == 0)
    sel_report_publish (&self->properties.report, GST_ELEMENT (self), &report);
}
