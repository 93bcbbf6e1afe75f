/* The pixels of v4l2selcrop, against videocrop and the reference.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/rig.h"
#include "tests/support/suite.h"

static void
assert_same_samples (const GstVideoInfo *info, GstBuffer *a, GstBuffer *b)
{
  const GstVideoFormatInfo *format = info->finfo;
  gsize pixel =
      gst_video_format_get_info (format->unpack_format)->pixel_stride[0];
  gsize size = info->width * pixel;
  /* At odd offsets and widths, videocrop gets the last pixel of packed 4:2:2
   * wrong. The tests against the reference cover it. */
  gsize compared =
      format->n_planes == 1 && format->w_sub[1] ? size - pixel : size;
  guint8 *rows = g_malloc0 (2 * size);
  GstVideoFrame frames[2];

  fail_unless (gst_video_frame_map (&frames[0], info, a, GST_MAP_READ));
  fail_unless (gst_video_frame_map (&frames[1], info, b, GST_MAP_READ));
  for (gint y = 0; y < info->height; y++) {
    for (gint i = 0; i < 2; i++)
      format->unpack_func (format, 0, rows + i * size, frames[i].data,
          frames[i].info.stride, 0, y, info->width);
    fail_if (memcmp (rows, rows + size, compared),
        "%s at %dx%d differs in row %d", format->name, info->width,
        info->height, y);
  }
  gst_video_frame_unmap (&frames[0]);
  gst_video_frame_unmap (&frames[1]);
  g_free (rows);
}

static void
compare_with_peer (Rig *rig, Rig *peer, const gchar *format)
{
  g_autofree gchar *caps =
      g_strconcat (SIZE (48, 32) ",framerate=30/1,format=", format, NULL);

  gst_harness_set_src_caps_str (rig->harness, caps);
  gst_harness_set_src_caps_str (peer->harness, caps);

  g_autoptr (GstBuffer) input = rig_frame (rig);
  g_autoptr (GstBuffer) actual = rig_process (rig, input);
  g_autoptr (GstBuffer) expected = rig_process (peer, input);
  g_autoptr (GstCaps) actual_caps = rig_output_caps (rig);
  g_autoptr (GstCaps) expected_caps = rig_output_caps (peer);
  GstVideoInfo info = rig_output_info (peer);

  gst_check_caps_equal (actual_caps, expected_caps);
  assert_same_samples (&info, actual, expected);
}

static const gchar *const margins[] = {
  "left=12 right=6 top=4 bottom=8",
  "left=6 right=1 top=3 bottom=2",
  "left=1 right=3 top=1 bottom=1",
  "left=7 right=32 top=5 bottom=22",
  "left=47 top=31",
};

GST_START_TEST (unscaled_equals_videocrop)
{
  g_autofree gchar *mine = g_strconcat ("v4l2selcrop ", margins[__i__], NULL);
  g_autofree gchar *theirs = g_strconcat ("videocrop ", margins[__i__], NULL);
  g_autoptr (Rig) copying = rig_new (mine, NULL, NULL, READS_NOTHING);
  g_autoptr (Rig) viewing = rig_new (mine, NULL, NULL, READS_VIDEO_META);
  g_autoptr (Rig) peer = rig_new (theirs, NULL, NULL, READS_NOTHING);
  g_autoptr (GstCaps) caps =
      gst_pad_get_pad_template_caps (peer->element->sinkpads->data);
  const GValue *formats =
      gst_structure_get_value (gst_caps_get_structure (caps, 0), "format");

  fail_unless (gst_value_list_get_size (formats) > 50);
  for (guint i = 0; i < gst_value_list_get_size (formats); i++) {
    const gchar *format =
        g_value_get_string (gst_value_list_get_value (formats, i));

    /* videocrop rounds the left margin of v210 down to six pixels. */
    if (g_str_equal (format, "v210") && __i__ > 1)
      continue;
    compare_with_peer (copying, peer, format);
    compare_with_peer (viewing, peer, format);
  }
}
GST_END_TEST

GST_START_TEST (every_format_of_the_template_is_cropped_and_scaled)
{
  g_autoptr (Rig) rig =
      rig_new ("v4l2selcrop crop=<5,3,24,18>", NULL, NULL, READS_NOTHING);
  g_autoptr (GstCaps) all =
      gst_pad_get_pad_template_caps (rig->element->sinkpads->data);
  const GValue *formats =
      gst_structure_get_value (gst_caps_get_structure (all, 0), "format");

  fail_unless (gst_value_list_get_size (formats) > 90);
  for (guint i = 0; i < gst_value_list_get_size (formats); i++) {
    const gchar *format =
        g_value_get_string (gst_value_list_get_value (formats, i));
    g_autofree gchar *caps =
        g_strconcat (SIZE (48, 32) ",framerate=30/1,format=", format, NULL);
    SelConvertJob job = rig_job (WINDOW (11, 7.5, 12, 9), RECT (0));

    gst_harness_set_src_caps_str (rig->harness, caps);
    rig_set (rig, "zoom", "1");
    rig_assert_shows (rig, NULL, WINDOW (5, 3, 24, 18));
    rig_set (rig, "zoom", "2");
    if (g_str_equal (format, "RGB8P"))
      job.method = SEL_METHOD_NEAREST;
    rig_assert_job (rig, NULL, &job);
  }
}
GST_END_TEST

#define SQUARE(w, h) SIZE (w, h) ",pixel-aspect-ratio=1/1"

static const struct {
  const gchar *properties, *output;
  SelWindow window;
  SelRect target;
} layouts[] = {
  { "crop=<41,31,60,45>", SIZE (128, 96), { 41, 31, 60, 45 } },
  { "crop=<1,1,1,1>", SIZE (8, 8), { 1, 1, 1, 1 } },
  { "left=40", SIZE (64, 32), { 40, 0, 120, 120 } },
  { "left=40", SQUARE (64, 32), { 40, 0, 120, 120 }, { 16, 0, 32, 32 } },
  { "fit=letterbox", SIZE (80, 80), { 0, 0, 160, 120 }, { 0, 10, 80, 60 } },
  { "fit=fill", SIZE (80, 80), { 20, 0, 120, 120 } },
  { "fit=stretch", SQUARE (80, 80), { 0, 0, 160, 120 } },
  { "compose=<8,6,80,60>", NULL, { 0, 0, 160, 120 }, { 8, 6, 80, 60 } },
  { "crop=<4,2,40,30> compose=<10,20,40,30>", SIZE (64, 64), { 4, 2, 40, 30 },
      { 10, 20, 40, 30 } },
  { "zoom=4 pan=1 tilt=-1", NULL, { 120, 0, 40, 30 } },
  { "left=-1 right=-1 top=-1 bottom=10", SIZE (101, 50), { 29, 60, 101, 50 } },
  { "left=10 right=-1 top=5 bottom=-1", SIZE (100, 50), { 10, 5, 100, 50 } },
  { "left=10 crop=<2,4,6,8>", NULL, { 2, 4, 6, 8 } },
  { "crop=<2,4,6,8> left=10", NULL, { 10, 0, 150, 120 } },
  { "n-threads=0", SIZE (320, 240), { 0, 0, 160, 120 } },
};

GST_START_TEST (properties_place_the_picture)
{
  g_autofree gchar *description = g_strconcat (
      "v4l2selcrop border-color=0xff2080c0 ", layouts[__i__].properties, NULL);
  g_autoptr (Rig) rig = rig_new (
      description, RAW (NV12, 160, 120), layouts[__i__].output, READS_NOTHING);
  SelConvertJob job = rig_job (layouts[__i__].window, layouts[__i__].target);

  job.border_argb = 0xff2080c0;
  rig_assert_job (rig, NULL, &job);
  rig_assert_path (rig, "software");
  rig_assert_quiet (rig);
}
GST_END_TEST

GST_START_TEST (methods_have_the_names_and_numbers_of_videoscale)
{
  g_autoptr (Rig) rig =
      rig_new ("v4l2selcrop", RAW (YUY2, 64, 48), SIZE (24, 18), READS_NOTHING);
  g_autoptr (GstElement) peer = gst_element_factory_make ("videoscale", NULL);
  const GEnumClass *methods = G_PARAM_SPEC_ENUM (
      g_object_class_find_property (G_OBJECT_GET_CLASS (peer), "method"))
                                  ->enum_class;
  SelConvertJob job = rig_job (WINDOW (0, 0, 64, 48), RECT (0));

  for (guint i = 0; i < methods->n_values; i++) {
    rig_set (rig, "method", methods->values[i].value_nick);
    job.method = methods->values[i].value;
    rig_assert_job (rig, NULL, &job);
  }
}
GST_END_TEST

GST_START_TEST (the_longest_side_is_scaled)
{
  g_autoptr (Rig) rig = rig_new ("v4l2selcrop fit=stretch",
      RAW (GRAY8, 16384, 2), SIZE (2, 16384), READS_NOTHING);

  rig_assert_shows (rig, NULL, WINDOW (0, 0, 16384, 2));
}
GST_END_TEST

CHECK_MAIN (pixels)
{
  add_table_test (tests, unscaled_equals_videocrop, margins);
  tcase_add_test (tests, every_format_of_the_template_is_cropped_and_scaled);
  add_table_test (tests, properties_place_the_picture, layouts);
  tcase_add_test (tests, methods_have_the_names_and_numbers_of_videoscale);
  tcase_add_test (tests, the_longest_side_is_scaled);
}
