/* Pan, zoom and new sizes while v4l2selsrc plays.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <gst/controller/controller.h>
#include <math.h>

#include "tests/check/source/shots.h"

#define MOVES 300

static const gchar *const cameras[] = {
  "good,live=ebusy" SMALL,
  "good,live=ebusy-buffers" SMALL,
  "good,live=yes,live-delay=2" SMALL,
  "good,live=deferred" SMALL,
  "rounding" SMALL,
  "no-crop" SMALL,
  WEBCAM,
};

static SelRect
rect_at (gint step)
{
  return RECT ((40 + step * 7) % 257, (30 + step * 5) % 193, 64, 48);
}

static void
assert_undisturbed (Run *run)
{
  fail_unless_equals_int (run->caps_events, 1);
  fail_unless_equals_int (run->allocation_queries, 1);
  fail_unless_equals_int (sim_violations (SIM_RULE_ANY), 0);
  run_assert_quiet (run);
}

static void
assert_at_most_one_restart (void)
{
  fail_unless (sim_count (NODE, VIDIOC_STREAMON) <= 2);
}

static Run *
new_smooth_run (const gchar *camera, const gchar *properties)
{
  g_autofree gchar *profile = g_strconcat (camera, SMOOTH, NULL);

  return shots_new (profile, "%s", properties);
}

GST_START_TEST (every_move_shows_on_the_next_frame)
{
  g_autoptr (Run) run = shots_new (cameras[__i__], " ");
  GstClockTime last = 0;

  run->reads = __i__ % 2 ? READS_VIDEO_META : READS_NOTHING;
  for (gint i = 0; i <= MOVES; i++) {
    rig_set_crop (run->src, rect_at (i));

    g_autoptr (GstSample) sample = run_pull (run);
    GstClockTime time = GST_BUFFER_PTS (gst_sample_get_buffer (sample));

    shots_assert_cut (sample, rect_at (i));
    fail_unless (i == 0 || time > last);
    last = time;
  }
  assert_undisturbed (run);
  assert_at_most_one_restart ();
}
GST_END_TEST

static SelWindow
zoomed (gdouble zoom, gdouble pan, gdouble tilt)
{
  SelWindow window = { 0, 0, WHOLE.w / zoom, WHOLE.h / zoom };

  window.x = (WHOLE.w - window.w) * (pan + 1) / 2;
  window.y = (WHOLE.h - window.h) * (tilt + 1) / 2;
  return window;
}

GST_START_TEST (a_zoom_glides_at_full_detail)
{
  g_autoptr (Run) run = new_smooth_run (cameras[__i__], "");

  run_set_caps (run, SIZE (160, 120));
  for (gint i = 0; i <= MOVES; i++) {
    gdouble zoom = 1 + i / 100.0, pan = sin (i / 50.0), tilt = -pan / 2;

    g_object_set (run->src, "zoom", zoom, "pan", pan, "tilt", tilt, NULL);
    shots_pull_scaled (run, zoomed (zoom, pan, tilt));

    SimState state = sim_state (NODE);

    fail_unless (i == 0 || state.compose.w >= state.shown.w);
  }
  assert_undisturbed (run);
  assert_at_most_one_restart ();
}
GST_END_TEST

GST_START_TEST (a_covered_move_touches_no_device)
{
  g_autoptr (Run) run = new_smooth_run ("good" SMALL, "crop=<40,30,160,120>");

  shots_skip (run, 1);
  sim_reset_counts ();
  g_object_set (run->src, "zoom", 2.0, "pan", 1.0, NULL);
  shots_pull_scaled (run, WINDOW (120, 60, 80, 60));
  fail_unless_equals_int (sim_count (NODE, SIM_ALL_IOCTLS),
      sim_count (NODE, VIDIOC_QBUF) + sim_count (NODE, VIDIOC_DQBUF));
}
GST_END_TEST

static gboolean
shows_cut (GstSample *sample, SelRect rect)
{
  return shots_compare (sample, SIM_PATTERN_HASH, sel_window_of_rect (rect))
             .max == 0;
}

static const struct {
  const gchar *profile;
  guint starts;
} movers[] = {
  { "rcar-vin,formats=GREY" SMALL, 1 },
  { "good,live=yes,live-delay=2,formats=GREY" SMALL, 1 },
  { "good,live=ebusy,formats=GREY" SMALL, 21 },
  { "good,live=ebusy-buffers,formats=GREY" SMALL, 21 },
};

GST_START_TEST (the_hardware_backend_moves_the_hardware)
{
  g_autoptr (Run) run = shots_new (movers[__i__].profile, "backend=hardware");

  for (gint i = 0; i <= 20; i++) {
    rig_set_crop (run->src, rect_at (i));
    /* Frames that are on their way show the old rectangle. */
    for (gint n = 0; n < 3; n++) {
      g_autoptr (GstSample) sample = run_pull (run);

      fail_unless (shows_cut (sample, rect_at (i)) ||
          shows_cut (sample, rect_at (i - 1)));
    }
    shots_pull_cuts (run, 1, rect_at (i));
    run_assert_path (run->src, "hardware");
    fail_unless (
        sel_rect_equal (run_report_rect (run->src, "active"), rect_at (i)));
  }
  fail_unless_equals_int (
      sim_count (NODE, VIDIOC_STREAMON), movers[__i__].starts);
  assert_undisturbed (run);
}
GST_END_TEST

GST_START_TEST (the_hardware_backend_zooms_at_fixed_caps)
{
  g_autoptr (Run) run =
      new_smooth_run (movers[__i__].profile, "backend=hardware");

  run_set_caps (run, SIZE (160, 120));
  for (gint i = 0; i <= 20; i++) {
    SelRect rect = { 4 * i, 3 * i, 320 - 8 * i, 240 - 6 * i };

    rig_set_crop (run->src, rect);
    shots_skip (run, 3);
    shots_pull_scaled (run, sel_window_of_rect (rect));
    run_assert_path (run->src, "hardware");
  }
  fail_unless_equals_int (
      sim_count (NODE, VIDIOC_STREAMON), movers[__i__].starts);
  assert_undisturbed (run);
}
GST_END_TEST

GST_START_TEST (the_hardware_backend_refuses_what_needs_software)
{
  g_autoptr (Run) run = shots_new (
      "rounding,live=yes" SMALL, "backend=hardware crop=<16,8,64,48>");

  shots_pull_cuts (run, 1, RECT (16, 8, 64, 48));
  rig_set_crop (run->src, RECT (19, 9, 64, 48));
  shots_pull_cuts (run, 2, RECT (16, 8, 64, 48));
  run_assert_warned (run, "asked for <19,9,64,48>");
  run_assert_quiet (run);
  gst_util_set_object_arg (G_OBJECT (run->src), "backend", "auto");
  shots_pull_cuts (run, 1, RECT (19, 9, 64, 48));
}
GST_END_TEST

GST_START_TEST (the_backend_can_change)
{
  g_autoptr (Run) run = shots_new ("good" SMALL, "crop=<40,30,64,48>");

  for (gint i = 0; i < 4; i++) {
    const gchar *backend = i % 2 ? "software" : "hardware";

    gst_util_set_object_arg (G_OBJECT (run->src), "backend", backend);
    shots_pull_cuts (run, 1, RECT (40, 30, 64, 48));
    run_assert_path (run->src, backend);
  }
  assert_undisturbed (run);
}
GST_END_TEST

GST_START_TEST (a_new_size_renegotiates_only_free_caps)
{
  const SelRect rects[] = { { 40, 30, 160, 120 }, { 41, 31, 80, 60 }, WHOLE,
    { 3, 5, 240, 180 } };
  g_autoptr (Run) run = new_smooth_run (cameras[__i__], "");

  for (guint i = 0; i < G_N_ELEMENTS (rects); i++) {
    g_autofree gchar *size = g_strdup_printf (
        "video/x-raw,width=%d,height=%d", rects[i].w, rects[i].h);

    rig_set_crop (run->src, rects[i]);

    g_autoptr (GstSample) sample = run_pull (run);

    run_assert_caps (sample, size);
    shots_assert_scaled (sample, sel_window_of_rect (rects[i]));
  }
  run_set_caps (run, SIZE (240, 180));
  for (guint i = 0; i < G_N_ELEMENTS (rects); i++) {
    rig_set_crop (run->src, rects[i]);
    shots_pull_scaled (run, sel_window_of_rect (rects[i]));
  }
  fail_unless_equals_int (run->caps_events, G_N_ELEMENTS (rects));
}
GST_END_TEST

GST_START_TEST (freed_caps_take_the_rectangles_size)
{
  g_autoptr (Run) run = shots_new (WEBCAM, " ");

  run_set_caps (run, SIZE (160, 120));
  shots_skip (run, 1);
  rig_set_crop (run->src, RECT (41, 31, 80, 60));
  shots_skip (run, 1);
  run_set_caps (run, "video/x-raw");
  shots_pull_cuts (run, 1, RECT (41, 31, 80, 60));
}
GST_END_TEST

static void
bind_curve (
    Run *run, const gchar *property, gdouble from, gdouble to, GstClockTime end)
{
  g_autoptr (GstControlSource) curve = gst_interpolation_control_source_new ();
  GstTimedValueControlSource *points = GST_TIMED_VALUE_CONTROL_SOURCE (curve);

  g_object_set (curve, "mode", GST_INTERPOLATION_MODE_LINEAR, NULL);
  gst_timed_value_control_source_set (points, 0, from);
  gst_timed_value_control_source_set (points, end, to);
  gst_object_add_control_binding (GST_OBJECT (run->src),
      gst_direct_control_binding_new_absolute (
          GST_OBJECT (run->src), property, curve));
}

GST_START_TEST (a_curve_is_read_at_each_frames_time)
{
  g_autoptr (Run) run = new_smooth_run (cameras[__i__], "");
  const GstClockTime end = GST_SECOND / 10;
  gdouble progress = 0;

  run_set_caps (run, SIZE (160, 120));
  bind_curve (run, "zoom", 1, 3, end);
  bind_curve (run, "pan", -1, 1, end);
  while (progress < 1) {
    g_autoptr (GstSample) sample = run_pull (run);

    progress = MIN (
        (gdouble) GST_BUFFER_PTS (gst_sample_get_buffer (sample)) / end, 1);
    shots_assert_scaled (
        sample, zoomed (1 + 2 * progress, 2 * progress - 1, 0));
  }
  assert_undisturbed (run);
  fail_unless_equals_int (sim_count (NODE, VIDIOC_STREAMON), 1);
}
GST_END_TEST

/* Each frame asks for another rectangle, and each rectangle for a restart. */
GST_START_TEST (frames_get_through_endless_restarts)
{
  g_autoptr (Run) run =
      shots_new ("good,live=ebusy,formats=GREY,bounds=4096x16,rates=500" PACED,
          "backend=hardware fit=stretch");

  run_set_caps (run, SIZE (64, 16));
  bind_curve (run, "crop-left", 0, 4000, 4 * GST_SECOND);
  shots_skip (run, 5);
  fail_unless (sim_count (NODE, VIDIOC_STREAMON) <= 6);
}
GST_END_TEST

static void
count (gint *calls)
{
  ++*calls;
}

GST_START_TEST (the_first_frame_after_a_change_is_reported)
{
  g_autoptr (Run) run = shots_new (cameras[__i__], " ");
  gint notifications = 0;

  g_signal_connect_swapped (
      run->src, "notify::selection", G_CALLBACK (count), &notifications);
  for (gint i = 0; i < 4; i++) {
    rig_set_crop (run->src, rect_at (100));
    rig_set_crop (run->src, rect_at (i));
    fail_unless_equals_int (notifications, i);
    shots_skip (run, 1);

    g_autofree gchar *report = run_pop_text (run, GST_MESSAGE_ELEMENT, 0);

    fail_unless (report && g_str_has_prefix (report, "v4l2sel-selection"));
    fail_unless (
        sel_rect_equal (run_report_rect (run->src, "active"), rect_at (i)));
    shots_skip (run, 2);
    fail_if (run_pop_text (run, GST_MESSAGE_ELEMENT, 0));
  }
}
GST_END_TEST

/* Of the source, and of the transform. */
GST_START_TEST (the_output_keeps_room_for_compose)
{
  g_autoptr (Run) run = shots_new ("good" SMALL, "%s compose=<200,100,64,48>",
      __i__ ? "! tee ! v4l2selcrop name=crop" : "");
  GstVideoFrame frame;

  shots_skip (run, 1);
  gst_util_set_object_arg (
      G_OBJECT (__i__ ? run->crop : run->src), "fit", "stretch");
  rig_set_crop (__i__ ? run->crop : run->src, RECT (16, 8, 64, 48));

  g_autoptr (GstSample) sample = run_pull (run);

  run_assert_caps (sample, SIZE (320, 240));
  run_map (sample, &frame);
  fail_unless (sim_compare (&frame, &(SimRect){ 200, 100, 64, 48 },
                   SIM_PATTERN_HASH, (SimWindow){ 16, 8, 64, 48 })
                   .max == 0);
  gst_video_frame_unmap (&frame);
  run_assert_quiet (run);
}
GST_END_TEST

CHECK_MAIN (live)
{
  tcase_add_loop_test (tests, the_output_keeps_room_for_compose, 0, 2);
  add_table_test (tests, every_move_shows_on_the_next_frame, cameras);
  add_table_test (tests, a_zoom_glides_at_full_detail, cameras);
  tcase_add_test (tests, a_covered_move_touches_no_device);
  add_table_test (tests, the_hardware_backend_moves_the_hardware, movers);
  add_table_test (tests, the_hardware_backend_zooms_at_fixed_caps, movers);
  tcase_add_test (tests, the_hardware_backend_refuses_what_needs_software);
  tcase_add_test (tests, the_backend_can_change);
  add_table_test (tests, a_new_size_renegotiates_only_free_caps, cameras);
  tcase_add_test (tests, freed_caps_take_the_rectangles_size);
  add_table_test (tests, a_curve_is_read_at_each_frames_time, cameras);
  tcase_add_test (tests, frames_get_through_endless_restarts);
  add_table_test (tests, the_first_frame_after_a_change_is_reported, cameras);
}
