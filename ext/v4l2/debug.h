/* The debug category of the V4L2 layer.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* Set up by the first sel_device_open(). */
GST_DEBUG_CATEGORY_EXTERN (sel_v4l2_debug);
#define GST_CAT_DEFAULT sel_v4l2_debug

G_END_DECLS
