/* The outputs of a device, and the size of what they send.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "ext/v4l2/device/output.h"

#include <glib/gi18n-lib.h>

#include "ext/v4l2/debug.h"

static guint
current_output (SelDevice *device)
{
  guint index = 0;

  sel_device_ioctl (device, VIDIOC_G_OUTPUT, &index);
  return index;
}

gboolean
sel_output_select (SelDevice *device, guint index, GError **error)
{
  gint failure = current_output (device) == index
      ? 0
      : sel_device_ioctl (device, VIDIOC_S_OUTPUT, &(guint){ index });

  if (failure == EINVAL || failure == ENOTTY)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        _ ("Device %s has no output %u. \"v4l2-ctl --list-outputs\" shows "
           "those that it has."),
        device->path, index);
  else if (failure)
    sel_device_fail (device, "VIDIOC_S_OUTPUT", failure, error);
  return !failure;
}

SelSignal
sel_output_get_signal (SelDevice *device)
{
  struct v4l2_output output = { .index = current_output (device) };
  struct v4l2_dv_timings timings = { 0 };
  SelSignal signal = { 0 };

  if (sel_device_ioctl (device, VIDIOC_ENUMOUTPUT, &output) != 0)
    return signal;
  if ((output.capabilities & V4L2_OUT_CAP_DV_TIMINGS) &&
      sel_device_ioctl (device, VIDIOC_G_DV_TIMINGS, &timings) == 0)
    sel_signal_set_timings (&signal, &timings.bt);
  else if ((output.capabilities & V4L2_OUT_CAP_STD) && output.std != 0)
    sel_signal_set_standard (&signal, sel_input_get_standard (device));
  GST_INFO ("output %u sends a signal of %dx%d", output.index, signal.size.w,
      signal.size.h);
  return signal;
}
