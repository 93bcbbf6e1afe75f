/* Every simulated camera gives every kind of rectangle.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <string.h>

#include "tests/check/selection/fixture.h"

#define YUY2 "video/x-raw,format=YUY2"
#define NV12 "video/x-raw,format=NV12"
#define RGB "video/x-raw,format=RGB"
#define GRAY "video/x-raw,format=GRAY8"
#define BAYER "video/x-bayer"

typedef struct {
  const gchar *profile, *caps;
  SelSize picture;
  const gchar *picture_keys;
  /* For ODD_RECT, EVEN_RECT, and EVEN_RECT at half its size. */
  const gchar *odd, *even, *halved;
} Camera;

#define HW "hardware"
#define HYBRID "hybrid"
#define SW "software"
/* Small pictures keep the test quick. */
#define SMALL { 640, 360 }, ",bounds=640x360"
#define SMALL_SENSOR { 640, 360 }, ",Sensor.bounds=640x360"
#define OWN(w, h) { w, h }, ""
#define RESIZER_TO_420 ",rkisp1_resizer_mainpath.source-code=0x2004"

static const Camera cameras[] = {
  { "good", YUY2, SMALL, HYBRID, HW, HW },
  { "good", NV12, SMALL, HYBRID, HW, HW },
  { "good", RGB, SMALL, HW, HW, HW },
  { "good", BAYER, SMALL, HYBRID, HW },
  { "good,mplane=1,formats=YU12M", "video/x-raw", SMALL, HYBRID, HW, HW },
  { "crop-only", GRAY, SMALL, HW, HW, HYBRID },
  { "crop-only", "video/x-raw,format=NV16", SMALL, HYBRID, HW, HYBRID },
  { "rounding", NV12, SMALL, HYBRID, HW, HYBRID },
  { "rounding", BAYER, SMALL, HYBRID, HW },
  { "rounding,crop-align=24x6,bounds=720x480", YUY2, OWN (720, 480), HYBRID,
      HYBRID, HYBRID },
  { "no-crop", NV12, SMALL, SW, SW, SW },
  { "no-crop", BAYER, SMALL, SW, SW },
  { "good,ignores=set", YUY2, SMALL, SW, SW, HYBRID },
  { "crop-only,ignores=origin", YUY2, SMALL, HYBRID, HYBRID, HYBRID },
  { "crop-only,refuses=any,crop-align=8x8", RGB, SMALL, HYBRID, HW, HYBRID },
  { "spec-example", YUY2, OWN (640, 400), HYBRID, HW, HYBRID },
  { "legacy", YUY2, SMALL, HYBRID, HW, HYBRID },
  { "legacy,mplane=1,selection-types=mplane", NV12, SMALL, HYBRID, HW, HYBRID },
  { "old-mplane", NV12, SMALL, HYBRID, HW, HYBRID },
  { "old-mplane,selection-types=plain", NV12, SMALL, HYBRID, HW, HYBRID },
  { "tv", YUY2, OWN (720, 576), HYBRID, HW, HW },
  { "tv,fields=seq-tb", YUY2, OWN (720, 576), HYBRID, HW, HW },
  { "hdmi", NV12, SMALL, HYBRID, HW, HW },
  { "hdmi,crop=0", YUY2, SMALL, SW, SW, HYBRID },
  { "hdmi,scaler=0", YUY2, SMALL, HYBRID, HW, HYBRID },
  { "hdmi,compose=0", YUY2, SMALL, HYBRID, HW, HYBRID },
  { "hdmi,compose=0,driver=vivid", YUY2, SMALL, HYBRID, HW, HW },
  { "uvcvideo,sizes=640x480 320x240", YUY2, OWN (640, 480), SW, SW, SW },
  { "bttv", GRAY, OWN (1063, 608), HYBRID, HW, HW },
  { "bttv", YUY2, OWN (1063, 608), HYBRID, HW, HW },
  { "rcar-vin", "video/x-raw,format=NV16", SMALL, HYBRID, HW, HW },
  { "am437x-vpfe", YUY2, SMALL, HYBRID, HW, HYBRID },
  { "v4l2loopback", YUY2, OWN (640, 480), SW, SW, SW },
  { "imx219,imx219.sizes=640x480,imx219.mode-crops=640x480+8+8", BAYER,
      OWN (640, 480), SW, SW },
  { IMX296_IN_8_BITS, GRAY, OWN (1456, 1088), HYBRID, HW, HYBRID },
  { IMX296_IN_8_BITS ",formats=SBGGR8", BAYER, OWN (1456, 1088), HYBRID, HW },
  { "rkisp1" RESIZER_TO_420, NV12, SMALL_SENSOR, HYBRID, HW, HW },
  { "rkisp1-imx8mp" RESIZER_TO_420, NV12, SMALL_SENSOR, HYBRID, HW, HW },
  { "alvium", YUY2, OWN (1280, 720), HYBRID, HW, HYBRID },
  { "mt9m111", YUY2, OWN (1280, 1024), HYBRID, HW, HYBRID },
  { "rcar-vin-gen3", YUY2, SMALL, SW, SW, HW },
  { "sun6i-csi", YUY2, SMALL_SENSOR, SW, SW, SW },
  { "j721e-csi2rx", YUY2, SMALL_SENSOR, HYBRID, HW, HYBRID },
  { "imx8-isi,mxc_isi.source-code=0x100a", RGB, SMALL_SENSOR, HW, HW, HW },
  { "imx8-isi", NV12, SMALL_SENSOR, HYBRID, HW, HW },
  { "receiver", BAYER, SMALL_SENSOR, HYBRID, HW },
  { "unicam", YUY2, SMALL_SENSOR, HYBRID, HW, HYBRID },
  { "imx6-csi", NV12, SMALL_SENSOR, HYBRID, HW, HW },
  { "imx7-csi", YUY2, SMALL_SENSOR, HYBRID, HW, HYBRID },
  { "qcom-camss", NV12, SMALL_SENSOR, HYBRID, HW, HW },
  { "stm32-dcmipp", YUY2, SMALL_SENSOR, HYBRID, HW, HW },
  { "microchip-isc", YUY2, SMALL_SENSOR, HYBRID, HW, HYBRID },
  { "starfive-camss", NV12, SMALL_SENSOR, HYBRID, HW, HYBRID },
  { "rp1-cfe", YUY2, SMALL_SENSOR, HYBRID, HW, HYBRID },
  { "graph", RGB, SMALL_SENSOR, HW, HW, HW },
  { "graph-legacy", NV12, SMALL_SENSOR, HYBRID, HW, HW },
  { "graph-read-only", YUY2, SMALL_SENSOR, SW, SW, SW },
  { "graph-shared", YUY2, SMALL_SENSOR, SW, SW, SW },
  { "graph-disabled", YUY2, SMALL_SENSOR, SW, SW, SW },
};

static void
load_camera (const Camera *camera, SimPattern pattern)
{
  g_autofree gchar *profile =
      g_strconcat (camera->profile, camera->picture_keys, NULL);

  load (profile, pattern);
}

static Run *
start (const Camera *camera, SelRect rect, const gchar *more)
{
  Run *run = run_new (
      "v4l2selsrc crop=" SEL_RECT_FORMAT " %s", SEL_RECT_ARGS (rect), more);

  set_context ("%s, %s, " SEL_RECT_FORMAT " %s", camera->profile, camera->caps,
      SEL_RECT_ARGS (rect), more);
  run_set_caps (run, "%s", camera->caps);
  return run;
}

static void
assert_done (Run *run, SelRect rect, const gchar *path)
{
  g_autofree gchar *taken = run_report_text (run->src, "path");
  g_autofree gchar *reason = run_report_text (run->src, "reason");

  fail_if (path && !g_str_equal (path, taken), "%s: %s, because %s", context (),
      taken, reason);
  fail_unless (g_str_equal (taken, HW) == (reason == NULL), "%s", context ());
  assert_rect_is (run_report_rect (run->src, "active"), rect);
  assert_clean (run);
}

static void
check_cut (const Camera *camera, SelRect rect, const gchar *path)
{
  g_autoptr (Run) run = start (camera, rect, "");

  assert_cut (run, rect);
  assert_bounds (run, camera->picture);
  assert_done (run, rect, path);
}

/* Each run meets what the one before has left on the device. */
GST_START_TEST (cuts)
{
  const Camera *camera = &cameras[__i__];
  SelSize all = camera->picture;

  load_camera (camera, SIM_PATTERN_HASH);
  check_cut (camera, RECT (ODD_RECT), camera->odd);
  check_cut (camera, RECT (EVEN_RECT), camera->even);
  check_cut (camera, RECT (7, 3, 9, 5), NULL);
  check_cut (camera, RECT (0, 0, 1, 1), NULL);
  check_cut (camera, RECT (0, all.h - 31, 75, 31), NULL);
  /* The last of bttv's 1063 columns is in no chroma cell. */
  all.w = GST_ROUND_DOWN_2 (all.w);
  check_cut (camera, RECT (all.w - 64, 0, 64, 48), NULL);
  check_cut (camera, RECT (all.w - 1, all.h - 1, 1, 1), NULL);
}
GST_END_TEST;

static void
check_scaled (
    const Camera *camera, SelRect rect, SelSize size, const gchar *path)
{
  g_autoptr (Run) run = start (camera, rect, "fit=stretch");

  run_set_caps (run, "%s,width=%d,height=%d", camera->caps, size.w, size.h);
  assert_scaled (run, sel_window_of_rect (rect), size);
  assert_done (run, rect, path);
}

GST_START_TEST (scaled)
{
  const Camera *camera = &cameras[__i__];

  load_camera (camera, SIM_PATTERN_SMOOTH);
  if (!camera->halved) {
    g_autoptr (Run) run = start (camera, RECT (ODD_RECT), "");

    run_set_caps (run, BAYER ",width=101,height=75");
    run_assert_fails (run, "Software cannot");
    return;
  }
  check_scaled (camera, RECT (EVEN_RECT), (SelSize){ 160, 96 }, camera->halved);
  check_scaled (camera, RECT (ODD_RECT), (SelSize){ 200, 120 }, NULL);
  check_scaled (camera, RECT (33, 21, 99, 61), (SelSize){ 300, 180 }, NULL);
}
GST_END_TEST;

static GstSample *
take (const Camera *camera, const gchar *backend)
{
  g_autoptr (Run) run = start (camera, RECT (ODD_RECT), backend);
  GstSample *sample = run_pull (run);

  if (strstr (backend, SW))
    assert_done (run, RECT (ODD_RECT), SW);
  return sample;
}

static void
assert_same_samples (const GstVideoFrame *a, const GstVideoFrame *b)
{
  for (guint c = 0; c < GST_VIDEO_FRAME_N_COMPONENTS (a); c++) {
    for (gint y = 0; y < GST_VIDEO_FRAME_COMP_HEIGHT (a, c); y++) {
      const guint8 *one = GST_VIDEO_FRAME_COMP_DATA (a, c) +
          y * GST_VIDEO_FRAME_COMP_STRIDE (a, c);
      const guint8 *other = GST_VIDEO_FRAME_COMP_DATA (b, c) +
          y * GST_VIDEO_FRAME_COMP_STRIDE (b, c);
      gint step = GST_VIDEO_FRAME_COMP_PSTRIDE (a, c), differing = 0;

      for (gint x = 0; x < GST_VIDEO_FRAME_COMP_WIDTH (a, c); x++)
        differing += one[x * step] != other[x * step];
      if (differing)
        fail ("%s: component %u differs in row %d", context (), c, y);
    }
  }
}

GST_START_TEST (hardware_equals_software)
{
  load_camera (&cameras[__i__], SIM_PATTERN_HASH);

  g_autoptr (GstSample) helped = take (&cameras[__i__], "backend=auto");
  g_autoptr (GstSample) plain = take (&cameras[__i__], "backend=software");
  GstVideoFrame a, b;

  fail_unless (gst_caps_is_equal (
      gst_sample_get_caps (helped), gst_sample_get_caps (plain)));
  run_map (helped, &a);
  run_map (plain, &b);
  assert_same_samples (&a, &b);
  gst_video_frame_unmap (&a);
  gst_video_frame_unmap (&b);
}
GST_END_TEST;

GST_START_TEST (leftovers_change_nothing)
{
  const Camera *camera = &cameras[__i__];

  load_camera (camera, SIM_PATTERN_HASH);
  sim_set (NODE, "stale-compose=1");

  SimWindow whole = sim_state (NODE).shown;
  g_autoptr (Run) run = source_new ("", camera->caps);

  leave_rect (V4L2_SEL_TGT_CROP, RECT (400, 200, 128, 96));
  leave_rect (V4L2_SEL_TGT_COMPOSE, RECT (16, 8, 64, 48));

  g_autoptr (GstSample) sample = run_pull (run);

  assert_area_shows (
      sample, RECT (0), SIM_PATTERN_HASH, WINDOW (SEL_RECT_ARGS (whole)));
  run_assert_path (run->src, "none");
  assert_clean (run);
}
GST_END_TEST;

GST_START_TEST (odd_offsets_rename_the_bayer_pattern)
{
  static const gchar *const patterns[] = { "rggb", "grbg", "gbrg", "bggr" };
  SelRect rect = { 100 + __i__ % 2, 50 + __i__ / 2, 64, 48 };
  g_autofree gchar *caps =
      g_strconcat (BAYER ",format=", patterns[__i__], NULL);

  load ("crop-only", SIM_PATTERN_HASH);

  g_autoptr (Run) run = start (&(Camera){ "crop-only", BAYER }, rect, "");
  g_autoptr (GstSample) sample = run_pull (run);

  run_assert_caps (sample, caps);
  assert_cut (run, rect);
}
GST_END_TEST;

CHECK_MAIN (profiles)
{
  add_table_test (tests, cuts, cameras);
  add_table_test (tests, scaled, cameras);
  add_table_test (tests, hardware_equals_software, cameras);
  add_table_test (tests, leftovers_change_nothing, cameras);
  tcase_add_loop_test (tests, odd_offsets_rename_the_bayer_pattern, 0, 4);
}
