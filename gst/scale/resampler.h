/* Scales the rows of one plane.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/scale/kernels.h"

/* What stays the same for all rows of a plane. Starts all zero. */
typedef struct {
  const SelFilter *down;
  SelDepth depth;
  SelEngine engine;
  const SelPasses *passes;
  SelColumns columns;

  /* What the columns were built for. */
  SelRowMap map;
  SelMethod method;
  double stretch;
} SelResampler;

/* The rows of a plane or of one of its fields. */
typedef struct {
  SelAxis axis;
  /* Row n of the axis starts at data + n * stride... */
  const uint8_t *data;
  ptrdiff_t stride;
  /* ...unless this is set. Its rows must last for one output row. */
  const uint8_t *(*fetch) (void *user_data, int row);
  void *user_data;
} SelRowSource;

/* One thread's memory. Starts all zero. */
typedef struct {
  SelScratch middle, taps, kernel;
} SelWorkspace;

/* Cheap if nothing has changed. @down must outlive the use of @resampler. */
void sel_resampler_configure (SelResampler *resampler,
    const SelKernels *kernels, const SelRowMap *map, SelDepth depth,
    const SelFilter *across, const SelFilter *down);
void sel_resampler_clear (SelResampler *resampler);

/* Writes the output rows from @first to before @end, the first at @dest. */
void sel_resampler_run (const SelResampler *resampler, SelWorkspace *workspace,
    const SelRowSource *source, int first, int end, uint8_t *dest,
    ptrdiff_t dest_stride);

void sel_workspace_clear (SelWorkspace *workspace);

static inline const uint8_t *
sel_row_source_get (const SelRowSource *source, int row)
{
  if (source->fetch)
    return source->fetch (source->user_data, row);
  return source->data + row * source->stride;
}
