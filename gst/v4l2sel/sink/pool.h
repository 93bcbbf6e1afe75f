/* The pool that the sink offers upstream.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/video.h>

#include "ext/v4l2/io/buffer-pool.h"

G_BEGIN_DECLS

/* Hands out the driver's buffers while it has some to spare, and else system
 * memory. So it never blocks, and it outlives any restart of the device. */
G_DECLARE_FINAL_TYPE (
    SelSinkPool, sel_sink_pool, SEL, SINK_POOL, GstVideoBufferPool)

SelSinkPool *sel_sink_pool_new (void);

/* @buffers may be NULL. Unless @allows_padding, they are used only if they look
 * like ordinary buffers. */
void sel_sink_pool_set_buffers (
    SelSinkPool *self, SelBufferPool *buffers, gboolean allows_padding);

G_END_DECLS
