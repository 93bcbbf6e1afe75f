/* The inner loops, as one table for each tier of CPU.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/convert/columns.h"
#include "gst/convert/simd/prefetch.h"
#include "gst/convert/simd/steps.h"

/* Each output row is first made from source rows, at the source's width, and
 * then scaled across; a blend that adds rows scales across first. c/kernels.c
 * defines the arithmetic, and every tier gives its bytes. The rows between the
 * passes are a tier's own business: they start on a cache line, and have
 * SEL_ROW_PADDING bytes to spare. */
#define SEL_ROW_PADDING 128

/* Rows of fewer samples are left to the C tier. */
#define SEL_MIN_VECTOR_LENGTH 32

/* The precision of the short engine. Its coarse weights and its 16-bit sums
 * hold up to SEL_SHORT_MAX_TAPS. */
#define SEL_SHORT_MAX_TAPS 16
#define SEL_SHORT_DOWN_BITS 10
#define SEL_SHORT_MIDDLE_BITS 6
#define SEL_SHORT_SUM_BITS 5

/* The precision of all other weights. */
#define SEL_WEIGHT_BITS 14

/* How a sample lies in its byte, or in its word if it has over 8 bits. */
typedef struct {
  int bits;
  /* Unused bits below it. */
  int shift;
  /* Not in the CPU's byte order. */
  bool swapped;
} SelDepth;

/* The source rows of one output row. */
typedef struct {
  const uint8_t *const *rows;
  const int16_t *weights;
  int taps;
  /* In samples. */
  int length;
  SelDepth depth;
  SelPrefetch *ahead;
  /* Halves round up in a blend's second pass, so as not to brighten they round
   * down in the first. But a plain average has too many for that, unless the
   * second pass is one too; with this set, they go to the even neighbour. */
  bool averages_to_even;
} SelRows;

/* Rows for the horizontal pass. A whole batch can be read from @middle, but
 * only @n_rows may be written. */
typedef struct {
  uint8_t *dest;
  ptrdiff_t dest_stride;
  const uint8_t *middle;
  ptrdiff_t middle_stride;
  int n_rows;
  SelDepth depth;
  /* For the kernel's own use. */
  SelScratch *scratch;
  SelPrefetch *ahead;
} SelBatch;

/* Up to SEL_SPREAD_ROWS blends of the same two rows. Each @weight is the bottom
 * row's, and is neither half nor all. */
#define SEL_SPREAD_ROWS 4

typedef struct {
  uint8_t *dest[SEL_SPREAD_ROWS];
  int weights[SEL_SPREAD_ROWS];
  int n_rows, length;
  const uint8_t *top, *bottom;
  SelPrefetch *ahead;
} SelSpread;

/* Rows of which some bytes are taken as they are. */
#define SEL_PICK_ROWS 4

typedef struct {
  uint8_t *dest[SEL_PICK_ROWS];
  const uint8_t *rows[SEL_PICK_ROWS];
  SelPrefetch *ahead;
} SelPick;

typedef void (*SelRowsFunc) (void *middle, const SelRows *source);
typedef void (*SelColumnsFunc) (
    const SelBatch *batch, const SelColumns *columns);

typedef struct {
  /* Optional: derives the tier's own table. */
  void (*prepare) (SelColumns *columns);
  SelRowsFunc rows;
  SelColumnsFunc columns;
  /* How many rows the second pass takes at once. */
  int batch_rows;
  /* Optional: both passes at once, for @length outputs that each blend their
   * own two samples of the average of two rows. @weight is the second's. */
  void (*halve) (uint8_t *dest, const SelRows *source, int length, int weight);

  /* The rest is for SEL_ENGINE_BLEND. This is the first pass to plain bytes. */
  SelRowsFunc plain_rows;
  /* Optional: the second pass from plain bytes, which reads only the source's
   * row. */
  SelColumnsFunc plain_columns;
  /* Optional: the first for several rows. */
  void (*spread) (const SelSpread *rows);
  /* Optional: a second pass without weights, from plain bytes, and its table.
   */
  void (*pick) (const SelPick *rows, const SelColumns *columns);
  bool (*prepare_pick) (SelColumns *columns);
} SelPasses;

typedef enum {
  /* 8-bit samples, two taps, weights of SEL_BLEND_BITS. */
  SEL_ENGINE_BLEND,
  /* 8-bit samples, a few taps, 16 bits between the passes. */
  SEL_ENGINE_SHORT,
  /* Any depth, any number of taps, 32 bits between the passes. */
  SEL_ENGINE_WIDE,
  /* The wide engine's results for a blend of deep samples. That cannot
   * overshoot, so a tier may keep only 16 bits between the passes. */
  SEL_ENGINE_DEEP_BLEND,
  /* A blend whose second pass writes the words of SEL_STEP_WIDEN, unrounded. A
   * colour matrix would double the error of a byte. */
  SEL_ENGINE_BLEND_TO_WORDS,
  SEL_N_ENGINES,
} SelEngine;

typedef struct {
  const char *name;
  SelPasses engines[SEL_N_ENGINES];
  const SelStepKernels *steps;
  /* Optional: to be called once, before any kernel. */
  void (*init) (void);
} SelKernels;

extern const SelKernels sel_kernels_c, sel_kernels_orc, sel_kernels_avx2,
    sel_kernels_neon;
