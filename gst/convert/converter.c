/* The software crop, scale, colour conversion and rotation.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/converter.h"

#include "gst/convert/fallback.h"
#include "gst/convert/planes.h"
#include "gst/convert/simd/tiers.h"
#include "gst/convert/steps.h"
#include "gst/convert/workers.h"

#define PALETTE_BYTES (256 * sizeof (guint32))

struct _SelConverter {
  SelWorkers *workers;
  SelPass pass;
  /* NULL until it is needed. */
  SelFallback *fallback;
};

SelConverter *
sel_converter_new (void)
{
  SelConverter *converter = g_new0 (SelConverter, 1);

  converter->pass.kernels = sel_tier_choose ();
  converter->workers = sel_workers_new ();
  return converter;
}

void
sel_converter_free (SelConverter *converter)
{
  sel_workers_free (converter->workers);
  sel_pass_clear (&converter->pass);
  g_clear_pointer (&converter->fallback, sel_fallback_free);
  g_free (converter);
}

const gchar *
sel_converter_tier (const SelConverter *converter)
{
  return converter->pass.kernels->name;
}

gboolean
sel_converter_supports (GstVideoFormat format)
{
  const GstVideoFormatInfo *info = gst_video_format_get_info (format);

  return info && sel_layout_can_describe (info);
}

static SelRect
frame_rect (const GstVideoInfo *info)
{
  return (SelRect){ 0, 0, info->width, GST_VIDEO_INFO_FIELD_HEIGHT (info) };
}

static gboolean
fits (const GstVideoInfo *info, SelRect rect)
{
  return sel_rect_contains (frame_rect (info), rect) &&
      MAX (rect.w, rect.h) <= SEL_MAX_SIDE &&
      MAX (info->width, info->height) <= SEL_MAX_PADDED_SIDE;
}

static void
configure (SelPass *pass, const SelConvertJob *job)
{
  const GstVideoFormatInfo *from = pass->src->info.finfo,
                           *to = pass->dest->info.finfo;
  gboolean is_filtered = sel_job_is_filtered (job, from);

  if (pass->source_layout.format != from || pass->layout.format != to ||
      pass->is_filtered != is_filtered) {
    sel_layout_init (&pass->source_layout, from, is_filtered);
    sel_layout_init (&pass->layout, to, is_filtered);
  }
  pass->is_filtered = is_filtered;
  sel_mapping_init (&pass->mapping, job, &pass->src->info, &pass->dest->info);
  sel_steps_choose (pass, job);
  sel_border_configure (&pass->border, &pass->layout, pass->dest,
      job->repeats_edges ? frame_rect (&pass->dest->info) : job->target,
      job->interlaced && !(job->orientation & SEL_ORIENTATION_TRANSPOSE),
      job->border_argb);
}

gboolean
sel_converter_process (SelConverter *converter, const SelConvertJob *job,
    const GstVideoFrame *src, GstVideoFrame *dest)
{
  const GstVideoFormatInfo *from = src->info.finfo, *to = dest->info.finfo;
  SelPass *pass = &converter->pass;

  g_return_val_if_fail (sel_converter_supports (from->format), FALSE);
  g_return_val_if_fail (
      job->converts ? sel_converter_supports (to->format) : to == from, FALSE);
  g_return_val_if_fail (
      fits (&src->info, sel_window_cover (job->window)), FALSE);
  g_return_val_if_fail (fits (&dest->info, job->target), FALSE);

  if (!sel_steps_can_do (job, from, to)) {
    if (!converter->fallback)
      converter->fallback = sel_fallback_new ();
    return sel_fallback_process (converter->fallback, job, src, dest);
  }
  if (GST_VIDEO_FORMAT_INFO_HAS_PALETTE (from))
    memcpy (dest->data[1], src->data[1], PALETTE_BYTES);
  pass->src = src;
  pass->dest = dest;
  configure (pass, job);
  sel_workers_run (converter->workers, pass, job->n_threads);
  if (!pass->layout.unpacked)
    sel_border_paint (&pass->border, dest);
  return TRUE;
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
