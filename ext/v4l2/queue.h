/* A driver's buffer queue.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/captured.h"
#include "ext/v4l2/port.h"

G_BEGIN_DECLS

typedef enum {
  /* The queue has the memory. A buffer returns to the driver when the last of
   * its memories is released, in whichever thread. */
  SEL_QUEUE_MAPPED,
  SEL_QUEUE_EXPORTED,
  SEL_QUEUE_ALLOCATED,
  /* The caller has it, and passes it in with sel_queue_import(). */
  SEL_QUEUE_IMPORTS_POINTERS,
  SEL_QUEUE_IMPORTS_DMABUFS,
} SelQueueKind;

typedef struct _SelQueue SelQueue;

/* For the layout that @port has now. The driver decides the real count. The
 * error is GST_RESOURCE_ERROR_SETTINGS if another kind might work. */
SelQueue *sel_queue_new (
    SelPort *port, SelQueueKind kind, guint count, GError **error);

/* Stops streaming and gives up the driver's buffers. Frames that are still in
 * use stay valid. */
void sel_queue_free (SelQueue *queue);

/* Queues the queue's own capture buffers, and starts streaming. @failure is
 * what STREAMON answered. */
gboolean sel_queue_start (SelQueue *queue, gint *failure, GError **error);

/* For an output queue of its own memory: an empty frame, which is queued when
 * it is cleared. */
void sel_queue_lend_blank (SelQueue *queue, SelCaptured *frame);

/* Needs a free slot. EMEDIUMTYPE if @buffer does not suit the driver. */
gint sel_queue_import (SelQueue *queue, GstBuffer *buffer);

/* Leaves @frame without a buffer if none is ready. */
gboolean sel_queue_dequeue (
    SelQueue *queue, SelCaptured *frame, GError **error);

guint sel_queue_count (const SelQueue *queue);

/* Whether frames that outlive the queue keep the driver's buffers allocated
 * until its file is closed. Before Linux 5.0, exported ones do. */
gboolean sel_queue_pins_buffers (const SelQueue *queue);

/* How many buffers the driver has. */
guint sel_queue_count_queued (SelQueue *queue);

G_END_DECLS
