/* The scaler against the floating-point reference.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/scale/fixture.h"

GST_START_TEST (test_random_jobs)
{
  g_autoptr (GArray) formats = supported_formats ();
  g_autoptr (SelScaler) scaler = sel_scaler_new ();
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);

  for (guint i = __i__ * 40;
       i < (guint) __i__ * 40 + 40 && (guint) __i__ < formats->len; i++) {
    Trial trial =
        trial_new_random (rand, g_array_index (formats, GstVideoFormat, __i__));
    g_autoptr (Picture) src = picture_new (&trial.src, g_rand_int (rand));
    g_autoptr (Picture) dest = picture_new (&trial.dest, g_rand_int (rand));

    scale_and_check (scaler, &trial.job, src, dest);
  }
}
GST_END_TEST

static Suite *
accuracy_suite (void)
{
  Suite *suite = suite_create ("accuracy");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_random_jobs, 0, 120);
  return suite;
}

GST_CHECK_MAIN (accuracy)
