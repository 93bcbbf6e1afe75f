/* Which of a webcam's modes serves a request best.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/geometry/plan.h"

G_BEGIN_DECLS

/* Below this, video is not fluent. */
#define SEL_USABLE_RATE 15

/* A mode that downstream can be served from. */
typedef struct {
  SelSize size;
  /* Its highest rate that downstream takes; 0 if the driver lists none. */
  gdouble rate;
  gboolean is_jpeg, converts;
  /* What downstream would get. */
  SelDisplaySize output;
} SelModeOption;

typedef struct {
  SelSize bounds;
  const SelRequest *request;
  /* Its crop. Without one, each mode is taken as a whole. */
  SelRect rect;
  /* If set, only modes of its shape and no smaller count, unless there is a
   * crop. */
  SelSize base;
  /* The rectangle is going to move. */
  gboolean wants_all_detail;
} SelModeNeed;

/* The index of the best option, or -1 if none holds the crop. In this order: a
 * usable rate; without a crop, the output's shape; enough detail not to
 * enlarge; 30 frames a second; the least CPU. */
gint sel_mode_choose (
    const SelModeOption *options, guint count, const SelModeNeed *need);

/* The largest size among those with a usable rate, or else with the highest. */
SelSize sel_mode_largest_usable (const SelModeOption *options, guint count);

/* The base for zooming: the size of the mode that zoom 1 would take. */
SelSize sel_mode_find_base (
    const SelModeOption *options, guint count, const SelModeNeed *need);

gboolean sel_sizes_share_shape (SelSize a, SelSize b);

/* The pixels of a mode of @size for each pixel of @bounds, along one side. */
gdouble sel_mode_density (SelSize bounds, SelSize size);

/* How many times @plan enlarges what such a mode gives it. */
gdouble sel_mode_enlargement (
    SelSize bounds, SelSize size, const SelPlan *plan);

G_END_DECLS
