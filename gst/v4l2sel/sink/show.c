/* The path of one frame through the sink.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include <glib/gi18n-lib.h>

#include "gst/v4l2sel/common/bayer.h"
#include "gst/v4l2sel/common/debug.h"
#include "gst/v4l2sel/sink/fields.h"
#include "gst/v4l2sel/sink/instance.h"

#define WRITE_FLAGS (GST_MAP_WRITE | GST_VIDEO_FRAME_MAP_FLAG_NO_REF)

static gboolean
is_as_it_comes (const GstV4l2SelSink *self)
{
  return self->selection.share == SEL_SHARE_ALL;
}

static gboolean
map_output (GstV4l2SelSink *self, GstBuffer *buffer, GstVideoFrame *mapped,
    GError **error)
{
  const SelBufferLayout *layout = &self->display->queue.layout;
  GstVideoInfo info;

  gst_video_info_set_format (
      &info, layout->format->video, layout->size.w, layout->size.h);
  info.colorimetry = self->format.colorimetry;
  info.chroma_site = self->input.info.chroma_site;
  return (buffer && gst_video_frame_map (mapped, &info, buffer, WRITE_FLAGS)) ||
      sel_device_fail (self->display->device, "mmap", ENOMEM, error);
}

/* Writes no more than the device will read. The frame path posts its own
 * errors. */
static GstFlowReturn
draw (GstV4l2SelSink *self, const SelFrame *frame, GstBuffer *output,
    GError **error)
{
  const SelSelection *active = &self->display->active;
  guint64 n_dropped = self->path.jpeg.n_dropped;
  GstVideoFrame dest;

  if (!map_output (self, output, &dest, error))
    return GST_FLOW_ERROR;

  SelRect part =
      sel_video_frame_narrow (&dest, sel_window_round (active->crop));
  SelPlan plan = sel_output_remainder (active, &self->selection.plan);

  plan.output = sel_rect_size (part);
  plan.target = sel_rect_translate (plan.target, -part.x, -part.y);
  if (is_as_it_comes (self))
    plan = sel_plan_of_rect (
        sel_rect_translate (part, -frame->picture.x, -frame->picture.y));

  gboolean is_drawn = sel_frame_path_convert (&self->path, frame, &plan,
      &self->active.settings, frame->needs_conversion, &dest);

  gst_video_frame_unmap (&dest);
  return is_drawn                             ? GST_FLOW_OK
      : self->path.jpeg.n_dropped > n_dropped ? SEL_FLOW_DROPPED
                                              : GST_FLOW_ERROR;
}

static GstFlowReturn
copy_compressed (
    GstV4l2SelSink *self, GstBuffer *input, GstBuffer *output, GError **error)
{
  gsize size = gst_buffer_get_size (input);
  GstMapInfo map;

  if (size > gst_buffer_get_size (output)) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT,
        _ ("A compressed frame is larger than the buffers of device %s. Lower "
           "the bit rate."),
        self->display->device->path);
    return GST_FLOW_ERROR;
  }
  if (!gst_buffer_map (output, &map, GST_MAP_WRITE)) {
    sel_device_fail (self->display->device, "mmap", ENOMEM, error);
    return GST_FLOW_ERROR;
  }
  gst_buffer_extract (input, 0, map.data, size);
  gst_buffer_unmap (output, &map);
  gst_buffer_set_size (output, (gssize) size);
  return GST_FLOW_OK;
}

static GstFlowReturn
send_drawn (GstV4l2SelSink *self, const SelFrame *frame, GError **error)
{
  g_autoptr (GstBuffer) output = NULL;
  GstFlowReturn flow =
      sel_output_stream_wait (self->memory.stream, &output, error);

  if (flow == GST_FLOW_OK)
    flow = self->display->queue.layout.n_planes == 0
        ? copy_compressed (self, frame->buffer, output, error)
        : draw (self, frame, output, error);
  return flow == GST_FLOW_OK
      ? sel_output_stream_send (self->memory.stream, output, error)
      : flow;
}

/* Sends a buffer with @count fields of @whole, from the one that @is_bottom on.
 */
static GstFlowReturn
send_fields (GstV4l2SelSink *self, const GstVideoFrame *whole,
    gboolean is_bottom, gint count, GError **error)
{
  g_autoptr (GstBuffer) output = NULL;
  GstFlowReturn flow =
      sel_output_stream_wait (self->memory.stream, &output, error);
  GstVideoFrame dest;

  if (flow != GST_FLOW_OK || !map_output (self, output, &dest, error))
    return flow != GST_FLOW_OK ? flow : GST_FLOW_ERROR;
  for (gint i = 0; i < count; i++)
    sel_copy_field (whole, is_bottom != i, &dest, i == 1);
  gst_video_frame_unmap (&dest);
  if (count == 1)
    GST_BUFFER_FLAG_SET (output,
        is_bottom ? GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD
                  : GST_VIDEO_BUFFER_FLAG_TOP_FIELD);
  return sel_output_stream_send (self->memory.stream, output, error);
}

static GstFlowReturn
send_split (GstV4l2SelSink *self, const SelFrame *frame, GError **error)
{
  const SelQueue *queue = &self->display->queue;
  gboolean alternates = queue->field == V4L2_FIELD_ALTERNATE,
           is_bottom = sel_queue_is_bottom_first (queue, queue->field);
  GstVideoFrame whole;

  gst_video_info_set_format (&whole.info, queue->format->video,
      queue->layout.size.w, queue->layout.size.h);
  if (!self->scratch || gst_buffer_get_size (self->scratch) < whole.info.size)
    gst_mini_object_take ((GstMiniObject **) &self->scratch,
        GST_MINI_OBJECT_CAST (
            gst_buffer_new_allocate (NULL, whole.info.size, NULL)));

  GstFlowReturn flow = draw (self, frame, self->scratch, error);

  if (flow != GST_FLOW_OK || !map_output (self, self->scratch, &whole, error))
    return flow != GST_FLOW_OK ? flow : GST_FLOW_ERROR;
  flow = send_fields (self, &whole, is_bottom, alternates ? 1 : 2, error);
  if (flow == GST_FLOW_OK && alternates)
    flow = send_fields (self, &whole, !is_bottom, 1, error);
  gst_video_frame_unmap (&whole);
  return flow;
}

static GstFlowReturn
send_untouched (GstV4l2SelSink *self, const SelFrame *frame, GError **error)
{
  SelSinkMemory *memory = &self->memory;
  GstFlowReturn flow = sel_output_stream_wait (memory->stream, NULL, error);

  if (flow != GST_FLOW_OK)
    return flow;
  if (!sel_output_stream_is_importing (memory->stream))
    return sel_output_stream_send (memory->stream, frame->buffer, error);
  if (sel_output_stream_send (memory->stream, frame->buffer, NULL) ==
      GST_FLOW_OK)
    return GST_FLOW_OK;

  /* Only the driver knows whether it can reach that memory. */
  GST_INFO_OBJECT (
      self, "the driver refuses upstream's memory, so frames are copied");
  memory->cannot_import = TRUE;
  return sel_sink_memory_prepare (memory, &self->display->queue, frame, TRUE,
             self->active.settings.zero_copy, error)
      ? send_drawn (self, frame, error)
      : GST_FLOW_ERROR;
}

static GstFlowReturn
send (GstV4l2SelSink *self, const SelFrame *frame, GError **error)
{
  if (sel_display_splits_fields (self->display))
    return send_split (self, frame, error);
  if (is_as_it_comes (self) &&
      sel_output_stream_takes (self->memory.stream, frame->buffer)) {
    GST_LOG_OBJECT (self, "the frame goes to the device untouched");
    return send_untouched (self, frame, error);
  }
  GST_LOG_OBJECT (self, "the frame is %s",
      is_as_it_comes (self) ? "copied" : "left to software");
  return send_drawn (self, frame, error);
}

static SelPath
find_path (const GstV4l2SelSink *self)
{
  const SelSelection *active = &self->display->active;
  SelSelection idle =
      sel_selection_of_rect (sel_rect_of_size (self->selection.plan.output));
  gboolean helps = !sel_selection_equal (active, &idle);

  if (is_as_it_comes (self))
    return helps ? SEL_PATH_HARDWARE : SEL_PATH_NONE;
  return helps ? SEL_PATH_HYBRID : SEL_PATH_SOFTWARE;
}

static void
report (GstV4l2SelSink *self)
{
  const SelDisplay *display = self->display;
  SelReport report = { self->active.requested, self->selection.plan.window,
    display->selector->has_crop ? sel_window_round (display->active.crop)
                                : (SelRect){ 0 },
    find_path (self), self->selection.reason };

  sel_report_publish (&self->properties.report, GST_ELEMENT (self), &report);
}

static gboolean
init_frame (GstV4l2SelSink *self, GstBuffer *buffer, SelFrame *frame)
{
  if (!self->input.is_compressed)
    return sel_frame_init (
        frame, GST_ELEMENT (self), buffer, &self->input.info, FALSE);
  sel_frame_init_jpeg (frame, buffer, sel_video_info_size (&self->input.info));
  return TRUE;
}

void
sel_sink_prepare (GstV4l2SelSink *self)
{
  SelFrame frame = { NULL, self->input.info,
    sel_rect_of_size (sel_video_info_size (&self->input.info)) };

  if (self->active.is_live || sel_sink_reconfigure (self, &frame))
    sel_sink_memory_prepare (&self->memory, &self->display->queue, &frame,
        is_as_it_comes (self), self->active.settings.zero_copy, NULL);
}

GstFlowReturn
sel_sink_show (GstV4l2SelSink *self, GstBuffer *buffer)
{
  g_autoptr (GError) error = NULL;
  GstFlowReturn flow = GST_FLOW_ERROR;
  SelFrame frame;

  if (!init_frame (self, buffer, &frame) ||
      !sel_sink_reconfigure (self, &frame))
    return GST_FLOW_ERROR;
  if (sel_sink_memory_prepare (&self->memory, &self->display->queue, &frame,
          is_as_it_comes (self), self->active.settings.zero_copy, &error))
    flow = send (self, &frame, &error);
  /* Else a frame that is prerolled would not be seen. A compressed one may be
   * part of a series. */
  while (flow == GST_FLOW_OK &&
      sel_output_stream_is_starting (self->memory.stream) &&
      self->display->queue.layout.n_planes > 0)
    flow = send (self, &frame, &error);
  if (error)
    (void) SEL_POST_ERROR (self, error);
  if (flow != GST_FLOW_OK)
    return flow == SEL_FLOW_DROPPED ? GST_FLOW_OK : flow;

  gboolean is_first = !self->active.is_live;

  sel_active_settings_confirm (&self->active);
  if (is_first)
    sel_sink_publish (self);
  report (self);
  return GST_FLOW_OK;
}
