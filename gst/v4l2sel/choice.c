/* The settings in force: those asked for, or else the last good ones.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/choice.h"

#include <glib/gi18n-lib.h>

#include "gst/v4l2sel/debug.h"

static SelRect
rect_in (const SelSettings *settings, const SelScene *scene)
{
  return sel_request_rect (
      &settings->request, scene->bounds, scene->whole, scene->output);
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
composes_outside (const SelRequest *request, const SelScene *scene)
{
  return scene->output.w > 0 && !sel_rect_is_empty (request->compose) &&
      !sel_rect_contains (sel_rect_of_size (scene->output), request->compose);
}

/* Why @settings cannot be followed, or NULL. */
static gchar *
find_fault (const SelSettings *settings, const SelScene *scene)
{
  const SelRequest *request = &settings->request;
  SelRect rect = rect_in (settings, scene);

  if (settings->crop_is_malformed)
    return describe_malformed ("crop");
  if (settings->compose_is_malformed)
    return describe_malformed ("compose");
  if (sel_rect_is_empty (
          sel_rect_intersect (rect, sel_rect_of_size (scene->bounds))))
    return g_strdup_printf (
        _ ("The crop rectangle <%d,%d,%d,%d> leaves nothing of the %dx%d "
           "picture. Choose a rectangle or margins inside it."),
        SEL_RECT_ARGS (rect), scene->bounds.w, scene->bounds.h);
  if (composes_outside (request, scene) &&
      !sel_request_fits (request, scene->output))
    return g_strdup_printf (
        _ ("The compose rectangle <%d,%d,%d,%d> lies outside the %dx%d output. "
           "Choose one inside it."),
        SEL_RECT_ARGS (request->compose), scene->output.w, scene->output.h);
  if (scene->crop_only &&
      (request->zoom != 1 || !sel_rect_is_empty (request->compose)))
    return g_strdup (_ ("This video can be cropped, but not zoomed or "
                        "composed. Convert it to plain raw video first."));
  return NULL;
}

/* What of the sound @settings has to be clipped, or NULL. */
static gchar *
find_clipping (const SelSettings *settings, const SelScene *scene)
{
  SelRect rect = rect_in (settings, scene);

  if (!sel_rect_contains (sel_rect_of_size (scene->bounds), rect))
    return g_strdup_printf (
        _ ("The crop rectangle <%d,%d,%d,%d> reaches outside the %dx%d "
           "picture, and is clipped to it."),
        SEL_RECT_ARGS (rect), scene->bounds.w, scene->bounds.h);
  if (composes_outside (&settings->request, scene))
    return g_strdup_printf (
        _ ("The compose rectangle <%d,%d,%d,%d> reaches outside the %dx%d "
           "output, and is clipped to it."),
        SEL_RECT_ARGS (settings->request.compose), scene->output.w,
        scene->output.h);
  return NULL;
}

static void
warn_once (SelChoice *choice, GstElement *element, const gchar *text)
{
  guint complaint = text ? g_str_hash (text) : 0;

  if (!element)
    return;
  if (text && complaint != choice->last_complaint)
    GST_ELEMENT_WARNING (element, RESOURCE, SETTINGS, ("%s", text), (NULL));
  choice->last_complaint = complaint;
}

static void
adopt (SelChoice *choice, const SelSettings *settings, const SelScene *scene)
{
  if (scene->output.w > 0 || !choice->is_made)
    choice->fallback = settings->request;
  choice->is_made = TRUE;
  choice->settings = *settings;
  choice->requested = rect_in (settings, scene);
  choice->rect =
      sel_rect_intersect (choice->requested, sel_rect_of_size (scene->bounds));
  choice->rect = sel_rounding_apply (
      scene->rounding, choice->rect, scene->at_hand, settings->constraint);
}

static gboolean
adopt_with_last_request (
    SelChoice *choice, SelSettings settings, const SelScene *scene)
{
  settings.request = choice->fallback;
  settings.crop_is_malformed = settings.compose_is_malformed = FALSE;

  g_autofree gchar *fault = find_fault (&settings, scene);

  if (!fault)
    adopt (choice, &settings, scene);
  return !fault;
}

gboolean
sel_choice_update (SelChoice *choice, GstElement *element,
    const SelSettings *settings, const SelScene *scene)
{
  g_autofree gchar *fault = find_fault (settings, scene);

  if (!fault) {
    g_autofree gchar *clipping = find_clipping (settings, scene);

    adopt (choice, settings, scene);
    warn_once (choice, element, clipping);
    return TRUE;
  }
  if (choice->is_made && adopt_with_last_request (choice, *settings, scene)) {
    warn_once (choice, element, fault);
    return TRUE;
  }
  if (element)
    GST_ELEMENT_ERROR (element, RESOURCE, SETTINGS, ("%s", fault), (NULL));
  return FALSE;
}

SelScaleJob
sel_settings_job (
    const SelSettings *settings, const SelPlan *plan, gboolean interlaced)
{
  return (SelScaleJob){
    .window = plan->window,
    .target = plan->target,
    .border_argb = settings->border_color,
    .method = settings->method,
    .interlaced = interlaced,
    .crosses_fields = interlaced && plan->crosses_fields,
    .n_threads = settings->n_threads,
  };
}
