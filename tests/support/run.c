/* A live pipeline under test, stepped one frame at a time.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/run.h"

#include <string.h>

/* Long enough for a 4K frame under emulation. */
#define PATIENCE (60 * GST_SECOND)
#define MAX_FRAMES_BEFORE_FAILURE 100

struct _RunGate {
  GMutex lock;
  GCond changed;
  gboolean is_playing, is_draining, has_ended;
  /* The streaming thread waits while it has delivered all that is wanted. */
  guint wanted, delivered;
  GstSample *sample;
};

static void
end_stream (RunGate *gate)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&gate->lock);

  gate->has_ended = TRUE;
  g_cond_broadcast (&gate->changed);
}

static GstBusSyncReply
sort_message (GstBus *bus, GstMessage *message, gpointer data)
{
  Run *run = data;

  if (GST_MESSAGE_TYPE (message) &
      (GST_MESSAGE_ERROR | GST_MESSAGE_WARNING | GST_MESSAGE_ELEMENT |
          GST_MESSAGE_QOS))
    gst_bus_post (run->bus, gst_message_ref (message));
  if (GST_MESSAGE_TYPE (message) & (GST_MESSAGE_ERROR | GST_MESSAGE_EOS))
    end_stream (run->gate);
  gst_message_unref (message);
  return GST_BUS_DROP;
}

static void
hand_over (RunGate *gate, GstPad *pad, GstBuffer *buffer)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&gate->lock);

  if (!gate->is_draining)
    gate->sample = gst_sample_new (buffer, caps, NULL, NULL);
  gst_buffer_unref (buffer);
  gate->delivered++;
  g_cond_broadcast (&gate->changed);
  while (!gate->is_draining && gate->delivered >= gate->wanted)
    g_cond_wait (&gate->changed, &gate->lock);
}

static void
answer_allocation (Run *run, GstQuery *query)
{
  g_atomic_int_inc (&run->allocation_queries);
  if (run->reads & READS_VIDEO_META)
    gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  if (run->reads & READS_CROP_META)
    gst_query_add_allocation_meta (query, GST_VIDEO_CROP_META_API_TYPE, NULL);
  if (run->pool)
    gst_query_add_allocation_pool (query, run->pool, 0, 0, 0);
}

static GstPadProbeReturn
watch_sink (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Run *run = data;

  if (info->type & GST_PAD_PROBE_TYPE_BUFFER) {
    hand_over (run->gate, pad, info->data);
    return GST_PAD_PROBE_HANDLED;
  }
  if (info->type & GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM) {
    g_atomic_int_add (
        &run->caps_events, GST_EVENT_TYPE (info->data) == GST_EVENT_CAPS);
  } else if (GST_QUERY_TYPE (info->data) == GST_QUERY_ALLOCATION) {
    answer_allocation (run, info->data);
    return GST_PAD_PROBE_HANDLED;
  }
  return GST_PAD_PROBE_OK;
}

Run *
run_new (const gchar *format, ...)
{
  Run *run = g_new0 (Run, 1);
  g_autoptr (GError) error = NULL;
  va_list arguments;

  va_start (arguments, format);
  g_autofree gchar *head = g_strdup_vprintf (format, arguments);
  va_end (arguments);

  g_autofree gchar *description = g_strconcat (head,
      " ! capsfilter name=filter ! fakesink name=sink async=false "
      "enable-last-sample=false",
      NULL);

  run->pipeline = gst_parse_launch (description, &error);
  fail_if (error != NULL, "%s: %s", head, error ? error->message : "");
  run->src =
      gst_object_ref (g_list_last (GST_BIN_CHILDREN (run->pipeline))->data);
  run->crop = gst_bin_get_by_name (GST_BIN (run->pipeline), "crop");
  run->filter = gst_bin_get_by_name (GST_BIN (run->pipeline), "filter");
  run->sink = gst_bin_get_by_name (GST_BIN (run->pipeline), "sink");
  run->bus = gst_bus_new ();
  run->gate = g_new0 (RunGate, 1);
  g_mutex_init (&run->gate->lock);
  g_cond_init (&run->gate->changed);

  gst_bus_set_sync_handler (
      GST_ELEMENT_BUS (run->pipeline), sort_message, run, NULL);
  gst_pad_add_probe (run->sink->sinkpads->data,
      GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM |
          GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM | GST_PAD_PROBE_TYPE_PUSH,
      watch_sink, run, NULL);
  return run;
}

void
run_free (Run *run)
{
  run_set_state (run, GST_STATE_NULL);
  gst_bus_set_flushing (run->bus, TRUE);
  gst_object_unref (run->bus);
  gst_clear_object (&run->pool);
  gst_clear_object (&run->crop);
  gst_object_unref (run->src);
  gst_object_unref (run->filter);
  gst_object_unref (run->sink);
  gst_object_unref (run->pipeline);
  g_mutex_clear (&run->gate->lock);
  g_cond_clear (&run->gate->changed);
  g_free (run->gate);
  g_free (run);
}

void
run_set_caps (Run *run, const gchar *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_autofree gchar *text = g_strdup_vprintf (format, arguments);
  va_end (arguments);

  g_autoptr (GstCaps) caps = gst_caps_from_string (text);

  fail_unless (caps != NULL, "bad caps: %s", text);
  g_object_set (run->filter, "caps", caps, NULL);
}

gboolean
run_set_state (Run *run, GstState state)
{
  RunGate *gate = run->gate;

  g_mutex_lock (&gate->lock);
  if (state == GST_STATE_PLAYING && !gate->is_playing) {
    gate->has_ended = FALSE;
    gate->wanted = gate->delivered = 0;
  }
  gate->is_playing = state == GST_STATE_PLAYING;
  gate->is_draining = !gate->is_playing;
  if (gate->is_draining)
    g_clear_pointer (&gate->sample, gst_sample_unref);
  g_cond_broadcast (&gate->changed);
  g_mutex_unlock (&gate->lock);

  return gst_element_set_state (run->pipeline, state) !=
      GST_STATE_CHANGE_FAILURE;
}

GstSample *
run_try_pull (Run *run, GstClockTime timeout)
{
  RunGate *gate = run->gate;
  gint64 end =
      g_get_monotonic_time () + (gint64) GST_TIME_AS_USECONDS (timeout);

  if (!gate->is_playing && !run_set_state (run, GST_STATE_PLAYING))
    return NULL;

  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&gate->lock);

  if (!gate->sample)
    gate->wanted = gate->delivered + 1;
  g_cond_broadcast (&gate->changed);
  while (!gate->sample && !gate->has_ended &&
      g_cond_wait_until (&gate->changed, &gate->lock, end))
    continue;
  return g_steal_pointer (&gate->sample);
}

GstSample *
run_pull (Run *run)
{
  GstSample *sample = run_try_pull (run, PATIENCE);
  g_autofree gchar *error =
      sample ? NULL : run_pop_text (run, GST_MESSAGE_ERROR, 0);

  fail_unless (sample != NULL, "no frame: %s", error ? error : "and no error");
  return sample;
}

void
run_map (GstSample *sample, GstVideoFrame *frame)
{
  g_autoptr (GstCaps) caps = gst_caps_copy (gst_sample_get_caps (sample));
  GstStructure *structure = gst_caps_get_structure (caps, 0);
  GstVideoInfo info;

  if (gst_structure_has_name (structure, "video/x-bayer")) {
    gst_structure_set_name (structure, "video/x-raw");
    gst_structure_set (structure, "format", G_TYPE_STRING, "GRAY8", NULL);
  }
  fail_unless (gst_video_info_from_caps (&info, caps));
  fail_unless (gst_video_frame_map (
      frame, &info, gst_sample_get_buffer (sample), GST_MAP_READ));
}

void
run_assert_caps (GstSample *sample, const gchar *caps)
{
  g_autoptr (GstCaps) wanted = gst_caps_from_string (caps);
  g_autofree gchar *got = gst_caps_to_string (gst_sample_get_caps (sample));

  fail_unless (gst_caps_is_subset (gst_sample_get_caps (sample), wanted),
      "%s is not %s", got, caps);
}

static GstStructure *
report_of (GstElement *element)
{
  GstStructure *report = NULL;

  g_object_get (element, "selection", &report, NULL);
  fail_unless (report != NULL, "no report");
  return report;
}

gchar *
run_report_text (GstElement *element, const gchar *field)
{
  g_autoptr (GstStructure) report = report_of (element);

  return g_strdup (gst_structure_get_string (report, field));
}

SelRect
run_report_rect (GstElement *element, const gchar *field)
{
  g_autoptr (GstStructure) report = report_of (element);
  const GValue *array = gst_structure_get_value (report, field);
  gint numbers[4] = { 0 };

  for (guint i = 0;
       i < MIN (gst_value_array_get_size (array), G_N_ELEMENTS (numbers)); i++)
    numbers[i] = g_value_get_int (gst_value_array_get_value (array, i));
  return (SelRect){ numbers[0], numbers[1], numbers[2], numbers[3] };
}

void
run_assert_path (GstElement *element, const gchar *path)
{
  g_autoptr (GstStructure) report = report_of (element);
  g_autofree gchar *text = gst_structure_to_string (report);

  fail_unless (g_str_equal (gst_structure_get_string (report, "path"), path),
      "not %s: %s", path, text);
}

gchar *
run_pop_text (Run *run, GstMessageType type, GstClockTime timeout)
{
  g_autoptr (GstMessage) message =
      gst_bus_timed_pop_filtered (run->bus, timeout, type);
  g_autoptr (GError) error = NULL;

  if (!message)
    return NULL;
  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR)
    gst_message_parse_error (message, &error, NULL);
  else if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING)
    gst_message_parse_warning (message, &error, NULL);
  return error ? g_strdup (error->message)
               : gst_structure_to_string (gst_message_get_structure (message));
}

static void
assert_says (Run *run, GstMessageType type, const gchar *words)
{
  g_autofree gchar *text = run_pop_text (run, type, 0);

  fail_unless (text && strstr (text, words), "\"%s\" is not in: %s", words,
      text ? text : "(no message)");
}

void
run_assert_fails (Run *run, const gchar *words)
{
  GstSample *sample;

  for (gint i = 0;
       i < MAX_FRAMES_BEFORE_FAILURE && (sample = run_try_pull (run, PATIENCE));
       i++)
    gst_sample_unref (sample);
  assert_says (run, GST_MESSAGE_ERROR, words);
}

void
run_assert_warned (Run *run, const gchar *words)
{
  assert_says (run, GST_MESSAGE_WARNING, words);
}

void
run_assert_quiet (Run *run)
{
  g_autofree gchar *text =
      run_pop_text (run, GST_MESSAGE_ERROR | GST_MESSAGE_WARNING, 0);

  fail_if (text != NULL, "%s", text);
}
