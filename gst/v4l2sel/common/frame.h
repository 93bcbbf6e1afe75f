/* Where a buffer keeps its picture, checked before a byte of it is read.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/video.h>

#include "gst/geometry/rect.h"

G_BEGIN_DECLS

typedef struct {
  /* Not owned. */
  GstBuffer *buffer;
  /* Size, strides and offsets of all that the buffer holds. */
  GstVideoInfo info;
  /* The part of that which is the picture. */
  SelRect picture;
  /* Whether the planes lie as the caps alone would say. */
  gboolean has_default_layout;
  gboolean has_crop_meta;
  /* The CPU may not read the pixels. */
  gboolean is_opaque;
  /* Only its video meta knows where the pixels are. */
  gboolean has_own_map;
  /* Of @info, only the size counts. */
  gboolean is_jpeg;

  /* The rest is for the element to set. It has the buffer to itself, and may
   * change it: a driver's buffer, that is. */
  gboolean is_ours;
  /* The buffer must not go downstream. */
  gboolean is_needed_back;
  gboolean forbids_view;
  /* Its format, or its colorimetry, is not the one that was agreed. */
  gboolean needs_conversion;
  /* Downstream would get this layout from the stock elements too. */
  gboolean has_expected_layout;
} SelFrame;

gboolean sel_buffer_is_dmabuf (GstBuffer *buffer);

/* The size of @buffer's crop meta if it names one, else that of @caps_info. */
SelSize sel_frame_picture_size (
    GstBuffer *buffer, const GstVideoInfo *caps_info);

/* Reads the video and crop metas of @buffer. Posts an error and returns FALSE
 * if they contradict the caps or, unless @is_opaque, the buffer's size. */
gboolean sel_frame_init (SelFrame *frame, GstElement *element,
    GstBuffer *buffer, const GstVideoInfo *caps_info, gboolean is_opaque);

void sel_frame_init_jpeg (SelFrame *frame, GstBuffer *buffer, SelSize size);

/* Whether both fields are in the buffer, on alternate rows. */
gboolean sel_frame_is_interleaved (const SelFrame *frame);

/* Whether a plane spans memories. A video meta maps only the first of them. */
gboolean sel_frame_has_split_plane (const SelFrame *frame);

/* Adds to gst_video_frame_map() Bayer, and planes that span memories. A lone
 * field is presented as a progressive frame. Posts an error if it fails. */
gboolean sel_frame_map (const SelFrame *frame, GstElement *element,
    GstMapFlags flags, GstVideoFrame *mapped);

/* Narrows @mapped to what a device may read that has this @crop, and returns
 * that part. */
SelRect sel_video_frame_narrow (GstVideoFrame *mapped, SelRect crop);

G_END_DECLS
