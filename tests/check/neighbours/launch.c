/* A pipeline in a process of its own, and a digest of what it put out.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/neighbours/launch.h"

#include <stdio.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/sim/sim.h"

#define TIME_LIMIT 10

static GChecksum *checksum;
static guint n_buffers;

/* By way of unpacking, which leaves the padding out. */
static void
add_pixels (const GstVideoFrame *frame)
{
  const GstVideoFormatInfo *format = frame->info.finfo;
  gsize size = frame->info.width *
      gst_video_format_get_info (format->unpack_format)->pixel_stride[0];
  guint8 *row = g_malloc0 (size + 256);

  for (gint y = 0; y < frame->info.height; y++) {
    format->unpack_func (format, 0, row, frame->data, frame->info.stride, 0, y,
        frame->info.width);
    /* The x of BGRx is padding too. */
    for (gsize x = 0; x < size && !GST_VIDEO_FORMAT_INFO_HAS_ALPHA (format) &&
         format->bits == 8;
         x += 4)
      row[x] = 0;
    g_checksum_update (checksum, row, (gssize) size);
  }
  g_free (row);
}

static gboolean
add_buffer (GstBuffer **buffer, guint index, gpointer pad)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  GstVideoInfo info;
  GstVideoFrame frame;
  GstMapInfo map;

  n_buffers++;
  if (caps &&
      gst_structure_has_name (
          gst_caps_get_structure (caps, 0), "video/x-raw") &&
      gst_video_info_from_caps (&info, caps) &&
      gst_video_frame_map (&frame, &info, *buffer, GST_MAP_READ)) {
    add_pixels (&frame);
    gst_video_frame_unmap (&frame);
  } else if (gst_buffer_map (*buffer, &map, GST_MAP_READ)) {
    g_checksum_update (checksum, map.data, (gssize) map.size);
    gst_buffer_unmap (*buffer, &map);
  }
  return TRUE;
}

static GstPadProbeReturn
watch_sink (GstPad *pad, GstPadProbeInfo *info, gpointer unused)
{
  if (info->type & GST_PAD_PROBE_TYPE_BUFFER) {
    add_buffer ((GstBuffer **) &info->data, 0, pad);
  } else if (GST_QUERY_TYPE (info->data) == GST_QUERY_ALLOCATION) {
    gst_query_add_allocation_meta (info->data, GST_VIDEO_META_API_TYPE, NULL);
    return GST_PAD_PROBE_HANDLED;
  }
  return GST_PAD_PROBE_OK;
}

/* A camera's timestamps differ from run to run, and encoders store them. */
static GstPadProbeReturn
restamp (GstPad *pad, GstPadProbeInfo *info, gpointer unused)
{
  static guint count;

  GST_BUFFER_PTS (info->data) = count++ * GST_SECOND / 30;
  return GST_PAD_PROBE_OK;
}

/* Leaves the pipeline playing. */
static gboolean
play (GstElement *pipeline)
{
  g_autoptr (GstElement) sink =
      gst_bin_get_by_name (GST_BIN (pipeline), "sink");

  if (sink)
    gst_pad_add_probe (sink->sinkpads->data,
        GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM |
            GST_PAD_PROBE_TYPE_PUSH,
        watch_sink, NULL, NULL);
  if (gst_element_set_state (pipeline, GST_STATE_PLAYING) ==
      GST_STATE_CHANGE_FAILURE)
    return FALSE;

  g_autoptr (GstMessage) end =
      gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (pipeline),
          GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);

  if (GST_MESSAGE_TYPE (end) == GST_MESSAGE_ERROR)
    return FALSE;
  return sink ||
      play (gst_parse_launch ("ximagesrc num-buffers=1 show-pointer=false "
                              "use-damage=false ! fakesink name=sink",
          NULL));
}

static void
ignore_log (const gchar *domain, GLogLevelFlags level, const gchar *text,
    gpointer unused)
{
}

static void
run_child (const gchar *description, Outcome *outcome)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GstStructure) report = NULL;

  alarm (TIME_LIMIT);
  setrlimit (RLIMIT_CORE, &(struct rlimit){ 0 });
  g_log_set_default_handler (ignore_log, NULL);
  g_random_set_seed (1);
  checksum = g_checksum_new (G_CHECKSUM_MD5);
  sim_load (
      "no-crop,bounds=320x240,paced=0,formats=YUYV YU12 NV12 XBGR32 RGB24");

  GstElement *pipeline = gst_parse_launch (description, &error);
  g_autoptr (GstElement) it =
      error ? NULL : gst_bin_get_by_name (GST_BIN (pipeline), "it");

  if (!it)
    return;
  gst_pad_add_probe (
      it->srcpads->data, GST_PAD_PROBE_TYPE_BUFFER, restamp, NULL, NULL);
  if (!play (pipeline) || n_buffers == 0)
    return;
  g_object_get (it, "selection", &report, NULL);
  outcome->is_uncopied =
      g_str_equal (gst_structure_get_string (report, "path"), "zero-copy");
  g_strlcpy (outcome->digest, g_checksum_get_string (checksum),
      sizeof outcome->digest);
  outcome->has_run = TRUE;
}

Outcome
launch (const gchar *format, ...)
{
  Outcome *shared = mmap (NULL, sizeof *shared, PROT_READ | PROT_WRITE,
      MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  va_list arguments;

  va_start (arguments, format);
  g_autofree gchar *description = g_strdup_vprintf (format, arguments);
  va_end (arguments);

  g_assert (shared != MAP_FAILED);
  pid_t child = fork ();

  if (child == 0) {
    /* Some encoders talk a lot. */
    if (freopen ("/dev/null", "w", stdout) &&
        freopen ("/dev/null", "w", stderr))
      run_child (description, shared);
    _exit (0);
  }
  waitpid (child, NULL, 0);

  Outcome outcome = *shared;

  munmap (shared, sizeof *shared);
  return outcome;
}
