/* The pool for the frames that software writes.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/video.h>

G_BEGIN_DECLS

/* Puts a configured, inactive pool for frames of @info first in the answered
 * @allocation query: downstream's if @may_borrow and it takes the
 * configuration, else a new one. */
gboolean sel_output_decide_pool (
    GstQuery *allocation, const GstVideoInfo *info, gboolean may_borrow);

/* How many buffers the answer to @allocation says that downstream holds. */
guint sel_output_held_buffers (GstQuery *allocation);

G_END_DECLS
