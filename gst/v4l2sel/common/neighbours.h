/* Which elements downstream can be trusted with a cropped view.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

typedef enum {
  SEL_META_VIDEO = 1 << 0,
  SEL_META_CROP = 1 << 1,
  SEL_META_BOTH = SEL_META_VIDEO | SEL_META_CROP,
} SelMetas;

/* The metas that are known to be read rightly by every element that can see the
 * buffers of @srcpad. An answer to the allocation query does not prove that:
 * some 40 stock elements advertise GstVideoMeta, and then misread its offsets
 * or strides. */
SelMetas sel_neighbours_known_metas (GstPad *srcpad);

G_END_DECLS
