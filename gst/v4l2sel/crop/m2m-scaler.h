/* v4l2selcrop's memory-to-memory scaler: when it is used, and for what.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/m2m.h"
#include "gst/v4l2sel/common/frame-path.h"

G_BEGIN_DECLS

/* A frame, and what is to become of it. */
typedef struct {
  const SelFrame *frame;
  /* In the rows and columns that the buffer stores. */
  SelPlan plan;
  const SelSettings *settings;
  SelFramePath *path;
} SelM2mJob;

/* Starts zeroed, and belongs to the streaming thread. */
typedef struct {
  SelM2m *m2m;
  /* The `device` property is "auto", and this format was last looked for. */
  gboolean searches;
  GstVideoFormat searched_for;

  /* What the device was last set up for, or refused. */
  GstVideoInfo info, result;
  gboolean needs_conversion;
  SelPlan plan;
  SelBackend backend;
  guint still_frames;
  gboolean is_stale;

  /* The part of the frame that the device gets, and what it makes of it. */
  SelRect input_rect;
  SelSelection selection;
  SelRect driver_crop;
  gboolean converts, turns;
  gboolean is_usable;
  gboolean cannot_import;
  /* Why it is not in use, or does not do all. */
  gchar *reason;
} SelM2mScaler;

/* Takes the `device` property, which may be NULL. */
gboolean sel_m2m_scaler_open (
    SelM2mScaler *self, const gchar *device, GError **error);
void sel_m2m_scaler_clear (SelM2mScaler *self);

gboolean sel_m2m_scaler_is_wanted (const SelM2mScaler *self);

/* What the device makes of @rect in frames of @info, if @constraint accepts it;
 * else @rect. */
SelRect sel_m2m_scaler_round (SelM2mScaler *self, const GstVideoInfo *info,
    SelRect rect, SelConstraint constraint);

/* Whether the device is of use for @job. Sets it up if need be. */
gboolean sel_m2m_scaler_prepare (SelM2mScaler *self, const SelM2mJob *job);

/* What the device leaves of the plan, in the frames that it delivers. */
SelPlan sel_m2m_scaler_remainder (const SelM2mScaler *self);

/* Whether that is at most a border, and the CPU does not even crop. */
gboolean sel_m2m_scaler_does_all (const SelM2mScaler *self);

/* After a failure the device is not used again until the plan changes. */
gboolean sel_m2m_scaler_run (
    SelM2mScaler *self, const SelM2mJob *job, GstBuffer **result);

G_END_DECLS
