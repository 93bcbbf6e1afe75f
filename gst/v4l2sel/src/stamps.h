/* Puts a driver's timestamps and sequence numbers on the pipeline's clock.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/captured.h"

G_BEGIN_DECLS

/* Starts zeroed. */
typedef struct {
  /* The earliest running time that the next frame may have. */
  GstClockTime next_time;
  guint64 next_offset;
  guint64 n_lost;

  /* The driver's last stamp and number. */
  GstClockTime last_captured;
  gboolean knows_sequence;
  guint32 last_sequence;
} SelStamps;

/* The driver will count from the beginning again. */
void sel_stamps_restart (SelStamps *stamps);

/* Sets time, duration and offsets of @frame's buffer, and posts a QoS message
 * if frames were lost before it. */
void sel_stamps_apply (SelStamps *stamps, GstElement *element,
    SelCaptured *frame, GstClockTime duration);

G_END_DECLS
