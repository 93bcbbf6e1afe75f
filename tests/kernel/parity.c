/* With no crop, v4l2selsrc gives what v4l2src gives; and every I/O mode works.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <gst/allocators/allocators.h>

#include "tests/kernel/heap.h"
#include "tests/kernel/vivid.h"

static const struct {
  const gchar *node;
  gint input;
  guint hardware;
  const gchar *caps;
} cases[] = {
  { "VIVID", INPUT_WEBCAM, HAS_ALL, "ANY" },
  { "VIVID", INPUT_WEBCAM, HAS_ALL,
      "video/x-raw,format=RGB,width=640,height=480" },
  { "VIVID", INPUT_WEBCAM, HAS_ALL,
      "video/x-raw,format=I420,width=[1,1000],framerate=30/1" },
  { "VIVID", INPUT_WEBCAM, HAS_ALL, "video/x-bayer,width=640,height=360" },
  /* With a scaler and free caps, v4l2src enlarges TV to 3840x2160. */
  { "VIVID", INPUT_TV, HAS_ALL, "video/x-raw,width=720,height=576" },
  { "VIVID", INPUT_S_VIDEO, HAS_ALL, "video/x-raw,width=720,height=576" },
  { "VIVID", INPUT_S_VIDEO, 0, "video/x-raw" },
  { "VIVID", INPUT_S_VIDEO, HAS_ALL,
      "video/x-raw(format:Interlaced),width=720,height=576" },
  { "VIVID", INPUT_HDMI, HAS_ALL, "ANY" },
  { "VIVID", INPUT_HDMI, 0, "ANY" },
  { "VIVID", INPUT_HDMI, HAS_SCALER,
      "video/x-raw,format=BGRx,width=640,height=360" },
  { "VIVID_MPLANE", INPUT_WEBCAM, HAS_ALL,
      "video/x-raw,format=NV12,width=640,height=360" },
  { "VIVID_MPLANE", INPUT_HDMI, HAS_ALL, "video/x-raw,format=I420" },
};

static GstCaps *
with_inverted_aspect (GstCaps *caps)
{
  GstCaps *inverted = gst_caps_copy (caps);
  gint n, d;

  if (gst_structure_get_fraction (
          gst_caps_get_structure (caps, 0), "pixel-aspect-ratio", &n, &d))
    gst_caps_set_simple (
        inverted, "pixel-aspect-ratio", GST_TYPE_FRACTION, d, n, NULL);
  return inverted;
}

static void
assert_same_bytes (GstBuffer *theirs, GstBuffer *ours, gsize from)
{
  GstMapInfo map;

  fail_unless_equals_uint64 (
      gst_buffer_get_size (ours), gst_buffer_get_size (theirs));
  fail_unless (gst_buffer_map (theirs, &map, GST_MAP_READ));
  fail_unless (
      gst_buffer_memcmp (ours, from, map.data + from, map.size - from) == 0);
  gst_buffer_unmap (theirs, &map);
}

GST_START_TEST (same_caps_and_bytes)
{
  const gchar *node = guest_node (cases[__i__].node);
  const guint field_flags = GST_VIDEO_BUFFER_FLAG_INTERLACED |
      GST_VIDEO_BUFFER_FLAG_TFF | GST_VIDEO_BUFFER_FLAG_ONEFIELD;

  gboolean is_pal =
      cases[__i__].input == INPUT_TV || cases[__i__].input == INPUT_S_VIDEO;

  vivid_prepare (node, cases[__i__].input, cases[__i__].hardware);

  g_autoptr (GstSample) theirs = guest_whole_frame (node, cases[__i__].caps);
  g_autoptr (GstCaps) wanted =
      with_inverted_aspect (gst_sample_get_caps (theirs));
  g_autoptr (Run) run = run_new ("v4l2selsrc device=%s", node);

  run_set_caps (run, "%s", cases[__i__].caps);

  g_autoptr (GstSample) ours = run_pull (run);

  gst_check_caps_equal (gst_sample_get_caps (ours), wanted);
  /* Half of PAL's first row is random, in place of the wide-screen signal. */
  assert_same_bytes (gst_sample_get_buffer (theirs),
      gst_sample_get_buffer (ours), is_pal ? 720 : 0);
  fail_unless_equals_int (
      GST_BUFFER_FLAGS (gst_sample_get_buffer (ours)) & field_flags,
      GST_BUFFER_FLAGS (gst_sample_get_buffer (theirs)) & field_flags);
  run_assert_quiet (run);
}
GST_END_TEST

static GPtrArray *
list_formats (const gchar *element)
{
  g_autoptr (Run) run =
      run_new ("%s device=%s", element, guest_node ("VIVID_MPLANE"));
  GPtrArray *formats = g_ptr_array_new ();

  fail_unless (run_set_state (run, GST_STATE_READY));

  g_autoptr (GstCaps) caps = gst_pad_query_caps (run->src->srcpads->data, NULL);

  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    const gchar *format = g_intern_string (
        gst_structure_get_string (gst_caps_get_structure (caps, i), "format"));

    if (!g_ptr_array_find (formats, format, NULL))
      g_ptr_array_add (formats, (gpointer) format);
  }
  return formats;
}

/* Ours has a few more, at the end. */
GST_START_TEST (same_formats_in_the_same_order)
{
  vivid_prepare (guest_node ("VIVID_MPLANE"), INPUT_HDMI, HAS_ALL);

  g_autoptr (GPtrArray) theirs = list_formats ("v4l2src");
  g_autoptr (GPtrArray) ours = list_formats ("v4l2selsrc");

  fail_unless (theirs->len > 30 && ours->len >= theirs->len);
  for (guint i = 0; i < theirs->len; i++)
    fail_unless_equals_string (ours->pdata[i], theirs->pdata[i]);
}
GST_END_TEST

static const gchar *const io_modes[] = { "auto", "rw", "mmap", "userptr",
  "dmabuf" };

GST_START_TEST (io_mode_with_and_without_software)
{
  const gchar *mode = io_modes[__i__], *node = guest_node ("VIVID");

  vivid_prepare (node, INPUT_HDMI, HAS_ALL);

  g_autoptr (GstSample) whole =
      guest_whole_frame (node, "video/x-raw,format=YUY2," HDMI_SIZE);
  g_autoptr (Run) run = run_new (
      "v4l2selsrc device=%s io-mode=%s crop=<100,50,320,200>", node, mode);
  g_autoptr (GstSample) direct = run_pull (run);

  fail_unless_equals_int (gst_is_dmabuf_memory (gst_buffer_peek_memory (
                              gst_sample_get_buffer (direct), 0)),
      g_str_equal (mode, "dmabuf") || g_str_equal (mode, "auto"));

  /* This restarts the stream while the first frame is still held. */
  rig_set_crop (run->src, RECT (601, 311, 333, 201));

  g_autoptr (GstSample) finished = run_pull (run);

  run_set_state (run, GST_STATE_NULL);
  guest_assert_cut (whole, direct, RECT (100, 50, 320, 200));
  guest_assert_cut (whole, finished, RECT (601, 311, 333, 201));
}
GST_END_TEST

GST_START_TEST (imports_dmabufs)
{
  const gchar *node = guest_node ("VIVID");
  SelRect rect = __i__ ? RECT (101, 51, 333, 201) : RECT (100, 50, 320, 200);

  vivid_prepare (node, INPUT_HDMI, HAS_ALL);

  g_autoptr (GstSample) whole =
      guest_whole_frame (node, "video/x-raw,format=YUY2," HDMI_SIZE);
  g_autoptr (Run) run = run_new (
      "v4l2selsrc device=%s io-mode=dmabuf-import crop=" SEL_RECT_FORMAT, node,
      SEL_RECT_ARGS (rect));

  run->pool = guest_dmabuf_pool_new ();
  for (gint i = 0; i < 6; i++) {
    g_autoptr (GstSample) sample = run_pull (run);

    fail_unless (gst_sample_get_buffer (sample)->pool == run->pool);
    guest_assert_cut (whole, sample, rect);
  }
}
GST_END_TEST

GST_START_TEST (controls_reach_the_driver)
{
  const gchar *node = guest_node ("VIVID");
  g_autoptr (Run) run =
      run_new ("v4l2selsrc device=%s input=0 brightness=100 "
               "extra-controls=\"c,integer_64_bits=(gint64)5000000000\"",
          node);

  /* Each input has another range of brightness. */
  vivid_prepare (node, INPUT_HDMI, HAS_ALL);
  fail_unless (run_set_state (run, GST_STATE_READY));
  fail_unless (
      gst_video_orientation_set_hflip (GST_VIDEO_ORIENTATION (run->src), TRUE));

  g_autofree gchar *values = guest_output (
      "v4l2-ctl -d %s -C brightness,horizontal_flip,integer_64_bits", node);

  fail_unless_equals_string (values,
      "brightness: 100\nhorizontal_flip: 1\ninteger_64_bits: 5000000000\n");
  vivid_set (node, "Horizontal Flip", 0);
  vivid_set (node, "Brightness", 128);
}
GST_END_TEST

CHECK_MAIN (parity)
{
  add_table_test (tests, same_caps_and_bytes, cases);
  tcase_add_test (tests, same_formats_in_the_same_order);
  add_table_test (tests, io_mode_with_and_without_software, io_modes);
  tcase_add_loop_test (tests, imports_dmabufs, 0, 2);
  tcase_add_test (tests, controls_reach_the_driver);
}
