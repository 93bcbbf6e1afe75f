/* v4l2selcrop hands its rectangle up to v4l2selsrc, and takes it back.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/source/shots.h"

#define CAMERA "good" SMALL ",crop-align=8x4"
#define ODD RECT (41, 31, 101, 61)
#define CROP "v4l2selcrop name=crop crop=<41,31,101,61>"
#define QUEUE "queue name=queue max-size-buffers=3"
/* More than are on their way through one queue. */
#define IN_FLIGHT 8

static gboolean
camera_crops (void)
{
  return sim_state (NODE).crop.w < WHOLE.w;
}

static const struct {
  const gchar *profile, *between;
  gboolean is_handed_up;
} pipelines[] = {
  { CAMERA, "", TRUE },
  { CAMERA, "! queue ! queue2 max-size-buffers=2", TRUE },
  { CAMERA, "! multiqueue", TRUE },
  { CAMERA, "! video/x-raw,format=NV12,framerate=30/1", TRUE },
  { CAMERA, "! ( queue )", TRUE },
  { CAMERA ",formats=SRGGB8", "", TRUE },
  { CAMERA, "! tee", FALSE },
  { CAMERA, "! video/x-raw,width=320,height=240", FALSE },
  { CAMERA, "! identity", FALSE },
  { CAMERA, "! videoconvert", FALSE },
  { CAMERA, "backend=software", FALSE },
  { CAMERA ",ignores=set", "", FALSE },
};

GST_START_TEST (only_where_nobody_could_notice)
{
  g_autoptr (Run) run = shots_new (
      pipelines[__i__].profile, "%s ! " CROP, pipelines[__i__].between);

  shots_pull_cuts (run, 3, ODD);
  run_assert_path (
      run->crop, pipelines[__i__].is_handed_up ? "upstream" : "software");
  fail_unless_equals_int (camera_crops (), pipelines[__i__].is_handed_up);
  fail_unless_equals_int (sim_count (NODE, VIDIOC_STREAMON), 1);
  run_assert_quiet (run);
}
GST_END_TEST

GST_START_TEST (a_rectangle_counts_in_what_the_source_shows)
{
  g_autoptr (Run) run = shots_new (CAMERA ",default-crop=200x200+16+8",
      "%s ! " CROP, __i__ ? "crop=<16,8,200,200>" : "");

  shots_pull_cuts (run, 2, sel_rect_translate (ODD, 16, 8));
}
GST_END_TEST

/* By its height the picture has another chroma siting than its cut would. */
static GstSample *
scale_by (const gchar *description, const gchar *path)
{
  g_autoptr (Run) run = shots_new (CAMERA ",bounds=320x720,scaler=0",
      "%s zoom=1.3 pan=0.2 method=lanczos", description);

  run_set_caps (run, "video/x-raw,format=NV12,width=150,height=70");

  GstSample *sample = run_pull (run);

  run_assert_path (run->crop ? run->crop : run->src, path);
  return sample;
}

GST_START_TEST (scaled_pixels_are_the_same_either_way)
{
  g_autoptr (GstSample) handed = __i__
      ? scale_by ("crop=<41,31,101,61>", "hybrid")
      : scale_by ("! " CROP, "upstream");
  g_autoptr (GstSample) kept = scale_by ("! tee ! " CROP, "software");
  GstVideoFrame one, other;
  SelConvertJob copy = rig_job (WINDOW (0, 0, 150, 70), RECT (0, 0, 150, 70));

  gst_check_caps_equal (
      gst_sample_get_caps (handed), gst_sample_get_caps (kept));
  run_map (handed, &one);
  run_map (kept, &other);
  fail_unless (reference_compare (&copy, &one, &other).max == 0);
  gst_video_frame_unmap (&one);
  gst_video_frame_unmap (&other);
}
GST_END_TEST

static const struct {
  const gchar *profile, *description;
  SelWindow window;
} wishes[] = {
  { CAMERA SMOOTH, "! v4l2selcrop left=40 right=80", { 40, 0, 200, 240 } },
  { CAMERA SMOOTH, "! tee ! queue ! v4l2selcrop left=40 right=80",
      { 40, 0, 200, 240 } },
  { CAMERA SMOOTH, "! v4l2selcrop zoom=2", { 80, 60, 160, 120 } },
  { WEBCAM SMOOTH, "! v4l2selcrop zoom=2", { 80, 60, 160, 120 } },
};

GST_START_TEST (the_output_size_does_not_shrink_the_cameras_picture)
{
  g_autoptr (Run) run =
      shots_new (wishes[__i__].profile, "%s", wishes[__i__].description);

  run_set_caps (run, SIZE (160, 120));
  shots_pull_scaled (run, wishes[__i__].window);
  fail_unless_equals_int (sim_state (NODE).height, 240);
}
GST_END_TEST

GST_START_TEST (exact_hardware_crop_touches_no_pixel)
{
  g_autoptr (Run) run = shots_new (CAMERA ",untouchable=1",
      "! v4l2selcrop name=crop backend=hardware left=40 right=80 "
      "top=32");

  shots_skip (run, 1);
  run_assert_path (run->crop, "upstream");
  fail_unless (sel_rect_equal (
      run_report_rect (run->crop, "hardware"), RECT (40, 32, 200, 208)));
}
GST_END_TEST

GST_START_TEST (constraint_takes_the_cameras_rounding)
{
  g_autoptr (Run) run = shots_new (CAMERA, "! " CROP " constraint=ge");

  shots_pull_cuts (run, 2, RECT (40, 28, 104, 64));
}
GST_END_TEST

GST_START_TEST (a_rounded_rectangle_may_change_inside_the_cut)
{
  g_autoptr (Run) run = shots_new (CAMERA, "! " CROP " constraint=ge");

  shots_skip (run, 1);
  rig_set_crop (run->crop, sel_rect_translate (ODD, 1, -1));
  shots_pull_cuts (run, 2, RECT (40, 28, 104, 64));
  /* The cut is no rounding of this one. */
  rig_set_crop (run->crop, RECT (50, 40, 10, 10));
  shots_pull_cuts (run, 2, RECT (50, 40, 10, 10));
}
GST_END_TEST

GST_START_TEST (a_sub_device_cuts_and_is_restored)
{
  g_autoptr (Run) run = shots_new ("graph", "! " CROP);
  SimRect before = sim_state ("Scaler").crop;

  shots_pull_cuts (run, 2, ODD);
  run_assert_path (run->crop, "upstream");
  fail_unless_equals_int (sim_state ("Scaler").crop.w, 102);
  rig_set_crop (run->crop, RECT (200, 150, 101, 61));
  shots_pull_cuts (run, 2, RECT (200, 150, 101, 61));
  fail_unless_equals_int (sim_state ("Scaler").crop.w, before.w);
  run_assert_quiet (run);
}
GST_END_TEST

GST_START_TEST (moves_cost_one_restart)
{
  g_autoptr (Run) run = shots_new (CAMERA, "! " CROP);

  for (gint i = 0; i < 300; i++) {
    SelRect rect = sel_rect_translate (ODD, i / 2, i / 3);

    rig_set_crop (run->crop, rect);
    shots_pull_cuts (run, 1, rect);
  }
  fail_unless_equals_int (sim_count (NODE, VIDIOC_STREAMON), 2);
  fail_unless_equals_int (run->caps_events, 1);
  fail_unless_equals_int (run->allocation_queries, 1);
}
GST_END_TEST

GST_START_TEST (queued_frames_show_the_old_rectangle_or_the_new)
{
  g_autoptr (Run) run = shots_new (CAMERA, "! " QUEUE " ! " CROP);
  SelRect moved = RECT (200, 150, 101, 61);
  gboolean has_moved = FALSE;

  shots_pull_cuts (run, 1, ODD);
  rig_set_crop (run->crop, moved);
  for (gint i = 0; i < IN_FLIGHT; i++) {
    g_autoptr (GstSample) sample = run_pull (run);

    has_moved |=
        shots_compare (sample, SIM_PATTERN_HASH, sel_window_of_rect (moved))
            .max == 0;
    shots_assert_cut (sample, has_moved ? moved : ODD);
  }
  fail_unless (has_moved);
  fail_unless_equals_int (run->caps_events, 1);
}
GST_END_TEST

GST_START_TEST (a_crop_on_the_source_comes_first)
{
  g_autoptr (Run) run = shots_new (CAMERA, "! " CROP);

  shots_pull_cuts (run, 1, ODD);
  rig_set_crop (run->src, RECT (100, 100, 200, 120));
  shots_pull_cuts (run, 2, sel_rect_translate (ODD, 100, 100));
}
GST_END_TEST

typedef struct {
  Run *run;
  GstElement *tee;
  gint whole_frames, other_frames;
} Branch;

static void
watch_branch (GstElement *sink, GstBuffer *buffer, GstPad *pad, Branch *branch)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  g_autoptr (GstSample) sample = gst_sample_new (buffer, caps, NULL, NULL);
  gboolean is_whole = gst_buffer_get_size (buffer) == 320 * 240 * 2 &&
      shots_compare (sample, SIM_PATTERN_HASH, sel_window_of_rect (WHOLE))
              .max == 0;

  g_atomic_int_inc (is_whole ? &branch->whole_frames : &branch->other_frames);
}

/* Runs with a cropped frame waiting on @pad, as it does in an application. */
static GstPadProbeReturn
insert_tee (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Branch *branch = data;
  g_autoptr (GstPad) peer = gst_pad_get_peer (pad);
  GstElement *sink = gst_element_factory_make ("fakesink", NULL);

  branch->tee = gst_element_factory_make ("tee", NULL);
  g_object_set (sink, "async", FALSE, "signal-handoffs", TRUE, NULL);
  g_signal_connect (sink, "handoff", G_CALLBACK (watch_branch), branch);
  gst_bin_add_many (GST_BIN (branch->run->pipeline), branch->tee, sink, NULL);
  gst_pad_unlink (pad, peer);
  gst_pad_link (pad, branch->tee->sinkpads->data);
  gst_element_link (branch->tee, GST_PAD_PARENT (peer));
  gst_element_link (branch->tee, sink);
  gst_element_sync_state_with_parent (sink);
  gst_element_sync_state_with_parent (branch->tee);
  return GST_PAD_PROBE_REMOVE;
}

GST_START_TEST (a_new_branch_never_sees_a_crop)
{
  g_autoptr (Run) run = shots_new (CAMERA, "! " QUEUE " ! " CROP);
  g_autoptr (GstElement) queue =
      gst_bin_get_by_name (GST_BIN (run->pipeline), "queue");
  Branch branch = { run };

  shots_pull_cuts (run, 2, ODD);
  fail_unless (camera_crops ());
  gst_pad_add_probe ((__i__ ? queue : run->src)->srcpads->data,
      GST_PAD_PROBE_TYPE_BLOCK | GST_PAD_PROBE_TYPE_BUFFER, insert_tee, &branch,
      NULL);
  shots_pull_cuts (run, 2 * IN_FLIGHT, ODD);

  run_assert_path (run->crop, "software");
  fail_if (camera_crops ());
  run_assert_quiet (run);
  run_set_state (run, GST_STATE_NULL);
  fail_unless (branch.whole_frames > 0);
  fail_unless_equals_int (branch.other_frames, 0);
}
GST_END_TEST

GST_START_TEST (a_needless_reconfigure_touches_no_ioctl)
{
  g_autoptr (Run) run =
      shots_new (__i__ ? CAMERA : CAMERA ",ignores=set", "! " CROP);

  shots_pull_cuts (run, 1, ODD);
  sim_reset_counts ();
  gst_pad_push_event (run->sink->sinkpads->data, gst_event_new_reconfigure ());
  shots_pull_cuts (run, 3, ODD);
  fail_unless_equals_int (sim_count (NODE, SIM_ALL_IOCTLS),
      sim_count (NODE, VIDIOC_QBUF) + sim_count (NODE, VIDIOC_DQBUF));
}
GST_END_TEST

GST_START_TEST (a_rectangle_that_is_not_in_force_is_taken_back)
{
  g_autoptr (Run) run =
      shots_new (CAMERA, "! v4l2selcrop name=crop backend=hardware");

  shots_skip (run, 1);
  rig_set_crop (run->crop, ODD);
  shots_skip (run, 1);
  run_assert_warned (run, "needs software");
  gst_pad_push_event (run->sink->sinkpads->data, gst_event_new_reconfigure ());
  shots_pull_cuts (run, 3, WHOLE);
  fail_if (camera_crops ());
}
GST_END_TEST

CHECK_MAIN (handup)
{
  add_table_test (tests, only_where_nobody_could_notice, pipelines);
  tcase_add_loop_test (
      tests, a_rectangle_counts_in_what_the_source_shows, 0, 2);
  tcase_add_loop_test (tests, scaled_pixels_are_the_same_either_way, 0, 2);
  add_table_test (
      tests, the_output_size_does_not_shrink_the_cameras_picture, wishes);
  tcase_add_test (tests, exact_hardware_crop_touches_no_pixel);
  tcase_add_test (tests, constraint_takes_the_cameras_rounding);
  tcase_add_test (tests, a_rounded_rectangle_may_change_inside_the_cut);
  tcase_add_test (tests, a_sub_device_cuts_and_is_restored);
  tcase_add_test (tests, moves_cost_one_restart);
  tcase_add_test (tests, queued_frames_show_the_old_rectangle_or_the_new);
  tcase_add_test (tests, a_crop_on_the_source_comes_first);
  tcase_add_loop_test (tests, a_new_branch_never_sees_a_crop, 0, 2);
  tcase_add_loop_test (tests, a_needless_reconfigure_touches_no_ioctl, 0, 2);
  tcase_add_test (tests, a_rectangle_that_is_not_in_force_is_taken_back);
}
