/* Metas and pointer positions, carried through crop, scale and compose.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

#include "gst/geometry/plan.h"

G_BEGIN_DECLS

/* Copies flags, times and metas. Those metas that describe the memory are left
 * out unless @to @shares_memory with @from. */
void sel_metas_copy (GstBuffer *to, GstBuffer *from, gboolean shares_memory);

/* Moves the regions of interest and the overlays of the writable @buffer to
 * where @plan shows them, clipped. Those that it does not show are removed. */
void sel_metas_transform (GstBuffer *buffer, const SelPlan *plan);

/* Takes a navigation @event, and returns it with its position in the source. */
GstEvent *sel_navigation_transform (GstEvent *event, const SelPlan *plan);

G_END_DECLS
