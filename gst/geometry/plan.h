/* What goes where in an output frame, and what hardware leaves to software.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/geometry/aspect.h"
#include "gst/geometry/request.h"

G_BEGIN_DECLS

/* @window of the source is shown in @target of a frame of size @output. The
 * rest of that frame is border. */
typedef struct {
  SelWindow window;
  SelRect target;
  SelSize output;
  /* For interlaced video: the target's first row does not show the field of the
   * window's first row, but the other. */
  gboolean crosses_fields;
  SelOrientation orientation;
} SelPlan;

/* What hardware delivers: frames of size @frame, whose part @compose shows
 * @crop of the picture. */
typedef struct {
  SelWindow crop;
  SelRect compose;
  SelSize frame;
} SelSelection;

/* The part of @output that the picture may take; empty if `compose` lies
 * outside. */
SelRect sel_request_area (const SelRequest *request, SelSize output);

/* Whether that area is not empty. While playing, the output keeps its size
 * rather than take one that does not fit. */
gboolean sel_request_fits (const SelRequest *request, SelSize output);

/* Applies zoom, pan, tilt, orientation, compose and fit to @rect of a picture
 * whose pixels have @aspect. The request's area must not be empty. */
SelPlan sel_plan_new (const SelRequest *request, SelRect rect, SelAspect aspect,
    SelDisplaySize output);

/* Has @plan begin with the field of @rect's first row, or its last if it is
 * flipped, wherever in @rect its window lies. A zoom then never changes the
 * field order. */
void sel_plan_hold_fields (SelPlan *plan, SelRect rect);

/* The plain crop of @rect. */
SelPlan sel_plan_of_rect (SelRect rect);

/* Only the crop and the scaling of @plan: no turn, and no border. */
SelPlan sel_plan_scaling (const SelPlan *plan);

/* @plan for a source in which the picture lies (@dx, @dy) further on. */
SelPlan sel_plan_translate (SelPlan plan, gint dx, gint dy);

/* Clips @part of the source to the window, and returns where the output shows
 * it; empty if nowhere. */
SelRect sel_plan_place (const SelPlan *plan, SelWindow *part);

gboolean sel_plan_equal (const SelPlan *a, const SelPlan *b);
gboolean sel_plan_has_border (const SelPlan *plan);

/* Whether the window's pixels reach the target as they lie. */
gboolean sel_plan_is_unscaled (const SelPlan *plan);

/* Whether the output is a plain crop of the source: unscaled, with no border.
 */
gboolean sel_plan_is_plain_crop (const SelPlan *plan);

/* Whether the output is a source frame of size @frame, as it is. */
gboolean sel_plan_is_identity (const SelPlan *plan, SelSize frame);

/* @crop, unscaled, filling the frame. */
SelSelection sel_selection_of_rect (SelRect crop);

/* @crop, stretched over a frame of @size. */
SelSelection sel_selection_stretched (SelWindow crop, SelSize size);

/* The selection that leaves nothing of @plan to do but its border. */
SelSelection sel_selection_of_plan (const SelPlan *plan);

gboolean sel_selection_equal (const SelSelection *a, const SelSelection *b);
gboolean sel_selection_is_scaled (const SelSelection *selection);

/* Whether @selection leaves nothing of @plan to do, or, if @can_paint, only a
 * border that splits no cell of @grid. */
gboolean sel_selection_finishes (const SelSelection *selection,
    const SelPlan *plan, gboolean can_paint, SelSize grid);

/* Whether the captured frames hold all of @plan's window. */
gboolean sel_selection_covers (
    const SelSelection *selection, const SelPlan *plan);

/* Whether software would have to enlarge what the hardware shrinks. */
gboolean sel_selection_loses_detail (
    const SelSelection *selection, const SelPlan *plan);

/* What is left of @plan, with the window in pixels of the captured frame. */
SelPlan sel_selection_remainder (
    const SelSelection *selection, const SelPlan *plan);

/* What a sensor mode of size @mode is taken to show of @picture: the largest
 * centred crop of the mode's shape. */
SelRect sel_mode_rect (SelSize picture, SelSize mode);

G_END_DECLS
