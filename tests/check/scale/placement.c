/* Where samples come from and go, shown without the reference.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <math.h>

#include "tests/check/scale/fixture.h"

#define RAMP_SLOPE 6

static const struct {
  GstVideoFormat format;
  GstVideoChromaSite site;
  /* Of the first chroma sample, in pixels from the frame's corner. */
  gdouble x, y;
} sitings[] = {
  { GST_VIDEO_FORMAT_I420, GST_VIDEO_CHROMA_SITE_JPEG, 1, 1 },
  { GST_VIDEO_FORMAT_NV12, GST_VIDEO_CHROMA_SITE_MPEG2, 0.5, 1 },
  { GST_VIDEO_FORMAT_NV21, GST_VIDEO_CHROMA_SITE_COSITED, 0.5, 0.5 },
};

/* U tells how far right a sample lies, and V how far down. */
GST_START_TEST (test_chroma_keeps_its_place)
{
  g_autoptr (SelConverter) scaler = sel_converter_new ();
  g_autoptr (Picture) src =
      picture_new_sized (sitings[__i__].format, 40, 40, 1);
  g_autoptr (Picture) dest =
      picture_new_sized (sitings[__i__].format, 64, 64, 1);
  SelConvertJob job = { { 3, 5, 33, 31 }, { 1, 3, 61, 59 }, 0,
    SEL_METHOD_BILINEAR };
  gdouble left = sitings[__i__].x, top = sitings[__i__].y;

  src->frame.info.chroma_site = sitings[__i__].site;
  dest->frame.info.chroma_site = sitings[__i__].site;
  for (gint y = 0; y < 20; y++) {
    for (gint x = 0; x < 20; x++) {
      *picture_sample (src, 1, x, y) = (guint8) (RAMP_SLOPE * (2 * x + left));
      *picture_sample (src, 2, x, y) = (guint8) (RAMP_SLOPE * (2 * y + top));
    }
  }
  sel_converter_process (scaler, &job, &src->frame, &dest->frame);

  for (gint i = 4; i < 28; i++) {
    gdouble x = 3 + (2 * i + left - 1) * 33 / 61;
    gdouble y = 5 + (2 * i + top - 3) * 31 / 59;

    fail_unless (fabs (*picture_sample (dest, 1, i, i) - RAMP_SLOPE * x) < 0.6);
    fail_unless (fabs (*picture_sample (dest, 2, i, i) - RAMP_SLOPE * y) < 0.6);
  }
}
GST_END_TEST

static void
paint_fields (Picture *picture)
{
  for (gint c = 0; c < 3; c++) {
    for (gint y = 0; y < GST_VIDEO_FRAME_COMP_HEIGHT (&picture->frame, c);
         y++) {
      memset (picture_sample (picture, c, 0, y), y % 2 ? 200 : 50,
          GST_VIDEO_FRAME_COMP_WIDTH (&picture->frame, c));
    }
  }
}

/* Copied, reduced and enlarged. */
static const gint field_heights[] = { 24, 12, 20, 52 };

GST_START_TEST (test_fields_never_mix)
{
  g_autoptr (SelConverter) scaler = sel_converter_new ();
  gint height = field_heights[__i__];
  g_autoptr (Picture) src =
      picture_new_sized (GST_VIDEO_FORMAT_I420, 80, 32, 1);
  g_autoptr (Picture) dest =
      picture_new_sized (GST_VIDEO_FORMAT_I420, 80, height, 1);

  paint_fields (src);
  for (gint top = 0; top < 8; top++) {
    SelConvertJob job = { { 0, top, 80, 24 }, { 0, 0, 80, height }, 0,
      top < 4 ? SEL_METHOD_BILINEAR : SEL_METHOD_LANCZOS, TRUE };

    sel_converter_process (scaler, &job, &src->frame, &dest->frame);
    for (gint c = 0; c < 3; c++) {
      for (gint y = 0; y < GST_VIDEO_FRAME_COMP_HEIGHT (&dest->frame, c); y++)
        fail_unless_equals_int (
            *picture_sample (dest, c, 7, y), (top + y) % 2 ? 200 : 50);
    }
  }
}
GST_END_TEST

static void
copy_rect (SelConverter *scaler, const GstVideoFrame *src, SelRect rect,
    gboolean interlaced, Picture *dest)
{
  SelConvertJob job = { sel_window_of_rect (rect), { 0, 0, rect.w, rect.h },
    .interlaced = interlaced, .n_threads = 1 };

  sel_converter_process (scaler, &job, src, &dest->frame);
}

/* What a driver that crops leaves to software must give the same bytes. */
GST_START_TEST (test_cropping_first_changes_nothing)
{
  static const GstVideoFormat formats[] = { GST_VIDEO_FORMAT_I420,
    GST_VIDEO_FORMAT_NV12, GST_VIDEO_FORMAT_UYVY, GST_VIDEO_FORMAT_RGB,
    GST_VIDEO_FORMAT_P010_10LE, GST_VIDEO_FORMAT_v210 };
  g_autoptr (SelConverter) scaler = sel_converter_new ();
  g_autoptr (GRand) rand = g_rand_new_with_seed (3);

  for (guint i = 0; i < 600; i++) {
    GstVideoFormat format = formats[i % G_N_ELEMENTS (formats)];
    Trial trial = trial_new_random (rand, format);
    SelConvertJob job = trial.job;
    SelRect cut = sel_rect_align_out (
        sel_window_cover (job.window), (SelSize){ 2, job.interlaced ? 4 : 2 });
    g_autoptr (Picture) whole = picture_new_sized (format, 212, 60, i);
    g_autoptr (Picture) part = picture_new_sized (format, cut.w, cut.h, i + 1);
    g_autoptr (Picture) from_whole = picture_new (&trial.dest, i);
    g_autoptr (Picture) from_part = picture_new (&trial.dest, i);

    sel_converter_process (scaler, &job, &whole->frame, &from_whole->frame);
    copy_rect (scaler, &whole->frame, cut, FALSE, part);
    job.window.x -= cut.x;
    job.window.y -= cut.y;
    sel_converter_process (scaler, &job, &part->frame, &from_part->frame);
    fail_unless (picture_equal (from_whole, from_part), "%s",
        describe (&trial.job, &whole->frame, &from_whole->frame));
  }
}
GST_END_TEST

/* Returns whether @src has a view at @rect, which must then equal the copy. */
static gboolean
check_view (
    SelConverter *scaler, const Picture *src, SelRect rect, gboolean interlaced)
{
  GstVideoFormat format = GST_VIDEO_FRAME_FORMAT (&src->frame);
  GstVideoFrame view = src->frame;
  gsize offsets[GST_VIDEO_MAX_PLANES];

  if (!sel_converter_view_offsets (
          &view.info, rect.x, rect.y, interlaced, offsets))
    return FALSE;

  g_autoptr (Picture) copied = picture_new_sized (format, rect.w, rect.h, 1);
  g_autoptr (Picture) viewed = picture_new_sized (format, rect.w, rect.h, 1);

  for (guint p = 0; p < GST_VIDEO_FRAME_N_PLANES (&view); p++)
    view.data[p] = (guint8 *) view.data[p] + offsets[p] - view.info.offset[p];
  copy_rect (scaler, &src->frame, rect, interlaced, copied);
  copy_rect (
      scaler, &view, sel_rect_of_size (sel_rect_size (rect)), FALSE, viewed);
  fail_unless (picture_equal (copied, viewed), "%s at %d,%d",
      view.info.finfo->name, rect.x, rect.y);
  return TRUE;
}

GST_START_TEST (test_views_equal_copies)
{
  g_autoptr (GArray) formats = supported_formats ();
  g_autoptr (SelConverter) scaler = sel_converter_new ();

  for (guint f = 0; f < formats->len; f++) {
    GstVideoFormat format = g_array_index (formats, GstVideoFormat, f);
    g_autoptr (Picture) src = picture_new_sized (format, 16, 16, f);
    gint n_views = 0;

    for (gint i = 0; i < 32; i++)
      n_views +=
          check_view (scaler, src, (SelRect){ i % 4, i / 4 % 4, 8, 8 }, i / 16);

    if (format == GST_VIDEO_FORMAT_RGB16 || format == GST_VIDEO_FORMAT_NV16)
      fail_unless_equals_int (n_views, 32);
    /* No odd column. */
    if (format == GST_VIDEO_FORMAT_YUY2)
      fail_unless_equals_int (n_views, 16);
    /* At row 1, the chroma rows of the two fields would have to swap. */
    if (format == GST_VIDEO_FORMAT_NV12)
      fail_unless_equals_int (n_views, 28);
  }
}
GST_END_TEST

GST_START_TEST (test_black_border_has_video_levels)
{
  g_autoptr (SelConverter) scaler = sel_converter_new ();
  g_autoptr (Picture) src = picture_new_sized (GST_VIDEO_FORMAT_YUY2, 2, 1, 1);
  g_autoptr (Picture) dest = picture_new_sized (GST_VIDEO_FORMAT_YUY2, 6, 1, 1);
  SelConvertJob job = { { 0, 0, 2, 1 }, { 1, 0, 2, 1 }, 0xff000000 };
  const guint8 expected[] = { 16, 2, 1, 4, 3, 2, 16, 4, 16, 128, 16, 128 };

  memcpy (src->planes[0].data, (guint8[]){ 1, 2, 3, 4 }, 4);
  sel_converter_process (scaler, &job, &src->frame, &dest->frame);
  fail_unless (memcmp (dest->planes[0].data, expected, sizeof expected) == 0);
}
GST_END_TEST

GST_START_TEST (test_job_outside_its_frames_is_refused)
{
  g_autoptr (SelConverter) scaler = sel_converter_new ();
  g_autoptr (Picture) src = picture_new_sized (GST_VIDEO_FORMAT_GRAY8, 8, 8, 1);
  g_autoptr (Picture) dest =
      picture_new_sized (GST_VIDEO_FORMAT_GRAY8, 8, 8, 1);
  SelConvertJob low = { { 0, 0.5, 8, 8 }, { 0, 0, 8, 8 } };
  SelConvertJob wide = { { 0, 0, 8, 8 }, { 0, 0, 9, 8 } };

  g_test_expect_message (G_LOG_DOMAIN, G_LOG_LEVEL_CRITICAL, "*fits*");
  sel_converter_process (scaler, &low, &src->frame, &dest->frame);
  g_test_assert_expected_messages ();
  g_test_expect_message (G_LOG_DOMAIN, G_LOG_LEVEL_CRITICAL, "*fits*");
  sel_converter_process (scaler, &wide, &src->frame, &dest->frame);
  g_test_assert_expected_messages ();
}
GST_END_TEST

CHECK_MAIN (placement)
{
  add_table_test (tests, test_chroma_keeps_its_place, sitings);
  add_table_test (tests, test_fields_never_mix, field_heights);
  tcase_add_test (tests, test_cropping_first_changes_nothing);
  tcase_add_test (tests, test_views_equal_copies);
  tcase_add_test (tests, test_black_border_has_video_levels);
  tcase_add_test (tests, test_job_outside_its_frames_is_refused);
}
