/* The simulator's pixels, buffers and faults.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/sim/check/client.h"

#include <libv4l2.h>
#include <signal.h>

#define SMALL "bounds=320x240,paced=0"
#define WHOLE ((SimWindow){ 0, 0, 320, 240 })
#define GREY_SIZE (320 * 240)

static const struct {
  guint32 fourcc;
  GstVideoFormat format;
} formats[] = {
  { V4L2_PIX_FMT_YUYV, GST_VIDEO_FORMAT_YUY2 },
  { V4L2_PIX_FMT_UYVY, GST_VIDEO_FORMAT_UYVY },
  { V4L2_PIX_FMT_NV12, GST_VIDEO_FORMAT_NV12 },
  { V4L2_PIX_FMT_NV12M, GST_VIDEO_FORMAT_NV12 },
  { V4L2_PIX_FMT_YUV420, GST_VIDEO_FORMAT_I420 },
  { V4L2_PIX_FMT_YUV420M, GST_VIDEO_FORMAT_I420 },
  { V4L2_PIX_FMT_NV16, GST_VIDEO_FORMAT_NV16 },
  { V4L2_PIX_FMT_BGR24, GST_VIDEO_FORMAT_BGR },
  { V4L2_PIX_FMT_XBGR32, GST_VIDEO_FORMAT_BGRx },
  { V4L2_PIX_FMT_Y16, GST_VIDEO_FORMAT_GRAY16_LE },
};

static gboolean
shows (Client *client, GstVideoFormat format, SimWindow window)
{
  return client_compare (client, format, SIM_PATTERN_HASH, window).max == 0;
}

GST_START_TEST (a_crop_equals_the_cut_of_the_whole)
{
  Client client =
      client_open ("crop-only,mplane=1,stride-align=64,data-offset=48," SMALL);
  GstVideoFormat format = formats[__i__].format;
  SimRect cut = { 34, 22, 100, 60 };
  SimWindow window = { 34, 22, 100, 60 };
  GstVideoFrame whole;

  client_set_format (&client, formats[__i__].fourcc, 320, 240);
  assert_ok (client_start (&client));
  fail_unless (shows (&client, format, WHOLE));
  whole = client_frame (&client, format);
  assert_ok (client_stop (&client));
  fail_if (sim_compare (&whole, &cut, SIM_PATTERN_HASH, window).max > 0);

  assert_ok (client_select (&client, CROP, 0, cut));
  assert_ok (client_start (&client));
  fail_unless (shows (&client, format, window));
  window.x++;
  fail_if (shows (&client, format, window));
}
GST_END_TEST;

GST_START_TEST (a_scaled_picture_tells_its_window)
{
  Client client = client_open ("m2m"), output = client_output (&client);
  GstVideoFormat format = GST_VIDEO_FORMAT_NV12;
  GstVideoFrame frame;

  client_set_format (&output, V4L2_PIX_FMT_NV12, 320, 240);
  client_set_format (&client, V4L2_PIX_FMT_NV12, 200, 200);
  assert_ok (client_select (&output, CROP, 0, RECT (40, 30, 222, 150)));
  assert_ok (client_select (&client, COMPOSE, 0, RECT (10, 20, 160, 170)));
  assert_ok (client_start (&output));
  frame = client_frame (&output, format);
  sim_render (&frame, SIM_PATTERN_SMOOTH, NULL);
  assert_ok (client_start (&client));
  assert_ok (client_dequeue (&client));
  assert_ok (client_dequeue (&client));

  frame = client_frame (&client, format);
  for (gint i = 0; i < 3; i++) {
    SimWindow window = { 40 + (i == 1) * 0.5, 30 + (i == 2) * 0.5, 222, 150 };
    gdouble mean = sim_compare (
        &frame, &RECT (10, 20, 160, 170), SIM_PATTERN_SMOOTH, window)
                       .mean;

    fail_unless (i == 0 ? mean < 0.6 : mean > 1, "window %d: %g", i, mean);
  }
}
GST_END_TEST;

GST_START_TEST (an_extreme_ratio_hangs_the_rga)
{
  Client client = client_open ("rockchip-rga"),
         output = client_output (&client);

  client_set_format (&client, 0, 34, 34);
  assert_ok (client_start (&output));
  assert_ok (client_start (&client));
  ck_assert_int_eq (client_poll (&client, POLLIN | POLLOUT, 20), 0);
}
GST_END_TEST;

GST_START_TEST (live_changes_apply_when_the_profile_says)
{
  Client client = client_open (
      "crop-only,formats=GREY,size=100x100,live=yes,live-delay=1," SMALL);

  assert_ok (client_start (&client));
  assert_ok (client_select (&client, CROP, 0, RECT (5, 7, 100, 100)));
  fail_unless (
      shows (&client, GST_VIDEO_FORMAT_GRAY8, (SimWindow){ 0, 0, 100, 100 }));
  fail_unless (
      shows (&client, GST_VIDEO_FORMAT_GRAY8, (SimWindow){ 5, 7, 100, 100 }));
  assert_error (client_select (&client, CROP, 0, RECT (5, 7, 50, 50)), EBUSY);

  sim_set (VIDEO0, "live=deferred");
  assert_ok (client_select (&client, CROP, 0, RECT (9, 9, 100, 100)));
  fail_unless (
      shows (&client, GST_VIDEO_FORMAT_GRAY8, (SimWindow){ 5, 7, 100, 100 }));
  assert_ok (client_stop (&client));
  assert_ok (client_start (&client));
  fail_unless (
      shows (&client, GST_VIDEO_FORMAT_GRAY8, (SimWindow){ 9, 9, 100, 100 }));
}
GST_END_TEST;

static void
assert_whole_picture (gpointer data, GstVideoFormat format)
{
  GstVideoFrame frame = { 0 };

  gst_video_info_set_format (&frame.info, format, 320, 240);
  for (guint i = 0; i < frame.info.finfo->n_planes; i++)
    frame.data[i] = (guint8 *) data + frame.info.offset[i];
  fail_if (sim_compare (&frame, NULL, SIM_PATTERN_HASH, WHOLE).max > 0);
}

GST_START_TEST (fields_hold_alternate_rows)
{
  Client client = client_open ("good,formats=GREY,fields=alternate," SMALL);
  g_autofree guint8 *woven = g_malloc (GREY_SIZE);

  assert_rect (client_size (&client), 0, 0, 320, 120);
  assert_rect (client_target (&client, COMPOSE), 0, 0, 320, 120);
  assert_ok (client_start (&client));
  for (gint field = 0; field < 2; field++) {
    const guint8 *rows;

    assert_ok (client_cycle (&client));
    ck_assert_int_eq (client.buffer.field, V4L2_FIELD_TOP + field);
    rows = client_frame (&client, GST_VIDEO_FORMAT_GRAY8).data[0];
    for (gint y = 0; y < 120; y++)
      memcpy (woven + (2 * y + field) * 320, rows + y * 320, 320);
  }
  assert_whole_picture (woven, GST_VIDEO_FORMAT_GRAY8);
}
GST_END_TEST;

GST_START_TEST (libv4l2_converts_the_vendor_format)
{
  struct v4l2_format format = { CAPTURE,
    .fmt.pix = { 320, 240, V4L2_PIX_FMT_YUV420 } };
  g_autofree guint8 *data = g_malloc (GREY_SIZE * 3 / 2);
  gint fd;

  sim_load ("vendor,sizes=320x240,paced=0");
  fd = v4l2_open (VIDEO0, O_RDWR);
  assert_ok (v4l2_ioctl (fd, VIDIOC_S_FMT, &format));
  ck_assert_int_eq (v4l2_read (fd, data, GREY_SIZE * 3 / 2), GREY_SIZE * 3 / 2);
  assert_whole_picture (data, GST_VIDEO_FORMAT_I420);
  v4l2_close (fd);
  ck_assert_int_eq (sim_usage ().fds + sim_usage ().mappings, 0);
}
GST_END_TEST;

GST_START_TEST (the_client_may_bring_the_memory)
{
  Client client = client_open ("formats=GREY," SMALL);
  gint memory = memfd_create ("frame", 0);
  struct v4l2_requestbuffers request = { 1, CAPTURE,
    __i__ ? V4L2_MEMORY_DMABUF : V4L2_MEMORY_USERPTR };
  struct v4l2_buffer buffer = { 0, CAPTURE, .memory = request.memory,
    .m.fd = memory };
  gpointer data;

  assert_ok (ftruncate (memory, GREY_SIZE));
  data = mmap (NULL, GREY_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, memory, 0);
  if (request.memory == V4L2_MEMORY_USERPTR)
    buffer.m.userptr = (gulong) data;
  assert_ok (client_call (client.fd, VIDIOC_REQBUFS, &request));
  buffer.length = GREY_SIZE - 1;
  assert_error (client_call (client.fd, VIDIOC_QBUF, &buffer), EINVAL);
  buffer.length = GREY_SIZE;
  assert_ok (client_call (client.fd, VIDIOC_QBUF, &buffer));
  assert_ok (client_call (client.fd, VIDIOC_STREAMON, &client.type));
  assert_ok (client_dequeue (&client));
  assert_whole_picture (data, GST_VIDEO_FORMAT_GRAY8);
}
GST_END_TEST;

GST_START_TEST (exported_buffers_outlive_the_queue)
{
  Client client = client_open ("formats=GREY,orphans=0," SMALL),
         other = client_open (NULL);
  struct v4l2_exportbuffer export = { CAPTURE, .flags = O_RDONLY };
  gpointer data;

  assert_ok (client_start (&client));
  assert_error (client_request (&other, 2), EBUSY);
  assert_ok (client_dequeue (&client));
  assert_ok (client_call (client.fd, VIDIOC_EXPBUF, &export));
  assert_error (client_stop (&client), EBUSY);
  sim_set (VIDEO0, "orphans=1");
  assert_ok (client_stop (&client));
  close (client.fd);
  close (other.fd);

  fail_unless (mmap (NULL, GREY_SIZE, PROT_WRITE, MAP_SHARED, export.fd, 0) ==
      MAP_FAILED);
  data = mmap (NULL, GREY_SIZE, PROT_READ, MAP_SHARED, dup (export.fd), 0);
  assert_whole_picture (data, GST_VIDEO_FORMAT_GRAY8);
  ck_assert_int_eq (sim_usage ().fds, 2);
  ck_assert_int_eq (sim_usage ().mappings, 1);
}
GST_END_TEST;

GST_START_TEST (untouchable_pixels_cannot_be_read)
{
  Client client = client_open ("untouchable=1," SMALL);

  assert_ok (client_start (&client));
  signal (SIGSEGV, SIG_DFL);
  shows (&client, GST_VIDEO_FORMAT_YUY2, WHOLE);
}
GST_END_TEST;

GST_START_TEST (paced_frames_keep_their_interval)
{
  Client client = client_open ("bounds=64x64,rates=100");
  GstClockTime start;

  assert_ok (client_start (&client));
  assert_ok (client_cycle (&client));
  start = GST_TIMEVAL_TO_TIME (client.buffer.timestamp);
  for (gint i = 0; i < 4; i++)
    assert_ok (client_cycle (&client));
  assert_equals_uint64 (GST_TIMEVAL_TO_TIME (client.buffer.timestamp) - start,
      client.buffer.sequence * 10 * GST_MSECOND);
}
GST_END_TEST;

/* Some of these time-outs run out while the call is being set up. */
GST_START_TEST (the_shortest_waits_end_without_an_error)
{
  Client client = client_open ("stall-after=0," SMALL);
  struct pollfd request = { client.fd, POLLIN };
  gint results = 0;

  assert_ok (client_start (&client));
  for (gint i = 0; i < 3000; i++)
    results |= ppoll (&request, 1, &(struct timespec){ 0, i % 3 * 1000 }, NULL);
  assert_ok (results);
}
GST_END_TEST;

GST_START_TEST (faults_strike_and_mend)
{
  Client client =
      client_open ("formats=GREY,error-frames=2,short-frames=3,gaps=1," SMALL);

  assert_ok (client_start (&client));
  for (guint frame = 1; frame <= 3; frame++) {
    assert_ok (client_cycle (&client));
    ck_assert_int_eq (
        !!(client.buffer.flags & V4L2_BUF_FLAG_ERROR), frame == 2);
    ck_assert_int_eq (client.buffer.bytesused < GREY_SIZE, frame == 3);
    ck_assert_int_eq (client.buffer.sequence, 2 * (frame - 1));
  }
  sim_set (VIDEO0, "stall-after=0");
  ck_assert_int_eq (client_poll (&client, POLLIN, 10), 0);
  sim_set (VIDEO0, "stall-after=-1,fail=DQBUF:ENOMEM@2,break-after=5");
  assert_ok (client_cycle (&client));
  assert_error (client_cycle (&client), ENOMEM);
  assert_ok (client_cycle (&client));
  assert_error (client_cycle (&client), EIO);
  assert_ok (client_stop (&client));

  sim_set (VIDEO0, "unplug-after=1");
  assert_ok (client_start (&client));
  assert_ok (client_cycle (&client));
  assert_error (client_cycle (&client), ENODEV);
  fail_unless (open (VIDEO0, O_RDWR) < 0 && errno == ENOENT);
  sim_replug (VIDEO0);
  assert_error (client_request (&client, 0), ENODEV);
  client = client_open (NULL);
  assert_ok (client_start (&client));
}
GST_END_TEST;

GST_START_TEST (a_driver_can_talk_nonsense)
{
  Client client = client_open ("good,nonsense=index,timestamps=zero," SMALL);
  struct v4l2_format format = { CAPTURE };

  assert_ok (client_start (&client));
  assert_ok (client_dequeue (&client));
  fail_unless (client.buffer.index >= VIDEO_MAX_FRAME);
  assert_equals_uint64 (GST_TIMEVAL_TO_TIME (client.buffer.timestamp), 0);
  sim_set (VIDEO0, "nonsense=empty-rectangle");
  assert_rect (client_target (&client, CROP), 0, 0, 0, 0);
  sim_set (VIDEO0, "nonsense=stride,interrupt=2,forbidden=1");
  assert_ok (client_call (client.fd, VIDIOC_G_FMT, &format));
  fail_unless (format.fmt.pix.bytesperline < format.fmt.pix.width);
  assert_error (client_call (client.fd, VIDIOC_G_FMT, &format), EINTR);
  fail_unless (open (VIDEO0, O_RDWR) < 0 && errno == EACCES);
}
GST_END_TEST;

GST_START_TEST (standards_and_flips_change_the_picture)
{
  Client client = client_open ("tv,formats=GREY,paced=0");
  struct v4l2_control flip = { V4L2_CID_HFLIP, 1 };
  v4l2_std_id standard = V4L2_STD_NTSC;

  assert_ok (client_call (client.fd, VIDIOC_S_STD, &standard));
  assert_rect (client_size (&client), 0, 0, 720, 480);
  assert_ok (client_call (client.fd, VIDIOC_S_CTRL, &flip));
  ck_assert_int_eq (sim_control (VIDEO0, V4L2_CID_HFLIP), 1);
  assert_ok (client_start (&client));
  fail_unless (shows (
      &client, GST_VIDEO_FORMAT_GRAY8, (SimWindow){ 720, 0, -720, 480 }));
}
GST_END_TEST;

static gpointer
change_source (gpointer unused)
{
  sim_change_source (VIDEO0, 640, 360);
  return NULL;
}

GST_START_TEST (a_source_change_wakes_the_client)
{
  Client client = client_open ("hdmi," SMALL);
  struct v4l2_event_subscription subscription = { V4L2_EVENT_SOURCE_CHANGE };
  struct v4l2_event event;
  struct v4l2_dv_timings timings;
  GThread *thread;

  assert_ok (client_call (client.fd, VIDIOC_SUBSCRIBE_EVENT, &subscription));
  assert_ok (client_start (&client));
  thread = g_thread_new ("signal", change_source, NULL);
  ck_assert_int_eq (client_poll (&client, POLLPRI, -1), POLLPRI);
  g_thread_join (thread);
  assert_ok (client_call (client.fd, VIDIOC_DQEVENT, &event));
  assert_ok (client_call (client.fd, VIDIOC_QUERY_DV_TIMINGS, &timings));
  assert_error (client_call (client.fd, VIDIOC_S_DV_TIMINGS, &timings), EBUSY);
  assert_ok (client_stop (&client));
  assert_ok (client_call (client.fd, VIDIOC_S_DV_TIMINGS, &timings));
  assert_rect (client_size (&client), 0, 0, 640, 360);
}
GST_END_TEST;

static Suite *
streams_suite (void)
{
  Suite *suite = suite_create ("simulated streams");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (
      tests, a_crop_equals_the_cut_of_the_whole, 0, G_N_ELEMENTS (formats));
  tcase_add_test (tests, a_scaled_picture_tells_its_window);
  tcase_add_test (tests, an_extreme_ratio_hangs_the_rga);
  tcase_add_test (tests, live_changes_apply_when_the_profile_says);
  tcase_add_test (tests, fields_hold_alternate_rows);
  tcase_add_test (tests, libv4l2_converts_the_vendor_format);
  tcase_add_loop_test (tests, the_client_may_bring_the_memory, 0, 2);
  tcase_add_test (tests, exported_buffers_outlive_the_queue);
  if (g_strcmp0 (g_getenv ("CK_FORK"), "no") != 0)
    tcase_add_test_raise_signal (
        tests, untouchable_pixels_cannot_be_read, SIGSEGV);
  tcase_add_test (tests, paced_frames_keep_their_interval);
  tcase_add_test (tests, the_shortest_waits_end_without_an_error);
  tcase_add_test (tests, faults_strike_and_mend);
  tcase_add_test (tests, a_driver_can_talk_nonsense);
  tcase_add_test (tests, standards_and_flips_change_the_picture);
  tcase_add_test (tests, a_source_change_wakes_the_client);
  return suite;
}

GST_CHECK_MAIN (streams);
