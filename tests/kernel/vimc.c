/* Cropping on a sub-device: the Scaler of the kernel's vimc driver.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/kernel/vivid.h"

#define WHOLE "video/x-raw,format=RGB,width=640,height=480"

/* vimc shows vertical bars, and prints text on them unless told otherwise. */
static void
agree_on_bayer (void)
{
  g_free (guest_output (
      "media-ctl -d %s -V '\"Sensor A\":0[fmt:SBGGR8_1X8/640x480],\"Debayer "
      "A\":0[fmt:SBGGR8_1X8/640x480]'",
      guest_node ("VIMC_MEDIA")));
  g_free (
      guest_output ("v4l2-ctl -d %s -v width=640,height=480,pixelformat=BA81",
          guest_node ("VIMC_RAW_0")));
  g_free (guest_output (
      "v4l2-ctl -d /dev/v4l-subdev0 -c test_pattern=4,show_information=2"));
}

static gchar *
describe_graph (void)
{
  return guest_output ("media-ctl -d %s -p", guest_node ("VIMC_MEDIA"));
}

/* The first test finds the graph as the driver sets it up. */
GST_START_TEST (mismatch_names_both_pads)
{
  g_autofree gchar *before = describe_graph ();
  g_autoptr (Run) run = run_new ("v4l2selsrc device=%s crop=<101,51,333,201>",
      guest_node ("VIMC_CAPTURE"));

  run_assert_fails (run,
      "pad \"Sensor A\":0 sends 0x100a/640x480, but pad \"Debayer A\":0 "
      "expects 0x3014/640x480");
  run_set_state (run, GST_STATE_NULL);

  g_autofree gchar *after = describe_graph ();

  fail_unless_equals_string (after, before);
}
GST_END_TEST

static const gchar *const choices[] = { "", "subdev=Scaler",
  "subdev=/dev/v4l-subdev5 subdev-pad=0" };

GST_START_TEST (scaler_crops)
{
  const gchar *node = guest_node ("VIMC_CAPTURE");
  const SelRect rects[] = { { 101, 51, 333, 201 }, { 75, 57, 9, 5 },
    { 200, 100, 320, 240 }, { 101, 51, 333, 201 } };

  agree_on_bayer ();

  g_autoptr (GstSample) whole = guest_whole_frame (node, WHOLE);
  g_autofree gchar *before = describe_graph ();

  for (guint i = 0; i < G_N_ELEMENTS (rects); i++) {
    g_autoptr (Run) run =
        run_new ("v4l2selsrc device=%s %s crop=" SEL_RECT_FORMAT, node,
            choices[__i__], SEL_RECT_ARGS (rects[i]));
    g_autoptr (GstSample) sample = run_pull (run);
    SelRect hardware = run_report_rect (run->src, "hardware");

    guest_assert_cut (whole, sample, rects[i]);
    fail_unless (sel_rect_contains (hardware, rects[i]) &&
        hardware.w < rects[i].w + 32 && hardware.h < rects[i].h + 32);
    run_assert_path (
        run->src, sel_rect_equal (hardware, rects[i]) ? "hardware" : "hybrid");
  }

  g_autofree gchar *after = describe_graph ();

  fail_unless_equals_string (after, before);
}
GST_END_TEST

GST_START_TEST (scaler_scales)
{
  const gchar *node = guest_node ("VIMC_CAPTURE");

  agree_on_bayer ();

  g_autoptr (GstSample) whole = guest_whole_frame (node, WHOLE);
  g_autoptr (Run) run =
      run_new ("v4l2selsrc device=%s crop=<100,50,320,240>", node);

  run_set_caps (run, "video/x-raw,width=640,height=480");

  g_autoptr (GstSample) sample = run_pull (run);

  guest_assert_region (
      whole, sample, WINDOW (100, 50, 320, 240), RECT (0, 0, 640, 480));
  run_assert_path (run->src, "hardware");
}
GST_END_TEST

GST_START_TEST (scaler_crops_for_the_transform)
{
  const gchar *node = guest_node ("VIMC_CAPTURE");

  agree_on_bayer ();

  g_autoptr (GstSample) whole = guest_whole_frame (node, WHOLE);
  g_autoptr (Run) run = run_new (
      "v4l2selsrc device=%s ! v4l2selcrop name=crop crop=<101,51,333,201>",
      node);
  g_autoptr (GstSample) sample = run_pull (run);

  guest_assert_cut (whole, sample, RECT (101, 51, 333, 201));
  run_assert_path (run->crop, "upstream");
}
GST_END_TEST

GST_START_TEST (no_crop_takes_the_graph_as_it_is)
{
  const gchar *node = guest_node ("VIMC_CAPTURE");

  agree_on_bayer ();

  g_autoptr (GstSample) whole = guest_whole_frame (node, WHOLE);
  g_autoptr (Run) run = run_new ("v4l2selsrc device=%s", node);
  g_autoptr (GstSample) sample = run_pull (run);

  guest_assert_cut (whole, sample, RECT (0, 0, 640, 480));
  run_assert_path (run->src, "none");
}
GST_END_TEST

CHECK_MAIN (vimc)
{
  tcase_add_test (tests, mismatch_names_both_pads);
  add_table_test (tests, scaler_crops, choices);
  tcase_add_test (tests, scaler_scales);
  tcase_add_test (tests, scaler_crops_for_the_transform);
  tcase_add_test (tests, no_crop_takes_the_graph_as_it_is);
}
