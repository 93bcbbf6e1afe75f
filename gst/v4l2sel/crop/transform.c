/* v4l2selcrop's work on one buffer: the frame path, or a device before it.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/crop/transform.h"

#include <glib/gi18n-lib.h>

#include "ext/v4l2/io/buffer-pool.h"
#include "gst/v4l2sel/common/debug.h"
#include "gst/v4l2sel/common/dmabuf-caps.h"
#include "gst/v4l2sel/common/metas.h"

static const gchar *
explain_software (
    const SelCropNegotiation *negotiation, const SelDownstream *downstream)
{
  if (negotiation->active.settings.backend == SEL_BACKEND_SOFTWARE)
    return N_ ("The \"backend\" property asks for software.");
  if (negotiation->is_jpeg)
    return N_ ("JPEG is decoded in software.");
  if (sel_crop_negotiation_suits_m2m (negotiation))
    return negotiation->m2m.reason;
  if (sel_m2m_scaler_is_wanted (&negotiation->m2m))
    return N_ ("Bayer and interlaced video are not given to the device.");
  if (negotiation->converts || negotiation->plan.orientation)
    return N_ ("No device is in use that could convert or turn the picture.");
  if (!sel_plan_is_plain_crop (&negotiation->plan))
    return N_ ("No device is in use that could scale or compose.");
  if (downstream->advertised)
    return N_ ("The metas that downstream reads cannot describe this "
               "rectangle, so it is copied.");
  return N_ ("Downstream reads neither video meta nor crop meta, so the "
             "rectangle is copied.");
}

static gboolean
may_use_software (const SelCropNegotiation *negotiation, GError **error)
{
  SelRect received = sel_crop_negotiation_received_rect (negotiation);
  SelRect offered = sel_rect_is_empty (negotiation->m2m.driver_crop)
      ? received
      : sel_rect_translate (
            negotiation->m2m.driver_crop, received.x, received.y);

  if (negotiation->is_opaque)
    g_set_error_literal (error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
        _ ("The CPU cannot read this video, and downstream reads no crop "
           "meta. Convert it to plain raw video first."));
  else if (negotiation->active.settings.backend == SEL_BACKEND_HARDWARE)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        _ ("Showing <%d,%d,%d,%d> at %dx%d needs software, as only "
           "<%d,%d,%d,%d> is on offer. Set \"backend\" to \"auto\"."),
        SEL_RECT_ARGS (negotiation->active.rect), negotiation->plan.output.w,
        negotiation->plan.output.h, SEL_RECT_ARGS (offered));
  return *error == NULL;
}

/* If the device is of use, its @result takes the place of @frame, and what it
 * leaves to do that of @plan. If it fails, software does this very frame. */
static gboolean
run_m2m (SelCropNegotiation *negotiation, SelFramePath *path, SelFrame *frame,
    SelPlan *plan, GstBuffer **result)
{
  SelM2mScaler *scaler = &negotiation->m2m;
  SelSettings settings = negotiation->active.settings;
  SelM2mJob job = { frame, sel_frame_stored_plan (frame, plan), &settings,
    path };
  GstVideoInfo info;

  /* Software may have no DMABuf in which to finish, or to follow a move. */
  if (negotiation->gives_dmabuf)
    settings.backend = SEL_BACKEND_HARDWARE;
  if (!sel_crop_negotiation_suits_m2m (negotiation) ||
      !sel_m2m_scaler_prepare (scaler, &job) ||
      !sel_m2m_scaler_run (scaler, &job, result))
    return FALSE;
  const GstVideoInfo *colours =
      scaler->converts ? &negotiation->out_info : &negotiation->in_info;

  sel_metas_copy (*result, frame->buffer, FALSE);
  sel_buffer_layout_default_info (sel_m2m_output_layout (scaler->m2m), &info);
  info.colorimetry = colours->colorimetry;
  info.chroma_site = colours->chroma_site;
  gboolean was_dmabuf = sel_buffer_is_dmabuf (frame->buffer);

  sel_frame_init (frame, path->element, *result, &info, FALSE);
  /* A copy would end a chain of DMABufs. */
  frame->has_expected_layout = was_dmabuf;
  frame->is_ours = frame->forbids_view = TRUE;
  frame->needs_conversion = negotiation->converts && !scaler->converts;
  frame->is_needed_back = sel_m2m_needs_result_back (scaler->m2m);
  *plan = sel_m2m_scaler_remainder (scaler);
  return TRUE;
}

/* A video meta that says DMA_DRM contradicts caps of system memory. */
static gboolean
is_unmappable_downstream (
    const SelCropNegotiation *negotiation, GstBuffer *input)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (input);

  return negotiation->gets_dmabuf && !negotiation->gives_dmabuf && meta &&
      sel_format_is_dma_drm (meta->format);
}

static void
transform_metas (
    const SelCropNegotiation *negotiation, GstBuffer *output, GstBuffer *input)
{
  SelMetaTransform transform = { &negotiation->plan, negotiation->in_info,
    negotiation->out_info };

  transform.in_info.width = negotiation->picture.w;
  transform.in_info.height = negotiation->picture.h;
  sel_metas_transform (output, input, &transform);
}

GstFlowReturn
sel_crop_transform (SelCropNegotiation *negotiation, SelFramePath *path,
    GstBufferPool *pool, GstBuffer *input, GstBuffer **output, GError **error)
{
  SelRect delegated = negotiation->delegated;
  SelPlan plan =
      sel_plan_translate (negotiation->plan, -delegated.x, -delegated.y);
  SelReport report = { negotiation->active.requested, negotiation->plan.window,
    delegated };
  g_autoptr (GstBuffer) result = NULL;
  SelFrame frame;

  if (negotiation->is_jpeg)
    sel_frame_init_jpeg (&frame, input, negotiation->picture);
  else if (!sel_frame_init (&frame, path->element, input, &negotiation->in_info,
               negotiation->is_opaque))
    return GST_FLOW_ERROR;
  /* The source cropped it for a rectangle other than the one in force. */
  if (!sel_rect_contains (sel_rect_of_size (sel_rect_size (frame.picture)),
          sel_window_cover (plan.window)))
    return GST_FLOW_OK;

  frame.needs_conversion = negotiation->converts;
  frame.is_needed_back = is_unmappable_downstream (negotiation, input);
  /* Our own elements upstream leave it to this one whom to trust. */
  frame.has_expected_layout = !gst_buffer_get_parent_buffer_meta (input) &&
      !SEL_IS_BUFFER_POOL (input->pool);

  SelAction action = sel_frame_path_choose (
      path, &frame, &plan, &negotiation->active.settings);

  if (action == SEL_ACTION_CONVERT &&
      run_m2m (negotiation, path, &frame, &plan, &result)) {
    action = sel_frame_path_choose (
        path, &frame, &plan, &negotiation->active.settings);
    report.path = sel_m2m_scaler_does_all (&negotiation->m2m)
        ? SEL_PATH_HARDWARE
        : SEL_PATH_HYBRID;
    report.hardware = negotiation->m2m.driver_crop;
    report.reason = negotiation->m2m.reason;
  } else if (action == SEL_ACTION_CONVERT) {
    report.path = SEL_PATH_SOFTWARE;
    report.reason = explain_software (negotiation, &path->downstream);
    if (!may_use_software (negotiation, error)) {
      GST_WARNING_OBJECT (path->element, "%s", report.reason);
      return GST_FLOW_ERROR;
    }
  } else if (action == SEL_ACTION_COPY) {
    report.path = SEL_PATH_SOFTWARE;
    report.reason =
        N_ ("Downstream is not known to read a cropped view rightly, or "
            "\"zero-copy\" is never, so the rectangle is copied.");
  } else if (action != SEL_ACTION_PASS) {
    report.path = SEL_PATH_ZERO_COPY;
    report.reason = N_ ("Downstream reads the rectangle where it lies.");
  }
  if (!result && !sel_rect_is_empty (delegated))
    report.path = SEL_PATH_UPSTREAM;

  GstFlowReturn flow = sel_frame_path_run (
      path, &frame, &plan, action, &negotiation->active.settings, pool, output);

  gst_clear_buffer (&result);
  if (flow != GST_FLOW_OK)
    return flow;
  if (*output != input)
    transform_metas (negotiation, *output, input);
  sel_report_publish (&negotiation->properties->report, path->element, &report);
  return GST_FLOW_OK;
}
