/* What the emulated webcam looks at: a formula in which no two places are
 * alike. SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "tests/support/run.h"

G_BEGIN_DECLS

/* A frame of @size from a sensor of @sensor pixels. One of another shape shows
 * the sensor's centre. */
GBytes *scene_as_yuyv (SelSize sensor, SelSize size);
/* Full range, 4:2:2 and without Huffman tables, as webcams send it. */
GBytes *scene_as_mjpeg (SelSize sensor, SelSize size);

/* Whether @target of @sample, which is 8-bit YUV, shows @window of the sensor.
 * A shift by one pixel in 1920 is too much. @error says how far off it is. */
gboolean scene_is_shown (GstSample *sample, SelSize sensor, SelWindow window,
    SelRect target, ReferenceError *error);

G_END_DECLS
