/* `video-direction` on v4l2selcrop, beside videoflip.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/rig.h"
#include "tests/support/suite.h"

#define INPUT RAW (RGBA, 96, 64) ",pixel-aspect-ratio=4/3"
#define CLOCKWISE (SEL_ORIENTATION_VFLIP | SEL_ORIENTATION_TRANSPOSE)

static const gchar *const directions[] = { "identity", "90r", "180", "90l",
  "horiz", "vert", "ul-lr", "ur-ll" };

static void
assert_same (Rig *rig, const gchar *description)
{
  g_autoptr (Rig) stock = rig_new (description, INPUT, NULL, READS_NOTHING);
  g_autoptr (GstBuffer) input = rig_frame (rig);
  g_autoptr (GstBuffer) ours = rig_process (rig, input);
  g_autoptr (GstBuffer) theirs = rig_process (stock, input);
  GstVideoInfo info = rig_output_info (rig), expected = rig_output_info (stock);
  GstMapInfo map;

  fail_unless (gst_video_info_is_equal (&info, &expected),
      "the caps differ from those of %s", description);
  gst_buffer_map (theirs, &map, GST_MAP_READ);
  gst_check_buffer_data (ours, map.data, map.size);
  gst_buffer_unmap (theirs, &map);
}

GST_START_TEST (each_turn_is_that_of_videoflip)
{
  g_autoptr (Rig) rig = rig_new (
      "v4l2selcrop left=7 top=3 bottom=20", INPUT, NULL, READS_NOTHING);

  fail_unless (GST_IS_VIDEO_DIRECTION (rig->element));
  for (guint i = 0; i < 2 * G_N_ELEMENTS (directions); i++) {
    const gchar *direction =
        directions[(__i__ + i * i) % G_N_ELEMENTS (directions)];
    g_autofree gchar *stock = g_strconcat (
        "videocrop left=7 top=3 bottom=20 ! videoflip video-direction=",
        direction, NULL);

    rig_set (rig, "video-direction", direction);
    assert_same (rig, stock);
  }
  rig_assert_quiet (rig);
}
GST_END_TEST

GST_START_TEST (pan_tilt_compose_and_fit_are_as_seen)
{
  g_autofree gchar *ours =
      g_strconcat ("v4l2selcrop zoom=2 pan=-1 tilt=0.5 fit=fill "
                   "compose=<4,8,16,32> video-direction=",
          directions[__i__], NULL);
  g_autofree gchar *apart =
      g_strconcat ("videoflip video-direction=", directions[__i__],
          " ! v4l2selcrop zoom=2 pan=-1 tilt=0.5 fit=fill compose=<4,8,16,32>",
          NULL);
  g_autoptr (Rig) one =
      rig_new (ours, RAW (RGBA, 96, 64), SIZE (40, 48), READS_NOTHING);
  g_autoptr (Rig) two =
      rig_new (apart, RAW (RGBA, 96, 64), SIZE (40, 48), READS_NOTHING);
  g_autoptr (GstBuffer) input = rig_frame (one);
  g_autoptr (GstBuffer) actual = rig_process (one, input);
  g_autoptr (GstBuffer) expected = rig_process (two, input);
  GstMapInfo a, b;

  gst_buffer_map (actual, &a, GST_MAP_READ);
  gst_buffer_map (expected, &b, GST_MAP_READ);
  fail_unless_equals_int (a.size, b.size);
  for (gsize i = 0; i < a.size; i++)
    if (abs (a.data[i] - b.data[i]) > 2)
      ck_abort_msg ("byte %zu is %d, not %d", i, a.data[i], b.data[i]);
  gst_buffer_unmap (expected, &b);
  gst_buffer_unmap (actual, &a);
}
GST_END_TEST

static void
push_tag (Rig *rig, const gchar *orientation)
{
  gst_harness_push_event (rig->harness,
      gst_event_new_tag (
          gst_tag_list_new (GST_TAG_IMAGE_ORIENTATION, orientation, NULL)));
}

static void
assert_tag (Rig *rig, const gchar *expected)
{
  g_autoptr (GstEvent) event =
      gst_pad_get_sticky_event (rig->harness->sinkpad, GST_EVENT_TAG, 0);
  g_autofree gchar *orientation = NULL;
  GstTagList *tags;

  gst_event_parse_tag (event, &tags);
  gst_tag_list_get_string (tags, GST_TAG_IMAGE_ORIENTATION, &orientation);
  fail_unless_equals_string (orientation, expected);
}

GST_START_TEST (auto_follows_the_tag)
{
  g_autoptr (Rig) rig = rig_new ("v4l2selcrop", INPUT, NULL, READS_NOTHING);

  push_tag (rig, "rotate-90");
  assert_same (rig, "identity");
  assert_tag (rig, "rotate-90");
  rig_set (rig, "video-direction", "auto");
  assert_same (rig, "videoflip video-direction=90r");
  assert_tag (rig, "rotate-0");
  push_tag (rig, "flip-rotate-180");
  assert_same (rig, "videoflip video-direction=vert");
  assert_tag (rig, "rotate-0");
  rig_set (rig, "video-direction", "identity");
  assert_same (rig, "identity");
  assert_tag (rig, "flip-rotate-180");
}
GST_END_TEST

GST_START_TEST (a_fixed_size_gets_borders_and_no_new_caps)
{
  g_autoptr (Rig) rig =
      rig_new ("v4l2selcrop", RAW (I420, 96, 64), SIZE (96, 64), READS_BOTH);
  SelConvertJob job = rig_job (WINDOW (0, 0, 96, 64), RECT (26, 0, 43, 64));

  rig_assert_shows (rig, NULL, job.window);
  rig_set (rig, "video-direction", "90r");
  job.orientation = CLOCKWISE;
  rig_assert_job (rig, NULL, &job);
  rig_set (rig, "video-direction", "custom");
  rig_assert_job (rig, NULL, &job);
  rig_assert_message (rig, GST_MESSAGE_WARNING, "no custom");
  fail_unless_equals_int (rig->caps_events, 1);
}
GST_END_TEST

GST_START_TEST (a_flip_swaps_the_fields)
{
  g_autoptr (Rig) rig = rig_new ("v4l2selcrop video-direction=vert",
      RAW (RGBA, 32,
          16) ",interlace-mode=interleaved,field-order=top-field-first",
      NULL, READS_NOTHING);
  g_autoptr (GstBuffer) input = rig_frame (rig);
  g_autoptr (GstBuffer) output = rig_process (rig, input);
  guint8 row[32 * 4];

  rig_assert_output_has (rig, "video/x-raw,field-order=bottom-field-first");
  for (gsize y = 0; y < 16; y++) {
    gst_buffer_extract (input, y * sizeof row, row, sizeof row);
    fail_if (
        gst_buffer_memcmp (output, (15 - y) * sizeof row, row, sizeof row));
  }
}
GST_END_TEST

GST_START_TEST (bayer_is_not_turned)
{
  g_autoptr (Rig) rig = rig_new ("v4l2selcrop video-direction=horiz",
      "video/x-bayer,format=rggb,width=32,height=16,framerate=30/1", NULL,
      READS_NOTHING);
  g_autoptr (GstBuffer) input = rig_noise (32 * 16);

  fail_unless_equals_int (rig_push (rig, input), GST_FLOW_ERROR);
  rig_assert_message (rig, GST_MESSAGE_ERROR, "cannot be turned");
}
GST_END_TEST

CHECK_MAIN (directions)
{
  add_table_test (tests, each_turn_is_that_of_videoflip, directions);
  add_table_test (tests, pan_tilt_compose_and_fit_are_as_seen, directions);
  tcase_add_test (tests, auto_follows_the_tag);
  tcase_add_test (tests, a_fixed_size_gets_borders_and_no_new_caps);
  tcase_add_test (tests, a_flip_swaps_the_fields);
  tcase_add_test (tests, bayer_is_not_turned);
}
