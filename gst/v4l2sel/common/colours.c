/* Caps for a colour conversion: what is on offer, and what loses least.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/common/colours.h"

#include "gst/convert/converter.h"
#include "gst/v4l2sel/common/values.h"

const GValue *
sel_colours_get_formats (void)
{
  static GValue list;
  static gsize is_made;

  if (g_once_init_enter (&is_made)) {
    guint count;
    const GstVideoFormat *all = gst_video_formats_raw (&count);
    g_auto (GValue) name = G_VALUE_INIT;

    gst_value_list_init (&list, count);
    g_value_init (&name, G_TYPE_STRING);
    for (guint i = 0; i < count; i++) {
      g_value_set_static_string (&name, gst_video_format_to_string (all[i]));
      if (sel_converter_supports (all[i]))
        gst_value_list_append_value (&list, &name);
    }
    g_once_init_leave (&is_made, 1);
  }
  return &list;
}

gboolean
sel_colours_are_convertible (const GstStructure *structure)
{
  const GValue *formats = gst_structure_get_value (structure, "format");

  return gst_structure_has_name (structure, "video/x-raw") &&
      (!formats ||
          gst_value_intersect (NULL, formats, sel_colours_get_formats ())) &&
      g_strcmp0 (gst_structure_get_string (structure, "interlace-mode"),
          "fields") != 0;
}

void
sel_colours_open (GstStructure *structure)
{
  gst_structure_set_name (structure, "video/x-raw");
  gst_structure_set_value (structure, "format", sel_colours_get_formats ());
  gst_structure_remove_fields (structure, "colorimetry", "chroma-site", NULL);
}

GstCaps *
sel_colours_mark_converted (const GstCaps *caps)
{
  GstCaps *marked = gst_caps_copy (caps);

  gst_caps_set_simple (marked, SEL_CONVERTED_FIELD, G_TYPE_BOOLEAN, TRUE, NULL);
  return marked;
}

static gboolean
is_not_converted (
    GstCapsFeatures *features, GstStructure *structure, gpointer unused)
{
  return !gst_structure_has_field (structure, SEL_CONVERTED_FIELD);
}

GstCaps *
sel_colours_drop_converted (const GstCaps *caps)
{
  GstCaps *own = gst_caps_copy (caps);

  gst_caps_filter_and_map_in_place (own, is_not_converted, NULL);
  return own;
}

static guint
subsampling_of (const GstVideoFormatInfo *format)
{
  return format->w_sub[GST_VIDEO_COMP_U] + format->h_sub[GST_VIDEO_COMP_U];
}

static guint
count_bits (const GstVideoFormatInfo *format)
{
  guint bits = 0;

  for (guint c = 0; c < format->n_components; c++)
    bits += 16 * GST_ROUND_UP_8 (format->depth[c]) >>
        (format->w_sub[c] + format->h_sub[c]);
  return bits / 16;
}

/* The worst loss comes first. What costs only time and memory comes last. */
static guint
loss_of (const GstVideoFormatInfo *from, const GstVideoFormatInfo *to)
{
  gboolean has_colour = !GST_VIDEO_FORMAT_INFO_IS_GRAY (from);
  const guint losses[] = {
    has_colour && GST_VIDEO_FORMAT_INFO_IS_GRAY (to),
    GST_VIDEO_FORMAT_INFO_HAS_PALETTE (to),
    to->depth[0] < MIN (from->depth[0], 8),
    GST_VIDEO_FORMAT_INFO_HAS_ALPHA (from) &&
        !GST_VIDEO_FORMAT_INFO_HAS_ALPHA (to),
    has_colour && subsampling_of (to) > subsampling_of (from) + 2,
    has_colour && to->w_sub[GST_VIDEO_COMP_U] > from->w_sub[GST_VIDEO_COMP_U],
    has_colour && to->h_sub[GST_VIDEO_COMP_U] > from->h_sub[GST_VIDEO_COMP_U],
    to->depth[0] < from->depth[0],
    sel_converter_is_fast (from) && !sel_converter_is_fast (to),
    GST_VIDEO_FORMAT_INFO_IS_RGB (to) != GST_VIDEO_FORMAT_INFO_IS_RGB (from),
  };
  guint loss = 0;

  for (guint i = 0; i < G_N_ELEMENTS (losses); i++)
    loss = 2 * loss + losses[i];
  return 256 * loss + 2 * count_bits (to) + (to != from);
}

/* Of equals, the first that downstream lists. */
static const GstVideoFormatInfo *
find_best_format (const GstStructure *allowed, const GstVideoFormatInfo *from)
{
  const GValue *names = gst_structure_get_value (allowed, "format");
  const GstVideoFormatInfo *best = NULL;

  for (guint i = 0; i < sel_value_count_members (names); i++) {
    const GstVideoFormatInfo *format =
        gst_video_format_get_info (gst_video_format_from_string (
            g_value_get_string (sel_value_get_member (names, i))));

    if (!best || loss_of (from, format) < loss_of (from, best))
      best = format;
  }
  return best ? best : from;
}

guint
sel_colours_loss (const GstStructure *allowed, const GstVideoFormatInfo *from)
{
  return loss_of (from, find_best_format (allowed, from));
}

/* Takes @wanted. Where downstream names others, it has the last word. */
static void
fixate_name (GstStructure *allowed, const gchar *field, gchar *wanted)
{
  if (wanted && !gst_structure_has_field (allowed, field))
    gst_structure_set (allowed, field, G_TYPE_STRING, wanted, NULL);
  else if (wanted)
    gst_structure_fixate_field_string (allowed, field, wanted);
  g_free (wanted);
}

void
sel_colours_fixate (GstStructure *allowed, const GstVideoInfo *from)
{
  const GstVideoFormatInfo *format = find_best_format (allowed, from->finfo);
  gboolean stays_yuv =
      GST_VIDEO_INFO_IS_YUV (from) && GST_VIDEO_FORMAT_INFO_IS_YUV (format);
  gint height = from->height;
  GstVideoInfo info;

  gst_structure_set (allowed, "format", G_TYPE_STRING, format->name, NULL);
  gst_structure_get_int (allowed, "height", &height);
  gst_video_info_set_format (&info, format->format, 16, MIN (height, 1080));
  if (stays_yuv ||
      (GST_VIDEO_INFO_IS_RGB (from) && GST_VIDEO_INFO_IS_RGB (&info)))
    info.colorimetry = from->colorimetry;
  if (!GST_VIDEO_INFO_IS_GRAY (from) && !GST_VIDEO_INFO_IS_GRAY (&info)) {
    info.colorimetry.transfer = from->colorimetry.transfer;
    info.colorimetry.primaries = from->colorimetry.primaries;
  }
  fixate_name (allowed, "colorimetry",
      gst_video_colorimetry_to_string (&info.colorimetry));
  if (subsampling_of (format) > 0)
    fixate_name (allowed, "chroma-site",
        gst_video_chroma_site_to_string (subsampling_of (from->finfo) > 0
                ? sel_chroma_site (from->chroma_site, from->height)
                : sel_chroma_site (0, height)));
}
