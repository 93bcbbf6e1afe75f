/* v4l2selcrop's answers to caps queries.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/base/gstbasetransform.h>

#include "gst/v4l2sel/common/properties.h"

G_BEGIN_DECLS

/* All that can be on the other side of @caps, the least work first. */
GstCaps *sel_crop_query_transform_caps (SelProperties *properties,
    GstPadDirection direction, GstCaps *caps, GstCaps *filter);

/* What the pad on @side can have, given its neighbours. */
GstCaps *sel_crop_query_caps (GstBaseTransform *transform,
    SelProperties *properties, GstPadDirection side, GstCaps *filter);

G_END_DECLS
