/* How v4l2selcrop delegates its crop to v4l2selsrc.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* Before each frame the source looks downstream for a v4l2selcrop, and asks it
 * for its rectangle. Its hardware then crops to one that holds it, and the caps
 * of such frames bear a mark that says where they lie in the picture. The
 * transform does the rest, so the pixels are the same either way. */

#include <gst/gst.h>

#include "gst/geometry/rect.h"

G_BEGIN_DECLS

/* The rectangle that a v4l2selcrop after @srcpad needs of a picture of @size.
 * Empty if there is none, or if any other element could notice a crop. */
SelRect sel_delegation_query_rect (GstPad *srcpad, SelSize size);

/* Whether @query is that question. If so, it is to be answered. */
gboolean sel_delegation_parse_query (GstQuery *query, SelSize *size);
void sel_delegation_answer (GstQuery *query, SelRect rect);

/* Whether a v4l2selcrop anywhere after @srcpad crops or zooms. Such a one says
 * so by returning TRUE for the query that the second call recognises. */
gboolean sel_delegation_query_crops (GstPad *srcpad);
gboolean sel_delegation_is_crops_query (GstQuery *query);

/* Keeps marked frames from leaving the way from @srcpad to the transform, also
 * those that wait in a queue while the pipeline is relinked. */
void sel_delegation_guard (GstPad *srcpad);

/* The caps for @rect of the picture that @whole describes, and the inverse.
 * Without a mark, @rect is empty and the caps are returned as they are. */
GstCaps *sel_delegation_mark (const GstCaps *whole, SelRect rect);
GstCaps *sel_delegation_unmark (GstCaps *caps, SelRect *rect);

G_END_DECLS
