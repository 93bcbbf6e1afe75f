/* Lookup tables for a JPEG's Huffman codes.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/jpeg/huffman.h"

#include <string.h>

#define MAX_CODE_LENGTH 16

/* Samples of 8 bits need no more. */
#define MAX_VALUE_BITS 11

#define SIXTEEN_ZEROS 0xf0

static SelHuffmanCode
code_of (guint8 symbol, gint length, gboolean is_dc)
{
  gint value_bits = symbol & 15, advance = symbol / 16 + 1;

  if (value_bits > MAX_VALUE_BITS)
    return (SelHuffmanCode){ length, 0, SEL_HUFFMAN_BAD, length };
  if (value_bits == 0 && !is_dc && symbol != SIXTEEN_ZEROS)
    advance = SEL_HUFFMAN_END;
  return (SelHuffmanCode){ length + value_bits, value_bits, advance, length };
}

/* The codes of each length count up from where the shorter ones ended. */
SelHuffmanCode
sel_huffman_search (const SelHuffman *self, guint64 bits)
{
  guint first = 0, index = 0;

  for (gint length = 1; length <= MAX_CODE_LENGTH; length++) {
    guint code = (guint) (bits >> (64 - length)),
          count = self->source.bits[length];

    if (code - first < count)
      return code_of (self->source.huffval[(index + code - first) % 256],
          length, self->is_dc);
    index += count;
    first = 2 * (first + count);
  }
  return (SelHuffmanCode){ 1, 0, SEL_HUFFMAN_BAD, 1 };
}

static SelHuffmanSkip
make_skip (const SelHuffman *self, guint64 bits)
{
  SelHuffmanSkip skip = { 0 };

  while (
      skip.length < SEL_HUFFMAN_SKIP_BITS && skip.advance < SEL_HUFFMAN_END) {
    SelHuffmanCode code =
        self->codes[bits << skip.length >> (64 - SEL_HUFFMAN_BITS)];

    if (code.length == 0 ||
        skip.length + code.code_length > SEL_HUFFMAN_SKIP_BITS ||
        (code.advance != SEL_HUFFMAN_END &&
            skip.advance + code.advance >= SEL_HUFFMAN_END))
      break;
    skip.length += code.length;
    skip.advance += code.advance;
  }
  return skip;
}

void
sel_huffman_make (SelHuffman *self, const JHUFF_TBL *source, gboolean is_dc)
{
  if (self->is_made &&
      memcmp (self->source.bits, source->bits, sizeof source->bits) == 0 &&
      memcmp (self->source.huffval, source->huffval, sizeof source->huffval) ==
          0)
    return;
  self->source = *source;
  self->is_made = TRUE;
  self->is_dc = is_dc;
  for (guint64 i = 0; i < G_N_ELEMENTS (self->codes); i++) {
    SelHuffmanCode code =
        sel_huffman_search (self, i << (64 - SEL_HUFFMAN_BITS));

    self->codes[i] =
        code.code_length <= SEL_HUFFMAN_BITS && code.advance != SEL_HUFFMAN_BAD
        ? code
        : (SelHuffmanCode){ 0 };
    self->values[i] =
        self->codes[i].length > 0 && code.length <= SEL_HUFFMAN_BITS
        ? (SelHuffmanValue){ code.length, code.advance,
            (gint16) sel_huffman_value (code, i << (64 - SEL_HUFFMAN_BITS)) }
        : (SelHuffmanValue){ 0 };
  }
  for (guint64 i = 0; i < G_N_ELEMENTS (self->skips) && !is_dc; i++)
    self->skips[i] = make_skip (self, i << (64 - SEL_HUFFMAN_SKIP_BITS));
}
