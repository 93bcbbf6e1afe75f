/* v4l2selsrc on both sides of the real v4l2loopback.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "tests/kernel/webcam.h"

#define LOOPBACK "/dev/video20"
#define WIDTH 640
#define HEIGHT 480
#define FRAME_SIZE (WIDTH * HEIGHT * 2)

/* Version 0.12 takes no second writer, so each test loads it anew. */
static void
load_loopback (void)
{
  g_autofree gchar *modules = g_shell_quote (guest_node ("MODULES"));

  if (g_file_test (LOOPBACK, G_FILE_TEST_EXISTS))
    g_free (guest_output ("busybox rmmod v4l2loopback"));
  g_free (
      guest_output ("busybox insmod %s/v4l2loopback.ko video_nr=20", modules));
}

typedef struct {
  gint fd, is_done;
  GstMapInfo picture;
  GThread *thread;
} Writer;

static gboolean
write_frame (Writer *writer)
{
  return write (writer->fd, writer->picture.data, FRAME_SIZE) == FRAME_SIZE;
}

static gpointer
keep_writing (gpointer data)
{
  Writer *writer = data;

  while (!g_atomic_int_get (&writer->is_done) && write_frame (writer))
    g_usleep (G_USEC_PER_SEC / 30);
  return NULL;
}

static void
start_writer (Writer *writer, GstBuffer *picture)
{
  struct v4l2_format format = { V4L2_BUF_TYPE_VIDEO_OUTPUT,
    .fmt.pix = { WIDTH, HEIGHT, V4L2_PIX_FMT_YUYV, V4L2_FIELD_NONE } };

  writer->fd = open (LOOPBACK, O_RDWR);
  fail_unless (ioctl (writer->fd, VIDIOC_S_FMT, &format) == 0);
  fail_unless (gst_buffer_map (picture, &writer->picture, GST_MAP_READ));
  /* The node can capture only once it has had a frame. */
  fail_unless (write_frame (writer));
  writer->thread = g_thread_new ("writer", keep_writing, writer);
}

static void
stop_writer (Writer *writer, GstBuffer *picture)
{
  g_atomic_int_set (&writer->is_done, TRUE);
  g_thread_join (writer->thread);
  gst_buffer_unmap (picture, &writer->picture);
  close (writer->fd);
}

static const gchar *const io_modes[] = { "auto", "rw" };

GST_START_TEST (crops_what_a_writer_feeds)
{
  g_autoptr (GstBuffer) noise = rig_noise (FRAME_SIZE);
  g_autoptr (GstCaps) caps = gst_caps_from_string (RAW (YUY2, 640, 480));
  g_autoptr (GstSample) whole = gst_sample_new (noise, caps, NULL, NULL);
  g_autoptr (Run) run = run_new ("v4l2selsrc device=" LOOPBACK
                                 " io-mode=%s crop=<101,51,333,201>",
      io_modes[__i__]);
  Writer writer = { 0 };

  load_loopback ();
  start_writer (&writer, noise);
  /* More frames than the driver has buffers. */
  for (gint i = 0; i < 10; i++) {
    g_autoptr (GstSample) sample = run_pull (run);

    guest_assert_cut (whole, sample, RECT (101, 51, 333, 201));
  }
  run_assert_quiet (run);
  run_set_state (run, GST_STATE_NULL);
  stop_writer (&writer, noise);
}
GST_END_TEST

static guint64
count_rendered (GstElement *pipeline)
{
  g_autoptr (GstElement) sink =
      gst_bin_get_by_name (GST_BIN (pipeline), "sink");
  g_autoptr (GstMessage) error =
      gst_bus_pop_filtered (GST_ELEMENT_BUS (pipeline), GST_MESSAGE_ERROR);
  g_autoptr (GstStructure) stats = NULL;
  guint64 rendered = 0;

  fail_if (error != NULL, "%s",
      error ? gst_structure_to_string (gst_message_get_structure (error)) : "");
  g_object_get (sink, "stats", &stats, NULL);
  gst_structure_get_uint64 (stats, "rendered", &rendered);
  return rendered;
}

/* v4l2sink refuses the name of UVC's default colorimetry. The sink does not
 * sync, as under emulation it would drop frames for being late. */
GST_START_TEST (passes_a_webcam_on)
{
  g_autoptr (GstElement) feed = gst_parse_launch (
      "v4l2selsrc device=" WEBCAM " ! image/jpeg ! v4l2sink name=sink "
      "sync=false device=" LOOPBACK,
      NULL);
  g_autoptr (Run) run =
      run_new ("v4l2selsrc device=" LOOPBACK " ! image/jpeg ! jpegdec");

  load_loopback ();
  webcam_plug ("Y640x480@30,M640x480@30");
  gst_element_set_state (feed, GST_STATE_PLAYING);
  GUEST_WAIT_UNTIL (count_rendered (feed) >= 10);

  g_autoptr (GstSample) sample = run_pull (run);

  webcam_assert_mode ("M640x480@30");
  webcam_assert_shows (sample, WINDOW (0, 0, WIDTH, HEIGHT));
  run_set_state (run, GST_STATE_NULL);
  gst_element_set_state (feed, GST_STATE_NULL);
}
GST_END_TEST

CHECK_MAIN (loopback)
{
  add_table_test (tests, crops_what_a_writer_feeds, io_modes);
  tcase_add_test (tests, passes_a_webcam_on);
}
