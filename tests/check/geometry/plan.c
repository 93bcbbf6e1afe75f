/* Plans, and what hardware leaves of them.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/geometry/samples.h"

#define PICTURE RECT (10, 20, 400, 300)

static SelPlan
plan_of (SelRequest request, gint w, gint h)
{
  request.zoom = MAX (request.zoom, 1);
  return sel_plan_new (&request, PICTURE, SEL_ASPECT_SQUARE,
      (SelDisplaySize){ { w, h }, SEL_ASPECT_SQUARE });
}

#define PLAN(w, h, ...) plan_of ((SelRequest){ __VA_ARGS__ }, w, h)

static SelRequest
any_request (SelSize output)
{
  SelRequest request = SEL_REQUEST_INIT;

  if (g_random_boolean ())
    request.zoom = g_random_double_range (1, 64);
  if (g_random_boolean ())
    request.compose = any_rect_in (sel_rect_of_size (output));
  request.pan = g_random_int_range (-4, 5) / 4.0;
  request.tilt = g_random_int_range (-3, 4) / 3.0;
  request.fit = g_random_int_range (SEL_FIT_AUTO, SEL_FIT_STRETCH + 1);
  return request;
}

GST_START_TEST (compose_is_clipped_to_the_output)
{
  SelRequest request = SEL_REQUEST_INIT;

  assert_rect (sel_request_area (&request, SIZE (8, 6)), 0, 0, 8, 6);
  request.compose = RECT (4, -1, 9, 3);
  assert_rect (sel_request_area (&request, SIZE (8, 6)), 4, 0, 4, 2);
  assert_rect (sel_request_area (&request, SIZE (4, 6)), 0);
}
GST_END_TEST

GST_START_TEST (fit_and_zoom_place_the_window)
{
  assert_rect (PLAN (200, 200, .fit = SEL_FIT_AUTO).target, 0, 25, 200, 150);
  assert_rect (PLAN (200, 75, .fit = SEL_FIT_LETTERBOX).target, 50, 0, 100, 75);
  assert_rect (PLAN (200, 200, .fit = SEL_FIT_STRETCH).target, 0, 0, 200, 200);
  assert_window (PLAN (200, 200, .fit = SEL_FIT_FILL).window, 60, 20, 300, 300);
  assert_window (PLAN (40, 30, .zoom = 8).window, 185, 151.25, 50, 37.5);
  assert_window (
      PLAN (40, 30, .zoom = 2, .pan = -1, .tilt = 1).window, 10, 170, 200, 150);
}
GST_END_TEST

GST_START_TEST (a_plan_stays_inside_and_keeps_the_shape)
{
  FOR_SAMPLES
  {
    SelDisplaySize output = { any_size (), any_aspect () };
    SelRequest request = any_request (output.size);
    SelRect rect = any_rect_in (sel_rect_of_size (any_size ()));
    SelAspect aspect = any_aspect ();
    SelPlan plan = sel_plan_new (&request, rect, aspect, output);
    SelRect area = sel_request_area (&request, output.size);
    gboolean fills =
        request.fit == SEL_FIT_FILL || request.fit == SEL_FIT_STRETCH;

    fail_unless (sel_rect_contains (rect, sel_window_cover (plan.window)));
    fail_unless (sel_rect_contains (area, plan.target));
    fail_unless (plan.target.w == area.w || plan.target.h == area.h);
    if (fills)
      fail_unless (sel_rect_equal (plan.target, area));
    else if (MIN (plan.target.w, plan.target.h) > 1)
      fail_unless (sel_display_ratio_matches (
          (SelDisplaySize){ sel_rect_size (rect), aspect },
          (SelDisplaySize){ sel_rect_size (plan.target), output.aspect }));

    /* A zoom must not make the border flicker. */
    request.zoom = 1;
    fail_unless (sel_rect_equal (
        sel_plan_new (&request, rect, aspect, output).target, plan.target));
  }
}
GST_END_TEST

GST_START_TEST (plans_are_told_apart)
{
  SelPlan cut = PLAN (400, 300, .zoom = 1), scaled = PLAN (40, 30, .zoom = 1);
  SelPlan framed = PLAN (400, 400, .zoom = 1);
  SelPlan shifted = cut, whole = cut, larger = cut;

  shifted.window.x += 0.5;
  whole.window = WINDOW (0, 0, 400, 300);
  larger.output.w++;
  fail_unless (sel_plan_equal (&cut, &cut));
  fail_if (sel_plan_equal (&cut, &shifted) || sel_plan_equal (&cut, &larger));
  fail_unless (sel_plan_has_border (&framed) && !sel_plan_has_border (&scaled));
  fail_unless (sel_plan_is_unscaled (&framed) && sel_plan_is_plain_crop (&cut));
  fail_if (sel_plan_is_unscaled (&scaled) || sel_plan_is_unscaled (&shifted));
  fail_if (
      sel_plan_is_plain_crop (&framed) || sel_plan_is_plain_crop (&scaled));
  fail_unless (sel_plan_is_identity (&whole, SIZE (400, 300)));
  fail_if (sel_plan_is_identity (&whole, SIZE (400, 301)));
}
GST_END_TEST

GST_START_TEST (captures_are_judged_against_the_plan)
{
  SelPlan plan = PLAN (200, 150, .zoom = 1);
  SelSelection exact = sel_selection_of_rect (PICTURE);
  SelSelection narrow = sel_selection_of_rect (RECT (11, 20, 399, 300));
  SelSelection halved =
      sel_selection_stretched (WINDOW (0, 0, 800, 600), SIZE (400, 300));
  SelSelection coarse =
      sel_selection_stretched (WINDOW (0, 0, 800, 600), SIZE (400, 298));

  fail_unless (sel_selection_equal (&exact, &exact));
  fail_if (sel_selection_equal (&exact, &narrow) ||
      sel_selection_equal (&halved, &coarse));
  fail_unless (sel_selection_covers (&exact, &plan));
  fail_if (sel_selection_covers (&narrow, &plan));
  fail_if (sel_selection_loses_detail (&halved, &plan));
  fail_unless (sel_selection_loses_detail (&coarse, &plan));
  assert_window (
      sel_selection_remainder (&halved, &plan).window, 5, 10, 200, 150);
}
GST_END_TEST

GST_START_TEST (hardware_leaves_only_what_it_did_not_do)
{
  FOR_SAMPLES
  {
    SelSize output = any_size ();
    SelPlan plan = plan_of (any_request (output), output.w, output.h);
    SelRect cover =
        sel_rect_align_out (sel_window_cover (plan.window), SIZE (16, 2));
    SelSelection all = sel_selection_of_plan (&plan);
    SelSelection cropped = sel_selection_of_rect (cover);
    SelPlan nothing = sel_selection_remainder (&all, &plan);
    SelPlan rest = sel_selection_remainder (&cropped, &plan);

    fail_unless (sel_selection_covers (&all, &plan) &&
        sel_selection_covers (&cropped, &plan));
    fail_if (sel_selection_loses_detail (&all, &plan) ||
        sel_selection_loses_detail (&cropped, &plan));
    assert_window (nothing.window, SEL_RECT_ARGS (plan.target));
    assert_window (rest.window, plan.window.x - cover.x,
        plan.window.y - cover.y, plan.window.w, plan.window.h);
  }
}
GST_END_TEST

GST_START_TEST (a_mode_shows_the_largest_centred_cut_of_its_shape)
{
  assert_rect (
      sel_mode_rect (SIZE (1920, 1080), SIZE (854, 480)), 0, 0, 1920, 1080);
  assert_rect (
      sel_mode_rect (SIZE (1920, 1080), SIZE (640, 480)), 240, 0, 1440, 1080);

  FOR_SAMPLES
  {
    SelSize picture = any_size ();
    SelRect rect = sel_mode_rect (picture, any_size ());

    fail_unless (sel_rect_contains (sel_rect_of_size (picture), rect));
    fail_unless (rect.w == picture.w || rect.h == picture.h);
    fail_unless (rect.x == (picture.w - rect.w) / 2 &&
        rect.y == (picture.h - rect.h) / 2);
  }
}
GST_END_TEST

CHECK_MAIN (plan)
{
  tcase_add_test (tests, compose_is_clipped_to_the_output);
  tcase_add_test (tests, fit_and_zoom_place_the_window);
  tcase_add_test (tests, a_plan_stays_inside_and_keeps_the_shape);
  tcase_add_test (tests, plans_are_told_apart);
  tcase_add_test (tests, captures_are_judged_against_the_plan);
  tcase_add_test (tests, hardware_leaves_only_what_it_did_not_do);
  tcase_add_test (tests, a_mode_shows_the_largest_centred_cut_of_its_shape);
}
