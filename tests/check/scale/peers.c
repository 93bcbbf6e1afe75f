/* The scaler against videocrop and videoscale themselves.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <gst/check/gstharness.h>

#include "gst/convert/layout.h"
#include "tests/check/scale/fixture.h"
#include "tests/support/reference.h"

/* The formats of an element's sink template. */
static GArray *
formats_of (const gchar *factory)
{
  g_autoptr (GstElement) element =
      gst_object_ref_sink (gst_element_factory_make (factory, NULL));
  g_autoptr (GstCaps) caps = gst_pad_template_get_caps (
      gst_element_get_pad_template (element, "sink"));
  const GValue *names =
      gst_structure_get_value (gst_caps_get_structure (caps, 0), "format");
  GArray *formats = g_array_new (FALSE, FALSE, sizeof (GstVideoFormat));

  for (guint i = 0; i < gst_value_list_get_size (names); i++) {
    GstVideoFormat format = gst_video_format_from_string (
        g_value_get_string (gst_value_list_get_value (names, i)));

    g_array_append_val (formats, format);
  }
  fail_unless (formats->len > 50);
  return formats;
}

/* What the element in @description makes of @src. */
static Picture *
run_element (const gchar *description, const Picture *src, SelSize size)
{
  GstVideoFormat format = GST_VIDEO_FRAME_FORMAT (&src->frame);
  Picture *result = picture_new_sized (format, size.w, size.h, 0);
  GstHarness *harness = gst_harness_new_parse (description);
  GstVideoInfo in, out;
  GstVideoFrame frame;

  gst_video_info_set_format (
      &in, format, src->frame.info.width, src->frame.info.height);
  gst_video_info_set_format (&out, format, size.w, size.h);
  gst_harness_set_caps (
      harness, gst_video_info_to_caps (&in), gst_video_info_to_caps (&out));

  GstBuffer *input = gst_buffer_new_allocate (NULL, in.size, NULL);

  fail_unless (gst_video_frame_map (&frame, &in, input, GST_MAP_WRITE));
  fail_unless (gst_video_frame_copy (&frame, &src->frame));
  gst_video_frame_unmap (&frame);
  fail_unless_equals_int (gst_harness_push (harness, input), GST_FLOW_OK);

  g_autoptr (GstBuffer) output = gst_harness_pull (harness);

  fail_unless (gst_video_frame_map (&frame, &out, output, GST_MAP_READ));
  fail_unless (gst_video_frame_copy (&result->frame, &frame));
  gst_video_frame_unmap (&frame);
  gst_harness_teardown (harness);
  return result;
}

GST_START_TEST (test_takes_the_formats_of_both)
{
  g_autoptr (GArray) formats = formats_of (__i__ ? "videocrop" : "videoscale");

  for (guint i = 0; i < formats->len; i++) {
    const GstVideoFormatInfo *info =
        gst_video_format_get_info (g_array_index (formats, GstVideoFormat, i));

    fail_unless (sel_converter_supports (info->format) ==
            !GST_VIDEO_FORMAT_INFO_IS_TILED (info),
        "%s", info->name);
  }
  fail_if (sel_converter_supports (GST_VIDEO_FORMAT_UNKNOWN));
  fail_if (sel_converter_supports (GST_VIDEO_FORMAT_ENCODED));
}
GST_END_TEST

/* Formats of a later GStreamer: deeper, wider, of floats, or unpacked to such.
 */
GST_START_TEST (test_refuses_layouts_of_the_future)
{
  GstVideoFormatInfo format =
      *gst_video_format_get_info (GST_VIDEO_FORMAT_RGBA64_LE);

  fail_unless (sel_layout_can_describe (&format));
  if (__i__ == 0)
    format.depth[0] = 32;
  else if (__i__ == 1)
    format.pixel_stride[0] = 16;
  else if (__i__ == 2)
    format.flags |= GST_VIDEO_FORMAT_FLAG_SUBTILES << 1;
  else
    format.unpack_format = GST_VIDEO_FORMAT_RGBA64_LE;
  fail_if (sel_layout_can_describe (&format));
}
GST_END_TEST

static ReferenceError
difference (const Picture *a, const Picture *b)
{
  SelConvertJob copy = whole_job (a, b, SEL_METHOD_NEAREST);

  return reference_compare (&copy, &a->frame, &b->frame);
}

static const SelRect crops[] = { { 12, 4, 48, 10 }, { 13, 5, 48, 10 },
  { 6, 3, 45, 9 }, { 7, 2, 45, 9 } };

GST_START_TEST (test_copy_equals_videocrop)
{
  g_autoptr (GArray) formats = formats_of ("videocrop");
  g_autoptr (SelConverter) scaler = sel_converter_new ();
  SelRect rect = crops[__i__];
  g_autofree gchar *description =
      g_strdup_printf ("videocrop left=%d top=%d right=%d bottom=%d", rect.x,
          rect.y, 72 - rect.x - rect.w, 16 - rect.y - rect.h);

  for (guint i = 0; i < formats->len; i++) {
    GstVideoFormat format = g_array_index (formats, GstVideoFormat, i);

    /* videocrop moves v210 to a multiple of 6 pixels; we cut where asked. */
    if (format == GST_VIDEO_FORMAT_v210 && rect.x % 6)
      continue;

    g_autoptr (Picture) src = picture_new_sized (format, 72, 16, i);
    g_autoptr (Picture) ours = picture_new_sized (format, rect.w, rect.h, i);
    g_autoptr (Picture) theirs =
        run_element (description, src, sel_rect_size (rect));
    SelConvertJob crop = whole_job (ours, ours, SEL_METHOD_BILINEAR);

    crop.window = sel_window_of_rect (rect);
    sel_converter_process (scaler, &crop, &src->frame, &ours->frame);

    /* In packed 4:2:2, videocrop leaves a sample of the last pair unset if the
     * rectangle starts or ends inside a pair. */
    if (GST_VIDEO_FRAME_COMP_PSTRIDE (&src->frame, 1) >
            GST_VIDEO_FRAME_COMP_PSTRIDE (&src->frame, 0) &&
        GST_VIDEO_FRAME_N_PLANES (&src->frame) == 1 && (rect.x | rect.w) % 2)
      ours->frame.info.width = theirs->frame.info.width = (rect.w - 1) & ~1;
    fail_unless (difference (theirs, ours).max == 0, "%s",
        describe (&crop, &src->frame, &ours->frame));
  }
}
GST_END_TEST

static const gchar *const method_names[N_METHODS] = { "nearest-neighbour",
  "bilinear", "4-tap", "lanczos", "bilinear2", "sinc", "hermite", "spline",
  "catrom", "mitchell" };

/* videoscale rounds a filter's width up to whole taps, so these ratios are
 * such that it need not. */
static const struct {
  SelSize size;
  /* A third of what lies between lanczos and catrom, the two most alike. */
  gdouble tolerance;
} comparable[] = { { { 60, 60 }, 0.03 }, { { 400, 400 }, 0.11 } };

GST_START_TEST (test_methods_mean_what_they_do_in_videoscale)
{
  SelSize size = comparable[__i__].size;
  g_autoptr (SelConverter) scaler = sel_converter_new ();
  g_autoptr (Picture) src =
      picture_new_sized (GST_VIDEO_FORMAT_GRAY16_LE, 240, 240, 0);
  g_autoptr (Picture) ours =
      picture_new_sized (GST_VIDEO_FORMAT_GRAY16_LE, size.w, size.h, 0);

  /* Room for overshoot, which videoscale cuts off between its passes. */
  for (gsize i = 0; i < src->planes[0].size; i++)
    src->planes[0].data[i] = 80 + src->planes[0].data[i] * 3 / 8;

  for (SelMethod method = 0; method < N_METHODS; method++) {
    g_autofree gchar *description =
        g_strdup_printf ("videoscale method=%s", method_names[method]);
    g_autoptr (Picture) theirs = run_element (description, src, size);
    SelConvertJob job = whole_job (src, ours, method);

    sel_converter_process (scaler, &job, &src->frame, &ours->frame);

    gdouble mean = difference (theirs, ours).mean;

    fail_unless (mean < comparable[__i__].tolerance, "%s is off by %g",
        method_names[method], mean);
  }
}
GST_END_TEST

CHECK_MAIN (peers)
{
  tcase_add_loop_test (tests, test_takes_the_formats_of_both, 0, 2);
  tcase_add_loop_test (tests, test_refuses_layouts_of_the_future, 0, 4);
  add_table_test (tests, test_copy_equals_videocrop, crops);
  add_table_test (
      tests, test_methods_mean_what_they_do_in_videoscale, comparable);
}
