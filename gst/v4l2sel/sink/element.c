/* v4l2selsink: its states, events and queries.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-v4l2selsink
 * @title: v4l2selsink
 * @see_also: v4l2selsrc, v4l2sink
 *
 * Shows an exact rectangle of the video at an exact place of a V4L2 video
 * output. The device crops, scales and places as much as it can, and software
 * does the rest. On a v4l2loopback it makes a virtual camera whose format
 * stays, whatever the input does.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 v4l2selsrc zoom=2 video-direction=horiz \
 *     ! v4l2selsink device=/dev/video10
 * ]|
 */

#include "ext/v4l2/device/controls.h"
#include "gst/v4l2sel/common/debug.h"
#include "gst/v4l2sel/sink/caps.h"
#include "gst/v4l2sel/sink/instance.h"

G_DEFINE_TYPE_WITH_CODE (GstV4l2SelSink, gst_v4l2_sel_sink, GST_TYPE_VIDEO_SINK,
    G_IMPLEMENT_INTERFACE (GST_TYPE_VIDEO_DIRECTION, NULL))
GST_ELEMENT_REGISTER_DEFINE (
    v4l2selsink, "v4l2selsink", GST_RANK_NONE, GST_TYPE_V4L2_SEL_SINK)

#define PARENT_CLASS GST_BASE_SINK_CLASS (gst_v4l2_sel_sink_parent_class)

/* What is set while playing waits for the next start. */
static gboolean
probe (GstV4l2SelSink *self)
{
  g_autoptr (GError) error = NULL;

  GST_OBJECT_LOCK (self);
  gint output = self->output, norm = self->node.norm;
  self->memory.config =
      (SelOutputConfig){ self->node.io_mode, self->display->quirks };
  gst_caps_replace (&self->format.pinned,
      self->output_caps && !gst_caps_is_any (self->output_caps)
          ? self->output_caps
          : NULL);
  GST_OBJECT_UNLOCK (self);

  if (!sel_display_probe (self->display, output, norm, &error) ||
      !sel_sink_format_begin (&self->format, self->display, &error))
    return SEL_POST_ERROR (self, error);
  sel_sink_publish (self);
  return TRUE;
}

static gboolean
stop (GstBaseSink *sink)
{
  GstV4l2SelSink *self = GST_V4L2_SEL_SINK (sink);

  g_clear_pointer (&self->display, sel_display_free);
  gst_clear_caps (&self->format.pinned);
  GST_OBJECT_LOCK (self);
  g_autoptr (SelDevice) device = g_steal_pointer (&self->node.device);
  g_clear_pointer (&self->node.controls, g_array_unref);
  GST_OBJECT_UNLOCK (self);
  sel_sink_publish (self);
  return TRUE;
}

static gboolean
start (GstBaseSink *sink)
{
  GstV4l2SelSink *self = GST_V4L2_SEL_SINK (sink);
  g_autofree gchar *path = sel_device_properties_dup_path (&self->node);
  g_autoptr (GError) error = NULL;
  SelDevice *device = sel_device_open (path, SEL_DEVICE_OUTPUT, &error);

  if (!device)
    return SEL_POST_ERROR (self, error);

  GArray *controls = sel_controls_list (device);

  self->display = sel_display_new (device);
  GST_OBJECT_LOCK (self);
  self->node.device = device;
  self->node.controls = controls;
  GST_OBJECT_UNLOCK (self);

  /* Controls may change what the device can do. */
  sel_device_properties_apply_controls (&self->node);
  if (probe (self))
    return TRUE;
  stop (sink);
  return FALSE;
}

/* A device that was unplugged has to be opened anew. */
static gboolean
refresh (GstV4l2SelSink *self)
{
  if (self->display && !sel_device_is_gone (self->display->device))
    return probe (self);
  stop (GST_BASE_SINK (self));
  return start (GST_BASE_SINK (self));
}

static void
end_stream (GstV4l2SelSink *self)
{
  gst_clear_buffer (&self->prerolled);
  gst_clear_buffer (&self->scratch);
  gst_clear_caps (&self->input.caps);
  sel_sink_memory_reset (&self->memory);
  sel_frame_path_reset (&self->path);
  sel_display_restore (self->display);
  sel_properties_set_tagged_direction (
      &self->properties, GST_VIDEO_ORIENTATION_IDENTITY);
  self->selection = (SelSinkSelection){ 0 };
  self->active = (SelActiveSettings){ 0 };
  sel_sink_publish (self);
}

static GstStateChangeReturn
change_state (GstElement *element, GstStateChange transition)
{
  GstV4l2SelSink *self = GST_V4L2_SEL_SINK (element);

  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    sel_report_reset (&self->properties.report, element);
    sel_output_stream_set_flushing (self->memory.stream, FALSE);
    if (!refresh (self))
      return GST_STATE_CHANGE_FAILURE;
  }

  GstStateChangeReturn result =
      GST_ELEMENT_CLASS (PARENT_CLASS)->change_state (element, transition);

  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY && self->display)
    end_stream (self);
  return result;
}

static GstCaps *
get_caps (GstBaseSink *sink, GstCaps *filter)
{
  GstV4l2SelSink *self = GST_V4L2_SEL_SINK (sink);

  GST_OBJECT_LOCK (self);
  g_autoptr (GstCaps) caps = self->caps ? gst_caps_ref (self->caps) : NULL;
  GST_OBJECT_UNLOCK (self);

  /* With none, the base class answers with the template. */
  if (!caps || !filter)
    return g_steal_pointer (&caps);
  return gst_caps_intersect_full (filter, caps, GST_CAPS_INTERSECT_FIRST);
}

static gboolean
set_caps (GstBaseSink *sink, GstCaps *caps)
{
  GstV4l2SelSink *self = GST_V4L2_SEL_SINK (sink);

  GST_DEBUG_OBJECT (self, "the input is %" GST_PTR_FORMAT, caps);
  self->selection.is_stale = TRUE;
  return sel_sink_input_set (&self->input, caps);
}

/* The driver's buffers have to exist before upstream fills its first. */
static gboolean
propose_allocation (GstBaseSink *sink, GstQuery *query)
{
  GstV4l2SelSink *self = GST_V4L2_SEL_SINK (sink);
  SelSinkInput proposed = { 0 };
  GstCaps *caps;

  gst_query_parse_allocation (query, &caps, NULL);
  if (!caps || !sel_sink_input_set (&proposed, caps))
    return FALSE;
  gst_clear_caps (&proposed.caps);
  if (!proposed.is_compressed)
    sel_sink_memory_propose (&self->memory, query, &proposed.info);
  if (self->input.caps && !proposed.is_compressed)
    sel_sink_prepare (self);
  return TRUE;
}

static GstFlowReturn
show_frame (GstVideoSink *sink, GstBuffer *buffer)
{
  GstV4l2SelSink *self = GST_V4L2_SEL_SINK (sink);
  g_autoptr (GstBuffer) prerolled = g_steal_pointer (&self->prerolled);
  GstFlowReturn flow;

  if (!self->input.caps)
    return GST_FLOW_NOT_NEGOTIATED;
  if (buffer == prerolled || gst_buffer_get_size (buffer) == 0)
    return GST_FLOW_OK;
  sel_properties_sync (
      &self->properties, &GST_BASE_SINK (sink)->segment, buffer);
  /* A pause interrupts the wait for the driver, as a flush does. */
  while ((flow = sel_sink_show (self, buffer)) == GST_FLOW_FLUSHING &&
      (flow = gst_base_sink_wait_preroll (GST_BASE_SINK (sink))) == GST_FLOW_OK)
    GST_DEBUG_OBJECT (self, "going on after a pause");
  return flow;
}

static GstFlowReturn
preroll (GstBaseSink *sink, GstBuffer *buffer)
{
  GstFlowReturn flow = PARENT_CLASS->preroll (sink, buffer);
  gboolean is_shown;

  g_object_get (sink, "show-preroll-frame", &is_shown, NULL);
  if (flow == GST_FLOW_OK && is_shown)
    gst_buffer_replace (&GST_V4L2_SEL_SINK (sink)->prerolled, buffer);
  return flow;
}

static GstFlowReturn
wait_event (GstBaseSink *sink, GstEvent *event)
{
  GstV4l2SelSink *self = GST_V4L2_SEL_SINK (sink);
  g_autoptr (GError) error = NULL;
  GstFlowReturn flow = PARENT_CLASS->wait_event (sink, event);

  if (flow != GST_FLOW_OK || GST_EVENT_TYPE (event) != GST_EVENT_EOS ||
      sel_output_stream_drain (self->memory.stream, &error) != GST_FLOW_ERROR)
    return flow;
  (void) SEL_POST_ERROR (self, error);
  return GST_FLOW_ERROR;
}

static gboolean
handle_event (GstBaseSink *sink, GstEvent *event)
{
  GstV4l2SelSink *self = GST_V4L2_SEL_SINK (sink);
  GstVideoOrientationMethod direction = GST_VIDEO_ORIENTATION_IDENTITY;
  GstTagList *tags = NULL;

  if (GST_EVENT_TYPE (event) == GST_EVENT_TAG)
    gst_event_parse_tag (event, &tags);
  if (GST_EVENT_TYPE (event) == GST_EVENT_STREAM_START ||
      (tags && gst_video_orientation_from_tag (tags, &direction)))
    sel_properties_set_tagged_direction (&self->properties, direction);
  return PARENT_CLASS->event (sink, event);
}

/* Upstream wants its buffers back, and a driver lets go of the last only when
 * it stops. */
static gboolean
answer_query (GstBaseSink *sink, GstQuery *query)
{
  GstV4l2SelSink *self = GST_V4L2_SEL_SINK (sink);

  if (GST_QUERY_TYPE (query) == GST_QUERY_DRAIN) {
    gst_clear_buffer (&self->prerolled);
    if (sel_output_stream_is_importing (self->memory.stream))
      sel_sink_memory_close (&self->memory);
  }
  return PARENT_CLASS->query (sink, query);
}

static gboolean
unlock (GstBaseSink *sink)
{
  sel_output_stream_set_flushing (
      GST_V4L2_SEL_SINK (sink)->memory.stream, TRUE);
  return TRUE;
}

static gboolean
unlock_stop (GstBaseSink *sink)
{
  sel_output_stream_set_flushing (
      GST_V4L2_SEL_SINK (sink)->memory.stream, FALSE);
  return TRUE;
}

static void
finalize (GObject *object)
{
  GstV4l2SelSink *self = GST_V4L2_SEL_SINK (object);

  sel_output_stream_free (self->memory.stream);
  gst_clear_caps (&self->output_caps);
  sel_device_properties_clear (&self->node);
  sel_properties_clear (&self->properties);
  G_OBJECT_CLASS (gst_v4l2_sel_sink_parent_class)->finalize (object);
}

static void
gst_v4l2_sel_sink_init (GstV4l2SelSink *self)
{
  sel_properties_init (&self->properties, GST_ELEMENT (self));
  sel_device_properties_init (
      &self->node, GST_ELEMENT (self), SEL_DEVICE_OUTPUT);
  self->output = -1;
  self->memory.stream = sel_output_stream_new ();
  self->path.element = GST_ELEMENT (self);
}

static void
gst_v4l2_sel_sink_class_init (GstV4l2SelSinkClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseSinkClass *sink_class = GST_BASE_SINK_CLASS (klass);
  g_autoptr (GstCaps) caps = sel_sink_caps_template ();

  G_OBJECT_CLASS (klass)->finalize = finalize;
  sel_sink_properties_install (G_OBJECT_CLASS (klass));

  gst_element_class_set_static_metadata (element_class,
      "Video (V4L2 selection) Sink", "Sink/Video",
      "Shows an exact rectangle of the video at an exact place of a V4L2 "
      "output, or makes a virtual camera of it",
      "The gst-v4l2sel contributors");
  gst_element_class_add_pad_template (element_class,
      gst_pad_template_new ("sink", GST_PAD_SINK, GST_PAD_ALWAYS, caps));
  element_class->change_state = change_state;

  sink_class->start = start;
  sink_class->stop = stop;
  sink_class->get_caps = get_caps;
  sink_class->set_caps = set_caps;
  sink_class->propose_allocation = propose_allocation;
  sink_class->preroll = preroll;
  sink_class->wait_event = wait_event;
  sink_class->event = handle_event;
  sink_class->query = answer_query;
  sink_class->unlock = unlock;
  sink_class->unlock_stop = unlock_stop;
  GST_VIDEO_SINK_CLASS (klass)->show_frame = show_frame;
}
