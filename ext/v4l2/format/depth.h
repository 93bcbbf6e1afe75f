/* Stretches grey of 10 to 14 bits over the range of GRAY16_LE.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/format/layout.h"

G_BEGIN_DECLS

/* A new buffer without metas, laid out as @frame is. NULL if @frame cannot be
 * read, or memory is short. */
GstBuffer *sel_depth_expand (GstBuffer *frame, const SelBufferLayout *layout);

G_END_DECLS
