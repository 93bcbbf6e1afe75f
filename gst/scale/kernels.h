/* The inner loops, as one table for each tier of CPU.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/scale/columns.h"

/* Each output row is first made from source rows, at the source's width, and
 * then scaled across. kernels-c.c defines the arithmetic, and every tier gives
 * its bytes. The rows between the passes are a tier's own business: they start
 * on a cache line, and have SEL_ROW_PADDING bytes to spare. */
#define SEL_ROW_PADDING 128

/* Rows of fewer samples are left to the C tier. */
#define SEL_MIN_VECTOR_LENGTH 32

/* How many rows the horizontal pass takes at once. */
#define SEL_BLEND_BATCH 4
#define SEL_FILTER_BATCH 16
#define SEL_DEEP_BATCH 8

/* The binary places that a filtered 8-bit row keeps between the passes. */
#define SEL_MIDDLE_BITS 6

/* How a sample of 9 to 16 bits lies in its word. */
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
} SelBatch;

typedef void (*SelRowsFunc) (void *middle, const SelRows *source);
typedef void (*SelColumnsFunc) (
    const SelBatch *batch, const SelColumns *columns);

typedef struct {
  /* Optional: derives the tier's own table. */
  void (*prepare) (SelColumns *columns);
  SelRowsFunc rows;
  SelColumnsFunc columns;
} SelPasses;

typedef enum {
  /* 8-bit samples, two taps, weights of SEL_BLEND_BITS. */
  SEL_ENGINE_BLEND,
  /* 8-bit samples, any even number of taps. */
  SEL_ENGINE_FILTER,
  /* The same for deeper samples. */
  SEL_ENGINE_DEEP,
  SEL_N_ENGINES,
} SelEngine;

typedef struct {
  const char *name;
  SelPasses engines[SEL_N_ENGINES];
} SelKernels;

extern const SelKernels sel_kernels_c;
