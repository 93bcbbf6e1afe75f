/* The settings in force: those asked for, or else the last good ones.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/common/settings.h"

#include <glib/gi18n-lib.h>

#include "gst/v4l2sel/common/debug.h"

static SelRect
rect_in (const SelSettings *settings, const SelLimits *limits)
{
  return sel_request_rect (
      &settings->request, limits->bounds, limits->default_crop, limits->output);
}

static gchar *
describe_malformed (const gchar *property)
{
  return g_strdup_printf (
      _ ("The \"%s\" property is malformed. Give four whole numbers, "
         "<x,y,width,height>, with a width and a height above zero."),
      property);
}

static gboolean
composes_outside (const SelRequest *request, const SelLimits *limits)
{
  return limits->output.w > 0 && !sel_rect_is_empty (request->compose) &&
      !sel_rect_contains (sel_rect_of_size (limits->output), request->compose);
}

/* Why @settings cannot be followed, or NULL. */
static gchar *
find_fault (const SelSettings *settings, const SelLimits *limits)
{
  const SelRequest *request = &settings->request;
  SelRect rect = rect_in (settings, limits);

  if (settings->crop_is_malformed)
    return describe_malformed ("crop");
  if (settings->compose_is_malformed)
    return describe_malformed ("compose");
  if (sel_rect_is_empty (
          sel_rect_intersect (rect, sel_rect_of_size (limits->bounds))))
    return g_strdup_printf (
        _ ("The crop rectangle <%d,%d,%d,%d> leaves nothing of the %dx%d "
           "picture. Choose a rectangle or margins inside it."),
        SEL_RECT_ARGS (rect), limits->bounds.w, limits->bounds.h);
  if (composes_outside (request, limits) &&
      !sel_request_fits (request, limits->output))
    return g_strdup_printf (
        _ ("The compose rectangle <%d,%d,%d,%d> lies outside the %dx%d output. "
           "Choose one inside it."),
        SEL_RECT_ARGS (request->compose), limits->output.w, limits->output.h);
  if (limits->crop_only &&
      (request->zoom != 1 || !sel_rect_is_empty (request->compose)))
    return g_strdup (_ ("This video can be cropped, but not zoomed or "
                        "composed. Convert it to plain raw video first."));
  return NULL;
}

/* What of the sound @settings has to be clipped, or NULL. */
static gchar *
find_clipping (const SelSettings *settings, const SelLimits *limits)
{
  SelRect rect = rect_in (settings, limits);

  if (!sel_rect_contains (sel_rect_of_size (limits->bounds), rect))
    return g_strdup_printf (
        _ ("The crop rectangle <%d,%d,%d,%d> reaches outside the %dx%d "
           "picture, and is clipped to it."),
        SEL_RECT_ARGS (rect), limits->bounds.w, limits->bounds.h);
  if (composes_outside (&settings->request, limits))
    return g_strdup_printf (
        _ ("The compose rectangle <%d,%d,%d,%d> reaches outside the %dx%d "
           "output, and is clipped to it."),
        SEL_RECT_ARGS (settings->request.compose), limits->output.w,
        limits->output.h);
  return NULL;
}

static void
warn_once (SelActiveSettings *active, GstElement *element, const gchar *text)
{
  guint hash = text ? g_str_hash (text) : 0;

  if (!element)
    return;
  if (text && hash != active->last_warning)
    GST_ELEMENT_WARNING (element, RESOURCE, SETTINGS, ("%s", text), (NULL));
  active->last_warning = hash;
}

static void
adopt (SelActiveSettings *active, const SelSettings *settings,
    const SelLimits *limits)
{
  if (limits->output.w > 0 || !active->is_valid)
    active->fallback = settings->request;
  active->is_valid = TRUE;
  active->settings = *settings;
  active->requested = rect_in (settings, limits);
  active->rect =
      sel_rect_intersect (active->requested, sel_rect_of_size (limits->bounds));
  GST_LOG ("in force: " SEL_RECT_FORMAT, SEL_RECT_ARGS (active->rect));
  active->rect = sel_rounding_apply (
      limits->rounding, active->rect, limits->received, settings->constraint);
}

static gboolean
adopt_with_last_request (
    SelActiveSettings *active, SelSettings settings, const SelLimits *limits)
{
  settings.request = active->fallback;
  settings.crop_is_malformed = settings.compose_is_malformed = FALSE;

  g_autofree gchar *fault = find_fault (&settings, limits);

  if (!fault)
    adopt (active, &settings, limits);
  return !fault;
}

gboolean
sel_active_settings_update (SelActiveSettings *active, GstElement *element,
    const SelSettings *settings, const SelLimits *limits)
{
  g_autofree gchar *fault = find_fault (settings, limits);

  if (!fault) {
    g_autofree gchar *clipping = find_clipping (settings, limits);

    adopt (active, settings, limits);
    warn_once (active, element, clipping);
    return TRUE;
  }
  if (active->is_valid && adopt_with_last_request (active, *settings, limits)) {
    warn_once (active, element, fault);
    return TRUE;
  }
  if (element)
    GST_ELEMENT_ERROR (element, RESOURCE, SETTINGS, ("%s", fault), (NULL));
  return FALSE;
}
