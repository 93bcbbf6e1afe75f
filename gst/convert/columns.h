/* The tables of the horizontal pass.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/convert/filter.h"

#define SEL_MAX_LANES 16

/* A filter's entries are padded to a multiple of this. */
#define SEL_TILE_COLUMNS 16

/* A row is a run of equal groups of samples, such as Y U Y V, and a lane is one
 * place in the group. Its source samples lie at offset + n * step. */
typedef struct {
  int offset, step;
  SelAxis axis;
} SelLane;

/* How an output row comes from a source row. All counts are in samples. */
typedef struct {
  int source_length;
  int groups;
  int n_lanes;
  SelLane lanes[SEL_MAX_LANES];
} SelRowMap;

/* An output of a filter: it reads the samples first + n * step. */
typedef struct {
  int32_t first, step;
  const int16_t *weights;
} SelColumn;

/* An entry for each output sample, so that kernels know nothing of formats.
 * Starts all zero. */
typedef struct {
  int length, source_length;
  /* The source samples read, which with a weight of zero can be more. */
  int reach;

  /* For blends: two samples and two weights an output. */
  const uint16_t *pairs;
  const uint8_t *pair_weights;

  /* For other filters. */
  int taps;
  const SelColumn *entries;
  /* Every entry has a step of 1. */
  bool planar;

  /* What a tier derives from the above, and the form that it chose. */
  SelScratch derived, derived_pairs;
  int derived_form, derived_length;

  SelScratch entry_memory, weight_memory;
} SelColumns;

bool sel_row_map_equal (const SelRowMap *a, const SelRowMap *b);

/* Whether the output is the start of the source, sample for sample. */
bool sel_row_map_is_identity (const SelRowMap *map);

void sel_columns_build_blend (
    SelColumns *columns, const SelRowMap *map, const SelFilter *filter);
void sel_columns_build_filter (
    SelColumns *columns, const SelRowMap *map, const SelFilter *filter);
void sel_columns_clear (SelColumns *columns);
