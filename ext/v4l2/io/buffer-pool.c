/* A driver's buffers as a GstBufferPool, for a capture or an output queue.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/v4l2/io/buffer-pool.h"

#include "ext/v4l2/io/import.h"

/* One that is being filled, and one for the frame after it. */
#define DRIVERS_SHARE 2

typedef enum {
  STATE_FREE,
  STATE_ACQUIRED,
  STATE_QUEUED,
} State;

struct _SelBufferPool {
  GstBufferPool parent;

  SelQueue queue;
  guint32 memory_type;
  gboolean imports;
  SelAllocator *allocator;

  GMutex lock;
  /* Zero once the pool is closed. */
  guint count;
  guint n_queued;
  /* Of a QBUF in another thread, for the next dequeue to report. */
  gint late_failure;
  State states[VIDEO_MAX_FRAME];
  /* The order in which buffers were forgotten. */
  guint64 serial, serials[VIDEO_MAX_FRAME];
  /* The buffers that sel_buffer_pool_queue() gave to the driver. */
  SelImport given[VIDEO_MAX_FRAME];
};

G_DEFINE_FINAL_TYPE (SelBufferPool, sel_buffer_pool, GST_TYPE_BUFFER_POOL)

static gboolean
is_output (SelBufferPool *self)
{
  return V4L2_TYPE_IS_OUTPUT (self->queue.type);
}

/* The first, which is likeliest to be in the cache. But of forgotten ones the
 * oldest, as the others may still be read. The count if there is none. This and
 * the next four need the lock. */
static guint
find_free (SelBufferPool *self)
{
  guint index = self->count;

  for (guint i = 0; i < self->count; i++)
    if (self->states[i] == STATE_FREE &&
        (index == self->count || self->serials[i] < self->serials[index]))
      index = i;
  return index;
}

/* The acquired buffer whose memory @buffer has, or the count. */
static guint
find_acquired (SelBufferPool *self, GstBuffer *buffer)
{
  guint n_memories = self->queue.layout.n_memories;

  for (guint i = 0; i < self->count && !self->imports &&
       gst_buffer_n_memory (buffer) == n_memories;
       i++) {
    gboolean is_same = self->states[i] == STATE_ACQUIRED;

    for (guint m = 0; m < n_memories && is_same; m++) {
      GstMemory *memory = gst_buffer_peek_memory (buffer, m);

      is_same = memory == sel_allocator_peek (self->allocator, i, m) &&
          memory->offset == 0;
    }
    if (is_same)
      return i;
  }
  return self->count;
}

static guint32
output_field (const SelBufferLayout *layout, GstBuffer *buffer)
{
  if (layout->field != V4L2_FIELD_ALTERNATE)
    return layout->field;
  return GST_VIDEO_BUFFER_IS_BOTTOM_FIELD (buffer) ? V4L2_FIELD_BOTTOM
                                                   : V4L2_FIELD_TOP;
}

static gint
enqueue (SelBufferPool *self, guint index)
{
  const SelBufferLayout *layout = &self->queue.layout;
  GstBuffer *given = self->given[index].buffer;
  SelBufferMessage message = {
    .buffer = { .index = index,
        .field = is_output (self) ? output_field (layout, given) : 0 }
  };

  for (guint m = 0; m < layout->n_memories; m++) {
    struct v4l2_plane *plane = &message.planes[m];

    *plane = self->imports ? self->given[index].planes[m]
                           : sel_allocator_plane (self->allocator, index, m);
    if (is_output (self))
      plane->length = plane->bytesused = layout->memory[m].size;
    if (is_output (self) && layout->n_planes == 0)
      plane->bytesused = gst_buffer_get_size (given);
  }
  gint failure = sel_queue_buffer_ioctl (
      &self->queue, VIDIOC_QBUF, self->memory_type, &message);

  if (!failure) {
    self->states[index] = STATE_QUEUED;
    self->n_queued++;
  }
  return failure;
}

/* A buffer's memory may live on in a copy of the buffer, of whose end no pool
 * is told. So every release and every dequeue looks at all buffers. */
static void
reclaim (SelBufferPool *self)
{
  for (guint i = 0; i < self->count && !self->late_failure; i++) {
    if (self->states[i] != STATE_ACQUIRED ||
        sel_allocator_is_in_use (self->allocator, i))
      continue;
    if (is_output (self))
      self->states[i] = STATE_FREE;
    else
      self->late_failure = enqueue (self, i);
  }
}

/* On a capture queue, only the buffer that was just dequeued is free. */
static GstBuffer *
take_free (SelBufferPool *self)
{
  guint index = find_free (self);

  if (index == self->count || self->imports)
    return NULL;

  GstBuffer *buffer = gst_buffer_new ();

  self->states[index] = STATE_ACQUIRED;
  for (guint m = 0; m < self->queue.layout.n_memories; m++) {
    GstMemory *memory = sel_allocator_peek (self->allocator, index, m);

    /* Its last user may have resized it. */
    if (is_output (self))
      gst_memory_resize (memory, -(gssize) memory->offset, memory->maxsize);
    gst_buffer_append_memory (buffer, gst_memory_ref (memory));
  }
  if (is_output (self))
    sel_buffer_layout_add_meta (&self->queue.layout, buffer);
  return buffer;
}

static GstFlowReturn
acquire_buffer (
    GstBufferPool *pool, GstBuffer **buffer, GstBufferPoolAcquireParams *params)
{
  SelBufferPool *self = SEL_BUFFER_POOL (pool);
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  if ((*buffer = take_free (self)))
    return GST_FLOW_OK;
  return self->count == 0 ? GST_FLOW_FLUSHING : GST_FLOW_EOS;
}

/* The allocator and the queued buffer have a reference each. */
static gboolean
is_only_queued (SelBufferPool *self, guint index)
{
  GstBuffer *given = self->given[index].buffer;

  return given && gst_buffer_is_writable (given) &&
      GST_MINI_OBJECT_REFCOUNT_VALUE (gst_buffer_peek_memory (given, 0)) == 2;
}

GstBuffer *
sel_buffer_pool_take (SelBufferPool *self, guint n_kept)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  guint n_unused = 0;

  reclaim (self);
  for (guint i = 0; i < self->count; i++)
    n_unused += self->states[i] == STATE_FREE || is_only_queued (self, i);
  return n_unused > n_kept ? take_free (self) : NULL;
}

gboolean
sel_buffer_pool_owns (SelBufferPool *self, GstBuffer *buffer)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  return find_acquired (self, buffer) < self->count &&
      sel_buffer_has_layout (buffer, &self->queue.layout);
}

const SelBufferLayout *
sel_buffer_pool_layout (SelBufferPool *self)
{
  return &self->queue.layout;
}

static void
release_buffer (GstBufferPool *pool, GstBuffer *buffer)
{
  gst_buffer_unref (buffer);
  sel_buffer_pool_requeue (SEL_BUFFER_POOL (pool));
}

SelBufferPool *
sel_buffer_pool_new (
    SelQueue *queue, SelMemoryKind kind, guint count, GError **error)
{
  SelAllocator *allocator = sel_allocator_new (queue, kind, count, error);

  if (!allocator)
    return NULL;

  SelBufferPool *self =
      gst_object_ref_sink (g_object_new (sel_buffer_pool_get_type (), NULL));
  GstBufferPool *pool = GST_BUFFER_POOL (self);

  self->queue = *queue;
  self->memory_type = sel_memory_type (kind);
  self->imports = kind >= SEL_MEMORY_IMPORTS_POINTERS;
  self->allocator = allocator;
  self->count = sel_allocator_count (allocator);
  gst_buffer_pool_set_config (pool, gst_buffer_pool_get_config (pool));
  gst_buffer_pool_set_active (pool, TRUE);
  return self;
}

/* GstBufferPool would wait for downstream's buffers before it stops. */
void
sel_buffer_pool_close (SelBufferPool *self)
{
  guint32 type = self->queue.type;

  g_mutex_lock (&self->lock);
  self->count = 0;
  g_mutex_unlock (&self->lock);

  sel_device_ioctl (self->queue.device, VIDIOC_STREAMOFF, &type);
  for (guint i = 0; i < VIDEO_MAX_FRAME; i++)
    if (self->given[i].buffer)
      gst_buffer_unref (sel_import_finish (&self->given[i]));
  sel_allocator_orphan (self->allocator);
  gst_buffer_pool_set_active (GST_BUFFER_POOL (self), FALSE);
  gst_object_unref (self);
}

gboolean
sel_buffer_pool_stream_on (SelBufferPool *self, gint *failure, GError **error)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  SelDevice *device = self->queue.device;
  guint32 type = self->queue.type;

  *failure = 0;
  for (guint i = 0; i < self->count && !self->imports && !is_output (self);
       i++) {
    gint refusal = enqueue (self, i);

    if (refusal)
      return sel_device_fail (device, "VIDIOC_QBUF", refusal, error);
  }
  *failure = sel_device_ioctl (device, VIDIOC_STREAMON, &type);
  return !*failure ||
      sel_device_fail (device, "VIDIOC_STREAMON", *failure, error);
}

gint
sel_buffer_pool_queue (SelBufferPool *self, GstBuffer *buffer)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  guint index = self->imports ? find_free (self) : find_acquired (self, buffer);

  if (index == self->count)
    return ENOBUFS;
  if (!self->imports)
    self->given[index].buffer = gst_buffer_ref (buffer);
  else if (!sel_import_init (
               &self->given[index], buffer, &self->queue, self->memory_type))
    return EMEDIUMTYPE;

  gint failure = enqueue (self, index);

  if (failure)
    gst_buffer_unref (sel_import_finish (&self->given[index]));
  return failure;
}

/* Narrows each memory of @buffer to the part that the driver has filled. */
static gboolean
apply_bytesused (
    SelBufferPool *self, GstBuffer *buffer, const struct v4l2_plane *plane)
{
  const SelBufferLayout *layout = &self->queue.layout;

  for (guint m = 0; m < layout->n_memories; m++, plane++) {
    gsize used = plane->bytesused - plane->data_offset;

    /* An imported buffer has no room for a header. */
    if (plane->data_offset > (self->imports ? 0 : plane->bytesused) ||
        used < layout->memory[m].least)
      return FALSE;
    if (self->imports)
      continue;

    GstMemory *memory = gst_buffer_peek_memory (buffer, m);

    if (plane->bytesused > memory->maxsize)
      return FALSE;
    gst_memory_resize (memory,
        (gssize) plane->data_offset - (gssize) memory->offset,
        MIN (used, layout->memory[m].padded));
  }
  return TRUE;
}

/* Returns the buffer that was given to the driver, if any. Releasing it may
 * take the lock. */
static GstBuffer *
mark_returned (SelBufferPool *self, guint index)
{
  self->states[index] =
      is_output (self) && !self->imports ? STATE_ACQUIRED : STATE_FREE;
  self->n_queued--;
  return sel_import_finish (&self->given[index]);
}

/* Leaves the index at VIDEO_MAX_FRAME if no buffer is ready. */
static gboolean
dequeue (SelBufferPool *self, SelBufferMessage *message, GstBuffer **given,
    GError **error)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  SelDevice *device = self->queue.device;
  guint32 *index = &message->buffer.index;

  reclaim (self);
  if (self->late_failure)
    return sel_device_fail (device, "VIDIOC_QBUF", self->late_failure, error);

  gint failure = sel_queue_buffer_ioctl (
      &self->queue, VIDIOC_DQBUF, self->memory_type, message);

  if (failure) {
    *index = VIDEO_MAX_FRAME;
    return failure == EAGAIN ||
        sel_device_fail (device, "VIDIOC_DQBUF", failure, error);
  }
  if (*index >= self->count || self->states[*index] != STATE_QUEUED)
    return sel_device_fail_bad_value (device, "index", error);
  *given = mark_returned (self, *index);
  return TRUE;
}

gboolean
sel_buffer_pool_dequeue (
    SelBufferPool *self, GstBuffer **buffer, GError **error)
{
  SelBufferMessage message = { 0 };

  if (!dequeue (self, &message, buffer, error))
    return FALSE;
  if (message.buffer.index == VIDEO_MAX_FRAME || is_output (self))
    return TRUE;
  if (!*buffer)
    gst_buffer_pool_acquire_buffer (GST_BUFFER_POOL (self), buffer, NULL);
  sel_queue_describe (&self->queue, &message.buffer, *buffer);
  if (!apply_bytesused (self, *buffer, message.planes))
    GST_BUFFER_FLAG_SET (*buffer, GST_BUFFER_FLAG_CORRUPTED);
  else if (!self->imports)
    sel_buffer_layout_add_meta (&self->queue.layout, *buffer);
  return TRUE;
}

void
sel_buffer_pool_forget_queued (SelBufferPool *self)
{
  GstBuffer *given[VIDEO_MAX_FRAME] = { NULL };

  g_mutex_lock (&self->lock);
  for (guint i = 0; i < self->count; i++)
    if (self->states[i] == STATE_QUEUED) {
      given[i] = mark_returned (self, i);
      self->serials[i] = ++self->serial;
    }
  g_mutex_unlock (&self->lock);

  for (guint i = 0; i < VIDEO_MAX_FRAME; i++)
    gst_clear_buffer (&given[i]);
}

SelAllocator *
sel_buffer_pool_allocator (SelBufferPool *self)
{
  return self->allocator;
}

guint
sel_buffer_pool_requeue (SelBufferPool *self)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  reclaim (self);
  return self->n_queued;
}

/* libv4l2's converted frames go away with the stream. */
gboolean
sel_buffer_pool_needs_buffer_back (SelBufferPool *self)
{
  return sel_buffer_pool_requeue (self) < DRIVERS_SHARE ||
      sel_device_is_converting (self->queue.device);
}

static void
finalize (GObject *object)
{
  gst_object_unref (SEL_BUFFER_POOL (object)->allocator);
  g_mutex_clear (&SEL_BUFFER_POOL (object)->lock);
  G_OBJECT_CLASS (sel_buffer_pool_parent_class)->finalize (object);
}

static void
sel_buffer_pool_init (SelBufferPool *self)
{
  g_mutex_init (&self->lock);
}

static void
sel_buffer_pool_class_init (SelBufferPoolClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = finalize;
  GST_BUFFER_POOL_CLASS (klass)->acquire_buffer = acquire_buffer;
  GST_BUFFER_POOL_CLASS (klass)->reset_buffer = NULL;
  GST_BUFFER_POOL_CLASS (klass)->release_buffer = release_buffer;
}
