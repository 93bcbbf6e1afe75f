/* Adds planes to a pass, and sets up the resampler for them.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/planes.h"

/* Fewer cost more in calls than they save in the cache. */
#define MIN_STRIP_ROWS 16

gboolean
sel_job_is_filtered (const SelConvertJob *job, const GstVideoFormatInfo *format)
{
  /* A flip can put chroma, or a field's rows, between the source's. */
  gboolean moves_samples = job->converts ||
      (job->orientation &&
          (job->interlaced || format->w_sub[GST_VIDEO_COMP_U] > 0));

  return job->method != SEL_METHOD_NEAREST &&
      !GST_VIDEO_FORMAT_INFO_HAS_PALETTE (format) &&
      (moves_samples || sel_job_resamples_across (job) ||
          sel_job_resamples_down (job));
}

/* The frame may end before its last group does. */
static SelRect
area_at (const SelPass *pass, SelPlace place)
{
  if (place == SEL_PLACE_FRAME || place == SEL_PLACE_TRANSPOSED)
    return sel_rect_intersect (
        pass->area, sel_rect_of_size (pass->mapping.dest_size));
  return pass->area;
}

gint
sel_pass_add_plane (SelPass *pass, const SelPlaneLayout *layout,
    gint sample_size, SelWhere where)
{
  SelRect area = area_at (pass, where.place);
  gint first_group = area.x >> layout->x_shift;
  gint bottom = area.y + area.h;

  g_assert (pass->n_planes < SEL_MAX_PLANES);
  pass->planes[pass->n_planes] = (SelPassPlane){ where.place, where.index,
    layout->y_shift, area.y >> layout->y_shift,
    GST_VIDEO_SUB_SCALE (layout->y_shift, bottom), first_group,
    GST_VIDEO_SUB_SCALE (layout->x_shift, area.x + area.w) - first_group,
    layout->n_lanes * sample_size };
  return pass->n_planes++;
}

/* A direction that keeps its size must not be blurred, but its chroma may
 * still have to move, or change its subsampling. */
static SelMethod
method_for (const SelPass *pass, gboolean resamples)
{
  const SelConvertJob *job = &pass->mapping.job;

  if (!pass->is_filtered)
    return SEL_METHOD_NEAREST;
  return resamples ? job->method : SEL_METHOD_BILINEAR;
}

static gdouble
ratio_of (
    gdouble length, gint target_length, gint source_shift, gint dest_shift)
{
  return length / target_length * (1 << dest_shift) / (1 << source_shift);
}

static const SelFilters *
configure_filters (SelPass *pass, const SelPlaneLayout *from,
    const SelPlaneLayout *to, gboolean prefers_words)
{
  const SelConvertJob *job = &pass->mapping.job;
  const SelLaneLayout *lane =
      sel_plane_layout_find (from, to->lanes[0].component);
  SelFilters *filters = &pass->filters[pass->n_resampled];
  SelScaling across = { method_for (pass, sel_job_resamples_across (job)),
    ratio_of (job->window.w, job->target.w,
        lane ? lane->x_shift : from->x_shift, to->lanes[0].x_shift) };
  SelScaling down = { method_for (pass, sel_job_resamples_down (job)),
    ratio_of (job->window.h, job->target.h, from->y_shift, to->y_shift) };

  for (gint i = 0; i < pass->n_resampled; i++) {
    const SelResampler *earlier = pass->resampled[i].resampler;

    if (earlier && earlier->filters->prefers_words == prefers_words &&
        earlier->filters->ratios[0] == across.ratio &&
        earlier->filters->ratios[1] == down.ratio)
      return earlier->filters;
  }
  filters->fetches_rows = pass->source_layout.unpacked;
  filters->prefers_words = prefers_words;
  sel_filters_configure (filters, pass->source_layout.depth, across, down);
  return filters;
}

static const SelResampler *
find_resampler (SelPass *pass, const SelFilters *filters, const SelRowMap *row)
{
  SelResampler *resampler = &pass->resamplers[pass->n_resampled];

  /* U and V, for one, need only one table. */
  for (gint i = 0; i < pass->n_resampled; i++) {
    const SelResampled *earlier = &pass->resampled[i];

    if (earlier->resampler && earlier->resampler->filters == filters &&
        sel_row_map_equal (&earlier->map.row, row))
      return earlier->resampler;
  }
  sel_resampler_configure (resampler, pass->kernels, filters, row);
  return resampler;
}

static gboolean
copies_rows (const SelPass *pass, const SelPlaneMap *map)
{
  const SelConvertJob *job = &pass->mapping.job;

  for (gint i = 0; i < map->n_fields; i++)
    if (map->fields[i].axis.step != SEL_POSITION_ONE ||
        map->fields[i].axis.start % SEL_POSITION_ONE != 0)
      return FALSE;
  return method_for (pass,
             sel_job_resamples_across (job) || sel_job_resamples_down (job)) <=
      SEL_METHOD_BILINEAR &&
      sel_row_map_is_identity (&map->row);
}

static gboolean
can_stay_in_source (const SelPass *pass, const SelPlaneMap *map)
{
  const SelAxis *axis = &map->fields[0].axis;

  return !pass->mapping.job.reader && map->n_fields == 1 && axis->start >= 0 &&
      axis->start / SEL_POSITION_ONE + map->fields[0].n_rows <= axis->count;
}

static void
share_first_pass (SelPass *pass, SelResampled *added)
{
  for (SelResampled *first = pass->resampled; first < added;
       first += first->n_sharing + 1) {
    if (first->source_plane != added->source_plane || !first->resampler)
      continue;
    added->is_cached = TRUE;
    if (first + first->n_sharing + 1 == added && added->resampler &&
        sel_plane_maps_share_rows (&first->map, &added->map) &&
        sel_resamplers_can_share (first->resampler, added->resampler))
      first->n_sharing++;
  }
}

gint
sel_pass_add_resampled (SelPass *pass, gint source_plane,
    const SelPlaneLayout *layout, gboolean prefers_words, SelWhere where)
{
  const SelPlaneLayout *from = &pass->source_layout.planes[source_plane];
  SelResampled *added = &pass->resampled[pass->n_resampled];
  gint sample_size = pass->source_layout.sample_size;

  g_assert (pass->n_resampled < SEL_MAX_RESAMPLED);
  *added = (SelResampled){ source_plane };
  sel_plane_map_init (
      &added->map, &pass->mapping, area_at (pass, where.place), from, layout);
  if (!copies_rows (pass, &added->map)) {
    added->resampler = find_resampler (pass,
        configure_filters (pass, from, layout, prefers_words), &added->map.row);
    if (added->resampler->filters->engine == SEL_ENGINE_BLEND_TO_WORDS)
      sample_size = sizeof (gint16);
  } else if (where.place == SEL_PLACE_STRIP &&
      can_stay_in_source (pass, &added->map)) {
    where.place = SEL_PLACE_SOURCE;
  }
  share_first_pass (pass, added);
  pass->n_resampled++;
  return added->plane = sel_pass_add_plane (pass, layout, sample_size, where);
}

/* A strip holds whole batches of each plane. Where nothing is read twice, a
 * band is one strip. */
static gint
choose_strip_rows (const SelPass *pass, gboolean transposes)
{
  gboolean needs_strips =
      transposes || pass->n_steps > 0 || pass->mapping.job.reader;
  gint rows = MIN_STRIP_ROWS;

  for (gint i = 0; i < pass->n_resampled; i++) {
    const SelResampled *resampled = &pass->resampled[i];
    gint batch_rows =
        resampled->resampler ? resampled->resampler->passes->batch_rows : 1;

    needs_strips |= resampled->is_cached;
    rows = MAX (rows,
        batch_rows * resampled->map.n_fields
            << pass->planes[resampled->plane].y_shift);
  }
  return needs_strips ? rows : 2 * SEL_MAX_PADDED_SIDE;
}

void
sel_pass_lay_out_strips (SelPass *pass)
{
  gboolean transposes = FALSE;

  for (gint p = 0; p < pass->n_planes; p++)
    transposes |= pass->planes[p].place == SEL_PLACE_TRANSPOSED;
  pass->strip_rows = choose_strip_rows (pass, transposes);
  pass->transposed_rows = MAX (pass->strip_rows, SEL_TRANSPOSED_ROWS);
  pass->strip_memory = 0;
  for (SelPassPlane *plane = pass->planes;
       plane < pass->planes + pass->n_planes; plane++) {
    /* An odd number of cache lines, so that rows do not compete for a set. */
    gint size =
        GST_ROUND_UP_64 (plane->n_groups * plane->group_size) | SEL_CACHE_LINE;
    gboolean has_rows =
        plane->place == SEL_PLACE_STRIP || plane->place == SEL_PLACE_TRANSPOSED;

    plane->offset = pass->strip_memory;
    plane->stride = has_rows ? size : 0;
    plane->n_rows = !has_rows
        ? 1
        : (plane->place == SEL_PLACE_STRIP ? pass->strip_rows
                                           : pass->transposed_rows) >>
            plane->y_shift;
    pass->strip_memory += (gsize) plane->n_rows * size;
  }
}

void
sel_pass_clear (SelPass *pass)
{
  for (gint i = 0; i < SEL_MAX_RESAMPLED; i++) {
    sel_filters_clear (&pass->filters[i]);
    sel_resampler_clear (&pass->resamplers[i]);
  }
  sel_border_clear (&pass->border);
}
