/* Random drivers and requests, and what the one can do of the other.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/geometry/plan.h"
#include "tests/check/selection/fixture.h"

G_BEGIN_DECLS

typedef struct {
  const gchar *simulated, *caps;
  SelSize grid;
  gboolean is_bayer;
} TrialFormat;

/* Origin and size are multiples of these. */
typedef struct {
  SelSize origin, size;
} TrialAlignment;

typedef struct {
  /* The entity that crops; NULL for the node. */
  const gchar *entity;
  SelRect bounds, default_crop;
  gboolean composes, scales, only_halves;
  /* The API announces the scaler, or the driver is one that is known. */
  gboolean is_proven;
  gboolean crop_resets_size, format_keeps_crop;
  gint max_shrink, max_enlarge;
  TrialAlignment crop_align, compose_align;
  SelSize crop_min, size_align, max_size;
  /* For sim_load(), with the quirks that limit no rectangle. */
  gchar text[640];
} TrialDriver;

typedef struct {
  const TrialFormat *format;
  TrialDriver driver;
  SelRect rect;
  SelPlan plan;
} Trial;

/* Loads a random driver, with an earlier program's rectangles on it. The plan
 * scales by no more than @max_ratio. */
Trial trial_begin (guint32 seed, gint max_ratio, SimPattern pattern);

/* These two know only the driver's parameters, and make no call. */
gboolean trial_suits_hardware (const Trial *trial);
gboolean trial_can_keep_detail (const Trial *trial);

/* The simulator's true state must be as good as those two allow. */
void trial_assert_hardware_state (const Trial *trial);

/* $SEL_TRIALS times @usual. */
guint trial_count (guint usual);

G_END_DECLS
