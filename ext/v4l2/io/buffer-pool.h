/* A driver's buffers as a GstBufferPool, for a capture or an output queue.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/io/allocator.h"

G_BEGIN_DECLS

/* On a capture queue, filled buffers come from sel_buffer_pool_dequeue(), and
 * go back to the driver when they are released, in whichever thread. On an
 * output queue, empty ones come from gst_buffer_pool_acquire_buffer(), and go
 * to the driver through sel_buffer_pool_queue(). */
G_DECLARE_FINAL_TYPE (
    SelBufferPool, sel_buffer_pool, SEL, BUFFER_POOL, GstBufferPool)

/* The arguments and the error are those of sel_allocator_new(). */
SelBufferPool *sel_buffer_pool_new (
    SelQueue *queue, SelMemoryKind kind, guint count, GError **error);

/* Stops streaming, orphans the buffers and drops the caller's reference. */
void sel_buffer_pool_close (SelBufferPool *self);

/* Queues the pool's own capture buffers, and starts streaming. @failure is what
 * STREAMON answered. */
gboolean sel_buffer_pool_stream_on (
    SelBufferPool *self, gint *failure, GError **error);

/* Gives the driver one of the pool's buffers, or for a kind that imports
 * another element's: EMEDIUMTYPE if that does not suit the driver. */
gint sel_buffer_pool_queue (SelBufferPool *self, GstBuffer *buffer);

/* Leaves @buffer NULL if none is ready. Otherwise it has a video meta, and is
 * as sel_queue_describe() makes it; one that is cut short is CORRUPTED too. */
gboolean sel_buffer_pool_dequeue (
    SelBufferPool *self, GstBuffer **buffer, GError **error);

/* Has all queued buffers count as dequeued, without asking the driver. */
void sel_buffer_pool_forget_queued (SelBufferPool *self);

/* An empty output buffer that belongs to no GstBufferPool. NULL unless it
 * leaves
 * @n_kept that are free, or that only the driver has. */
GstBuffer *sel_buffer_pool_take (SelBufferPool *self, guint n_kept);

/* Whether @buffer is one of the pool's, as it was handed out, and not queued.
 */
gboolean sel_buffer_pool_owns (SelBufferPool *self, GstBuffer *buffer);

SelAllocator *sel_buffer_pool_allocator (SelBufferPool *self);
const SelBufferLayout *sel_buffer_pool_layout (SelBufferPool *self);

/* Gives the driver the buffers that have become free, and returns how many it
 * has. */
guint sel_buffer_pool_requeue (SelBufferPool *self);

/* Whether the last dequeued buffer must be copied and released, not kept. */
gboolean sel_buffer_pool_needs_buffer_back (SelBufferPool *self);

G_END_DECLS
