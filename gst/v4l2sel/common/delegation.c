/* How v4l2selcrop delegates its crop to v4l2selsrc.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/common/delegation.h"

#include "ext/v4l2/format/formats.h"
#include "gst/v4l2sel/common/fixate.h"
#include "gst/v4l2sel/common/values.h"

#define QUERY_NAME "v4l2sel-hand-up"
#define CROPPED_QUERY_NAME "v4l2sel-is-cropped"
#define MARK_FIELD "v4l2sel-picture"
#define GUARD_KEY "v4l2sel-guard"
#define MAX_PADS 64

static gboolean
is_made_by (GstElement *element, const gchar *factory_name)
{
  GstElementFactory *factory = gst_element_get_factory (element);

  return factory && g_str_equal (GST_OBJECT_NAME (factory), factory_name);
}

static gboolean
filter_names_size (GstElement *filter)
{
  g_autoptr (GstCaps) caps = NULL;

  g_object_get (filter, "caps", &caps, NULL);
  return sel_caps_name_size (caps);
}

/* Nothing tells whether an element looks at pixels, so only those that are
 * known not to are let through. */
static gboolean
ignores_pixels (GstElement *element)
{
  return is_made_by (element, "queue") || is_made_by (element, "queue2") ||
      is_made_by (element, "multiqueue") ||
      (is_made_by (element, "capsfilter") && !filter_names_size (element));
}

/* The pad by which what enters @sinkpad leaves again unseen, or NULL. */
static GstPad *
pass_through (GstPad *sinkpad)
{
  if (GST_IS_PROXY_PAD (sinkpad))
    return GST_PAD_CAST (gst_proxy_pad_get_internal (GST_PROXY_PAD (sinkpad)));

  g_autoptr (GstElement) element = gst_pad_get_parent_element (sinkpad);

  return element && ignores_pixels (element)
      ? gst_pad_get_single_internal_link (sinkpad)
      : NULL;
}

static gboolean
is_transform_pad (GstPad *pad)
{
  g_autoptr (GstElement) element = gst_pad_get_parent_element (pad);

  return element && is_made_by (element, "v4l2selcrop");
}

/* The sink pad of the transform, or NULL. Calls @visit, if given, for each
 * source pad on the way. */
static GstPad *
find_transform (GstPad *srcpad, void (*visit) (GstPad *))
{
  g_autoptr (GstPad) pad = gst_object_ref (srcpad);

  for (guint i = 0; pad && i < MAX_PADS; i++) {
    g_autoptr (GstPad) peer = gst_pad_get_peer (pad);

    if (visit)
      visit (pad);
    if (!peer || is_transform_pad (peer))
      return g_steal_pointer (&peer);
    gst_object_unref (pad);
    pad = pass_through (peer);
  }
  return NULL;
}

static SelRect
get_rect (const GstStructure *structure, const gchar *field)
{
  const GValue *value = gst_structure_get_value (structure, field);
  SelRect rect = { 0 };

  if (value && GST_VALUE_HOLDS_ARRAY (value))
    sel_value_get_rect (value, &rect);
  return rect;
}

SelRect
sel_delegation_query_rect (GstPad *srcpad, SelSize size)
{
  g_autoptr (GstPad) sinkpad = find_transform (srcpad, NULL);

  if (!sinkpad)
    return (SelRect){ 0 };

  g_autoptr (GstQuery) query = gst_query_new_custom (GST_QUERY_CUSTOM,
      gst_structure_new (QUERY_NAME, "width", G_TYPE_INT, size.w, "height",
          G_TYPE_INT, size.h, NULL));

  gst_pad_query (sinkpad, query);
  return get_rect (gst_query_get_structure (query), "rect");
}

static gboolean
is_query (GstQuery *query, const gchar *name)
{
  const GstStructure *structure = gst_query_get_structure (query);

  return GST_QUERY_TYPE (query) == GST_QUERY_CUSTOM && structure &&
      gst_structure_has_name (structure, name);
}

gboolean
sel_delegation_parse_query (GstQuery *query, SelSize *size)
{
  if (!is_query (query, QUERY_NAME))
    return FALSE;
  *size = sel_structure_get_display_size (gst_query_get_structure (query)).size;
  return TRUE;
}

gboolean
sel_delegation_query_crops (GstPad *srcpad)
{
  g_autoptr (GstQuery) query = gst_query_new_custom (
      GST_QUERY_CUSTOM, gst_structure_new_empty (CROPPED_QUERY_NAME));

  return gst_pad_peer_query (srcpad, query);
}

gboolean
sel_delegation_is_crops_query (GstQuery *query)
{
  return is_query (query, CROPPED_QUERY_NAME);
}

void
sel_delegation_answer (GstQuery *query, SelRect rect)
{
  sel_structure_set_rect (gst_query_writable_structure (query), "rect", rect);
}

static GstCaps *
resized (const GstCaps *caps, SelSize size)
{
  GstCaps *copy = gst_caps_copy (caps);

  gst_caps_set_simple (
      copy, "width", G_TYPE_INT, size.w, "height", G_TYPE_INT, size.h, NULL);
  return copy;
}

/* The mark holds the rectangle's origin and the picture's size. */
GstCaps *
sel_delegation_mark (const GstCaps *whole, SelRect rect)
{
  SelSize picture =
      sel_structure_get_display_size (gst_caps_get_structure (whole, 0)).size;
  GstCaps *marked = resized (whole, sel_rect_size (rect));

  sel_structure_set_rect (gst_caps_get_structure (marked, 0), MARK_FIELD,
      (SelRect){ rect.x, rect.y, picture.w, picture.h });
  return marked;
}

GstCaps *
sel_delegation_unmark (GstCaps *caps, SelRect *rect)
{
  const GstStructure *structure = gst_caps_get_structure (caps, 0);
  SelRect mark = get_rect (structure, MARK_FIELD);
  SelSize size = sel_structure_get_display_size (structure).size;

  *rect = (SelRect){ mark.x, mark.y, size.w, size.h };
  if (MAX (mark.w, mark.h) > SEL_MAX_SIDE ||
      !sel_rect_contains (sel_rect_of_size (sel_rect_size (mark)), *rect)) {
    *rect = (SelRect){ 0 };
    return gst_caps_ref (caps);
  }

  GstCaps *whole = resized (caps, sel_rect_size (mark));

  gst_structure_remove_field (gst_caps_get_structure (whole, 0), MARK_FIELD);
  return whole;
}

static gboolean
would_miss_transform (GstPad *pad, const GstCaps *caps)
{
  if (!caps ||
      !gst_structure_has_field (gst_caps_get_structure (caps, 0), MARK_FIELD))
    return FALSE;

  g_autoptr (GstPad) sinkpad = find_transform (pad, NULL);

  return sinkpad == NULL;
}

static GstPadProbeReturn
guard_buffer (GstPad *pad, GstPadProbeInfo *info, gpointer unused)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);

  return would_miss_transform (pad, caps) ? GST_PAD_PROBE_DROP
                                          : GST_PAD_PROBE_OK;
}

/* A new peer is told the caps that it will get once the source has noticed. */
static GstPadProbeReturn
guard_event (GstPad *pad, GstPadProbeInfo *info, gpointer unused)
{
  GstCaps *caps = NULL;
  SelRect rect;

  if (GST_EVENT_TYPE (info->data) == GST_EVENT_CAPS)
    gst_event_parse_caps (info->data, &caps);
  if (would_miss_transform (pad, caps)) {
    g_autoptr (GstCaps) whole = sel_delegation_unmark (caps, &rect);

    gst_event_take ((GstEvent **) &info->data, gst_event_new_caps (whole));
  }
  return GST_PAD_PROBE_OK;
}

/* The probes stay, as a queue may hold marked frames for any time. */
static void
guard_pad (GstPad *pad)
{
  if (!g_object_replace_data (G_OBJECT (pad), GUARD_KEY, NULL, pad, NULL, NULL))
    return;
  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, guard_buffer, NULL, NULL);
  gst_pad_add_probe (
      pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, guard_event, NULL, NULL);
}

void
sel_delegation_guard (GstPad *srcpad)
{
  GstPad *sinkpad = find_transform (srcpad, guard_pad);

  gst_clear_object (&sinkpad);
}
