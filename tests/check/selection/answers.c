/* The flags that a driver is sent, and what comes of each of its answers.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/selection/fixture.h"

#define GE V4L2_SEL_FLAG_GE
#define LE V4L2_SEL_FLAG_LE
#define COARSE "crop-only,formats=GREY,crop-align=8x8"

static const struct {
  const gchar *profile, *constraint;
  guint flags;
  SelRect shown;
  const gchar *path;
} constraints[] = {
  { COARSE, "exact", GE, { ODD_RECT }, "hybrid" },
  { COARSE, "nearest", 0, { 104, 48, 336, 200 }, "hardware" },
  { COARSE, "ge", GE, { 96, 48, 344, 208 }, "hardware" },
  { COARSE, "le", LE, { 104, 56, 328, 192 }, "hardware" },
  { COARSE, "le backend=hardware", GE | LE, { 104, 56, 328, 192 }, "hardware" },
  { COARSE ",flags=ignore", "ge", GE, { ODD_RECT }, "hybrid" },
  { COARSE ",flags=ignore", "le", LE, { ODD_RECT }, "hybrid" },
  { COARSE ",flags=ignore,rounding=outward", "ge", GE, { 96, 48, 344, 208 },
      "hardware" },
  { COARSE ",flags=einval,rounding=inward", "le", LE, { 104, 56, 328, 192 },
      "hardware" },
  { COARSE ",flags=erange", "ge", GE, { ODD_RECT }, "hybrid" },
  { COARSE ",ignores=set", "nearest", 0, { ODD_RECT }, "hybrid" },
  { "good,formats=GREY,size-align=4x4", "nearest", 0, { 101, 51, 332, 200 },
      "hardware" },
  { "am437x-vpfe", "nearest", 0, { 101, 51, 320, 201 }, "hardware" },
  { IMX296_IN_8_BITS, "nearest", 0, { 104, 52, 336, 204 }, "hardware" },
  { IMX296_IN_8_BITS, "ge", GE, { ODD_RECT }, "hybrid" },
};

/* An accepted crop may begin between chroma samples; luma is exact. */
GST_START_TEST (constraint)
{
  const gchar *profile = constraints[__i__].profile;
  g_autofree gchar *properties = g_strconcat (
      ODD_CROP " constraint=", constraints[__i__].constraint, NULL);
  SelRect shown = constraints[__i__].shown;

  load (profile, SIM_PATTERN_HASH);

  g_autoptr (Run) run = source_new (properties, NULL);

  assert_cut (run, shown);
  run_assert_path (run->src, constraints[__i__].path);
  assert_rect_is (run_report_rect (run->src, "requested"), RECT (ODD_RECT));
  assert_rect_is (run_report_rect (run->src, "active"), shown);
  fail_unless (
      sim_state (g_str_has_prefix (profile, "imx296") ? "imx296" : NODE)
          .flags_seen &
      SIM_SEEN (constraints[__i__].flags));
  assert_clean (run);
}
GST_END_TEST;

static const gchar *const able[] = { "good", "crop-only", "rounding",
  "am437x-vpfe", "rcar-vin", "bttv" };

GST_START_TEST (hardware_backend_asks_for_the_very_rectangle)
{
  load (able[__i__], SIM_PATTERN_HASH);

  g_autoptr (Run) run = source_new (EVEN_CROP " backend=hardware", NULL);

  assert_cut (run, RECT (EVEN_RECT));
  run_assert_path (run->src, "hardware");
  fail_unless_equals_int (sim_state (NODE).flags_seen, SIM_SEEN (GE | LE));
  assert_clean (run);
}
GST_END_TEST;

#define ASKED "<101,51,333,201> at 333x201, but offers "

static const struct {
  const gchar *profile, *properties, *caps, *words;
} unable[] = {
  { "rounding", ODD_CROP, NULL, ASKED "<96,48,320,200> at 320x200" },
  { COARSE, ODD_CROP, NULL, ASKED "<104,48,336,200> at 336x200" },
  { "am437x-vpfe", ODD_CROP, NULL, ASKED "<101,51,320,201> at 320x201" },
  { "no-crop", ODD_CROP, NULL, ASKED "<0,0,1280,720> at 1280x720" },
  { "receiver", ODD_CROP, NULL, ASKED "<102,52,334,202> at 334x202" },
  { "crop-only,formats=SRGGB8", "crop=<101,51,64,48>", NULL,
      "<101,51,64,48> at 64x48, but offers <100,50,66,50>" },
  { "crop-only", EVEN_CROP, SIZE (160, 96),
      "<96,64,320,192> at 160x96, but offers <96,64,320,192> at 320x192" },
  { "good", EVEN_CROP " zoom=3", NULL, "<202.667,128,106.667,64>" },
};

GST_START_TEST (hardware_backend_names_both_rectangles)
{
  g_autofree gchar *properties =
      g_strconcat ("backend=hardware ", unable[__i__].properties, NULL);

  load (unable[__i__].profile, SIM_PATTERN_HASH);

  g_autoptr (Run) run = source_new (properties, unable[__i__].caps);

  run_assert_fails (run, unable[__i__].words);
  fail_unless_equals_int (sim_violations (SIM_RULE_ANY), 0);
}
GST_END_TEST;

static const struct {
  const gchar *fault, *reason;
  /* Only an error about the rectangle is worth another. */
  gboolean is_final;
} errors[] = {
  { "S_SELECTION:EINVAL", "(EINVAL)" },
  { "S_SELECTION:ERANGE", "(ERANGE)" },
  { "S_SELECTION:ENODATA", "(ENODATA)", TRUE },
  { "S_SELECTION:ENOTTY", "(ENOTTY)", TRUE },
  { "S_SELECTION:EBUSY", "(EBUSY)", TRUE },
  { "S_SELECTION:EPERM", "(EPERM)", TRUE },
  { "S_SELECTION:EIO", "fails", TRUE },
  { "G_SELECTION:ENODATA G_CROP:ENODATA CROPCAP:ENODATA", "(ENODATA)", TRUE },
};

static Run *
start_with_error (gint index, const gchar *properties)
{
  load ("crop-only,bounds=640x360", SIM_PATTERN_HASH);
  sim_set (NODE, "fail=%s", errors[index].fault);
  return source_new (properties, NULL);
}

GST_START_TEST (an_error_leaves_the_crop_to_software)
{
  const gchar *const requests[] = { EVEN_CROP, EVEN_CROP " constraint=ge",
    EVEN_CROP " constraint=nearest" };

  for (guint i = 0; i < G_N_ELEMENTS (requests); i++) {
    g_autoptr (Run) run = start_with_error (__i__, requests[i]);

    assert_cut (run, RECT (EVEN_RECT));
    assert_reason (run, errors[__i__].reason);
    assert_clean (run);
    fail_if (
        errors[__i__].is_final && sim_count (NODE, VIDIOC_S_SELECTION) > 1);
    fail_if (sim_count (NODE, SIM_ALL_IOCTLS) > 2 * MAX_NODE_CALLS);
  }
}
GST_END_TEST;

GST_START_TEST (an_error_is_no_news_without_a_crop)
{
  g_autoptr (Run) run = start_with_error (__i__, "");

  assert_cut (run, RECT (0, 0, 640, 360));
  run_assert_path (run->src, "none");
  assert_clean (run);
}
GST_END_TEST;

GST_START_TEST (an_error_stops_the_hardware_backend)
{
  g_autoptr (Run) run = start_with_error (__i__, EVEN_CROP " backend=hardware");

  run_assert_fails (run, "<96,64,320,192> at 320x192, but offers <0,0,");
  fail_unless_equals_int (sim_violations (SIM_RULE_ANY), 0);
}
GST_END_TEST;

GST_START_TEST (a_passing_error_is_forgotten_at_the_next_start)
{
  load ("crop-only,fail=S_SELECTION:EBUSY@1", SIM_PATTERN_HASH);

  g_autoptr (Run) run = source_new (EVEN_CROP, NULL);

  assert_cut (run, RECT (EVEN_RECT));
  run_assert_path (run->src, "software");
  run_set_state (run, GST_STATE_READY);
  assert_cut (run, RECT (EVEN_RECT));
  run_assert_path (run->src, "hardware");
}
GST_END_TEST;

GST_START_TEST (each_busy_target_is_asked_once)
{
  load ("good,fail=S_SELECTION:EBUSY", SIM_PATTERN_HASH);

  g_autoptr (Run) run = source_new (EVEN_CROP " constraint=ge", NULL);

  assert_cut (run, RECT (EVEN_RECT));
  fail_unless_equals_int (sim_count (NODE, VIDIOC_S_SELECTION), 2);
  assert_clean (run);
}
GST_END_TEST;

GST_START_TEST (compressed_frames_pass_if_hardware_does_all)
{
  load ("crop-only,formats=MJPEG", SIM_PATTERN_SMOOTH);

  g_autoptr (Run) run = source_new (EVEN_CROP, NULL);
  g_autoptr (GstSample) sample = run_pull (run);

  run_assert_caps (sample, "image/jpeg,width=320,height=192");
  run_assert_path (run->src, "hardware");
  assert_rect_is (rect_of (sim_state (NODE).crop), RECT (EVEN_RECT));
}
GST_END_TEST;

GST_START_TEST (another_programs_crop_is_left_alone)
{
  load ("good,busy=1", SIM_PATTERN_HASH);

  g_autoptr (Run) run = source_new (EVEN_CROP " constraint=ge", NULL);

  run_assert_fails (run, "busy");
  fail_unless_equals_int (sim_count (NODE, VIDIOC_S_SELECTION), 0);
  fail_unless_equals_int (sim_violations (SIM_RULE_ANY), 0);
}
GST_END_TEST;

GST_START_TEST (a_crop_that_is_stuck_is_used_as_it_is)
{
  load ("crop-only,on-format=keep", SIM_PATTERN_HASH);
  leave_rect (V4L2_SEL_TGT_CROP, RECT (64, 32, 640, 360));
  sim_set (NODE, "fail=S_SELECTION:EBUSY");

  g_autoptr (Run) inside = source_new (ODD_CROP, NULL);
  g_autoptr (Run) outside = source_new ("crop=<0,0,64,64>", NULL);

  assert_cut (inside, RECT (ODD_RECT));
  assert_reason (inside, "(EBUSY)");
  run_set_state (inside, GST_STATE_NULL);
  run_assert_fails (outside, "offers <64,32,640,360>");
}
GST_END_TEST;

/* Not even a format widens this driver's crop, so one rounded down would be the
 * end. */
GST_START_TEST (no_probe_cuts_into_the_rectangle)
{
  load ("am437x-vpfe,on-format=keep", SIM_PATTERN_HASH);

  g_autoptr (Run) run = source_new (ODD_CROP, NULL);

  assert_cut (run, RECT (ODD_RECT));
  run_assert_path (run->src, "hybrid");
  fail_unless_equals_int (sim_state (NODE).flags_seen, SIM_SEEN (GE));
}
GST_END_TEST;

static const gchar *const senseless[] = { "crop-only,nonsense=rectangle",
  "crop-only,nonsense=empty-rectangle", "crop-only,ignores=all" };

GST_START_TEST (senseless_rectangles_are_not_believed)
{
  load (senseless[__i__], SIM_PATTERN_HASH);

  g_autoptr (Run) run = source_new (ODD_CROP, NULL);

  assert_cut (run, RECT (ODD_RECT));
  run_assert_path (run->src, "software");
  assert_clean (run);
}
GST_END_TEST;

CHECK_MAIN (answers)
{
  add_table_test (tests, constraint, constraints);
  add_table_test (tests, hardware_backend_asks_for_the_very_rectangle, able);
  add_table_test (tests, hardware_backend_names_both_rectangles, unable);
  add_table_test (tests, an_error_leaves_the_crop_to_software, errors);
  add_table_test (tests, an_error_is_no_news_without_a_crop, errors);
  add_table_test (tests, an_error_stops_the_hardware_backend, errors);
  tcase_add_test (tests, a_passing_error_is_forgotten_at_the_next_start);
  tcase_add_test (tests, each_busy_target_is_asked_once);
  tcase_add_test (tests, compressed_frames_pass_if_hardware_does_all);
  tcase_add_test (tests, another_programs_crop_is_left_alone);
  tcase_add_test (tests, a_crop_that_is_stuck_is_used_as_it_is);
  tcase_add_test (tests, no_probe_cuts_into_the_rectangle);
  add_table_test (tests, senseless_rectangles_are_not_believed, senseless);
}
