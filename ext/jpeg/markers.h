/* Finds the markers in the entropy-coded part of a JPEG.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* More than the longest MCU, so that a decoder need check only between two. */
#define SEL_JPEG_SLACK 4096

typedef struct {
  /* Where the data ends, with any padding left out, and whether EOI follows. */
  gsize end;
  gboolean has_eoi;
  /* For a JPEG of one scan: its data without markers and stuffing, with
   * SEL_JPEG_SLACK zeros behind it, and where each restart interval ends in
   * that, as guint. */
  GByteArray *bits;
  GArray *interval_ends;
} SelJpegMarkers;

/* Looks through @data from @start on, where the first scan's data begins. FALSE
 * if a marker is out of place. */
gboolean sel_jpeg_markers_find (SelJpegMarkers *markers, const guint8 *data,
    gsize start, gsize size, gboolean has_more_scans);

G_END_DECLS
