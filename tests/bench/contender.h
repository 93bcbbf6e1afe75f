/* A job of the benchmark, and the ways to get it done.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/convert/converter.h"

G_BEGIN_DECLS

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): a table's order. */
typedef struct {
  const gchar *group, *name;
  GstVideoFormat format;
  SelSize frame;
  SelRect rect;
  SelSize output;
  /* As videoscale names it. */
  const gchar *method;
  /* Unknown, and NULL, if the job does not convert or turn. */
  GstVideoFormat output_format;
  const gchar *direction;
  /* For the format ENCODED, which is 4:2:2 JPEG. */
  gboolean has_restart_markers;
} Job;

/* What the contenders of a job share. */
typedef struct {
  const Job *job;
  GstVideoInfo in, out;
  /* Reused for every frame, as an element's pool would do. */
  GstVideoFrame dest;
} Setting;

typedef struct {
  const gchar *name;
  /* NULL if it cannot do the job. */
  gpointer (*start) (const Setting *setting);
  void (*process) (gpointer state, Setting *setting, const GstVideoFrame *src);
  GDestroyNotify stop;
} Contender;

extern const Contender contender_ours, contender_orc, contender_moving,
    contender_zooming, contender_zero_copy, contender_videoscale,
    contender_libyuv, contender_swscale, contender_zimg, contender_floor,
    contender_avdec, contender_convertscale, contender_scale_first,
    contender_convert_first, contender_libyuv_planar, contender_libyuv_direct;

static inline gboolean
job_converts (const Job *job)
{
  return job->output_format != GST_VIDEO_FORMAT_UNKNOWN;
}

static inline gboolean
job_decodes (const Job *job)
{
  return job->format == GST_VIDEO_FORMAT_ENCODED;
}

static inline gboolean
job_transposes (const Job *job)
{
  return job->direction && g_str_has_prefix (job->direction, "90");
}

/* The output's size before it is turned. */
static inline SelSize
job_scaled_size (const Job *job)
{
  return sel_size_transpose (
      job->output, job_transposes (job) ? SEL_ORIENTATION_TRANSPOSE : 0);
}

static inline gboolean
job_is_copy (const Job *job)
{
  return !job_converts (job) &&
      sel_size_equal (sel_rect_size (job->rect), job->output);
}

static inline gboolean
job_uses (const Job *job, const gchar *method)
{
  return g_str_equal (job->method, method);
}

/* Where @rect starts in a plane. Plane n must start with component n. */
static inline guint8 *
rect_start (const GstVideoFrame *frame, gint plane, SelRect rect)
{
  const GstVideoFormatInfo *format = frame->info.finfo;

  return (guint8 *) frame->data[plane] +
      (rect.y >> format->h_sub[plane]) * frame->info.stride[plane] +
      (rect.x >> format->w_sub[plane]) * format->pixel_stride[plane];
}

G_END_DECLS
