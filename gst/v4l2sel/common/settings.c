/* The settings in force: those asked for, or else the last good ones.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/common/settings.h"

#include <glib/gi18n-lib.h>

#include "gst/v4l2sel/common/debug.h"

/* The properties that can fail. `crop` and the margins are one. */
typedef enum {
  PART_CROP,
  PART_ZOOM,
  PART_COMPOSE,
  PART_FIT,
  PART_DIRECTION,
  PART_CONSTRAINT,
  PART_BACKEND,
  N_PARTS,
} Part;

/* The outcome of the checks: a text for each fault that was found. */
typedef struct {
  gchar *texts[SEL_N_FAULTS];
  /* The first that clipping does not mend. */
  const gchar *serious;
} Faults;

static void
copy_part (SelSettings *to, const SelSettings *from, Part part)
{
  switch (part) {
    case PART_CROP:
      to->request.crop = from->request.crop;
      to->request.margins = from->request.margins;
      break;
    case PART_ZOOM:
      to->request.zoom = from->request.zoom;
      break;
    case PART_COMPOSE:
      to->request.compose = from->request.compose;
      break;
    case PART_FIT:
      to->request.fit = from->request.fit;
      break;
    case PART_DIRECTION:
      to->request.orientation = from->request.orientation;
      break;
    case PART_CONSTRAINT:
      to->constraint = from->constraint;
      break;
    default:
      to->backend = from->backend;
  }
}

static gboolean
part_is_equal (const SelSettings *a, const SelSettings *b, Part part)
{
  SelSettings mixed = *a;

  copy_part (&mixed, b, part);
  return sel_settings_equal (&mixed, a);
}

/* The parts of @settings that are still as they were refused. A new backend or
 * constraint may make any of them possible. */
static guint
find_refused (const SelActiveSettings *active, const SelSettings *settings)
{
  guint mask = 0;

  for (Part part = 0; part < N_PARTS; part++)
    if (part_is_equal (settings, &active->refused, part))
      mask |= 1u << part;
  return (mask & 1u << PART_BACKEND) && (mask & 1u << PART_CONSTRAINT)
      ? mask & active->refused_mask
      : 0;
}

static void
pass_over_refused (SelActiveSettings *active)
{
  active->refused_mask = find_refused (active, &active->settings);
  for (Part part = 0; part < N_PARTS; part++)
    if (active->refused_mask & 1u << part)
      copy_part (&active->settings, &active->good, part);
}

static void
add_serious (Faults *faults, SelFault fault, gchar *text)
{
  faults->texts[fault] = text;
  if (!faults->serious)
    faults->serious = text;
}

/* The property itself has kept its last well-formed value. */
static void
check_syntax (Faults *faults, SelFault fault, gboolean is_malformed,
    const gchar *property)
{
  if (is_malformed)
    add_serious (faults, fault,
        g_strdup_printf (
            _ ("The \"%s\" property is malformed. Give four whole numbers, "
               "<x,y,width,height>, with a width and a height above zero."),
            property));
}

static void
check_direction (
    SelActiveSettings *active, const SelLimits *limits, Faults *faults)
{
  if (active->settings.direction_is_custom)
    add_serious (faults, SEL_FAULT_CUSTOM_DIRECTION,
        g_strdup (_ ("There is no custom \"video-direction\". Choose one of "
                     "the eight turns, or auto.")));
  if (!limits->crop_only || !active->settings.request.orientation)
    return;
  add_serious (faults, SEL_FAULT_NO_TURN,
      g_strdup (_ ("This video cannot be turned or mirrored. Convert it to "
                   "plain raw video first.")));
  active->settings.request.orientation = 0;
}

static void
check_scaler (
    SelActiveSettings *active, const SelLimits *limits, Faults *faults)
{
  SelRequest *request = &active->settings.request;

  if (!limits->crop_only || !sel_request_needs_scaler (request))
    return;
  add_serious (faults, SEL_FAULT_NO_SCALER,
      g_strdup (_ ("This video can be cropped, but not zoomed or "
                   "composed. Convert it to plain raw video first.")));
  request->zoom = 1;
  request->compose = (SelRect){ 0 };
}

/* FALSE if nothing of the rectangle is in the picture. */
static gboolean
find_rect (SelActiveSettings *active, const SelLimits *limits)
{
  active->requested = sel_request_rect (&active->settings.request,
      limits->bounds, limits->default_crop, limits->output);
  active->rect =
      sel_rect_intersect (active->requested, sel_rect_of_size (limits->bounds));
  return !sel_rect_is_empty (active->rect);
}

static void
check_crop (SelActiveSettings *active, const SelLimits *limits, Faults *faults)
{
  SelRect last = active->rect;
  SelSize bounds = limits->bounds;

  if (find_rect (active, limits)) {
    if (!sel_rect_equal (active->rect, active->requested))
      faults->texts[SEL_FAULT_CROP] = g_strdup_printf (
          _ ("The crop rectangle <%d,%d,%d,%d> reaches outside the %dx%d "
             "picture, and is clipped to it."),
          SEL_RECT_ARGS (active->requested), bounds.w, bounds.h);
    return;
  }
  add_serious (faults, SEL_FAULT_CROP,
      g_strdup_printf (
          _ ("The crop rectangle <%d,%d,%d,%d> leaves nothing of the %dx%d "
             "picture. Choose a rectangle or margins inside it."),
          SEL_RECT_ARGS (active->requested), bounds.w, bounds.h));
  copy_part (&active->settings, &active->good, PART_CROP);
  /* The picture has shrunk. Margins that meet have no size of their own. */
  if (!find_rect (active, limits))
    active->rect = sel_rect_push_inside (
        sel_rect_is_empty (active->requested) ? last : active->requested,
        bounds);
}

static void
check_compose (
    SelActiveSettings *active, const SelLimits *limits, Faults *faults)
{
  SelRequest *request = &active->settings.request;
  SelSize output = limits->output;

  if (output.w == 0 || sel_rect_is_empty (request->compose) ||
      sel_rect_contains (sel_rect_of_size (output), request->compose))
    return;
  if (sel_request_fits (request, output)) {
    faults->texts[SEL_FAULT_COMPOSE] = g_strdup_printf (
        _ ("The compose rectangle <%d,%d,%d,%d> reaches outside the %dx%d "
           "output, and is clipped to it."),
        SEL_RECT_ARGS (request->compose), output.w, output.h);
    return;
  }
  add_serious (faults, SEL_FAULT_COMPOSE,
      g_strdup_printf (_ ("The compose rectangle <%d,%d,%d,%d> lies outside "
                          "the %dx%d output. "
                          "Choose one inside it."),
          SEL_RECT_ARGS (request->compose), output.w, output.h));
  copy_part (&active->settings, &active->good, PART_COMPOSE);
  if (!sel_request_fits (request, output))
    request->compose = sel_rect_push_inside (request->compose, output);
}

static void
warn_once (SelActiveSettings *active, GstElement *element, const Faults *faults,
    const SelLimits *limits)
{
  /* `compose` is not checked while the output size is open. */
  for (SelFault i = 0;
       i < (limits->output.w > 0 ? SEL_N_FAULTS : SEL_FAULT_COMPOSE); i++) {
    const gchar *text = faults->texts[i];
    guint hash = text ? g_str_hash (text) : 0;

    if (text && hash != active->warned[i])
      GST_ELEMENT_WARNING (element, RESOURCE, SETTINGS, ("%s", text), (NULL));
    active->warned[i] = hash;
  }
}

gboolean
sel_active_settings_update (SelActiveSettings *active, GstElement *element,
    const SelSettings *asked, const SelLimits *limits)
{
  Faults faults = { 0 };

  active->settings = *asked;
  pass_over_refused (active);
  check_syntax (
      &faults, SEL_FAULT_CROP_SYNTAX, asked->crop_is_malformed, "crop");
  check_syntax (&faults, SEL_FAULT_COMPOSE_SYNTAX, asked->compose_is_malformed,
      "compose");
  check_direction (active, limits, &faults);
  check_crop (active, limits, &faults);
  check_compose (active, limits, &faults);
  check_scaler (active, limits, &faults);
  active->rect = sel_rounding_apply (limits->rounding, active->rect,
      limits->received, active->settings.constraint);

  gboolean is_usable = active->is_live || !faults.serious;

  if (element && is_usable)
    warn_once (active, element, &faults, limits);
  else if (element)
    GST_ELEMENT_ERROR (
        element, RESOURCE, SETTINGS, ("%s", faults.serious), (NULL));
  for (SelFault i = 0; i < SEL_N_FAULTS; i++)
    g_free (faults.texts[i]);
  return is_usable;
}

void
sel_active_settings_confirm (SelActiveSettings *active)
{
  active->is_live = TRUE;
  active->good = active->settings;
}

/* Settings that worked can fail at another output size. Gives up those that say
 * how the rectangle is shown, and returns a bit for each. */
static guint
relax (SelSettings *good)
{
  SelSettings before = *good;
  guint mask = 0;

  if (good->backend == SEL_BACKEND_HARDWARE) {
    good->backend = SEL_BACKEND_AUTO;
  } else if (good->request.fit != SEL_FIT_STRETCH ||
      !sel_rect_is_empty (good->request.compose)) {
    good->request.compose = (SelRect){ 0 };
    good->request.fit = SEL_FIT_STRETCH;
  } else {
    /* An odd first row changes the field order. */
    good->request.crop.y -= good->request.crop.y & 1;
    good->request.margins.top -= MAX (good->request.margins.top, 0) % 2;
  }
  for (Part part = 0; part < N_PARTS; part++)
    if (!part_is_equal (good, &before, part))
      mask |= 1u << part;
  return mask;
}

gboolean
sel_active_settings_refuse (SelActiveSettings *active, GstElement *element,
    const SelSettings *tried, const gchar *message)
{
  guint known = find_refused (active, tried), mask = known;

  for (Part part = 0; part < N_PARTS && active->is_live; part++)
    if (!part_is_equal (tried, &active->good, part))
      mask |= 1u << part;
  guint relaxed = mask == known && active->is_live ? relax (&active->good) : 0;

  if (mask == known && !relaxed)
    return FALSE;
  GST_ELEMENT_WARNING (element, RESOURCE, SETTINGS, ("%s", message),
      (relaxed ? "Going on with simpler settings."
               : "The properties that were changed keep their last good "
                 "values."));
  active->refused = *tried;
  active->refused_mask = mask | relaxed;
  return TRUE;
}
