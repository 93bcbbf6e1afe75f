/* The tables of the horizontal pass.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/scale/columns.h"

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

void
sel_columns_build_blend (
    SelColumns *columns, const SelRowMap *map, const SelFilter *filter)
{
  set_lengths (columns, map);

  uint16_t *restrict pairs = sel_scratch_reserve (
      &columns->entry_memory, 2 * columns->length * sizeof *pairs);
  uint8_t *restrict weights =
      sel_scratch_reserve (&columns->weight_memory, 2 * columns->length);

  for (int i = 0; i < map->n_lanes; i++) {
    const SelLane lane = map->lanes[i];

    for (int group = 0; group < map->groups; group++) {
      SelBlend blend = sel_filter_blend (filter, &lane.axis, group);
      int at = 2 * (group * map->n_lanes + i);

      pairs[at] = lane.offset + blend.first * lane.step;
      pairs[at + 1] = lane.offset + blend.second * lane.step;
      weights[at] = SEL_BLEND_ONE - blend.weight;
      weights[at + 1] = blend.weight;
    }
  }
  columns->pairs = pairs;
  columns->pair_weights = weights;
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
}

void
sel_columns_clear (SelColumns *columns)
{
  sel_scratch_clear (&columns->derived);
  sel_scratch_clear (&columns->entry_memory);
  sel_scratch_clear (&columns->weight_memory);
}
