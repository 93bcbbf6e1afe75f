/* A frame as a driver delivered it.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/layout.h"

G_BEGIN_DECLS

typedef struct {
  GstBuffer *buffer;
  /* Where the planes begin in the buffer. The strides are the layout's. */
  gsize offset[GST_VIDEO_MAX_PLANES];
  /* The driver needs this memory back at once: copy it, do not pass it on. */
  gboolean is_needed_back;
  /* Flagged as bad, or cut short. */
  gboolean is_damaged;

  /* As the driver stamped it, or GST_CLOCK_TIME_NONE. */
  GstClockTime time;
  guint32 sequence;
  guint32 field;
  guint32 flags;
} SelCaptured;

/* Adds @memory, of which @plane tells the part in use, as memory @index of the
 * frame's buffer. Takes the reference. */
void sel_captured_add_memory (SelCaptured *frame, const SelBufferLayout *layout,
    guint index, GstMemory *memory, const struct v4l2_plane *plane);

void sel_captured_clear (SelCaptured *frame);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (SelCaptured, sel_captured_clear)

G_END_DECLS
