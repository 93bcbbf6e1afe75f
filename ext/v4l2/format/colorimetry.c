/* Colorimetry between V4L2 and GStreamer.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/v4l2/format/colorimetry.h"

/* Zero means "default" to V4L2 and "unknown" to GStreamer, and ends a table. */
typedef struct {
  guint v4l2, gst;
} Pair;

static const Pair primaries[] = {
  { V4L2_COLORSPACE_SMPTE170M, GST_VIDEO_COLOR_PRIMARIES_SMPTE170M },
  { V4L2_COLORSPACE_REC709, GST_VIDEO_COLOR_PRIMARIES_BT709 },
  { V4L2_COLORSPACE_SRGB, GST_VIDEO_COLOR_PRIMARIES_BT709 },
  { V4L2_COLORSPACE_JPEG, GST_VIDEO_COLOR_PRIMARIES_BT709 },
  { V4L2_COLORSPACE_OPRGB, GST_VIDEO_COLOR_PRIMARIES_ADOBERGB },
  { V4L2_COLORSPACE_BT2020, GST_VIDEO_COLOR_PRIMARIES_BT2020 },
  { V4L2_COLORSPACE_SMPTE240M, GST_VIDEO_COLOR_PRIMARIES_SMPTE240M },
  { V4L2_COLORSPACE_470_SYSTEM_M, GST_VIDEO_COLOR_PRIMARIES_BT470M },
  { V4L2_COLORSPACE_470_SYSTEM_BG, GST_VIDEO_COLOR_PRIMARIES_BT470BG },
  { V4L2_COLORSPACE_DCI_P3, GST_VIDEO_COLOR_PRIMARIES_SMPTERP431 },
  { 0 },
};

static const Pair transfers[] = {
  { V4L2_XFER_FUNC_709, GST_VIDEO_TRANSFER_BT709 },
  { V4L2_XFER_FUNC_709, GST_VIDEO_TRANSFER_BT601 },
  { V4L2_XFER_FUNC_709, GST_VIDEO_TRANSFER_BT2020_10 },
  { V4L2_XFER_FUNC_709, GST_VIDEO_TRANSFER_BT2020_12 },
  { V4L2_XFER_FUNC_SRGB, GST_VIDEO_TRANSFER_SRGB },
  { V4L2_XFER_FUNC_OPRGB, GST_VIDEO_TRANSFER_ADOBERGB },
  { V4L2_XFER_FUNC_SMPTE240M, GST_VIDEO_TRANSFER_SMPTE240M },
  { V4L2_XFER_FUNC_NONE, GST_VIDEO_TRANSFER_GAMMA10 },
  { V4L2_XFER_FUNC_SMPTE2084, GST_VIDEO_TRANSFER_SMPTE2084 },
  { 0 },
};

static const Pair matrices[] = {
  { V4L2_YCBCR_ENC_601, GST_VIDEO_COLOR_MATRIX_BT601 },
  { V4L2_YCBCR_ENC_XV601, GST_VIDEO_COLOR_MATRIX_BT601 },
  { V4L2_YCBCR_ENC_SYCC, GST_VIDEO_COLOR_MATRIX_BT601 },
  { V4L2_YCBCR_ENC_709, GST_VIDEO_COLOR_MATRIX_BT709 },
  { V4L2_YCBCR_ENC_XV709, GST_VIDEO_COLOR_MATRIX_BT709 },
  { V4L2_YCBCR_ENC_BT2020, GST_VIDEO_COLOR_MATRIX_BT2020 },
  { V4L2_YCBCR_ENC_BT2020_CONST_LUM, GST_VIDEO_COLOR_MATRIX_BT2020 },
  { V4L2_YCBCR_ENC_SMPTE240M, GST_VIDEO_COLOR_MATRIX_SMPTE240M },
  { 0 },
};

static const Pair ranges[] = {
  { V4L2_QUANTIZATION_FULL_RANGE, GST_VIDEO_COLOR_RANGE_0_255 },
  { V4L2_QUANTIZATION_LIM_RANGE, GST_VIDEO_COLOR_RANGE_16_235 },
  { 0 },
};

/* @fallback stands in where the driver says "default". */
static guint
to_gst (const Pair *pair, guint v4l2, guint fallback)
{
  while (pair->v4l2 && pair->v4l2 != (v4l2 ? v4l2 : fallback))
    pair++;
  return pair->gst;
}

static guint
to_v4l2 (const Pair *pair, guint gst)
{
  while (pair->gst && pair->gst != gst)
    pair++;
  return pair->v4l2;
}

/* GStreamer has a name per standard for what V4L2 knows as one curve. */
static GstVideoTransferFunction
name_709_curve (guint32 colorspace)
{
  if (colorspace == V4L2_COLORSPACE_SMPTE170M)
    return GST_VIDEO_TRANSFER_BT601;
  if (colorspace == V4L2_COLORSPACE_BT2020)
    return GST_VIDEO_TRANSFER_BT2020_12;
  return GST_VIDEO_TRANSFER_BT709;
}

GstVideoColorimetry
sel_colorimetry_from_v4l2 (
    const struct v4l2_pix_format_mplane *pix, gboolean is_rgb)
{
  guint32 space = pix->colorspace;
  GstVideoColorimetry colorimetry = {
    .range = to_gst (ranges, pix->quantization,
        V4L2_MAP_QUANTIZATION_DEFAULT (is_rgb, space, pix->ycbcr_enc)),
    .matrix = is_rgb
        ? GST_VIDEO_COLOR_MATRIX_RGB
        : to_gst (matrices, pix->ycbcr_enc, V4L2_MAP_YCBCR_ENC_DEFAULT (space)),
    .transfer =
        to_gst (transfers, pix->xfer_func, V4L2_MAP_XFER_FUNC_DEFAULT (space)),
    .primaries = to_gst (primaries, space, 0),
  };

  if (colorimetry.primaries == GST_VIDEO_COLOR_PRIMARIES_UNKNOWN)
    return (GstVideoColorimetry){ 0 };
  if (colorimetry.transfer == GST_VIDEO_TRANSFER_BT709)
    colorimetry.transfer = name_709_curve (space);
  return colorimetry;
}

GstVideoColorimetry
sel_colorimetry_from_bus (const struct v4l2_mbus_framefmt *format)
{
  struct v4l2_pix_format_mplane pix = { .colorspace = format->colorspace,
    .ycbcr_enc = format->ycbcr_enc,
    .quantization = format->quantization,
    .xfer_func = format->xfer_func };

  return sel_colorimetry_from_v4l2 (&pix, FALSE);
}

GstVideoColorimetry
sel_colorimetry_guess (GstVideoFormat format, SelSize size)
{
  GstVideoInfo info;

  return gst_video_info_set_format (&info, format, size.w, size.h)
      ? info.colorimetry
      : (GstVideoColorimetry){ 0 };
}

void
sel_colorimetry_to_v4l2 (
    const GstVideoColorimetry *colorimetry, struct v4l2_pix_format_mplane *pix)
{
  pix->colorspace = to_v4l2 (primaries, colorimetry->primaries);
  pix->xfer_func = to_v4l2 (transfers, colorimetry->transfer);
  pix->ycbcr_enc = to_v4l2 (matrices, colorimetry->matrix);
  pix->quantization = to_v4l2 (ranges, colorimetry->range);

  if (pix->colorspace == V4L2_COLORSPACE_REC709 &&
      pix->xfer_func == V4L2_XFER_FUNC_SRGB)
    pix->colorspace = V4L2_COLORSPACE_SRGB;
  if (pix->colorspace != V4L2_COLORSPACE_DEFAULT)
    pix->flags |= V4L2_PIX_FMT_FLAG_SET_CSC;
}

gboolean
sel_colorimetry_can_stand_for (
    const GstVideoColorimetry *named, const GstVideoColorimetry *actual)
{
  return (!named->range || named->range == actual->range) &&
      (!named->matrix || named->matrix == actual->matrix) &&
      (!named->transfer ||
          gst_video_transfer_function_is_equivalent (
              named->transfer, 8, actual->transfer, 8)) &&
      (!named->primaries ||
          gst_video_color_primaries_is_equivalent (
              named->primaries, actual->primaries));
}
