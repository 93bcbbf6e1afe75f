/* v4l2selsrc on a simulated camera, and what its frames show.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/source/shots.h"

#include <string.h>

void
shots_load (const gchar *profile)
{
  sim_load ("%s%s", profile, strstr (profile, PACED) ? "" : ",paced=0");
}

Run *
shots_new (const gchar *profile, const gchar *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_autofree gchar *rest = g_strdup_vprintf (format, arguments);
  va_end (arguments);

  shots_load (profile);
  return run_new ("v4l2selsrc %s", rest);
}

SimDifference
shots_compare (GstSample *sample, SimPattern pattern, SelWindow window)
{
  GstVideoFrame frame;

  run_map (sample, &frame);

  GstVideoFrame rows = frame;

  /* A field is every other row of the window. */
  if (frame.info.interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE) {
    window.y += (GST_VIDEO_FRAME_IS_TOP_FIELD (&frame) ? -0.5 : 0.5) *
        window.h / frame.info.height;
    rows.info.height /= 2;
  }

  SimDifference difference =
      sim_compare (&rows, NULL, pattern, (SimWindow){ SEL_RECT_ARGS (window) });

  gst_video_frame_unmap (&frame);
  return difference;
}

void
shots_assert_cut (GstSample *sample, SelRect rect)
{
  const GstCaps *caps = gst_sample_get_caps (sample);
  g_autofree gchar *text = gst_caps_to_string (caps);
  SelSize size = { 0 };

  gst_structure_get (gst_caps_get_structure (caps, 0), "width", G_TYPE_INT,
      &size.w, "height", G_TYPE_INT, &size.h, NULL);
  fail_unless (sel_size_equal (size, sel_rect_size (rect)) &&
          shots_compare (sample, SIM_PATTERN_HASH, sel_window_of_rect (rect))
                  .max == 0,
      "the frame is not " SEL_RECT_FORMAT ": %s", SEL_RECT_ARGS (rect), text);
}

void
shots_assert_scaled (GstSample *sample, SelWindow window)
{
  gdouble mean = shots_compare (sample, SIM_PATTERN_SMOOTH, window).mean;

  fail_unless (mean < MAX_SCALED_MEAN, "%.2f levels from <%g,%g,%g,%g>", mean,
      SEL_RECT_ARGS (window));
}

void
shots_pull_cuts (Run *run, gint count, SelRect rect)
{
  for (gint i = 0; i < count; i++) {
    g_autoptr (GstSample) sample = run_pull (run);

    shots_assert_cut (sample, rect);
  }
}

void
shots_pull_scaled (Run *run, SelWindow window)
{
  g_autoptr (GstSample) sample = run_pull (run);

  shots_assert_scaled (sample, window);
}

void
shots_skip (Run *run, gint count)
{
  for (gint i = 0; i < count; i++)
    gst_sample_unref (run_pull (run));
}

GPtrArray *
shots_hold (Run *run, gint count)
{
  GPtrArray *held =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_sample_unref);

  for (gint i = 0; i < count; i++)
    g_ptr_array_add (held, run_pull (run));
  return held;
}

void
shots_assert_released (void)
{
  fail_unless_equals_int (sim_usage ().fds, 0);
  fail_unless_equals_int (sim_usage ().mappings, 0);
}
