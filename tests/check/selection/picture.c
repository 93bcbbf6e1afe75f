/* What rectangles count in: bounds, units, pixel shapes and lists of sizes.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/selection/fixture.h"

#define INSET "crop-only,bounds=640x480+40+20,default-crop=512x384+104+68"

GST_START_TEST (rectangles_count_from_the_corner_of_the_bounds)
{
  load (INSET, SIM_PATTERN_HASH);

  g_autoptr (Run) run = source_new ("crop=<2,4,320,192>", NULL);

  run_set_state (run, GST_STATE_READY);
  assert_bounds (run, (SelSize){ 640, 480 });
  assert_cut (run, RECT (2, 4, 320, 192));
  run_assert_path (run->src, "hardware");
  assert_rect_is (
      run_report_rect (run->src, "hardware"), RECT (42, 24, 320, 192));
}
GST_END_TEST;

static const struct {
  const gchar *profile, *properties;
  SelRect shown;
  const gchar *path;
} defaults[] = {
  { INSET, "", { 64, 48, 512, 384 }, "none" },
  { INSET, "backend=software", { 64, 48, 512, 384 }, "none" },
  { INSET, "backend=hardware", { 64, 48, 512, 384 }, "none" },
  { INSET, "crop-left=2", { 2, 0, 638, 480 }, "hardware" },
  { INSET, "crop=<0,0,640,480>", { 0, 0, 640, 480 }, "hardware" },
  { INSET, "backend=software crop=<2,4,64,48>", { 2, 4, 64, 48 }, "software" },
  { INSET, "backend=software " ODD_CROP, { ODD_RECT }, "software" },
  { INSET ",default-crop=512x384+105+69", "", { 65, 49, 512, 384 }, "none" },
  { INSET ",missing-targets=CROP_DEFAULT", "", { 0, 0, 640, 480 }, "none" },
  { INSET ",missing=G_SELECTION S_SELECTION", "", { 64, 48, 512, 384 },
      "none" },
  { "crop-only,missing-targets=CROP_BOUNDS CROP_DEFAULT,native=1280x720", "",
      { 0, 0, 1280, 720 }, "none" },
  { "crop-only,native=1296x736", "", { 0, 0, 1280, 720 }, "none" },
  { "no-crop,scaler=1,native=1280x720,extra-targets=NATIVE_SIZE", ODD_CROP,
      { ODD_RECT }, "software" },
  { "bttv", "", { 118, 32, 924, 576 }, "none" },
};

GST_START_TEST (bounds_and_default)
{
  load (defaults[__i__].profile, SIM_PATTERN_HASH);
  leave_rect (V4L2_SEL_TGT_CROP, RECT (200, 200, 128, 96));

  g_autoptr (Run) run = source_new (defaults[__i__].properties, NULL);

  assert_cut (run, defaults[__i__].shown);
  run_assert_path (run->src, defaults[__i__].path);
  assert_clean (run);
}
GST_END_TEST;

#define CLOCKS "crop-only,bounds=640x360,units=2x1,aspect=2/1"

/* Two units make a pixel. The windows here are in pixels. */
static const struct {
  const gchar *properties, *caps;
  SelWindow window;
  SelSize size;
  const gchar *path;
  SelRect cropped;
} in_units[] = {
  { "", NULL, { 0, 0, 640, 360 }, { 640, 360 }, "none", { 0, 0, 640, 360 } },
  { "crop=<200,60,640,180>", SIZE (320, 180), { 100, 60, 320, 180 },
      { 320, 180 }, "hardware", { 100, 60, 320, 180 } },
  { "crop=<200,60,640,180>", NULL, { 100, 60, 320, 180 }, { 640, 180 },
      "hybrid", { 100, 60, 320, 180 } },
  { "crop=<201,61,401,99>", NULL, { 100.5, 61, 200.5, 99 }, { 401, 99 },
      "hybrid", { 100, 61, 202, 99 } },
};

GST_START_TEST (units_that_are_no_pixels)
{
  load (CLOCKS, SIM_PATTERN_SMOOTH);

  g_autoptr (Run) run =
      source_new (in_units[__i__].properties, in_units[__i__].caps);

  assert_scaled (run, in_units[__i__].window, in_units[__i__].size);
  assert_bounds (run, (SelSize){ 1280, 360 });
  run_assert_path (run->src, in_units[__i__].path);
  assert_rect_is (rect_of (sim_state (NODE).crop), in_units[__i__].cropped);
  assert_clean (run);
}
GST_END_TEST;

/* No capture has a pixel for each unit, so none is worth a restart. */
GST_START_TEST (moves_in_such_units_restart_once)
{
  load (CLOCKS, SIM_PATTERN_SMOOTH);

  g_autoptr (Run) run = source_new ("crop=<0,60,320,180>", NULL);

  for (gint x = 0; x < 400; x += 100) {
    rig_set_crop (run->src, RECT (2 * x, 60, 320, 180));
    assert_scaled (run, WINDOW (x, 60, 160, 180), (SelSize){ 320, 180 });
  }
  fail_unless_equals_int (sim_count (NODE, VIDIOC_STREAMON), 2);
}
GST_END_TEST;

/* CROPCAP's height over width, times the horizontal and over the vertical
 * scale, and inverted. */
static const struct {
  const gchar *profile, *properties, *caps, *aspect;
} aspects[] = {
  { "tv", "", NULL, "59/54" },
  { "tv", "norm=NTSC", NULL, "10/11" },
  { "tv", ODD_CROP, NULL, "59/54" },
  { "tv", EVEN_CROP, SIZE (160, 96), "59/54" },
  { "tv", EVEN_CROP, SIZE (160, 192), "59/27" },
  { "tv", EVEN_CROP " backend=software", SIZE (160, 192), "59/27" },
  { "tv", "", SIZE (720, 288), "59/108" },
  { "tv,mplane=1,selection-types=mplane", EVEN_CROP, NULL, "59/54" },
  { "bttv", "", NULL, "944/1135" },
  { "bttv", "", SIZE (462, 576), "1888/1135" },
  { CLOCKS, "", NULL, "1/1" },
  { CLOCKS, "crop=<200,60,640,180>", NULL, "1/2" },
  { "good,aspect=0/0", EVEN_CROP, SIZE (160, 192), "2/1" },
  { "graph", EVEN_CROP, SIZE (160, 192), "2/1" },
};

GST_START_TEST (pixel_aspect)
{
  g_autofree gchar *caps = g_strconcat (
      "video/x-raw,pixel-aspect-ratio=", aspects[__i__].aspect, NULL);

  load (aspects[__i__].profile, SIM_PATTERN_HASH);

  g_autoptr (Run) run =
      source_new (aspects[__i__].properties, aspects[__i__].caps);
  g_autoptr (GstSample) sample = run_pull (run);

  run_assert_caps (sample, caps);
}
GST_END_TEST;

/* At 30 frames a second the bus carries 640x360 and 480x360, and no more. */
#define WEBCAM \
  "uvcvideo,formats=YUYV,sizes=1280x720 640x360 480x360 320x180," \
  "bandwidth=14000000"
#define RAW_AT(rate) "video/x-raw,framerate=" #rate "/1"
#define PIN(caps) "capture-caps=\"video/x-raw," caps "\" "
#define MIDDLE "crop=<400,200,320,240> "

static const struct {
  const gchar *profile, *properties, *caps;
  SelSize picture, captured, output;
  /* In pixels of the sensor. */
  SelWindow window;
  const gchar *path, *warning;
} modes[] = {
  { WEBCAM, "", SIZE (1280, 720), { 1280, 720 }, { 1280, 720 }, { 1280, 720 },
      { 0, 0, 1280, 720 }, "none", "only 5/1" },
  { WEBCAM, "", SIZE (640, 360), { 1280, 720 }, { 640, 360 }, { 640, 360 },
      { 0, 0, 1280, 720 }, "none" },
  { WEBCAM, "", SIZE (480, 360), { 1280, 720 }, { 480, 360 }, { 480, 360 },
      { 160, 0, 960, 720 }, "none" },
  { WEBCAM, "", SIZE (800, 450) ",framerate=5/1", { 1280, 720 }, { 1280, 720 },
      { 800, 450 }, { 0, 0, 1280, 720 }, "software" },
  { WEBCAM, MIDDLE, RAW_AT (5), { 1280, 720 }, { 1280, 720 }, { 320, 240 },
      { 400, 200, 320, 240 }, "software" },
  { WEBCAM ",sizes=1280x720 640x360 320x180", MIDDLE, "video/x-raw",
      { 1280, 720 }, { 640, 360 }, { 320, 240 }, { 400, 200, 320, 240 },
      "software", "YUYV 640x360" },
  { WEBCAM ",sizes=1280x720 320x180", MIDDLE, RAW_AT (30), { 1280, 720 },
      { 320, 180 }, { 320, 240 }, { 400, 200, 320, 240 }, "software",
      "enlarged" },
  { WEBCAM, MIDDLE, RAW_AT (30), { 1280, 720 }, { 480, 360 }, { 320, 240 },
      { 400, 200, 320, 240 }, "software", "enlarged" },
  { WEBCAM, PIN ("framerate=30/1") MIDDLE, NULL, { 1280, 720 }, { 480, 360 },
      { 320, 240 }, { 400, 200, 320, 240 }, "software", "enlarged" },
  { WEBCAM, PIN ("width=640,height=360") "crop=<200,100,160,120>", NULL,
      { 640, 360 }, { 640, 360 }, { 160, 120 }, { 400, 200, 320, 240 },
      "software" },
  { WEBCAM, "crop=<160,0,960,720>", SIZE (480, 360), { 1280, 720 },
      { 480, 360 }, { 480, 360 }, { 160, 0, 960, 720 }, "hardware" },
  { "good", PIN ("width=640,height=360"), NULL, { 1280, 720 }, { 640, 360 },
      { 640, 360 }, { 0, 0, 1280, 720 }, "none" },
  { "good", PIN ("width=640,height=480") MIDDLE, SIZE (640, 480), { 1280, 720 },
      { 640, 480 }, { 640, 480 }, { 400, 200, 320, 240 }, "hardware" },
  { "crop-only", PIN ("width=640,height=480") MIDDLE, NULL, { 1280, 720 },
      { 640, 480 }, { 320, 240 }, { 400, 200, 320, 240 }, "hybrid" },
  { "good,compose=0,sizes=1280x720 640x480 320x240", MIDDLE, NULL,
      { 1280, 720 }, { 320, 240 }, { 320, 240 }, { 400, 200, 320, 240 },
      "hardware" },
  { "good,compose=0,sizes=1280x720 640x480 320x240", "", SIZE (640, 480),
      { 1280, 720 }, { 640, 480 }, { 640, 480 }, { 0, 0, 1280, 720 }, "none" },
};

GST_START_TEST (sizes_and_modes)
{
  load (modes[__i__].profile, SIM_PATTERN_SMOOTH);

  g_autoptr (Run) run = source_new (modes[__i__].properties, modes[__i__].caps);

  assert_scaled (run, modes[__i__].window, modes[__i__].output);
  assert_bounds (run, modes[__i__].picture);
  assert_rect_is (RECT (0, 0, sim_state (NODE).width, sim_state (NODE).height),
      sel_rect_of_size (modes[__i__].captured));
  run_assert_path (run->src, modes[__i__].path);
  if (modes[__i__].warning)
    run_assert_warned (run, modes[__i__].warning);
  assert_clean (run);
}
GST_END_TEST;

static const struct {
  const gchar *profile, *properties, *caps, *words;
} impossible[] = {
  { WEBCAM ",sizes=1280x720 480x360", "crop=<0,0,320,240>", RAW_AT (30),
      "offers <160,0,960,720> at 480x360" },
  { WEBCAM ",formats=YUYV MJPEG", MIDDLE, "image/jpeg",
      "decode it first, and use v4l2selcrop" },
  { WEBCAM, PIN ("width=100"), NULL, "capture-caps" },
  { "crop-only", PIN ("width=160,height=120") MIDDLE, NULL, "capture-caps" },
  { "graph", PIN ("width=640,height=360"), NULL, "capture-caps" },
};

GST_START_TEST (what_no_mode_can_give)
{
  load (impossible[__i__].profile, SIM_PATTERN_HASH);

  g_autoptr (Run) run =
      source_new (impossible[__i__].properties, impossible[__i__].caps);

  run_assert_fails (run, impossible[__i__].words);
}
GST_END_TEST;

/* Hardware would halve this to where software has a plain cut left, at an odd
 * offset, which moves chroma by two pixels of the sensor. */
GST_START_TEST (shared_scaling_keeps_chroma_in_place)
{
  load ("good,formats=YU12,crop-align=32x32", SIM_PATTERN_SMOOTH);

  g_autoptr (Run) run = source_new ("crop=<162,130,124,60>", SIZE (62, 30));

  assert_scaled (run, WINDOW (162, 130, 124, 60), (SelSize){ 62, 30 });
}
GST_END_TEST;

GST_START_TEST (a_scaler_goes_most_of_the_way)
{
  load ("good,crop-align=16x16,formats=GREY", SIM_PATTERN_SMOOTH);

  g_autoptr (Run) run = source_new ("crop=<101,51,999,600>", SIZE (333, 200));

  assert_scaled (run, WINDOW (101, 51, 999, 600), (SelSize){ 333, 200 });
  assert_rect_is (rect_of (sim_state (NODE).compose), RECT (0, 0, 336, 208));
}
GST_END_TEST;

/* Only a tighter crop has the detail that the whole picture lacks. */
GST_START_TEST (a_small_largest_frame_costs_no_detail)
{
  load ("good,max-size=640x360", SIM_PATTERN_HASH);

  g_autoptr (Run) run = source_new (ODD_CROP, NULL);

  assert_cut (run, RECT (ODD_RECT));
  rig_set_crop (run->src, RECT (901, 501, 333, 201));
  assert_cut (run, RECT (901, 501, 333, 201));
}
GST_END_TEST;

CHECK_MAIN (picture)
{
  tcase_add_test (tests, rectangles_count_from_the_corner_of_the_bounds);
  add_table_test (tests, bounds_and_default, defaults);
  add_table_test (tests, units_that_are_no_pixels, in_units);
  tcase_add_test (tests, moves_in_such_units_restart_once);
  add_table_test (tests, pixel_aspect, aspects);
  add_table_test (tests, sizes_and_modes, modes);
  add_table_test (tests, what_no_mode_can_give, impossible);
  tcase_add_test (tests, shared_scaling_keeps_chroma_in_place);
  tcase_add_test (tests, a_small_largest_frame_costs_no_detail);
  tcase_add_test (tests, a_scaler_goes_most_of_the_way);
}
