/* v4l2selcrop on the kernel's vim2m scaler, and handing up to vivid.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <gst/allocators/allocators.h>

#include "tests/kernel/vivid.h"

#define ODD RECT (101, 51, 333, 201)

static GstSample *
prepare (const gchar *caps)
{
  vivid_prepare (guest_node ("VIVID"), INPUT_HDMI, HAS_ALL);
  return guest_whole_frame (guest_node ("VIVID"), caps);
}

/* vim2m takes frames of up to 640x480, and scales but does not crop. */
#define SMALL_RGB "video/x-raw,format=RGB,width=640,height=360"

static const struct {
  const gchar *io_mode, *device;
  SelRect rect;
  SelSize size;
  const gchar *path;
} jobs[] = {
  { "mmap", NULL, { 60, 30, 320, 200 }, { 160, 100 }, "hybrid" },
  { "mmap", "auto", { 60, 30, 160, 100 }, { 320, 200 }, "hybrid" },
  { "mmap", NULL, { 61, 31, 333, 201 }, { 150, 100 }, "hybrid" },
  { "dmabuf", NULL, { 0, 0, 640, 360 }, { 320, 180 }, "hardware" },
};

GST_START_TEST (vim2m_scales)
{
  g_autoptr (GstSample) whole = prepare (SMALL_RGB);
  SelRect rect = jobs[__i__].rect, target = sel_rect_of_size (jobs[__i__].size);
  g_autoptr (Run) run =
      run_new ("v4l2selsrc device=%s io-mode=%s ! " SMALL_RGB
               " ! v4l2selcrop name=crop device=%s crop=" SEL_RECT_FORMAT,
          guest_node ("VIVID"), jobs[__i__].io_mode,
          jobs[__i__].device ? jobs[__i__].device : guest_node ("VIM2M"),
          SEL_RECT_ARGS (rect));

  run_set_caps (run, "video/x-raw,width=%d,height=%d", target.w, target.h);
  for (gint i = 0; i < 5; i++)
    gst_sample_unref (run_pull (run));

  g_autoptr (GstSample) sample = run_pull (run);

  run_assert_path (run->crop, jobs[__i__].path);
  guest_assert_region (whole, sample, sel_window_of_rect (rect), target);
  if (g_str_equal (jobs[__i__].path, "hardware"))
    fail_unless (gst_is_dmabuf_memory (
        gst_buffer_peek_memory (gst_sample_get_buffer (sample), 0)));
}
GST_END_TEST

static const struct {
  const gchar *direction, *format, *path;
  SelOrientation orientation;
} shares[] = {
  { "horiz", "RGB", "hardware", SEL_ORIENTATION_HFLIP },
  { "180", "BGR", "hardware", SEL_ORIENTATION_HFLIP | SEL_ORIENTATION_VFLIP },
  { "vert", "YUY2", "hardware", SEL_ORIENTATION_VFLIP },
  { "90l", "BGR", "hybrid", SEL_ORIENTATION_HFLIP | SEL_ORIENTATION_TRANSPOSE },
  { "horiz", "I420", "hybrid", SEL_ORIENTATION_HFLIP },
};

/* vim2m takes the nearest sample, and its chroma from one pixel. */
GST_START_TEST (vim2m_converts_and_flips)
{
  g_autoptr (GstSample) whole = prepare (SMALL_RGB);
  SelConvertJob job = rig_job (WINDOW (0, 0, 640, 360),
      sel_rect_transpose (RECT (0, 0, 640, 360), shares[__i__].orientation));
  g_autoptr (Run) run =
      run_new ("v4l2selsrc device=%s ! " SMALL_RGB
               " ! v4l2selcrop name=crop device=%s video-direction=%s",
          guest_node ("VIVID"), guest_node ("VIM2M"), shares[__i__].direction);
  GstVideoFrame src, result;

  run_set_caps (run, "video/x-raw,format=%s", shares[__i__].format);

  g_autoptr (GstSample) sample = run_pull (run);

  run_assert_path (run->crop, shares[__i__].path);
  job.converts = TRUE;
  job.orientation = shares[__i__].orientation;
  run_map (whole, &src);
  run_map (sample, &result);

  ReferenceError error = reference_compare (&job, &src, &result);

  fail_unless (
      GST_VIDEO_INFO_IS_RGB (&result.info) ? error.max == 0 : error.mean < 1,
      "off by %g, and %g at most", error.mean, error.max);
  gst_video_frame_unmap (&result);
  gst_video_frame_unmap (&src);
}
GST_END_TEST

GST_START_TEST (hands_up_and_takes_back)
{
  g_autoptr (GstSample) whole = prepare ("video/x-raw,format=YUY2," HDMI_SIZE);
  g_autoptr (Run) run = run_new (
      "v4l2selsrc device=%s ! %s ! v4l2selcrop name=crop crop=<101,51,333,201>",
      guest_node ("VIVID"), __i__ ? "tee" : "queue max-size-buffers=1");
  g_autoptr (GstSample) still = run_pull (run);
  struct v4l2_selection crop = { V4L2_BUF_TYPE_VIDEO_CAPTURE,
    V4L2_SEL_TGT_CROP };

  guest_ioctl (guest_node ("VIVID"), VIDIOC_G_SELECTION, &crop);
  fail_unless_equals_int (crop.r.width, __i__ ? 1280 : 334);
  guest_assert_cut (whole, still, ODD);
  run_assert_path (run->crop, __i__ ? "software" : "upstream");

  rig_set_crop (run->crop, RECT (701, 401, 333, 201));
  for (gint i = 0; i < 4; i++)
    gst_sample_unref (run_pull (run));

  g_autoptr (GstSample) moved = run_pull (run);

  guest_assert_cut (whole, moved, RECT (701, 401, 333, 201));
  fail_unless_equals_int (run->caps_events, 1);
}
GST_END_TEST

#define DMABUF_RGB "video/x-raw(memory:DMABuf),format=RGB"

/* The third frame, which must be a DMABuf under DMABuf caps. */
static GstSample *
pull_dmabuf (Run *run)
{
  for (gint i = 0; i < 2; i++)
    gst_sample_unref (run_pull (run));

  GstSample *sample = run_pull (run);

  run_assert_caps (sample, DMABUF_RGB);
  fail_unless (gst_is_dmabuf_memory (
      gst_buffer_peek_memory (gst_sample_get_buffer (sample), 0)));
  return sample;
}

GST_START_TEST (dmabuf_caps_are_cropped_and_scaled_by_hardware)
{
  g_autoptr (GstSample) whole = prepare ("video/x-raw,format=RGB," HDMI_SIZE);
  SelRect rect = { 100, 50, 320, 200 };
  g_autoptr (Run) run =
      run_new ("v4l2selsrc device=%s crop=" SEL_RECT_FORMAT " ! " DMABUF_RGB
               ",width=320,height=200 ! v4l2selcrop name=crop device=%s",
          guest_node ("VIVID"), SEL_RECT_ARGS (rect), guest_node ("VIM2M"));

  run_set_caps (run, DMABUF_RGB);

  g_autoptr (GstSample) cut = pull_dmabuf (run);

  guest_assert_cut (whole, cut, rect);
  run_assert_path (run->src, "hardware");
  run_assert_path (run->crop, "none");

  run_set_caps (run, DMABUF_RGB ",width=160,height=100");

  g_autoptr (GstSample) scaled = pull_dmabuf (run);

  guest_assert_region (
      whole, scaled, sel_window_of_rect (rect), RECT (0, 0, 160, 100));
  run_assert_path (run->crop, "hardware");
  run_assert_quiet (run);
}
GST_END_TEST

CHECK_MAIN (transform)
{
  add_table_test (tests, vim2m_scales, jobs);
  add_table_test (tests, vim2m_converts_and_flips, shares);
  tcase_add_loop_test (tests, hands_up_and_takes_back, 0, 2);
  tcase_add_test (tests, dmabuf_caps_are_cropped_and_scaled_by_hardware);
}
