/* Seeded random geometry, and assertions on it.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <math.h>

#include "gst/geometry/plan.h"
#include "tests/support/suite.h"

#define RECT(...) ((SelRect){ __VA_ARGS__ })
#define WINDOW(...) ((SelWindow){ __VA_ARGS__ })
#define SIZE(...) ((SelSize){ __VA_ARGS__ })

/* Repeats the next statement, with the same random numbers on every run. */
#define FOR_SAMPLES \
  g_random_set_seed (1); \
  for (gint sample = 0; sample < 2000; sample++)

#define assert_rect(actual, ...) \
  fail_unless (sel_rect_equal (actual, RECT (__VA_ARGS__)), \
      "got " SEL_RECT_FORMAT, SEL_RECT_ARGS (actual))
#define assert_window(actual, ...) \
  fail_unless (sel_window_equal (actual, WINDOW (__VA_ARGS__)), \
      "got %g,%g %gx%g", SEL_RECT_ARGS (actual))

/* Small sides as often as large ones. */
static inline gint
any_side (void)
{
  return g_random_int_range (1, (1 << g_random_int_range (1, 15)) + 1);
}

static inline SelSize
any_size (void)
{
  gint w = any_side ();

  return SIZE (w, any_side ());
}

static inline SelRect
any_rect_in (SelRect outer)
{
  gint x = g_random_int_range (0, outer.w), y = g_random_int_range (0, outer.h);
  gint w = g_random_int_range (0, outer.w - x) + 1;

  return RECT (
      outer.x + x, outer.y + y, w, g_random_int_range (0, outer.h - y) + 1);
}

static inline SelAspect
any_aspect (void)
{
  gint n = g_random_int_range (1, 20);

  return sel_aspect_new (n, g_random_int_range (1, 20));
}

static inline gboolean
windows_are_near (SelWindow a, SelWindow b, gdouble tolerance)
{
  return fabs (a.x - b.x) <= tolerance && fabs (a.y - b.y) <= tolerance &&
      fabs (a.x + a.w - b.x - b.w) <= tolerance &&
      fabs (a.y + a.h - b.y - b.h) <= tolerance;
}
