/* Waits for a camera that is missing or unplugged.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/src/instance.h"

G_BEGIN_DECLS

/* Whether @error means that the camera is gone, and is to be waited for. */
gboolean sel_src_lose_camera (GstV4l2SelSrc *self, const GError *error);

/* Posts @error unless that is so. Always FALSE. */
#define SEL_SRC_FAIL(self, error) \
  (!sel_src_lose_camera (self, error) && SEL_POST_ERROR (self, error))

/* Sends gap events until the camera is open again, or the pad flushes. */
GstFlowReturn sel_src_await_camera (GstV4l2SelSrc *self);

G_END_DECLS
