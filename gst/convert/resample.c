/* Runs the two passes over the rows of one plane.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/resampler.h"

#include "gst/convert/simd/arithmetic.h"

#define PREFETCH_BUDGET (96 * 1024)
#define MIN_LEAD 4

/* With fewer rows added than this, scaling across first saves nothing. */
#define MAX_STEP_ACROSS_FIRST (SEL_POSITION_ONE * 7 / 8)

/* One call of sel_resampler_run(). */
typedef struct {
  const SelOutput *outputs;
  int n_outputs, first, end;
  const SelResampler *resampler;
  const SelRowSource *source;
  SelWorkspace *workspace;
  /* The source rows of one output row, and their weights. */
  const uint8_t **rows;
  int16_t *weights;
  SelRows input;
  SelBatch batch;
  uint8_t *middle;
  SelPrefetch *ahead;
  int lead;
} Run;

static inline uint8_t *
output_row (const Run *run, int output, int y)
{
  return run->outputs[output].dest +
      (y - run->first) * run->outputs[output].stride;
}

SEL_INLINE SelBlend
blend_of (const Run *run, int index)
{
  return sel_axis_blend (&run->source->axis, index,
      run->resampler->filters->down.method == SEL_METHOD_NEAREST);
}

static inline void
set_blend (Run *run, const uint8_t *top, const uint8_t *bottom, int weight)
{
  run->rows[0] = top;
  run->rows[1] = bottom;
  run->weights[0] = (int16_t) (SEL_BLEND_ONE - weight);
  run->weights[1] = (int16_t) weight;
}

SEL_INLINE void
find_rows (Run *run, int index)
{
  const SelRowSource *source = run->source;

  if (sel_engine_blends_bytes (run->resampler->filters->engine)) {
    SelBlend blend = blend_of (run, index);
    const uint8_t *top = sel_row_source_get (source, blend.first);

    set_blend (
        run, top, sel_row_source_get (source, blend.second), blend.weight);
    return;
  }

  int first = sel_filter_weights (&run->resampler->filters->down, &source->axis,
      index, run->input.taps, run->weights);

  for (int i = 0; i < run->input.taps; i++)
    run->rows[i] = sel_row_source_get (
        source, sel_min (first + i, source->axis.count - 1));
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
prefetch_rows (const SelOutput *outputs, int n_outputs,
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

static void
prefetch_batch (const Run *run, int y, int n_rows)
{
  prefetch_rows (run->outputs, run->n_outputs, run->source, y + run->lead,
      sel_min (y + run->lead + n_rows, run->source->prefetch_end), run->ahead);
}

static void
scale_down_then_across (Run *run, int y, int n_rows)
{
  const SelResampler *resampler = run->resampler;

  for (int i = 0; i < n_rows; i++) {
    uint8_t *middle = run->middle + i * run->batch.middle_stride;

    if (sel_filters_sum_row_by_row (resampler->filters)) {
      sum_rows (resampler, run->source, y + i, run->input.taps, run->weights,
          (int32_t *) middle);
    } else {
      find_rows (run, y + i);
      resampler->passes->rows (middle, &run->input);
    }
  }
  run->batch.n_rows = n_rows;
  for (int i = 0; i < run->n_outputs; i++) {
    run->batch.dest = output_row (run, i, y);
    run->batch.dest_stride = run->outputs[i].stride;
    resampler->passes->columns (
        &run->batch, &run->outputs[i].resampler->columns);
  }
}

static void
halve (Run *run, int y, int n_rows)
{
  for (int end = y + n_rows; y < end; y++) {
    find_rows (run, y);
    run->resampler->passes->halve (output_row (run, 0, y), &run->input,
        run->resampler->columns.length, run->resampler->halving_weight);
  }
}

static void
scale_only_down (Run *run, int y, int n_rows)
{
  run->input.length = run->resampler->columns.length;
  for (int end = y + n_rows; y < end; y++) {
    find_rows (run, y);
    run->resampler->passes->plain_rows (output_row (run, 0, y), &run->input);
  }
}

/* A short batch has its last row written again. A fetched row is copied, as it
 * may not last. */
static void
scale_down_and_pick (Run *run, int y, int n_rows)
{
  const SelPasses *passes = run->resampler->passes;
  SelPick pick = { .ahead = run->ahead };

  for (int i = 0; i < SEL_PICK_ROWS; i++) {
    uint8_t *middle = run->middle + i * run->batch.middle_stride;

    find_rows (run, y + sel_min (i, n_rows - 1));
    pick.rows[i] = run->rows[0] == run->rows[1] && !run->source->fetch
        ? run->rows[0]
        : middle;
    if (pick.rows[i] == middle)
      passes->plain_rows (middle, &run->input);
  }
  for (int output = 0; output < run->n_outputs; output++) {
    for (int i = 0; i < SEL_PICK_ROWS; i++)
      pick.dest[i] = output_row (run, output, y + sel_min (i, n_rows - 1));
    passes->pick (&pick, &run->outputs[output].resampler->columns);
  }
}

/* Source rows that are scaled across, for two batches. Row n lies in slot
 * (n - @first) % @n_slots. */
typedef struct {
  uint8_t *data;
  ptrdiff_t stride;
  int n_slots, first, end, last;
} Scaled;

static inline uint8_t *
scaled_row (const Scaled *scaled, int row)
{
  return scaled->data +
      ((row - scaled->first) & (scaled->n_slots - 1)) * scaled->stride;
}

static void
scale_next_across (Run *run, const SelResampler *resampler, Scaled *scaled)
{
  const SelRowSource *source = run->source;
  int batch_rows = resampler->passes->batch_rows,
      next = scaled->end + batch_rows;

  run->ahead->n_rows = 0;
  for (int row = next; row < sel_min (next + batch_rows, source->axis.count) &&
       !source->fetch && source->prefetch_end;
       row++)
    sel_prefetch_add_row (run->ahead, sel_row_source_get (source, row));
  sel_prefetch_start (run->ahead, resampler->columns.source_length,
      (int64_t) batch_rows * 3 * resampler->columns.length);

  run->input.length = resampler->columns.source_length;
  run->batch.n_rows = sel_min (batch_rows, scaled->last + 1 - scaled->end);
  run->batch.dest = scaled_row (scaled, scaled->end);
  run->batch.dest_stride = scaled->stride;
  if (resampler->passes->plain_columns && !source->fetch) {
    run->batch.middle = sel_row_source_get (source, scaled->end);
    run->batch.middle_stride = source->stride;
    resampler->passes->plain_columns (&run->batch, &resampler->columns);
  } else {
    for (int i = 0; i < run->batch.n_rows; i++) {
      const uint8_t *row = sel_row_source_get (source, scaled->end + i);

      set_blend (run, row, row, SEL_BLEND_HALF);
      resampler->passes->rows (
          run->middle + i * run->batch.middle_stride, &run->input);
    }
    resampler->passes->columns (&run->batch, &resampler->columns);
  }
  scaled->end = next;
}

/* Writes the output rows from @y on that the tier can spread from source row
 * @top and the next, or else that one row. Returns how many. */
static inline int
blend_scaled_rows (Run *run, int output, const Scaled *scaled, int y, int top)
{
  const SelResampler *resampler = run->outputs[output].resampler;
  SelSpread rows;
  SelBlend blend = blend_of (run, y);
  int count = 0;

  rows.length = resampler->columns.length;
  rows.top = scaled_row (scaled, top);
  rows.bottom = scaled_row (scaled, sel_min (top + 1, scaled->last));
  rows.ahead = run->ahead;
  while (resampler->passes->spread && count < SEL_SPREAD_ROWS &&
      y + count < run->end && blend.first == top &&
      (blend.second == top || blend.weight != SEL_BLEND_HALF)) {
    rows.dest[count] = output_row (run, output, y + count);
    rows.weights[count++] = blend.second == top ? 0 : blend.weight;
    blend = blend_of (run, y + count);
  }
  if ((rows.n_rows = count) > 0) {
    resampler->passes->spread (&rows);
    return count;
  }
  run->input.length = rows.length;
  set_blend (run, rows.top, scaled_row (scaled, blend.second), blend.weight);
  resampler->passes->plain_rows (output_row (run, output, y), &run->input);
  return 1;
}

static void
scale_across_then_down (Run *run, int output)
{
  const SelResampler *resampler = run->outputs[output].resampler;
  int first = blend_of (run, run->first).first;
  Scaled scaled = { NULL,
    sel_round_up (resampler->columns.length, SEL_CACHE_LINE) | SEL_CACHE_LINE,
    2 * resampler->passes->batch_rows, first, first,
    blend_of (run, run->end - 1).second };

  /* Rows that keep their columns need no copy. */
  if (resampler->keeps_columns) {
    scaled = (Scaled){ (uint8_t *) run->source->data, run->source->stride,
      1 << 30, 0, INT_MAX, scaled.last };
    run->ahead->n_rows = 0;
    sel_prefetch_start (run->ahead, 0, INT_MAX);
  } else {
    scaled.data = sel_scratch_reserve (
        &run->workspace->scaled, scaled.n_slots * scaled.stride);
  }
  for (int y = run->first; y < run->end;) {
    int top = blend_of (run, y).first;

    while (scaled.end <= sel_min (top + 1, scaled.last))
      scale_next_across (run, resampler, &scaled);
    y += blend_scaled_rows (run, output, &scaled, y, top);
  }
}

/* Every tier must decide alike, since the order shows in the rounding. It does
 * not where the second pass has no weights. */
static bool
goes_across_first (const Run *run)
{
  const SelResampler *resampler = run->resampler;

  return resampler->filters->engine == SEL_ENGINE_BLEND &&
      run->source->axis.step < MAX_STEP_ACROSS_FIRST && !resampler->picks &&
      !(resampler->keeps_columns && run->source->fetch);
}

typedef void (*BatchFunc) (Run *run, int y, int n_rows);

static BatchFunc
choose_batch_func (const Run *run)
{
  const SelResampler *resampler = run->resampler;

  if (resampler->keeps_columns)
    return scale_only_down;
  if (resampler->picks)
    return scale_down_and_pick;
  if (resampler->halving_weight &&
      sel_halving_weight (&resampler->filters->down, &run->source->axis) ==
          SEL_BLEND_HALF)
    return halve;
  return scale_down_then_across;
}

void
sel_resampler_run (const SelOutput *outputs, int n_outputs,
    SelWorkspace *workspace, const SelRowSource *source, int first, int end)
{
  const SelResampler *resampler = outputs[0].resampler;
  const SelFilters *filters = resampler->filters;
  int batch_rows = resampler->passes->batch_rows;
  int taps = sel_filter_taps (&filters->down, source->axis.count);
  ptrdiff_t stride = sel_resampler_middle_stride (resampler);
  SelPrefetch ahead;
  Run run = { outputs, n_outputs, first, end, resampler, source, workspace,
    sel_scratch_reserve (
        &workspace->taps, taps * (sizeof (uint8_t *) + sizeof (int16_t))),
    .middle = sel_scratch_reserve (&workspace->middle, batch_rows * stride),
    &ahead,
    source->is_cached ? end - first : prefetch_lead (resampler, source) };
  BatchFunc func = choose_batch_func (&run);

  run.weights = (int16_t *) (run.rows + taps);
  run.input =
      (SelRows){ run.rows, run.weights, taps, resampler->columns.source_length,
        filters->depth, &ahead, !resampler->averages };
  run.batch = (SelBatch){ NULL, 0, run.middle, stride, 0, filters->depth,
    &workspace->kernel, &ahead };
  if (goes_across_first (&run)) {
    for (int i = 0; i < n_outputs; i++)
      scale_across_then_down (&run, i);
    return;
  }
  for (int y = first; y < end; y += batch_rows) {
    prefetch_batch (&run, y, sel_min (batch_rows, end - y));
    func (&run, y, sel_min (batch_rows, end - y));
  }
}

void
sel_workspace_clear (SelWorkspace *workspace)
{
  sel_scratch_clear (&workspace->middle);
  sel_scratch_clear (&workspace->scaled);
  sel_scratch_clear (&workspace->taps);
  sel_scratch_clear (&workspace->kernel);
}
