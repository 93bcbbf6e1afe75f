/* A device's input, and the signal on it: TV standard or digital timings.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "ext/v4l2/device/input.h"

#include <glib/gi18n-lib.h>
#include <gst/video/video.h>

#include "ext/v4l2/debug.h"

#define MAX_EVENTS 64

static guint
current_input (SelDevice *device)
{
  guint index = 0;

  sel_device_ioctl (device, VIDIOC_G_INPUT, &index);
  return index;
}

gboolean
sel_input_select (SelDevice *device, guint index, GError **error)
{
  gint wanted = (gint) index;

  /* Selecting resets the format, also of a program that is streaming. */
  if (current_input (device) == index)
    return TRUE;

  gint failure = sel_device_ioctl (device, VIDIOC_S_INPUT, &wanted);

  if (failure != EINVAL && failure != ENOTTY)
    return !failure ||
        sel_device_fail (device, "VIDIOC_S_INPUT", failure, error);
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      _ ("Device %s has no input %u. \"v4l2-ctl --list-inputs\" shows those "
         "that it has."),
      device->path, index);
  return FALSE;
}

v4l2_std_id
sel_input_get_standard (SelDevice *device)
{
  v4l2_std_id standard = 0;

  return sel_device_ioctl (device, VIDIOC_G_STD, &standard) == 0 ? standard : 0;
}

gboolean
sel_input_set_standard (SelDevice *device, v4l2_std_id standard, GError **error)
{
  gint failure = sel_device_ioctl (device, VIDIOC_S_STD, &standard);

  if (failure == EBUSY)
    return sel_device_fail (device, "VIDIOC_S_STD", failure, error);
  if (failure)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        _ ("Device %s does not take this \"norm\". \"v4l2-ctl "
           "--list-standards\" shows those that it does."),
        device->path);
  return !failure;
}

static gboolean
timings_differ (
    const struct v4l2_bt_timings *a, const struct v4l2_bt_timings *b)
{
  /* A measured clock is never quite the nominal one. */
  guint64 drift =
      MAX (a->pixelclock, b->pixelclock) - MIN (a->pixelclock, b->pixelclock);

  return a->width != b->width || a->height != b->height ||
      a->interlaced != b->interlaced || drift > a->pixelclock / 2000 ||
      V4L2_DV_BT_FRAME_WIDTH (a) != V4L2_DV_BT_FRAME_WIDTH (b);
}

/* A measured clock is rounded to the rate that it stands for. */
static SelRate
rate_of (const struct v4l2_bt_timings *timings)
{
  guint64 pixels = (guint64) V4L2_DV_BT_FRAME_WIDTH (timings) *
      V4L2_DV_BT_FRAME_HEIGHT (timings);
  GstClockTime duration = timings->pixelclock
      ? gst_util_uint64_scale (pixels, GST_SECOND, timings->pixelclock)
      : 0;
  SelRate rate = { 0 };

  if (duration < GST_MSECOND || duration > 10 * GST_SECOND)
    return rate;
  if ((timings->flags & V4L2_DV_FL_REDUCED_FPS) &&
      (timings->flags & V4L2_DV_FL_CAN_REDUCE_FPS))
    duration += duration / 1000;
  gst_video_guess_framerate (duration, &rate.n, &rate.d);
  return rate;
}

void
sel_signal_set_timings (
    SelSignal *signal, const struct v4l2_bt_timings *timings)
{
  if (timings->width > SEL_MAX_SIDE || timings->height > SEL_MAX_SIDE ||
      timings->height == 0)
    return;
  signal->size = (SelSize){ (gint) timings->width, (gint) timings->height };
  signal->rate = rate_of (timings);
}

void
sel_signal_set_standard (SelSignal *signal, v4l2_std_id standard)
{
  signal->is_bottom_field_first = !(standard & V4L2_STD_625_50);
  /* BT.601 */
  signal->size = (SelSize){ 720, signal->is_bottom_field_first ? 480 : 576 };
}

static void
follow_timings (SelDevice *device, SelSignal *signal)
{
  struct v4l2_dv_timings current = { 0 }, detected = { 0 };
  gint failure = sel_device_ioctl (device, VIDIOC_QUERY_DV_TIMINGS, &detected);

  signal->is_missing |=
      failure == ENOLINK || failure == ENOLCK || failure == ERANGE;
  sel_device_ioctl (device, VIDIOC_G_DV_TIMINGS, &current);
  if (!failure && timings_differ (&current.bt, &detected.bt) &&
      sel_device_ioctl (device, VIDIOC_S_DV_TIMINGS, &detected) == 0)
    current = detected;
  sel_signal_set_timings (signal, &current.bt);
}

static void
follow_standard (SelDevice *device, gboolean detects, SelSignal *signal)
{
  v4l2_std_id detected = 0;

  if (detects && sel_device_ioctl (device, VIDIOC_QUERYSTD, &detected) == 0 &&
      detected != 0)
    sel_input_set_standard (device, detected, NULL);
  sel_signal_set_standard (signal, sel_input_get_standard (device));
}

guint
sel_input_watch (SelDevice *device)
{
  struct v4l2_event_subscription subscription = { V4L2_EVENT_SOURCE_CHANGE,
    current_input (device) };

  if (sel_device_ioctl (device, VIDIOC_SUBSCRIBE_EVENT, &subscription) == 0)
    sel_input_take_events (device);
  return subscription.id;
}

SelSignal
sel_input_follow_signal (
    SelDevice *device, gboolean detects_standard, gboolean watches)
{
  /* Watched before it is queried, so that no change falls between the two. */
  struct v4l2_input input = { .index = watches ? sel_input_watch (device)
                                               : current_input (device) };
  SelSignal signal = { input.index };

  if (sel_device_ioctl (device, VIDIOC_ENUMINPUT, &input) != 0)
    return signal;

  signal.is_missing =
      (input.status & (V4L2_IN_ST_NO_POWER | V4L2_IN_ST_NO_SIGNAL)) != 0;
  if (input.capabilities & V4L2_IN_CAP_DV_TIMINGS)
    follow_timings (device, &signal);
  else if ((input.capabilities & V4L2_IN_CAP_STD) && input.std != 0)
    follow_standard (device, detects_standard, &signal);
  GST_INFO ("input %u has a signal of %dx%d", input.index, signal.size.w,
      signal.size.h);
  return signal;
}

gboolean
sel_input_take_events (SelDevice *device)
{
  gboolean has_changed = FALSE;

  for (guint i = 0; i < MAX_EVENTS; i++) {
    struct v4l2_event event = { 0 };

    if (sel_device_ioctl (device, VIDIOC_DQEVENT, &event) != 0)
      break;
    has_changed |= event.type == V4L2_EVENT_SOURCE_CHANGE &&
        (event.u.src_change.changes & V4L2_EVENT_SRC_CH_RESOLUTION);
  }
  return has_changed;
}
