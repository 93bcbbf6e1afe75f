/* The pixel formats, and where their planes lie in a buffer.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/sim/picture.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <jpeglib.h>

#define JPEG_HEADER_ROOM 2048

#ifndef V4L2_PIX_FMT_ARGB2101010
#define V4L2_PIX_FMT_ARGB2101010 v4l2_fourcc ('A', 'R', '3', '0')
#endif

static gsize
encode_jpeg (const SimImage *image, guint8 *out, gsize room)
{
  struct jpeg_compress_struct jpeg;
  struct jpeg_error_mgr errors;
  unsigned char *bytes = NULL;
  unsigned long size = 0;

  jpeg.err = jpeg_std_error (&errors);
  jpeg_create_compress (&jpeg);
  jpeg_mem_dest (&jpeg, &bytes, &size);
  jpeg.image_width = image->width;
  jpeg.image_height = image->height;
  jpeg.input_components = 3;
  jpeg.in_color_space = JCS_YCbCr;
  jpeg_set_defaults (&jpeg);
  jpeg_set_quality (&jpeg, 95, TRUE);
  jpeg_start_compress (&jpeg, TRUE);
  for (gint y = 0; y < image->height; y++) {
    JSAMPROW row = image->data[0] + y * image->stride[0];

    jpeg_write_scanlines (&jpeg, &row, 1);
  }
  jpeg_finish_compress (&jpeg);
  jpeg_destroy_compress (&jpeg);

  size = MIN (size, room);
  memcpy (out, bytes, size);
  free (bytes);
  return size;
}

/* No decoder takes this: a start code, then the picture's first row. */
static gsize
encode_fake_stream (const SimImage *image, guint8 *out, gsize room)
{
  static const guint8 start[] = { 0, 0, 0, 1, 0x65 };

  memcpy (out, start, sizeof start);
  memcpy (out + sizeof start, image->data[0], image->width);
  return sizeof start + image->width;
}

/* Signed 4:2:0 samples. Each luma row is followed by one of U or V in turn. */
static gsize
encode_spca501 (const SimImage *image, guint8 *out, gsize room)
{
  gsize size = 0;

  for (gint y = 0; y < image->height; y++) {
    gint chroma = 1 + y % 2;

    for (gint x = 0; x < image->width; x++)
      out[size++] = image->data[0][y * image->stride[0] + x] ^ 0x80;
    for (gint x = 0; x < image->width / 2; x++)
      out[size++] =
          image->data[chroma][y / 2 * image->stride[chroma] + x] ^ 0x80;
  }
  return size;
}

/* Both planes of NV12, in tiles of four rows of four bytes. */
static gsize
encode_tiles (const SimImage *image, guint8 *out, gsize room)
{
  gsize size = 0;

  for (gint plane = 0; plane < 2; plane++) {
    gint stride = image->stride[plane];

    for (gint y = 0; y + 4 <= image->height >> plane; y += 4)
      for (gint x = 0; x + 4 <= stride; x += 4)
        for (gint row = y; row < y + 4; row++, size += 4)
          memcpy (out + size, image->data[plane] + row * stride + x, 4);
  }
  return size;
}

/* Keeps the top @bits of each 16-bit sample, in its low bits. */
static gsize
encode_low_bits (const SimImage *image, guint8 *out, guint bits)
{
  gsize size = (gsize) image->stride[0] * image->height;

  for (gsize i = 0; i + 1 < size; i += 2)
    GST_WRITE_UINT16_LE (
        out + i, GST_READ_UINT16_LE (image->data[0] + i) >> (16 - bits));
  return size;
}

#define ENCODE_BITS(bits) \
  static gsize encode_##bits (const SimImage *image, guint8 *out, gsize room) \
  { \
    return encode_low_bits (image, out, bits); \
  }

ENCODE_BITS (10)
ENCODE_BITS (12)
ENCODE_BITS (14)

/* Exchanges the bytes of each pixel in the last plane. */
static gsize
encode_swapped (const SimImage *image, guint8 *out, gsize room)
{
  const guint8 *all = image->data[0];
  guint last = image->info->n_planes - 1;
  gsize start = image->data[last] - all;
  gsize size = start + (gsize) image->stride[last] * image->height;

  memcpy (out, all, start);
  for (gsize i = start; i < size; i++)
    out[i] = all[start + ((i - start) ^ 1)];
  return size;
}

/* From BGRx: blue is in the lowest ten bits, and the pixel is opaque. */
static gsize
encode_2101010 (const SimImage *image, guint8 *out, gsize room)
{
  gsize size = (gsize) image->stride[0] * image->height;

  for (gsize i = 0; i + 3 < size; i += 4) {
    guint32 word = 3;

    for (gint c = 2; c >= 0; c--)
      word =
          word << 10 | image->data[0][i + c] << 2 | image->data[0][i + c] >> 6;
    GST_WRITE_UINT32_LE (out + i, word);
  }
  return size;
}

#define FORMAT(name, description, fourcc, drawn_as, ...) \
  { \
    name, description, V4L2_PIX_FMT_##fourcc, GST_VIDEO_FORMAT_##drawn_as, \
        __VA_ARGS__ \
  }

static const SimFormat formats[] = {
  FORMAT ("YUYV", "YUYV 4:2:2", YUYV, YUY2, FALSE),
  FORMAT ("UYVY", "UYVY 4:2:2", UYVY, UYVY, FALSE),
  FORMAT ("YVYU", "YVYU 4:2:2", YVYU, YVYU, FALSE),
  FORMAT ("NV12", "Y/CbCr 4:2:0", NV12, NV12, FALSE),
  FORMAT ("NV12M", "Y/CbCr 4:2:0 (N-C)", NV12M, NV12, TRUE),
  FORMAT ("NV12_4L4", "Y/CbCr 4:2:0 (4x4 Linear)", NV12_4L4, NV12, FALSE, 0,
      encode_tiles, TRUE),
  FORMAT ("NV21", "Y/CrCb 4:2:0", NV21, NV21, FALSE),
  FORMAT ("NV16", "Y/CbCr 4:2:2", NV16, NV16, FALSE),
  FORMAT ("NV24", "Y/CbCr 4:4:4", NV24, NV24, FALSE),
  FORMAT ("NV42", "Y/CrCb 4:4:4", NV42, NV24, FALSE, 0, encode_swapped, TRUE),
  FORMAT ("YU12", "Planar YUV 4:2:0", YUV420, I420, FALSE),
  FORMAT ("YU12M", "Planar YUV 4:2:0 (N-C)", YUV420M, I420, TRUE),
  FORMAT ("YV12", "Planar YVU 4:2:0", YVU420, YV12, FALSE),
  FORMAT ("422P", "Planar YUV 4:2:2", YUV422P, Y42B, FALSE),
  FORMAT ("RGB24", "24-bit RGB 8-8-8", RGB24, RGB, FALSE),
  FORMAT ("BGR24", "24-bit BGR 8-8-8", BGR24, BGR, FALSE),
  FORMAT ("XBGR32", "32-bit BGRX 8-8-8-8", XBGR32, BGRx, FALSE),
  FORMAT ("ARGB2101010", "32-bit ARGB 2-10-10-10", ARGB2101010, BGRx, FALSE, 0,
      encode_2101010, TRUE),
  /* The pattern fills whole words, without regard to their bit fields. */
  FORMAT ("RGB565X", "16-bit RGB 5-6-5 BE", RGB565X, GRAY16_LE, FALSE, 0,
      encode_swapped, TRUE),
  FORMAT ("GREY", "8-bit Greyscale", GREY, GRAY8, FALSE),
  FORMAT ("Y16", "16-bit Greyscale", Y16, GRAY16_LE, FALSE),
  FORMAT ("Y10", "10-bit Greyscale", Y10, GRAY16_LE, FALSE, 0, encode_10, TRUE),
  FORMAT ("Y12", "12-bit Greyscale", Y12, GRAY16_LE, FALSE, 0, encode_12, TRUE),
  FORMAT ("Y14", "14-bit Greyscale", Y14, GRAY16_LE, FALSE, 0, encode_14, TRUE),
  FORMAT ("Z16", "16-bit Depth", Z16, GRAY16_LE, FALSE),
  FORMAT ("SBGGR10", "10-bit Bayer BGBG/GRGR", SBGGR10, GRAY16_LE, FALSE, 0,
      encode_10, TRUE),
  FORMAT ("SRGGB10", "10-bit Bayer RGRG/GBGB", SRGGB10, GRAY16_LE, FALSE, 0,
      encode_10, TRUE),
  FORMAT ("SRGGB12", "12-bit Bayer RGRG/GBGB", SRGGB12, GRAY16_LE, FALSE, 0,
      encode_12, TRUE),
  FORMAT ("SRGGB14", "14-bit Bayer RGRG/GBGB", SRGGB14, GRAY16_LE, FALSE, 0,
      encode_14, TRUE),
  FORMAT ("SRGGB16", "16-bit Bayer RGRG/GBGB", SRGGB16, GRAY16_LE, FALSE),
  FORMAT ("SBGGR8", "8-bit Bayer BGBG/GRGR", SBGGR8, GRAY8, FALSE),
  FORMAT ("SGBRG8", "8-bit Bayer GBGB/RGRG", SGBRG8, GRAY8, FALSE),
  FORMAT ("SGRBG8", "8-bit Bayer GRGR/BGBG", SGRBG8, GRAY8, FALSE),
  FORMAT ("SRGGB8", "8-bit Bayer RGRG/GBGB", SRGGB8, GRAY8, FALSE),
  FORMAT ("MJPEG", "Motion-JPEG", MJPEG, v308, FALSE, V4L2_FMT_FLAG_COMPRESSED,
      encode_jpeg),
  FORMAT ("H264", "H.264", H264, GRAY8, FALSE, V4L2_FMT_FLAG_COMPRESSED,
      encode_fake_stream),
  FORMAT ("HEVC", "HEVC", HEVC, GRAY8, FALSE, V4L2_FMT_FLAG_COMPRESSED,
      encode_fake_stream),
  FORMAT ("SPCA501", "GSPCA SPCA501", SPCA501, I420, FALSE, 0, encode_spca501),
};

const SimFormat *
sim_format_by_name (const gchar *name)
{
  for (gsize i = 0; i < G_N_ELEMENTS (formats); i++) {
    if (g_str_equal (formats[i].name, name))
      return &formats[i];
  }
  return NULL;
}

const SimFormat *
sim_format_by_fourcc (guint32 fourcc)
{
  for (gsize i = 0; i < G_N_ELEMENTS (formats); i++) {
    if (formats[i].fourcc == fourcc)
      return &formats[i];
  }
  g_assert_not_reached ();
}

SimRect
sim_format_grid (const SimFormat *format)
{
  const GstVideoFormatInfo *info = gst_video_format_get_info (format->drawn_as);

  return (SimRect){ 0, 0, 1 << info->w_sub[1], 1 << info->h_sub[1] };
}

/* In all these formats, component n is subsampled and spaced like plane n. */
static guint
plane_stride (const GstVideoFormatInfo *info, guint first_stride, guint plane)
{
  return plane == 0
      ? first_stride
      : (first_stride >> info->w_sub[plane]) * info->pixel_stride[plane];
}

SimLayout
sim_layout (const SimFormat *format, SimRect size, guint least_stride,
    gint stride_align, guint data_offset)
{
  const GstVideoFormatInfo *info = gst_video_format_get_info (format->drawn_as);
  SimLayout layout = { format, size.w, size.h,
    format->split ? info->n_planes : 1, data_offset };
  guint stride = MAX (least_stride, (guint) (size.w * info->pixel_stride[0]));

  stride = (stride + stride_align - 1) / stride_align * stride_align;
  if (info->n_planes > 1)
    stride = GST_ROUND_UP_N (stride, 1U << info->w_sub[1]);

  for (guint plane = 0; plane < info->n_planes; plane++) {
    layout.stride[plane] = plane_stride (info, stride, plane);
    layout.size[format->split ? plane : 0] +=
        layout.stride[plane] * (size.h >> info->h_sub[plane]);
  }
  if (format->flags & V4L2_FMT_FLAG_COMPRESSED)
    layout.size[0] += JPEG_HEADER_ROOM;
  for (guint plane = 0; plane < layout.n_planes; plane++)
    layout.size[plane] += data_offset;
  return layout;
}

SimImage
sim_layout_image (const SimLayout *layout, guint8 *const planes[])
{
  SimImage image = { gst_video_format_get_info (layout->format->drawn_as),
    layout->width, layout->height };
  guint8 *next = planes[0];

  for (guint plane = 0; plane < image.info->n_planes; plane++) {
    image.data[plane] = layout->format->split ? planes[plane] : next;
    image.stride[plane] = layout->stride[plane];
    next += image.stride[plane] * (image.height >> image.info->h_sub[plane]);
  }
  return image;
}
