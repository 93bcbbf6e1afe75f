/* What v4l2selcrop has negotiated, and the plan that follows from it.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/crop/negotiation.h"

#include <glib/gi18n-lib.h>

#include "gst/v4l2sel/common/bayer.h"
#include "gst/v4l2sel/common/debug.h"
#include "gst/v4l2sel/common/delegation.h"
#include "gst/v4l2sel/common/dmabuf-caps.h"
#include "gst/v4l2sel/common/fixate.h"
#include "gst/v4l2sel/common/frame.h"
#include "gst/v4l2sel/common/jpeg.h"
#include "gst/v4l2sel/crop/caps.h"

void
sel_crop_negotiation_reset (SelCropNegotiation *negotiation)
{
  gst_clear_caps (&negotiation->in_caps);
  gst_clear_caps (&negotiation->allowed);
  gst_clear_caps (&negotiation->out_caps);
  sel_m2m_scaler_clear (&negotiation->m2m);
  *negotiation = (SelCropNegotiation){ .properties = negotiation->properties };
}

static SelDisplaySize
display_size_of (const GstVideoInfo *info)
{
  return (SelDisplaySize){ sel_video_info_size (info),
    sel_video_info_aspect (info) };
}

SelRect
sel_crop_negotiation_received_rect (const SelCropNegotiation *negotiation)
{
  return sel_rect_is_empty (negotiation->delegated)
      ? sel_rect_of_size (negotiation->picture)
      : negotiation->delegated;
}

static SelLimits
limits_of (const SelCropNegotiation *negotiation)
{
  return (SelLimits){ negotiation->picture,
    sel_rect_of_size (negotiation->picture),
    sel_video_info_size (&negotiation->out_info),
    negotiation->is_opaque || negotiation->is_bayer, negotiation->rounding,
    sel_crop_negotiation_received_rect (negotiation) };
}

static gchar *
describe_refusal (const SelCropNegotiation *negotiation)
{
  SelLimits limits = limits_of (negotiation);
  SelRect rect = sel_request_rect (&negotiation->asked.request, limits.bounds,
      limits.default_crop, (SelSize){ 0 });

  if (limits.crop_only)
    return g_strdup_printf (
        _ ("Downstream does not take the rectangle <%d,%d,%d,%d> as it is, and "
           "this video cannot be scaled. Leave size and pattern open, or "
           "convert it to plain raw video first."),
        SEL_RECT_ARGS (rect));
  return g_strdup_printf (
      _ ("Downstream does not take the field order of the rectangle "
         "<%d,%d,%d,%d>. Move it by one row, or leave the field order open."),
      SEL_RECT_ARGS (rect));
}

static GstCaps *
fixate_allowed (const SelCropNegotiation *negotiation)
{
  SelLimits limits = limits_of (negotiation);

  return sel_crop_caps_choose (negotiation->allowed, negotiation->in_caps,
      negotiation->converts ? &negotiation->in_info : NULL, &limits,
      &negotiation->active, &negotiation->asked);
}

/* Falls back on the last good settings if downstream refuses the new ones. */
static GstCaps *
choose_caps (SelCropNegotiation *negotiation)
{
  GstElement *element = negotiation->properties->element;
  GstCaps *caps = fixate_allowed (negotiation);

  if (caps || gst_caps_is_empty (negotiation->allowed))
    return caps;

  g_autofree gchar *refusal = describe_refusal (negotiation);

  while (!caps &&
      sel_active_settings_refuse (
          &negotiation->active, element, &negotiation->asked, refusal))
    caps = fixate_allowed (negotiation);
  if (!caps && !negotiation->has_failed)
    GST_ELEMENT_ERROR (element, CORE, NEGOTIATION, ("%s", refusal),
        ("Downstream takes %" GST_PTR_FORMAT, negotiation->allowed));
  negotiation->has_failed = !caps;
  return caps;
}

static gboolean
set_input (SelCropNegotiation *negotiation, GstCaps *caps)
{
  g_autoptr (GstCaps) mapped = sel_dmabuf_caps_to_system (caps);

  negotiation->gets_dmabuf = gst_caps_is_fixed (mapped);

  g_autoptr (GstCaps) input =
      sel_crop_caps_decode (negotiation->gets_dmabuf ? mapped : caps);
  g_autoptr (GstCaps) whole =
      sel_delegation_unmark (input, &negotiation->delegated);
  const GstStructure *structure = gst_caps_get_structure (whole, 0);
  SelSize size = sel_structure_get_display_size (structure).size;

  if (!sel_caps_get_video_info (input, &negotiation->in_info))
    return FALSE;
  negotiation->in_info.chroma_site =
      sel_chroma_site (negotiation->in_info.chroma_site, size.h);
  if ((negotiation->is_jpeg =
              sel_jpeg_can_decode (gst_caps_get_structure (caps, 0))))
    sel_jpeg_set_colours (&negotiation->in_info);

  if (negotiation->in_caps && gst_caps_is_equal (whole, negotiation->in_caps))
    return TRUE;
  gst_caps_replace (&negotiation->in_caps, whole);
  negotiation->is_opaque = sel_crop_caps_are_opaque (whole);
  negotiation->is_bayer = sel_structure_is_bayer (structure);
  negotiation->picture = size;
  negotiation->asked = sel_properties_snapshot (negotiation->properties);
  return TRUE;
}

gboolean
sel_crop_negotiation_take_delegated (
    SelCropNegotiation *negotiation, GstCaps *input)
{
  SelRect delegated;
  g_autoptr (GstCaps) whole = sel_delegation_unmark (input, &delegated);

  if (!negotiation->out_caps ||
      sel_rect_equal (delegated, negotiation->delegated) ||
      !gst_caps_is_equal (whole, negotiation->in_caps))
    return FALSE;
  negotiation->is_stale = TRUE;
  return set_input (negotiation, input);
}

static SelRect
natural_rect (const SelRequest *request, SelSize picture)
{
  SelRect whole = sel_rect_of_size (picture);

  return sel_rect_intersect (
      whole, sel_request_rect (request, picture, whole, (SelSize){ 0 }));
}

/* The zoom is left out, so that it costs the source no restart. An automatic
 * margin counts as none. */
SelRect
sel_crop_rect_to_delegate (const SelSettings *settings, SelSize size)
{
  SelRect rect = natural_rect (&settings->request, size);

  if (settings->backend == SEL_BACKEND_SOFTWARE ||
      sel_size_equal (sel_rect_size (rect), size))
    return (SelRect){ 0 };
  return rect;
}

gboolean
sel_crop_negotiation_suits_m2m (const SelCropNegotiation *negotiation)
{
  return sel_m2m_scaler_is_wanted (&negotiation->m2m) &&
      negotiation->asked.backend != SEL_BACKEND_SOFTWARE &&
      !negotiation->is_opaque && !negotiation->is_bayer &&
      !negotiation->is_jpeg &&
      !GST_VIDEO_INFO_IS_INTERLACED (&negotiation->in_info);
}

static SelRounding
find_rounding (SelCropNegotiation *negotiation)
{
  const SelSettings *settings = &negotiation->asked;
  SelRect rect = sel_crop_rect_to_delegate (settings, negotiation->picture);

  /* A delegated crop rounds the rectangle that it was made for, not any that it
   * holds. */
  if (!sel_rect_is_empty (negotiation->delegated))
    return sel_rect_equal (
               negotiation->delegated, negotiation->rounding.offered)
        ? negotiation->rounding
        : (SelRounding){ rect, negotiation->delegated };
  if (settings->constraint == SEL_CONSTRAINT_EXACT ||
      sel_rect_is_empty (rect) || !sel_crop_negotiation_suits_m2m (negotiation))
    return (SelRounding){ 0 };
  return (SelRounding){ rect,
    sel_m2m_scaler_round (
        &negotiation->m2m, &negotiation->in_info, rect, settings->constraint) };
}

/* Whether downstream takes anything in that kind of memory. */
static gboolean
query_allowed (
    SelCropNegotiation *negotiation, GstPad *srcpad, gboolean as_dmabufs)
{
  negotiation->gives_dmabuf = as_dmabufs;
  gst_caps_take (&negotiation->allowed,
      sel_crop_caps_query_allowed (srcpad, negotiation->in_caps, as_dmabufs,
          negotiation->is_jpeg, &negotiation->converts));
  return !gst_caps_is_empty (negotiation->allowed);
}

/* A DMABuf stays one, unless that takes a conversion or has failed. */
static void
choose_memory (SelCropNegotiation *negotiation, GstPad *srcpad)
{
  if (negotiation->gets_dmabuf && !negotiation->prefers_system_memory &&
      query_allowed (negotiation, srcpad, TRUE) && !negotiation->converts)
    return;
  if (!query_allowed (negotiation, srcpad, FALSE) && negotiation->gets_dmabuf)
    query_allowed (negotiation, srcpad, TRUE);
}

/* The fixed @output as a DMABuf: with or without DMA_DRM as the @input, if the
 * peer of @srcpad takes that. */
static GstCaps *
as_dmabuf (const GstCaps *output, const GstCaps *input, GstPad *srcpad)
{
  g_autoptr (GstCaps) kinds = sel_dmabuf_caps_from_system (output);
  g_autoptr (GstCaps) taken = gst_pad_peer_query_caps (srcpad, kinds);
  g_autoptr (GstCaps) kind = gst_caps_copy (input);
  GstStructure *structure = gst_caps_get_structure (kind, 0);

  gst_structure_remove_all_fields (structure);
  gst_structure_set_value (structure, "format",
      gst_structure_get_value (gst_caps_get_structure (input, 0), "format"));

  g_autoptr (GstCaps) ordered =
      gst_caps_merge (gst_caps_intersect (taken, kind), gst_caps_ref (taken));

  return sel_dmabuf_caps_fixate (output, ordered);
}

GstCaps *
sel_crop_negotiation_fixate (
    SelCropNegotiation *negotiation, GstCaps *input, GstPad *srcpad)
{
  if (!set_input (negotiation, input)) {
    if (sel_jpeg_can_decode (gst_caps_get_structure (input, 0)))
      GST_ELEMENT_ERROR (negotiation->properties->element, CORE, NEGOTIATION,
          (_ ("The caps of this JPEG have no size. Put \"jpegparse\" first.")),
          (NULL));
    return NULL;
  }
  choose_memory (negotiation, srcpad);
  negotiation->rounding = find_rounding (negotiation);
  negotiation->is_stale = TRUE;

  g_autoptr (GstCaps) output = choose_caps (negotiation);

  return output && negotiation->gives_dmabuf ? as_dmabuf (output, input, srcpad)
                                             : g_steal_pointer (&output);
}

gboolean
sel_crop_negotiation_set_output (
    SelCropNegotiation *negotiation, GstCaps *output)
{
  negotiation->has_failed = FALSE;
  gst_caps_take (&negotiation->out_caps,
      negotiation->gives_dmabuf ? sel_dmabuf_caps_to_system (output)
                                : gst_caps_ref (output));
  return sel_caps_get_video_info (output, &negotiation->out_info);
}

static SelSize
natural_size (const SelCropNegotiation *negotiation, const SelRequest *request)
{
  return sel_rect_size (natural_rect (request, negotiation->picture));
}

/* Spares pans and zooms all work on caps. */
static gboolean
may_change_caps (
    const SelCropNegotiation *negotiation, const SelSettings *before)
{
  const SelRequest *was = &before->request, *is = &negotiation->asked.request;

  return negotiation->is_bayer || negotiation->is_opaque ||
      GST_VIDEO_INFO_FIELD_ORDER (&negotiation->in_info) !=
      GST_VIDEO_FIELD_ORDER_UNKNOWN ||
      was->fit != is->fit || was->orientation != is->orientation ||
      !sel_rect_equal (was->compose, is->compose) ||
      !sel_size_equal (
          natural_size (negotiation, was), natural_size (negotiation, is));
}

gboolean
sel_crop_negotiation_follow (SelCropNegotiation *negotiation, GstBuffer *buffer)
{
  if (!negotiation->out_caps)
    return FALSE;

  SelSettings asked = sel_properties_snapshot (negotiation->properties);
  gboolean is_delegated = !sel_rect_is_empty (negotiation->delegated);
  SelSize picture = is_delegated || negotiation->is_jpeg

      ? negotiation->picture
      : sel_frame_picture_size (buffer, &negotiation->in_info);
  gboolean same_picture = sel_size_equal (picture, negotiation->picture);

  if (same_picture && sel_settings_equal (&asked, &negotiation->asked))
    return FALSE;
  /* Frames that were cropped for the old rectangle go on showing it. */
  if (is_delegated &&
      !sel_rect_contains (
          negotiation->delegated, natural_rect (&asked.request, picture)))
    return FALSE;

  SelSettings before = negotiation->asked;

  negotiation->asked = asked;
  negotiation->picture = picture;
  negotiation->is_stale = TRUE;
  if (asked.constraint != before.constraint)
    return TRUE;
  if (same_picture && !may_change_caps (negotiation, &before))
    return FALSE;

  g_autoptr (GstCaps) caps = choose_caps (negotiation);

  return !caps || sel_crop_caps_differ (caps, negotiation->out_caps);
}

static SelPlan
plan_of (const SelCropNegotiation *negotiation, const SelRequest *request,
    SelRect rect)
{
  SelPlan plan = sel_plan_new (request, rect,
      display_size_of (&negotiation->in_info).aspect,
      display_size_of (&negotiation->out_info));

  if (GST_VIDEO_INFO_IS_INTERLACED (&negotiation->in_info))
    sel_plan_hold_fields (&plan, rect);
  return plan;
}

gboolean
sel_crop_negotiation_plan (SelCropNegotiation *negotiation)
{
  SelLimits limits = limits_of (negotiation);
  SelActiveSettings *active = &negotiation->active;

  if (!sel_active_settings_update (active, negotiation->properties->element,
          &negotiation->asked, &limits))
    return FALSE;
  negotiation->plan =
      plan_of (negotiation, &active->settings.request, active->rect);
  negotiation->is_stale = FALSE;
  return TRUE;
}

SelPlan
sel_crop_negotiation_next_plan (const SelCropNegotiation *negotiation)
{
  SelLimits limits = limits_of (negotiation);
  SelActiveSettings active = negotiation->active;

  if (!sel_active_settings_update (&active, NULL, &negotiation->asked, &limits))
    return plan_of (negotiation, &SEL_REQUEST_INIT, limits.default_crop);
  return plan_of (negotiation, &active.settings.request, active.rect);
}
