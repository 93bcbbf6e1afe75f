/* All tiers and thread counts give the same bytes, and ORC is really used.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <orc/orc.h>
#include <orc/orcparse.h>

#include "tests/check/scale/fixture.h"

static const gchar *
best_tier (void)
{
#if defined(__x86_64__) || defined(__i386__)
  return __builtin_cpu_supports ("avx2") ? "avx2" : "orc";
#elif defined(__AARCH64EL__)
  return "neon";
#else
  return "orc";
#endif
}

/* The C tier is made anew each time, so that this also shows that nothing
 * stale is kept from one job to the next. */
static void
compare_with_c (SelConverter *scaler, Trial trial, guint32 seed)
{
  g_autoptr (SelConverter) plain = scaler_new_for_tier ("c");
  g_autoptr (Picture) src = picture_new (&trial.src, seed);
  g_autoptr (Picture) expected = picture_new (&trial.dest, seed / 8);
  g_autoptr (Picture) actual = picture_new (&trial.dest, seed / 8);

  sel_converter_process (scaler, &trial.job, &src->frame, &actual->frame);
  trial.job.n_threads = 1;
  sel_converter_process (plain, &trial.job, &src->frame, &expected->frame);
  fail_unless (picture_equal (expected, actual), "%s: %s",
      sel_converter_tier (scaler),
      describe (&trial.job, &src->frame, &actual->frame));
}

GST_START_TEST (test_tiers_and_threads_agree)
{
  g_autoptr (GArray) formats = supported_formats ();
  g_autoptr (SelConverter) scaler =
      scaler_new_for_tier (__i__ ? "orc" : best_tier ());
  g_autoptr (GRand) rand = g_rand_new_with_seed (4 + __i__);

  for (guint i = 0; i < 12 * formats->len; i++) {
    Trial trial = trial_new_random (
        rand, g_array_index (formats, GstVideoFormat, i / 12));

    trial.job.n_threads = g_rand_int_range (rand, 0, 5);
    compare_with_c (scaler, trial, g_rand_int (rand));
  }
}
GST_END_TEST

/* Large enough for many batches and bands, and with one thing changed at a
 * time, as a live pan or zoom does. */
GST_START_TEST (test_changing_job)
{
  g_autoptr (SelConverter) scaler =
      scaler_new_for_tier (__i__ ? "orc" : best_tier ());
  Trial trial = { .job = { { 2, 2, 1200, 150 }, { 0, 0, 1100, 140 } } };

  gst_video_info_set_format (&trial.src, GST_VIDEO_FORMAT_NV12, 1240, 170);
  gst_video_info_set_format (&trial.dest, GST_VIDEO_FORMAT_NV12, 1100, 140);
  for (guint i = 0; i < 16; i++) {
    trial.job.window.x += i % 4 == 0;
    trial.job.window.y += i % 4 == 1 ? 0.25 : 0;
    trial.job.window.w -= i % 4 == 2 ? 60.5 : 0;
    trial.job.method += i % 4 == 3;
    trial.job.n_threads = i % 2 ? G_MAXUINT : i / 2;
    compare_with_c (scaler, trial, i);
  }
}
GST_END_TEST

/* Tiers have code of their own for exactly 2:1, which chance seldom hits. */
GST_START_TEST (test_halving)
{
  static const GstVideoFormat formats[] = { GST_VIDEO_FORMAT_I420,
    GST_VIDEO_FORMAT_NV12, GST_VIDEO_FORMAT_BGRx };
  g_autoptr (SelConverter) scaler =
      scaler_new_for_tier (__i__ ? "orc" : best_tier ());
  g_autoptr (GRand) rand = g_rand_new_with_seed (6);

  for (guint i = 0; i < 300; i++) {
    Trial trial = trial_new_random (rand, formats[i % G_N_ELEMENTS (formats)]);
    SelRect cut = sel_window_cover (trial.job.window);

    if (cut.w < 2 || cut.h < 2)
      continue;

    SelRect half = { 0, 0, cut.w / 2, cut.h / 2 };

    trial.job.window = (SelWindow){ cut.x, cut.y, 2 * half.w, 2 * half.h };
    trial.job.target = half;
    trial.job.method = SEL_METHOD_BILINEAR;
    gst_video_info_set_format (
        &trial.dest, GST_VIDEO_INFO_FORMAT (&trial.src), half.w, half.h);
    trial.dest.chroma_site = trial.src.chroma_site;
    compare_with_c (scaler, trial, i);
  }
}
GST_END_TEST

GST_START_TEST (test_environment_picks_the_tier)
{
  const gchar *const cases[][2] = { { "c", "c" }, { "orc", "orc" },
    { best_tier (), best_tier () }, { "", best_tier () },
    { "%s mmx", best_tier () } };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (SelConverter) scaler = scaler_new_for_tier (cases[i][0]);

    fail_unless_equals_string (sel_converter_tier (scaler), cases[i][1]);
  }
}
GST_END_TEST

/* ORC compiles for any of its targets on any CPU. */
static const struct {
  const gchar *name;
  guint flags;
} orc_targets[] = {
  { "sse", ORC_TARGET_SSE_SSE2 },
  { "sse", ORC_TARGET_SSE_SSE2 | ORC_TARGET_SSE_64BIT },
  { "neon", ORC_TARGET_NEON_NEON },
  { "neon", ORC_TARGET_NEON_NEON | ORC_TARGET_NEON_64BIT },
  { NULL },
};

GST_START_TEST (test_no_program_falls_back_to_c)
{
  g_autofree gchar *text = NULL;
  OrcProgram **programs;

  orc_init ();
  fail_unless (g_file_get_contents (ORC_PROGRAMS, &text, NULL, NULL));

  const gchar *name = orc_targets[__i__].name;
  OrcTarget *target = orc_target_get_by_name (name);
  gint n_programs = orc_parse (text, &programs);

  fail_unless (target && n_programs > 0);
  for (gint i = 0; i < n_programs; i++) {
    OrcCompileResult result = orc_program_compile_full (programs[i], target,
        name ? orc_targets[__i__].flags
             : orc_target_get_default_flags (target));

    fail_unless (ORC_COMPILE_RESULT_IS_SUCCESSFUL (result), "%s on %s: %s",
        programs[i]->name, target->name, orc_program_get_error (programs[i]));
    orc_program_free (programs[i]);
  }
  free (programs);
}
GST_END_TEST

CHECK_MAIN (tiers)
{
  tcase_add_loop_test (tests, test_tiers_and_threads_agree, 0, 2);
  tcase_add_loop_test (tests, test_changing_job, 0, 2);
  tcase_add_loop_test (tests, test_halving, 0, 2);
  tcase_add_test (tests, test_environment_picks_the_tier);
  add_table_test (tests, test_no_program_falls_back_to_c, orc_targets);
}
