/* Agrees on caps with downstream and on a capture with the camera.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/src/negotiate.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "gst/v4l2sel/debug.h"
#include "gst/v4l2sel/handup.h"
#include "gst/v4l2sel/shape.h"
#include "gst/v4l2sel/src/caps.h"
#include "gst/v4l2sel/src/capture.h"
#include "gst/v4l2sel/src/offers.h"

/* Each try costs a round of ioctls. */
#define MAX_TRIES 16
/* What v4l2src aims at among the rates that a driver lists. */
#define USUAL_RATE ((SelRate){ 120, 1 })

static SelRate
nearest_rate (const GstStructure *allowed, SelRate wish)
{
  g_autoptr (GstStructure) trial = gst_structure_copy (allowed);

  if (gst_structure_has_field (trial, "framerate")) {
    gst_structure_fixate_field_nearest_fraction (
        trial, "framerate", wish.n, wish.d);
    gst_structure_fixate_field (trial, "framerate");
    gst_structure_get_fraction (trial, "framerate", &wish.n, &wish.d);
  }
  return wish;
}

/* Drivers count in units of their own: 30/1 comes back as 10000000/333333. */
static gboolean
rates_agree (SelRate a, SelRate b)
{
  return b.n > 0 &&
      fabs ((gdouble) a.n * b.d / ((gdouble) a.d * b.n) - 1) < 1e-4;
}

static void
settle_rate (SelSession *session, const SelOffer *offer)
{
  SelPort *port = &session->camera->port;
  SelRate actual = sel_port_get_rate (port, &session->rate_is_settable);

  if (!offer->mode->lists_rates)
    session->rate = nearest_rate (offer->allowed, actual);
  if (session->rate_is_settable && !rates_agree (actual, session->rate))
    actual = sel_port_set_rate (port, session->rate);
  if (actual.n > 0 && !rates_agree (actual, session->rate))
    session->rate = actual;
}

/* Where the device is silent or is not believed, downstream's word stands. */
static SelAspect
choose_aspect (const SelSession *session, const SelOffer *offer)
{
  const SelCamera *camera = session->camera;

  if (session->forces_aspect && session->given_aspect.n > 0)
    return session->given_aspect;
  if (session->forces_aspect && (camera->knows_aspect || !offer->is_native))
    return camera->aspect;
  return sel_shape_from_structure (offer->allowed).aspect;
}

static GstStructure *
allowed_by (const SelOffer *offer)
{
  GstStructure *allowed = gst_structure_copy (offer->allowed);

  if (offer->is_native && offer->mode->format->kind != SEL_FORMAT_CONTAINER &&
      sel_size_equal (
          sel_shape_nearest_size (allowed, offer->size), offer->size))
    gst_structure_set (allowed, "width", G_TYPE_INT, offer->size.w, "height",
        G_TYPE_INT, offer->size.h, NULL);
  return allowed;
}

static SelShape
choose_output (const SelSession *session, const SelOffer *offer,
    const GstStructure *allowed)
{
  if (offer->is_native && offer->mode->format->kind == SEL_FORMAT_CONTAINER)
    return (SelShape){ offer->size, session->aspect };
  return sel_caps_choose_shape (session, allowed);
}

static void
announce_format (
    SelSession *session, const SelOffer *offer, const GstStructure *allowed)
{
  GstStructure *structure = gst_structure_copy (allowed);
  g_autoptr (GstCaps) caps = gst_caps_new_full (structure, NULL);

  if (offer->mode->format->kind != SEL_FORMAT_CONTAINER) {
    sel_shape_fixate (structure,
        (SelShape){ sel_rect_size (session->rect), session->aspect },
        &session->choice.settings.request);
    gst_structure_set (structure, "framerate", GST_TYPE_FRACTION,
        session->rate.n, session->rate.d, NULL);
  }
  caps = gst_caps_fixate (caps);
  g_signal_emit_by_name (
      session->src, "prepare-format", session->camera->device->fd, caps);
}

/* The compose rectangle can be checked only once the output size is known. */
static gboolean
choose_geometry (
    SelSession *session, const SelOffer *offer, const GstStructure *allowed)
{
  SelCamera *camera = session->camera;

  session->whole = offer->is_native || camera->is_modal
      ? sel_setup_native_rect (camera, offer->size)
      : camera->whole;
  session->output = (SelShape){ 0 };
  if (!sel_session_choose (session))
    return FALSE;
  sel_capture_round_rect (session);
  session->output = choose_output (session, offer, allowed);

  SelRect chosen = session->choice.rect, rounded = session->rect;

  if (!sel_session_choose (session))
    return FALSE;
  if (sel_rect_equal (chosen, session->choice.rect))
    session->rect = rounded;
  sel_session_plan (session);
  return TRUE;
}

typedef enum {
  OFFER_TAKEN,
  OFFER_REFUSED,
  /* An error is on the bus. */
  OFFER_FATAL,
} Verdict;

static Verdict
try_offer (SelSession *session, const SelOffer *offer, GError **error)
{
  g_autoptr (GstStructure) allowed = allowed_by (offer);

  session->is_native = offer->is_native;
  session->aspect = choose_aspect (session, offer);
  session->rate = nearest_rate (
      allowed, offer->mode->lists_rates ? USUAL_RATE : SEL_RATE_UNKNOWN);
  announce_format (session, offer, allowed);

  if (!sel_setup_format (session->camera, offer->mode, offer->size,
          sel_caps_wanted_field (allowed, offer->is_alternate),
          sel_caps_wanted_colorimetry (allowed), error))
    return OFFER_REFUSED;
  if (!choose_geometry (session, offer, allowed))
    return OFFER_FATAL;
  if (!sel_capture_set_up (session, error))
    return OFFER_REFUSED;
  settle_rate (session, offer);

  g_autoptr (GstCaps) caps = sel_caps_describe (session, allowed);

  if (!gst_caps_can_intersect (caps, session->peer)) {
    g_autofree gchar *text = gst_caps_to_string (caps);

    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        _ ("Device %s gives %s, which downstream does not take. Relax the "
           "caps, or add a converter."),
        session->camera->device->path, text);
    return OFFER_REFUSED;
  }
  session->caps = g_steal_pointer (&caps);
  return OFFER_TAKEN;
}

/* Whether no other format would fare better. */
static gboolean
is_about_the_device (const GError *error)
{
  return g_error_matches (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_BUSY) ||
      g_error_matches (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND);
}

static gboolean
try_offers (SelSession *session, GArray *offers)
{
  GstElement *element = sel_session_element (session);
  g_autoptr (GError) first_error = NULL;

  for (guint i = 0; i < MIN (offers->len, MAX_TRIES); i++) {
    g_autoptr (GError) error = NULL;
    Verdict verdict =
        try_offer (session, &g_array_index (offers, SelOffer, i), &error);

    if (verdict != OFFER_REFUSED)
      return verdict == OFFER_TAKEN;
    GST_INFO_OBJECT (element, "%s", error->message);
    if (is_about_the_device (error))
      return sel_post_error (element, error);
    if (!first_error)
      first_error = g_steal_pointer (&error);
  }
  if (first_error)
    return sel_post_error (element, first_error);

  GST_ELEMENT_ERROR (element, CORE, NEGOTIATION,
      (_ ("Device %s has no format and frame rate that downstream takes. "
          "\"v4l2-ctl --list-formats-ext\" shows those that it has."),
          session->camera->device->path),
      ("Downstream takes %" GST_PTR_FORMAT, session->peer));
  return FALSE;
}

gboolean
sel_negotiation_restart (SelSession *session)
{
  sel_session_stop_stream (session);
  gst_clear_caps (&session->caps);
  sel_session_forget_cut (session);
  session->asked = sel_properties_snapshot (session->properties);
  session->whole = session->camera->whole;
  session->output = (SelShape){ 0 };
  if (!sel_session_choose (session))
    return FALSE;

  g_autoptr (GArray) offers = sel_offers_rank (session->camera,
      &session->choice.settings.request, session->rect, session->peer);

  if (!try_offers (session, offers))
    return FALSE;
  GST_INFO_OBJECT (session->src, "chose %" GST_PTR_FORMAT, session->caps);
  return TRUE;
}

static gboolean
caps_still_suit (const SelSession *session)
{
  if (!gst_caps_can_intersect (session->caps, session->peer))
    return FALSE;

  g_autoptr (GstStructure) allowed =
      session->is_native ? NULL : sel_caps_reopen (session);

  return !allowed ||
      sel_size_equal (
          sel_caps_choose_shape (session, allowed).size, session->output.size);
}

/* Like videocrop, a v4l2selcrop asks first for the size that spares it scaling.
 * A camera that obliged would change what the rectangle means, and shrink what
 * a zoom then has to enlarge. */
static GstCaps *
without_wishes_of_crop (const SelSession *session, GstCaps *peer)
{
  SelSize own = sel_rect_size (session->rect);

  if (!sel_handup_ask_if_cropped (GST_BASE_SRC_PAD (session->src)))
    return gst_caps_ref (peer);

  g_autoptr (GstCaps) kept = gst_caps_new_empty ();

  for (guint i = 0; i < gst_caps_get_size (peer); i++)
    if (sel_size_equal (
            sel_shape_nearest_size (gst_caps_get_structure (peer, i), own),
            own))
      gst_caps_append (kept, gst_caps_copy_nth (peer, i));
  return gst_caps_ref (gst_caps_is_empty (kept) ? peer : kept);
}

gboolean
sel_negotiation_follow_peer (SelSession *session)
{
  g_autoptr (GstQuery) query = gst_query_new_caps (NULL);
  GstCaps *peer = NULL;

  if (gst_pad_peer_query (GST_BASE_SRC_PAD (session->src), query))
    gst_query_parse_caps_result (query, &peer);
  /* While it is unlinked or flushing, downstream has no opinion. */
  if (!peer && session->caps)
    return TRUE;

  gst_caps_take (&session->peer,
      peer ? without_wishes_of_crop (session, peer) : gst_caps_new_any ());
  if (session->caps && caps_still_suit (session))
    return TRUE;
  /* A curve is going to move the rectangle anyway. */
  session->is_wide = sel_properties_are_controlled (session->properties);
  return sel_negotiation_restart (session);
}
