/* Long runs of v4l2selsrc leave memory and descriptors flat.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <malloc.h>

#include "tests/check/source/shots.h"

#define CYCLES 1000
#define FRAMES 100000
/* A leak of one smallest block a cycle would be twice this. */
#define MAX_GROWTH (16 * 1024)
#define TINY ",bounds=64x48"
#define CUT RECT (9, 7, 32, 24)

typedef struct {
  gssize heap;
  guint descriptors, mappings;
} Footprint;

static Footprint
measure (void)
{
  g_autoptr (GDir) folder = g_dir_open ("/proc/self/fd", 0, NULL);
  struct mallinfo2 heap = mallinfo2 ();
  Footprint footprint = { (gssize) (heap.uordblks + heap.hblkhd), 0,
    sim_usage ().mappings };

  while (g_dir_read_name (folder))
    footprint.descriptors++;
  return footprint;
}

static void
assert_flat (Footprint before)
{
  Footprint after = measure ();

  fail_unless_equals_int (after.descriptors, before.descriptors);
  fail_unless_equals_int (after.mappings, before.mappings);
  fail_unless (after.heap - before.heap < MAX_GROWTH, "the heap grew by %ld",
      (glong) (after.heap - before.heap));
}

static void
cycle (Run *run, gint count)
{
  for (gint i = 0; i < count; i++) {
    g_object_set (run->src, "io-mode", i % 5, NULL);
    shots_pull_cuts (run, 2, CUT);
    run_set_state (run, i % 2 ? GST_STATE_NULL : GST_STATE_READY);
    /* Drops the reports. */
    run_assert_quiet (run);
  }
}

static const gchar *const cameras[] = { "good,formats=RGB24" TINY,
  "no-crop,orphans=0" TINY };

GST_START_TEST (starts_and_stops)
{
  g_autoptr (Run) run = shots_new (cameras[__i__], "crop=<9,7,32,24>");

  cycle (run, 100);

  Footprint before = measure ();

  cycle (run, CYCLES);
  assert_flat (before);
  shots_assert_released ();
}
GST_END_TEST

static void
stream (Run *run, gint count)
{
  for (gint i = 0; i < count; i += 100) {
    shots_skip (run, 99);
    shots_pull_cuts (run, 1, CUT);
  }
}

GST_START_TEST (frames)
{
  g_autoptr (Run) run = shots_new (cameras[__i__], "crop=<9,7,32,24>");

  stream (run, 1000);

  Footprint before = measure ();

  stream (run, FRAMES);
  assert_flat (before);
}
GST_END_TEST

CHECK_MAIN (soak)
{
  add_table_test (tests, starts_and_stops, cameras);
  add_table_test (tests, frames, cameras);
}
