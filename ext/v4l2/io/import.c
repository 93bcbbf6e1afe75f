/* Another element's buffer, in a driver's hands.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/v4l2/io/import.h"

#include <gst/allocators/allocators.h>

/* Finds where each of @layout's memories begins in @buffer. FALSE if the planes
 * lie otherwise. */
static gboolean
find_starts (GstBuffer *buffer, const SelBufferLayout *layout, gsize *starts)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);
  GstVideoInfo tight;

  if (sel_video_meta_has_own_map (meta))
    return FALSE;
  if (layout->n_planes == 0)
    return TRUE;
  sel_buffer_layout_default_info (layout, &tight);

  for (guint plane = 0; plane < layout->n_planes; plane++) {
    gsize offset = meta ? meta->offset[plane] : tight.offset[plane];
    guint m = layout->n_memories > 1 ? plane : 0;

    if (m == plane)
      starts[m] = offset;
    if ((meta ? meta->stride[plane] : tight.stride[plane]) !=
            layout->stride[plane] ||
        offset != starts[m] + layout->offset[plane])
      return FALSE;
  }
  return TRUE;
}

gboolean
sel_buffer_has_layout (GstBuffer *buffer, const SelBufferLayout *layout)
{
  gsize starts[GST_VIDEO_MAX_PLANES] = { 0 };

  return find_starts (buffer, layout, starts) && starts[0] == 0;
}

static gboolean
add_memory (SelImport *import, guint m, gsize start, const SelQueue *queue,
    guint32 type)
{
  const SelBufferLayout *layout = &queue->layout;
  struct v4l2_plane *plane = &import->planes[m];
  guint index, count;
  gsize skip;

  if (!gst_buffer_find_memory (import->buffer, start, layout->memory[m].least,
          &index, &count, &skip) ||
      count != 1)
    return FALSE;

  GstMemory *memory = gst_buffer_peek_memory (import->buffer, index);

  if (memory->maxsize - memory->offset - skip < layout->memory[m].size)
    return FALSE;
  plane->length = layout->memory[m].size;

  if (type == V4L2_MEMORY_DMABUF) {
    if (!gst_is_dmabuf_memory (memory) || memory->offset + skip != 0)
      return FALSE;
    plane->m.fd = gst_dmabuf_memory_get_fd (memory);
    return TRUE;
  }
  if (!gst_memory_map (memory, &import->maps[import->n_maps],
          V4L2_TYPE_IS_OUTPUT (queue->type) ? GST_MAP_READ : GST_MAP_READWRITE))
    return FALSE;
  plane->m.userptr = (guintptr) import->maps[import->n_maps++].data + skip;
  return TRUE;
}

gboolean
sel_import_init (
    SelImport *import, GstBuffer *buffer, const SelQueue *queue, guint32 memory)
{
  const SelBufferLayout *layout = &queue->layout;
  gsize starts[GST_VIDEO_MAX_PLANES] = { 0 };

  *import = (SelImport){ gst_buffer_ref (buffer) };

  gboolean fits = find_starts (buffer, layout, starts);

  for (guint m = 0; m < layout->n_memories && fits; m++)
    fits = add_memory (import, m, starts[m], queue, memory);
  if (!fits)
    gst_buffer_unref (sel_import_finish (import));
  return fits;
}

gboolean
sel_import_is_possible (
    GstBuffer *buffer, const SelQueue *queue, guint32 memory)
{
  SelImport import;

  if (!sel_import_init (&import, buffer, queue, memory))
    return FALSE;
  gst_buffer_unref (sel_import_finish (&import));
  return TRUE;
}

GstBuffer *
sel_import_finish (SelImport *import)
{
  for (; import->n_maps > 0; import->n_maps--) {
    GstMapInfo *map = &import->maps[import->n_maps - 1];

    gst_memory_unmap (map->memory, map);
  }
  return g_steal_pointer (&import->buffer);
}
