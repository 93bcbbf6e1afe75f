/* Interleaves fields that a driver stores one after the other.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/format/layout.h"

G_BEGIN_DECLS

/* Replaces a @frame of V4L2_FIELD_SEQ_TB or _BT, for which GStreamer has no
 * caps, by an interleaved copy with the same strides. */
gboolean sel_interleave_fields (
    GstBuffer **frame, const SelBufferLayout *layout);

G_END_DECLS
