/* Decodes the rows of a JPEG that one thread needs, as it needs them.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/jpeg/entropy.h"
#include "gst/geometry/rect.h"

G_BEGIN_DECLS

#define SEL_JPEG_MAX_PLANES 3

/* What all bands of a frame share. */
typedef struct {
  const guint8 *data;
  SelJpegMarkers markers;
  /* The picture is decoded this many times smaller, and only these columns of
   * that. */
  gint reduction, left, right;
  /* It has one scan of Huffman codes, and this build can read that for libjpeg.
   */
  gboolean can_skip;
} SelJpegFrame;

/* Starts all zero. Rows are kept in a ring, in libjpeg's iMCU rows. */
typedef struct {
  SelDecompressor decompressor;
  const SelJpegFrame *frame;
  /* If the frame can be skipped in: the MCU that libjpeg asks for next, and the
   * columns of MCUs that are shown. */
  SelEntropy entropy;
  guint mcu_row, mcu_column, first_column, end_column;
  /* iMCU rows: the next to decode, and how many the picture and the ring have.
   */
  gint next, total, n_slots;
  struct {
    guint8 *rows;
    gsize stride, indent;
    gint rows_a_slot;
  } planes[SEL_JPEG_MAX_PLANES];
  guint8 *memory;
  gsize size;
} SelJpegBand;

/* Gets to the pixel row @top with as little work as it can. */
void sel_jpeg_band_start (
    SelJpegBand *band, const SelJpegFrame *frame, gint top, gint n_kept);

/* After a failure the row can be read, but holds anything. */
const guint8 *sel_jpeg_band_get_row (SelJpegBand *band, gint plane, gint row);

/* Why the band failed, or NULL. The @last one also checks how the data ends. */
const gchar *sel_jpeg_band_finish (SelJpegBand *band, gboolean is_last);

void sel_jpeg_band_clear (SelJpegBand *band);

G_END_DECLS
