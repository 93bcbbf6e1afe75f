/* Caps with memory:DMABuf, on both elements.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <gst/allocators/allocators.h>

#include "tests/check/source/shots.h"

#define DMABUF "video/x-raw(memory:DMABuf)"
#define FIXED "no-crop,formats=NV12" SMALL
#define CROP "crop=<40,32,192,128>"
#define CUT RECT (40, 32, 192, 128)
#define HALF ",width=96,height=64"

static const gchar *const kinds[] = {
  DMABUF ",format=NV12",
#if GST_CHECK_VERSION(1, 24, 0)
  DMABUF ",format=DMA_DRM,drm-format=NV12",
#endif
};

/* The next frame, which must be a DMABuf of @kind, as plain NV12. */
static GstSample *
pull_dmabuf (Run *run, const gchar *kind)
{
  g_autoptr (GstSample) sample = run_pull (run);
  g_autoptr (GstCaps) caps = gst_caps_copy (gst_sample_get_caps (sample));
  GstBuffer *buffer = gst_sample_get_buffer (sample);

  run_assert_caps (sample, kind);
  fail_unless (gst_is_dmabuf_memory (gst_buffer_peek_memory (buffer, 0)));
  gst_caps_set_features (caps, 0, NULL);
  gst_caps_set_simple (caps, "format", G_TYPE_STRING, "NV12", NULL);
  return gst_sample_new (buffer, caps, NULL, NULL);
}

static void
pull_dmabuf_cuts (Run *run, const gchar *kind, SelRect rect)
{
  for (gint i = 0; i < 6; i++) {
    g_autoptr (GstSample) sample = pull_dmabuf (run, kind);

    shots_assert_cut (sample, rect);
  }
}

GST_START_TEST (the_source_crops_by_hardware)
{
  g_autoptr (Run) run = shots_new ("good,formats=YUYV NV12" SMALL, CROP);

  run_set_caps (run, "%s", kinds[__i__]);
  pull_dmabuf_cuts (run, kinds[__i__], CUT);
  run_assert_path (run->src, "hardware");
}
GST_END_TEST

GST_START_TEST (the_hardware_follows_changes_that_no_meta_can)
{
  g_autoptr (Run) run = shots_new ("good,formats=NV12" SMALL, CROP);
  const SelRect rects[] = { CUT, { 80, 64, 192, 128 }, { 100, 80, 96, 64 } };

  run_set_caps (run, "%s", kinds[__i__]);
  for (guint i = 0; i < G_N_ELEMENTS (rects); i++) {
    rig_set_crop (run->src, rects[i]);
    pull_dmabuf_cuts (run, kinds[__i__], rects[i]);
    run_assert_path (run->src, "hardware");
  }
  run_assert_quiet (run);
}
GST_END_TEST

GST_START_TEST (the_hardware_zooms_while_playing)
{
  g_autoptr (Run) run = shots_new ("good,formats=NV12" SMALL SMOOTH, " ");

  run->reads = READS_VIDEO_META;
  run_set_caps (run, "%s", kinds[__i__]);
  shots_skip (run, 1);
  g_object_set (run->src, "zoom", 2.0, NULL);

  g_autoptr (GstSample) sample = pull_dmabuf (run, kinds[__i__]);

  shots_assert_scaled (sample, WINDOW (80, 60, 160, 120));
  run_assert_quiet (run);
}
GST_END_TEST

GST_START_TEST (the_source_crops_by_a_meta)
{
  g_autoptr (Run) run = shots_new (FIXED, CROP);

  run->reads = READS_VIDEO_META;
  run_set_caps (run, "%s", kinds[__i__]);
  pull_dmabuf_cuts (run, kinds[__i__], CUT);
  run_assert_path (run->src, "zero-copy");
}
GST_END_TEST

GST_START_TEST (the_source_changes_its_memory_while_playing)
{
  g_autoptr (Run) run = shots_new (FIXED, CROP);

  run->reads = READS_VIDEO_META;
  shots_pull_cuts (run, 2, CUT);
  run_set_caps (run, "%s", kinds[__i__]);
  pull_dmabuf_cuts (run, kinds[__i__], CUT);
  run_set_caps (run, "video/x-raw");
  shots_pull_cuts (run, 2, CUT);
  run_assert_quiet (run);
}
GST_END_TEST

GST_START_TEST (system_memory_comes_first)
{
  g_autoptr (Run) run = shots_new (FIXED, " ");

  run_set_caps (run, "%s;video/x-raw", kinds[__i__]);

  g_autoptr (GstSample) sample = run_pull (run);

  run_assert_caps (sample, "video/x-raw");
}
GST_END_TEST

/* The crop is made by the source, or by a transform after it. */
static Run *
new_run_of_either (gint index, const gchar *properties)
{
  const gchar *kind = kinds[index / 2];
  Run *run = index % 2
      ? shots_new (FIXED, "! %s ! v4l2selcrop name=crop %s", kind, properties)
      : shots_new (FIXED, "%s", properties);

  run_set_caps (run, "%s", kind);
  return run;
}

GST_START_TEST (work_for_software_is_an_error_at_the_start)
{
  g_autoptr (Run) run = new_run_of_either (__i__, "video-direction=180");

  run_assert_fails (run, "takes only DMABufs");
}
GST_END_TEST

GST_START_TEST (work_for_software_is_a_warning_while_playing)
{
  g_autoptr (Run) run = new_run_of_either (__i__, CROP);

  run->reads = READS_VIDEO_META;
  pull_dmabuf_cuts (run, kinds[__i__ / 2], CUT);
  g_object_set (run->crop ? run->crop : run->src, "zoom", 2.0, NULL);
  pull_dmabuf_cuts (run, kinds[__i__ / 2], CUT);
  run_assert_warned (run, "takes only DMABufs");
}
GST_END_TEST

GST_START_TEST (software_scales_into_system_memory)
{
  g_autoptr (Run) run = shots_new (
      FIXED SMOOTH, "! %s ! v4l2selcrop name=crop " CROP, kinds[__i__]);

  run_set_caps (run, "video/x-raw" HALF);
  shots_pull_scaled (run, sel_window_of_rect (CUT));
  run_assert_path (run->crop, "software");
}
GST_END_TEST

GST_START_TEST (a_zoom_leaves_dmabufs_if_downstream_allows)
{
  g_autoptr (Run) run =
      shots_new (FIXED SMOOTH, "! %s ! v4l2selcrop name=crop", kinds[__i__]);

  gst_sample_unref (pull_dmabuf (run, kinds[__i__]));
  g_object_set (run->crop, "zoom", 2.0, NULL);
  shots_pull_scaled (run, WINDOW (80, 60, 160, 120));
  run_assert_quiet (run);
}
GST_END_TEST

GST_START_TEST (a_device_scales_from_dmabuf_to_dmabuf)
{
  sim_load (FIXED SMOOTH ",paced=0;m2m");

  g_autoptr (Run) run = run_new (
      "v4l2selsrc ! %s ! v4l2selcrop name=crop device=/dev/video1 " CROP,
      kinds[__i__]);

  run_set_caps (run, "%s" HALF, kinds[__i__]);
  shots_skip (run, 4);

  g_autoptr (GstSample) sample = pull_dmabuf (run, kinds[__i__]);

  fail_unless_equals_int (sim_usage ().dmabuf_maps, 0);
  shots_assert_scaled (sample, sel_window_of_rect (CUT));
  run_assert_path (run->crop, "hardware");
}
GST_END_TEST

CHECK_MAIN (dmabuf)
{
  add_table_test (tests, the_source_crops_by_hardware, kinds);
  add_table_test (tests, the_hardware_follows_changes_that_no_meta_can, kinds);
  add_table_test (tests, the_hardware_zooms_while_playing, kinds);
  add_table_test (tests, the_source_crops_by_a_meta, kinds);
  add_table_test (tests, the_source_changes_its_memory_while_playing, kinds);
  add_table_test (tests, system_memory_comes_first, kinds);
  tcase_add_loop_test (tests, work_for_software_is_an_error_at_the_start, 0,
      2 * G_N_ELEMENTS (kinds));
  tcase_add_loop_test (tests, work_for_software_is_a_warning_while_playing, 0,
      2 * G_N_ELEMENTS (kinds));
  add_table_test (tests, software_scales_into_system_memory, kinds);
  add_table_test (tests, a_zoom_leaves_dmabufs_if_downstream_allows, kinds);
  add_table_test (tests, a_device_scales_from_dmabuf_to_dmabuf, kinds);
}
