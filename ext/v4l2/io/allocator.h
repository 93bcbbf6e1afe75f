/* The memory of a driver's buffers, from REQBUFS until they are given up.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/allocators/allocators.h>

#include "ext/v4l2/io/queue.h"

G_BEGIN_DECLS

typedef enum {
  /* V4L2_MEMORY_MMAP, as system memory or exported as DMABuf. */
  SEL_MEMORY_MAPPED,
  SEL_MEMORY_EXPORTED,
  /* V4L2_MEMORY_USERPTR, with pages of our own. */
  SEL_MEMORY_ALLOCATED,
  /* Another element has the memory, and the allocator has none. */
  SEL_MEMORY_IMPORTS_POINTERS,
  SEL_MEMORY_IMPORTS_DMABUFS,
} SelMemoryKind;

/* The enum v4l2_memory for @kind. */
guint32 sel_memory_type (SelMemoryKind kind);

G_DECLARE_FINAL_TYPE (
    SelAllocator, sel_allocator, SEL, ALLOCATOR, GstDmaBufAllocator)

/* For the layout that @queue has now. The driver decides the real count. The
 * error is GST_RESOURCE_ERROR_SETTINGS if another kind might work. */
SelAllocator *sel_allocator_new (
    SelQueue *queue, SelMemoryKind kind, guint count, GError **error);

/* Gives up the driver's buffers. Memory that is still in use stays valid,
 * unless libv4l2 is converting. */
void sel_allocator_orphan (SelAllocator *self);

guint sel_allocator_count (SelAllocator *self);

/* Memory @m of buffer @index. */
GstMemory *sel_allocator_peek (SelAllocator *self, guint index, guint m);

/* What QBUF has to be told about that memory. */
struct v4l2_plane sel_allocator_plane (
    SelAllocator *self, guint index, guint m);

/* Whether anyone else has a reference to a memory of buffer @index. */
gboolean sel_allocator_is_in_use (SelAllocator *self, guint index);

/* Whether memory that is in use keeps the driver's buffers allocated until its
 * file is closed. Before Linux 5.0, exported memory does. */
gboolean sel_allocator_pins_buffers (SelAllocator *self);

G_END_DECLS
