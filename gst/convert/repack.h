/* Rare packings, by way of GStreamer's unpack and pack functions.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/convert/pass.h"

G_BEGIN_DECLS

/* One thread's unpacked rows. Starts all zero. */
typedef struct {
  SelScratch source, tags, dest, packed;
} SelRepackSpace;

/* As sel_pass_write_band(), for an unpacked layout. */
void sel_repack_write_band (const SelPass *pass, SelWorkspace *workspace,
    SelRepackSpace *space, gint top, gint bottom);

void sel_repack_space_clear (SelRepackSpace *space);

G_END_DECLS
