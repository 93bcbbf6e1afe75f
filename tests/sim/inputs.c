/* Inputs, TV standards, DV timings and source-change events.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/sim/model.h"

#include <string.h>

#define STANDARDS (V4L2_STD_PAL | V4L2_STD_NTSC)

static gboolean
input_is (const SimDevice *device, gint kind)
{
  return device->profile.inputs.v[device->input] == kind;
}

/* The error for an ioctl that belongs to another kind of input. */
static gint
require_input (const SimFile *file, gint kind)
{
  if (input_is (file->device, kind))
    return 0;
  return sim_ints_contain (&file->device->profile.inputs, kind) ? ENODATA
                                                                : ENOTTY;
}

static gboolean
is_busy (const SimFile *file)
{
  return file->context->capture.count > 0 || file->device->profile.busy;
}

static void
set_picture (SimDevice *device, SimRect bounds, SimRect default_crop)
{
  SimContext *context = device->context;

  sim_geometry_reset (
      &device->profile, &context->geometry, bounds, default_crop);
  context->applied = context->geometry;
  context->capture.stride = 0;
}

void
sim_follow_signal (SimDevice *device)
{
  if (device->signal_changed && !input_is (device, SIM_INPUT_HDMI) &&
      device->context->capture.count == 0) {
    set_picture (device, device->signal, device->signal);
    device->signal_changed = FALSE;
  }
}

static gint
enumerate_inputs (SimFile *file, gpointer arg)
{
  static const gchar *const names[] = { "Camera", "S-Video", "HDMI" };
  static const guint32 abilities[] = { 0, V4L2_IN_CAP_STD,
    V4L2_IN_CAP_DV_TIMINGS };
  const SimInts *inputs = &file->device->profile.inputs;
  struct v4l2_input *input = arg;
  gint kind;

  if (input->index >= inputs->n)
    return inputs->n ? EINVAL : ENOTTY;
  kind = inputs->v[input->index];
  *input = (struct v4l2_input){ input->index, .type = V4L2_INPUT_TYPE_CAMERA,
    .std = kind == SIM_INPUT_TV ? STANDARDS : 0,
    .capabilities = abilities[kind] };
  g_snprintf ((gchar *) input->name, sizeof input->name, "%s %u", names[kind],
      input->index);
  return 0;
}

static gint
get_input (SimFile *file, gpointer arg)
{
  *(gint *) arg = file->device->input;
  return file->device->profile.inputs.n ? 0 : ENOTTY;
}

static gint
set_input (SimFile *file, gpointer arg)
{
  SimDevice *device = file->device;
  guint index = *(guint *) arg;

  if (index >= device->profile.inputs.n)
    return device->profile.inputs.n ? EINVAL : ENOTTY;
  if ((gint) index == device->input)
    return 0;
  if (is_busy (file))
    return EBUSY;
  device->input = (gint) index;
  device->standard = V4L2_STD_PAL;
  sim_device_initial_geometry (device, &file->context->geometry);
  return 0;
}

/* An output's `inputs` key lists its outputs. */
static gint
enumerate_outputs (SimFile *file, gpointer arg)
{
  struct v4l2_output *output = arg;
  struct v4l2_input input = { output->index };
  gint error = file->device->profile.kind == SIM_OUTPUT
      ? enumerate_inputs (file, &input)
      : ENOTTY;

  /* V4L2_OUT_CAP_STD and V4L2_OUT_CAP_DV_TIMINGS have the values of an input's.
   */
  *output = (struct v4l2_output){ input.index, .type = V4L2_OUTPUT_TYPE_ANALOG,
    .std = input.std, .capabilities = input.capabilities };
  memcpy (output->name, input.name, sizeof output->name);
  return error;
}

static gint
get_output (SimFile *file, gpointer arg)
{
  return file->device->profile.kind == SIM_OUTPUT ? get_input (file, arg)
                                                  : ENOTTY;
}

static gint
set_output (SimFile *file, gpointer arg)
{
  return file->device->profile.kind == SIM_OUTPUT ? set_input (file, arg)
                                                  : ENOTTY;
}

static gint
enumerate_standards (SimFile *file, gpointer arg)
{
  static const struct v4l2_standard standards[] = {
    { 0, V4L2_STD_PAL, "PAL", { 1, 25 }, 625 },
    { 1, V4L2_STD_NTSC, "NTSC", { 1001, 30000 }, 525 },
  };
  struct v4l2_standard *standard = arg;
  gint error = require_input (file, SIM_INPUT_TV);

  if (error || standard->index >= G_N_ELEMENTS (standards))
    return error ? error : EINVAL;
  *standard = standards[standard->index];
  return 0;
}

static gint
get_standard (SimFile *file, gpointer arg)
{
  gint error = require_input (file, SIM_INPUT_TV);

  if (!error)
    *(v4l2_std_id *) arg = file->device->standard;
  return error;
}

/* A profile describes PAL. NTSC has five sixths of its lines. */
static gint
set_standard (SimFile *file, gpointer arg)
{
  SimDevice *device = file->device;
  SimGeometry pal = file->context->geometry;
  v4l2_std_id asked = *(v4l2_std_id *) arg;
  v4l2_std_id standard = asked & V4L2_STD_PAL ? V4L2_STD_PAL : V4L2_STD_NTSC;
  gint error = require_input (file, SIM_INPUT_TV);

  if (error || !(asked & STANDARDS))
    return error ? error : EINVAL;
  if (standard == device->standard)
    return 0;
  if (is_busy (file))
    return EBUSY;

  device->standard = standard;
  device->profile.rates = (SimFractions){ 1, { { 25, 1 } } };
  sim_device_initial_geometry (device, &pal);
  if (standard == V4L2_STD_NTSC) {
    pal.bounds.h -= pal.default_crop.h / 6;
    pal.default_crop.h -= pal.default_crop.h / 6;
    device->profile.rates.v[0] = (struct v4l2_fract){ 30000, 1001 };
  }
  file->context->rate = device->profile.rates.v[0];
  set_picture (device, pal.bounds, pal.default_crop);
  return 0;
}

static gint
describe_timings (
    const SimFile *file, SimRect size, struct v4l2_dv_timings *timings)
{
  struct v4l2_fract rate = file->context->rate;
  const gint blank_columns = 160, blank_lines = 30;

  memset (timings, 0, sizeof *timings);
  timings->bt.width = size.w;
  timings->bt.height = size.h;
  timings->bt.hsync = blank_columns;
  timings->bt.vsync = blank_lines;
  timings->bt.pixelclock = (guint64) (size.w + blank_columns) *
      (size.h + blank_lines) * rate.numerator / rate.denominator;
  return require_input (file, SIM_INPUT_HDMI);
}

static gint
get_timings (SimFile *file, gpointer arg)
{
  const SimGeometry *geometry = &file->context->geometry;

  return describe_timings (file,
      file->device->profile.kind == SIM_OUTPUT ? geometry->frame
                                               : geometry->bounds,
      arg);
}

static gint
query_timings (SimFile *file, gpointer arg)
{
  return describe_timings (file, file->device->signal, arg);
}

static gint
set_timings (SimFile *file, gpointer arg)
{
  const struct v4l2_dv_timings *timings = arg;
  SimDevice *device = file->device;
  SimRect size = sim_size (timings->bt.width, timings->bt.height);
  SimRect bounds = file->context->geometry.bounds;
  gint error = require_input (file, SIM_INPUT_HDMI);

  if (error || !size.w || !size.h ||
      !sim_rect_contains (device->profile.max_size, size))
    return error ? error : EINVAL;
  if (size.w != bounds.w || size.h != bounds.h) {
    if (is_busy (file))
      return EBUSY;
    set_picture (device, size, size);
  }
  device->signal_changed =
      size.w != device->signal.w || size.h != device->signal.h;
  return get_timings (file, arg);
}

static gint
subscribe (SimFile *file, gpointer arg)
{
  const struct v4l2_event_subscription *subscription = arg;

  if (subscription->type != V4L2_EVENT_SOURCE_CHANGE)
    return EINVAL;
  if (!file->subscribed)
    file->source_changes_seen = file->device->source_changes;
  file->subscribed = TRUE;
  return 0;
}

static gint
unsubscribe (SimFile *file, gpointer arg)
{
  guint32 type = ((struct v4l2_event_subscription *) arg)->type;

  if (type == V4L2_EVENT_SOURCE_CHANGE || type == V4L2_EVENT_ALL)
    file->subscribed = FALSE;
  return 0;
}

static gint
dequeue_event (SimFile *file, gpointer arg)
{
  struct v4l2_event *event = arg;

  if (!file->subscribed ||
      file->source_changes_seen == file->device->source_changes)
    return ENOENT;
  file->source_changes_seen = file->device->source_changes;
  *event = (struct v4l2_event){ .type = V4L2_EVENT_SOURCE_CHANGE,
    .u.src_change.changes = V4L2_EVENT_SRC_CH_RESOLUTION,
    .sequence = file->source_changes_seen - 1,
    .id = file->device->input };
  return 0;
}

const SimIoctl sim_input_ioctls[] = {
  SIM_IOCTL (ENUMINPUT, enumerate_inputs),
  SIM_IOCTL (G_INPUT, get_input),
  SIM_IOCTL (S_INPUT, set_input),
  SIM_IOCTL (ENUMOUTPUT, enumerate_outputs),
  SIM_IOCTL (G_OUTPUT, get_output),
  SIM_IOCTL (S_OUTPUT, set_output),
  SIM_IOCTL (ENUMSTD, enumerate_standards),
  SIM_IOCTL (G_STD, get_standard),
  SIM_IOCTL (QUERYSTD, get_standard),
  SIM_IOCTL (S_STD, set_standard),
  SIM_IOCTL (G_DV_TIMINGS, get_timings),
  SIM_IOCTL (QUERY_DV_TIMINGS, query_timings),
  SIM_IOCTL (S_DV_TIMINGS, set_timings),
  SIM_IOCTL_RESERVED (
      SUBSCRIBE_EVENT, subscribe, v4l2_event_subscription, reserved),
  SIM_IOCTL (UNSUBSCRIBE_EVENT, unsubscribe),
  SIM_IOCTL (DQEVENT, dequeue_event),
  { 0 },
};
