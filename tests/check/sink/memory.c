/* Whose memory v4l2selsink has the device read, and the formats that it only
 * hands on. SPDX-License-Identifier: LGPL-2.1-or-later */

#include <gst/allocators/allocators.h>
#include <linux/videodev2.h>

#include "tests/check/sink/fixture.h"
#include "tests/support/run.h"

#define CAMERA "/dev/video1"
#define CROP RECT (96, 48, 320, 208)
#define TARGET RECT (208, 96, 320, 208)
#define PLACED "crop=<96,48,320,208> compose=<208,96,320,208> "

/* Whether the display reads the very bytes of @buffer. Two mappings have two
 * addresses, so one byte is changed. */
static gboolean
is_read_in_place (GstBuffer *buffer)
{
  gsize size;
  const guint8 *shown = sim_shown_memory (NODE, &size);
  GstMemory *memory = gst_buffer_peek_memory (buffer, 0);
  GstMapInfo map;

  fail_unless (shown &&
      gst_memory_map (memory, &map,
          gst_is_dmabuf_memory (memory) ? GST_MAP_READWRITE : GST_MAP_READ));

  guint8 before = shown[0];

  map.data[0] ^= 0xff;

  gboolean is_shared = shown[0] != before;

  map.data[0] ^= 0xff;
  gst_memory_unmap (memory, &map);
  return is_shared;
}

static GstBufferPool *
borrow_pool (Rig *rig, gboolean reads_meta)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (rig->harness->srcpad);
  g_autoptr (GstQuery) query = gst_query_new_allocation (caps, TRUE);
  GstBufferPool *pool = NULL;

  fail_unless (gst_pad_peer_query (rig->harness->srcpad, query));
  gst_query_parse_nth_allocation_pool (query, 0, &pool, NULL, NULL, NULL);

  GstStructure *config = gst_buffer_pool_get_config (pool);

  if (reads_meta)
    gst_buffer_pool_config_add_option (
        config, GST_BUFFER_POOL_OPTION_VIDEO_META);
  fail_unless (gst_buffer_pool_set_config (pool, config) &&
      gst_buffer_pool_set_active (pool, TRUE));
  return pool;
}

static GstBuffer *
fill_from (GstBufferPool *pool, Rig *rig)
{
  GstVideoInfo info = rig_input_info (rig);
  GstBuffer *buffer = NULL;

  fail_unless_equals_int (
      gst_buffer_pool_acquire_buffer (pool, &buffer, NULL), GST_FLOW_OK);
  screen_draw_picture (buffer, &info);
  return buffer;
}

static const struct {
  const gchar *profile, *properties, *caps;
  gboolean reads_meta, is_uncopied;
} pools[] = {
  { "output", PLACED, VGA, FALSE, TRUE },
  { "output", PLACED "io-mode=mmap", RAW (NV12, 640, 480), TRUE, TRUE },
  { "output", PLACED "io-mode=dmabuf", VGA, FALSE, TRUE },
  { "output", PLACED "io-mode=userptr", VGA, FALSE, TRUE },
  { "output", PLACED "zero-copy=never", VGA, TRUE, FALSE },
  { "output,orphans=0", PLACED, VGA, FALSE, TRUE },
  { "output,mplane=1,formats=NV12M", PLACED, RAW (NV12, 640, 480), TRUE, TRUE },
  { "output,mplane=1,formats=NV12M", PLACED, RAW (NV12, 640, 480), FALSE,
      FALSE },
  { "output,stride-align=512", PLACED, VGA, TRUE, FALSE },
  { "output,stride-align=512", PLACED "zero-copy=always", VGA, TRUE, TRUE },
  { "output,stride-align=512", PLACED "zero-copy=always", VGA, FALSE, FALSE },
  { "output,max-buffers=2", PLACED, VGA, FALSE, FALSE },
};

GST_START_TEST (upstream_fills_the_drivers_buffers)
{
  g_autoptr (Rig) rig = sink_new (
      pools[__i__].profile, pools[__i__].properties, pools[__i__].caps);
  g_autoptr (GstBufferPool) pool = borrow_pool (rig, pools[__i__].reads_meta);
  /* Upstream may ask again, and keep the pool that it has. */
  g_autoptr (GstBufferPool) unused = borrow_pool (rig, FALSE);

  gst_buffer_pool_set_active (unused, FALSE);

  for (gint i = 0; i < 10; i++) {
    g_autoptr (GstBuffer) buffer = fill_from (pool, rig);

    fail_unless_equals_int (rig_push (rig, buffer), GST_FLOW_OK);
    /* The first is sent twice, and so copied once. */
    fail_unless (
        i == 0 || is_read_in_place (buffer) == pools[__i__].is_uncopied,
        "frame %d", i);
  }
  sink_assert_shows (CROP, TARGET);
  rig_assert_path (rig, "hardware");
  gst_buffer_pool_set_active (pool, FALSE);
}
GST_END_TEST

/* As a decoder with its reference frames, or a long queue. */
GST_START_TEST (upstream_may_keep_any_number)
{
  g_autoptr (Rig) rig =
      sink_new (__i__ ? "output,orphans=0" : "output", PLACED, VGA);
  g_autoptr (GstBufferPool) pool = borrow_pool (rig, TRUE);
  g_autoptr (GPtrArray) kept =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_buffer_unref);
  GstVideoInfo info = rig_input_info (rig);
  g_autoptr (GstBuffer) picture = screen_picture (&info);
  GstMapInfo map;

  for (guint i = 0; i < 12; i++)
    g_ptr_array_add (kept, fill_from (pool, rig));
  for (guint i = kept->len; i-- > 0;)
    fail_unless_equals_int (rig_push (rig, kept->pdata[i]), GST_FLOW_OK);
  sink_push (rig, 10);
  sink_assert_shows (CROP, TARGET);

  gst_element_set_state (rig->element, GST_STATE_NULL);
  gst_buffer_map (picture, &map, GST_MAP_READ);
  for (guint i = 0; i < kept->len; i++)
    fail_unless (
        gst_buffer_memcmp (kept->pdata[i], 0, map.data, map.size) == 0);
  gst_buffer_unmap (picture, &map);
  gst_buffer_pool_set_active (pool, FALSE);
}
GST_END_TEST

GST_START_TEST (user_pointers_are_read_in_place)
{
  g_autoptr (Rig) rig = sink_new ("output", PLACED "io-mode=userptr", VGA);
  GstVideoInfo info = rig_input_info (rig);
  g_autoptr (GstBuffer) picture = screen_picture (&info);

  fail_unless_equals_int (rig_push (rig, picture), GST_FLOW_OK);
  fail_unless (is_read_in_place (picture));
  sink_assert_shows (CROP, TARGET);

  sink_set_rect (rig, "crop", RECT (97, 49, 320, 208));
  sink_push (rig, 1);
  sink_assert_shows (RECT (97, 49, 320, 208), TARGET);
}
GST_END_TEST

static const struct {
  const gchar *profile, *source, *sink;
  gboolean is_unmapped;
} imports[] = {
  { "output;good", "", "", TRUE },
  { "output;good", "! video/x-raw(memory:DMABuf)", "io-mode=dmabuf-import",
      TRUE },
  { "output;good,stride-align=512", "", "", TRUE },
  { "output;good", "", "io-mode=mmap", FALSE },
  { "output,io=mmap;good", "io-mode=dmabuf", "", FALSE },
  { "output,fail=QBUF:EFAULT@1;good", "io-mode=dmabuf", "io-mode=dmabuf-import",
      FALSE },
};

GST_START_TEST (a_cameras_dmabufs_are_imported)
{
  g_autofree gchar *description = g_strdup_printf (
      "v4l2selsrc device=" CAMERA " num-buffers=20 "
      "capture-caps=video/x-raw,format=YUY2,width=640,height=480 "
      "crop=<0,0,640,480> %s ! " SINK PLACED "%s",
      imports[__i__].source, imports[__i__].sink);
  GstVideoInfo info;
  GstVideoFrame frame;

  sim_load ("%s,paced=0", imports[__i__].profile);

  g_autoptr (GstElement) pipeline = gst_parse_launch (description, NULL);

  sink_play_to_end (pipeline);
  fail_unless_equals_int (
      sim_usage ().dmabuf_maps == 0 && sim_count (CAMERA, VIDIOC_EXPBUF) > 0,
      imports[__i__].is_unmapped);

  g_autoptr (GstBuffer) screen = sink_screen (&info);

  gst_video_frame_map (&frame, &info, screen, GST_MAP_READ);
  fail_unless (sim_compare (&frame, &(SimRect){ 208, 96, 320, 208 },
                   SIM_PATTERN_HASH, (SimWindow){ 96, 48, 320, 208 })
                   .max == 0);
  gst_video_frame_unmap (&frame);
  gst_element_set_state (pipeline, GST_STATE_NULL);
}
GST_END_TEST

GST_START_TEST (a_view_from_v4l2selcrop_is_read_rightly)
{
  sim_load ("output");

  g_autoptr (Rig) rig = rig_new ("v4l2selcrop name=crop crop=<96,49,320,208> ! "
                                 "video/x-raw,width=320,height=208 ! " SINK
                                 "async=false compose=<208,96,320,208>",
      VGA, NULL, READS_NOTHING);
  g_autoptr (GstElement) crop =
      gst_bin_get_by_name (GST_BIN (rig->element), "crop");

  sink_push (rig, 2);
  sink_assert_shows (RECT (96, 49, 320, 208), TARGET);
  run_assert_path (crop, "zero-copy");
}
GST_END_TEST

static const struct {
  const gchar *properties, *caps;
  gsize size;
} verbatim[] = {
  { "output-caps=image/jpeg", "image/jpeg,width=640,height=480,framerate=30/1",
      12345 },
  { "", "video/x-bayer,format=rggb,width=640,height=480,framerate=30/1",
      640 * 480 },
};

GST_START_TEST (other_formats_are_handed_on)
{
  g_autoptr (Rig) rig = sink_new (
      "output-plain", verbatim[__i__].properties, verbatim[__i__].caps);
  g_autoptr (GstBuffer) input = rig_noise (verbatim[__i__].size);
  gsize size;

  fail_unless_equals_int (rig_push (rig, input), GST_FLOW_OK);
  rig_set (rig, "zoom", "2");
  fail_unless_equals_int (rig_push (rig, input), GST_FLOW_OK);
  rig_assert_message (rig, GST_MESSAGE_WARNING, "software cannot change it");

  gconstpointer shown = sim_shown_memory (NODE, &size);

  fail_unless_equals_int (size, verbatim[__i__].size);
  fail_unless (gst_buffer_memcmp (input, 0, shown, size) == 0);
}
GST_END_TEST

CHECK_MAIN (sink_memory)
{
  add_table_test (tests, upstream_fills_the_drivers_buffers, pools);
  tcase_add_loop_test (tests, upstream_may_keep_any_number, 0, 2);
  tcase_add_test (tests, user_pointers_are_read_in_place);
  add_table_test (tests, a_cameras_dmabufs_are_imported, imports);
  tcase_add_test (tests, a_view_from_v4l2selcrop_is_read_rightly);
  add_table_test (tests, other_formats_are_handed_on, verbatim);
}
