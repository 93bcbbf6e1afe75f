/* A driver's buffer queue.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "ext/v4l2/queue.h"

#include <glib/gi18n-lib.h>

#include "ext/v4l2/debug.h"
#include "ext/v4l2/import.h"
#include "ext/v4l2/memory.h"

/* One that is being filled, and one for the frame after it. */
#define DRIVERS_SHARE 2
#define MAX_SLOTS VIDEO_MAX_FRAME

typedef struct {
  SelQueue *queue;
  gboolean is_queued;
  GstMemory *memory[GST_VIDEO_MAX_PLANES];
  /* A bit for each memory that a frame has instead of the queue. */
  guint lent;
  SelImport import;
} Slot;

/* Each memory holds a reference, as the owner does. */
struct _SelQueue {
  SelPort port;
  SelQueueKind kind;
  gboolean can_orphan;
  guint count;

  GMutex lock;
  gboolean is_closed;
  guint n_queued;
  /* Of a QBUF in another thread, for the next dequeue to report. */
  gint late_failure;
  Slot slots[MAX_SLOTS];
};

#define SLOT_QUARK g_quark_from_static_string ("GstV4l2SelSlot")

static gboolean
imports (const SelQueue *queue)
{
  return queue->kind >= SEL_QUEUE_IMPORTS_POINTERS;
}

static gboolean
is_output (const SelQueue *queue)
{
  return V4L2_TYPE_IS_OUTPUT (queue->port.type);
}

static guint32
memory_type (const SelQueue *queue)
{
  switch (queue->kind) {
    case SEL_QUEUE_ALLOCATED:
    case SEL_QUEUE_IMPORTS_POINTERS:
      return V4L2_MEMORY_USERPTR;
    case SEL_QUEUE_IMPORTS_DMABUFS:
      return V4L2_MEMORY_DMABUF;
    default:
      return V4L2_MEMORY_MMAP;
  }
}

static void
clear_queue (gpointer queue)
{
  g_mutex_clear (&((SelQueue *) queue)->lock);
}

static void
release_queue_of (gpointer slot)
{
  g_atomic_rc_box_release_full (((Slot *) slot)->queue, clear_queue);
}

static void
describe_filled (SelBufferMessage *message, const SelBufferLayout *layout)
{
  message->buffer.field = layout->field;
  for (guint m = 0; m < layout->n_memories; m++)
    message->planes[m].length = message->planes[m].bytesused =
        layout->memory[m].size;
}

/* With the lock. */
static gint
enqueue (SelQueue *queue, Slot *slot)
{
  SelBufferMessage message = { .buffer.index = slot - queue->slots };

  for (guint m = 0; m < queue->port.layout.n_memories; m++) {
    if (imports (queue))
      message.planes[m] = slot->import.planes[m];
    if (queue->kind == SEL_QUEUE_ALLOCATED)
      message.planes[m] =
          (struct v4l2_plane){ .length = slot->memory[m]->maxsize,
            .m.userptr = (guintptr) sel_memory_address (slot->memory[m]) };
  }

  if (is_output (queue))
    describe_filled (&message, &queue->port.layout);

  gint failure = sel_buffer_exchange (
      &queue->port, VIDIOC_QBUF, memory_type (queue), &message);

  slot->is_queued = !failure;
  queue->n_queued += !failure;
  return failure;
}

/* A memory's last reference has gone. Returns whether to free it. */
static gboolean
take_back (GstMiniObject *object)
{
  Slot *slot = gst_mini_object_get_qdata (object, SLOT_QUARK);
  SelQueue *queue = slot->queue;
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&queue->lock);
  guint m = 0;

  while (GST_MINI_OBJECT (slot->memory[m]) != object)
    m++;
  if (queue->is_closed) {
    slot->memory[m] = NULL;
    return TRUE;
  }

  gst_mini_object_ref (object);
  slot->lent &= ~(1u << m);
  if (slot->lent == 0 && !queue->late_failure)
    queue->late_failure = enqueue (queue, slot);
  return FALSE;
}

static GstMemory *
new_memory (SelQueue *queue, const SelBufferMessage *message, guint m)
{
  switch (queue->kind) {
    case SEL_QUEUE_ALLOCATED:
      return sel_memory_allocate (queue->port.layout.memory[m].size);
    case SEL_QUEUE_EXPORTED:
      return sel_memory_export (
          &queue->port, message->buffer.index, m, message->planes[m].length);
    default:
      return sel_memory_map (queue->port.device, &message->planes[m]);
  }
}

static gboolean
fail_for_kind (const SelQueue *queue, GError **error)
{
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      _ ("Device %s does not work with this kind of memory. Set \"io-mode\" to "
         "auto."),
      queue->port.device->path);
  return FALSE;
}

static gboolean
fill_slot (SelQueue *queue, guint index, GError **error)
{
  const SelBufferLayout *layout = &queue->port.layout;
  SelDevice *device = queue->port.device;
  SelBufferMessage message = { .buffer.index = index };
  gboolean is_drivers = memory_type (queue) == V4L2_MEMORY_MMAP;
  gint failure = is_drivers ? sel_buffer_exchange (&queue->port,
                                  VIDIOC_QUERYBUF, V4L2_MEMORY_MMAP, &message)
                            : 0;
  Slot *slot = &queue->slots[index];

  if (failure)
    return sel_device_fail (device, "VIDIOC_QUERYBUF", failure, error);
  message.buffer.index = index;

  for (guint m = 0; m < layout->n_memories; m++) {
    if (is_drivers &&
        (message.planes[m].length < layout->memory[m].least ||
            message.planes[m].length > G_MAXINT))
      return sel_device_fail_nonsense (device, "length", error);

    GstMiniObject *memory =
        GST_MINI_OBJECT (slot->memory[m] = new_memory (queue, &message, m));

    if (!memory)
      return queue->kind == SEL_QUEUE_EXPORTED
          ? fail_for_kind (queue, error)
          : sel_device_fail (device, "mmap", errno, error);
    slot->queue = g_atomic_rc_box_acquire (queue);
    gst_mini_object_set_qdata (memory, SLOT_QUARK, slot, release_queue_of);
    memory->dispose = take_back;
  }
  return TRUE;
}

static gint
request_buffers (SelQueue *queue, guint count)
{
  struct v4l2_requestbuffers request = {
    .count = count, .type = queue->port.type, .memory = memory_type (queue)
  };
  gint failure =
      sel_device_ioctl (queue->port.device, VIDIOC_REQBUFS, &request);

  queue->can_orphan =
      (request.capabilities & V4L2_BUF_CAP_SUPPORTS_ORPHANED_BUFS) != 0;
  if (count > 0)
    queue->count = failure ? 0 : MIN (request.count, MAX_SLOTS);
  return failure;
}

static gboolean
allocate (SelQueue *queue, guint count, GError **error)
{
  SelDevice *device = queue->port.device;
  gint failure = request_buffers (queue, MIN (count, MAX_SLOTS));

  if (failure == EINVAL && memory_type (queue) != V4L2_MEMORY_MMAP)
    return fail_for_kind (queue, error);
  if (failure || queue->count == 0)
    return sel_device_fail (
        device, "VIDIOC_REQBUFS", failure ? failure : ENOMEM, error);

  for (guint i = 0; i < queue->count && !imports (queue); i++)
    if (!fill_slot (queue, i, error))
      return FALSE;
  return TRUE;
}

SelQueue *
sel_queue_new (SelPort *port, SelQueueKind kind, guint count, GError **error)
{
  SelQueue *queue = g_atomic_rc_box_new0 (SelQueue);

  queue->port = *port;
  queue->kind = kind;
  g_mutex_init (&queue->lock);
  if (!allocate (queue, count, error))
    g_clear_pointer (&queue, sel_queue_free);
  return queue;
}

/* Moves to @unused the memories that no frame has. */
static void
close_slot (SelQueue *queue, Slot *slot, GPtrArray *unused)
{
  for (guint m = 0; m < GST_VIDEO_MAX_PLANES && slot->memory[m]; m++) {
    if (!(slot->lent & (1u << m)))
      g_ptr_array_add (unused, slot->memory[m]);
    else if (!queue->can_orphan && queue->kind == SEL_QUEUE_MAPPED)
      sel_memory_detach (slot->memory[m]);
  }
  if (slot->import.buffer)
    g_ptr_array_add (unused, sel_import_finish (&slot->import));
}

void
sel_queue_free (SelQueue *queue)
{
  GPtrArray *unused =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_mini_object_unref);
  guint32 type = queue->port.type;

  g_mutex_lock (&queue->lock);
  queue->is_closed = TRUE;
  if (queue->count > 0)
    sel_device_ioctl (queue->port.device, VIDIOC_STREAMOFF, &type);
  for (guint i = 0; i < queue->count; i++)
    close_slot (queue, &queue->slots[i], unused);
  g_mutex_unlock (&queue->lock);

  g_ptr_array_unref (unused);
  if (queue->count > 0 && request_buffers (queue, 0) != 0)
    GST_WARNING ("%s keeps its buffers for now", queue->port.device->path);
  g_atomic_rc_box_release_full (queue, clear_queue);
}

gboolean
sel_queue_start (SelQueue *queue, gint *failure, GError **error)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&queue->lock);
  SelDevice *device = queue->port.device;
  guint32 type = queue->port.type;

  *failure = 0;
  for (guint i = 0; i < queue->count && !imports (queue) && !is_output (queue);
       i++) {
    gint refusal = enqueue (queue, &queue->slots[i]);

    if (refusal)
      return sel_device_fail (device, "VIDIOC_QBUF", refusal, error);
  }
  *failure = sel_device_ioctl (device, VIDIOC_STREAMON, &type);
  return !*failure ||
      sel_device_fail (device, "VIDIOC_STREAMON", *failure, error);
}

gint
sel_queue_import (SelQueue *queue, GstBuffer *buffer)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&queue->lock);
  Slot *slot = queue->slots;

  g_return_val_if_fail (queue->n_queued < queue->count, ENOBUFS);
  while (slot->is_queued)
    slot++;
  if (!sel_import_init (
          &slot->import, buffer, &queue->port.layout, memory_type (queue)))
    return EMEDIUMTYPE;

  gint failure = enqueue (queue, slot);

  if (failure)
    gst_buffer_unref (sel_import_finish (&slot->import));
  return failure;
}

static void
lend_memories (SelQueue *queue, Slot *slot, const SelBufferMessage *message,
    SelCaptured *frame)
{
  for (guint m = 0; m < queue->port.layout.n_memories; m++) {
    slot->lent |= 1u << m;
    sel_captured_add_memory (
        frame, &queue->port.layout, m, slot->memory[m], &message->planes[m]);
  }
}

void
sel_queue_lend_blank (SelQueue *queue, SelCaptured *frame)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&queue->lock);
  SelBufferMessage message = { 0 };

  describe_filled (&message, &queue->port.layout);
  lend_memories (queue, queue->slots, &message, frame);
}

static void
return_import (SelQueue *queue, Slot *slot, const SelBufferMessage *message,
    SelCaptured *frame)
{
  const SelBufferLayout *layout = &queue->port.layout;

  for (guint plane = 0; plane < layout->n_planes; plane++)
    frame->offset[plane] =
        slot->import.starts[layout->n_memories > 1 ? plane : 0] +
        layout->offset[plane];
  /* A buffer whose layout was agreed has no room for a header. */
  for (guint m = 0; m < layout->n_memories; m++)
    frame->is_damaged |= message->planes[m].data_offset != 0 ||
        message->planes[m].bytesused < layout->memory[m].least;
  frame->buffer = sel_import_finish (&slot->import);
}

static void
describe (SelCaptured *frame, const struct v4l2_buffer *buffer)
{
  gint64 seconds = buffer->timestamp.tv_sec,
         microseconds = buffer->timestamp.tv_usec;
  gboolean has_time = seconds >= 0 && seconds <= G_MAXUINT32 &&
      microseconds >= 0 && microseconds < G_USEC_PER_SEC &&
      seconds + microseconds > 0;

  *frame = (SelCaptured){
    .is_damaged = (buffer->flags & V4L2_BUF_FLAG_ERROR) != 0,
    .time = has_time
        ? (GstClockTime) (seconds * GST_SECOND + microseconds * GST_USECOND)
        : GST_CLOCK_TIME_NONE,
    .sequence = buffer->sequence,
    .field = buffer->field,
    .flags = buffer->flags,
  };
}

gboolean
sel_queue_dequeue (SelQueue *queue, SelCaptured *frame, GError **error)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&queue->lock);
  SelDevice *device = queue->port.device;
  SelBufferMessage message = { 0 };

  if (queue->late_failure)
    return sel_device_fail (device, "VIDIOC_QBUF", queue->late_failure, error);

  gint failure = sel_buffer_exchange (
      &queue->port, VIDIOC_DQBUF, memory_type (queue), &message);

  if (failure)
    return failure == EAGAIN ||
        sel_device_fail (device, "VIDIOC_DQBUF", failure, error);
  if (message.buffer.index >= queue->count ||
      !queue->slots[message.buffer.index].is_queued)
    return sel_device_fail_nonsense (device, "index", error);

  Slot *slot = &queue->slots[message.buffer.index];

  slot->is_queued = FALSE;
  queue->n_queued--;
  describe (frame, &message.buffer);
  if (imports (queue))
    return_import (queue, slot, &message, frame);
  else
    lend_memories (queue, slot, &message, frame);
  /* libv4l2's converted frames go away with the stream. */
  frame->is_needed_back =
      queue->n_queued < DRIVERS_SHARE || sel_device_is_converting (device);
  return TRUE;
}

guint
sel_queue_count (const SelQueue *queue)
{
  return queue->count;
}

gboolean
sel_queue_pins_buffers (const SelQueue *queue)
{
  return queue->kind == SEL_QUEUE_EXPORTED && !queue->can_orphan;
}

guint
sel_queue_count_queued (SelQueue *queue)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&queue->lock);

  return queue->n_queued;
}
