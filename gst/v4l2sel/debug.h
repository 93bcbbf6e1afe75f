/* The debug category of the elements.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

GST_DEBUG_CATEGORY_EXTERN (sel_debug);
#define GST_CAT_DEFAULT sel_debug

G_END_DECLS
