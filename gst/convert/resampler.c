/* Chooses the kernels and the tables that scale one plane.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/resampler.h"

#include "gst/convert/simd/arithmetic.h"
#include "gst/convert/simd/shuffle.h"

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

int
sel_filters_rows_at_once (const SelFilters *filters, int count)
{
  return sel_filters_sum_row_by_row (filters)
      ? 1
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
  if (map->source_length < SEL_MIN_VECTOR_LENGTH ||
      sel_filters_sum_row_by_row (filters) ||
      (sel_engine_blends_bytes (engine) &&
          !suits_shuffles (map, filters->depth)))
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

int
sel_halving_weight (const SelFilter *filter, const SelAxis *axis)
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

static bool
has_no_weights (const SelColumns *columns)
{
  for (int x = 0; x < columns->length; x++)
    if (columns->pairs[2 * x] != columns->pairs[2 * x + 1])
      return false;
  return true;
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
      ? sel_halving_weight (across, &map->lanes[0].axis)
      : 0;
  resampler->method = across->method;
  resampler->stretch = across->stretch;
  if (sel_engine_blends_bytes (filters->engine))
    sel_columns_build_blend (&resampler->columns, map, across);
  else
    sel_columns_build_filter (&resampler->columns, map, across);
  resampler->keeps_columns =
      passes->plain_rows && sel_row_map_is_identity (map);
  resampler->picks = passes->pick && !resampler->keeps_columns &&
      has_no_weights (&resampler->columns) &&
      passes->prepare_pick (&resampler->columns);
  if (passes->prepare && !resampler->picks && !resampler->keeps_columns)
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
      a->picks == b->picks && !a->keeps_columns && !b->keeps_columns &&
      !a->halving_weight && !b->halving_weight &&
      a->columns.source_length == b->columns.source_length &&
      a->columns.reach == b->columns.reach && down->method == other->method &&
      down->stretch == other->stretch;
}

/* An odd number of cache lines, so that a batch's rows do not compete for the
 * same sets of the cache. */
ptrdiff_t
sel_resampler_middle_stride (const SelResampler *resampler)
{
  int size = resampler->columns.reach *
      engines[resampler->filters->engine].middle_sample_size;

  return sel_round_up (size + SEL_ROW_PADDING, SEL_CACHE_LINE) | SEL_CACHE_LINE;
}
