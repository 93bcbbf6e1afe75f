/* Gets a selector into one configuration, whatever order of calls it needs.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/selector.h"
#include "gst/geometry/plan.h"

G_BEGIN_DECLS

#define SEL_TALKS_MAX_SEEN 8

/* Rectangles count from the corner of the selector's bounds. */
typedef struct {
  SelSelector *selector;

  /* What was last read back, with the crop in the driver's coordinates too.
   * Zero if that ended in @failure. */
  SelCapture got;
  SelRect hardware;
  gint failure;
  /* The configurations that the last attempt went through. */
  SelCapture seen[SEL_TALKS_MAX_SEEN];
  guint n_seen;

  /* The answer to the last crop. Taking the whole picture does not count. */
  gint refusal;
  /* A format failed for a reason other than its size. Nothing is set after. */
  gint breakdown;

  gboolean is_open;
  gboolean has_checked_flags, drops_flags;
} SelTalks;

SelRect sel_talks_picture (const SelTalks *talks);
gboolean sel_talks_can_crop (const SelTalks *talks);

/* Sets format and compose as large as the picture. Returns the breakdown, if
 * any. */
gint sel_talks_open (SelTalks *talks);

/* Each is a single request, and nothing is read back. */
gint sel_talks_set_crop (SelTalks *talks, SelRect crop, guint32 flags);
gint sel_talks_set_size (SelTalks *talks, SelSize size);
void sel_talks_set_compose (SelTalks *talks, SelRect compose);

gint sel_talks_read_crop (SelTalks *talks, SelRect *crop);

/* Reads everything back. Whether it is as @wanted. */
gboolean sel_talks_confirm (SelTalks *talks, const SelCapture *wanted);

/* What the driver makes of @crop; @crop itself if that tells nothing. */
SelRect sel_talks_probe (SelTalks *talks, SelRect crop, guint32 flags);

/* Whether the hardware ends up as @wanted. @flags go with the crop. */
gboolean sel_talks_attempt (SelTalks *talks, SelCapture wanted, guint32 flags);

G_END_DECLS
