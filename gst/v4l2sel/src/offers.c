/* The caps that a camera can give, and their order of preference.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/src/offers.h"

#include "gst/v4l2sel/raw.h"
#include "gst/v4l2sel/shape.h"
#include "gst/v4l2sel/src/session.h"

/* The size that v4l2src aims at when nothing says otherwise. */
#define USUAL_SIZE ((SelSize){ 3840, 2160 })

enum {
  CLASS_NATIVE,
  CLASS_SOFTWARE_CAN_HELP,
  CLASS_HARDWARE_ONLY,
};

static GstStructure *
opened (GstStructure *structure, const SelFormat *format)
{
  if (format->kind != SEL_FORMAT_CONTAINER)
    sel_shape_open (structure);
  return structure;
}

/* Adds each raw structure again, for one field a buffer. */
static GstCaps *
with_alternate_fields (GstCaps *caps)
{
  for (guint i = 0, count = gst_caps_get_size (caps); i < count; i++) {
    if (!gst_structure_has_name (
            gst_caps_get_structure (caps, i), "video/x-raw"))
      continue;

    GstStructure *structure =
        gst_structure_copy (gst_caps_get_structure (caps, i));

    gst_structure_set (
        structure, "interlace-mode", G_TYPE_STRING, "alternate", NULL);
    gst_caps_append_structure_full (caps, structure,
        gst_caps_features_new (GST_CAPS_FEATURE_FORMAT_INTERLACED, NULL));
  }
  return caps;
}

GstCaps *
sel_offers_template (void)
{
  GstCaps *caps = gst_caps_new_empty ();
  guint count;
  const SelFormat *formats = sel_formats (&count);

  for (guint i = 0; i < count; i++) {
    GstStructure *structure =
        opened (sel_format_to_structure (&formats[i]), &formats[i]);

    gst_structure_remove_field (structure, SEL_ASPECT_FIELD);
    if (formats[i].kind != SEL_FORMAT_CONTAINER)
      gst_structure_set (structure, "framerate", GST_TYPE_FRACTION_RANGE, 0, 1,
          G_MAXINT, 1, NULL);
    caps = gst_caps_merge_structure (caps, structure);
  }
  return with_alternate_fields (gst_caps_simplify (caps));
}

static const SelMode *
mode_at (const SelCamera *camera, guint index)
{
  return &g_array_index (camera->modes, SelMode, index);
}

/* A crop may begin on any pixel of a Bayer cell. */
static GstCaps *
merge_cropped (GstCaps *caps, const SelMode *mode)
{
  for (gint phase = 0; phase < (mode->format->kind == SEL_FORMAT_BAYER ? 4 : 1);
       phase++) {
    GstStructure *structure =
        opened (gst_structure_copy (mode->structure), mode->format);

    sel_raw_shift_pattern (structure, phase % 2, phase / 2);
    caps = gst_caps_merge_structure (caps, structure);
  }
  return caps;
}

GstCaps *
sel_offers_caps (const SelCamera *camera, gboolean crops)
{
  GstCaps *caps = gst_caps_new_empty ();
  gboolean may_have_fields = camera->signal.size.w > 0 ||
      sel_field_is_interlaced (camera->port.layout.field);

  for (guint m = 0; m < camera->modes->len && !crops; m++)
    gst_caps_append_structure (
        caps, gst_structure_copy (mode_at (camera, m)->structure));

  GstCaps *reshaped = gst_caps_new_empty ();

  for (guint m = 0; m < camera->modes->len; m++)
    if (crops || sel_can_scale_format (mode_at (camera, m)->format))
      reshaped = merge_cropped (reshaped, mode_at (camera, m));
  gst_caps_append (caps, reshaped);
  return may_have_fields ? with_alternate_fields (caps) : caps;
}

guint
sel_offers_count_structures (const GstCaps *peer)
{
  return gst_caps_is_any (peer) ? 1 : gst_caps_get_size (peer);
}

static gboolean
is_alternate (const GstCaps *peer, guint index)
{
  return !gst_caps_is_any (peer) &&
      !gst_caps_features_is_any (gst_caps_get_features (peer, index)) &&
      gst_caps_features_contains (gst_caps_get_features (peer, index),
          GST_CAPS_FEATURE_FORMAT_INTERLACED);
}

GstStructure *
sel_offers_intersect (const GstStructure *own, const GstCaps *peer, guint index)
{
  if (gst_caps_is_any (peer))
    return gst_structure_copy (own);

  const GstCapsFeatures *features = gst_caps_get_features (peer, index);

  if (!is_alternate (peer, index) &&
      !gst_caps_features_is_equal (
          features, GST_CAPS_FEATURES_MEMORY_SYSTEM_MEMORY))
    return NULL;
  return gst_structure_intersect (own, gst_caps_get_structure (peer, index));
}

typedef struct {
  const SelCamera *camera;
  const SelRequest *request;
  SelRect rect;
  const GstCaps *peer;
  SelSize preferred;
  GArray *offers;
} Ranking;

/* Downstream's first structure is its preference. */
static SelSize
preferred_size (const SelCamera *camera, const GstCaps *peer)
{
  SelSize size = camera->is_modal ? USUAL_SIZE : sel_rect_size (camera->whole);

  return gst_caps_get_size (peer) > 0
      ? sel_shape_nearest_size (gst_caps_get_structure (peer, 0), size)
      : size;
}

static gboolean
needs_scaler (const SelRequest *request)
{
  return request->zoom != 1 || !sel_rect_is_empty (request->compose);
}

/* As v4l2src does: the smallest size that is no smaller than the preferred one,
 * or else the first. */
static void
add_native (Ranking *ranking, SelOffer offer, guint index)
{
  const SelMode *mode = offer.mode;
  SelSize preferred = ranking->preferred;

  if (!(offer.allowed =
              sel_offers_intersect (mode->structure, ranking->peer, index)))
    return;
  offer.is_native = TRUE;
  offer.size = sel_mode_nearest_size (
      mode, sel_shape_nearest_size (offer.allowed, preferred));
  offer.rank[0] = CLASS_NATIVE;
  offer.rank[1] = offer.size.w < preferred.w || offer.size.h < preferred.h
      ? G_MAXINT64
      : (gint64) offer.size.w * offer.size.h;
  g_array_append_val (ranking->offers, offer);
}

static gboolean
software_can_help (const Ranking *ranking, const SelOffer *offer)
{
  const SelFormat *format = offer->mode->format;
  SelSize size = sel_rect_size (ranking->rect);

  if (sel_can_scale_format (format))
    return TRUE;
  if (needs_scaler (ranking->request))
    return FALSE;
  if (!sel_request_crops (ranking->request))
    return !ranking->camera->is_modal;
  return sel_can_crop_format (format) &&
      sel_size_equal (sel_shape_nearest_size (offer->allowed, size), size);
}

static void
add_reshaped (Ranking *ranking, SelOffer offer, guint index)
{
  const SelCamera *camera = ranking->camera;
  const SelMode *mode = offer.mode;
  g_autoptr (GstStructure) own =
      opened (gst_structure_copy (mode->structure), mode->format);

  /* The field then shows whether downstream has a wish. */
  gst_structure_remove_field (own, SEL_ASPECT_FIELD);
  sel_raw_shift_pattern (own, ranking->rect.x, ranking->rect.y);
  if (!(offer.allowed = sel_offers_intersect (own, ranking->peer, index)))
    return;
  offer.size = camera->is_modal
      ? mode->most
      : sel_mode_nearest_size (mode, sel_rect_size (camera->whole));
  offer.rank[0] = software_can_help (ranking, &offer) ? CLASS_SOFTWARE_CAN_HELP
                                                      : CLASS_HARDWARE_ONLY;
  if (camera->is_modal)
    offer.rank[1] = -sel_setup_mode_merit (
        camera, offer.size, sel_window_of_rect (ranking->rect));
  g_array_append_val (ranking->offers, offer);
}

static gboolean
may_be_native (const Ranking *ranking, const SelMode *mode)
{
  const SelCamera *camera = ranking->camera;

  return !sel_request_crops (ranking->request) && !camera->chain &&
      (camera->is_modal ||
          (sel_mode_is_discrete (mode) && camera->pinned_size.w == 0)) &&
      (sel_can_scale_format (mode->format) || !needs_scaler (ranking->request));
}

static gint
compare_offers (gconstpointer first, gconstpointer second)
{
  const SelOffer *a = first, *b = second;

  for (guint i = 0; i < G_N_ELEMENTS (a->rank); i++)
    if (a->rank[i] != b->rank[i])
      return a->rank[i] < b->rank[i] ? -1 : 1;
  return 0;
}

static void
clear_offer (gpointer offer)
{
  gst_structure_free (((SelOffer *) offer)->allowed);
}

GArray *
sel_offers_rank (const SelCamera *camera, const SelRequest *request,
    SelRect rect, const GstCaps *peer)
{
  Ranking ranking = { camera, request, rect, peer,
    preferred_size (camera, peer),
    g_array_new (FALSE, FALSE, sizeof (SelOffer)) };

  g_array_set_clear_func (ranking.offers, clear_offer);
  for (guint p = 0; p < sel_offers_count_structures (peer); p++) {
    for (guint m = 0; m < camera->modes->len; m++) {
      SelOffer offer = { mode_at (camera, m), NULL, is_alternate (peer, p),
        .rank[2] = ranking.offers->len };

      if (may_be_native (&ranking, offer.mode))
        add_native (&ranking, offer, p);
      add_reshaped (&ranking, offer, p);
    }
  }
  g_array_sort (ranking.offers, compare_offers);
  return ranking.offers;
}
