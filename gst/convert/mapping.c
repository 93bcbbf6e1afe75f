/* Where a job's output samples lie among the source's.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/mapping.h"

#include <math.h>

/* One direction of a job, in pixels. */
typedef struct {
  gdouble origin, length;
  gint target, target_length;
  gboolean source_cosited, dest_cosited;
  gboolean copy;
  gboolean flips;
} Direction;

/* Samples of one component: first, first + step, and so on. Each covers
 * 1 << shift pixels. */
typedef struct {
  gint first, count, step, shift;
} Run;

static gboolean
resamples (gdouble origin, gdouble length, gint target_length)
{
  return length != target_length || origin != floor (origin);
}

gboolean
sel_job_resamples_across (const SelConvertJob *job)
{
  return resamples (job->window.x, job->window.w,
      sel_rect_transpose (job->target, job->orientation).w);
}

gboolean
sel_job_resamples_down (const SelConvertJob *job)
{
  return job->crosses_fields ||
      resamples (job->window.y, job->window.h,
          sel_rect_transpose (job->target, job->orientation).h);
}

gboolean
sel_job_is_copy (const SelConvertJob *job)
{
  return !job->converts && !job->orientation &&
      !sel_job_resamples_across (job) && !sel_job_resamples_down (job);
}

GstVideoChromaSite
sel_chroma_site (GstVideoChromaSite site, gint height)
{
  if (site != GST_VIDEO_CHROMA_SITE_UNKNOWN)
    return site;
  return height > 576 ? GST_VIDEO_CHROMA_SITE_H_COSITED
                      : GST_VIDEO_CHROMA_SITE_NONE;
}

void
sel_mapping_init (SelMapping *mapping, const SelConvertJob *job,
    const GstVideoInfo *src, const GstVideoInfo *dest)
{
  GstVideoChromaSite site = sel_chroma_site (dest->chroma_site, dest->height) &
      GST_VIDEO_CHROMA_SITE_COSITED;

  if ((job->orientation & SEL_ORIENTATION_TRANSPOSE) && site != 0 &&
      site != GST_VIDEO_CHROMA_SITE_COSITED)
    site ^= GST_VIDEO_CHROMA_SITE_COSITED;
  *mapping = (SelMapping){ *job, GST_VIDEO_INFO_FIELD_HEIGHT (src),
    sel_size_transpose (
        (SelSize){ dest->width, GST_VIDEO_INFO_FIELD_HEIGHT (dest) },
        job->orientation),
    sel_chroma_site (src->chroma_site, src->height), site };
  mapping->job.target = sel_rect_transpose (job->target, job->orientation);
  mapping->job.orientation &= ~SEL_ORIENTATION_TRANSPOSE;
  mapping->job.converts |= job->orientation != 0;
}

static gint64
to_position (gdouble samples)
{
  return llround (samples * (gdouble) SEL_POSITION_ONE);
}

/* How far the centre of a sample lies from the start of its pixels. */
static gdouble
centre (gint shift, gboolean cosited)
{
  return cosited ? 0.5 : (1 << shift) / 2.0;
}

/* The axis of the outputs @dest among the samples @source. Only differences
 * enter, so that moving the frame's origin changes no bit of it. */
static SelAxis
make_axis (const Direction *direction, Run source, Run dest)
{
  gdouble ratio = direction->length / direction->target_length;
  gdouble in_target = dest.first * (1 << dest.shift) - direction->target +
      centre (dest.shift, direction->dest_cosited);
  gdouble window_start = direction->origin - (source.first << source.shift) -
      centre (source.shift, direction->source_cosited);
  gint source_pitch = source.step << source.shift;
  gdouble step = ratio * dest.step * (1 << dest.shift) / source_pitch;

  if (direction->flips)
    in_target = direction->target_length - in_target;
  return (
      SelAxis){ to_position ((window_start + in_target * ratio) / source_pitch),
    to_position (direction->flips ? -step : step), source.count };
}

static Run
touched_samples (gint start, gint length, gint shift)
{
  gint first = start >> shift;

  return (Run){ first, ((start + length - 1) >> shift) - first + 1, 1, shift };
}

gint
sel_field_row (gint y, gint y_shift)
{
  return 2 * (y / 2 >> y_shift) + y % 2;
}

/* The rows with @parity that the pixel rows of the same parity use, as far as
 * a frame of @height has them. */
static Run
touched_field_rows (
    gint start, gint length, gint shift, gint parity, gint height)
{
  gint end = start + length - 1;
  gint top = start + ((start ^ parity) & 1);
  gint bottom = end - ((end ^ parity) & 1);
  gint first = sel_field_row (top, shift);

  if (bottom < top)
    return (Run){ first, 0, 2, shift };

  gint last = MIN (
      sel_field_row (bottom, shift), GST_VIDEO_SUB_SCALE (shift, height) - 1);

  return (Run){ first, last < first ? 0 : (last - first) / 2 + 1, 2, shift };
}

static Run
source_field_rows (SelRect cover, gint shift, gint parity, gint height)
{
  Run run = touched_field_rows (cover.y, cover.h, shift, parity, height);

  if (run.count > 0)
    return run;

  /* The window is a single row of the other field, or this field's last chroma
   * row is missing, as at a height of 4 n + 2. */
  if (cover.h == 1 && (cover.y & 1) != parity)
    run = touched_field_rows (cover.y, 1, shift, !parity, height);
  if (run.count == 0)
    run.first = MAX (run.first - 2, 0);
  return (Run){ run.first, 1, 2, shift };
}

static void
map_row (SelPlaneMap *map, const SelPlaneLayout *from, const SelPlaneLayout *to,
    SelRect cover, SelRect area, const Direction *across)
{
  Run source_groups = touched_samples (cover.x, cover.w, from->x_shift);
  Run dest_groups = touched_samples (area.x, area.w, to->x_shift);

  map->source_group = source_groups.first;
  map->dest_group = dest_groups.first;
  map->row.source_length = source_groups.count * from->n_lanes;
  map->row.groups = dest_groups.count;
  map->row.n_lanes = to->n_lanes;

  for (gint i = 0; i < to->n_lanes; i++) {
    const SelLaneLayout *out = &to->lanes[i];
    const SelLaneLayout *found = sel_plane_layout_find (from, out->component);
    const SelLaneLayout *in = found ? found : &from->lanes[0];
    gint per_group = 1 << (to->x_shift - out->x_shift);
    Run dest = { dest_groups.first * per_group + out->index, dest_groups.count,
      per_group, out->x_shift };
    Run source = touched_samples (cover.x, cover.w, in->x_shift);
    gint skipped =
        source.first - (source_groups.first << (from->x_shift - in->x_shift));

    map->row.lanes[i] = (SelLane){ in->offset + skipped * in->step, in->step,
      make_axis (across, source, dest) };
    if (across->copy)
      map->row.lanes[i].axis.start =
          to_position (dest.first - (across->target >> dest.shift));
  }
}

static SelFieldMap
map_field (const Direction *down, Run source, Run dest)
{
  Run upwards = { dest.first + (dest.count - 1) * dest.step, dest.count,
    -dest.step, dest.shift };
  SelFieldMap field = { source.first, dest.first, dest.count,
    make_axis (down, source, down->flips ? upwards : dest) };

  if (down->copy)
    field.axis.start = 0;
  return field;
}

void
sel_plane_map_init (SelPlaneMap *map, const SelMapping *mapping, SelRect area,
    const SelPlaneLayout *source, const SelPlaneLayout *dest)
{
  const SelConvertJob *job = &mapping->job;
  SelRect cover = sel_window_cover (job->window);
  gboolean copy = sel_job_is_copy (job);
  Direction across = { job->window.x, job->window.w, job->target.x,
    job->target.w,
    (mapping->source_site & GST_VIDEO_CHROMA_SITE_H_COSITED) != 0,
    (mapping->dest_site & GST_VIDEO_CHROMA_SITE_H_COSITED) != 0, copy,
    (job->orientation & SEL_ORIENTATION_HFLIP) != 0 };
  Direction down = { job->window.y, job->window.h, job->target.y, job->target.h,
    (mapping->source_site & GST_VIDEO_CHROMA_SITE_V_COSITED) != 0,
    (mapping->dest_site & GST_VIDEO_CHROMA_SITE_V_COSITED) != 0, copy,
    (job->orientation & SEL_ORIENTATION_VFLIP) != 0 };
  gint crossing = cover.y ^ job->target.y ^ job->crosses_fields;

  map->n_fields = job->interlaced ? 2 : 1;
  map->is_flipped = down.flips;
  if (copy && !job->repeats_edges)
    area = job->target;
  map_row (map, source, dest, cover, area, &across);
  if (!job->interlaced)
    map->fields[0] =
        map_field (&down, touched_samples (cover.y, cover.h, source->y_shift),
            touched_samples (area.y, area.h, dest->y_shift));
  for (gint parity = 0; job->interlaced && parity < 2; parity++)
    map->fields[parity] = map_field (&down,
        source_field_rows (cover, source->y_shift, (parity ^ crossing) & 1,
            mapping->source_height),
        touched_field_rows (area.y, area.h, dest->y_shift, parity,
            MAX (mapping->dest_size.h, area.y + area.h)));
}

gboolean
sel_plane_maps_share_rows (const SelPlaneMap *a, const SelPlaneMap *b)
{
  for (gint i = 0; i < a->n_fields; i++) {
    const SelFieldMap *p = &a->fields[i], *q = &b->fields[i];

    if (p->source_row != q->source_row || p->dest_row != q->dest_row ||
        p->n_rows != q->n_rows || !sel_axis_equal (&p->axis, &q->axis))
      return FALSE;
  }
  return TRUE;
}

gboolean
sel_target_has_row (SelRect target, gboolean interlaced, gint y_shift, gint row)
{
  Run run = interlaced ? touched_field_rows (target.y, target.h, y_shift,
                             row % 2, SEL_MAX_PADDED_SIDE)
                       : touched_samples (target.y, target.h, y_shift);

  return row >= run.first && row < run.first + run.count * run.step;
}
