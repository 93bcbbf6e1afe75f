/* Pan and zoom on vivid, with every frame checked.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/kernel/vivid.h"

#define STEPS 300

static GstSample *
prepare (guint hardware)
{
  vivid_prepare (guest_node ("VIVID"), INPUT_HDMI, hardware);
  return guest_whole_frame (
      guest_node ("VIVID"), "video/x-raw,format=GRAY8," HDMI_SIZE);
}

static void
assert_negotiated_once (Run *run)
{
  fail_unless_equals_int (run->caps_events, 1);
  fail_unless_equals_int (run->allocation_queries, 1);
  run_assert_quiet (run);
}

GST_START_TEST (window_moves)
{
  g_autoptr (GstSample) whole = prepare (HAS_ALL);
  g_autoptr (Run) run = run_new ("v4l2selsrc device=%s", guest_node ("VIVID"));
  GstClockTime last = 0;

  run_set_caps (run, "video/x-raw,format=GRAY8");
  for (gint i = 0; i < STEPS; i++) {
    SelRect rect = { 3 * i, 2 * i, 164, 92 };

    rig_set_crop (run->src, rect);

    g_autoptr (GstSample) sample = run_pull (run);

    guest_assert_cut (whole, sample, rect);
    fail_unless (
        i == 0 || GST_BUFFER_PTS (gst_sample_get_buffer (sample)) > last);
    last = GST_BUFFER_PTS (gst_sample_get_buffer (sample));
  }
  assert_negotiated_once (run);
}
GST_END_TEST

GST_START_TEST (zoom_glides)
{
  g_autoptr (GstSample) whole = prepare (HAS_ALL);
  g_autoptr (Run) run = run_new ("v4l2selsrc device=%s", guest_node ("VIVID"));

  run_set_caps (run, "video/x-raw,format=GRAY8,width=96,height=54");
  gst_sample_unref (run_pull (run));
  for (gint i = 1; i <= STEPS; i++) {
    gdouble zoom = 4 + i / 50.0, w = 1280 / zoom, h = 720 / zoom;

    g_object_set (run->src, "zoom", zoom, NULL);

    g_autoptr (GstSample) sample = run_pull (run);
    SelWindow window = { (1280 - w) / 2, (720 - h) / 2, w, h };

    fail_unless (
        guest_compare (whole, sample, rig_job (window, RECT (0, 0, 96, 54)))
                .max <= 2,
        "at zoom %g", zoom);
  }
  assert_negotiated_once (run);
}
GST_END_TEST

/* Frames that were on their way still show the old rectangle. */
GST_START_TEST (hardware_moves_live)
{
  g_autoptr (GstSample) whole = prepare (HAS_ALL);
  g_autoptr (Run) run =
      run_new ("v4l2selsrc device=%s backend=hardware", guest_node ("VIVID"));

  run_set_caps (run, "video/x-raw,format=GRAY8");
  for (gint i = 0; i < 10; i++) {
    SelRect rect = { 100 + 20 * i, 50 + 10 * i, 200, 100 };

    rig_set_crop (run->src, rect);
    for (gint frame = 0; frame < 6; frame++)
      gst_sample_unref (run_pull (run));

    g_autoptr (GstSample) sample = run_pull (run);

    guest_assert_cut (whole, sample, rect);
    fail_unless (sel_rect_equal (run_report_rect (run->src, "hardware"), rect));
  }
  assert_negotiated_once (run);
}
GST_END_TEST

CHECK_MAIN (live)
{
  tcase_add_test (tests, window_moves);
  tcase_add_test (tests, zoom_glides);
  tcase_add_test (tests, hardware_moves_live);
}
