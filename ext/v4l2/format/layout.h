/* A frame's place in memory, as a driver describes it, checked.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <linux/videodev2.h>

#include "ext/v4l2/format/formats.h"

G_BEGIN_DECLS

typedef struct {
  const SelFormat *format;
  /* Of the frame, also where a buffer holds one field. */
  SelSize size;
  guint32 field;
  GstVideoColorimetry colorimetry;

  /* Either one memory for all planes, or one for each. */
  guint n_memories;
  struct {
    /* What the driver wants allocated. */
    gsize size;
    /* Where the last row's samples end, and where its padding does. */
    gsize least, padded;
  } memory[GST_VIDEO_MAX_PLANES];

  /* No planes if compressed. An offset counts from the plane's memory. */
  guint n_planes;
  gint stride[GST_VIDEO_MAX_PLANES];
  gsize offset[GST_VIDEO_MAX_PLANES];
} SelBufferLayout;

/* Returns NULL, or the name of the value in @pix that cannot be true. */
const gchar *sel_buffer_layout_init (
    SelBufferLayout *layout, const struct v4l2_pix_format_mplane *pix);

/* The frame's rows for each of a buffer's: 2 for alternating fields. */
gint sel_field_row_step (guint32 field);

/* Whether a frame consists of two fields. */
gboolean sel_field_is_interlaced (guint32 field);

/* Describes a buffer of @layout with the strides that GStreamer assumes when
 * there is no meta.  */
void sel_buffer_layout_default_info (
    const SelBufferLayout *layout, GstVideoInfo *info);

/* Adds the video meta to a @buffer that has one GstMemory for each memory of
 * @layout, unless it is compressed or has a meta already. */
void sel_buffer_layout_add_meta (
    const SelBufferLayout *layout, GstBuffer *buffer);

/* Whether the pixels can be had only through @meta's own map function, as
 * VA-API's. Its offsets and strides then say nothing of the memory. */
gboolean sel_video_meta_has_own_map (const GstVideoMeta *meta);

G_END_DECLS
