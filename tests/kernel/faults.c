/* The faults that vivid can inject, and a fresh start after each.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <string.h>

#include "tests/kernel/vivid.h"

#define ODD RECT (101, 51, 333, 201)
#define MANY_FRAMES 20

static const gchar *node;
static GstSample *whole;

static void
capture_whole (void)
{
  vivid_prepare (node, INPUT_HDMI, HAS_ALL);
  whole = guest_whole_frame (node, "video/x-raw,format=YUY2," HDMI_SIZE);
}

static Run *
new_run (void)
{
  node = guest_node ("VIVID");
  return run_new ("v4l2selsrc device=%s input=3 crop=<101,51,333,201>", node);
}

static Run *
set_up (void)
{
  Run *run = new_run ();

  capture_whole ();
  return run;
}

static void
tear_down (void)
{
  gst_sample_unref (whole);
}

static GstClockTime
check_next_frame (Run *run)
{
  g_autoptr (GstSample) sample = run_pull (run);

  guest_assert_cut (whole, sample, ODD);
  return GST_BUFFER_PTS (gst_sample_get_buffer (sample));
}

static void
check_restart (Run *run)
{
  run_set_state (run, GST_STATE_NULL);
  check_next_frame (run);
}

static const struct {
  const gchar *control, *words;
  gboolean is_mid_stream;
} failures[] = {
  { "Inject VIDIOC_REQBUFS Error", "VIDIOC_REQBUFS", FALSE },
  { "Inject VIDIOC_QBUF Error", "VIDIOC_QBUF", FALSE },
  { "Inject VIDIOC_QBUF Error", "VIDIOC_QBUF", TRUE },

  { "Inject Fatal Streaming Error", "/dev/video0 failed", TRUE },
};

GST_START_TEST (failing_call_is_an_error)
{
  g_autoptr (Run) run = set_up ();

  if (failures[__i__].is_mid_stream)
    check_next_frame (run);
  vivid_set (node, failures[__i__].control, 1);
  run_assert_fails (run, failures[__i__].words);
  check_restart (run);
}
GST_END_TEST

/* vivid fails once. With a crop to undo, the second try is the element's own.
 */
GST_START_TEST (a_stream_that_will_not_start_is_cropped_in_software)
{
  g_autoptr (Run) run = set_up ();

  vivid_set (node, "Inject VIDIOC_STREAMON Error", 1);
  check_next_frame (run);
  run_assert_path (run->src, "software");
}
GST_END_TEST

GST_START_TEST (with_no_crop_to_undo_it_is_an_error)
{
  g_autoptr (Run) run = set_up ();

  g_object_set (run->src, "crop-left", 0, NULL);
  vivid_set (node, "Inject VIDIOC_STREAMON Error", 1);
  run_assert_fails (run, "VIDIOC_STREAMON");
  rig_set_crop (run->src, RECT (101, 51, 333, 201));
  check_restart (run);
}
GST_END_TEST

GST_START_TEST (bad_frames_are_dropped)
{
  g_autoptr (Run) run = set_up ();

  check_next_frame (run);
  vivid_set (node, "Inject V4L2_BUF_FLAG_ERROR", 1);
  for (gint i = 0; i < MANY_FRAMES; i++)
    check_next_frame (run);
  run_assert_quiet (run);
}
GST_END_TEST

GST_START_TEST (lost_frames_are_reported)
{
  g_autoptr (Run) run = set_up ();

  vivid_set (node, "Percentage of Dropped Buffers", 50);
  for (gint i = 0; i < MANY_FRAMES; i++)
    check_next_frame (run);
  vivid_set (node, "Percentage of Dropped Buffers", 0);

  g_autofree gchar *qos = run_pop_text (run, GST_MESSAGE_QOS, 0);

  fail_unless (qos != NULL);
}
GST_END_TEST

GST_START_TEST (silence_is_a_warning)
{
  g_autoptr (Run) run = set_up ();

  vivid_set (node, "Percentage of Dropped Buffers", 100);
  run_set_state (run, GST_STATE_PLAYING);

  g_autofree gchar *warning =
      run_pop_text (run, GST_MESSAGE_WARNING, 60 * GST_SECOND);

  vivid_set (node, "Percentage of Dropped Buffers", 0);
  fail_unless (warning && strstr (warning, "delivers no frames"));
  check_next_frame (run);
}
GST_END_TEST

GST_START_TEST (wrapping_timestamps_go_forwards)
{
  g_autoptr (Run) run = set_up ();
  GstClockTime last = 0;

  vivid_set (node, "Wrap Timestamp", 1 + __i__);
  vivid_set (node, "Wrap Sequence Number", 1);
  for (gint i = 0; i < MANY_FRAMES; i++) {
    GstClockTime time = check_next_frame (run);

    fail_unless ((i == 0 || time > last) &&
        time <= gst_element_get_current_running_time (run->src));
    last = time;
  }
  vivid_set (node, "Wrap Timestamp", 0);
  vivid_set (node, "Wrap Sequence Number", 0);
}
GST_END_TEST

GST_START_TEST (busy_device_keeps_its_crop)
{
  g_autoptr (Run) run = set_up ();
  g_autoptr (Run) second =
      run_new ("v4l2selsrc device=%s crop=<600,300,334,202>", node);

  check_next_frame (run);
  run_assert_fails (second, "is busy");
  for (gint i = 0; i < MANY_FRAMES / 2; i++)
    check_next_frame (run);
}
GST_END_TEST

static void
select_timings (gint index)
{
  vivid_set (node, "DV Timings Signal Mode", 4);
  vivid_set (node, "DV Timings", index);
}

GST_START_TEST (new_timings_are_planned_anew)
{
  g_autoptr (Run) run = set_up ();
  struct v4l2_dv_timings original = { 0 };
  gint width = 0;

  guest_ioctl (node, VIDIOC_G_DV_TIMINGS, &original);
  gst_util_set_object_arg (G_OBJECT (run->src), "crop-left", "100");
  gst_sample_unref (run_pull (run));
  /* 720x480p59 */
  select_timings (2);
  for (gint i = 0; i < MANY_FRAMES && width != 620; i++) {
    g_autoptr (GstSample) sample = run_pull (run);

    gst_structure_get_int (
        gst_caps_get_structure (gst_sample_get_caps (sample), 0), "width",
        &width);
  }

  g_autoptr (GstSample) sample = run_pull (run);

  run_set_state (run, GST_STATE_NULL);
  vivid_set (node, "DV Timings Signal Mode", 0);
  vivid_prepare (node, INPUT_HDMI, HAS_ALL);

  g_autoptr (GstSample) smaller =
      guest_whole_frame (node, "video/x-raw,format=YUY2,width=720,height=480");

  guest_ioctl (node, VIDIOC_S_DV_TIMINGS, &original);
  guest_assert_cut (smaller, sample, RECT (100, 0, 620, 480));
}
GST_END_TEST

/* vivid comes back when its last file is closed. v4l2src leaks one, so here the
 * whole picture is captured last. */
GST_START_TEST (unplugging_names_the_device)
{
  g_autoptr (Run) run = new_run ();

  vivid_prepare (node, INPUT_HDMI, HAS_ALL);
  gst_sample_unref (run_pull (run));
  vivid_set (node, "Disconnect", 1);
  run_assert_fails (run, "/dev/video0 was disconnected");
  run_set_state (run, GST_STATE_NULL);

  g_autoptr (GstSample) sample = run_pull (run);

  run_set_state (run, GST_STATE_NULL);
  capture_whole ();
  guest_assert_cut (whole, sample, ODD);
}
GST_END_TEST

CHECK_MAIN (faults)
{
  tcase_add_checked_fixture (tests, NULL, tear_down);
  add_table_test (tests, failing_call_is_an_error, failures);
  tcase_add_test (tests, a_stream_that_will_not_start_is_cropped_in_software);
  tcase_add_test (tests, with_no_crop_to_undo_it_is_an_error);
  tcase_add_test (tests, bad_frames_are_dropped);
  tcase_add_test (tests, lost_frames_are_reported);
  tcase_add_test (tests, silence_is_a_warning);
  tcase_add_loop_test (tests, wrapping_timestamps_go_forwards, 0, 2);
  tcase_add_test (tests, busy_device_keeps_its_crop);
  tcase_add_test (tests, new_timings_are_planned_anew);
  tcase_add_test (tests, unplugging_names_the_device);
}
