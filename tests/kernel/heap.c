/* A pool of DMABufs from the kernel's system heap.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/kernel/heap.h"

#include <fcntl.h>
#include <gst/allocators/allocators.h>
#include <linux/dma-heap.h>

#include "tests/kernel/vivid.h"

G_DECLARE_FINAL_TYPE (HeapPool, heap_pool, HEAP, POOL, GstBufferPool)

struct _HeapPool {
  GstBufferPool parent;
};

G_DEFINE_TYPE (HeapPool, heap_pool, GST_TYPE_BUFFER_POOL)

static GstFlowReturn
alloc_buffer (
    GstBufferPool *pool, GstBuffer **buffer, GstBufferPoolAcquireParams *params)
{
  g_autoptr (GstStructure) config = gst_buffer_pool_get_config (pool);
  g_autoptr (GstAllocator) allocator = gst_dmabuf_allocator_new ();
  guint size = 0;

  gst_buffer_pool_config_get_params (config, NULL, &size, NULL, NULL);

  struct dma_heap_allocation_data request = { .len = size, .fd_flags = O_RDWR };

  guest_ioctl ("/dev/dma_heap/system", DMA_HEAP_IOCTL_ALLOC, &request);
  *buffer = gst_buffer_new ();
  gst_buffer_append_memory (
      *buffer, gst_dmabuf_allocator_alloc (allocator, (gint) request.fd, size));
  return GST_FLOW_OK;
}

static void
heap_pool_class_init (HeapPoolClass *klass)
{
  GST_BUFFER_POOL_CLASS (klass)->alloc_buffer = alloc_buffer;
}

static void
heap_pool_init (HeapPool *pool)
{
}

GstBufferPool *
guest_dmabuf_pool_new (void)
{
  return gst_object_ref_sink (g_object_new (heap_pool_get_type (), NULL));
}
