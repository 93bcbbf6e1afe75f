/* One frame's work, as the threads see it.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/pass.h"

/* How many rows of the picture in @field lie above @row of the plane. */
static gint
rows_above (const SelFieldMap *field, gint n_fields, gint row)
{
  gint rows = (row - field->dest_row + n_fields - 1) / n_fields;

  return CLAMP (rows, 0, field->n_rows);
}

static void
copy_rows (const SelRowSource *source, gint first, gint end, gint size,
    guint8 *dest, gssize stride)
{
  const gint batch_rows = SEL_PREFETCH_STREAMS;
  SelPrefetch ahead;

  for (gint y = first; y < end; y++) {
    if ((y - first) % batch_rows == 0) {
      gint stop = MIN (y + 2 * batch_rows, source->axis.count);

      ahead.n_rows = 0;
      for (gint row = y + batch_rows; row < stop && !source->fetch; row++)
        sel_prefetch_add_row (&ahead, sel_row_source_get (source, row));
      sel_prefetch_start (&ahead, size, batch_rows * size);
    }
    sel_prefetch_advance (&ahead, size);
    memcpy (dest + (y - first) * stride,
        sel_row_source_get (source, MIN (y, source->axis.count - 1)), size);
  }
}

void
sel_pass_write_field (const SelPass *pass, gint plane, gint parity,
    const SelRowSource *source, SelWorkspace *workspace, gint top, gint bottom,
    guint8 *dest, gssize stride)
{
  const SelPlanePass *work = &pass->planes[plane];
  const SelPlaneMap *map = &work->map;
  const SelFieldMap *field = &map->fields[parity];
  gint group_size = sel_layout_group_size (&pass->layout, plane);
  gint step = map->n_fields;
  gint first = rows_above (field, step, top);
  gint end = rows_above (field, step, bottom);

  if (first < end) {
    guint8 *start = dest + (field->dest_row + first * step - top) * stride +
        map->dest_group * group_size;

    if (work->resampler)
      sel_resampler_run (
          work->resampler, workspace, source, first, end, start, stride * step);
    else
      copy_rows (source, first, end, map->row.groups * group_size, start,
          stride * step);
  }

  if (!pass->has_border)
    return;
  for (gint y = top + (top + parity) % step; y < bottom; y += step) {
    sel_border_paint (&work->border, dest + (y - top) * stride,
        sel_plane_map_has_row (map, y));
  }
}

void
sel_pass_write_band (
    const SelPass *pass, SelWorkspace *workspace, gint top, gint bottom)
{
  for (gint p = 0; p < pass->layout.n_planes; p++) {
    const SelPlaneMap *map = &pass->planes[p].map;
    gint shift = pass->layout.planes[p].y_shift;
    gint indent = map->source_group * sel_layout_group_size (&pass->layout, p);

    for (gint parity = 0; parity < map->n_fields; parity++) {
      const SelFieldMap *field = &map->fields[parity];
      SelRowSource source = { field->axis,
        sel_frame_row (pass->src, p, field->source_row) + indent,
        (gssize) pass->src->info.stride[p] * map->n_fields };

      sel_pass_write_field (pass, p, parity, &source, workspace, top >> shift,
          GST_VIDEO_SUB_SCALE (shift, bottom),
          sel_frame_row (pass->dest, p, top >> shift),
          pass->dest->info.stride[p]);
    }
  }
}
