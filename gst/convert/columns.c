/* The tables of the horizontal pass.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/columns.h"

#include <string.h>

bool
sel_row_map_equal (const SelRowMap *a, const SelRowMap *b)
{
  if (a->source_length != b->source_length || a->groups != b->groups ||
      a->n_lanes != b->n_lanes)
    return false;

  for (int i = 0; i < a->n_lanes; i++) {
    const SelLane *p = &a->lanes[i], *q = &b->lanes[i];

    if (p->offset != q->offset || p->step != q->step ||
        !sel_axis_equal (&p->axis, &q->axis))
      return false;
  }
  return true;
}

bool
sel_row_map_is_identity (const SelRowMap *map)
{
  for (int i = 0; i < map->n_lanes; i++) {
    const SelLane *lane = &map->lanes[i];
    const SelAxis *axis = &lane->axis;
    int first = (int) (axis->start / SEL_POSITION_ONE);
    int step = (int) (axis->step / SEL_POSITION_ONE);

    if (axis->start % SEL_POSITION_ONE || axis->step % SEL_POSITION_ONE ||
        first < 0 || first + (map->groups - 1) * step >= axis->count ||
        lane->offset + first * lane->step != i ||
        step * lane->step != map->n_lanes)
      return false;
  }
  return true;
}

static void
set_lengths (SelColumns *columns, const SelRowMap *map)
{
  columns->length = map->groups * map->n_lanes;
  columns->source_length = columns->reach = map->source_length;
}

/* The first lane whose outputs lie where those of lane @index do. */
static int
find_twin (const SelRowMap *map, int index)
{
  int twin = 0;

  while (!sel_axis_equal (&map->lanes[twin].axis, &map->lanes[index].axis) ||
      map->lanes[twin].step != map->lanes[index].step)
    twin++;
  return twin;
}

/* @pairs and @weights start at the lane, and have its entries @stride apart. */
static inline void
blend_lane (const SelLane lane, bool nearest, int groups, ptrdiff_t stride,
    uint16_t *restrict pairs, uint8_t *restrict weights)
{
  for (int group = 0; group < groups; group++) {
    SelBlend blend = sel_axis_blend (&lane.axis, group, nearest);

    pairs[group * stride] = lane.offset + blend.first * lane.step;
    pairs[group * stride + 1] = lane.offset + blend.second * lane.step;
    weights[group * stride] = SEL_BLEND_ONE - blend.weight;
    weights[group * stride + 1] = blend.weight;
  }
}

/* Copies the entries that lie @distance before, with their samples @shift
 * further on. */
static void
repeat_lane (ptrdiff_t distance, int shift, int groups, ptrdiff_t stride,
    uint16_t *pairs, uint8_t *weights)
{
  for (ptrdiff_t at = 0; at < groups * stride; at += stride) {
    pairs[at] = pairs[at - distance] + shift;
    pairs[at + 1] = pairs[at + 1 - distance] + shift;
    memcpy (weights + at, weights + at - distance, 2);
  }
}

void
sel_columns_build_blend (
    SelColumns *columns, const SelRowMap *map, const SelFilter *filter)
{
  set_lengths (columns, map);

  int groups = map->groups, stride = 2 * map->n_lanes;
  uint16_t *pairs = sel_scratch_reserve (
      &columns->entry_memory, 2 * columns->length * sizeof *pairs);
  uint8_t *weights =
      sel_scratch_reserve (&columns->weight_memory, 2 * columns->length);

  for (int i = 0; i < map->n_lanes; i++) {
    const SelLane *lane = &map->lanes[i];
    int twin = find_twin (map, i);

    if (twin < i)
      repeat_lane (2 * (i - twin), lane->offset - map->lanes[twin].offset,
          groups, stride, pairs + 2 * i, weights + 2 * i);
    else if (filter->method == SEL_METHOD_NEAREST)
      blend_lane (*lane, true, groups, stride, pairs + 2 * i, weights + 2 * i);
    else
      blend_lane (*lane, false, groups, stride, pairs + 2 * i, weights + 2 * i);
  }
  columns->pairs = pairs;
  columns->pair_weights = weights;
}

void
sel_columns_build_filter (
    SelColumns *columns, const SelRowMap *map, const SelFilter *filter)
{
  int taps = 0;

  set_lengths (columns, map);
  for (int i = 0; i < map->n_lanes; i++)
    taps = sel_max (taps, sel_filter_taps (filter, map->lanes[i].axis.count));

  int padded = sel_round_up (columns->length, SEL_TILE_COLUMNS);
  SelColumn *entries =
      sel_scratch_reserve (&columns->entry_memory, padded * sizeof *entries);
  int16_t *weights = sel_scratch_reserve (&columns->weight_memory,
      (size_t) columns->length * taps * sizeof *weights);

  for (int i = 0; i < map->n_lanes; i++) {
    const SelLane *lane = &map->lanes[i];
    int twin = find_twin (map, i);

    for (int group = 0; group < map->groups; group++) {
      SelColumn *row = entries + group * map->n_lanes;

      if (twin < i) {
        row[i] = row[twin];
        row[i].first += lane->offset - map->lanes[twin].offset;
      } else {
        int first =
            sel_filter_weights (filter, &lane->axis, group, taps, weights);

        row[i] = (SelColumn){ lane->offset + first * lane->step, lane->step,
          weights };
        weights += taps;
      }
    }
    columns->reach = sel_max (columns->reach, lane->offset + taps * lane->step);
  }
  for (int x = columns->length; x < padded; x++)
    entries[x] = entries[columns->length - 1];
  columns->taps = taps;
  columns->entries = entries;
  columns->planar = map->n_lanes == 1 && map->lanes[0].step == 1;
}

void
sel_columns_clear (SelColumns *columns)
{
  sel_scratch_clear (&columns->derived);
  sel_scratch_clear (&columns->derived_pairs);
  sel_scratch_clear (&columns->entry_memory);
  sel_scratch_clear (&columns->weight_memory);
}
