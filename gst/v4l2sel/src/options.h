/* The properties that only the source has.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/src/instance.h"

G_BEGIN_DECLS

/* Installs all of the element's properties, and their accessors. */
void sel_src_options_install (GObjectClass *klass);

void sel_src_options_init (SelOptions *options);
void sel_src_options_clear (SelOptions *options);

G_END_DECLS
