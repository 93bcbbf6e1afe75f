/* One libjpeg decompressor, which reads from memory and never exits.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/jpeg/decompressor.h"

#include <jerror.h>

/* Logitech cameras put a few bytes before their restart markers. */
#define MAX_STRAY_BYTES 32

static void
fail (j_common_ptr cinfo)
{
  SelDecompressor *self = (SelDecompressor *) cinfo;

  cinfo->err->format_message (cinfo, self->failure);
  longjmp (self->escape, 1);
}

/* libjpeg goes on in grey after damage, and only warns. */
static void
check_message (j_common_ptr cinfo, int level)
{
  const SelDecompressor *self = (SelDecompressor *) cinfo;
  gint code = cinfo->err->msg_code;

  if (code == JWRN_HIT_MARKER || code == JWRN_HUFF_BAD_CODE ||
      code == JWRN_BOGUS_PROGRESSION ||
      (code == JWRN_EXTRANEOUS_DATA && self->cinfo.input_scan_number > 0 &&
          cinfo->err->msg_parm.i[0] > MAX_STRAY_BYTES))
    fail (cinfo);
}

static void
do_nothing (j_decompress_ptr cinfo)
{
}

/* Some cameras leave EOI out. If data is missing too, libjpeg runs into this
 * one. */
static boolean
supply_eoi (j_decompress_ptr cinfo)
{
  static const JOCTET eoi[] = { 0xff, JPEG_EOI };

  if (cinfo->input_scan_number == 0)
    ERREXIT (cinfo, JERR_INPUT_EOF);
  cinfo->src->next_input_byte = eoi;
  cinfo->src->bytes_in_buffer = sizeof eoi;
  return TRUE;
}

static void
skip (j_decompress_ptr cinfo, long count)
{
  if ((gsize) MAX (count, 0) > cinfo->src->bytes_in_buffer)
    ERREXIT (cinfo, JERR_INPUT_EOF);
  cinfo->src->next_input_byte += MAX (count, 0);
  cinfo->src->bytes_in_buffer -= MAX (count, 0);
}

static boolean
refuse_resync (j_decompress_ptr cinfo, int desired)
{
  ERREXIT2 (cinfo, JWRN_MUST_RESYNC, cinfo->unread_marker, desired);
  return FALSE;
}

gboolean
sel_decompressor_open (SelDecompressor *self, const guint8 *data, gsize size)
{
  sel_decompressor_close (self);
  self->failure[0] = '\0';

  self->source = (struct jpeg_source_mgr){ data, size, do_nothing, supply_eoi,
    skip, refuse_resync, do_nothing };
  self->cinfo.err = jpeg_std_error (&self->errors);
  self->errors.error_exit = fail;
  self->errors.emit_message = check_message;
  if (setjmp (self->escape))
    return FALSE;
  jpeg_create_decompress (&self->cinfo);
  self->cinfo.src = &self->source;
  jpeg_read_header (&self->cinfo, TRUE);
  self->cinfo.raw_data_out = TRUE;
  self->cinfo.out_color_space = self->cinfo.jpeg_color_space;
  self->cinfo.do_block_smoothing = FALSE;
  return TRUE;
}

void
sel_decompressor_close (SelDecompressor *self)
{
  if (self->cinfo.mem)
    jpeg_destroy_decompress (&self->cinfo);
}
