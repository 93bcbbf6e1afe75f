/* What v4l2selcrop has negotiated, and the plan that follows from it.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/crop/stream.h"

#include <glib/gi18n-lib.h>

#include "gst/v4l2sel/crop/caps.h"
#include "gst/v4l2sel/debug.h"
#include "gst/v4l2sel/frame.h"
#include "gst/v4l2sel/raw.h"

void
sel_crop_stream_reset (SelCropStream *stream)
{
  gst_clear_caps (&stream->in_caps);
  gst_clear_caps (&stream->allowed);
  gst_clear_caps (&stream->out_caps);
  *stream = (SelCropStream){ .properties = stream->properties };
}

static SelShape
shape_of (const GstVideoInfo *info)
{
  return (SelShape){ { info->width, info->height },
    sel_aspect_new (MAX (info->par_n, 0), MAX (info->par_d, 0)) };
}

static SelScene
scene_of (const SelCropStream *stream)
{
  return (SelScene){ stream->picture, sel_rect_of_size (stream->picture),
    shape_of (&stream->out_info).size, stream->is_opaque || stream->is_bayer };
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
  GstVideoInfo info;

  if (!sel_raw_info_from_caps (&info, input))
    return FALSE;
  gst_caps_replace (&stream->in_caps, input);
  stream->in_info = info;
  stream->is_opaque = sel_crop_caps_are_opaque (input);
  stream->is_bayer = sel_raw_is_bayer (gst_caps_get_structure (input, 0));
  stream->picture = shape_of (&info).size;
  stream->asked = sel_properties_snapshot (stream->properties);
  return TRUE;
}

GstCaps *
sel_crop_stream_negotiate (
    SelCropStream *stream, GstCaps *input, GstPad *srcpad)
{
  if ((!stream->in_caps || !gst_caps_is_equal (input, stream->in_caps)) &&
      !set_input (stream, input))
    return NULL;
  gst_caps_take (&stream->allowed, sel_crop_caps_query_allowed (srcpad, input));
  stream->settings = stream->asked;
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
  SelRect whole = sel_rect_of_size (stream->picture);

  return sel_rect_size (sel_rect_intersect (whole,
      sel_request_rect (request, stream->picture, whole, (SelSize){ 0 })));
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
  SelSize picture = sel_frame_picture_size (buffer, &stream->in_info);
  gboolean same_picture = sel_size_equal (picture, stream->picture);

  if (same_picture && sel_settings_equal (&asked, &stream->asked))
    return FALSE;

  SelSettings before = stream->settings;

  stream->asked = stream->settings = asked;
  stream->picture = picture;
  stream->is_stale = TRUE;
  if (same_picture && !may_change_caps (stream, &before))
    return FALSE;

  g_autoptr (GstCaps) caps = choose_caps (stream);

  return !caps || sel_crop_caps_differ (caps, stream->out_caps);
}

static SelPlan
plan_of (const SelCropStream *stream, const SelRequest *request, SelRect rect)
{
  return sel_plan_new (request, rect, shape_of (&stream->in_info).aspect,
      shape_of (&stream->out_info));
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
