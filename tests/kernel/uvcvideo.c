/* Which of a webcam's modes v4l2selsrc takes, on the kernel's uvcvideo driver.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/kernel/webcam.h"

#define SOURCE "v4l2selsrc device=" WEBCAM " "
#define FOUR_BY_THREE_CAMERA \
  "Y640x480@30,Y1280x720@10,Y2592x1944@2," \
  "M640x480@30,M1280x720@30,M2592x1944@15"
/* What the usual camera's 640x480 shows of its sensor. */
#define VGA_WINDOW WINDOW (240, 0, 1440, 1080)

static SelWindow
zoomed (SelWindow window, gdouble zoom)
{
  return WINDOW (window.x + (window.w - window.w / zoom) / 2,
      window.y + (window.h - window.h / zoom) / 2, window.w / zoom,
      window.h / zoom);
}

/* The report's `capture` names the mode that the camera runs. */
static void
assert_reports_mode (Run *run)
{
  g_autoptr (GstStructure) report = NULL;
  g_autoptr (GstCaps) caps = NULL;
  gint width = 0, height = 0, rate = 0, divisor = 1;

  g_object_get (run->src, "selection", &report, NULL);
  fail_unless (
      gst_structure_get (report, "capture", GST_TYPE_CAPS, &caps, NULL),
      "the report has no capture caps");

  const GstStructure *capture = gst_caps_get_structure (caps, 0);

  gst_structure_get (capture, "width", G_TYPE_INT, &width, "height", G_TYPE_INT,
      &height, "framerate", GST_TYPE_FRACTION, &rate, &divisor, NULL);

  g_autofree gchar *mode = g_strdup_printf ("%c%dx%d@%d",
      gst_structure_has_name (capture, "image/jpeg") ? 'M' : 'Y', width, height,
      rate / divisor);

  webcam_assert_mode (mode);
}

/* The other tests mean nothing unless the comparison is this sharp. */
GST_START_TEST (scene_tells_one_pixel)
{
  SelSize sensor = { 1920, 1080 };
  SelRect all = sel_rect_of_size (sensor);
  ReferenceError error;

  webcam_plug (USUAL_CAMERA);

  g_autoptr (Run) run = run_new (SOURCE "! %s,width=1920,height=1080 %s",
      __i__ ? "image/jpeg" : "video/x-raw,framerate=5/1",
      __i__ ? "! jpegdec" : "! identity");
  g_autoptr (GstSample) sample = run_pull (run);

  webcam_assert_mode (__i__ ? "M1920x1080@30" : "?1920x1080@5");
  webcam_assert_shows (sample, WINDOW (0, 0, 1920, 1080));
  fail_if (
      scene_is_shown (sample, sensor, WINDOW (1, 0, 1920, 1080), all, &error));
  fail_if (
      scene_is_shown (sample, sensor, WINDOW (0, 1, 1920, 1080), all, &error));
}
GST_END_TEST

static const struct {
  const gchar *camera, *pipeline, *caps, *mode;
  SelWindow window;
} choices[] = {
  { USUAL_CAMERA, "crop=<101,51,333,201>", SIZE (666, 402), "M1920x1080@30",
      { 101, 51, 333, 201 } },
  { USUAL_CAMERA, "zoom=2 ! videoconvert", "ANY", "M1920x1080@30",
      { 480, 270, 960, 540 } },
  { USUAL_CAMERA, "", SIZE (1920, 1080) ",framerate=30/1", "M1920x1080@30",
      { 0, 0, 1920, 1080 } },
  { USUAL_CAMERA, "fit=fill", SIZE (224, 224), "?640x480@30",
      { 420, 0, 1080, 1080 } },
  { USUAL_CAMERA, "crop-left=10", "video/x-raw,framerate=30/1", "M1920x1080@30",
      { 10, 0, 1910, 1080 } },
  { MJPEG_CAMERA, "zoom=2", "ANY", "M1920x1080@30", { 480, 270, 960, 540 } },
};

GST_START_TEST (raw_video_comes_at_full_rate)
{
  webcam_plug (choices[__i__].camera);

  g_autoptr (Run) run = run_new (SOURCE "%s", choices[__i__].pipeline);

  run_set_caps (run, "%s", choices[__i__].caps);

  g_autoptr (GstSample) sample = run_pull (run);

  run_assert_caps (sample, "video/x-raw,framerate=30/1");
  webcam_assert_mode (choices[__i__].mode);
  webcam_assert_shows (sample, choices[__i__].window);
  assert_reports_mode (run);
  run_assert_quiet (run);
}
GST_END_TEST

static Run *
play_vga (void)
{
  webcam_plug (USUAL_CAMERA);

  Run *run = run_new (SOURCE);

  run_set_caps (run, SIZE (640, 480));

  g_autoptr (GstSample) sample = run_pull (run);

  run_assert_caps (sample, "video/x-raw,framerate=30/1");
  webcam_assert_mode ("Y640x480@30");
  webcam_assert_shows (sample, VGA_WINDOW);
  return run;
}

/* Only the wide modes see this corner, and at this rate they are MJPEG. */
GST_START_TEST (live_crop_keeps_the_caps)
{
  g_autoptr (Run) run = play_vga ();
  g_autoptr (GstCaps) before =
      gst_pad_get_current_caps (run->sink->sinkpads->data);
  g_autofree gchar *caps = gst_caps_to_string (before);

  rig_set_crop (run->src, RECT (0, 0, 200, 200));

  g_autoptr (GstSample) sample = run_pull (run);

  run_assert_caps (sample, caps);
  fail_unless_equals_int (run->caps_events, 1);
  webcam_assert_mode ("M1920x1080@30");
  webcam_assert_shows_in (
      sample, WINDOW (0, 0, 200, 200), RECT (80, 0, 480, 480));
  assert_reports_mode (run);
  run_assert_quiet (run);
}
GST_END_TEST

GST_START_TEST (slight_zoom_does_not_restart)
{
  g_autoptr (Run) run = play_vga ();
  gint commits = webcam_get ("commits");

  g_object_set (run->src, "zoom", 1.05, NULL);

  g_autoptr (GstSample) sample = run_pull (run);

  run_assert_caps (sample, SIZE (640, 480) ",framerate=30/1");
  webcam_assert_shows (sample, zoomed (VGA_WINDOW, 1.05));
  fail_unless_equals_int (webcam_get ("commits"), commits);
}
GST_END_TEST

GST_START_TEST (smaller_output_does_not_restart)
{
  g_autoptr (Run) run = play_vga ();
  gint commits = webcam_get ("commits");

  run_set_caps (run, SIZE (320, 240));

  g_autoptr (GstSample) sample = run_pull (run);

  run_assert_caps (sample, SIZE (320, 240) ",framerate=30/1");
  webcam_assert_shows (sample, VGA_WINDOW);
  fail_unless_equals_int (webcam_get ("commits"), commits);
}
GST_END_TEST

/* 640x480 has the sensor's shape, but half the output's detail. The zoom is set
 * before the start, and then while playing. */
GST_START_TEST (zoom_loses_no_detail)
{
  SelWindow wide = { 0, 243, 2592, 1458 };

  webcam_plug (FOUR_BY_THREE_CAMERA);

  g_autoptr (Run) run = run_new (SOURCE);

  run_set_caps (run, SIZE (1280, 720));
  if (__i__) {
    g_autoptr (GstSample) before = run_pull (run);

    webcam_assert_shows (before, wide);
  }
  g_object_set (run->src, "zoom", 1.1, NULL);

  g_autoptr (GstSample) sample = run_pull (run);
  g_autofree gchar *mode = webcam_mode ();

  fail_if (g_pattern_match_simple ("?640x480@*", mode), "it runs %s", mode);
  webcam_assert_shows (sample, zoomed (wide, 1.1));
  assert_reports_mode (run);
}
GST_END_TEST

static const gchar *const starts[] = {
  "video/x-raw,format=YUY2,width=640,height=480 ! identity",
  "image/jpeg,width=640,height=480 ! jpegdec",
};

/* Each probe is a USB round trip, and slow on real cameras. v4l2src can keep
 * the device open, so it has a process of its own. */
GST_START_TEST (start_probes_no_more_than_v4l2src)
{
  webcam_plug (USUAL_CAMERA);

  gint plugged = webcam_get ("probes");

  g_free (guest_output ("gst-launch-1.0 -q v4l2src device=" WEBCAM
                        " num-buffers=1 ! %s ! fakesink",
      starts[__i__]));

  gint theirs = webcam_get ("probes") - plugged;
  g_autofree gchar *their_mode = webcam_mode ();
  g_autoptr (Run) run = run_new (SOURCE "! %s", starts[__i__]);
  g_autoptr (GstSample) sample = run_pull (run);
  gint ours = webcam_get ("probes") - plugged - theirs;

  g_print ("%s: %d probes, and %d by v4l2src\n", their_mode, ours, theirs);
  webcam_assert_mode (their_mode);
  webcam_assert_shows (sample, VGA_WINDOW);
  fail_unless (ours <= theirs, "%d probes against %d", ours, theirs);
}
GST_END_TEST

CHECK_MAIN (uvcvideo)
{
  tcase_add_loop_test (tests, scene_tells_one_pixel, 0, 2);
  add_table_test (tests, raw_video_comes_at_full_rate, choices);
  tcase_add_test (tests, live_crop_keeps_the_caps);
  tcase_add_test (tests, slight_zoom_does_not_restart);
  tcase_add_test (tests, smaller_output_does_not_restart);
  tcase_add_loop_test (tests, zoom_loses_no_detail, 0, 2);
  add_table_test (tests, start_probes_no_more_than_v4l2src, starts);
}
