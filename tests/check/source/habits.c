/* What v4l2src puts up with in drivers and in caps.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/source/shots.h"

#define NTSC "tv,missing=ENUM_FRAMEINTERVALS S_PARM,rates=30000/1001"
#define BRIDGE "hdmi,missing=G_PARM S_PARM ENUM_FRAMEINTERVALS"
#define UVC WEBCAM ",transfer=1"

static const struct {
  const gchar *profile, *properties, *asked, *given, *warning;
} cases[] = {
  { WEBCAM ",needs-parm=1", "", "video/x-raw", "video/x-raw,framerate=30/1" },
  { NTSC, "", "video/x-raw", "video/x-raw,framerate=30000/1001" },
  { NTSC, "", "video/x-raw,framerate=30/1" },
  { NTSC, "", "video/x-raw,framerate=15/1", NULL, "insists on caps of 15/1" },
  { BRIDGE, "", "video/x-raw", "video/x-raw,framerate=60/1" },
  { BRIDGE ",rates=60000/1001", "", "video/x-raw",
      "video/x-raw,framerate=60000/1001" },
  { UVC, "", "video/x-raw,colorimetry=2:4:16:1" },
  { UVC, "", "video/x-raw,colorimetry={bt709,2:4:0:0}",
      "video/x-raw,colorimetry=2:4:0:0" },
  { UVC, "", "image/jpeg,colorimetry={bt709,1:4:7:1}" },
  { "tv", "", "video/x-raw,interlace-mode=mixed" },
  { "v4l2loopback", "io-mode=rw", "video/x-raw" },
};

GST_START_TEST (what_v4l2src_runs_runs)
{
  g_autoptr (Run) run =
      shots_new (cases[__i__].profile, "%s", cases[__i__].properties);

  run_set_caps (run, "%s", cases[__i__].asked);

  g_autoptr (GstSample) sample = run_try_pull (run, 10 * GST_SECOND);

  fail_unless (sample != NULL);
  run_assert_caps (
      sample, cases[__i__].given ? cases[__i__].given : cases[__i__].asked);
  if (g_str_has_prefix (cases[__i__].asked, "video/x-raw"))
    shots_assert_cut (sample, run_report_rect (run->src, "active"));
  if (cases[__i__].warning)
    run_assert_warned (run, cases[__i__].warning);
  run_assert_quiet (run);
}
GST_END_TEST

GST_START_TEST (no_stale_frame_follows_a_pause)
{
  g_autoptr (Run) run =
      shots_new ("good" SMALL PACED, "io-mode=%s", __i__ ? "rw" : "auto");
  GstClockTime last = GST_CLOCK_TIME_NONE;

  shots_skip (run, 2);
  run_set_state (run, GST_STATE_PAUSED);
  g_usleep (G_USEC_PER_SEC / 2);
  /* The frame that was on its way at the pause may come first. */
  shots_skip (run, 1);
  for (gint i = 0; i < 6; i++) {
    g_autoptr (GstSample) sample = run_pull (run);
    GstClockTime time = GST_BUFFER_PTS (gst_sample_get_buffer (sample));

    /* Stale frames came a nanosecond apart. */
    fail_if (GST_CLOCK_TIME_IS_VALID (last) &&
        time < last + GST_USECOND * (__i__ ? 300 : 10000));
    last = time;
  }
}
GST_END_TEST

CHECK_MAIN (habits)
{
  add_table_test (tests, what_v4l2src_runs_runs, cases);
  tcase_add_loop_test (tests, no_stale_frame_follows_a_pause, 0, 2);
}
