/* The contenders that are GStreamer elements.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <gst/check/gstharness.h>

#include "tests/bench/contender.h"

typedef struct {
  GstHarness *harness;
  GstElement *crop;
  guint n_frames;
} Pipeline;

static Pipeline *
pipeline_new (const Setting *setting, const gchar *description)
{
  Pipeline *pipeline = g_new0 (Pipeline, 1);

  pipeline->harness = gst_harness_new_parse (description);
  pipeline->crop =
      gst_bin_get_by_name (GST_BIN (pipeline->harness->element), "crop");

  /* A free pixel aspect ratio, so that nobody adds borders. */
  GstCaps *out = gst_video_info_to_caps (&setting->out);

  gst_structure_remove_fields (gst_caps_get_structure (out, 0),
      "pixel-aspect-ratio", "colorimetry", "chroma-site", NULL);
  gst_harness_set_sink_caps (pipeline->harness, out);
  gst_harness_set_src_caps (pipeline->harness,
      job_decodes (setting->job)
          ? gst_caps_new_simple ("image/jpeg", "width", G_TYPE_INT,
                setting->in.width, "height", G_TYPE_INT, setting->in.height,
                "framerate", GST_TYPE_FRACTION, 0, 1, "parsed", G_TYPE_BOOLEAN,
                TRUE, NULL)
          : gst_video_info_to_caps (&setting->in));
  return pipeline;
}

static void
pipeline_free (gpointer state)
{
  Pipeline *pipeline = state;

  gst_object_unref (pipeline->crop);
  gst_harness_teardown (pipeline->harness);
  g_free (pipeline);
}

static void
push_frame (gpointer state, Setting *setting, const GstVideoFrame *src)
{
  Pipeline *pipeline = state;
  GstFlowReturn flow =
      gst_harness_push (pipeline->harness, gst_buffer_ref (src->buffer));
  GstBuffer *result = gst_harness_try_pull (pipeline->harness);

  if (!result)
    g_error ("%s: no frame: %s", setting->job->name, gst_flow_get_name (flow));
  gst_buffer_unref (result);
  pipeline->n_frames++;
}

static gpointer
start_stock (const Setting *setting, const gchar *decoder, const gchar *chain)
{
  const Job *job = setting->job;
  g_autofree gchar *description = g_strdup_printf (
      "%s videocrop name=crop left=%d top=%d right=%d bottom=%d %s",
      job_decodes (job) ? decoder : "", job->rect.x, job->rect.y,
      job->frame.w - job->rect.x - job->rect.w,
      job->frame.h - job->rect.y - job->rect.h, chain);

  return pipeline_new (setting, description);
}

static gpointer
start_videoscale (const Setting *setting)
{
  const Job *job = setting->job;
  g_autofree gchar *scale =
      g_strconcat ("! videoscale n-threads=1 method=", job->method, NULL);

  return job_converts (job)
      ? NULL
      : start_stock (setting, "", job_is_copy (job) ? "" : scale);
}

/* @before ends with caps that are yet to get the scaled size. */
static gpointer
start_chain (const Setting *setting, const gchar *before, const gchar *after)
{
  const Job *job = setting->job;
  SelSize size = job_scaled_size (job);
  g_autofree gchar *chain = g_strdup_printf (
      "%s ! capsfilter caps=video/x-raw,width=%d,height=%d %s%s%s", before,
      size.w, size.h, after,
      job->direction ? " ! videoflip video-direction=" : "",
      job->direction ? job->direction : "");

  return job_converts (job) ? start_stock (setting, "jpegdec !", chain) : NULL;
}

static gpointer
start_convertscale (const Setting *setting)
{
  return start_chain (setting, "! videoconvertscale", "");
}

static gpointer
start_avdec (const Setting *setting)
{
  return job_decodes (setting->job)
      ? start_stock (setting, "avdec_mjpeg !", "! videoscale ! videoconvert")
      : NULL;
}

static gpointer
start_scale_first (const Setting *setting)
{
  return start_chain (setting, "! videoscale", "! videoconvert");
}

static gpointer
start_convert_first (const Setting *setting)
{
  g_autofree gchar *before = g_strdup_printf (
      "! videoconvert ! video/x-raw,format=%s,width=%d,height=%d ! videoscale",
      GST_VIDEO_INFO_NAME (&setting->out), setting->job->rect.w,
      setting->job->rect.h);

  return start_chain (setting, before, "");
}

static gpointer
start_ours (const Setting *setting)
{
  g_autofree gchar *description =
      g_strdup_printf ("v4l2selcrop name=crop n-threads=1 video-direction=%s "
                       "method=%s crop=\"" SEL_RECT_FORMAT "\"",
          setting->job->direction ? setting->job->direction : "identity",
          setting->job->method, SEL_RECT_ARGS (setting->job->rect));

  return pipeline_new (setting, description);
}

static gpointer
start_scaling (const Setting *setting)
{
  return job_is_copy (setting->job) ? NULL : start_ours (setting);
}

/* The tier is chosen by the first frame at the latest. */
static gpointer
start_orc (const Setting *setting)
{
  g_autofree gchar *before = g_strdup (g_getenv ("GST_V4L2SEL_CPU"));

  if (job_is_copy (setting->job) || job_decodes (setting->job))
    return NULL;
  g_setenv ("GST_V4L2SEL_CPU", "orc", TRUE);

  Pipeline *pipeline = start_ours (setting);

  gst_buffer_unref (gst_harness_push_and_pull (pipeline->harness,
      gst_buffer_new_allocate (NULL, setting->in.size, NULL)));
  if (before)
    g_setenv ("GST_V4L2SEL_CPU", before, TRUE);
  else
    g_unsetenv ("GST_V4L2SEL_CPU");
  return pipeline;
}

static gpointer
start_zero_copy (const Setting *setting)
{
  if (!job_is_copy (setting->job))
    return NULL;

  Pipeline *pipeline = start_ours (setting);

  gst_harness_add_propose_allocation_meta (
      pipeline->harness, GST_VIDEO_META_API_TYPE, NULL);
  gst_harness_push_upstream_event (
      pipeline->harness, gst_event_new_reconfigure ());
  return pipeline;
}

/* Moves by a pixel a frame, which changes the phase of the chroma. */
static void
push_moved_frame (gpointer state, Setting *setting, const GstVideoFrame *src)
{
  Pipeline *pipeline = state;
  SelRect rect = setting->job->rect;
  gint shift = (gint) pipeline->n_frames % 8;
  const gint values[] = { MAX (rect.x - shift, 0), MAX (rect.y - shift, 0),
    rect.w, rect.h };
  g_auto (GValue) array = G_VALUE_INIT;
  g_auto (GValue) number = G_VALUE_INIT;

  g_value_init (&array, GST_TYPE_ARRAY);
  g_value_init (&number, G_TYPE_INT);
  for (gsize i = 0; i < G_N_ELEMENTS (values); i++) {
    g_value_set_int (&number, values[i]);
    gst_value_array_append_value (&array, &number);
  }
  g_object_set_property (G_OBJECT (pipeline->crop), "crop", &array);
  push_frame (state, setting, src);
}

/* So slowly that the area stays the same, while no table does. */
static void
push_zoomed_frame (gpointer state, Setting *setting, const GstVideoFrame *src)
{
  Pipeline *pipeline = state;

  g_object_set (
      pipeline->crop, "zoom", 1 + (pipeline->n_frames % 64 + 1) * 1e-4, NULL);
  push_frame (state, setting, src);
}

const Contender contender_videoscale = { "videoscale", start_videoscale,
  push_frame, pipeline_free };
const Contender contender_ours = { "v4l2selcrop", start_ours, push_frame,
  pipeline_free };
const Contender contender_orc = { "orc", start_orc, push_frame, pipeline_free };
const Contender contender_zero_copy = { "zero-copy", start_zero_copy,
  push_frame, pipeline_free };
const Contender contender_moving = { "moving", start_ours, push_moved_frame,
  pipeline_free };
const Contender contender_zooming = { "zooming", start_scaling,
  push_zoomed_frame, pipeline_free };

const Contender contender_convertscale = { "videoscale", start_convertscale,
  push_frame, pipeline_free };
const Contender contender_scale_first = { "videoscale", start_scale_first,
  push_frame, pipeline_free };
const Contender contender_convert_first = { "videoscale", start_convert_first,
  push_frame, pipeline_free };

const Contender contender_avdec = { "videoscale", start_avdec, push_frame,
  pipeline_free };
