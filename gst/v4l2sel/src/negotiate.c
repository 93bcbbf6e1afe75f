/* Chooses the camera's mode and the output caps together.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/src/negotiate.h"

#include <glib/gi18n-lib.h>

#include "gst/v4l2sel/common/debug.h"
#include "gst/v4l2sel/common/fixate.h"
#include "gst/v4l2sel/src/webcam.h"

/* Each try costs a round of ioctls. */
#define MAX_TRIES 16

gboolean
sel_src_update_settings (GstV4l2SelSrc *self)
{
  const SelCapture *capture = &self->capture;
  SelLimits limits = { self->camera->bounds, capture->default_crop,
    self->output.size.size,
    self->output.caps && !capture->converts &&
        !sel_can_scale_format (sel_capture_layout (capture)->format),
    capture->rounding, sel_rect_of_size (self->camera->bounds) };

  return sel_active_settings_update (
      &self->active, GST_ELEMENT (self), &self->asked, &limits);
}

void
sel_src_make_plan (GstV4l2SelSrc *self)
{
  self->plan = sel_plan_new (&self->active.settings.request, self->active.rect,
      self->output.source_aspect, self->output.size);
  if (sel_field_is_interlaced (sel_capture_layout (&self->capture)->field))
    sel_plan_hold_fields (&self->plan, self->active.rect);
}

static GstStructure *
allowed_by (const SelCandidate *candidate)
{
  GstStructure *allowed = gst_structure_copy (candidate->allowed);

  if (candidate->is_native &&
      candidate->mode->format->kind != SEL_FORMAT_CONTAINER &&
      sel_size_equal (sel_structure_nearest_size (allowed, candidate->size),
          candidate->size))
    gst_structure_set (allowed, "width", G_TYPE_INT, candidate->size.w,
        "height", G_TYPE_INT, candidate->size.h, NULL);
  return allowed;
}

static void
emit_prepare_format (GstV4l2SelSrc *self, const SelMode *mode,
    const GstStructure *allowed, SelRate rate)
{
  GstStructure *structure = gst_structure_copy (allowed);
  g_autoptr (GstCaps) caps = gst_caps_new_full (structure, NULL);

  if (mode->format->kind != SEL_FORMAT_CONTAINER) {
    sel_structure_fixate_size (structure,
        (SelDisplaySize){
            sel_rect_size (self->active.rect), self->output.source_aspect },
        &self->active.settings.request);
    gst_structure_set (
        structure, "framerate", GST_TYPE_FRACTION, rate.n, rate.d, NULL);
  }
  caps = gst_caps_fixate (caps);
  g_signal_emit_by_name (
      self, "prepare-format", self->camera->device->fd, caps);
}

/* Each update has more to go by: the mode, then the driver's rounding, then the
 * output size, against which `compose` is checked. */
static gboolean
choose_geometry (GstV4l2SelSrc *self, const GstStructure *allowed)
{
  if (!sel_src_update_settings (self))
    return FALSE;
  sel_capture_round (&self->capture, self->active.rect);
  sel_src_update_settings (self);
  sel_output_caps_fixate_size (
      &self->output, &self->capture, self->active.rect, allowed);
  if (!sel_src_update_settings (self))
    return FALSE;
  sel_src_make_plan (self);
  return TRUE;
}

/* FALSE without an @error if one is on the bus already. */
static gboolean
try_candidate (GstV4l2SelSrc *self, const SelCandidate *candidate,
    SelScope scope, GError **error)
{
  const SelMode *mode = candidate->mode;
  g_autoptr (GstStructure) allowed = allowed_by (candidate);
  SelRate rate = sel_structure_nearest_rate (
      allowed, mode->lists_rates ? SEL_USUAL_RATE : SEL_RATE_UNKNOWN);

  GST_DEBUG_OBJECT (self, "trying the mode %" GST_PTR_FORMAT " at %dx%d, %s",
      mode->structure, candidate->size.w, candidate->size.h,
      candidate->is_native      ? "which downstream takes as it is"
          : candidate->converts ? "to be converted"
                                : "to be cropped or scaled");
  sel_output_caps_begin (&self->output, self->camera, candidate);
  emit_prepare_format (self, mode, allowed, rate);
  if (!sel_camera_set_format (self->camera, mode, candidate->size,
          sel_caps_wanted_field (allowed, candidate->is_alternate),
          candidate->converts ? (GstVideoColorimetry){ 0 }
                              : sel_caps_wanted_colorimetry (allowed),
          error))
    return FALSE;
  sel_capture_set_mode (&self->capture, candidate->size, candidate->is_native,
      candidate->converts, rate);
  if (candidate->base_size.w > 0)
    sel_capture_set_base (
        &self->capture, candidate->size, candidate->base_size);
  if (!choose_geometry (self, allowed) ||
      !sel_capture_select (&self->capture, scope, error))
    return FALSE;
  sel_capture_set_rate (&self->capture, mode, allowed);
  if (sel_output_caps_fixate (&self->output, &self->capture, allowed))
    return TRUE;

  g_autofree gchar *text = gst_caps_to_string (self->output.caps);

  g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
      _ ("Device %s gives %s, which downstream does not take. Relax the "
         "caps, or add a converter."),
      self->camera->device->path, text);
  return FALSE;
}

/* The kinds of candidates, in the order in which they are tried. */
typedef enum {
  /* With no work to do, what v4l2src would take of a webcam. */
  ROUND_NATIVE,
  ROUND_WEBCAM,
  ROUND_SAME_FORMAT,
  ROUND_CONVERTED,
  N_ROUNDS,
} Round;

/* Whatever its sizes, a format of last resort yields to any other that needs no
 * more conversion. */
static GArray *
without_last_resorts (GArray *candidates)
{
  gboolean has_other = FALSE, has_plain_other = FALSE;

  for (guint i = 0; candidates && i < candidates->len; i++) {
    const SelCandidate *one = &g_array_index (candidates, SelCandidate, i);

    has_other |= !one->mode->format->is_last_resort;
    has_plain_other |= !one->mode->format->is_last_resort && !one->converts;
  }
  for (guint i = has_other ? candidates->len : 0; i-- > 0;) {
    const SelCandidate *one = &g_array_index (candidates, SelCandidate, i);

    if (one->mode->format->is_last_resort && (has_plain_other || one->converts))
      g_array_remove_index (candidates, i);
  }
  return candidates;
}

/* NULL if the round does not apply. */
static GArray *
rank (GstV4l2SelSrc *self, SelScope scope, Round round)
{
  const SelSettings *settings = &self->active.settings;
  gboolean has_software = settings->backend != SEL_BACKEND_HARDWARE;
  gboolean has_work = scope == SEL_SCOPE_ANY_PLAN ||
      sel_request_crops (&settings->request) ||
      sel_request_needs_scaler (&settings->request);

  if ((round <= ROUND_WEBCAM && !self->camera->is_webcam) ||
      (round != ROUND_SAME_FORMAT && !has_software) ||
      (round == ROUND_NATIVE && has_work))
    return NULL;
  if (round == ROUND_WEBCAM)
    return without_last_resorts (sel_webcam_rank (self, scope));

  GArray *candidates = without_last_resorts (
      sel_candidates_rank (self->camera, &settings->request, self->active.rect,
          self->output.peer, round == ROUND_CONVERTED));

  while (round == ROUND_NATIVE && candidates->len > 0 &&
      !g_array_index (candidates, SelCandidate, candidates->len - 1).is_native)
    g_array_remove_index (candidates, candidates->len - 1);
  return candidates;
}

/* Goes on after an error that another candidate may not have, and keeps the
 * first. FALSE without one if it is on the bus already. */
static gboolean
try_candidates (GstV4l2SelSrc *self, SelScope scope, Round round,
    gboolean *is_final, GError **first_error)
{
  static const gchar *const names[] = { "that need no work",
    "by rate, shape, detail and cost", "in the camera's format", "to convert" };
  g_autoptr (GArray) candidates = rank (self, scope, round);

  if (!candidates)
    return FALSE;
  GST_DEBUG_OBJECT (self, "%u candidates %s", candidates->len, names[round]);
  for (guint i = 0; i < MIN (candidates->len, MAX_TRIES); i++) {
    const SelCandidate *candidate =
        &g_array_index (candidates, SelCandidate, i);
    g_autoptr (GError) error = NULL;

    /* A driver's fault is to be told, not covered up by more work. */
    if (candidate->converts &&
        g_error_matches (
            *first_error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_FAILED))
      continue;

    gboolean is_taken = try_candidate (self, candidate, scope, &error);

    *is_final = !error || sel_error_is_about_the_device (error);
    if (*is_final) {
      g_clear_error (first_error);
      *first_error = g_steal_pointer (&error);
      return is_taken;
    }
    GST_INFO_OBJECT (self, "%s", error->message);
    if (!*first_error)
      *first_error = g_steal_pointer (&error);
  }
  return FALSE;
}

static gboolean
begin_choice (GstV4l2SelSrc *self)
{
  sel_capture_reset (&self->capture);
  sel_output_caps_reset (&self->output);
  return sel_src_update_settings (self);
}

static gboolean
find_mode (GstV4l2SelSrc *self, SelScope scope, GError **error)
{
  gboolean is_final = FALSE;

  for (Round round = 0; round < N_ROUNDS && !is_final; round++) {
    if (!begin_choice (self)) {
      g_clear_error (error);
      return FALSE;
    }
    if (try_candidates (self, scope, round, &is_final, error))
      return TRUE;
  }
  if (!is_final && !*error)
    g_set_error (error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
        _ ("Device %s has no format and frame rate that downstream takes. "
           "\"v4l2-ctl --list-formats-ext\" shows those that it has."),
        self->camera->device->path);
  return FALSE;
}

/* 30 for 29.97 is not worth a word. */
static void
warn_of_rate (GstV4l2SelSrc *self)
{
  SelRate actual = self->capture.rate, nominal = self->capture.nominal_rate;

  if (nominal.n > 0 &&
      ABS ((gdouble) actual.n * nominal.d / actual.d / nominal.n - 1) > 0.01)
    GST_ELEMENT_WARNING (self, STREAM, FORMAT,
        (_ ("Device %s gives %d/%d frames a second, but downstream insists on "
            "caps of %d/%d. Add \"videorate\" to convert the rate."),
            self->camera->device->path, actual.n, actual.d, nominal.n,
            nominal.d),
        (NULL));
}

gboolean
sel_src_choose_mode (GstV4l2SelSrc *self, SelScope scope, GError **error)
{
  if (!find_mode (self, scope, error))
    return FALSE;
  GST_INFO_OBJECT (self, "chose %" GST_PTR_FORMAT, self->output.caps);
  warn_of_rate (self);
  if (self->camera->is_webcam)
    sel_webcam_warn (self);
  return TRUE;
}
