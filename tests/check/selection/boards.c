/* The drivers of boards and grabbers whose read-back does not tell the truth.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/selection/fixture.h"

#define SENSOR "/dev/v4l-subdev0"
#define RECT_ASKED 200, 100, 640, 480
#define CROP "crop=<200,100,640,480>"
#define YUY2 "video/x-raw,format=YUY2"
#define UYVY "video/x-raw,format=UYVY"
#define NV12 "video/x-raw,format=NV12"
#define BAYER "video/x-bayer"
#define SOURCE_SIZES "bounds=1920x1440,source-sizes=1920x1440 960x720"

static void
assert_next_caps (Run *run, const gchar *caps)
{
  g_autoptr (GstSample) sample = run_pull (run);

  run_assert_caps (sample, caps);
}

static const struct {
  const gchar *profile, *caps, *path, *reason;
} cutters[] = {
  { "stm32-dcmi", YUY2, "software", "cannot crop" },
  { "alvium", YUY2, "hardware" },
  { "ov2680", BAYER, "hardware" },
  { "mt9m111", YUY2, "hardware" },
  { "rkisp1-imx8mp", YUY2, "hardware" },
  { "rcar-vin-gen3", YUY2, "software", "does not start" },
  { "sun6i-csi", YUY2, "software", "No sub-device" },
  { "sun6i-csi,Sensor.crop=1", YUY2, "hardware" },
  { "sun6i-csi,driver=sun4i_csi,Sensor.crop=1", YUY2, "hardware" },
  { "sun6i-csi,driver=ipu3-cio2,mplane=1,Sensor.crop=1", YUY2, "hardware" },
  { "j721e-csi2rx", YUY2, "hardware" },
  { "imx6-csi", YUY2, "hardware" },
  { "imx335", YUY2, "software", "does not keep" },
  { "rzg2l-cru", UYVY, "hardware" },
  { "rzg2l-cru,min-size=800x600", UYVY, "software" },
  { "starfive-camss", NV12, "hardware" },
  { "rkisp1-raw", BAYER, "hardware" },
  { "rcar-vin," SOURCE_SIZES, YUY2, "hybrid" },
  { "good,fail=STREAMON:EIO@1", YUY2, "software", "does not start" },
  { "graph,fail=STREAMON:EIO@1", YUY2, "software", "were restored" },
};

GST_START_TEST (the_right_area_is_cut_and_the_whole_is_back)
{
  load (cutters[__i__].profile, SIM_PATTERN_HASH);

  SimWindow whole = sim_state (NODE).shown;
  g_autoptr (Run) run = source_new (CROP, cutters[__i__].caps);

  assert_cut (run, RECT (RECT_ASKED));
  run_assert_path (run->src, cutters[__i__].path);
  if (cutters[__i__].reason)
    assert_reason (run, cutters[__i__].reason);
  run_set_state (run, GST_STATE_READY);
  assert_rect_is (
      sel_window_round (WINDOW (SEL_RECT_ARGS (sim_state (NODE).shown))),
      sel_window_round (WINDOW (SEL_RECT_ARGS (whole))));
  assert_clean (run);
}
GST_END_TEST;

static const struct {
  const gchar *profile, *caps, *path;
} scalers[] = {
  { "stm32-dcmi", YUY2, "software" },
  { "alvium", YUY2, "hybrid" },
  { "ov2680,formats=GREY", "video/x-raw", "hybrid" },
  /* The same sensor, as one that is not in the table. */
  { "receiver,Sensor.scaler=1,Sensor.habit=cuts-centre", YUY2, "hybrid" },
  { "crop-only,scaler=1,habit=cuts-centre", YUY2, "hybrid" },
  { "crop-only,scaler=1,driver=saa7134", YUY2, "hardware" },
  { "rkisp1-imx8mp", YUY2, "hardware" },
  { "rcar-vin-gen3", YUY2, "hardware" },
  { "rcar-vin-gen3,bounds=1280x704", NV12, "software" },
  { "rcar-vin," SOURCE_SIZES, YUY2, "hybrid" },
  { "imx6-csi", YUY2, "hybrid" },
  { "microchip-isc", YUY2, "hybrid" },
  { "sun6i-csi", YUY2, "software" },
};

GST_START_TEST (only_a_proven_scaler_scales)
{
  load (scalers[__i__].profile, SIM_PATTERN_SMOOTH);

  g_autoptr (Run) run = source_new (CROP, NULL);

  run_set_caps (run, "%s,width=480,height=360", scalers[__i__].caps);
  assert_scaled (run, WINDOW (RECT_ASKED), (SelSize){ 480, 360 });
  run_assert_path (run->src, scalers[__i__].path);
  assert_clean (run);
}
GST_END_TEST;

GST_START_TEST (the_hardware_backend_takes_an_unknown_drivers_word)
{
  load ("crop-only,scaler=1", SIM_PATTERN_SMOOTH);

  g_autoptr (Run) run = source_new (CROP " backend=hardware", SIZE (480, 360));

  assert_scaled (run, WINDOW (RECT_ASKED), (SelSize){ 480, 360 });
}
GST_END_TEST;

GST_START_TEST (but_not_that_of_one_known_to_cut)
{
  load ("ov2680", SIM_PATTERN_SMOOTH);

  g_autoptr (Run) run =
      source_new (CROP " backend=hardware", BAYER ",width=480,height=360");

  run_assert_fails (run, "offers <200,100,640,480> at 640x480");
}
GST_END_TEST;

/* With the ISP able to crop, and with the resizer alone. */
GST_START_TEST (nor_that_of_a_resizer_that_bayer_video_bypasses)
{
  load ("rkisp1-raw", SIM_PATTERN_SMOOTH);

  g_autoptr (Run) run = source_new (
      __i__ ? "crop=<0,0,1280,720> subdev=rkisp1_resizer_mainpath" : CROP,
      BAYER ",width=480,height=360");

  run_assert_fails (run, "Software cannot");
}
GST_END_TEST;

static const struct {
  const gchar *profile, *path;
  gint width;
} wideners[] = { { "rcar-vin", "hardware", 320 }, { "rcar-vin", "hybrid", 480 },
  { "rcar-vin-gen3", "hardware", 480 } };

GST_START_TEST (rcar_gen2_widens_by_two_at_most)
{
  SelSize size = { wideners[__i__].width, wideners[__i__].width * 3 / 4 };

  load (wideners[__i__].profile, SIM_PATTERN_SMOOTH);

  g_autoptr (Run) run = source_new ("crop=<200,100,160,120>", NULL);

  run_set_caps (run, YUY2 ",width=%d,height=%d", size.w, size.h);
  assert_scaled (run, WINDOW (200, 100, 160, 120), size);
  run_assert_path (run->src, wideners[__i__].path);
}
GST_END_TEST;

static const gchar *const padders[] = { "imx6-csi,Sensor.bounds=1366x768",
  "imx7-csi,Sensor.bounds=1366x768" };

GST_START_TEST (padding_is_no_part_of_the_picture)
{
  const SelRect rects[] = { { 0, 0, 1366, 768 }, { 1200, 100, 166, 120 },
    { 100, 50, 334, 200 } };

  load (padders[__i__], SIM_PATTERN_HASH);

  g_autoptr (Run) run = source_new ("", YUY2);

  for (guint i = 0; i < G_N_ELEMENTS (rects); i++) {
    if (i > 0)
      rig_set_crop (run->src, rects[i]);
    assert_cut (run, rects[i]);
    if (rects[i].w == 334)
      run_assert_path (run->src, "hybrid");
    run_set_state (run, GST_STATE_READY);
    /* Otherwise the next program could not stream. */
    assert_rect_is (rect_of (sim_state (NODE).compose), rects[0]);
  }
  assert_clean (run);
}
GST_END_TEST;

GST_START_TEST (a_source_crop_that_counts_from_the_sink_is_not_moved)
{
  load ("starfive-camss", SIM_PATTERN_HASH);

  g_autoptr (Run) run = source_new (CROP " subdev-pad=0", NV12);

  assert_cut (run, RECT (RECT_ASKED));
  run_assert_path (run->src, "hardware");
}
GST_END_TEST;

static guint
word_at (const GstVideoFrame *frame, gint x, gint y)
{
  return GST_READ_UINT16_LE (
      (const guint8 *) frame->data[0] + y * frame->info.stride[0] + 2 * x);
}

/* Each 16-bit word holds a sample of @bits, shifted up by @shift. */
static void
assert_deep_cut (GstSample *sample, SelRect rect, guint bits, guint shift)
{
  GstVideoInfo info;
  GstVideoFrame got, truth;

  gst_video_info_set_format (&info, GST_VIDEO_FORMAT_GRAY16_LE, rect.w, rect.h);

  g_autoptr (GstBuffer) buffer =
      gst_buffer_new_allocate (NULL, info.size, NULL);

  fail_unless (gst_video_frame_map (&truth, &info, buffer, GST_MAP_WRITE));
  fail_unless (gst_video_frame_map (
      &got, &info, gst_sample_get_buffer (sample), GST_MAP_READ));
  sim_render (&truth, SIM_PATTERN_HASH, &(SimWindow){ SEL_RECT_ARGS (rect) });
  for (gint i = 0; i < rect.w * rect.h; i++)
    if (word_at (&got, i % rect.w, i / rect.w) >> shift !=
        word_at (&truth, i % rect.w, i / rect.w) >> (16 - bits))
      fail ("%s: sample %d differs", context (), i);
  gst_video_frame_unmap (&truth);
  gst_video_frame_unmap (&got);
}

static const struct {
  const gchar *profile, *caps;
  guint bits;
} mosaics[] = {
  { "imx296,imx296.bus-codes=0x3007", BAYER ",format=bggr10le", 10 },
  { "receiver,formats=SRGGB12", BAYER ",format=rggb12le", 12 },
  { "imx335,formats=SRGGB14", BAYER ",format=rggb14le", 14 },
};

GST_START_TEST (deep_bayer_is_cut_behind_a_graph)
{
  load (mosaics[__i__].profile, SIM_PATTERN_HASH);

  g_autoptr (Run) run = source_new (EVEN_CROP, NULL);
  g_autoptr (GstSample) sample = run_pull (run);

  run_assert_caps (sample, mosaics[__i__].caps);
  assert_deep_cut (sample, RECT (EVEN_RECT), mosaics[__i__].bits, 0);
}
GST_END_TEST;

GST_START_TEST (a_binning_imx296_is_cropped_unbinned)
{
  load ("imx296", SIM_PATTERN_HASH);
  leave_pad_size (SENSOR, 0, (SelSize){ 728, 544 });

  g_autoptr (Run) run = source_new (CROP, NULL);
  g_autoptr (GstSample) sample = run_pull (run);

  assert_deep_cut (sample, RECT (RECT_ASKED), 10, 6);
  assert_rect_is (rect_of (sim_state (SENSOR).crop), RECT (RECT_ASKED));
  run_set_state (run, GST_STATE_READY);
  fail_unless_equals_int (sim_state (SENSOR).width, 728);
}
GST_END_TEST;

GST_START_TEST (a_centred_cut_is_the_default_picture)
{
  load ("ov2680", SIM_PATTERN_HASH);
  leave_pad_size (SENSOR, 0, (SelSize){ 1280, 720 });

  g_autoptr (Run) run =
      source_new ("crop=<400,300,320,200> backend=software", BAYER);

  assert_cut (run, RECT (400, 300, 320, 200));
  fail_unless_equals_int (sim_state (SENSOR).width, 1280);
}
GST_END_TEST;

GST_START_TEST (a_crop_left_in_a_mode_is_widened)
{
  load ("stm32-dcmi", SIM_PATTERN_HASH);
  leave_rect (V4L2_SEL_TGT_CROP, RECT (16, 16, 640, 480));

  g_autoptr (Run) run = source_new (CROP, NULL);

  assert_cut (run, RECT (RECT_ASKED));
}
GST_END_TEST;

GST_START_TEST (bounds_that_follow_the_format_are_not_the_picture)
{
  load ("cx231xx,size=360x288", SIM_PATTERN_HASH);

  g_autoptr (Run) run = source_new (EVEN_CROP, NULL);

  assert_cut (run, RECT (EVEN_RECT));
  assert_bounds (run, (SelSize){ 720, 576 });
}
GST_END_TEST;

GST_START_TEST (a_default_that_overhangs_keeps_its_size)
{
  load ("saa7134", SIM_PATTERN_HASH);

  g_autoptr (Run) run = source_new ("", NULL);

  assert_cut (run, RECT (0, 0, 720, 480));
}
GST_END_TEST;

GST_START_TEST (the_bus_code_names_the_pattern_at_the_crop)
{
  load ("mt9v032", SIM_PATTERN_HASH);

  g_autoptr (Run) run = source_new ("", BAYER);

  assert_next_caps (run, BAYER ",format=grbg");
  assert_cut (run, RECT (0, 0, 752, 480));

  /* Rectangles count from the sensor's row 1, and its picture from row 5. */
  run_set_state (run, GST_STATE_READY);
  rig_set_crop (run->src, RECT (EVEN_RECT));
  assert_next_caps (run, BAYER ",format=grbg");

  g_autoptr (GstSample) sample = run_pull (run);

  assert_area_shows (
      sample, RECT (0), SIM_PATTERN_HASH, WINDOW (96, 60, 320, 192));
  run_assert_path (run->src, "hardware");
}
GST_END_TEST;

static const struct {
  const gchar *profile, *colorimetry;
} colours[] = {
  { "rkisp1,rkisp1_resizer_mainpath.colorspace=3", "bt709" },
  { "rkisp1,rkisp1_resizer_mainpath.colorspace=1", "bt601" },
  { "rkisp1,rkisp1_resizer_mainpath.colorspace=0", "bt709" },
  { "unicam,colorspace=8,unicam.colorspace=3", "bt709" },
  { "qcom-camss,formats=YUYV,msm_vfe0_pix.colorspace=1", "bt601" },
  { "good,colorspace=0", "bt709" },
  { "good,colorspace=0,bounds=720x576", "bt601" },
};

GST_START_TEST (colorimetry_does_not_depend_on_the_rectangle)
{
  static const gchar *const crops[] = { "", EVEN_CROP, ODD_CROP };

  load (colours[__i__].profile, SIM_PATTERN_HASH);
  for (guint i = 0; i < G_N_ELEMENTS (crops); i++) {
    g_autoptr (Run) run = source_new (crops[i], YUY2);
    g_autoptr (GstSample) sample = run_pull (run);
    GstVideoInfo info;

    gst_video_info_from_caps (&info, gst_sample_get_caps (sample));
    fail_unless (gst_video_colorimetry_matches (
                     &info.colorimetry, colours[__i__].colorimetry),
        "%s, %s", context (), crops[i]);
    assert_cut (run, run_report_rect (run->src, "active"));
  }
}
GST_END_TEST;

GST_START_TEST (an_isp_keeps_the_range_that_it_was_set_to)
{
  load ("rkisp1-imx8mp,rkisp1_isp.quantization=1", SIM_PATTERN_HASH);

  g_autoptr (Run) run = source_new (CROP, YUY2);

  assert_cut (run, RECT (RECT_ASKED));
  run_assert_path (run->src, "hardware");
  for (gint i = 0; i < 2; i++) {
    fail_unless_equals_int (
        sim_state ("rkisp1_isp").quantization, V4L2_QUANTIZATION_FULL_RANGE);
    run_set_state (run, GST_STATE_READY);
  }
}
GST_END_TEST;

static const gchar *const nodes[] = { "good", "crop-only", "legacy", "bttv",
  "rcar-vin", "am437x-vpfe", "hdmi", "tv", "spec-example" };

GST_START_TEST (a_node_gets_its_rectangles_back)
{
  load (nodes[__i__], SIM_PATTERN_HASH);
  leave_rect (V4L2_SEL_TGT_CROP, RECT (256, 128, 256, 192));
  leave_rect (V4L2_SEL_TGT_COMPOSE, RECT (32, 16, 128, 96));

  SimState before = sim_state (NODE);
  g_autoptr (Run) run = source_new (EVEN_CROP, NULL);

  for (gint i = 0; i < 2; i++) {
    assert_cut (run, RECT (EVEN_RECT));
    run_set_state (run, i ? GST_STATE_NULL : GST_STATE_READY);
    assert_rect_is (rect_of (sim_state (NODE).crop), rect_of (before.crop));
    assert_rect_is (
        rect_of (sim_state (NODE).compose), rect_of (before.compose));
  }
  assert_clean (run);
}
GST_END_TEST;

GST_START_TEST (a_kernel_without_streams_has_only_stream_0)
{
  load ("receiver,Sensor.lacks-streams=1", SIM_PATTERN_HASH);

  g_autoptr (Run) run = source_new (EVEN_CROP " subdev-stream=7", NULL);

  run_assert_fails (run, "stream 7");
  run_set_state (run, GST_STATE_NULL);
  g_object_set (run->src, "subdev-stream", 0, NULL);
  assert_cut (run, RECT (EVEN_RECT));
}
GST_END_TEST;

CHECK_MAIN (boards)
{
  add_table_test (tests, the_right_area_is_cut_and_the_whole_is_back, cutters);
  add_table_test (tests, only_a_proven_scaler_scales, scalers);
  tcase_add_test (tests, the_hardware_backend_takes_an_unknown_drivers_word);
  tcase_add_test (tests, but_not_that_of_one_known_to_cut);
  tcase_add_loop_test (
      tests, nor_that_of_a_resizer_that_bayer_video_bypasses, 0, 2);
  add_table_test (tests, rcar_gen2_widens_by_two_at_most, wideners);
  add_table_test (tests, padding_is_no_part_of_the_picture, padders);
  tcase_add_test (tests, a_source_crop_that_counts_from_the_sink_is_not_moved);
  add_table_test (tests, deep_bayer_is_cut_behind_a_graph, mosaics);
  tcase_add_test (tests, a_binning_imx296_is_cropped_unbinned);
  tcase_add_test (tests, a_centred_cut_is_the_default_picture);
  tcase_add_test (tests, a_crop_left_in_a_mode_is_widened);
  tcase_add_test (tests, bounds_that_follow_the_format_are_not_the_picture);
  tcase_add_test (tests, a_default_that_overhangs_keeps_its_size);
  tcase_add_test (tests, the_bus_code_names_the_pattern_at_the_crop);
  add_table_test (tests, colorimetry_does_not_depend_on_the_rectangle, colours);
  tcase_add_test (tests, an_isp_keeps_the_range_that_it_was_set_to);
  add_table_test (tests, a_node_gets_its_rectangles_back, nodes);
  tcase_add_test (tests, a_kernel_without_streams_has_only_stream_0);
}
