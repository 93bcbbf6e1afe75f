/* Video formats as data: where the samples lie in a row.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/video.h>

#include "gst/convert/simd/kernels.h"

G_BEGIN_DECLS

/* The components of an unpacked pixel: A, then Y U V or R G B. */
#define SEL_UNPACKED_SAMPLES 4

/* One place in a plane's group of samples. */
typedef struct {
  /* Its component has a sample at offset + n * step for each 1 << x_shift
   * pixels... */
  gint offset, step, x_shift;
  /* ...and this is the @index-th of them in the group. */
  gint index;
  /* Padding counts as alpha, and the bytes of a pixel of bit fields in turn. */
  gint component;
} SelLaneLayout;

typedef struct {
  /* A group covers 1 << x_shift pixels, and a row 1 << y_shift rows. */
  gint x_shift, y_shift;
  gint n_lanes;
  SelLaneLayout lanes[SEL_MAX_LANES];
} SelPlaneLayout;

typedef struct {
  const GstVideoFormatInfo *format;
  /* Samples do not lie in bytes or words of their own, so this describes rows
   * of the format's unpack format. Where chroma has fewer rows, those are a
   * second plane. */
  gboolean unpacked;
  SelDepth depth;
  gint sample_size;
  gint n_planes;
  SelPlaneLayout planes[GST_VIDEO_MAX_PLANES];
} SelLayout;

/* Whether a SelLayout can describe @format: untiled integer samples of at most
 * 16 bits. All else in this file is only for those. */
gboolean sel_layout_can_describe (const GstVideoFormatInfo *format);

/* Samples that are only moved, and not @filtered, may stay packed in their
 * pixels. */
void sel_layout_init (
    SelLayout *layout, const GstVideoFormatInfo *format, gboolean filtered);

/* The first lane of @plane that holds @component, or NULL. */
const SelLaneLayout *sel_plane_layout_find (
    const SelPlaneLayout *plane, gint component);

/* A plane that has only @component. */
SelPlaneLayout sel_plane_layout_of (gint component, gint x_shift, gint y_shift);

/* Whether its components differ in their subsampling, as in YUY2. */
gboolean sel_plane_layout_is_mixed (const SelPlaneLayout *plane);

/* In bytes. */
gint sel_layout_group_size (const SelLayout *layout, gint plane);

/* The place of @component in an unpacked pixel. */
gint sel_unpacked_place (gint component);

/* One group of each plane. */
typedef struct {
  guint8 planes[GST_VIDEO_MAX_PLANES][SEL_MAX_LANES * sizeof (guint16)];
} SelPattern;

/* The groups of a flat colour, given for each component at its own depth. */
void sel_layout_pattern (const SelLayout *layout,
    const guint colour[GST_VIDEO_MAX_COMPONENTS], SelPattern *pattern);

G_END_DECLS
