/* v4l2selcrop's memory-to-memory scaler: when it is used, and for what.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/crop/hardware.h"

#include <glib/gi18n-lib.h>

#include "gst/scale/paint.h"
#include "gst/v4l2sel/debug.h"
#include "gst/v4l2sel/driver-frame.h"
#include "gst/v4l2sel/raw.h"

/* A change takes a restart of the device, since the i.MX IPU applies none
 * before that. So a plan that changes sooner than this is left to software. */
#define SETTLING_FRAMES 8
/* How far outside its crop a scaler's filter may read. */
#define FILTER_REACH 16

gboolean
sel_hardware_open (SelHardware *hardware, const gchar *device, GError **error)
{
  *hardware = (SelHardware){ .searches = g_strcmp0 (device, "auto") == 0,
    .still_frames = SETTLING_FRAMES };
  if (!device || !*device || hardware->searches)
    return TRUE;
  hardware->m2m = sel_m2m_open (device, error);
  return hardware->m2m != NULL;
}

void
sel_hardware_clear (SelHardware *hardware)
{
  g_clear_pointer (&hardware->m2m, sel_m2m_free);
  g_free (hardware->reason);
  *hardware = (SelHardware){ NULL };
}

gboolean
sel_hardware_is_wanted (const SelHardware *hardware)
{
  return hardware->m2m || hardware->searches;
}

static void
set_reason (SelHardware *hardware, const gchar *reason)
{
  g_free (hardware->reason);
  hardware->reason = g_strdup (reason);
}

static gboolean
give_up (SelHardware *hardware, const gchar *reason)
{
  GST_INFO ("%s", reason);
  set_reason (hardware, reason);
  return hardware->is_usable = FALSE;
}

static gboolean
has_device_for (SelHardware *hardware, const GstVideoInfo *info)
{
  if (hardware->searches &&
      hardware->searched_for != GST_VIDEO_INFO_FORMAT (info)) {
    g_clear_pointer (&hardware->m2m, sel_m2m_free);
    hardware->searched_for = GST_VIDEO_INFO_FORMAT (info);
    hardware->m2m = sel_m2m_find (hardware->searched_for);
  }
  return hardware->m2m != NULL;
}

SelRect
sel_hardware_round (SelHardware *hardware, const GstVideoInfo *info,
    SelRect rect, SelConstraint constraint)
{
  hardware->is_stale = TRUE;
  if (!has_device_for (hardware, info) ||
      !sel_m2m_set_input (hardware->m2m, info, sel_raw_size (info), NULL))
    return rect;
  return sel_negotiate_rounding (
      sel_m2m_selector (hardware->m2m), rect, constraint);
}

static SelPlan
plan_in_feed (const SelHardware *hardware)
{
  return sel_plan_translate (
      hardware->plan, -hardware->feed.x, -hardware->feed.y);
}

SelPlan
sel_hardware_remainder (const SelHardware *hardware)
{
  SelPlan plan = plan_in_feed (hardware);

  return sel_capture_remainder (&hardware->outcome.capture, &plan);
}

static gboolean
can_paint (const SelHardware *hardware)
{
  return sel_paint_supports (GST_VIDEO_INFO_FORMAT (&hardware->info));
}

gboolean
sel_hardware_finishes (const SelHardware *hardware)
{
  SelPlan plan = plan_in_feed (hardware);

  return sel_capture_finishes (&hardware->outcome.capture, &plan,
      can_paint (hardware), sel_chroma_grid (hardware->info.finfo));
}

static gboolean
feeds_all (const SelHardware *hardware)
{
  return sel_size_equal (
      sel_rect_size (hardware->feed), sel_raw_size (&hardware->info));
}

gboolean
sel_hardware_does_all (const SelHardware *hardware)
{
  return sel_hardware_finishes (hardware) && feeds_all (hardware);
}

/* A copy through the device that software then has to scale saves nothing. */
static gboolean
is_worth_it (const SelHardware *hardware)
{
  const SelCapture *capture = &hardware->outcome.capture;

  if (sel_hardware_finishes (hardware))
    return feeds_all (hardware) || !sel_plan_is_unscaled (&hardware->plan);
  return capture->compose.w * capture->compose.h <
      capture->crop.w * capture->crop.h;
}

static gboolean
try_feed (SelHardware *hardware, SelRect feed, const SelSettings *settings,
    GError **error)
{
  gboolean is_strict = settings->backend == SEL_BACKEND_HARDWARE;

  hardware->feed = feed;
  if (!sel_m2m_set_input (
          hardware->m2m, &hardware->info, sel_rect_size (feed), error))
    return FALSE;

  SelWish wish = { plan_in_feed (hardware),
    sel_chroma_grid (hardware->info.finfo),
    .allows_any_origin =
        is_strict || settings->constraint != SEL_CONSTRAINT_EXACT,
    .allows_scaling = TRUE, .allows_shared_scaling = TRUE,
    .allows_border = can_paint (hardware), .is_strict = is_strict };

  return sel_negotiate (sel_m2m_selector (hardware->m2m), &wish,
             &hardware->outcome) == 0 &&
      is_worth_it (hardware);
}

static gboolean
device_crops (SelHardware *hardware)
{
  const SelCapture *capture = &hardware->outcome.capture;

  return sel_hardware_finishes (hardware) ||
      !sel_size_equal (sel_rect_size (sel_window_round (capture->crop)),
          sel_raw_size (&hardware->info));
}

/* The frame has to be copied to the device anyway, unless it is a DMABuf. So
 * for a device that cannot crop, the copy does. */
static gboolean
try_feeds (SelHardware *hardware, const SelSettings *settings, GError **error)
{
  SelRect frame = sel_rect_of_size (sel_raw_size (&hardware->info));
  SelRect cover = sel_window_cover (hardware->plan.window);
  const SelSize steps[] = { sel_chroma_grid (hardware->info.finfo), { 16, 16 },
    sel_raw_size (&hardware->info) };

  if (try_feed (hardware, frame, settings, error) && device_crops (hardware))
    return TRUE;
  for (guint i = 0;
       i < G_N_ELEMENTS (steps) && settings->backend != SEL_BACKEND_HARDWARE;
       i++)
    if (try_feed (hardware,
            sel_rect_intersect (sel_rect_align_out (cover, steps[i]), frame),
            settings, NULL))
      return TRUE;
  return FALSE;
}

static gboolean
set_up (SelHardware *hardware, const SelSettings *settings)
{
  g_autoptr (GError) error = NULL;

  hardware->is_stale = hardware->cannot_import = FALSE;
  hardware->outcome = (SelOutcome){ 0 };
  if (!has_device_for (hardware, &hardware->info))
    return give_up (
        hardware, _ ("No memory-to-memory device scales this format."));
  if (!try_feeds (hardware, settings, &error))
    return give_up (hardware,
        error ? error->message
              : _ ("The device refuses this rectangle or this ratio."));

  if (sel_hardware_does_all (hardware))
    set_reason (hardware, NULL);
  else if (!feeds_all (hardware))
    set_reason (
        hardware, _ ("The device scales, but does not crop this rectangle."));
  else
    set_reason (hardware,
        _ ("The device does not scale this rectangle to exactly this size."));
  return hardware->is_usable = TRUE;
}

static gboolean
is_same_job (const SelHardware *hardware, const SelHardwareJob *job)
{
  const GstVideoInfo *info = &job->frame->info;

  return sel_plan_equal (&job->plan, &hardware->plan) &&
      job->settings->backend == hardware->backend &&
      info->finfo == hardware->info.finfo &&
      sel_size_equal (sel_raw_size (info), sel_raw_size (&hardware->info)) &&
      gst_video_colorimetry_is_equal (
          &info->colorimetry, &hardware->info.colorimetry);
}

gboolean
sel_hardware_prepare (SelHardware *hardware, const SelHardwareJob *job)
{
  gboolean has_settled = hardware->still_frames >= SETTLING_FRAMES;

  if (is_same_job (hardware, job)) {
    hardware->still_frames += !has_settled;
  } else {
    /* Of the first frame nobody can tell whether it begins a move. */
    hardware->still_frames = hardware->info.finfo ? 0 : SETTLING_FRAMES;
    hardware->info = job->frame->info;
    hardware->plan = job->plan;
    hardware->backend = job->settings->backend;
    hardware->is_stale = TRUE;
  }

  if (!hardware->is_stale)
    return hardware->is_usable;
  if (has_settled || hardware->backend == SEL_BACKEND_HARDWARE)
    return set_up (hardware, job->settings);
  return give_up (hardware,
      _ ("The rectangle moves, and software follows it from frame to frame."));
}

/* Copies no more than the device will read. */
static gboolean
fill_blank (SelHardware *hardware, const SelHardwareJob *job, SelScaler *scaler,
    GstElement *element)
{
  const SelCaptured *blank = sel_m2m_blank (hardware->m2m);
  SelFrame frame = sel_driver_frame_describe (
      blank, sel_m2m_input_layout (hardware->m2m), &hardware->info);
  SelRect crop = sel_window_round (hardware->outcome.capture.crop);
  SelRect part = sel_rect_intersect (frame.picture,
      sel_rect_align_out (
          (SelRect){ crop.x - FILTER_REACH, crop.y - FILTER_REACH,
              crop.w + 2 * FILTER_REACH, crop.h + 2 * FILTER_REACH },
          sel_chroma_grid (frame.info.finfo)));
  GstVideoInfo info = frame.info;

  if (!sel_scaler_view_offsets (
          &frame.info, part.x, part.y, FALSE, info.offset)) {
    info = frame.info;
    part = frame.picture;
  }
  info.width = part.w;
  info.height = part.h;
  info.size = 0;

  SelPlan plan = sel_plan_of_rect (
      sel_rect_translate (part, hardware->feed.x, hardware->feed.y));
  SelScaleJob copy = sel_settings_job (job->settings, &plan, FALSE);

  return sel_frame_scale (
      scaler, element, &copy, job->frame, job->buffer, &info, blank->buffer);
}

static gboolean
start (SelHardware *hardware, const SelHardwareJob *job, gboolean imports,
    GError **error)
{
  SelM2mConfig config = { imports,
    sel_hardware_finishes (hardware) && !sel_plan_has_border (&hardware->plan),
    job->held };

  return sel_m2m_start (hardware->m2m, &config, error);
}

gboolean
sel_hardware_run (SelHardware *hardware, const SelHardwareJob *job,
    SelScaler *scaler, GstElement *element, SelCaptured *result)
{
  g_autoptr (GError) error = NULL;

  if (!hardware->cannot_import && feeds_all (hardware) &&
      sel_m2m_can_import (hardware->m2m, job->buffer)) {
    if (start (hardware, job, TRUE, &error) &&
        sel_m2m_run (hardware->m2m, job->buffer, result, &error))
      return TRUE;
    if (g_error_matches (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SYNC))
      return give_up (hardware, error->message);
    /* Only the driver knows whether it can reach that memory. */
    g_clear_error (&error);
    hardware->cannot_import = TRUE;
  }
  if (start (hardware, job, FALSE, &error) &&
      fill_blank (hardware, job, scaler, element) &&
      sel_m2m_run (hardware->m2m, NULL, result, &error))
    return TRUE;
  return give_up (hardware,
      error ? error->message
            : _ ("The frame could not be copied to the device."));
}
