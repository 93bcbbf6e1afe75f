/* Interlaced capture in every field order.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/source/shots.h"

#define PAL RECT (0, 0, 720, 576)
#define ALTERNATE "video/x-raw(format:Interlaced)"

static const struct {
  const gchar *field, *caps;
  gboolean is_top_first;
} orders[] = {
  { "interlaced", "video/x-raw,interlace-mode=interleaved", TRUE },
  { "interlaced-tb", "video/x-raw,interlace-mode=interleaved", TRUE },
  { "interlaced-bt", "video/x-raw,interlace-mode=interleaved", FALSE },
  { "seq-tb", "video/x-raw,interlace-mode=interleaved", TRUE },
  { "seq-bt", "video/x-raw,interlace-mode=interleaved", FALSE },
  { "alternate", ALTERNATE ",interlace-mode=alternate", TRUE },
};

/* Hardware that does all it is asked, and hardware that does nothing. */
static const gchar *const hardware[] = { "", ",crop=0,compose=0,scaler=0" };

static Run *
new_tv (gint order, gint kind, const gchar *keys, const gchar *properties)
{
  g_autofree gchar *profile = g_strconcat (
      "tv,fields=", orders[order].field, hardware[kind], keys, NULL);

  return shots_new (profile, "%s", properties);
}

static gboolean
is_top_first (GstSample *sample)
{
  GstBuffer *buffer = gst_sample_get_buffer (sample);

  fail_unless (
      GST_BUFFER_FLAG_IS_SET (buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED));
  return GST_BUFFER_FLAG_IS_SET (buffer, GST_VIDEO_BUFFER_FLAG_TFF);
}

GST_START_TEST (a_cut_keeps_the_field_order_true)
{
  const SelRect rects[] = { PAL, { 40, 32, 200, 152 }, { 41, 31, 199, 152 },
    { 40, 31, 200, 152 }, { 40, 30, 200, 150 } };

  for (gint kind = 0; kind < 2; kind++) {
    g_autoptr (Run) run = new_tv (__i__, kind, "", "");

    run->reads = kind ? READS_VIDEO_META : READS_NOTHING;
    for (guint i = 0; i < G_N_ELEMENTS (rects); i++) {
      run_set_state (run, GST_STATE_READY);
      rig_set_crop (run->src, rects[i]);

      g_autoptr (GstSample) sample = run_pull (run);

      run_assert_caps (sample, orders[__i__].caps);
      shots_assert_cut (sample, rects[i]);
      fail_unless_equals_int (
          is_top_first (sample), orders[__i__].is_top_first != rects[i].y % 2);
      shots_pull_cuts (run, 2, rects[i]);
    }
  }
}
GST_END_TEST

/* Whether or not downstream asks for alternating fields. */
GST_START_TEST (a_pad_counts_the_rows_of_one_field)
{
  g_autoptr (Run) run = shots_new ("ti-cal", " ");

  if (__i__)
    run_set_caps (run, ALTERNATE ",interlace-mode=alternate");
  shots_pull_cuts (run, 2, PAL);
  run_set_state (run, GST_STATE_READY);
  rig_set_crop (run->src, RECT (40, 400, 200, 152));
  shots_pull_cuts (run, 2, RECT (40, 400, 200, 152));
}
GST_END_TEST

GST_START_TEST (a_move_by_one_row_needs_no_new_caps)
{
  g_autoptr (Run) run = new_tv (__i__, 0, "", "");

  for (gint y = 30; y < 36; y++) {
    rig_set_crop (run->src, RECT (40, y, 200, 152));
    shots_pull_cuts (run, 3, RECT (40, y, 200, 152));
  }
  fail_unless_equals_int (run->caps_events, 1);
}
GST_END_TEST

GST_START_TEST (scaled_fields_are_in_their_place)
{
  for (gint i = 0; i < 4; i++) {
    SelRect rect = { 40, 32 + i % 2, 320, 240 };
    g_autoptr (Run) run = new_tv (__i__, i / 2, SMOOTH, "fit=stretch");

    rig_set_crop (run->src, rect);
    run_set_caps (run, "%s,width=240,height=160", orders[__i__].caps);
    shots_pull_scaled (run, sel_window_of_rect (rect));
    shots_pull_scaled (run, sel_window_of_rect (rect));
  }
}
GST_END_TEST

GST_START_TEST (planar_fields_are_woven)
{
  g_autoptr (Run) run =
      shots_new ("tv,fields=seq-bt,mplane=1,formats=NV16,stride-align=256",
          "io-mode=dmabuf");

  shots_skip (run, 1);
  fail_unless_equals_int (sim_usage ().dmabuf_sync_starts, 1);
  shots_pull_cuts (run, 1, PAL);
}
GST_END_TEST

GST_START_TEST (ntsc_begins_with_the_bottom_field)
{
  g_autoptr (Run) run = shots_new ("tv", "norm=NTSC");
  g_autoptr (GstSample) sample = run_pull (run);

  shots_assert_cut (sample, RECT (0, 0, 720, 480));
  run_assert_caps (sample, "video/x-raw,framerate=30000/1001");
  fail_if (is_top_first (sample));
}
GST_END_TEST

GST_START_TEST (downstream_may_choose_the_order)
{
  g_autoptr (Run) run = shots_new ("tv", " ");

  run_set_caps (run,
      "video/x-raw,interlace-mode=interleaved,field-order=bottom-field-first");

  g_autoptr (GstSample) sample = run_pull (run);

  shots_assert_cut (sample, PAL);
  fail_if (is_top_first (sample));
}
GST_END_TEST

GST_START_TEST (alternate_fields_last_half_a_frame)
{
  g_autoptr (Run) run = shots_new ("tv", " ");

  run_set_caps (run, ALTERNATE);
  for (gint i = 0; i < 4; i++) {
    g_autoptr (GstSample) sample = run_pull (run);

    fail_unless_equals_int (is_top_first (sample), i % 2 == 0);
    fail_unless_equals_uint64 (
        GST_BUFFER_DURATION (gst_sample_get_buffer (sample)), GST_SECOND / 50);
  }
  fail_if (run_pop_text (run, GST_MESSAGE_QOS, 0));
}
GST_END_TEST

/* One field of each frame is a progressive picture of half the rows. */
GST_START_TEST (a_lone_field_is_progressive)
{
  g_autoptr (Run) run =
      shots_new (__i__ ? "tv,fields=bottom" SMOOTH : "tv,fields=top" SMOOTH,
          "crop=<40,32,320,240> fit=stretch");

  run_set_caps (run, SIZE (320, 120) ",interlace-mode=progressive");
  shots_pull_scaled (run, WINDOW (40, 31.5 + __i__, 320, 240));
}
GST_END_TEST

CHECK_MAIN (fields)
{
  add_table_test (tests, a_cut_keeps_the_field_order_true, orders);
  add_table_test (tests, a_move_by_one_row_needs_no_new_caps, orders);
  add_table_test (tests, scaled_fields_are_in_their_place, orders);
  tcase_add_test (tests, planar_fields_are_woven);
  tcase_add_test (tests, ntsc_begins_with_the_bottom_field);
  tcase_add_test (tests, downstream_may_choose_the_order);
  tcase_add_test (tests, alternate_fields_last_half_a_frame);
  tcase_add_loop_test (tests, a_lone_field_is_progressive, 0, 2);
  tcase_add_loop_test (tests, a_pad_counts_the_rows_of_one_field, 0, 2);
}
