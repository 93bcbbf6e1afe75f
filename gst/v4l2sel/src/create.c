/* The source's streaming loop: from the driver's next frame to a buffer.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/src/instance.h"

#include <glib/gi18n-lib.h>

#include "gst/v4l2sel/common/debug.h"
#include "gst/v4l2sel/src/reconfigure.h"
#include "gst/v4l2sel/src/reconnect.h"
#include "gst/v4l2sel/src/report.h"

/* Cameras take a second or two to wake up. */
#define MIN_TIMEOUT (3 * GST_SECOND)
#define TIMEOUT_IN_FRAMES 5

/* A frame arrives when it is complete, and may then wait in any buffer. */
static void
update_latency (GstV4l2SelSrc *self)
{
  GstClockTime duration = sel_capture_duration (&self->capture);
  gboolean is_known = GST_CLOCK_TIME_IS_VALID (duration);
  GstClockTime least = is_known ? duration : 0;
  GstClockTime most = is_known
      ? duration * sel_stream_count_buffers (self->stream)
      : GST_CLOCK_TIME_NONE;

  GST_OBJECT_LOCK (self);
  gboolean has_changed =
      least != self->min_latency || most != self->max_latency;
  self->min_latency = least;
  self->max_latency = most;
  GST_OBJECT_UNLOCK (self);

  if (has_changed)
    gst_element_post_message (
        GST_ELEMENT (self), gst_message_new_latency (GST_OBJECT (self)));
}

static gboolean
ensure_streaming (GstV4l2SelSrc *self, GError **error)
{
  if (sel_stream_is_running (self->stream))
    return TRUE;

  g_autoptr (GstBufferPool) pool =
      gst_base_src_get_buffer_pool (GST_BASE_SRC (self));

  if (!sel_capture_start (&self->capture,
          (SelStreamConfig){
              .min_buffers = self->path.downstream.min_buffers, .pool = pool },
          error))
    return FALSE;
  update_latency (self);
  return TRUE;
}

/* New caps go through the base class, which then asks for an allocation. */
static GstFlowReturn
send_caps (GstV4l2SelSrc *self)
{
  GstPad *pad = GST_BASE_SRC_PAD (self);
  g_autoptr (GstCaps) sent = gst_pad_get_current_caps (pad);

  if ((sent && gst_caps_is_equal (sent, sel_src_sent_caps (self)) &&
          !self->lacks_allocation) ||
      gst_base_src_negotiate (GST_BASE_SRC (self)))
    return GST_FLOW_OK;
  return sel_pad_is_flushing (pad) ? GST_FLOW_FLUSHING
                                   : GST_FLOW_NOT_NEGOTIATED;
}

static GstFlowReturn
reconfigure (GstV4l2SelSrc *self, SelChange change)
{
  return sel_src_reconfigure (self, change) ? send_caps (self) : GST_FLOW_ERROR;
}

static GstClockTime
frame_timeout (GstV4l2SelSrc *self)
{
  GstClockTime duration = sel_capture_duration (&self->capture);

  return GST_CLOCK_TIME_IS_VALID (duration)
      ? MAX (MIN_TIMEOUT, TIMEOUT_IN_FRAMES * MIN (duration, 3600 * GST_SECOND))
      : MIN_TIMEOUT;
}

/* Frames that the driver captures during a pause have no running time. */
static GstFlowReturn
sit_out_pause (GstV4l2SelSrc *self)
{
  if (!g_atomic_int_compare_and_exchange (&self->has_paused, TRUE, FALSE))
    return GST_FLOW_OK;
  gst_clear_buffer (&self->capture.frame);

  GstFlowReturn flow = gst_base_src_wait_playing (GST_BASE_SRC (self));

  self->waiting_since = gst_util_get_timestamp ();
  if (flow == GST_FLOW_OK)
    sel_capture_skip_waiting_frames (&self->capture);
  else
    g_atomic_int_set (&self->has_paused, TRUE);
  return flow;
}

/* Leaves no frame in hand if none came that is of use. */
static GstFlowReturn
capture_frame (GstV4l2SelSrc *self)
{
  g_autoptr (GError) error = NULL;
  GstFlowReturn flow = sit_out_pause (self);

  if (flow != GST_FLOW_OK)
    return flow;
  if (!ensure_streaming (self, &error))
    return sel_src_recover (self, error) ? send_caps (self) : GST_FLOW_ERROR;
  switch (sel_capture_next (&self->capture, frame_timeout (self), &error)) {
    case SEL_STREAM_FRAME:
      flow = sit_out_pause (self);
      sel_capture_stamp (&self->capture);
      return flow;
    case SEL_STREAM_TIMED_OUT:
      return GST_FLOW_OK;
    case SEL_STREAM_SIGNAL_CHANGED:
      return reconfigure (self, SEL_CHANGE_SIGNAL);
    case SEL_STREAM_FLUSHING:
      return GST_FLOW_FLUSHING;
    default:
      (void) SEL_SRC_FAIL (self, error);
      return GST_FLOW_ERROR;
  }
}

static GstFlowReturn
await_frame (GstV4l2SelSrc *self)
{
  gboolean has_warned = FALSE;
  GstFlowReturn flow;

  self->waiting_since = gst_util_get_timestamp ();
  while ((flow = capture_frame (self)) == GST_FLOW_OK && !self->capture.frame) {
    if (has_warned ||
        gst_util_get_timestamp () - self->waiting_since < frame_timeout (self))
      continue;
    has_warned = TRUE;
    GST_ELEMENT_WARNING (self, RESOURCE, READ,
        (_ ("Device %s delivers no frames. Check its cable and its signal."),
            self->camera->device->path),
        (NULL));
  }
  return flow;
}

/* Settings are read once the frame is there, so that it shows the latest. */
static GstFlowReturn
follow_settings (GstV4l2SelSrc *self)
{
  GstClockTime time = GST_BUFFER_PTS (self->capture.frame);

  if (GST_CLOCK_TIME_IS_VALID (time) &&
      gst_object_has_active_control_bindings (GST_OBJECT (self)))
    gst_object_sync_values (GST_OBJECT (self), time);
  return reconfigure (self, SEL_CHANGE_PROPERTIES);
}

/* The driver may hold every buffer of downstream's pool. */
static GstBufferPool *
pool_for_software (GstV4l2SelSrc *self)
{
  if (!sel_stream_is_importing (self->stream))
    return gst_base_src_get_buffer_pool (GST_BASE_SRC (self));
  if (!self->spare_pool) {
    g_autoptr (GstQuery) query =
        gst_query_new_allocation (sel_src_sent_caps (self), TRUE);

    sel_allocation_decide_pool (query, &self->path.downstream.info, FALSE);
    gst_query_parse_nth_allocation_pool (
        query, 0, &self->spare_pool, NULL, NULL, NULL);
  }
  return self->spare_pool ? gst_object_ref (self->spare_pool) : NULL;
}

static gboolean
init_frame (GstV4l2SelSrc *self, SelFrame *frame)
{
  const SelCapture *capture = &self->capture;
  const SelBufferLayout *layout = sel_capture_layout (capture);
  const GstVideoInfo *output = &self->path.downstream.info;
  gboolean imports = capture->io_mode == SEL_IO_DMABUF_IMPORT;
  GstVideoInfo info = capture->info;

  info.colorimetry = output->colorimetry;
  info.chroma_site = sel_chroma_site (output->chroma_site,
      self->camera->has_only_sizes ? layout->size.h : capture->default_crop.h);
  if (capture->converts) {
    GstVideoInfo own = sel_capture_get_colours (capture, NULL);

    info.colorimetry = own.colorimetry;
    info.chroma_site = own.chroma_site;
  }
  if (!sel_frame_init (frame, GST_ELEMENT (self), capture->frame, &info, FALSE))
    return FALSE;
  frame->needs_conversion = capture->converts;
  frame->is_ours = TRUE;
  /* A copy would not be the DMABuf that was asked for. */
  frame->has_expected_layout = capture->io_mode == SEL_IO_DMABUF || imports ||
      sel_window_equal (
          self->plan.window, sel_window_of_rect (capture->default_crop));
  /* Downstream may have asked for its own DMABufs to be filled. */
  frame->is_needed_back = capture->frame_is_needed_back ||
      (imports && !sel_buffer_is_dmabuf (capture->frame));
  frame->forbids_view = imports || !sel_can_scale_format (layout->format) ||
      layout->field == V4L2_FIELD_ALTERNATE;
  return TRUE;
}

/* Goes back to the settings of the last frame, if they differ. */
static GstFlowReturn
refuse_system_memory (GstV4l2SelSrc *self)
{
  g_autoptr (GError) error = NULL;

  sel_set_no_dmabuf_error (&error);

  GstFlowReturn flow =
      sel_src_recover (self, error) ? send_caps (self) : GST_FLOW_ERROR;

  return flow == GST_FLOW_OK ? SEL_FLOW_DROPPED : flow;
}

static GstFlowReturn
finish_raw (GstV4l2SelSrc *self, GstBuffer **output)
{
  SelPlan plan =
      sel_selection_remainder (&self->capture.selection, &self->plan);
  g_autoptr (GstBufferPool) pool = pool_for_software (self);
  SelFrame frame;

  if (sel_capture_decodes (&self->capture))
    sel_frame_init_jpeg (
        &frame, self->capture.frame, sel_capture_layout (&self->capture)->size);
  else if (!init_frame (self, &frame))
    return GST_FLOW_ERROR;

  SelAction action = sel_frame_path_choose (
      &self->path, &frame, &plan, &self->active.settings);
  GstFlowReturn flow = sel_frame_path_run (
      &self->path, &frame, &plan, action, &self->active.settings, pool, output);

  gst_clear_buffer (&self->capture.frame);
  if (flow == SEL_FLOW_NO_DMABUF)
    return refuse_system_memory (self);
  if (flow != GST_FLOW_OK)
    return flow;

  /* Bayer is grey only to us. */
  GstMeta *meta = gst_buffer_get_meta (*output, GST_VIDEO_META_API_TYPE);

  if (meta && !GST_META_FLAG_IS_SET (meta, GST_META_FLAG_LOCKED) &&
      sel_capture_layout (&self->capture)->format->kind == SEL_FORMAT_BAYER)
    gst_buffer_remove_meta (*output, meta);
  sel_src_report (self, SEL_ACTION_IS_VIEW (action));
  return flow;
}

static GstFlowReturn
finish_compressed (GstV4l2SelSrc *self, GstBuffer **output)
{
  GstBuffer *frame = self->capture.frame;

  *output = self->capture.frame_is_needed_back ? gst_buffer_copy_deep (frame)
                                               : gst_buffer_ref (frame);
  if (*output) {
    sel_src_report (self, FALSE);
    return GST_FLOW_OK;
  }
  GST_ELEMENT_ERROR (self, RESOURCE, READ,
      (_ ("Could not copy a frame of device %s. Set \"io-mode\" to mmap."),
          self->camera->device->path),
      (NULL));
  return GST_FLOW_ERROR;
}

static GstFlowReturn
create_once (GstV4l2SelSrc *self, GstBuffer **output)
{
  /* Spares a stream that has not started yet a restart. */
  GstFlowReturn flow = sel_stream_is_running (self->stream)
      ? GST_FLOW_OK
      : reconfigure (self, SEL_CHANGE_PROPERTIES);

  if (flow == GST_FLOW_OK)
    flow = await_frame (self);
  if (flow == GST_FLOW_OK)
    flow = follow_settings (self);
  /* A restart has cost the frame. The next one goes out whatever is asked for
   * by then, or a rectangle that keeps moving would let none through. */
  if (flow == GST_FLOW_OK && !self->capture.frame)
    flow = await_frame (self);
  if (flow == GST_FLOW_OK)
    flow = sel_capture_passes_compressed (&self->capture)
        ? finish_compressed (self, output)
        : finish_raw (self, output);
  if (flow == GST_FLOW_OK)
    sel_active_settings_confirm (&self->active);
  gst_clear_buffer (&self->capture.frame);
  return flow;
}

GstFlowReturn
sel_src_create (GstV4l2SelSrc *self, GstBuffer **output)
{
  GstFlowReturn flow = SEL_FLOW_DROPPED;

  while (flow == SEL_FLOW_DROPPED) {
    flow = GST_FLOW_OK;
    if (self->is_disconnected &&
        (flow = sel_src_await_camera (self)) == GST_FLOW_OK)
      flow = reconfigure (self, SEL_CHANGE_CAMERA);
    if (flow == GST_FLOW_OK)
      flow = self->has_failed ? GST_FLOW_ERROR : create_once (self, output);
    if (self->is_disconnected && flow != GST_FLOW_FLUSHING)
      flow = SEL_FLOW_DROPPED;
  }
  return flow;
}
