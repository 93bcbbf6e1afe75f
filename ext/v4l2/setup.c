/* Sets a camera up for a plan.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/v4l2/setup.h"

#include "ext/v4l2/debug.h"
#include "ext/v4l2/links.h"

/* The port has just been asked for the size nearest the default picture's. */
static SelSize
find_natural_size (SelCamera *camera, const SelMode *mode)
{
  SelSize size = camera->pinned_size;
  SelOutcome outcome;

  if (camera->chain)
    return sel_chain_size (camera->chain);
  if (camera->is_modal || size.w > 0 || sel_mode_is_discrete (mode))
    return camera->is_modal ? (SelSize){ 0 } : size;

  size = sel_rect_size (camera->whole);
  if (sel_size_equal (camera->port.layout.size, size) ||
      sel_device_is_converting (camera->device) ||
      sel_negotiate_fixed (camera->selector, camera->whole, size, &outcome) ||
      !sel_window_equal (
          outcome.capture.crop, sel_window_of_rect (camera->whole)))
    return (SelSize){ 0 };
  return sel_rect_size (outcome.capture.compose);
}

gboolean
sel_setup_format (SelCamera *camera, const SelMode *mode, SelSize size,
    guint32 field, GstVideoColorimetry colorimetry, GError **error)
{
  SelPort *port = &camera->port;

  sel_camera_restore (camera);
  sel_device_set_converting (camera->device, mode->is_emulated);
  port->format = mode->format;
  port->field = field;
  port->colorimetry = colorimetry;

  gint failure = sel_port_set_size (
      port, camera->chain ? sel_chain_size (camera->chain) : size);

  port->field = port->layout.field;
  if (failure)
    return sel_port_fail (port, failure, error);
  camera->natural_size = find_natural_size (camera, mode);
  return TRUE;
}

gboolean
sel_setup_can_crop (const SelCamera *camera)
{
  return camera->selector->has_crop && !camera->has_given_up_chain &&
      !sel_device_is_converting (camera->device);
}

SelRect
sel_setup_native_rect (SelCamera *camera, SelSize size)
{
  SelOutcome outcome;

  if (camera->is_modal)
    return sel_mode_rect (camera->bounds, size);
  /* On some sensors the crop follows the mode. */
  if (sel_setup_can_crop (camera) &&
      sel_negotiate_fixed (camera->selector, camera->whole, size, &outcome) ==
          0)
    return sel_window_round (outcome.capture.crop);
  return camera->whole;
}

static SelCapture
capture_of_mode (const SelCamera *camera, SelSize size)
{
  return sel_capture_stretched (
      sel_window_of_rect (sel_mode_rect (camera->bounds, size)), size);
}

gint64
sel_setup_mode_merit (const SelCamera *camera, SelSize size, SelWindow window)
{
  SelCapture capture = capture_of_mode (camera, size);
  gint64 covers = sel_capture_covers (&capture, &(SelPlan){ window });
  gint64 has_shape = sel_size_equal (
      sel_rect_size (sel_window_round (capture.crop)), camera->bounds);

  return covers << 33 | has_shape << 32 | size.w * size.h;
}

static SelSize
choose_mode_size (
    const SelCamera *camera, const SelPlan *plan, SelReach reach, SelRate rate)
{
  SelCapture wanted = sel_capture_of_plan (plan);
  SelSize best = camera->port.layout.size;
  gint64 best_merit = -1;

  for (guint i = 0; i < camera->modes->len; i++) {
    const SelMode *mode = &g_array_index (camera->modes, SelMode, i);

    if (mode->format != camera->port.format || !sel_mode_has_rate (mode, rate))
      continue;

    SelCapture native =
        capture_of_mode (camera, sel_mode_nearest_size (mode, plan->output));
    gint64 merit = sel_setup_mode_merit (camera, mode->most, plan->window);

    if (reach == SEL_REACH_TIGHT && sel_capture_equal (&native, &wanted))
      return native.frame;
    if (merit > best_merit) {
      best = mode->most;
      best_merit = merit;
    }
  }
  return best;
}

static gint
capture_by_mode (SelCamera *camera, SelSize size, SelOutcome *outcome)
{
  SelPort *port = &camera->port;
  gint failure = 0;

  *outcome = (SelOutcome){ 0 };
  /* Each S_FMT is a slow exchange with a USB camera. */
  if (!sel_size_equal (port->layout.size, size))
    failure = sel_port_set_size (port, size);
  outcome->capture = capture_of_mode (camera, port->layout.size);

  /* A compose rectangle that was left behind would show. */
  if (!failure && camera->selector->has_compose) {
    SelOutcome composed;

    failure =
        sel_negotiate_fixed (camera->selector, camera->whole, size, &composed);
    outcome->capture.compose = composed.capture.compose;
  }
  return failure;
}

/* The default picture, with sub-devices as the user set them. */
static gint
capture_untouched (SelCamera *camera, SelSize size, SelOutcome *outcome)
{
  SelPort *port = &camera->port;

  sel_camera_restore (camera);

  gint failure = sel_port_set_size (port, size);

  *outcome = (SelOutcome){
    .capture = sel_capture_stretched (
        sel_window_of_rect (camera->whole), port->layout.size),
    .hardware =
        camera->selector->has_crop ? camera->selector->initial : (SelRect){ 0 },
  };
  return failure;
}

static gint
capture_unscaled (
    SelCamera *camera, const SelWish *wish, SelRect rect, SelOutcome *outcome)
{
  SelWish all = { sel_plan_of_rect (rect), wish->grid,
    .allows_any_origin = wish->allows_any_origin && !wish->asks_for_crop,
    .allows_scaling = wish->allows_scaling, .pinned = wish->pinned };
  gint failure = sel_negotiate (camera->selector, &all, outcome);

  if (!failure && !sel_capture_covers (&outcome->capture, &wish->plan))
    return ERANGE;
  return failure;
}

/* Whether a capture of most of the picture has all the detail for the wish. */
static gboolean
capture_wide (
    SelCamera *camera, const SelWish *wish, SelReach reach, SelOutcome *outcome)
{
  SelSize all = camera->bounds;
  /* bttv cannot give all of its bounds at full size. */
  SelRect rects[] = { camera->whole, sel_rect_of_size (all),
    { 0, 0, GST_ROUND_DOWN_16 (all.w), GST_ROUND_DOWN_16 (all.h) },
    camera->whole };

  for (guint i = reach == SEL_REACH_DEFAULT ? 0 : 1; i < G_N_ELEMENTS (rects);
       i++)
    if (sel_rect_contains (rects[i], sel_window_cover (wish->plan.window)) &&
        capture_unscaled (camera, wish, rects[i], outcome) == 0 &&
        !sel_capture_loses_detail (&outcome->capture, &wish->plan))
      return TRUE;
  return FALSE;
}

/* Pixels in memory for each unit of the picture. */
static gdouble
density_of (const SelCapture *capture)
{
  return capture->compose.w / capture->crop.w * capture->compose.h /
      capture->crop.h;
}

static gint
capture_by_selection (
    SelCamera *camera, const SelWish *wish, SelReach reach, SelOutcome *outcome)
{
  if (reach == SEL_REACH_TIGHT)
    return sel_negotiate (camera->selector, wish, outcome);
  if (capture_wide (camera, wish, reach, outcome))
    return 0;

  SelRect all = sel_rect_of_size (camera->bounds);
  gint failure = capture_unscaled (camera, wish, all, outcome);
  gdouble wide_density = failure ? 0 : density_of (&outcome->capture);

  if (reach == SEL_REACH_DEFAULT || failure == EBUSY)
    return failure;
  failure = sel_negotiate (camera->selector, wish, outcome);
  /* Where units are smaller than pixels, a tight crop gains no detail. */
  if (failure || density_of (&outcome->capture) > wide_density)
    return failure;
  return capture_unscaled (camera, wish, all, outcome);
}

static gboolean
leaves_chain_alone (
    const SelCamera *camera, const SelWish *wish, SelReach reach)
{
  SelCapture as_set = sel_capture_stretched (
      sel_window_of_rect (camera->whole), sel_chain_size (camera->chain));

  return !sel_setup_can_crop (camera) || !wish->asks_for_crop ||
      (reach == SEL_REACH_DEFAULT &&
          sel_capture_covers (&as_set, &wish->plan) &&
          !sel_capture_loses_detail (&as_set, &wish->plan));
}

static gboolean
serves (const SelCapture *capture, const SelWish *wish)
{
  SelCapture wanted = sel_capture_of_plan (&wish->plan);

  if (wish->pinned.w > 0 && !sel_size_equal (capture->frame, wish->pinned))
    return FALSE;
  return wish->is_strict ? sel_capture_equal (capture, &wanted)
                         : sel_capture_covers (capture, &wish->plan);
}

static gint
capture (SelCamera *camera, const SelWish *wish, SelReach reach, SelRate rate,
    SelOutcome *outcome)
{
  gint failure;

  if (camera->is_modal)
    failure = capture_by_mode (
        camera, choose_mode_size (camera, &wish->plan, reach, rate), outcome);
  else if (camera->chain && leaves_chain_alone (camera, wish, reach))
    failure =
        capture_untouched (camera, sel_chain_size (camera->chain), outcome);
  else if (sel_device_is_converting (camera->device))
    failure =
        capture_untouched (camera, sel_rect_size (camera->whole), outcome);
  else
    return capture_by_selection (camera, wish, reach, outcome);

  return failure || serves (&outcome->capture, wish) ? failure : ERANGE;
}

gint
sel_setup_capture (SelCamera *camera, const SelWish *wish, SelReach reach,
    SelRate rate, SelOutcome *outcome, GError **error)
{
  gint failure = capture (camera, wish, reach, rate, outcome);

  if (failure && sel_camera_restore (camera) && !wish->is_strict) {
    camera->has_given_up_chain = TRUE;
    failure = capture (camera, wish, reach, rate, outcome);
  }
  if (failure && failure != ERANGE)
    sel_port_fail (&camera->port, failure, error);
  return failure;
}

gboolean
sel_setup_start (SelCamera *camera, SelStream *stream,
    const SelStreamConfig *config, GError **error)
{
  g_autoptr (GError) refusal = NULL;
  gint failure;

  if (sel_stream_start (stream, &camera->port, config, &failure, &refusal)) {
    /* The next crop follows the end of a stream, so it is no blind retry. */
    if (sel_setup_can_crop (camera))
      camera->selector->refusal = 0;
    camera->selector->compose_refusal = 0;
    return TRUE;
  }

  /* For a mismatched link unicam says EPIPE, and rp1-cfe EINVAL. */
  gboolean may_be_a_link = failure == EPIPE || failure == EINVAL;

  if (sel_camera_restore (camera) && may_be_a_link) {
    GST_INFO ("going on without the sub-devices: %s", refusal->message);
    camera->has_given_up_chain = TRUE;
    return FALSE;
  }
  if (!may_be_a_link || sel_links_check (camera->device, error))
    g_propagate_error (error, g_steal_pointer (&refusal));
  return FALSE;
}
