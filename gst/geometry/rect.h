/* Rectangles as values.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

G_BEGIN_DECLS

/* The longest side of a picture. */
#define SEL_MAX_SIDE 16384
/* The same for a frame that holds one, with room for any padding. */
#define SEL_MAX_PADDED_SIDE (2 * SEL_MAX_SIDE)

#define SEL_RECT_FORMAT "<%d,%d,%d,%d>"
#define SEL_RECT_ARGS(r) (r).x, (r).y, (r).w, (r).h

typedef struct {
  gint w, h;
} SelSize;

/* Whole pixels. Empty unless both sides are positive. */
typedef struct {
  gint x, y, w, h;
} SelRect;

/* A rectangle with sub-pixel edges. Pixel n covers [n, n + 1). */
typedef struct {
  gdouble x, y, w, h;
} SelWindow;

gboolean sel_size_equal (SelSize a, SelSize b);

/* The rectangle of @size at the origin. */
SelRect sel_rect_of_size (SelSize size);
SelSize sel_rect_size (SelRect rect);
gboolean sel_rect_is_empty (SelRect rect);
gboolean sel_rect_equal (SelRect a, SelRect b);
gboolean sel_rect_contains (SelRect outer, SelRect inner);
SelRect sel_rect_translate (SelRect rect, gint dx, gint dy);

/* All zero where the two do not meet. Safe for any values. */
SelRect sel_rect_intersect (SelRect a, SelRect b);

/* Moves @rect into a picture of @size, and clips only what then still
 * overhangs. */
SelRect sel_rect_push_inside (SelRect rect, SelSize size);

/* The same for @bounds with any origin. All zero where the two do not meet. */
SelRect sel_rect_move_into (SelRect rect, SelRect bounds);

/* Moves the edges outwards to multiples of @step. */
SelRect sel_rect_align_out (SelRect rect, SelSize step);

/* Whether all four edges are at multiples of @step. */
gboolean sel_rect_is_aligned (SelRect rect, SelSize step);

/* Whether the left and top edges are at multiples of @grid. */
gboolean sel_rect_begins_on (SelRect rect, SelSize grid);

SelWindow sel_window_of_rect (SelRect rect);
gboolean sel_window_equal (SelWindow a, SelWindow b);

/* Whether all four edges lie between pixels. */
gboolean sel_window_is_whole (SelWindow window);

/* The smallest rectangle that holds @window. */
SelRect sel_window_cover (SelWindow window);

/* The rectangle nearest to @window; never empty. */
SelRect sel_window_round (SelWindow window);

/* Where @window lands when @from is stretched onto @to. */
SelWindow sel_window_map (SelWindow window, SelWindow from, SelWindow to);

/* Rounds to 1/65536 pixel. Windows reached by different sums then compare
 * equal, and a move by whole pixels leaves their fractions as they are. */
SelWindow sel_window_snap (SelWindow window);

G_END_DECLS
