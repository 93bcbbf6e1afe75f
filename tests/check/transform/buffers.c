/* Passthrough, zero copy, and the layouts of incoming buffers.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <gst/allocators/allocators.h>
#include <sys/mman.h>

#include "tests/support/rig.h"
#include "tests/support/suite.h"

#define CROP "v4l2selcrop crop=<10,6,20,16>"
#define TEXTURE \
  "video/x-raw(memory:GLMemory),format=RGBA,width=64,height=48,framerate=30/1"

static gboolean
shares_memory (GstBuffer *a, GstBuffer *b)
{
  return gst_buffer_peek_memory (a, 0) == gst_buffer_peek_memory (b, 0);
}

/* An NV12 frame of @w by @h whose planes lie apart, in reverse order. */
static GstBuffer *
padded_frame (gint w, gint h)
{
  GstBuffer *buffer = rig_noise (20000);
  gsize offsets[GST_VIDEO_MAX_PLANES] = { 7001, 13 };
  gint strides[GST_VIDEO_MAX_PLANES] = { w + 21, w + 6 };

  gst_buffer_add_video_meta_full (
      buffer, 0, GST_VIDEO_FORMAT_NV12, w, h, 2, offsets, strides);
  return buffer;
}

static void
add_crop_meta (GstBuffer *buffer, SelRect rect)
{
  GstVideoCropMeta *meta = gst_buffer_add_video_crop_meta (buffer);

  meta->x = rect.x;
  meta->y = rect.y;
  meta->width = rect.w;
  meta->height = rect.h;
}

static void
assert_crop_meta (GstBuffer *buffer, SelRect rect)
{
  const GstVideoCropMeta *meta = gst_buffer_get_video_crop_meta (buffer);

  fail_unless_equals_int (
      gst_buffer_get_n_meta (buffer, GST_VIDEO_CROP_META_API_TYPE), 1);
  fail_unless (sel_rect_equal (
      RECT (meta->x, meta->y, meta->width, meta->height), rect));
}

GST_START_TEST (nothing_to_do_passes_the_buffer_itself)
{
  g_autoptr (Rig) rig =
      rig_new ("v4l2selcrop", RAW (NV12, 64, 48), NULL, READS_NOTHING);
  g_autoptr (GstBuffer) input = rig_frame (rig);
  g_autoptr (GstBuffer) output = rig_process (rig, input);
  g_autoptr (GstCaps) in_caps = gst_pad_get_current_caps (rig->harness->srcpad);
  g_autoptr (GstCaps) out_caps = rig_output_caps (rig);

  fail_unless (output == input);
  gst_check_caps_equal (in_caps, out_caps);
  rig_assert_path (rig, "none");
}
GST_END_TEST

static const struct {
  const gchar *element;
  RigReads reads;
  SelWindow window;
  const gchar *path;
} strided[] = {
  { "v4l2selcrop", READS_NOTHING, { 0, 0, 64, 48 }, "software" },
  { "v4l2selcrop", READS_VIDEO_META, { 0, 0, 64, 48 }, "none" },
  { CROP, READS_NOTHING, { 10, 6, 20, 16 }, "software" },
  { CROP, READS_CROP_META, { 10, 6, 20, 16 }, "software" },
  { CROP, READS_BOTH, { 10, 6, 20, 16 }, "zero-copy" },
  { CROP " zoom=2", READS_BOTH, { 15, 10, 10, 8 }, "software" },
};

GST_START_TEST (strides_and_offsets_are_honoured)
{
  g_autoptr (Rig) rig = rig_new (
      strided[__i__].element, RAW (NV12, 64, 48), NULL, strided[__i__].reads);
  g_autoptr (GstBuffer) input = padded_frame (64, 48);

  rig_assert_shows (rig, input, strided[__i__].window);
  rig_assert_path (rig, strided[__i__].path);
}
GST_END_TEST

GST_START_TEST (a_crop_meta_is_honoured_once)
{
  g_autoptr (Rig) rig = rig_new (
      strided[__i__].element, RAW (NV12, 64, 48), NULL, strided[__i__].reads);
  g_autoptr (GstBuffer) input = padded_frame (80, 60);
  SelWindow window = strided[__i__].window;

  add_crop_meta (input, RECT (8, 4, 64, 48));
  window.x += 8;
  window.y += 4;
  rig_assert_shows (rig, input, window);

  g_autoptr (GstBuffer) output = rig_process (rig, input);

  fail_if (gst_buffer_get_video_crop_meta (output));
  assert_crop_meta (input, RECT (8, 4, 64, 48));
}
GST_END_TEST

GST_START_TEST (a_crop_meta_smaller_than_the_caps_is_the_picture)
{
  g_autoptr (Rig) rig =
      rig_new ("v4l2selcrop left=2", RAW (I420, 64, 48), NULL, READS_NOTHING);
  g_autoptr (GstBuffer) input = rig_frame (rig);

  add_crop_meta (input, RECT (8, 4, 32, 20));
  rig_assert_shows (rig, input, WINDOW (10, 4, 30, 20));
  rig_assert_output_has (rig, SIZE (30, 20));
  rig_assert_shows (rig, NULL, WINDOW (2, 0, 62, 48));
}
GST_END_TEST

GST_START_TEST (two_crops_in_a_row_add_up)
{
  g_autoptr (Rig) rig =
      rig_new ("v4l2selcrop left=3 top=2 ! videocrop left=2 ! " CROP,
          RAW (RGB, 64, 48), NULL, READS_NOTHING);

  rig_assert_shows (rig, NULL, WINDOW (15, 8, 20, 16));
}
GST_END_TEST

GST_START_TEST (rows_may_run_upwards)
{
  g_autoptr (Rig) rig = rig_new (CROP, RAW (RGB, 64, 48), NULL, __i__);
  g_autoptr (GstBuffer) input = rig_frame (rig);
  gsize offsets[GST_VIDEO_MAX_PLANES] = { 47 * 192 };
  gint strides[GST_VIDEO_MAX_PLANES] = { -192 };

  gst_buffer_add_video_meta_full (
      input, 0, GST_VIDEO_FORMAT_RGB, 64, 48, 1, offsets, strides);
  rig_assert_shows (rig, input, WINDOW (10, 6, 20, 16));
  rig_set (rig, "zoom", "2");
  rig_assert_shows (rig, input, WINDOW (15, 10, 10, 8));
}
GST_END_TEST

static const gsize splits[] = { 64 * 48, 1000 };

GST_START_TEST (planes_may_lie_in_several_memories)
{
  g_autoptr (Rig) rig = rig_new (CROP, RAW (NV12, 64, 48), NULL, READS_NOTHING);
  g_autoptr (GstBuffer) input = gst_buffer_append (
      rig_noise (splits[__i__]), rig_noise (64 * 72 - splits[__i__]));

  rig_assert_shows (rig, input, WINDOW (10, 6, 20, 16));
}
GST_END_TEST

GST_START_TEST (what_offsets_cannot_say_goes_in_a_crop_meta)
{
  g_autoptr (Rig) rig = rig_new (
      "v4l2selcrop crop=<11,6,20,16>", RAW (YUY2, 64, 48), NULL, READS_BOTH);
  g_autoptr (GstBuffer) input = rig_frame (rig);
  g_autoptr (GstBuffer) output = rig_process (rig, input);

  fail_unless (shares_memory (input, output));
  assert_crop_meta (output, RECT (11, 6, 20, 16));
  fail_unless_equals_int (gst_buffer_get_video_meta (output)->width, 64);
}
GST_END_TEST

GST_START_TEST (pooled_buffers_come_back_unharmed)
{
  g_autoptr (Rig) rig = rig_new (CROP, RAW (NV12, 64, 48), NULL, READS_BOTH);
  g_autoptr (GstCaps) caps = gst_caps_from_string (RAW (NV12, 64, 48));
  g_autoptr (GstBufferPool) pool = gst_video_buffer_pool_new ();
  GstStructure *config = gst_buffer_pool_get_config (pool);

  gst_buffer_pool_config_set_params (config, caps, 64 * 72, 1, 1);
  gst_buffer_pool_config_add_option (config, GST_BUFFER_POOL_OPTION_VIDEO_META);
  fail_unless (gst_buffer_pool_set_config (pool, config));
  fail_unless (gst_buffer_pool_set_active (pool, TRUE));

  for (gint i = 0; i < 3; i++) {
    GstBuffer *input;

    fail_if (gst_buffer_pool_acquire_buffer (pool, &input, NULL));
    fail_unless_equals_int (gst_buffer_get_video_meta (input)->width, 64);
    /* The mark would be gone if the pool had to allocate anew. */
    fail_unless_equals_int (
        gst_mini_object_get_qdata (GST_MINI_OBJECT (input), 1) != NULL, i > 0);
    gst_mini_object_set_qdata (GST_MINI_OBJECT (input), 1, pool, NULL);

    g_autoptr (GstBuffer) output =
        gst_harness_push_and_pull (rig->harness, input);

    fail_unless (shares_memory (input, output));
  }
  gst_buffer_pool_set_active (pool, FALSE);
}
GST_END_TEST

GST_START_TEST (unreadable_memory_gets_a_crop_meta)
{
  g_autoptr (Rig) rig = rig_new (CROP, TEXTURE, NULL, READS_BOTH);
  g_autoptr (GstBuffer) input = rig_noise (1);

  gst_buffer_add_video_meta (input, 0, GST_VIDEO_FORMAT_RGBA, 80, 60);
  add_crop_meta (input, RECT (1, 2, 64, 48));

  g_autoptr (GstBuffer) output = rig_process (rig, input);

  fail_unless (shares_memory (input, output));
  assert_crop_meta (output, RECT (11, 8, 20, 16));
  rig_assert_output_has (
      rig, "video/x-raw(memory:GLMemory),width=20,height=16");
  rig_assert_path (rig, "zero-copy");
}
GST_END_TEST

GST_START_TEST (unreadable_memory_needs_a_reader_of_crop_meta)
{
  g_autoptr (Rig) rig =
      rig_new ("v4l2selcrop", TEXTURE, NULL, READS_VIDEO_META);
  g_autoptr (GstBuffer) input = rig_noise (1);
  g_autoptr (GstBuffer) output = rig_process (rig, input);

  fail_unless (output == input);
  rig_set (rig, "left", "2");
  g_autoptr (GstBuffer) next = rig_process (rig, input);

  fail_unless (next == input);
  rig_assert_output_has (rig, TEXTURE);
  rig_assert_message (rig, GST_MESSAGE_WARNING, "reads no crop meta");

  g_autoptr (Rig) at_start =
      rig_new ("v4l2selcrop left=2", TEXTURE, NULL, READS_VIDEO_META);

  fail_unless_equals_int (rig_push (at_start, input), GST_FLOW_ERROR);
  rig_assert_message (at_start, GST_MESSAGE_ERROR, "reads no crop meta");
}
GST_END_TEST

static const struct {
  const gchar *features;
  RigReads reads;
  gboolean gets_crop_meta;
} dmabufs[] = {
  { "", READS_VIDEO_META, FALSE },
  { "", READS_BOTH, TRUE },
  { "(memory:DMABuf)", READS_VIDEO_META, FALSE },
  { "(memory:DMABuf)", READS_BOTH, TRUE },
};

/* Its file is empty, so that touching a pixel would be fatal. */
GST_START_TEST (a_dmabuf_gets_a_crop_meta_or_else_offsets)
{
  g_autofree gchar *caps = g_strdup_printf (
      "video/x-raw%s,format=NV12,width=64,height=48,framerate=30/1",
      dmabufs[__i__].features);
  g_autoptr (Rig) rig = rig_new (CROP, caps, NULL, dmabufs[__i__].reads);
  g_autoptr (GstAllocator) allocator = gst_dmabuf_allocator_new ();
  g_autoptr (GstBuffer) input = gst_buffer_new ();

  gst_buffer_append_memory (input,
      gst_dmabuf_allocator_alloc (allocator, memfd_create ("", 0), 64 * 72));

  g_autoptr (GstBuffer) output = rig_process (rig, input);
  const GstVideoMeta *meta = gst_buffer_get_video_meta (output);

  fail_unless (shares_memory (input, output));
  if (dmabufs[__i__].gets_crop_meta) {
    assert_crop_meta (output, RECT (10, 6, 20, 16));
    fail_unless (meta->width == 64 && meta->offset[0] == 0);
  } else {
    fail_if (gst_buffer_get_video_crop_meta (output));
    fail_unless (meta->width == 20 && meta->offset[0] == 6 * 64 + 10 &&
        meta->offset[1] == (48 + 3) * 64 + 10);
  }
}
GST_END_TEST

GST_START_TEST (upstream_may_use_metas_unless_it_is_passed_through)
{
  g_autoptr (Rig) rig = rig_new (
      __i__ ? CROP : "v4l2selcrop", RAW (NV12, 64, 48), NULL, READS_VIDEO_META);
  g_autoptr (GstCaps) caps = gst_caps_from_string (RAW (NV12, 64, 48));
  g_autoptr (GstQuery) query = gst_query_new_allocation (caps, TRUE);

  fail_unless (gst_pad_peer_query (rig->harness->srcpad, query));
  fail_unless (
      gst_query_find_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL));
  fail_unless_equals_int (gst_query_find_allocation_meta (
                              query, GST_VIDEO_CROP_META_API_TYPE, NULL),
      __i__);
}
GST_END_TEST

static GstPadProbeReturn
offer_pool (GstPad *pad, GstPadProbeInfo *info, gpointer pool)
{
  if (GST_QUERY_TYPE (info->data) == GST_QUERY_ALLOCATION)
    gst_query_add_allocation_pool (info->data, pool, 0, 3, 0);
  return GST_PAD_PROBE_OK;
}

GST_START_TEST (the_pool_and_the_needs_of_downstream_are_heeded)
{
  g_autoptr (GstBufferPool) pool = gst_video_buffer_pool_new ();
  g_autoptr (Rig) rig = rig_new (CROP " zoom=2", NULL, NULL, READS_VIDEO_META);
  g_autoptr (GstCaps) caps = gst_caps_from_string (RAW (NV12, 64, 48));
  g_autoptr (GstQuery) query = gst_query_new_allocation (caps, TRUE);
  guint min;

  gst_pad_add_probe (rig->harness->sinkpad,
      GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM | GST_PAD_PROBE_TYPE_PUSH, offer_pool,
      pool, NULL);
  gst_harness_set_src_caps (rig->harness, gst_caps_ref (caps));
  fail_unless (gst_pad_peer_query (rig->harness->srcpad, query));
  gst_query_parse_nth_allocation_pool (query, 0, NULL, NULL, &min, NULL);
  fail_unless_equals_int (min, 3);

  g_autoptr (GstBuffer) input = rig_frame (rig);
  g_autoptr (GstBuffer) output = rig_process (rig, input);

  fail_unless (output->pool == pool);
}
GST_END_TEST

static GstFlowReturn
allocate_in_two (
    GstBufferPool *pool, GstBuffer **buffer, GstBufferPoolAcquireParams *params)
{
  *buffer = gst_buffer_append (rig_noise (100), rig_noise (20 * 24 - 100));
  return GST_FLOW_OK;
}

static void
init_split_pool_class (gpointer klass, gpointer unused)
{
  GST_BUFFER_POOL_CLASS (klass)->alloc_buffer = allocate_in_two;
}

GST_START_TEST (an_output_plane_may_lie_in_two_memories)
{
  GType type = g_type_register_static_simple (GST_TYPE_BUFFER_POOL, "SplitPool",
      sizeof (GstBufferPoolClass), init_split_pool_class,
      sizeof (GstBufferPool), NULL, 0);
  g_autoptr (GstBufferPool) pool =
      gst_object_ref_sink (g_object_new (type, NULL));
  g_autoptr (Rig) rig = rig_new (CROP, NULL, NULL, READS_NOTHING);

  gst_pad_add_probe (rig->harness->sinkpad,
      GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM | GST_PAD_PROBE_TYPE_PUSH, offer_pool,
      pool, NULL);
  gst_harness_set_src_caps_str (rig->harness, RAW (NV12, 64, 48));
  rig_assert_shows (rig, NULL, WINDOW (10, 6, 20, 16));
  fail_unless (gst_buffer_pool_is_active (pool));
}
GST_END_TEST

static GstPadProbeReturn
seek_instead (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Rig *rig = data;

  if (GST_QUERY_TYPE (info->data) != GST_QUERY_ALLOCATION)
    return GST_PAD_PROBE_OK;
  gst_harness_push_event (rig->harness, gst_event_new_flush_start ());
  gst_pad_remove_probe (pad, info->id);
  return GST_PAD_PROBE_DROP;
}

GST_START_TEST (a_seek_during_negotiation_does_not_end_zero_copy)
{
  g_autoptr (Rig) rig = rig_new (CROP, RAW (NV12, 64, 48), NULL, READS_BOTH);
  g_autoptr (GstBuffer) input = rig_frame (rig);
  GstSegment segment;

  gst_pad_add_probe (rig->harness->sinkpad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM,
      seek_instead, rig, NULL);
  rig_set (rig, "crop", "<2,2,8,8>");
  fail_unless_equals_int (rig_push (rig, input), GST_FLOW_FLUSHING);

  gst_segment_init (&segment, GST_FORMAT_TIME);
  gst_harness_push_event (rig->harness, gst_event_new_flush_stop (TRUE));
  gst_harness_push_event (rig->harness, gst_event_new_segment (&segment));
  rig_assert_shows (rig, input, WINDOW (2, 2, 8, 8));
  rig_assert_path (rig, "zero-copy");
  rig_assert_quiet (rig);
}
GST_END_TEST

CHECK_MAIN (buffers)
{
  tcase_add_test (tests, nothing_to_do_passes_the_buffer_itself);
  add_table_test (tests, strides_and_offsets_are_honoured, strided);
  add_table_test (tests, a_crop_meta_is_honoured_once, strided);
  tcase_add_test (tests, a_crop_meta_smaller_than_the_caps_is_the_picture);
  tcase_add_test (tests, two_crops_in_a_row_add_up);
  tcase_add_loop_test (
      tests, rows_may_run_upwards, READS_NOTHING, READS_CROP_META);
  add_table_test (tests, planes_may_lie_in_several_memories, splits);
  tcase_add_test (tests, what_offsets_cannot_say_goes_in_a_crop_meta);
  tcase_add_test (tests, pooled_buffers_come_back_unharmed);
  tcase_add_test (tests, unreadable_memory_gets_a_crop_meta);
  tcase_add_test (tests, unreadable_memory_needs_a_reader_of_crop_meta);
  add_table_test (tests, a_dmabuf_gets_a_crop_meta_or_else_offsets, dmabufs);
  tcase_add_loop_test (
      tests, upstream_may_use_metas_unless_it_is_passed_through, 0, 2);
  tcase_add_test (tests, an_output_plane_may_lie_in_two_memories);
  tcase_add_test (tests, a_seek_during_negotiation_does_not_end_zero_copy);
  tcase_add_test (tests, the_pool_and_the_needs_of_downstream_are_heeded);
}
