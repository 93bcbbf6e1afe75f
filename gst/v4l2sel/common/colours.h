/* Caps for a colour conversion: what is on offer, and what loses least.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/video.h>

G_BEGIN_DECLS

/* In the answer to a caps query, marks what an element has only by converting.
 * A v4l2selcrop downstream then knows that it could as well convert itself. */
#define SEL_CONVERTED_FIELD "v4l2sel-converted"

/* A list of the formats that the converter reads and writes. Not to be freed.
 */
const GValue *sel_colours_get_formats (void);

/* Whether @structure is raw video with one of those. */
gboolean sel_colours_are_convertible (const GstStructure *structure);

/* Makes @structure raw video of any of those, in any colorimetry. */
void sel_colours_open (GstStructure *structure);

/* Copies of @caps with that field, and without the structures that have it. */
GstCaps *sel_colours_mark_converted (const GstCaps *caps);
GstCaps *sel_colours_drop_converted (const GstCaps *caps);

/* What the best format of @allowed loses of @from. Less is better. */
guint sel_colours_loss (
    const GstStructure *allowed, const GstVideoFormatInfo *from);

/* Fixes that format, and the colorimetry and chroma siting that change least.
 * @allowed has its size. */
void sel_colours_fixate (GstStructure *allowed, const GstVideoInfo *from);

G_END_DECLS
