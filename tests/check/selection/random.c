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
assert_restored (const Trial *trial, SimState now, SimState before)
{
  /* A driver may start with a crop that it would not take. */
  if (!trial->driver.entity && !trial_takes_crop (trial, rect_of (before.crop)))
    return;
  assert_rect_is (rect_of (now.crop), rect_of (before.crop));
  if (trial->driver.entity)
    assert_rect_is (rect_of (now.source_crop), rect_of (before.source_crop));
  else if (trial->driver.composes)
    assert_rect_is (rect_of (now.compose), rect_of (before.compose));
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
  assert_rect_is (camera->default_crop,
      sel_rect_translate (trial->driver.default_crop, -trial->driver.bounds.x,
          -trial->driver.bounds.y));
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
  assert_restored (trial, sim_state (entity), before);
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

/* GStreamer would guess BT.601 for pictures as small as these. */
static void
assert_matrix (const Trial *trial, GstSample *sample)
{
  GstVideoInfo info;

  if (trial->driver.names_709_on_pads && !trial->format->is_bayer &&
      gst_video_info_from_caps (&info, gst_sample_get_caps (sample)) &&
      GST_VIDEO_INFO_IS_YUV (&info))
    fail_unless (info.colorimetry.matrix == GST_VIDEO_COLOR_MATRIX_BT709,
        "%s: the matrix", context ());
}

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
  /* Each buffer is then one field, of the rectangle's size. */
  if (trial->driver.habit != TRIAL_FIELDS_ALTERNATE)
    run_set_caps (run, "%s,width=%d,height=%d", trial->format->caps,
        plan->output.w, plan->output.h);

  g_autoptr (GstSample) sample = run_pull (run);
  g_autofree gchar *path = run_report_text (run->src, "path");

  assert_area_shows (sample, plan->target,
      sel_plan_is_unscaled (plan) ? SIM_PATTERN_HASH : SIM_PATTERN_SMOOTH,
      plan->window);
  assert_rect_is (run_report_rect (run->src, "active"), trial->rect);
  assert_matrix (trial, sample);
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
      trial.streams = TRUE;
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
