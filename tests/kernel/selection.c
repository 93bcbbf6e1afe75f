/* Crop, compose and scale on each kind of hardware that vivid can be.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "tests/kernel/vivid.h"

/* Each crosses edges of vivid's squares in both directions. */
#define ODD RECT (101, 51, 333, 201)
#define EVEN RECT (100, 50, 320, 200)
#define TINY RECT (155, 87, 9, 5)

#define HDMI_IN(format) "video/x-raw,format=" format "," HDMI_SIZE

static Run *
run_cropping (
    const gchar *node, SelRect rect, const gchar *properties, const gchar *caps)
{
  Run *run = run_new ("v4l2selsrc device=%s crop=" SEL_RECT_FORMAT " %s", node,
      SEL_RECT_ARGS (rect), properties);

  run_set_caps (run, "video/x-raw,%s", caps);
  return run;
}

static void
check_cut (const gchar *node, GstSample *whole, SelRect rect,
    const gchar *properties, const gchar *format, const gchar *path)
{
  g_autoptr (Run) run = run_cropping (node, rect, properties, format);
  g_autoptr (GstSample) sample = run_pull (run);

  guest_assert_cut (whole, sample, rect);
  run_assert_path (run->src, path);
  run_assert_quiet (run);
}

static void
check_scaled (const gchar *node, GstSample *whole, SelRect rect, SelSize size,
    const gchar *properties, const gchar *format, const gchar *path)
{
  g_autofree gchar *caps =
      g_strdup_printf ("%s,width=%d,height=%d", format, size.w, size.h);
  g_autoptr (Run) run = run_cropping (node, rect, properties, caps);
  g_autoptr (GstSample) sample = run_pull (run);

  guest_assert_region (
      whole, sample, sel_window_of_rect (rect), sel_rect_of_size (size));
  run_assert_path (run->src, path);
}

static void
check_hdmi (const gchar *node, guint hardware, const gchar *format)
{
  g_autofree gchar *caps =
      g_strconcat ("video/x-raw," HDMI_SIZE ",", format, NULL);
  gboolean crops = hardware & HAS_CROP, scales = hardware & HAS_SCALER;
  const gchar *shared = crops ? "hybrid" : "software";

  vivid_prepare (node, INPUT_HDMI, hardware);

  g_autoptr (GstSample) whole = guest_whole_frame (node, caps);

  check_cut (node, whole, TINY, "", format, shared);
  check_cut (node, whole, ODD, "", format, shared);
  check_scaled (node, whole, EVEN, (SelSize){ 160, 120 }, "", format,
      crops && scales       ? "hardware"
          : crops || scales ? "hybrid"
                            : "software");
  check_cut (node, whole, EVEN, "", format, crops ? "hardware" : "software");
  check_scaled (node, whole, ODD, (SelSize){ 150, 100 }, "", format,
      crops || scales ? "hybrid" : "software");
  check_cut (node, whole, RECT (0, 0, 1280, 720), "", format, "none");
}

GST_START_TEST (each_kind_of_hardware)
{
  check_hdmi (guest_node ("VIVID"), __i__, "format=YUY2");
}
GST_END_TEST

GST_START_TEST (each_kind_of_multiplanar_hardware)
{
  check_hdmi (guest_node ("VIVID_MPLANE"), __i__, "format=NV12");
}
GST_END_TEST

/* Its odd widths are sizes that S_FMT takes. */
GST_START_TEST (rgb_on_each_kind_of_hardware)
{
  const gchar *node = guest_node ("VIVID");

  vivid_prepare (node, INPUT_HDMI, __i__);

  g_autoptr (GstSample) whole = guest_whole_frame (node, HDMI_IN ("RGB"));
  g_autoptr (Run) run =
      run_cropping (node, EVEN, "", "format=RGB,width=161,height=101");

  check_cut (node, whole, ODD, "", "format=RGB",
      __i__ & HAS_CROP ? "hybrid" : "software");

  g_autoptr (GstSample) sample = run_pull (run);

  guest_assert_region (
      whole, sample, sel_window_of_rect (EVEN), RECT (0, 0, 161, 101));
}
GST_END_TEST

GST_START_TEST (webcam_input)
{
  const gchar *node = guest_node (__i__ ? "VIVID_MPLANE" : "VIVID");
  const gchar *pinned = "capture-caps=\"video/x-raw," HDMI_SIZE "\"";

  vivid_prepare (node, INPUT_WEBCAM, HAS_ALL);

  g_autoptr (GstSample) whole = guest_whole_frame (node, HDMI_IN ("YUY2"));

  check_cut (node, whole, ODD, pinned, "format=YUY2", "software");
  check_cut (node, whole, EVEN, pinned, "format=YUY2", "software");
  check_cut (node, whole, TINY, pinned, "format=YUY2", "software");
  check_scaled (node, whole, ODD, (SelSize){ 150, 100 }, pinned, "format=YUY2",
      "software");
}
GST_END_TEST

GST_START_TEST (webcam_picture_is_its_largest_size)
{
  const gchar *node = guest_node ("VIVID");

  vivid_prepare (node, INPUT_WEBCAM, HAS_ALL);

  g_autoptr (GstSample) whole = guest_whole_frame (
      node, "video/x-raw,format=GRAY8,width=3840,height=2160");

  check_cut (
      node, whole, RECT (401, 201, 333, 201), "", "format=GRAY8", "software");
}
GST_END_TEST

GST_START_TEST (leftovers_change_nothing)
{
  const gchar *node = guest_node ("VIVID");

  vivid_prepare (node, INPUT_HDMI, HAS_ALL);

  g_autoptr (GstSample) whole = guest_whole_frame (node, HDMI_IN ("YUY2"));
  const SelRect rects[] = { RECT (0, 0, 1280, 720), EVEN };

  for (guint i = 0; i < G_N_ELEMENTS (rects); i++) {
    for (guint32 target = 0; target <= V4L2_SEL_TGT_COMPOSE;
         target += V4L2_SEL_TGT_COMPOSE)
      guest_ioctl (node, VIDIOC_S_SELECTION,
          &(struct v4l2_selection){
              V4L2_BUF_TYPE_VIDEO_CAPTURE, target, .r = { 64, 32, 128, 96 } });

    g_autoptr (Run) run = i ? run_cropping (node, rects[i], "", "format=YUY2")
                            : run_new ("v4l2selsrc device=%s", node);
    g_autoptr (GstSample) sample = run_pull (run);

    guest_assert_cut (whole, sample, rects[i]);
  }
}
GST_END_TEST

/* vivid answers ODD with <100,50,334,202> under every flag but LE alone. */
static const struct {
  const gchar *property, *path;
  SelRect shown;
} constraints[] = {
  { "constraint=nearest", "hardware", { 100, 50, 334, 202 } },
  { "constraint=ge", "hardware", { 100, 50, 334, 202 } },
  /* Its answer begins a pixel too early, so `exact` applies. */
  { "constraint=le", "hybrid", { 101, 51, 333, 201 } },
  { "backend=software", "software", { 101, 51, 333, 201 } },
};

GST_START_TEST (constraint_and_backend)
{
  const gchar *node = guest_node ("VIVID");

  vivid_prepare (node, INPUT_HDMI, HAS_ALL);

  g_autoptr (GstSample) whole = guest_whole_frame (node, HDMI_IN ("YUY2"));
  g_autoptr (Run) run =
      run_cropping (node, ODD, constraints[__i__].property, "format=YUY2");
  g_autoptr (GstSample) sample = run_pull (run);

  guest_assert_cut (whole, sample, constraints[__i__].shown);
  run_assert_path (run->src, constraints[__i__].path);
  fail_unless (sel_rect_equal (
      run_report_rect (run->src, "active"), constraints[__i__].shown));
}
GST_END_TEST

GST_START_TEST (inner_rectangle_and_strict_hardware)
{
  const gchar *node = guest_node ("VIVID");

  vivid_prepare (node, INPUT_HDMI, HAS_ALL);

  g_autoptr (GstSample) whole = guest_whole_frame (node, HDMI_IN ("YUY2"));

  check_cut (node, whole, EVEN, "backend=hardware", "format=YUY2", "hardware");

  g_autoptr (Run) strict =
      run_cropping (node, ODD, "backend=hardware", "format=YUY2");

  run_assert_fails (
      strict, "<101,51,333,201> at 333x201, but offers <100,50,334,202>");
  run_set_state (strict, GST_STATE_NULL);

  g_autoptr (Run) inner = run_cropping (
      node, RECT (100, 50, 321, 201), "constraint=le", "format=YUY2");
  g_autoptr (GstSample) sample = run_pull (inner);

  guest_assert_cut (whole, sample, EVEN);
  run_assert_path (inner->src, "hardware");
}
GST_END_TEST

GST_START_TEST (compose_paints_every_border)
{
  const gchar *node = guest_node ("VIVID");
  guint hardware = __i__ ? HAS_CROP | HAS_COMPOSE : HAS_CROP;
  SelConvertJob job =
      rig_job (sel_window_of_rect (EVEN), RECT (40, 20, 320, 200));

  vivid_prepare (node, INPUT_HDMI, hardware);
  job.border_argb = 0xff2060c0;

  g_autoptr (GstSample) whole = guest_whole_frame (node, HDMI_IN ("RGB"));
  g_autoptr (Run) run = run_cropping (node, EVEN,
      "compose=<40,20,320,200> border-color=0xff2060c0",
      "format=RGB,width=400,height=240");

  /* More frames than the driver has buffers. */
  for (gint i = 0; i < 6; i++) {
    g_autoptr (GstSample) sample = run_pull (run);

    fail_unless (guest_compare (whole, sample, job).max == 0);
  }
  run_assert_path (run->src, hardware & HAS_COMPOSE ? "hardware" : "hybrid");
}
GST_END_TEST

GST_START_TEST (letterbox_in_hardware)
{
  const gchar *node = guest_node ("VIVID");

  vivid_prepare (node, INPUT_HDMI, HAS_ALL);

  g_autoptr (GstSample) whole = guest_whole_frame (node, HDMI_IN ("YUY2"));
  g_autoptr (Run) run = run_cropping (
      node, EVEN, "fit=letterbox", "format=YUY2,width=160,height=160");
  g_autoptr (GstSample) sample = run_pull (run);

  guest_assert_region (
      whole, sample, sel_window_of_rect (EVEN), RECT (0, 30, 160, 100));
  run_assert_path (run->src, "hardware");
}
GST_END_TEST

static const struct {
  const gchar *norm, *size, *unscaled, *halved;
  v4l2_std_id standard;
  gboolean is_top_first;
} norms[] = {
  { "norm=PAL", "video/x-raw,format=YUY2,width=720,height=576", "59/54",
      "59/27", V4L2_STD_PAL, TRUE },
  { "norm=NTSC", "video/x-raw,format=YUY2,width=720,height=480", "10/11",
      "20/11", V4L2_STD_NTSC, FALSE },
};

static void
assert_aspect (GstSample *sample, const gchar *aspect)
{
  g_autofree gchar *caps = g_strconcat (
      "video/x-raw,interlace-mode=interleaved,pixel-aspect-ratio=", aspect,
      NULL);

  run_assert_caps (sample, caps);
}

GST_START_TEST (tv_norms)
{
  const gchar *node = guest_node ("VIVID");
  v4l2_std_id standard = norms[__i__].standard, other = norms[!__i__].standard;

  vivid_prepare (node, INPUT_S_VIDEO, HAS_ALL);
  guest_ioctl (node, VIDIOC_S_STD, &standard);

  g_autoptr (GstSample) whole = guest_whole_frame (node, norms[__i__].size);

  guest_ioctl (node, VIDIOC_S_STD, &other);
  for (gint y = 50; y <= 52; y++) {
    g_autoptr (Run) run = run_cropping (
        node, RECT (101, y, 333, 200), norms[__i__].norm, "format=YUY2");
    g_autoptr (GstSample) sample = run_pull (run);

    guest_assert_cut (whole, sample, RECT (101, y, 333, 200));
    assert_aspect (sample, norms[__i__].unscaled);
    fail_unless_equals_int (
        GST_BUFFER_FLAG_IS_SET (
            gst_sample_get_buffer (sample), GST_VIDEO_BUFFER_FLAG_TFF),
        norms[__i__].is_top_first != y % 2);
  }

  g_autoptr (Run) run = run_cropping (
      node, RECT (100, 52, 320, 200), "", "format=YUY2,width=160,height=200");
  g_autoptr (GstSample) sample = run_pull (run);

  guest_assert_region (
      whole, sample, WINDOW (100, 52, 320, 200), RECT (0, 0, 160, 200));
  assert_aspect (sample, norms[__i__].halved);
}
GST_END_TEST

/* vivid also has Y16, which would be preferred under the same caps. So while
 * this is set, the elements find no other format in the driver's list. */
static guint32 only_format;

__attribute__ ((visibility ("default"))) int
ioctl (int fd, unsigned long request, ...)
{
  va_list arguments;

  va_start (arguments, request);
  gpointer argument = va_arg (arguments, gpointer);
  va_end (arguments);

  int result = (int) syscall (SYS_ioctl, fd, request, argument);
  struct v4l2_fmtdesc *entry = argument;

  if (result == 0 && only_format && (guint32) request == VIDIOC_ENUM_FMT &&
      entry->pixelformat != only_format)
    entry->pixelformat = 0;
  return result;
}

static const struct {
  guint32 fourcc;
  /* How far up a deep sample has the 8 bits of the shallow picture. */
  guint shift;
  const gchar *shallow, *deep;
} deeps[] = {
  { V4L2_PIX_FMT_Y10, 8, HDMI_IN ("GRAY8"), "video/x-raw,format=GRAY16_LE" },
  { V4L2_PIX_FMT_Y12, 8, HDMI_IN ("GRAY8"), "video/x-raw,format=GRAY16_LE" },
  { V4L2_PIX_FMT_SRGGB10, 2, "video/x-bayer,format=rggb," HDMI_SIZE,
      "video/x-bayer,format=rggb10le" },
  { V4L2_PIX_FMT_SBGGR12, 4, "video/x-bayer,format=bggr," HDMI_SIZE,
      "video/x-bayer,format=bggr12le" },
};

static GBytes *
bytes_of (GstSample *sample)
{
  gpointer data;
  gsize size;

  gst_buffer_extract_dup (
      gst_sample_get_buffer (sample), 0, G_MAXINT, &data, &size);
  return g_bytes_new_take (data, size);
}

static void
assert_captures (const gchar *node, guint32 fourcc)
{
  struct v4l2_format format = { V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE };

  guest_ioctl (node, VIDIOC_G_FMT, &format);
  fail_unless_equals_int (format.fmt.pix_mp.pixelformat, fourcc);
}

GST_START_TEST (machine_vision_formats)
{
  /* On the other node, libv4l2 makes the calls and does not use ioctl(). */
  const gchar *node = guest_node ("VIVID_MPLANE");
  SelRect rect = EVEN;

  vivid_prepare (node, INPUT_HDMI, HAS_CROP);

  g_autoptr (GstSample) whole = guest_whole_frame (node, deeps[__i__].shallow);

  only_format = deeps[__i__].fourcc;

  g_autoptr (Run) run = run_new (
      "v4l2selsrc device=%s crop=" SEL_RECT_FORMAT, node, SEL_RECT_ARGS (rect));

  run_set_caps (run, "%s", deeps[__i__].deep);

  g_autoptr (GstSample) sample = run_pull (run);
  g_autoptr (GBytes) all = bytes_of (whole);
  g_autoptr (GBytes) cut = bytes_of (sample);
  const guint8 *shallow = g_bytes_get_data (all, NULL);
  const guint8 *deep = g_bytes_get_data (cut, NULL);

  only_format = 0;
  assert_captures (node, deeps[__i__].fourcc);
  fail_unless (g_bytes_get_size (cut) >= (gsize) rect.w * rect.h * 2);
  for (gint i = 0; i < rect.w * rect.h; i++)
    if (GST_READ_UINT16_LE (deep + 2 * i) >> deeps[__i__].shift !=
        shallow[(rect.y + i / rect.w) * 1280 + rect.x + i % rect.w])
      fail ("sample %d differs", i);
}
GST_END_TEST

/* vivid draws the same picture in a format that GStreamer has. */
static const struct {
  guint32 fourcc;
  const gchar *caps;
} relatives[] = {
  { V4L2_PIX_FMT_NV42, HDMI_IN ("NV24") },
  { V4L2_PIX_FMT_RGB565X, HDMI_IN ("RGB16") },
  { V4L2_PIX_FMT_ARGB555, HDMI_IN ("RGB15") },
  { V4L2_PIX_FMT_XRGB555X, HDMI_IN ("RGB15") },
  { V4L2_PIX_FMT_RGB555X, HDMI_IN ("RGB15") },
  { V4L2_PIX_FMT_ARGB555X, HDMI_IN ("RGB15") },
};

GST_START_TEST (formats_that_gstreamer_lacks)
{
  const gchar *node = guest_node ("VIVID_MPLANE");
  g_autoptr (GstSample) whole = NULL;

  vivid_prepare (node, INPUT_HDMI, HAS_CROP);
  for (guint i = 0; i < G_N_ELEMENTS (relatives); i++) {
    if (i == 0 || !g_str_equal (relatives[i].caps, relatives[i - 1].caps)) {
      g_clear_pointer (&whole, gst_sample_unref);
      whole = guest_whole_frame (node, relatives[i].caps);
    }
    only_format = relatives[i].fourcc;

    g_autoptr (Run) run = run_new ("v4l2selsrc device=%s crop=" SEL_RECT_FORMAT,
        node, SEL_RECT_ARGS (EVEN));
    g_autoptr (GstSample) sample = run_pull (run);

    only_format = 0;
    assert_captures (node, relatives[i].fourcc);
    guest_assert_cut (whole, sample, EVEN);
  }
}
GST_END_TEST

CHECK_MAIN (selection)
{
  tcase_add_loop_test (tests, each_kind_of_hardware, 0, HAS_ALL + 1);
  tcase_add_loop_test (
      tests, each_kind_of_multiplanar_hardware, 0, HAS_ALL + 1);
  tcase_add_loop_test (tests, rgb_on_each_kind_of_hardware, 0, HAS_ALL + 1);
  tcase_add_loop_test (tests, webcam_input, 0, 2);
  tcase_add_test (tests, webcam_picture_is_its_largest_size);
  tcase_add_test (tests, leftovers_change_nothing);
  add_table_test (tests, constraint_and_backend, constraints);
  tcase_add_test (tests, inner_rectangle_and_strict_hardware);
  tcase_add_loop_test (tests, compose_paints_every_border, 0, 2);
  tcase_add_test (tests, letterbox_in_hardware);
  add_table_test (tests, machine_vision_formats, deeps);
  tcase_add_test (tests, formats_that_gstreamer_lacks);
  add_table_test (tests, tv_norms, norms);
}
