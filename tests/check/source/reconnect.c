/* `reconnect`: the source waits for its camera.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/source/shots.h"

#define CUT RECT (16, 8, 64, 48)
#define WHILE (700 * GST_MSECOND)

static GstPadProbeReturn
count_gaps (GstPad *pad, GstPadProbeInfo *info, gpointer count)
{
  if (GST_EVENT_TYPE (info->data) == GST_EVENT_GAP)
    g_atomic_int_inc ((gint *) count);
  return GST_PAD_PROBE_OK;
}

static GstClockTime
pull_time (Run *run)
{
  g_autoptr (GstSample) sample = run_pull (run);

  shots_assert_cut (sample, CUT);
  return GST_BUFFER_PTS (gst_sample_get_buffer (sample));
}

static const gchar *const cameras[] = { "good" SMALL, WEBCAM };

GST_START_TEST (the_video_goes_on_with_its_settings)
{
  gint gaps = 0;
  g_autoptr (Run) run = shots_new (cameras[__i__],
      "reconnect=true crop=<16,8,64,48> extra-controls=c,contrast=9");
  GstClockTime last = pull_time (run);
  gint fd;

  gst_pad_add_probe (run->src->srcpads->data,
      GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, count_gaps, &gaps, NULL);
  for (gint round = 0; round < 2; round++) {
    g_object_set (run->src, "brightness", 70 + round, NULL);
    sim_unplug (NODE);
    fail_if (run_try_pull (run, WHILE));
    run_assert_warned (run, "is not connected");
    g_object_get (run->src, "device-fd", &fd, NULL);
    fail_unless (fd == -1 && g_atomic_int_get (&gaps) > round);
    sim_replug (NODE);

    GstClockTime time = pull_time (run);

    fail_unless (time > last);
    last = time;
    fail_unless_equals_int (
        sim_control (NODE, V4L2_CID_BRIGHTNESS), 70 + round);
    fail_unless_equals_int (sim_control (NODE, V4L2_CID_CONTRAST), 9);
  }
  fail_unless_equals_int (run->caps_events, 1);
  run_assert_quiet (run);
}
GST_END_TEST

GST_START_TEST (a_missing_camera_is_waited_for)
{
  g_autoptr (Run) run = shots_new (WEBCAM, "reconnect=true crop=<16,8,64,48>");

  sim_unplug (NODE);
  fail_if (run_try_pull (run, WHILE));
  run_assert_warned (run, "is not connected");
  if (__i__) {
    fail_unless (run_set_state (run, GST_STATE_NULL));
  } else {
    sim_replug (NODE);
    pull_time (run);
  }
  run_assert_quiet (run);
}
GST_END_TEST

GST_START_TEST (a_twin_is_not_taken_for_it)
{
  g_autoptr (Run) run =
      shots_new (WEBCAM ";" WEBCAM, "reconnect=true crop=<16,8,64,48>");

  pull_time (run);
  sim_unplug (NODE);
  fail_if (run_try_pull (run, WHILE));
  fail_unless_equals_int (sim_count ("/dev/video1", VIDIOC_STREAMON), 0);
  fail_unless (sim_count ("/dev/video1", VIDIOC_QUERYCAP) > 0);
}
GST_END_TEST

CHECK_MAIN (reconnect)
{
  tcase_add_loop_test (tests, the_video_goes_on_with_its_settings, 0, 2);
  tcase_add_loop_test (tests, a_missing_camera_is_waited_for, 0, 2);
  tcase_add_test (tests, a_twin_is_not_taken_for_it);
}
