/* A Huffman decoder that can pass over MCUs, which libjpeg cannot.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/jpeg/entropy.h"

#include <string.h>

#define ALWAYS_INLINE static inline __attribute__ ((always_inline))

/* Logitech cameras put a few bytes before their markers. */
#define MAX_STRAY_BYTES 64

/* Where each coefficient of the zigzag order lies in a block. */
static guint8 places[DCTSIZE2];

static gpointer
make_places (gpointer unused)
{
  gint n = 0;

  for (gint sum = 0; sum < 2 * DCTSIZE - 1; sum++) {
    for (gint i = MAX (sum - DCTSIZE + 1, 0); i <= MIN (sum, DCTSIZE - 1); i++)
      places[n++] = sum % 2 ? i * DCTSIZE + sum - i : (sum - i) * DCTSIZE + i;
  }
  return NULL;
}

/* Leaves at least 56 bits, which is two codes with their values. */
ALWAYS_INLINE void
refill (SelBitReader *reader)
{
  guint64 word;

  memcpy (&word, reader->next, sizeof word);
  reader->bits |= GUINT64_FROM_BE (word) >> reader->count;
  reader->next += (63 - reader->count) >> 3;
  reader->count |= 56;
}

ALWAYS_INLINE void
consume (SelBitReader *reader, guint length)
{
  reader->bits <<= length;
  reader->count -= length;
}

ALWAYS_INLINE SelHuffmanCode
peek (const SelBitReader *reader, const SelHuffman *table)
{
  SelHuffmanCode code = table->codes[reader->bits >> (64 - SEL_HUFFMAN_BITS)];

  return G_LIKELY (code.length) ? code
                                : sel_huffman_search (table, reader->bits);
}

ALWAYS_INLINE SelHuffmanValue
take_value (SelBitReader *reader, const SelHuffman *table)
{
  SelHuffmanValue found =
      table->values[reader->bits >> (64 - SEL_HUFFMAN_BITS)];

  if (G_UNLIKELY (found.length == 0)) {
    SelHuffmanCode code = peek (reader, table);

    found = (SelHuffmanValue){ code.length, code.advance,
      (gint16) sel_huffman_value (code, reader->bits) };
  }
  consume (reader, found.length);
  return found;
}

/* Whether the block goes on. @place is that of the last coefficient. */
ALWAYS_INLINE gboolean
take_coefficient (
    SelBitReader *reader, const SelHuffman *table, JCOEF *block, guint *place)
{
  SelHuffmanValue code = take_value (reader, table);

  if ((*place += code.advance) >= DCTSIZE2)
    return FALSE;
  block[places[*place]] = code.value;
  return *place < DCTSIZE2 - 1;
}

/* These return the last place, which is past SEL_HUFFMAN_BAD after a bad code.
 */
ALWAYS_INLINE guint
take_block (SelBitReader *reader, const SelHuffman *table, JCOEF *block)
{
  guint place = 0;

  while (take_coefficient (reader, table, block, &place)) {
    refill (reader);
    if (!take_coefficient (reader, table, block, &place))
      break;
  }
  return place;
}

ALWAYS_INLINE gboolean
skip_coefficients (SelBitReader *reader, const SelHuffman *table, guint *place)
{
  SelHuffmanSkip skip =
      table->skips[reader->bits >> (64 - SEL_HUFFMAN_SKIP_BITS)];

  /* A full block ends without a code for that, maybe within these. */
  if (G_UNLIKELY (skip.length == 0 ||
          *place + skip.advance % SEL_HUFFMAN_END >= DCTSIZE2 - 1)) {
    SelHuffmanCode code = peek (reader, table);

    skip = (SelHuffmanSkip){ code.length, code.advance };
  }
  consume (reader, skip.length);
  return (*place += skip.advance) < DCTSIZE2 - 1;
}

ALWAYS_INLINE guint
skip_block (SelBitReader *reader, const SelHuffman *table)
{
  guint place = 0;

  while (skip_coefficients (reader, table, &place)) {
    refill (reader);
    if (!skip_coefficients (reader, table, &place))
      break;
  }
  return place;
}

/* The DC values are needed either way, as each builds on the last. */
ALWAYS_INLINE gboolean
read_mcu (SelEntropy *self, JBLOCKROW *blocks, gboolean skips)
{
  SelBitReader reader = self->reader;
  guint worst = 0;

  for (gint i = 0; i < self->n_blocks; i++) {
    guint *dc = &self->last_dc[self->blocks[i].component];

    refill (&reader);

    SelHuffmanValue code = take_value (&reader, self->blocks[i].dc);

    *dc += code.value;
    if (!skips)
      blocks[i][0][0] = (JCOEF) *dc;
    worst |= code.advance |
        (skips ? skip_block (&reader, self->blocks[i].ac)
               : take_block (&reader, self->blocks[i].ac, blocks[i][0]));
  }
  self->reader = reader;
  return worst < SEL_HUFFMAN_BAD;
}

/* Shifts by a variable count take a third of the work with BMI2. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__SANITIZE_THREAD__)
__attribute__ ((target_clones ("bmi2", "default")))
#endif
static gboolean
take_or_skip_mcu (SelEntropy *self, JBLOCKROW *blocks)
{
  return blocks ? read_mcu (self, blocks, FALSE) : read_mcu (self, NULL, TRUE);
}

static guint
interval_end (const SelEntropy *self, guint interval)
{
  return g_array_index (self->markers->interval_ends, guint, interval);
}

static void
restart (SelEntropy *self, guint interval)
{
  self->mcu = interval * self->interval;
  self->reader = (SelBitReader){ .next = self->markers->bits->data +
        (interval ? interval_end (self, interval - 1) : 0) };
  self->end_of_interval = MIN (self->mcu + self->interval, self->total);
  self->end = self->markers->bits->data + interval_end (self, interval);
  memset (self->last_dc, 0, sizeof self->last_dc);
}

/* Zeros are padding; anything more than a few bytes shows that the codes were
 * misread. */
static gboolean
is_used_up (const guint8 *next, const guint8 *end)
{
  gsize unused = 0;

  for (; next < end; next++)
    unused += *next != 0;
  return unused <= MAX_STRAY_BYTES;
}

gboolean
sel_entropy_decode (SelEntropy *self, guint mcu, JBLOCKROW *blocks)
{
  if (mcu >= self->end_of_interval)
    restart (self, mcu / self->interval);

  while (self->mcu <= mcu) {
    if (!take_or_skip_mcu (self, self->mcu++ == mcu ? blocks : NULL) ||
        self->reader.next - self->reader.count / 8 > self->end)
      return FALSE;
  }
  return self->mcu < self->end_of_interval ||
      is_used_up (self->reader.next, self->end);
}

void
sel_entropy_start (SelEntropy *self, const struct jpeg_decompress_struct *cinfo,
    const SelJpegMarkers *markers)
{
  static GOnce once = G_ONCE_INIT;

  g_once (&once, make_places, NULL);
  self->markers = markers;
  self->total = cinfo->MCUs_per_row * cinfo->MCU_rows_in_scan;
  self->interval =
      cinfo->restart_interval ? cinfo->restart_interval : self->total;
  self->n_blocks = cinfo->blocks_in_MCU;
  for (gint i = 0; i < self->n_blocks; i++) {
    const jpeg_component_info *component =
        cinfo->cur_comp_info[cinfo->MCU_membership[i]];
    gint dc = component->dc_tbl_no, ac = component->ac_tbl_no;

    sel_huffman_make (&self->dc[dc], cinfo->dc_huff_tbl_ptrs[dc], TRUE);
    sel_huffman_make (&self->ac[ac], cinfo->ac_huff_tbl_ptrs[ac], FALSE);
    self->blocks[i].dc = &self->dc[dc];
    self->blocks[i].ac = &self->ac[ac];
    self->blocks[i].component = cinfo->MCU_membership[i];
  }
  restart (self, 0);
}
