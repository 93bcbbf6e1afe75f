/* Sub-device pads, and the check of their links at STREAMON.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/sim/model.h"

#include <linux/v4l2-subdev.h>
#include <linux/version.h>
#include <string.h>

/* Headers before Linux 6.4 lack these. */
#ifndef VIDIOC_SUBDEV_S_CLIENT_CAP
#define VIDIOC_SUBDEV_S_CLIENT_CAP _IOWR ('V', 102, __u64)
#define V4L2_SUBDEV_CLIENT_CAP_STREAMS 1
#endif
#ifndef V4L2_SUBDEV_CAP_STREAMS
#define V4L2_SUBDEV_CAP_STREAMS 2
#endif

/* Each pad structure ends in eight words: the stream, then reserved ones. */
#define TAIL_WORDS 8
#define STREAM_OF(request) (((guint32 *) ((request) + 1))[-TAIL_WORDS])
#define PAD_IOCTL(name, handle, type) \
  { \
    VIDIOC_SUBDEV_##name, "SUBDEV_" #name, handle, \
        sizeof (struct type) - (TAIL_WORDS - 1) * sizeof (guint32), \
        (TAIL_WORDS - 1) * sizeof (guint32) \
  }

/* The pad and state that a request addresses, with a copy to work on. */
typedef struct {
  SimFile *file;
  const SimProfile *profile;
  gboolean active, is_sink, is_source_crop;
  SimGeometry geometry;
} Pad;

static gint
open_pad (
    SimFile *file, guint32 which, guint32 index, guint32 *stream, Pad *pad)
{
  const SimProfile *profile = &file->device->profile;
  gboolean sensor = profile->kind == SIM_SENSOR;

  if (!file->knows_streams)
    *stream = 0;
  *pad = (Pad){ file, profile, which == V4L2_SUBDEV_FORMAT_ACTIVE,
    !sensor && index == 0, !sensor && index == 1 };
  pad->geometry = pad->active ? file->context->geometry : file->trial;
  return which > V4L2_SUBDEV_FORMAT_ACTIVE || index > (sensor ? 0U : 1U) ||
          *stream != (guint32) profile->stream
      ? EINVAL
      : 0;
}

static gint
store (const Pad *pad)
{
  SimDevice *device = pad->file->device;
  const SimGeometry *before = &device->context->geometry;
  gboolean resized = !sim_rect_equal (pad->geometry.bounds, before->bounds) ||
      pad->geometry.source_crop.w != before->source_crop.w ||
      pad->geometry.source_crop.h != before->source_crop.h;

  if (!pad->active) {
    pad->file->trial = pad->geometry;
    return 0;
  }
  if (pad->profile->read_only)
    return EPERM;
  if (pad->profile->busy ||
      (device->streams > 0 && pad->profile->live != SIM_LIVE_DEFERRED &&
          (resized || pad->profile->live != SIM_LIVE_YES)))
    return EBUSY;
  device->changes++;
  sim_commit (device, device->context, &pad->geometry, device->streams > 0);
  return 0;
}

static gboolean
alternates (const SimProfile *profile)
{
  return profile->fields.v[0] == V4L2_FIELD_ALTERNATE;
}

static void
describe_format (const Pad *pad, struct v4l2_mbus_framefmt *format)
{
  SimRect size =
      pad->is_sink ? pad->geometry.bounds : pad->geometry.source_crop;

  *format =
      (struct v4l2_mbus_framefmt){ size.w, size.h >> alternates (pad->profile),
        pad->is_sink ? pad->geometry.bus_code : pad->geometry.source_code,
        pad->profile->fields.v[0], pad->profile->colorspace,
        .quantization = pad->is_sink ? (guint32) pad->profile->quantization
                                     : pad->geometry.quantization };
}

static gint
get_format (SimFile *file, gpointer arg)
{
  struct v4l2_subdev_format *request = arg;
  Pad pad;
  gint error =
      open_pad (file, request->which, request->pad, &STREAM_OF (request), &pad);

  if (!error)
    describe_format (&pad, &request->format);
  return error;
}

static void
set_sink_size (const SimProfile *profile, SimGeometry *geometry, SimRect size)
{
  SimGeometry before = *geometry;

  size = sim_geometry_fit_size (profile, geometry, size);
  sim_geometry_reset (profile, geometry, size, size);
  geometry->told = (SimRect){ 0 };
  if (!profile->sink_keeps)
    return;
  sim_geometry_set_crop (profile, geometry, before.crop, SIM_ROUND_DOWN);
  if (profile->scaler)
    sim_geometry_set_frame (profile, geometry, before.frame, SIM_OTHER_STAYS);
}

/* Any other call than a source format with SET_CSC passes NULL. */
static void
set_range (Pad *pad, const struct v4l2_mbus_framefmt *format)
{
  if (pad->profile->forgets_range)
    pad->geometry.quantization =
        format ? format->quantization : V4L2_QUANTIZATION_LIM_RANGE;
}

static gint
set_format (SimFile *file, gpointer arg)
{
  struct v4l2_subdev_format *request = arg;
  SimRect size = sim_size (request->format.width, request->format.height);
  Pad pad;
  gint error =
      open_pad (file, request->which, request->pad, &STREAM_OF (request), &pad);
  const SimProfile *profile = pad.profile;

  if (error)
    return error;
  size.h <<= alternates (profile);
  if (pad.is_sink || profile->kind == SIM_SENSOR)
    pad.geometry.source_code = pad.geometry.bus_code =
        sim_ints_contain (&profile->bus_codes, (gint) request->format.code)
        ? request->format.code
        : (guint32) profile->bus_codes.v[0];
  else if (profile->source_code &&
      request->format.code == (guint32) profile->source_code)
    pad.geometry.source_code = request->format.code;
  if (pad.is_sink)
    set_sink_size (profile, &pad.geometry, size);
  else if (!profile->sink_compose && !profile->source_crop)
    sim_habit_set_frame (profile, &pad.geometry, size);
  set_range (&pad,
      !pad.is_sink && request->format.flags & V4L2_MBUS_FRAMEFMT_SET_CSC
          ? &request->format
          : NULL);
  describe_format (&pad, &request->format);
  return store (&pad);
}

static gint
read_target (const Pad *pad, guint32 target, struct v4l2_rect *rect)
{
  const SimProfile *profile = pad->profile;
  const SimGeometry *geometry = &pad->geometry;
  gboolean crops = pad->is_source_crop && profile->source_crop;
  gboolean scales = pad->is_sink && profile->sink_compose;

  if (crops && profile->habit == SIM_HABIT_CROPS_FROM_SINK &&
      (target == V4L2_SEL_TGT_CROP || target == V4L2_SEL_TGT_CROP_BOUNDS))
    *rect = sim_rect_to_client (profile,
        target == V4L2_SEL_TGT_CROP
            ? geometry->crop
            : sim_habit_reported_crop (profile, geometry));
  else if (crops && target == V4L2_SEL_TGT_CROP)
    *rect = sim_rect_to_client (profile, geometry->source_crop);
  else if ((crops && target == V4L2_SEL_TGT_CROP_BOUNDS) ||
      (scales && target == V4L2_SEL_TGT_COMPOSE))
    *rect = sim_rect_to_client (profile, geometry->frame);
  else if (scales && target == V4L2_SEL_TGT_COMPOSE_BOUNDS)
    *rect = sim_rect_to_client (
        profile, sim_size (geometry->crop.w, geometry->crop.h));
  else
    return pad->is_source_crop ? EINVAL
                               : sim_target (profile, geometry, target, rect);
  return 0;
}

/* The source pad's crop is the true one. The sink pad's only sets it. */
static gint
write_crop_from_sink (Pad *pad, guint32 flags, struct v4l2_rect *rect)
{
  SimGeometry *geometry = &pad->geometry;
  SimRect on_sink = sim_habit_reported_crop (pad->profile, geometry);
  gint error =
      sim_select (pad->profile, geometry, V4L2_SEL_TGT_CROP, flags, rect);

  if (!pad->is_sink && pad->profile->sink_keeps &&
      !sim_rect_contains (on_sink, geometry->crop))
    sim_geometry_set_crop (pad->profile, geometry, on_sink, SIM_ROUND_DOWN);
  geometry->told = pad->is_sink ? geometry->crop : on_sink;
  return error ? error : read_target (pad, V4L2_SEL_TGT_CROP, rect);
}

static gint
write_target (Pad *pad, guint32 target, guint32 flags, struct v4l2_rect *rect)
{
  const SimProfile *profile = pad->profile;

  set_range (pad, NULL);
  if (profile->habit == SIM_HABIT_CROPS_FROM_SINK &&
      target == V4L2_SEL_TGT_CROP)
    return write_crop_from_sink (pad, flags, rect);
  if (pad->is_source_crop && profile->source_crop &&
      target == V4L2_SEL_TGT_CROP)
    sim_geometry_set_source_crop (profile, &pad->geometry,
        sim_rect_from_client (*rect), profile->rounding);
  else if (pad->is_sink && profile->sink_compose &&
      target == V4L2_SEL_TGT_COMPOSE)
    sim_geometry_set_frame (profile, &pad->geometry,
        sim_size (rect->width, rect->height), SIM_OTHER_STAYS);
  else
    return pad->is_source_crop
        ? EINVAL
        : sim_select (profile, &pad->geometry, target, flags, rect);
  return read_target (pad, target, rect);
}

static gint
open_selection (SimFile *file, struct v4l2_subdev_selection *request, Pad *pad)
{
  const SimProfile *profile = &file->device->profile;
  gint error =
      open_pad (file, request->which, request->pad, &STREAM_OF (request), pad);

  if (!error && !pad->active && profile->lacks_trial) {
    file->tried = TRUE;
    return EINVAL;
  }
  return error || profile->crop || profile->source_crop ||
          profile->sink_compose || profile->extra_targets.n > 0
      ? error
      : ENOTTY;
}

static gint
get_selection (SimFile *file, gpointer arg)
{
  struct v4l2_subdev_selection *request = arg;
  Pad pad;
  gint error = open_selection (file, request, &pad);

  return error ? error : read_target (&pad, request->target, &request->r);
}

static gint
set_selection (SimFile *file, gpointer arg)
{
  struct v4l2_subdev_selection *request = arg;
  Pad pad;
  gint error = open_selection (file, request, &pad);

  if (error)
    return error;
  if (!pad.active)
    file->tried = TRUE;
  else if (!file->tried)
    sim_break_rule (SIM_RULE_TRY_FIRST);
  sim_note_flags (file->device, request->target, request->flags);
  error = write_target (&pad, request->target, request->flags, &request->r);
  return error ? error : store (&pad);
}

static gint
through_selection (SimFile *file, struct v4l2_subdev_crop *crop,
    gint (*handle) (SimFile *, gpointer))
{
  struct v4l2_subdev_selection selection = { crop->which, crop->pad,
    V4L2_SEL_TGT_CROP, 0, crop->rect };
  gint error;

  STREAM_OF (&selection) = STREAM_OF (crop);
  error = handle (file, &selection);
  crop->rect = selection.r;
  return error;
}

static gint
get_crop (SimFile *file, gpointer arg)
{
  return through_selection (file, arg, get_selection);
}

static gint
set_crop (SimFile *file, gpointer arg)
{
  return through_selection (file, arg, set_selection);
}

static gint
query_capabilities (SimFile *file, gpointer arg)
{
  const SimProfile *profile = &file->device->profile;

  *(struct v4l2_subdev_capability *) arg =
      (struct v4l2_subdev_capability){ LINUX_VERSION_CODE,
        (profile->read_only ? V4L2_SUBDEV_CAP_RO_SUBDEV : 0) |
            (profile->stream ? V4L2_SUBDEV_CAP_STREAMS : 0) };
  return 0;
}

static gint
set_client_capabilities (SimFile *file, gpointer arg)
{
  guint64 *capabilities = arg;

  *capabilities &=
      file->device->profile.lacks_streams ? 0 : V4L2_SUBDEV_CLIENT_CAP_STREAMS;
  file->knows_streams = *capabilities != 0;
  return 0;
}

const SimIoctl sim_subdev_ioctls[] = {
  PAD_IOCTL (G_FMT, get_format, v4l2_subdev_format),
  PAD_IOCTL (S_FMT, set_format, v4l2_subdev_format),
  PAD_IOCTL (G_SELECTION, get_selection, v4l2_subdev_selection),
  PAD_IOCTL (S_SELECTION, set_selection, v4l2_subdev_selection),
  PAD_IOCTL (G_CROP, get_crop, v4l2_subdev_crop),
  PAD_IOCTL (S_CROP, set_crop, v4l2_subdev_crop),
  SIM_IOCTL (SUBDEV_QUERYCAP, query_capabilities),
  SIM_IOCTL (SUBDEV_S_CLIENT_CAP, set_client_capabilities),
  { 0 },
};

static gboolean
link_is_valid (const SimDevice *sink)
{
  const SimGeometry *in = &sink->context->geometry;
  const SimGeometry *out = &sink->upstream->context->geometry;

  if (!sim_device_is_subdev (sink) && alternates (&sink->upstream->profile) &&
      sink->context->capture.field != V4L2_FIELD_ALTERNATE)
    return FALSE;
  return in->bounds.w == out->source_crop.w &&
      in->bounds.h == out->source_crop.h &&
      (sim_device_is_subdev (sink)
              ? in->bus_code == out->source_code
              : sim_format_takes_code (&sink->profile,
                    sink->context->capture.format, out->source_code));
}

gint
sim_pipeline_start (SimDevice *node)
{
  const SimDevice *first = node;

  for (; first->upstream; first = first->upstream) {
    if (!link_is_valid (first))
      return node->profile.link_error;
  }
  if (first->profile.kind == SIM_SUBDEV ||
      (first == node && node->disabled_upstream))
    return ENOLINK;

  for (SimDevice *entity = node->upstream; entity; entity = entity->upstream) {
    if (entity->streams++ == 0)
      entity->context->applied = entity->context->geometry;
  }
  return 0;
}

void
sim_pipeline_stop (SimDevice *node)
{
  for (SimDevice *entity = node->upstream; entity; entity = entity->upstream)
    entity->streams--;
}
