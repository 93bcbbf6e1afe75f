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
  gboolean crosses_fields;
} Direction;

/* Samples of one component: first, first + 1, ..., or every second one where
 * there are fields. */
typedef struct {
  gint first, count;
} Run;

static gboolean
resamples (gdouble origin, gdouble length, gint target_length)
{
  return length != target_length || origin != floor (origin);
}

gboolean
sel_job_resamples_across (const SelConvertJob *job)
{
  return resamples (job->window.x, job->window.w, job->target.w);
}

gboolean
sel_job_resamples_down (const SelConvertJob *job)
{
  return job->crosses_fields ||
      resamples (job->window.y, job->window.h, job->target.h);
}

gboolean
sel_job_is_copy (const SelConvertJob *job)
{
  return !sel_job_resamples_across (job) && !sel_job_resamples_down (job);
}

GstVideoChromaSite
sel_chroma_site (GstVideoChromaSite site, gint height)
{
  if (site != GST_VIDEO_CHROMA_SITE_UNKNOWN)
    return site;
  return height > 576 ? GST_VIDEO_CHROMA_SITE_H_COSITED
                      : GST_VIDEO_CHROMA_SITE_NONE;
}

static gboolean
is_cosited (const GstVideoInfo *info, GstVideoChromaSite flag)
{
  return (sel_chroma_site (info->chroma_site, info->height) & flag) != 0;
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

/* The axis of the outputs dest_first + n * dest_step among the samples of
 * @source, which are @source_step apart. Only differences enter, so that
 * moving the frame's origin changes no bit of it. */
static SelAxis
make_axis (const Direction *direction, gint shift, Run source, gint source_step,
    gint dest_first, gint dest_step)
{
  gdouble ratio = direction->length / direction->target_length;
  gdouble in_target = (dest_first << shift) - direction->target +
      centre (shift, direction->dest_cosited);
  gdouble window_start = direction->origin - (source.first << shift) -
      centre (shift, direction->source_cosited);
  gdouble start = (window_start + in_target * ratio) / (source_step << shift);

  return (SelAxis){ to_position (start),
    to_position (ratio * dest_step / source_step), source.count };
}

static Run
touched_samples (gint start, gint length, gint shift)
{
  gint first = start >> shift;

  return (Run){ first, ((start + length - 1) >> shift) - first + 1 };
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
    return (Run){ first, 0 };

  gint last = MIN (
      sel_field_row (bottom, shift), GST_VIDEO_SUB_SCALE (shift, height) - 1);

  return (Run){ first, last < first ? 0 : (last - first) / 2 + 1 };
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
  return (Run){ run.first, 1 };
}

static void
map_row (SelPlaneMap *map, const SelPlaneLayout *plane, SelRect cover,
    const Direction *across)
{
  Run source_groups = touched_samples (cover.x, cover.w, plane->x_shift);
  Run dest_groups =
      touched_samples (across->target, across->target_length, plane->x_shift);

  map->source_group = source_groups.first;
  map->dest_group = dest_groups.first;
  map->row.source_length = source_groups.count * plane->n_lanes;
  map->row.groups = dest_groups.count;
  map->row.n_lanes = plane->n_lanes;

  for (gint i = 0; i < plane->n_lanes; i++) {
    const SelLaneLayout *layout = &plane->lanes[i];
    SelLane *lane = &map->row.lanes[i];
    gint shift = layout->x_shift, per_group = 1 << (plane->x_shift - shift);
    gint dest_first = dest_groups.first * per_group + layout->index;
    Run source = touched_samples (cover.x, cover.w, shift);

    lane->step = layout->step;
    lane->offset = layout->offset +
        (source.first - source_groups.first * per_group) * layout->step;
    lane->axis = make_axis (across, shift, source, 1, dest_first, per_group);
    if (across->copy)
      lane->axis.start = to_position (dest_first - (across->target >> shift));
  }
}

static void
map_fields (SelPlaneMap *map, gint shift, SelRect cover, const Direction *down,
    gint source_height, gint dest_height)
{
  for (gint parity = 0; parity < map->n_fields; parity++) {
    SelFieldMap *field = &map->fields[parity];
    Run source, dest;

    if (map->n_fields == 1) {
      source = touched_samples (cover.y, cover.h, shift);
      dest = touched_samples (down->target, down->target_length, shift);
    } else {
      source = source_field_rows (cover, shift,
          (parity ^ cover.y ^ down->target ^ down->crosses_fields) & 1,
          source_height);
      dest = touched_field_rows (
          down->target, down->target_length, shift, parity, dest_height);
    }
    *field = (SelFieldMap){ source.first, dest.first, dest.count,
      make_axis (
          down, shift, source, map->n_fields, dest.first, map->n_fields) };
    if (down->copy)
      field->axis.start = 0;
  }
}

void
sel_plane_map_init (SelPlaneMap *map, const SelPlaneLayout *plane,
    const SelConvertJob *job, const GstVideoInfo *src, const GstVideoInfo *dest)
{
  SelRect cover = sel_window_cover (job->window);
  gboolean copy = sel_job_is_copy (job);
  Direction across = { job->window.x, job->window.w, job->target.x,
    job->target.w, is_cosited (src, GST_VIDEO_CHROMA_SITE_H_COSITED),
    is_cosited (dest, GST_VIDEO_CHROMA_SITE_H_COSITED), copy };
  Direction down = { job->window.y, job->window.h, job->target.y, job->target.h,
    is_cosited (src, GST_VIDEO_CHROMA_SITE_V_COSITED),
    is_cosited (dest, GST_VIDEO_CHROMA_SITE_V_COSITED), copy,
    job->crosses_fields };

  map->n_fields = job->interlaced ? 2 : 1;
  map_row (map, plane, cover, &across);
  map_fields (map, plane->y_shift, cover, &down,
      GST_VIDEO_INFO_FIELD_HEIGHT (src), GST_VIDEO_INFO_FIELD_HEIGHT (dest));
}

gboolean
sel_plane_map_has_row (const SelPlaneMap *map, gint row)
{
  const SelFieldMap *field = &map->fields[row % map->n_fields];

  return row >= field->dest_row &&
      row < field->dest_row + field->n_rows * map->n_fields;
}
