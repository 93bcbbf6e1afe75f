/* Makes the output caps of a session.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/src/caps.h"

#include "gst/v4l2sel/raw.h"
#include "gst/v4l2sel/shape.h"
#include "gst/v4l2sel/src/offers.h"

static gboolean
allows (const GstStructure *allowed, const gchar *field, const gchar *text)
{
  const GValue *values = gst_structure_get_value (allowed, field);
  g_auto (GValue) value = G_VALUE_INIT;

  g_value_set_static_string (g_value_init (&value, G_TYPE_STRING), text);
  return !values || gst_value_intersect (NULL, values, &value);
}

guint32
sel_caps_wanted_field (const GstStructure *allowed, gboolean is_alternate)
{
  if (is_alternate)
    return V4L2_FIELD_ALTERNATE;
  if (allows (allowed, "interlace-mode", "progressive"))
    return V4L2_FIELD_NONE;
  if (!allows (allowed, "field-order", "top-field-first"))
    return V4L2_FIELD_INTERLACED_BT;
  if (!allows (allowed, "field-order", "bottom-field-first"))
    return V4L2_FIELD_INTERLACED_TB;
  return V4L2_FIELD_INTERLACED;
}

GstVideoColorimetry
sel_caps_wanted_colorimetry (const GstStructure *allowed)
{
  const gchar *name = gst_structure_get_string (allowed, "colorimetry");
  GstVideoColorimetry colorimetry = { 0 };

  if (name)
    gst_video_colorimetry_from_string (&colorimetry, name);
  return colorimetry;
}

/* With no crop asked, the picture keeps the size in which it comes. */
static SelShape
source_shape (const SelSession *session)
{
  SelShape shape = { sel_rect_size (session->rect), session->aspect };
  SelSize natural = session->camera->natural_size;

  if (natural.w == 0 || sel_request_crops (&session->choice.settings.request))
    return shape;
  return (SelShape){ natural, sel_shape_aspect_at (shape, natural) };
}

SelShape
sel_caps_choose_shape (const SelSession *session, const GstStructure *allowed)
{
  g_autoptr (GstStructure) trial = gst_structure_copy (allowed);

  sel_shape_fixate (
      trial, source_shape (session), &session->choice.settings.request);
  return sel_shape_from_structure (trial);
}

gboolean
sel_caps_is_bottom_first (const SelSession *session, guint32 field)
{
  if (field == V4L2_FIELD_INTERLACED || field == V4L2_FIELD_ALTERNATE)
    return session->camera->signal.is_bottom_field_first;
  return field == V4L2_FIELD_INTERLACED_BT || field == V4L2_FIELD_SEQ_BT;
}

static void
set_shape (GstStructure *structure, const SelSession *session)
{
  SelShape shape = session->output;
  gboolean is_known = session->forces_aspect &&
      (session->camera->knows_aspect || session->given_aspect.n > 0);

  gst_structure_set (structure, "width", G_TYPE_INT, shape.size.w, "height",
      G_TYPE_INT, shape.size.h, NULL);
  if (is_known || shape.aspect.n != shape.aspect.d ||
      gst_structure_has_field (structure, SEL_ASPECT_FIELD))
    gst_structure_set (structure, SEL_ASPECT_FIELD, GST_TYPE_FRACTION,
        shape.aspect.n, shape.aspect.d, NULL);
}

static void
set_fields (GstStructure *structure, const SelSession *session)
{
  guint32 field = sel_session_layout (session)->field;
  gboolean is_interlaced = sel_field_is_interlaced (field);

  gst_structure_set (structure, "interlace-mode", G_TYPE_STRING,
      field == V4L2_FIELD_ALTERNATE ? "alternate"
          : is_interlaced           ? "interleaved"
                                    : "progressive",
      NULL);

  /* Unless downstream asks, the order is left to the buffers' flags, where a
   * move by one row can change it without new caps. */
  if (is_interlaced && gst_structure_has_field (structure, "field-order"))
    gst_structure_set (structure, "field-order", G_TYPE_STRING,
        sel_caps_is_bottom_first (session, field) !=
                sel_raw_swaps_fields (&session->plan)
            ? "bottom-field-first"
            : "top-field-first",
        NULL);
}

static void
set_format (GstStructure *structure, const SelSession *session)
{
  const SelBufferLayout *layout = sel_session_layout (session);
  g_autoptr (GstStructure) own = sel_format_to_structure (layout->format);
  SelRect rect = sel_window_cover (session->plan.window);

  if (layout->format->kind == SEL_FORMAT_BAYER) {
    sel_raw_shift_pattern (own, rect.x, rect.y);
    gst_structure_set_value (
        structure, "format", gst_structure_get_value (own, "format"));
  }
  if (layout->colorimetry.primaries != GST_VIDEO_COLOR_PRIMARIES_UNKNOWN) {
    g_autofree gchar *name =
        gst_video_colorimetry_to_string (&layout->colorimetry);

    gst_structure_set (structure, "colorimetry", G_TYPE_STRING, name, NULL);
  }
}

GstCaps *
sel_caps_describe (const SelSession *session, const GstStructure *allowed)
{
  const SelBufferLayout *layout = sel_session_layout (session);
  GstStructure *structure = gst_structure_copy (allowed);
  GstCaps *caps = gst_caps_new_full (structure, NULL);

  if (layout->format->kind != SEL_FORMAT_CONTAINER) {
    set_shape (structure, session);
    gst_structure_set (structure, "framerate", GST_TYPE_FRACTION,
        session->rate.n, session->rate.d, NULL);
    set_fields (structure, session);
    set_format (structure, session);
  }
  if (layout->field == V4L2_FIELD_ALTERNATE &&
      layout->format->kind == SEL_FORMAT_RAW)
    gst_caps_set_features (caps, 0,
        gst_caps_features_new (GST_CAPS_FEATURE_FORMAT_INTERLACED, NULL));
  return gst_caps_fixate (caps);
}

GstStructure *
sel_caps_reopen (const SelSession *session)
{
  g_autoptr (GstStructure) own =
      gst_structure_copy (gst_caps_get_structure (session->caps, 0));
  GstStructure *allowed = NULL;

  sel_shape_open (own);
  gst_structure_remove_fields (own, SEL_ASPECT_FIELD, "field-order", NULL);
  if (sel_raw_is_bayer (own))
    gst_structure_remove_field (own, "format");
  for (guint i = 0; i < sel_offers_count_structures (session->peer) && !allowed;
       i++)
    allowed = sel_offers_intersect (own, session->peer, i);
  return allowed;
}
