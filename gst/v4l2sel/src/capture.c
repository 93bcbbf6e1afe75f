/* The source's capture: the camera's mode, its selection and its stream.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/src/capture.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "ext/v4l2/format/mode-choice.h"
#include "ext/v4l2/format/samples.h"
#include "gst/convert/paint.h"
#include "gst/v4l2sel/common/debug.h"
#include "gst/v4l2sel/common/jpeg.h"
#include "gst/v4l2sel/common/metas.h"
#include "gst/v4l2sel/src/interleave.h"

gboolean
sel_can_crop_format (const SelFormat *format)
{
  return sel_converter_supports (format->video);
}

gboolean
sel_can_scale_format (const SelFormat *format)
{
  return format->kind == SEL_FORMAT_RAW && !format->is_distance &&
      sel_can_crop_format (format);
}

gboolean
sel_can_convert_mode (const SelMode *mode)
{
  return sel_can_scale_format (mode->format) ||
      (sel_jpeg_can_decode (mode->structure) &&
          mode->format->fourcc != V4L2_PIX_FMT_PJPG);
}

gboolean
sel_capture_decodes (const SelCapture *self)
{
  return self->converts &&
      sel_format_is_compressed (sel_capture_layout (self)->format);
}

gboolean
sel_capture_passes_compressed (const SelCapture *self)
{
  return !self->converts &&
      sel_format_is_compressed (sel_capture_layout (self)->format);
}

const SelBufferLayout *
sel_capture_layout (const SelCapture *self)
{
  return &self->camera->queue.layout;
}

static GstVideoFormat
find_raw_format (const SelCamera *camera, const GstStructure *allowed)
{
  GstVideoFormat found = GST_VIDEO_FORMAT_I420;

  for (guint i = camera->all_modes->len, is_allowed = FALSE; i-- > 0;) {
    const SelMode *mode = &g_array_index (camera->all_modes, SelMode, i);

    if (!sel_can_scale_format (mode->format) || mode->is_emulated ||
        !GST_VIDEO_FORMAT_INFO_IS_YUV (
            gst_video_format_get_info (mode->format->video)))
      continue;

    g_autoptr (GstStructure) format = sel_format_to_structure (mode->format);
    gboolean is_taken =
        allowed && gst_structure_can_intersect (format, allowed);

    if (is_taken || !is_allowed)
      found = mode->format->video;
    is_allowed |= is_taken;
  }
  return found;
}

GstVideoInfo
sel_capture_get_colours (const SelCapture *self, const GstStructure *allowed)
{
  const SelBufferLayout *layout = sel_capture_layout (self);
  GstVideoInfo info;

  if (sel_capture_decodes (self)) {
    gst_video_info_set_format (&info, find_raw_format (self->camera, allowed),
        layout->size.w, layout->size.h);
    sel_jpeg_set_colours (&info);
    return info;
  }
  sel_buffer_layout_default_info (layout, &info);
  if (layout->colorimetry.primaries != GST_VIDEO_COLOR_PRIMARIES_UNKNOWN)
    info.colorimetry = layout->colorimetry;
  info.chroma_site = sel_chroma_site (GST_VIDEO_CHROMA_SITE_UNKNOWN,
      self->camera->has_only_sizes ? layout->size.h : self->default_crop.h);
  return info;
}

GstClockTime
sel_capture_duration (const SelCapture *self)
{
  if (self->rate.n == 0)
    return GST_CLOCK_TIME_NONE;
  return gst_util_uint64_scale_int (GST_SECOND, self->rate.d, self->rate.n) /
      sel_field_row_step (sel_capture_layout (self)->field);
}

void
sel_capture_stop (SelCapture *self)
{
  gst_clear_buffer (&self->frame);
  sel_stream_stop (self->stream);
  sel_timestamps_restart (&self->timestamps);
}

void
sel_capture_reset (SelCapture *self)
{
  sel_capture_stop (self);
  self->default_crop = self->camera->given_crop;
  self->rounding = (SelRounding){ 0 };
  self->mode_size = self->base_size = (SelSize){ 0 };
}

void
sel_capture_set_mode (SelCapture *self, SelSize size, gboolean is_native,
    gboolean converts, SelRate rate)
{
  sel_capture_reset (self);
  self->is_native = is_native;
  self->converts = converts;
  self->rate = rate;
  self->rate_is_settable = FALSE;
  if (is_native || self->camera->has_only_sizes)
    self->default_crop = sel_camera_native_rect (self->camera, size);
}

void
sel_capture_set_base (SelCapture *self, SelSize size, SelSize base)
{
  self->mode_size = size;
  self->base_size = base;
  self->default_crop = sel_camera_native_rect (
      self->camera, sel_sizes_share_shape (size, base) ? size : base);
}

/* Drivers count in units of their own: 30/1 comes back as 10000000/333333. */
static gboolean
rates_agree (SelRate a, SelRate b)
{
  return b.n > 0 &&
      fabs ((gdouble) a.n * b.d / ((gdouble) a.d * b.n) - 1) < 1e-4;
}

void
sel_capture_set_rate (
    SelCapture *self, const SelMode *mode, const GstStructure *allowed)
{
  SelQueue *queue = &self->camera->queue;
  SelRate actual = sel_queue_get_rate (queue, &self->rate_is_settable);

  /* HDMI bridges have no G_PARM. */
  if (actual.n == 0 && self->camera->signal.rate.n > 0)
    actual = self->camera->signal.rate;
  if (!mode->lists_rates)
    self->rate = sel_structure_nearest_rate (allowed, actual);
  /* Also for the rate that it has: some laptop cameras send nothing otherwise.
   */
  if (self->rate_is_settable)
    actual = sel_queue_set_rate (queue, self->rate);
  GST_DEBUG_OBJECT (self->element,
      "wanted %d/%d frames a second, the driver has %d/%d", self->rate.n,
      self->rate.d, actual.n, actual.d);
  self->nominal_rate = self->rate;
  if (actual.n == 0 || rates_agree (actual, self->rate))
    return;
  self->rate = actual;
  /* As v4l2src, give 30/1 to whoever insists on it from an NTSC grabber. */
  if (rates_agree (sel_structure_nearest_rate (allowed, actual), actual))
    self->nominal_rate = actual;
}

static gboolean
software_can_do (const SelCapture *self, const SelPlan *plan)
{
  const SelFormat *format = sel_capture_layout (self)->format;

  return self->settings->backend != SEL_BACKEND_HARDWARE &&
      (self->converts || sel_can_scale_format (format) ||
          (sel_can_crop_format (format) && sel_plan_is_plain_crop (plan)));
}

/* Not in a DMABuf, which the CPU only ever reads, nor in a lone field. */
static gboolean
can_paint_in_place (const SelCapture *self)
{
  const SelBufferLayout *layout = sel_capture_layout (self);

  return sel_paint_supports (layout->format->video) &&
      layout->format->kind == SEL_FORMAT_RAW &&
      layout->field != V4L2_FIELD_ALTERNATE && self->io_mode != SEL_IO_DMABUF;
}

/* Each field has chroma rows of its own. */
static SelSize
grid_of (const SelBufferLayout *layout)
{
  SelSize grid = sel_format_grid (layout->format);

  if (sel_field_is_interlaced (layout->field))
    grid.h *= 2;
  return grid;
}

static SelSearchParams
search_params (const SelCapture *self)
{
  const SelBufferLayout *layout = sel_capture_layout (self);
  const SelSettings *settings = self->settings;
  gboolean is_interlaced = sel_field_is_interlaced (layout->field);
  gboolean can_scale = self->converts || sel_can_scale_format (layout->format);
  SelSearchParams params = {
    /* A border comes after any turn and conversion. */
    .plan = self->converts || self->plan->orientation
        ? sel_plan_scaling (self->plan)
        : *self->plan,
    .grid = grid_of (layout),
    .allows_shared_scaling = can_scale && !is_interlaced,
    .allows_border = can_paint_in_place (self),
    .is_strict = !software_can_do (self, self->plan),
    .fixed_size =
        self->mode_size.w > 0 ? self->mode_size : self->camera->fixed_size,
    .asks_for_crop = self->scope == SEL_SCOPE_DELEGATED ||
        sel_request_crops (&settings->request) || settings->request.zoom != 1,
  };
  gboolean is_default = !params.asks_for_crop &&
      sel_window_equal (
          params.plan.window, sel_window_of_rect (self->default_crop));

  params.is_listed_mode = self->is_native && is_default;
  params.allows_scaling =
      can_scale || (params.is_strict && !layout->format->is_distance);
  /* An odd origin would rename a Bayer pattern or swap fields, unannounced. */
  params.allows_any_origin = !is_interlaced &&
      layout->format->kind != SEL_FORMAT_BAYER &&
      (params.is_strict || is_default ||
          settings->constraint != SEL_CONSTRAINT_EXACT);
  return params;
}

void
sel_capture_round (SelCapture *self, SelRect rect)
{
  const SelSettings *settings = self->settings;

  if (settings->constraint != SEL_CONSTRAINT_EXACT &&
      settings->backend != SEL_BACKEND_SOFTWARE &&
      sel_request_crops (&settings->request) &&
      sel_camera_can_crop (self->camera))
    self->rounding = (SelRounding){ rect,
      sel_selector_round (self->camera->selector, rect, settings->constraint) };
}

gboolean
sel_capture_is_complete (const SelCapture *self)
{
  return !self->converts &&
      sel_selection_finishes (&self->selection, self->plan,
          sel_plan_has_border (self->plan) && can_paint_in_place (self),
          grid_of (sel_capture_layout (self)));
}

static gboolean
can_be_finished (const SelCapture *self)
{
  SelPlan remainder = sel_selection_remainder (&self->selection, self->plan);

  return sel_capture_is_complete (self) ||
      (sel_selection_covers (&self->selection, self->plan) &&
          software_can_do (self, &remainder));
}

/* Whether a new selection would have no more detail. A wide one that lacked
 * some from the start was chosen for that reason. */
static gboolean
has_all_detail_to_be_had (const SelCapture *self)
{
  const SelCamera *camera = self->camera;
  const SelSelection *selection = &self->selection;

  return self->scope == SEL_SCOPE_ANY_PLAN &&
      (camera->has_only_sizes || !sel_camera_can_crop (camera) ||
          (sel_size_equal (sel_rect_size (sel_window_round (selection->crop)),
               camera->bounds) &&
              sel_selection_loses_detail (selection, &self->selected_for)));
}

gboolean
sel_capture_serves (const SelCapture *self)
{
  return can_be_finished (self) &&
      (!sel_selection_loses_detail (&self->selection, self->plan) ||
          has_all_detail_to_be_had (self));
}

/* A zoomed window may differ from a rectangle by its fractions alone. */
static gchar *
describe_window (SelWindow window)
{
  const gdouble numbers[] = { SEL_RECT_ARGS (window) };
  gchar text[G_N_ELEMENTS (numbers)][G_ASCII_DTOSTR_BUF_SIZE];

  for (guint i = 0; i < G_N_ELEMENTS (numbers); i++)
    g_ascii_formatd (text[i], sizeof text[i], "%g", numbers[i]);
  return g_strjoin (",", text[0], text[1], text[2], text[3], NULL);
}

static void
explain_shortfall (const SelCapture *self, GError **error)
{
  const SelFormat *format = sel_capture_layout (self)->format;
  const SelSelection *offer = &self->selection;
  g_autofree gchar *asked = describe_window (self->plan->window);
  const gchar *cure;

  if (self->plan->orientation &&
      self->settings->backend == SEL_BACKEND_HARDWARE) {
    g_set_error_literal (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        _ ("Only software can follow \"video-direction\". Set \"backend\" to "
           "auto."));
    return;
  }
  if (self->settings->backend == SEL_BACKEND_HARDWARE)
    cure = _ ("Set \"backend\" to auto to have software do the rest.");
  else if (self->camera->fixed_size.w > 0 && !self->camera->has_only_sizes)
    cure = _ ("Take the size out of \"capture-caps\".");
  else if (sel_format_is_compressed (format))
    cure = _ ("Compressed video cannot be cropped in software: decode it "
              "first, and use v4l2selcrop.");
  else if (!sel_can_scale_format (format))
    cure = _ ("Software cannot make up the difference in this format: convert "
              "it first, and use v4l2selcrop.");
  else
    cure =
        _ ("Choose a rectangle inside that, or another format or frame rate.");

  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      _ ("Device %s was asked for <%s> at %dx%d, but offers "
         "<%d,%d,%d,%d> at %dx%d. %s"),
      self->camera->device->path, asked, self->plan->target.w,
      self->plan->target.h, SEL_RECT_ARGS (sel_window_round (offer->crop)),
      offer->compose.w, offer->compose.h, cure);
}

static SelCoverage
coverage_of (const SelCapture *self, const SelSearchParams *params)
{
  gboolean is_untouched = self->is_native &&
      sel_window_equal (
          self->plan->window, sel_window_of_rect (self->default_crop));

  if (params->is_strict || (is_untouched && self->scope != SEL_SCOPE_ANY_PLAN))
    return SEL_COVER_WINDOW;
  if (self->settings->backend == SEL_BACKEND_SOFTWARE)
    return SEL_COVER_DEFAULT;
  return self->scope == SEL_SCOPE_ANY_PLAN ? SEL_COVER_BOUNDS
                                           : SEL_COVER_WINDOW;
}

static void
describe (SelCapture *self)
{
  const SelBufferLayout *layout = sel_capture_layout (self);

  gst_caps_take (&self->caps,
      gst_caps_new_full (sel_format_to_structure (layout->format), NULL));
  if (layout->format->kind != SEL_FORMAT_CONTAINER)
    gst_caps_set_simple (self->caps, "width", G_TYPE_INT, layout->size.w,
        "height", G_TYPE_INT, layout->size.h, "framerate", GST_TYPE_FRACTION,
        self->rate.n, self->rate.d, NULL);
}

gboolean
sel_capture_select (SelCapture *self, SelScope scope, GError **error)
{
  sel_capture_stop (self);
  self->scope = scope;
  self->selected_for = *self->plan;
  self->moved_at = 0;

  SelSearchParams params = search_params (self);
  gint failure = sel_camera_select (self->camera, &params,
      coverage_of (self, &params), self->rate, &self->selection, error);

  if (failure && failure != ERANGE)
    return FALSE;
  if (failure || !can_be_finished (self)) {
    explain_shortfall (self, error);
    return FALSE;
  }
  GST_INFO_OBJECT (self->element,
      "capturing " SEL_RECT_FORMAT " in frames of %dx%d%s",
      SEL_RECT_ARGS (sel_window_round (self->selection.crop)),
      self->selection.frame.w, self->selection.frame.h,
      scope == SEL_SCOPE_ANY_PLAN ? ", so that the rectangle can move" : "");
  if (!sel_format_is_compressed (sel_capture_layout (self)->format))
    sel_buffer_layout_default_info (sel_capture_layout (self), &self->info);
  /* A new size may have reset the rate. */
  if (self->rate_is_settable)
    sel_queue_set_rate (&self->camera->queue, self->rate);
  return TRUE;
}

gboolean
sel_capture_move_live (SelCapture *self)
{
  SelSearchParams params = search_params (self);

  /* Frames on their way would get the new border around the old picture. */
  if (!sel_camera_can_crop (self->camera) ||
      !sel_stream_is_running (self->stream) ||
      !sel_rect_equal (self->selection.compose, params.plan.target) ||
      !sel_camera_move_live (self->camera, &params, &self->selection))
    return FALSE;
  if (self->moved_at == 0)
    self->moved_at = g_get_monotonic_time () * GST_USECOND;
  return TRUE;
}

static gboolean
start_once (SelCapture *self, SelStreamConfig *config, GError **error)
{
  config->mode = self->io_mode;
  config->passes_frames_on =
      sel_capture_is_complete (self) && !sel_plan_has_border (self->plan);
  return sel_camera_start (self->camera, self->stream, config, error);
}

gboolean
sel_capture_start (SelCapture *self, SelStreamConfig config, GError **error)
{
  gboolean has_started = start_once (self, &config, error) ||
      (!*error && sel_capture_select (self, self->scope, error) &&
          start_once (self, &config, error));

  if (has_started)
    describe (self);
  return has_started;
}

static gboolean
rewrite_samples (GstBuffer **frame, const SelBufferLayout *layout)
{
  GstBuffer *rewritten = sel_samples_rewrite (*frame, layout);

  if (rewritten) {
    sel_metas_copy (rewritten, *frame, TRUE);
    sel_buffer_layout_add_meta (layout, rewritten);
  }
  gst_buffer_unref (*frame);
  *frame = rewritten;
  return rewritten != NULL;
}

/* Copies a frame that no caps describe as the driver stores it. */
static gboolean
normalise_frame (SelCapture *self)
{
  const SelBufferLayout *layout = sel_capture_layout (self);
  gboolean is_sequential =
      layout->n_planes > 0 && V4L2_FIELD_IS_SEQUENTIAL (layout->field);
  gboolean is_foreign = sel_format_needs_rewriting (layout->format);

  self->frame_is_needed_back = !is_sequential && !is_foreign &&
      sel_stream_needs_buffer_back (self->stream);
  return (!is_sequential || sel_interleave_fields (&self->frame, layout)) &&
      (!is_foreign || rewrite_samples (&self->frame, layout));
}

SelStreamResult
sel_capture_next (SelCapture *self, GstClockTime timeout, GError **error)
{
  SelStreamResult result =
      sel_stream_next (self->stream, timeout, &self->frame, error);

  if (result != SEL_STREAM_FRAME)
    return result;
  if (GST_BUFFER_FLAG_IS_SET (self->frame, GST_BUFFER_FLAG_CORRUPTED)) {
    GST_INFO_OBJECT (self->element,
        "dropping the damaged frame %" G_GUINT64_FORMAT,
        GST_BUFFER_OFFSET (self->frame));
    gst_clear_buffer (&self->frame);
    return result;
  }
  /* A frame with a wrong timestamp must not hold the report back for long. */
  if (GST_BUFFER_PTS (self->frame) >= self->moved_at ||
      (GstClockTime) g_get_monotonic_time () * GST_USECOND >
          self->moved_at + GST_SECOND)
    self->moved_at = 0;
  if (normalise_frame (self))
    return result;
  sel_device_fail (self->camera->device, "mmap", ENOMEM, error);
  return SEL_STREAM_FAILED;
}

void
sel_capture_stamp (SelCapture *self)
{
  if (self->frame)
    sel_timestamps_apply (&self->timestamps, self->element, self->frame,
        sel_capture_duration (self));
}

void
sel_capture_skip_waiting_frames (SelCapture *self)
{
  GST_DEBUG_OBJECT (self->element, "skipping the frames from before the pause");
  sel_stream_drain (self->stream);
  sel_timestamps_restart (&self->timestamps);
}
