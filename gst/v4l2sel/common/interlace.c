/* What a plan does to the fields of interlaced video.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/common/interlace.h"

#include <math.h>

/* The parity of the source rows that the target's first row shows. */
static gint
first_field (const SelPlan *plan)
{
  return ((gint) floor (plan->window.y) ^ plan->crosses_fields) & 1;
}

gboolean
sel_plan_swaps_fields (const SelPlan *plan)
{
  return !(plan->orientation & SEL_ORIENTATION_TRANSPOSE) &&
      ((first_field (plan) ^ plan->target.y) & 1);
}

void
sel_structure_swap_field_order (GstStructure *structure)
{
  const gchar *order = gst_structure_get_string (structure, "field-order");

  if (g_strcmp0 (order, "top-field-first") == 0)
    gst_structure_set (
        structure, "field-order", G_TYPE_STRING, "bottom-field-first", NULL);
  else if (g_strcmp0 (order, "bottom-field-first") == 0)
    gst_structure_set (
        structure, "field-order", G_TYPE_STRING, "top-field-first", NULL);
}

void
sel_buffer_swap_field_flags (GstBuffer *buffer, const GstVideoInfo *info)
{
  /* A lone top field has this flag too, and a lone bottom field lacks it. */
  gboolean top_first =
      GST_BUFFER_FLAG_IS_SET (buffer, GST_VIDEO_BUFFER_FLAG_TFF) ||
      (GST_VIDEO_INFO_INTERLACE_MODE (info) ==
              GST_VIDEO_INTERLACE_MODE_INTERLEAVED &&
          GST_VIDEO_INFO_FIELD_ORDER (info) ==
              GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST);

  if (top_first)
    GST_BUFFER_FLAG_UNSET (buffer, GST_VIDEO_BUFFER_FLAG_TFF);
  else
    GST_BUFFER_FLAG_SET (buffer, GST_VIDEO_BUFFER_FLAG_TFF);
}

SelPlan
sel_plan_for_field (const SelPlan *plan, gint frame_height, gboolean is_bottom)
{
  gint parity = is_bottom ? 1 : 0;
  gint field_height = (frame_height + 1) / 2;
  gdouble step = plan->window.h / plan->target.h;
  /* The target's first row that belongs to this field: 0 or 1. */
  gint first = first_field (plan) ^ parity;
  gint rows = MAX ((plan->target.h - first + 1) / 2, 1);
  gdouble first_centre = plan->window.y + (first + 0.5) * step;
  SelPlan field = *plan;

  if (plan->orientation & SEL_ORIENTATION_VFLIP)
    first_centre =
        plan->window.y + plan->window.h - (first + 2 * rows - 1.5) * step;
  field.crosses_fields = FALSE;
  field.output.h = (plan->output.h + 1) / 2;
  field.target.y = MIN ((plan->target.y + first) / 2, field.output.h - rows);
  field.target.h = rows;
  field.window.h = MIN (rows * step, field_height);
  field.window.y = (first_centre - parity + 0.5 - step) / 2;
  /* The field's rows become columns, and so all of them are needed. */
  if (plan->orientation & SEL_ORIENTATION_TRANSPOSE) {
    field.window.h = plan->window.h / 2;
    field.window.y = (plan->window.y - parity + 0.5) / 2;
  }
  field.window.y = CLAMP (field.window.y, 0, field_height - field.window.h);
  field.window = sel_window_snap (field.window);
  return field;
}
