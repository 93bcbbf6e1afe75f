/* The colour matrix and range conversion between two 8-bit formats.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/video.h>

#include "gst/convert/simd/steps.h"

G_BEGIN_DECLS

/* An output level is the sum of its offset and of the input levels times their
 * factors. Both are indexed by component; alpha is kept. */
typedef struct {
  gdouble factors[GST_VIDEO_MAX_COMPONENTS][GST_VIDEO_MAX_COMPONENTS];
  gdouble offsets[GST_VIDEO_MAX_COMPONENTS];
} SelMatrix;

/* Gamma and primaries are left alone. Components that @from lacks have no
 * factor. */
void sel_matrix_init (
    SelMatrix *matrix, const GstVideoInfo *from, const GstVideoInfo *to);

/* Changes a @colour of red, green and blue, from 0 to 1, to luma and chroma by
 * the matrix of @info. */
void sel_matrix_rgb_to_yuv (const GstVideoInfo *info, gdouble *colour);

/* Whether the output's @component is the input's. */
gboolean sel_matrix_keeps (const SelMatrix *matrix, gint component);

/* The weights for @component, from the words or from the bytes of a pixel that
 * hold the input's @components. */
SelWeights sel_matrix_word_weights (const SelMatrix *matrix, gint component,
    const gint *components, gint n_components);
SelWeights sel_matrix_pixel_weights (
    const SelMatrix *matrix, gint component, const gint components[4]);

G_END_DECLS
