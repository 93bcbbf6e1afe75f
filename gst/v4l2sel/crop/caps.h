/* What v4l2selcrop does to caps, in both directions.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/common/settings.h"

G_BEGIN_DECLS

GstCaps *sel_crop_caps_template (GstPadDirection side);

/* JPEG of the sizes and rates of the raw video in @caps, if this build decodes
 * it. */
GstCaps *sel_crop_caps_encode (GstCaps *caps);

/* @caps with raw video in place of JPEG. */
GstCaps *sel_crop_caps_decode (GstCaps *caps);

/* Whether the CPU may not read the pixels of the fixed @caps. */
gboolean sel_crop_caps_are_opaque (const GstCaps *caps);

/* What the other pad can have when the pad of @direction has @caps: first what
 * needs no scaling, as videocrop answers, then the rest, as videoscale does.
 * Given @scalable, whatever needs work is kept to that. */
GstCaps *sel_crop_caps_transform (GstCaps *caps, GstPadDirection direction,
    const SelRequest *request, GstCaps *scalable);

/* If upstream has @offered both video that software can scale and video that it
 * cannot, caps that describe the former; else NULL. */
GstCaps *sel_crop_caps_find_scalable (GstCaps *offered);

/* The outputs for the fixed @input that the peer of @srcpad takes. Only if
 * there are none in its format are they others, which it @converts to. What it
 * takes @as_dmabufs is described as if in system memory. */
GstCaps *sel_crop_caps_query_allowed (GstPad *srcpad, GstCaps *input,
    gboolean as_dmabufs, gboolean must_convert, gboolean *converts);

/* @caps in all formats that a conversion makes of theirs. */
GstCaps *sel_crop_caps_convert (GstCaps *caps);

/* The first of @allowed, or if the input is @converted the one that loses
 * least, that can show @input under @settings, fixed, or NULL. The output size
 * of @limits is that of the last caps. */
GstCaps *sel_crop_caps_choose (GstCaps *allowed, GstCaps *input,
    const GstVideoInfo *converted, const SelLimits *limits,
    const SelActiveSettings *active, const SelSettings *settings);

/* Whether buffers made for @a would be misread under @b. A new pixel aspect
 * ratio alone is not worth a renegotiation: borders make up for it. */
gboolean sel_crop_caps_differ (const GstCaps *a, const GstCaps *b);

G_END_DECLS
