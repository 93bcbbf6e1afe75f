/* A device's input, and the signal on it: TV standard or digital timings.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/device/device.h"
#include "gst/geometry/rect.h"

G_BEGIN_DECLS

typedef struct {
  guint input;
  /* Zero unless the input has a standard or timings. */
  SelSize size;
  /* Zero unless it has timings. */
  SelRate rate;
  gboolean is_missing;
  /* Of V4L2_FIELD_INTERLACED, whose order depends on the standard. */
  gboolean is_bottom_field_first;
} SelSignal;

void sel_signal_set_timings (
    SelSignal *signal, const struct v4l2_bt_timings *timings);
void sel_signal_set_standard (SelSignal *signal, v4l2_std_id standard);

gboolean sel_input_select (SelDevice *device, guint index, GError **error);
gboolean sel_input_set_standard (
    SelDevice *device, v4l2_std_id standard, GError **error);

/* 0 if the input has none. */
v4l2_std_id sel_input_get_standard (SelDevice *device);

/* Adopts the digital timings that the input detects, and with
 * @detects_standard its TV standard too. @watches as sel_input_watch() does. */
SelSignal sel_input_follow_signal (
    SelDevice *device, gboolean detects_standard, gboolean watches);

/* Asks for the source-change events of the current input, and returns its
 * index. */
guint sel_input_watch (SelDevice *device);

/* Takes the pending events, and returns whether the signal has changed. */
gboolean sel_input_take_events (SelDevice *device);

G_END_DECLS
