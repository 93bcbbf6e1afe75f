/* Scales the rows of one plane.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/resampler.h"

#include "gst/convert/simd/arithmetic.h"
#include "gst/convert/simd/shuffle.h"

#define PREFETCH_BUDGET (96 * 1024)
#define MIN_LEAD 4

/* A longer filter takes fetched rows one by one, or they would all have to be
 * kept. */
#define MAX_FETCHED_ROWS 64

static const struct {
  SelPrecision across, down;
  int middle_sample_size;
} engines[] = {
  [SEL_ENGINE_BLEND] = { { 0, SEL_BLEND_BITS }, { 0, SEL_BLEND_BITS },
      sizeof (uint8_t) },
  [SEL_ENGINE_SHORT] = { { 8, SEL_WEIGHT_BITS }, { 8, SEL_SHORT_DOWN_BITS },
      sizeof (int16_t) },
  [SEL_ENGINE_WIDE] = { { 10, SEL_WEIGHT_BITS }, { 10, SEL_WEIGHT_BITS },
      sizeof (int32_t) },
  [SEL_ENGINE_DEEP_BLEND] = { { 10, SEL_WEIGHT_BITS }, { 10, SEL_WEIGHT_BITS },
      sizeof (int32_t) },
  [SEL_ENGINE_BLEND_TO_WORDS] = { { 0, SEL_BLEND_BITS }, { 0, SEL_BLEND_BITS },
      sizeof (uint8_t) },
};

static bool
blends_bytes (SelEngine engine)
{
  return engine == SEL_ENGINE_BLEND || engine == SEL_ENGINE_BLEND_TO_WORDS;
}

static SelEngine
choose_engine (SelDepth depth, SelScaling across, SelScaling down)
{
  if (sel_method_is_blend (across.method, across.ratio) &&
      sel_method_is_blend (down.method, down.ratio))
    return depth.bits > 8 ? SEL_ENGINE_DEEP_BLEND : SEL_ENGINE_BLEND;
  if (depth.bits > 8 ||
      sel_method_taps (across.method, across.ratio) > SEL_SHORT_MAX_TAPS ||
      sel_method_taps (down.method, down.ratio) > SEL_SHORT_MAX_TAPS)
    return SEL_ENGINE_WIDE;
  return SEL_ENGINE_SHORT;
}

void
sel_filters_configure (
    SelFilters *filters, SelDepth depth, SelScaling across, SelScaling down)
{
  filters->depth = depth;
  filters->ratios[0] = across.ratio;
  filters->ratios[1] = down.ratio;
  filters->engine = choose_engine (depth, across, down);
  if (filters->engine == SEL_ENGINE_BLEND && filters->prefers_words)
    filters->engine = SEL_ENGINE_BLEND_TO_WORDS;
  sel_filter_configure (&filters->across, across.method, across.ratio,
      engines[filters->engine].across);
  sel_filter_configure (
      &filters->down, down.method, down.ratio, engines[filters->engine].down);
}

void
sel_filters_clear (SelFilters *filters)
{
  sel_filter_clear (&filters->across);
  sel_filter_clear (&filters->down);
}

static bool
sums_row_by_row (const SelFilters *filters)
{
  return filters->fetches_rows && filters->down.taps > MAX_FETCHED_ROWS;
}

int
sel_filters_rows_at_once (const SelFilters *filters, int count)
{
  return sums_row_by_row (filters) ? 1
                                   : sel_filter_taps (&filters->down, count);
}

static bool
suits_shuffles (const SelRowMap *map, SelDepth depth)
{
  int size = sel_sample_size (depth);

  for (int i = 0; i < map->n_lanes; i++) {
    int step = map->lanes[i].step;

    /* Unpacked 4:1:1 has neighbours that no one load reaches, and the widest
     * rows of deep pixels have offsets that the tables do not hold. */
    if (step >= SEL_SHUFFLE_BYTES ||
        (size > 1 && (map->source_length + step) * size > UINT16_MAX))
      return false;
  }
  return map->groups * map->n_lanes * size >= SEL_CHUNK_OUTPUTS;
}

static const SelPasses *
choose_passes (
    const SelKernels *kernels, const SelFilters *filters, const SelRowMap *map)
{
  SelEngine engine = filters->engine;

  if (engine == SEL_ENGINE_DEEP_BLEND && !suits_shuffles (map, filters->depth))
    engine = SEL_ENGINE_WIDE;
  if (map->source_length < SEL_MIN_VECTOR_LENGTH || sums_row_by_row (filters) ||
      (blends_bytes (engine) && !suits_shuffles (map, filters->depth)))
    kernels = &sel_kernels_c;
  return &kernels->engines[engine];
}

static bool
averages_pairs (const SelFilter *filter, const SelAxis *axis)
{
  SelBlend blend =
      sel_axis_blend (axis, 0, filter->method == SEL_METHOD_NEAREST);

  return axis->step % SEL_POSITION_ONE == 0 && blend.first != blend.second &&
      blend.weight == SEL_BLEND_HALF;
}

/* The weight of all outputs if they take the samples two by two, or else 0. */
static int
halving_weight (const SelFilter *filter, const SelAxis *axis)
{
  SelBlend blend =
      sel_axis_blend (axis, 0, filter->method == SEL_METHOD_NEAREST);

  return axis->step == 2 * SEL_POSITION_ONE && blend.first == 0 &&
          blend.second == 1
      ? blend.weight
      : 0;
}

static bool
is_one_component (const SelRowMap *map)
{
  return map->n_lanes == 1 && map->lanes[0].offset == 0 &&
      map->lanes[0].step == 1;
}

void
sel_resampler_configure (SelResampler *resampler, const SelKernels *kernels,
    const SelFilters *filters, const SelRowMap *map)
{
  const SelFilter *across = &filters->across;
  const SelPasses *passes = choose_passes (kernels, filters, map);

  resampler->filters = filters;
  if (resampler->passes == passes && resampler->method == across->method &&
      resampler->stretch == across->stretch &&
      sel_row_map_equal (&resampler->map, map))
    return;

  resampler->passes = passes;
  resampler->map = *map;
  resampler->averages = filters->engine != SEL_ENGINE_BLEND_TO_WORDS &&
      averages_pairs (across, &map->lanes[0].axis);
  resampler->halving_weight = passes->halve && is_one_component (map) &&
          map->lanes[0].axis.count >= 2 * map->groups
      ? halving_weight (across, &map->lanes[0].axis)
      : 0;
  resampler->method = across->method;
  resampler->stretch = across->stretch;
  if (blends_bytes (filters->engine))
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

bool
sel_resamplers_can_share (const SelResampler *a, const SelResampler *b)
{
  const SelFilter *down = &a->filters->down, *other = &b->filters->down;

  return a->passes == b->passes && a->averages == b->averages &&
      !a->halving_weight && !b->halving_weight &&
      a->columns.source_length == b->columns.source_length &&
      a->columns.reach == b->columns.reach && down->method == other->method &&
      down->stretch == other->stretch;
}

static inline void
find_rows (const SelResampler *resampler, const SelRowSource *source, int index,
    int taps, const uint8_t **rows, int16_t *weights)
{
  const SelAxis *axis = &source->axis;

  if (blends_bytes (resampler->filters->engine)) {
    SelBlend blend = sel_axis_blend (
        axis, index, resampler->filters->down.method == SEL_METHOD_NEAREST);

    rows[0] = sel_row_source_get (source, blend.first);
    rows[1] = sel_row_source_get (source, blend.second);
    weights[0] = (int16_t) (SEL_BLEND_ONE - blend.weight);
    weights[1] = (int16_t) blend.weight;
  } else {
    int first = sel_filter_weights (
        &resampler->filters->down, axis, index, taps, weights);

    for (int i = 0; i < taps; i++)
      rows[i] =
          sel_row_source_get (source, sel_min (first + i, axis->count - 1));
  }
}

/* The first pass of the C tier's wide engine, for output row @index. */
static void
sum_rows (const SelResampler *resampler, const SelRowSource *source, int index,
    int taps, int16_t *weights, int32_t *restrict sums)
{
  const SelFilters *filters = resampler->filters;
  int length = resampler->columns.source_length;
  int first =
      sel_filter_weights (&filters->down, &source->axis, index, taps, weights);

  memset (sums, 0, length * sizeof *sums);
  for (int i = 0; i < taps; i++) {
    const uint8_t *row =
        weights[i] ? sel_row_source_get (source, first + i) : NULL;

    for (int x = 0; row && x < length; x++)
      sums[x] += sel_wide_load (row, x, filters->depth) * weights[i];
  }
  for (int x = 0; x < length; x++)
    sums[x] = sel_round_off (sums[x], SEL_WEIGHT_BITS);
}

/* An odd number of cache lines, so that a batch's rows do not compete for the
 * same sets of the cache. */
static ptrdiff_t
middle_stride (const SelResampler *resampler)
{
  int size = resampler->columns.reach *
      engines[resampler->filters->engine].middle_sample_size;

  return sel_round_up (size + SEL_ROW_PADDING, SEL_CACHE_LINE) | SEL_CACHE_LINE;
}

/* How many output rows ahead to fetch: a batch, unless its source would push
 * the rows between the passes out of the second cache. */
static int
prefetch_lead (const SelResampler *resampler, const SelRowSource *source)
{
  const SelFilters *filters = resampler->filters;
  int fresh_rows = sel_min (
      (int) (source->axis.step >> SEL_POSITION_BITS) + 1, filters->down.taps);
  int affordable = PREFETCH_BUDGET / fresh_rows /
      (resampler->columns.source_length * sel_sample_size (filters->depth));

  return sel_min (
      sel_max (affordable, MIN_LEAD), resampler->passes->batch_rows);
}

/* Plans to fetch what the output rows from @first to before @end need, and the
 * row before them did not. */
static void
prefetch_batch (const SelOutput *outputs, int n_outputs,
    const SelRowSource *source, int first, int end, SelPrefetch *ahead)
{
  const SelResampler *resampler = outputs[0].resampler;
  const SelFilters *filters = resampler->filters;
  const SelColumns *columns = &resampler->columns;
  const SelFilter *down = &filters->down;
  int row = sel_max (sel_filter_last (down, &source->axis, first - 1) + 1, 0);
  bool skips_rows = source->axis.step > down->taps * SEL_POSITION_ONE;

  ahead->n_rows = 0;
  for (int y = skips_rows ? first : sel_max (first, end - 1);
       y < end && !source->fetch; y++) {
    int last = sel_filter_last (down, &source->axis, y);

    if (skips_rows)
      row = sel_max (row, last - down->taps + 1);
    for (; row <= last; row++)
      sel_prefetch_add_row (ahead, source->data + row * source->stride);
  }
  sel_prefetch_start (ahead,
      columns->source_length * sel_sample_size (filters->depth),
      resampler->passes->batch_rows *
          ((int64_t) columns->source_length * filters->down.taps +
              (int64_t) n_outputs * columns->length * filters->across.taps));
}

void
sel_resampler_run (const SelOutput *outputs, int n_outputs,
    SelWorkspace *workspace, const SelRowSource *source, int first, int end)
{
  const SelResampler *resampler = outputs[0].resampler;
  int batch_rows = resampler->passes->batch_rows;
  int taps = sel_filter_taps (&resampler->filters->down, source->axis.count);
  ptrdiff_t stride = middle_stride (resampler);
  uint8_t *middle =
      sel_scratch_reserve (&workspace->middle, batch_rows * stride);
  const uint8_t **rows = sel_scratch_reserve (
      &workspace->taps, taps * (sizeof *rows + sizeof (int16_t)));
  int16_t *weights = (int16_t *) (rows + taps);
  int lead = prefetch_lead (resampler, source);
  bool halves = resampler->halving_weight &&
      halving_weight (&resampler->filters->down, &source->axis) ==
          SEL_BLEND_HALF;
  SelPrefetch ahead;
  SelRows input = { rows, weights, taps, resampler->columns.source_length,
    resampler->filters->depth, &ahead, !resampler->averages };
  SelBatch batch = { NULL, 0, middle, stride, 0, resampler->filters->depth,
    &workspace->kernel, &ahead };

  for (int y = first; y < end; y += batch_rows) {
    batch.n_rows = sel_min (batch_rows, end - y);
    prefetch_batch (outputs, n_outputs, source, y + lead,
        sel_min (y + lead + batch.n_rows, source->prefetch_end), &ahead);
    for (int i = 0; i < batch.n_rows; i++) {
      if (sums_row_by_row (resampler->filters)) {
        sum_rows (resampler, source, y + i, taps, weights,
            (int32_t *) (middle + i * stride));
        continue;
      }
      find_rows (resampler, source, y + i, taps, rows, weights);
      if (halves)
        resampler->passes->halve (
            outputs[0].dest + (y + i - first) * outputs[0].stride, &input,
            resampler->columns.length, resampler->halving_weight);
      else
        resampler->passes->rows (middle + i * stride, &input);
    }
    for (int i = 0; i < n_outputs && !halves; i++) {
      batch.dest = outputs[i].dest + (y - first) * outputs[i].stride;
      batch.dest_stride = outputs[i].stride;
      resampler->passes->columns (&batch, &outputs[i].resampler->columns);
    }
  }
}

void
sel_workspace_clear (SelWorkspace *workspace)
{
  sel_scratch_clear (&workspace->middle);
  sel_scratch_clear (&workspace->taps);
  sel_scratch_clear (&workspace->kernel);
}
