/* v4l2sel:// URIs: a device, and properties as the query.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/src/instance.h"

G_BEGIN_DECLS

void sel_src_uri_handler_init (gpointer interface, gpointer unused);

G_END_DECLS
