/* Interlaced video keeps its fields apart and its field order true.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/rig.h"
#include "tests/support/suite.h"

#define INTERLEAVED RAW (I420, 32, 48) ",interlace-mode=interleaved"
#define TOP_FIRST INTERLEAVED ",field-order=top-field-first"
#define ALTERNATE \
  "video/x-raw(format:Interlaced),interlace-mode=alternate,format=GRAY8," \
  "width=8,height=48,framerate=30/1"
#define TFF GST_VIDEO_BUFFER_FLAG_TFF

/* Checks one frame with @flags. TRUE if the result is flagged top first. */
static gboolean
check_frame (Rig *rig, guint flags, SelWindow window, gboolean interlaced)
{
  g_autoptr (GstBuffer) input = rig_frame (rig);
  SelConvertJob job = rig_job (window, RECT (0));

  GST_BUFFER_FLAG_SET (input, flags);
  job.interlaced = interlaced;
  rig_assert_job (rig, input, &job);

  g_autoptr (GstBuffer) output = rig_process (rig, input);

  return GST_BUFFER_FLAG_IS_SET (output, TFF);
}

GST_START_TEST (an_odd_top_swaps_the_field_order)
{
  g_autoptr (Rig) rig =
      rig_new ("v4l2selcrop crop=<0,0,32,24>", TOP_FIRST, NULL, __i__);

  for (gint top = 0; top < 5; top++) {
    rig_set_crop (rig->element, RECT (0, top, 32, 24));
    fail_unless_equals_int (
        check_frame (rig, TFF, WINDOW (0, top, 32, 24), TRUE), top % 2 == 0);
    rig_assert_output_has (rig,
        top % 2 ? "video/x-raw,field-order=bottom-field-first"
                : "video/x-raw,field-order=top-field-first");
  }
}
GST_END_TEST

/* At zoom 2 the window is unscaled, and begins on each row in turn. */
GST_START_TEST (a_zoom_keeps_the_field_order)
{
  g_autoptr (Rig) rig =
      rig_new ("v4l2selcrop", TOP_FIRST, SIZE (16, 24), READS_VIDEO_META);

  for (gint step = 0; step < 16; step++) {
    gdouble zoom = __i__ ? 2 : 1 + step / 8.0, w = 32 / zoom, h = 48 / zoom;
    SelWindow window = { 0, (48 - h) * step / 24, w, h };
    SelConvertJob job = rig_job (sel_window_snap (window), RECT (0));

    g_object_set (
        rig->element, "zoom", zoom, "pan", -1.0, "tilt", step / 12.0 - 1, NULL);
    job.interlaced = TRUE;
    job.crosses_fields = (gint) job.window.y % 2;
    rig_assert_job (rig, NULL, &job);
  }
  rig_assert_output_has (rig, "video/x-raw,field-order=top-field-first");
  fail_unless_equals_int (rig->caps_events, 1);
}
GST_END_TEST

GST_START_TEST (an_order_in_the_flags_alone_needs_no_new_caps)
{
  g_autoptr (Rig) rig = rig_new ("v4l2selcrop fit=stretch top=2", INTERLEAVED,
      SIZE (16, 32), READS_NOTHING);

  fail_unless (check_frame (rig, TFF, WINDOW (0, 2, 32, 46), TRUE));
  rig_set (rig, "top", "3");
  fail_if (check_frame (rig, TFF, WINDOW (0, 3, 32, 45), TRUE));
  fail_unless (check_frame (rig, 0, WINDOW (0, 3, 32, 45), TRUE));
  fail_unless_equals_int (rig->caps_events, 1);
}
GST_END_TEST

GST_START_TEST (mixed_video_is_treated_frame_by_frame)
{
  g_autoptr (Rig) rig =
      rig_new ("v4l2selcrop top=1", RAW (GRAY8, 32, 48) ",interlace-mode=mixed",
          SIZE (16, 32), READS_NOTHING);
  SelWindow window = { 0, 1, 32, 47 };

  fail_if (check_frame (rig, 0, window, FALSE));
  fail_unless (
      check_frame (rig, GST_VIDEO_BUFFER_FLAG_INTERLACED, window, TRUE));
}
GST_END_TEST

GST_START_TEST (a_field_order_that_downstream_refuses_is_not_sent)
{
  g_autoptr (Rig) rig = rig_new ("v4l2selcrop crop=<0,2,32,24>", TOP_FIRST,
      "video/x-raw,field-order=top-field-first", READS_NOTHING);

  check_frame (rig, 0, WINDOW (0, 2, 32, 24), TRUE);
  rig_set (rig, "crop", "<0,3,32,24>");
  check_frame (rig, 0, WINDOW (0, 2, 32, 24), TRUE);
  rig_assert_message (rig, GST_MESSAGE_WARNING, "field order");
}
GST_END_TEST

/* A field whose rows hold four times their number in the frame. */
static GstBuffer *
ramp_field (gboolean is_bottom)
{
  GstBuffer *buffer = gst_buffer_new_allocate (NULL, 8 * 24, NULL);

  for (gint row = 0; row < 24; row++)
    gst_buffer_memset (buffer, 8 * row, 4 * (2 * row + is_bottom), 8);
  GST_BUFFER_FLAG_SET (buffer,
      is_bottom ? GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD
                : GST_VIDEO_BUFFER_FLAG_TOP_FIELD);
  return buffer;
}

static const struct {
  gint top, rows, out_rows;
  RigReads reads;
} lone_fields[] = {
  { 0, 48, 48, READS_NOTHING },
  { 4, 20, 20, READS_NOTHING },
  { 5, 20, 20, READS_NOTHING },
  { 5, 20, 20, READS_VIDEO_META },
  { 27, 21, 21, READS_VIDEO_META },
  { 4, 40, 20, READS_NOTHING },
  { 5, 16, 32, READS_NOTHING },
};

GST_START_TEST (a_lone_field_lands_on_its_own_rows)
{
  gint top = lone_fields[__i__].top, out_rows = lone_fields[__i__].out_rows;
  gdouble step = (gdouble) lone_fields[__i__].rows / out_rows;
  g_autofree gchar *output_caps =
      g_strdup_printf ("video/x-raw(format:Interlaced),height=%d", out_rows);
  g_autofree gchar *element = g_strdup_printf (
      "v4l2selcrop crop=<0,%d,8,%d>", top, lone_fields[__i__].rows);
  g_autoptr (Rig) rig =
      rig_new (element, ALTERNATE, output_caps, lone_fields[__i__].reads);

  for (gint is_bottom = 0; is_bottom < 2; is_bottom++) {
    g_autoptr (GstBuffer) input = ramp_field (is_bottom);
    g_autoptr (GstBuffer) output = rig_process (rig, input);
    gint parity = GST_VIDEO_BUFFER_IS_BOTTOM_FIELD (output);
    GstVideoInfo info = rig_output_info (rig);
    /* Filters clamp in the outermost rows. */
    gint edge = step == 1 ? 0 : 2;
    GstVideoFrame frame;

    fail_unless_equals_int (parity, (is_bottom + top) % 2);
    fail_unless (gst_video_frame_map (&frame, &info, output, GST_MAP_READ));
    for (gint y = parity + edge; y < out_rows - edge; y += 2) {
      gint level = GST_VIDEO_FRAME_COMP_DATA (
          &frame, 0)[y / 2 * GST_VIDEO_FRAME_PLANE_STRIDE (&frame, 0)];

      fail_unless_equals_int (
          level, (gint) (4 * (top + (y + 0.5) * step - 0.5)));
    }
    gst_video_frame_unmap (&frame);
  }
}
GST_END_TEST

CHECK_MAIN (fields)
{
  tcase_add_loop_test (
      tests, an_odd_top_swaps_the_field_order, READS_NOTHING, READS_CROP_META);
  tcase_add_loop_test (tests, a_zoom_keeps_the_field_order, 0, 2);
  tcase_add_test (tests, an_order_in_the_flags_alone_needs_no_new_caps);
  tcase_add_test (tests, mixed_video_is_treated_frame_by_frame);
  tcase_add_test (tests, a_field_order_that_downstream_refuses_is_not_sent);
  add_table_test (tests, a_lone_field_lands_on_its_own_rows, lone_fields);
}
