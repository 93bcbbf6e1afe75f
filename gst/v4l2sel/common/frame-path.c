/* The one path of a frame: it is passed on, viewed or converted.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/common/frame-path.h"

#include <glib/gi18n-lib.h>
#include <gst/allocators/allocators.h>

#include "ext/v4l2/format/formats.h"
#include "ext/v4l2/io/allocator.h"
#include "gst/convert/paint.h"
#include "gst/v4l2sel/common/debug.h"
#include "gst/v4l2sel/common/interlace.h"
#include "gst/v4l2sel/common/metas.h"

void
sel_frame_path_reset (SelFramePath *path)
{
  g_clear_pointer (&path->converter, sel_converter_free);
  sel_jpeg_clear (&path->jpeg);
  gst_clear_object (&path->views);
  *path = (SelFramePath){ path->element };
}

SelPlan
sel_frame_stored_plan (const SelFrame *frame, const SelPlan *plan)
{
  SelRect picture = frame->picture;

  if (frame->info.interlace_mode != GST_VIDEO_INTERLACE_MODE_ALTERNATE)
    return sel_plan_translate (*plan, picture.x, picture.y);

  gboolean is_bottom = GST_VIDEO_BUFFER_IS_BOTTOM_FIELD (frame->buffer);
  gint rows = GST_VIDEO_INFO_FIELD_HEIGHT (&frame->info);

  return sel_plan_translate (sel_plan_for_field (plan, picture.h, is_bottom),
      picture.x, MIN ((picture.y + is_bottom) / 2, rows - (picture.h + 1) / 2));
}

/* Whether the planes lie as downstream assumes when it reads no meta. */
static gboolean
has_layout_of (const SelFrame *frame, const GstVideoInfo *info)
{
  for (guint plane = 0; plane < GST_VIDEO_INFO_N_PLANES (info); plane++)
    if (frame->info.stride[plane] != info->stride[plane] ||
        frame->info.offset[plane] != info->offset[plane])
      return FALSE;
  return !frame->has_own_map &&
      gst_buffer_get_size (frame->buffer) >= info->size;
}

/* The CPU only ever reads a DMABuf. */
static gboolean
can_paint (const SelFrame *frame)
{
  return frame->is_ours && !sel_buffer_is_dmabuf (frame->buffer) &&
      frame->info.interlace_mode != GST_VIDEO_INTERLACE_MODE_ALTERNATE &&
      sel_paint_supports (GST_VIDEO_INFO_FORMAT (&frame->info));
}

/* Why the buffer cannot go out as it is, or NULL. */
static const gchar *
find_work (const SelDownstream *downstream, SelMetas metas,
    const SelFrame *frame, const SelPlan *plan)
{
  SelSelection held = { sel_window_of_rect (plan->target), plan->target,
    sel_rect_size (frame->picture) };
  SelSize grid = sel_chroma_grid (frame->info.finfo);

  grid.h *= sel_frame_is_interleaved (frame) ? 2 : 1;
  if (frame->needs_conversion)
    return frame->is_jpeg ? "it is to be decoded"
                          : "its colours are to be converted";
  if (plan->orientation)
    return "it is to be turned";
  if (!sel_selection_finishes (
          &held, plan, sel_plan_has_border (plan) && can_paint (frame), grid))
    return sel_plan_is_plain_crop (plan) ? "it is to be cropped"
                                         : "it is to be scaled or composed";
  if (frame->has_crop_meta)
    return "it has a crop meta";
  if (frame->has_expected_layout)
    metas = downstream->advertised;
  if (!frame->is_opaque && !(metas & SEL_META_VIDEO) &&
      !has_layout_of (frame, &downstream->info))
    return "it is padded";
  return NULL;
}

static gboolean
is_system_memory (GstBuffer *buffer)
{
  return gst_buffer_n_memory (buffer) > 0 &&
      gst_memory_is_type (
          gst_buffer_peek_memory (buffer, 0), GST_ALLOCATOR_SYSMEM);
}

static SelAction
choose_view (SelMetas metas, const SelFrame *frame, const SelPlan *plan)
{
  SelPlan stored = sel_frame_stored_plan (frame, plan);
  gboolean is_interleaved = sel_frame_is_interleaved (frame);
  gsize offsets[GST_VIDEO_MAX_PLANES];

  if (frame->forbids_view || frame->needs_conversion ||
      !sel_plan_is_plain_crop (plan) || !metas)
    return SEL_ACTION_CONVERT;
  /* Offsets mean nothing in a texture or a surface. */
  if (frame->is_opaque &&
      ((metas & SEL_META_CROP) || !sel_buffer_is_dmabuf (frame->buffer)))
    return (metas & SEL_META_CROP) ? SEL_ACTION_VIEW_BY_CROP_META
                                   : SEL_ACTION_CONVERT;
  if (!sel_plan_is_plain_crop (&stored) || frame->has_own_map ||
      sel_frame_has_split_plane (frame) ||
      (!(metas & SEL_META_VIDEO) && !frame->has_default_layout))
    return SEL_ACTION_CONVERT;

  gboolean has_offsets = sel_converter_view_offsets (&frame->info,
      (gint) stored.window.x, (gint) stored.window.y, is_interleaved, offsets);

  /* Devices that import memory may refuse planes at unaligned offsets. */
  if ((metas & SEL_META_VIDEO) && has_offsets &&
      (!(metas & SEL_META_CROP) || is_system_memory (frame->buffer)))
    return SEL_ACTION_VIEW_BY_OFFSETS;
  /* Whoever applies a crop meta does not know to keep fields apart. */
  return (metas & SEL_META_CROP) && (has_offsets || !is_interleaved)
      ? SEL_ACTION_VIEW_BY_CROP_META
      : SEL_ACTION_CONVERT;
}

/* glupload, for one, takes the whole texture behind a GstGLMemory, whatever the
 * metas say. */
static gboolean
is_plain_memory (GstBuffer *buffer)
{
  GstMemory *memory = gst_buffer_n_memory (buffer) > 0
      ? gst_buffer_peek_memory (buffer, 0)
      : NULL;

  return memory &&
      (is_system_memory (buffer) || gst_is_fd_memory (memory) ||
          SEL_IS_ALLOCATOR (memory->allocator));
}

/* The metas that `zero-copy` lets the frame rely on. What the CPU cannot read
 * cannot be copied either. */
static SelMetas
usable_metas (const SelDownstream *downstream, const SelFrame *frame,
    SelZeroCopy zero_copy)
{
  if (zero_copy == SEL_ZERO_COPY_ALWAYS || frame->is_opaque ||
      downstream->needs_dmabuf)
    return downstream->advertised;
  return zero_copy == SEL_ZERO_COPY_AUTO && is_plain_memory (frame->buffer)
      ? downstream->known
      : 0;
}

/* For a frame that the usable metas cannot describe. */
static SelAction
choose_without_metas (const SelDownstream *downstream, const SelFrame *frame,
    const SelPlan *plan, SelZeroCopy zero_copy)
{
  if (!find_work (downstream, downstream->advertised, frame, plan))
    return SEL_ACTION_COPY;
  if (choose_view (downstream->advertised, frame, plan) == SEL_ACTION_CONVERT)
    return SEL_ACTION_CONVERT;
  return zero_copy == SEL_ZERO_COPY_AUTO && is_system_memory (frame->buffer) &&
          sel_view_is_whole_rows (frame,
              sel_window_cover (sel_frame_stored_plan (frame, plan).window),
              &downstream->info)
      ? SEL_ACTION_VIEW_OF_ROWS
      : SEL_ACTION_COPY;
}

SelAction
sel_frame_path_choose (SelFramePath *path, const SelFrame *frame,
    const SelPlan *plan, const SelSettings *settings)
{
  static const gchar *const names[] = { "passed on", "viewed as whole rows",
    "viewed by plane offsets", "viewed by a crop meta",
    "copied, as \"zero-copy\" does not trust downstream with it",
    "left to a device or to software" };
  const SelDownstream *downstream = &path->downstream;
  SelMetas metas = usable_metas (downstream, frame, settings->zero_copy);
  const gchar *work = find_work (downstream, metas, frame, plan);
  SelAction action = work ? choose_view (metas, frame, plan) : SEL_ACTION_PASS;

  if (action == SEL_ACTION_CONVERT && metas != downstream->advertised)
    action =
        choose_without_metas (downstream, frame, plan, settings->zero_copy);
  if (path->logged != names[action])
    GST_DEBUG_OBJECT (path->element, "the frame is %s: %s", names[action],
        work ? work : "it is as downstream wants it");
  path->logged = names[action];
  return action;
}

/* Has to be done to every frame: the driver may have written beyond its compose
 * rectangle (COMPOSE_PADDED), and downstream anywhere. */
static gboolean
paint_border (
    SelFramePath *path, const SelFrame *frame, SelRect target, guint32 argb)
{
  GstVideoFrame mapped;

  if (!sel_frame_map (frame, path->element, GST_MAP_READWRITE, &mapped))
    return FALSE;
  sel_paint_border (&mapped, target, argb);
  gst_video_frame_unmap (&mapped);
  return TRUE;
}

static GstBuffer *
view (SelFramePath *path, const SelFrame *frame, const SelPlan *plan,
    SelAction action)
{
  SelRect stored =
      sel_window_cover (sel_frame_stored_plan (frame, plan).window);
  /* Metas count the rows of the frame even in a lone field; offsets do not. */
  SelRect rect = sel_rect_translate (
      sel_window_cover (plan->window), frame->picture.x, frame->picture.y);

  if (!path->views)
    path->views = sel_view_pool_new ();
  if (action == SEL_ACTION_VIEW_OF_ROWS)
    return sel_view_pool_acquire_rows (
        path->views, frame, stored, &path->downstream.info);

  GstBuffer *output = sel_view_pool_acquire (path->views, frame->buffer);

  if (action == SEL_ACTION_VIEW_BY_CROP_META)
    sel_view_set_crop_meta (output, frame, rect);
  else
    sel_view_set_offsets (
        output, frame, (SelRect){ rect.x, stored.y, rect.w, rect.h });
  return output;
}

gboolean
sel_frame_path_convert (SelFramePath *path, const SelFrame *frame,
    const SelPlan *plan, const SelSettings *settings, gboolean converts,
    GstVideoFrame *dest)
{
  SelPlan stored = sel_frame_stored_plan (frame, plan);
  gboolean is_interleaved = sel_frame_is_interleaved (frame);
  SelConvertJob job = { stored.window, stored.target, settings->border_color,
    settings->method, is_interleaved, is_interleaved && stored.crosses_fields,
    settings->n_threads, plan->orientation, converts };
  GstVideoFrame src;

  if (!path->converter)
    path->converter = sel_converter_new ();
  if (frame->is_jpeg)
    return sel_jpeg_convert (&path->jpeg, path->element, path->converter, job,
        frame->buffer, sel_rect_size (frame->picture), dest);
  if (!sel_frame_map (frame, path->element, GST_MAP_READ, &src))
    return FALSE;
  /* Only a driver's whole frame is ever tiled here. */
  gboolean is_done = GST_VIDEO_FORMAT_INFO_IS_TILED (src.info.finfo)
      ? gst_video_frame_copy (dest, &src)
      : sel_converter_process (path->converter, &job, &src, dest);

  gst_video_frame_unmap (&src);
  if (!is_done)
    GST_ELEMENT_ERROR (path->element, RESOURCE, NO_SPACE_LEFT,
        (_ ("There is not enough memory to convert the frame. Choose a smaller "
            "size, or an 8-bit format.")),
        (NULL));
  return is_done;
}

static gboolean
convert_into (SelFramePath *path, const SelFrame *frame, const SelPlan *plan,
    const SelSettings *settings, GstBuffer *output)
{
  const GstVideoInfo *info = &path->downstream.info;
  SelFrame blank;
  GstVideoFrame dest;

  if (!sel_frame_init (&blank, path->element, output, info, FALSE))
    return FALSE;
  /* A pool may pad its frames, and the padding is no border. */
  blank.info.width = info->width;
  blank.info.height = info->height;
  if (!sel_frame_map (&blank, path->element, GST_MAP_WRITE, &dest))
    return FALSE;

  gboolean is_done = sel_frame_path_convert (
      path, frame, plan, settings, frame->needs_conversion, &dest);

  gst_video_frame_unmap (&dest);
  sel_metas_copy (output, frame->buffer, FALSE);
  if (frame->is_jpeg)
    GST_BUFFER_FLAG_UNSET (output, GST_BUFFER_FLAG_DELTA_UNIT);
  return is_done;
}

static GstFlowReturn
convert (SelFramePath *path, const SelFrame *frame, const SelPlan *plan,
    const SelSettings *settings, GstBufferPool *pool, GstBuffer **output)
{
  guint64 n_dropped = path->jpeg.n_dropped;
  GstFlowReturn flow = pool && gst_buffer_pool_set_active (pool, TRUE)
      ? gst_buffer_pool_acquire_buffer (pool, output, NULL)
      : GST_FLOW_NOT_NEGOTIATED;

  if (flow != GST_FLOW_OK ||
      convert_into (path, frame, plan, settings, *output))
    return flow;
  gst_clear_buffer (output);
  return path->jpeg.n_dropped > n_dropped ? SEL_FLOW_DROPPED : GST_FLOW_ERROR;
}

void
sel_set_no_dmabuf_error (GError **error)
{
  g_set_error_literal (error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
      _ ("Downstream takes only DMABufs, but this picture can be made only in "
         "system memory. Remove \"memory:DMABuf\" from the caps."));
}

GstFlowReturn
sel_frame_path_run (SelFramePath *path, const SelFrame *frame,
    const SelPlan *plan, SelAction action, const SelSettings *settings,
    GstBufferPool *pool, GstBuffer **output)
{
  GstFlowReturn flow = GST_FLOW_OK;

  if (action >= SEL_ACTION_COPY || frame->is_needed_back)
    flow = convert (path, frame, plan, settings, pool, output);
  else if (action != SEL_ACTION_PASS)
    *output = view (path, frame, plan, action);
  else if (!sel_plan_has_border (plan) ||
      paint_border (path, frame, plan->target, settings->border_color))
    *output = gst_buffer_ref (frame->buffer);
  else
    flow = GST_FLOW_ERROR;

  if (flow == GST_FLOW_OK && path->downstream.needs_dmabuf &&
      !sel_buffer_is_dmabuf (*output)) {
    gst_clear_buffer (output);
    /* A driver that is short of buffers will have some again. */
    return action < SEL_ACTION_COPY && frame->is_needed_back &&
            sel_buffer_is_dmabuf (frame->buffer)
        ? SEL_FLOW_DROPPED
        : SEL_FLOW_NO_DMABUF;
  }
  if (flow == GST_FLOW_OK && sel_plan_swaps_fields (plan) &&
      (sel_frame_is_interleaved (frame) ||
          frame->info.interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE))
    sel_buffer_swap_field_flags (*output, &frame->info);
  return flow;
}
