/* Gets hardware to do as much of a plan as it can.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/selection/apply.h"

G_BEGIN_DECLS

/* Here, rectangles count from the corner of the selector's bounds. */
typedef struct {
  SelPlan plan;
  /* Software gives the same bytes from a hardware crop as from the whole
   * picture only if that crop keeps to this grid: of chroma, Bayer cells and
   * fields. */
  SelSize grid;
  /* Hardware that does the whole plan need not begin on the grid. */
  gboolean allows_any_origin;
  gboolean allows_scaling;
  /* Hardware may scale part of the way, and software the rest. */
  gboolean allows_shared_scaling;
  gboolean allows_border;
  /* All of the plan or nothing: no software follows. */
  gboolean is_strict;
  /* The only frame size allowed; zero for any. */
  SelSize fixed_size;
  /* Without it, sub-devices stay as the user set them. */
  gboolean asks_for_crop;
  /* The plan is a size that the driver lists, with whatever that shows. */
  gboolean is_listed_mode;
} SelSearchParams;

/* Leaves the hardware set up as @result says, every part of which is read
 * back. ERANGE if no selection serves @params: @result is then what the driver
 * offers instead. Makes a bounded number of calls. */
gint sel_selector_search (
    SelSelector *selector, const SelSearchParams *params, SelSelection *result);

/* Sets up @crop in frames of @size, or whatever the driver makes of that. */
gint sel_selector_set_fixed (
    SelSelector *selector, SelRect crop, SelSize size, SelSelection *result);

/* The driver's rounding of @rect if @constraint accepts it, else @rect. */
SelRect sel_selector_round (
    SelSelector *selector, SelRect rect, SelConstraint constraint);

/* Changes crop and compose while streaming. Whether they now do all of @params
 * in frames of the same size; if not, search again. */
gboolean sel_selector_move_live (
    SelSelector *selector, const SelSearchParams *params, SelSelection *result);

G_END_DECLS
