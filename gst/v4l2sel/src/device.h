/* Opens, probes and closes the source's device.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/src/instance.h"

G_BEGIN_DECLS

/* These post their errors. */
gboolean sel_src_open (GstV4l2SelSrc *self);

/* Probes the camera again: properties, signal and graph may have changed since
 * it was opened, and it may have been plugged in anew. */
gboolean sel_src_refresh (GstV4l2SelSrc *self);

/* The same after a source-change event. */
gboolean sel_src_follow_signal (GstV4l2SelSrc *self);

void sel_src_close (GstV4l2SelSrc *self);

/* The `reconnect` property. With it, opening succeeds without a camera. */
gboolean sel_src_reconnects (GstV4l2SelSrc *self);

/* Closes an unplugged camera, but remembers it and its controls. */
void sel_src_disconnect (GstV4l2SelSrc *self);

/* Whether that camera is back, and open. Posts no error. */
gboolean sel_src_reopen (GstV4l2SelSrc *self);

G_END_DECLS
