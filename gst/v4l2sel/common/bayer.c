/* Bayer video, which GstVideoInfo does not describe.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/common/bayer.h"

#include <string.h>

/* A Bayer format is the colours of a 2x2 cell, then its depth: "bggr10le". */
#define PATTERN_LENGTH 4

gboolean
sel_structure_is_bayer (const GstStructure *structure)
{
  return gst_structure_has_name (structure, "video/x-bayer");
}

static const gchar *
bayer_format (const GstStructure *structure)
{
  const gchar *format = gst_structure_get_string (structure, "format");

  if (!sel_structure_is_bayer (structure) || !format ||
      strlen (format) < PATTERN_LENGTH)
    return NULL;
  return format;
}

gboolean
sel_video_info_from_caps (GstVideoInfo *info, const GstCaps *caps)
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
sel_video_info_size (const GstVideoInfo *info)
{
  return (SelSize){ info->width, info->height };
}

SelAspect
sel_video_info_aspect (const GstVideoInfo *info)
{
  return sel_aspect_new (MAX (info->par_n, 0), MAX (info->par_d, 0));
}

void
sel_bayer_shift_pattern (GstStructure *structure, gint x, gint y)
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
