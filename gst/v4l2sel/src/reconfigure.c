/* The state machine that keeps the source's plan, caps and capture in step.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/src/reconfigure.h"

#include "gst/v4l2sel/common/debug.h"
#include "gst/v4l2sel/src/device.h"
#include "gst/v4l2sel/src/negotiate.h"
#include "gst/v4l2sel/src/reconnect.h"
#include "gst/v4l2sel/src/webcam.h"

/* docs/architecture.md has a table of the transitions. */
typedef enum {
  STATE_QUERY_PEER = SEL_CHANGE_DOWNSTREAM,
  STATE_READ_SETTINGS = SEL_CHANGE_PROPERTIES,
  STATE_PROBE = SEL_CHANGE_SIGNAL,
  STATE_RESUME = SEL_CHANGE_CAMERA,
  STATE_ROLL_BACK,
  STATE_RESIZE,
  STATE_SWITCH_MODE,
  STATE_REPLAN,
  STATE_SELECT,
  STATE_CHOOSE_MODE,
  STATE_DELEGATE,
  STATE_UNDELEGATE,
  STATE_DONE,
  STATE_FAILED,
} State;

/* Each state is a function that returns the next. @scope is that of the next
 * selection. */

static State
probe (GstV4l2SelSrc *self, SelScope *scope)
{
  GST_INFO_OBJECT (self, "the signal has changed");
  sel_capture_stop (&self->capture);
  return sel_src_follow_signal (self) ? STATE_CHOOSE_MODE : STATE_FAILED;
}

/* `auto` would map the frames that are not to go out whole. */
static void
choose_io_mode (GstV4l2SelSrc *self)
{
  GST_OBJECT_LOCK (self);
  SelIoMode mode = self->node.io_mode;
  GST_OBJECT_UNLOCK (self);

  self->capture.io_mode =
      mode == SEL_IO_AUTO && self->output.dmabuf_peer ? SEL_IO_DMABUF : mode;
}

static State
query_peer (GstV4l2SelSrc *self, SelScope *scope)
{
  gboolean needed_dmabuf = self->output.dmabuf_peer != NULL;

  if (sel_output_caps_query_peer (&self->output, GST_BASE_SRC_PAD (self),
          &self->capture, self->active.rect))
    return STATE_DELEGATE;
  GST_DEBUG_OBJECT (self, "downstream needs new caps");
  /* A curve is going to move the rectangle anyway. */
  *scope = sel_properties_are_controlled (&self->properties)
      ? SEL_SCOPE_ANY_PLAN
      : SEL_SCOPE_PLAN;
  if (needed_dmabuf != (self->output.dmabuf_peer != NULL)) {
    sel_capture_stop (&self->capture);
    choose_io_mode (self);
    return STATE_CHOOSE_MODE;
  }
  return sel_webcam_is_playing (self) ? STATE_RESIZE : STATE_CHOOSE_MODE;
}

static SelRect
ask_downstream (GstV4l2SelSrc *self)
{
  return sel_delegated_crop_ask (
      GST_BASE_SRC_PAD (self), &self->output, self->active.rect);
}

static gboolean
delegated_crop_serves (GstV4l2SelSrc *self)
{
  return sel_rect_contains (
      sel_window_round (self->plan.window), ask_downstream (self));
}

static State
read_settings (GstV4l2SelSrc *self, SelScope *scope)
{
  SelSettings asked = sel_properties_snapshot (&self->properties);
  gboolean is_unchanged = sel_settings_equal (&asked, &self->asked);

  if (self->delegated.caps && !(is_unchanged && delegated_crop_serves (self)))
    return STATE_UNDELEGATE;
  if (is_unchanged)
    return STATE_DONE;
  gboolean keeps_mode = asked.backend == self->asked.backend &&
      asked.constraint == self->asked.constraint;

  self->asked = asked;
  if (keeps_mode || sel_webcam_is_playing (self))
    return STATE_REPLAN;
  GST_DEBUG_OBJECT (self, "the backend or the constraint has changed");
  *scope = SEL_SCOPE_PLAN;
  return STATE_CHOOSE_MODE;
}

/* Makes the plan, and the caps that it needs in the present format and rate.
 * FALSE if downstream takes none. */
static gboolean
refit_caps (GstV4l2SelSrc *self, gboolean is_resized)
{
  const SelBufferLayout *layout = sel_capture_layout (&self->capture);

  /* Spares pans and zooms all work on caps. */
  if (!is_resized && layout->format->kind != SEL_FORMAT_BAYER &&
      !sel_field_is_interlaced (layout->field)) {
    sel_src_make_plan (self);
    return TRUE;
  }

  g_autoptr (GstStructure) allowed = sel_output_caps_reopen (&self->output);

  if (!allowed)
    return FALSE;
  if (is_resized)
    sel_output_caps_follow_rect (
        &self->output, &self->capture, self->active.rect, allowed);
  sel_src_make_plan (self);
  return sel_output_caps_fixate (&self->output, &self->capture, allowed);
}

static SelSize
natural_size (const GstV4l2SelSrc *self)
{
  return sel_size_transpose (sel_rect_size (self->active.rect),
      self->active.settings.request.orientation);
}

/* Software can write only downstream's DMABufs, and a meta can only crop. */
static gboolean
needs_hardware (const GstV4l2SelSrc *self)
{
  return self->output.dmabuf_peer && !self->path.downstream.offers_pool &&
      !(self->path.downstream.advertised &&
          sel_plan_is_plain_crop (&self->plan));
}

static gboolean
capture_serves (const GstV4l2SelSrc *self)
{
  return needs_hardware (self) ? sel_capture_is_complete (&self->capture)
                               : sel_capture_serves (&self->capture);
}

static State
replan (GstV4l2SelSrc *self, SelScope *scope)
{
  SelSize size = natural_size (self);
  SelPlan plan = self->plan;

  if (!sel_src_update_settings (self))
    return STATE_FAILED;
  if (!refit_caps (self, !sel_size_equal (size, natural_size (self)))) {
    GST_DEBUG_OBJECT (
        self, "downstream does not take the new rectangle in this mode");
    return STATE_CHOOSE_MODE;
  }
  if (sel_webcam_is_playing (self))
    return STATE_SWITCH_MODE;
  return sel_plan_equal (&plan, &self->plan) || capture_serves (self)
      ? STATE_DONE
      : STATE_SELECT;
}

/* A driver may apply a live crop late, or only at the next STREAMON, and
 * nothing tells which frame is the first to show it. So unless told to use
 * hardware, restart once with a selection that every later move can do with. */
static State
select_again (GstV4l2SelSrc *self, SelScope *scope)
{
  g_autoptr (GError) error = NULL;

  GST_DEBUG_OBJECT (
      self, "the frames lack a part of the new rectangle, or its detail");
  if (self->active.settings.backend == SEL_BACKEND_HARDWARE &&
      sel_capture_move_live (&self->capture))
    return STATE_DONE;
  *scope = needs_hardware (self) ? SEL_SCOPE_PLAN : SEL_SCOPE_ANY_PLAN;
  if (sel_capture_select (&self->capture, *scope, &error))
    return STATE_DONE;
  GST_INFO_OBJECT (self, "%s", error->message);
  return STATE_CHOOSE_MODE;
}

/* Whether there were new settings to blame for @error. */
static gboolean
refuse_settings (GstV4l2SelSrc *self, const GError *error)
{
  return (!sel_error_is_about_the_device (error) &&
             sel_active_settings_refuse (&self->active, GST_ELEMENT (self),
                 &self->asked, error->message)) ||
      SEL_SRC_FAIL (self, error);
}

static State
switch_mode (GstV4l2SelSrc *self, SelScope *scope)
{
  g_autoptr (GError) error = NULL;

  if (sel_webcam_follow_plan (self, TRUE, &error))
    return STATE_DONE;
  if (!refuse_settings (self, error))
    return STATE_FAILED;
  return sel_stream_is_running (self->stream) ? STATE_REPLAN : STATE_ROLL_BACK;
}

/* A webcam keeps its rate and format, and if it can its mode, at a new output
 * size. */
static State
resize (GstV4l2SelSrc *self, SelScope *scope)
{
  g_autoptr (GstStructure) allowed = sel_output_caps_reopen (&self->output);

  if (!allowed)
    return STATE_CHOOSE_MODE;
  sel_output_caps_resize (
      &self->output, &self->capture, self->active.rect, allowed);
  sel_webcam_follow_output (self);
  if (!sel_src_update_settings (self))
    return STATE_FAILED;
  sel_src_make_plan (self);
  if (!sel_output_caps_fixate (&self->output, &self->capture, allowed) ||
      !sel_webcam_follow_plan (self, FALSE, NULL))
    return STATE_CHOOSE_MODE;
  sel_webcam_warn (self);
  return STATE_DONE;
}

/* With the caps that downstream had, if the camera still gives them. */
static State
resume (GstV4l2SelSrc *self, SelScope *scope)
{
  g_autoptr (GstCaps) sent = gst_pad_get_current_caps (GST_BASE_SRC_PAD (self));
  g_autoptr (GError) error = NULL;
  gboolean was_delegated = self->delegated.caps != NULL;

  gst_clear_caps (&self->delegated.caps);
  self->asked = sel_properties_snapshot (&self->properties);
  if (sent && !was_delegated) {
    sel_output_caps_set_peer (&self->output, sent);
    if (sel_src_choose_mode (self, *scope, &error))
      return STATE_QUERY_PEER;
  }
  sel_capture_reset (&self->capture);
  sel_output_caps_reset (&self->output);
  return sel_src_update_settings (self) ? STATE_QUERY_PEER : STATE_FAILED;
}

static State
try_choosing_mode (GstV4l2SelSrc *self, SelScope scope)
{
  g_autoptr (GError) error = NULL;

  gst_clear_caps (&self->delegated.caps);
  if (sel_src_choose_mode (self, scope, &error))
    return STATE_DELEGATE;
  return error && refuse_settings (self, error) ? STATE_ROLL_BACK
                                                : STATE_FAILED;
}

static State
choose_mode (GstV4l2SelSrc *self, SelScope *scope)
{
  self->asked = sel_properties_snapshot (&self->properties);
  return try_choosing_mode (self, *scope);
}

/* Back to the mode for the last good settings. */
static State
roll_back (GstV4l2SelSrc *self, SelScope *scope)
{
  return try_choosing_mode (self, *scope = SEL_SCOPE_PLAN);
}

static gboolean
select_own_plan (GstV4l2SelSrc *self, SelScope scope)
{
  g_autoptr (GError) error = NULL;

  sel_src_make_plan (self);
  return sel_capture_select (&self->capture, scope, &error) ||
      SEL_SRC_FAIL (self, error);
}

static State
delegate (GstV4l2SelSrc *self, SelScope *scope)
{
  if (self->delegated.caps)
    return delegated_crop_serves (self) ? STATE_DONE : STATE_UNDELEGATE;

  SelRect rect = self->active.rect;
  SelRect wanted = !self->output.dmabuf_peer &&
          sel_delegated_crop_is_possible (&self->capture, rect)
      ? ask_downstream (self)
      : (SelRect){ 0 };

  if (sel_rect_is_empty (wanted) ||
      sel_rect_equal (wanted, self->delegated.declined) ||
      sel_delegated_crop_begin (&self->delegated, &self->capture, &self->plan,
          &self->output, rect, wanted))
    return STATE_DONE;
  GST_DEBUG_OBJECT (self, "the camera cannot crop for downstream");
  return select_own_plan (self, SEL_SCOPE_PLAN) ? STATE_DONE : STATE_FAILED;
}

static State
undelegate (GstV4l2SelSrc *self, SelScope *scope)
{
  GST_DEBUG_OBJECT (self, "no longer cropping for downstream");
  gst_clear_caps (&self->delegated.caps);
  /* A rectangle that has moved will move again, and one restart is enough. */
  *scope = sel_rect_is_empty (ask_downstream (self)) ? SEL_SCOPE_PLAN
                                                     : SEL_SCOPE_ANY_PLAN;
  return select_own_plan (self, *scope) ? STATE_READ_SETTINGS : STATE_FAILED;
}

static gboolean
run (GstV4l2SelSrc *self, State state)
{
  static State (*const states[]) (GstV4l2SelSrc *, SelScope *) = {
    [STATE_QUERY_PEER] = query_peer,
    [STATE_READ_SETTINGS] = read_settings,
    [STATE_PROBE] = probe,
    [STATE_REPLAN] = replan,
    [STATE_SELECT] = select_again,
    [STATE_CHOOSE_MODE] = choose_mode,
    [STATE_ROLL_BACK] = roll_back,
    [STATE_RESUME] = resume,
    [STATE_RESIZE] = resize,
    [STATE_SWITCH_MODE] = switch_mode,
    [STATE_DELEGATE] = delegate,
    [STATE_UNDELEGATE] = undelegate,
  };
  SelScope scope = self->delegated.caps ? SEL_SCOPE_PLAN : self->capture.scope;

  while (state < STATE_DONE)
    state = states[state](self, &scope);
  self->has_failed = state == STATE_FAILED;
  return !self->has_failed;
}

gboolean
sel_src_reconfigure (GstV4l2SelSrc *self, SelChange change)
{
  return !self->has_failed && run (self, (State) change);
}

gboolean
sel_src_recover (GstV4l2SelSrc *self, const GError *error)
{
  return run (
      self, refuse_settings (self, error) ? STATE_ROLL_BACK : STATE_FAILED);
}
