/* v4l2selcrop's memory-to-memory scaler: when it is used, and for what.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/crop/m2m-scaler.h"

#include <glib/gi18n-lib.h>

#include "gst/convert/paint.h"
#include "gst/v4l2sel/common/bayer.h"
#include "gst/v4l2sel/common/debug.h"

/* A change takes a restart of the device, since the i.MX IPU applies none
 * before that. So a plan that changes sooner than this is left to software. */
#define SETTLING_FRAMES 8

gboolean
sel_m2m_scaler_open (SelM2mScaler *self, const gchar *device, GError **error)
{
  *self = (SelM2mScaler){ .searches = g_strcmp0 (device, "auto") == 0,
    .still_frames = SETTLING_FRAMES };
  if (!device || !*device || self->searches)
    return TRUE;
  self->m2m = sel_m2m_open (device, error);
  return self->m2m != NULL;
}

void
sel_m2m_scaler_clear (SelM2mScaler *self)
{
  g_clear_pointer (&self->m2m, sel_m2m_free);
  g_free (self->reason);
  *self = (SelM2mScaler){ NULL };
}

gboolean
sel_m2m_scaler_is_wanted (const SelM2mScaler *self)
{
  return self->m2m || self->searches;
}

static void
set_reason (SelM2mScaler *self, const gchar *reason)
{
  g_free (self->reason);
  self->reason = g_strdup (reason);
}

static gboolean
give_up (SelM2mScaler *self, const gchar *reason)
{
  GST_INFO ("%s", reason);
  set_reason (self, reason);
  return self->is_usable = FALSE;
}

static gboolean
has_device_for (SelM2mScaler *self, const GstVideoInfo *info)
{
  if (self->searches && self->searched_for != GST_VIDEO_INFO_FORMAT (info)) {
    g_clear_pointer (&self->m2m, sel_m2m_free);
    self->searched_for = GST_VIDEO_INFO_FORMAT (info);
    self->m2m = sel_m2m_find (self->searched_for);
  }
  return self->m2m != NULL;
}

SelRect
sel_m2m_scaler_round (SelM2mScaler *self, const GstVideoInfo *info,
    SelRect rect, SelConstraint constraint)
{
  self->is_stale = TRUE;
  if (!has_device_for (self, info) ||
      !sel_m2m_set_input (
          self->m2m, info, info, sel_video_info_size (info), NULL))
    return rect;
  return sel_selector_round (sel_m2m_selector (self->m2m), rect, constraint);
}

static SelPlan
plan_in_input (const SelM2mScaler *self)
{
  return sel_plan_translate (
      self->plan, -self->input_rect.x, -self->input_rect.y);
}

/* What the device is asked for. A border comes last, after any turn and
 * conversion. */
static SelPlan
plan_of_device (const SelM2mScaler *self)
{
  SelPlan plan = plan_in_input (self);

  if (self->turns) {
    plan.orientation = 0;
    plan.target = sel_rect_of_size (plan.output = sel_rect_size (plan.target));
  }
  return plan.orientation || self->converts != self->needs_conversion
      ? sel_plan_scaling (&plan)
      : plan;
}

SelPlan
sel_m2m_scaler_remainder (const SelM2mScaler *self)
{
  SelPlan plan = plan_in_input (self);

  if (self->turns)
    plan.orientation = 0;
  return sel_selection_remainder (&self->selection, &plan);
}

static const GstVideoInfo *
result_info (const SelM2mScaler *self)
{
  return self->converts ? &self->result : &self->info;
}

static gboolean
can_paint (const SelM2mScaler *self)
{
  return sel_paint_supports (GST_VIDEO_INFO_FORMAT (result_info (self)));
}

static SelSize
grid_of (const SelM2mScaler *self)
{
  SelSize in = sel_chroma_grid (self->info.finfo),
          out = sel_chroma_grid (result_info (self)->finfo);

  return (SelSize){ MAX (in.w, out.w), MAX (in.h, out.h) };
}

static gboolean
finishes (const SelM2mScaler *self)
{
  SelPlan plan = plan_of_device (self);

  return sel_selection_finishes (
      &self->selection, &plan, can_paint (self), grid_of (self));
}

static gboolean
leaves_colour_or_turn (const SelM2mScaler *self)
{
  return self->converts != self->needs_conversion ||
      (self->plan.orientation &&
          (!self->turns || sel_plan_has_border (&self->plan)));
}

static gboolean
gets_whole_frame (const SelM2mScaler *self)
{
  return sel_size_equal (
      sel_rect_size (self->input_rect), sel_video_info_size (&self->info));
}

gboolean
sel_m2m_scaler_does_all (const SelM2mScaler *self)
{
  return finishes (self) && gets_whole_frame (self) &&
      !leaves_colour_or_turn (self);
}

/* A copy through the device that software then has to scale saves nothing. */
static gboolean
is_worth_it (const SelM2mScaler *self)
{
  const SelSelection *selection = &self->selection;

  if (finishes (self) && (self->converts || self->turns))
    return TRUE;
  if (finishes (self) && !leaves_colour_or_turn (self))
    return gets_whole_frame (self) || !sel_plan_is_unscaled (&self->plan);
  /* What is left of a window that the device has turned is not worked out. */
  return !self->turns &&
      selection->compose.w * selection->compose.h <
      selection->crop.w * selection->crop.h;
}

/* A driver may ignore the matrix and the range that it is asked for. */
static gboolean
has_right_colours (const SelM2mScaler *self)
{
  const GstVideoColorimetry *from =
      &sel_m2m_input_layout (self->m2m)->colorimetry;
  const GstVideoColorimetry *to =
      &sel_m2m_output_layout (self->m2m)->colorimetry;

  return !self->converts ||
      (from->range == self->info.colorimetry.range &&
          from->matrix == self->info.colorimetry.matrix &&
          to->range == self->result.colorimetry.range &&
          to->matrix == self->result.colorimetry.matrix);
}

static gboolean
try_input_rect (SelM2mScaler *self, SelRect input_rect,
    const SelSettings *settings, GError **error)
{
  gboolean is_strict = settings->backend == SEL_BACKEND_HARDWARE;

  self->input_rect = input_rect;
  if (!sel_m2m_set_input (self->m2m, &self->info, result_info (self),
          sel_rect_size (input_rect), error))
    return FALSE;

  SelSearchParams params = { plan_of_device (self), grid_of (self),
    .allows_any_origin =
        is_strict || settings->constraint != SEL_CONSTRAINT_EXACT,
    .allows_scaling = TRUE, .allows_shared_scaling = TRUE,
    .allows_border = can_paint (self), .is_strict = is_strict };

  SelSelector *selector = sel_m2m_selector (self->m2m);
  gint failure = sel_selector_search (selector, &params, &self->selection);

  self->driver_crop = sel_selector_driver_crop (selector, self->selection.crop);
  return !failure && is_worth_it (self) && has_right_colours (self);
}

static gboolean
device_crops (SelM2mScaler *self)
{
  const SelSelection *selection = &self->selection;

  return finishes (self) ||
      !sel_size_equal (sel_rect_size (sel_window_round (selection->crop)),
          sel_video_info_size (&self->info));
}

/* The frame has to be copied to the device anyway, unless it is a DMABuf. So
 * for a device that cannot crop, the copy does. */
static gboolean
try_input_rects (
    SelM2mScaler *self, const SelSettings *settings, GError **error)
{
  SelRect frame = sel_rect_of_size (sel_video_info_size (&self->info));
  SelRect cover = sel_window_cover (self->plan.window);
  const SelSize steps[] = { sel_chroma_grid (self->info.finfo), { 16, 16 },
    sel_video_info_size (&self->info) };

  if (try_input_rect (self, frame, settings, error) && device_crops (self))
    return TRUE;
  for (guint i = 0;
       i < G_N_ELEMENTS (steps) && settings->backend != SEL_BACKEND_HARDWARE;
       i++)
    if (try_input_rect (self,
            sel_rect_intersect (sel_rect_align_out (cover, steps[i]), frame),
            settings, NULL))
      return TRUE;
  return FALSE;
}

/* The device does as much as it can: with the conversion and the turn, with one
 * of them, or with neither. */
static gboolean
try_shares (SelM2mScaler *self, const SelSettings *settings, GError **error)
{
  for (gint share = 3; share >= 0; share--) {
    self->converts = share / 2;
    self->turns = share % 2;
    if ((self->converts && !self->needs_conversion) ||
        (self->turns && !self->plan.orientation) ||
        (settings->backend == SEL_BACKEND_HARDWARE &&
            leaves_colour_or_turn (self)))
      continue;
    if (sel_m2m_set_orientation (
            self->m2m, self->turns ? self->plan.orientation : 0) &&
        try_input_rects (self, settings, share == 0 ? error : NULL))
      return TRUE;
  }
  return FALSE;
}

static gboolean
set_up (SelM2mScaler *self, const SelSettings *settings)
{
  g_autoptr (GError) error = NULL;

  self->is_stale = self->cannot_import = FALSE;
  self->driver_crop = (SelRect){ 0 };
  if (!has_device_for (self, &self->info))
    return give_up (self, _ ("No memory-to-memory device scales this format."));
  if (!try_shares (self, settings, &error))
    return give_up (self,
        error ? error->message
              : _ ("The device refuses this rectangle or this ratio."));

  if (sel_m2m_scaler_does_all (self))
    set_reason (self, NULL);
  else if (leaves_colour_or_turn (self))
    set_reason (self,
        _ ("The device does not convert or turn the picture in this way."));
  else if (!gets_whole_frame (self))
    set_reason (
        self, _ ("The device scales, but does not crop this rectangle."));
  else
    set_reason (self,
        _ ("The device does not scale this rectangle to exactly this size."));
  GST_DEBUG ("the device does %s", self->reason ? "a part" : "all");
  return self->is_usable = TRUE;
}

static gboolean
is_same_job (const SelM2mScaler *self, const SelM2mJob *job)
{
  const GstVideoInfo *info = &job->frame->info,
                     *result = &job->path->downstream.info;

  return job->frame->needs_conversion == self->needs_conversion &&
      result->finfo == self->result.finfo &&
      gst_video_colorimetry_is_equal (
          &result->colorimetry, &self->result.colorimetry) &&
      sel_plan_equal (&job->plan, &self->plan) &&
      job->settings->backend == self->backend &&
      info->finfo == self->info.finfo &&
      sel_size_equal (
          sel_video_info_size (info), sel_video_info_size (&self->info)) &&
      gst_video_colorimetry_is_equal (
          &info->colorimetry, &self->info.colorimetry);
}

gboolean
sel_m2m_scaler_prepare (SelM2mScaler *self, const SelM2mJob *job)
{
  gboolean has_settled = self->still_frames >= SETTLING_FRAMES;

  if (is_same_job (self, job)) {
    self->still_frames += !has_settled;
  } else {
    /* Of the first frame nobody can tell whether it begins a move. */
    self->still_frames = self->info.finfo ? 0 : SETTLING_FRAMES;
    self->info = job->frame->info;
    self->result = job->path->downstream.info;
    self->needs_conversion = job->frame->needs_conversion;
    self->plan = job->plan;
    self->backend = job->settings->backend;
    self->is_stale = TRUE;
  }

  if (!self->is_stale)
    return self->is_usable;
  if (has_settled || self->backend == SEL_BACKEND_HARDWARE)
    return set_up (self, job->settings);
  return give_up (self,
      _ ("The rectangle moves, and software follows it from frame to frame."));
}

static gboolean
fill_input (SelM2mScaler *self, const SelM2mJob *job, GstBuffer *input)
{
  GstVideoInfo info;
  GstVideoFrame dest;

  sel_buffer_layout_default_info (sel_m2m_input_layout (self->m2m), &info);
  if (!input ||
      !gst_video_frame_map (
          &dest, &info, input, GST_MAP_WRITE | GST_VIDEO_FRAME_MAP_FLAG_NO_REF))
    return FALSE;

  SelRect part =
      sel_video_frame_narrow (&dest, sel_window_round (self->selection.crop));
  SelPlan plan = sel_plan_of_rect (
      sel_rect_translate (part, self->input_rect.x - job->frame->picture.x,
          self->input_rect.y - job->frame->picture.y));
  gboolean is_filled = sel_frame_path_convert (
      job->path, job->frame, &plan, job->settings, FALSE, &dest);

  gst_video_frame_unmap (&dest);
  return is_filled;
}

static gboolean
start (
    SelM2mScaler *self, const SelM2mJob *job, gboolean imports, GError **error)
{
  SelM2mConfig config = { imports,
    finishes (self) && !leaves_colour_or_turn (self) &&
        !sel_plan_has_border (&self->plan),
    job->path->downstream.min_buffers };

  return sel_m2m_start (self->m2m, &config, error);
}

gboolean
sel_m2m_scaler_run (
    SelM2mScaler *self, const SelM2mJob *job, GstBuffer **result)
{
  g_autoptr (GError) error = NULL;

  if (!self->cannot_import && gets_whole_frame (self) &&
      sel_m2m_can_import (self->m2m, job->frame->buffer)) {
    if (start (self, job, TRUE, &error) &&
        sel_m2m_run (self->m2m, job->frame->buffer, result, &error))
      return TRUE;
    if (g_error_matches (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SYNC))
      return give_up (self, error->message);
    /* Only the driver knows whether it can reach that memory. */
    g_clear_error (&error);
    self->cannot_import = TRUE;
  }
  g_autoptr (GstBuffer) input = start (self, job, FALSE, &error)
      ? sel_m2m_acquire_input (self->m2m)
      : NULL;

  if (fill_input (self, job, input) &&
      sel_m2m_run (self->m2m, input, result, &error))
    return TRUE;
  return give_up (self,
      error ? error->message
            : _ ("The frame could not be copied to the device."));
}
