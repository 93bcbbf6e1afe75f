/* v4l2selsrc in players, and among real neighbours.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <gst/app/app.h>

#include "tests/check/source/shots.h"

#define URI "v4l2sel:///dev/video1?crop=101,51,133,101&zoom=2"
#define URI_WINDOW WINDOW (134.25, 76.25, 66.5, 50.5)
#define TWO_CAMERAS "m2m;good,formats=RGB24" SMALL SMOOTH PACED

static const gchar *const players[] = { "playbin", "playbin3" };

static GstElement *
new_player (const gchar *name, const gchar *uri, GstElement **sink)
{
  GstElement *player = gst_element_factory_make (name, NULL);

  *sink = gst_element_factory_make ("appsink", NULL);
  g_object_set (*sink, "max-buffers", 1, "drop", TRUE, "qos", FALSE, NULL);
  g_object_set (player, "uri", uri, "video-sink", *sink, NULL);
  return player;
}

GST_START_TEST (the_uri_plays)
{
  GstElement *sink;
  g_autoptr (GstElement) player = new_player (players[__i__], URI, &sink);

  shots_load (TWO_CAMERAS);
  gst_element_set_state (player, GST_STATE_PLAYING);
  /* playbin3 starts its sink late, and until then it gives nothing. */
  while (gst_app_sink_is_eos (GST_APP_SINK (sink)))
    g_usleep (1000);
  for (gint i = 0; i < 3; i++) {
    g_autoptr (GstSample) sample =
        gst_app_sink_try_pull_sample (GST_APP_SINK (sink), 60 * GST_SECOND);

    fail_unless (sample != NULL);
    run_assert_caps (sample, SIZE (133, 101));
    shots_assert_scaled (sample, URI_WINDOW);
  }
  gst_element_set_state (player, GST_STATE_NULL);
}
GST_END_TEST

GST_START_TEST (a_player_tells_what_is_wrong_with_the_uri)
{
  GstElement *sink;
  g_autoptr (GstElement) player =
      new_player (players[__i__], "v4l2sel:///dev/video0?zoom=0", &sink);
  g_autoptr (GError) error = NULL;

  gst_element_set_state (player, GST_STATE_PLAYING);

  g_autoptr (GstMessage) message = gst_bus_timed_pop_filtered (
      GST_ELEMENT_BUS (player), 60 * GST_SECOND, GST_MESSAGE_ERROR);

  gst_message_parse_error (message, &error, NULL);
  fail_unless (strstr (error->message, "\"zoom=0\""), "%s", error->message);
  gst_element_set_state (player, GST_STATE_NULL);
}
GST_END_TEST

static const struct {
  const gchar *uri, *words;
} bad_uris[] = {
  { "v4l2sel://dev/video0", "three slashes" },
  { "v4l2sel:///dev/video%zz", "malformed" },
  { "v4l2sel:///dev/video0?size=3", "unknown parameter \"size\"" },
  { "v4l2sel:///dev/video0?name=x", "unknown parameter \"name\"" },
  { "v4l2sel:///dev/video0?=1", "unknown parameter \"\"" },
  { "v4l2sel:///dev/video0?device-fd=3", "unknown parameter \"device-fd\"" },
  { "v4l2sel:///dev/video0?zoom", "bad value in \"zoom\"" },
  { "v4l2sel:///dev/video0?zoom=", "bad value in \"zoom=\"" },
  { "v4l2sel:///dev/video0?zoom=65", "bad value in \"zoom=65\"" },
  { "v4l2sel:///dev/video0?zoom=nan", "bad value in \"zoom=nan\"" },
  { "v4l2sel:///dev/video0?crop=1,2,3", "bad value in \"crop=1,2,3\"" },
  { "v4l2sel:///dev/video0?crop=a,b,c,d", "bad value in \"crop=a,b,c,d\"" },
  { "v4l2sel:///dev/video0?crop-left=-1", "bad value in \"crop-left=-1\"" },
  { "v4l2sel:///dev/video0?io-mode=fast", "bad value in \"io-mode=fast\"" },
  { "v4l2sel:///dev/video0?io-mode=77", "bad value in \"io-mode=77\"" },
};

GST_START_TEST (a_bad_uri_is_explained_and_changes_nothing)
{
  g_autoptr (GstElement) src =
      gst_element_make_from_uri (GST_URI_SRC, URI, NULL, NULL);

  for (guint i = 0; i < G_N_ELEMENTS (bad_uris); i++) {
    g_autoptr (GError) error = NULL;

    fail_if (gst_uri_handler_set_uri (
                 GST_URI_HANDLER (src), bad_uris[i].uri, &error),
        "%s is taken", bad_uris[i].uri);
    fail_unless (
        strstr (error->message, bad_uris[i].words), "%s", error->message);

    g_autofree gchar *uri = gst_uri_handler_get_uri (GST_URI_HANDLER (src));

    fail_unless_equals_string (uri, URI);
  }
}
GST_END_TEST

GST_START_TEST (a_uri_sets_any_property_until_the_device_is_open)
{
  g_autoptr (Run) run = shots_new (WEBCAM, " ");
  GstURIHandler *handler = GST_URI_HANDLER (run->src);
  g_autofree gchar *initial = gst_uri_handler_get_uri (handler);

  fail_unless_equals_string (initial, "v4l2sel://" NODE);
  fail_unless (gst_uri_handler_set_uri (handler,
      "v4l2sel://?crop-left=20&io-mode=mmap&extra-controls=c,hue=9&"
      "capture-caps=video%2Fx-raw,width=160,height=120",
      NULL));

  g_autoptr (GstSample) sample = run_pull (run);

  run_assert_caps (sample, SIZE (140, 120));
  fail_unless_equals_int (sim_control (NODE, V4L2_CID_HUE), 9);
  fail_if (gst_uri_handler_set_uri (handler, URI, NULL));
}
GST_END_TEST

GST_START_TEST (v4l2src_keeps_its_uris_and_autovideosrc)
{
  g_autoptr (GstElement) by_uri =
      gst_element_make_from_uri (GST_URI_SRC, "v4l2://" NODE, NULL, NULL);
  g_autoptr (GstElement) automatic =
      gst_element_factory_make ("autovideosrc", NULL);

  fail_unless_equals_string (G_OBJECT_TYPE_NAME (by_uri), "GstV4l2Src");
  shots_load ("good");
  gst_element_set_state (automatic, GST_STATE_READY);
  fail_if (g_str_equal (G_OBJECT_TYPE_NAME (GST_BIN_CHILDREN (automatic)->data),
      "GstV4l2SelSrc"));
  gst_element_set_state (automatic, GST_STATE_NULL);
}
GST_END_TEST

#define CROP "crop=<40,30,200,152>"
#define TO_I420 " ! videoconvert ! " FORMAT (I420) " ! identity"

static const struct {
  const gchar *profile, *pipeline;
  /* In 8-bit levels. A picture that is a pixel off is over 2. */
  gdouble loss;
} neighbours[] = {
  { WEBCAM, "! jpegdec ! v4l2selcrop " CROP, 1.5 },
  { WEBCAM, "! image/jpeg ! decodebin ! v4l2selcrop " CROP, 1.5 },
  { "good,formats=MJPEG" SMALL, CROP " ! jpegdec", 1.5 },
  { WEBCAM, CROP " ! queue" TO_I420, 1 },
  { "no-crop" SMALL, CROP TO_I420, 1 },
  { "no-crop" SMALL, "! videocrop left=40 top=30 right=80 bottom=58", 0.1 },
  { "no-crop" SMALL,
      CROP " ! videoflip method=rotate-180 ! videoflip method=rotate-180",
      0.1 },
  { "no-crop" SMALL,
      CROP " ! tee name=t t. ! queue ! fakesink async=false t. ! queue", 0.1 },
  { "rounding" SMALL,
      CROP " ! videorate ! video/x-raw,framerate=15/1 ! identity", 0.1 },
  { "rounding" SMALL, CROP " ! compositor ! " FORMAT (YUY2) " ! identity",
      0.5 },
  { "no-crop,formats=YU12,stride-align=256" SMALL,
      CROP " ! jpegenc quality=98 ! matroskamux streamable=true ! "
           "matroskademux ! jpegdec",
      1.5 },
};

GST_START_TEST (neighbours_see_the_rectangle)
{
  g_autofree gchar *profile =
      g_strconcat (neighbours[__i__].profile, SMOOTH PACED, NULL);
  g_autoptr (Run) run = shots_new (profile, "%s", neighbours[__i__].pipeline);

  /* A mixer may begin with its background. */
  shots_skip (run, 3);

  g_autoptr (GstSample) sample = run_pull (run);
  gdouble mean =
      shots_compare (sample, SIM_PATTERN_SMOOTH, WINDOW (40, 30, 200, 152))
          .mean;

  run_assert_caps (sample, SIZE (200, 152));
  fail_unless (mean < neighbours[__i__].loss, "%.2f levels off", mean);
  run_assert_quiet (run);
}
GST_END_TEST

CHECK_MAIN (neighbours)
{
  add_table_test (tests, the_uri_plays, players);
  add_table_test (tests, a_player_tells_what_is_wrong_with_the_uri, players);
  tcase_add_test (tests, a_bad_uri_is_explained_and_changes_nothing);
  tcase_add_test (tests, a_uri_sets_any_property_until_the_device_is_open);
  tcase_add_test (tests, v4l2src_keeps_its_uris_and_autovideosrc);
  add_table_test (tests, neighbours_see_the_rectangle, neighbours);
}
