/* Finds the markers in the entropy-coded part of a JPEG.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

typedef struct {
  /* Where the data ends, with any padding left out, and whether EOI follows. */
  gsize end;
  gboolean has_eoi;
  /* Where the data goes on after each restart marker of the first scan, as
   * gsize. */
  GArray *restarts;
} SelJpegMarkers;

/* Looks through @data from @start on, where the first scan's data begins. FALSE
 * if a marker is out of place. */
gboolean sel_jpeg_markers_find (SelJpegMarkers *markers, const guint8 *data,
    gsize start, gsize size, gboolean has_more_scans);

G_END_DECLS
