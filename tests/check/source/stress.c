/* Properties set from other threads while v4l2selsrc runs.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/source/shots.h"

#define ROUNDS 1000
#define TINY ",bounds=64x48,formats=YUYV NV12"

static gint is_over;

static GThread *
start_meddling (GThreadFunc meddle, Run *run)
{
  g_atomic_int_set (&is_over, FALSE);
  return g_thread_new ("meddler", meddle, run->src);
}

static void
read_everything (GstElement *src)
{
  guint count;
  g_autofree GParamSpec **specs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (src), &count);

  for (guint i = 0; i < count; i++) {
    g_auto (GValue) value = G_VALUE_INIT;

    g_object_get_property (G_OBJECT (src), specs[i]->name, &value);
  }
  gst_caps_unref (gst_pad_query_caps (src->srcpads->data, NULL));
}

static gpointer
change_everything (gpointer src)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (1);

  for (; !g_atomic_int_get (&is_over); g_usleep (200)) {
    gint n = g_rand_int_range (random, 0, 10);

    if (g_rand_boolean (random))
      rig_set_crop (src, RECT (n, n, 20 + n, 30 - n));
    else
      g_object_set (src, "crop-left", n, "crop-bottom", n, NULL);
    g_object_set (src, "zoom", 1 + n % 3 / 2.0, "pan", n / 10.0, "method", n,
        "fit", n % 4, "constraint", n / 3, "backend", n / 9 * 2, "io-mode",
        n % 5, "brightness", n, NULL);
    gst_util_set_object_arg (src, "extra-controls", "c,hue=3");
    gst_video_orientation_set_vflip (src, n % 2);
    read_everything (src);
  }
  return NULL;
}

static const gchar *const cameras[] = { "good,live=ebusy" TINY,
  "rounding,orphans=0" TINY,
  "uvcvideo,sizes=64x48 32x24,size=32x24,io=mmap userptr expbuf read" TINY };

/* The queue releases frames in its own thread, while the source restarts. */
GST_START_TEST (state_changes_and_renegotiations_go_on)
{
  const gchar *const caps[] = { "video/x-raw", SIZE (48, 36), FORMAT (NV12),
    SIZE (20, 50), FORMAT (YUY2) };
  const GstState rests[] = { GST_STATE_PAUSED, GST_STATE_READY, GST_STATE_NULL,
    GST_STATE_READY };
  g_autoptr (Run) run =
      shots_new (cameras[__i__], "! queue max-size-buffers=2");
  GThread *meddler = start_meddling (change_everything, run);

  gst_util_set_object_arg (
      G_OBJECT (run->filter), "caps-change-mode", "delayed");
  run->reads = READS_VIDEO_META;
  for (gint i = 0; i < ROUNDS / (gint) G_N_ELEMENTS (cameras) + 1; i++) {
    shots_skip (run, 2);
    run_set_caps (run, "%s", caps[i % G_N_ELEMENTS (caps)]);
    shots_skip (run, 5);
    run_assert_quiet (run);
    run_set_state (run, rests[i % G_N_ELEMENTS (rests)]);
    run_assert_quiet (run);
  }
  g_atomic_int_set (&is_over, TRUE);
  g_thread_join (meddler);
  run_set_state (run, GST_STATE_NULL);
  shots_assert_released ();
}
GST_END_TEST

static gpointer
flip_between_corners (gpointer src)
{
  for (gint n = 0; !g_atomic_int_get (&is_over); n = 16 - n, g_usleep (20))
    g_object_set (src, "crop-left", n, "crop-top", n, "crop-right", 16 - n,
        "crop-bottom", 16 - n, NULL);
  return NULL;
}

GST_START_TEST (no_frame_shows_half_a_change)
{
  g_autoptr (Run) run = shots_new ("good,live=ebusy" TINY,
      "crop-right=16 crop-bottom=16 backend=%s", __i__ ? "hardware" : "auto");
  GThread *meddler = start_meddling (flip_between_corners, run);

  for (gint moves = 0, corner = 0; moves < ROUNDS;) {
    g_autoptr (GstSample) sample = run_pull (run);

    if (shots_compare (
            sample, SIM_PATTERN_HASH, WINDOW (corner, corner, 48, 32))
            .max > 0) {
      corner = 16 - corner;
      moves++;
    }
    shots_assert_cut (sample, RECT (corner, corner, 48, 32));
  }
  g_atomic_int_set (&is_over, TRUE);
  g_thread_join (meddler);
  fail_unless_equals_int (run->caps_events, 1);
}
GST_END_TEST

CHECK_MAIN (stress)
{
  add_table_test (tests, state_changes_and_renegotiations_go_on, cameras);
  tcase_add_loop_test (tests, no_frame_shows_half_a_change, 0, 2);
}
