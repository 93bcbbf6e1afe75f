/* Lookup tables for a JPEG's Huffman codes.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/jpeg/decompressor.h"

G_BEGIN_DECLS

#define SEL_HUFFMAN_BITS 11
#define SEL_HUFFMAN_SKIP_BITS 12

/* The advance of the code that ends a block, and of one that is not valid. */
#define SEL_HUFFMAN_END 64
#define SEL_HUFFMAN_BAD 128

/* A code, and the bits of the value that follow it. */
typedef struct {
  /* Of both together; 0 if the code is too long for the table. */
  guint8 length;
  guint8 value_bits;
  /* The zeros before the value, plus one. */
  guint8 advance;
  guint8 code_length;
} SelHuffmanCode;

/* The same with its value, if the table's bits show all of that; else all zero.
 */
typedef struct {
  guint8 length, advance;
  gint16 value;
} SelHuffmanValue;

/* As many codes as the table's bits show. Only the last can end the block. */
typedef struct {
  guint8 length, advance;
} SelHuffmanSkip;

/* Starts all zero. */
typedef struct {
  SelHuffmanCode codes[1 << SEL_HUFFMAN_BITS];
  SelHuffmanValue values[1 << SEL_HUFFMAN_BITS];
  SelHuffmanSkip skips[1 << SEL_HUFFMAN_SKIP_BITS];
  JHUFF_TBL source;
  gboolean is_made, is_dc;
} SelHuffman;

/* Cheap if @source is the same as before. libjpeg must have checked it. */
void sel_huffman_make (
    SelHuffman *self, const JHUFF_TBL *source, gboolean is_dc);

/* The code of any length that the highest @bits begin with. */
SelHuffmanCode sel_huffman_search (const SelHuffman *self, guint64 bits);

/* The value of @code, which the highest @bits begin with. One that begins with
 * a 0 is negative. */
static inline gint
sel_huffman_value (SelHuffmanCode code, guint64 bits)
{
  gint64 is_negative = (gint64) ~(bits << code.code_length) >> 63;
  gint64 size = (gint64) (((bits << code.code_length) ^ is_negative) >> 1 >>
      (63 - code.value_bits));

  return (gint) ((size ^ is_negative) - is_negative);
}

G_END_DECLS
