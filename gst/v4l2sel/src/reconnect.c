/* Waits for a camera that is missing or unplugged.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/src/reconnect.h"

#include <glib/gi18n-lib.h>

#include "gst/v4l2sel/common/debug.h"
#include "gst/v4l2sel/src/device.h"

/* Looking opens every video node, so it is done for only some of the gaps. */
#define GAP_LENGTH (100 * GST_MSECOND)
#define GAPS_A_LOOK 3

/* uvcvideo fails its calls a moment before it unregisters the node. */
#define UNPLUG_TIME (200 * GST_MSECOND)

gboolean
sel_src_lose_camera (GstV4l2SelSrc *self, const GError *error)
{
  if (!sel_src_reconnects (self))
    return FALSE;
  self->is_disconnected =
      g_error_matches (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND);
  sel_capture_stop (&self->capture);
  if (!self->is_disconnected && !sel_device_is_gone (self->camera->device))
    sel_stream_sleep (self->stream, UNPLUG_TIME);
  self->is_disconnected |= sel_device_is_gone (self->camera->device);
  return self->is_disconnected;
}

static void
warn_once (GstV4l2SelSrc *self)
{
  GST_OBJECT_LOCK (self);
  g_autofree gchar *path = g_utf8_make_valid (self->node.path, -1);
  GST_OBJECT_UNLOCK (self);

  if (!self->has_warned_of_absence)
    GST_ELEMENT_WARNING (self, RESOURCE, NOT_FOUND,
        (_ ("Device %s is not connected. Plug it in, and the video goes on."),
            path),
        (NULL));
  self->has_warned_of_absence = TRUE;
}

/* Before the first frame there are neither caps nor a segment for a gap. */
static void
send_gap (GstV4l2SelSrc *self)
{
  SelTimestamps *timestamps = &self->capture.timestamps;
  GstClockTime now = gst_element_get_current_running_time (GST_ELEMENT (self));
  GstClockTime start = timestamps->next_time;

  if (!self->active.is_live || !GST_CLOCK_TIME_IS_VALID (now) || now <= start)
    return;
  timestamps->next_time = now;
  gst_pad_push_event (
      GST_BASE_SRC_PAD (self), gst_event_new_gap (start, now - start));
}

GstFlowReturn
sel_src_await_camera (GstV4l2SelSrc *self)
{
  sel_capture_stop (&self->capture);
  sel_src_disconnect (self);
  warn_once (self);
  for (guint i = 1; i % GAPS_A_LOOK != 0 || !sel_src_reopen (self); i++) {
    if (!sel_stream_sleep (self->stream, GAP_LENGTH) ||
        gst_base_src_wait_playing (GST_BASE_SRC (self)) != GST_FLOW_OK)
      return GST_FLOW_FLUSHING;
    send_gap (self);
  }
  GST_INFO_OBJECT (
      self, "the camera is back as %s", self->camera->device->path);
  self->is_disconnected = self->has_failed = self->has_warned_of_absence =
      FALSE;

  return GST_FLOW_OK;
}
