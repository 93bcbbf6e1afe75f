/* Timestamps, latency, lost frames, and signals that change.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <gst/check/gsttestclock.h>

#include "tests/check/source/shots.h"

#define FRAME (GST_SECOND / 100)
#define FAST_CAMERA "good,rates=100,bounds=64x48" PACED

static GstClockTime
pull_time (Run *run)
{
  g_autoptr (GstSample) sample = run_pull (run);
  GstBuffer *buffer = gst_sample_get_buffer (sample);

  fail_unless (GST_BUFFER_PTS_IS_VALID (buffer));
  return GST_BUFFER_PTS (buffer);
}

/* On a clock that stands still, a frame's time tells the age it is given. */
static GstClockTime
pull_age (Run *run, GstClock *clock)
{
  gst_test_clock_advance_time (GST_TEST_CLOCK (clock), 100 * GST_SECOND);

  GstClockTime time = pull_time (run);

  return gst_element_get_current_running_time (run->src) - time;
}

static GstClock *
start_on_test_clock (Run *run)
{
  GstClock *clock = gst_test_clock_new_with_start_time (1000 * GST_SECOND);

  gst_pipeline_use_clock (GST_PIPELINE (run->pipeline), clock);
  shots_skip (run, 1);
  return clock;
}

GST_START_TEST (a_frame_has_the_time_of_its_capture)
{
  g_autoptr (Run) run =
      shots_new (__i__ ? FAST_CAMERA ",timestamps=realtime" : FAST_CAMERA, " ");
  g_autoptr (GstClock) clock = start_on_test_clock (run);

  /* The next frame waits in the driver meanwhile. */
  g_usleep (GST_TIME_AS_USECONDS (10 * FRAME));

  GstClockTime age = pull_age (run, clock);

  fail_unless (age >= 8 * FRAME && age < 10 * GST_SECOND);
}
GST_END_TEST

static const gchar *const wrong_clocks[] = { "zero", "backwards", "future",
  "wrap" };

GST_START_TEST (a_wrong_time_counts_as_one_frame_ago)
{
  g_autofree gchar *profile =
      g_strconcat (FAST_CAMERA ",timestamps=", wrong_clocks[__i__], NULL);
  g_autoptr (Run) run = shots_new (profile, " ");
  g_autoptr (GstClock) clock = start_on_test_clock (run);

  /* Beyond the wrap. */
  shots_skip (run, 12);
  for (gint i = 0; i < 4; i++)
    fail_unless_equals_uint64 (pull_age (run, clock), FRAME);
}
GST_END_TEST

GST_START_TEST (time_goes_on_through_pauses_and_restarts)
{
  g_autoptr (Run) run = shots_new (FAST_CAMERA, " ");
  GstClockTime last = pull_time (run);

  for (gint i = 0; i < 12; i++) {
    if (i == 4)
      run_set_state (run, GST_STATE_PAUSED);
    if (i == 8)
      run_set_caps (run, FORMAT (NV12));

    GstClockTime time = pull_time (run);

    fail_unless (time > last);
    fail_unless (
        time <= gst_element_get_current_running_time (run->src) + FRAME);
    last = time;
  }
}
GST_END_TEST

/* Not a Run: that holds the streaming thread, and the fault needs it to wait
 * for the driver. */
GST_START_TEST (a_pause_of_no_length_does_not_stall)
{
  shots_load (FAST_CAMERA);

  g_autoptr (GstElement) pipeline = gst_parse_launch (
      "v4l2selsrc ! appsink name=sink sync=false async=false", NULL);
  g_autoptr (GstElement) sink =
      gst_bin_get_by_name (GST_BIN (pipeline), "sink");

  for (gint i = 0; i < 24; i++) {
    gst_element_set_state (pipeline, GST_STATE_PLAYING);
    for (gint frame = 0; frame < 3; frame++) {
      g_autoptr (GstSample) sample = NULL;

      g_signal_emit_by_name (sink, "try-pull-sample", 10 * GST_SECOND, &sample);
      fail_unless (sample, "stalled after %d pauses", i);
    }
    gst_element_set_state (pipeline, GST_STATE_PAUSED);
  }
  gst_element_set_state (pipeline, GST_STATE_NULL);
}
GST_END_TEST

static void
assert_latency (Run *run, GstClockTime frame)
{
  g_autoptr (GstQuery) query = gst_query_new_latency ();
  g_autoptr (GstSample) sample = run_pull (run);
  GstClockTime least, most;
  gboolean is_live;

  fail_unless (gst_element_query (run->src, query));
  gst_query_parse_latency (query, &is_live, &least, &most);
  fail_unless (is_live);
  fail_unless_equals_uint64 (least, frame);
  fail_unless_equals_uint64 (most, frame * sim_state (NODE).buffers);
  fail_unless_equals_uint64 (
      GST_BUFFER_DURATION (gst_sample_get_buffer (sample)), frame);
}

GST_START_TEST (latency_follows_the_rate)
{
  g_autoptr (Run) run = shots_new ("good" SMALL, " ");

  assert_latency (run, GST_SECOND / 30);
  run_set_caps (run, "video/x-raw,framerate=15/1");
  assert_latency (run, GST_SECOND / 15);
}
GST_END_TEST

/* The second time, the driver's counter wraps within the first gap. */
GST_START_TEST (a_gap_is_a_qos_message)
{
  g_autoptr (Run) run = shots_new (
      __i__ ? "good,gaps=3,first-sequence=-3" SMALL : "good,gaps=3" SMALL, " ");

  for (guint64 i = 0; i < 10; i++) {
    g_autoptr (GstSample) sample = run_pull (run);
    g_autoptr (GstMessage) qos =
        gst_bus_pop_filtered (run->bus, GST_MESSAGE_QOS);
    guint64 dropped = 0;

    fail_unless_equals_uint64 (
        GST_BUFFER_OFFSET (gst_sample_get_buffer (sample)), i + i / 3);
    fail_unless_equals_int (qos != NULL, i > 0 && i % 3 == 0);
    if (qos) {
      gst_message_parse_qos_stats (qos, NULL, NULL, &dropped);
      fail_unless_equals_uint64 (dropped, i / 3);
    }
  }
}
GST_END_TEST

static const struct {
  const gchar *profile, *io_mode;
} receivers[] = {
  { "hdmi" SMALL, "auto" },
  { "hdmi" SMALL, "rw" },
  { "hdmi,orphans=0" SMALL, "dmabuf" },
  { "hdmi,crop=0,compose=0,scaler=0" SMALL, "userptr" },
};

GST_START_TEST (a_new_signal_renegotiates)
{
  g_autoptr (Run) run = shots_new (
      receivers[__i__].profile, "io-mode=%s", receivers[__i__].io_mode);
  g_autoptr (GstSample) held = run_pull (run);

  sim_change_source (NODE, 640, 360);
  shots_pull_cuts (run, 2, RECT (0, 0, 640, 360));

  g_object_set (run->src, "crop-left", 41, "crop-bottom", 30, NULL);
  shots_pull_cuts (run, 2, RECT (41, 0, 599, 330));
  sim_change_source (NODE, 400, 300);
  shots_pull_cuts (run, 2, RECT (41, 0, 359, 270));
  shots_assert_cut (held, WHOLE);
  run_assert_quiet (run);
}
GST_END_TEST

GST_START_TEST (a_new_signal_is_scaled_to_fixed_caps)
{
  g_autoptr (Run) run = shots_new ("hdmi" SMALL SMOOTH, "zoom=2");

  run_set_caps (run, SIZE (160, 120));
  shots_pull_scaled (run, WINDOW (80, 60, 160, 120));
  sim_change_source (NODE, 640, 480);
  shots_pull_scaled (run, WINDOW (160, 120, 320, 240));
  fail_unless_equals_int (run->caps_events, 1);
}
GST_END_TEST

GST_START_TEST (a_smaller_signal_clips_the_rectangle)
{
  g_autoptr (Run) run = shots_new ("hdmi" SMALL, "crop=<100,100,200,100>");

  shots_skip (run, 1);
  sim_change_source (NODE, 200, 160);
  shots_pull_cuts (run, 1, RECT (100, 100, 100, 60));
  run_assert_warned (run, "reaches outside the 200x160");
  sim_change_source (NODE, 320, 240);
  shots_pull_cuts (run, 1, RECT (100, 100, 200, 100));
}
GST_END_TEST

GST_START_TEST (a_signal_that_changed_before_the_start_is_followed)
{
  g_autoptr (Run) run = shots_new ("hdmi" SMALL, " ");

  run_set_state (run, GST_STATE_READY);
  sim_change_source (NODE, 640, 360);
  shots_pull_cuts (run, 1, RECT (0, 0, 640, 360));
}
GST_END_TEST

GST_START_TEST (a_lost_signal_is_a_warning)
{
  g_autoptr (Run) run = shots_new ("hdmi" SMALL, " ");

  shots_skip (run, 1);
  sim_set (NODE, "fail=QUERY_DV_TIMINGS:ENOLINK");
  sim_change_source (NODE, 640, 360);
  fail_if (run_try_pull (run, 0));

  g_autofree gchar *warning =
      run_pop_text (run, GST_MESSAGE_WARNING, 60 * GST_SECOND);

  fail_unless (warning && strstr (warning, "has no signal"));
  sim_set (NODE, "fail=");
  sim_change_source (NODE, 400, 300);
  shots_pull_cuts (run, 1, RECT (0, 0, 400, 300));
}
GST_END_TEST

CHECK_MAIN (timing)
{
  tcase_add_loop_test (tests, a_frame_has_the_time_of_its_capture, 0, 2);
  add_table_test (tests, a_wrong_time_counts_as_one_frame_ago, wrong_clocks);
  tcase_add_test (tests, time_goes_on_through_pauses_and_restarts);
  tcase_add_test (tests, a_pause_of_no_length_does_not_stall);
  tcase_add_test (tests, latency_follows_the_rate);
  tcase_add_loop_test (tests, a_gap_is_a_qos_message, 0, 2);
  add_table_test (tests, a_new_signal_renegotiates, receivers);
  tcase_add_test (tests, a_new_signal_is_scaled_to_fixed_caps);
  tcase_add_test (tests, a_smaller_signal_clips_the_rectangle);
  tcase_add_test (tests, a_signal_that_changed_before_the_start_is_followed);
  tcase_add_test (tests, a_lost_signal_is_a_warning);
}
