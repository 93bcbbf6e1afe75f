/* v4l2selcrop on simulated memory-to-memory scalers.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <gst/allocators/allocators.h>
#include <string.h>

#include "tests/check/source/shots.h"

#define SCALER "/dev/video1"
#define CAMERA "good,crop=0,compose=0,scaler=0,bounds=640x480,paced=0"
#define EVEN RECT (96, 64, 320, 192)
#define ODD RECT (101, 51, 333, 201)
#define HALF ((SelSize){ 160, 96 })
#define IN_NV12 ",formats=NV12"

/* The camera's keys follow CAMERA, and @boards the camera. */
static Run *
run_on (const gchar *camera, const gchar *boards, const gchar *io_mode,
    const gchar *properties, SelRect rect, SelSize size)
{
  sim_load (CAMERA "%s;%s", camera, boards);

  Run *run =
      run_new ("v4l2selsrc io-mode=%s ! v4l2selcrop name=crop device=" SCALER
               " crop=" SEL_RECT_FORMAT " %s",
          io_mode, SEL_RECT_ARGS (rect), properties);

  if (size.w > 0)
    run_set_caps (run, "video/x-raw,width=%d,height=%d", size.w, size.h);
  return run;
}

static Run *
run_scaling (
    const gchar *boards, const gchar *properties, SelRect rect, SelSize size)
{
  return run_on (SMOOTH, boards, "mmap", properties, rect, size);
}

static void
assert_reason (Run *run, const gchar *words)
{
  g_autofree gchar *reason = run_report_text (run->crop, "reason");

  fail_unless (reason && strstr (reason, words), "\"%s\" is not in: %s", words,
      reason ? reason : "(none)");
}

static guint
count_jobs (const gchar *device)
{
  return sim_state (device).frames;
}

static const struct {
  const gchar *profile, *even_path, *odd_path;
  /* Keys of the camera, for a scaler that does not take YUYV. */
  const gchar *camera;
} drivers[] = {
  { "m2m", "hardware", "hybrid" },
  { "m2m,mplane=1,formats=NV12M YUYV,stride-align=128", "hardware", "hybrid" },
  { "vim2m", "hybrid", "hybrid" },
  { "rockchip-rga", "hardware", "hybrid", IN_NV12 },
  { "dw100", "hybrid", "hybrid" },
  { "bcm2835-codec", "hybrid", "hybrid" },
  { "bcm2835-codec-old", "hybrid", "hybrid" },
  { "imx-pxp", "hybrid", "hybrid" },
  { "imx8-isi-m2m", "hybrid", "hybrid" },
  { "imx-ipu", "hardware", "hybrid" },
  { "exynos-gsc", "hardware", "hybrid" },
  { "mtk-mdp", "hardware", "hybrid" },
};

static Run *
run_driver (gint index, SelRect rect, SelSize size)
{
  g_autofree gchar *camera =
      g_strconcat (size.w > 0 ? SMOOTH : "", drivers[index].camera, NULL);

  return run_on (camera, drivers[index].profile, "mmap", "", rect, size);
}

GST_START_TEST (each_driver_scales_the_right_region)
{
  for (gint is_odd = 0; is_odd < 2; is_odd++) {
    SelRect rect = is_odd ? ODD : EVEN;
    g_autoptr (Run) run = run_driver (__i__, rect, HALF);

    for (gint i = 0; i < 6; i++)
      shots_pull_scaled (run, sel_window_of_rect (rect));
    run_assert_path (
        run->crop, is_odd ? drivers[__i__].odd_path : drivers[__i__].even_path);
    fail_unless_equals_int (count_jobs (SCALER), 6);
    fail_unless_equals_int (sim_violations (SIM_RULE_ANY), 0);
    run_assert_quiet (run);
  }
  shots_assert_released ();
}
GST_END_TEST

GST_START_TEST (each_driver_cuts_exactly)
{
  const SelRect rects[] = { EVEN, ODD, { 7, 9, 9, 5 }, { 576, 448, 64, 32 } };

  for (guint i = 0; i < G_N_ELEMENTS (rects); i++) {
    g_autoptr (Run) run = run_driver (__i__, rects[i], (SelSize){ 0 });

    shots_pull_cuts (run, 2, rects[i]);
  }
}
GST_END_TEST

/* Each frame shows its rectangle, also where a change waits for STREAMON. */
GST_START_TEST (each_driver_follows_moves)
{
  g_autoptr (Run) run = run_driver (__i__, EVEN, HALF);

  for (gint i = 0; i < 40; i++) {
    SelRect rect = sel_rect_translate (EVEN, 8 * MIN (i, 20), 4 * MIN (i, 20));

    rig_set_crop (run->crop, rect);
    shots_pull_scaled (run, sel_window_of_rect (rect));
  }
  run_assert_path (run->crop, drivers[__i__].even_path);
  fail_unless (sim_count (SCALER, VIDIOC_STREAMON) <= 6);
  fail_unless_equals_int (run->caps_events, 1);
  fail_unless_equals_int (run->allocation_queries, 1);
}
GST_END_TEST

/* The width of the input, or of the result, is no multiple of four. */
GST_START_TEST (the_rga_is_given_no_stride_that_shears)
{
  SelRect rect = __i__ ? RECT (0, 0, 1280, 720) : EVEN;
  g_autoptr (Run) run = run_on (__i__ ? SMOOTH ",formats=NV12,bounds=1280x720"
                                      : SMOOTH ",formats=NV12,bounds=854x480",
      "rockchip-rga", "mmap", "fit=stretch", rect,
      __i__ ? (SelSize){ 854, 480 } : HALF);

  shots_pull_scaled (run, sel_window_of_rect (rect));
  run_assert_path (run->crop, "hybrid");
}
GST_END_TEST

GST_START_TEST (the_rga_is_given_no_odd_edge_that_swaps_chroma)
{
  SelRect rect = { 101, 64, 320, 192 };
  g_autoptr (Run) run = run_on (
      SMOOTH IN_NV12, "rockchip-rga", "mmap", "constraint=ge", rect, HALF);

  shots_pull_scaled (run, sel_window_of_rect (rect));
  fail_unless (count_jobs (SCALER) > 0);
}
GST_END_TEST

/* At the input's size, all of this reads back as it was asked. */
GST_START_TEST (the_ge2d_is_not_asked_to_scale)
{
  g_autoptr (Run) run = run_on (SMOOTH ",formats=RGB24", "meson-ge2d", "mmap",
      "fit=stretch", EVEN, (SelSize){ 640, 480 });

  shots_pull_scaled (run, sel_window_of_rect (EVEN));
  run_assert_path (run->crop, "software");
}
GST_END_TEST

static const gchar *const formats[] = { "NV12", "I420", "UYVY", "RGB", "BGRx",
  "GRAY8" };

GST_START_TEST (each_format_is_scaled)
{
  sim_load (CAMERA SMOOTH
      ",formats=NV12 YU12 UYVY RGB24 XBGR32 GREY;m2m,mplane=%d",
      __i__ % 2);

  g_autoptr (Run) run = run_new (
      "v4l2selsrc ! v4l2selcrop name=crop device=auto crop=<96,64,320,192>");

  run_set_caps (
      run, "video/x-raw,format=%s,width=480,height=288", formats[__i__]);
  shots_pull_scaled (run, sel_window_of_rect (EVEN));
  run_assert_path (run->crop, "hardware");
}
GST_END_TEST

GST_START_TEST (dmabufs_pass_unmapped)
{
  g_autoptr (Run) run = run_on (SMOOTH, "m2m", "dmabuf", "", EVEN, HALF);

  shots_skip (run, 10);

  g_autoptr (GstSample) sample = run_pull (run);

  fail_unless (gst_is_dmabuf_memory (
      gst_buffer_peek_memory (gst_sample_get_buffer (sample), 0)));
  fail_unless (GST_BUFFER_PTS_IS_VALID (gst_sample_get_buffer (sample)));
  fail_unless_equals_int (sim_usage ().dmabuf_maps, 0);
  fail_unless_equals_int (sim_usage ().mappings, 0);
  shots_assert_scaled (sample, sel_window_of_rect (EVEN));
}
GST_END_TEST

GST_START_TEST (dmabufs_are_copied_for_a_device_that_imports_none)
{
  /* The fifth buffer is the first frame, after four for the results. */
  g_autoptr (Run) run =
      run_on (SMOOTH, __i__ ? "m2m,fail=QBUF:EINVAL@5" : "m2m,io=mmap",
          "dmabuf", "", EVEN, HALF);

  shots_pull_scaled (run, sel_window_of_rect (EVEN));
  run_assert_path (run->crop, "hardware");
}
GST_END_TEST

GST_START_TEST (held_results_stay_valid)
{
  g_autoptr (Run) run = run_scaling ("m2m", "", EVEN, HALF);
  g_autoptr (GPtrArray) held = shots_hold (run, 12);

  run_set_state (run, GST_STATE_NULL);
  for (guint i = 0; i < held->len; i++)
    shots_assert_scaled (held->pdata[i], sel_window_of_rect (EVEN));
}
GST_END_TEST

GST_START_TEST (border_is_painted_around_the_composed_picture)
{
  g_autoptr (Run) run = run_on (",formats=RGB24", "m2m", "mmap",
      "compose=<16,8,320,192> border-color=0xff102030", EVEN,
      (SelSize){ 352, 208 });

  for (gint i = 0; i < 6; i++) {
    g_autoptr (GstSample) sample = run_pull (run);
    GstVideoFrame frame;

    run_map (sample, &frame);
    fail_unless (sim_compare (&frame, &(SimRect){ 16, 8, 320, 192 },
                     SIM_PATTERN_HASH, (SimWindow){ 96, 64, 320, 192 })
                     .max == 0);
    for (gint y = 0; y < 208; y++)
      for (gint x = 0; x < 352; x++)
        if (!sel_rect_contains (RECT (16, 8, 320, 192), RECT (x, y, 1, 1)) &&
            memcmp ((guint8 *) frame.data[0] + y * frame.info.stride[0] + x * 3,
                "\x10\x20\x30", 3) != 0)
          fail ("no border at %d,%d", x, y);
    gst_video_frame_unmap (&frame);
  }
  run_assert_path (run->crop, "hardware");
}
GST_END_TEST

static const struct {
  const gchar *boards, *words;
} fallbacks[] = {
  { "m2m,hang-ratio=1", "did not finish" },
  { "exynos-gsc,max-shrink=1", "VIDIOC_STREAMON" },
  { "m2m,scaler=0", "refuses this rectangle or this ratio" },
  { "m2m,formats=GREY", "does not take the format YUY2" },
  { "m2m,fail=S_FMT:EIO", "VIDIOC_S_FMT" },
  { "m2m,fail=STREAMON:EIO", "VIDIOC_STREAMON" },
  { "m2m,fail=QBUF:EIO@9", "VIDIOC_QBUF" },
  { "m2m,error-frames=3", "VIDIOC_DQBUF" },
  { "m2m,unplug-after=2", "disconnected" },
};

GST_START_TEST (software_takes_over_with_no_frame_lost)
{
  g_autoptr (Run) run = run_scaling (fallbacks[__i__].boards, "", EVEN, HALF);

  for (guint64 i = 0; i < 8; i++) {
    g_autoptr (GstSample) sample = run_pull (run);

    fail_unless_equals_uint64 (
        GST_BUFFER_OFFSET (gst_sample_get_buffer (sample)), i);
    shots_assert_scaled (sample, sel_window_of_rect (EVEN));
  }
  run_assert_path (run->crop, "software");
  assert_reason (run, fallbacks[__i__].words);
  run_assert_quiet (run);
}
GST_END_TEST

GST_START_TEST (a_hung_import_is_not_tried_again_by_copy)
{
  g_autoptr (Run) run = run_on (
      SMOOTH IN_NV12, "rockchip-rga,hang-ratio=1", "dmabuf", "", EVEN, HALF);

  shots_pull_scaled (run, sel_window_of_rect (EVEN));
  assert_reason (run, "did not finish");
  fail_unless_equals_int (sim_count (SCALER, VIDIOC_STREAMON), 2);
}
GST_END_TEST

GST_START_TEST (auto_passes_over_all_but_a_scaler_for_the_format)
{
  g_autoptr (Run) run =
      run_scaling ("decoder;encoder;m2m,formats=GREY;vim2m,scaler=0;m2m",
          "device=auto", EVEN, HALF);

  shots_pull_scaled (run, sel_window_of_rect (EVEN));
  run_assert_path (run->crop, "hardware");
  fail_unless_equals_int (count_jobs ("/dev/video5"), 1);
  fail_unless_equals_int (sim_count ("/dev/video2", VIDIOC_S_FMT), 0);
}
GST_END_TEST

GST_START_TEST (auto_without_a_scaler_is_software)
{
  g_autoptr (Run) run = run_scaling ("encoder", "device=auto", EVEN, HALF);

  shots_pull_scaled (run, sel_window_of_rect (EVEN));
  assert_reason (run, "No memory-to-memory device");
}
GST_END_TEST

static const struct {
  const gchar *boards, *properties, *words;
} errors[] = {
  { "m2m", "device=/dev/video9", "/dev/video9 does not exist" },
  { "good", "", "not a memory-to-memory" },
  { "encoder", "", "is a codec" },
  { "m2m,crop-align=64x64,rounding=outward", "backend=hardware",
      "as only <64,64,384,192> is on offer" },
};

GST_START_TEST (errors_name_the_cause)
{
  g_autoptr (Run) run =
      run_scaling (errors[__i__].boards, errors[__i__].properties, EVEN, HALF);

  run_assert_fails (run, errors[__i__].words);
}
GST_END_TEST

GST_START_TEST (backend_software_leaves_the_device_alone)
{
  g_autoptr (Run) run = run_scaling ("m2m", "backend=software", EVEN, HALF);

  shots_pull_scaled (run, sel_window_of_rect (EVEN));
  fail_unless_equals_int (count_jobs (SCALER), 0);
}
GST_END_TEST

GST_START_TEST (constraint_takes_the_devices_rounding)
{
  g_autoptr (Run) run = run_on (
      "", "m2m,crop-align=16x16", "mmap", "constraint=ge", ODD, (SelSize){ 0 });

  shots_pull_cuts (run, 2, RECT (96, 48, 352, 208));
  run_assert_path (run->crop, "hardware");
  fail_unless (sel_rect_equal (run_report_rect (run->crop, "requested"), ODD));
}
GST_END_TEST

GST_START_TEST (a_device_that_is_of_no_use_rounds_nothing)
{
  g_autoptr (Run) run = run_on ("", "m2m,crop-align=16x16,formats=GREY", "mmap",
      "constraint=ge", ODD, (SelSize){ 0 });

  shots_pull_cuts (run, 2, ODD);
  run_assert_path (run->crop, "software");
}
GST_END_TEST

static const struct {
  const gchar *board, *direction, *format, *path;
  SelOrientation orientation;
} shares[] = {
  { "m2m,controls=1", "horiz", "YUY2", "hardware", 1 },
  { "m2m,controls=1", "180", "NV12", "hardware", 3 },
  { "m2m,controls=1", "90r", "NV12", "hardware", 6 },
  { "m2m,controls=1", "90l", "YUY2", "hardware", 5 },
  { "m2m,controls=1", "ul-lr", "NV12", "hybrid", 4 },
  { "m2m,controls=1", "vert", "RGB", "hybrid", 2 },
  { "m2m", "90r", "NV12", "hybrid", 6 },
  { "m2m", "identity", "UYVY", "hardware" },
  { "m2m,formats=YUYV", "identity", "NV12", "hybrid" },
};

GST_START_TEST (the_device_converts_and_turns_where_it_can)
{
  g_autofree gchar *properties =
      g_strconcat ("video-direction=", shares[__i__].direction, NULL);
  SelSize size = sel_size_transpose (HALF, shares[__i__].orientation);
  SelConvertJob job =
      rig_job (sel_window_of_rect (EVEN), sel_rect_of_size (size));
  g_autoptr (Run) run = run_on (SMOOTH ",formats=YUYV", shares[__i__].board,
      "mmap", properties, EVEN, size);
  GstVideoFrame src, result;

  run_set_caps (run, "video/x-raw,format=%s,width=%d,height=%d",
      shares[__i__].format, size.w, size.h);

  g_autoptr (GstSample) sample = run_pull (run);

  run_assert_path (run->crop, shares[__i__].path);
  fail_unless (count_jobs (SCALER) > 0);
  g_autoptr (GstCaps) caps =
      gst_pad_get_current_caps (run->crop->sinkpads->data);
  GstVideoInfo info;

  gst_video_info_from_caps (&info, caps);

  g_autoptr (GstBuffer) buffer =
      gst_buffer_new_allocate (NULL, info.size, NULL);

  gst_video_frame_map (&src, &info, buffer, GST_MAP_READWRITE);
  sim_render (&src, SIM_PATTERN_SMOOTH, &(SimWindow){ 0, 0, 640, 480 });
  run_map (sample, &result);
  job.converts = TRUE;
  job.orientation = shares[__i__].orientation;
  fail_unless (reference_compare (&job, &src, &result).mean < MAX_SCALED_MEAN);
  gst_video_frame_unmap (&result);
  gst_video_frame_unmap (&src);
}
GST_END_TEST

CHECK_MAIN (scalers)
{
  add_table_test (tests, the_device_converts_and_turns_where_it_can, shares);
  add_table_test (tests, each_driver_scales_the_right_region, drivers);
  add_table_test (tests, each_driver_cuts_exactly, drivers);
  add_table_test (tests, each_driver_follows_moves, drivers);
  add_table_test (tests, each_format_is_scaled, formats);
  tcase_add_loop_test (tests, the_rga_is_given_no_stride_that_shears, 0, 2);
  tcase_add_test (tests, the_rga_is_given_no_odd_edge_that_swaps_chroma);
  tcase_add_test (tests, the_ge2d_is_not_asked_to_scale);
  tcase_add_test (tests, dmabufs_pass_unmapped);
  tcase_add_loop_test (
      tests, dmabufs_are_copied_for_a_device_that_imports_none, 0, 2);
  tcase_add_test (tests, held_results_stay_valid);
  tcase_add_test (tests, border_is_painted_around_the_composed_picture);
  add_table_test (tests, software_takes_over_with_no_frame_lost, fallbacks);
  tcase_add_test (tests, a_hung_import_is_not_tried_again_by_copy);
  tcase_add_test (tests, auto_passes_over_all_but_a_scaler_for_the_format);
  tcase_add_test (tests, auto_without_a_scaler_is_software);
  add_table_test (tests, errors_name_the_cause, errors);
  tcase_add_test (tests, backend_software_leaves_the_device_alone);
  tcase_add_test (tests, constraint_takes_the_devices_rounding);
  tcase_add_test (tests, a_device_that_is_of_no_use_rounds_nothing);
}
