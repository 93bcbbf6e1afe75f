/* zimg as a contender. It takes planar formats with aligned rows.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <zimg.h>

#include "tests/bench/contender.h"

#define ALIGNMENT 32
#define LANCZOS_LOBES 2

typedef struct {
  zimg_filter_graph *graph;
  gpointer scratch;
} Zimg;

static gboolean
describe (const GstVideoInfo *info, zimg_image_format *format)
{
  zimg_image_format_default (format, ZIMG_API_VERSION);
  format->width = info->width;
  format->height = info->height;
  format->depth = info->finfo->depth[0];
  format->pixel_type = format->depth > 8 ? ZIMG_PIXEL_WORD : ZIMG_PIXEL_BYTE;
  format->subsample_w = info->finfo->w_sub[GST_VIDEO_COMP_U];
  format->subsample_h = info->finfo->h_sub[GST_VIDEO_COMP_U];
  format->color_family =
      GST_VIDEO_INFO_IS_GRAY (info) ? ZIMG_COLOR_GREY : ZIMG_COLOR_YUV;

  for (guint p = 0; p < GST_VIDEO_INFO_N_PLANES (info); p++) {
    if (info->stride[p] % ALIGNMENT)
      return FALSE;
  }
  return GST_VIDEO_INFO_N_PLANES (info) == GST_VIDEO_INFO_N_COMPONENTS (info);
}

static gpointer
start (const Setting *setting)
{
  const Job *job = setting->job;
  zimg_image_format in, out;
  zimg_graph_builder_params params;
  size_t size;

  if (job_is_copy (job) || job_converts (job) ||
      !describe (&setting->in, &in) || !describe (&setting->out, &out))
    return NULL;

  in.active_region.left = job->rect.x;
  in.active_region.top = job->rect.y;
  in.active_region.width = job->rect.w;
  in.active_region.height = job->rect.h;
  zimg_graph_builder_params_default (&params, ZIMG_API_VERSION);
  if (g_str_has_prefix (job->method, "bilinear")) {
    params.resample_filter = ZIMG_RESIZE_BILINEAR;
  } else if (job_uses (job, "lanczos")) {
    params.resample_filter = ZIMG_RESIZE_LANCZOS;
    params.filter_param_a = params.filter_param_a_uv = LANCZOS_LOBES;
  }
  params.resample_filter_uv = params.resample_filter;

  Zimg *zimg = g_new0 (Zimg, 1);

  zimg->graph = zimg_filter_graph_build (&in, &out, &params);
  if (!zimg->graph || zimg_filter_graph_get_tmp_size (zimg->graph, &size) ||
      posix_memalign (&zimg->scratch, 2 * ALIGNMENT, size))
    g_error ("%s: zimg refuses the job", job->name);
  return zimg;
}

static void
stop (gpointer state)
{
  Zimg *zimg = state;

  zimg_filter_graph_free (zimg->graph);
  free (zimg->scratch);
  g_free (zimg);
}

static void
process (gpointer state, Setting *setting, const GstVideoFrame *src)
{
  Zimg *zimg = state;
  zimg_image_buffer_const in = { ZIMG_API_VERSION };
  zimg_image_buffer out = { ZIMG_API_VERSION };

  for (guint p = 0; p < GST_VIDEO_FRAME_N_PLANES (src); p++) {
    in.plane[p].data = src->data[p];
    in.plane[p].stride = src->info.stride[p];
    out.plane[p].data = setting->dest.data[p];
    out.plane[p].stride = setting->out.stride[p];
    in.plane[p].mask = out.plane[p].mask = ZIMG_BUFFER_MAX;
  }
  if (zimg_filter_graph_process (
          zimg->graph, &in, &out, zimg->scratch, NULL, NULL, NULL, NULL))
    g_error ("%s: zimg failed", setting->job->name);
}

const Contender contender_zimg = { "zimg", start, process, stop };
