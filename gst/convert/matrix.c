/* The colour matrix and range conversion between two 8-bit formats.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/matrix.h"

#include <math.h>

/* Far below what a weight can hold. */
#define TOLERANCE 1e-6

typedef struct {
  gdouble kr, kb;
} Luma;

/* Grey is the luma of the YUV on the other side. */
static Luma
luma_of (const GstVideoInfo *info, const GstVideoInfo *other)
{
  const GstVideoInfo *yuv =
      GST_VIDEO_INFO_IS_GRAY (info) && GST_VIDEO_INFO_IS_YUV (other) ? other
                                                                     : info;
  Luma luma;

  if (!gst_video_color_matrix_get_Kr_Kb (
          yuv->colorimetry.matrix, &luma.kr, &luma.kb))
    gst_video_color_matrix_get_Kr_Kb (
        GST_VIDEO_COLOR_MATRIX_BT601, &luma.kr, &luma.kb);
  return luma;
}

static void
get_range (const GstVideoInfo *info, gint *offsets, gint *scales)
{
  gst_video_color_range_offsets (info->colorimetry.range,
      gst_video_format_get_info (GST_VIDEO_INFO_IS_RGB (info)
              ? GST_VIDEO_FORMAT_ARGB
              : GST_VIDEO_FORMAT_AYUV),
      offsets, scales);
}

static void
yuv_to_rgb (Luma luma, gdouble *colour)
{
  gdouble y = colour[0];
  gdouble r = y + 2 * (1 - luma.kr) * colour[2],
          b = y + 2 * (1 - luma.kb) * colour[1];

  colour[0] = r;
  colour[1] = (y - luma.kr * r - luma.kb * b) / (1 - luma.kr - luma.kb);
  colour[2] = b;
}

static void
rgb_to_yuv (Luma luma, gdouble *colour)
{
  gdouble r = colour[0], b = colour[2];

  colour[0] = luma.kr * r + (1 - luma.kr - luma.kb) * colour[1] + luma.kb * b;
  colour[1] = (b - colour[0]) / (2 * (1 - luma.kb));
  colour[2] = (r - colour[0]) / (2 * (1 - luma.kr));
}

void
sel_matrix_rgb_to_yuv (const GstVideoInfo *info, gdouble *colour)
{
  rgb_to_yuv (luma_of (info, info), colour);
}

void
sel_matrix_init (
    SelMatrix *matrix, const GstVideoInfo *from, const GstVideoInfo *to)
{
  gint in_offsets[GST_VIDEO_MAX_COMPONENTS],
      in_scales[GST_VIDEO_MAX_COMPONENTS];
  gint offsets[GST_VIDEO_MAX_COMPONENTS], scales[GST_VIDEO_MAX_COMPONENTS];

  get_range (from, in_offsets, in_scales);
  get_range (to, offsets, scales);
  *matrix = (SelMatrix){ .offsets = {
                             offsets[0], offsets[1], offsets[2], G_MAXUINT8 } };
  if (GST_VIDEO_INFO_HAS_ALPHA (from)) {
    matrix->factors[GST_VIDEO_COMP_A][GST_VIDEO_COMP_A] = 1;
    matrix->offsets[GST_VIDEO_COMP_A] = 0;
  }
  for (gint in = 0; in < (GST_VIDEO_INFO_IS_GRAY (from) ? 1 : 3); in++) {
    gdouble colour[3] = { 0 };

    colour[in] = 1.0 / in_scales[in];
    if (!GST_VIDEO_INFO_IS_RGB (from))
      yuv_to_rgb (luma_of (from, to), colour);
    if (!GST_VIDEO_INFO_IS_RGB (to))
      rgb_to_yuv (luma_of (to, from), colour);
    for (gint out = 0; out < 3; out++) {
      gdouble factor = colour[out] * scales[out];

      matrix->factors[out][in] = fabs (factor) < TOLERANCE ? 0 : factor;
      matrix->offsets[out] -= factor * in_offsets[in];
    }
  }
}

gboolean
sel_matrix_keeps (const SelMatrix *matrix, gint component)
{
  for (gint in = 0; in < GST_VIDEO_MAX_COMPONENTS; in++)
    if (fabs (matrix->factors[component][in] - (in == component)) > TOLERANCE)
      return FALSE;
  return fabs (matrix->offsets[component]) < TOLERANCE;
}

SelWeights
sel_matrix_word_weights (const SelMatrix *matrix, gint component,
    const gint *components, gint n_components)
{
  gdouble bias = matrix->offsets[component] + 0.5;
  SelWeights result = { 0 };

  for (gint i = 0; i < n_components; i++) {
    gdouble factor = matrix->factors[component][components[i]];

    result.weights[i] =
        (gint16) (2 * lround (ldexp (factor, SEL_WORD_WEIGHT_BITS - 1)));
    bias += 128 * factor;
  }
  /* Cutting the products loses a little. */
  result.bias = (gint32) lround (ldexp (bias, SEL_WORD_SUM_BITS) + 0.499);
  return result;
}

SelWeights
sel_matrix_pixel_weights (
    const SelMatrix *matrix, gint component, const gint components[4])
{
  SelWeights result = {
    .bias = (gint32) lround (
        ldexp (matrix->offsets[component] + 0.5, SEL_PIXEL_WEIGHT_BITS))
  };

  for (gint i = 0; i < 4; i++)
    result.weights[i] = (gint16) lround (ldexp (
        matrix->factors[component][components[i]], SEL_PIXEL_WEIGHT_BITS));
  return result;
}
