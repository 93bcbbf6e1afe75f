/* The mode of a camera with a list of sizes, at the start and while playing.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/src/instance.h"

G_BEGIN_DECLS

/* Each SelCandidate that software can finish, best first. */
GArray *sel_webcam_rank (GstV4l2SelSrc *self, SelScope scope);

/* Whether the stream runs in a mode that the functions below can change. */
gboolean sel_webcam_is_playing (GstV4l2SelSrc *self);

/* Without a crop, has the picture follow the shape of the output. */
void sel_webcam_follow_output (GstV4l2SelSrc *self);

/* Changes the mode, with the same output caps, if the plan needs that: to reach
 * its window, or for more detail. A rectangle that @moves gets all there is, so
 * that one restart is enough. An error leaves the stream running if there is no
 * such mode. */
gboolean sel_webcam_follow_plan (
    GstV4l2SelSrc *self, gboolean moves, GError **error);

/* Warns of a slow mode, and of one that is enlarged although there is a larger.
 */
void sel_webcam_warn (GstV4l2SelSrc *self);

G_END_DECLS
