/* Metas and pointer positions, carried through crop, scale and compose.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/common/meta-transform.h"

G_BEGIN_DECLS

/* Copies flags, times and metas. Those metas that describe the memory are left
 * out unless @to @shares_memory with @from. */
void sel_metas_copy (GstBuffer *to, GstBuffer *from, gboolean shares_memory);

/* The writable @to has copies of the metas of @from. Moves those that depend on
 * position to where the plan shows them, and removes those that it does not
 * show or that cannot be moved. */
void sel_metas_transform (
    GstBuffer *to, GstBuffer *from, SelMetaTransform *transform);

/* Takes a navigation @event, and returns it with its position in the source. */
GstEvent *sel_navigation_transform (GstEvent *event, const SelPlan *plan);

G_END_DECLS
