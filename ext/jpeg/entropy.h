/* A Huffman decoder that can pass over MCUs, which libjpeg cannot.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/jpeg/huffman.h"
#include "ext/jpeg/markers.h"

G_BEGIN_DECLS

/* The next bits of the data, from the highest on. */
typedef struct {
  guint64 bits;
  guint count;
  const guint8 *next;
} SelBitReader;

/* For a JPEG of one sequential scan. Starts all zero. */
typedef struct {
  const SelJpegMarkers *markers;
  SelBitReader reader;
  /* In MCUs: the next one, all of them, and the length of a restart interval.
   */
  guint mcu, total, interval;
  /* Where the present interval ends. */
  guint end_of_interval;
  const guint8 *end;
  gint n_blocks;
  struct {
    const SelHuffman *dc, *ac;
    gint component;
  } blocks[D_MAX_BLOCKS_IN_MCU];
  guint last_dc[MAX_COMPS_IN_SCAN];
  SelHuffman dc[NUM_HUFF_TBLS], ac[NUM_HUFF_TBLS];
} SelEntropy;

/* @cinfo has started to decompress. @markers has an interval for each of its
 * own. */
void sel_entropy_start (SelEntropy *self,
    const struct jpeg_decompress_struct *cinfo, const SelJpegMarkers *markers);

/* Fills the zeroed @blocks with MCU number @mcu, which must not lie before the
 * last. With no @blocks it only gets past that MCU. FALSE if the data is
 * damaged. */
gboolean sel_entropy_decode (SelEntropy *self, guint mcu, JBLOCKROW *blocks);

G_END_DECLS
