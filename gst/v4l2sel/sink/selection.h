/* Shares the sink's plan out between software and the device.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/display.h"
#include "gst/geometry/output.h"
#include "gst/v4l2sel/common/frame.h"
#include "gst/v4l2sel/common/properties.h"

G_BEGIN_DECLS

/* What is to be shown. */
typedef struct {
  SelDisplay *display;
  const SelFrame *frame;
  const SelSettings *settings;
  /* Its window counts in the frame's picture, and its output is the display. */
  SelPlan plan;
  /* As in SelOutputParams. */
  SelRect area;
  SelSize fixed_size;
  /* The stride to ask for, if the device is to read the frames as they are. */
  gint stride;
  /* More changes are likely to follow. */
  gboolean is_moving;
} SelSinkJob;

/* How much of it a selection has to do. */
typedef enum {
  /* All, from the frames as they come. */
  SEL_SHARE_ALL,
  /* Any part, as long as the picture is exact. */
  SEL_SHARE_FAITHFUL,
  /* Any part, even if the frames have too few pixels. */
  SEL_SHARE_USABLE,
} SelShare;

/* Starts zeroed, and belongs to the streaming thread. */
typedef struct {
  /* What the display shows. */
  SelPlan plan;
  SelShare share;
  /* Why the device does not do all, or NULL. Not translated. */
  const gchar *reason;

  /* What it was made for. */
  SelRect picture;
  SelSize stored_size;
  gint stride;
  gboolean is_bottom_first;
  /* The input's caps have changed since. */
  gboolean is_stale;
  /* The frames since the last change, up to a limit. */
  guint still_frames;
  /* The device was not asked to do all, because the rectangle was moving. */
  gboolean awaits_rest;
} SelSinkSelection;

/* Sets the device up to do a @share of @job. 0, ERANGE if it cannot, or the
 * device's failure. */
gint sel_sink_select (
    SelSinkSelection *selection, const SelSinkJob *job, SelShare share);

/* Takes the device's selection as it is, if software can finish @job faithfully
 * with that. */
gboolean sel_sink_keep_selection (
    SelSinkSelection *selection, const SelSinkJob *job);

/* Whether the device wants the two fields of a frame apart. */
gboolean sel_display_splits_fields (const SelDisplay *display);

G_END_DECLS
