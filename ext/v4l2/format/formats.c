/* The pixel formats that V4L2 and GStreamer share.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/v4l2/format/formats.h"

#include <linux/videodev2.h>

/* Younger than the oldest kernel headers that we build with. */
#ifndef V4L2_PIX_FMT_P010
#define V4L2_PIX_FMT_P010 v4l2_fourcc ('P', '0', '1', '0')
#endif
#ifndef V4L2_PIX_FMT_ARGB2101010
#define V4L2_PIX_FMT_ARGB2101010 v4l2_fourcc ('A', 'R', '3', '0')
#endif

/* As v4l2src of the same version has them. */
#if GST_CHECK_VERSION(1, 24, 0)
#define JPEG_CAPS "image/jpeg, parsed=true"
#else
#define JPEG_CAPS "image/jpeg"
#endif

/* clang-format off */
#define RAW(fourcc, video) \
  { V4L2_PIX_FMT_##fourcc, SEL_FORMAT_RAW, GST_VIDEO_FORMAT_##video, NULL }
#define LAST(fourcc, video, ...) \
  { V4L2_PIX_FMT_##fourcc, SEL_FORMAT_RAW, GST_VIDEO_FORMAT_##video, NULL, \
    TRUE, __VA_ARGS__ }
#define BAYER(fourcc, video, name, is_last) \
  { V4L2_PIX_FMT_##fourcc, SEL_FORMAT_BAYER, GST_VIDEO_FORMAT_##video, \
    "video/x-bayer, format=" name, is_last }
#define BAYERS(bits, video, suffix, is_last) \
  BAYER (SRGGB##bits, video, "rggb" suffix, is_last), \
  BAYER (SGRBG##bits, video, "grbg" suffix, is_last), \
  BAYER (SGBRG##bits, video, "gbrg" suffix, is_last), \
  BAYER (SBGGR##bits, video, "bggr" suffix, is_last)
#define DEEP_BAYERS(is_last) \
  BAYERS (10, GRAY16_LE, "10le", is_last), \
  BAYERS (12, GRAY16_LE, "12le", is_last), \
  BAYERS (14, GRAY16_LE, "14le", is_last), \
  BAYERS (16, GRAY16_LE, "16le", is_last)
#define CODED(fourcc, caps) \
  { V4L2_PIX_FMT_##fourcc, SEL_FORMAT_CODED, GST_VIDEO_FORMAT_ENCODED, caps }
#define CONTAINER(fourcc, caps) \
  { V4L2_PIX_FMT_##fourcc, SEL_FORMAT_CONTAINER, GST_VIDEO_FORMAT_ENCODED, caps }

/* The order is that in which v4l2src prefers them, so that a pipeline gets the
 * same format from both. Of two with the same caps, the first is used. */
static const SelFormat formats[] = {
  RAW (YUYV, YUY2),
  RAW (UYVY, UYVY),
  RAW (NV12M, NV12),
  RAW (NV12, NV12),
  RAW (YUV422M, Y42B),
  RAW (YUV422P, Y42B),
  RAW (YUV420M, I420),
  RAW (YUV420, I420),
  RAW (YVU420M, YV12),
  RAW (YVU420, YV12),
  RAW (YUV411P, Y41B),
  RAW (YVU410, YVU9),
  RAW (YUV410, YUV9),
  CONTAINER (MPEG, "video/mpegts, systemstream=true"),
  CODED (JPEG, JPEG_CAPS),
  CODED (MJPEG, JPEG_CAPS),
  CODED (PJPG, JPEG_CAPS),
  CONTAINER (DV, "video/x-dv, systemstream=true"),
  RAW (BGRA32, ABGR),
  RAW (RGBA32, RGBA),
  RAW (BGRX32, xBGR),
  RAW (RGBX32, RGBx),
  RAW (ABGR32, BGRA),
  RAW (ARGB32, ARGB),
  RAW (XBGR32, BGRx),
  RAW (BGR32, BGRx),
  RAW (XRGB32, xRGB),
  RAW (RGB32, xRGB),
  RAW (BGR24, BGR),
  RAW (RGB24, RGB),
  RAW (NV21M, NV21),
  RAW (NV21, NV21),
  RAW (NV61M, NV61),
  RAW (NV61, NV61),
  RAW (NV16M, NV16),
  RAW (NV16, NV16),
  RAW (NV24, NV24),
  RAW (NV12MT, NV12_64Z32),
  RAW (XBGR555, BGR15),
  RAW (XRGB555, RGB15),
  RAW (RGB555, RGB15),
  RAW (RGB565, RGB16),
  BAYERS (8, GRAY8, "", FALSE),
#if GST_CHECK_VERSION(1, 24, 0)
  DEEP_BAYERS (FALSE),
#endif
  CODED (SN9C10X, "video/x-sonix"),
  RAW (GREY, GRAY8),
  RAW (Y16_BE, GRAY16_BE),
  RAW (Y16, GRAY16_LE),
  CODED (PWC1, "video/x-pwc1"),
  CODED (PWC2, "video/x-pwc2"),
  RAW (YVYU, YVYU),
  RAW (VYUY, VYUY),
  RAW (YUV444M, Y444),
  RAW (YUV24, v308),
  RAW (AYUV32, AYUV),
  RAW (VUYA32, VUYA),
  RAW (P010, P010_10LE),
  RAW (NV12_4L4, NV12_4L4),
  RAW (NV12_32L32, NV12_32L32),
  RAW (MM21, NV12_16L32S),
  RAW (NV12M_8L128, NV12_8L128),
  RAW (NV12M_10BE_8L128, NV12_10BE_8L128),
  CODED (H264, "video/x-h264, stream-format=byte-stream, alignment=au"),
  CODED (H264_NO_SC, "video/x-h264, stream-format=avc, alignment=au"),
  CODED (HEVC, "video/x-h265, stream-format=byte-stream, alignment=au"),
  CODED (H263, "video/x-h263, variant=itu"),
  CODED (MPEG1, "video/mpeg, mpegversion=1, systemstream=false"),
  CODED (MPEG2, "video/mpeg, mpegversion=2, systemstream=false"),
  CODED (MPEG4, "video/mpeg, mpegversion=4, systemstream=false"),
  CODED (XVID, "video/mpeg, mpegversion=4, systemstream=false"),
  CODED (VC1_ANNEX_G, "video/x-wmv, wmvversion=3, format=WVC1"),
  CODED (VC1_ANNEX_L, "video/x-wmv, wmvversion=3, format=WVC1"),
  CODED (VP8, "video/x-vp8"),
  CODED (VP9, "video/x-vp9"),
  CODED (FWHT, "video/x-fwht"),
  LAST (ARGB2101010, BGR10A2_LE, .low_bits = 0),
  LAST (NV42, NV24, .is_swapped = TRUE),
  LAST (RGB565X, RGB16, .is_swapped = TRUE),
  LAST (ARGB555, RGB15, .has_spare_alpha = TRUE),
  LAST (XRGB555X, RGB15, .is_swapped = TRUE),
  LAST (RGB555X, RGB15, .is_swapped = TRUE),
  LAST (ARGB555X, RGB15, .is_swapped = TRUE, .has_spare_alpha = TRUE),
  LAST (Y14, GRAY16_LE, .low_bits = 14),
  LAST (Y12, GRAY16_LE, .low_bits = 12),
  LAST (Y10, GRAY16_LE, .low_bits = 10),
  LAST (Z16, GRAY16_LE, .is_distance = TRUE),
#if !GST_CHECK_VERSION(1, 24, 0)
  DEEP_BAYERS (TRUE),
#endif
};
/* clang-format on */

const SelFormat *
sel_formats (guint *count)
{
  *count = G_N_ELEMENTS (formats);
  return formats;
}

const SelFormat *
sel_format_from_fourcc (guint32 fourcc)
{
  for (guint i = 0; i < G_N_ELEMENTS (formats); i++)
    if (formats[i].fourcc == fourcc)
      return &formats[i];
  return NULL;
}

GstStructure *
sel_format_to_structure (const SelFormat *format)
{
  if (format->kind != SEL_FORMAT_RAW)
    return gst_structure_from_string (format->caps, NULL);
  return gst_structure_new ("video/x-raw", "format", G_TYPE_STRING,
      gst_video_format_to_string (format->video), NULL);
}

gboolean
sel_caps_name_size (const GstCaps *caps)
{
  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    const GstStructure *structure = gst_caps_get_structure (caps, i);

    if (gst_structure_has_field (structure, "width") ||
        gst_structure_has_field (structure, "height"))
      return TRUE;
  }
  return FALSE;
}

gboolean
sel_format_is_compressed (const SelFormat *format)
{
  return format->video == GST_VIDEO_FORMAT_ENCODED;
}

gboolean
sel_format_needs_rewriting (const SelFormat *format)
{
  return format->low_bits > 0 || format->is_swapped;
}

gboolean
sel_format_is_plain (const SelFormat *format)
{
  return format->kind == SEL_FORMAT_RAW && !format->is_distance &&
      !format->has_spare_alpha && !sel_format_needs_rewriting (format);
}

SelSize
sel_chroma_grid (const GstVideoFormatInfo *info)
{
  return (SelSize){ 1 << info->w_sub[GST_VIDEO_COMP_U],
    1 << info->h_sub[GST_VIDEO_COMP_U] };
}

SelSize
sel_format_grid (const SelFormat *format)
{
  if (format->kind == SEL_FORMAT_BAYER)
    return (SelSize){ 2, 2 };
  return sel_chroma_grid (gst_video_format_get_info (format->video));
}
