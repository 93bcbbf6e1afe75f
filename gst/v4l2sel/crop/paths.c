/* The ways from an input buffer to an output buffer, and the choice of one.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/crop/paths.h"

#include <glib/gi18n-lib.h>

#include "gst/v4l2sel/crop/metas.h"
#include "gst/v4l2sel/debug.h"
#include "gst/v4l2sel/driver-frame.h"
#include "gst/v4l2sel/raw.h"

/* One input buffer, and what is to be done with it. */
typedef struct {
  SelCropStream *stream;
  GstElement *element;
  GstBuffer *buffer;
  SelFrame frame;
  gboolean has_fields;
  /* Both fields are in the buffer, on alternate rows. */
  gboolean is_interleaved;
  /* The stream's plan in what upstream sent of the picture, and the same in the
   * rows and columns that the buffer stores. */
  SelPlan plan, stored;
} Work;

typedef struct {
  SelPath path;
  SelView view;
  /* Untranslated: a look-up on every frame would cost too much. */
  const gchar *reason;
} Route;

void
sel_crop_paths_reset (SelCropPaths *paths)
{
  g_clear_pointer (&paths->scaler, sel_scaler_free);
  g_free ((gchar *) paths->last_report.reason);
  *paths = (SelCropPaths){ .transform = paths->transform };
}

static void
locate_plan (Work *work)
{
  GstVideoInterlaceMode mode = work->frame.info.interlace_mode;
  SelRect picture = work->frame.picture;

  work->is_interleaved = mode == GST_VIDEO_INTERLACE_MODE_INTERLEAVED ||
      (mode == GST_VIDEO_INTERLACE_MODE_MIXED &&
          GST_BUFFER_FLAG_IS_SET (
              work->buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED));
  work->has_fields =
      work->is_interleaved || mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE;
  work->stored = work->plan = sel_plan_translate (
      work->stream->plan, -work->stream->cut.x, -work->stream->cut.y);

  if (mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE) {
    gboolean is_bottom = GST_VIDEO_BUFFER_IS_BOTTOM_FIELD (work->buffer);
    gint rows = GST_VIDEO_INFO_FIELD_HEIGHT (&work->frame.info);

    work->stored = sel_raw_field_plan (&work->stored, picture.h, is_bottom);
    picture.y = MIN ((picture.y + is_bottom) / 2, rows - (picture.h + 1) / 2);
  }
  work->stored = sel_plan_translate (work->stored, picture.x, picture.y);
}

static gboolean
is_finished (const Work *work)
{
  const SelCropStream *stream = work->stream;
  SelSize size = sel_rect_size (work->frame.picture);

  return sel_plan_is_identity (&work->plan, size) &&
      !work->frame.has_crop_meta &&
      (stream->is_opaque || stream->readers.video_meta ||
          (work->frame.has_default_layout &&
              sel_size_equal (size, sel_raw_size (&stream->in_info))));
}

static SelView
choose_view (const Work *work)
{
  const SelCropStream *stream = work->stream;
  SelReaders readers = stream->readers;

  if (!sel_plan_is_cut (&stream->plan))
    return SEL_VIEW_IMPOSSIBLE;
  /* Offsets mean nothing in a texture or a surface. */
  if (stream->is_opaque &&
      (readers.crop_meta || !sel_frame_is_dmabuf (work->buffer)))
    return readers.crop_meta ? SEL_VIEW_CROP_META : SEL_VIEW_IMPOSSIBLE;
  if (!sel_plan_is_cut (&work->stored) ||
      (!readers.video_meta && !work->frame.has_default_layout))
    return SEL_VIEW_IMPOSSIBLE;
  return sel_view_choose (readers, work->buffer, &work->frame.info,
      sel_window_cover (work->stored.window), work->is_interleaved);
}

static const gchar *
explain_software (const SelCropStream *stream)
{
  if (stream->choice.settings.backend == SEL_BACKEND_SOFTWARE)
    return N_ ("The \"backend\" property asks for software.");
  if (sel_crop_stream_suits_hardware (stream))
    return stream->hardware.reason;
  if (sel_hardware_is_wanted (&stream->hardware))
    return N_ ("Bayer and interlaced video are not given to the device.");
  if (!sel_plan_is_cut (&stream->plan))
    return N_ ("No device is in use that could scale or compose.");
  if (stream->readers.video_meta || stream->readers.crop_meta)
    return N_ ("The metas that downstream reads cannot describe this "
               "rectangle, so it is copied.");
  return N_ ("Downstream reads neither video meta nor crop meta, so the "
             "rectangle is copied.");
}

static SelHardwareJob
hardware_job (const Work *work)
{
  return (SelHardwareJob){ work->buffer, &work->frame, work->stored,
    &work->stream->choice.settings, work->stream->held };
}

/* The one place that picks a frame's path: the cheapest comes first. */
static Route
choose_route (const Work *work)
{
  if (is_finished (work))
    return (Route){ .path = SEL_PATH_NONE };

  SelView view = choose_view (work);

  if (view != SEL_VIEW_IMPOSSIBLE)
    return (Route){ SEL_PATH_ZERO_COPY, view,
      N_ ("Downstream reads the rectangle where it lies.") };

  SelHardware *hardware = &work->stream->hardware;
  SelHardwareJob job = hardware_job (work);

  if (sel_crop_stream_suits_hardware (work->stream) &&
      sel_hardware_prepare (hardware, &job))
    return (Route){ sel_hardware_does_all (hardware) ? SEL_PATH_HARDWARE
                                                     : SEL_PATH_HYBRID,
      view, hardware->reason };
  return (Route){ SEL_PATH_SOFTWARE, view, explain_software (work->stream) };
}

static gboolean
uses_device (Route route)
{
  return route.path == SEL_PATH_HARDWARE || route.path == SEL_PATH_HYBRID;
}

static GstFlowReturn
run_zero_copy (const Work *work, SelView view, GstBuffer **output)
{
  SelRect rect = sel_rect_translate (sel_window_cover (work->plan.window),
      work->frame.picture.x, work->frame.picture.y);

  /* Metas count the rows of the frame even in a lone field; offsets do not. */
  if (view == SEL_VIEW_OFFSETS)
    rect.y = (gint) work->stored.window.y;
  *output = sel_view_new_buffer (work->buffer);
  sel_view_apply (view, *output, &work->frame.info, rect, work->is_interleaved);
  return GST_FLOW_OK;
}

static SelRect
on_offer (const SelCropStream *stream)
{
  SelRect cut = sel_crop_stream_at_hand (stream);
  SelRect hardware = stream->hardware.outcome.hardware;

  return sel_rect_is_empty (hardware)
      ? cut
      : sel_rect_translate (hardware, cut.x, cut.y);
}

static gboolean
may_use_software (const Work *work, const gchar *reason)
{
  const SelCropStream *stream = work->stream;

  if (stream->is_opaque) {
    GST_ELEMENT_ERROR (work->element, CORE, NEGOTIATION,
        (_ ("The CPU cannot read this video, and downstream reads no crop "
            "meta. Convert it to plain raw video first.")),
        ("The caps are %" GST_PTR_FORMAT, stream->in_caps));
    return FALSE;
  }
  if (stream->choice.settings.backend == SEL_BACKEND_HARDWARE) {
    GST_ELEMENT_ERROR (work->element, RESOURCE, SETTINGS,
        (_ ("Showing <%d,%d,%d,%d> at %dx%d needs software, as only "
            "<%d,%d,%d,%d> is on offer. Set \"backend\" to \"auto\"."),
            SEL_RECT_ARGS (stream->choice.rect), stream->plan.output.w,
            stream->plan.output.h, SEL_RECT_ARGS (on_offer (stream))),
        ("%s", reason));
    return FALSE;
  }
  return TRUE;
}

static SelScaler *
scaler_of (SelCropPaths *paths)
{
  if (!paths->scaler)
    paths->scaler = sel_scaler_new ();
  return paths->scaler;
}

/* Carries out @plan on @source, which @frame describes, into a buffer with the
 * input's times and metas. */
static GstFlowReturn
scale (SelCropPaths *paths, const Work *work, const SelPlan *plan,
    const SelFrame *frame, GstBuffer *source, GstBuffer **output)
{
  GstBaseTransform *transform = paths->transform;
  const SelCropStream *stream = work->stream;
  SelScaleJob job =
      sel_settings_job (&stream->choice.settings, plan, work->is_interleaved);
  GstFlowReturn flow =
      GST_BASE_TRANSFORM_GET_CLASS (transform)->prepare_output_buffer (
          transform, work->buffer, output);

  if (flow == GST_FLOW_OK &&
      !sel_frame_scale (scaler_of (paths), work->element, &job, frame, source,
          &stream->out_info, *output)) {
    gst_clear_buffer (output);
    return GST_FLOW_ERROR;
  }
  return flow;
}

static GstFlowReturn
run_software (SelCropPaths *paths, const Work *work, const gchar *reason,
    GstBuffer **output)
{
  if (!may_use_software (work, reason))
    return GST_FLOW_ERROR;
  return scale (paths, work, &work->stored, &work->frame, work->buffer, output);
}

static GstFlowReturn
finish_result (SelCropPaths *paths, const Work *work, SelCaptured *result,
    GstBuffer **output)
{
  const SelCropStream *stream = work->stream;
  const SelHardware *hardware = &stream->hardware;
  SelFrame frame = sel_driver_frame_describe (
      result, sel_m2m_output_layout (hardware->m2m), &stream->out_info);
  SelPlan remainder = sel_hardware_remainder (hardware);

  frame.info.chroma_site = stream->in_info.chroma_site;

  if (!sel_hardware_finishes (hardware) || result->is_needed_back ||
      !(stream->readers.video_meta || frame.has_default_layout))
    return scale (paths, work, &remainder, &frame, result->buffer, output);
  if (sel_plan_has_border (&remainder) &&
      !sel_driver_frame_paint_border (&frame, work->element, result->buffer,
          remainder.target, stream->choice.settings.border_color))
    return GST_FLOW_ERROR;

  *output = g_steal_pointer (&result->buffer);
  GST_BASE_TRANSFORM_GET_CLASS (paths->transform)
      ->copy_metadata (paths->transform, work->buffer, *output);
  sel_view_ensure_meta (*output, &frame.info);
  return GST_FLOW_OK;
}

/* If the device fails, software does this very frame, and @route says so. */
static GstFlowReturn
run_device (
    SelCropPaths *paths, const Work *work, Route *route, GstBuffer **output)
{
  SelHardware *hardware = &work->stream->hardware;
  SelHardwareJob job = hardware_job (work);
  g_auto (SelCaptured) result = { NULL };

  if (sel_hardware_run (
          hardware, &job, scaler_of (paths), work->element, &result))
    return finish_result (paths, work, &result, output);
  *route = (Route){ SEL_PATH_SOFTWARE, .reason = hardware->reason };
  return run_software (paths, work, route->reason, output);
}

static SelReport
report_of (const SelCropStream *stream, Route route)
{
  SelReport report = { stream->choice.requested, stream->plan.window,
    .path = route.path, .reason = route.reason };

  if (uses_device (route)) {
    report.hardware = stream->hardware.outcome.hardware;
  } else if (!sel_rect_is_empty (stream->cut)) {
    report.hardware = stream->cut;
    report.path = SEL_PATH_UPSTREAM;
  }
  return report;
}

static void
publish (SelCropPaths *paths, const SelCropStream *stream, Route route)
{
  SelReport *last = &paths->last_report;
  SelReport report = report_of (stream, route);

  if (last->path == report.path &&
      g_strcmp0 (last->reason, report.reason) == 0 &&
      sel_rect_equal (last->requested, report.requested) &&
      sel_rect_equal (last->hardware, report.hardware) &&
      sel_window_equal (last->window, report.window))
    return;
  g_free ((gchar *) last->reason);
  *last = report;
  last->reason = g_strdup (report.reason);

  report.reason = report.reason ? _ (report.reason) : NULL;
  sel_report_publish (stream->properties, &report);
}

static GstFlowReturn
run_route (
    SelCropPaths *paths, const Work *work, Route *route, GstBuffer **output)
{
  if (uses_device (*route))
    return run_device (paths, work, route, output);
  if (route->path == SEL_PATH_ZERO_COPY)
    return run_zero_copy (work, route->view, output);
  if (route->path == SEL_PATH_SOFTWARE)
    return run_software (paths, work, route->reason, output);
  *output = gst_buffer_ref (work->buffer);
  return GST_FLOW_OK;
}

GstFlowReturn
sel_crop_paths_run (SelCropPaths *paths, SelCropStream *stream,
    GstBuffer *input, GstBuffer **output)
{
  Work work = { stream, GST_ELEMENT_CAST (paths->transform), input };

  if (!sel_frame_describe (&work.frame, work.element, input, &stream->in_info,
          stream->is_opaque))
    return GST_FLOW_ERROR;
  locate_plan (&work);
  /* The source cut it for a rectangle other than the one in force. */
  if (!sel_rect_contains (sel_rect_of_size (sel_rect_size (work.frame.picture)),
          sel_window_cover (work.plan.window)))
    return GST_FLOW_OK;

  Route route = choose_route (&work);
  GstFlowReturn flow = run_route (paths, &work, &route, output);

  if (flow != GST_FLOW_OK)
    return flow;
  if (*output != input) {
    sel_crop_map_regions (*output, &stream->plan);
    if (work.has_fields && sel_raw_swaps_fields (&stream->plan))
      sel_raw_swap_field_flags (*output, &stream->in_info);
  }
  publish (paths, stream, route);
  return GST_FLOW_OK;
}
