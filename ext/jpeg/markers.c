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

/* The place of the next marker's code, or @size. The data before it is added to
 * @bits, if that is given. */
static gsize
find_code (const guint8 *data, gsize at, gsize size, GByteArray *bits)
{
  while (at < size) {
    const guint8 *found = memchr (data + at, 0xff, size - at);
    gsize end = found ? (gsize) (found - data) : size;
    gboolean is_stuffed = end + 1 < size && data[end + 1] == 0;

    if (bits)
      g_byte_array_append (bits, data + at, end - at + is_stuffed);
    at = end + 1 + is_stuffed;
    if (!is_stuffed && at < size && data[at] != 0xff)
      return at;
  }
  return size;
}

/* Zeros would decode as a picture. The one that is stuffed after 0xff is data.
 */
static gsize
strip_padding (const guint8 *data, gsize start, gsize size)
{
  while (size > start + 1 && data[size - 1] == 0 && data[size - 2] != 0xff)
    size--;
  return size;
}

static gboolean
read_only_scan (
    SelJpegMarkers *markers, const guint8 *data, gsize *at, gsize size)
{
  static const guint8 slack[SEL_JPEG_SLACK];

  for (guint n = 0;; n++, ++*at) {
    *at = find_code (data, *at, size, markers->bits);
    g_array_append_val (markers->interval_ends, markers->bits->len);
    if (*at == size || data[*at] != RST0 + n % 8)
      break;
  }
  g_byte_array_append (markers->bits, slack, sizeof slack);
  return *at == size || data[*at] == EOI;
}

static gboolean
count_scans (const guint8 *data, gsize *at, gsize size)
{
  guint n_scans = 1;

  while ((*at = find_code (data, *at, size, NULL)) < size && data[*at] != EOI) {
    guint8 code = data[(*at)++];

    if ((n_scans += code == SOS) > MAX_SCANS)
      return FALSE;
    if (!is_restart (code) && *at + 2 <= size)
      *at += data[*at] << 8 | data[*at + 1];
  }
  return TRUE;
}

gboolean
sel_jpeg_markers_find (SelJpegMarkers *markers, const guint8 *data, gsize start,
    gsize size, gboolean has_more_scans)
{
  gsize at = start;

  size = strip_padding (data, start, size);
  g_byte_array_set_size (markers->bits, 0);
  g_array_set_size (markers->interval_ends, 0);
  if (size > G_MAXINT / 8 ||
      !(has_more_scans ? count_scans (data, &at, size)
                       : read_only_scan (markers, data, &at, size)))
    return FALSE;
  markers->has_eoi = at < size;
  markers->end = markers->has_eoi ? at - 1 : size;
  return TRUE;
}
