/* The caps that v4l2selsink takes.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/sink/caps.h"

#include "gst/v4l2sel/common/colours.h"
#include "gst/v4l2sel/common/dmabuf-caps.h"
#include "gst/v4l2sel/common/jpeg.h"

gboolean
sel_format_is_drawable (const SelFormat *format)
{
  return sel_format_is_plain (format) && sel_converter_supports (format->video);
}

gboolean
sel_sink_caps_allow (const GstCaps *pinned, const SelFormat *format)
{
  if (!sel_format_is_drawable (format) && format->kind != SEL_FORMAT_BAYER &&
      format->kind != SEL_FORMAT_CODED)
    return FALSE;

  g_autoptr (GstCaps) caps =
      gst_caps_new_full (sel_format_to_structure (format), NULL);

  return !pinned || gst_caps_can_intersect (caps, pinned);
}

/* Takes @structure. */
static GstCaps *
add_any_size (GstCaps *caps, GstStructure *structure)
{
  gst_structure_remove_field (structure, "parsed");
  gst_structure_set (structure, "width", GST_TYPE_INT_RANGE, 1, SEL_MAX_SIDE,
      "height", GST_TYPE_INT_RANGE, 1, SEL_MAX_SIDE, NULL);
  return gst_caps_merge_structure (caps, structure);
}

/* All that software can read. */
static GstCaps *
add_convertible (GstCaps *caps)
{
  GstStructure *raw = gst_structure_new_empty ("video/x-raw");
  g_autoptr (GstStructure) jpeg = gst_structure_new_empty ("image/jpeg");

  sel_colours_open (raw);

  GstCaps *system = add_any_size (gst_caps_new_empty (), raw);

  gst_caps_append (system, sel_dmabuf_caps_from_system (system));
  gst_caps_append (caps, system);
  return sel_jpeg_can_decode (jpeg)
      ? add_any_size (caps, g_steal_pointer (&jpeg))
      : caps;
}

GstCaps *
sel_sink_caps_template (void)
{
  GstCaps *caps = add_convertible (gst_caps_new_empty ());
  guint count;
  const SelFormat *formats = sel_formats (&count);

  for (guint i = 0; i < count; i++)
    if (!sel_format_is_drawable (&formats[i]) &&
        sel_sink_caps_allow (NULL, &formats[i]))
      caps = add_any_size (caps, sel_format_to_structure (&formats[i]));
  return caps;
}

static void
append_name (GValue *names, const SelFormat *format)
{
  GValue name = G_VALUE_INIT;

  g_value_set_static_string (g_value_init (&name, G_TYPE_STRING),
      gst_video_format_to_string (format->video));
  for (guint i = 0; i < gst_value_list_get_size (names); i++)
    if (gst_value_compare (gst_value_list_get_value (names, i), &name) ==
        GST_VALUE_EQUAL)
      return;
  gst_value_list_append_and_take_value (names, &name);
}

static gboolean
is_offered (
    const SelFormat *format, const GstCaps *pinned, const SelFormat *kept)
{
  return format && (!kept || format == kept) &&
      sel_sink_caps_allow (pinned, format);
}

/* The raw formats of the device; NULL if there are none. That which
 * v4l2loopback has before its first writer is no one's choice. */
static GstStructure *
describe_own_formats (
    const SelDisplay *display, const GstCaps *pinned, const SelFormat *kept)
{
  const SelFormat *found = display->found_format;
  g_auto (GValue) names = G_VALUE_INIT;

  gst_value_list_init (&names, 0);
  if (display->has_own_size && is_offered (found, pinned, kept) &&
      sel_format_is_drawable (found))
    append_name (&names, found);
  for (guint i = 0; i < display->formats->len; i++) {
    const SelFormat *format =
        g_array_index (display->formats, SelMode, i).format;

    if (is_offered (format, pinned, kept) && sel_format_is_drawable (format))
      append_name (&names, format);
  }
  if (gst_value_list_get_size (&names) == 0)
    return NULL;

  GstStructure *structure = gst_structure_new_empty ("video/x-raw");

  gst_structure_set_value (structure, "format",
      gst_value_list_get_size (&names) > 1
          ? &names
          : gst_value_list_get_value (&names, 0));
  return structure;
}

/* A source that can make any size takes the nearest to its own. So a test
 * pattern fills the display, and a larger camera keeps the size that `crop`
 * counts in. A size that the user has pinned is asked for as it is. */
static void
prefer_size (GstCaps *caps, const SelDisplay *display)
{
  SelRect size = display->default_compose;

  if (display->has_own_size && MAX (size.w, size.h) < SEL_MAX_SIDE)
    gst_caps_set_simple (caps, "width", GST_TYPE_INT_RANGE, size.w,
        SEL_MAX_SIDE, "height", GST_TYPE_INT_RANGE, size.h, SEL_MAX_SIDE, NULL);
  else
    gst_caps_set_simple (
        caps, "width", G_TYPE_INT, size.w, "height", G_TYPE_INT, size.h, NULL);
}

/* Takes @own. Its first format gets a structure to itself, since videotestsrc
 * and its like keep their own order within one. */
static GstCaps *
describe_raw (const SelDisplay *display, GstStructure *own)
{
  GstStructure *first = gst_structure_copy (own);

  gst_structure_fixate_field (first, "format");

  GstCaps *any_size =
      add_any_size (add_any_size (gst_caps_new_empty (), first), own);
  GstCaps *caps = sel_rect_is_empty (display->bounds)
      ? gst_caps_new_empty ()
      : gst_caps_copy (any_size);

  prefer_size (caps, display);
  gst_caps_append (caps, any_size);
  return add_convertible (caps);
}

GstCaps *
sel_sink_caps_of_display (
    const SelDisplay *display, const GstCaps *pinned, const SelFormat *kept)
{
  GstStructure *own = describe_own_formats (display, pinned, kept);
  GstCaps *caps = own ? describe_raw (display, own) : gst_caps_new_empty ();

  for (guint i = 0; i < display->formats->len; i++) {
    const SelFormat *format =
        g_array_index (display->formats, SelMode, i).format;

    if (is_offered (format, pinned, kept) && !sel_format_is_drawable (format))
      caps = add_any_size (caps, sel_format_to_structure (format));
  }
  return caps;
}
