/* Takes a frame apart for a device that wants its fields one after the other.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/video.h>

G_BEGIN_DECLS

/* Copies one field of @frame to @dest. It goes to the first rows, or with
 * @is_second after those that the other field takes. */
void sel_copy_field (const GstVideoFrame *frame, gboolean is_bottom,
    const GstVideoFrame *dest, gboolean is_second);

G_END_DECLS
