/* Where a buffer keeps its picture, checked before a byte of it is read.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/common/frame.h"

#include <glib/gi18n-lib.h>
#include <gst/allocators/allocators.h>

#include "ext/v4l2/format/layout.h"
#include "gst/convert/converter.h"
#include "gst/v4l2sel/common/debug.h"
#include "gst/v4l2sel/common/dmabuf-caps.h"

#define PALETTE_SIZE 1024
/* How far outside its crop a device's scaler may read. */
#define FILTER_REACH 16
/* It splits no chroma sample, also in two fields. */
#define COARSEST_GRID ((SelSize){ 4, 8 })

/* The bytes of a buffer that one plane takes. */
typedef struct {
  gint64 start, end;
  gboolean rows_overlap;
} Extent;

gboolean
sel_buffer_is_dmabuf (GstBuffer *buffer)
{
  return gst_buffer_n_memory (buffer) > 0 &&
      gst_is_dmabuf_memory (gst_buffer_peek_memory (buffer, 0));
}

static gboolean
is_alternate (const GstVideoInfo *info)
{
  return info->interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE;
}

static gint
row_size (const GstVideoInfo *info, gint plane, const gint *components)
{
  gint size = 0;
  GstVideoInfo plain;

  for (gint i = 0; i < GST_VIDEO_MAX_COMPONENTS && components[i] >= 0; i++)
    size = MAX (size,
        GST_VIDEO_INFO_COMP_WIDTH (info, components[i]) *
            GST_VIDEO_INFO_COMP_PSTRIDE (info, components[i]));
  if (size > 0)
    return size;

  /* Packings like v210 have no pixel stride. */
  gst_video_info_set_format (
      &plain, GST_VIDEO_INFO_FORMAT (info), info->width, 1);
  return plain.stride[plane];
}

static Extent
plane_extent (const GstVideoInfo *info, gint plane)
{
  gint64 first = (gint64) MIN ((guint64) info->offset[plane], G_MAXINT64 / 2);
  gint components[GST_VIDEO_MAX_COMPONENTS];

  if (GST_VIDEO_FORMAT_INFO_HAS_PALETTE (info->finfo) && plane == 1)
    return (Extent){ first, first + PALETTE_SIZE, FALSE };

  gst_video_format_info_component (info->finfo, plane, components);

  gint size = row_size (info, plane, components);
  gint rows = GST_VIDEO_INFO_COMP_HEIGHT (info, components[0]);
  gint64 stride = info->stride[plane];
  gint64 last = first + stride * (rows - 1);

  return (Extent){ MIN (first, last), MAX (first, last) + size,
    ABS (stride) < size };
}

static gboolean
planes_fit (const GstVideoInfo *info, gsize size)
{
  for (guint plane = 0; plane < GST_VIDEO_INFO_N_PLANES (info); plane++) {
    Extent extent = plane_extent (info, plane);

    if (extent.rows_overlap || extent.start < 0 || extent.end > (gint64) size)
      return FALSE;
  }
  return TRUE;
}

static gboolean
format_agrees (const GstVideoMeta *meta, const GstVideoInfo *info)
{
  /* Bayer, which is grey here, has no format of its own to put in a meta. */
  gboolean may_be_bayer = GST_VIDEO_INFO_IS_GRAY (info) &&
      (meta->format == GST_VIDEO_FORMAT_UNKNOWN ||
          meta->format == GST_VIDEO_FORMAT_ENCODED ||
          meta->format == GST_VIDEO_FORMAT_GRAY16_BE);

  return may_be_bayer ||
      ((meta->format == GST_VIDEO_INFO_FORMAT (info) ||
           sel_format_is_dma_drm (meta->format)) &&
          meta->n_planes == GST_VIDEO_INFO_N_PLANES (info));
}

static gboolean
adopt_video_meta (SelFrame *frame, const GstVideoMeta *meta)
{
  GstVideoInfo *info = &frame->info;
  gint height = (gint) meta->height;

  if (!format_agrees (meta, info) || meta->width > SEL_MAX_PADDED_SIDE ||
      meta->height > SEL_MAX_PADDED_SIDE)
    return FALSE;

  /* Some producers count the rows of the field, most those of the frame. */
  if (is_alternate (info) && height < info->height)
    height *= 2;
  info->width = (gint) meta->width;
  info->height = height;
  for (guint plane = 0; plane < GST_VIDEO_INFO_N_PLANES (info); plane++) {
    if (info->offset[plane] != meta->offset[plane] ||
        info->stride[plane] != meta->stride[plane])
      frame->has_default_layout = FALSE;
    info->offset[plane] = meta->offset[plane];
    info->stride[plane] = meta->stride[plane];
  }
  return TRUE;
}

static SelRect
picture_of (const GstVideoCropMeta *crop, const GstVideoInfo *caps_info)
{
  SelRect picture = { 0, 0, caps_info->width, caps_info->height };

  if (!crop)
    return picture;
  picture.x = (gint) MIN (crop->x, G_MAXINT);
  picture.y = (gint) MIN (crop->y, G_MAXINT);
  if (crop->width > 0 && crop->height > 0) {
    picture.w = (gint) MIN (crop->width, G_MAXINT);
    picture.h = (gint) MIN (crop->height, G_MAXINT);
  }
  return picture;
}

static gboolean
exceeds_limit (SelRect picture)
{
  return MAX (picture.w, picture.h) > SEL_MAX_SIDE;
}

SelSize
sel_frame_picture_size (GstBuffer *buffer, const GstVideoInfo *caps_info)
{
  SelRect picture =
      picture_of (gst_buffer_get_video_crop_meta (buffer), caps_info);

  /* sel_frame_init() will refuse it; nothing is to be planned on it. */
  return sel_rect_size (
      exceeds_limit (picture) ? picture_of (NULL, caps_info) : picture);
}

static gchar *
find_fault (SelFrame *frame, GstBuffer *buffer, gboolean is_opaque)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);
  const GstVideoInfo *info = &frame->info;
  gsize size = gst_buffer_get_size (buffer);

  if (meta && !adopt_video_meta (frame, meta) && !is_opaque)
    return g_strdup (_ ("A buffer's video meta contradicts its caps. Check the "
                        "element that made it."));
  if (!sel_rect_contains (
          (SelRect){ 0, 0, info->width, info->height }, frame->picture))
    return g_strdup_printf (
        _ ("A buffer's caps or crop meta put the picture at <%d,%d,%d,%d>, "
           "outside its %dx%d frame. Check the element that made it."),
        SEL_RECT_ARGS (frame->picture), info->width, info->height);
  if (exceeds_limit (frame->picture))
    return g_strdup_printf (
        _ ("A buffer's crop meta makes the picture larger than %d pixels a "
           "side. Scale it down first."),
        SEL_MAX_SIDE);
  if (is_opaque || frame->has_own_map ||
      GST_VIDEO_FORMAT_INFO_IS_TILED (info->finfo))
    return NULL;
  if (!meta && size < info->size)
    return g_strdup_printf (
        _ ("A buffer of %lu bytes is shorter than the %lu that its caps need. "
           "Check the caps of the element that made it."),
        (gulong) size, (gulong) info->size);
  if (meta && !planes_fit (info, size))
    return g_strdup_printf (
        _ ("A buffer of %lu bytes is shorter than its video meta says, or its "
           "strides are too small. Check the element that made it."),
        (gulong) size);
  return NULL;
}

gboolean
sel_frame_init (SelFrame *frame, GstElement *element, GstBuffer *buffer,
    const GstVideoInfo *caps_info, gboolean is_opaque)
{
  const GstVideoCropMeta *crop = gst_buffer_get_video_crop_meta (buffer);
  gboolean has_own_map =
      sel_video_meta_has_own_map (gst_buffer_get_video_meta (buffer));

  *frame = (SelFrame){ buffer, *caps_info, picture_of (crop, caps_info),
    !has_own_map, crop != NULL, is_opaque, has_own_map };

  g_autofree gchar *fault = find_fault (frame, buffer, is_opaque);

  if (fault)
    GST_ELEMENT_ERROR (element, STREAM, FORMAT, ("%s", fault), (NULL));
  return !fault;
}

gboolean
sel_frame_is_interleaved (const SelFrame *frame)
{
  GstVideoInterlaceMode mode = frame->info.interlace_mode;

  return mode == GST_VIDEO_INTERLACE_MODE_INTERLEAVED ||
      (mode == GST_VIDEO_INTERLACE_MODE_MIXED &&
          GST_BUFFER_FLAG_IS_SET (
              frame->buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED));
}

gboolean
sel_frame_has_split_plane (const SelFrame *frame)
{
  if (gst_buffer_n_memory (frame->buffer) == 1 ||
      GST_VIDEO_FORMAT_INFO_IS_TILED (frame->info.finfo))
    return FALSE;

  for (guint plane = 0; plane < GST_VIDEO_INFO_N_PLANES (&frame->info);
       plane++) {
    Extent extent = plane_extent (&frame->info, plane);
    guint first, count;
    gsize skip;

    if (!gst_buffer_find_memory (frame->buffer, extent.start,
            extent.end - extent.start, &first, &count, &skip) ||
        count > 1)
      return TRUE;
  }
  return FALSE;
}

static gboolean
map_frame (const SelFrame *frame, GstMapFlags flags, GstVideoFrame *mapped)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (frame->buffer);
  GstVideoInfo info = frame->info;

  flags |= GST_VIDEO_FRAME_MAP_FLAG_NO_REF;
  if (!meta ||
      (meta->format == GST_VIDEO_INFO_FORMAT (&info) &&
          (frame->has_own_map || !sel_frame_has_split_plane (frame)))) {
    info.height = meta ? (gint) meta->height : info.height;
    return gst_video_frame_map (mapped, &info, frame->buffer, flags);
  }

  /* As gst_video_frame_map() does where there is no meta. */
  *mapped = (GstVideoFrame){ .info = info, .buffer = frame->buffer };
  if (!gst_buffer_map (frame->buffer, &mapped->map[0], flags))
    return FALSE;
  for (guint plane = 0; plane < GST_VIDEO_INFO_N_PLANES (&info); plane++)
    mapped->data[plane] = mapped->map[0].data + info.offset[plane];
  return TRUE;
}

/* A meta's own map function tells the strides only now. */
static gboolean
keep_if_rows_fit (GstVideoFrame *mapped)
{
  for (guint plane = 0; plane < GST_VIDEO_FRAME_N_PLANES (mapped); plane++) {
    if (!mapped->data[plane] ||
        plane_extent (&mapped->info, plane).rows_overlap) {
      gst_video_frame_unmap (mapped);
      return FALSE;
    }
  }
  return TRUE;
}

gboolean
sel_frame_map (const SelFrame *frame, GstElement *element, GstMapFlags flags,
    GstVideoFrame *mapped)
{
  if (!map_frame (frame, flags, mapped) ||
      (frame->has_own_map && !keep_if_rows_fit (mapped))) {
    GST_ELEMENT_ERROR (element, RESOURCE, FAILED,
        (_ ("The CPU cannot access a buffer's memory. Download the video to "
            "system memory first.")),
        (NULL));
    return FALSE;
  }
  mapped->info.width = frame->info.width;
  mapped->info.height = GST_VIDEO_INFO_FIELD_HEIGHT (&frame->info);
  if (is_alternate (&frame->info))
    mapped->info.interlace_mode = GST_VIDEO_INTERLACE_MODE_PROGRESSIVE;
  return TRUE;
}

void
sel_frame_init_jpeg (SelFrame *frame, GstBuffer *buffer, SelSize size)
{
  *frame = (SelFrame){ buffer, .picture = sel_rect_of_size (size),
    .is_jpeg = TRUE, .needs_conversion = TRUE };
  gst_video_info_set_format (
      &frame->info, GST_VIDEO_FORMAT_I420, size.w, size.h);
}

SelRect
sel_video_frame_narrow (GstVideoFrame *mapped, SelRect crop)
{
  SelRect all = { 0, 0, mapped->info.width, mapped->info.height };
  SelRect part = sel_rect_intersect (all,
      sel_rect_align_out (
          (SelRect){ crop.x - FILTER_REACH, crop.y - FILTER_REACH,
              crop.w + 2 * FILTER_REACH, crop.h + 2 * FILTER_REACH },
          COARSEST_GRID));
  gsize offsets[GST_VIDEO_MAX_PLANES];

  if (sel_rect_equal (part, all) ||
      !sel_converter_view_offsets (
          &mapped->info, part.x, part.y, FALSE, offsets))
    return all;
  for (guint plane = 0; plane < GST_VIDEO_FRAME_N_PLANES (mapped); plane++)
    mapped->data[plane] = (guint8 *) mapped->data[plane] +
        (offsets[plane] - mapped->info.offset[plane]);
  mapped->info.width = part.w;
  mapped->info.height = part.h;
  return part;
}
