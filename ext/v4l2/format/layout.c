/* A frame's place in memory, as a driver describes it, checked.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/v4l2/format/layout.h"

#include "ext/v4l2/format/colorimetry.h"

/* Eight bytes a pixel, and as much again of padding. */
#define MAX_STRIDE (SEL_MAX_SIDE * 16)

gint
sel_field_row_step (guint32 field)
{
  return field == V4L2_FIELD_ALTERNATE ? 2 : 1;
}

gboolean
sel_field_is_interlaced (guint32 field)
{
  return V4L2_FIELD_HAS_BOTH (field) || field == V4L2_FIELD_ALTERNATE;
}

void
sel_buffer_layout_default_info (
    const SelBufferLayout *layout, GstVideoInfo *info)
{
  gst_video_info_set_interlaced_format (info, layout->format->video,
      layout->field == V4L2_FIELD_ALTERNATE ? GST_VIDEO_INTERLACE_MODE_ALTERNATE
          : V4L2_FIELD_HAS_BOTH (layout->field)
          ? GST_VIDEO_INTERLACE_MODE_INTERLEAVED
          : GST_VIDEO_INTERLACE_MODE_PROGRESSIVE,
      layout->size.w, layout->size.h);
}

void
sel_buffer_layout_add_meta (const SelBufferLayout *layout, GstBuffer *buffer)
{
  gsize offset[GST_VIDEO_MAX_PLANES] = { 0 }, start = 0;
  gint stride[GST_VIDEO_MAX_PLANES] = { 0 };

  if (layout->n_planes == 0 || gst_buffer_get_video_meta (buffer))
    return;
  for (guint plane = 0; plane < layout->n_planes; plane++) {
    offset[plane] = start + layout->offset[plane];
    stride[plane] = layout->stride[plane];
    if (layout->n_memories > 1)
      start += gst_buffer_peek_memory (buffer, plane)->size;
  }
  gst_buffer_add_video_meta_full (buffer, GST_VIDEO_FRAME_FLAG_NONE,
      layout->format->video, layout->size.w, layout->size.h, layout->n_planes,
      offset, stride);
}

typedef struct {
  guint64 rows, row_bytes;
} Extent;

static Extent
plane_extent (const GstVideoFormatInfo *info, guint plane,
    const struct v4l2_pix_format_mplane *pix)
{
  Extent extent = { 0 };

  for (guint c = 0; c < info->n_components; c++) {
    if (info->plane[c] != plane)
      continue;
    extent.rows =
        GST_VIDEO_FORMAT_INFO_SCALE_HEIGHT (info, c, (gint) pix->height);
    extent.row_bytes = MAX (extent.row_bytes,
        (guint64) GST_VIDEO_FORMAT_INFO_SCALE_WIDTH (
            info, c, (gint) pix->width) *
            info->pixel_stride[c]);
  }
  return extent;
}

/* For tiles, GStreamer's "stride" counts them, across and down. */
static Extent
tiled_extent (const SelBufferLayout *layout, guint plane, guint bytes_per_line,
    gint *stride)
{
  GstVideoInfo tight;

  sel_buffer_layout_default_info (layout, &tight);

  guint tile_stride = GST_VIDEO_FORMAT_INFO_TILE_STRIDE (tight.finfo, plane);
  guint across = MAX (bytes_per_line / tile_stride,
      (guint) GST_VIDEO_TILE_X_TILES (tight.stride[plane]));
  guint down = GST_VIDEO_TILE_Y_TILES (tight.stride[plane]);

  *stride = GST_VIDEO_TILE_MAKE_STRIDE (across, down);
  return (Extent){ 1,
    (guint64) across * down *
        GST_VIDEO_FORMAT_INFO_TILE_SIZE (tight.finfo, plane) };
}

static const gchar *
add_plane (SelBufferLayout *layout, guint plane,
    const struct v4l2_pix_format_mplane *pix)
{
  const GstVideoFormatInfo *info =
      gst_video_format_get_info (layout->format->video);
  guint m = layout->n_memories > 1 ? plane : 0;
  Extent extent = plane_extent (info, plane, pix);
  guint64 stride = pix->plane_fmt[m].bytesperline;

  if (stride > MAX_STRIDE)
    return "bytesperline";
  if (stride == 0)
    stride = extent.row_bytes;
  else if (m != plane)
    stride = gst_video_format_info_extrapolate_stride (
        info, (gint) plane, (gint) stride);
  layout->stride[plane] = (gint) stride;

  if (GST_VIDEO_FORMAT_INFO_IS_TILED (info)) {
    extent = tiled_extent (
        layout, plane, pix->plane_fmt[m].bytesperline, &layout->stride[plane]);
    stride = extent.row_bytes;
  }
  if (stride < extent.row_bytes)
    return "bytesperline";

  guint64 start = layout->memory[m].padded;
  guint64 end = start + stride * (extent.rows - 1) + extent.row_bytes;

  if (end > layout->memory[m].size)
    return "sizeimage";
  layout->offset[plane] = start;
  layout->memory[m].least = end;
  layout->memory[m].padded = start + stride * extent.rows;
  return NULL;
}

static const gchar *
add_memories (SelBufferLayout *layout, const struct v4l2_pix_format_mplane *pix)
{
  if (pix->num_planes != 1 &&
      (pix->num_planes == 0 || pix->num_planes != layout->n_planes))
    return "num_planes";

  layout->n_memories = pix->num_planes;
  for (guint m = 0; m < layout->n_memories; m++) {
    gsize size = pix->plane_fmt[m].sizeimage;

    if (size == 0 || size > G_MAXINT)
      return "sizeimage";
    layout->memory[m].size = size;
    layout->memory[m].least = 1;
    layout->memory[m].padded = layout->n_planes == 0 ? size : 0;
  }
  return NULL;
}

const gchar *
sel_buffer_layout_init (
    SelBufferLayout *layout, const struct v4l2_pix_format_mplane *pix)
{
  const SelFormat *format = sel_format_from_fourcc (pix->pixelformat);
  gint row_step = sel_field_row_step (pix->field);

  *layout = (SelBufferLayout){ .format = format, .field = pix->field };
  if (!format)
    return "pixelformat";
  if (pix->width == 0 || pix->width > SEL_MAX_SIDE)
    return "width";
  if (pix->height == 0 || pix->height > (guint) (SEL_MAX_SIDE / row_step))
    return "height";
  if (pix->field == V4L2_FIELD_ANY || pix->field > V4L2_FIELD_INTERLACED_BT)
    layout->field = V4L2_FIELD_NONE;

  const GstVideoFormatInfo *info = gst_video_format_get_info (format->video);

  if (GST_VIDEO_FORMAT_INFO_IS_TILED (info) &&
      V4L2_FIELD_IS_SEQUENTIAL (layout->field))
    return "field";
  layout->size = (SelSize){ (gint) pix->width, (gint) pix->height * row_step };
  layout->colorimetry = sel_colorimetry_from_v4l2 (pix,
      GST_VIDEO_FORMAT_INFO_IS_RGB (info) || format->kind == SEL_FORMAT_BAYER);
  layout->n_planes = info->n_planes;

  const gchar *bad_value = add_memories (layout, pix);

  for (guint plane = 0; plane < layout->n_planes && !bad_value; plane++)
    bad_value = add_plane (layout, plane, pix);
  return bad_value;
}

static gpointer
find_default_map (gpointer unused)
{
  g_autoptr (GstBuffer) buffer = gst_buffer_new ();

  return gst_buffer_add_video_meta (
      buffer, GST_VIDEO_FRAME_FLAG_NONE, GST_VIDEO_FORMAT_GRAY8, 1, 1)
      ->map;
}

gboolean
sel_video_meta_has_own_map (const GstVideoMeta *meta)
{
  static GOnce once = G_ONCE_INIT;

  return meta && (gpointer) meta->map != g_once (&once, find_default_map, NULL);
}
