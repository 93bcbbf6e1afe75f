/* The memory of a driver's buffers: mapped, exported, or our own.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/port.h"

G_BEGIN_DECLS

/* A struct v4l2_buffer in the multi-planar form, whatever the port's type. */
typedef struct {
  struct v4l2_buffer buffer;
  struct v4l2_plane planes[VIDEO_MAX_PLANES];
} SelBufferMessage;

/* Sends @request (QUERYBUF, QBUF or DQBUF) for memory of type @memory. */
gint sel_buffer_exchange (
    SelPort *port, gulong request, guint32 memory, SelBufferMessage *message);

/* NULL on failure. The memory stays valid after the device is closed, unless
 * libv4l2 is converting. */
GstMemory *sel_memory_map (SelDevice *device, const struct v4l2_plane *plane);
GstMemory *sel_memory_export (
    SelPort *port, guint index, guint plane, gsize length);

/* Page-aligned, for USERPTR. */
GstMemory *sel_memory_allocate (gsize size);

/* Where the bytes of mapped or allocated @memory begin. */
gpointer sel_memory_address (GstMemory *memory);

/* Puts a private copy in the place of the driver's mapping under @memory, while
 * others may be reading it. Before Linux 5.0 a mapping blocks REQBUFS. */
void sel_memory_detach (GstMemory *memory);

G_END_DECLS
