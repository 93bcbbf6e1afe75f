/* The pixel formats that V4L2 and GStreamer share.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/video.h>

#include "gst/geometry/rect.h"

G_BEGIN_DECLS

typedef enum {
  SEL_FORMAT_RAW,
  SEL_FORMAT_BAYER,
  /* Compressed frames. */
  SEL_FORMAT_CODED,
  /* A multiplexed stream, whose caps have no size or rate. */
  SEL_FORMAT_CONTAINER,
} SelFormatKind;

typedef struct {
  guint32 fourcc;
  SelFormatKind kind;
  /* How the samples lie in memory: grey for Bayer, ENCODED if compressed. */
  GstVideoFormat video;
  /* The caps of all but SEL_FORMAT_RAW. */
  const gchar *caps;
  /* Never the choice while the camera has another format that would do. */
  guint is_last_resort : 1;
  /* Of grey that fills only the low bits of GRAY16_LE; else 0. */
  guint low_bits : 5;
  /* The mean of two distances is a surface that is not there. */
  guint is_distance : 1;
  /* The two bytes of each pixel in the last plane lie the other way round. */
  guint is_swapped : 1;
  /* The device has alpha where `video` has an unused bit. */
  guint has_spare_alpha : 1;
} SelFormat;

/* All formats, the preferred ones first. */
const SelFormat *sel_formats (guint *count);

const SelFormat *sel_format_from_fourcc (guint32 fourcc);

/* The caps fields that name @format. */
GstStructure *sel_format_to_structure (const SelFormat *format);

/* Whether any structure of @caps has a width or a height. */
gboolean sel_caps_name_size (const GstCaps *caps);

gboolean sel_format_is_compressed (const SelFormat *format);

/* Whether a captured frame is `video` only after sel_samples_rewrite(). */
gboolean sel_format_needs_rewriting (const SelFormat *format);

/* Whether a device can be given raw frames of `video` as this format. */
gboolean sel_format_is_plain (const SelFormat *format);

/* The pixels that share chroma samples. */
SelSize sel_chroma_grid (const GstVideoFormatInfo *info);

/* The same, or those that make up a Bayer cell. */
SelSize sel_format_grid (const SelFormat *format);

G_END_DECLS
