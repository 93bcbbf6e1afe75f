/* Size and pixel aspect ratio in caps.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

#include "gst/geometry/plan.h"

G_BEGIN_DECLS

#define SEL_ASPECT_FIELD "pixel-aspect-ratio"

/* Of a fixed structure. Square pixels where it names none. */
SelShape sel_shape_from_structure (const GstStructure *structure);

/* Allows every size and pixel aspect ratio that scaling can give. */
void sel_shape_open (GstStructure *structure);

/* The size that @structure allows and that is nearest to @wish. */
SelSize sel_shape_nearest_size (const GstStructure *structure, SelSize wish);

/* Fixes size and pixel aspect ratio of @structure for showing a rectangle of
 * shape @source: that shape itself if it is allowed, else as `fit` says. */
void sel_shape_fixate (
    GstStructure *structure, SelShape source, const SelRequest *request);

G_END_DECLS
