/* v4l2selsrc converts and turns what the camera gives.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/source/shots.h"

#define CLOCKWISE (SEL_ORIENTATION_VFLIP | SEL_ORIENTATION_TRANSPOSE)
#define CAMERA SMALL SMOOTH ",formats=YUYV"

/* The camera's whole picture, as it comes. */
static GstSample *
whole_frame (void)
{
  g_autoptr (Run) run = shots_new ("no-crop" CAMERA, " ");
  g_autoptr (GstSample) sample = run_pull (run);
  g_autoptr (GstBuffer) copy =
      gst_buffer_copy_deep (gst_sample_get_buffer (sample));

  return gst_sample_new (copy, gst_sample_get_caps (sample), NULL, NULL);
}

static void
pull_and_compare (Run *run, GstSample *whole, SelConvertJob job)
{
  g_autoptr (GstSample) sample = run_pull (run);
  GstVideoFrame src, result;

  run_map (whole, &src);
  run_map (sample, &result);
  job.converts = TRUE;

  ReferenceError error = reference_compare (&job, &src, &result);

  fail_unless (
      error.mean < 0.5, "off by %g, and %g at most", error.mean, error.max);
  gst_video_frame_unmap (&result);
  gst_video_frame_unmap (&src);
}

static const struct {
  const gchar *profile, *properties, *caps, *path;
  SelWindow window;
  SelRect target;
  SelOrientation orientation;
} jobs[] = {
  { "no-crop", "", FORMAT (BGRx), "software", { 0, 0, 320, 240 },
      { 0, 0, 320, 240 } },
  { "no-crop", "", FORMAT (YUY2) ",colorimetry=1:3:5:1", "software",
      { 0, 0, 320, 240 }, { 0, 0, 320, 240 } },
  { "no-crop", "zoom=2", FORMAT (I420), "software", { 80, 60, 160, 120 },
      { 0, 0, 320, 240 } },
  { "no-crop", "fit=letterbox", FORMAT (RGB) ",width=160,height=160",
      "software", { 0, 0, 320, 240 }, { 0, 20, 160, 120 } },
  { "no-crop", "video-direction=horiz", "video/x-raw", "software",
      { 0, 0, 320, 240 }, { 0, 0, 320, 240 }, SEL_ORIENTATION_HFLIP },
  { "no-crop", "video-direction=90r", FORMAT (NV12), "software",
      { 0, 0, 320, 240 }, { 0, 0, 240, 320 }, CLOCKWISE },
  { "good", "crop=<64,32,128,96>", FORMAT (RGB), "hybrid", { 64, 32, 128, 96 },
      { 0, 0, 128, 96 } },
  { "good", "crop=<64,32,128,96> video-direction=90r", "video/x-raw", "hybrid",
      { 64, 32, 128, 96 }, { 0, 0, 96, 128 }, CLOCKWISE },
  { "good", "crop=<64,32,128,96> video-direction=90r fit=letterbox",
      FORMAT (YUY2) ",width=128,height=128", "hybrid", { 64, 32, 128, 96 },
      { 16, 0, 96, 128 }, CLOCKWISE },
};

GST_START_TEST (one_element_does_it_all)
{
  g_autoptr (GstSample) whole = whole_frame ();
  g_autofree gchar *profile = g_strconcat (jobs[__i__].profile, CAMERA, NULL);
  g_autoptr (Run) run = shots_new (profile, "%s", jobs[__i__].properties);
  SelConvertJob job = rig_job (jobs[__i__].window, jobs[__i__].target);

  job.orientation = jobs[__i__].orientation;
  run_set_caps (run, "%s", jobs[__i__].caps);
  pull_and_compare (run, whole, job);
  run_assert_path (run->src, jobs[__i__].path);
  run_assert_quiet (run);
}
GST_END_TEST

GST_START_TEST (a_turn_takes_effect_while_playing)
{
  g_autoptr (GstSample) whole = whole_frame ();
  g_autoptr (Run) run = shots_new ("good" CAMERA, " ");
  SelConvertJob job = rig_job (WINDOW (0, 0, 320, 240), RECT (0, 0, 240, 320));

  shots_skip (run, 1);
  g_object_set (run->src, "video-direction", GST_VIDEO_ORIENTATION_90R, NULL);
  job.orientation = CLOCKWISE;
  pull_and_compare (run, whole, job);
  g_object_set (run->src, "backend", 1, NULL);
  pull_and_compare (run, whole, job);
  run_assert_warned (run, "Only software can follow");
  g_object_set (
      run->src, "video-direction", GST_VIDEO_ORIENTATION_IDENTITY, NULL);
  shots_pull_scaled (run, job.window);
  run_assert_path (run->src, "none");
}
GST_END_TEST

GST_START_TEST (a_format_of_the_camera_is_never_converted)
{
  g_autoptr (Run) run = shots_new ("no-crop,formats=YUYV NV12" SMALL, " ");

  run_set_caps (run, FORMAT (RGB) ";" FORMAT (NV12));

  g_autoptr (GstSample) sample = run_pull (run);

  run_assert_caps (sample, FORMAT (NV12));
  run_assert_path (run->src, "none");
}
GST_END_TEST

/* The smaller frame is the cheaper to convert. */
GST_START_TEST (a_transform_downstream_converts_for_itself)
{
  g_autoptr (Run) run = shots_new (
      "no-crop" CAMERA, "! tee ! queue ! v4l2selcrop name=crop left=100");

  run_set_caps (run, FORMAT (RGB));
  shots_skip (run, 1);
  run_assert_path (run->src, "none");
  run_assert_path (run->crop, "software");
}
GST_END_TEST

CHECK_MAIN (colours)
{
  add_table_test (tests, one_element_does_it_all, jobs);
  tcase_add_test (tests, a_turn_takes_effect_while_playing);
  tcase_add_test (tests, a_format_of_the_camera_is_never_converted);
  tcase_add_test (tests, a_transform_downstream_converts_for_itself);
}
