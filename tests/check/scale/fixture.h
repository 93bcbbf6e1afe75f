/* Frames between guard pages, and random jobs for them.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/convert/converter.h"
#include "tests/check/scale/guarded.h"
#include "tests/support/suite.h"

G_BEGIN_DECLS

#define N_METHODS (SEL_METHOD_MITCHELL + 1)

/* Each plane ends right after its last group of pixels. */
typedef struct {
  GstVideoFrame frame;
  Guarded planes[GST_VIDEO_MAX_PLANES];
} Picture;

/* Full of noise, with random strides. Equal seeds give equal pictures. */
Picture *picture_new (const GstVideoInfo *info, guint32 seed);
Picture *picture_new_sized (
    GstVideoFormat format, gint width, gint height, guint32 seed);
void picture_free (Picture *picture);

/* Where an 8-bit sample of @component lies. */
guint8 *picture_sample (const Picture *picture, gint component, gint x, gint y);

/* Compares every byte, those between the rows too. */
gboolean picture_equal (const Picture *a, const Picture *b);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Picture, picture_free)

/* All that the scaler supports, as GstVideoFormat. */
GArray *supported_formats (void);

/* A scaler made with GST_V4L2SEL_CPU set to @tier. */
SelConverter *scaler_new_for_tier (const gchar *tier);

/* Scales all of @src to all of @dest. */
SelConvertJob whole_job (
    const Picture *src, const Picture *dest, SelMethod method);

typedef struct {
  GstVideoInfo src, dest;
  SelConvertJob job;
} Trial;

/* Of any kind, with many rectangles that are tiny or lie at an edge. */
Trial trial_new_random (GRand *rand, GstVideoFormat format);

/* For a failure's message. Valid until the next call. */
const gchar *describe (const SelConvertJob *job, const GstVideoFrame *src,
    const GstVideoFrame *dest);

/* Runs @job, and checks it against the reference. Returns the mean error. */
gdouble scale_and_check (SelConverter *scaler, const SelConvertJob *job,
    const Picture *src, Picture *dest);

/* The same, to another format and with a turn. */
Trial trial_new_turned (GRand *rand, GstVideoFormat format, GstVideoFormat to,
    SelOrientation orientation);

/* At odd widths, the rows of some formats can be too short for their last
 * chroma sample. Only the guard pages test such pictures. */
gboolean can_unpack (const GstVideoInfo *info);

G_END_DECLS
