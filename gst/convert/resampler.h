/* Scales the rows of one plane.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/convert/simd/kernels.h"

/* What planes that are scaled alike share. Starts all zero. */
typedef struct {
  SelDepth depth;
  SelEngine engine;
  SelFilter across, down;
  double ratios[2];
  /* Set by the owner: the source has a fetch function. */
  bool fetches_rows;
  /* Set by the owner: an 8-bit blend is to write words. */
  bool prefers_words;
} SelFilters;

/* One direction of a job. */
typedef struct {
  SelMethod method;
  /* The source's size over the output's. */
  double ratio;
} SelScaling;

/* What stays the same for all rows of a plane. Starts all zero. */
typedef struct {
  const SelFilters *filters;
  const SelPasses *passes;
  SelColumns columns;
  /* Whether a blend across takes plain averages of pairs. */
  bool averages;
  /* The weight for the tier's halve(), or 0 if rows are not halved. */
  int halving_weight;
  /* Each output is a sample of the row as it is: the one at its own place, or
   * the one that the tier's pick() takes. */
  bool keeps_columns, picks;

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
  /* ...unless this is set. Its last sel_filters_rows_at_once() rows must stay
   * valid. */
  const uint8_t *(*fetch) (void *user_data, int row);
  void *user_data;
  /* The source of the output rows before this one is fetched ahead. */
  int prefetch_end;
  /* These rows are in the cache, so the time goes to fetching those of the next
   * call. */
  bool is_cached;
} SelRowSource;

/* Where a resampler writes. */
typedef struct {
  const SelResampler *resampler;
  uint8_t *dest;
  ptrdiff_t stride;
} SelOutput;

/* One thread's memory. Starts all zero. */
typedef struct {
  SelScratch middle, scaled, taps, kernel;
} SelWorkspace;

/* Cheap if nothing has changed, as is sel_resampler_configure(). */
void sel_filters_configure (
    SelFilters *filters, SelDepth depth, SelScaling across, SelScaling down);
void sel_filters_clear (SelFilters *filters);

/* How many of a source's @count rows are read side by side. */
int sel_filters_rows_at_once (const SelFilters *filters, int count);

/* @filters must outlive the use of @resampler. */
void sel_resampler_configure (SelResampler *resampler,
    const SelKernels *kernels, const SelFilters *filters, const SelRowMap *map);
void sel_resampler_clear (SelResampler *resampler);

/* The weight of all outputs if they take the samples two by two, or else 0. */
int sel_halving_weight (const SelFilter *filter, const SelAxis *axis);

static inline bool
sel_engine_blends_bytes (SelEngine engine)
{
  return engine == SEL_ENGINE_BLEND || engine == SEL_ENGINE_BLEND_TO_WORDS;
}

/* A longer filter takes fetched rows one by one, or they would all have to be
 * kept. */
static inline bool
sel_filters_sum_row_by_row (const SelFilters *filters)
{
  return filters->fetches_rows && filters->down.taps > 64;
}

/* The distance of the rows between the passes. */
ptrdiff_t sel_resampler_middle_stride (const SelResampler *resampler);

/* Whether both can take the same rows from the first pass. */
bool sel_resamplers_can_share (const SelResampler *a, const SelResampler *b);

/* Writes the rows from @first to before @end of each of the @outputs, whose
 * resamplers can share. */
void sel_resampler_run (const SelOutput *outputs, int n_outputs,
    SelWorkspace *workspace, const SelRowSource *source, int first, int end);

void sel_workspace_clear (SelWorkspace *workspace);

static inline const uint8_t *
sel_row_source_get (const SelRowSource *source, int row)
{
  if (source->fetch)
    return source->fetch (source->user_data, row);
  return source->data + row * source->stride;
}
