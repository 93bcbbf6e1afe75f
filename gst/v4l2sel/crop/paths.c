/* The ways from an input buffer to an output buffer, and the choice of one.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/crop/paths.h"

#include <glib/gi18n-lib.h>
#include <gst/allocators/allocators.h>

#include "gst/v4l2sel/crop/metas.h"
#include "gst/v4l2sel/debug.h"
#include "gst/v4l2sel/frame.h"
#include "gst/v4l2sel/raw.h"

/* One input buffer, and what is to be done with it. */
typedef struct {
  const SelCropStream *stream;
  GstElement *element;
  GstBuffer *buffer;
  SelFrame frame;
  gboolean has_fields;
  /* Both fields are in the buffer, on alternate rows. */
  gboolean is_interleaved;
  /* The stream's plan, in the rows and columns that the buffer stores. */
  SelPlan stored;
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
  work->stored = work->stream->plan;

  if (mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE) {
    gboolean is_bottom = GST_VIDEO_BUFFER_IS_BOTTOM_FIELD (work->buffer);
    gint rows = GST_VIDEO_INFO_FIELD_HEIGHT (&work->frame.info);

    work->stored = sel_raw_field_plan (&work->stored, picture.h, is_bottom);
    picture.y = MIN ((picture.y + is_bottom) / 2, rows - (picture.h + 1) / 2);
  }
  work->stored.window.x += picture.x;
  work->stored.window.y += picture.y;
}

static gboolean
is_finished (const Work *work)
{
  const SelCropStream *stream = work->stream;

  return sel_plan_is_identity (&stream->plan, stream->picture) &&
      !work->frame.has_crop_meta &&
      (stream->is_opaque || stream->readers.video_meta ||
          (work->frame.has_default_layout &&
              sel_size_equal (stream->picture,
                  (SelSize){ stream->in_info.width, stream->in_info.height })));
}

static gboolean
is_dmabuf (GstBuffer *buffer)
{
  return gst_buffer_n_memory (buffer) > 0 &&
      gst_is_dmabuf_memory (gst_buffer_peek_memory (buffer, 0));
}

static SelView
choose_view (const Work *work)
{
  const SelCropStream *stream = work->stream;
  SelReaders readers = stream->readers;

  if (!sel_plan_is_cut (&stream->plan))
    return SEL_VIEW_IMPOSSIBLE;
  /* Offsets mean nothing in a texture or a surface. */
  if (stream->is_opaque && (readers.crop_meta || !is_dmabuf (work->buffer)))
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
  if (!sel_plan_is_cut (&stream->plan))
    return N_ ("No device is in use that could scale or compose.");
  if (stream->readers.video_meta || stream->readers.crop_meta)
    return N_ ("The metas that downstream reads cannot describe this "
               "rectangle, so it is copied.");
  return N_ ("Downstream reads neither video meta nor crop meta, so the "
             "rectangle is copied.");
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
  return (Route){ SEL_PATH_SOFTWARE, view, explain_software (work->stream) };
}

static GstFlowReturn
run_zero_copy (const Work *work, SelView view, GstBuffer **output)
{
  SelRect rect =
      sel_rect_translate (sel_window_cover (work->stream->plan.window),
          work->frame.picture.x, work->frame.picture.y);

  /* Metas count the rows of the frame even in a lone field; offsets do not. */
  if (view == SEL_VIEW_OFFSETS)
    rect.y = (gint) work->stored.window.y;
  *output = sel_view_new_buffer (work->buffer);
  sel_view_apply (view, *output, &work->frame.info, rect, work->is_interleaved);
  return GST_FLOW_OK;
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
            stream->plan.output.h,
            SEL_RECT_ARGS (sel_rect_of_size (stream->picture))),
        ("%s", reason));
    return FALSE;
  }
  return TRUE;
}

static gboolean
scale_into (SelScaler *scaler, const Work *work, GstBuffer *output)
{
  const SelCropStream *stream = work->stream;
  SelScaleJob job = sel_settings_job (
      &stream->choice.settings, &work->stored, work->is_interleaved);

  return sel_frame_scale (scaler, work->element, &job, &work->frame,
      work->buffer, &stream->out_info, output);
}

static GstFlowReturn
run_software (SelCropPaths *paths, const Work *work, const gchar *reason,
    GstBuffer **output)
{
  GstBaseTransform *transform = paths->transform;

  if (!may_use_software (work, reason))
    return GST_FLOW_ERROR;
  if (!paths->scaler)
    paths->scaler = sel_scaler_new ();

  GstFlowReturn flow =
      GST_BASE_TRANSFORM_GET_CLASS (transform)->prepare_output_buffer (
          transform, work->buffer, output);

  if (flow == GST_FLOW_OK && !scale_into (paths->scaler, work, *output)) {
    gst_clear_buffer (output);
    return GST_FLOW_ERROR;
  }
  return flow;
}

static void
report (SelCropPaths *paths, const SelCropStream *stream, Route route)
{
  SelReport *last = &paths->last_report;

  if (last->path == route.path && last->reason == route.reason &&
      sel_rect_equal (last->requested, stream->choice.requested) &&
      sel_window_equal (last->window, stream->plan.window))
    return;
  *last = (SelReport){ .requested = stream->choice.requested,
    .window = stream->plan.window,
    .path = route.path,
    .reason = route.reason };

  SelReport translated = *last;

  translated.reason = route.reason ? _ (route.reason) : NULL;
  sel_report_publish (stream->properties, &translated);
}

GstFlowReturn
sel_crop_paths_run (SelCropPaths *paths, const SelCropStream *stream,
    GstBuffer *input, GstBuffer **output)
{
  Work work = { stream, GST_ELEMENT_CAST (paths->transform), input };
  GstFlowReturn flow = GST_FLOW_OK;

  if (!sel_frame_describe (&work.frame, work.element, input, &stream->in_info,
          stream->is_opaque))
    return GST_FLOW_ERROR;
  locate_plan (&work);

  Route route = choose_route (&work);

  if (route.path == SEL_PATH_NONE)
    *output = gst_buffer_ref (input);
  else if (route.path == SEL_PATH_ZERO_COPY)
    flow = run_zero_copy (&work, route.view, output);
  else
    flow = run_software (paths, &work, route.reason, output);
  if (flow != GST_FLOW_OK)
    return flow;

  if (route.path != SEL_PATH_NONE) {
    sel_crop_map_regions (*output, &stream->plan);
    if (work.has_fields && sel_raw_swaps_fields (&stream->plan))
      sel_raw_swap_field_flags (*output, &stream->in_info);
  }
  report (paths, stream, route);
  return GST_FLOW_OK;
}
