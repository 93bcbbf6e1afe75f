/* Where a job's output samples lie among the source's.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/convert/converter.h"
#include "gst/convert/layout.h"

G_BEGIN_DECLS

#define SEL_MAX_FIELDS 2

/* The rows of one field, or of a whole progressive plane. */
typedef struct {
  gint source_row, dest_row;
  /* Of the destination. Can be 0. */
  gint n_rows;
  SelAxis axis;
} SelFieldMap;

typedef struct {
  /* The first group of a row that is read, and the first that is written.
   * Groups that the target only touches are written whole. */
  gint source_group, dest_group;
  SelRowMap row;
  /* A field has every n_fields-th row. Indexed by the destination's parity. */
  gint n_fields;
  SelFieldMap fields[SEL_MAX_FIELDS];
} SelPlaneMap;

/* Whether @job moves samples without changing them. */
gboolean sel_job_is_copy (const SelConvertJob *job);

/* Whether @job scales, or shifts by a fraction, in one direction. */
gboolean sel_job_resamples_across (const SelConvertJob *job);
gboolean sel_job_resamples_down (const SelConvertJob *job);

/* The row of an interlaced plane that holds the samples of pixel row @y. */
gint sel_field_row (gint y, gint y_shift);

void sel_plane_map_init (SelPlaneMap *map, const SelPlaneLayout *plane,
    const SelConvertJob *job, const GstVideoInfo *src,
    const GstVideoInfo *dest);

/* Whether @row of the destination plane shows a part of the picture. */
gboolean sel_plane_map_has_row (const SelPlaneMap *map, gint row);

G_END_DECLS
