/* What v4l2src puts up with in drivers, in libv4l2 and in caps.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include <fcntl.h>
#include <linux/videodev2.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "tests/check/source/shots.h"

#define NTSC "tv,missing=ENUM_FRAMEINTERVALS S_PARM,rates=30000/1001"
#define BRIDGE "hdmi,missing=G_PARM S_PARM ENUM_FRAMEINTERVALS"
#define UVC WEBCAM ",transfer=1"

static const struct {
  const gchar *profile, *properties, *asked, *given, *warning;
} cases[] = {
  { WEBCAM ",needs-parm=1", "", "video/x-raw", "video/x-raw,framerate=30/1" },
  { NTSC, "", "video/x-raw", "video/x-raw,framerate=30000/1001" },
  { NTSC, "", "video/x-raw,framerate=30/1" },
  { NTSC, "", "video/x-raw,framerate=15/1", NULL, "insists on caps of 15/1" },
  { BRIDGE, "", "video/x-raw", "video/x-raw,framerate=60/1" },
  { BRIDGE ",rates=60000/1001", "", "video/x-raw",
      "video/x-raw,framerate=60000/1001" },
  { UVC, "", "video/x-raw,colorimetry=2:4:16:1" },
  { UVC, "", "video/x-raw,colorimetry={bt709,2:4:0:0}",
      "video/x-raw,colorimetry=2:4:0:0" },
  { UVC, "", "image/jpeg,colorimetry={bt709,1:4:7:1}" },
  { "tv", "", "video/x-raw,interlace-mode=mixed" },
  { "v4l2loopback", "io-mode=rw", "video/x-raw" },
};

GST_START_TEST (what_v4l2src_runs_runs)
{
  g_autoptr (Run) run =
      shots_new (cases[__i__].profile, "%s", cases[__i__].properties);

  run_set_caps (run, "%s", cases[__i__].asked);

  g_autoptr (GstSample) sample = run_try_pull (run, 10 * GST_SECOND);

  fail_unless (sample != NULL);
  run_assert_caps (
      sample, cases[__i__].given ? cases[__i__].given : cases[__i__].asked);
  if (g_str_has_prefix (cases[__i__].asked, "video/x-raw"))
    shots_assert_cut (sample, run_report_rect (run->src, "active"));
  if (cases[__i__].warning)
    run_assert_warned (run, cases[__i__].warning);
  run_assert_quiet (run);
}
GST_END_TEST

GST_START_TEST (no_stale_frame_follows_a_pause)
{
  g_autoptr (Run) run =
      shots_new ("good" SMALL PACED, "io-mode=%s", __i__ ? "rw" : "auto");
  GstClockTime last = GST_CLOCK_TIME_NONE;

  shots_skip (run, 2);
  run_set_state (run, GST_STATE_PAUSED);
  g_usleep (G_USEC_PER_SEC / 2);
  /* The frame that was on its way at the pause may come first. */
  shots_skip (run, 1);
  for (gint i = 0; i < 6; i++) {
    g_autoptr (GstSample) sample = run_pull (run);
    GstClockTime time = GST_BUFFER_PTS (gst_sample_get_buffer (sample));

    /* Stale frames came a nanosecond apart. */
    fail_if (GST_CLOCK_TIME_IS_VALID (last) &&
        time < last + GST_USECOND * (__i__ ? 300 : 10000));
    last = time;
  }
}
GST_END_TEST

#ifdef HAVE_LIBV4L2
/* GStreamer does not know this format, so only libv4l2 can convert it. */
#define VENDORS ",formats=SPCA501"

static const gchar *const emulated[] = { "good" VENDORS SMALL,
  "crop-only" VENDORS SMALL };

GST_START_TEST (libv4l2_gets_the_default_picture_and_the_crop_comes_back)
{
  g_autoptr (Run) run =
      shots_new (emulated[__i__], "emulated-formats=true crop=<8,6,200,150>");
  struct v4l2_selection left = { V4L2_BUF_TYPE_VIDEO_CAPTURE, V4L2_SEL_TGT_CROP,
    0, { 64, 32, 160, 120 } };
  gint fd = open (NODE, O_RDWR);

  fail_unless (ioctl (fd, VIDIOC_S_SELECTION, &left) == 0);
  close (fd);
  run_set_caps (run, FORMAT (I420));
  for (gint i = 0; i < 2; i++) {
    shots_pull_cuts (run, 2, RECT (8, 6, 200, 150));
    run_set_state (run, GST_STATE_READY);

    SimRect crop = sim_state (NODE).crop;

    fail_unless (
        sel_rect_equal (RECT (SEL_RECT_ARGS (crop)), RECT (64, 32, 160, 120)));
  }
}
GST_END_TEST

GST_START_TEST (libv4l2_cuts_the_width_to_a_multiple_of_8)
{
  g_autoptr (Run) run = shots_new (
      "crop-only,bounds=326x240,formats=YU12", "emulated-formats=true");

  run_set_caps (run, FORMAT (YV12) ",width=320");
  shots_pull_cuts (run, 1, RECT (2, 0, 320, 240));
  run_set_state (run, GST_STATE_READY);
  run_set_caps (run, FORMAT (YV12));
  rig_set_crop (run->src, RECT (40, 30, 200, 150));
  shots_pull_cuts (run, 1, RECT (40, 30, 200, 150));
}
GST_END_TEST

static gdouble
luma_of (const guint8 *rgb, const GstVideoColorimetry *colorimetry)
{
  gdouble kr, kb;

  fail_unless (
      gst_video_color_matrix_get_Kr_Kb (colorimetry->matrix, &kr, &kb));

  gdouble luma = kr * rgb[0] + (1 - kr - kb) * rgb[1] + kb * rgb[2];

  return colorimetry->range == GST_VIDEO_COLOR_RANGE_0_255
      ? luma
      : 16 + luma * 219 / 255;
}

GST_START_TEST (libv4l2s_yuv_is_what_the_caps_say)
{
  g_autoptr (Run) run =
      shots_new ("no-crop,formats=RGB24,colorspace=3,quantization=1" SMALL,
          "emulated-formats=true");
  g_autoptr (GstSample) rgb = run_pull (run);
  GstVideoFrame from, to;

  run_set_state (run, GST_STATE_READY);
  run_set_caps (run, FORMAT (I420));

  g_autoptr (GstSample) yuv = run_pull (run);

  run_assert_caps (rgb, FORMAT (RGB));
  run_map (rgb, &from);
  run_map (yuv, &to);
  for (gint x = 0; x < WHOLE.w; x++)
    if (ABS (((guint8 *) to.data[0])[x] -
            luma_of ((guint8 *) from.data[0] + 3 * x, &to.info.colorimetry)) >
        1)
      fail ("sample %d differs", x);
  gst_video_frame_unmap (&to);
  gst_video_frame_unmap (&from);
}
GST_END_TEST
#endif

CHECK_MAIN (habits)
{
#ifdef HAVE_LIBV4L2
  add_table_test (tests,
      libv4l2_gets_the_default_picture_and_the_crop_comes_back, emulated);
  tcase_add_test (tests, libv4l2_cuts_the_width_to_a_multiple_of_8);
  tcase_add_test (tests, libv4l2s_yuv_is_what_the_caps_say);
#endif
  add_table_test (tests, what_v4l2src_runs_runs, cases);
  tcase_add_loop_test (tests, no_stale_frame_follows_a_pause, 0, 2);
}
