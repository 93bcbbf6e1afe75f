/* A crop without a copy: the same memory, described anew.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/video.h>

#include "gst/geometry/rect.h"

G_BEGIN_DECLS

/* The metas that downstream reads. */
typedef struct {
  gboolean video_meta;
  gboolean crop_meta;
} SelReaders;

typedef enum {
  SEL_VIEW_IMPOSSIBLE,
  SEL_VIEW_OFFSETS,
  SEL_VIEW_CROP_META,
} SelView;

SelReaders sel_readers_from_query (GstQuery *allocation);

/* How @readers can be shown @rect of @buffer, whose planes lie as in @info. */
SelView sel_view_choose (SelReaders readers, GstBuffer *buffer,
    const GstVideoInfo *info, SelRect rect, gboolean interlaced);

/* The buffer's video meta, added as @info says if it has none. */
GstVideoMeta *sel_view_ensure_meta (
    GstBuffer *buffer, const GstVideoInfo *info);

/* A writable buffer with the memory and metas of @buffer, which it keeps from
 * its pool meanwhile. The metas of a pooled buffer must not be changed. */
GstBuffer *sel_view_new_buffer (GstBuffer *buffer);

/* Sets the video and crop metas of the writable @buffer so that it shows
 * @rect, counted from the corner of the whole frame that @info describes. */
void sel_view_apply (SelView view, GstBuffer *buffer, const GstVideoInfo *info,
    SelRect rect, gboolean interlaced);

G_END_DECLS
