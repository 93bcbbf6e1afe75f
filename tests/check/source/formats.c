/* The formats, sizes, rates and colours that v4l2selsrc negotiates.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/source/shots.h"

static const struct {
  const gchar *fourcc, *caps;
} raws[] = {
  { "YUYV", FORMAT (YUY2) },
  { "UYVY", FORMAT (UYVY) },
  { "YVYU", FORMAT (YVYU) },
  { "NV12", FORMAT (NV12) },
  { "NV12M,mplane=1", FORMAT (NV12) },
  { "NV21", FORMAT (NV21) },
  { "NV16", FORMAT (NV16) },
  { "NV24", FORMAT (NV24) },
  { "NV42", FORMAT (NV24) },
  { "NV42,mplane=1,data-offset=32,stride-align=64", FORMAT (NV24) },
  { "YU12", FORMAT (I420) },
  { "YU12M,mplane=1", FORMAT (I420) },
  { "YV12", FORMAT (YV12) },
  { "422P", FORMAT (Y42B) },
  { "RGB24", FORMAT (RGB) },
  { "BGR24", FORMAT (BGR) },
  { "XBGR32", FORMAT (BGRx) },
  { "GREY", FORMAT (GRAY8) },
  { "Y16", FORMAT (GRAY16_LE) },
  { "Z16", FORMAT (GRAY16_LE) },
  { "SBGGR8", "video/x-bayer,format=bggr" },
  { "SGBRG8", "video/x-bayer,format=gbrg" },
  { "SGRBG8", "video/x-bayer,format=grbg" },
  { "SRGGB8", "video/x-bayer,format=rggb" },
};

static void
assert_next_caps (Run *run, const gchar *caps)
{
  g_autoptr (GstSample) sample = run_pull (run);

  run_assert_caps (sample, caps);
}

GST_START_TEST (each_raw_format_is_captured_and_cut)
{
  g_autofree gchar *profile =
      g_strconcat ("crop-only" SMALL ",formats=", raws[__i__].fourcc, NULL);
  g_autoptr (Run) run = shots_new (profile, " ");
  /* GStreamer pads the rows of the first, and V4L2 does not. */
  const SelRect rects[] = { { 40, 30, 202, 150 }, { 41, 31, 199, 151 },
    { 311, 235, 9, 5 } };

  assert_next_caps (run, raws[__i__].caps);
  shots_pull_cuts (run, 1, WHOLE);
  for (guint i = 0; i < G_N_ELEMENTS (rects); i++) {
    run_set_state (run, GST_STATE_READY);
    rig_set_crop (run->src, rects[i]);
    shots_pull_cuts (run, 2, rects[i]);
  }
}
GST_END_TEST

static const struct {
  const gchar *keys, *caps;
  guint bits;
  gboolean is_full_scale;
} deeps[] = {
  { "Y10", FORMAT (GRAY16_LE), 10, TRUE },
  { "Y12,stride-align=64", FORMAT (GRAY16_LE), 12, TRUE },
  { "Y14,mplane=1,data-offset=32", FORMAT (GRAY16_LE), 14, TRUE },
  { "SBGGR10", "video/x-bayer,format=bggr10le", 10 },
  { "SRGGB16", "video/x-bayer,format=rggb16le", 16 },
  { "RGB565X,stride-align=64", FORMAT (RGB16), 16 },
};

static guint
sample_at (const GstVideoFrame *frame, gint x, gint y)
{
  return GST_READ_UINT16_LE (
      (const guint8 *) frame->data[0] + y * frame->info.stride[0] + 2 * x);
}

/* Full scale is the nearest to the exact proportion, give or take one. */
static void
assert_deep_cut (GstSample *sample, SelRect rect, guint bits, gboolean is_full)
{
  GstVideoMeta *meta =
      gst_buffer_get_video_meta (gst_sample_get_buffer (sample));
  GstVideoInfo info;
  GstVideoFrame got, truth;

  gst_video_info_set_format (&info, GST_VIDEO_FORMAT_GRAY16_LE, rect.w, rect.h);

  g_autoptr (GstBuffer) buffer =
      gst_buffer_new_allocate (NULL, info.size, NULL);

  fail_unless (gst_video_frame_map (&truth, &info, buffer, GST_MAP_READWRITE));
  if (meta)
    info.finfo = gst_video_format_get_info (meta->format);
  fail_unless (gst_video_frame_map (
      &got, &info, gst_sample_get_buffer (sample), GST_MAP_READ));
  sim_render (&truth, SIM_PATTERN_HASH, &(SimWindow){ SEL_RECT_ARGS (rect) });
  for (gint i = 0; i < rect.w * rect.h; i++) {
    gdouble wanted = sample_at (&truth, i % rect.w, i / rect.w) >> (16 - bits);

    if (is_full)
      wanted = wanted * G_MAXUINT16 / ((1 << bits) - 1);
    if (ABS (sample_at (&got, i % rect.w, i / rect.w) - wanted) >= 1)
      fail ("sample %d is not %g", i, wanted);
  }
  gst_video_frame_unmap (&got);
  gst_video_frame_unmap (&truth);
}

GST_START_TEST (deep_samples_have_their_scale)
{
  g_autofree gchar *profile =
      g_strconcat ("crop-only" SMALL ",formats=", deeps[__i__].keys, NULL);
  g_autoptr (Run) run = shots_new (profile, " ");
  const SelRect rects[] = { WHOLE, { 40, 30, 204, 150 }, { 42, 32, 12, 5 } };

  for (guint i = 0; i < G_N_ELEMENTS (rects); i++) {
    run_set_state (run, GST_STATE_READY);
    rig_set_crop (run->src, rects[i]);

    g_autoptr (GstSample) sample = run_pull (run);

    run_assert_caps (sample, deeps[__i__].caps);
    fail_unless (GST_BUFFER_PTS_IS_VALID (gst_sample_get_buffer (sample)));
    assert_deep_cut (
        sample, rects[i], deeps[__i__].bits, deeps[__i__].is_full_scale);
  }
}
GST_END_TEST

GST_START_TEST (ten_bit_rgb_is_captured_and_cut)
{
  g_autoptr (Run) run = shots_new (__i__ ? "no-crop,formats=ARGB2101010" SMALL
                                         : "good,formats=ARGB2101010" SMALL,
      "crop=<41,31,199,151> ! " FORMAT (
          BGR10A2_LE) " ! videoconvert dither=none");

  run_set_caps (run, FORMAT (BGRx));
  shots_pull_cuts (run, 2, RECT (41, 31, 199, 151));
}
GST_END_TEST

/* The device would take NV24 for NV42, and exchange its colours. */
GST_START_TEST (a_scaler_gets_no_format_that_needs_rewriting)
{
  sim_load (
      "no-crop,formats=NV24" SMALL SMOOTH ",paced=0;m2m,formats=NV42 YUYV");

  g_autoptr (Run) run =
      run_new ("v4l2selsrc ! v4l2selcrop name=crop device=/dev/video1");

  run_set_caps (run, FORMAT (NV24) ",width=160,height=120");
  shots_pull_scaled (run, sel_window_of_rect (WHOLE));
  run_assert_path (run->crop, "software");
}
GST_END_TEST

GST_START_TEST (machine_vision_formats_come_last)
{
  g_autoptr (Run) run = shots_new (__i__ ? WEBCAM ",formats=Z16 Y10 YVYU"
                                         : "good,formats=Z16 Y10 YVYU" SMALL,
      "crop=<40,30,204,150>");

  assert_next_caps (run, FORMAT (YVYU));
  run_set_state (run, GST_STATE_READY);
  run_set_caps (run, FORMAT (GRAY16_LE));

  g_autoptr (GstSample) sample = run_pull (run);

  assert_deep_cut (sample, RECT (40, 30, 204, 150), 10, TRUE);
}
GST_END_TEST

GST_START_TEST (distances_are_never_blended)
{
  g_autoptr (Run) run = shots_new (
      __i__ ? "good,formats=Z16" SMALL : "no-crop,formats=Z16" SMALL, " ");

  run_set_caps (run, SIZE (160, 120));
  run_assert_fails (run, "Software cannot");
}
GST_END_TEST

GST_START_TEST (an_odd_offset_renames_the_bayer_pattern)
{
  const gchar *const names[] = { "rggb", "grbg", "gbrg", "bggr" };
  g_autoptr (Run) run = shots_new ("good,formats=SRGGB8" SMALL, " ");

  for (gint i = 0; i < 8; i++) {
    SelRect rect = { 40 + i % 2, 30 + i / 2 % 2, 64, 48 };
    g_autofree gchar *caps =
        g_strconcat ("video/x-bayer,format=", names[i % 4], NULL);

    /* Four times live, and four times afresh. */
    if (i >= 4)
      run_set_state (run, GST_STATE_READY);
    rig_set_crop (run->src, rect);
    assert_next_caps (run, caps);
    shots_pull_cuts (run, 1, rect);
  }
}
GST_END_TEST

GST_START_TEST (bayer_is_never_filtered)
{
  g_autoptr (Run) run = shots_new ("no-crop,formats=SRGGB8" SMALL, " ");

  shots_skip (run, 1);
  g_object_set (run->src, "zoom", 2.0, NULL);
  shots_pull_cuts (run, 1, WHOLE);
  run_assert_warned (run, "not zoomed");

  g_object_set (run->src, "zoom", 1.0, NULL);
  run_set_caps (run, "video/x-bayer,width=160,height=120");
  run_assert_fails (run, "convert it first");
}
GST_END_TEST

static const struct {
  const gchar *fourcc, *caps;
} codeds[] = {
  { "MJPEG", "image/jpeg,width=200,height=150" },
  { "H264",
      "video/x-h264,stream-format=byte-stream,alignment=au,width=200,height="
      "150" },
  { "HEVC",
      "video/x-h265,stream-format=byte-stream,alignment=au,width=200,height="
      "150" },
};

GST_START_TEST (compressed_frames_pass_if_hardware_does_all)
{
  g_autofree gchar *profile =
      g_strconcat ("crop-only" SMALL ",formats=", codeds[__i__].fourcc, NULL);
  g_autoptr (Run) run = shots_new (profile, "crop=<40,30,200,150>");
  g_autoptr (GPtrArray) held = shots_hold (run, 8);
  GstBuffer *passed = gst_sample_get_buffer (held->pdata[0]);
  GstBuffer *copied = gst_sample_get_buffer (held->pdata[7]);

  run_assert_caps (held->pdata[0], codeds[__i__].caps);
  run_assert_path (run->src, "hardware");
  fail_unless_equals_int (sim_state (NODE).crop.x, 40);
  fail_unless (gst_buffer_get_size (passed) < 200 * 150 * 2);
  fail_unless_equals_int (
      gst_buffer_get_size (copied), gst_buffer_get_size (passed));
  fail_unless (GST_BUFFER_PTS (copied) > GST_BUFFER_PTS (passed));

  rig_set_crop (run->src, RECT (80, 60, 200, 150));
  assert_next_caps (run, codeds[__i__].caps);
  fail_unless_equals_int (sim_state (NODE).crop.x, 80);
}
GST_END_TEST

GST_START_TEST (compressed_frames_are_not_cut_in_software)
{
  g_autoptr (Run) run = shots_new (WEBCAM, "crop=<40,30,200,150>");

  run_set_caps (run, "image/jpeg");
  run_assert_fails (run, "decode it first, and use v4l2selcrop");
}
GST_END_TEST

static const struct {
  const gchar *profile, *asked;
  SelSize captured;
  const gchar *caps;
} modes[] = {
  { WEBCAM, "video/x-raw", { 320, 240 }, SIZE (320, 240) ",framerate=30/1" },
  { WEBCAM, SIZE (160, 120), { 160, 120 } },
  { WEBCAM, SIZE (200, 150), { 320, 240 } },
  { WEBCAM, "video/x-raw,framerate=5/1", { 320, 240 } },
  /* Only the small size is that fast. */
  { WEBCAM ",formats=YUYV,bandwidth=2400000", SIZE (320, 240) ",framerate=30/1",
      { 160, 120 } },
  { "good,size-align=16x8" SMALL, SIZE (160, 120), { 160, 120 } },
  { "good,size-align=16x8" SMALL, SIZE (200, 150) },
  { "good" SMALL, SIZE (200, 150), { 200, 150 } },
  { "good,rates=30 5,rate-range=continuous" SMALL,
      "video/x-raw,framerate=17/1" },
  { "good,rates=30 5,rate-range=stepwise" SMALL, "video/x-raw,framerate=5/1" },
  { "good,rates=30 5,rate-range=stepwise" SMALL, "video/x-raw", { 320, 240 },
      "video/x-raw,framerate=30/1" },
  { "good,missing=ENUM_FRAMESIZES ENUM_FRAMEINTERVALS" SMALL,
      SIZE (160, 120) ",framerate=15/1", { 160, 120 } },
  { "good,missing=ENUM_FRAMEINTERVALS G_PARM S_PARM" SMALL, "video/x-raw",
      { 320, 240 }, "video/x-raw,framerate=0/1" },
};

GST_START_TEST (sizes_and_rates_are_negotiated)
{
  g_autofree gchar *profile = g_strconcat (modes[__i__].profile, SMOOTH, NULL);
  g_autoptr (Run) run = shots_new (profile, " ");
  SelSize captured = modes[__i__].captured;

  run_set_caps (run, "%s", modes[__i__].asked);
  assert_next_caps (
      run, modes[__i__].caps ? modes[__i__].caps : modes[__i__].asked);
  shots_pull_scaled (run, sel_window_of_rect (WHOLE));

  SimState state = sim_state (NODE);

  fail_unless (captured.w == 0 ||
          sel_size_equal (captured, (SelSize){ state.width, state.height }),
      "captures %dx%d", state.width, state.height);
  fail_unless_equals_int (sim_violations (SIM_RULE_ANY), 0);
}
GST_END_TEST

GST_START_TEST (a_rate_that_the_device_lacks_is_an_error)
{
  g_autoptr (Run) run = shots_new (WEBCAM, " ");

  run_set_caps (run, "video/x-raw,framerate=17/1");
  run_assert_fails (run, "no format and frame rate that downstream takes");
}
GST_END_TEST

GST_START_TEST (capture_caps_pin_the_devices_mode)
{
  g_autoptr (Run) run = shots_new (WEBCAM,
      "capture-caps=\"" SIZE (160, 120) ",framerate=15/1\" crop=<9,7,64,48>");

  assert_next_caps (run, SIZE (64, 48) ",framerate=15/1");
  fail_unless_equals_int (sim_state (NODE).width, 160);

  run_set_state (run, GST_STATE_READY);
  gst_util_set_object_arg (G_OBJECT (run->src), "capture-caps", SIZE (12, 12));
  run_assert_fails (run, "no mode that \"capture-caps\" allows");
}
GST_END_TEST

/* GStreamer's numbers are range, matrix, transfer and primaries. */
static const struct {
  const gchar *keys, *colorimetry;
} colours[] = {
  { "colorspace=1", "bt601" },
  { "colorspace=2", "smpte240m" },
  { "colorspace=3", "bt709" },
  { "colorspace=3,quantization=1", "1:3:5:1" },
  { "colorspace=3,ycbcr-encoding=1", "2:4:5:1" },
  { "colorspace=7", "1:4:7:1" },
  { "colorspace=8", "2:4:7:1" },
  { "colorspace=8,formats=RGB24", "sRGB" },
  { "colorspace=10", "bt2020" },
  { "colorspace=10,transfer=7", "bt2100-pq" },
};

GST_START_TEST (colorimetry_is_the_drivers)
{
  g_autofree gchar *profile =
      g_strconcat ("good" SMALL ",", colours[__i__].keys, NULL);
  g_autoptr (Run) run = shots_new (profile, "crop=<1,1,99,99>");
  g_autofree gchar *caps = g_strconcat (
      "video/x-raw,colorimetry=(string)", colours[__i__].colorimetry, NULL);

  assert_next_caps (run, caps);
}
GST_END_TEST

GST_START_TEST (colours_are_never_mislabelled)
{
  g_autoptr (Run) run =
      shots_new ("good,colorspace=1" SMALL, "backend=hardware");

  run_set_caps (run, FORMAT (YUY2) ",colorimetry=bt709");
  run_assert_fails (run, "bt601");
}
GST_END_TEST

GST_START_TEST (vendor_formats_need_emulation)
{
  g_autoptr (Run) run = shots_new ("vendor", " ");

  run_assert_fails (run, "emulated-formats=true");
}
GST_END_TEST

GST_START_TEST (emulated_formats_are_cut_and_kept)
{
  const gchar *const io_modes[] = { "auto", "rw", "dmabuf" };

  for (guint i = 0; i < G_N_ELEMENTS (io_modes); i++) {
    Run *run = shots_new ("vendor,sizes=320x240",
        "emulated-formats=true io-mode=%s", io_modes[i]);

    run_set_caps (run, FORMAT (I420));

    g_autoptr (GstSample) whole = run_pull (run);

    run_set_state (run, GST_STATE_READY);
    rig_set_crop (run->src, RECT (41, 31, 199, 151));
    shots_pull_cuts (run, 6, RECT (41, 31, 199, 151));
    run_free (run);
    shots_assert_cut (whole, WHOLE);
    shots_assert_released ();
  }
}
GST_END_TEST

GST_START_TEST (emulation_leaves_real_formats_to_the_hardware)
{
  g_autoptr (Run) run = shots_new ("crop-only,formats=YUYV" SMALL,
      "emulated-formats=true crop=<40,30,202,150>");

  shots_pull_cuts (run, 1, RECT (40, 30, 202, 150));
  run_assert_path (run->src, "hardware");
  run_set_caps (run, FORMAT (BGR));
  assert_next_caps (run, FORMAT (BGR) ",width=202,height=150");
}
GST_END_TEST

#define TILED "good,formats=NV12_4L4,size-align=8x8" SMALL

/* Passed on; copied for a short queue; copied to remove the padding. */
static const gchar *const tiled[] = { TILED, TILED ",max-buffers=2",
  TILED ",stride-align=256" };

GST_START_TEST (tiled_frames_show_the_hardwares_crop)
{
  g_autoptr (Run) run = shots_new (tiled[__i__],
      "crop=<16,8,192,96> ! identity drop-allocation=true ! videoconvert "
      "chroma-mode=none dither=none");

  run_set_caps (run, FORMAT (NV12));
  shots_pull_cuts (run, 3, RECT (16, 8, 192, 96));
  run_assert_path (run->src, "hardware");
}
GST_END_TEST

GST_START_TEST (tiled_frames_are_not_cut_in_software)
{
  g_autoptr (Run) run = shots_new (TILED, "crop=<15,9,101,51>");

  run_assert_fails (run, "convert it first");
}
GST_END_TEST

GST_START_TEST (a_camera_with_modes_has_its_compose_rectangle_reset)
{
  g_autoptr (Run) run = shots_new (WEBCAM ",compose=1,stale-compose=1", " ");

  shots_pull_cuts (run, 2, WHOLE);
}
GST_END_TEST

GST_START_TEST (capture_caps_limit_a_range_of_sizes)
{
  g_autoptr (Run) run =
      shots_new ("no-crop,scaler=1,missing=G_SELECTION CROPCAP G_CROP",
          "capture-caps=\"video/x-raw,width=[1,320],height={120,240}\" "
          "crop=<8,8,64,48>");

  shots_skip (run, 1);
  fail_unless_equals_int (sim_state (NODE).width, 320);
  fail_unless_equals_int (sim_state (NODE).height, 240);
}
GST_END_TEST

CHECK_MAIN (formats)
{
  add_table_test (tests, each_raw_format_is_captured_and_cut, raws);
  tcase_add_test (tests, an_odd_offset_renames_the_bayer_pattern);
  add_table_test (tests, deep_samples_have_their_scale, deeps);
  tcase_add_loop_test (tests, ten_bit_rgb_is_captured_and_cut, 0, 2);
  tcase_add_test (tests, a_scaler_gets_no_format_that_needs_rewriting);
  tcase_add_loop_test (tests, machine_vision_formats_come_last, 0, 2);
  tcase_add_loop_test (tests, distances_are_never_blended, 0, 2);
  tcase_add_test (tests, bayer_is_never_filtered);
  add_table_test (tests, compressed_frames_pass_if_hardware_does_all, codeds);
  tcase_add_test (tests, compressed_frames_are_not_cut_in_software);
  add_table_test (tests, sizes_and_rates_are_negotiated, modes);
  tcase_add_test (tests, a_rate_that_the_device_lacks_is_an_error);
  tcase_add_test (tests, capture_caps_pin_the_devices_mode);
  add_table_test (tests, colorimetry_is_the_drivers, colours);
  tcase_add_test (tests, colours_are_never_mislabelled);
  tcase_add_test (tests, vendor_formats_need_emulation);
  tcase_add_test (tests, emulated_formats_are_cut_and_kept);
  tcase_add_test (tests, emulation_leaves_real_formats_to_the_hardware);
  add_table_test (tests, tiled_frames_show_the_hardwares_crop, tiled);
  tcase_add_test (tests, tiled_frames_are_not_cut_in_software);
  tcase_add_test (tests, a_camera_with_modes_has_its_compose_rectangle_reset);
  tcase_add_test (tests, capture_caps_limit_a_range_of_sizes);
}
