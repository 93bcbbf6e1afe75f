/* The caps that a camera can give, and their order of preference.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/src/candidates.h"

#include "gst/v4l2sel/common/bayer.h"
#include "gst/v4l2sel/common/colours.h"
#include "gst/v4l2sel/common/dmabuf-caps.h"
#include "gst/v4l2sel/common/fixate.h"
#include "gst/v4l2sel/common/versions.h"
#include "gst/v4l2sel/src/capture.h"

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
    sel_structure_allow_any_size (structure);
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
sel_src_template_caps (void)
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
  GstStructure *converted = gst_structure_from_string (
      "video/x-raw, framerate=" GST_VIDEO_FPS_RANGE, NULL);

  sel_structure_allow_any_size (converted);
  sel_colours_open (converted);
  gst_structure_remove_field (converted, SEL_ASPECT_FIELD);
  caps = gst_caps_simplify (caps);

  GstCaps *dmabufs = sel_dmabuf_caps_from_system (caps);

  gst_caps_append_structure (caps, converted);
  gst_caps_append (with_alternate_fields (caps), dmabufs);
  return caps;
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

    sel_bayer_shift_pattern (structure, phase % 2, phase / 2);
    caps = gst_caps_merge_structure (caps, structure);
  }
  return caps;
}

GstStructure *
sel_mode_open (const SelMode *mode, gboolean converts)
{
  GstStructure *own =
      opened (gst_structure_copy (mode->structure), mode->format);

  /* The field then shows whether downstream asks for one. */
  gst_structure_remove_field (own, SEL_ASPECT_FIELD);
  if (converts) {
    gst_structure_remove_field (own, "parsed");
    sel_colours_open (own);
  }
  return own;
}

static GstCaps *
converted_caps (const SelCamera *camera)
{
  g_autoptr (GstCaps) caps = gst_caps_new_empty ();

  for (guint m = 0; m < camera->modes->len; m++) {
    const SelMode *mode = mode_at (camera, m);

    if (sel_can_convert_mode (mode))
      caps = gst_caps_merge_structure (caps, sel_mode_open (mode, TRUE));
  }
  return sel_colours_mark_converted (caps);
}

GstCaps *
sel_src_camera_caps (const SelCamera *camera, gboolean crops)
{
  GstCaps *caps = gst_caps_new_empty ();
  gboolean may_have_fields = camera->signal.size.w > 0 ||
      sel_field_is_interlaced (camera->queue.layout.field);

  for (guint m = 0; m < camera->modes->len && !crops; m++)
    gst_caps_append_structure (
        caps, gst_structure_copy (mode_at (camera, m)->structure));

  GstCaps *resized = gst_caps_new_empty ();

  for (guint m = 0; m < camera->modes->len; m++)
    if (crops || sel_can_scale_format (mode_at (camera, m)->format))
      resized = merge_cropped (resized, mode_at (camera, m));
  gst_caps_append (caps, resized);

  GstCaps *dmabufs = sel_dmabuf_caps_from_system (caps);

  gst_caps_append (caps, converted_caps (camera));
  gst_caps_append (
      may_have_fields ? with_alternate_fields (caps) : caps, dmabufs);
  return caps;
}

guint
sel_peer_count_structures (const GstCaps *peer)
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

static gboolean
is_system_memory (const GstCaps *peer, guint index)
{
  return is_alternate (peer, index) ||
      gst_caps_features_is_equal (gst_caps_get_features (peer, index),
          GST_CAPS_FEATURES_MEMORY_SYSTEM_MEMORY);
}

gboolean
sel_peer_takes_system_memory (const GstCaps *peer)
{
  for (guint i = 0; i < gst_caps_get_size (peer); i++)
    if (is_system_memory (peer, i))
      return TRUE;
  return gst_caps_is_any (peer);
}

GstStructure *
sel_peer_intersect (const GstStructure *own, const GstCaps *peer, guint index)
{
  if (gst_caps_is_any (peer))
    return gst_structure_copy (own);
  if (!is_system_memory (peer, index))
    return NULL;
  return gst_structure_intersect (own, gst_caps_get_structure (peer, index));
}

typedef struct {
  const SelCamera *camera;
  const SelRequest *request;
  SelRect rect;
  const GstCaps *peer;
  SelSize preferred;
  SelRate preferred_rate;
  GArray *candidates;
} Ranking;

/* Downstream's first structure is its preference. */
static SelSize
preferred_size (const SelCamera *camera, const GstCaps *peer)
{
  SelSize size = camera->has_only_sizes ? USUAL_SIZE
                                        : sel_rect_size (camera->default_crop);

  return gst_caps_get_size (peer) > 0
      ? sel_structure_nearest_size (gst_caps_get_structure (peer, 0), size)
      : size;
}

static SelRate
preferred_rate (const GstCaps *peer)
{
  return gst_caps_get_size (peer) > 0
      ? sel_structure_nearest_rate (
            gst_caps_get_structure (peer, 0), SEL_USUAL_RATE)
      : SEL_USUAL_RATE;
}

/* As the running v4l2src does. The older takes the smallest size that is no
 * smaller than the preferred one, or else the first. The newer takes the
 * nearest whole frame rate, and then the nearest area. */
static void
rank_native (const Ranking *ranking, SelCandidate *candidate)
{
  SelSize size = candidate->size, preferred = ranking->preferred;
  SelRate wanted = ranking->preferred_rate;
  SelRate rate = sel_structure_nearest_rate (candidate->allowed, wanted);
  gint64 area = (gint64) size.w * size.h;

  candidate->rank[0] = CLASS_NATIVE;
  if (sel_v4l2src_ranks_rate_first ()) {
    candidate->rank[1] = ABS (rate.n / rate.d - wanted.n / wanted.d);
    candidate->rank[2] = ABS (area - (gint64) preferred.w * preferred.h);
  } else {
    candidate->rank[1] =
        size.w < preferred.w || size.h < preferred.h ? G_MAXINT64 : area;
  }
}

static void
add_native (Ranking *ranking, SelCandidate candidate, guint index)
{
  const SelMode *mode = candidate.mode;
  SelSize preferred = ranking->preferred;

  if (!(candidate.allowed =
              sel_peer_intersect (mode->structure, ranking->peer, index)))
    return;
  candidate.is_native = TRUE;
  candidate.size = sel_mode_nearest_size (
      mode, sel_structure_nearest_size (candidate.allowed, preferred));
  if (ranking->camera->is_webcam)
    candidate.base_size = candidate.size;
  rank_native (ranking, &candidate);
  g_array_append_val (ranking->candidates, candidate);
}

static gboolean
software_can_help (const Ranking *ranking, const SelCandidate *candidate)
{
  const SelFormat *format = candidate->mode->format;
  SelSize size = sel_rect_size (ranking->rect);

  if (candidate->converts || sel_can_scale_format (format))
    return TRUE;
  if (sel_request_needs_scaler (ranking->request))
    return FALSE;
  if (!sel_request_crops (ranking->request))
    return !ranking->camera->has_only_sizes;
  return sel_can_crop_format (format) &&
      sel_size_equal (
          sel_structure_nearest_size (candidate->allowed, size), size);
}

/* Raw colour comes before JPEG, and that before grey. */
static gint64
rank_conversion (const SelCandidate *candidate)
{
  const SelFormat *format = candidate->mode->format;
  const GstVideoFormatInfo *info = gst_video_format_get_info (format->video);

  if (sel_format_is_compressed (format))
    return G_MAXINT;
  return sel_colours_loss (candidate->allowed, info) +
      (gint64) G_MAXUINT * GST_VIDEO_FORMAT_INFO_IS_GRAY (info);
}

static void
add_resized (Ranking *ranking, SelCandidate candidate, guint index)
{
  const SelCamera *camera = ranking->camera;
  const SelMode *mode = candidate.mode;
  g_autoptr (GstStructure) own = sel_mode_open (mode, candidate.converts);

  sel_bayer_shift_pattern (own, ranking->rect.x, ranking->rect.y);
  if (!(candidate.allowed = sel_peer_intersect (own, ranking->peer, index)))
    return;
  candidate.size = camera->has_only_sizes
      ? mode->most
      : sel_mode_nearest_size (mode, sel_rect_size (camera->default_crop));
  candidate.rank[0] = software_can_help (ranking, &candidate)
      ? CLASS_SOFTWARE_CAN_HELP
      : CLASS_HARDWARE_ONLY;
  if (camera->has_only_sizes)
    candidate.rank[1] = -sel_camera_mode_merit (
        camera, candidate.size, sel_window_of_rect (ranking->rect));
  if (candidate.converts)
    candidate.rank[2] = rank_conversion (&candidate);
  g_array_append_val (ranking->candidates, candidate);
}

static gboolean
may_be_native (const Ranking *ranking, const SelMode *mode)
{
  const SelCamera *camera = ranking->camera;

  return !sel_request_crops (ranking->request) && !camera->subdevs &&
      !(ranking->request->orientation & SEL_ORIENTATION_TRANSPOSE) &&
      (camera->has_only_sizes ||
          (sel_mode_is_discrete (mode) && camera->fixed_size.w == 0)) &&
      (sel_can_scale_format (mode->format) ||
          !sel_request_needs_scaler (ranking->request));
}

static gint
compare_candidates (gconstpointer first, gconstpointer second)
{
  const SelCandidate *a = first, *b = second;

  for (guint i = 0; i < G_N_ELEMENTS (a->rank); i++)
    if (a->rank[i] != b->rank[i])
      return a->rank[i] < b->rank[i] ? -1 : 1;
  return 0;
}

void
sel_candidate_clear (gpointer candidate)
{
  gst_structure_free (((SelCandidate *) candidate)->allowed);
}

GArray *
sel_candidates_rank (const SelCamera *camera, const SelRequest *request,
    SelRect rect, const GstCaps *peer, gboolean converts)
{
  Ranking ranking = { camera, request, rect, peer,
    preferred_size (camera, peer), preferred_rate (peer),
    g_array_new (FALSE, FALSE, sizeof (SelCandidate)) };

  g_array_set_clear_func (ranking.candidates, sel_candidate_clear);
  for (guint p = 0; p < sel_peer_count_structures (peer); p++) {
    for (guint m = 0; m < camera->modes->len; m++) {
      SelCandidate candidate = { mode_at (camera, m), NULL,
        is_alternate (peer, p), .converts = converts,
        .rank[3] = ranking.candidates->len };

      if (!converts && may_be_native (&ranking, candidate.mode))
        add_native (&ranking, candidate, p);
      if (!converts || sel_can_convert_mode (candidate.mode))
        add_resized (&ranking, candidate, p);
    }
  }
  g_array_sort (ranking.candidates, compare_candidates);
  return ranking.candidates;
}
