/* A crop without a copy: the same memory, described anew.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/common/view.h"

#include "gst/convert/converter.h"
#include "gst/v4l2sel/common/metas.h"

struct _SelViewPool {
  GstBufferPool parent;
};

G_DEFINE_FINAL_TYPE (SelViewPool, sel_view_pool, GST_TYPE_BUFFER_POOL)

static GstFlowReturn
acquire_buffer (
    GstBufferPool *pool, GstBuffer **buffer, GstBufferPoolAcquireParams *params)
{
  *buffer = gst_buffer_new ();
  return GST_FLOW_OK;
}

/* GStreamer 1.22 frees a buffer's metas before its memory. The parent would
 * come back to its pool still shared, and be replaced by a new allocation. */
static void
release_buffer (GstBufferPool *pool, GstBuffer *buffer)
{
  gst_buffer_remove_all_memory (buffer);
  gst_buffer_unref (buffer);
}

static void
sel_view_pool_init (SelViewPool *self)
{
}

static void
sel_view_pool_class_init (SelViewPoolClass *klass)
{
  GST_BUFFER_POOL_CLASS (klass)->acquire_buffer = acquire_buffer;
  GST_BUFFER_POOL_CLASS (klass)->reset_buffer = NULL;
  GST_BUFFER_POOL_CLASS (klass)->release_buffer = release_buffer;
}

SelViewPool *
sel_view_pool_new (void)
{
  GstBufferPool *pool =
      gst_object_ref_sink (g_object_new (sel_view_pool_get_type (), NULL));

  gst_buffer_pool_set_config (pool, gst_buffer_pool_get_config (pool));
  gst_buffer_pool_set_active (pool, TRUE);
  return SEL_VIEW_POOL (pool);
}

GstBuffer *
sel_view_pool_acquire (SelViewPool *self, GstBuffer *buffer)
{
  GstBuffer *view = NULL;

  gst_buffer_pool_acquire_buffer (GST_BUFFER_POOL (self), &view, NULL);
  /* gst_buffer_copy() would duplicate memory that is marked as not to be
   * shared, a mark that only guards against outliving @buffer. */
  for (guint i = 0; i < gst_buffer_n_memory (buffer); i++)
    gst_buffer_append_memory (view, gst_buffer_get_memory (buffer, i));
  sel_metas_copy (view, buffer, TRUE);
  gst_buffer_add_parent_buffer_meta (view, buffer);
  return view;
}

static GstVideoMeta *
ensure_video_meta (GstBuffer *buffer, GstVideoInfo info)
{
  GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);

  return meta
      ? meta
      : gst_buffer_add_video_meta_full (buffer, GST_VIDEO_FRAME_FLAG_NONE,
            GST_VIDEO_INFO_FORMAT (&info), info.width, info.height,
            GST_VIDEO_INFO_N_PLANES (&info), info.offset, info.stride);
}

static gsize
plane_size (const GstVideoInfo *info, guint plane)
{
  return (plane + 1 < GST_VIDEO_INFO_N_PLANES (info) ? info->offset[plane + 1]
                                                     : info->size) -
      info->offset[plane];
}

gboolean
sel_view_is_whole_rows (
    const SelFrame *frame, SelRect rect, const GstVideoInfo *info)
{
  gsize offsets[GST_VIDEO_MAX_PLANES];
  gint components[GST_VIDEO_MAX_COMPONENTS];

  if (rect.w != frame->info.width ||
      GST_VIDEO_FORMAT_INFO_HAS_PALETTE (info->finfo) ||
      !sel_converter_view_offsets (
          &frame->info, 0, rect.y, sel_frame_is_interleaved (frame), offsets))
    return FALSE;
  for (guint plane = 0; plane < GST_VIDEO_INFO_N_PLANES (info); plane++) {
    gsize size = plane_size (info, plane);

    gst_video_format_info_component (info->finfo, plane, components);
    if (frame->info.stride[plane] != info->stride[plane] ||
        size !=
            (gsize) info->stride[plane] *
                GST_VIDEO_INFO_COMP_HEIGHT (info, components[0]) ||
        offsets[plane] + size > gst_buffer_get_size (frame->buffer))
      return FALSE;
  }
  return TRUE;
}

GstBuffer *
sel_view_pool_acquire_rows (SelViewPool *self, const SelFrame *frame,
    SelRect rect, const GstVideoInfo *info)
{
  gsize offsets[GST_VIDEO_MAX_PLANES];
  GstBuffer *view = NULL;

  gst_buffer_pool_acquire_buffer (GST_BUFFER_POOL (self), &view, NULL);
  sel_converter_view_offsets (
      &frame->info, 0, rect.y, sel_frame_is_interleaved (frame), offsets);
  for (guint plane = 0; plane < GST_VIDEO_INFO_N_PLANES (info); plane++)
    gst_buffer_copy_into (view, frame->buffer, GST_BUFFER_COPY_MEMORY,
        offsets[plane], plane_size (info, plane));
  sel_metas_copy (view, frame->buffer, FALSE);
  gst_buffer_add_parent_buffer_meta (view, frame->buffer);
  /* Spares those who read it the merging of the planes. */
  ensure_video_meta (view, *info);
  return view;
}

void
sel_view_set_offsets (GstBuffer *buffer, const SelFrame *frame, SelRect rect)
{
  GstVideoMeta *video = ensure_video_meta (buffer, frame->info);
  GstVideoCropMeta *crop = gst_buffer_get_video_crop_meta (buffer);

  sel_converter_view_offsets (&frame->info, rect.x, rect.y,
      sel_frame_is_interleaved (frame), video->offset);
  video->width = rect.w;
  video->height = rect.h;
  gst_video_alignment_reset (&video->alignment);
  if (crop)
    gst_buffer_remove_meta (buffer, &crop->meta);
}

void
sel_view_set_crop_meta (GstBuffer *buffer, const SelFrame *frame, SelRect rect)
{
  GstVideoCropMeta *crop = gst_buffer_get_video_crop_meta (buffer);

  ensure_video_meta (buffer, frame->info);
  if (!crop)
    crop = gst_buffer_add_video_crop_meta (buffer);
  crop->x = rect.x;
  crop->y = rect.y;
  crop->width = rect.w;
  crop->height = rect.h;
}
