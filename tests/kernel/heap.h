/* A pool of DMABufs from the kernel's system heap.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

GstBufferPool *guest_dmabuf_pool_new (void);

G_END_DECLS
