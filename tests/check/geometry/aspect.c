/* Pixel aspect ratios and shapes.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/geometry/samples.h"

#define SQUARE(w, h) ((SelDisplaySize){ { w, h }, { 1, 1 } })
#define PAL ((SelDisplaySize){ { 720, 576 }, { 16, 15 } })

static void
assert_aspect (SelAspect aspect, gint n, gint d)
{
  fail_unless (aspect.n == n && aspect.d == d, "got %d/%d", aspect.n, aspect.d);
}

GST_START_TEST (ratios_are_reduced_or_approximated)
{
  assert_aspect (sel_aspect_new (118, 108), 59, 54);
  assert_aspect (sel_aspect_new (0, 5), 1, 1);
  assert_aspect (sel_aspect_new (5, 0), 1, 1);
  assert_aspect (sel_aspect_new (G_MAXUINT64, 1), G_MAXINT, 1);

  FOR_SAMPLES
  {
    guint64 n = (guint64) g_random_int_range (1 << 20, G_MAXINT) * 1021 + 1;
    guint64 d = (guint64) g_random_int_range (1 << 20, G_MAXINT) * 1019;
    SelAspect aspect = sel_aspect_new (n, d);

    fail_unless (fabs ((gdouble) aspect.n / aspect.d * d / n - 1) < 1e-5);
  }
}
GST_END_TEST

GST_START_TEST (shapes_match_if_rounding_explains_the_difference)
{
  fail_unless_equals_float (sel_display_ratio (PAL), 4 / 3.0);
  fail_unless (sel_display_ratio_matches (PAL, SQUARE (640, 480)));
  fail_unless (
      sel_display_ratio_matches (SQUARE (1920, 1080), SQUARE (854, 480)));
  fail_if (sel_display_ratio_matches (SQUARE (1920, 1080), SQUARE (856, 480)));
  fail_if (
      sel_display_ratio_matches (SQUARE (1920, 1088), SQUARE (1920, 1080)));

  FOR_SAMPLES
  {
    SelDisplaySize shape = { any_size (), any_aspect () };
    gint h = any_side ();
    gdouble w = h * sel_display_ratio (shape);

    if (w >= 1 && w <= SEL_MAX_SIDE)
      fail_unless (
          sel_display_ratio_matches (shape, SQUARE ((gint) lround (w), h)));
  }
}
GST_END_TEST

GST_START_TEST (the_aspect_at_another_size_keeps_the_shape)
{
  assert_aspect (sel_aspect_at_size (PAL, SIZE (360, 288)), 16, 15);
  assert_aspect (sel_aspect_at_size (PAL, SIZE (640, 480)), 1, 1);
  assert_aspect (sel_aspect_at_size (PAL, SIZE (100, 100)), 4, 3);

  FOR_SAMPLES
  {
    SelDisplaySize shape = { any_size (), any_aspect () };
    SelSize size = any_size ();

    fail_unless (sel_display_ratio_matches (
        shape, (SelDisplaySize){ size, sel_aspect_at_size (shape, size) }));
  }
}
GST_END_TEST

CHECK_MAIN (aspect)
{
  tcase_add_test (tests, ratios_are_reduced_or_approximated);
  tcase_add_test (tests, shapes_match_if_rounding_explains_the_difference);
  tcase_add_test (tests, the_aspect_at_another_size_keeps_the_shape);
}
