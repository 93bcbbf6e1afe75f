/* Scales the rows of one plane.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/scale/resampler.h"

static const struct {
  int batch_rows;
  int middle_sample_size;
} engines[] = {
  [SEL_ENGINE_BLEND] = { SEL_BLEND_BATCH, sizeof (uint8_t) },
  [SEL_ENGINE_FILTER] = { SEL_FILTER_BATCH, sizeof (int16_t) },
  [SEL_ENGINE_DEEP] = { SEL_DEEP_BATCH, sizeof (int32_t) },
};

static SelEngine
choose_engine (SelDepth depth, const SelFilter *across, const SelFilter *down)
{
  if (depth.bits > 8)
    return SEL_ENGINE_DEEP;
  if (sel_filter_is_blend (across) && sel_filter_is_blend (down))
    return SEL_ENGINE_BLEND;
  return SEL_ENGINE_FILTER;
}

static bool
suits_vectors (const SelRowMap *map, SelEngine engine)
{
  return map->source_length >= SEL_MIN_VECTOR_LENGTH &&
      (engine != SEL_ENGINE_BLEND ||
          map->groups * map->n_lanes >= SEL_MIN_VECTOR_LENGTH);
}

void
sel_resampler_configure (SelResampler *resampler, const SelKernels *kernels,
    const SelRowMap *map, SelDepth depth, const SelFilter *across,
    const SelFilter *down)
{
  SelEngine engine = choose_engine (depth, across, down);
  const SelKernels *tier =
      suits_vectors (map, engine) ? kernels : &sel_kernels_c;
  const SelPasses *passes = &tier->engines[engine];

  resampler->down = down;
  resampler->depth = depth;
  if (resampler->passes == passes && resampler->method == across->method &&
      resampler->stretch == across->stretch &&
      sel_row_map_equal (&resampler->map, map))
    return;

  resampler->engine = engine;
  resampler->passes = passes;
  resampler->map = *map;
  resampler->method = across->method;
  resampler->stretch = across->stretch;
  if (engine == SEL_ENGINE_BLEND)
    sel_columns_build_blend (&resampler->columns, map, across);
  else
    sel_columns_build_filter (&resampler->columns, map, across);
  if (passes->prepare)
    passes->prepare (&resampler->columns);
}

void
sel_resampler_clear (SelResampler *resampler)
{
  sel_columns_clear (&resampler->columns);
  resampler->passes = NULL;
}

static inline void
find_rows (const SelResampler *resampler, const SelRowSource *source, int index,
    int taps, const uint8_t **rows, int16_t *weights)
{
  const SelAxis *axis = &source->axis;

  if (resampler->engine == SEL_ENGINE_BLEND) {
    SelBlend blend = sel_filter_blend (resampler->down, axis, index);

    rows[0] = sel_row_source_get (source, blend.first);
    rows[1] = sel_row_source_get (source, blend.second);
    weights[0] = (int16_t) (SEL_BLEND_ONE - blend.weight);
    weights[1] = (int16_t) blend.weight;
  } else {
    int first =
        sel_filter_weights (resampler->down, axis, index, taps, weights);

    for (int i = 0; i < taps; i++)
      rows[i] =
          sel_row_source_get (source, sel_min (first + i, axis->count - 1));
  }
}

/* An odd number of cache lines, so that a batch's rows do not compete for the
 * same sets of the cache. */
static ptrdiff_t
middle_stride (const SelResampler *resampler)
{
  int size =
      resampler->columns.reach * engines[resampler->engine].middle_sample_size;

  return sel_round_up (size + SEL_ROW_PADDING, SEL_CACHE_LINE) | SEL_CACHE_LINE;
}

void
sel_resampler_run (const SelResampler *resampler, SelWorkspace *workspace,
    const SelRowSource *source, int first, int end, uint8_t *dest,
    ptrdiff_t dest_stride)
{
  int batch_rows = engines[resampler->engine].batch_rows;
  int taps = sel_filter_taps (resampler->down, source->axis.count);
  ptrdiff_t stride = middle_stride (resampler);
  uint8_t *middle =
      sel_scratch_reserve (&workspace->middle, batch_rows * stride);
  const uint8_t **rows = sel_scratch_reserve (
      &workspace->taps, taps * (sizeof *rows + sizeof (int16_t)));
  int16_t *weights = (int16_t *) (rows + taps);
  SelRows input = { rows, weights, taps, resampler->columns.source_length,
    resampler->depth };
  SelBatch batch = { NULL, dest_stride, middle, stride, 0, resampler->depth,
    &workspace->kernel };

  for (int y = first; y < end; y += batch_rows) {
    batch.dest = dest + (y - first) * dest_stride;
    batch.n_rows = sel_min (batch_rows, end - y);
    for (int i = 0; i < batch.n_rows; i++) {
      find_rows (resampler, source, y + i, taps, rows, weights);
      resampler->passes->rows (middle + i * stride, &input);
    }
    resampler->passes->columns (&batch, &resampler->columns);
  }
}

void
sel_workspace_clear (SelWorkspace *workspace)
{
  sel_scratch_clear (&workspace->middle);
  sel_scratch_clear (&workspace->taps);
  sel_scratch_clear (&workspace->kernel);
}
