/* v4l2selsrc on a webcam whose large sizes are fast only as MJPEG.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/source/shots.h"

/* Raw video has 30 frames a second at 160x120, and 5 at the others. */
#define CAMERA \
  "uvcvideo,sizes=480x270 320x180 " \
  "160x120,size=160x120,bandwidth=1400000" SMOOTH
#define FAST ",framerate=30/1"

static void
assert_captures (Run *run, const gchar *expected)
{
  g_autoptr (GstStructure) report = NULL;
  g_autoptr (GstCaps) caps = gst_caps_from_string (expected);
  g_autoptr (GstCaps) actual = NULL;

  g_object_get (run->src, "selection", &report, NULL);
  fail_unless (
      gst_structure_get (report, "capture", GST_TYPE_CAPS, &actual, NULL));
  fail_unless (gst_caps_is_fixed (actual) && gst_caps_is_subset (actual, caps),
      "captures %s", gst_caps_to_string (actual));
}

#define JPEG(w, h) "image/jpeg,width=" #w ",height=" #h FAST

static const struct {
  const gchar *keys, *properties, *asked, *capture, *caps;
  SelWindow window;
  const gchar *warning;
} cases[] = {
  { "", "zoom=2", "video/x-raw", JPEG (480, 270),
      FORMAT (YUY2) ",width=480,colorimetry=1:4:7:1" FAST,
      { 120, 67.5, 240, 135 } },
  { "", "", SIZE (480, 270) FAST, JPEG (480, 270), FORMAT (YUY2),
      { 0, 0, 480, 270 } },
  { "", "fit=fill", SIZE (56, 56), SIZE (160, 120), SIZE (56, 56) FAST,
      { 105, 0, 270, 270 } },
  { "", "crop-left=10", "video/x-raw" FAST, JPEG (480, 270), SIZE (470, 270),
      { 10, 0, 470, 270 } },
  { ",formats=MJPEG", "zoom=2", "video/x-raw", JPEG (480, 270), FORMAT (I420),
      { 120, 67.5, 240, 135 } },
  { "", "capture-caps=image/jpeg", SIZE (160, 120), JPEG (160, 120),
      FORMAT (YUY2), { 60, 0, 360, 270 } },
  { "", "capture-caps=video/x-raw", SIZE (480, 360) FAST, SIZE (160, 120),
      SIZE (480, 360), { 60, 0, 360, 270 },
      "enlarged from the mode YUYV 160x120" },
  { "", "", "video/x-raw,width=480", SIZE (480, 270) ",framerate=5/1",
      SIZE (480, 270), { 0, 0, 480, 270 }, "only 5/1 frames" },
};

GST_START_TEST (the_rate_is_usable_or_there_is_a_warning)
{
  g_autofree gchar *profile = g_strconcat (CAMERA, cases[__i__].keys, NULL);
  g_autoptr (Run) run = shots_new (profile, "%s", cases[__i__].properties);

  run_set_caps (run, "%s", cases[__i__].asked);

  g_autoptr (GstSample) sample = run_pull (run);

  run_assert_caps (sample, cases[__i__].caps);
  shots_assert_scaled (sample, cases[__i__].window);
  assert_captures (run, cases[__i__].capture);
  if (cases[__i__].warning)
    run_assert_warned (run, cases[__i__].warning);
  run_assert_quiet (run);
}
GST_END_TEST

GST_START_TEST (a_crop_out_of_the_mode_keeps_the_caps)
{
  g_autoptr (Run) run = shots_new (CAMERA, "fit=stretch");

  run_set_caps (run, SIZE (160, 120));
  shots_skip (run, 1);
  rig_set_crop (run->src, RECT (0, 0, 200, 150));
  shots_skip (run, 1);
  assert_captures (run, JPEG (480, 270));
  rig_set_crop (run->src, RECT (200, 100, 100, 100));
  shots_skip (run, 1);
  fail_unless_equals_int (run->caps_events, 1);
  fail_unless_equals_int (sim_count (NODE, VIDIOC_STREAMON), 2);
  run_assert_quiet (run);
}
GST_END_TEST

GST_START_TEST (a_crop_that_no_mode_has_at_this_rate_is_refused)
{
  g_autoptr (Run) run = shots_new (CAMERA ",formats=YUYV", " ");

  run_set_caps (run, SIZE (160, 120));
  shots_skip (run, 1);
  rig_set_crop (run->src, RECT (0, 0, 200, 150));
  shots_pull_scaled (run, WINDOW (60, 0, 360, 270));
  run_assert_warned (run, "has no mode that shows");
  fail_unless_equals_int (sim_count (NODE, VIDIOC_STREAMON), 1);
}
GST_END_TEST

GST_START_TEST (only_another_mode_is_worth_a_restart)
{
  g_autoptr (Run) run = shots_new (CAMERA, " ");

  run_set_caps (run, SIZE (160, 120));
  shots_skip (run, 1);
  g_object_set (run->src, "zoom", 1.25, "backend", 2, NULL);
  shots_pull_scaled (run, WINDOW (96, 27, 288, 216));
  g_object_set (run->src, "zoom", 1.0, NULL);
  run_set_caps (run, SIZE (80, 60));
  shots_skip (run, 1);
  shots_pull_scaled (run, WINDOW (60, 0, 360, 270));
  fail_unless_equals_int (sim_count (NODE, VIDIOC_STREAMON), 1);
  run_set_caps (run, SIZE (320, 180));
  shots_skip (run, 2);
  assert_captures (run, JPEG (320, 180));
  run_assert_quiet (run);
}
GST_END_TEST

CHECK_MAIN (webcams)
{
  add_table_test (tests, the_rate_is_usable_or_there_is_a_warning, cases);
  tcase_add_test (tests, a_crop_out_of_the_mode_keeps_the_caps);
  tcase_add_test (tests, a_crop_that_no_mode_has_at_this_rate_is_refused);
  tcase_add_test (tests, only_another_mode_is_worth_a_restart);
}
