/* libswscale as a contender.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <libswscale/swscale.h>

#include "tests/bench/contender.h"

#define LANCZOS_LOBES 2

static const enum AVPixelFormat formats[] = {
  [GST_VIDEO_FORMAT_I420] = AV_PIX_FMT_YUV420P,
  [GST_VIDEO_FORMAT_Y42B] = AV_PIX_FMT_YUV422P,
  [GST_VIDEO_FORMAT_Y444] = AV_PIX_FMT_YUV444P,
  [GST_VIDEO_FORMAT_YUY2] = AV_PIX_FMT_YUYV422,
  [GST_VIDEO_FORMAT_UYVY] = AV_PIX_FMT_UYVY422,
  [GST_VIDEO_FORMAT_NV12] = AV_PIX_FMT_NV12,
  [GST_VIDEO_FORMAT_NV21] = AV_PIX_FMT_NV21,
  [GST_VIDEO_FORMAT_BGRx] = AV_PIX_FMT_BGR0,
  [GST_VIDEO_FORMAT_RGBA] = AV_PIX_FMT_RGBA,
  [GST_VIDEO_FORMAT_RGB] = AV_PIX_FMT_RGB24,
  [GST_VIDEO_FORMAT_BGR] = AV_PIX_FMT_BGR24,
  [GST_VIDEO_FORMAT_GRAY8] = AV_PIX_FMT_GRAY8,
  [GST_VIDEO_FORMAT_I420_10LE] = AV_PIX_FMT_YUV420P10LE,
};

static gpointer
start (const Setting *setting)
{
  const Job *job = setting->job;
  gdouble parameters[] = { SWS_PARAM_DEFAULT, SWS_PARAM_DEFAULT };
  gint flags = SWS_BICUBIC;

  if (job_is_copy (job))
    return NULL;

  if (job_uses (job, "bilinear")) {
    flags = SWS_FAST_BILINEAR;
  } else if (job_uses (job, "bilinear2")) {
    flags = SWS_BILINEAR;
  } else if (job_uses (job, "lanczos")) {
    flags = SWS_LANCZOS;
    parameters[0] = LANCZOS_LOBES;
  }
  return sws_getContext (job->rect.w, job->rect.h, formats[job->format],
      job_scaled_size (job).w, job_scaled_size (job).h,
      formats[GST_VIDEO_INFO_FORMAT (&setting->out)], flags, NULL, NULL,
      parameters);
}

static void
process (gpointer state, Setting *setting, const GstVideoFrame *src)
{
  const guint8 *planes[GST_VIDEO_MAX_PLANES] = { 0 };

  for (gint p = 0; p < (gint) GST_VIDEO_FRAME_N_PLANES (src); p++)
    planes[p] = rect_start (src, p, setting->job->rect);
  /* It cannot turn, and is let off that. */
  SelSize size = job_scaled_size (setting->job);
  gint strides[GST_VIDEO_MAX_PLANES];

  for (gint p = 0; p < GST_VIDEO_MAX_PLANES; p++)
    strides[p] = setting->out.stride[p] * size.w / setting->out.width;
  sws_scale (state, planes, src->info.stride, 0, setting->job->rect.h,
      (guint8 **) setting->dest.data, strides);
}

const Contender contender_swscale = { "swscale", start, process,
  (GDestroyNotify) sws_freeContext };
