/* Bayer video, which GstVideoInfo does not describe.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/video.h>

#include "gst/geometry/aspect.h"
#include "gst/geometry/rect.h"

G_BEGIN_DECLS

gboolean sel_structure_is_bayer (const GstStructure *structure);

/* As gst_video_info_from_caps(); Bayer is described as grey of its depth. */
gboolean sel_video_info_from_caps (GstVideoInfo *info, const GstCaps *caps);

SelSize sel_video_info_size (const GstVideoInfo *info);

/* The pixel aspect ratio; square where the caps gave none above zero. */
SelAspect sel_video_info_aspect (const GstVideoInfo *info);

/* Renames the Bayer pattern of a fixed @structure to the one that begins at
 * (@x, @y). Its own inverse. Does nothing to other video. */
void sel_bayer_shift_pattern (GstStructure *structure, gint x, gint y);

G_END_DECLS
