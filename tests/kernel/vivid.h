/* Sets up the kernel's vivid driver, and compares frames with its picture.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <linux/videodev2.h>

#include "tests/support/run.h"
#include "tests/support/suite.h"

G_BEGIN_DECLS

enum {
  INPUT_WEBCAM,
  INPUT_TV,
  INPUT_S_VIDEO,
  INPUT_HDMI
};

/* The three controls that make eight kinds of hardware. */
enum {
  HAS_CROP = 1,
  HAS_COMPOSE = 2,
  HAS_SCALER = 4,
  HAS_ALL = 7
};

#define HDMI_SIZE "width=1280,height=720"

/* Polls @condition, and fails the test if a minute is not enough. */
#define GUEST_WAIT_UNTIL(condition) \
  for (gint64 end = g_get_monotonic_time () + G_TIME_SPAN_MINUTE; \
       !(condition);) { \
    fail_unless ( \
        g_get_monotonic_time () < end, "waited in vain for %s", #condition); \
    g_usleep (20 * G_TIME_SPAN_MILLISECOND); \
  }

/* The node that the guest's variable @name holds. */
const gchar *guest_node (const gchar *name);

/* Runs a printf-style command line, which must succeed. Returns its output. */
gchar *guest_output (const gchar *format, ...) G_GNUC_PRINTF (1, 2);

void guest_ioctl (const gchar *node, gulong request, gpointer argument);

/* Controls by the name that the driver gives them. */
void vivid_set (const gchar *node, const gchar *control, gint value);

/* Has @input show 8x8 still squares of colour, with no text on them. Their
 * edges tell a rectangle's place to the pixel. */
void vivid_prepare (const gchar *node, gint input, guint hardware);

/* A frame of the whole picture, as v4l2src captures it with @caps. */
GstSample *guest_whole_frame (const gchar *node, const gchar *caps);

/* How far @sample is from what @job makes of @whole. */
ReferenceError guest_compare (
    GstSample *whole, GstSample *sample, SelConvertJob job);

/* Byte for byte. */
void guest_assert_cut (GstSample *whole, GstSample *sample, SelRect rect);

/* Whatever filter scaled it: close to @window, and no further from it than the
 * virtual drivers' scalers explain. */
void guest_assert_region (
    GstSample *whole, GstSample *sample, SelWindow window, SelRect target);

G_END_DECLS
