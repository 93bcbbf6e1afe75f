/* What v4l2selcrop has negotiated, and the plan that follows from it.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/crop/stream.h"

#include <glib/gi18n-lib.h>

#include "gst/v4l2sel/crop/caps.h"
#include "gst/v4l2sel/debug.h"
#include "gst/v4l2sel/frame.h"
#include "gst/v4l2sel/handup.h"
#include "gst/v4l2sel/raw.h"
#include "gst/v4l2sel/shape.h"

void
sel_crop_stream_reset (SelCropStream *stream)
{
  gst_clear_caps (&stream->in_caps);
  gst_clear_caps (&stream->allowed);
  gst_clear_caps (&stream->out_caps);
  sel_hardware_clear (&stream->hardware);
  *stream = (SelCropStream){ .properties = stream->properties };
}

static SelShape
shape_of (const GstVideoInfo *info)
{
  return (SelShape){ sel_raw_size (info),
    sel_aspect_new (MAX (info->par_n, 0), MAX (info->par_d, 0)) };
}

SelRect
sel_crop_stream_at_hand (const SelCropStream *stream)
{
  return sel_rect_is_empty (stream->cut) ? sel_rect_of_size (stream->picture)
                                         : stream->cut;
}

static SelScene
scene_of (const SelCropStream *stream)
{
  return (SelScene){ stream->picture, sel_rect_of_size (stream->picture),
    sel_raw_size (&stream->out_info), stream->is_opaque || stream->is_bayer,
    stream->rounding, sel_crop_stream_at_hand (stream) };
}

static gchar *
describe_refusal (const SelCropStream *stream)
{
  SelScene scene = scene_of (stream);
  SelRect rect = sel_request_rect (
      &stream->settings.request, scene.bounds, scene.whole, (SelSize){ 0 });

  if (scene.crop_only)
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
choose_caps_for (const SelCropStream *stream, const SelSettings *settings)
{
  SelScene scene = scene_of (stream);

  return sel_crop_caps_choose (
      stream->allowed, stream->in_caps, &scene, &stream->choice, settings);
}

/* Falls back on the last good request if downstream refuses the new one. */
static GstCaps *
choose_caps (SelCropStream *stream)
{
  GstElement *element = stream->properties->element;
  GstCaps *caps = choose_caps_for (stream, &stream->settings);

  if (caps || gst_caps_is_empty (stream->allowed))
    return caps;

  g_autofree gchar *refusal = describe_refusal (stream);

  if (stream->choice.is_made) {
    stream->settings.request = stream->choice.settings.request;
    caps = choose_caps_for (stream, &stream->settings);
  }
  if (caps)
    GST_ELEMENT_WARNING (element, CORE, NEGOTIATION, ("%s", refusal), (NULL));
  else if (!stream->has_failed)
    GST_ELEMENT_ERROR (element, CORE, NEGOTIATION, ("%s", refusal),
        ("Downstream takes %" GST_PTR_FORMAT, stream->allowed));
  stream->has_failed = !caps;
  return caps;
}

static gboolean
set_input (SelCropStream *stream, GstCaps *input)
{
  g_autoptr (GstCaps) whole = sel_handup_unmark (input, &stream->cut);
  const GstStructure *structure = gst_caps_get_structure (whole, 0);
  SelSize size = sel_shape_from_structure (structure).size;

  if (!sel_raw_info_from_caps (&stream->in_info, input))
    return FALSE;
  stream->in_info.chroma_site =
      sel_chroma_site (stream->in_info.chroma_site, size.h);

  if (stream->in_caps && gst_caps_is_equal (whole, stream->in_caps))
    return TRUE;
  gst_caps_replace (&stream->in_caps, whole);
  stream->is_opaque = sel_crop_caps_are_opaque (whole);
  stream->is_bayer = sel_raw_is_bayer (structure);
  stream->picture = size;
  stream->asked = sel_properties_snapshot (stream->properties);
  return TRUE;
}

gboolean
sel_crop_stream_take_cut (SelCropStream *stream, GstCaps *input)
{
  SelRect cut;
  g_autoptr (GstCaps) whole = sel_handup_unmark (input, &cut);

  if (!stream->out_caps || sel_rect_equal (cut, stream->cut) ||
      !gst_caps_is_equal (whole, stream->in_caps))
    return FALSE;
  stream->is_stale = TRUE;
  return set_input (stream, input);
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
sel_crop_stream_needs (const SelSettings *settings, SelSize size)
{
  SelRect rect = natural_rect (&settings->request, size);

  if (settings->backend == SEL_BACKEND_SOFTWARE ||
      sel_size_equal (sel_rect_size (rect), size))
    return (SelRect){ 0 };
  return rect;
}

gboolean
sel_crop_stream_suits_hardware (const SelCropStream *stream)
{
  return sel_hardware_is_wanted (&stream->hardware) &&
      stream->settings.backend != SEL_BACKEND_SOFTWARE && !stream->is_opaque &&
      !stream->is_bayer && !GST_VIDEO_INFO_IS_INTERLACED (&stream->in_info);
}

static SelRounding
find_rounding (SelCropStream *stream)
{
  const SelSettings *settings = &stream->settings;
  SelRect rect = sel_crop_stream_needs (settings, stream->picture);

  /* A cut rounds the rectangle that it was made for, not any that it holds. */
  if (!sel_rect_is_empty (stream->cut))
    return sel_rect_equal (stream->cut, stream->rounding.offered)
        ? stream->rounding
        : (SelRounding){ rect, stream->cut };
  if (settings->constraint == SEL_CONSTRAINT_EXACT ||
      sel_rect_is_empty (rect) || !sel_crop_stream_suits_hardware (stream))
    return (SelRounding){ 0 };
  return (SelRounding){ rect,
    sel_hardware_round (
        &stream->hardware, &stream->in_info, rect, settings->constraint) };
}

GstCaps *
sel_crop_stream_negotiate (
    SelCropStream *stream, GstCaps *input, GstPad *srcpad)
{
  if (!set_input (stream, input))
    return NULL;
  gst_caps_take (
      &stream->allowed, sel_crop_caps_query_allowed (srcpad, stream->in_caps));
  stream->settings = stream->asked;
  stream->rounding = find_rounding (stream);
  stream->is_stale = TRUE;
  return choose_caps (stream);
}

gboolean
sel_crop_stream_set_output (SelCropStream *stream, GstCaps *output)
{
  stream->has_failed = FALSE;
  gst_caps_replace (&stream->out_caps, output);
  return sel_raw_info_from_caps (&stream->out_info, output);
}

static SelSize
natural_size (const SelCropStream *stream, const SelRequest *request)
{
  return sel_rect_size (natural_rect (request, stream->picture));
}

/* Spares pans and zooms all work on caps. */
static gboolean
may_change_caps (const SelCropStream *stream, const SelSettings *before)
{
  const SelRequest *was = &before->request, *is = &stream->settings.request;

  return stream->is_bayer || stream->is_opaque ||
      GST_VIDEO_INFO_FIELD_ORDER (&stream->in_info) !=
      GST_VIDEO_FIELD_ORDER_UNKNOWN ||
      before->crop_is_malformed || before->compose_is_malformed ||
      was->fit != is->fit || !sel_rect_equal (was->compose, is->compose) ||
      !sel_size_equal (natural_size (stream, was), natural_size (stream, is));
}

gboolean
sel_crop_stream_follow (SelCropStream *stream, GstBuffer *buffer)
{
  if (!stream->out_caps)
    return FALSE;

  SelSettings asked = sel_properties_snapshot (stream->properties);
  gboolean is_cut = !sel_rect_is_empty (stream->cut);
  SelSize picture = is_cut ? stream->picture
                           : sel_frame_picture_size (buffer, &stream->in_info);
  gboolean same_picture = sel_size_equal (picture, stream->picture);

  if (same_picture && sel_settings_equal (&asked, &stream->asked))
    return FALSE;
  /* Frames that were cut for the old rectangle go on showing it. */
  if (is_cut &&
      !sel_rect_contains (stream->cut, natural_rect (&asked.request, picture)))
    return FALSE;

  SelSettings before = stream->settings;

  stream->asked = stream->settings = asked;
  stream->picture = picture;
  stream->is_stale = TRUE;
  if (asked.constraint != before.constraint)
    return TRUE;
  if (same_picture && !may_change_caps (stream, &before))
    return FALSE;

  g_autoptr (GstCaps) caps = choose_caps (stream);

  return !caps ||
      (sel_crop_caps_differ (caps, stream->out_caps) &&
          sel_request_fits (&stream->settings.request,
              sel_shape_from_structure (gst_caps_get_structure (caps, 0))
                  .size));
}

static SelPlan
plan_of (const SelCropStream *stream, const SelRequest *request, SelRect rect)
{
  SelPlan plan = sel_plan_new (request, rect,
      shape_of (&stream->in_info).aspect, shape_of (&stream->out_info));

  if (GST_VIDEO_INFO_IS_INTERLACED (&stream->in_info))
    sel_plan_hold_fields (&plan, rect);
  return plan;
}

gboolean
sel_crop_stream_plan (SelCropStream *stream)
{
  SelScene scene = scene_of (stream);
  SelChoice *choice = &stream->choice;

  if (!sel_choice_update (
          choice, stream->properties->element, &stream->settings, &scene))
    return FALSE;
  stream->plan = plan_of (stream, &choice->settings.request, choice->rect);
  stream->is_stale = FALSE;
  return TRUE;
}

SelPlan
sel_crop_stream_foresee (const SelCropStream *stream)
{
  SelScene scene = scene_of (stream);
  SelChoice choice = stream->choice;

  if (!sel_choice_update (&choice, NULL, &stream->settings, &scene))
    return plan_of (stream, &SEL_REQUEST_INIT, scene.whole);
  return plan_of (stream, &choice.settings.request, choice.rect);
}
