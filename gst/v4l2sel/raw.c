/* Uncompressed video, Bayer included, and what a crop does to its caps.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/raw.h"

#include <math.h>
#include <string.h>

/* A Bayer format is the colours of a 2x2 cell, then its depth: "bggr10le". */
#define PATTERN_LENGTH 4

gboolean
sel_raw_is_bayer (const GstStructure *structure)
{
  return gst_structure_has_name (structure, "video/x-bayer");
}

static const gchar *
bayer_format (const GstStructure *structure)
{
  const gchar *format = gst_structure_get_string (structure, "format");

  if (!sel_raw_is_bayer (structure) || !format ||
      strlen (format) < PATTERN_LENGTH)
    return NULL;
  return format;
}

gboolean
sel_raw_info_from_caps (GstVideoInfo *info, const GstCaps *caps)
{
  const gchar *bayer = bayer_format (gst_caps_get_structure (caps, 0));

  if (!bayer)
    return gst_video_info_from_caps (info, caps) &&
        GST_VIDEO_INFO_FORMAT (info) != GST_VIDEO_FORMAT_ENCODED;

  g_autoptr (GstCaps) grey = gst_caps_copy (caps);
  GstStructure *structure = gst_caps_get_structure (grey, 0);
  gboolean is_deep = bayer[PATTERN_LENGTH] != '\0';

  gst_structure_set_name (structure, "video/x-raw");
  gst_structure_set (structure, "format", G_TYPE_STRING,
      is_deep ? "GRAY16_LE" : "GRAY8", NULL);
  if (!gst_video_info_from_caps (info, grey))
    return FALSE;

  /* GStreamer pads Bayer rows to four samples, not to four bytes. */
  info->stride[0] = GST_ROUND_UP_4 (info->width) * (is_deep ? 2 : 1);
  info->size = (gsize) info->stride[0] * info->height;
  return TRUE;
}

SelSize
sel_raw_size (const GstVideoInfo *info)
{
  return (SelSize){ info->width, info->height };
}

void
sel_raw_shift_pattern (GstStructure *structure, gint x, gint y)
{
  const gchar *format = bayer_format (structure);

  if (!format)
    return;

  g_autofree gchar *shifted = g_strdup (format);
  gint flip = (x & 1) | (y & 1) << 1;

  for (gint i = 0; i < PATTERN_LENGTH; i++)
    shifted[i] = format[i ^ flip];
  gst_structure_set (structure, "format", G_TYPE_STRING, shifted, NULL);
}

/* The parity of the source rows that the target's first row shows. */
static gint
first_field (const SelPlan *plan)
{
  return ((gint) floor (plan->window.y) ^ plan->crosses_fields) & 1;
}

gboolean
sel_raw_swaps_fields (const SelPlan *plan)
{
  return (first_field (plan) ^ plan->target.y) & 1;
}

void
sel_raw_swap_field_order (GstStructure *structure)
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
sel_raw_swap_field_flags (GstBuffer *buffer, const GstVideoInfo *info)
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
sel_raw_field_plan (const SelPlan *plan, gint frame_height, gboolean is_bottom)
{
  gint parity = is_bottom ? 1 : 0;
  gint field_height = (frame_height + 1) / 2;
  gdouble step = plan->window.h / plan->target.h;
  /* The target's first row that belongs to this field: 0 or 1. */
  gint first = first_field (plan) ^ parity;
  gint rows = MAX ((plan->target.h - first + 1) / 2, 1);
  gdouble first_centre = plan->window.y + (first + 0.5) * step;
  SelPlan field = *plan;

  field.crosses_fields = FALSE;
  field.output.h = (plan->output.h + 1) / 2;
  field.target.y = MIN ((plan->target.y + first) / 2, field.output.h - rows);
  field.target.h = rows;
  field.window.h = MIN (rows * step, field_height);
  field.window.y = (first_centre - parity + 0.5 - step) / 2;
  field.window.y = CLAMP (field.window.y, 0, field_height - field.window.h);
  field.window = sel_window_snap (field.window);
  return field;
}
