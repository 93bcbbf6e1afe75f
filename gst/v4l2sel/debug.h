/* The debug category of the elements, and their way to post a GError.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

GST_DEBUG_CATEGORY_EXTERN (sel_debug);
#define GST_CAT_DEFAULT sel_debug

/* Posts @error on the bus of @element. Returns FALSE. */
gboolean sel_post_error (GstElement *element, const GError *error);

G_END_DECLS
