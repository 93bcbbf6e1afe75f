/* When v4l2selcrop converts, to what, and with which pixels.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/run.h"
#include "tests/support/suite.h"

#define FORMATS(list) "video/x-raw,format={" list "}"

static const struct {
  const gchar *input, *downstream, *output;
} choices[] = {
  { RAW (YUY2, 64, 48), FORMATS ("RGB,I420,YUY2"), "format=YUY2" },
  { RAW (YUY2, 64, 48), FORMATS ("GRAY8,RGB16,I420,Y444,Y42B"), "format=Y42B" },
  { RAW (YUY2, 64, 48), FORMATS ("NV12,BGRx"),
      "format=BGRx,colorimetry=1:1:16:4" },
  { RAW (NV12, 64, 48), FORMATS ("I420_10LE,Y444,YV12"), "format=YV12" },
  { RAW (NV12, 64, 48), FORMATS ("GRAY8") ";" FORMATS ("RGB"), "format=RGB" },
  { RAW (RGBA, 64, 48), FORMATS ("RGB,BGRx,AYUV,ABGR"), "format=ABGR" },
  { RAW (BGRx, 64, 48), FORMATS ("RGBA,Y444,RGB"), "format=RGB" },
  { RAW (P010_10LE, 64, 48), FORMATS ("NV12,I420_10LE"), "format=I420_10LE" },
  { RAW (GRAY8, 64, 48), FORMATS ("RGB,I420"), "format=I420" },
  { RAW (BGRx, 64, 48), FORMATS ("I420"),
      "colorimetry=2:4:7:1,chroma-site=jpeg" },
  { RAW (BGRx, 64, 48), FORMATS ("I420") ",height=600",
      "colorimetry=2:3:7:1,chroma-site=mpeg2" },
  /* The input's own, also where GStreamer would assume others at the new size.
   */
  { RAW (YUY2, 64, 48), FORMATS ("I420") ",height=600",
      "colorimetry=bt601,chroma-site=jpeg" },
  { RAW (I420, 64, 48) ",colorimetry=1:4:5:1", FORMATS ("NV12"),
      "colorimetry=1:4:5:1" },
  { RAW (I420, 64, 48) ",colorimetry=bt601",
      FORMATS ("I420") ",colorimetry=bt709", "colorimetry=bt709" },
  { RAW (I420, 64, 48) ",chroma-site=jpeg",
      FORMATS ("I420") ",chroma-site=mpeg2", "chroma-site=mpeg2" },
};

GST_START_TEST (the_least_is_lost_and_the_caps_are_true)
{
  g_autoptr (Rig) rig =
      rig_new ("v4l2selcrop crop=<6,4,48,36>", choices[__i__].input,
          choices[__i__].downstream, __i__ ? READS_BOTH : READS_NOTHING);
  g_autofree gchar *output =
      g_strconcat ("video/x-raw,", choices[__i__].output, NULL);
  g_autoptr (GstBuffer) input = rig_frame (rig);
  SelConvertJob job = rig_job (WINDOW (6, 4, 48, 36), RECT (0));
  GstMapInfo map;

  /* Noise of a camera's strength; see tests/check/scale/colour.c. */
  gst_buffer_map (input, &map, GST_MAP_READWRITE);
  for (gsize i = 0; i < map.size; i++)
    map.data[i] =
        (guint8) (90 + i * 70 / map.size + i % 4 * 9 + map.data[i] % 24);
  gst_buffer_unmap (input, &map);
  job.converts = __i__ > 0;
  rig_assert_job (rig, input, &job);
  rig_assert_output_has (rig, output);
  rig_assert_quiet (rig);
}
GST_END_TEST

GST_START_TEST (a_border_has_its_colour_in_the_output)
{
  g_autoptr (Rig) rig = rig_new (
      "v4l2selcrop fit=letterbox border-color=0x80ff4000", RAW (GRAY8, 64, 32),
      __i__ ? FORMATS ("RGBA") ",width=64,height=64"
            : FORMATS ("I420") ",width=64,height=64",
      READS_NOTHING);
  SelConvertJob job = rig_job (WINDOW (0, 0, 64, 32), RECT (0, 16, 64, 32));

  job.border_argb = 0x80ff4000;
  job.converts = TRUE;
  rig_assert_job (rig, NULL, &job);
}
GST_END_TEST

/* The format in which the frames reach the element. */
static const struct {
  const gchar *upstream, *input;
} chains[] = {
  { "", "RGB" },
  { "! video/x-raw,format={YUY2,RGB}", "RGB" },
  { "! video/x-raw,format=YUY2 ! videoconvert", "RGB" },
  { "! video/x-raw,format=YUY2 ! queue ! videoconvert ! queue", "RGB" },
  { "! video/x-raw,format=YUY2", "YUY2" },
  { "! video/x-raw,format=YUY2 ! tee ! queue", "YUY2" },
  { "! video/x-raw,format=YUY2 ! v4l2selcrop left=8", "YUY2" },
  { "! jpegenc ! jpegdec ! video/x-raw,format=I420", "I420" },
};

GST_START_TEST (upstream_is_asked_for_the_format_first)
{
  g_autoptr (Run) run = run_new (
      "videotestsrc %s ! v4l2selcrop name=crop zoom=2", chains[__i__].upstream);

  run_set_caps (run, FORMATS ("RGB"));
  gst_sample_unref (run_pull (run));

  g_autoptr (GstCaps) caps =
      gst_pad_get_current_caps (run->crop->sinkpads->data);

  fail_unless_equals_string (
      gst_structure_get_string (gst_caps_get_structure (caps, 0), "format"),
      chains[__i__].input);
  run_assert_quiet (run);
}
GST_END_TEST

GST_START_TEST (the_format_can_change_while_playing)
{
  g_autoptr (Run) run = run_new ("videotestsrc pattern=red ! " RAW (
      YUY2, 64, 48) " ! v4l2selcrop name=crop");
  static const gchar *const formats[] = { "video/x-raw,format=RGB",
    "video/x-raw,format=YUY2", "video/x-raw,format=GBR" };
  GstVideoFrame frame;

  for (guint i = 0; i < G_N_ELEMENTS (formats); i++) {
    run_set_caps (run, "%s", formats[i]);
    gst_sample_unref (run_pull (run));

    g_autoptr (GstSample) sample = run_pull (run);

    run_assert_caps (sample, formats[i]);
    run_assert_path (run->crop, i == 1 ? "none" : "software");
    run_map (sample, &frame);
    fail_unless (abs (*GST_VIDEO_FRAME_COMP_DATA (&frame, 0) -
                     (i == 1 ? 81 : 255)) <= 1);
    gst_video_frame_unmap (&frame);
  }
}
GST_END_TEST

CHECK_MAIN (colours)
{
  add_table_test (tests, the_least_is_lost_and_the_caps_are_true, choices);
  tcase_add_loop_test (tests, a_border_has_its_colour_in_the_output, 0, 2);
  add_table_test (tests, upstream_is_asked_for_the_format_first, chains);
  tcase_add_test (tests, the_format_can_change_while_playing);
}
