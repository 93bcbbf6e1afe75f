/* v4l2selsink on vivid's outputs, seen through the inputs that they loop to.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "tests/kernel/heap.h"
#include "tests/kernel/vivid.h"
#include "tests/support/screen.h"

/* Single-planar, and multi-planar. */
static const gchar *const inputs[] = { "/dev/video20", "/dev/video22" };
static const gchar *const outputs[] = { "/dev/video21", "/dev/video23" };

#define VGA RAW (YUY2, 640, 480)
#define WHOLE \
  { \
    0, 0, 640, 480 \
  }
/* vivid scales by dropping and repeating rows and pairs of pixels, from the
 * first one on. */
#define VIVID_SLACK 5
#define MAX_FRAMES 50

static void
load_vivid (void)
{
  g_autofree gchar *modules = g_shell_quote (guest_node ("MODULES"));

  if (g_file_test (outputs[0], G_FILE_TEST_EXISTS))
    return;
  g_free (guest_output ("busybox rmmod vivid"));
  g_free (
      guest_output ("sh -c 'busybox insmod \"$0\"/modules/*-vivid.ko n_devs=2 "
                    "multiplanar=1,2 node_types=0x101,0x101 num_inputs=2,2 "
                    "input_types=0xb,0xb num_outputs=2,2 output_types=1,1 "
                    "vid_cap_nr=20,22 vid_out_nr=21,23' %s",
          modules));
}

/* vivid takes BT.709 only with timings for consumer video. */
static void
set_timings (const gchar *node, SelSize size, gboolean is_interlaced)
{
  struct v4l2_enum_dv_timings entry = { 0 };
  const struct v4l2_bt_timings *bt = &entry.timings.bt;

  for (; (gint) bt->width != size.w || (gint) bt->height != size.h ||
       !bt->interlaced != !is_interlaced ||
       (size.h == 720 && !(bt->flags & V4L2_DV_FL_IS_CE_VIDEO));
       entry.index++)
    guest_ioctl (node, VIDIOC_ENUM_DV_TIMINGS, &entry);
  guest_ioctl (node, VIDIOC_S_DV_TIMINGS, &entry.timings);
}

typedef struct {
  gboolean is_mplane;
  guint hardware;
  SelSize size;
  gboolean is_tv, is_interlaced;
} Loop;

static void
prepare (Loop loop)
{
  const gchar *input = inputs[loop.is_mplane],
              *output = outputs[loop.is_mplane];
  g_autofree gchar *link = g_strdup_printf ("%s %03d-0 Is Connected To",
      loop.is_tv ? "S-Video" : "HDMI", loop.is_mplane);

  load_vivid ();
  vivid_prepare (input, loop.is_tv, 0);
  vivid_set (input, link, 2 + loop.is_mplane);
  guest_ioctl (output, VIDIOC_S_OUTPUT, &(gint){ 0 });
  vivid_set (output, "Enable Output Cropping", (loop.hardware & HAS_CROP) != 0);
  vivid_set (
      output, "Enable Output Composing", (loop.hardware & HAS_COMPOSE) != 0);
  vivid_set (output, "Enable Output Scaler", (loop.hardware & HAS_SCALER) != 0);
  if (loop.is_tv)
    return;
  set_timings (output, loop.size, loop.is_interlaced);
  set_timings (input, loop.size, loop.is_interlaced);
}

/* Opens the input for read(), in the format that the loop needs. */
static gint
open_input (gboolean is_mplane, const GstVideoInfo *info)
{
  guint32 fourcc = GST_VIDEO_INFO_FORMAT (info) == GST_VIDEO_FORMAT_YUY2
      ? V4L2_PIX_FMT_YUYV
      : V4L2_PIX_FMT_NV12;
  /* The single- and the multi-planar structure begin alike. */
  struct v4l2_format format = { is_mplane ? V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE
                                          : V4L2_BUF_TYPE_VIDEO_CAPTURE,
    .fmt.pix = { info->width, info->height, fourcc } };

  guest_ioctl (inputs[is_mplane], VIDIOC_S_FMT, &format);
  return open (inputs[is_mplane], O_RDWR);
}

/* The display needs a moment to get to the last frame. */
static void
assert_shot_in (
    gboolean is_mplane, GstVideoFormat format, SelSize size, ScreenShot shot)
{
  GstVideoInfo info;
  GstVideoFrame frame;

  gst_video_info_set_format (&info, format, size.w, size.h);

  g_autoptr (GstBuffer) buffer =
      gst_buffer_new_allocate (NULL, info.size, NULL);
  g_autofree gchar *fault = NULL;
  gint fd = open_input (is_mplane, &info);

  fail_unless (gst_video_frame_map (&frame, &info, buffer, GST_MAP_READWRITE));
  for (gint i = 0; i == 0 || (fault && i < MAX_FRAMES); i++) {
    fail_unless_equals_int (
        read (fd, frame.data[0], frame.info.size), frame.info.size);
    g_free (fault);
    fault = screen_find_fault (&frame, shot);
  }
  close (fd);
  gst_video_frame_unmap (&frame);
  fail_if (fault, "%s", fault);
}

static void
assert_shot (gboolean is_mplane, ScreenShot shot)
{
  assert_shot_in (
      is_mplane, GST_VIDEO_FORMAT_YUY2, (SelSize){ 640, 480 }, shot);
}

static ScreenShot
shot_of (SelRect crop, SelRect target)
{
  return (ScreenShot){ sel_window_of_rect (crop), target,
    sel_size_equal (sel_rect_size (crop), sel_rect_size (target))
        ? 0
        : VIVID_SLACK };
}

static Rig *
sink_new (gboolean is_mplane, const gchar *properties, const gchar *caps)
{
  g_autofree gchar *description =
      g_strdup_printf ("v4l2selsink device=%s async=false sync=false %s",
          outputs[is_mplane], properties);

  return rig_new (description, caps, NULL, READS_NOTHING);
}

static void
push_picture (Rig *rig)
{
  GstVideoInfo info = rig_input_info (rig);
  g_autoptr (GstBuffer) picture = screen_picture (&info);
  GstFlowReturn flow = rig_push (rig, picture);

  rig_assert_quiet (rig);
  fail_unless_equals_int (flow, GST_FLOW_OK);
}

static void
place (Rig *rig, SelRect crop, SelRect target)
{
  g_autofree gchar *compose =
      g_strdup_printf (SEL_RECT_FORMAT, SEL_RECT_ARGS (target));

  rig_set_crop (rig->element, crop);
  rig_set (rig, "compose", compose);
  push_picture (rig);
}

/* The input is 640x480 unless @caps say otherwise. @needs is what a device must
 * have to do all. */
#define NEVER 8
static const struct {
  SelRect crop, target;
  guint needs;
  const gchar *caps;
} jobs[] = {
  { { 100, 50, 332, 200 }, { 200, 98, 332, 200 }, HAS_CROP | HAS_COMPOSE },
  { { 101, 51, 333, 201 }, { 201, 99, 333, 201 }, NEVER },
  { { 100, 50, 320, 240 }, { 80, 60, 480, 360 }, HAS_ALL },
  { { 160, 120, 320, 240 }, WHOLE, HAS_CROP | HAS_SCALER },
  { { 0, 0, 320, 240 }, { 200, 100, 320, 240 }, HAS_COMPOSE,
      RAW (YUY2, 320, 240) },
  { { 0, 0, 320, 240 }, WHOLE, HAS_SCALER, RAW (YUY2, 320, 240) },
  /* Without a scaler and with no compose, vivid would enlarge this crop. */
  { { 80, 60, 640, 480 }, WHOLE, HAS_CROP,
      RAW (YUY2, 800, 600) ",colorimetry=bt601" },
};

static gchar *
read_selection (const gchar *node)
{
  GString *text = g_string_new (NULL);
  gint fd = open (node, O_RDWR);

  for (guint32 target = V4L2_SEL_TGT_CROP; target <= V4L2_SEL_TGT_COMPOSE;
       target += V4L2_SEL_TGT_COMPOSE) {
    struct v4l2_selection selection = { V4L2_BUF_TYPE_VIDEO_OUTPUT, target };

    ioctl (fd, VIDIOC_G_SELECTION, &selection);
    g_string_append_printf (text, "%d,%d %ux%u ", selection.r.left,
        selection.r.top, selection.r.width, selection.r.height);
  }
  close (fd);
  return g_string_free (text, FALSE);
}

/* Some modes run on the multi-planar device. */
#define IS_MPLANE(hardware) ((hardware) % 3 == 1)

GST_START_TEST (shows_rectangles_in_each_mode)
{
  guint hardware = __i__;

  prepare ((Loop){ IS_MPLANE (hardware), hardware, { 640, 480 } });

  g_autofree gchar *before = read_selection (outputs[IS_MPLANE (hardware)]);

  for (guint i = 0; i < G_N_ELEMENTS (jobs); i++) {
    g_autoptr (Rig) rig = sink_new (
        IS_MPLANE (hardware), "fit=stretch", jobs[i].caps ? jobs[i].caps : VGA);
    gboolean does_all =
        (jobs[i].needs & ~hardware) == 0 && hardware != HAS_CROP;

    place (rig, jobs[i].crop, jobs[i].target);
    assert_shot (IS_MPLANE (hardware), shot_of (jobs[i].crop, jobs[i].target));

    g_autofree gchar *path = run_report_text (rig->element, "path");

    fail_unless (g_str_equal (path, "hardware") == does_all,
        "job %u is done by %s", i, path);
  }

  g_autofree gchar *after = read_selection (outputs[IS_MPLANE (hardware)]);

  fail_unless_equals_string (after, before);
}
GST_END_TEST

GST_START_TEST (rectangles_change_in_each_mode)
{
  prepare ((Loop){ !IS_MPLANE (__i__), __i__, { 640, 480 } });

  g_autoptr (Rig) rig = sink_new (!IS_MPLANE (__i__), "fit=stretch", VGA);

  for (guint i = 4; i-- > 0;) {
    place (rig, jobs[i].crop, jobs[i].target);
    assert_shot (!IS_MPLANE (__i__), shot_of (jobs[i].crop, jobs[i].target));
  }
}
GST_END_TEST

/* In Linux 6.12 any write() to vivid fails, so loopback.c has that method. */
static const struct {
  const gchar *property;
  guint32 memory;
} io_modes[] = {
  { "io-mode=mmap", V4L2_MEMORY_MMAP },
  { "io-mode=dmabuf", V4L2_MEMORY_MMAP },
  { "io-mode=userptr", V4L2_MEMORY_USERPTR },
  { "io-mode=dmabuf-import", V4L2_MEMORY_DMABUF },
  { "", V4L2_MEMORY_DMABUF },
};

static gboolean
is_queued_as (guint32 memory)
{
  struct v4l2_buffer buffer = { .type = V4L2_BUF_TYPE_VIDEO_OUTPUT };

  guest_ioctl (outputs[0], VIDIOC_QUERYBUF, &buffer);
  return buffer.memory == memory;
}

GST_START_TEST (takes_each_kind_of_memory)
{
  prepare ((Loop){ FALSE, HAS_ALL, { 640, 480 } });

  g_autoptr (Rig) rig = sink_new (FALSE, io_modes[__i__].property, VGA);
  g_autoptr (GstBufferPool) pool = guest_dmabuf_pool_new ();
  GstStructure *config = gst_buffer_pool_get_config (pool);
  GstVideoInfo info = rig_input_info (rig);
  g_autoptr (GstBuffer) dmabuf = NULL;

  gst_buffer_pool_config_set_params (config, NULL, info.size, 0, 0);
  fail_unless (gst_buffer_pool_set_config (pool, config) &&
      gst_buffer_pool_set_active (pool, TRUE));
  gst_buffer_pool_acquire_buffer (pool, &dmabuf, NULL);
  screen_draw_picture (dmabuf, &info);
  rig_set_crop (rig->element, jobs[0].crop);
  rig_set (rig, "compose", "<200,98,332,200>");

  g_autoptr (GstBuffer) input = io_modes[__i__].memory == V4L2_MEMORY_USERPTR
      ? screen_picture (&info)
      : gst_buffer_ref (dmabuf);

  /* More frames than the driver has buffers. */
  for (gint i = 0; i < 8; i++)
    fail_unless_equals_int (rig_push (rig, input), GST_FLOW_OK);
  assert_shot (FALSE, shot_of (jobs[0].crop, jobs[0].target));
  rig_assert_path (rig, "hardware");
  fail_unless (is_queued_as (io_modes[__i__].memory));

  place (rig, jobs[1].crop, jobs[1].target);
  assert_shot (FALSE, shot_of (jobs[1].crop, jobs[1].target));
  gst_buffer_pool_set_active (pool, FALSE);
}
GST_END_TEST

/* With no caps, as a user types it. A webcam's colorimetry needs no conversion.
 */
GST_START_TEST (takes_a_free_source_and_a_webcams_colorimetry)
{
  prepare ((Loop){ FALSE, HAS_ALL, { 1280, 720 } });

  g_autofree gchar *description = g_strdup_printf (
      "videotestsrc pattern=white ! %s ! v4l2selsink name=sink device=%s "
      "crop=<101,51,333,201> compose=<201,99,333,201>",
      __i__ ? "video/x-raw,colorimetry=2:4:16:1" : "identity", outputs[0]);
  g_autoptr (GstElement) pipeline = gst_parse_launch (description, NULL);
  struct v4l2_format format = { V4L2_BUF_TYPE_VIDEO_OUTPUT };

  gst_element_set_state (pipeline, GST_STATE_PAUSED);
  fail_unless_equals_int (
      gst_element_get_state (pipeline, NULL, NULL, 60 * GST_SECOND),
      GST_STATE_CHANGE_SUCCESS);
  guest_ioctl (outputs[0], VIDIOC_G_FMT, &format);
  fail_unless_equals_int (format.fmt.pix.colorspace,
      __i__ ? V4L2_COLORSPACE_SRGB : V4L2_COLORSPACE_REC709);

  g_autoptr (GstSample) sample =
      guest_whole_frame (inputs[0], RAW (YUY2, 1280, 720));
  GstVideoFrame frame;

  run_map (sample, &frame);
  for (gint y = 0; y < 720; y++)
    for (gint x = 0; x < 1280; x++)
      if (GST_VIDEO_FRAME_COMP_DATA (
              &frame, 0)[y * frame.info.stride[0] + 2 * x] !=
          (sel_rect_contains (RECT (201, 99, 333, 201), RECT (x, y, 1, 1))
                  ? 235
                  : 16))
        fail ("%d,%d is wrong", x, y);
  gst_video_frame_unmap (&frame);
  gst_element_set_state (pipeline, GST_STATE_NULL);
}
GST_END_TEST

GST_START_TEST (keeps_its_format_and_refuses_a_second_writer)
{
  prepare ((Loop){ FALSE, HAS_ALL, { 640, 480 } });

  g_autoptr (Rig) rig = sink_new (FALSE, "", RAW (NV12, 640, 480));
  g_autoptr (Rig) other = sink_new (FALSE, "zoom=2", RAW (NV12, 640, 480));
  g_autoptr (GstBuffer) noise = rig_frame (other);

  push_picture (rig);
  gst_harness_set_src_caps_str (rig->harness, RAW (YUY2, 640, 360));
  push_picture (rig);
  fail_unless_equals_int (rig_push (other, noise), GST_FLOW_ERROR);
  rig_assert_message (other, GST_MESSAGE_ERROR, "is busy");
  assert_shot_in (FALSE, GST_VIDEO_FORMAT_NV12, (SelSize){ 640, 480 },
      shot_of (RECT (0, 0, 640, 360), RECT (0, 60, 640, 360)));
}
GST_END_TEST

GST_START_TEST (places_a_picture_on_a_tv)
{
  prepare ((Loop){ FALSE, HAS_COMPOSE, .is_tv = TRUE });
  guest_ioctl (inputs[0], VIDIOC_S_STD, &(v4l2_std_id){ V4L2_STD_NTSC_M });

  g_autoptr (Rig) rig = sink_new (FALSE, "output=1 norm=NTSC-M",
      RAW (YUY2, 480, 480) ",pixel-aspect-ratio=10/11");

  push_picture (rig);
  rig_assert_path (rig, "hardware");
  assert_shot_in (FALSE, GST_VIDEO_FORMAT_YUY2, (SelSize){ 720, 480 },
      shot_of (RECT (0, 0, 480, 480), RECT (120, 0, 480, 480)));
}
GST_END_TEST

/* Interlaced HDMI takes a field in each buffer. That of the last one stays on
 * the display. */
GST_START_TEST (sends_fields_in_turn)
{
  prepare ((Loop){ FALSE, HAS_ALL, { 1920, 1080 }, .is_interlaced = TRUE });

  g_autoptr (Rig) rig = sink_new (FALSE, "fit=stretch", RAW (YUY2, 1920, 1080));
  g_autoptr (GstBuffer) input = rig_frame (rig);
  struct v4l2_format format = { V4L2_BUF_TYPE_VIDEO_CAPTURE,
    .fmt.pix = { 1920, 540, V4L2_PIX_FMT_YUYV, V4L2_FIELD_ALTERNATE } };
  GstMapInfo map;

  fail_unless_equals_int (rig_push (rig, input), GST_FLOW_OK);
  guest_ioctl (inputs[0], VIDIOC_S_FMT, &format);
  g_free (guest_output ("v4l2-ctl -d %s --stream-mmap --stream-skip=4 "
                        "--stream-count=1 --stream-to=/tmp/field",
      inputs[0]));

  g_autoptr (GMappedFile) file = g_mapped_file_new ("/tmp/field", FALSE, NULL);

  fail_unless_equals_int (g_mapped_file_get_length (file), 3840 * 540);
  gst_buffer_map (input, &map, GST_MAP_READ);
  for (gint y = 0; y < 540; y++)
    fail_unless (memcmp (g_mapped_file_get_contents (file) + y * 3840,
                     map.data + (2 * y + 1) * 3840, 3840) == 0,
        "row %d", y);
  gst_buffer_unmap (input, &map);
}
GST_END_TEST

CHECK_MAIN (output)
{
  tcase_add_loop_test (tests, shows_rectangles_in_each_mode, 0, HAS_ALL + 1);
  tcase_add_loop_test (tests, rectangles_change_in_each_mode, 0, HAS_ALL + 1);
  add_table_test (tests, takes_each_kind_of_memory, io_modes);
  tcase_add_loop_test (
      tests, takes_a_free_source_and_a_webcams_colorimetry, 0, 2);
  tcase_add_test (tests, keeps_its_format_and_refuses_a_second_writer);
  tcase_add_test (tests, places_a_picture_on_a_tv);
  tcase_add_test (tests, sends_fields_in_turn);
}
