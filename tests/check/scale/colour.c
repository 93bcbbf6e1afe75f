/* Conversions and turns, between guard pages, beside the reference.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <math.h>

#include "tests/check/scale/fixture.h"
#include "tests/support/reference.h"

#define F(format) GST_VIDEO_FORMAT_##format

static const GstVideoFormat fast[] = { F (I420), F (YV12), F (NV12), F (NV21),
  F (Y42B), F (NV16), F (Y444), F (YUY2), F (UYVY), F (YVYU), F (GRAY8),
  F (RGB), F (BGR), F (RGBP), F (BGRP), F (GBR), F (GBRA), F (RGBx), F (BGRx),
  F (xRGB), F (xBGR), F (RGBA), F (BGRA), F (ARGB), F (ABGR), F (AYUV),
  F (A420), F (Y41B), F (YUV9), F (NV24), F (v308) };

/* Each component is a slope of its own plus noise of +-@amplitude, as a
 * camera's picture is. With full noise, the 256 places between two samples
 * show. */
static void
draw (Picture *picture, GRand *rand, gint amplitude)
{
  const GstVideoInfo *info = &picture->frame.info;

  for (gint c = 0; c < (gint) GST_VIDEO_INFO_N_COMPONENTS (info); c++) {
    gdouble across = g_rand_double_range (rand, 0, 0.05),
            down = g_rand_double_range (rand, 0, 0.05);
    gdouble phase = g_rand_double_range (rand, 0, 7);

    for (gint y = 0; y < GST_VIDEO_INFO_COMP_HEIGHT (info, c); y++)
      for (gint x = 0; x < GST_VIDEO_INFO_COMP_WIDTH (info, c); x++)
        *picture_sample (picture, c, x, y) = (guint8) (127.5 +
            (127 - amplitude) * sin (phase + x * across + y * down) +
            g_rand_int_range (rand, -amplitude, amplitude + 1));
  }
}

static void
pick_colorimetry (GRand *rand, GstVideoInfo *info)
{
  if (!GST_VIDEO_INFO_IS_YUV (info))
    return;
  info->colorimetry.matrix = g_rand_boolean (rand)
      ? GST_VIDEO_COLOR_MATRIX_BT601
      : GST_VIDEO_COLOR_MATRIX_BT709;
  info->colorimetry.range = g_rand_boolean (rand)
      ? GST_VIDEO_COLOR_RANGE_0_255
      : GST_VIDEO_COLOR_RANGE_16_235;
}

static Trial
random_conversion (GRand *rand, GstVideoFormat from, GstVideoFormat to)
{
  Trial trial = trial_new_turned (rand, from, to,
      g_rand_boolean (rand) ? 0
                            : g_rand_int_range (rand, 0, SEL_N_ORIENTATIONS));

  pick_colorimetry (rand, &trial.src);
  pick_colorimetry (rand, &trial.dest);
  if (GST_VIDEO_INFO_IS_RGB (&trial.src) ==
          GST_VIDEO_INFO_IS_RGB (&trial.dest) &&
      g_rand_boolean (rand))
    trial.dest.colorimetry = trial.src.colorimetry;
  trial.job.converts = TRUE;
  return trial;
}

static void
run_and_check (SelConverter *converter, const Trial *trial, const Picture *src,
    Picture *dest, gdouble tolerance)
{
  fail_unless (sel_converter_process (
      converter, &trial->job, &src->frame, &dest->frame));
  if (!can_unpack (&trial->src) || !can_unpack (&trial->dest))
    return;

  gdouble error =
      reference_compare (&trial->job, &src->frame, &dest->frame).max;

  fail_unless (error <= tolerance, "%s: off by %g",
      describe (&trial->job, &src->frame, &dest->frame), error);
}

GST_START_TEST (every_pair_is_within_two_levels)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  g_autoptr (SelConverter) converter = sel_converter_new ();

  for (guint i = 0; i < 6 * G_N_ELEMENTS (fast); i++) {
    Trial trial =
        random_conversion (rand, fast[__i__], fast[i % G_N_ELEMENTS (fast)]);
    g_autoptr (Picture) src = picture_new (&trial.src, i);
    g_autoptr (Picture) dest = picture_new (&trial.dest, i + 1);

    fail_unless (sel_converter_is_fast (trial.dest.finfo));
    draw (src, rand, 16);
    run_and_check (converter, &trial, src, dest, 2);
  }
}
GST_END_TEST

GST_START_TEST (tiers_and_threads_give_the_same_bytes)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  g_autoptr (SelConverter) plain = scaler_new_for_tier ("c");
  g_autoptr (SelConverter) orc = scaler_new_for_tier ("orc");
  g_autoptr (SelConverter) best = sel_converter_new ();

  for (guint i = 0; i < 4 * G_N_ELEMENTS (fast); i++) {
    Trial trial =
        random_conversion (rand, fast[__i__], fast[i % G_N_ELEMENTS (fast)]);
    g_autoptr (Picture) src = picture_new (&trial.src, i);
    g_autoptr (Picture) expected = picture_new (&trial.dest, i / 2);

    sel_converter_process (plain, &trial.job, &src->frame, &expected->frame);
    for (guint n_threads = 1; n_threads <= 3; n_threads++) {
      g_autoptr (Picture) actual = picture_new (&trial.dest, i / 2);

      trial.job.n_threads = n_threads;
      sel_converter_process (
          n_threads == 2 ? orc : best, &trial.job, &src->frame, &actual->frame);
      fail_unless (picture_equal (expected, actual), "%s, %u threads",
          describe (&trial.job, &src->frame, &actual->frame), n_threads);
    }
  }
}
GST_END_TEST

/* On pure noise, a position that is 1/512 sample off is half a level for each
 * direction, and the matrix multiplies that by up to 3.3. */
GST_START_TEST (noise_is_converted_without_a_bias)
{
  Trial trial = { .job = { { 11, 7, 300, 200 }, { 0, 0, 262, 174 },
                      .method = SEL_METHOD_BILINEAR, .n_threads = 1,
                      .converts = TRUE } };
  g_autoptr (SelConverter) converter = sel_converter_new ();
  g_autoptr (Picture) src =
      picture_new_sized (__i__ ? F (BGRx) : F (YUY2), 320, 240, 1);
  g_autoptr (Picture) dest =
      picture_new_sized (__i__ ? F (NV12) : F (BGRx), 262, 174, 2);

  run_and_check (converter, &trial, src, dest, __i__ ? 2 : 3);
  fail_unless (
      reference_compare (&trial.job, &src->frame, &dest->frame).mean < 0.35);
}
GST_END_TEST

GST_START_TEST (an_unscaled_turn_of_rgb_is_exact)
{
  static const GstVideoFormat formats[] = { F (RGB), F (BGRx), F (RGBA),
    F (GBR) };
  const gint w = 131, h = 77;
  SelOrientation orientation = __i__ % SEL_N_ORIENTATIONS;
  gboolean transposes = orientation >= 4;
  g_autoptr (SelConverter) converter = sel_converter_new ();
  g_autoptr (Picture) src =
      picture_new_sized (formats[__i__ / SEL_N_ORIENTATIONS], w + 5, h + 3, 1);
  g_autoptr (Picture) dest =
      picture_new_sized (formats[__i__ / SEL_N_ORIENTATIONS],
          transposes ? h : w, transposes ? w : h, 2);
  SelConvertJob job = whole_job (src, dest, SEL_METHOD_MITCHELL);

  job.window = (SelWindow){ 3, 1, w, h };
  job.orientation = orientation;
  sel_converter_process (converter, &job, &src->frame, &dest->frame);
  for (gint at = 0; at < 3 * w * h; at++) {
    gint x = at / 3 % w, y = at / 3 / w;
    gint u = orientation & 1 ? w - 1 - x : x,
         v = orientation & 2 ? h - 1 - y : y;

    if (*picture_sample (dest, at % 3, transposes ? v : u,
            transposes ? u : v) != *picture_sample (src, at % 3, x + 3, y + 1))
      ck_abort_msg ("pixel %d,%d is wrong", x, y);
  }
}
GST_END_TEST

/* A picture of one format that changes by under a level from pixel to pixel. */
static Picture *
smooth_picture (const GstVideoInfo *info, guint32 seed)
{
  g_autoptr (Picture) rgb =
      picture_new_sized (F (RGBA), info->width, info->height, 0);
  g_autoptr (SelConverter) converter = sel_converter_new ();
  Picture *picture = picture_new (info, seed);
  SelConvertJob job = whole_job (rgb, picture, SEL_METHOD_BILINEAR);

  for (gint at = 0; at < 4 * info->width * info->height; at++) {
    gint c = at % 4, x = at / 4 % info->width, y = at / 4 / info->width;

    *picture_sample (rgb, c, x, y) = (guint8) (c == 3
            ? 255
            : 60 + 20 * c + (c == 0 ? 0 : x / 3) + (c == 1 ? 0 : y / 3));
  }
  job.converts = TRUE;
  fail_unless (
      sel_converter_process (converter, &job, &rgb->frame, &picture->frame));
  return picture;
}

/* In stages, chroma is resampled twice. That shows if a reduction makes the
 * picture's slopes steep. */
static void
limit_reduction (SelConvertJob *job)
{
  SelRect target = sel_rect_transpose (job->target, job->orientation);

  job->window.w = MIN (job->window.w, 2 * target.w);
  job->window.h = MIN (job->window.h, 2 * target.h);
}

static gboolean
takes_stages (const Trial *trial)
{
  const GstVideoFormatInfo *format = trial->src.finfo;

  return (trial->job.orientation & SEL_ORIENTATION_TRANSPOSE) &&
      !sel_converter_is_fast (format) &&
      (format->n_planes == 1 || GST_VIDEO_FORMAT_INFO_IS_COMPLEX (format) ||
          !format->pixel_stride[0]);
}

GST_START_TEST (every_format_turns)
{
  g_autoptr (GArray) formats = supported_formats ();
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  g_autoptr (SelConverter) converter = sel_converter_new ();

  for (guint i = 0; i < 2 * formats->len; i++) {
    GstVideoFormat format = g_array_index (formats, GstVideoFormat, i / 2);
    Trial trial = trial_new_turned (rand, format, format, __i__);
    gboolean is_staged = takes_stages (&trial) && format != F (RGB8P);
    g_autoptr (Picture) src = is_staged ? smooth_picture (&trial.src, i)
                                        : picture_new (&trial.src, i);
    g_autoptr (Picture) dest = picture_new (&trial.dest, i + 1);

    if (is_staged)
      limit_reduction (&trial.job);
    run_and_check (converter, &trial, src, dest,
        is_staged ? 2 : reference_tolerance (&trial.job, &trial.dest));
  }
}
GST_END_TEST

/* GstVideoConverter has a matrix of 8 bits, and cuts off where we round. */
static gdouble
error_of_gstreamer (const Picture *src, const GstVideoInfo *to)
{
  GstVideoInfo info;

  gst_video_info_set_format (&info, GST_VIDEO_INFO_FORMAT (to),
      src->frame.info.width, src->frame.info.height);
  info.colorimetry = to->colorimetry;

  g_autoptr (Picture) dest = picture_new (&info, 0);
  GstVideoConverter *converter =
      gst_video_converter_new (&src->frame.info, &info, NULL);
  SelConvertJob job = whole_job (src, dest, SEL_METHOD_BILINEAR);

  job.converts = TRUE;
  gst_video_converter_frame (converter, &src->frame, &dest->frame);
  gst_video_converter_free (converter);
  return reference_compare (&job, &src->frame, &dest->frame).max;
}

GST_START_TEST (other_pairs_go_through_gstreamer)
{
  g_autoptr (GArray) formats = supported_formats ();
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  g_autoptr (SelConverter) converter = sel_converter_new ();

  for (guint i = 0; i < formats->len; i++) {
    GstVideoFormat format = g_array_index (formats, GstVideoFormat, i),
                   other = fast[(i + __i__) % 13];
    Trial trial = __i__ % 2 ? random_conversion (rand, format, other)
                            : random_conversion (rand, other, format);
    g_autoptr (Picture) src = smooth_picture (&trial.src, i);
    g_autoptr (Picture) dest = picture_new (&trial.dest, i + 1);

    GstVideoInfo whole;

    gst_video_info_set_format (
        &whole, GST_VIDEO_INFO_FORMAT (&trial.src), 216, 112);
    whole.colorimetry = trial.src.colorimetry;

    g_autoptr (Picture) all = smooth_picture (&whole, 0);

    limit_reduction (&trial.job);
    run_and_check (converter, &trial, src, dest,
        2 + error_of_gstreamer (all, &trial.dest));
  }
}
GST_END_TEST

CHECK_MAIN (colour)
{
  tcase_add_loop_test (
      tests, every_pair_is_within_two_levels, 0, G_N_ELEMENTS (fast));
  tcase_add_loop_test (
      tests, tiers_and_threads_give_the_same_bytes, 0, G_N_ELEMENTS (fast));
  tcase_add_loop_test (tests, noise_is_converted_without_a_bias, 0, 2);
  tcase_add_loop_test (
      tests, an_unscaled_turn_of_rgb_is_exact, 0, 4 * SEL_N_ORIENTATIONS);
  tcase_add_loop_test (tests, every_format_turns, 1, SEL_N_ORIENTATIONS);
  tcase_add_loop_test (tests, other_pairs_go_through_gstreamer, 0, 8);
}
