/* Puts a driver's timestamps and sequence numbers on the pipeline's clock.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* Starts zeroed. */
typedef struct {
  /* The earliest running time that the next frame may have. */
  GstClockTime next_time;
  guint64 next_offset;
  guint64 n_lost;

  /* The driver's last stamp and number. */
  GstClockTime last_driver_time;
  gboolean knows_sequence;
  guint32 last_sequence;
} SelTimestamps;

/* The driver will count from the beginning again. */
void sel_timestamps_restart (SelTimestamps *timestamps);

/* Replaces the driver's timestamp and sequence number in @buffer, and posts a
 * QoS message if frames were lost before it. */
void sel_timestamps_apply (SelTimestamps *timestamps, GstElement *element,
    GstBuffer *buffer, GstClockTime duration);

G_END_DECLS
