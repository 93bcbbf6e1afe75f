/* Every io-mode of v4l2selsrc, and the layout and lifetime of its buffers.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <gst/allocators/allocators.h>
#include <sys/mman.h>
#include <unistd.h>

#include "tests/check/source/shots.h"

#define EVEN RECT (40, 30, 200, 150)
#define EVEN_CROP "crop=<40,30,200,150>"
#define ODD RECT (41, 31, 199, 151)
#define ODD_CROP "crop=<41,31,199,151>"

/* A downstream's pool of DMABufs. The simulator takes any file for one. */
typedef GstBufferPool DmaPool;
typedef GstBufferPoolClass DmaPoolClass;

GType dma_pool_get_type (void);
G_DEFINE_TYPE (DmaPool, dma_pool, GST_TYPE_BUFFER_POOL)

static GstFlowReturn
allocate_dmabuf (
    GstBufferPool *pool, GstBuffer **buffer, GstBufferPoolAcquireParams *params)
{
  g_autoptr (GstAllocator) allocator = gst_dmabuf_allocator_new ();
  g_autoptr (GstStructure) config = gst_buffer_pool_get_config (pool);
  gint fd = memfd_create ("frame", MFD_CLOEXEC);
  guint size = 0;

  gst_buffer_pool_config_get_params (config, NULL, &size, NULL, NULL);
  fail_unless (ftruncate (fd, size) == 0);
  *buffer = gst_buffer_new ();
  gst_buffer_append_memory (
      *buffer, gst_dmabuf_allocator_alloc (allocator, fd, size));
  return GST_FLOW_OK;
}

static void
dma_pool_class_init (DmaPoolClass *klass)
{
  klass->alloc_buffer = allocate_dmabuf;
}

static void
dma_pool_init (DmaPool *pool)
{
}

static const gchar *const io_modes[] = { "auto", "rw", "mmap", "userptr",
  "dmabuf", "dmabuf-import" };

static Run *
new_run_in_mode (const gchar *profile, const gchar *mode, const gchar *more)
{
  Run *run = shots_new (profile, "io-mode=%s %s", mode, more);

  if (g_str_equal (mode, "dmabuf-import"))
    run->pool = gst_object_ref_sink (g_object_new (dma_pool_get_type (), NULL));
  return run;
}

static gboolean
is_dmabuf (GstSample *sample)
{
  return gst_is_dmabuf_memory (
      gst_buffer_peek_memory (gst_sample_get_buffer (sample), 0));
}

static const struct {
  const gchar *profile, *crop;
  SelRect rect;
  RigReads reads;
  const gchar *path;
} jobs[] = {
  { "good" SMALL, "", { 0, 0, 320, 240 }, READS_NOTHING, "none" },
  { "good" SMALL, EVEN_CROP, { 40, 30, 200, 150 }, READS_NOTHING, "hardware" },
  { "no-crop" SMALL, ODD_CROP, { 41, 31, 199, 151 }, READS_NOTHING,
      "software" },
  { "rounding,formats=NV12" SMALL, ODD_CROP, { 41, 31, 199, 151 },
      READS_NOTHING, "hybrid" },
  { "good,mplane=1,formats=NV12,stride-align=256" SMALL, EVEN_CROP,
      { 40, 30, 200, 150 }, READS_VIDEO_META, "hardware" },
};

GST_START_TEST (each_io_mode_does_each_job)
{
  for (guint i = 0; i < G_N_ELEMENTS (jobs); i++) {
    Run *run = new_run_in_mode (jobs[i].profile, io_modes[__i__], jobs[i].crop);

    run->reads = jobs[i].reads;
    shots_pull_cuts (run, 8, jobs[i].rect);
    run_assert_path (run->src, jobs[i].path);
    run_assert_quiet (run);
    run_free (run);
    fail_unless_equals_int (sim_violations (SIM_RULE_ANY), 0);
    shots_assert_released ();
  }
}
GST_END_TEST

GST_START_TEST (each_io_mode_follows_moves_and_new_sizes)
{
  g_autoptr (Run) run =
      new_run_in_mode ("crop-only" SMALL, io_modes[__i__], EVEN_CROP);
  const SelRect rects[] = { EVEN, RECT (60, 10, 200, 150), ODD, WHOLE, EVEN };

  run->reads = READS_VIDEO_META;
  for (guint i = 0; i < G_N_ELEMENTS (rects); i++) {
    rig_set_crop (run->src, rects[i]);
    shots_pull_cuts (run, 6, rects[i]);
  }
  run_assert_quiet (run);
}
GST_END_TEST

GST_START_TEST (the_driver_fills_downstreams_buffers)
{
  g_autoptr (Run) run = new_run_in_mode (
      "good" SMALL, __i__ ? "dmabuf-import" : "userptr", EVEN_CROP);

  if (!run->pool)
    run->pool = gst_video_buffer_pool_new ();
  for (gint i = 0; i < 8; i++) {
    g_autoptr (GstSample) sample = run_pull (run);

    shots_assert_cut (sample, EVEN);
    fail_unless (gst_sample_get_buffer (sample)->pool == run->pool);
  }
  fail_unless_equals_int (sim_count (NODE, VIDIOC_QUERYBUF), 0);
  fail_unless_equals_int (sim_usage ().mappings, 0);

  /* A copy would bring an earlier picture into the buffers that the pool now
   * has to add. */
  sim_set (NODE, "draw=0");

  g_autoptr (GPtrArray) held = shots_hold (run, 12);
  GstBuffer *last = gst_sample_get_buffer (held->pdata[11]);

  fail_unless (last->pool == run->pool);
  fail_unless (shots_compare (
                   held->pdata[11], SIM_PATTERN_HASH, sel_window_of_rect (EVEN))
                   .max > 0);
}
GST_END_TEST

GST_START_TEST (software_writes_into_the_importers_dmabufs)
{
  g_autoptr (Run) run =
      new_run_in_mode ("no-crop" SMALL, "dmabuf-import", EVEN_CROP);

  run->reads = READS_BOTH;

  g_autoptr (GstSample) sample = run_pull (run);

  shots_assert_cut (sample, EVEN);
  fail_unless (gst_sample_get_buffer (sample)->pool == run->pool);
}
GST_END_TEST

GST_START_TEST (a_mode_that_cannot_work_is_named)
{
  const gchar *const cases[][2] = { { "good,io=mmap", "rw" },
    { "good,io=mmap", "userptr" }, { "good,io=mmap", "dmabuf" },
    { "good,io=read", "mmap" }, { "good", "dmabuf-import" } };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Run) run = shots_new (cases[i][0], "io-mode=%s", cases[i][1]);

    run_assert_fails (run, "Set \"io-mode\" to auto");
  }
}
GST_END_TEST

GST_START_TEST (auto_finds_the_mode_that_works)
{
  const gchar *const profiles[] = { "good,io=mmap" SMALL,
    "good,io=read" SMALL };

  for (guint i = 0; i < G_N_ELEMENTS (profiles); i++) {
    g_autoptr (Run) run = shots_new (profiles[i], EVEN_CROP);

    shots_pull_cuts (run, 6, EVEN);
  }
}
GST_END_TEST

/* On this camera, to touch a pixel is to crash. */
GST_START_TEST (the_hardware_path_touches_no_pixel)
{
  const gchar *const modes[] = { "auto", "mmap", "dmabuf" };

  for (guint i = 0; i < G_N_ELEMENTS (modes); i++) {
    g_autoptr (Run) run =
        new_run_in_mode ("good,untouchable=1" SMALL, modes[i], EVEN_CROP);

    run_set_caps (run, SIZE (400, 300));
    shots_skip (run, 50);

    g_autoptr (GstSample) sample = run_pull (run);

    run_assert_path (run->src, "hardware");
    fail_unless_equals_int (
        is_dmabuf (sample), !g_str_equal (modes[i], "mmap"));
    fail_unless_equals_int (sim_usage ().dmabuf_maps, 0);
  }
}
GST_END_TEST

GST_START_TEST (a_pool_of_dmabufs_lets_software_follow_moves)
{
  g_autoptr (Run) run =
      new_run_in_mode ("good" SMALL, "dmabuf-import", "crop=<40,31,199,151>");

  gst_util_set_object_arg (G_OBJECT (run->src), "io-mode", "auto");
  run_set_caps (run, "video/x-raw(memory:DMABuf),format=YUY2");
  shots_skip (run, 1);
  for (gint x = 50; x < 90; x += 10) {
    rig_set_crop (run->src, RECT (x, 31, 199, 151));
    shots_pull_cuts (run, 1, RECT (x, 31, 199, 151));
  }
  /* The first move restarts the camera, for the whole picture. */
  fail_unless_equals_int (sim_count (NODE, VIDIOC_STREAMON), 2);
  run_assert_quiet (run);
}
GST_END_TEST

GST_START_TEST (software_reads_a_dmabuf_in_sync_and_never_writes)
{
  g_autoptr (Run) run = new_run_in_mode (__i__ ? "good" SMALL : "no-crop" SMALL,
      "dmabuf", __i__ ? "compose=<40,30,160,120>" : ODD_CROP);

  shots_skip (run, 10);

  SimUsage usage = sim_usage ();

  fail_unless_equals_int (usage.dmabuf_sync_starts, 10);
  fail_unless_equals_int (usage.dmabuf_sync_ends, 10);
  fail_unless_equals_int (usage.dmabuf_write_syncs, 0);
  fail_unless_equals_int (usage.dmabuf_writable_maps, 0);
}
GST_END_TEST

/* Overlays draw in place, also in memory that was only read before. */
GST_START_TEST (downstream_may_write_into_frames)
{
  g_autoptr (Run) run = new_run_in_mode ("good" SMALL, io_modes[__i__], "");

  shots_pull_cuts (run, 6, WHOLE);
  for (gint i = 0; i < 6; i++) {
    GstSample *sample = run_pull (run);
    g_autoptr (GstBuffer) buffer =
        gst_buffer_ref (gst_sample_get_buffer (sample));

    gst_sample_unref (sample);
    fail_unless (gst_buffer_is_writable (buffer));
    fail_unless_equals_int (gst_buffer_memset (buffer, 0, 0, 1000), 1000);
    gst_buffer_resize (buffer, 100, 500);
  }
  shots_pull_cuts (run, 6, WHOLE);
}
GST_END_TEST

static const gchar *const paddings[] = {
  "formats=YUYV,stride-align=256",
  "formats=YU12,stride-align=256",
  "formats=RGB24,stride-align=256",
  "mplane=1,formats=NV12M,stride-align=256",
  "mplane=1,formats=YU12M,stride-align=256,data-offset=64",
  "mplane=1,formats=NV12,stride-align=256,data-offset=4096",
};

GST_START_TEST (padding_is_repacked_only_without_video_meta)
{
  g_autofree gchar *profile =
      g_strconcat ("no-crop" SMALL ",", paddings[__i__], NULL);

  for (RigReads reads = READS_NOTHING; reads <= READS_VIDEO_META; reads++) {
    g_autoptr (Run) run = shots_new (profile, " ");

    run->reads = reads;

    g_autoptr (GstSample) sample = run_pull (run);
    GstVideoInfo tight;
    GstVideoFrame frame;

    shots_assert_cut (sample, WHOLE);
    fail_unless_equals_int (is_dmabuf (sample), reads == READS_VIDEO_META);
    gst_video_info_from_caps (&tight, gst_sample_get_caps (sample));
    run_map (sample, &frame);
    fail_unless_equals_int (
        frame.info.stride[0] == tight.stride[0], reads == READS_NOTHING);
    gst_video_frame_unmap (&frame);

    rig_set_crop (run->src, EVEN);
    shots_pull_cuts (run, 6, EVEN);
    run_assert_path (run->src, reads ? "zero-copy" : "software");
  }
}
GST_END_TEST

GST_START_TEST (a_data_offset_alone_needs_no_copy)
{
  g_autoptr (Run) run = shots_new ("good,mplane=1,data-offset=64" SMALL, " ");
  g_autoptr (GstSample) sample = run_pull (run);

  shots_assert_cut (sample, WHOLE);
  fail_unless (is_dmabuf (sample));
}
GST_END_TEST

static void
assert_all_show (GPtrArray *held, SelRect rect)
{
  for (guint i = 0; i < held->len; i++)
    shots_assert_cut (held->pdata[i], rect);
}

GST_START_TEST (held_buffers_never_starve_the_driver)
{
  const gchar *const profiles[] = { "good" SMALL, "good,max-buffers=2" SMALL,
    "no-crop" SMALL };

  for (guint i = 0; i < G_N_ELEMENTS (profiles); i++) {
    g_autoptr (Run) run =
        new_run_in_mode (profiles[i], io_modes[__i__], EVEN_CROP);

    run->reads = READS_VIDEO_META;

    g_autoptr (GPtrArray) held = shots_hold (run, 12);

    /* A frame that the driver got back too soon would now be overwritten. */
    sim_set (NODE, "pattern=smooth");
    shots_skip (run, 8);
    assert_all_show (held, EVEN);
  }
}
GST_END_TEST

GST_START_TEST (buffers_outlive_renegotiation_and_element)
{
  for (gint orphans = 0; orphans < 2; orphans++) {
    g_autofree gchar *profile =
        g_strdup_printf ("crop-only,orphans=%d" SMALL, orphans);
    Run *run = new_run_in_mode (profile, io_modes[__i__], EVEN_CROP);
    GPtrArray *before = shots_hold (run, 4);

    run_set_caps (run, FORMAT (NV12));

    GPtrArray *after = shots_hold (run, 4);

    run_assert_caps (after->pdata[0], FORMAT (NV12));
    run_free (run);

    /* They do not keep the camera from its next user, either. */
    run = run_new ("v4l2selsrc");
    shots_pull_cuts (run, 6, WHOLE);
    run_free (run);

    assert_all_show (before, EVEN);
    assert_all_show (after, EVEN);
    g_ptr_array_unref (before);
    g_ptr_array_unref (after);
    shots_assert_released ();
  }
}
GST_END_TEST

GST_START_TEST (a_needless_reconfigure_touches_no_ioctl)
{
  for (guint i = 0; i < G_N_ELEMENTS (jobs); i++) {
    g_autoptr (Run) run =
        new_run_in_mode (jobs[i].profile, io_modes[__i__], jobs[i].crop);

    shots_skip (run, 2);
    sim_reset_counts ();
    for (gint round = 0; round < 3; round++) {
      gst_pad_push_event (
          run->sink->sinkpads->data, gst_event_new_reconfigure ());
      shots_pull_cuts (run, 1, jobs[i].rect);
    }
    fail_unless_equals_int (sim_count (NODE, SIM_ALL_IOCTLS),
        sim_count (NODE, VIDIOC_QBUF) + sim_count (NODE, VIDIOC_DQBUF));
    fail_unless_equals_int (run->caps_events, 1);
  }
}
GST_END_TEST

CHECK_MAIN (memory)
{
  add_table_test (tests, each_io_mode_does_each_job, io_modes);
  add_table_test (tests, each_io_mode_follows_moves_and_new_sizes, io_modes);
  tcase_add_loop_test (tests, the_driver_fills_downstreams_buffers, 0, 2);
  tcase_add_test (tests, software_writes_into_the_importers_dmabufs);
  tcase_add_test (tests, a_pool_of_dmabufs_lets_software_follow_moves);
  tcase_add_test (tests, a_mode_that_cannot_work_is_named);
  tcase_add_test (tests, auto_finds_the_mode_that_works);
  tcase_add_test (tests, the_hardware_path_touches_no_pixel);
  tcase_add_loop_test (
      tests, software_reads_a_dmabuf_in_sync_and_never_writes, 0, 2);
  add_table_test (tests, downstream_may_write_into_frames, io_modes);
  add_table_test (tests, padding_is_repacked_only_without_video_meta, paddings);
  tcase_add_test (tests, a_data_offset_alone_needs_no_copy);
  add_table_test (tests, held_buffers_never_starve_the_driver, io_modes);
  add_table_test (tests, buffers_outlive_renegotiation_and_element, io_modes);
  add_table_test (tests, a_needless_reconfigure_touches_no_ioctl, io_modes);
}
