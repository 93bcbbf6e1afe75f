/* What a plan does to the fields of interlaced video.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/video.h>

#include "gst/geometry/plan.h"

G_BEGIN_DECLS

/* Whether @plan puts the source's top field on the output's bottom rows. */
gboolean sel_plan_swaps_fields (const SelPlan *plan);

/* Exchange top and bottom in the caps' `field-order`, and in a buffer. */
void sel_structure_swap_field_order (GstStructure *structure);
void sel_buffer_swap_field_flags (GstBuffer *buffer, const GstVideoInfo *info);

/* @plan for a buffer that holds one field of frames @frame_height high. */
SelPlan sel_plan_for_field (
    const SelPlan *plan, gint frame_height, gboolean is_bottom);

G_END_DECLS
