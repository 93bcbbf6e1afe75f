/* Opens, surveys and closes the source's device.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/src/instance.h"

G_BEGIN_DECLS

/* These post their errors. */
gboolean sel_src_open (GstV4l2SelSrc *self);

/* Applies the options to the camera, and updates what the element tells of it.
 */
gboolean sel_src_survey (GstV4l2SelSrc *self, gboolean signal_has_changed);

void sel_src_close (GstV4l2SelSrc *self);

/* From any thread; NULL below READY. */
SelDevice *sel_src_ref_device (GstV4l2SelSrc *self);

G_END_DECLS
