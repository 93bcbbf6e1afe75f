/* v4l2selsink in a pipeline: negotiation, states and faults.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <linux/videodev2.h>
#include <sys/ioctl.h>

#include "tests/check/sink/fixture.h"
#include "tests/support/run.h"

#define SOURCE "videotestsrc pattern=white "

static GstElement *
launch (const gchar *profile, const gchar *source, const gchar *properties)
{
  g_autofree gchar *description =
      g_strdup_printf ("%s ! " SINK "name=sink %s", source, properties);

  sim_load ("%s", profile);
  return gst_object_ref_sink (gst_parse_launch (description, NULL));
}

static gint
luma_on_display (void)
{
  GstVideoInfo info;
  g_autoptr (GstBuffer) screen = sink_screen (&info);
  guint8 luma = 0;

  gst_buffer_extract (screen,
      info.height / 2 * info.stride[0] + info.stride[0] / 4 * 2, &luma, 1);
  return luma;
}

static void
reach (GstElement *pipeline, GstState state)
{
  gst_element_set_state (pipeline, state);
  fail_unless_equals_int (
      gst_element_get_state (pipeline, NULL, NULL, 30 * GST_SECOND),
      GST_STATE_CHANGE_SUCCESS);
}

static const struct {
  const gchar *profile, *properties, *words;
} faults[] = {
  { "output", "device=/dev/video9", "/dev/video9 does not exist" },
  { "good", "", "is not a video output device" },
  { "m2m", "", "is not a video output device" },
  { "output,forbidden=1", "", "No permission" },
  { "output,busy=1", "", "is busy" },
  { "output", "output=3", "has no output 3" },
  { "output", "norm=PAL", "does not take this \"norm\"" },
  { "output", "output-caps=video/x-raw,format=v210",
      "has no format that suits" },
  { "output-plain,sizes=320x240",
      "output-caps=video/x-raw,width=640,height=480",
      "has no format that suits" },
  { "output", "io-mode=rw", "by this I/O method" },
  { "output,io=mmap", "io-mode=userptr", "this kind of memory" },
  { "output", "crop=<700,0,10,10>", "leaves nothing" },
  { "output", "compose=<700,0,10,10>", "lies outside" },
  { "output", "zoom=1.3 backend=hardware", "needs software" },
  { "output,unplug-after=3", "", "was disconnected" },
  { "output,break-after=3", "", "Input/output error" },
  { "output,stall-after=3", "", "takes no more frames" },
  { "output,fail=STREAMON:EINVAL", "", "VIDIOC_STREAMON" },
  { "output,fail=REQBUFS:ENOMEM", "", "VIDIOC_REQBUFS" },
  { "output,fail=S_FMT:EINVAL", "", "VIDIOC_S_FMT" },
  { "output,nonsense=index", "", "impossible value (index)" },
  { "output,nonsense=stride", "", "impossible value (bytesperline)" },
};

GST_START_TEST (a_fault_is_named)
{
  g_autoptr (GstElement) pipeline = launch (
      faults[__i__].profile, SOURCE "num-buffers=20", faults[__i__].properties);
  g_autofree gchar *error = sink_play (pipeline);

  fail_unless (error && strstr (error, faults[__i__].words), "not '%s': %s",
      faults[__i__].words, error);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  fail_unless_equals_int (sim_usage ().fds, 0);
  fail_unless_equals_int (sim_usage ().mappings, 0);
}
GST_END_TEST

/* The error of the time-out would show that the sink had sat the wait out. */
GST_START_TEST (a_stalled_queue_delays_no_change_of_state)
{
  g_autoptr (GstElement) pipeline =
      launch ("output,stall-after=3", SOURCE "num-buffers=30", "");

  reach (pipeline, GST_STATE_PLAYING);
  while (sim_count (NODE, VIDIOC_QBUF) < 6)
    g_usleep (1000);
  g_usleep (20000);
  reach (pipeline, __i__ ? GST_STATE_PAUSED : GST_STATE_READY);
  sim_set (NODE, "stall-after=-1");
  sink_play_to_end (pipeline);
  /* The first frame goes out twice, and after the pause none is lost. */
  fail_unless (!__i__ || sim_count (NODE, VIDIOC_QBUF) == 31, "%u frames",
      sim_count (NODE, VIDIOC_QBUF));
  gst_element_set_state (pipeline, GST_STATE_NULL);
}
GST_END_TEST

GST_START_TEST (prerolls_and_shows_the_frame_of_a_seek)
{
  g_autoptr (GstElement) pipeline =
      launch ("output", SOURCE "name=src num-buffers=9", "");
  g_autoptr (GstElement) src = gst_bin_get_by_name (GST_BIN (pipeline), "src");

  reach (pipeline, GST_STATE_PAUSED);
  fail_unless_equals_int (luma_on_display (), 235);
  gst_util_set_object_arg (G_OBJECT (src), "pattern", "black");
  fail_unless (gst_element_seek_simple (
      pipeline, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH, GST_SECOND));
  reach (pipeline, GST_STATE_PAUSED);
  fail_unless_equals_int (luma_on_display (), 16);
  sink_play_to_end (pipeline);
  fail_unless_equals_int (sim_count (NODE, VIDIOC_STREAMON), 1);
  gst_element_set_state (pipeline, GST_STATE_NULL);
}
GST_END_TEST

GST_START_TEST (restores_the_selection_and_starts_again)
{
  g_autoptr (GstElement) pipeline = launch (__i__ ? "output-legacy" : "output",
      SOURCE "num-buffers=3", "crop=<10,20,200,100> compose=<100,50,400,200>");
  SimState before = sim_state (NODE);

  for (gint round = 0; round < 2; round++) {
    sink_play_to_end (pipeline);
    fail_if (sim_state (NODE).compose.w == before.compose.w);
    fail_unless_equals_int (sim_state (NODE).streaming, TRUE);
    reach (pipeline, GST_STATE_READY);

    SimState after = sim_state (NODE);

    fail_unless (memcmp (&after.crop, &before.crop, sizeof (SimRect)) == 0 &&
        memcmp (&after.compose, &before.compose, sizeof (SimRect)) == 0);
    fail_unless_equals_int (after.buffers, 0);
  }
  gst_element_set_state (pipeline, GST_STATE_NULL);
}
GST_END_TEST

GST_START_TEST (starts_again_on_a_device_that_is_back)
{
  g_autoptr (GstElement) pipeline =
      launch ("output,unplug-after=3", SOURCE "num-buffers=9", "");
  g_autofree gchar *error = sink_play (pipeline);

  fail_unless (error && strstr (error, "was disconnected"));
  reach (pipeline, GST_STATE_READY);
  gst_bus_set_flushing (GST_ELEMENT_BUS (pipeline), TRUE);
  gst_bus_set_flushing (GST_ELEMENT_BUS (pipeline), FALSE);
  sim_replug (NODE);
  sink_play_to_end (pipeline);
  fail_unless_equals_int (luma_on_display (), 235);
  gst_element_set_state (pipeline, GST_STATE_NULL);
}
GST_END_TEST

/* Upstream takes buffers in one thread while the sink restarts the device in
 * another. */
GST_START_TEST (shares_its_buffers_across_a_queue)
{
  g_autoptr (GstElement) pipeline = launch ("output,bounds=160x120,live=ebusy",
      SOURCE "! queue max-size-buffers=4", "fit=stretch");
  g_autoptr (GstElement) sink =
      gst_bin_get_by_name (GST_BIN (pipeline), "sink");

  reach (pipeline, GST_STATE_PLAYING);
  for (gint i = 0; i < 20; i++) {
    guint frames = sim_state (NODE).frames;

    gst_util_set_object_arg (
        G_OBJECT (sink), "compose", i % 2 ? "<>" : "<40,30,80,60>");
    while (sim_state (NODE).frames < frames + 12) {
      fail_if (
          gst_bus_pop_filtered (GST_ELEMENT_BUS (pipeline), GST_MESSAGE_ERROR));
      g_usleep (1000);
    }
  }
  reach (pipeline, GST_STATE_PAUSED);
  fail_unless_equals_int (luma_on_display (), 235);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  fail_unless_equals_int (sim_usage ().mappings, 0);
}
GST_END_TEST

static SelRect
compose_bounds (GstElement *sink)
{
  g_auto (GValue) value = G_VALUE_INIT;

  g_object_get_property (G_OBJECT (sink), "compose-bounds", &value);
  return RECT (0, 0, g_value_get_int (gst_value_array_get_value (&value, 2)),
      g_value_get_int (gst_value_array_get_value (&value, 3)));
}

static const struct {
  const gchar *profile, *properties;
  SelSize when_ready, when_playing;
  guint32 format;
  const gchar *path;
} displays[] = {
  { "output", "", { 640, 480 }, { 640, 480 }, V4L2_PIX_FMT_YUYV, "none" },
  { "output,formats=NV12 YUYV,compose=0", "", { 640, 480 }, { 640, 480 },
      V4L2_PIX_FMT_NV12, "none" },
  { "output,inputs=hdmi tv,compose=0,bounds=720x576", "output=1 norm=PAL",
      { 720, 576 }, { 720, 576 }, V4L2_PIX_FMT_YUYV, "none" },
  { "output-legacy", "", { 720, 576 }, { 720, 576 }, V4L2_PIX_FMT_YUYV,
      "hardware" },
  { "output-plain,formats=XBGR32 YUYV", "", { 0, 0 }, { 320, 240 },
      V4L2_PIX_FMT_YUYV, "none" },
  { "output-plain", "output-caps=video/x-raw,format=I420,width=800,height=450",
      { 800, 450 }, { 800, 450 }, V4L2_PIX_FMT_YUV420, "none" },
};

GST_START_TEST (a_free_source_makes_what_the_display_takes)
{
  g_autoptr (GstElement) pipeline = launch (displays[__i__].profile,
      SOURCE "num-buffers=3", displays[__i__].properties);
  g_autoptr (GstElement) sink =
      gst_bin_get_by_name (GST_BIN (pipeline), "sink");

  reach (pipeline, GST_STATE_READY);
  fail_unless (sel_rect_equal (
      compose_bounds (sink), sel_rect_of_size (displays[__i__].when_ready)));
  sink_play_to_end (pipeline);
  fail_unless (sel_rect_equal (
      compose_bounds (sink), sel_rect_of_size (displays[__i__].when_playing)));
  fail_unless_equals_int (sim_state (NODE).format, displays[__i__].format);
  fail_unless_equals_int (luma_on_display (), 235);
  run_assert_path (sink, displays[__i__].path);
  gst_element_set_state (pipeline, GST_STATE_NULL);
}
GST_END_TEST

GST_START_TEST (a_camera_keeps_its_size)
{
  g_autoptr (GstElement) pipeline = launch ("output;good,paced=0",
      "v4l2selsrc device=/dev/video1 num-buffers=2", "crop=<700,500,320,200>");

  sink_play_to_end (pipeline);
  fail_unless (
      sim_state (NODE).bounds.w == 1280 && sim_state (NODE).crop.x == 700);
  gst_element_set_state (pipeline, GST_STATE_NULL);
}
GST_END_TEST

/* The driver's answers are the same whatever it is asked. White is 255 in full
 * range. */
static const struct {
  const gchar *profile, *caps;
  gint white;
  const gchar *path;
} colours[] = {
  { "output,colorspace=8", VGA ",colorimetry=2:4:16:1", 235, "none" },
  { "output,colorspace=8", VGA ",colorimetry=1:4:7:1", 235, "software" },
  { "output,colorspace=7", VGA ",colorimetry=bt601", 255, "software" },
  { "output,colorspace=0", VGA ",colorimetry=1:4:7:1", 255, "none" },
  { "output,colorspace=8,formats=YUYV", RAW (BGRx, 640, 480), 235, "software" },
  { "output,colorspace=8",
      RAW (I420, 640, 480) ",colorimetry=1:4:7:1 ! jpegenc", 235, "software" },
};

GST_START_TEST (colours_are_converted_only_if_the_device_reads_them_otherwise)
{
  g_autofree gchar *source = g_strconcat (SOURCE
      "num-buffers=2 ! video/x-raw,format=RGB ! videoconvert ! ",
      colours[__i__].caps, NULL);
  g_autoptr (GstElement) pipeline = launch (colours[__i__].profile, source, "");
  g_autoptr (GstElement) sink =
      gst_bin_get_by_name (GST_BIN (pipeline), "sink");

  sink_play_to_end (pipeline);
  fail_unless_equals_int (luma_on_display (), colours[__i__].white);
  run_assert_path (sink, colours[__i__].path);
  gst_element_set_state (pipeline, GST_STATE_NULL);
}
GST_END_TEST

GST_START_TEST (has_the_properties_of_a_device)
{
  g_autoptr (Rig) rig = sink_new ("output,rates=30 15,controls=1",
      "extra-controls=c,brightness=77 output-caps=video/x-raw,framerate=15/1",
      VGA);
  struct v4l2_streamparm parameters = { .type = V4L2_BUF_TYPE_VIDEO_OUTPUT };
  g_autofree gchar *name = NULL;
  guint flags;
  gint fd;

  sink_push (rig, 1);
  g_object_get (rig->element, "device-name", &name, "device-fd", &fd, "flags",
      &flags, NULL);
  fail_unless_equals_string (name, "Simulated output");
  fail_unless_equals_int (flags, V4L2_CAP_VIDEO_OUTPUT);
  fail_unless_equals_int (sim_control (NODE, V4L2_CID_BRIGHTNESS), 77);
  fail_unless (ioctl (fd, VIDIOC_G_PARM, &parameters) == 0);
  fail_unless_equals_int (parameters.parm.output.timeperframe.denominator, 15);
}
GST_END_TEST

CHECK_MAIN (sink_states)
{
  add_table_test (tests, a_fault_is_named, faults);
  tcase_add_loop_test (tests, a_stalled_queue_delays_no_change_of_state, 0, 2);
  tcase_add_test (tests, prerolls_and_shows_the_frame_of_a_seek);
  tcase_add_loop_test (tests, restores_the_selection_and_starts_again, 0, 2);
  add_table_test (tests, a_free_source_makes_what_the_display_takes, displays);
  add_table_test (tests,
      colours_are_converted_only_if_the_device_reads_them_otherwise, colours);
  tcase_add_test (tests, starts_again_on_a_device_that_is_back);
  tcase_add_test (tests, shares_its_buffers_across_a_queue);
  tcase_add_test (tests, a_camera_keeps_its_size);
  tcase_add_test (tests, has_the_properties_of_a_device);
}
