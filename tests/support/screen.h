/* A picture that tells its own coordinates, and a check of where a display
 * shows it. SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "tests/support/rig.h"

G_BEGIN_DECLS

/* For 8-bit YUV. Its luma changes by two levels a pixel, across and down. */
GstBuffer *screen_picture (const GstVideoInfo *info);
void screen_draw_picture (GstBuffer *buffer, const GstVideoInfo *info);

typedef struct {
  SelWindow window;
  SelRect target;
  /* How many of the picture's pixels a sample may lie off, across and down
   * together. */
  gdouble slack;
} ScreenShot;

/* NULL if @screen shows that, with black all around. Otherwise the first fault.
 * Integer sums keep this quick under emulation. */
gchar *screen_find_fault (const GstVideoFrame *screen, ScreenShot shot);

G_END_DECLS
