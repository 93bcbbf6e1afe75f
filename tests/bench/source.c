/* What a frame, and the first frame, cost v4l2selsrc and v4l2src.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <linux/videodev2.h>
#include <stdlib.h>
#include <time.h>

#include "tests/sim/sim.h"

#define FRAMES 5000
#define ROUNDS 9

typedef struct {
  const gchar *name, *profile, *properties, *caps;
} Job;

#define HD "video/x-raw,width=1280,height=720"

/* Only the elements' own work is timed: the cameras draw nothing, and never
 * make them wait. On the last, to touch a pixel is to crash. */
static const Job jobs[] = {
  { "webcam", "uvcvideo", "", HD },
  { "webcam, MJPEG", "uvcvideo", "", "image/jpeg" },
  { "webcam, mmap", "uvcvideo", "io-mode=mmap", HD },
  { "HDMI", "hdmi", "", HD },
  { "multi-planar", "no-crop,mplane=1,formats=NV12M", "", HD },
  { "hardware crop", "good,untouchable=1", "crop-left=160 crop-top=90", HD },
};

static const gchar *const elements[] = { "v4l2src", "v4l2selsrc" };

typedef struct {
  /* Up to the first frame. */
  guint ioctls, selection_ioctls;
  gdouble began;
  /* Microseconds of CPU for each frame after it. */
  gdouble time;
} Cost;

static gdouble
cpu_time (void)
{
  return (gdouble) clock () * G_USEC_PER_SEC / CLOCKS_PER_SEC;
}

static GstPadProbeReturn
note_first_frame (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  const gulong selection[] = { VIDIOC_G_SELECTION, VIDIOC_S_SELECTION,
    VIDIOC_CROPCAP, VIDIOC_G_CROP, VIDIOC_S_CROP };
  Cost *cost = data;

  cost->ioctls = sim_count (NULL, SIM_ALL_IOCTLS);
  for (guint i = 0; i < G_N_ELEMENTS (selection); i++)
    cost->selection_ioctls += sim_count (NULL, selection[i]);
  cost->began = cpu_time ();
  return GST_PAD_PROBE_REMOVE;
}

/* As a real sink, so that neither element has to repack planes. */
static GstPadProbeReturn
take_video_meta (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  if (GST_QUERY_TYPE (info->data) != GST_QUERY_ALLOCATION)
    return GST_PAD_PROBE_OK;
  gst_query_add_allocation_meta (info->data, GST_VIDEO_META_API_TYPE, NULL);
  return GST_PAD_PROBE_HANDLED;
}

static Cost
measure (const Job *job, const gchar *element)
{
  g_autofree gchar *description =
      g_strdup_printf ("%s name=src num-buffers=%d %s ! %s ! fakesink", element,
          FRAMES + 1, job->properties, job->caps);
  g_autoptr (GstElement) pipeline = gst_parse_launch (description, NULL);
  g_autoptr (GstElement) src = gst_bin_get_by_name (GST_BIN (pipeline), "src");
  Cost cost = { 0 };

  if (!src)
    g_error ("%s is not installed", element);
  sim_load ("%s,paced=0,draw=0", job->profile);
  gst_pad_add_probe (src->srcpads->data, GST_PAD_PROBE_TYPE_BUFFER,
      note_first_frame, &cost, NULL);
  gst_pad_add_probe (src->srcpads->data, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM,
      take_video_meta, NULL, NULL);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);

  g_autoptr (GstMessage) end =
      gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (pipeline),
          GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);

  cost.time = (cpu_time () - cost.began) / FRAMES;
  if (GST_MESSAGE_TYPE (end) == GST_MESSAGE_ERROR)
    g_error ("%s failed", description);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  return cost;
}

static gint
compare_costs (gconstpointer a, gconstpointer b)
{
  const Cost *first = a, *second = b;

  return (first->time > second->time) - (first->time < second->time);
}

static void
run_job (const Job *job)
{
  Cost costs[G_N_ELEMENTS (elements)][ROUNDS];

  for (gint round = 0; round < ROUNDS; round++)
    for (guint e = 0; e < G_N_ELEMENTS (elements); e++)
      costs[e][round] = measure (job, elements[e]);
  for (guint e = 0; e < G_N_ELEMENTS (elements); e++)
    qsort (costs[e], ROUNDS, sizeof (Cost), compare_costs);

  Cost theirs = costs[0][ROUNDS / 2], ours = costs[1][ROUNDS / 2];

  g_print ("| %s | %.2f | %.2f | %.2f | %u + %u | %u + %u |\n", job->name,
      theirs.time, ours.time, ours.time / theirs.time,
      theirs.ioctls - theirs.selection_ioctls, theirs.selection_ioctls,
      ours.ioctls - ours.selection_ioctls, ours.selection_ioctls);
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);
  g_print ("CPU microseconds a frame, and ioctls (other + selection) to the "
           "first frame, on the simulator:\n\n"
           "| job | v4l2src | v4l2selsrc | ratio | ioctls, v4l2src | ioctls, "
           "v4l2selsrc |\n|---|--:|--:|--:|--:|--:|\n");
  for (guint i = 0; i < G_N_ELEMENTS (jobs); i++)
    run_job (&jobs[i]);
  return 0;
}
