/* The drivers of boards and grabbers whose read-back does not tell the truth.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/selection/fixture.h"

#define SENSOR "/dev/v4l-subdev0"
#define RECT_ASKED 200, 100, 640, 480
#define CROP "crop=<200,100,640,480>"
#define YUY2 "video/x-raw,format=YUY2"
#define NV12 "video/x-raw,format=NV12"
#define BAYER "video/x-bayer"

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
  { "j721e-csi2rx", YUY2, "hardware" },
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
  { "unicam,Sensor.scaler=1,Sensor.habit=cuts-centre", YUY2, "hybrid" },
  { "crop-only,scaler=1,habit=cuts-centre", YUY2, "hybrid" },
  { "crop-only,scaler=1,driver=saa7134", YUY2, "hardware" },
  { "rkisp1-imx8mp", YUY2, "hardware" },
  { "rcar-vin-gen3", YUY2, "hardware" },
  { "rcar-vin-gen3", NV12, "software" },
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
  load ("unicam,Sensor.lacks-streams=1", SIM_PATTERN_HASH);

  g_autoptr (Run) run = source_new (EVEN_CROP " subdev-stream=7", NULL);

  run_assert_fails (run, "stream 7");
}
GST_END_TEST;

CHECK_MAIN (boards)
{
  add_table_test (tests, the_right_area_is_cut_and_the_whole_is_back, cutters);
  add_table_test (tests, only_a_proven_scaler_scales, scalers);
  tcase_add_test (tests, the_hardware_backend_takes_an_unknown_drivers_word);
  tcase_add_test (tests, but_not_that_of_one_known_to_cut);
  tcase_add_test (tests, a_centred_cut_is_the_default_picture);
  tcase_add_test (tests, a_crop_left_in_a_mode_is_widened);
  tcase_add_test (tests, bounds_that_follow_the_format_are_not_the_picture);
  tcase_add_test (tests, a_default_that_overhangs_keeps_its_size);
  tcase_add_test (tests, the_bus_code_names_the_pattern_at_the_crop);
  add_table_test (tests, colorimetry_does_not_depend_on_the_rectangle, colours);
  add_table_test (tests, a_node_gets_its_rectangles_back, nodes);
  tcase_add_test (tests, a_kernel_without_streams_has_only_stream_0);
}
