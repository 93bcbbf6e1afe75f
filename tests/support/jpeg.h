/* JPEGs as cameras send them, and what libjpeg makes of the whole picture.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/video.h>

G_BEGIN_DECLS

typedef struct {
  gint width, height;
  /* The luma's sampling factors; 0 for grey. */
  gint across, down;
  /* In MCUs. */
  gint restart_interval;
  gboolean is_progressive, lacks_tables;
  /* Zeros after EOI. */
  gint padding;
  /* The strength of the noise on the picture, and its seed. */
  gint noise, seed;
} JpegRecipe;

GstBuffer *jpeg_make (const JpegRecipe *recipe);

/* Y444 at full range, with libjpeg's own upsampling of the chroma. */
GstBuffer *jpeg_decode_whole (GstBuffer *jpeg, GstVideoInfo *info);

G_END_DECLS
