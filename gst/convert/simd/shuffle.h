/* Blends across a row as byte shuffles, for AVX2 and NEON.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/convert/simd/kernels.h"

/* A block of outputs is made by loading 16 bytes, shuffling them into a pair
 * for each output, and weighting the pairs. */
#define SEL_SHUFFLE_BYTES 16
#define SEL_BLOCK_OUTPUTS 8
#define SEL_CHUNK_OUTPUTS (4 * SEL_BLOCK_OUTPUTS)

/* The columns' derived_form is the number of loads for a block: if its samples
 * lie far apart, each gives some of the pairs. Or it is this, and one load
 * serves two blocks. */
#define SEL_SHUFFLE_SHARED 0

/* An index that both instruction sets turn into a zero. */
#define SEL_SHUFFLE_NOTHING 0x80

/* Calls @body with @form as its last argument, as a constant if it is common.
 */
#define SEL_WITH_SHUFFLE_FORM(form, body, ...) \
  ((form) == SEL_SHUFFLE_SHARED ? body (__VA_ARGS__, SEL_SHUFFLE_SHARED) \
          : (form) == 1         ? body (__VA_ARGS__, 1) \
          : (form) == 2         ? body (__VA_ARGS__, 2) \
          : (form) == 3         ? body (__VA_ARGS__, 3) \
                                : body (__VA_ARGS__, form))

/* Block n of a chunk is at [n % 2][n / 2] of each array, which is the order
 * that AVX2's packing wants. */
typedef struct {
  uint8_t indices[2][2][SEL_SHUFFLE_BYTES];
  uint16_t offsets[2][2];
} SelShuffle;

typedef struct {
  /* Its first output. The last chunk overlaps, to end with the row. */
  int start;
  _Alignas(32) uint8_t weights[2][2][2 * SEL_BLOCK_OUTPUTS];
  SelShuffle shuffles[];
} SelChunk;

/* Derives a run of chunks, and counts them in derived_length. */
void sel_shuffle_prepare (SelColumns *columns);

/* The same for words as the result. Nothing is packed, so block n of a chunk is
 * at [n / 2][n % 2]; if blocks share a load, its offset is at [n / 2][0]. */
void sel_shuffle_prepare_to_words (SelColumns *columns);

/* The same for a filter of two taps on words. Each byte counts as an output, so
 * a block is shuffled into four pairs of words, and its weights are words. */
void sel_shuffle_prepare_deep (SelColumns *columns);

/* One of the loads that give 32 picked bytes, in two halves. */
typedef struct {
  uint8_t indices[2][SEL_SHUFFLE_BYTES];
  uint16_t offsets[2];
} SelPickLoad;

/* Derives derived_form loads for each 32 outputs, all within the source's row.
 * False if that takes over four. */
bool sel_shuffle_prepare_pick (SelColumns *columns);

static inline int
sel_shuffle_loads (int form)
{
  return sel_max (form, 1);
}

/* Keeps the vectors of a chunk from straddling cache lines. */
static inline size_t
sel_chunk_size (int form)
{
  size_t size =
      sizeof (SelChunk) + sel_shuffle_loads (form) * sizeof (SelShuffle);

  return sel_round_up ((int) size, SEL_CHUNK_OUTPUTS);
}

/* Runs @write_rows, which always writes @batch_rows. The rows of a batch that
 * has fewer are each written that many times, which spares it any check. */
static inline void
sel_shuffle_batch (const SelBatch *batch, const SelColumns *columns,
    int batch_rows, SelColumnsFunc write_rows)
{
  if (batch->n_rows == batch_rows) {
    write_rows (batch, columns);
    return;
  }

  for (int y = 0; y < batch->n_rows; y++) {
    SelBatch row = *batch;

    row.dest += y * batch->dest_stride;
    row.middle += y * batch->middle_stride;
    row.dest_stride = row.middle_stride = 0;
    write_rows (&row, columns);
  }
}

static inline SelChunk *
sel_chunk_next (const SelChunk *chunk, int form)
{
  return (SelChunk *) ((const char *) chunk + sel_chunk_size (form));
}
