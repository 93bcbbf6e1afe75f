/* The source's streaming loop: from the driver's next frame to a buffer.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/src/instance.h"

G_BEGIN_DECLS

GstFlowReturn sel_src_produce (GstV4l2SelSrc *self, GstBuffer **output);

G_END_DECLS
