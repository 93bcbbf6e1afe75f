/* Follows the properties while frames flow.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/src/live.h"

#include "gst/v4l2sel/debug.h"
#include "gst/v4l2sel/output.h"
#include "gst/v4l2sel/src/caps.h"
#include "gst/v4l2sel/src/capture.h"
#include "gst/v4l2sel/src/cut.h"
#include "gst/v4l2sel/src/negotiate.h"

GstFlowReturn
sel_live_send_caps (SelSession *session)
{
  GstPad *pad = GST_BASE_SRC_PAD (session->src);
  g_autoptr (GstCaps) sent = gst_pad_get_current_caps (pad);

  if (sent && gst_caps_is_equal (sent, sel_session_sent_caps (session)))
    return GST_FLOW_OK;
  if (gst_base_src_negotiate (session->src))
    return GST_FLOW_OK;
  return sel_output_is_flushing (pad) ? GST_FLOW_FLUSHING
                                      : GST_FLOW_NOT_NEGOTIATED;
}

static GstFlowReturn
start_over (SelSession *session)
{
  return sel_negotiation_restart (session) ? sel_live_send_caps (session)
                                           : GST_FLOW_ERROR;
}

/* Makes the plan, and the caps that it needs in the present format and rate.
 * FALSE if downstream takes none. */
static gboolean
refit (SelSession *session, gboolean is_resized)
{
  const SelBufferLayout *layout = sel_session_layout (session);

  /* Spares pans and zooms all work on caps. */
  if (!is_resized && layout->format->kind != SEL_FORMAT_BAYER &&
      !sel_field_is_interlaced (layout->field)) {
    sel_session_plan (session);
    return TRUE;
  }

  g_autoptr (GstStructure) allowed = sel_caps_reopen (session);

  if (!allowed)
    return FALSE;

  SelShape shape = sel_caps_choose_shape (session, allowed);

  if (is_resized)
    session->is_native = FALSE;
  if (is_resized && !sel_size_equal (shape.size, session->output.size) &&
      sel_request_fits (&session->choice.settings.request, shape.size))
    session->output = shape;
  sel_session_plan (session);
  gst_caps_take (&session->caps, sel_caps_describe (session, allowed));
  return gst_caps_can_intersect (session->caps, session->peer);
}

/* A driver may apply a live crop late, or only at the next STREAMON, and
 * nothing tells which frame is the first to show it. So unless told to use
 * hardware, restart once with a capture that every later move can do with. */
static gboolean
recapture (SelSession *session)
{
  g_autoptr (GError) error = NULL;

  if (session->choice.settings.backend == SEL_BACKEND_HARDWARE &&
      sel_capture_move_live (session))
    return TRUE;
  session->is_wide = TRUE;
  if (sel_capture_set_up (session, &error))
    return TRUE;
  GST_INFO_OBJECT (session->src, "%s", error->message);
  return FALSE;
}

GstFlowReturn
sel_live_follow (SelSession *session)
{
  SelSettings asked = sel_properties_snapshot (session->properties);
  gboolean is_unchanged = sel_settings_equal (&asked, &session->asked);
  gboolean was_cut = session->cut_caps != NULL;

  if (!sel_cut_check (session, !is_unchanged))
    return GST_FLOW_ERROR;
  if (is_unchanged)
    return was_cut && !session->cut_caps ? sel_live_send_caps (session)
                                         : GST_FLOW_OK;

  SelChoice before = session->choice;
  SelRect rect_before = session->rect;
  SelPlan plan_before = session->plan;

  if (asked.backend != before.settings.backend ||
      asked.constraint != before.settings.constraint) {
    session->is_wide = FALSE;
    return start_over (session);
  }

  session->asked = asked;
  if (!sel_session_choose (session))
    return GST_FLOW_ERROR;
  session->rect = sel_rounding_apply ((SelRounding){ before.rect, rect_before },
      session->rect, sel_rect_of_size (session->camera->bounds),
      asked.constraint);
  if (!refit (session,
          !sel_size_equal (
              sel_rect_size (rect_before), sel_rect_size (session->rect))))
    return start_over (session);
  if (!sel_plan_equal (&plan_before, &session->plan) &&
      !sel_capture_serves (session) && !recapture (session))
    return start_over (session);
  return sel_live_send_caps (session);
}
