/* Sets a camera up for a plan.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/v4l2/setup.h"

#include "ext/v4l2/debug.h"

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
  return !failure || sel_port_fail (port, failure, error);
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
  SelWish all = {
    { sel_window_of_rect (rect), sel_rect_of_size (sel_rect_size (rect)),
        sel_rect_size (rect) },
    wish->grid, .allows_scaling = wish->allows_scaling, .pinned = wish->pinned
  };
  gint failure = sel_negotiate (camera->selector, &all, outcome);

  if (!failure && !sel_capture_covers (&outcome->capture, &wish->plan))
    return ERANGE;
  return failure;
}

static gint
capture_by_selection (
    SelCamera *camera, const SelWish *wish, SelReach reach, SelOutcome *outcome)
{
  const SelCapture *got = &outcome->capture;
  SelRect rects[] = { sel_rect_of_size (camera->bounds), camera->whole };

  if (reach == SEL_REACH_DEFAULT)
    return capture_unscaled (camera, wish,
        sel_rect_contains (camera->whole, sel_window_cover (wish->plan.window))
            ? camera->whole
            : rects[0],
        outcome);

  /* bttv cannot give all of its bounds at full size. */
  for (guint i = 0; i < G_N_ELEMENTS (rects) && reach == SEL_REACH_ALL; i++)
    if (capture_unscaled (camera, wish, rects[i], outcome) == 0 &&
        !sel_capture_loses_detail (got, &wish->plan))
      return 0;
  return sel_negotiate (camera->selector, wish, outcome);
}

static gboolean
leaves_chain_alone (
    const SelCamera *camera, const SelPlan *plan, SelReach reach)
{
  return !sel_setup_can_crop (camera) ||
      sel_window_equal (plan->window, sel_window_of_rect (camera->whole)) ||
      (reach == SEL_REACH_DEFAULT &&
          sel_rect_contains (camera->whole, sel_window_cover (plan->window)));
}

static gint
capture (SelCamera *camera, const SelWish *wish, SelReach reach, SelRate rate,
    SelOutcome *outcome)
{
  gint failure;

  if (camera->is_modal)
    failure = capture_by_mode (
        camera, choose_mode_size (camera, &wish->plan, reach, rate), outcome);
  else if (camera->chain && leaves_chain_alone (camera, &wish->plan, reach))
    failure =
        capture_untouched (camera, sel_chain_size (camera->chain), outcome);
  else if (sel_device_is_converting (camera->device))
    failure =
        capture_untouched (camera, sel_rect_size (camera->whole), outcome);
  else
    return capture_by_selection (camera, wish, reach, outcome);

  SelCapture wanted = sel_capture_of_plan (&wish->plan);

  outcome->offer = outcome->capture;
  if (!failure &&
      !(wish->is_strict ? sel_capture_equal (&outcome->capture, &wanted)
                        : sel_capture_covers (&outcome->capture, &wish->plan)))
    return ERANGE;
  return failure;
}

gint
sel_setup_capture (SelCamera *camera, const SelWish *wish, SelReach reach,
    SelRate rate, SelOutcome *outcome, GError **error)
{
  gint failure = capture (camera, wish, reach, rate, outcome);

  if (failure == ERANGE && !wish->is_strict && camera->chain &&
      sel_camera_restore (camera)) {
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

  if (sel_stream_start (stream, &camera->port, config, &failure, &refusal))
    return TRUE;

  /* For a mismatched link unicam says EPIPE, and rp1-cfe EINVAL. */
  if (camera->chain && (failure == EPIPE || failure == EINVAL)) {
    if (sel_camera_restore (camera)) {
      GST_INFO ("going on without the sub-devices: %s", refusal->message);
      camera->has_given_up_chain = TRUE;
      return FALSE;
    }
    if (!sel_chain_check_links (camera->chain, error))
      return FALSE;
  }
  g_propagate_error (error, g_steal_pointer (&refusal));
  return FALSE;
}
