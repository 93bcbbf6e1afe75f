/* One frame's work, as the threads see it.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/convert/border.h"
#include "gst/convert/resampler.h"

G_BEGIN_DECLS

/* The resampler makes planes from the source's, and steps make further planes
 * from those. Each is either a plane of the destination, or lives only for one
 * strip of rows. Rows and columns count as before any transposition. */

#define SEL_MAX_RESAMPLED 8
#define SEL_MAX_STEPS 24
#define SEL_MAX_PLANES (SEL_MAX_RESAMPLED + SEL_MAX_STEPS)

/* Enough for a transposition to write whole cache lines. */
#define SEL_TRANSPOSED_ROWS 64

typedef enum {
  SEL_PLACE_FRAME,
  SEL_PLACE_STRIP,
  /* Strips are gathered here, and then transposed into the frame. */
  SEL_PLACE_TRANSPOSED,
  /* The source's own rows serve. */
  SEL_PLACE_SOURCE,
  /* One row, all of one level, serves for every row. */
  SEL_PLACE_FLAT,
} SelPlace;

typedef struct {
  SelPlace place;
  /* The frame's plane, or the level. */
  gint index;
  gint y_shift;
  /* What is written: rows of the plane, and groups of @group_size bytes. */
  gint first_row, end_row, first_group, n_groups, group_size;
  /* In a thread's memory, where row n lies at n % @n_rows. */
  gsize offset;
  gssize stride;
  gint n_rows;
} SelPassPlane;

typedef struct {
  gint source_plane, plane;
  SelPlaneMap map;
  /* NULL where rows are copied as they are. */
  const SelResampler *resampler;
  /* How many of those that follow share its first pass. */
  gint n_sharing;
  /* An earlier one brings its source into the cache. */
  gboolean is_cached;
} SelResampled;

typedef struct {
  SelStepKind kind;
  gint plane, length, n_inputs;
  /* @row is added to the row of the input that lies where the output's does. */
  struct {
    gint plane, row;
  } inputs[SEL_STEP_MAX_INPUTS];
  SelWeights weights;
  /* If it has a pixel size, this is run in place of @kind. */
  SelRgbStep rgb;
} SelStep;

typedef struct {
  const SelKernels *kernels;
  const GstVideoFrame *src;
  GstVideoFrame *dest;
  SelLayout source_layout, layout;
  SelMapping mapping;
  gboolean is_filtered;
  /* The target, and as much around it as fills the destination's groups. */
  SelRect area;

  gint n_planes, n_resampled, n_steps;
  SelPassPlane planes[SEL_MAX_PLANES];
  SelResampled resampled[SEL_MAX_RESAMPLED];
  SelStep steps[SEL_MAX_STEPS];
  /* Powers of two: the rows of a strip, and those from one transposition to the
   * next. */
  gint strip_rows, transposed_rows;
  gsize strip_memory;

  /* Kept from frame to frame, for each of @resampled. */
  SelFilters filters[SEL_MAX_RESAMPLED];
  SelResampler resamplers[SEL_MAX_RESAMPLED];

  /* In the destination's own rows and columns. */
  SelBorder border;
} SelPass;

/* One thread's part of a pass. The memory starts all zero. */
typedef struct {
  const SelPass *pass;
  gint index, top, bottom;
  SelWorkspace workspace;
  SelScratch strips;
} SelBand;

/* The first row of a strip in one plane. */
typedef struct {
  guint8 *data;
  gssize stride;
} SelStrip;

static inline guint8 *
sel_frame_row (const GstVideoFrame *frame, gint plane, gint row)
{
  return (guint8 *) frame->data[plane] +
      (gssize) row * frame->info.stride[plane];
}

/* Resamples the rows from @top to before @bottom of a plane, as far as they
 * belong to the field with @parity, and those of the planes that share its
 * first pass. Each has one of @strips, which begin with row @top. */
void sel_band_write_field (SelBand *band, const SelResampled *resampled,
    gint parity, SelRowSource source, gint top, gint bottom,
    const SelStrip *strips);

/* Writes the picture in the band's rows, where the layout is not an unpacked
 * one. Its top must be the first row of its chroma. */
void sel_band_write (SelBand *band);

G_END_DECLS
