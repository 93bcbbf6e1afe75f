/* Sets up the kernel's vivid driver, and compares frames with its picture.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/kernel/vivid.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define COLOUR_SQUARES 4
#define NO_TEXT 2
/* vivid and vim2m scale by nearest neighbour, in pairs of pixels. */
#define MAX_MEAN_ERROR 5

const gchar *
guest_node (const gchar *name)
{
  const gchar *node = g_getenv (name);

  fail_unless (node != NULL, "run this under tests/kernel/vm");
  return node;
}

gchar *
guest_output (const gchar *format, ...)
{
  gchar *output = NULL;
  va_list arguments;
  gint status = 1;

  va_start (arguments, format);
  g_autofree gchar *command = g_strdup_vprintf (format, arguments);
  va_end (arguments);

  g_spawn_command_line_sync (command, &output, NULL, &status, NULL);
  fail_unless (status == 0, "failed: %s", command);
  return output;
}

void
guest_ioctl (const gchar *node, gulong request, gpointer argument)
{
  gint fd = open (node, O_RDWR);

  fail_unless (ioctl (fd, request, argument) == 0, "ioctl %lu on %s: %s",
      (gulong) _IOC_NR (request), node, g_strerror (errno));
  close (fd);
}

void
vivid_set (const gchar *node, const gchar *control, gint value)
{
  struct v4l2_queryctrl query = { 0 };

  do {
    query.id |= V4L2_CTRL_FLAG_NEXT_CTRL;
    guest_ioctl (node, VIDIOC_QUERYCTRL, &query);
  } while (g_ascii_strcasecmp ((const gchar *) query.name, control) != 0);
  guest_ioctl (node, VIDIOC_S_CTRL, &(struct v4l2_control){ query.id, value });
}

void
vivid_prepare (const gchar *node, gint input, guint hardware)
{
  /* Only a change of input resets format, crop and compose. */
  guest_ioctl (node, VIDIOC_S_INPUT, &(gint){ !input });
  vivid_set (node, "Enable Capture Cropping", (hardware & HAS_CROP) != 0);
  vivid_set (node, "Enable Capture Composing", (hardware & HAS_COMPOSE) != 0);
  vivid_set (node, "Enable Capture Scaler", (hardware & HAS_SCALER) != 0);
  guest_ioctl (node, VIDIOC_S_INPUT, &input);
  vivid_set (node, "Test Pattern", COLOUR_SQUARES);
  vivid_set (node, "OSD Text Mode", NO_TEXT);
}

GstSample *
guest_whole_frame (const gchar *node, const gchar *caps)
{
  g_autoptr (Run) run = run_new ("v4l2src device=%s io-mode=mmap", node);

  run_set_caps (run, "%s", caps);

  g_autoptr (GstSample) sample = run_pull (run);
  g_autoptr (GstBuffer) copy =
      gst_buffer_copy_deep (gst_sample_get_buffer (sample));

  return gst_sample_new (copy, gst_sample_get_caps (sample), NULL, NULL);
}

ReferenceError
guest_compare (GstSample *whole, GstSample *sample, SelConvertJob job)
{
  GstVideoFrame source, result;

  run_map (whole, &source);
  run_map (sample, &result);
  job.interlaced = GST_VIDEO_INFO_IS_INTERLACED (&source.info);

  ReferenceError error = reference_compare (&job, &source, &result);

  gst_video_frame_unmap (&result);
  gst_video_frame_unmap (&source);
  return error;
}

/* Floating point is slow under emulation, so this does without the reference.
 */
static gboolean
component_is_cut (
    const GstVideoFrame *whole, const GstVideoFrame *cut, gint c, SelRect rect)
{
  gint left = rect.x >> whole->info.finfo->w_sub[c],
       top = rect.y >> whole->info.finfo->h_sub[c];
  gint step = GST_VIDEO_FRAME_COMP_PSTRIDE (cut, c),
       width = GST_VIDEO_FRAME_COMP_WIDTH (cut, c);
  /* Components of under 8 bits share a word. */
  gboolean is_word = GST_VIDEO_FRAME_COMP_DEPTH (cut, c) < 8;

  for (gint y = 0; y < GST_VIDEO_FRAME_COMP_HEIGHT (cut, c); y++) {
    const guint8 *wanted = GST_VIDEO_FRAME_COMP_DATA (whole, c) +
        (top + y) * GST_VIDEO_FRAME_COMP_STRIDE (whole, c) + left * step;
    const guint8 *got = GST_VIDEO_FRAME_COMP_DATA (cut, c) +
        y * GST_VIDEO_FRAME_COMP_STRIDE (cut, c);

    for (gint x = 0; x < width; x++)
      if (got[x * step] != wanted[x * step] ||
          (is_word && got[x * step + 1] != wanted[x * step + 1]))
        return FALSE;
  }
  return TRUE;
}

void
guest_assert_cut (GstSample *whole, GstSample *sample, SelRect rect)
{
  GstVideoFrame source, result;

  run_map (whole, &source);
  run_map (sample, &result);
  fail_unless (result.info.finfo == source.info.finfo);
  fail_unless_equals_int (result.info.width, rect.w);
  fail_unless_equals_int (result.info.height, rect.h);
  for (guint c = 0; c < GST_VIDEO_FRAME_N_COMPONENTS (&result); c++)
    fail_unless (component_is_cut (&source, &result, (gint) c, rect),
        "component %u is not " SEL_RECT_FORMAT, c, SEL_RECT_ARGS (rect));
  gst_video_frame_unmap (&result);
  gst_video_frame_unmap (&source);
}

/* The shift of @window along one axis, in half pixels, that fits @sample best.
 * Each step goes downhill from no shift. */
static gdouble
find_shift (GstSample *whole, GstSample *sample, SelWindow window,
    SelRect target, gboolean is_across)
{
  SelRect picture = { 0 };
  gdouble best = guest_compare (whole, sample, rig_job (window, target)).mean,
          shift = 0;

  gst_structure_get (gst_caps_get_structure (gst_sample_get_caps (whole), 0),
      "width", G_TYPE_INT, &picture.w, "height", G_TYPE_INT, &picture.h, NULL);
  for (gint direction = -1; direction <= 1 && shift == 0; direction += 2) {
    for (gint steps = 1;; steps++) {
      SelWindow moved = window;

      *(is_across ? &moved.x : &moved.y) += direction * steps / 2.0;
      if (!sel_rect_contains (picture, sel_window_cover (moved)))
        break;

      gdouble mean =
          guest_compare (whole, sample, rig_job (moved, target)).mean;

      if (mean >= best)
        break;
      best = mean;
      shift = direction * steps / 2.0;
    }
  }
  return shift;
}

/* The kernel's test pattern generator takes for each output pixel the source
 * pixel at its top left corner, not at its centre, which is half an output
 * pixel early. It also begins a row at a whole pair of output pixels, up to two
 * more. vim2m does the former too. Nothing is ever late, but for rounding to a
 * source pixel. */
void
guest_assert_region (
    GstSample *whole, GstSample *sample, SelWindow window, SelRect target)
{
  gdouble mean = guest_compare (whole, sample, rig_job (window, target)).mean;
  gdouble across = find_shift (whole, sample, window, target, TRUE);
  gdouble down = find_shift (whole, sample, window, target, FALSE);

  fail_unless (mean < MAX_MEAN_ERROR, "off by %g on average", mean);
  fail_unless (across >= -2.5 * window.w / target.w && across <= 0.5 &&
          down >= -0.5 * window.h / target.h - 0.5 && down <= 0.5,
      "the frame shows %g,%g rather than %g,%g", window.x + across,
      window.y + down, window.x, window.y);
}
