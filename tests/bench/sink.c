/* v4l2selsink beside v4l2sink, on simulated outputs: CPU time a frame.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <stdlib.h>
#include <time.h>

#include "tests/sim/sim.h"

#define FRAMES 1500
#define ROUNDS 9

typedef struct {
  const gchar *name, *profile, *upstream, *properties;
} Job;

#define HD ",width=1280,height=720,colorimetry=bt709"
/* Writes next to nothing, so that the sinks' work shows. */
#define FILLS(format) \
  "videotestsrc pattern=black ! video/x-raw,format=" format HD
#define REPEATS(format) \
  "videotestsrc num-buffers=1 ! video/x-raw,format=" format HD " ! " \
  "imagefreeze"

static const Job jobs[] = {
  { "upstream fills the pool", "", FILLS ("YUY2"), "" },
  { "the same, multi-planar", "mplane=1,formats=NV12M", FILLS ("NV12"), "" },
  { "upstream's memory, copied", "", REPEATS ("YUY2"), "" },
  { "the same, planar", "", REPEATS ("I420"), "" },
  { "a camera's DMABufs", "",
      "v4l2selsrc device=/dev/video1 io-mode=dmabuf ! "
      "video/x-raw,format=YUY2" HD,
      "io-mode=dmabuf-import" },
};

static const gchar *const elements[] = { "v4l2sink", "v4l2selsink" };

static gdouble
measure (const Job *job, const gchar *element)
{
  g_autofree gchar *description = g_strdup_printf (
      "%s ! identity eos-after=%d ! %s device=/dev/video0 sync=false %s",
      job->upstream, FRAMES, element, job->properties);
  g_autoptr (GstElement) pipeline = gst_parse_launch (description, NULL);

  sim_load (
      "output,bounds=1280x720,colorspace=3,%s;hdmi,colorspace=3,paced=0,draw=0",
      job->profile);
  gst_element_set_state (pipeline, GST_STATE_PAUSED);
  gst_element_get_state (pipeline, NULL, NULL, GST_CLOCK_TIME_NONE);

  clock_t began = clock ();

  gst_element_set_state (pipeline, GST_STATE_PLAYING);

  g_autoptr (GstMessage) end =
      gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (pipeline),
          GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  gdouble time =
      (gdouble) (clock () - began) * G_USEC_PER_SEC / CLOCKS_PER_SEC / FRAMES;

  if (GST_MESSAGE_TYPE (end) == GST_MESSAGE_ERROR)
    g_error ("%s failed", description);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  return time;
}

static gint
compare_times (gconstpointer a, gconstpointer b)
{
  return (*(const gdouble *) a > *(const gdouble *) b) -
      (*(const gdouble *) a < *(const gdouble *) b);
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);
  g_print ("CPU microseconds a frame of the whole pipeline, at 1280x720, on "
           "the simulator:\n\n| job | v4l2sink | v4l2selsink | ratio "
           "|\n|---|--:|--:|--:|\n");
  for (guint i = 0; i < G_N_ELEMENTS (jobs); i++) {
    gdouble times[G_N_ELEMENTS (elements)][ROUNDS];

    for (gint round = 0; round < ROUNDS; round++)
      for (guint e = 0; e < G_N_ELEMENTS (elements); e++)
        times[e][round] = measure (&jobs[i], elements[e]);
    for (guint e = 0; e < G_N_ELEMENTS (elements); e++)
      qsort (times[e], ROUNDS, sizeof (gdouble), compare_times);
    g_print ("| %s | %.1f | %.1f | %.2f |\n", jobs[i].name,
        times[0][ROUNDS / 2], times[1][ROUNDS / 2],
        times[1][ROUNDS / 2] / times[0][ROUNDS / 2]);
  }
  return 0;
}
