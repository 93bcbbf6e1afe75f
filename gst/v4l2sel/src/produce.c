/* The source's streaming loop: from the driver's next frame to a buffer.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/src/produce.h"

#include <glib/gi18n-lib.h>

#include "gst/v4l2sel/debug.h"
#include "gst/v4l2sel/src/capture.h"
#include "gst/v4l2sel/src/deliver.h"
#include "gst/v4l2sel/src/device.h"
#include "gst/v4l2sel/src/live.h"
#include "gst/v4l2sel/src/negotiate.h"

/* Cameras take a second or two to wake up. */
#define LEAST_PATIENCE (3 * GST_SECOND)
#define PATIENCE_IN_FRAMES 5

/* A frame arrives when it is complete, and may then wait in any buffer. */
static void
update_latency (GstV4l2SelSrc *self)
{
  GstClockTime duration = sel_session_duration (&self->session);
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
  if (!sel_capture_start (&self->session, error))
    return FALSE;
  update_latency (self);
  return TRUE;
}

static GstFlowReturn
follow_signal (GstV4l2SelSrc *self)
{
  GST_INFO_OBJECT (self, "the signal has changed");
  sel_session_stop_stream (&self->session);
  if (!sel_src_follow_signal (self) ||
      !sel_negotiation_restart (&self->session))
    return GST_FLOW_ERROR;
  return sel_live_send_caps (&self->session);
}

static GstClockTime
patience (const SelSession *session)
{
  GstClockTime duration = sel_session_duration (session);

  return GST_CLOCK_TIME_IS_VALID (duration)
      ? MAX (LEAST_PATIENCE,
            PATIENCE_IN_FRAMES * MIN (duration, 3600 * GST_SECOND))
      : LEAST_PATIENCE;
}

/* Leaves the session without a frame if none came that is of use. */
static GstFlowReturn
capture_frame (GstV4l2SelSrc *self)
{
  SelSession *session = &self->session;
  g_autoptr (GError) error = NULL;
  SelStreamResult result = ensure_streaming (self, &error)
      ? sel_stream_next (
            self->stream, patience (session), &session->frame, &error)
      : SEL_STREAM_FAILED;

  switch (result) {
    case SEL_STREAM_FRAME:
      if (!sel_deliver_accepts (session)) {
        GST_INFO_OBJECT (
            self, "dropping the damaged frame %u", session->frame.sequence);
        sel_captured_clear (&session->frame);
      }
      return GST_FLOW_OK;
    case SEL_STREAM_TIMED_OUT:
      return GST_FLOW_OK;
    case SEL_STREAM_SIGNAL_CHANGED:
      return follow_signal (self);
    case SEL_STREAM_FLUSHING:
      return GST_FLOW_FLUSHING;
    default:
      sel_post_error (GST_ELEMENT (self), error);
      return GST_FLOW_ERROR;
  }
}

/* Waits for a frame of use, and stamps it. */
static GstFlowReturn
await_frame (GstV4l2SelSrc *self)
{
  SelSession *session = &self->session;
  GstClockTime began = gst_util_get_timestamp ();
  gboolean has_warned = FALSE;
  GstFlowReturn flow;

  while (
      (flow = capture_frame (self)) == GST_FLOW_OK && !session->frame.buffer) {
    if (has_warned || gst_util_get_timestamp () - began < patience (session))
      continue;
    has_warned = TRUE;
    GST_ELEMENT_WARNING (self, RESOURCE, READ,
        (_ ("Device %s delivers no frames. Check its cable and its signal."),
            self->camera->device->path),
        (NULL));
  }
  if (flow == GST_FLOW_OK)
    sel_stamps_apply (&session->stamps, GST_ELEMENT (self), &session->frame,
        sel_session_duration (session));
  return flow;
}

/* Settings are read once the frame is there, so that it shows the latest. */
static GstFlowReturn
follow_settings (GstV4l2SelSrc *self)
{
  SelSession *session = &self->session;

  if (GST_BUFFER_PTS_IS_VALID (session->frame.buffer) &&
      gst_object_has_active_control_bindings (GST_OBJECT (self)))
    gst_object_sync_values (
        GST_OBJECT (self), GST_BUFFER_PTS (session->frame.buffer));
  return sel_live_follow (session);
}

GstFlowReturn
sel_src_produce (GstV4l2SelSrc *self, GstBuffer **output)
{
  SelSession *session = &self->session;
  /* Spares a stream that has not started yet a restart. */
  GstFlowReturn flow = sel_stream_is_running (self->stream)
      ? GST_FLOW_OK
      : sel_live_follow (session);

  if (flow == GST_FLOW_OK)
    flow = await_frame (self);
  if (flow == GST_FLOW_OK)
    flow = follow_settings (self);
  /* A restart has cost the frame. The next one goes out whatever is asked for
   * by then, or a rectangle that keeps moving would let none through. */
  if (flow == GST_FLOW_OK && !session->frame.buffer)
    flow = await_frame (self);
  if (flow == GST_FLOW_OK)
    return sel_deliver (session, output);
  sel_captured_clear (&session->frame);
  return flow;
}
