/* Interleaves fields that a driver stores one after the other.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/captured.h"

G_BEGIN_DECLS

/* Replaces @frame, if it is V4L2_FIELD_SEQ_TB or _BT, by an interleaved copy
 * with the same strides. GStreamer has no caps for the former. */
gboolean sel_weave (SelCaptured *frame, const SelBufferLayout *layout);

G_END_DECLS
