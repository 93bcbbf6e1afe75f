/* Chooses the device's format for the sink's input.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/display.h"
#include "gst/v4l2sel/common/frame.h"

G_BEGIN_DECLS

typedef struct {
  /* NULL until caps have come. */
  GstCaps *caps;
  /* Bayer is described as grey. Of compressed video other than JPEG, only size,
   * shape and rate count. */
  GstVideoInfo info;
  gboolean is_jpeg, is_compressed;
} SelSinkInput;

gboolean sel_sink_input_set (SelSinkInput *input, GstCaps *caps);

/* Starts zeroed. From the first frame on, only the frame size may change. */
typedef struct {
  /* The `output-caps` as they were at the start, or NULL. */
  GstCaps *pinned;
  /* The one frame size that may be asked for, or zero. */
  SelSize fixed_size;
  /* What the device takes the samples for. */
  GstVideoColorimetry colorimetry;
  /* The time between frames, or 0. */
  GstClockTime period;
} SelSinkFormat;

/* Sets format and rate. A @display with no size of its own gets one, from
 * @picture if need be. */
gboolean sel_sink_format_choose (SelSinkFormat *format, SelDisplay *display,
    const SelSinkInput *input, SelSize picture, GError **error);

/* After a probe: checks the `output-caps`, and gives such a @display the size
 * that they fix, if they do. */
gboolean sel_sink_format_begin (
    SelSinkFormat *format, SelDisplay *display, GError **error);

/* Whether the device would misread the samples of @input. */
gboolean sel_sink_format_needs_conversion (const SelSinkFormat *format,
    const SelDisplay *display, const SelSinkInput *input);

G_END_DECLS
