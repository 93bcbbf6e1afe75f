/* libyuv as a contender in jobs that convert or turn, by two routes.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <libyuv.h>

#include "tests/bench/contender.h"

#define F(format) GST_VIDEO_FORMAT_##format

/* The arguments for the three planes of I420, packed tightly at @data. */
#define PLANES_420(data, size) \
  (data), (size).w, (data) + (size).w *(size).h, (size).w / 2, \
      (data) + (size).w *(size).h * 5 / 4, (size).w / 2
#define PLANE(frame, n) (frame).data[n], (frame).info.stride[n]

static const guint32 fourccs[] = {
  [F (I420)] = FOURCC_I420,
  [F (NV12)] = FOURCC_NV12,
  [F (YUY2)] = FOURCC_YUY2,
  [F (UYVY)] = FOURCC_UYVY,
  [F (Y42B)] = FOURCC_I422,
  [F (Y444)] = FOURCC_I444,
  [F (BGRx)] = FOURCC_ARGB,
  [F (RGBA)] = FOURCC_ABGR,
  [F (RGB)] = FOURCC_RAW,
};

/* Room for three frames. */
typedef struct {
  guint8 *frames[3];
} Yuv;

static gpointer
start (const Setting *setting)
{
  if (!job_converts (setting->job) ||
      g_str_equal (setting->job->group, "unscaled"))
    return NULL;

  Yuv *yuv = g_new (Yuv, 1);

  for (guint i = 0; i < G_N_ELEMENTS (yuv->frames); i++)
    yuv->frames[i] = g_malloc0 (4 * MAX (setting->in.size, setting->out.size));
  return yuv;
}

static void
stop (gpointer state)
{
  Yuv *yuv = state;

  for (guint i = 0; i < G_N_ELEMENTS (yuv->frames); i++)
    g_free (yuv->frames[i]);
  g_free (yuv);
}

/* Turns the I420 at @scaled, and converts it. */
static void
finish (const Yuv *yuv, Setting *setting, guint8 *scaled)
{
  const Job *job = setting->job;
  SelSize size = job_scaled_size (job);
  guint8 *turned =
      job->output_format == F (I420) ? setting->dest.data[0] : yuv->frames[2];

  if (job_transposes (job))
    I420Rotate (PLANES_420 (scaled, size), PLANES_420 (turned, job->output),
        size.w, size.h, kRotate90);
  else if (job->direction)
    I420Mirror (
        PLANES_420 (scaled, size), PLANES_420 (turned, size), size.w, size.h);
  if (job->output_format != F (I420))
    ConvertFromI420 (PLANES_420 (job->direction ? turned : scaled, job->output),
        setting->dest.data[0], 0, job->output.w, job->output.h,
        fourccs[job->output_format]);
}

/* To I420, which it scales fastest, and on from there. */
static void
process_planar (gpointer state, Setting *setting, const GstVideoFrame *src)
{
  const Yuv *yuv = state;
  const Job *job = setting->job;
  SelRect from = job->rect;
  SelSize size = job_scaled_size (job);
  guint8 *scaled = job->output_format == F (I420) && !job->direction
      ? setting->dest.data[0]
      : yuv->frames[1];

  if (job->format == F (I420)) {
    I420Scale (rect_start (src, 0, from), src->info.stride[0],
        rect_start (src, 1, from), src->info.stride[1],
        rect_start (src, 2, from), src->info.stride[2], from.w, from.h,
        PLANES_420 (scaled, size), size.w, size.h, kFilterBilinear);
  } else {
    ConvertToI420 (src->data[0], src->info.size,
        PLANES_420 (yuv->frames[0], from), from.x, from.y, job->frame.w,
        job->frame.h, from.w, from.h, kRotate0, fourccs[job->format]);
    I420Scale (PLANES_420 (yuv->frames[0], from), from.w, from.h,
        PLANES_420 (scaled, size), size.w, size.h, kFilterBilinear);
  }
  finish (yuv, setting, scaled);
}

static gpointer
start_direct (const Setting *setting)
{
  const Job *job = setting->job;

  return !job->direction &&
          ((job->format == F (NV12) && job->output_format == F (RGB)) ||
              (job->format == F (BGRx) && job->output_format == F (NV12)))
      ? start (setting)
      : NULL;
}

/* Scales in the input's format, and converts once. */
static void
process_direct (gpointer state, Setting *setting, const GstVideoFrame *src)
{
  guint8 *scaled = ((Yuv *) state)->frames[0];
  SelRect from = setting->job->rect;
  SelSize to = setting->job->output;

  if (setting->job->format == F (NV12)) {
    NV12Scale (rect_start (src, 0, from), src->info.stride[0],
        rect_start (src, 1, from), src->info.stride[1], from.w, from.h, scaled,
        to.w, scaled + to.w * to.h, to.w, to.w, to.h, kFilterBilinear);
    NV12ToRAW (scaled, to.w, scaled + to.w * to.h, to.w,
        PLANE (setting->dest, 0), to.w, to.h);
  } else {
    ARGBScale (rect_start (src, 0, from), src->info.stride[0], from.w, from.h,
        scaled, 4 * to.w, to.w, to.h, kFilterBilinear);
    ARGBToNV12 (scaled, 4 * to.w, PLANE (setting->dest, 0),
        PLANE (setting->dest, 1), to.w, to.h);
  }
}

const Contender contender_libyuv_planar = { "libyuv", start, process_planar,
  stop };
const Contender contender_libyuv_direct = { "libyuv", start_direct,
  process_direct, stop };
