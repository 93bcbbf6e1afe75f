/* Uncompressed video, Bayer included, and what a crop does to its caps.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/video.h>

#include "gst/geometry/plan.h"

G_BEGIN_DECLS

gboolean sel_raw_is_bayer (const GstStructure *structure);

/* As gst_video_info_from_caps(); Bayer is described as grey of its depth. */
gboolean sel_raw_info_from_caps (GstVideoInfo *info, const GstCaps *caps);

SelSize sel_raw_size (const GstVideoInfo *info);

/* Renames the Bayer pattern of a fixed @structure to the one that begins at
 * (@x, @y). Its own inverse. Does nothing to other video. */
void sel_raw_shift_pattern (GstStructure *structure, gint x, gint y);

/* Whether @plan puts the source's top field on the output's bottom rows. */
gboolean sel_raw_swaps_fields (const SelPlan *plan);

/* Exchange top and bottom in the caps' `field-order`, and in a buffer. */
void sel_raw_swap_field_order (GstStructure *structure);
void sel_raw_swap_field_flags (GstBuffer *buffer, const GstVideoInfo *info);

/* @plan for a buffer that holds one field of frames @frame_height high. */
SelPlan sel_raw_field_plan (
    const SelPlan *plan, gint frame_height, gboolean is_bottom);

G_END_DECLS
