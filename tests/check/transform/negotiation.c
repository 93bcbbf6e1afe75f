/* The caps of v4l2selcrop, against those of videocrop and videoscale.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/rig.h"
#include "tests/support/suite.h"

#define ASPECT ",pixel-aspect-ratio="

/* The caps on both sides of @filter, between a source and a sink. */
static gchar *
negotiate (const gchar *input, const gchar *filter, const gchar *output)
{
  g_autofree gchar *description =
      g_strdup_printf ("videotestsrc pattern=black ! capsfilter name=before "
                       "caps=\"video/x-raw,format=GRAY8%s\" ! %s ! "
                       "capsfilter name=after caps=\"%s\" ! fakesink",
          input, filter, output);
  g_autoptr (GstElement) pipeline = gst_parse_launch (description, NULL);
  const gchar *const names[] = { "before", "after" };
  GString *text = g_string_new (NULL);

  gst_element_set_state (pipeline, GST_STATE_PAUSED);
  fail_unless (gst_element_get_state (pipeline, NULL, NULL, 20 * GST_SECOND) ==
          GST_STATE_CHANGE_SUCCESS,
      "%s does not preroll", description);
  for (guint i = 0; i < G_N_ELEMENTS (names); i++) {
    g_autoptr (GstElement) element =
        gst_bin_get_by_name (GST_BIN (pipeline), names[i]);
    g_autoptr (GstCaps) caps =
        gst_pad_get_current_caps (element->srcpads->data);
    GstVideoInfo info;

    fail_unless (gst_video_info_from_caps (&info, caps));
    g_string_append_printf (text, "%s %dx%d %d/%d ", names[i], info.width,
        info.height, info.par_n, info.par_d);
  }
  gst_element_set_state (pipeline, GST_STATE_NULL);
  return g_string_free (text, FALSE);
}

static void
assert_negotiates_as (const gchar *peers, const gchar *properties,
    const gchar *input, const gchar *output)
{
  g_autofree gchar *mine = g_strconcat ("v4l2selcrop ", properties, NULL);
  g_autofree gchar *actual = negotiate (input, mine, output);
  g_autofree gchar *expected = negotiate (input, peers, output);

  fail_unless (g_str_equal (actual, expected), "%s to %s: %s, but %s has %s",
      input, output, actual, peers, expected);
}

static const gchar *const inputs[] = {
  "",
  ",width=320,height=240" ASPECT "1/1",
  ",width=720,height=576" ASPECT "16/15",
  ",width=400,height=300" ASPECT "2/1",
  ",width=300",
};

static const gchar *const outputs[] = {
  "video/x-raw",
  SIZE (640, 480),
  SIZE (200, 200),
  SIZE (200, 200) ASPECT "1/1",
  "video/x-raw,width=160",
  "video/x-raw,height=120",
  "video/x-raw,width=160" ASPECT "1/1",
  "video/x-raw,height=120" ASPECT "1/1",
  "video/x-raw" ASPECT "1/1",
#if !GST_CHECK_VERSION(1, 24, 0)
  "video/x-raw,height=100" ASPECT "1/2",
#endif
  "video/x-raw,width=[16,160],height=[16,160]",
  "video/x-raw,width=[16,160],height=[16,160]" ASPECT "1/1",
  "video/x-raw,width=[800,2000],height=[800,2000]" ASPECT "1/1",
  "video/x-raw,width={100,320,640},height={75,240,480}" ASPECT "1/1",
  SIZE (200, 100) ASPECT "[1/2,1/1]",
  SIZE (100, 100) ";" SIZE (320, 240),
};

GST_START_TEST (scales_as_videoscale)
{
  for (guint i = 0; i < G_N_ELEMENTS (inputs); i++)
    assert_negotiates_as ("videoscale", "", inputs[i], outputs[__i__]);
}
GST_END_TEST

GST_START_TEST (crops_and_scales_as_videocrop_with_videoscale)
{
  for (guint i = 1; i < 4; i++)
    assert_negotiates_as ("videocrop left=30 right=10 top=30 ! videoscale",
        "left=30 right=10 top=30", inputs[i], outputs[__i__]);
}
GST_END_TEST

/* Here videoscale is no reference: on 1.26 it applies the pixel aspect the
 * wrong way round. 100 rows of 4:3 take 100 * 4/3 * 2 pixels of half the width.
 */
GST_START_TEST (a_height_and_a_pixel_aspect_give_the_width)
{
  g_autofree gchar *caps = negotiate (
      inputs[1], "v4l2selcrop", "video/x-raw,height=100" ASPECT "1/2");

  fail_unless_equals_string (caps, "before 320x240 1/1 after 267x100 1/2 ");
}
GST_END_TEST

static const struct {
  const gchar *margins, *input, *output;
} crops[] = {
  { "left=10 right=5 top=3", "", "video/x-raw" },
  { "left=10 right=5 top=3", "", SIZE (100, 80) },
  { "left=10 bottom=7", "", "video/x-raw,width=[400,500],height={50,60}" },
  { "left=10 bottom=7", ",width=[50,200]", "video/x-raw,height=99" },
  { "left=-1 right=-1", ",width=320,height=240", "video/x-raw,width=101" },
  { "left=-1 right=9 top=4 bottom=-1", ",width=320,height=240", SIZE (90, 70) },
  { "left=-1 right=-1 top=-1 bottom=-1", "", SIZE (100, 80) },
  { "left=-1 right=10", "", SIZE (400, 80) },
};

GST_START_TEST (crops_as_videocrop)
{
  g_autofree gchar *peer =
      g_strconcat ("videocrop ", crops[__i__].margins, NULL);

  assert_negotiates_as (
      peer, crops[__i__].margins, crops[__i__].input, crops[__i__].output);
}
GST_END_TEST

GST_START_TEST (a_free_source_is_asked_to_cover_the_rectangle)
{
  g_autofree gchar *caps =
      negotiate ("", "v4l2selcrop crop=<300,10,200,150>", SIZE (64, 48));

  fail_unless_equals_string (caps, "before 500x240 1/1 after 64x48 1/1 ");
}
GST_END_TEST

/* videoscale 1.22 makes this 80x240, which distorts the picture. */
GST_START_TEST (narrower_pixels_make_a_wider_frame)
{
  g_autofree gchar *caps =
      negotiate (inputs[1], "v4l2selcrop", "video/x-raw" ASPECT "1/2");

  fail_unless_equals_string (caps, "before 320x240 1/1 after 640x240 1/2 ");
}
GST_END_TEST

GST_START_TEST (rounding_causes_no_border_and_no_new_aspect)
{
  g_autoptr (Rig) rig = rig_new ("v4l2selcrop",
      RAW (GRAY8, 160, 90) ASPECT "1/1", SIZE (86, 48), READS_NOTHING);

  rig_assert_shows (rig, NULL, WINDOW (0, 0, 160, 90));
  rig_assert_output_has (rig, "video/x-raw" ASPECT "1/1");
}
GST_END_TEST

GST_START_TEST (sides_beyond_the_limit_are_refused)
{
  g_autoptr (Rig) rig = rig_new ("v4l2selcrop", NULL, NULL, READS_NOTHING);
  g_autoptr (GstCaps) largest =
      gst_caps_from_string (RAW (GRAY8, 16384, 16384));
  g_autoptr (GstCaps) wide = gst_caps_from_string (RAW (GRAY8, 16385, 16));
  g_autoptr (GstCaps) high = gst_caps_from_string (RAW (GRAY8, 16, 16385));
  g_autoptr (GstCaps) offer =
      gst_pad_peer_query_caps (rig->harness->sinkpad, wide);

  fail_unless (gst_pad_peer_query_accept_caps (rig->harness->srcpad, largest));
  fail_if (gst_pad_peer_query_accept_caps (rig->harness->srcpad, wide));
  fail_if (gst_pad_peer_query_accept_caps (rig->harness->srcpad, high));
  fail_unless (gst_caps_is_empty (offer));
}
GST_END_TEST

GST_START_TEST (input_caps_change_mid_stream)
{
  g_autoptr (Rig) rig = rig_new (
      "v4l2selcrop left=8 top=6", RAW (I420, 64, 48), NULL, READS_NOTHING);

  rig_assert_shows (rig, NULL, WINDOW (8, 6, 56, 42));
  gst_harness_set_src_caps_str (rig->harness, RAW (RGB, 100, 30));
  rig_assert_shows (rig, NULL, WINDOW (8, 6, 92, 24));
  rig_assert_output_has (rig, RAW (RGB, 92, 24));
}
GST_END_TEST

GST_START_TEST (a_fixed_output_hides_a_new_input_size)
{
  g_autoptr (Rig) rig =
      rig_new ("v4l2selcrop", RAW (I420, 64, 48), SIZE (64, 48), READS_NOTHING);

  rig_assert_shows (rig, NULL, WINDOW (0, 0, 64, 48));
  rig_assert_path (rig, "none");
  gst_harness_set_src_caps_str (rig->harness, RAW (I420, 96, 72));
  rig_assert_shows (rig, NULL, WINDOW (0, 0, 96, 72));
  fail_unless_equals_int (rig->caps_events, 1);
}
GST_END_TEST

GST_START_TEST (downstream_changes_its_size_mid_stream)
{
  g_autoptr (Rig) rig =
      rig_new ("v4l2selcrop", RAW (I420, 64, 48), SIZE (32, 24), READS_NOTHING);

  rig_assert_shows (rig, NULL, WINDOW (0, 0, 64, 48));
  gst_harness_set_sink_caps_str (rig->harness, SIZE (80, 60));
  rig_assert_shows (rig, NULL, WINDOW (0, 0, 64, 48));
  rig_assert_output_has (rig, SIZE (80, 60));
}
GST_END_TEST

CHECK_MAIN (negotiation)
{
  tcase_add_test (tests, a_height_and_a_pixel_aspect_give_the_width);
  add_table_test (tests, scales_as_videoscale, outputs);
  add_table_test (
      tests, crops_and_scales_as_videocrop_with_videoscale, outputs);
  add_table_test (tests, crops_as_videocrop, crops);
  tcase_add_test (tests, a_free_source_is_asked_to_cover_the_rectangle);
  tcase_add_test (tests, narrower_pixels_make_a_wider_frame);
  tcase_add_test (tests, rounding_causes_no_border_and_no_new_aspect);
  tcase_add_test (tests, sides_beyond_the_limit_are_refused);
  tcase_add_test (tests, input_caps_change_mid_stream);
  tcase_add_test (tests, a_fixed_output_hides_a_new_input_size);
  tcase_add_test (tests, downstream_changes_its_size_mid_stream);
}
