/* The source's output caps: what downstream takes, and what it is given.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/src/output-caps.h"

#include "ext/v4l2/format/colorimetry.h"
#include "gst/v4l2sel/common/bayer.h"
#include "gst/v4l2sel/common/colours.h"
#include "gst/v4l2sel/common/debug.h"
#include "gst/v4l2sel/common/delegation.h"
#include "gst/v4l2sel/common/dmabuf-caps.h"
#include "gst/v4l2sel/common/fixate.h"
#include "gst/v4l2sel/common/interlace.h"
#include "gst/v4l2sel/common/values.h"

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

void
sel_output_caps_reset (SelOutputCaps *self)
{
  if (self->caps)
    self->last_size = self->size;
  gst_clear_caps (&self->caps);
  gst_clear_caps (&self->dmabuf_caps);
  self->size = (SelDisplaySize){ 0 };
}

void
sel_output_caps_clear (SelOutputCaps *self)
{
  sel_output_caps_reset (self);
  gst_clear_caps (&self->peer);
  gst_clear_caps (&self->dmabuf_peer);
}

/* System memory comes first: software can always write to that. */
void
sel_output_caps_set_peer (SelOutputCaps *self, GstCaps *peer)
{
  g_autoptr (GstCaps) mapped = sel_peer_takes_system_memory (peer)
      ? gst_caps_new_empty ()
      : sel_dmabuf_caps_to_system (peer);
  gboolean needs_dmabuf = !gst_caps_is_empty (mapped);

  gst_caps_replace (&self->dmabuf_peer, needs_dmabuf ? peer : NULL);
  gst_caps_replace (&self->peer, needs_dmabuf ? mapped : peer);
}

static gboolean
suits_peer (const SelOutputCaps *self)
{
  if (self->dmabuf_peer)
    return self->dmabuf_caps &&
        gst_caps_can_intersect (self->dmabuf_caps, self->dmabuf_peer);
  return self->caps && !self->dmabuf_caps &&
      gst_caps_can_intersect (self->caps, self->peer);
}

/* Where the device is silent or is not believed, downstream's word stands. */
void
sel_output_caps_begin (
    SelOutputCaps *self, const SelCamera *camera, const SelCandidate *candidate)
{
  sel_output_caps_reset (self);
  self->is_native = candidate->is_native;
  if (self->forces_aspect && self->given_aspect.n > 0)
    self->source_aspect = self->given_aspect;
  else if (self->forces_aspect &&
      (camera->knows_aspect || !candidate->is_native))
    self->source_aspect = camera->aspect;
  else
    self->source_aspect =
        sel_structure_get_display_size (candidate->allowed).aspect;
}

static SelDisplaySize
choose_size (const SelOutputCaps *self, const SelCapture *capture, SelRect rect,
    const GstStructure *allowed)
{
  g_autoptr (GstStructure) trial = gst_structure_copy (allowed);
  const SelRequest *request = &capture->settings->request;
  SelDisplaySize source = { sel_rect_size (rect), self->source_aspect };
  SelSize natural = capture->base_size.w > 0 ? capture->base_size
                                             : capture->camera->natural_size;

  /* With no crop asked, the picture keeps the size in which it comes. */
  if (natural.w > 0 && !sel_request_crops (request))
    source = (SelDisplaySize){ natural, sel_aspect_at_size (source, natural) };
  sel_structure_fixate_size (trial, source, request);
  return sel_structure_get_display_size (trial);
}

void
sel_output_caps_fixate_size (SelOutputCaps *self, const SelCapture *capture,
    SelRect rect, const GstStructure *allowed)
{
  const SelBufferLayout *layout = sel_capture_layout (capture);

  self->size = self->is_native && layout->format->kind == SEL_FORMAT_CONTAINER
      ? (SelDisplaySize){ layout->size, self->source_aspect }
      : choose_size (self, capture, rect, allowed);
  if (sel_structure_keeps_size (allowed, &capture->settings->request,
          self->size.size, self->last_size.size))
    self->size = self->last_size;
}

void
sel_output_caps_follow_rect (SelOutputCaps *self, const SelCapture *capture,
    SelRect rect, const GstStructure *allowed)
{
  SelDisplaySize size = choose_size (self, capture, rect, allowed);

  self->is_native = FALSE;
  if (!sel_size_equal (size.size, self->size.size) &&
      sel_request_fits (&capture->settings->request, size.size))
    self->size = size;
}

static void
set_size (
    GstStructure *structure, const SelOutputCaps *self, const SelCamera *camera)
{
  SelDisplaySize size = self->size;
  gboolean is_known =
      self->forces_aspect && (camera->knows_aspect || self->given_aspect.n > 0);

  gst_structure_set (structure, "width", G_TYPE_INT, size.size.w, "height",
      G_TYPE_INT, size.size.h, NULL);
  if (is_known || size.aspect.n != size.aspect.d ||
      gst_structure_has_field (structure, SEL_ASPECT_FIELD))
    gst_structure_set (structure, SEL_ASPECT_FIELD, GST_TYPE_FRACTION,
        size.aspect.n, size.aspect.d, NULL);
}

static void
set_fields (GstStructure *structure, const SelCapture *capture)
{
  guint32 field = sel_capture_layout (capture)->field;
  gboolean is_interlaced = sel_field_is_interlaced (field);
  const gchar *mode = field == V4L2_FIELD_ALTERNATE ? "alternate"
      : is_interlaced                               ? "interleaved"
                                                    : "progressive";

  /* The buffers' flags say which of the two each frame is. */
  if (field != V4L2_FIELD_ALTERNATE &&
      !allows (structure, "interlace-mode", mode) &&
      allows (structure, "interlace-mode", "mixed"))
    mode = "mixed";
  gst_structure_set (structure, "interlace-mode", G_TYPE_STRING, mode, NULL);

  /* Unless downstream asks, the order is left to the buffers' flags, where a
   * move by one row can change it without new caps. */
  if (is_interlaced && gst_structure_has_field (structure, "field-order"))
    gst_structure_set (structure, "field-order", G_TYPE_STRING,
        sel_queue_is_bottom_first (&capture->camera->queue, field) !=
                sel_plan_swaps_fields (capture->plan)
            ? "bottom-field-first"
            : "top-field-first",
        NULL);
}

/* The driver's colorimetry, under a name that downstream takes if it has one.
 * Compressed video says for itself what it holds, so any name will do. */
static void
set_colorimetry (GstStructure *structure, const SelBufferLayout *layout)
{
  const GValue *names = gst_structure_get_value (structure, "colorimetry");
  g_autofree gchar *name =
      gst_video_colorimetry_to_string (&layout->colorimetry);

  for (guint i = 0; i < sel_value_count_members (names) &&
       !allows (structure, "colorimetry", name);
       i++) {
    const GValue *member = sel_value_get_member (names, i);
    GstVideoColorimetry named;

    if (G_VALUE_HOLDS_STRING (member) &&
        gst_video_colorimetry_from_string (
            &named, g_value_get_string (member)) &&
        sel_colorimetry_can_stand_for (&named, &layout->colorimetry)) {
      g_free (name);
      name = g_value_dup_string (member);
    }
  }
  if (allows (structure, "colorimetry", name) ||
      !sel_format_is_compressed (layout->format))
    gst_structure_set (structure, "colorimetry", G_TYPE_STRING, name, NULL);
}

static void
set_format (
    GstStructure *structure, const SelCapture *capture, gboolean is_first)
{
  const SelBufferLayout *layout = sel_capture_layout (capture);
  g_autoptr (GstStructure) own = sel_format_to_structure (layout->format);
  SelRect rect = sel_window_cover (capture->plan->window);

  if (layout->format->kind == SEL_FORMAT_BAYER) {
    sel_bayer_shift_pattern (own, rect.x, rect.y);
    gst_structure_set_value (
        structure, "format", gst_structure_get_value (own, "format"));
  }
  if (capture->converts && is_first) {
    GstVideoInfo colours = sel_capture_get_colours (capture, structure);

    sel_colours_fixate (structure, &colours);
  } else if (!capture->converts &&
      layout->colorimetry.primaries != GST_VIDEO_COLOR_PRIMARIES_UNKNOWN) {
    set_colorimetry (structure, layout);
  }
}

gboolean
sel_output_caps_fixate (
    SelOutputCaps *self, const SelCapture *capture, const GstStructure *allowed)
{
  const SelBufferLayout *layout = sel_capture_layout (capture);
  GstStructure *structure = gst_structure_copy (allowed);
  GstCaps *caps = gst_caps_new_full (structure, NULL);

  if (layout->format->kind != SEL_FORMAT_CONTAINER) {
    set_size (structure, self, capture->camera);
    gst_structure_set (structure, "framerate", GST_TYPE_FRACTION,
        capture->nominal_rate.n, capture->nominal_rate.d, NULL);
    set_fields (structure, capture);
    set_format (structure, capture, self->caps == NULL);
  }
  if (layout->field == V4L2_FIELD_ALTERNATE &&
      layout->format->kind == SEL_FORMAT_RAW)
    gst_caps_set_features (caps, 0,
        gst_caps_features_new (GST_CAPS_FEATURE_FORMAT_INTERLACED, NULL));
  gst_caps_take (&self->caps, gst_caps_fixate (caps));
  gst_caps_take (&self->dmabuf_caps,
      self->dmabuf_peer ? sel_dmabuf_caps_fixate (self->caps, self->dmabuf_peer)
                        : NULL);
  return suits_peer (self);
}

GstStructure *
sel_output_caps_reopen (const SelOutputCaps *self)
{
  g_autoptr (GstStructure) own =
      gst_structure_copy (gst_caps_get_structure (self->caps, 0));
  GstStructure *allowed = NULL;

  sel_structure_allow_any_size (own);
  gst_structure_remove_fields (own, SEL_ASPECT_FIELD, "field-order", NULL);
  if (sel_structure_is_bayer (own))
    gst_structure_remove_field (own, "format");
  for (guint i = 0; i < sel_peer_count_structures (self->peer) && !allowed; i++)
    allowed = sel_peer_intersect (own, self->peer, i);
  return allowed;
}

/* Like videocrop, a v4l2selcrop asks first for the size that spares it scaling.
 * A camera that obliged would change what the rectangle means, and shrink what
 * a zoom then has to enlarge. */
static GstCaps *
without_sizes_of_crop (GstPad *srcpad, GstCaps *peer, SelSize own)
{
  if (!sel_delegation_query_crops (srcpad))
    return gst_caps_ref (peer);

  g_autoptr (GstCaps) kept = gst_caps_new_empty ();

  for (guint i = 0; i < gst_caps_get_size (peer); i++)
    if (sel_size_equal (
            sel_structure_nearest_size (gst_caps_get_structure (peer, i), own),
            own))
      gst_caps_append (kept, gst_caps_copy_nth (peer, i));
  return gst_caps_ref (gst_caps_is_empty (kept) ? peer : kept);
}

gboolean
sel_output_caps_query_peer (SelOutputCaps *self, GstPad *srcpad,
    const SelCapture *capture, SelRect rect)
{
  g_autoptr (GstQuery) query = gst_query_new_caps (NULL);
  GstCaps *peer = NULL;

  if (gst_pad_peer_query (srcpad, query))
    gst_query_parse_caps_result (query, &peer);
  /* While it is unlinked or flushing, downstream has no opinion. */
  if (!peer && self->caps)
    return TRUE;

  g_autoptr (GstCaps) taken = peer
      ? without_sizes_of_crop (srcpad, peer, sel_rect_size (rect))
      : gst_caps_new_any ();

  GST_DEBUG_OBJECT (srcpad, "downstream takes %" GST_PTR_FORMAT, taken);
  sel_output_caps_set_peer (self, taken);
  if (!suits_peer (self))
    return FALSE;

  g_autoptr (GstStructure) allowed =
      self->is_native ? NULL : sel_output_caps_reopen (self);

  return !allowed ||
      sel_size_equal (
          choose_size (self, capture, rect, allowed).size, self->size.size);
}

void
sel_output_caps_resize (SelOutputCaps *self, const SelCapture *capture,
    SelRect rect, GstStructure *allowed)
{
  SelAspect aspect = self->size.aspect;

  if (gst_structure_has_field (allowed, SEL_ASPECT_FIELD))
    gst_structure_fixate_field_nearest_fraction (
        allowed, SEL_ASPECT_FIELD, aspect.n, aspect.d);
  else
    gst_structure_set (
        allowed, SEL_ASPECT_FIELD, GST_TYPE_FRACTION, aspect.n, aspect.d, NULL);
  self->is_native = FALSE;
  self->size = choose_size (self, capture, rect, allowed);
}
