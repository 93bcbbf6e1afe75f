/* Negotiation with random drivers, rectangles and output sizes.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/v4l2/camera-setup.h"
#include "tests/check/selection/trial.h"

#define BATCHES 10
/* In each batch. */
#define NEGOTIATIONS 1000
#define STREAMS 50

static SelSearchParams
params_of (const Trial *trial)
{
  gboolean can_scale = !trial->format->is_bayer;

  return (SelSearchParams){ trial->plan, trial->format->grid,
    .allows_scaling = can_scale, .allows_shared_scaling = can_scale,
    .allows_border = can_scale, .asks_for_crop = TRUE };
}

static SelCamera *
open_camera (void)
{
  g_autoptr (SelDevice) device =
      sel_device_open (NODE, SEL_DEVICE_CAPTURE, NULL);
  SelCamera *camera = sel_camera_new (device);
  SelCameraConfig config = { .input = -1, .subdev.pad = -1 };

  fail_unless (sel_camera_probe (camera, &config, FALSE, NULL) &&
          sel_camera_set_format (camera,
              &g_array_index (camera->modes, SelMode, 0),
              sel_rect_size (camera->default_crop), V4L2_FIELD_NONE,
              (GstVideoColorimetry){ 0 }, NULL),
      "%s", context ());
  return camera;
}

static void
negotiate (const Trial *trial)
{
  const gchar *entity = trial->driver.entity ? trial->driver.entity : NODE;
  SimState before = sim_state (entity);
  SelCamera *camera = open_camera ();
  SelSearchParams params = params_of (trial);
  SelSelection selection;
  guint calls = sim_count (NULL, SIM_ALL_IOCTLS);
  gint failure = sel_camera_select (
      camera, &params, SEL_COVER_WINDOW, SEL_RATE_UNKNOWN, &selection, NULL);

  calls = sim_count (NULL, SIM_ALL_IOCTLS) - calls;
  fail_if (calls > (trial->driver.entity ? MAX_GRAPH_CALLS : MAX_NODE_CALLS),
      "%s: %u calls", context (), calls);
  /* Software cannot scale Bayer back up. */
  if (failure != ERANGE || !trial->format->is_bayer ||
      trial_can_keep_detail (trial)) {
    SimState node = sim_state (NODE);

    fail_if (failure, "%s: %s", context (), g_strerror (failure));
    trial_assert_hardware_state (trial);
    assert_rect_is (sel_window_round (selection.crop),
        sel_window_round (WINDOW (SEL_RECT_ARGS (node.shown))));
    assert_rect_is (selection.compose, rect_of (node.compose));
  }
  sel_camera_free (camera);
  if (trial->driver.entity) {
    assert_rect_is (rect_of (sim_state (entity).crop), rect_of (before.crop));
    assert_rect_is (
        rect_of (sim_state (entity).source_crop), rect_of (before.source_crop));
  }
}

GST_START_TEST (negotiations)
{
  guint count = trial_count (NEGOTIATIONS), alone = 0;

  for (guint seed = __i__ * count; seed < (__i__ + 1) * count; seed++) {
    Trial trial = trial_begin (seed, seed % 3 ? 8 : 1, SIM_PATTERN_HASH);

    negotiate (&trial);
    alone += trial_suits_hardware (&trial);
  }
  /* Both halves of the promise have to be put to the test. */
  fail_unless (alone > count / 8 && alone < count / 2, "%u alone", alone);
}
GST_END_TEST;

static void
stream (const Trial *trial)
{
  const SelPlan *plan = &trial->plan;
  g_autoptr (Run) run = run_new ("v4l2selsrc fit=stretch crop=" SEL_RECT_FORMAT,
      SEL_RECT_ARGS (trial->rect));
  g_autofree gchar *compose =
      g_strdup_printf (SEL_RECT_FORMAT, SEL_RECT_ARGS (plan->target));

  if (sel_plan_has_border (plan))
    gst_util_set_object_arg (G_OBJECT (run->src), "compose", compose);
  run_set_caps (run, "%s,width=%d,height=%d", trial->format->caps,
      plan->output.w, plan->output.h);

  g_autoptr (GstSample) sample = run_pull (run);
  g_autofree gchar *path = run_report_text (run->src, "path");

  assert_area_shows (sample, plan->target,
      sel_plan_is_unscaled (plan) ? SIM_PATTERN_HASH : SIM_PATTERN_SMOOTH,
      plan->window);
  assert_rect_is (run_report_rect (run->src, "active"), trial->rect);
  trial_assert_hardware_state (trial);
  fail_if (trial_suits_hardware (trial) && !g_str_equal (path, "hardware") &&
          !g_str_equal (path, "none"),
      "%s: %s", context (), path);
  assert_clean (run);
}

GST_START_TEST (streams)
{
  for (guint seed = (__i__ + 1) << 24, done = 0; done < trial_count (STREAMS);
       seed++) {
    Trial trial = trial_begin (seed, seed % 2 ? 3 : 1, SIM_PATTERN_SMOOTH);

    /* Only then is there a right picture to compare with. */
    if (trial_can_keep_detail (&trial)) {
      stream (&trial);
      done++;
    }
  }
}
GST_END_TEST;

CHECK_MAIN (random_selection)
{
  tcase_add_loop_test (tests, negotiations, 0, BATCHES);
  tcase_add_loop_test (tests, streams, 0, BATCHES);
}
