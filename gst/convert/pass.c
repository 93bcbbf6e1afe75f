/* One frame's work, as the threads see it.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/pass.h"

#include <math.h>

/* How many rows of the picture in @field lie above @row of the plane. */
static gint
rows_above (const SelFieldMap *field, gint n_fields, gint row)
{
  gint rows = (row - field->dest_row + n_fields - 1) / n_fields;

  return CLAMP (rows, 0, field->n_rows);
}

static const guint8 *
copied_row (const SelRowSource *source, gint y)
{
  return sel_row_source_get (source,
      sel_clamp ((gint) (source->axis.start / SEL_POSITION_ONE) + y, 0,
          source->axis.count - 1));
}

static void
copy_rows (const SelRowSource *source, gint first, gint end, gint size,
    SelOutput output)
{
  const gint batch_rows = SEL_PREFETCH_STREAMS;
  SelPrefetch ahead;

  /* libc copies one large block faster than its rows. The last row may repeat.
   */
  if (!source->fetch && end > first && output.stride == size &&
      source->stride == size &&
      copied_row (source, end - 1) - copied_row (source, first) ==
          (gssize) (end - 1 - first) * size) {
    memcpy (
        output.dest, copied_row (source, first), (gsize) (end - first) * size);
    return;
  }
  for (gint y = first; y < end; y++) {
    if ((y - first) % batch_rows == 0) {
      gint stop = MIN (y + 2 * batch_rows, source->prefetch_end);

      ahead.n_rows = 0;
      for (gint row = y + batch_rows; row < stop && !source->fetch; row++)
        sel_prefetch_add_row (&ahead, copied_row (source, row));
      sel_prefetch_start (&ahead, size, batch_rows * size);
    }
    sel_prefetch_advance (&ahead, size);
    memcpy (output.dest + (y - first) * output.stride, copied_row (source, y),
        size);
  }
}

void
sel_band_write_field (SelBand *band, const SelResampled *resampled, gint parity,
    SelRowSource source, gint top, gint bottom, const SelStrip *strips)
{
  const SelPlaneMap *map = &resampled->map;
  const SelFieldMap *field = &map->fields[parity];
  const SelPassPlane *plane = &band->pass->planes[resampled->plane];
  gint first = rows_above (field, map->n_fields, top);
  gint end = rows_above (field, map->n_fields, bottom);
  /* The source is read from the top down, flipped or not. */
  gint start = map->is_flipped ? field->n_rows - end : first;
  gint row =
      field->dest_row + (map->is_flipped ? end - 1 : first) * map->n_fields;
  SelOutput outputs[SEL_MAX_RESAMPLED] = { 0 };

  if (first >= end)
    return;
  g_assert (resampled->n_sharing >= 0);
  for (gint i = 0; i <= resampled->n_sharing; i++)
    outputs[i] = (SelOutput){ resampled[i].resampler,
      strips[i].data + (row - top) * strips[i].stride,
      strips[i].stride * (map->is_flipped ? -map->n_fields : map->n_fields) };
  source.prefetch_end = field->n_rows;
  source.is_cached = resampled->is_cached;
  if (resampled->resampler)
    sel_resampler_run (outputs, resampled->n_sharing + 1, &band->workspace,
        &source, start, start + end - first);
  else
    copy_rows (&source, start, start + end - first,
        plane->n_groups * plane->group_size, outputs[0]);
}

static gint
source_indent (const SelPass *pass, const SelResampled *resampled)
{
  return resampled->map.source_group *
      sel_layout_group_size (&pass->source_layout, resampled->source_plane);
}

typedef struct {
  const SelBand *band;
  const SelResampled *resampled;
  gint first_row;
} Reading;

static const guint8 *
read_row (gpointer user_data, gint index)
{
  const Reading *reading = user_data;
  const SelPass *pass = reading->band->pass;
  const SelRowReader *reader = pass->mapping.job.reader;
  const SelResampled *resampled = reading->resampled;

  return reader->get_row (reader->user_data, reading->band->index,
             resampled->source_plane,
             reading->first_row + index * resampled->map.n_fields) +
      source_indent (pass, resampled);
}

static SelRowSource
rows_in_frame (const SelPass *pass, const SelResampled *resampled, gint parity)
{
  const SelFieldMap *field = &resampled->map.fields[parity];
  gint plane = resampled->source_plane;

  return (SelRowSource){ field->axis,
    sel_frame_row (pass->src, plane, field->source_row) +
        source_indent (pass, resampled),
    (gssize) pass->src->info.stride[plane] * resampled->map.n_fields };
}

/* The rows of @plane for the pixel rows from @top, or up to @bottom. */
static gint
top_row (const SelPassPlane *plane, gint top)
{
  return MAX (top >> plane->y_shift, plane->first_row);
}

static gint
bottom_row (const SelPassPlane *plane, gint bottom)
{
  return MIN (GST_VIDEO_SUB_SCALE (plane->y_shift, bottom), plane->end_row);
}

static SelStrip
locate (const SelBand *band, const SelPassPlane *plane, gint top)
{
  const GstVideoFrame *dest = band->pass->dest;
  gint row = top_row (plane, top);

  if (plane->place == SEL_PLACE_FRAME)
    return (SelStrip){ sel_frame_row (dest, plane->index, row) +
          plane->first_group * plane->group_size,
      dest->info.stride[plane->index] };
  return (SelStrip){ (guint8 *) band->strips.data + plane->offset +
        (row & (plane->n_rows - 1)) * plane->stride,
    plane->stride };
}

static SelStrip
locate_in_source (const SelPass *pass, const SelResampled *resampled, gint row)
{
  const SelFieldMap *field = &resampled->map.fields[0];
  SelRowSource source = rows_in_frame (pass, resampled, 0);
  gint y = row - field->dest_row;

  if (resampled->map.is_flipped)
    return (SelStrip){ (guint8 *) copied_row (&source, field->n_rows - 1 - y),
      -source.stride };
  return (SelStrip){ (guint8 *) copied_row (&source, y), source.stride };
}

static void
resample (SelBand *band, const SelResampled *resampled, gint top, gint bottom,
    SelStrip *strips)
{
  const SelPass *pass = band->pass;
  const SelPassPlane *plane = &pass->planes[resampled->plane];
  SelStrip outputs[SEL_MAX_RESAMPLED] = { 0 };

  if (plane->place == SEL_PLACE_SOURCE) {
    strips[resampled->plane] =
        locate_in_source (pass, resampled, top_row (plane, top));
    return;
  }
  for (gint i = 0; i <= resampled->n_sharing; i++)
    outputs[i] = strips[resampled[i].plane];
  for (gint parity = 0; parity < resampled->map.n_fields; parity++) {
    Reading reading = { band, resampled,
      resampled->map.fields[parity].source_row };

    SelRowSource source = pass->mapping.job.reader
        ? (SelRowSource){ resampled->map.fields[parity].axis, .fetch = read_row,
            .user_data = &reading }
        : rows_in_frame (pass, resampled, parity);

    sel_band_write_field (band, resampled, parity, source, top_row (plane, top),
        bottom_row (plane, bottom), outputs);
  }
}

static void
run_step (const SelPass *pass, const SelStep *step, gint top, gint bottom,
    const SelStrip *strips)
{
  const SelPassPlane *plane = &pass->planes[step->plane];
  SelStepFunc func = pass->kernels->steps->rows[step->kind];
  SelStrip out = strips[step->plane];
  SelRgbStep rgb = step->rgb;
  const guint8 *inputs[SEL_STEP_MAX_INPUTS] = { 0 };

  if (!func || step->length < SEL_MIN_VECTOR_LENGTH)
    func = sel_steps_c.rows[step->kind];
  for (gint y = 0; y < bottom_row (plane, bottom) - top_row (plane, top); y++) {
    for (gint i = 0; i < step->n_inputs; i++) {
      gint from = step->inputs[i].plane;
      gint row = (y << (plane->y_shift - pass->planes[from].y_shift)) +
          step->inputs[i].row;

      inputs[i] = strips[from].data + row * strips[from].stride;
    }
    if (rgb.pixel_size > 0) {
      memcpy (rgb.inputs, inputs, sizeof rgb.inputs);
      pass->kernels->steps->to_rgb (
          out.data + y * out.stride, &rgb, step->length);
    } else {
      func (out.data + y * out.stride, inputs, step->length, &step->weights);
    }
  }
}

static void
write_strip (SelBand *band, gint top, gint bottom)
{
  const SelPass *pass = band->pass;
  SelStrip strips[SEL_MAX_PLANES];

  for (gint p = 0; p < pass->n_planes; p++)
    strips[p] = locate (band, &pass->planes[p], top);
  for (gint i = 0; i < pass->n_resampled; i += pass->resampled[i].n_sharing + 1)
    resample (band, &pass->resampled[i], top, bottom, strips);
  for (gint i = 0; i < pass->n_steps; i++)
    run_step (pass, &pass->steps[i], top, bottom, strips);
}

static void
transpose (
    const SelBand *band, const SelPassPlane *plane, gint top, gint bottom)
{
  const SelStepKernels *steps = band->pass->kernels->steps;
  const GstVideoFrame *dest = band->pass->dest;
  SelStrip strip = locate (band, plane, top);
  gint row = top_row (plane, top);
  SelTransposition job = { sel_frame_row (
                               dest, plane->index, plane->first_group) +
        row * plane->group_size,
    dest->info.stride[plane->index], strip.data, strip.stride, plane->n_groups,
    bottom_row (plane, bottom) - row, plane->group_size };

  (steps->transpose ? steps : &sel_steps_c)->transpose (&job);
}

typedef void (*RowsFunc) (SelBand *band, gint top, gint bottom);

/* Splits rows at the multiples of @size, and takes them in the source's order.
 */
static void
for_each_part (SelBand *band, gint top, gint bottom, gint size, RowsFunc func)
{
  gboolean is_flipped =
      (band->pass->mapping.job.orientation & SEL_ORIENTATION_VFLIP) != 0;
  gint first = top / size, last = (bottom - 1) / size;

  for (gint i = first; i <= last; i++) {
    gint part = is_flipped ? first + last - i : i;

    func (band, MAX (part * size, top), MIN ((part + 1) * size, bottom));
  }
}

static void
write_and_transpose (SelBand *band, gint top, gint bottom)
{
  const SelPass *pass = band->pass;

  for_each_part (band, top, bottom, pass->strip_rows, write_strip);
  for (gint p = 0; p < pass->n_planes; p++)
    if (pass->planes[p].place == SEL_PLACE_TRANSPOSED)
      transpose (band, &pass->planes[p], top, bottom);
}

static void
start_reader (const SelBand *band, gint top, gint bottom)
{
  const SelPass *pass = band->pass;
  const SelConvertJob *job = &pass->mapping.job;
  gdouble ratio = job->window.h / job->target.h;
  gint done = job->orientation & SEL_ORIENTATION_VFLIP
      ? job->target.y + job->target.h - bottom
      : top - job->target.y;
  /* How many pixel rows a filter reaches to either side. */
  gint reach = 0;

  for (gint i = 0; i < pass->n_resampled; i++) {
    const SelResampled *resampled = &pass->resampled[i];
    gint taps =
        resampled->resampler ? resampled->resampler->filters->down.taps : 0;

    reach = MAX (reach,
        (taps / 2 + 1) * resampled->map.n_fields
            << pass->source_layout.planes[resampled->source_plane].y_shift);
  }
  job->reader->start (job->reader->user_data, band->index,
      (gint) MAX (job->window.y + done * ratio - reach, 0),
      (gint) ceil (MIN (pass->strip_rows * ratio, job->window.h)) + 2 * reach);
}

void
sel_band_write (SelBand *band)
{
  const SelPass *pass = band->pass;
  gint top = MAX (band->top, pass->area.y);
  gint bottom = MIN (band->bottom, pass->area.y + pass->area.h);
  guint8 *memory = sel_scratch_reserve (&band->strips, pass->strip_memory + 1);

  if (top >= bottom)
    return;
  for (gint p = 0; p < pass->n_planes; p++)
    if (pass->planes[p].place == SEL_PLACE_FLAT)
      memset (memory + pass->planes[p].offset, pass->planes[p].index,
          pass->planes[p].n_groups);
  if (pass->mapping.job.reader)
    start_reader (band, top, bottom);
  for_each_part (band, top, bottom, pass->transposed_rows, write_and_transpose);
}
