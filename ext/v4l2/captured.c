/* A frame as a driver delivered it.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/v4l2/captured.h"

void
sel_captured_add_memory (SelCaptured *frame, const SelBufferLayout *layout,
    guint index, GstMemory *memory, const struct v4l2_plane *plane)
{
  if (!frame->buffer)
    frame->buffer = gst_buffer_new ();

  gsize start = gst_buffer_get_size (frame->buffer);

  if (plane->bytesused > memory->maxsize ||
      plane->data_offset > plane->bytesused ||
      plane->bytesused - plane->data_offset < layout->memory[index].least)
    frame->is_damaged = TRUE;
  else
    gst_memory_resize (memory,
        (gssize) plane->data_offset - (gssize) memory->offset,
        MIN (plane->bytesused - plane->data_offset,
            layout->memory[index].padded));

  for (guint p = index; p < layout->n_planes; p++)
    frame->offset[p] = start + layout->offset[p];
  gst_buffer_append_memory (frame->buffer, memory);
}

void
sel_captured_clear (SelCaptured *frame)
{
  gst_clear_buffer (&frame->buffer);
  *frame = (SelCaptured){ .time = GST_CLOCK_TIME_NONE };
}
