/* Another element's buffer, in a driver's hands.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/io/queue.h"

G_BEGIN_DECLS

typedef struct {
  GstBuffer *buffer;
  struct v4l2_plane planes[GST_VIDEO_MAX_PLANES];
  /* For USERPTR, the buffer is mapped while the driver has it. */
  GstMapInfo maps[GST_VIDEO_MAX_PLANES];
  guint n_maps;
} SelImport;

/* Takes a reference to @buffer and describes it as memory of type @memory.
 * FALSE unless it is such memory, and its planes lie as the layout of @queue
 * says. */
gboolean sel_import_init (SelImport *import, GstBuffer *buffer,
    const SelQueue *queue, guint32 memory);

/* Whether that would succeed. */
gboolean sel_import_is_possible (
    GstBuffer *buffer, const SelQueue *queue, guint32 memory);

/* Ends the import, and returns its reference to the buffer, or NULL. */
GstBuffer *sel_import_finish (SelImport *import);

/* Whether the planes of @buffer lie as @layout says, from its first byte on. */
gboolean sel_buffer_has_layout (
    GstBuffer *buffer, const SelBufferLayout *layout);

G_END_DECLS
