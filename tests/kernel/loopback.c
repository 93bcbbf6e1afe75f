/* v4l2selsrc and v4l2selsink on the real v4l2loopback.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <fcntl.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/kernel/webcam.h"
#include "tests/support/screen.h"

#define LOOPBACK "/dev/video20"
#define WIDTH 640
#define HEIGHT 480
#define FRAME_SIZE (WIDTH * HEIGHT * 2)

/* Version 0.12 takes no second writer, so each test loads it anew. */
static void
load_loopback (const gchar *options)
{
  g_autofree gchar *modules = g_shell_quote (guest_node ("MODULES"));

  if (g_file_test (LOOPBACK, G_FILE_TEST_EXISTS))
    g_free (guest_output ("busybox rmmod v4l2loopback"));
  g_free (guest_output (
      "busybox insmod %s/v4l2loopback.ko video_nr=20 %s", modules, options));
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

  load_loopback ("");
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

  load_loopback ("");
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

#define RECORDING "/dev/shm/recording"
#define UNMIRROR " ! videoflip video-direction=horiz"
#define ZOOMED(zoom) \
  WINDOW (WIDTH *(1 - 1 / (zoom)) / 2, HEIGHT * (1 - 1 / (zoom)) / 2, \
      WIDTH / (zoom), HEIGHT / (zoom))

static gint
count_recorded (void)
{
  struct stat status;

  return stat (RECORDING, &status) == 0 ? (gint) (status.st_size / FRAME_SIZE)
                                        : 0;
}

static GPid
start_recording (void)
{
  g_auto (GStrv) command = g_strsplit ("v4l2-ctl --silent -d " LOOPBACK
                                       " --stream-mmap --stream-to=" RECORDING,
      " ", -1);
  GPid pid;

  fail_unless (g_spawn_async (NULL, command, NULL,
      G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD, NULL, NULL, &pid, NULL));
  GUEST_WAIT_UNTIL (count_recorded () > 0);
  return pid;
}

static void
assert_recorded (gint index, SelWindow window)
{
  g_free (guest_output ("dd status=none if=" RECORDING
                        " of=/dev/shm/frame bs=%d skip=%d count=1",
      FRAME_SIZE, index));

  g_autoptr (Run) run =
      run_new ("filesrc location=/dev/shm/frame ! rawvideoparse format=yuy2 "
               "width=%d height=%d" UNMIRROR,
          WIDTH, HEIGHT);
  g_autoptr (GstSample) sample = run_pull (run);

  webcam_assert_shows (sample, window);
}

/* One reader at a time: on version 0.12 a second one takes the first one's
 * buffers away. */
GST_START_TEST (a_virtual_camera_zooms_under_its_reader)
{
  g_autoptr (GstElement) feed = gst_parse_launch (
      "v4l2selsrc name=src device=" WEBCAM
      " zoom=2 video-direction=horiz ! v4l2selsink name=sink device=" LOOPBACK,
      NULL);
  g_autoptr (GstElement) src = gst_bin_get_by_name (GST_BIN (feed), "src");
  g_autoptr (Run) run = run_new ("v4l2src device=" LOOPBACK UNMIRROR);
  gboolean is_gstreamer = __i__;

  load_loopback (is_gstreamer ? "exclusive_caps=1" : "");
  webcam_plug ("Y640x480@30,M640x480@30");
  gst_element_set_state (feed, GST_STATE_PLAYING);
  GUEST_WAIT_UNTIL (count_rendered (feed) >= 2);

  GPid recorder = is_gstreamer ? 0 : start_recording ();
  g_autoptr (GstSample) before = is_gstreamer ? run_pull (run) : NULL;
  guint64 count = count_rendered (feed);

  g_object_set (src, "zoom", 4.0, NULL);
  GUEST_WAIT_UNTIL (count_rendered (feed) >= count + 3);
  if (is_gstreamer) {
    /* v4l2src has taken a frame or two ahead. */
    for (gint i = 0; i < 2; i++)
      gst_sample_unref (run_pull (run));

    g_autoptr (GstSample) after = run_pull (run);

    webcam_assert_shows (before, ZOOMED (2.0));
    webcam_assert_shows (after, ZOOMED (4.0));
    run_assert_quiet (run);
    run_set_state (run, GST_STATE_NULL);
  } else {
    gint last = count_recorded () + 1;

    GUEST_WAIT_UNTIL (count_recorded () > last);
    kill (recorder, SIGKILL);
    waitpid (recorder, NULL, 0);
    assert_recorded (0, ZOOMED (2.0));
    assert_recorded (last, ZOOMED (4.0));
  }
  gst_element_set_state (feed, GST_STATE_NULL);
}
GST_END_TEST

static void
push_picture (Rig *rig, const gchar *caps)
{
  gst_harness_set_src_caps_str (rig->harness, caps);

  GstVideoInfo info = rig_input_info (rig);
  g_autoptr (GstBuffer) picture = screen_picture (&info);

  /* Enough to replace every frame that the driver has. */
  for (gint i = 0; i < 4; i++)
    rig_push (rig, picture);
  rig_assert_quiet (rig);
}

static void
assert_reads (gint fd, ScreenShot shot)
{
  g_autoptr (GstBuffer) buffer =
      gst_buffer_new_allocate (NULL, FRAME_SIZE, NULL);
  GstVideoInfo info;
  GstVideoFrame frame;

  gst_video_info_set_format (&info, GST_VIDEO_FORMAT_YUY2, WIDTH, HEIGHT);
  fail_unless (gst_video_frame_map (&frame, &info, buffer, GST_MAP_READWRITE));
  fail_unless_equals_int (read (fd, frame.data[0], FRAME_SIZE), FRAME_SIZE);

  g_autofree gchar *fault = screen_find_fault (&frame, shot);

  fail_if (fault, "%s", fault);
  gst_video_frame_unmap (&frame);
}

/* The second start finds the format that the reader holds on to. */
GST_START_TEST (a_reader_outlasts_any_input)
{
  g_autofree gchar *sink = g_strdup_printf (
      "v4l2selsink async=false sync=false device=" LOOPBACK " io-mode=%s",
      io_modes[__i__]);

  load_loopback ("");

  Rig *rig = rig_new (sink, NULL, NULL, READS_NOTHING);

  push_picture (rig, RAW (YUY2, 640, 480));

  gint fd = open (LOOPBACK, O_RDWR);

  assert_reads (
      fd, (ScreenShot){ WINDOW (0, 0, 640, 480), RECT (0, 0, 640, 480) });
  rig_assert_path (rig, "none");
  push_picture (rig, RAW (NV12, 640, 360));
  assert_reads (
      fd, (ScreenShot){ WINDOW (0, 0, 640, 360), RECT (0, 60, 640, 360) });
  rig_free (rig);

  rig = rig_new (sink, NULL, NULL, READS_NOTHING);
  push_picture (rig, RAW (I420, 320, 480));
  assert_reads (
      fd, (ScreenShot){ WINDOW (0, 0, 320, 480), RECT (160, 0, 320, 480) });
  rig_free (rig);
  close (fd);
}
GST_END_TEST

CHECK_MAIN (loopback)
{
  add_table_test (tests, crops_what_a_writer_feeds, io_modes);
  tcase_add_test (tests, passes_a_webcam_on);
  tcase_add_loop_test (tests, a_virtual_camera_zooms_under_its_reader, 0, 2);
  add_table_test (tests, a_reader_outlasts_any_input, io_modes);
}
