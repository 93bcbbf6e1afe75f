/* What v4l2selsrc says and does when the device or the user is at fault.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/source/shots.h"

#define CUT RECT (41, 31, 199, 151)
#define CROP "crop=<41,31,199,151>"

static const struct {
  const gchar *profile, *properties, *words;
} mistakes[] = {
  { "good", "device=/dev/video7", "/dev/video7 does not exist" },
  { "good", "device=/dev/null", "/dev/null is not a video capture device" },
  { "good", "device=/%s%n", "/%s%n does not exist" },
  { "good", "device=/", "Could not open device /" },
  { "good,forbidden=1", "", "No permission to open device " NODE },
  { "good,busy=1", "", NODE " is busy" },
  { "good,kind=output", "", NODE " is not a video capture device" },
  { "good,kind=metadata", "", NODE " is not a video capture device" },
  { "m2m", "", NODE " is not a video capture device" },
  { "good", "crop=<1,2,3>", "\"crop\" property is malformed" },
  { "good", "crop=<0,0,0,10>", "\"crop\" property is malformed" },
  { "good", "crop=<1280,0,10,10>",
      "<1280,0,10,10> leaves nothing of the 1280x720" },
  { "good", "crop-left=4294967295 crop-right=4294967295",
      "leaves nothing of the 1280x720" },
  { "good", "input=3", "has no input 3" },
  { "good,inputs=camera tv,fail=S_INPUT:EIO", "input=1", "VIDIOC_S_INPUT" },
  { "tv,fail=S_STD:EBUSY", "norm=NTSC", NODE " is busy" },
  { "good", "norm=PAL", "does not take this \"norm\"" },
  { "good", "pixel-aspect-ratio=wide", "\"wide\" is malformed" },
  { "good", "pixel-aspect-ratio=1/0", "\"1/0\" is malformed" },
  { "rounding", CROP " backend=hardware", "asked for <41,31,199,151>" },
};

GST_START_TEST (a_mistake_is_named)
{
  Run *run =
      shots_new (mistakes[__i__].profile, "%s", mistakes[__i__].properties);

  run_assert_fails (run, mistakes[__i__].words);
  run_free (run);
  shots_assert_released ();
}
GST_END_TEST

GST_START_TEST (a_second_user_does_not_disturb_the_first)
{
  g_autoptr (Run) first = shots_new ("good" SMALL, CROP);
  g_autoptr (Run) second = run_new ("v4l2selsrc crop=<0,0,64,48>");

  shots_pull_cuts (first, 1, CUT);
  run_assert_fails (second, NODE " is busy");
  run_set_state (second, GST_STATE_NULL);
  shots_pull_cuts (first, 6, CUT);
}
GST_END_TEST

GST_START_TEST (a_rectangle_partly_outside_warns_once)
{
  g_autoptr (Run) run = shots_new ("good" SMALL, "crop=<200,-20,200,100>");

  shots_pull_cuts (run, 3, RECT (200, 0, 120, 80));
  run_assert_warned (run, "<200,-20,200,100> reaches outside the 320x240");
  run_assert_quiet (run);
}
GST_END_TEST

GST_START_TEST (a_bad_rectangle_while_playing_keeps_the_last)
{
  g_autoptr (Run) run = shots_new ("good" SMALL, CROP);

  shots_skip (run, 1);
  rig_set_crop (run->src, RECT (400, 0, 10, 10));
  shots_pull_cuts (run, 2, CUT);
  run_assert_warned (run, "leaves nothing of the 320x240");
  gst_util_set_object_arg (G_OBJECT (run->src), "crop", "<1,2>");
  shots_pull_cuts (run, 2, CUT);
  run_assert_warned (run, "malformed");

  run_set_caps (run, FORMAT (NV12));
  shots_pull_cuts (run, 2, CUT);
  run_assert_quiet (run);
}
GST_END_TEST

static const struct {
  const gchar *fault, *cure, *words;
} faults[] = {
  { "fail=S_FMT:EIO", "fail=", "VIDIOC_S_FMT" },
  { "fail=REQBUFS:ENOMEM", "fail=", "VIDIOC_REQBUFS" },
  { "fail=QUERYBUF:EIO@2", "fail=", "VIDIOC_QUERYBUF" },
  { "fail=QBUF:EINVAL", "fail=", "VIDIOC_QBUF" },
  { "fail=QBUF:EIO@7", "fail=", "VIDIOC_QBUF" },
  { "fail=DQBUF:EIO@3", "fail=", "VIDIOC_DQBUF" },
  { "fail=DQBUF:EAGAIN", "fail=", "poll" },
  { "fail=STREAMON:EIO", "fail=", "VIDIOC_STREAMON" },
  { "fail=STREAMON:ENOSPC", "fail=", "lacks the bandwidth" },
  { "busy=1", "busy=0", "is busy" },
  { "break-after=3", "break-after=-1", NODE " failed in" },
  { "nonsense=index", "nonsense=none", "impossible value (index)" },
  { "nonsense=stride", "nonsense=none", "impossible value (bytesperline)" },
  { "nonsense=sizeimage", "nonsense=none", "impossible value (sizeimage)" },
  { "nonsense=size", "nonsense=none", NODE },
};

static const gchar *const cameras[] = { "good" SMALL, "good,mplane=1" SMALL,
  WEBCAM };

GST_START_TEST (after_a_fault_the_same_element_starts_again)
{
  for (guint i = 0; i < G_N_ELEMENTS (cameras); i++) {
    Run *run = shots_new (cameras[i], CROP);

    sim_set (NODE, "%s", faults[__i__].fault);
    run_assert_fails (run, faults[__i__].words);
    run_set_state (run, i ? GST_STATE_READY : GST_STATE_NULL);
    sim_set (NODE, "%s", faults[__i__].cure);
    shots_pull_cuts (run, 6, CUT);
    run_free (run);
    shots_assert_released ();
  }
}
GST_END_TEST

static const gchar *const io_modes[] = { "auto", "rw", "mmap", "userptr" };

GST_START_TEST (an_unplugged_device_is_named_and_found_again)
{
  for (GstState rest = GST_STATE_NULL; rest <= GST_STATE_READY; rest++) {
    g_autoptr (Run) run =
        shots_new ("good" SMALL, "io-mode=%s", io_modes[__i__]);
    g_autoptr (GstSample) held = run_pull (run);

    sim_unplug (NODE);
    run_assert_fails (run, NODE " was disconnected");
    run_set_state (run, rest);
    sim_replug (NODE);
    shots_pull_cuts (run, 6, WHOLE);
    shots_assert_cut (held, WHOLE);
  }
}
GST_END_TEST

GST_START_TEST (unplugging_wakes_a_waiting_source)
{
  g_autoptr (Run) run = shots_new ("good,stall-after=1" SMALL, " ");

  shots_skip (run, 1);
  fail_if (run_try_pull (run, 50 * GST_MSECOND));
  sim_unplug (NODE);
  run_assert_fails (run, NODE " was disconnected");
}
GST_END_TEST

static const gchar *const nuisances[] = { "error-frames=3", "short-frames=3",
  "interrupt=3", "nonsense=denominator", "nonsense=rectangle",
  "nonsense=empty-rectangle", "fail=STREAMOFF:EIO", "fail=S_PARM:EIO",
  "fail=QUERYCTRL:EIO" };

GST_START_TEST (the_stream_goes_on_through_a_nuisance)
{
  for (guint i = 0; i < G_N_ELEMENTS (io_modes); i++) {
    g_autofree gchar *profile =
        g_strconcat ("crop-only" SMALL ",", nuisances[__i__], NULL);
    g_autoptr (Run) run = shots_new (profile, "io-mode=%s " CROP, io_modes[i]);

    shots_pull_cuts (run, 8, CUT);
    run_assert_quiet (run);
  }
}
GST_END_TEST

GST_START_TEST (bad_frames_are_dropped)
{
  const gchar *const profiles[] = { "good,error-frames=3" SMALL,
    "good,short-frames=3" SMALL, "good,error-frames=3,formats=MJPEG" SMALL };

  for (guint i = 0; i < G_N_ELEMENTS (profiles); i++) {
    g_autoptr (Run) run = shots_new (profiles[i], " ");

    shots_skip (run, 8);
    fail_unless_equals_int (sim_state (NODE).frames, 11);
  }
}
GST_END_TEST

/* Frames of no use count as none. */
static const struct {
  const gchar *fault, *cure;
} silences[] = {
  { "stall-after=0", "stall-after=-1" },
  { "nonsense=bytesused", "nonsense=none" },
  { "nonsense=offset", "nonsense=none" },
};

GST_START_TEST (a_silent_device_warns_and_stops_promptly)
{
  Run *runs[G_N_ELEMENTS (silences)];

  /* All at once, to wait only once. */
  sim_load (
      "good,mplane=1" SMALL ";good,mplane=1" SMALL ";good,mplane=1" SMALL);
  for (guint i = 0; i < G_N_ELEMENTS (silences); i++) {
    g_autofree gchar *node = g_strdup_printf ("/dev/video%u", i);

    sim_set (node, "%s", silences[i].fault);
    runs[i] = run_new ("v4l2selsrc device=%s", node);
    fail_if (run_try_pull (runs[i], 0));
  }
  for (guint i = 0; i < G_N_ELEMENTS (silences); i++) {
    g_autoptr (Run) run = runs[i];
    g_autofree gchar *node = g_strdup_printf ("/dev/video%u", i);
    g_autofree gchar *warning =
        run_pop_text (run, GST_MESSAGE_WARNING, 60 * GST_SECOND);
    gint64 began = g_get_monotonic_time ();

    fail_unless (warning && strstr (warning, "delivers no frames"));
    fail_if (run_try_pull (run, 0));
    run_set_state (run, GST_STATE_READY);
    /* The source's own wait takes three seconds. */
    fail_unless (g_get_monotonic_time () - began < 2 * G_USEC_PER_SEC);
    sim_set (node, "%s", silences[i].cure);
    shots_pull_cuts (run, 1, WHOLE);
  }
}
GST_END_TEST

static void
await_pause_of_thread (Run *run)
{
  while (gst_pad_get_task_state (run->src->srcpads->data) != GST_TASK_PAUSED)
    g_usleep (1000);
}

/* The base class starts its thread again after a flush. */
GST_START_TEST (after_an_error_a_flush_is_no_restart)
{
  g_autoptr (Run) run =
      shots_new ("rounding" SMALL, "backend=hardware crop=<32,32,128,96>");

  shots_skip (run, 1);
  sim_set (NODE, "fail=S_FMT:ENODEV");
  rig_set_crop (run->src, CUT);
  run_assert_fails (run, "was disconnected");
  sim_set (NODE, "fail=");
  await_pause_of_thread (run);
  rig_set_crop (run->src, RECT (0, 0, 64, 64));
  gst_element_send_event (run->src, gst_event_new_flush_start ());
  gst_element_send_event (run->src, gst_event_new_flush_stop (TRUE));
  await_pause_of_thread (run);
  fail_if (run_try_pull (run, 0));
  run_set_state (run, GST_STATE_READY);
  shots_pull_cuts (run, 2, RECT (0, 0, 64, 64));
}
GST_END_TEST

GST_START_TEST (a_device_that_fails_during_a_move_is_named)
{
  g_autoptr (Run) run = shots_new (
      "good" SMALL, "%s " CROP, __i__ ? "! v4l2selcrop name=crop" : "");

  shots_pull_cuts (run, 1, CUT);
  sim_set (NODE, "fail=S_FMT:ENODEV");
  rig_set_crop (__i__ ? run->crop : run->src, sel_rect_translate (CUT, 80, 0));
  run_assert_fails (run, NODE " was disconnected");
}
GST_END_TEST

GST_START_TEST (a_refused_compose_stays_a_warning_when_the_caps_change)
{
  g_autoptr (Run) run = shots_new ("good" SMALL, CROP);

  shots_skip (run, 1);
  gst_util_set_object_arg (G_OBJECT (run->src), "compose", "<400,0,10,10>");
  shots_pull_cuts (run, 2, CUT);
  run_assert_warned (run, "lies outside the 199x151 output");
  run_set_caps (run, FORMAT (NV12));
  shots_pull_cuts (run, 2, CUT);
}
GST_END_TEST

CHECK_MAIN (faults)
{
  add_table_test (tests, a_mistake_is_named, mistakes);
  tcase_add_test (tests, a_second_user_does_not_disturb_the_first);
  tcase_add_test (tests, a_rectangle_partly_outside_warns_once);
  tcase_add_test (tests, a_bad_rectangle_while_playing_keeps_the_last);
  add_table_test (tests, after_a_fault_the_same_element_starts_again, faults);
  add_table_test (
      tests, an_unplugged_device_is_named_and_found_again, io_modes);
  tcase_add_test (tests, unplugging_wakes_a_waiting_source);
  add_table_test (tests, the_stream_goes_on_through_a_nuisance, nuisances);
  tcase_add_test (tests, bad_frames_are_dropped);
  tcase_add_test (tests, a_silent_device_warns_and_stops_promptly);
  tcase_add_test (tests, after_an_error_a_flush_is_no_restart);
  tcase_add_loop_test (tests, a_device_that_fails_during_a_move_is_named, 0, 2);
  tcase_add_test (
      tests, a_refused_compose_stays_a_warning_when_the_caps_change);
}
