/* Has the camera capture for the session's plan.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/src/capture.h"

#include <glib/gi18n-lib.h>

#include "gst/scale/paint.h"

static gboolean
software_can_do (const SelSession *session, const SelPlan *plan)
{
  const SelFormat *format = sel_session_layout (session)->format;

  return session->choice.settings.backend != SEL_BACKEND_HARDWARE &&
      (sel_can_scale_format (format) ||
          (sel_can_crop_format (format) && sel_plan_is_cut (plan)));
}

/* Not in a DMABuf, which the CPU only ever reads, nor in a lone field. */
static gboolean
can_paint_in_place (const SelSession *session)
{
  const SelBufferLayout *layout = sel_session_layout (session);

  return sel_paint_supports (layout->format->video) &&
      layout->format->kind == SEL_FORMAT_RAW &&
      layout->field != V4L2_FIELD_ALTERNATE &&
      session->io_mode != SEL_IO_DMABUF;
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

static SelWish
wish_of (const SelSession *session)
{
  const SelBufferLayout *layout = sel_session_layout (session);
  const SelSettings *settings = &session->choice.settings;
  gboolean is_interlaced = sel_field_is_interlaced (layout->field);
  gboolean can_scale = sel_can_scale_format (layout->format);
  SelWish wish = {
    .plan = session->plan,
    .grid = grid_of (layout),
    .allows_shared_scaling = can_scale && !is_interlaced,
    .allows_border = can_paint_in_place (session),
    .is_strict = !software_can_do (session, &session->plan),
    .pinned = session->camera->pinned_size,
    .asks_for_crop = session->is_cutting ||
        sel_request_crops (&settings->request) || settings->request.zoom != 1,
  };
  gboolean is_default = !wish.asks_for_crop &&
      sel_window_equal (wish.plan.window, sel_window_of_rect (session->whole));

  wish.allows_scaling = can_scale || wish.is_strict;
  /* An odd origin would rename a Bayer pattern or swap fields, unannounced. */
  wish.allows_any_origin = !is_interlaced &&
      layout->format->kind != SEL_FORMAT_BAYER &&
      (wish.is_strict || is_default ||
          settings->constraint != SEL_CONSTRAINT_EXACT);
  return wish;
}

void
sel_capture_round_rect (SelSession *session)
{
  const SelSettings *settings = &session->choice.settings;

  if (settings->constraint != SEL_CONSTRAINT_EXACT &&
      settings->backend != SEL_BACKEND_SOFTWARE &&
      sel_request_crops (&settings->request) &&
      sel_setup_can_crop (session->camera))
    session->rect = sel_negotiate_rounding (
        session->camera->selector, session->rect, settings->constraint);
}

gboolean
sel_capture_is_complete (const SelSession *session)
{
  return sel_capture_finishes (&session->outcome.capture, &session->plan,
      can_paint_in_place (session), grid_of (sel_session_layout (session)));
}

static gboolean
can_be_finished (const SelSession *session)
{
  SelPlan remainder = sel_session_remainder (session);

  return sel_capture_is_complete (session) ||
      (sel_capture_covers (&session->outcome.capture, &session->plan) &&
          software_can_do (session, &remainder));
}

/* Whether a new capture would have no more detail. A wide one that lacked some
 * from the start was chosen for that reason. */
static gboolean
is_as_good_as_they_get (const SelSession *session)
{
  const SelCamera *camera = session->camera;
  const SelCapture *capture = &session->outcome.capture;

  return session->is_wide &&
      (camera->is_modal || !sel_setup_can_crop (camera) ||
          (sel_size_equal (sel_rect_size (sel_window_round (capture->crop)),
               camera->bounds) &&
              sel_capture_loses_detail (capture, &session->captured_for)));
}

gboolean
sel_capture_serves (const SelSession *session)
{
  return can_be_finished (session) &&
      (!sel_capture_loses_detail (&session->outcome.capture, &session->plan) ||
          is_as_good_as_they_get (session));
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
explain_shortfall (const SelSession *session, GError **error)
{
  const SelFormat *format = sel_session_layout (session)->format;
  const SelCapture *offer = &session->outcome.capture;
  g_autofree gchar *asked = describe_window (session->plan.window);
  const gchar *cure;

  if (session->choice.settings.backend == SEL_BACKEND_HARDWARE)
    cure = _ ("Set \"backend\" to auto to have software do the rest.");
  else if (session->camera->pinned_size.w > 0 && !session->camera->is_modal)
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
      session->camera->device->path, asked, session->plan.target.w,
      session->plan.target.h, SEL_RECT_ARGS (sel_window_round (offer->crop)),
      offer->compose.w, offer->compose.h, cure);
}

static SelReach
reach_of (const SelSession *session, const SelWish *wish)
{
  gboolean is_untouched = session->is_native &&
      sel_window_equal (
          session->plan.window, sel_window_of_rect (session->whole));

  if (wish->is_strict || (is_untouched && !session->is_wide))
    return SEL_REACH_TIGHT;
  if (session->choice.settings.backend == SEL_BACKEND_SOFTWARE)
    return SEL_REACH_DEFAULT;
  return session->is_wide ? SEL_REACH_ALL : SEL_REACH_TIGHT;
}

gboolean
sel_capture_set_up (SelSession *session, GError **error)
{
  SelWish wish = wish_of (session);

  sel_session_stop_stream (session);
  session->captured_for = session->plan;
  session->has_news = TRUE;
  session->news_time = 0;

  gint failure = sel_setup_capture (session->camera, &wish,
      reach_of (session, &wish), session->rate, &session->outcome, error);

  if (failure && failure != ERANGE)
    return FALSE;
  if (failure || !can_be_finished (session)) {
    explain_shortfall (session, error);
    return FALSE;
  }
  /* A new size may have reset the rate. */
  if (session->caps && session->rate_is_settable)
    sel_port_set_rate (&session->camera->port, session->rate);
  return TRUE;
}

gboolean
sel_capture_move_live (SelSession *session)
{
  SelWish wish = wish_of (session);

  /* Frames on their way would get the new border around the old picture. */
  if (!sel_setup_can_crop (session->camera) ||
      !sel_stream_is_running (session->stream) ||
      !sel_rect_equal (session->outcome.capture.compose, wish.plan.target) ||
      !sel_negotiate_live (session->camera->selector, &wish, &session->outcome))
    return FALSE;
  if (session->news_time == 0)
    session->news_time = g_get_monotonic_time () * GST_USECOND;
  return TRUE;
}

static gboolean
start_once (SelSession *session, GError **error)
{
  g_autoptr (GstBufferPool) pool = gst_base_src_get_buffer_pool (session->src);
  SelStreamConfig config = { session->io_mode, session->held,
    sel_capture_is_complete (session) && !sel_plan_has_border (&session->plan),
    pool };

  return sel_setup_start (session->camera, session->stream, &config, error);
}

gboolean
sel_capture_start (SelSession *session, GError **error)
{
  if (sel_stream_is_running (session->stream) || start_once (session, error))
    return TRUE;
  return !*error && sel_capture_set_up (session, error) &&
      start_once (session, error);
}
