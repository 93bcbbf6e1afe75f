/* Bayer video is cropped, never filtered, and its pattern stays true.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/rig.h"
#include "tests/support/suite.h"

#define BAYER(format) \
  "video/x-bayer,width=30,height=20,framerate=30/1,format=" format
#define IN_STRIDE 32

/* Pushes noise of @depth bytes a sample, and expects @rect of it. */
static void
assert_cut (Rig *rig, SelRect rect, gint depth)
{
  g_autoptr (GstBuffer) input = rig_noise (IN_STRIDE * 20 * depth);
  g_autoptr (GstBuffer) output = rig_process (rig, input);
  const GstVideoMeta *meta = gst_buffer_get_video_meta (output);
  gint stride = meta ? meta->stride[0] : GST_ROUND_UP_4 (rect.w) * depth;
  guint8 row[IN_STRIDE * 2];

  if (!meta)
    fail_unless_equals_int (gst_buffer_get_size (output), stride * rect.h);
  for (gint y = 0; y < rect.h; y++) {
    gst_buffer_extract (input, ((rect.y + y) * IN_STRIDE + rect.x) * depth, row,
        rect.w * depth);
    fail_if (gst_buffer_memcmp (output,
        (meta ? meta->offset[0] : 0) + y * stride, row, rect.w * depth));
  }
}

static const struct {
  const gchar *input, *output;
  SelRect rect;
  gint depth;
} cuts[] = {
  { BAYER ("bggr"), "video/x-bayer,format=bggr", { 2, 4, 10, 8 }, 1 },
  { BAYER ("bggr"), "video/x-bayer,format=gbrg", { 3, 4, 9, 5 }, 1 },
  { BAYER ("bggr"), "video/x-bayer,format=grbg", { 2, 5, 10, 8 }, 1 },
  { BAYER ("bggr"), "video/x-bayer,format=rggb", { 3, 5, 27, 15 }, 1 },
  { BAYER ("grbg10le"), "video/x-bayer,format=rggb10le", { 1, 0, 9, 5 }, 2 },
  { BAYER ("rggb16be"), "video/x-bayer,format=gbrg16be", { 0, 1, 6, 6 }, 2 },
};

GST_START_TEST (an_odd_offset_renames_the_pattern)
{
  for (RigReads reads = READS_NOTHING; reads <= READS_VIDEO_META; reads++) {
    g_autoptr (Rig) rig =
        rig_new ("v4l2selcrop", cuts[__i__].input, NULL, reads);

    rig_set_crop (rig->element, cuts[__i__].rect);
    assert_cut (rig, cuts[__i__].rect, cuts[__i__].depth);
    rig_assert_output_has (rig, cuts[__i__].output);
    rig_assert_path (rig, reads ? "zero-copy" : "software");
  }
}
GST_END_TEST

GST_START_TEST (only_a_move_that_changes_the_pattern_renegotiates)
{
  g_autoptr (Rig) rig = rig_new (
      "v4l2selcrop crop=<0,0,8,8>", BAYER ("bggr"), NULL, READS_NOTHING);

  rig_set (rig, "crop", "<4,2,8,8>");
  assert_cut (rig, RECT (4, 2, 8, 8), 1);
  fail_unless_equals_int (rig->caps_events, 1);
  rig_set (rig, "crop", "<5,2,8,8>");
  assert_cut (rig, RECT (5, 2, 8, 8), 1);
  rig_assert_output_has (rig, "video/x-bayer,format=gbrg");
}
GST_END_TEST

GST_START_TEST (automatic_margins_rename_the_pattern)
{
  g_autoptr (Rig) rig = rig_new ("v4l2selcrop left=-1 right=-1", BAYER ("bggr"),
      "video/x-bayer,width=20", READS_NOTHING);

  assert_cut (rig, RECT (5, 0, 20, 20), 1);
  rig_assert_output_has (rig, "video/x-bayer,format=gbrg");
}
GST_END_TEST

GST_START_TEST (upstream_is_asked_for_the_pattern_that_the_crop_turns_right)
{
  g_autoptr (Rig) rig =
      rig_new ("v4l2selcrop left=1 top=1", NULL, BAYER ("bggr"), READS_NOTHING);
  g_autoptr (GstCaps) first =
      gst_caps_fixate (gst_pad_peer_query_caps (rig->harness->srcpad, NULL));
  g_autoptr (GstCaps) expected = gst_caps_from_string (
      "video/x-bayer,width=31,height=21,framerate=30/1,format=rggb");

  gst_check_caps_equal (first, expected);
}
GST_END_TEST

static const struct {
  const gchar *property, *value, *words;
} refusals[] = {
  { "crop", "<1,0,8,8>", "<1,0,8,8>" },
  { "crop", "<0,0,10,10>", "cannot be scaled" },
  { "zoom", "2", "not zoomed" },
  { "compose", "<0,0,4,4>", "not zoomed or composed" },
};

GST_START_TEST (what_needs_a_filter_or_a_refused_pattern_is_not_done)
{
  const gchar *output = "video/x-bayer,format=bggr,width=8,height=8";
  const gchar *element = "v4l2selcrop crop=<2,2,8,8>";
  g_autoptr (Rig) playing =
      rig_new (element, BAYER ("bggr"), output, READS_NOTHING);
  g_autoptr (Rig) starting =
      rig_new (element, BAYER ("bggr"), output, READS_NOTHING);
  g_autoptr (GstBuffer) input = rig_noise (IN_STRIDE * 20);

  assert_cut (playing, RECT (2, 2, 8, 8), 1);
  rig_set (playing, refusals[__i__].property, refusals[__i__].value);
  assert_cut (playing, RECT (2, 2, 8, 8), 1);
  assert_cut (playing, RECT (2, 2, 8, 8), 1);
  rig_assert_message (playing, GST_MESSAGE_WARNING, refusals[__i__].words);
  rig_assert_quiet (playing);

  rig_set (starting, refusals[__i__].property, refusals[__i__].value);
  fail_if (rig_push (starting, input) == GST_FLOW_OK);
  rig_assert_message (starting, GST_MESSAGE_ERROR, refusals[__i__].words);
}
GST_END_TEST

CHECK_MAIN (bayer)
{
  add_table_test (tests, an_odd_offset_renames_the_pattern, cuts);
  tcase_add_test (tests, only_a_move_that_changes_the_pattern_renegotiates);
  tcase_add_test (tests, automatic_margins_rename_the_pattern);
  tcase_add_test (
      tests, upstream_is_asked_for_the_pattern_that_the_crop_turns_right);
  add_table_test (
      tests, what_needs_a_filter_or_a_refused_pattern_is_not_done, refusals);
}
