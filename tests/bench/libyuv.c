/* libyuv as a contender.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <libyuv.h>
#include <libyuv/scale_rgb.h>

#include "tests/bench/contender.h"

typedef struct {
  enum FilterMode filter;
  /* libyuv scales no packed YUV, so that goes by way of planes. */
  guint8 *planar_in, *planar_out;
} Yuv;

static gpointer
start (const Setting *setting)
{
  const Job *job = setting->job;

  /* It has no Lanczos or cubic filter. */
  if (job_is_copy (job) || job_converts (job) ||
      !g_str_has_prefix (job->method, "bilinear"))
    return NULL;

  Yuv *yuv = g_new0 (Yuv, 1);

  yuv->filter = job_uses (job, "bilinear") ? kFilterBilinear : kFilterBox;
  yuv->planar_in = g_malloc (setting->in.size);
  yuv->planar_out = g_malloc (setting->out.size);
  return yuv;
}

static void
stop (gpointer state)
{
  Yuv *yuv = state;

  g_free (yuv->planar_in);
  g_free (yuv->planar_out);
  g_free (yuv);
}

/* The arguments for the three planes of I422, packed tightly at @data. */
#define PLANES_422(data, size) \
  (data), (size).w, (data) + (size).w *(size).h, (size).w / 2, \
      (data) + (size).w *(size).h * 3 / 2, (size).w / 2

static void
scale_packed_yuv (const Yuv *yuv, const Job *job, const guint8 *in,
    gint in_stride, guint8 *out, gint out_stride)
{
  gboolean uyvy = job->format == GST_VIDEO_FORMAT_UYVY;
  SelRect from = job->rect;
  SelSize to = job->output;

  (uyvy ? UYVYToI422 : YUY2ToI422) (
      in, in_stride, PLANES_422 (yuv->planar_in, from), from.w, from.h);
  I422Scale (PLANES_422 (yuv->planar_in, from), from.w, from.h,
      PLANES_422 (yuv->planar_out, to), to.w, to.h, yuv->filter);
  (uyvy ? I422ToUYVY : I422ToYUY2) (
      PLANES_422 (yuv->planar_out, to), out, out_stride, to.w, to.h);
}

static void
process (gpointer state, Setting *setting, const GstVideoFrame *src)
{
  const Yuv *yuv = state;
  const Job *job = setting->job;
  const GstVideoFormatInfo *format = src->info.finfo;

  for (gint p = 0; p < (gint) format->n_planes; p++) {
    const guint8 *in = rect_start (src, p, job->rect);
    guint8 *out = setting->dest.data[p];
    gint in_stride = src->info.stride[p], out_stride = setting->out.stride[p];
    SelSize from = { job->rect.w >> format->w_sub[p],
      job->rect.h >> format->h_sub[p] };
    SelSize to = { job->output.w >> format->w_sub[p],
      job->output.h >> format->h_sub[p] };

    if (format->n_planes == 1 && format->w_sub[GST_VIDEO_COMP_U]) {
      scale_packed_yuv (yuv, job, in, in_stride, out, out_stride);
    } else if (format->depth[0] > 8) {
      ScalePlane_12 ((const guint16 *) in, in_stride / 2, from.w, from.h,
          (guint16 *) out, out_stride / 2, to.w, to.h, yuv->filter);
    } else if (format->pixel_stride[p] == 1) {
      ScalePlane (in, in_stride, from.w, from.h, out, out_stride, to.w, to.h,
          yuv->filter);
    } else {
      static __typeof__ (UVScale) *const by_pixel_size[] = {
        [2] = UVScale, [3] = RGBScale, [4] = ARGBScale
      };

      by_pixel_size[format->pixel_stride[p]](in, in_stride, from.w, from.h, out,
          out_stride, to.w, to.h, yuv->filter);
    }
  }
}

const Contender contender_libyuv = { "libyuv", start, process, stop };
