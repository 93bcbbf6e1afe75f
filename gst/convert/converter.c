/* The software crop and scale.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/converter.h"

#include "gst/convert/simd/tiers.h"
#include "gst/convert/workers.h"

#define PALETTE_BYTES (256 * sizeof (guint32))

struct _SelConverter {
  const SelKernels *kernels;
  SelWorkers *workers;
  SelFilters filters;
  SelResampler resamplers[GST_VIDEO_MAX_PLANES];
  /* What the layout of the pass was made for. */
  gboolean filtered;
  SelPass pass;
};

SelConverter *
sel_converter_new (void)
{
  SelConverter *converter = g_new0 (SelConverter, 1);

  converter->kernels = sel_tier_choose ();
  converter->workers = sel_workers_new ();
  return converter;
}

void
sel_converter_free (SelConverter *converter)
{
  sel_workers_free (converter->workers);
  sel_filters_clear (&converter->filters);
  for (gint p = 0; p < GST_VIDEO_MAX_PLANES; p++) {
    sel_resampler_clear (&converter->resamplers[p]);
    sel_border_clear (&converter->pass.planes[p].border);
  }
  g_free (converter);
}

const gchar *
sel_converter_tier (const SelConverter *converter)
{
  return converter->kernels->name;
}

gboolean
sel_converter_supports (GstVideoFormat format)
{
  const GstVideoFormatInfo *info = gst_video_format_get_info (format);

  return info && info->unpack_func && info->pack_func &&
      !GST_VIDEO_FORMAT_INFO_IS_TILED (info);
}

/* A direction that keeps its size must not be blurred, but its chroma may
 * still have to move by half a sample. */
static SelMethod
method_for (SelMethod method, gboolean resamples)
{
  return resamples || method == SEL_METHOD_NEAREST ? method
                                                   : SEL_METHOD_BILINEAR;
}

static void
configure_filters (SelConverter *converter, const SelConvertJob *job,
    const GstVideoFormatInfo *format)
{
  SelLayout *layout = &converter->pass.layout;
  gboolean filtered = job->method != SEL_METHOD_NEAREST &&
      !sel_job_is_copy (job) && !GST_VIDEO_FORMAT_INFO_HAS_PALETTE (format);
  SelMethod method = filtered ? job->method : SEL_METHOD_NEAREST;

  if (layout->format != format || converter->filtered != filtered)
    sel_layout_init (layout, format, filtered);
  converter->filtered = filtered;
  converter->filters.fetches_rows = layout->unpacked;

  sel_filters_configure (&converter->filters, layout->depth,
      (SelScaling){ method_for (method, sel_job_resamples_across (job)),
          job->window.w / job->target.w },
      (SelScaling){ method_for (method, sel_job_resamples_down (job)),
          job->window.h / job->target.h });
}

static const SelResampler *
find_resampler (SelConverter *converter, gint plane)
{
  const SelPlanePass *planes = converter->pass.planes;
  const SelRowMap *row = &planes[plane].map.row;

  /* U and V, for one, need only one table. */
  for (gint p = 0; p < plane; p++) {
    if (sel_row_map_equal (&planes[p].map.row, row))
      return planes[p].resampler;
  }
  sel_resampler_configure (&converter->resamplers[plane], converter->kernels,
      &converter->filters, row);
  return &converter->resamplers[plane];
}

static void
configure_planes (SelConverter *converter, const SelConvertJob *job)
{
  SelPass *pass = &converter->pass;

  for (gint p = 0; p < pass->layout.n_planes; p++) {
    SelPlanePass *plane = &pass->planes[p];

    sel_plane_map_init (&plane->map, &pass->layout.planes[p], job,
        &pass->src->info, &pass->dest->info);
    if (sel_job_is_copy (job) && sel_row_map_is_identity (&plane->map.row))
      plane->resampler = NULL;
    else
      plane->resampler = find_resampler (converter, p);
  }
}

static SelRect
frame_rect (const GstVideoInfo *info)
{
  return (SelRect){ 0, 0, info->width, GST_VIDEO_INFO_FIELD_HEIGHT (info) };
}

static void
configure_border (SelPass *pass, const SelConvertJob *job)
{
  SelRect frame = frame_rect (&pass->dest->info);
  SelPattern pattern;

  pass->has_border = !sel_rect_equal (job->target, frame);
  if (!pass->has_border)
    return;

  sel_border_pattern (&pass->layout, pass->dest, job->border_argb, &pattern);
  for (gint p = 0; p < pass->layout.n_planes; p++) {
    sel_border_configure (&pass->planes[p].border, &pass->layout, p, &pattern,
        job->target, frame.w);
  }
}

static gboolean
fits (const GstVideoInfo *info, SelRect rect)
{
  return sel_rect_contains (frame_rect (info), rect) &&
      MAX (rect.w, rect.h) <= SEL_MAX_SIDE &&
      MAX (info->width, info->height) <= SEL_MAX_PADDED_SIDE;
}

void
sel_converter_process (SelConverter *converter, const SelConvertJob *job,
    const GstVideoFrame *src, GstVideoFrame *dest)
{
  const GstVideoFormatInfo *format = src->info.finfo;

  g_return_if_fail (sel_converter_supports (format->format));
  g_return_if_fail (dest->info.finfo == format);
  g_return_if_fail (fits (&src->info, sel_window_cover (job->window)));
  g_return_if_fail (fits (&dest->info, job->target));

  if (GST_VIDEO_FORMAT_INFO_HAS_PALETTE (format))
    memcpy (dest->data[1], src->data[1], PALETTE_BYTES);

  converter->pass.src = src;
  converter->pass.dest = dest;
  configure_filters (converter, job, format);
  configure_planes (converter, job);
  configure_border (&converter->pass, job);
  sel_workers_run (converter->workers, &converter->pass, job->n_threads);
}

gboolean
sel_converter_view_offsets (const GstVideoInfo *info, gint x, gint y,
    gboolean interlaced, gsize offsets[GST_VIDEO_MAX_PLANES])
{
  SelLayout layout;

  if (!sel_converter_supports (GST_VIDEO_INFO_FORMAT (info)))
    return FALSE;

  memcpy (offsets, info->offset, sizeof info->offset);
  sel_layout_init (&layout, info->finfo, FALSE);
  if (layout.unpacked)
    return x == 0 && y == 0;

  for (gint p = 0; p < layout.n_planes; p++) {
    const SelPlaneLayout *plane = &layout.planes[p];
    gint row = y >> plane->y_shift;

    for (gint i = 0; i < plane->n_lanes; i++) {
      if ((x % (1 << plane->x_shift)) >> plane->lanes[i].x_shift != 0)
        return FALSE;
    }
    if (interlaced) {
      row = sel_field_row (y, plane->y_shift);
      if (sel_field_row (y + 1, plane->y_shift) != row + 1)
        return FALSE;
    }
    offsets[p] += (gssize) row * info->stride[p] +
        (x >> plane->x_shift) * sel_layout_group_size (&layout, p);
  }
  return TRUE;
}
