/* Requests, and the rectangles that they mean.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/geometry/samples.h"

#define AUTO SEL_MARGIN_AUTO
#define MARGINS(...) ((SelRequest){ .margins = { __VA_ARGS__ }, .zoom = 1 })

static SelRect
rect_of (SelRequest request, SelSize output)
{
  return sel_request_rect (
      &request, SIZE (100, 80), RECT (2, 2, 96, 76), output);
}

GST_START_TEST (every_field_counts_for_equality)
{
  SelRequest plain = SEL_REQUEST_INIT;
  const SelRequest cropping[] = { { .crop = { 0, 0, 1, 1 }, .zoom = 1 },
    MARGINS (1), MARGINS (0, 1), MARGINS (0, 0, AUTO), MARGINS (0, 0, 0, 1) };
  const SelRequest others[] = { { .zoom = 2 }, { .zoom = 1, .pan = 1 },
    { .zoom = 1, .tilt = 1 }, { .zoom = 1, .compose = { 0, 0, 1, 1 } },
    { .zoom = 1, .fit = SEL_FIT_FILL } };

  for (guint i = 0; i < G_N_ELEMENTS (others); i++) {
    fail_unless (sel_request_equal (&others[i], &others[i]));
    fail_if (sel_request_equal (&plain, &others[i]));
    fail_if (sel_request_equal (&plain, &cropping[i]));
    fail_if (sel_request_crops (&others[i]));
    fail_unless (sel_request_crops (&cropping[i]));
  }
}
GST_END_TEST

GST_START_TEST (crop_and_margins_give_a_rectangle)
{
  SelRequest crop = { .crop = { -5, 6, 700, 8 } };

  assert_rect (rect_of (SEL_REQUEST_INIT, SIZE (9, 9)), 2, 2, 96, 76);
  assert_rect (rect_of (crop, SIZE (0)), -5, 6, 700, 8);
  assert_rect (rect_of (MARGINS (1, 2, 3, 4), SIZE (9, 9)), 1, 3, 97, 73);
  fail_unless (sel_rect_is_empty (rect_of (MARGINS (60, 40), SIZE (0))));
  fail_unless (
      sel_rect_is_empty (rect_of (MARGINS (G_MAXUINT, G_MAXUINT), SIZE (0))));
}
GST_END_TEST

GST_START_TEST (automatic_margins_leave_the_output_size)
{
  SelRequest centred = MARGINS (AUTO, AUTO, AUTO, AUTO);

  assert_rect (rect_of (centred, SIZE (0)), 0, 0, 100, 80);
  assert_rect (rect_of (centred, SIZE (200, 79)), 0, 0, 100, 79);
  assert_rect (rect_of (MARGINS (AUTO, 30), SIZE (90, 80)), 0, 0, 70, 80);

  FOR_SAMPLES
  {
    SelRect rect = any_rect_in (RECT (0, 0, 100, 80));
    SelSize size = sel_rect_size (rect);
    SelRequest anchored = MARGINS (rect.x, AUTO, AUTO, 80 - rect.y - rect.h);

    assert_rect (rect_of (anchored, size), SEL_RECT_ARGS (rect));
    assert_rect (rect_of (centred, size), (100 - size.w) / 2, (80 - size.h) / 2,
        size.w, size.h);
  }
}
GST_END_TEST

static void
assert_accepted_by (SelRect offered, const gchar *exact_nearest_ge_le)
{
  for (gint i = SEL_CONSTRAINT_EXACT; i <= SEL_CONSTRAINT_LE; i++)
    fail_unless_equals_int (
        sel_constraint_accepts (i, RECT (4, 4, 8, 8), offered),
        exact_nearest_ge_le[i] == 'y');
}

GST_START_TEST (constraints_accept_what_they_name)
{
  assert_accepted_by (RECT (4, 4, 8, 8), "yyyy");
  assert_accepted_by (RECT (3, 4, 9, 8), "nyyn");
  assert_accepted_by (RECT (4, 5, 8, 7), "nyny");
  assert_accepted_by (RECT (5, 4, 8, 8), "nynn");
  assert_accepted_by (RECT (12, 4, 8, 8), "nnnn");
  assert_accepted_by (RECT (4, 4, 0, 0), "nnnn");
}
GST_END_TEST

static SelRect
rounded (SelRect rect, SelRect limits)
{
  SelRounding rounding = { { 5, 5, 6, 6 }, { 4, 4, 8, 8 } };

  return sel_rounding_apply (rounding, rect, limits, SEL_CONSTRAINT_GE);
}

GST_START_TEST (a_rounding_moves_along_within_its_limits)
{
  SelRect moved = RECT (6, 4, 6, 6), smaller = RECT (6, 6, 2, 2);

  fail_unless (
      sel_rect_equal (rounded (moved, RECT (0, 0, 64, 48)), RECT (5, 3, 8, 8)));
  fail_unless (
      sel_rect_equal (rounded (moved, RECT (4, 4, 8, 8)), RECT (4, 4, 8, 8)));
  fail_unless (sel_rect_equal (rounded (moved, RECT (5, 4, 7, 8)), moved));
  fail_unless (
      sel_rect_equal (rounded (smaller, RECT (0, 0, 64, 48)), smaller));
}
GST_END_TEST

CHECK_MAIN (request)
{
  tcase_add_test (tests, every_field_counts_for_equality);
  tcase_add_test (tests, crop_and_margins_give_a_rectangle);
  tcase_add_test (tests, automatic_margins_leave_the_output_size);
  tcase_add_test (tests, constraints_accept_what_they_name);
  tcase_add_test (tests, a_rounding_moves_along_within_its_limits);
}
