/* The scaler against the floating-point reference.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/scale/fixture.h"

#define TRIALS_A_FORMAT 25

GST_START_TEST (test_random_jobs_in_every_format)
{
  g_autoptr (GArray) formats = supported_formats ();
  g_autoptr (SelConverter) scaler = sel_converter_new ();
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);

  fail_unless (formats->len > 100);
  for (guint i = 0; i < TRIALS_A_FORMAT * formats->len; i++) {
    Trial trial = trial_new_random (
        rand, g_array_index (formats, GstVideoFormat, i / TRIALS_A_FORMAT));
    g_autoptr (Picture) src = picture_new (&trial.src, g_rand_int (rand));
    g_autoptr (Picture) dest = picture_new (&trial.dest, g_rand_int (rand));

    scale_and_check (scaler, &trial.job, src, dest);
  }
}
GST_END_TEST

static const GstVideoFormat common_formats[] = { GST_VIDEO_FORMAT_NV12,
  GST_VIDEO_FORMAT_YUY2, GST_VIDEO_FORMAT_RGB, GST_VIDEO_FORMAT_P010_10LE };

/* For a source of 240x120. Exact halves are where rounding ties are common. */
static const SelSize outputs[] = { { 214, 106 }, { 120, 60 }, { 480, 240 },
  { 412, 206 }, { 160, 80 }, { 50, 26 }, { 186, 60 }, { 120, 94 }, { 240, 60 },
  { 120, 120 }, { 300, 36 } };

GST_START_TEST (test_mean_error_on_noise)
{
  g_autoptr (SelConverter) scaler = sel_converter_new ();
  g_autoptr (Picture) src =
      picture_new_sized (common_formats[__i__], 240, 120, 1);

  for (gsize i = 0; i < G_N_ELEMENTS (outputs); i++) {
    g_autoptr (Picture) dest = picture_new_sized (
        common_formats[__i__], outputs[i].w, outputs[i].h, 2);

    for (SelMethod method = 0; method < N_METHODS; method++) {
      SelConvertJob job = whole_job (src, dest, method);
      gdouble mean = scale_and_check (scaler, &job, src, dest);

      fail_unless (mean < 0.25, "%s: mean error %g",
          describe (&job, &src->frame, &dest->frame), mean);
    }
  }
}
GST_END_TEST

static const SelSize extremes[][2] = {
  { { SEL_MAX_SIDE, 2 }, { 1, 2 } },
  { { SEL_MAX_SIDE, 1 }, { 37, 3 } },
  { { 8, SEL_MAX_SIDE }, { 8, 1 } },
  { { 1, 1 }, { SEL_MAX_SIDE, 2 } },
  { { 8, 1 }, { 1, SEL_MAX_SIDE } },
  { { SEL_MAX_SIDE, 1 }, { 1, 18 } },
  { { SEL_MAX_SIDE, 2 }, { SEL_MAX_SIDE - 1, 1 } },
};

GST_START_TEST (test_extreme_ratios)
{
  static const GstVideoFormat formats[] = { GST_VIDEO_FORMAT_BGRx,
    GST_VIDEO_FORMAT_YUY2, GST_VIDEO_FORMAT_I420_10LE,
    GST_VIDEO_FORMAT_RGBA64_LE };
  const SelSize *sizes = extremes[__i__];
  g_autoptr (SelConverter) scaler = sel_converter_new ();

  for (SelMethod method = 0; method < N_METHODS; method++) {
    GstVideoFormat format =
        formats[(method / 2 + __i__) % G_N_ELEMENTS (formats)];
    g_autoptr (Picture) src =
        picture_new_sized (format, sizes[0].w, sizes[0].h, 3);
    g_autoptr (Picture) dest =
        picture_new_sized (format, sizes[1].w, sizes[1].h, 4);
    SelConvertJob job = whole_job (src, dest, method);

    scale_and_check (scaler, &job, src, dest);
  }
}
GST_END_TEST

static const GstVideoFormat gray_formats[] = { GST_VIDEO_FORMAT_GRAY8,
  GST_VIDEO_FORMAT_GRAY16_LE };

GST_START_TEST (test_flat_stays_flat)
{
  g_autoptr (SelConverter) scaler = sel_converter_new ();
  g_autoptr (GRand) rand = g_rand_new_with_seed (2);

  for (gint level = 0; level <= G_MAXUINT8; level++) {
    gint width = g_rand_int_range (rand, 1, 130);
    gint height = g_rand_int_range (rand, 1, 50);
    g_autoptr (Picture) src =
        picture_new_sized (gray_formats[__i__], 150, 40, 0);
    g_autoptr (Picture) dest =
        picture_new_sized (gray_formats[__i__], width, height, 0);
    SelConvertJob job = whole_job (src, dest, level % N_METHODS);

    memset (src->planes[0].data, level, src->planes[0].size);
    sel_converter_process (scaler, &job, &src->frame, &dest->frame);
    for (gsize i = 0; i < dest->planes[0].size; i++) {
      if (dest->planes[0].data[i] != level)
        fail ("%s: %d became %d", describe (&job, &src->frame, &dest->frame),
            level, dest->planes[0].data[i]);
    }
  }
}
GST_END_TEST

/* Squares of 2x2, shifted by half a pixel, put white under every positive
 * weight of a sinc and black under every negative one: the largest sums there
 * are. */
GST_START_TEST (test_overshoot_does_not_wrap)
{
  g_autoptr (SelConverter) scaler = sel_converter_new ();
  g_autoptr (Picture) src = picture_new_sized (gray_formats[__i__], 65, 33, 0);
  gint size = GST_VIDEO_FRAME_COMP_PSTRIDE (&src->frame, 0);

  for (gint y = 0; y < 33; y++) {
    for (gint x = 0; x < 65; x++)
      memset (picture_sample (src, 0, x, y), (x ^ y) & 2 ? 0xff : 0, size);
  }
  for (gint width = 50; width <= 70; width++) {
    g_autoptr (Picture) dest =
        picture_new_sized (gray_formats[__i__], width, width / 2, 0);
    SelConvertJob job = whole_job (src, dest, SEL_METHOD_SINC);

    job.window = (SelWindow){ 0.5, 0.5, 64, 32 };
    scale_and_check (scaler, &job, src, dest);
  }
}
GST_END_TEST

CHECK_MAIN (accuracy)
{
  tcase_add_test (tests, test_random_jobs_in_every_format);
  add_table_test (tests, test_mean_error_on_noise, common_formats);
  add_table_test (tests, test_extreme_ratios, extremes);
  add_table_test (tests, test_flat_stays_flat, gray_formats);
  add_table_test (tests, test_overshoot_does_not_wrap, gray_formats);
}
