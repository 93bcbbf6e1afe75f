/* Metas that this plugin does not know, moved by their own transform functions.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/video.h>

#include "gst/geometry/plan.h"

G_BEGIN_DECLS

/* @plan makes video of @out_info from the picture that @in_info describes. */
typedef struct {
  const SelPlan *plan;
  GstVideoInfo in_info, out_info;
} SelMetaTransform;

/* Whether the tags of @meta say that it depends on size or orientation. */
gboolean sel_meta_depends_on_position (const GstMeta *meta);

/* Adds @meta of @from to @to, as it is after @transform. FALSE if the meta
 * cannot follow that. */
gboolean sel_meta_transform (
    GstBuffer *to, GstMeta *meta, GstBuffer *from, SelMetaTransform *transform);

G_END_DECLS
