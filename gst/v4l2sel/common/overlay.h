/* Overlay compositions, moved with the picture.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/video.h>

#include "gst/geometry/plan.h"

G_BEGIN_DECLS

/* Gives @meta the rectangles as @plan shows them. FALSE if it shows none. */
gboolean sel_overlay_transform (
    GstVideoOverlayCompositionMeta *meta, const SelPlan *plan);

G_END_DECLS
