/* What the tests of selection share.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/selection/fixture.h"

#include <fcntl.h>
#include <linux/v4l2-subdev.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

/* A window that is half a pixel off gives more. */
#define MAX_SCALED_MEAN 1.0

static gchar context_text[1024];

void
set_context (const gchar *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_vsnprintf (context_text, sizeof context_text, format, arguments);
  va_end (arguments);
}

const gchar *
context (void)
{
  return context_text;
}

void
load (const gchar *profile, SimPattern pattern)
{
  set_context ("%s", profile);
  sim_load ("%s,paced=0,pattern=%s", profile,
      pattern == SIM_PATTERN_HASH ? "hash" : "smooth");
}

Run *
source_new (const gchar *properties, const gchar *caps)
{
  Run *run = run_new ("v4l2selsrc %s", properties);

  if (caps)
    run_set_caps (run, "%s", caps);
  return run;
}

static void
call (const gchar *path, gulong request, gpointer argument)
{
  gint fd = open (path, O_RDWR);

  fail_unless (fd >= 0, "cannot open %s", path);
  ioctl (fd, request, argument);
  close (fd);
}

void
leave_rect (guint32 target, SelRect rect)
{
  call (NODE, VIDIOC_S_SELECTION,
      &(struct v4l2_selection){
          V4L2_BUF_TYPE_VIDEO_CAPTURE, target, 0, { SEL_RECT_ARGS (rect) } });
  if (target == V4L2_SEL_TGT_CROP)
    call (NODE, VIDIOC_S_CROP,
        &(struct v4l2_crop){
            V4L2_BUF_TYPE_VIDEO_CAPTURE, { SEL_RECT_ARGS (rect) } });
}

void
leave_pad_crop (const gchar *path, guint pad, SelRect rect)
{
  call (path, VIDIOC_SUBDEV_S_SELECTION,
      &(struct v4l2_subdev_selection){ V4L2_SUBDEV_FORMAT_ACTIVE, pad,
          V4L2_SEL_TGT_CROP, 0, { SEL_RECT_ARGS (rect) } });
  sim_reset_counts ();
}

void
leave_pad_size (const gchar *path, guint pad, SelSize size)
{
  struct v4l2_subdev_format request = { V4L2_SUBDEV_FORMAT_ACTIVE, pad };

  call (path, VIDIOC_SUBDEV_G_FMT, &request);
  request.format.width = size.w;
  request.format.height = size.h;
  call (path, VIDIOC_SUBDEV_S_FMT, &request);
  sim_reset_counts ();
}

void
assert_area_shows (
    GstSample *sample, SelRect area, SimPattern pattern, SelWindow window)
{
  GstVideoFrame frame;

  run_map (sample, &frame);

  GstVideoFrame rows = frame;

  /* A field is every other row of the window. */
  if (frame.info.interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE) {
    window.y += (GST_VIDEO_FRAME_IS_TOP_FIELD (&frame) ? -0.5 : 0.5) *
        window.h / frame.info.height;
    rows.info.height /= 2;
    area.y /= 2;
    area.h /= 2;
  }

  SimDifference difference = sim_compare (&rows,
      sel_rect_is_empty (area) ? NULL : &(SimRect){ SEL_RECT_ARGS (area) },
      pattern, (SimWindow){ SEL_RECT_ARGS (window) });

  gst_video_frame_unmap (&frame);
  fail_unless (pattern == SIM_PATTERN_HASH ? difference.max == 0
                                           : difference.mean < MAX_SCALED_MEAN,
      "%s: not <%g,%g,%g,%g>: off by %.2f, at most %.0f", context (),
      SEL_RECT_ARGS (window), difference.mean, difference.max);
}

static void
assert_next (Run *run, SimPattern pattern, SelWindow window, SelSize size)
{
  g_autoptr (GstSample) sample = run_try_pull (run, 60 * GST_SECOND);
  g_autofree gchar *error =
      sample ? NULL : run_pop_text (run, GST_MESSAGE_ERROR, 0);
  SelSize got = { 0 };

  fail_unless (sample != NULL, "%s: %s", context (), error);
  gst_structure_get (gst_caps_get_structure (gst_sample_get_caps (sample), 0),
      "width", G_TYPE_INT, &got.w, "height", G_TYPE_INT, &got.h, NULL);
  assert_rect_is (sel_rect_of_size (got), sel_rect_of_size (size));
  assert_area_shows (sample, RECT (0), pattern, window);
}

void
assert_cut (Run *run, SelRect rect)
{
  assert_next (
      run, SIM_PATTERN_HASH, sel_window_of_rect (rect), sel_rect_size (rect));
}

void
assert_scaled (Run *run, SelWindow window, SelSize size)
{
  assert_next (run, SIM_PATTERN_SMOOTH, window, size);
}

void
assert_clean (Run *run)
{
  run_assert_quiet (run);
  fail_if (sim_violations (SIM_RULE_ANY), "%s: a rule was broken", context ());
}

void
assert_rect_is (SelRect rect, SelRect wanted)
{
  fail_unless (sel_rect_equal (rect, wanted),
      "%s: " SEL_RECT_FORMAT " is not " SEL_RECT_FORMAT, context (),
      SEL_RECT_ARGS (rect), SEL_RECT_ARGS (wanted));
}

void
assert_reason (Run *run, const gchar *words)
{
  g_autofree gchar *reason = run_report_text (run->src, "reason");

  fail_unless (reason && strstr (reason, words), "%s: \"%s\" is not in: %s",
      context (), words, reason ? reason : "(no reason)");
}

void
assert_bounds (Run *run, SelSize size)
{
  g_auto (GValue) array = G_VALUE_INIT;
  gint n[4];

  g_object_get_property (G_OBJECT (run->src), "crop-bounds",
      g_value_init (&array, GST_TYPE_ARRAY));
  fail_unless_equals_int (gst_value_array_get_size (&array), G_N_ELEMENTS (n));
  for (guint i = 0; i < G_N_ELEMENTS (n); i++)
    n[i] = g_value_get_int (gst_value_array_get_value (&array, i));
  assert_rect_is (RECT (n[0], n[1], n[2], n[3]), sel_rect_of_size (size));
}

SelRect
rect_of (SimRect rect)
{
  return RECT (SEL_RECT_ARGS (rect));
}
