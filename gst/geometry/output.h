/* Which selections of a video output could show a plan.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/geometry/plan.h"

G_BEGIN_DECLS

/* On an output, software comes first and hardware second. A SelSelection then
 * says that @crop of frames of size @frame goes to @compose of the display. */

#define SEL_OUTPUT_MAX_SELECTIONS 8

typedef struct {
  /* Its output is the display. */
  SelPlan plan;
  /* The part of the display that the picture may take, whatever its shape. */
  SelRect area;
  /* The part that frames must fill: the target, and any border that the device
   * cannot make. */
  SelRect covered;
  /* The only frame size allowed; zero for any. */
  SelSize frame;
  /* Of the frames' chroma and fields. */
  SelSize grid;
  gboolean may_crop, may_compose, may_scale;
} SelOutputParams;

/* Fills @selections with those worth asking for if software has to write the
 * frames, the cheapest first. Returns how many. */
guint sel_output_list_selections (const SelOutputParams *params,
    SelSelection selections[SEL_OUTPUT_MAX_SELECTIONS]);

/* Whether frames can show the plan through @selection at all. */
gboolean sel_output_is_usable (
    const SelOutputParams *params, const SelSelection *selection);

/* Whether they then show it in its exact place, and with all its detail. */
gboolean sel_output_is_faithful (
    const SelOutputParams *params, const SelSelection *selection);

/* What software has to write into a frame, for a usable @selection to make
 * @plan of it. */
SelPlan sel_output_remainder (
    const SelSelection *selection, const SelPlan *plan);

G_END_DECLS
