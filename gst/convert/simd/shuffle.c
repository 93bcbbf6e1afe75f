/* Blends across a row as byte shuffles, for AVX2 and NEON.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/simd/shuffle.h"

#include "gst/convert/simd/arithmetic.h"

typedef struct {
  const uint16_t *pairs;
  const uint8_t *weights;
  int length;
  /* The last offset at which a load stays in the row. */
  int last_load;
  bool are_words;
} Outputs;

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
  static const uint16_t output_of[SEL_SHUFFLE_BYTES] = { 0, 0, 1, 1, 2, 2, 3, 3,
    4, 4, 5, 5, 6, 6, 7, 7 };
  uint16_t spread = 0;

  for (int i = 0; i < SEL_SHUFFLE_BYTES; i++) {
    uint16_t wanted =
        output_of[i] >= first && output_of[i] < end ? UINT16_MAX : 0;
    uint16_t index = (pairs[i] - offset) & wanted;

    indices[i] = (uint8_t) (index | (SEL_SHUFFLE_NOTHING & ~wanted));
    spread |= index;
  }
  return spread < SEL_SHUFFLE_BYTES;
}

SEL_INLINE bool
fill_block (SelChunk *chunk, Outputs outputs, int block, int form)
{
  int start = chunk->start + block * SEL_BLOCK_OUTPUTS;
  int half = outputs.are_words ? block / 2 : block % 2;
  int side = outputs.are_words ? block % 2 : block / 2;
  int n_loads = sel_shuffle_loads (form);
  int share = (SEL_BLOCK_OUTPUTS + n_loads - 1) / n_loads;
  const uint16_t *pairs = outputs.pairs + 2 * start;

  memcpy (chunk->weights[half][side], outputs.weights + 2 * start,
      sizeof chunk->weights[half][side]);
#pragma GCC unroll 8
  for (int i = 0; i < n_loads; i++) {
    SelShuffle *shuffle = &chunk->shuffles[i];
    int first = i * share, end = sel_min (first + share, SEL_BLOCK_OUTPUTS);
    uint16_t offset = form != SEL_SHUFFLE_SHARED
        ? lowest_sample (pairs, first, end)
        : block % 2 == 0    ? lowest_sample (pairs, 0, 2 * SEL_BLOCK_OUTPUTS)
        : outputs.are_words ? shuffle->offsets[half][0]
                            : shuffle->offsets[0][side];

    offset = sel_min (offset, outputs.last_load);

    shuffle->offsets[half][side] = offset;
    if (!fill_indices (pairs, first, end, offset, shuffle->indices[half][side]))
      return false;
  }
  return true;
}

SEL_INLINE bool
fill_table (SelColumns *columns, Outputs outputs, int form)
{
  int n_chunks = (outputs.length + SEL_CHUNK_OUTPUTS - 1) / SEL_CHUNK_OUTPUTS;
  SelChunk *chunk =
      sel_scratch_reserve (&columns->derived, n_chunks * sel_chunk_size (form));

  for (int x = 0; x < outputs.length; x += SEL_CHUNK_OUTPUTS) {
    chunk->start = sel_vector_start (x, SEL_CHUNK_OUTPUTS, outputs.length);
    for (int i = 0; i < SEL_CHUNK_OUTPUTS / SEL_BLOCK_OUTPUTS; i++) {
      if (!fill_block (chunk, outputs, i, form))
        return false;
    }
    chunk = sel_chunk_next (chunk, form);
  }
  columns->derived_form = form;
  columns->derived_length = n_chunks;
  return true;
}

static void
fill_cheapest_table (SelColumns *columns, Outputs outputs)
{
  if (fill_table (columns, outputs, SEL_SHUFFLE_SHARED) ||
      fill_table (columns, outputs, 1) || fill_table (columns, outputs, 2) ||
      fill_table (columns, outputs, 3) || fill_table (columns, outputs, 4))
    return;

  /* The two bytes of one pair are never too far apart. */
  fill_table (columns, outputs, SEL_BLOCK_OUTPUTS);
}

void
sel_shuffle_prepare (SelColumns *columns)
{
  fill_cheapest_table (columns,
      (Outputs){ columns->pairs, columns->pair_weights, columns->length,
          columns->source_length - SEL_SHUFFLE_BYTES });
}

void
sel_shuffle_prepare_to_words (SelColumns *columns)
{
  fill_cheapest_table (columns,
      (Outputs){ columns->pairs, columns->pair_weights, columns->length,
          columns->source_length - SEL_SHUFFLE_BYTES, true });
}

void
sel_shuffle_prepare_deep (SelColumns *columns)
{
  int length = columns->length;
  uint16_t *restrict pairs = sel_scratch_reserve (
      &columns->derived_pairs, length * (4 + 2) * sizeof *pairs);
  uint16_t *restrict weights = pairs + 4 * length;

  for (int x = 0; x < length; x++) {
    SelColumn column = columns->entries[x];

    for (int byte = 0; byte < 4; byte++)
      pairs[4 * x + byte] =
          2 * (column.first + byte / 2 * column.step) + byte % 2;
    memcpy (weights + 2 * x, column.weights, 2 * sizeof *weights);
  }
  fill_cheapest_table (
      columns, (Outputs){ pairs, (uint8_t *) weights, 2 * length, UINT16_MAX });
}

/* Each load begins at the lowest sample that is still missing. */
static bool
fill_pick_half (const SelColumns *columns, int start, SelPickLoad *loads,
    int half, int n_loads)
{
  const uint16_t *pairs = columns->pairs + 2 * start;
  int done = 0;

  for (int i = 0; i <= n_loads; i++) {
    int lowest = INT_MAX;

    for (int x = 0; x < SEL_SHUFFLE_BYTES; x++)
      if (pairs[2 * x] >= done)
        lowest = sel_min (lowest, pairs[2 * x]);
    if (i == n_loads)
      return lowest == INT_MAX;

    int offset = sel_min (lowest, columns->source_length - SEL_SHUFFLE_BYTES);

    loads[i].offsets[half] = offset;
    done = offset + SEL_SHUFFLE_BYTES;
    for (int x = 0; x < SEL_SHUFFLE_BYTES; x++)
      loads[i].indices[half][x] = pairs[2 * x] >= offset && pairs[2 * x] < done
          ? pairs[2 * x] - offset
          : SEL_SHUFFLE_NOTHING;
  }
  return false;
}

bool
sel_shuffle_prepare_pick (SelColumns *columns)
{
  int n_halves =
      2 * sel_round_up (columns->length, SEL_CHUNK_OUTPUTS) / SEL_CHUNK_OUTPUTS;

  for (int n_loads = 1; n_loads <= 4; n_loads++) {
    SelPickLoad *loads = sel_scratch_reserve (
        &columns->derived, n_halves / 2 * n_loads * sizeof *loads);
    int i = 0;

    while (i < n_halves &&
        fill_pick_half (columns,
            sel_vector_start (
                i / 2 * SEL_CHUNK_OUTPUTS, SEL_CHUNK_OUTPUTS, columns->length) +
                i % 2 * SEL_SHUFFLE_BYTES,
            loads + i / 2 * n_loads, i % 2, n_loads))
      i++;
    columns->derived_form = n_loads;
    if (i == n_halves)
      return true;
  }
  return false;
}
