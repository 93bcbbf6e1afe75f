/* The main() of a program with one list of tests.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/check/gstcheck.h>

/* Goes before a block that adds the tests to `tests`. */
#define CHECK_MAIN(name) \
  static void add_tests (TCase *tests); \
  static Suite *name##_suite (void) \
  { \
    Suite *suite = suite_create (#name); \
    TCase *tests = tcase_create (#name); \
    suite_add_tcase (suite, tests); \
    add_tests (tests); \
    return suite; \
  } \
  GST_CHECK_MAIN (name) \
  static void add_tests (TCase *tests)

/* Runs @test once for each row of the array @table, which is `table[__i__]`. */
#define add_table_test(tests, test, table) \
  tcase_add_loop_test (tests, test, 0, G_N_ELEMENTS (table))
