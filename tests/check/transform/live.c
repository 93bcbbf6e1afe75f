/* Changes while playing: every frame is right, and the caps stay.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <gst/controller/controller.h>

#include "tests/support/rig.h"
#include "tests/support/suite.h"

#define INPUT RAW (NV12, 96, 72)
#define FRAMES 300

static void
assert_negotiated_once (Rig *rig)
{
  fail_unless_equals_int (rig->caps_events, 1);
  fail_unless_equals_int (rig->allocation_queries, 1);
  rig_assert_quiet (rig);
}

static const struct {
  const gchar *output;
  RigReads reads;
} downstreams[] = {
  { NULL, READS_NOTHING },
  { NULL, READS_VIDEO_META },
  { SIZE (64, 48), READS_BOTH },
};

GST_START_TEST (a_window_moves)
{
  g_autoptr (Rig) rig = rig_new ("v4l2selcrop crop=<0,0,40,30>", INPUT,
      downstreams[__i__].output, downstreams[__i__].reads);

  for (gint i = 0; i < FRAMES; i++) {
    SelRect rect = { i * 7 % 57, i * 5 % 43, 40, 30 };

    rig_set_crop (rig->element, rect);
    rig_assert_shows (rig, NULL, sel_window_of_rect (rect));
  }
  assert_negotiated_once (rig);
}
GST_END_TEST

static SelWindow
zoomed (gdouble zoom, gdouble pan, gdouble tilt)
{
  gdouble w = 96 / zoom, h = 72 / zoom;

  return sel_window_snap (
      WINDOW ((96 - w) * (1 + pan) / 2, (72 - h) * (1 + tilt) / 2, w, h));
}

GST_START_TEST (a_zoom_glides_out_of_passthrough_and_back)
{
  g_autoptr (Rig) rig = rig_new ("v4l2selcrop", INPUT,
      downstreams[__i__].output, downstreams[__i__].reads);

  for (gint i = 0; i <= FRAMES; i++) {
    gdouble zoom = 1 + MIN (i, FRAMES - i) / 50.0, pan = (gdouble) i / FRAMES;

    g_object_set (rig->element, "zoom", zoom, "pan", pan, "tilt", -pan, NULL);
    rig_assert_shows (rig, NULL, zoomed (zoom, pan, -pan));
  }
  assert_negotiated_once (rig);
}
GST_END_TEST

GST_START_TEST (a_rectangle_changes_size_and_shape_at_a_fixed_output)
{
  g_autoptr (Rig) rig =
      rig_new ("v4l2selcrop", INPUT, SIZE (48, 36), READS_NOTHING);
  SelConvertJob boxed = rig_job (WINDOW (0, 0, 48, 72), RECT (12, 0, 24, 36));

  for (gint i = 1; i <= 24; i++) {
    rig_set_crop (rig->element, RECT (0, 0, 4 * i, 3 * i));
    rig_assert_shows (rig, NULL, WINDOW (0, 0, 4 * i, 3 * i));
  }
  rig_set (rig, "right", "48");
  rig_assert_job (rig, NULL, &boxed);
  assert_negotiated_once (rig);
}
GST_END_TEST

GST_START_TEST (a_free_output_follows_the_size_of_the_rectangle)
{
  g_autoptr (Rig) rig = rig_new ("v4l2selcrop", INPUT, NULL, READS_NOTHING);

  for (gint left = 0; left < 5; left++) {
    g_object_set (rig->element, "left", left, NULL);
    rig_assert_shows (rig, NULL, WINDOW (left, 0, 96 - left, 72));
    fail_unless_equals_int (rig_output_info (rig).width, 96 - left);
  }
  fail_unless_equals_int (rig->caps_events, 5);
}
GST_END_TEST

GST_START_TEST (the_picture_moves_in_the_output)
{
  g_autoptr (Rig) rig = rig_new ("v4l2selcrop", INPUT, NULL, READS_NOTHING);

  for (gint x = 0; x < 40; x += 3) {
    g_autofree gchar *compose = g_strdup_printf ("<%d,%d,48,36>", x, x / 2);
    SelConvertJob job =
        rig_job (WINDOW (0, 0, 96, 72), RECT (x, x / 2, 48, 36));

    rig_set (rig, "compose", compose);
    rig_assert_job (rig, NULL, &job);
  }
  assert_negotiated_once (rig);
}
GST_END_TEST

/* Moves @property from @first to @last in the stream's first second. */
static void
add_ramp (Rig *rig, const gchar *property, gdouble first, gdouble last)
{
  g_autoptr (GstControlSource) curve = gst_interpolation_control_source_new ();
  GstTimedValueControlSource *points = GST_TIMED_VALUE_CONTROL_SOURCE (curve);

  g_object_set (curve, "mode", GST_INTERPOLATION_MODE_LINEAR, NULL);
  gst_timed_value_control_source_set (points, 0, first);
  gst_timed_value_control_source_set (points, GST_SECOND, last);
  fail_unless (gst_object_add_control_binding (GST_OBJECT (rig->element),
      gst_direct_control_binding_new_absolute (
          GST_OBJECT (rig->element), property, curve)));
}

static void
assert_shows_at (Rig *rig, gint sixteenths, SelWindow window)
{
  g_autoptr (GstBuffer) input = rig_frame (rig);

  GST_BUFFER_PTS (input) = sixteenths * GST_SECOND / 16;
  rig_assert_shows (rig, input, window);
}

GST_START_TEST (curves_drive_zoom_and_pan)
{
  g_autoptr (Rig) rig = rig_new ("v4l2selcrop", INPUT, NULL, READS_NOTHING);

  add_ramp (rig, "zoom", 1, 3);
  add_ramp (rig, "pan", -1, 1);
  for (gint i = 0; i <= 16; i++)
    assert_shows_at (rig, i, zoomed (1 + i / 8.0, i / 8.0 - 1, 0));
  assert_negotiated_once (rig);
}
GST_END_TEST

GST_START_TEST (curves_drive_two_margins_in_step)
{
  g_autoptr (Rig) rig =
      rig_new ("v4l2selcrop right=32", INPUT, NULL, READS_NOTHING);

  add_ramp (rig, "left", 0, 32);
  add_ramp (rig, "right", 32, 0);
  for (gint i = 0; i <= 16; i++)
    assert_shows_at (rig, i, WINDOW (2 * i, 0, 64, 72));
  assert_negotiated_once (rig);
}
GST_END_TEST

GST_START_TEST (late_frames_are_dropped)
{
  g_autoptr (Rig) rig =
      rig_new ("v4l2selcrop zoom=2", INPUT, NULL, READS_NOTHING);
  g_autoptr (GstBuffer) late = rig_frame (rig);

  gst_harness_push_upstream_event (rig->harness,
      gst_event_new_qos (
          GST_QOS_TYPE_UNDERFLOW, 1.5, GST_SECOND / 4, GST_SECOND / 4));
  GST_BUFFER_PTS (late) = GST_SECOND / 4;
  fail_unless_equals_int (rig_push (rig, late), GST_FLOW_OK);
  fail_unless_equals_int (gst_harness_buffers_received (rig->harness), 0);

  g_autoptr (GstMessage) qos = gst_bus_pop_filtered (rig->bus, GST_MESSAGE_QOS);

  fail_unless (qos);
  assert_shows_at (rig, 16, zoomed (2, 0, 0));
}
GST_END_TEST

CHECK_MAIN (live)
{
  add_table_test (tests, a_window_moves, downstreams);
  add_table_test (
      tests, a_zoom_glides_out_of_passthrough_and_back, downstreams);
  tcase_add_test (tests, a_rectangle_changes_size_and_shape_at_a_fixed_output);
  tcase_add_test (tests, a_free_output_follows_the_size_of_the_rectangle);
  tcase_add_test (tests, the_picture_moves_in_the_output);
  tcase_add_test (tests, curves_drive_zoom_and_pan);
  tcase_add_test (tests, curves_drive_two_margins_in_step);
  tcase_add_test (tests, late_frames_are_dropped);
}
