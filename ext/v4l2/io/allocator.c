/* The memory of a driver's buffers, from REQBUFS until they are given up.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "ext/v4l2/io/allocator.h"

#include <fcntl.h>
#include <glib/gi18n-lib.h>
#include <string.h>
#include <sys/mman.h>

#include "ext/v4l2/debug.h"
#include "ext/v4l2/device/libv4l2.h"

#define READ_WRITE (PROT_READ | PROT_WRITE)

typedef struct {
  gpointer address;
  gsize length;
  gboolean is_libv4l2s;
} Mapping;

struct _SelAllocator {
  GstDmaBufAllocator parent;

  SelQueue queue;
  SelMemoryKind kind;
  gboolean can_orphan;
  guint count;
  GstMemory *memory[VIDEO_MAX_FRAME][GST_VIDEO_MAX_PLANES];
  /* NULL for exported memory. */
  gpointer address[VIDEO_MAX_FRAME][GST_VIDEO_MAX_PLANES];
};

G_DEFINE_FINAL_TYPE (SelAllocator, sel_allocator, GST_TYPE_DMABUF_ALLOCATOR)

guint32
sel_memory_type (SelMemoryKind kind)
{
  if (kind == SEL_MEMORY_ALLOCATED || kind == SEL_MEMORY_IMPORTS_POINTERS)
    return V4L2_MEMORY_USERPTR;
  return kind == SEL_MEMORY_IMPORTS_DMABUFS ? V4L2_MEMORY_DMABUF
                                            : V4L2_MEMORY_MMAP;
}

static gpointer
map_anonymous (gsize size)
{
  return mmap (NULL, size, READ_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
}

static void
unmap (gpointer data)
{
  Mapping *mapping = data;

  (mapping->is_libv4l2s ? v4l2_munmap : munmap) (
      mapping->address, mapping->length);
  g_free (mapping);
}

static GstMemory *
map (SelAllocator *self, const struct v4l2_plane *plane, gpointer *address)
{
  SelDevice *device = self->queue.device;
  Mapping mapping = { NULL, plane->length };

  if (self->kind == SEL_MEMORY_ALLOCATED)
    *address = map_anonymous (plane->length);
  else if ((mapping.is_libv4l2s = sel_device_is_converting (device)))
    *address = v4l2_mmap (NULL, plane->length, READ_WRITE, MAP_SHARED,
        device->fd, plane->m.mem_offset);
  else
    *address = mmap (NULL, plane->length, READ_WRITE, MAP_SHARED, device->fd,
        plane->m.mem_offset);
  if ((mapping.address = *address) == MAP_FAILED)
    return NULL;
  return gst_memory_new_wrapped (0, *address, plane->length, 0, plane->length,
      g_memdup2 (&mapping, sizeof mapping), unmap);
}

/* The parent class brackets each access with DMA_BUF_IOCTL_SYNC. */
static GstMemory *
export_dmabuf (SelAllocator *self, guint index, guint m, gsize length)
{
  struct v4l2_exportbuffer request = { .type = self->queue.type,
    .index = index,
    .plane = m,
    .flags = O_RDWR | O_CLOEXEC };

  if (sel_device_ioctl (self->queue.device, VIDIOC_EXPBUF, &request) != 0)
    return NULL;
  return gst_dmabuf_allocator_alloc_with_flags (
      GST_ALLOCATOR (self), request.fd, length, GST_FD_MEMORY_FLAG_KEEP_MAPPED);
}

static gboolean
fail_for_kind (SelAllocator *self, GError **error)
{
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      _ ("Device %s does not work with this kind of memory. Set \"io-mode\" to "
         "auto."),
      self->queue.device->path);
  return FALSE;
}

static gboolean
add_buffer (SelAllocator *self, guint index, GError **error)
{
  const SelBufferLayout *layout = &self->queue.layout;
  SelDevice *device = self->queue.device;
  SelBufferMessage message = { .buffer.index = index };
  gboolean is_exported = self->kind == SEL_MEMORY_EXPORTED;
  gint failure = self->kind == SEL_MEMORY_ALLOCATED
      ? 0
      : sel_queue_buffer_ioctl (
            &self->queue, VIDIOC_QUERYBUF, V4L2_MEMORY_MMAP, &message);

  if (failure)
    return sel_device_fail (device, "VIDIOC_QUERYBUF", failure, error);
  for (guint m = 0; m < layout->n_memories; m++) {
    struct v4l2_plane *plane = &message.planes[m];

    if (self->kind == SEL_MEMORY_ALLOCATED)
      plane->length = layout->memory[m].size;
    if (plane->length < layout->memory[m].least || plane->length > G_MAXINT)
      return sel_device_fail_bad_value (device, "length", error);
    self->memory[index][m] = is_exported
        ? export_dmabuf (self, index, m, plane->length)
        : map (self, plane, &self->address[index][m]);
    if (!self->memory[index][m])
      return is_exported ? fail_for_kind (self, error)
                         : sel_device_fail (device, "mmap", errno, error);
  }
  return TRUE;
}

static gint
request_buffers (SelAllocator *self, guint count)
{
  struct v4l2_requestbuffers request = { .count = count,
    .type = self->queue.type,
    .memory = sel_memory_type (self->kind) };
  gint failure =
      sel_device_ioctl (self->queue.device, VIDIOC_REQBUFS, &request);

  self->can_orphan =
      (request.capabilities & V4L2_BUF_CAP_SUPPORTS_ORPHANED_BUFS) != 0;
  self->count =
      failure || count == 0 ? 0 : MIN (request.count, VIDEO_MAX_FRAME);
  return failure;
}

static gboolean
allocate (SelAllocator *self, guint count, GError **error)
{
  static const gchar *const names[] = { "mapped", "exported", "user-pointer",
    "imported user-pointer", "imported DMABuf" };
  gint failure = request_buffers (self, MIN (count, VIDEO_MAX_FRAME));

  GST_INFO_OBJECT (self, "asked for %u %s buffers, got %u", count,
      names[self->kind], self->count);
  if (failure == EINVAL && sel_memory_type (self->kind) != V4L2_MEMORY_MMAP)
    return fail_for_kind (self, error);
  if (self->count == 0)
    return sel_device_fail (self->queue.device, "VIDIOC_REQBUFS",
        failure ? failure : ENOMEM, error);
  for (guint i = 0; i < self->count && self->kind <= SEL_MEMORY_ALLOCATED; i++)
    if (!add_buffer (self, i, error))
      return FALSE;
  return TRUE;
}

SelAllocator *
sel_allocator_new (
    SelQueue *queue, SelMemoryKind kind, guint count, GError **error)
{
  g_autoptr (SelAllocator) self =
      gst_object_ref_sink (g_object_new (sel_allocator_get_type (), NULL));

  self->queue = *queue;
  self->kind = kind;
  if (allocate (self, count, error))
    return g_steal_pointer (&self);
  sel_allocator_orphan (self);
  return NULL;
}

/* Before Linux 5.0 a mapping blocks REQBUFS. This puts a private copy in its
 * place, while others may be reading it. */
static void
detach (gpointer address, gsize length)
{
  gpointer copy = map_anonymous (length);

  if (copy == MAP_FAILED)
    return;
  memcpy (copy, address, length);
  if (mremap (copy, length, length, MREMAP_MAYMOVE | MREMAP_FIXED, address) ==
      MAP_FAILED)
    munmap (copy, length);
}

void
sel_allocator_orphan (SelAllocator *self)
{
  for (guint i = 0; i < self->count; i++) {
    gboolean detaches = self->kind == SEL_MEMORY_MAPPED && !self->can_orphan &&
        sel_allocator_is_in_use (self, i);

    for (guint m = 0; m < GST_VIDEO_MAX_PLANES && self->memory[i][m]; m++) {
      if (detaches)
        detach (self->address[i][m], self->memory[i][m]->maxsize);
      g_clear_pointer (&self->memory[i][m], gst_memory_unref);
    }
  }
  if (self->count > 0 && request_buffers (self, 0) != 0)
    GST_WARNING_OBJECT (
        self, "%s keeps its buffers for now", self->queue.device->path);
}

guint
sel_allocator_count (SelAllocator *self)
{
  return self->count;
}

GstMemory *
sel_allocator_peek (SelAllocator *self, guint index, guint m)
{
  return self->memory[index][m];
}

struct v4l2_plane
sel_allocator_plane (SelAllocator *self, guint index, guint m)
{
  if (self->kind != SEL_MEMORY_ALLOCATED)
    return (struct v4l2_plane){ 0 };
  return (struct v4l2_plane){ .length = self->memory[index][m]->maxsize,
    .m.userptr = (guintptr) self->address[index][m] };
}

gboolean
sel_allocator_is_in_use (SelAllocator *self, guint index)
{
  for (guint m = 0; m < GST_VIDEO_MAX_PLANES && self->memory[index][m]; m++)
    if (GST_MINI_OBJECT_REFCOUNT_VALUE (self->memory[index][m]) > 1)
      return TRUE;
  return FALSE;
}

gboolean
sel_allocator_pins_buffers (SelAllocator *self)
{
  return self->kind == SEL_MEMORY_EXPORTED && !self->can_orphan;
}

static void
sel_allocator_init (SelAllocator *self)
{
}

static void
sel_allocator_class_init (SelAllocatorClass *klass)
{
}
