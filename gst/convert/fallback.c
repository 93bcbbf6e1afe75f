/* What one pass cannot do, in stages of whole frames.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/fallback.h"

#include "gst/convert/mapping.h"
#include "gst/convert/steps.h"

/* GStreamer's packers overrun, or misread, a group of chroma or a pair of
 * fields that the frame does not fill. */
#define PADDING 4

typedef enum {
  STAGE_WIDEN,
  STAGE_REST,
  STAGE_SCALE,
  STAGE_UNPACK,
  STAGE_TURN,
  STAGE_CONVERT,
  STAGE_COMPOSE,
  N_STAGES,
} StageName;

/* Each stage keeps its own tables, and the frame that it writes. */
typedef struct {
  SelConverter *ours;
  GstVideoConverter *stock;
  GstVideoInfo from, to;
  GstVideoFrame frame;
  guint8 *memory;
  gsize size;
} Stage;

struct _SelFallback {
  Stage stages[N_STAGES];
};

SelFallback *
sel_fallback_new (void)
{
  return g_new0 (SelFallback, 1);
}

void
sel_fallback_free (SelFallback *fallback)
{
  for (Stage *stage = fallback->stages; stage < fallback->stages + N_STAGES;
       stage++) {
    g_clear_pointer (&stage->ours, sel_converter_free);
    g_clear_pointer (&stage->stock, gst_video_converter_free);
    g_free (stage->memory);
  }
  g_free (fallback);
}

static SelSize
size_of (const GstVideoFrame *frame)
{
  return (
      SelSize){ frame->info.width, GST_VIDEO_INFO_FIELD_HEIGHT (&frame->info) };
}

/* The stage's frame, with the colours of @like; NULL without memory. */
static GstVideoFrame *
make_frame (
    Stage *stage, GstVideoFormat format, SelSize size, const GstVideoInfo *like)
{
  GstVideoFrame *frame = &stage->frame;

  if (!gst_video_info_set_format (&frame->info, format, size.w, size.h))
    return NULL;
  frame->info.colorimetry = like->colorimetry;
  frame->info.chroma_site = sel_chroma_site (like->chroma_site, like->height);

  gsize needed = frame->info.size;

  if (stage->size < needed) {
    g_free (stage->memory);
    stage->memory = g_try_malloc0 (needed);
    stage->size = stage->memory ? needed : 0;
  }
  for (guint p = 0; stage->memory && p < GST_VIDEO_FRAME_N_PLANES (frame); p++)
    frame->data[p] = stage->memory + frame->info.offset[p];
  return stage->memory ? frame : NULL;
}

/* These return @dest, or NULL if it or @src is. */
static const GstVideoFrame *
run_ours (Stage *stage, const SelConvertJob *job, const GstVideoFrame *src,
    GstVideoFrame *dest)
{
  if (!stage->ours)
    stage->ours = sel_converter_new ();
  return src && dest && sel_converter_process (stage->ours, job, src, dest)
      ? dest
      : NULL;
}

static const GstVideoFrame *
run_stock (Stage *stage, const SelConvertJob *job, const GstVideoFrame *src,
    GstVideoFrame *dest)
{
  if (!src || !dest)
    return NULL;

  GstVideoFrame from = *src, to = *dest;
  gboolean has_fields =
      job->interlaced && !(job->orientation & SEL_ORIENTATION_TRANSPOSE);

  from.info.interlace_mode = to.info.interlace_mode = has_fields
      ? GST_VIDEO_INTERLACE_MODE_INTERLEAVED
      : GST_VIDEO_INTERLACE_MODE_PROGRESSIVE;
  from.flags = to.flags = has_fields ? GST_VIDEO_FRAME_FLAG_INTERLACED : 0;
  to.info.fps_n = from.info.fps_n;
  to.info.fps_d = from.info.fps_d;
  if (!stage->stock || !gst_video_info_is_equal (&stage->from, &from.info) ||
      !gst_video_info_is_equal (&stage->to, &to.info)) {
    g_clear_pointer (&stage->stock, gst_video_converter_free);
    stage->stock = gst_video_converter_new (&from.info, &to.info, NULL);
    stage->from = from.info;
    stage->to = to.info;
  }
  if (!stage->stock)
    return NULL;
  gst_video_converter_frame (stage->stock, &from, &to);
  return dest;
}

/* A job that fills a frame with all of another of @size. */
static SelConvertJob
whole_job (const SelConvertJob *job, SelSize size, SelOrientation orientation)
{
  return (SelConvertJob){ sel_window_of_rect (sel_rect_of_size (size)),
    sel_rect_of_size (sel_size_transpose (size, orientation)), job->border_argb,
    job->method, .n_threads = job->n_threads, .orientation = orientation };
}

static SelSize
padded (SelSize size)
{
  return (SelSize){ GST_ROUND_UP_N (size.w, PADDING),
    GST_ROUND_UP_N (size.h, PADDING) };
}

/* Crops, scales and flips. A decoder's planes need not be of any format. */
static const GstVideoFrame *
scale (Stage *stage, const SelConvertJob *job, const GstVideoFrame *src)
{
  SelSize size =
      sel_size_transpose (sel_rect_size (job->target), job->orientation);
  SelConvertJob scaling = *job;

  scaling.target = sel_rect_of_size (size);
  scaling.orientation &= ~SEL_ORIENTATION_TRANSPOSE;
  scaling.converts = job->reader != NULL;
  scaling.repeats_edges = TRUE;
  if (sel_job_is_copy (&scaling) && sel_size_equal (size, size_of (src)) &&
      sel_size_equal (size, padded (size)))
    return src;
  return run_ours (stage, &scaling, src,
      make_frame (stage,
          job->reader ? GST_VIDEO_FORMAT_Y444 : GST_VIDEO_FRAME_FORMAT (src),
          padded (size), &src->info));
}

static const GstVideoFrame *
transpose (Stage *stages, const SelConvertJob *job, const GstVideoFrame *frame)
{
  SelSize size = size_of (frame);
  SelConvertJob turn = whole_job (job, size, SEL_ORIENTATION_TRANSPOSE);
  const GstVideoInfo *info = &frame->info;
  GstVideoFormat format = info->finfo->format;

  if (!sel_steps_can_do (&turn, info->finfo, info->finfo)) {
    format = info->finfo->unpack_format;
    frame = run_stock (&stages[STAGE_UNPACK], job, frame,
        make_frame (&stages[STAGE_UNPACK], format, size, info));
  }
  return run_ours (&stages[STAGE_TURN], &turn, frame,
      make_frame (
          &stages[STAGE_TURN], format, sel_rect_size (turn.target), info));
}

/* Scaled samples of under 8 bits would be rounded to those again. */
static gboolean
widen_first (Stage *stages, const SelConvertJob *job, const GstVideoFrame *src,
    GstVideoFrame *dest)
{
  const GstVideoFrame *wide = run_stock (&stages[STAGE_WIDEN], job, src,
      make_frame (&stages[STAGE_WIDEN], src->info.finfo->unpack_format,
          size_of (src), &src->info));

  return run_ours (&stages[STAGE_REST], job, wide, dest) != NULL;
}

gboolean
sel_fallback_process (SelFallback *fallback, const SelConvertJob *job,
    const GstVideoFrame *src, GstVideoFrame *dest)
{
  Stage *stages = fallback->stages, *convert = &stages[STAGE_CONVERT];
  SelConvertJob compose = whole_job (job, sel_rect_size (job->target), 0);
  GstVideoInfo colours = dest->info;

  if (job->converts &&
      (GST_VIDEO_FRAME_COMP_DEPTH (src, 0) < 8 ||
          GST_VIDEO_FORMAT_INFO_HAS_PALETTE (src->info.finfo)))
    return widen_first (stages, job, src, dest);

  const GstVideoFrame *frame = scale (&stages[STAGE_SCALE], job, src);

  if (frame && (job->orientation & SEL_ORIENTATION_TRANSPOSE))
    frame = transpose (stages, job, frame);
  if (frame && job->converts &&
      sel_rect_equal (job->target, sel_rect_of_size (size_of (dest))) &&
      sel_size_equal (size_of (frame), size_of (dest)))
    return run_stock (convert, job, frame, dest) != NULL;
  if (!job->converts)
    colours.colorimetry = src->info.colorimetry;
  if (frame && (job->converts || frame->info.finfo != dest->info.finfo))
    frame = run_stock (convert, job, frame,
        make_frame (
            convert, GST_VIDEO_FRAME_FORMAT (dest), size_of (frame), &colours));
  compose.target = job->target;
  compose.interlaced =
      job->interlaced && !(job->orientation & SEL_ORIENTATION_TRANSPOSE);
  return run_ours (&stages[STAGE_COMPOSE], &compose, frame, dest) != NULL;
}
