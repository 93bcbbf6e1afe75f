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

/* The ways of boards' drivers that need no entry in the table of quirks. */
typedef enum {
  TRIAL_PLAIN,
  /* Of a node that crops. */
  TRIAL_DEFAULT_OVERHANGS,
  TRIAL_FORMAT_PICKS_SOURCE,
  /* Of a graph. */
  TRIAL_CROP_IS_IGNORED_BELOW,
  TRIAL_SINK_KEEPS_CROP,
  TRIAL_NODE_PADS_WIDTH,
  TRIAL_BAYER_ORIGIN_IS_ODD,
  TRIAL_FIELDS_ALTERNATE,
  /* Of either. STREAMON refuses all but the whole picture, unscaled. */
  TRIAL_DOES_NOT_START,
  TRIAL_N_HABITS,
} TrialHabit;

typedef struct {
  /* The entity that crops; NULL for the node. */
  const gchar *entity;
  SelRect bounds, default_crop;
  gboolean composes, scales, only_halves;
  /* The API announces the scaler, or the driver is one that is known. */
  gboolean is_proven;
  gboolean crop_resets_size, format_keeps_crop, refuses;
  TrialHabit habit;
  /* Only the pads name a colorspace, which is Rec. 709. */
  gboolean names_709_on_pads;
  gint max_shrink, max_enlarge;
  TrialAlignment crop_align, compose_align;
  SelSize crop_min, size_align, max_size;
  /* For sim_load(), with the quirks that limit no rectangle. */
  gchar text[900];
} TrialDriver;

typedef struct {
  const TrialFormat *format;
  TrialDriver driver;
  SelRect rect;
  SelPlan plan;
  /* A stream is started, and not only negotiated. */
  gboolean streams;
} Trial;

/* Loads a random driver, with an earlier program's rectangles on it. The plan
 * scales by no more than @max_ratio. */
Trial trial_begin (guint32 seed, gint max_ratio, SimPattern pattern);

/* These know only the driver's parameters, and make no call. @crop is in the
 * driver's coordinates. */
gboolean trial_takes_crop (const Trial *trial, SelRect crop);
gboolean trial_suits_hardware (const Trial *trial);
gboolean trial_can_keep_detail (const Trial *trial);

/* The simulator's true state must be as good as the last two allow. */
void trial_assert_hardware_state (const Trial *trial);

/* $SEL_TRIALS times @usual. */
guint trial_count (guint usual);

G_END_DECLS
