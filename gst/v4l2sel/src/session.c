/* The state of v4l2selsrc between start and stop.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/src/session.h"

void
sel_session_stop_stream (SelSession *session)
{
  sel_captured_clear (&session->frame);
  sel_stream_stop (session->stream);
  sel_stamps_restart (&session->stamps);
  if (session->spare_pool)
    gst_buffer_pool_set_active (session->spare_pool, FALSE);
  gst_clear_object (&session->spare_pool);
}

void
sel_session_forget_cut (SelSession *session)
{
  gst_clear_caps (&session->cut_caps);
  session->is_cutting = FALSE;
}

void
sel_session_clear (SelSession *session)
{
  if (!session->camera)
    return;
  sel_session_stop_stream (session);
  sel_camera_restore (session->camera);
  gst_clear_caps (&session->peer);
  gst_clear_caps (&session->caps);
  gst_clear_caps (&session->cut_caps);
  g_clear_pointer (&session->scaler, sel_scaler_free);
  *session = (SelSession){ NULL };
}

GstElement *
sel_session_element (const SelSession *session)
{
  return GST_ELEMENT_CAST (session->src);
}

const SelBufferLayout *
sel_session_layout (const SelSession *session)
{
  return &session->camera->port.layout;
}

GstCaps *
sel_session_sent_caps (const SelSession *session)
{
  return session->cut_caps ? session->cut_caps : session->caps;
}

gboolean
sel_can_crop_format (const SelFormat *format)
{
  return sel_scaler_supports (format->video);
}

gboolean
sel_can_scale_format (const SelFormat *format)
{
  return format->kind == SEL_FORMAT_RAW && sel_can_crop_format (format);
}

gboolean
sel_session_choose (SelSession *session)
{
  SelScene scene = { session->camera->bounds, session->whole,
    session->output.size,
    session->caps &&
        !sel_can_scale_format (sel_session_layout (session)->format) };

  if (!sel_choice_update (&session->choice, sel_session_element (session),
          &session->asked, &scene))
    return FALSE;
  session->rect = session->choice.rect;
  return TRUE;
}

void
sel_session_plan (SelSession *session)
{
  session->plan = sel_plan_new (&session->choice.settings.request,
      session->rect, session->aspect, session->output);
  if (sel_field_is_interlaced (sel_session_layout (session)->field))
    sel_plan_hold_fields (&session->plan, session->rect);
  session->has_news = TRUE;
}

SelPlan
sel_session_remainder (const SelSession *session)
{
  return sel_capture_remainder (&session->outcome.capture, &session->plan);
}

GstClockTime
sel_session_duration (const SelSession *session)
{
  if (session->rate.n == 0)
    return GST_CLOCK_TIME_NONE;
  return gst_util_uint64_scale_int (
             GST_SECOND, session->rate.d, session->rate.n) /
      sel_field_row_step (sel_session_layout (session)->field);
}
