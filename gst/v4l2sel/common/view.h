/* A crop without a copy: the same memory, described anew.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/common/frame.h"

G_BEGIN_DECLS

/* Makes writable buffers that have the memory and the metas of another. The
 * metas of a pooled buffer must not be changed. */
G_DECLARE_FINAL_TYPE (SelViewPool, sel_view_pool, SEL, VIEW_POOL, GstBufferPool)

SelViewPool *sel_view_pool_new (void);

/* The result keeps @buffer from its own pool for as long as it lives. */
GstBuffer *sel_view_pool_acquire (SelViewPool *self, GstBuffer *buffer);

/* The same, but with only the memory of @rect, which looks like any buffer of
 * @info: no meta is needed to read it. */
GstBuffer *sel_view_pool_acquire_rows (SelViewPool *self, const SelFrame *frame,
    SelRect rect, const GstVideoInfo *info);

/* What that needs: @rect consists of whole rows, with the strides of @info and
 * no row of padding. */
gboolean sel_view_is_whole_rows (
    const SelFrame *frame, SelRect rect, const GstVideoInfo *info);

/* Two ways to have the writable @buffer show @rect, counted from the corner of
 * all that @frame holds. The first needs sel_converter_view_offsets() to agree.
 */
void sel_view_set_offsets (
    GstBuffer *buffer, const SelFrame *frame, SelRect rect);
void sel_view_set_crop_meta (
    GstBuffer *buffer, const SelFrame *frame, SelRect rect);

G_END_DECLS
