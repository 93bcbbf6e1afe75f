/* The hardware: when frames arrive, what they show, and how they fail.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/sim/model.h"

#include <string.h>

#define NEVER G_MAXINT64

/* How long after STREAMON a wrapping clock starts again from zero. */
#define WRAP_AFTER (100 * G_TIME_SPAN_MILLISECOND)

static gboolean
every (gint nth, guint frame)
{
  return nth > 0 && frame % nth == 0;
}

static gboolean
reached (gint limit, const SimQueue *queue)
{
  return limit >= 0 && queue->frames >= (guint) limit;
}

/* Takes @window from a device's output to its input. */
static SimWindow
trace_back (
    const SimDevice *device, const SimContext *context, SimWindow window)
{
  SimGeometry truth = sim_habit_truth (&device->profile, context->applied);
  const SimGeometry *geometry = &truth;
  gdouble across = (gdouble) geometry->crop.w / geometry->compose.w;
  gdouble down = (gdouble) geometry->crop.h / geometry->compose.h;

  return (SimWindow){ geometry->crop.x - geometry->bounds.x +
        (geometry->source_crop.x + window.x) * across,
    geometry->crop.y - geometry->bounds.y +
        (geometry->source_crop.y + window.y) * down,
    window.w * across, window.h * down };
}

SimWindow
sim_shown (const SimDevice *device, const SimContext *context)
{
  const SimGeometry *geometry = &context->applied;
  SimRect size =
      sim_device_is_subdev (device) ? geometry->source_crop : geometry->compose;
  SimWindow window =
      trace_back (device, context, (SimWindow){ 0, 0, size.w, size.h });

  while ((device = device->upstream))
    window = trace_back (device, device->context, window);
  return window;
}

static gboolean
is_set (SimDevice *device, guint32 control)
{
  const gint64 *value = sim_control_value (device, control);

  return value && *value;
}

static SimShot
take_shot (SimDevice *device, guint32 field)
{
  const SimDevice *sensor = device;
  SimShot shot = { sim_shown (device, device->context),
    device->context->applied.compose, .pattern = device->profile.pattern,
    .field = field };

  while (sensor->upstream)
    sensor = sensor->upstream;
  shot.sensor = sensor->context->applied.bounds;
  if (is_set (device, V4L2_CID_HFLIP)) {
    shot.window.x = shot.sensor.w - shot.window.x;
    shot.window.w *= -1;
  }
  if (is_set (device, V4L2_CID_VFLIP)) {
    shot.window.y = shot.sensor.h - shot.window.y;
    shot.window.h *= -1;
  }
  return shot;
}

/* Draws one field of the shot into the rows of @image from @first_row on. */
static void
draw_field (
    const SimImage *image, SimShot shot, gint first_row, gboolean bottom)
{
  SimRect rect = { shot.compose.x, first_row + shot.compose.y / 2,
    shot.compose.w, shot.compose.h / 2 };
  SimImage cut = sim_image_cut (image, rect);

  shot.window.y += (bottom - 0.5) * shot.window.h / shot.compose.h;
  sim_image_draw (&cut, &shot);
}

static void
draw_shot (const SimImage *image, const SimShot *shot)
{
  if (V4L2_FIELD_IS_SEQUENTIAL (shot->field)) {
    draw_field (image, *shot, 0, shot->field == V4L2_FIELD_SEQ_BT);
    draw_field (
        image, *shot, image->height / 2, shot->field == V4L2_FIELD_SEQ_TB);
  } else if (V4L2_FIELD_HAS_T_OR_B (shot->field)) {
    draw_field (image, *shot, 0, shot->field == V4L2_FIELD_BOTTOM);
  } else {
    SimImage cut = sim_image_cut (image, shot->compose);

    sim_image_draw (&cut, shot);
  }
}

/* A still holds the buffer's planes one after the other. */
static void
develop (SimStill *still, const SimLayout *layout, const SimShot *shot)
{
  gsize size = layout->size[0] + layout->size[1] + layout->size[2];
  guint8 *data = g_malloc (size), *planes[SIM_MAX_PLANES];
  SimImage image;

  sim_scribble (data, size);
  planes[0] = data + layout->data_offset;
  for (guint i = 1; i < layout->n_planes; i++)
    planes[i] = planes[i - 1] + layout->size[i - 1];
  image = sim_layout_image (layout, planes);
  draw_shot (&image, shot);

  g_free (still->data);
  *still = (SimStill){ *shot, data, layout->size[0] };
  if (layout->format->encode) {
    still->data = g_malloc0 (size);
    still->size = layout->data_offset +
        layout->format->encode (&image, still->data + layout->data_offset,
            size - layout->data_offset);
    g_free (data);
  }
}

/* Pixels are written when the buffer is dequeued: frames that nobody takes
 * then cost nothing. */
void
sim_fill (const SimDevice *device, SimQueue *queue, SimBuffer *buffer)
{
  const SimLayout *layout = &queue->layout;
  SimStill *still = &queue->stills[buffer->shot.field == V4L2_FIELD_BOTTOM];
  gsize start = 0;

  if (!device->profile.draw)
    return;
  if (!still->data ||
      memcmp ((guint8 *) &still->shot, (guint8 *) &buffer->shot,
          sizeof (SimShot)) != 0)
    develop (still, layout, &buffer->shot);
  g_assert (still->data);
  buffer->planes[0].info.bytesused =
      MIN (buffer->planes[0].info.bytesused, still->size);
  for (guint i = 0; i < layout->n_planes; i++) {
    memcpy (buffer->planes[i].data, still->data + start,
        buffer->planes[i].info.bytesused);
    start += layout->size[i];
  }
}

static struct timeval
timestamp (const SimProfile *profile, const SimQueue *queue, gint64 time)
{
  gint64 running = time - queue->started;
  const gint64 times[] = {
    [SIM_STAMP_MONOTONIC] = time,
    [SIM_STAMP_REALTIME] = time + g_get_real_time () - g_get_monotonic_time (),
    [SIM_STAMP_ZERO] = 0,
    [SIM_STAMP_BACKWARDS] = MAX (queue->started - running, 0),
    [SIM_STAMP_FUTURE] = time + G_TIME_SPAN_HOUR,
    [SIM_STAMP_WRAP] = running < WRAP_AFTER ? time : running - WRAP_AFTER,
  };

  time = times[profile->timestamps];
  return (struct timeval){ time / G_USEC_PER_SEC, time % G_USEC_PER_SEC };
}

static SimBuffer *
finish (SimQueue *queue)
{
  GList *link = g_queue_pop_head_link (&queue->waiting);
  SimBuffer *buffer = link->data;

  buffer->info.flags ^= V4L2_BUF_FLAG_QUEUED | V4L2_BUF_FLAG_DONE;
  buffer->info.field = queue->field;
  if (queue->field == V4L2_FIELD_ALTERNATE)
    buffer->info.field = queue->frames % 2 ? V4L2_FIELD_BOTTOM : V4L2_FIELD_TOP;
  /* Both fields of a frame carry its number. */
  buffer->info.sequence = queue->sequence;
  queue->sequence += queue->field != V4L2_FIELD_ALTERNATE || queue->frames % 2;
  queue->frames++;
  g_queue_push_tail_link (&queue->done, link);
  sim_wake ();
  return buffer;
}

static SimBuffer *
finish_capture (SimDevice *device, SimQueue *queue)
{
  const SimProfile *profile = &device->profile;
  SimBuffer *buffer = finish (queue);
  guint divisor = every (profile->short_frames, queue->frames) ? 2 : 1;

  for (guint i = 0; i < queue->layout.n_planes; i++) {
    struct v4l2_plane *plane = &buffer->planes[i].info;

    plane->data_offset = queue->layout.data_offset;
    plane->bytesused = plane->data_offset +
        (queue->layout.size[i] - plane->data_offset) / divisor;
  }
  if (every (profile->error_frames, queue->frames))
    buffer->info.flags |= V4L2_BUF_FLAG_ERROR;
  if (every (profile->gaps, queue->frames))
    queue->sequence++;
  device->frames++;
  return buffer;
}

static void
count_down_change (SimContext *context)
{
  if (context->frames_to_apply > 0 && --context->frames_to_apply == 0)
    context->applied = context->geometry;
}

/* Whether the hardware would fill a buffer now, if it had one. */
static gboolean
is_running (const SimDevice *device, const SimQueue *queue)
{
  const SimProfile *profile = &device->profile;

  return queue->streaming && !queue->broken && !device->signal_changed &&
      (device->got_parm || !profile->needs_parm) &&
      !reached (profile->stall_after, queue) &&
      !reached (profile->break_after, queue) &&
      !reached (profile->unplug_after, queue);
}

static void
capture (SimDevice *device, SimQueue *queue, gint64 time)
{
  SimBuffer *buffer = finish_capture (device, queue);

  buffer->info.timestamp = timestamp (&device->profile, queue, time);
  buffer->shot = take_shot (device, buffer->info.field);
  for (; device; device = device->upstream)
    count_down_change (device->context);
}

static gint64
tick_length (const SimContext *context)
{
  gint fields = context->capture.field == V4L2_FIELD_ALTERNATE ? 2 : 1;

  return MAX (1,
      (gint64) G_USEC_PER_SEC * context->rate.denominator /
          context->rate.numerator / fields);
}

static void
run_camera (SimDevice *device, SimContext *context, gboolean wanted)
{
  SimQueue *queue = &context->capture;
  gint64 now = g_get_monotonic_time (), tick = tick_length (context);

  if (!device->profile.paced) {
    if (wanted && is_running (device, queue) && queue->waiting.length &&
        !queue->done.length)
      capture (device, queue, now);
    queue->last_tick = now;
    return;
  }
  while (queue->last_tick + tick <= now) {
    queue->last_tick += tick;
    if (is_running (device, queue) && queue->waiting.length)
      capture (device, queue, queue->last_tick);
    else
      queue->sequence++;
  }
}

static SimImage
image_in (const SimDevice *device, const SimQueue *queue,
    const SimBuffer *buffer, SimRect rect)
{
  guint8 *planes[SIM_MAX_PLANES] = { NULL };
  SimImage image;

  for (guint i = 0; i < queue->layout.n_planes; i++)
    planes[i] = buffer->planes[i].data + buffer->planes[i].info.data_offset;
  image = sim_layout_image (&queue->layout, planes);
  if (device->profile.habit != SIM_HABIT_STRIDE_IN_WORDS)
    return sim_image_cut (&image, rect);
  for (guint i = 0; i < SIM_MAX_PLANES; i++)
    image.stride[i] &= ~3;
  /* The left edge is also the offset of interleaved chroma, in bytes. */
  if (image.info->n_planes == 2)
    image.data[1] += rect.x % 2;
  return sim_image_cut (&image, rect);
}

static void
run_job (SimDevice *device, SimContext *context)
{
  const SimBuffer *in = finish (&context->output);
  SimBuffer *out = finish_capture (device, &context->capture);

  out->info.timestamp = in->info.timestamp;
  if (device->profile.draw) {
    SimGeometry truth = sim_habit_truth (&device->profile, context->applied);
    SimImage from = image_in (device, &context->output, in, truth.crop);
    SimImage to = image_in (device, &context->capture, out, truth.compose);

    for (guint i = 0; i < context->capture.layout.n_planes; i++)
      sim_scribble (out->planes[i].data, context->capture.layout.size[i]);
    const gint64 *degrees = sim_control_value (device, V4L2_CID_ROTATE);

    sim_image_scale (&from, &to,
        (SimTurn){ is_set (device, V4L2_CID_HFLIP),
            is_set (device, V4L2_CID_VFLIP), degrees ? (gint) *degrees : 0 });
  }
  count_down_change (context);
}

static void
run_scaler (SimDevice *device, SimContext *context)
{
  gint limit = device->profile.hang_ratio;

  while (is_running (device, &context->capture) && context->output.streaming &&
      context->capture.waiting.length && context->output.waiting.length &&
      (limit == 0 ||
          sim_geometry_within_ratio (&context->applied, limit, limit)))
    run_job (device, context);
}

/* As vivid, it keeps the buffer that it shows until it has another. */
static void
run_display (SimDevice *device, SimQueue *queue)
{
  for (; is_running (device, queue) && queue->waiting.length > 1;
       device->frames++)
    finish (queue);
}

/* Catches up with the clock. An unpaced camera has a frame when @wanted. */
void
sim_advance (SimDevice *device, SimContext *context, gboolean wanted)
{
  SimQueue *queue =
      device->profile.kind == SIM_OUTPUT ? &context->output : &context->capture;

  if (!queue->streaming || device->unplugged)
    return;
  if (device->profile.kind == SIM_OUTPUT)
    run_display (device, queue);
  else if (device->profile.kind == SIM_M2M)
    run_scaler (device, context);
  else
    run_camera (device, context, wanted);

  /* These strike once the client has had the frames before them. */
  if (!wanted || queue->done.length > 0)
    return;
  if (reached (device->profile.break_after, queue))
    queue->broken = TRUE;
  if (reached (device->profile.unplug_after, queue))
    sim_device_unplug (device);
}

gint64
sim_next_frame_time (const SimDevice *device, const SimContext *context)
{
  if (device->profile.kind != SIM_CAPTURE || !device->profile.paced ||
      !is_running (device, &context->capture))
    return NEVER;
  return context->capture.last_tick + tick_length (context);
}
