/* The memory of a driver's buffers: mapped, exported, or our own.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/v4l2/memory.h"

#include <fcntl.h>
#include <gst/allocators/allocators.h>
#include <libv4l2.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define READ_WRITE (PROT_READ | PROT_WRITE)

typedef struct {
  gpointer address;
  gsize length;
  gboolean is_libv4l2s;
} Mapping;

#define MAPPING_QUARK g_quark_from_static_string ("GstV4l2SelMapping")

gint
sel_buffer_exchange (
    SelPort *port, gulong request, guint32 memory, SelBufferMessage *message)
{
  struct v4l2_buffer *buffer = &message->buffer;
  struct v4l2_plane *plane = &message->planes[0];

  buffer->type = port->type;
  buffer->memory = memory;
  if (V4L2_TYPE_IS_MULTIPLANAR (port->type)) {
    buffer->m.planes = message->planes;
    buffer->length = port->layout.n_memories;
    return sel_device_ioctl (port->device, request, buffer);
  }

  G_STATIC_ASSERT (sizeof buffer->m == sizeof plane->m);
  memcpy (&buffer->m, &plane->m, sizeof buffer->m);
  buffer->length = plane->length;
  buffer->bytesused = plane->bytesused;

  gint failure = sel_device_ioctl (port->device, request, buffer);

  memcpy (&plane->m, &buffer->m, sizeof plane->m);
  plane->length = buffer->length;
  plane->bytesused = buffer->bytesused;
  return failure;
}

static void
unmap (gpointer data)
{
  Mapping *mapping = data;

  if (mapping->is_libv4l2s)
    v4l2_munmap (mapping->address, mapping->length);
  else
    munmap (mapping->address, mapping->length);
  g_free (mapping);
}

static GstMemory *
wrap (Mapping mapping)
{
  if (mapping.address == MAP_FAILED)
    return NULL;

  Mapping *kept = g_memdup2 (&mapping, sizeof mapping);
  GstMemory *memory = gst_memory_new_wrapped (
      0, mapping.address, mapping.length, 0, mapping.length, kept, unmap);

  gst_mini_object_set_qdata (
      GST_MINI_OBJECT (memory), MAPPING_QUARK, kept, NULL);
  return memory;
}

static Mapping *
mapping_of (GstMemory *memory)
{
  return gst_mini_object_get_qdata (GST_MINI_OBJECT (memory), MAPPING_QUARK);
}

GstMemory *
sel_memory_map (SelDevice *device, const struct v4l2_plane *plane)
{
  Mapping mapping = { NULL, plane->length, sel_device_is_converting (device) };

  mapping.address = mapping.is_libv4l2s
      ? v4l2_mmap (NULL, plane->length, READ_WRITE, MAP_SHARED, device->fd,
            plane->m.mem_offset)
      : mmap (NULL, plane->length, READ_WRITE, MAP_SHARED, device->fd,
            plane->m.mem_offset);
  return wrap (mapping);
}

static gpointer
map_anonymous (gsize size)
{
  return mmap (NULL, size, READ_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
}

GstMemory *
sel_memory_allocate (gsize size)
{
  return wrap ((Mapping){ map_anonymous (size), size });
}

GstMemory *
sel_memory_export (SelPort *port, guint index, guint plane, gsize length)
{
  struct v4l2_exportbuffer request = { .type = port->type,
    .index = index,
    .plane = plane,
    .flags = O_RDWR | O_CLOEXEC };

  if (sel_device_ioctl (port->device, VIDIOC_EXPBUF, &request) != 0)
    return NULL;

  /* This allocator brackets each access with DMA_BUF_IOCTL_SYNC. */
  g_autoptr (GstAllocator) allocator = gst_dmabuf_allocator_new ();

  return gst_dmabuf_allocator_alloc_with_flags (
      allocator, request.fd, length, GST_FD_MEMORY_FLAG_KEEP_MAPPED);
}

gpointer
sel_memory_address (GstMemory *memory)
{
  return mapping_of (memory)->address;
}

void
sel_memory_detach (GstMemory *memory)
{
  const Mapping *mapping = mapping_of (memory);
  gpointer copy = mapping ? map_anonymous (mapping->length) : MAP_FAILED;

  if (copy == MAP_FAILED)
    return;
  memcpy (copy, mapping->address, mapping->length);
  if (mremap (copy, mapping->length, mapping->length,
          MREMAP_MAYMOVE | MREMAP_FIXED, mapping->address) == MAP_FAILED)
    munmap (copy, mapping->length);
}
