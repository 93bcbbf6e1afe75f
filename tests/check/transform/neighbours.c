/* v4l2selcrop among real elements.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <glib/gstdio.h>
#include <gst/app/app.h>

#include "tests/support/rig.h"
#include "tests/support/suite.h"

#define SOURCE \
  "videotestsrc num-buffers=30 pattern=zone-plate kx2=20 ky2=20 kt=9 " \
  "! " RAW (I420, 160, 120)
#define SINK "appsink name=sink sync=false"
#define PATIENCE (30 * GST_SECOND)

static void
stop (GstElement *pipeline)
{
  gst_element_set_state (pipeline, GST_STATE_NULL);
  gst_object_unref (pipeline);
}

typedef GstElement Pipeline;
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Pipeline, stop)

G_GNUC_PRINTF (1, 2)
static Pipeline *
preroll (const gchar *format, ...)
{
  g_autoptr (GError) error = NULL;
  va_list arguments;

  va_start (arguments, format);
  g_autofree gchar *description = g_strdup_vprintf (format, arguments);
  va_end (arguments);

  GstElement *pipeline = gst_parse_launch (description, &error);

  fail_if (error, "%s", error ? error->message : "");
  gst_element_set_state (pipeline, GST_STATE_PAUSED);
  fail_unless (gst_element_get_state (pipeline, NULL, NULL, PATIENCE) ==
          GST_STATE_CHANGE_SUCCESS,
      "%s does not preroll", description);
  return pipeline;
}

static GstSample *
pull (Pipeline *pipeline, GstState state)
{
  g_autoptr (GstElement) sink =
      gst_bin_get_by_name (GST_BIN (pipeline), "sink");

  gst_element_set_state (pipeline, state);

  GstSample *sample = state == GST_STATE_PLAYING
      ? gst_app_sink_try_pull_sample (GST_APP_SINK (sink), PATIENCE)
      : gst_app_sink_try_pull_preroll (GST_APP_SINK (sink), PATIENCE);

  fail_unless (sample);
  return sample;
}

/* The next frame of @result is @job done on the next frame of @whole. */
static void
assert_next (
    Pipeline *whole, Pipeline *result, GstState state, SelConvertJob job)
{
  g_autoptr (GstSample) input = pull (whole, state);
  g_autoptr (GstSample) output = pull (result, state);
  GstVideoInfo in_info, out_info;

  fail_unless (
      gst_video_info_from_caps (&in_info, gst_sample_get_caps (input)));
  fail_unless (
      gst_video_info_from_caps (&out_info, gst_sample_get_caps (output)));
  fail_unless (
      out_info.width == job.target.w && out_info.height == job.target.h);
  rig_assert_pixels (&job, &in_info, gst_sample_get_buffer (input), &out_info,
      gst_sample_get_buffer (output));
}

static const struct {
  const gchar *chain;
  SelWindow window;
  SelRect target;
} chains[] = {
  { "v4l2selcrop crop=<21,11,64,48>", { 21, 11, 64, 48 }, { 0, 0, 64, 48 } },
  { "v4l2selcrop zoom=2 ! " SIZE (64, 48) " ! queue", { 40, 30, 80, 60 },
      { 0, 0, 64, 48 } },
  { "v4l2selcrop crop=<21,11,64,48> ! compositor", { 21, 11, 64, 48 },
      { 0, 0, 64, 48 } },
  { "v4l2selcrop zoom=2 ! compositor", { 40, 30, 80, 60 }, { 0, 0, 160, 120 } },
  { "v4l2selcrop left=20 ! videoconvert ! video/x-raw,format=YV12 ! "
    "videoconvert",
      { 20, 0, 140, 120 }, { 0, 0, 140, 120 } },
  { "tee name=t t. ! queue ! v4l2selcrop left=50 ! videoconvert ! "
    "video/x-raw,format=RGB ! fakesink t. ! queue",
      { 0, 0, 160, 120 }, { 0, 0, 160, 120 } },
};

GST_START_TEST (frames_reach_appsink)
{
  g_autoptr (Pipeline) whole = preroll (SOURCE " ! " SINK);
  g_autoptr (Pipeline) result = preroll (
      SOURCE " ! %s ! video/x-raw,format=I420 ! " SINK, chains[__i__].chain);

  for (gint i = 0; i < 10; i++)
    assert_next (whole, result, GST_STATE_PLAYING,
        rig_job (chains[__i__].window, chains[__i__].target));
}
GST_END_TEST

/* Returns the name of a temporary file with the video, through @filter. */
static gchar *
record (const gchar *filter)
{
  gchar *path = NULL;

  g_close (g_file_open_tmp ("v4l2sel-XXXXXX.mkv", &path, NULL), NULL);

  g_autoptr (Pipeline) pipeline = preroll (SOURCE
      " ! %s ! jpegenc ! matroskamux ! filesink location=\"%s\"",
      filter, path);

  gst_element_set_state (pipeline, GST_STATE_PLAYING);

  g_autoptr (GstMessage) end =
      gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (pipeline), PATIENCE,
          GST_MESSAGE_EOS | GST_MESSAGE_ERROR);

  fail_unless (end && GST_MESSAGE_TYPE (end) == GST_MESSAGE_EOS);
  return path;
}

#define PLAY "filesrc location=\"%s\" ! matroskademux ! jpegdec ! "

GST_START_TEST (an_encoder_records_what_it_would_behind_videocrop)
{
  g_autofree gchar *mine =
      record ("v4l2selcrop left=31 right=1 top=9 bottom=15");
  g_autofree gchar *theirs =
      record ("videocrop left=31 right=1 top=9 bottom=15");
  g_autoptr (Pipeline) actual = preroll (PLAY SINK, mine);
  g_autoptr (Pipeline) expected = preroll (PLAY SINK, theirs);

  g_unlink (mine);
  g_unlink (theirs);
  for (gint i = 0; i < 30; i++)
    assert_next (expected, actual, GST_STATE_PLAYING,
        rig_job (WINDOW (0, 0, 128, 96), RECT (0, 0, 128, 96)));
}
GST_END_TEST

static void
seek (Pipeline *pipeline, gint frame)
{
  fail_unless (gst_element_seek_simple (pipeline, GST_FORMAT_TIME,
      GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE,
      (2 * frame + 1) * GST_SECOND / 60));
  fail_unless (gst_element_get_state (pipeline, NULL, NULL, PATIENCE) ==
      GST_STATE_CHANGE_SUCCESS);
}

GST_START_TEST (playbin_filters_a_file_through_seeks)
{
  const gint frames[] = { 20, 3, 28, 0, 11 };
  g_autofree gchar *path = record ("identity");
  g_autofree gchar *uri = gst_filename_to_uri (path, NULL);
  g_autoptr (Pipeline) whole = preroll (PLAY SINK, path);
  g_autoptr (Pipeline) player =
      preroll ("playbin uri=\"%s\" video-sink=\"" SINK "\" "
               "video-filter=\"v4l2selcrop crop=<21,11,64,48>\"",
          uri);
  g_autoptr (GstElement) filter = NULL;

  g_unlink (path);
  g_object_get (player, "video-filter", &filter, NULL);
  for (guint i = 0; i < G_N_ELEMENTS (frames); i++) {
    g_object_set (filter, "zoom", i % 2 ? 2.0 : 1.0, NULL);
    seek (whole, frames[i]);
    seek (player, frames[i]);
    assert_next (whole, player, GST_STATE_PAUSED,
        rig_job (i % 2 ? WINDOW (37, 23, 32, 24) : WINDOW (21, 11, 64, 48),
            RECT (0, 0, 64, 48)));
  }
}
GST_END_TEST

CHECK_MAIN (neighbours)
{
  add_table_test (tests, frames_reach_appsink, chains);
  tcase_add_test (tests, an_encoder_records_what_it_would_behind_videocrop);
  tcase_add_test (tests, playbin_filters_a_file_through_seeks);
}
