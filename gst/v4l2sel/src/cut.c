/* Has the camera cut out the rectangle of a v4l2selcrop downstream.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/src/cut.h"

#include "gst/v4l2sel/debug.h"
#include "gst/v4l2sel/handup.h"
#include "gst/v4l2sel/src/capture.h"

/* In the camera's coordinates. */
static SelRect
ask (const SelSession *session)
{
  SelRect rect =
      sel_handup_ask (GST_BASE_SRC_PAD (session->src), session->output.size);

  return sel_rect_translate (rect, session->rect.x, session->rect.y);
}

static gboolean
can_cut (const SelSession *session)
{
  const SelBufferLayout *layout = sel_session_layout (session);

  return sel_setup_can_crop (session->camera) && !session->is_wide &&
      session->choice.settings.backend == SEL_BACKEND_AUTO &&
      session->camera->pinned_size.w == 0 &&
      sel_can_crop_format (layout->format) &&
      !sel_field_is_interlaced (layout->field) &&
      sel_plan_is_cut (&session->plan) &&
      !sel_request_crops (&session->choice.settings.request) &&
      sel_window_equal (
          session->plan.window, sel_window_of_rect (session->rect));
}

static gboolean
take_back (SelSession *session)
{
  g_autoptr (GError) error = NULL;

  sel_session_forget_cut (session);
  sel_session_plan (session);
  return sel_capture_set_up (session, &error) ||
      sel_post_error (sel_session_element (session), error);
}

/* The driver's rounding goes out as it is: the transform has to look at the
 * frame anyway. */
static gboolean
make_cut (SelSession *session, SelRect wanted)
{
  SelRect needed = sel_rect_align_out (
      wanted, sel_format_grid (sel_session_layout (session)->format));

  session->is_cutting = TRUE;
  session->plan = sel_plan_of_rect (sel_rect_intersect (needed, session->rect));
  if (!sel_capture_set_up (session, NULL))
    return take_back (session);

  SelRect cut = sel_window_round (session->outcome.capture.crop);

  session->plan = sel_plan_of_rect (cut);
  if (!sel_capture_is_complete (session) ||
      !sel_rect_contains (session->rect, cut) ||
      sel_rect_equal (session->rect, cut))
    return take_back (session);

  GST_INFO_OBJECT (session->src, "cutting " SEL_RECT_FORMAT " for downstream",
      SEL_RECT_ARGS (cut));
  session->cut_caps = sel_handup_mark (session->caps,
      sel_rect_translate (cut, -session->rect.x, -session->rect.y));
  sel_handup_guard (GST_BASE_SRC_PAD (session->src));
  return TRUE;
}

gboolean
sel_cut_check (SelSession *session, gboolean is_in_the_way)
{
  if (!session->cut_caps)
    return TRUE;

  SelRect wanted = ask (session);

  if (!is_in_the_way &&
      sel_rect_contains (sel_window_round (session->plan.window), wanted))
    return TRUE;
  /* A rectangle that has moved will move again, and one restart is enough. */
  session->is_wide = !sel_rect_is_empty (wanted);
  return take_back (session);
}

gboolean
sel_cut_review (SelSession *session)
{
  if (session->cut_caps)
    return sel_cut_check (session, FALSE);

  SelRect wanted = can_cut (session) ? ask (session) : (SelRect){ 0 };

  if (sel_rect_is_empty (wanted) ||
      sel_rect_equal (wanted, session->declined_cut))
    return TRUE;
  if (!make_cut (session, wanted))
    return FALSE;
  session->declined_cut = session->cut_caps ? (SelRect){ 0 } : wanted;
  return TRUE;
}
