/* Rare packings, by way of GStreamer's unpack and pack functions.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/convert/pass.h"

G_BEGIN_DECLS

/* One thread's unpacked rows. Starts all zero. */
typedef struct {
  SelScratch source, tags, dest, packed;
} SelRepackSpace;

/* As sel_band_write(), for an unpacked layout. Also paints the border. */
void sel_repack_write_band (SelBand *band, SelRepackSpace *space);

void sel_repack_space_clear (SelRepackSpace *space);

G_END_DECLS
