/* Rectangles and windows.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/geometry/samples.h"

#define FIELD RECT (-8, -8, 16, 16)

static gboolean
has_pixel (SelRect rect, gint x, gint y)
{
  return x >= rect.x && x < rect.x + rect.w && y >= rect.y &&
      y < rect.y + rect.h;
}

static SelWindow
any_window (void)
{
  SelRect rect = any_rect_in (RECT (-1600, -1600, 3200, 3200));

  return WINDOW (rect.x / 8.0, rect.y / 8.0, rect.w / 8.0, rect.h / 8.0);
}

GST_START_TEST (values_convert_and_compare)
{
  assert_rect (sel_rect_of_size (SIZE (3, 4)), 0, 0, 3, 4);
  assert_rect (sel_rect_translate (RECT (1, 2, 3, 4), -5, 6), -4, 8, 3, 4);
  assert_window (sel_window_of_rect (RECT (1, 2, 3, 4)), 1, 2, 3, 4);
  fail_unless (sel_size_equal (sel_rect_size (RECT (1, 2, 3, 4)), SIZE (3, 4)));
  fail_if (sel_size_equal (SIZE (3, 4), SIZE (3, 5)));
  fail_if (sel_size_equal (SIZE (3, 4), SIZE (2, 4)));
  fail_unless (sel_rect_is_empty (RECT (1, 1, 0, 1)));
  fail_unless (sel_rect_is_empty (RECT (1, 1, 1, -1)));
  fail_if (sel_rect_is_empty (RECT (-1, -1, 1, 1)));
  for (gint i = 0; i < 4; i++) {
    SelRect other = { i == 0, i == 1, i == 2, i == 3 };

    fail_if (sel_rect_equal (other, RECT (0)));
    fail_if (sel_window_equal (sel_window_of_rect (other), WINDOW (0)));
  }
}
GST_END_TEST

GST_START_TEST (intersection_and_containment_agree_with_the_pixels)
{
  FOR_SAMPLES
  {
    SelRect a = any_rect_in (FIELD), b = any_rect_in (FIELD);
    SelRect both = sel_rect_intersect (a, b);
    gint wrong = 0, outside = 0;

    for (gint i = 0; i < 16 * 16; i++) {
      gint x = i % 16 - 8, y = i / 16 - 8;

      wrong += has_pixel (both, x, y) !=
          (has_pixel (a, x, y) && has_pixel (b, x, y));
      outside += has_pixel (b, x, y) && !has_pixel (a, x, y);
    }
    fail_if (wrong);
    fail_unless_equals_int (sel_rect_contains (a, b), outside == 0);
  }
}
GST_END_TEST

GST_START_TEST (extreme_values_do_not_overflow)
{
  SelRect picture = { 0, 0, 10, 10 };

  assert_rect (sel_rect_intersect (picture, RECT (5, 5, G_MAXINT, G_MAXINT)), 5,
      5, 5, 5);
  assert_rect (
      sel_rect_intersect (picture, RECT (G_MAXINT, 0, G_MAXINT, 1)), 0);
  assert_rect (
      sel_rect_intersect (picture, RECT (G_MININT, 0, G_MININT, 1)), 0);
  fail_if (sel_rect_contains (picture, RECT (0)));
}
GST_END_TEST

GST_START_TEST (aligning_outwards_adds_the_least)
{
  FOR_SAMPLES
  {
    SelRect rect = any_rect_in (FIELD);
    SelSize step = { 1 + sample % 5, 1 + sample % 7 };
    SelRect out = sel_rect_align_out (rect, step);

    fail_unless (sel_rect_contains (out, rect));
    fail_if (
        out.x % step.w || out.w % step.w || out.y % step.h || out.h % step.h);
    fail_unless (rect.x - out.x < step.w && rect.y - out.y < step.h);
    fail_unless (out.x + out.w - rect.x - rect.w < step.w &&
        out.y + out.h - rect.y - rect.h < step.h);
  }
}
GST_END_TEST

GST_START_TEST (windows_become_rectangles)
{
  assert_rect (sel_window_cover (WINDOW (-0.5, 1.75, 2, 0.5)), -1, 1, 3, 2);
  assert_rect (sel_window_round (WINDOW (0.25, 1.75, 2.5, 0.125)), 0, 2, 3, 1);
  fail_unless (sel_window_is_whole (WINDOW (-1, 2, 3, 4)));
  fail_if (sel_window_is_whole (WINDOW (0.5, 2, 3, 4)));
  fail_if (sel_window_is_whole (WINDOW (1, 2, 3, 4.5)));

  FOR_SAMPLES
  {
    SelWindow window = any_window ();
    SelWindow cover = sel_window_of_rect (sel_window_cover (window));
    SelRect rounded = sel_window_round (window);

    fail_unless (
        cover.x <= window.x && cover.y + cover.h >= window.y + window.h);
    fail_unless (windows_are_near (cover, window, 0.875));
    fail_if (sel_rect_is_empty (rounded));
    if (window.w > 1 && window.h > 1)
      fail_unless (
          windows_are_near (sel_window_of_rect (rounded), window, 0.5));
  }
}
GST_END_TEST

GST_START_TEST (mapping_there_and_back_changes_nothing)
{
  assert_window (sel_window_map (WINDOW (12, 24, 2, 4), WINDOW (10, 20, 8, 8),
                     WINDOW (1, 2, 4, 16)),
      2, 10, 1, 8);

  FOR_SAMPLES
  {
    SelWindow window = any_window (), a = any_window (), b = any_window ();

    fail_unless (sel_window_equal (sel_window_map (a, a, b), b));
    fail_unless (windows_are_near (
        window, sel_window_map (sel_window_map (window, a, b), b, a), 0.05));
  }
}
GST_END_TEST

GST_START_TEST (snapping_is_stable_and_never_empties)
{
  assert_window (
      sel_window_snap (WINDOW (1 - 1e-9, 2, 3, 4 + 1e-9)), 1, 2, 3, 4);
  fail_unless (sel_window_snap (WINDOW (0, 0, 1e-9, 1)).w > 0);

  FOR_SAMPLES
  {
    SelWindow window = any_window ();

    window.x /= 3;
    window.h /= 7;

    SelWindow snapped = sel_window_snap (window);

    fail_unless (windows_are_near (snapped, window, 1e-5));
    fail_unless (sel_window_equal (sel_window_snap (snapped), snapped));
  }
}
GST_END_TEST

CHECK_MAIN (rect)
{
  tcase_add_test (tests, values_convert_and_compare);
  tcase_add_test (tests, intersection_and_containment_agree_with_the_pixels);
  tcase_add_test (tests, extreme_values_do_not_overflow);
  tcase_add_test (tests, aligning_outwards_adds_the_least);
  tcase_add_test (tests, windows_become_rectangles);
  tcase_add_test (tests, mapping_there_and_back_changes_nothing);
  tcase_add_test (tests, snapping_is_stable_and_never_empties);
}
