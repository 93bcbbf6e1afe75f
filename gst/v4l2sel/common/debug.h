/* The debug category of the elements, and their way to post a GError.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

GST_DEBUG_CATEGORY_EXTERN (sel_debug);
#define GST_CAT_DEFAULT sel_debug

/* Posts @error on the bus of @element, with the caller's file and line, as
 * GST_ELEMENT_ERROR() does. Is FALSE. */
#define SEL_POST_ERROR(element, error) \
  (gst_element_message_full (GST_ELEMENT_CAST (element), GST_MESSAGE_ERROR, \
       (error)->domain, (error)->code, g_strdup ((error)->message), NULL, \
       __FILE__, GST_FUNCTION, __LINE__), \
      FALSE)

G_END_DECLS
