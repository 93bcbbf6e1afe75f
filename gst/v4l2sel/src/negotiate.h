/* Chooses the camera's mode and the output caps together.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/src/instance.h"

G_BEGIN_DECLS

/* Brings the active settings up to date with those asked for. FALSE once an
 * error is posted. */
gboolean sel_src_update_settings (GstV4l2SelSrc *self);

/* Makes the plan from the active settings and the output size. */
void sel_src_make_plan (GstV4l2SelSrc *self);

/* Stops the stream, and chooses format, size, rate and selection from the
 * beginning. FALSE without an @error if one is on the bus already. */
gboolean sel_src_choose_mode (
    GstV4l2SelSrc *self, SelScope scope, GError **error);

G_END_DECLS
