/* One libjpeg decompressor, which reads from memory and never exits.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <setjmp.h>
#include <stdio.h>

#include <glib.h>
#include <jpeglib.h>

G_BEGIN_DECLS

/* Starts all zero. Whoever calls libjpeg must first set @escape. */
typedef struct {
  struct jpeg_decompress_struct cinfo;
  struct jpeg_error_mgr errors;
  struct jpeg_source_mgr source;
  jmp_buf escape;

  /* Empty until something fails. */
  gchar failure[JMSG_LENGTH_MAX];
} SelDecompressor;

/* Reads the header, with nothing kept from an earlier frame: its Huffman tables
 * would stand in for the standard ones. */
gboolean sel_decompressor_open (
    SelDecompressor *self, const guint8 *data, gsize size);
void sel_decompressor_close (SelDecompressor *self);

G_END_DECLS
