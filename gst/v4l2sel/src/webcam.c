/* The mode of a camera with a list of sizes, at the start and while playing.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/src/webcam.h"

#include <glib/gi18n-lib.h>

#include "ext/v4l2/format/mode-choice.h"
#include "gst/v4l2sel/common/debug.h"
#include "gst/v4l2sel/common/fixate.h"

/* Rounding to whole pixels is no enlargement. */
#define SLIGHT_ENLARGEMENT 1.01

#define OPTION(options, i) (&g_array_index (options, SelModeOption, i))
#define CANDIDATE(candidates, i) (&g_array_index (candidates, SelCandidate, i))

static gdouble
to_double (SelRate rate)
{
  return (gdouble) rate.n / rate.d;
}

/* With the first structure of downstream's that takes the mode's format, or
 * else any format. */
static gboolean
make_candidate (
    const SelMode *mode, const GstCaps *peer, SelCandidate *candidate)
{
  *candidate = (SelCandidate){ mode, .size = mode->most };
  for (gint converts = sel_format_is_compressed (mode->format);
       converts <= TRUE && !candidate->allowed; converts++) {
    g_autoptr (GstStructure) own = sel_mode_open (mode, converts);

    candidate->converts = converts;
    for (guint i = 0;
         i < sel_peer_count_structures (peer) && !candidate->allowed; i++)
      candidate->allowed = sel_peer_intersect (own, peer, i);
  }
  return candidate->allowed != NULL;
}

static SelModeOption
option_of (const SelMode *mode, gboolean converts, SelRate rate)
{
  return (SelModeOption){ mode->most, mode->lists_rates ? to_double (rate) : 0,
    sel_format_is_compressed (mode->format), converts };
}

/* The largest usable size, of those that downstream takes unscaled if there are
 * any. */
static SelSize
find_natural_size (
    GArray *candidates, GArray *options, SelOrientation orientation)
{
  g_autoptr (GArray) unscaled =
      g_array_new (FALSE, FALSE, sizeof (SelModeOption));

  for (guint i = 0; i < options->len; i++) {
    SelSize size = sel_size_transpose (OPTION (options, i)->size, orientation);

    if (sel_size_equal (sel_structure_nearest_size (
                            CANDIDATE (candidates, i)->allowed, size),
            size))
      g_array_append_vals (unscaled, OPTION (options, i), 1);
  }
  if (unscaled->len > 0)
    options = unscaled;
  return sel_mode_largest_usable (OPTION (options, 0), options->len);
}

static void
set_outputs (GArray *candidates, GArray *options, SelSize natural,
    const SelRequest *request)
{
  for (guint i = 0; i < options->len; i++) {
    g_autoptr (GstStructure) trial =
        gst_structure_copy (CANDIDATE (candidates, i)->allowed);

    sel_structure_fixate_size (
        trial, (SelDisplaySize){ natural, SEL_ASPECT_SQUARE }, request);
    OPTION (options, i)->output = sel_structure_get_display_size (trial);
  }
}

/* Takes all that can serve out of @candidates, in the order of the choice. */
static GArray *
take_in_order (GArray *candidates, GArray *options, const SelModeNeed *need,
    SelSize natural)
{
  GArray *ranked = g_array_new (FALSE, FALSE, sizeof (SelCandidate));
  gint best;

  g_array_set_clear_func (ranked, sel_candidate_clear);
  while (
      (best = sel_mode_choose (OPTION (options, 0), options->len, need)) >= 0) {
    SelCandidate candidate = *CANDIDATE (candidates, best);

    candidate.allowed = gst_structure_copy (candidate.allowed);
    candidate.base_size = sel_request_crops (need->request) ||
            sel_sizes_share_shape (natural, candidate.size)
        ? natural
        : candidate.size;
    g_array_append_val (ranked, candidate);
    g_array_remove_index (candidates, best);
    g_array_remove_index (options, best);
  }
  return ranked;
}

/* A decoder's output would be no DMABuf. */
static gboolean
is_of_use (const GstV4l2SelSrc *self, const SelMode *mode)
{
  return sel_can_convert_mode (mode) &&
      !(self->output.dmabuf_peer && sel_format_is_compressed (mode->format));
}

GArray *
sel_webcam_rank (GstV4l2SelSrc *self, SelScope scope)
{
  const SelCamera *camera = self->camera;
  const SelRequest *request = &self->active.settings.request;
  g_autoptr (GArray) candidates =
      g_array_new (FALSE, FALSE, sizeof (SelCandidate));
  g_autoptr (GArray) options =
      g_array_sized_new (FALSE, FALSE, sizeof (SelModeOption), 1);
  SelModeNeed need = { camera->bounds, request, self->active.rect,
    .wants_all_detail = scope == SEL_SCOPE_ANY_PLAN };
  SelCandidate candidate;

  g_array_set_clear_func (candidates, sel_candidate_clear);
  for (guint m = 0; m < camera->modes->len; m++) {
    const SelMode *mode = &g_array_index (camera->modes, SelMode, m);

    if (!is_of_use (self, mode) ||
        !make_candidate (mode, self->output.peer, &candidate))
      continue;

    SelModeOption option = option_of (mode, candidate.converts,
        sel_structure_nearest_rate (candidate.allowed, SEL_USUAL_RATE));

    g_array_append_val (candidates, candidate);
    g_array_append_val (options, option);
  }

  SelSize natural = sel_request_crops (request)
      ? sel_mode_largest_usable (OPTION (options, 0), options->len)
      : find_natural_size (candidates, options, request->orientation);

  set_outputs (candidates, options,
      sel_request_crops (request) ? sel_rect_size (need.rect) : natural,
      request);
  if (request->zoom != 1 || need.wants_all_detail)
    need.base = sel_mode_find_base (OPTION (options, 0), options->len, &need);
  return take_in_order (candidates, options, &need, natural);
}

gboolean
sel_webcam_is_playing (GstV4l2SelSrc *self)
{
  const SelCapture *capture = &self->capture;

  return capture->mode_size.w > 0 && self->output.caps &&
      self->active.is_live && self->asked.backend != SEL_BACKEND_HARDWARE &&
      self->active.settings.backend != SEL_BACKEND_HARDWARE &&
      (capture->converts ||
          sel_can_scale_format (sel_capture_layout (capture)->format));
}

/* The modes that have the present rate, which are added to @modes. */
static GArray *
list_live_options (GstV4l2SelSrc *self, GPtrArray *modes)
{
  GArray *options = g_array_sized_new (FALSE, FALSE, sizeof (SelModeOption), 1);

  for (guint m = 0; m < self->camera->modes->len; m++) {
    SelMode *mode = &g_array_index (self->camera->modes, SelMode, m);
    SelModeOption option = option_of (mode,
        mode->format->video !=
            GST_VIDEO_INFO_FORMAT (&self->path.downstream.info),
        self->capture.rate);

    option.output = self->output.size;
    if (is_of_use (self, mode) &&
        sel_mode_has_rate (mode, self->capture.rate)) {
      g_array_append_val (options, option);
      g_ptr_array_add (modes, mode);
    }
  }
  return options;
}

void
sel_webcam_follow_output (GstV4l2SelSrc *self)
{
  g_autoptr (GPtrArray) modes = g_ptr_array_new ();
  g_autoptr (GArray) options = list_live_options (self, modes);
  SelRequest request = self->active.settings.request;
  SelSize shown =
      sel_size_transpose (self->output.size.size, request.orientation);

  for (guint i = 0; i < options->len; i++)
    if (sel_sizes_share_shape (OPTION (options, i)->size, shown) &&
        !sel_sizes_share_shape (self->capture.base_size, shown))
      sel_capture_set_base (
          &self->capture, self->capture.mode_size, OPTION (options, i)->size);
}

static gboolean
switch_mode (GstV4l2SelSrc *self, const SelMode *mode, GError **error)
{
  SelCapture *capture = &self->capture;
  const GstVideoInfo *output = &self->path.downstream.info;
  const GstVideoColorimetry *colorimetry =
      &sel_capture_layout (capture)->colorimetry;

  GST_INFO_OBJECT (
      self, "restarting in the mode %" GST_PTR_FORMAT, mode->structure);
  sel_capture_stop (capture);
  if (!sel_camera_set_format (self->camera, mode, mode->most, V4L2_FIELD_NONE,
          (GstVideoColorimetry){ 0 }, error))
    return FALSE;
  capture->mode_size = mode->most;
  capture->is_native = FALSE;
  capture->converts = mode->format->video != GST_VIDEO_INFO_FORMAT (output) ||
      colorimetry->range != output->colorimetry.range ||
      colorimetry->matrix != output->colorimetry.matrix;
  return sel_capture_select (capture, SEL_SCOPE_ANY_PLAN, error);
}

gboolean
sel_webcam_follow_plan (GstV4l2SelSrc *self, gboolean moves, GError **error)
{
  const SelCapture *capture = &self->capture;
  SelSize bounds = self->camera->bounds;
  gboolean reaches = sel_selection_covers (&capture->selection, &self->plan);

  if (reaches &&
      sel_mode_enlargement (bounds, capture->mode_size, &self->plan) <=
          1 + 1e-4)
    return TRUE;

  g_autoptr (GPtrArray) modes = g_ptr_array_new ();
  g_autoptr (GArray) options = list_live_options (self, modes);

  SelModeNeed need = { bounds, &self->active.settings.request,
    self->active.rect, capture->base_size, moves };

  for (guint i = 0; i < options->len; i++)
    if (sel_sizes_share_shape (OPTION (options, i)->size, need.base) &&
        OPTION (options, i)->size.w < need.base.w)
      need.base = OPTION (options, i)->size;

  gint best = sel_mode_choose (OPTION (options, 0), options->len, &need);

  if (best >= 0 &&
      (!reaches ||
          sel_mode_density (bounds, OPTION (options, best)->size) >
              sel_mode_density (bounds, capture->mode_size)))
    return switch_mode (self, modes->pdata[best], error);
  if (!reaches)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        _ ("Device %s has no mode that shows <%d,%d,%d,%d> at %d/%d frames a "
           "second. Choose a rectangle nearer the centre, or a lower frame "
           "rate."),
        self->camera->device->path, SEL_RECT_ARGS (self->active.rect),
        capture->rate.n, capture->rate.d);
  return reaches;
}

/* A zoom never takes a mode of another shape. */
static gboolean
has_larger_mode (GstV4l2SelSrc *self)
{
  const SelCamera *camera = self->camera;
  const SelRequest *request = &self->active.settings.request;
  SelSize size = sel_capture_layout (&self->capture)->size;

  for (guint m = 0; m < camera->all_modes->len; m++) {
    SelSize other = g_array_index (camera->all_modes, SelMode, m).most;

    if (other.w > size.w && other.h > size.h &&
        (request->zoom == 1 || sel_request_crops (request) ||
            sel_sizes_share_shape (other, size)))
      return TRUE;
  }
  return FALSE;
}

/* Whether downstream or `capture-caps` has asked for a slow rate. */
static gboolean
is_slow_by_request (GstV4l2SelSrc *self)
{
  g_autoptr (GstCaps) fast = gst_caps_new_simple (
      gst_structure_get_name (gst_caps_get_structure (self->output.caps, 0)),
      "framerate", GST_TYPE_FRACTION_RANGE, SEL_USABLE_RATE, 1, G_MAXINT, 1,
      NULL);
  const GstCaps *pinned = self->config.capture_caps;

  return !gst_caps_can_intersect (fast, self->output.peer) ||
      (pinned &&
          gst_structure_has_field (
              gst_caps_get_structure (pinned, 0), "framerate"));
}

void
sel_webcam_warn (GstV4l2SelSrc *self)
{
  const SelBufferLayout *layout = sel_capture_layout (&self->capture);
  SelRate rate = self->capture.rate;
  g_autofree gchar *mode = g_strdup_printf ("%" GST_FOURCC_FORMAT " %dx%d",
      GST_FOURCC_ARGS (layout->format->fourcc), layout->size.w, layout->size.h);

  if (rate.n > 0 && to_double (rate) * SLIGHT_ENLARGEMENT < SEL_USABLE_RATE &&
      !is_slow_by_request (self))
    GST_ELEMENT_WARNING (self, RESOURCE, SETTINGS,
        (_ ("Device %s gives only %d/%d frames a second in the mode %s. Ask "
            "for a \"framerate\" in the caps, and let \"capture-caps\" allow "
            "JPEG or a smaller size."),
            self->camera->device->path, rate.n, rate.d, mode),
        (NULL));
  if (sel_mode_enlargement (self->camera->bounds, layout->size, &self->plan) >
          SLIGHT_ENLARGEMENT &&
      has_larger_mode (self))
    GST_ELEMENT_WARNING (self, RESOURCE, SETTINGS,
        (_ ("The picture is enlarged from the mode %s of device %s, which has "
            "larger ones. Ask for a lower \"framerate\", or name a larger mode "
            "in \"capture-caps\"."),
            mode, self->camera->device->path),
        (NULL));
}
