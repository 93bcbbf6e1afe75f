/* Rectangles as values.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/geometry/rect.h"

#include <math.h>

#define SNAP_STEPS 65536.0

gboolean
sel_size_equal (SelSize a, SelSize b)
{
  return a.w == b.w && a.h == b.h;
}

SelRect
sel_rect_of_size (SelSize size)
{
  return (SelRect){ 0, 0, size.w, size.h };
}

SelSize
sel_rect_size (SelRect rect)
{
  return (SelSize){ rect.w, rect.h };
}

gboolean
sel_rect_is_empty (SelRect rect)
{
  return rect.w <= 0 || rect.h <= 0;
}

gboolean
sel_rect_equal (SelRect a, SelRect b)
{
  return a.x == b.x && a.y == b.y && a.w == b.w && a.h == b.h;
}

gboolean
sel_rect_contains (SelRect outer, SelRect inner)
{
  return !sel_rect_is_empty (inner) &&
      sel_rect_equal (sel_rect_intersect (outer, inner), inner);
}

SelRect
sel_rect_translate (SelRect rect, gint dx, gint dy)
{
  return (SelRect){ rect.x + dx, rect.y + dy, rect.w, rect.h };
}

SelRect
sel_rect_intersect (SelRect a, SelRect b)
{
  gint left = MAX (a.x, b.x);
  gint top = MAX (a.y, b.y);
  gint64 right = MIN ((gint64) a.x + a.w, (gint64) b.x + b.w);
  gint64 bottom = MIN ((gint64) a.y + a.h, (gint64) b.y + b.h);

  if (right <= left || bottom <= top)
    return (SelRect){ 0 };
  return (SelRect){ left, top, (gint) (right - left), (gint) (bottom - top) };
}

static gint
round_down (gint value, gint step)
{
  return value - (value % step + step) % step;
}

SelRect
sel_rect_align_out (SelRect rect, SelSize step)
{
  gint left = round_down (rect.x, step.w);
  gint top = round_down (rect.y, step.h);
  gint right = round_down (rect.x + rect.w + step.w - 1, step.w);
  gint bottom = round_down (rect.y + rect.h + step.h - 1, step.h);

  return (SelRect){ left, top, right - left, bottom - top };
}

gboolean
sel_rect_is_aligned (SelRect rect, SelSize step)
{
  return sel_rect_equal (rect, sel_rect_align_out (rect, step));
}

gboolean
sel_rect_begins_on (SelRect rect, SelSize grid)
{
  return rect.x % grid.w == 0 && rect.y % grid.h == 0;
}

SelWindow
sel_window_of_rect (SelRect rect)
{
  return (SelWindow){ rect.x, rect.y, rect.w, rect.h };
}

gboolean
sel_window_equal (SelWindow a, SelWindow b)
{
  return a.x == b.x && a.y == b.y && a.w == b.w && a.h == b.h;
}

gboolean
sel_window_is_whole (SelWindow window)
{
  return sel_window_equal (
      window, sel_window_of_rect (sel_window_cover (window)));
}

SelRect
sel_window_cover (SelWindow window)
{
  gint left = (gint) floor (window.x);
  gint top = (gint) floor (window.y);

  return (SelRect){ left, top, (gint) ceil (window.x + window.w) - left,
    (gint) ceil (window.y + window.h) - top };
}

SelRect
sel_window_round (SelWindow window)
{
  gint left = (gint) lround (window.x);
  gint top = (gint) lround (window.y);

  return (SelRect){ left, top,
    MAX (1, (gint) lround (window.x + window.w) - left),
    MAX (1, (gint) lround (window.y + window.h) - top) };
}

SelWindow
sel_window_map (SelWindow window, SelWindow from, SelWindow to)
{
  gdouble across = to.w / from.w;
  gdouble down = to.h / from.h;

  return sel_window_snap ((SelWindow){ to.x + (window.x - from.x) * across,
      to.y + (window.y - from.y) * down, window.w * across, window.h * down });
}

static gdouble
snap (gdouble value)
{
  return floor (value * SNAP_STEPS + 0.5) / SNAP_STEPS;
}

SelWindow
sel_window_snap (SelWindow window)
{
  gdouble left = snap (window.x);
  gdouble top = snap (window.y);

  /* The far edges are snapped, not the sides, so that a window that ends at
   * the picture's edge still does. */
  return (SelWindow){ left, top,
    MAX (snap (window.x + window.w) - left, 1 / SNAP_STEPS),
    MAX (snap (window.y + window.h) - top, 1 / SNAP_STEPS) };
}

SelRect
sel_rect_push_inside (SelRect rect, SelSize size)
{
  rect.x = MAX (MIN (rect.x, size.w - rect.w), 0);
  rect.y = MAX (MIN (rect.y, size.h - rect.h), 0);
  return sel_rect_intersect (rect, sel_rect_of_size (size));
}

SelRect
sel_rect_move_into (SelRect rect, SelRect bounds)
{
  if (sel_rect_is_empty (sel_rect_intersect (rect, bounds)))
    return (SelRect){ 0 };

  SelRect inside = sel_rect_push_inside (
      sel_rect_translate (rect, -bounds.x, -bounds.y), sel_rect_size (bounds));

  return sel_rect_translate (inside, bounds.x, bounds.y);
}
