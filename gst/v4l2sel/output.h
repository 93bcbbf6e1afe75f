/* What both elements agree with downstream: the pool that software writes to.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/video.h>

G_BEGIN_DECLS

/* Puts a configured, inactive pool for frames of @info first in the answered
 * @allocation query: downstream's if @may_borrow and it takes the
 * configuration, else a new one. */
gboolean sel_output_decide_pool (
    GstQuery *allocation, const GstVideoInfo *info, gboolean may_borrow);

void sel_output_remove_pools (GstQuery *allocation);

/* How many buffers the answer to @allocation says that downstream holds, up to
 * as many as a driver can have. */
guint sel_output_held_buffers (GstQuery *allocation);

/* Whether queries and events fail to reach downstream for the time being. */
gboolean sel_output_is_flushing (GstPad *srcpad);

G_END_DECLS
