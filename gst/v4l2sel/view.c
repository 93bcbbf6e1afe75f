/* A crop without a copy: the same memory, described anew.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/view.h"

#include "gst/scale/scaler.h"

SelReaders
sel_readers_from_query (GstQuery *allocation)
{
  return (SelReaders){
    gst_query_find_allocation_meta (allocation, GST_VIDEO_META_API_TYPE, NULL),
    gst_query_find_allocation_meta (
        allocation, GST_VIDEO_CROP_META_API_TYPE, NULL),
  };
}

static gboolean
is_system_memory (GstBuffer *buffer)
{
  return gst_buffer_n_memory (buffer) > 0 &&
      gst_memory_is_type (
          gst_buffer_peek_memory (buffer, 0), GST_ALLOCATOR_SYSMEM);
}

SelView
sel_view_choose (SelReaders readers, GstBuffer *buffer,
    const GstVideoInfo *info, SelRect rect, gboolean interlaced)
{
  gsize offsets[GST_VIDEO_MAX_PLANES];
  gboolean has_offsets = (readers.video_meta || readers.crop_meta) &&
      sel_scaler_view_offsets (info, rect.x, rect.y, interlaced, offsets);

  /* Devices that import memory may refuse planes at unaligned offsets. */
  if (readers.video_meta && has_offsets &&
      (!readers.crop_meta || is_system_memory (buffer)))
    return SEL_VIEW_OFFSETS;
  /* Whoever applies a crop meta does not know to keep fields apart. */
  if (readers.crop_meta && (has_offsets || !interlaced))
    return SEL_VIEW_CROP_META;
  return SEL_VIEW_IMPOSSIBLE;
}

/* GStreamer 1.22 frees a buffer's metas before its memory. The parent would
 * come back to its pool still shared, and be replaced by a new allocation. */
static gboolean
release_memory_first (GstMiniObject *object)
{
  GstBuffer *buffer = gst_buffer_ref (GST_BUFFER_CAST (object));

  object->dispose = NULL;
  gst_buffer_remove_all_memory (buffer);
  gst_buffer_unref (buffer);
  return FALSE;
}

GstBuffer *
sel_view_new_buffer (GstBuffer *buffer)
{
  GstBuffer *view = gst_buffer_new ();
  GstMetaTransformCopy whole = { FALSE, 0, (gsize) -1 };
  gpointer state = NULL;
  GstMeta *meta;

  /* gst_buffer_copy() would duplicate memory that is marked as not to be
   * shared, a mark that only guards against outliving @buffer. */
  gst_buffer_copy_into (view, buffer,
      GST_BUFFER_COPY_FLAGS | GST_BUFFER_COPY_TIMESTAMPS, 0, (gsize) -1);
  for (guint i = 0; i < gst_buffer_n_memory (buffer); i++)
    gst_buffer_append_memory (view, gst_buffer_get_memory (buffer, i));
  while ((meta = gst_buffer_iterate_meta (buffer, &state))) {
    if (meta->info->transform_func)
      meta->info->transform_func (
          view, meta, buffer, g_quark_from_static_string ("gst-copy"), &whole);
  }
  gst_buffer_add_parent_buffer_meta (view, buffer);
  GST_MINI_OBJECT_CAST (view)->dispose = release_memory_first;
  return view;
}

GstVideoMeta *
sel_view_ensure_meta (GstBuffer *buffer, const GstVideoInfo *info)
{
  GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);
  GstVideoInfo layout = *info;

  if (meta)
    return meta;
  return gst_buffer_add_video_meta_full (buffer, GST_VIDEO_FRAME_FLAG_NONE,
      GST_VIDEO_INFO_FORMAT (info), info->width, info->height,
      GST_VIDEO_INFO_N_PLANES (info), layout.offset, layout.stride);
}

void
sel_view_apply (SelView view, GstBuffer *buffer, const GstVideoInfo *info,
    SelRect rect, gboolean interlaced)
{
  GstVideoMeta *video = sel_view_ensure_meta (buffer, info);
  GstVideoCropMeta *crop = gst_buffer_get_video_crop_meta (buffer);

  if (view == SEL_VIEW_OFFSETS) {
    sel_scaler_view_offsets (info, rect.x, rect.y, interlaced, video->offset);
    video->width = rect.w;
    video->height = rect.h;
    gst_video_alignment_reset (&video->alignment);
    if (crop)
      gst_buffer_remove_meta (buffer, &crop->meta);
    return;
  }

  if (!crop)
    crop = gst_buffer_add_video_crop_meta (buffer);
  crop->x = rect.x;
  crop->y = rect.y;
  crop->width = rect.w;
  crop->height = rect.h;
}
