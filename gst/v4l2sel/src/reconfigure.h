/* The state machine that keeps the source's plan, caps and capture in step.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/src/instance.h"

G_BEGIN_DECLS

/* What may have changed. */
typedef enum {
  SEL_CHANGE_DOWNSTREAM,
  SEL_CHANGE_PROPERTIES,
  SEL_CHANGE_SIGNAL,
  /* It was unplugged, and is back. */
  SEL_CHANGE_CAMERA,
} SelChange;

/* Changes no more than it must. If that stops the stream, the frame in hand is
 * gone. New caps are left to the caller to send. FALSE once an error is posted.
 */
gboolean sel_src_reconfigure (GstV4l2SelSrc *self, SelChange change);

/* For a stream that does not start: goes back to the settings of the last
 * frame, or if those are in force posts @error and returns FALSE. */
gboolean sel_src_recover (GstV4l2SelSrc *self, const GError *error);

G_END_DECLS
