/* Where a buffer keeps its picture, checked before a byte of it is read.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/video.h>

#include "gst/scale/scaler.h"

G_BEGIN_DECLS

typedef struct {
  /* Size, strides and offsets of all that the buffer holds. */
  GstVideoInfo info;
  /* The part of that which is the picture. */
  SelRect picture;
  /* Whether the planes lie as the caps alone would say. */
  gboolean has_default_layout;
  gboolean has_crop_meta;
} SelFrame;

gboolean sel_frame_is_dmabuf (GstBuffer *buffer);

/* The size of @buffer's crop meta if it names one, else that of @caps_info. */
SelSize sel_frame_picture_size (
    GstBuffer *buffer, const GstVideoInfo *caps_info);

/* Reads the video and crop metas of @buffer. Posts an error and returns FALSE
 * if they contradict the caps or, unless @is_opaque, the buffer's size. */
gboolean sel_frame_describe (SelFrame *frame, GstElement *element,
    GstBuffer *buffer, const GstVideoInfo *caps_info, gboolean is_opaque);

/* Unlike gst_video_frame_map(), takes Bayer and planes that span memories, and
 * presents a lone field as a progressive frame. Posts an error if it fails. */
gboolean sel_frame_map (const SelFrame *frame, GstElement *element,
    GstBuffer *buffer, GstMapFlags flags, GstVideoFrame *mapped);
void sel_frame_unmap (GstVideoFrame *mapped);

/* Runs @job from @input, which @source describes, into @output, whose caps are
 * @out_info. Posts an error if it fails. */
gboolean sel_frame_scale (SelScaler *scaler, GstElement *element,
    const SelScaleJob *job, const SelFrame *source, GstBuffer *input,
    const GstVideoInfo *out_info, GstBuffer *output);

G_END_DECLS
