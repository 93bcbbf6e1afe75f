/* The eight ways to turn and mirror a picture.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/geometry/aspect.h"

G_BEGIN_DECLS

/* The flips come first, and count in the source. Then rows become columns. */
typedef enum {
  SEL_ORIENTATION_HFLIP = 1 << 0,
  SEL_ORIENTATION_VFLIP = 1 << 1,
  SEL_ORIENTATION_TRANSPOSE = 1 << 2,
} SelOrientationFlags;

/* Any of those; 0 leaves the picture as it is. */
typedef guint SelOrientation;

#define SEL_N_ORIENTATIONS 8

/* The orientation that undoes @orientation. */
SelOrientation sel_orientation_invert (SelOrientation orientation);

/* These swap across and down if @orientation transposes, and do not flip. */
SelSize sel_size_transpose (SelSize size, SelOrientation orientation);
SelRect sel_rect_transpose (SelRect rect, SelOrientation orientation);
SelDisplaySize sel_display_size_transpose (
    SelDisplaySize shape, SelOrientation orientation);

/* Where @part lands when @from is turned and stretched onto @to. */
SelWindow sel_window_orient (
    SelWindow part, SelWindow from, SelWindow to, SelOrientation orientation);

G_END_DECLS
