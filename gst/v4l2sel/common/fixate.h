/* Reads, opens and fixates the size and the pixel aspect ratio in caps.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/format/modes.h"
#include "gst/geometry/plan.h"

G_BEGIN_DECLS

#define SEL_ASPECT_FIELD "pixel-aspect-ratio"

/* Of a fixed structure. Square pixels where it names none. */
SelDisplaySize sel_structure_get_display_size (const GstStructure *structure);

/* Allows every size and pixel aspect ratio that scaling can give. */
void sel_structure_allow_any_size (GstStructure *structure);

/* Fixes size and pixel aspect ratio of @structure for showing a rectangle of
 * shape @source: that shape itself if it is allowed, else as `fit` says. */
void sel_structure_fixate_size (
    GstStructure *structure, SelDisplaySize source, const SelRequest *request);

/* Whether the output had better stay at its @last size, because `compose` has
 * no place in @size. */
gboolean sel_structure_keeps_size (const GstStructure *allowed,
    const SelRequest *request, SelSize size, SelSize last);

G_END_DECLS
