/* Buffer queues and read(), under the rules of the kernel's videobuf2.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/sim/model.h"

#include <fcntl.h>
#include <string.h>

/* An mmap() offset names a queue, a buffer and a plane. */
#define OFFSET_STEP 65536
#define PLANE_SLOTS 4
#define QUEUE_SLOTS (VIDEO_MAX_FRAME * PLANE_SLOTS)

#define STATE_FLAGS (V4L2_BUF_FLAG_QUEUED | V4L2_BUF_FLAG_DONE)

guint sim_releases;

static gboolean
is_output (const SimQueue *queue)
{
  return V4L2_TYPE_IS_OUTPUT (queue->type);
}

static void
stop (SimDevice *device, SimQueue *queue)
{
  if (queue->streaming && device->profile.kind == SIM_CAPTURE)
    sim_pipeline_stop (device);
  for (guint i = 0; i < queue->count; i++) {
    queue->buffers[i]->info.flags &= ~(STATE_FLAGS | V4L2_BUF_FLAG_ERROR);
    queue->buffers[i]->link.next = queue->buffers[i]->link.prev = NULL;
  }
  g_queue_init (&queue->waiting);
  g_queue_init (&queue->done);
  queue->streaming = queue->fed = queue->broken = FALSE;
  sim_releases++;
  sim_wake ();
}

static void
buffer_free (SimBuffer *buffer)
{
  for (guint i = 0; i < SIM_MAX_PLANES; i++)
    g_clear_pointer (&buffer->planes[i].memory, sim_memory_unref);
  g_free (buffer);
}

void
sim_queue_free (SimDevice *device, SimQueue *queue)
{
  stop (device, queue);
  while (queue->count > 0)
    buffer_free (queue->buffers[--queue->count]);
  for (gsize i = 0; i < G_N_ELEMENTS (queue->stills); i++)
    g_clear_pointer (&queue->stills[i].data, g_free);
  queue->owner = NULL;
  queue->reading = FALSE;
  queue->read_position = 0;
  sim_follow_signal (device);
}

static SimBuffer *
buffer_new (const SimProfile *profile, const SimQueue *queue)
{
  SimBuffer *buffer = g_new0 (SimBuffer, 1);

  buffer->link.data = buffer;
  buffer->info =
      (struct v4l2_buffer){ queue->count, queue->type, .memory = queue->memory,
        .flags = profile->kind == SIM_M2M ? V4L2_BUF_FLAG_TIMESTAMP_COPY
                                          : V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC };
  for (guint i = 0; i < queue->layout.n_planes; i++) {
    SimPlane *plane = &buffer->planes[i];

    plane->info.length = queue->layout.size[i];
    if (queue->memory != V4L2_MEMORY_MMAP)
      continue;
    plane->memory = sim_memory_new (plane->info.length);
    if (!plane->memory) {
      buffer_free (buffer);
      return NULL;
    }
    plane->memory->untouchable = profile->untouchable;
    plane->data = plane->memory->data;
    plane->info.m.mem_offset = OFFSET_STEP *
        (is_output (queue) * QUEUE_SLOTS + queue->count * PLANE_SLOTS + i);
  }
  return buffer;
}

static gint
grow (SimFile *file, SimQueue *queue, guint32 memory, guint total)
{
  const SimProfile *profile = &file->device->profile;
  guint before = queue->count;

  if (before == 0) {
    queue->memory = memory;
    queue->layout = sim_queue_layout (profile, file->context, queue);
  }
  total = MIN (total, (guint) MIN (profile->max_buffers, VIDEO_MAX_FRAME));
  while (queue->count < total &&
      (queue->buffers[queue->count] = buffer_new (profile, queue)))
    queue->count++;
  if (queue->count == before)
    return ENOMEM;
  queue->owner = file;
  return 0;
}

SimMemory *
sim_queue_memory_at (const SimFile *file, gint64 offset)
{
  guint64 slot = (guint64) offset / OFFSET_STEP;
  const SimQueue *queue =
      slot < QUEUE_SLOTS ? &file->context->capture : &file->context->output;
  guint index = slot % QUEUE_SLOTS / PLANE_SLOTS, plane = slot % PLANE_SLOTS;

  if (offset % OFFSET_STEP || slot / QUEUE_SLOTS > 1 || index >= queue->count ||
      plane >= queue->layout.n_planes || queue->memory != V4L2_MEMORY_MMAP)
    return NULL;
  return queue->buffers[index]->planes[plane].memory;
}

/* Finds the queue of @type, if @file may drive it. */
static gint
claim (const SimFile *file, guint32 type, SimQueue **queue)
{
  *queue = sim_queue_of (file, type);
  if (!*queue)
    return EINVAL;
  if (file->device->profile.busy || (*queue)->reading ||
      ((*queue)->owner && (*queue)->owner != file))
    return EBUSY;
  return 0;
}

static gint
check_memory (const SimProfile *profile, guint32 memory, guint32 *capabilities)
{
  const SimInts *io = &profile->io;

  *capabilities =
      sim_ints_contain (io, V4L2_MEMORY_MMAP) * V4L2_BUF_CAP_SUPPORTS_MMAP |
      sim_ints_contain (io, V4L2_MEMORY_USERPTR) *
          V4L2_BUF_CAP_SUPPORTS_USERPTR |
      sim_ints_contain (io, V4L2_MEMORY_DMABUF) * V4L2_BUF_CAP_SUPPORTS_DMABUF |
      profile->orphans * V4L2_BUF_CAP_SUPPORTS_ORPHANED_BUFS;
  return memory != SIM_IO_READ && memory != SIM_IO_EXPBUF &&
          sim_ints_contain (io, (gint) memory)
      ? 0
      : EINVAL;
}

static gboolean
is_in_use (const SimQueue *queue)
{
  for (guint i = 0; queue->memory == V4L2_MEMORY_MMAP && i < queue->count;
       i++) {
    for (guint plane = 0; plane < queue->layout.n_planes; plane++) {
      if (queue->buffers[i]->planes[plane].memory->users > 0)
        return TRUE;
    }
  }
  return FALSE;
}

static gint
request_buffers (SimFile *file, gpointer arg)
{
  const SimProfile *profile = &file->device->profile;
  struct v4l2_requestbuffers *request = arg;
  SimQueue *queue;
  gint error = check_memory (profile, request->memory, &request->capabilities);

  if (error || (error = claim (file, request->type, &queue)))
    return error;
  if (queue->streaming || (!profile->orphans && is_in_use (queue)))
    return EBUSY;
  sim_queue_free (file->device, queue);
  if (request->count > 0)
    error = grow (file, queue, request->memory,
        MAX (request->count, (guint) profile->min_buffers));
  request->count = queue->count;
  request->flags = 0;
  return error;
}

/* The new buffers have the current format, whichever is asked for. */
static gint
create_buffers (SimFile *file, gpointer arg)
{
  struct v4l2_create_buffers *request = arg;
  SimQueue *queue = sim_queue_of (file, request->format.type);
  gint error = check_memory (
      &file->device->profile, request->memory, &request->capabilities);

  if (error || !queue)
    return EINVAL;
  request->index = queue->count;
  request->flags = 0;
  if (request->count == 0)
    return 0;
  error = claim (file, request->format.type, &queue);
  if (error || (queue->count > 0 && queue->memory != request->memory))
    return error ? error : EINVAL;
  error = grow (file, queue, request->memory,
      queue->count + MIN (request->count, VIDEO_MAX_FRAME));
  request->count = queue->count - request->index;
  return error;
}

static gboolean
has_room_for_planes (const SimQueue *queue, const struct v4l2_buffer *info)
{
  return !V4L2_TYPE_IS_MULTIPLANAR (queue->type) ||
      (info->m.planes && info->length >= queue->layout.n_planes &&
          info->length <= VIDEO_MAX_PLANES);
}

static SimBuffer *
buffer_for (const SimQueue *queue, const struct v4l2_buffer *info)
{
  return queue && info->index < queue->count &&
          has_room_for_planes (queue, info)
      ? queue->buffers[info->index]
      : NULL;
}

static void
describe (
    const SimQueue *queue, const SimBuffer *buffer, struct v4l2_buffer *info)
{
  struct v4l2_plane *planes = info->m.planes;
  const SimPlane *first = &buffer->planes[0];

  *info = buffer->info;
  if (queue->memory == V4L2_MEMORY_MMAP && first->memory->users > 0)
    info->flags |= V4L2_BUF_FLAG_MAPPED;
  if (V4L2_TYPE_IS_MULTIPLANAR (queue->type)) {
    info->m.planes = planes;
    info->length = queue->layout.n_planes;
    for (guint i = 0; i < info->length; i++)
      planes[i] = buffer->planes[i].info;
  } else {
    info->bytesused = first->info.bytesused;
    info->length = first->info.length;
    memcpy (&info->m, &first->info.m, sizeof first->info.m);
  }
}

static gint
query_buffer (SimFile *file, gpointer arg)
{
  struct v4l2_buffer *info = arg;
  const SimQueue *queue = sim_queue_of (file, info->type);
  const SimBuffer *buffer = buffer_for (queue, info);

  if (!buffer)
    return EINVAL;
  describe (queue, buffer, info);
  return 0;
}

static gint
attach_memory (const SimQueue *queue, SimPlane *plane, struct v4l2_plane given,
    gsize needed)
{
  if (queue->memory == V4L2_MEMORY_DMABUF) {
    g_clear_pointer (&plane->memory, sim_memory_unref);
    plane->memory = sim_memory_import (given.m.fd);
    if (!plane->memory || given.length > plane->memory->size)
      return EINVAL;
    given.length = given.length ? given.length : plane->memory->size;
    plane->data = plane->memory->data;
  } else if (queue->memory == V4L2_MEMORY_USERPTR) {
    plane->data = (guint8 *) given.m.userptr;
  } else {
    given.length = plane->info.length;
    given.m = plane->info.m;
  }
  if (!is_output (queue))
    given.bytesused = given.data_offset = 0;
  else if (given.bytesused == 0)
    given.bytesused = given.length;

  if (given.bytesused > given.length ||
      given.length < (guint64) given.data_offset + needed)
    return EINVAL;
  plane->info = (struct v4l2_plane){ given.bytesused, given.length, given.m,
    given.data_offset };
  return plane->data ? 0 : EFAULT;
}

static void
enqueue (SimQueue *queue, SimBuffer *buffer)
{
  buffer->info.flags &= ~(STATE_FLAGS | V4L2_BUF_FLAG_ERROR);
  buffer->info.flags |= V4L2_BUF_FLAG_QUEUED;
  g_queue_push_tail_link (&queue->waiting, &buffer->link);
  queue->fed = TRUE;
  sim_wake ();
}

static gint
queue_buffer (SimFile *file, gpointer arg)
{
  struct v4l2_buffer *info = arg;
  struct v4l2_plane single = { info->bytesused, info->length };
  SimQueue *queue;
  SimBuffer *buffer;
  gint error = claim (file, info->type, &queue);

  if (error)
    return error;
  buffer = buffer_for (queue, info);
  if (!buffer || info->memory != queue->memory ||
      buffer->info.flags & STATE_FLAGS)
    return EINVAL;
  if (info->flags & V4L2_BUF_FLAG_REQUEST_FD)
    return EBADR;
  if (queue->broken)
    return EIO;

  memcpy (&single.m, &info->m, sizeof single.m);
  for (guint i = 0; i < queue->layout.n_planes && !error; i++)
    error = attach_memory (queue, &buffer->planes[i],
        V4L2_TYPE_IS_MULTIPLANAR (queue->type) ? info->m.planes[i] : single,
        queue->layout.size[i]);
  if (error)
    return error;
  if (is_output (queue))
    buffer->info.timestamp = info->timestamp;
  enqueue (queue, buffer);
  describe (queue, buffer, info);
  sim_advance (file->device, file->context, FALSE);
  return 0;
}

static void
garble (gint nonsense, struct v4l2_buffer *info)
{
  gboolean mplane = V4L2_TYPE_IS_MULTIPLANAR (info->type);

  if (nonsense == SIM_BAD_INDEX)
    info->index += 1000;
  if (nonsense == SIM_BAD_BYTESUSED)
    *(mplane ? &info->m.planes[0].bytesused : &info->bytesused) =
        G_MAXUINT32 - 15;
  if (nonsense == SIM_BAD_OFFSET && mplane)
    info->m.planes[0].data_offset = G_MAXUINT32 - 15;
}

static gint
check_done (const SimQueue *queue)
{
  if (!queue->streaming)
    return EINVAL;
  if (queue->broken)
    return EIO;
  return queue->done.length > 0 ? 0 : EAGAIN;
}

static gint
dequeue_buffer (SimFile *file, gpointer arg)
{
  struct v4l2_buffer *info = arg;
  SimQueue *queue;
  SimBuffer *buffer;
  gint error = claim (file, info->type, &queue);

  if (error || (error = check_done (queue)))
    return error;
  if (!has_room_for_planes (queue, info))
    return EINVAL;
  buffer = g_queue_pop_head_link (&queue->done)->data;
  buffer->info.flags &= ~STATE_FLAGS;
  if (file->device->profile.kind == SIM_CAPTURE)
    sim_fill (file->device, queue, buffer);
  describe (queue, buffer, info);
  if (!is_output (queue) || file->device->profile.kind == SIM_OUTPUT)
    garble (file->device->profile.nonsense, info);
  return 0;
}

static gint
export_buffer (SimFile *file, gpointer arg)
{
  struct v4l2_exportbuffer *request = arg;
  SimQueue *queue;
  gint error = claim (file, request->type, &queue);

  if (!sim_ints_contain (&file->device->profile.io, SIM_IO_EXPBUF))
    return ENOTTY;
  if (error)
    return error;
  if (queue->memory != V4L2_MEMORY_MMAP || request->index >= queue->count ||
      request->plane >= queue->layout.n_planes ||
      request->flags & ~(O_CLOEXEC | O_ACCMODE))
    return EINVAL;
  return sim_export (
      queue->buffers[request->index]->planes[request->plane].memory,
      (gint) request->flags, &request->fd);
}

static gint
start (SimFile *file, SimQueue *queue)
{
  const SimProfile *profile = &file->device->profile;
  SimContext *context = file->context;
  SimLayout now = sim_queue_layout (profile, context, queue);
  gint error;

  /* A scaler's other queue may have changed the size under the buffers. */
  if (queue->count == 0 || now.width != queue->layout.width ||
      now.height != queue->layout.height)
    return EINVAL;
  if (profile->refuses == SIM_REFUSES_RATIO &&
      !sim_geometry_within_ratio (
          &context->geometry, profile->max_shrink, profile->max_enlarge))
    return EINVAL;
  if (!sim_habit_can_stream (file->device, context))
    return EPIPE;
  if (profile->kind == SIM_CAPTURE &&
      (error = sim_pipeline_start (file->device)))
    return error;

  context->applied = context->geometry;
  queue->streaming = TRUE;
  queue->frames = 0;
  queue->sequence = profile->first_sequence;
  queue->started = queue->last_tick = g_get_monotonic_time ();
  sim_device_watch (file->device, context);
  sim_advance (file->device, context, FALSE);
  sim_wake ();
  return 0;
}

static gint
stream_on (SimFile *file, gpointer arg)
{
  SimQueue *queue;
  gint error = claim (file, *(guint32 *) arg, &queue);

  return error || queue->streaming ? error : start (file, queue);
}

static gint
stream_off (SimFile *file, gpointer arg)
{
  SimQueue *queue;
  gint error = claim (file, *(guint32 *) arg, &queue);

  if (!error)
    stop (file->device, queue);
  return error;
}

/* As in videobuf2, reading holds the queue until the file is closed. */
gint
sim_start_reading (SimFile *file)
{
  const SimProfile *profile = &file->device->profile;
  SimQueue *queue = &file->context->capture;
  gint error;

  if (profile->kind != SIM_CAPTURE || queue->format->split ||
      !sim_ints_contain (&profile->io, SIM_IO_READ))
    return EINVAL;
  if (queue->reading && queue->owner == file)
    return 0;
  if (queue->count > 0 || profile->busy)
    return EBUSY;

  error = grow (file, queue, V4L2_MEMORY_MMAP, profile->min_buffers);
  for (guint i = 0; i < queue->count; i++)
    enqueue (queue, queue->buffers[i]);
  if (error || (error = start (file, queue)))
    sim_queue_free (file->device, queue);
  queue->reading = !error;
  return error;
}

static gint
read_frame (SimFile *file, gpointer data, gsize *size)
{
  SimQueue *queue = &file->context->capture;
  const SimPlane *plane;
  gint error = sim_file_is_dead (file) ? ENODEV : sim_start_reading (file);

  if (error || sim_interrupts (file->device))
    return error ? error : EINTR;
  sim_advance (file->device, file->context, TRUE);
  error = sim_file_is_dead (file) ? ENODEV : check_done (queue);
  if (error)
    return error;

  plane = ((SimBuffer *) g_queue_peek_head (&queue->done))->planes;
  if (queue->read_position == 0) {
    sim_fill (file->device, queue, g_queue_peek_head (&queue->done));
    queue->read_position = plane->info.data_offset;
  }
  *size = MIN (*size, plane->info.bytesused - queue->read_position);
  memcpy (data, plane->data + queue->read_position, *size);
  queue->read_position += *size;
  if (queue->read_position == plane->info.bytesused) {
    queue->read_position = 0;
    enqueue (queue, g_queue_pop_head_link (&queue->done)->data);
  }
  return 0;
}

gint
sim_read (gint fd, gpointer data, gsize *size)
{
  gint error;

  do {
    SimFile *file;

    sim_lock ();
    file = sim_file_of (fd);
    error = file && file->device ? read_frame (file, data, size) : EINVAL;
    sim_unlock ();
  } while (error == EAGAIN && sim_block (fd, POLLIN));
  return error;
}

const SimIoctl sim_queue_ioctls[] = {
  SIM_IOCTL_RESERVED (QBUF, queue_buffer, v4l2_buffer, reserved2),
  SIM_IOCTL_RESERVED (DQBUF, dequeue_buffer, v4l2_buffer, reserved2),
  SIM_IOCTL_RESERVED (QUERYBUF, query_buffer, v4l2_buffer, reserved2),
  SIM_IOCTL_RESERVED (REQBUFS, request_buffers, v4l2_requestbuffers, reserved),
  SIM_IOCTL_RESERVED (
      CREATE_BUFS, create_buffers, v4l2_create_buffers, reserved),
  SIM_IOCTL_RESERVED (EXPBUF, export_buffer, v4l2_exportbuffer, reserved),
  SIM_IOCTL (STREAMON, stream_on),
  SIM_IOCTL (STREAMOFF, stream_off),
  { 0 },
};
