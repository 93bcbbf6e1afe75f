/* Brings the device in step with the settings and the input.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include <glib/gi18n-lib.h>

#include "gst/v4l2sel/common/bayer.h"
#include "gst/v4l2sel/common/debug.h"
#include "gst/v4l2sel/common/interlace.h"
#include "gst/v4l2sel/sink/caps.h"
#include "gst/v4l2sel/sink/instance.h"

/* A new selection applies to the frames that are queued too. So while changes
 * come faster than this, software follows them. */
#define SETTLING_FRAMES 8

static gboolean
is_bottom_first (const SelFrame *frame)
{
  GstVideoFieldOrder order = GST_VIDEO_INFO_FIELD_ORDER (&frame->info);

  if (order != GST_VIDEO_FIELD_ORDER_UNKNOWN)
    return order == GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST;
  return frame->buffer && sel_frame_is_interleaved (frame) &&
      !GST_BUFFER_FLAG_IS_SET (frame->buffer, GST_VIDEO_BUFFER_FLAG_TFF);
}

/* A display has one field order, and the earlier field has to land on its
 * earlier rows. */
static void
match_fields (SelPlan *plan, const SelFrame *frame, const SelQueue *queue)
{
  if (GST_VIDEO_INFO_IS_INTERLACED (&frame->info) &&
      sel_field_is_interlaced (queue->field) &&
      !(plan->orientation & SEL_ORIENTATION_TRANSPOSE))
    plan->crosses_fields = sel_plan_swaps_fields (plan) !=
        (is_bottom_first (frame) !=
            sel_queue_is_bottom_first (queue, queue->field));
}

/* A driver that imports has to take the input's stride. */
static gint
find_stride (GstV4l2SelSink *self, const SelFrame *frame)
{
  if (self->active.is_live || self->input.is_compressed)
    return 0;
  if (frame->buffer && sel_sink_memory_may_import (&self->memory, frame))
    return MAX (frame->info.stride[0], 0);
  return self->input.info.stride[0];
}

static SelSinkJob
make_job (GstV4l2SelSink *self, const SelFrame *frame)
{
  SelDisplay *display = self->display;
  SelRequest request = self->active.settings.request;
  SelDisplaySize output = { sel_rect_size (display->bounds), display->aspect };
  SelAspect aspect = sel_video_info_aspect (&self->input.info);

  if (sel_rect_is_empty (request.compose))
    request.compose = display->default_compose;

  SelSinkJob job = { display, frame, &self->active.settings,
    sel_plan_new (&request, self->active.rect, aspect, output),
    sel_request_area (&request, output.size),
    self->active.is_live ? display->queue.layout.size : self->format.fixed_size,
    find_stride (self, frame),
    self->active.is_live && self->selection.still_frames < SETTLING_FRAMES };

  match_fields (&job.plan, frame, &display->queue);
  return job;
}

static gboolean
may_use_software (const GstV4l2SelSink *self)
{
  return self->active.settings.backend != SEL_BACKEND_HARDWARE &&
      sel_format_is_drawable (self->display->queue.format);
}

/* With the frame size that @job has. */
static gint
select_exact (GstV4l2SelSink *self, const SelSinkJob *job, gboolean may_keep)
{
  SelSinkSelection *selection = &self->selection;
  gint failure = ERANGE;

  selection->awaits_rest = job->is_moving &&
      selection->share != SEL_SHARE_ALL && may_use_software (self);
  if (selection->awaits_rest)
    selection->reason = N_ (
        "The rectangle moves, and software follows it from frame to frame.");
  else
    failure = sel_sink_select (selection, job, SEL_SHARE_ALL);
  if (failure != ERANGE || !may_use_software (self))
    return failure;
  return may_keep && sel_sink_keep_selection (selection, job)
      ? 0
      : sel_sink_select (selection, job, SEL_SHARE_FAITHFUL);
}

static void
stop_stream (GstV4l2SelSink *self, const gchar *reason)
{
  GST_DEBUG_OBJECT (self, "restarting the stream: %s", reason);
  sel_sink_memory_close (&self->memory);
  self->display->refusal = 0;
}

static gint
select_lossy (GstV4l2SelSink *self, const SelSinkJob *job)
{
  gboolean was_lossy = self->selection.share == SEL_SHARE_USABLE;
  gint failure = sel_sink_select (&self->selection, job, SEL_SHARE_USABLE);
  SelSize size = self->display->queue.layout.size;

  if (!failure && !was_lossy && self->active.is_live &&
      self->format.fixed_size.w == 0)
    GST_ELEMENT_WARNING (self, RESOURCE, SETTINGS,
        (_ ("Device %s keeps its frames at %dx%d, so the picture is less sharp "
            "than it could be. Set a larger size in \"output-caps\"."),
            self->display->device->path, size.w, size.h),
        (NULL));
  return failure;
}

/* The frame size gives way to a new rectangle. To a new input it does so only
 * if the picture cannot be shown otherwise. It then becomes the display's,
 * which serves every plan. */
static gint
select_any (GstV4l2SelSink *self, SelSinkJob *job, gboolean has_new_input,
    gboolean may_keep)
{
  gboolean may_resize = self->active.is_live &&
      self->format.fixed_size.w == 0 &&
      !sel_size_equal (job->fixed_size, job->plan.output);
  gint failure = select_exact (self, job, may_keep);

  if (failure == ERANGE && self->display->refusal == EBUSY) {
    stop_stream (self, "the driver takes no rectangle while it runs");
    failure = select_exact (self, job, FALSE);
  }
  if (failure != ERANGE || !may_use_software (self))
    return failure;
  if (may_resize && has_new_input)
    failure = select_lossy (self, job);
  if (may_resize && failure == ERANGE) {
    stop_stream (self, "its frames cannot hold the picture");
    job->fixed_size = job->plan.output;
    failure = select_exact (self, job, FALSE);
    job->fixed_size = self->display->queue.layout.size;
  }
  return failure == ERANGE ? select_lossy (self, job) : failure;
}

static void
explain_failure (GstV4l2SelSink *self, const SelSinkJob *job, GError **error)
{
  const gchar *path = self->display->device->path;

  GST_WARNING_OBJECT (self, "%s", self->selection.reason);
  if (!sel_format_is_drawable (self->display->queue.format))
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        _ ("Device %s cannot show this video in this way, and software cannot "
           "change it. Convert it to plain raw video first."),
        path);
  else if (!may_use_software (self))
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        _ ("Showing <%d,%d,%d,%d> at <%d,%d,%d,%d> of the display needs "
           "software. Set \"backend\" to \"auto\"."),
        SEL_RECT_ARGS (self->active.rect), SEL_RECT_ARGS (job->plan.target));
  else
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        _ ("Device %s does not let a picture reach <%d,%d,%d,%d> of its "
           "display. Change \"compose\" or \"output-caps\"."),
        path, SEL_RECT_ARGS (job->plan.target));
}

/* Nothing is posted without a buffer, whose crop meta may give another picture.
 */
static gboolean
check_settings (GstV4l2SelSink *self, const SelFrame *frame)
{
  SelRect whole = sel_rect_of_size (sel_rect_size (frame->picture));
  SelLimits limits = { sel_rect_size (whole), whole,
    sel_rect_size (self->display->bounds), .received = whole };

  return sel_active_settings_update (&self->active,
      frame->buffer ? GST_ELEMENT (self) : NULL, &self->asked, &limits);
}

/* Settings that fail while playing give way to the last good ones. */
static gboolean
follow_settings (
    GstV4l2SelSink *self, const SelFrame *frame, gboolean has_new_input)
{
  SelBackend backend = self->active.settings.backend;

  while (check_settings (self, frame)) {
    g_autoptr (GError) error = NULL;
    SelSinkJob job = make_job (self, frame);

    self->display->refusal = 0;

    gint failure = select_any (self, &job, has_new_input,
        self->active.is_live && self->active.settings.backend == backend);

    if (!failure)
      return TRUE;
    if (failure != ERANGE)
      sel_device_fail (
          self->display->device, "VIDIOC_S_SELECTION", failure, &error);
    else
      explain_failure (self, &job, &error);
    if (failure != ERANGE ||
        !sel_active_settings_refuse (
            &self->active, GST_ELEMENT (self), &self->asked, error->message))
      return frame->buffer && SEL_POST_ERROR (self, error);
  }
  return FALSE;
}

static gboolean
choose_format (GstV4l2SelSink *self, SelFrame *frame)
{
  g_autoptr (GError) error = NULL;

  sel_sink_memory_close (&self->memory);
  if (!sel_sink_format_choose (&self->format, self->display, &self->input,
          sel_rect_size (frame->picture), &error))
    return frame->buffer && SEL_POST_ERROR (self, error);
  self->memory.config.period = self->format.period;
  sel_sink_publish (self);
  return TRUE;
}

static gboolean
input_differs (GstV4l2SelSink *self, const SelFrame *frame)
{
  const SelSinkSelection *selection = &self->selection;

  return selection->is_stale ||
      !sel_rect_equal (selection->picture, frame->picture) ||
      !sel_size_equal (
          selection->stored_size, sel_video_info_size (&frame->info)) ||
      selection->is_bottom_first != is_bottom_first (frame) ||
      (!self->active.is_live && selection->stride != find_stride (self, frame));
}

static void
note_input (GstV4l2SelSink *self, const SelFrame *frame)
{
  SelSinkSelection *selection = &self->selection;

  selection->picture = frame->picture;
  selection->stored_size = sel_video_info_size (&frame->info);
  selection->stride = find_stride (self, frame);
  selection->is_bottom_first = is_bottom_first (frame);
}

/* Whether the rectangle has just come to rest, so that the device could take it
 * over. */
static gboolean
has_settled (SelSinkSelection *selection)
{
  return selection->still_frames < SETTLING_FRAMES &&
      ++selection->still_frames == SETTLING_FRAMES && selection->awaits_rest;
}

gboolean
sel_sink_reconfigure (GstV4l2SelSink *self, SelFrame *frame)
{
  SelSinkSelection *selection = &self->selection;
  SelSettings asked = sel_properties_snapshot (&self->properties);
  gboolean has_new_input = input_differs (self, frame);
  gboolean has_changed =
      has_new_input || !sel_settings_equal (&asked, &self->asked);

  selection->is_stale = has_changed;
  if (has_changed && !self->active.is_live && !choose_format (self, frame))
    return FALSE;
  frame->needs_conversion = sel_sink_format_needs_conversion (
      &self->format, self->display, &self->input);
  frame->is_jpeg = self->input.is_jpeg && frame->needs_conversion;
  /* The warnings that an allocation query had to keep to itself. */
  if (!has_changed && !self->active.is_live && frame->buffer)
    return check_settings (self, frame);
  if (!has_changed && !has_settled (selection))
    return TRUE;

  self->asked = asked;
  note_input (self, frame);
  selection->is_stale =
      !follow_settings (self, frame, has_new_input || !has_changed);
  if (has_changed)
    selection->still_frames = self->active.is_live ? 0 : SETTLING_FRAMES;
  self->memory.may_change = TRUE;
  return !selection->is_stale;
}
