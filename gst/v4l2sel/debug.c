/* The debug category of the elements, and their way to post a GError.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/debug.h"

GST_DEBUG_CATEGORY (sel_debug);

gboolean
sel_post_error (GstElement *element, const GError *error)
{
  GST_WARNING_OBJECT (element, "%s", error->message);
  gst_element_message_full (element, GST_MESSAGE_ERROR, error->domain,
      error->code, g_strdup (error->message), NULL, __FILE__, GST_FUNCTION,
      __LINE__);
  return FALSE;
}
