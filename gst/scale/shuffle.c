/* Blends across a row as byte shuffles, for AVX2 and NEON.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/scale/shuffle.h"

#include "gst/scale/arithmetic.h"

SEL_INLINE uint16_t
lowest_sample (const uint16_t *pairs, int first, int end)
{
  uint16_t lowest = UINT16_MAX;

  for (int i = 2 * first; i < 2 * end; i++)
    lowest = pairs[i] < lowest ? pairs[i] : lowest;
  return lowest;
}

/* Indexes a block's @pairs from @first to before @end in a load at @offset, if
 * they all lie in it. */
SEL_INLINE bool
fill_indices (const uint16_t *pairs, uint16_t first, uint16_t end,
    uint16_t offset, uint8_t *restrict indices)
{
  static const uint16_t outputs[SEL_SHUFFLE_BYTES] = { 0, 0, 1, 1, 2, 2, 3, 3,
    4, 4, 5, 5, 6, 6, 7, 7 };
  uint16_t spread = 0;

  for (int i = 0; i < SEL_SHUFFLE_BYTES; i++) {
    uint16_t wanted = outputs[i] >= first && outputs[i] < end ? UINT16_MAX : 0;
    uint16_t index = (pairs[i] - offset) & wanted;

    indices[i] = (uint8_t) (index | (SEL_SHUFFLE_NOTHING & ~wanted));
    spread |= index;
  }
  return spread < SEL_SHUFFLE_BYTES;
}

SEL_INLINE bool
fill_block (SelChunk *chunk, const SelColumns *columns, int block, int form)
{
  int start = chunk->start + block * SEL_BLOCK_OUTPUTS;
  int half = block % 2, side = block / 2, n_loads = sel_shuffle_loads (form);
  int share = (SEL_BLOCK_OUTPUTS + n_loads - 1) / n_loads;
  const uint16_t *pairs = columns->pairs + 2 * start;

  memcpy (chunk->weights[half][side], columns->pair_weights + 2 * start,
      sizeof chunk->weights[half][side]);
#pragma GCC unroll 8
  for (int i = 0; i < n_loads; i++) {
    SelShuffle *shuffle = &chunk->shuffles[i];
    int first = i * share, end = sel_min (first + share, SEL_BLOCK_OUTPUTS);
    uint16_t offset = form != SEL_SHUFFLE_SHARED
        ? lowest_sample (pairs, first, end)
        : half == 0 ? lowest_sample (pairs, 0, 2 * SEL_BLOCK_OUTPUTS)
                    : shuffle->offsets[0][side];

    shuffle->offsets[half][side] = offset;
    if (!fill_indices (pairs, first, end, offset, shuffle->indices[half][side]))
      return false;
  }
  return true;
}

SEL_INLINE bool
fill_table (SelColumns *columns, int form)
{
  SelChunk *chunk = sel_scratch_reserve (&columns->derived,
      sel_shuffle_n_chunks (columns) * sel_chunk_size (form));

  for (int x = 0; x < columns->length; x += SEL_CHUNK_OUTPUTS) {
    chunk->start = sel_vector_start (x, SEL_CHUNK_OUTPUTS, columns->length);
    for (int block = 0; block < SEL_CHUNK_OUTPUTS / SEL_BLOCK_OUTPUTS;
         block++) {
      if (!fill_block (chunk, columns, block, form))
        return false;
    }
    chunk = sel_chunk_next (chunk, form);
  }
  columns->derived_form = form;
  return true;
}

void
sel_shuffle_prepare (SelColumns *columns)
{
  if (fill_table (columns, SEL_SHUFFLE_SHARED) || fill_table (columns, 1) ||
      fill_table (columns, 2) || fill_table (columns, 3) ||
      fill_table (columns, 4))
    return;

  /* The two samples of one output are never too far apart. */
  fill_table (columns, SEL_BLOCK_OUTPUTS);
}
