/* Finds the markers in the entropy-coded part of a JPEG.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/jpeg/markers.h"

#include <string.h>

#define RST0 0xd0
#define EOI 0xd9
#define SOS 0xda

/* Each scan is a pass over the whole picture. Encoders write about ten. */
#define MAX_SCANS 100

static gboolean
is_restart (guint8 code)
{
  return (code & ~7) == RST0;
}

/* The place of the next marker's code, or @size. */
static gsize
find_code (const guint8 *data, gsize at, gsize size)
{
  while (at < size) {
    const guint8 *found = memchr (data + at, 0xff, size - at);

    at = found ? (gsize) (found - data) + 1 : size;
    if (at < size && data[at] != 0 && data[at] != 0xff)
      return at;
  }
  return size;
}

gboolean
sel_jpeg_markers_find (SelJpegMarkers *markers, const guint8 *data, gsize start,
    gsize size, gboolean has_more_scans)
{
  guint n_scans = 1;
  gsize at = start;

  g_array_set_size (markers->restarts, 0);
  while ((at = find_code (data, at, size)) < size && data[at] != EOI) {
    guint8 code = data[at++];

    if (!has_more_scans && is_restart (code) &&
        (guint) (code - RST0) == markers->restarts->len % 8)
      g_array_append_val (markers->restarts, at);
    else if (!has_more_scans || (n_scans += code == SOS) > MAX_SCANS)
      return FALSE;
    else if (!is_restart (code) && at + 2 <= size)
      at += data[at] << 8 | data[at + 1];
  }
  markers->has_eoi = at < size;
  markers->end = markers->has_eoi ? at - 1 : size;
  /* Zeros would decode as a picture. The last of a stuffed 0xff is data. */
  while (!markers->has_eoi && markers->end > start + 1 &&
      data[markers->end - 1] == 0 && data[markers->end - 2] != 0xff)
    markers->end--;
  return TRUE;
}
