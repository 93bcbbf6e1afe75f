/* The source's report: which path the frames take, and why.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/src/explain.h"

#include <glib/gi18n-lib.h>

#include "gst/v4l2sel/report.h"
#include "gst/v4l2sel/src/capture.h"

/* Whether the capture is anything other than the picture as it comes. */
static gboolean
hardware_helps (const SelSession *session)
{
  const SelCamera *camera = session->camera;
  const SelCapture *capture = &session->outcome.capture;
  SelRect crop = sel_window_round (capture->crop);
  SelSize size = sel_rect_size (capture->compose);

  if (camera->is_modal)
    return FALSE;
  if (sel_rect_equal (crop, session->whole))
    return !session->is_native &&
        !sel_size_equal (size,
            camera->natural_size.w > 0 ? camera->natural_size
                                       : sel_rect_size (crop));
  return !sel_size_equal (sel_rect_size (crop), camera->bounds) ||
      !sel_size_equal (size, camera->bounds);
}

static SelPath
find_path (const SelSession *session, gboolean is_view)
{
  const SelPlan *plan = &session->plan;
  gboolean helps = hardware_helps (session);

  if (!sel_capture_is_complete (session))
    return helps && session->choice.settings.backend != SEL_BACKEND_SOFTWARE
        ? SEL_PATH_HYBRID
        : is_view ? SEL_PATH_ZERO_COPY
                  : SEL_PATH_SOFTWARE;
  if (!helps && !sel_plan_has_border (plan) &&
      sel_window_equal (plan->window, sel_window_of_rect (session->whole)))
    return SEL_PATH_NONE;
  return SEL_PATH_HARDWARE;
}

static const gchar *
explain_refusal (gint failure)
{
  switch (failure) {
    case EINVAL:
      return _ ("The driver refuses the rectangle as invalid (EINVAL).");
    case ERANGE:
      return _ (
          "The driver has no rectangle that meets the constraint (ERANGE).");
    case ENODATA:
      return _ ("This input cannot be cropped (ENODATA).");
    case ENOTTY:
      return _ ("The driver has no call to set a crop (ENOTTY).");
    case EBUSY:
      return _ ("The driver is busy, and keeps its crop (EBUSY).");
    case EPERM:
      return _ ("The crop is read-only (EPERM).");
    default:
      return _ ("The driver fails to set a crop.");
  }
}

static const gchar *
explain_no_crop (const SelCamera *camera)
{
  if (camera->selector->refusal)
    return explain_refusal (camera->selector->refusal);
  if (camera->has_given_up_chain)
    return _ ("The sub-devices do not work with the crop, and were restored.");
  if (camera->chain)
    return sel_chain_obstacle (camera->chain);
  if (sel_device_is_converting (camera->device))
    return _ ("The device cannot crop a format that libv4l2 converts.");
  return _ ("The device cannot crop.");
}

static const gchar *
find_reason (const SelSession *session)
{
  const SelPlan *plan = &session->plan;
  const SelOutcome *outcome = &session->outcome;
  gboolean crop_is_done =
      sel_window_equal (plan->window, outcome->capture.crop);

  if (session->choice.settings.backend == SEL_BACKEND_SOFTWARE)
    return _ ("The \"backend\" property asks for software.");
  if (crop_is_done && sel_plan_has_border (plan))
    return _ ("The device cannot compose the picture there.");
  if (crop_is_done)
    return _ ("The device does not scale to this size.");
  if (!sel_setup_can_crop (session->camera))
    return explain_no_crop (session->camera);
  if (session->is_wide || !sel_plan_equal (plan, &session->captured_for))
    return _ (
        "The rectangle moves, and software follows it from frame to frame.");
  if (outcome->refusal)
    return explain_refusal (outcome->refusal);
  if (session->camera->pinned_size.w > 0)
    return _ (
        "The \"capture-caps\" property fixes the size of the device's frames.");
  if (!sel_window_is_whole (plan->window))
    return _ ("The window's edges lie between pixels.");
  if (!hardware_helps (session))
    return _ ("The driver does not keep a crop that holds the rectangle.");
  return _ ("The driver rounds the rectangle, or the format's chroma or fields "
            "need a wider one.");
}

void
sel_explain (const SelSession *session, gboolean is_view)
{
  SelReport report = { session->cut_caps
        ? sel_window_round (session->plan.window)
        : session->choice.requested,
    session->plan.window, session->outcome.hardware,
    find_path (session, is_view) };

  if (!sel_capture_is_complete (session))
    report.reason = find_reason (session);
  sel_report_publish (session->properties, &report);
}
