/* A video output: its size, its formats and its selection.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/device/output.h"
#include "ext/v4l2/format/modes.h"
#include "ext/v4l2/selection/snapshot.h"

G_BEGIN_DECLS

/* For one thread at a time. Here, a selection is as in gst/geometry/output.h,
 * and its compose rectangle counts from the corner of the bounds. */
typedef struct {
  SelDevice *device;
  SelQuirks quirks;
  SelQueue queue;
  SelSelector *selector;

  /* As of the last probe: its SelMode without sizes, and the format that it
   * had, or NULL. */
  GArray *formats;
  const SelFormat *found_format;
  /* In the driver's coordinates. Without a size of its own, as on v4l2loopback,
   * they are empty until the owner fills them in. */
  SelRect bounds;
  gboolean has_own_size;
  SelRect default_compose;
  SelAspect aspect;

  /* The rest is valid once a format is set. */
  SelScaler scaler;
  /* It shows only frames of its own size rightly. */
  gboolean needs_whole_frames;
  /* What was last read back. */
  SelSelection active;
  /* Why the driver refused a rectangle of the last selection, or 0. EBUSY
   * stays, and nothing is set, until the owner clears it. */
  gint refusal;

  /* The node before we set it up. */
  SelSnapshot found;
  gboolean is_claimed;
} SelDisplay;

SelDisplay *sel_display_new (SelDevice *device);
void sel_display_free (SelDisplay *display);

/* Selects @output and @standard, unless they are -1 and 0, and finds out the
 * above. */
gboolean sel_display_probe (
    SelDisplay *display, gint output, v4l2_std_id standard, GError **error);

/* Asks for @field and @colorimetry; the queue's layout has what the driver made
 * of them. Not while buffers are allocated. */
gboolean sel_display_set_format (SelDisplay *display, const SelFormat *format,
    SelSize size, guint32 field, GstVideoColorimetry colorimetry,
    GError **error);

/* Another frame size in that format, with rows of @stride bytes if it is not 0.
 * Returns the driver's answer. */
gint sel_display_set_size (SelDisplay *display, SelSize size, gint stride);

/* Asks for the rectangles of @wanted, with @flags for the crop. Fails only if
 * nothing can be read back. */
gint sel_display_select (
    SelDisplay *display, const SelSelection *wanted, guint32 flags);

/* Undoes our changes to crop and compose. */
void sel_display_restore (SelDisplay *display);

G_END_DECLS
