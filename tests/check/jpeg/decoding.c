/* v4l2selcrop on JPEG, beside libjpeg's whole picture.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/jpeg.h"
#include "tests/support/run.h"
#include "tests/support/suite.h"

#define PICK(rand, array) \
  (array)[g_rand_int_range (rand, 0, G_N_ELEMENTS (array))]

static JpegRecipe
random_recipe (GRand *rand, gint width, gint height, gint noise)
{
  static const gint samplings[][2] = { { 2, 1 }, { 2, 2 }, { 1, 1 }, { 1, 2 },
    { 0, 0 }, { 4, 1 } };
  const gint *sampling = PICK (rand, samplings);
  const gint intervals[] = { 0, 0, 1, 7, (width + 15) / 16, 500 };
  gboolean is_progressive = g_rand_int_range (rand, 0, 5) == 0;

  return (JpegRecipe){ width, height, sampling[0], sampling[1],
    PICK (rand, intervals), is_progressive,
    !is_progressive && g_rand_boolean (rand),
    g_rand_int_range (rand, 0, 2) * 999, noise,
    (gint) g_rand_int_range (rand, 0, 99) };
}

static SelRect
random_rect (GRand *rand, gint width, gint height, gint least)
{
  gint w = g_rand_int_range (rand, least, width + 1),
       h = g_rand_int_range (rand, least, height + 1);

  return RECT (g_rand_int_range (rand, 0, width - w + 1),
      g_rand_int_range (rand, 0, height - h + 1), w, h);
}

static Rig *
new_rig (gint width, gint height, const gchar *output)
{
  g_autofree gchar *caps = g_strdup_printf (
      "image/jpeg,width=%d,height=%d,framerate=30/1", width, height);

  return rig_new ("v4l2selcrop fit=stretch", caps, output, READS_BOTH);
}

static ReferenceError
compare (Rig *rig, const JpegRecipe *recipe, SelConvertJob job)
{
  g_autoptr (GstBuffer) jpeg = jpeg_make (recipe);
  g_autoptr (GstBuffer) output = rig_process (rig, jpeg);
  GstVideoInfo whole_info, info = rig_output_info (rig);
  g_autoptr (GstBuffer) whole = jpeg_decode_whole (jpeg, &whole_info);
  GstVideoFrame src, result;

  gst_video_frame_map (&src, &whole_info, whole, GST_MAP_READ);
  gst_video_frame_map (&result, &info, output, GST_MAP_READ);
  job.target = RECT (0, 0, info.width, info.height);
  job.converts = TRUE;

  ReferenceError error = reference_compare (&job, &src, &result);

  gst_video_frame_unmap (&result);
  gst_video_frame_unmap (&src);
  return error;
}

/* One element takes a run of all kinds, with a rectangle that moves. */
GST_START_TEST (unscaled_luma_is_that_of_libjpeg)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  gint width = g_rand_int_range (rand, 1, 400),
       height = g_rand_int_range (rand, 1, 300);
  g_autoptr (Rig) rig = new_rig (width, height, "video/x-raw,format=GRAY8");

  for (gint i = 0; i < 20; i++) {
    JpegRecipe recipe = random_recipe (rand, width, height, 30);
    SelRect rect = random_rect (rand, width, height, 1);

    rig_set_crop (rig->element, rect);
    g_object_set (rig->element, "n-threads", i % 4, NULL);
    fail_unless (
        compare (rig, &recipe, rig_job (sel_window_of_rect (rect), RECT (0)))
                .max == 0,
        "frame %d: " SEL_RECT_FORMAT " of %dx%d", i, SEL_RECT_ARGS (rect),
        width, height);
  }
  rig_assert_quiet (rig);
}
GST_END_TEST

static const gchar *const outputs[] = {
  "video/x-raw,format=I420,width=200,height=120",
  "video/x-raw,format=RGB,width=36,height=20",
  "video/x-raw,format=YUY2,width=90,height=64,colorimetry=bt709",
  "video/x-raw,format=BGRx,width=500,height=333",
  "video/x-raw,format=Y444_10LE,width=64,height=48"
};

/* The reduced DCT averages where a blend would take samples, so the picture is
 * smooth. Half a pixel off gives a mean of over 1. At an eighth of the size, as
 * for the smallest output, the averages flatten its waves by 2%, or a level. */
GST_START_TEST (any_region_is_scaled_turned_and_converted)
{
  static const struct {
    const gchar *name;
    SelOrientation orientation;
  } turns[] = { { "identity", 0 }, { "identity", 0 }, { "vert", 2 },
    { "90r", 6 }, { "90l", 5 } };
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  g_autoptr (Rig) rig = new_rig (643, 481, outputs[__i__]);

  for (guint i = 0; i < 15; i++) {
    JpegRecipe recipe = random_recipe (rand, 643, 481, 0);
    SelRect rect = random_rect (rand, 643, 481, 100);
    SelConvertJob job = rig_job (sel_window_of_rect (rect), RECT (0));

    rig_set_crop (rig->element, rect);
    rig_set (rig, "video-direction", turns[i % 5].name);
    rig_set (rig, "method", i % 3 ? "bilinear" : "lanczos");
    g_object_set (rig->element, "n-threads", i % 4, NULL);
    job.method = i % 3 ? SEL_METHOD_BILINEAR : SEL_METHOD_LANCZOS;
    job.orientation = turns[i % 5].orientation;

    ReferenceError error = compare (rig, &recipe, job);

    fail_unless (error.mean < (__i__ == 1 ? 1.3 : 0.8) && error.max <= 6,
        "frame %u is off by %g, and %g at most", i, error.mean, error.max);
  }
}
GST_END_TEST

GST_START_TEST (full_range_is_kept_and_stated)
{
  g_autoptr (Rig) rig = new_rig (64, 48, NULL);

  fail_unless (compare (rig, &(JpegRecipe){ 64, 48, 2, 2 },
                   rig_job (WINDOW (0, 0, 64, 48), RECT (0)))
                   .max <= 1);
  rig_assert_output_has (
      rig, "video/x-raw,format=I420,colorimetry=1:4:7:1,chroma-site=jpeg");
}
GST_END_TEST

GST_START_TEST (any_mjpeg_stream_is_taken)
{
  g_autoptr (Run) run = run_new (
      "videotestsrc pattern=white ! jpegenc ! v4l2selcrop name=crop zoom=2");
  g_autoptr (GstSample) sample = run_pull (run);
  guint8 luma;

  gst_buffer_extract (gst_sample_get_buffer (sample), 0, &luma, 1);
  fail_unless (luma >= 234);
  run_assert_caps (sample, SIZE (320, 240));
}
GST_END_TEST

CHECK_MAIN (decoding)
{
  tcase_add_loop_test (tests, unscaled_luma_is_that_of_libjpeg, 0, 16);
  add_table_test (tests, any_region_is_scaled_turned_and_converted, outputs);
  tcase_add_test (tests, full_range_is_kept_and_stated);
  tcase_add_test (tests, any_mjpeg_stream_is_taken);
}
