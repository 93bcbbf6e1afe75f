/* v4l2selcrop's memory-to-memory scaler: when it is used, and for what.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/m2m.h"
#include "gst/v4l2sel/choice.h"
#include "gst/v4l2sel/frame.h"

G_BEGIN_DECLS

/* A frame, and what is to become of it. */
typedef struct {
  GstBuffer *buffer;
  const SelFrame *frame;
  /* In the rows and columns that the buffer stores. */
  SelPlan plan;
  const SelSettings *settings;
  /* How many output buffers downstream may hold. */
  guint held;
} SelHardwareJob;

/* Starts zeroed, and belongs to the streaming thread. */
typedef struct {
  SelM2m *m2m;
  /* The `device` property is "auto", and this format was last looked for. */
  gboolean searches;
  GstVideoFormat searched_for;

  /* What the device was last set up for, or refused. */
  GstVideoInfo info;
  SelPlan plan;
  SelBackend backend;
  guint still_frames;
  gboolean is_stale;

  /* The part of the frame that the device gets, and what it makes of it. */
  SelRect feed;
  SelOutcome outcome;
  gboolean is_usable;
  gboolean cannot_import;
  /* Why it is not in use, or does not do all. */
  gchar *reason;
} SelHardware;

/* Takes the `device` property, which may be NULL. */
gboolean sel_hardware_open (
    SelHardware *hardware, const gchar *device, GError **error);
void sel_hardware_clear (SelHardware *hardware);

gboolean sel_hardware_is_wanted (const SelHardware *hardware);

/* What the device makes of @rect in frames of @info, if @constraint accepts it;
 * else @rect. */
SelRect sel_hardware_round (SelHardware *hardware, const GstVideoInfo *info,
    SelRect rect, SelConstraint constraint);

/* Whether the device is of use for @job. Sets it up if need be. */
gboolean sel_hardware_prepare (
    SelHardware *hardware, const SelHardwareJob *job);

/* What the device leaves of the plan, in the frames that it delivers. */
SelPlan sel_hardware_remainder (const SelHardware *hardware);

/* Whether that is at most a border; and whether the CPU does not even crop. */
gboolean sel_hardware_finishes (const SelHardware *hardware);
gboolean sel_hardware_does_all (const SelHardware *hardware);

/* After a failure the device is not used again until the plan changes. */
gboolean sel_hardware_run (SelHardware *hardware, const SelHardwareJob *job,
    SelScaler *scaler, GstElement *element, SelCaptured *result);

G_END_DECLS
