/* Turns the captured frame into the output buffer, in the cheapest way.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/src/deliver.h"

#include <glib/gi18n-lib.h>

#include "gst/v4l2sel/debug.h"
#include "gst/v4l2sel/driver-frame.h"
#include "gst/v4l2sel/output.h"
#include "gst/v4l2sel/raw.h"
#include "gst/v4l2sel/src/caps.h"
#include "gst/v4l2sel/src/capture.h"
#include "gst/v4l2sel/src/explain.h"
#include "gst/v4l2sel/src/weave.h"

typedef struct {
  SelSession *session;
  const SelBufferLayout *layout;
  GstBuffer *buffer;
  SelFrame frame;
  gboolean is_interleaved;
  /* What is left to do, and the same in the rows that the buffer stores. */
  SelPlan remainder, stored;
} Work;

gboolean
sel_deliver_accepts (const SelSession *session)
{
  const SelCaptured *frame = &session->frame;

  return !frame->is_damaged &&
      (sel_session_layout (session)->field != V4L2_FIELD_ALTERNATE ||
          frame->field == V4L2_FIELD_TOP || frame->field == V4L2_FIELD_BOTTOM);
}

static void
describe (Work *work)
{
  const SelSession *session = work->session;
  const SelBufferLayout *layout = work->layout;

  work->frame =
      sel_driver_frame_describe (&session->frame, layout, &session->info);
  work->frame.info.chroma_site = sel_chroma_site (session->info.chroma_site,
      session->camera->is_modal ? layout->size.h : session->whole.h);
  work->is_interleaved = V4L2_FIELD_HAS_BOTH (layout->field);
  work->stored = work->remainder = sel_session_remainder (session);
  if (layout->field == V4L2_FIELD_ALTERNATE)
    work->stored = sel_raw_field_plan (&work->remainder, layout->size.h,
        session->frame.field == V4L2_FIELD_BOTTOM);
}

static GstBufferPool *
new_spare_pool (const SelSession *session)
{
  g_autoptr (GstQuery) query =
      gst_query_new_allocation (sel_session_sent_caps (session), TRUE);
  GstBufferPool *pool = NULL;

  if (sel_output_decide_pool (query, &session->info, FALSE)) {
    gst_query_parse_nth_allocation_pool (query, 0, &pool, NULL, NULL, NULL);
    gst_buffer_pool_set_active (pool, TRUE);
  }
  return pool;
}

static GstFlowReturn
acquire (SelSession *session, GstBuffer **output)
{
  g_autoptr (GstBufferPool) pool = gst_base_src_get_buffer_pool (session->src);

  /* The driver may hold every buffer of downstream's pool. */
  if (sel_stream_is_importing (session->stream)) {
    if (!session->spare_pool)
      session->spare_pool = new_spare_pool (session);
    gst_object_replace (
        (GstObject **) &pool, GST_OBJECT_CAST (session->spare_pool));
  }
  return pool ? gst_buffer_pool_acquire_buffer (pool, output, NULL)
              : GST_FLOW_NOT_NEGOTIATED;
}

static gboolean
copy_tiles (Work *work, GstBuffer *output)
{
  GstVideoFrame src, dest;
  gboolean is_copied = FALSE;

  sel_view_ensure_meta (work->buffer, &work->frame.info);
  if (gst_video_frame_map (
          &src, &work->frame.info, work->buffer, GST_MAP_READ)) {
    if (gst_video_frame_map (
            &dest, &work->session->info, output, GST_MAP_WRITE)) {
      is_copied = gst_video_frame_copy (&dest, &src);
      gst_video_frame_unmap (&dest);
    }
    gst_video_frame_unmap (&src);
  }
  if (!is_copied)
    GST_ELEMENT_ERROR (work->session->src, RESOURCE, READ,
        (_ ("Could not copy a tiled frame. Choose another format.")), (NULL));
  return is_copied;
}

static GstFlowReturn
run_software (Work *work, GstBuffer **output)
{
  SelSession *session = work->session;
  SelScaleJob job = sel_settings_job (
      &session->choice.settings, &work->stored, work->is_interleaved);
  GstFlowReturn flow = acquire (session, output);

  if (flow != GST_FLOW_OK)
    return flow;
  if (!session->scaler)
    session->scaler = sel_scaler_new ();
  if (!(sel_can_crop_format (work->layout->format)
              ? sel_frame_scale (session->scaler, sel_session_element (session),
                    &job, &work->frame, work->buffer, &session->info, *output)
              : copy_tiles (work, *output))) {
    gst_clear_buffer (output);
    return GST_FLOW_ERROR;
  }
  gst_buffer_copy_into (
      *output, work->buffer, GST_BUFFER_COPY_TIMESTAMPS, 0, (gsize) -1);
  return GST_FLOW_OK;
}

static gboolean
can_pass_on (const Work *work)
{
  const SelSession *session = work->session;
  gboolean takes_meta = session->readers.video_meta &&
      work->layout->format->kind == SEL_FORMAT_RAW;
  gboolean is_dmabuf = sel_frame_is_dmabuf (work->buffer);

  /* Downstream asked for its own DMABufs to be filled. */
  if (session->io_mode == SEL_IO_DMABUF_IMPORT && !is_dmabuf)
    return FALSE;
  return sel_capture_is_complete (session) &&
      (takes_meta || work->frame.has_default_layout) &&
      !(is_dmabuf && sel_plan_has_border (&session->plan));
}

static SelView
choose_view (const Work *work)
{
  const SelSession *session = work->session;

  if (!sel_can_scale_format (work->layout->format) ||
      session->io_mode == SEL_IO_DMABUF_IMPORT ||
      !sel_plan_is_cut (&work->remainder) ||
      work->layout->field == V4L2_FIELD_ALTERNATE)
    return SEL_VIEW_IMPOSSIBLE;
  return sel_view_choose (session->readers, work->buffer, &work->frame.info,
      sel_window_cover (work->stored.window), work->is_interleaved);
}

static GstFlowReturn
finish_raw (Work *work, GstBuffer **output, gboolean *is_view)
{
  SelSession *session = work->session;
  gboolean passes = can_pass_on (work);
  SelView view = passes ? SEL_VIEW_IMPOSSIBLE : choose_view (work);

  /* A copy for a short queue is no change of path. */
  *is_view = view != SEL_VIEW_IMPOSSIBLE;
  if (session->frame.is_needed_back || (!passes && !*is_view))
    return run_software (work, output);

  if (passes && sel_plan_has_border (&session->plan) &&
      !sel_driver_frame_paint_border (&work->frame,
          sel_session_element (session), work->buffer, session->plan.target,
          session->choice.settings.border_color))
    return GST_FLOW_ERROR;
  *output = *is_view && work->buffer->pool
      ? sel_view_new_buffer (work->buffer)
      : g_steal_pointer (&session->frame.buffer);
  if (*is_view)
    sel_view_apply (view, *output, &work->frame.info,
        sel_window_cover (work->stored.window), work->is_interleaved);
  else if (work->layout->format->kind == SEL_FORMAT_RAW)
    sel_view_ensure_meta (*output, &work->frame.info);
  return GST_FLOW_OK;
}

static void
flag_fields (const Work *work, GstBuffer *output)
{
  guint32 field = work->session->frame.field;
  gboolean is_bottom = field == V4L2_FIELD_BOTTOM;

  if (work->is_interleaved)
    is_bottom = sel_caps_is_bottom_first (work->session,
        V4L2_FIELD_HAS_BOTH (field) ? field : work->layout->field);
  else if (work->layout->field == V4L2_FIELD_ALTERNATE)
    GST_BUFFER_FLAG_SET (output, GST_VIDEO_BUFFER_FLAG_ONEFIELD);
  else
    return;

  GST_BUFFER_FLAG_SET (output, GST_VIDEO_BUFFER_FLAG_INTERLACED);
  if (is_bottom == sel_raw_swaps_fields (&work->remainder))
    GST_BUFFER_FLAG_SET (output, GST_VIDEO_BUFFER_FLAG_TFF);
}

static GstFlowReturn
fail_to_copy (const SelSession *session)
{
  GST_ELEMENT_ERROR (session->src, RESOURCE, READ,
      (_ ("Could not copy a frame of device %s. Set \"io-mode\" to mmap."),
          session->camera->device->path),
      (NULL));
  return GST_FLOW_ERROR;
}

static GstFlowReturn
deliver_raw (SelSession *session, GstBuffer **output, gboolean *is_view)
{
  Work work = { session, sel_session_layout (session) };

  if (!sel_weave (&session->frame, work.layout))
    return fail_to_copy (session);
  work.buffer = session->frame.buffer;
  describe (&work);

  GstFlowReturn flow = finish_raw (&work, output, is_view);

  if (flow == GST_FLOW_OK)
    flag_fields (&work, *output);
  return flow;
}

static GstFlowReturn
deliver_compressed (SelSession *session, GstBuffer **output)
{
  SelCaptured *frame = &session->frame;

  *output = frame->is_needed_back ? gst_buffer_copy_deep (frame->buffer)
                                  : g_steal_pointer (&frame->buffer);
  if (*output && (frame->flags & (V4L2_BUF_FLAG_PFRAME | V4L2_BUF_FLAG_BFRAME)))
    GST_BUFFER_FLAG_SET (*output, GST_BUFFER_FLAG_DELTA_UNIT);
  return *output ? GST_FLOW_OK : fail_to_copy (session);
}

/* A frame with a wrong timestamp must not hold the report back for long. */
static gboolean
shows_the_news (const SelSession *session)
{
  return session->frame.time >= session->news_time ||
      (GstClockTime) g_get_monotonic_time () * GST_USECOND >
      session->news_time + GST_SECOND;
}

GstFlowReturn
sel_deliver (SelSession *session, GstBuffer **output)
{
  gboolean is_view = FALSE;
  GstFlowReturn flow =
      sel_format_is_compressed (sel_session_layout (session)->format)
      ? deliver_compressed (session, output)
      : deliver_raw (session, output, &is_view);

  if (flow == GST_FLOW_OK && session->has_news && shows_the_news (session)) {
    session->has_news = FALSE;
    session->news_time = 0;
    sel_explain (session, is_view);
  }
  sel_captured_clear (&session->frame);
  return flow;
}
