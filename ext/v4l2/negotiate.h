/* Gets hardware to do as much of a plan as it can.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/selector.h"
#include "gst/geometry/plan.h"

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
  SelSize pinned;
  /* Without it, sub-devices stay as the user set them. */
  gboolean asks_for_crop;
} SelWish;

typedef struct {
  SelCapture capture;
  /* The crop in the driver's coordinates; empty if it has none. */
  SelRect hardware;
  /* The error with which the driver refused a crop, or 0. */
  gint refusal;
} SelOutcome;

/* Leaves the hardware set up as @outcome says, every part of which is read
 * back. ERANGE if no capture serves the wish: @outcome is then what the driver
 * offers instead. Makes a bounded number of calls. */
gint sel_negotiate (
    SelSelector *selector, const SelWish *wish, SelOutcome *outcome);

/* Sets up @crop in frames of @size, or whatever the driver makes of that. */
gint sel_negotiate_fixed (
    SelSelector *selector, SelRect crop, SelSize size, SelOutcome *outcome);

/* The driver's rounding of @rect if @constraint accepts it, else @rect. */
SelRect sel_negotiate_rounding (
    SelSelector *selector, SelRect rect, SelConstraint constraint);

/* Changes crop and compose while streaming. Whether they now do all of @wish in
 * frames of the same size; if not, negotiate anew. */
gboolean sel_negotiate_live (
    SelSelector *selector, const SelWish *wish, SelOutcome *outcome);

G_END_DECLS
