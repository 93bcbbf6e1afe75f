/* A pulled cable and broken frames, on the kernel's uvcvideo driver.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/kernel/webcam.h"

/* Small modes, as decoding is slow under emulation. */
#define YUYV_VGA "Y640x480@30"
#define MJPEG_VGA "M640x480@30"
#define BRIGHTNESS 77
#define MANY_DROPS 10
#define MOMENT (20 * GST_MSECOND)

static Run *
new_run (const gchar *mode, const gchar *properties)
{
  webcam_plug (mode);

  Run *run = run_new (
      "v4l2selsrc device=" WEBCAM " crop=<101,51,333,201> %s", properties);

  run_set_caps (run, "video/x-raw");
  return run;
}

static GstClockTime
check_frame (GstSample *sample)
{
  run_assert_caps (sample, SIZE (333, 201) ",framerate=30/1");
  webcam_assert_shows (sample, WINDOW (101, 51, 333, 201));
  return GST_BUFFER_PTS (gst_sample_get_buffer (sample));
}

static GstClockTime
check_next_frame (Run *run)
{
  g_autoptr (GstSample) sample = run_pull (run);

  return check_frame (sample);
}

GST_START_TEST (replugged_camera_plays_from_ready)
{
  g_autoptr (Run) run = new_run (YUYV_VGA, "");

  check_next_frame (run);
  webcam_unplug ();
  run_assert_fails (run, WEBCAM " was disconnected");
  fail_unless (run_set_state (run, GST_STATE_READY));
  /* GstBaseSrc adds an error of its own. */
  gst_bus_set_flushing (run->bus, TRUE);
  gst_bus_set_flushing (run->bus, FALSE);
  webcam_plug (YUYV_VGA);
  check_next_frame (run);
  webcam_assert_mode (YUYV_VGA);
  run_assert_quiet (run);
}
GST_END_TEST

/* Lets frames through, so that the source gets to see what is wrong. */
static gboolean
has_complained (Run *run, GstMessage **message)
{
  g_autoptr (GstSample) sample = run_try_pull (run, MOMENT);

  *message =
      gst_bus_pop_filtered (run->bus, GST_MESSAGE_WARNING | GST_MESSAGE_ERROR);
  return *message != NULL;
}

static void
unplug_and_see_warning (Run *run)
{
  g_autoptr (GstMessage) message = NULL;

  webcam_unplug ();
  GUEST_WAIT_UNTIL (has_complained (run, &message));

  g_autofree gchar *text =
      gst_structure_to_string (gst_message_get_structure (message));

  fail_unless (GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING, "%s", text);
  /* Several attempts to open it again fail meanwhile, and must stay silent. */
  fail_unless (run_try_pull (run, GST_SECOND) == NULL);
}

static const gchar *const modes[] = { YUYV_VGA, MJPEG_VGA };

GST_START_TEST (reconnect_goes_on)
{
  g_autoptr (Run) run = new_run (
      modes[__i__], "reconnect=true brightness=" G_STRINGIFY (BRIGHTNESS));
  struct v4l2_control brightness = { V4L2_CID_BRIGHTNESS };

  check_next_frame (run);
  unplug_and_see_warning (run);

  GstClockTime away = gst_element_get_current_running_time (run->src);

  webcam_plug (modes[__i__]);

  GstClockTime back = check_next_frame (run), next = check_next_frame (run);

  fail_unless (away < back && back < next &&
      next <= gst_element_get_current_running_time (run->src));
  webcam_assert_mode (modes[__i__]);
  guest_ioctl (WEBCAM, VIDIOC_G_CTRL, &brightness);
  fail_unless_equals_int (brightness.value, BRIGHTNESS);
  run_assert_quiet (run);
}
GST_END_TEST

/* The camera never returns, so a stop that waits for it times the test out. */
GST_START_TEST (reconnect_does_not_hold_up_a_stop)
{
  g_autoptr (Run) run = new_run (YUYV_VGA, "reconnect=true");

  check_next_frame (run);
  unplug_and_see_warning (run);
  fail_unless (run_set_state (run, GST_STATE_NULL));
  fail_unless_equals_int (GST_STATE (run->src), GST_STATE_NULL);
  run_assert_quiet (run);
}
GST_END_TEST

typedef struct {
  gint frames, drops;
} Tally;

/* Counts the QoS messages since the last frame: frames that the driver lost
 * cause one too, but only one for each frame that goes out. */
static gint
count_drops (Run *run, Tally *tally)
{
  g_autoptr (GstSample) sample = run_try_pull (run, MOMENT);
  g_autofree gchar *qos = run_pop_text (run, GST_MESSAGE_QOS, 0);

  tally->drops += qos != NULL;
  if (sample) {
    check_frame (sample);
    tally->drops = 0;
    /* In a still scene, stale rows would pass for the missing ones. */
    fail_unless (++tally->frames <= VIDEO_MAX_FRAME,
        "more frames than the driver can have had in store");
  }
  return tally->drops;
}

GST_START_TEST (truncated_frames_are_dropped)
{
  g_autoptr (Run) run = new_run (MJPEG_VGA, "");
  Tally tally = { 0 };

  check_next_frame (run);
  webcam_set ("cut", G_MAXINT);
  GUEST_WAIT_UNTIL (count_drops (run, &tally) >= MANY_DROPS);
  webcam_set ("cut", 0);
  check_next_frame (run);
  webcam_assert_mode (MJPEG_VGA);
}
GST_END_TEST

CHECK_MAIN (uvcvideo_faults)
{
  tcase_add_test (tests, replugged_camera_plays_from_ready);
  add_table_test (tests, reconnect_goes_on, modes);
  tcase_add_test (tests, reconnect_does_not_hold_up_a_stop);
  tcase_add_test (tests, truncated_frames_are_dropped);
}
