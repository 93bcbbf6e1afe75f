/* Rewrites samples that are stored as in no GStreamer format.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/format/layout.h"

G_BEGIN_DECLS

/* For a format of which sel_format_needs_rewriting() is true. Returns a new
 * buffer without metas, laid out as @frame is. NULL if @frame cannot be read,
 * or memory is short. */
GstBuffer *sel_samples_rewrite (
    GstBuffer *frame, const SelBufferLayout *layout);

G_END_DECLS
