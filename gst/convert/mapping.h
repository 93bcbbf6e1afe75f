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
  /* The fields' axes begin with the last row of the destination. */
  gboolean is_flipped;
} SelPlaneMap;

/* A job up to its transposition: the target, and the destination's size and
 * chroma siting, are given as they would be without one. */
typedef struct {
  SelConvertJob job;
  gint source_height;
  SelSize dest_size;
  GstVideoChromaSite source_site, dest_site;
} SelMapping;

void sel_mapping_init (SelMapping *mapping, const SelConvertJob *job,
    const GstVideoInfo *src, const GstVideoInfo *dest);

/* Whether @job moves samples without changing them. */
gboolean sel_job_is_copy (const SelConvertJob *job);

/* Whether @job scales, or shifts by a fraction, in one direction of its source.
 */
gboolean sel_job_resamples_across (const SelConvertJob *job);
gboolean sel_job_resamples_down (const SelConvertJob *job);

/* The row of an interlaced plane that holds the samples of pixel row @y. */
gint sel_field_row (gint y, gint y_shift);

/* Maps the @area of a @dest plane, which holds the target, to a @source plane.
 * A lane whose component the source lacks repeats another. */
void sel_plane_map_init (SelPlaneMap *map, const SelMapping *mapping,
    SelRect area, const SelPlaneLayout *source, const SelPlaneLayout *dest);

/* Whether two maps read the same rows for each of their own. */
gboolean sel_plane_maps_share_rows (const SelPlaneMap *a, const SelPlaneMap *b);

/* Whether @row of a plane shows a part of @target. */
gboolean sel_target_has_row (
    SelRect target, gboolean interlaced, gint y_shift, gint row);

G_END_DECLS
