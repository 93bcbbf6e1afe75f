/* The errors, warnings and reports of v4l2selcrop.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <gst/allocators/allocators.h>
#include <unistd.h>

#include "tests/support/rig.h"
#include "tests/support/suite.h"

#define INPUT RAW (I420, 64, 48)
#define INPUT_SIZE (64 * 72)

static void
assert_fails (Rig *rig, GstBuffer *input, const gchar *words)
{
  fail_unless_equals_int (rig_push (rig, input), GST_FLOW_ERROR);
  fail_unless_equals_int (gst_harness_buffers_in_queue (rig->harness), 0);
  rig_assert_message (rig, GST_MESSAGE_ERROR, words);
}

static const struct {
  const gchar *property, *value, *words;
} faults[] = {
  { "crop", "<1,2,3>", "\"crop\" property is malformed" },
  { "crop", "<1,2,0,4>", "\"crop\" property is malformed" },
  { "crop", "<1,2,3,-4>", "\"crop\" property is malformed" },
  { "compose", "<1,2,3,4,5>", "\"compose\" property is malformed" },
  { "crop", "<64,0,8,8>", "<64,0,8,8> leaves nothing of the 64x48 picture" },
  { "crop", "<2147483647,-2147483648,2147483647,2147483647>", "64x48" },
  { "left", "64", "leaves nothing of the 64x48 picture" },
  { "bottom", "2147483647", "leaves nothing of the 64x48 picture" },
  { "compose", "<70,0,8,8>", "<70,0,8,8> lies outside the " },
};

GST_START_TEST (a_bad_setting_is_an_error_at_start)
{
  g_autoptr (Rig) rig = rig_new ("v4l2selcrop", NULL, NULL, READS_NOTHING);
  g_autoptr (GstBuffer) input = rig_noise (INPUT_SIZE);

  rig_set (rig, faults[__i__].property, faults[__i__].value);
  gst_harness_set_src_caps_str (rig->harness, INPUT);
  assert_fails (rig, input, faults[__i__].words);
}
GST_END_TEST

GST_START_TEST (a_bad_setting_is_one_warning_while_playing)
{
  g_autoptr (Rig) rig =
      rig_new ("v4l2selcrop crop=<2,4,20,10>", INPUT, NULL, READS_NOTHING);

  rig_assert_shows (rig, NULL, WINDOW (2, 4, 20, 10));
  rig_set (rig, faults[__i__].property, faults[__i__].value);
  rig_assert_shows (rig, NULL, WINDOW (2, 4, 20, 10));
  rig_assert_shows (rig, NULL, WINDOW (2, 4, 20, 10));
  rig_assert_message (rig, GST_MESSAGE_WARNING, faults[__i__].words);
  fail_unless_equals_int (rig->caps_events, 1);

  rig_set (rig, "compose", "<>");
  rig_set (rig, "crop", "<>");
  rig_assert_shows (rig, NULL, WINDOW (0, 0, 64, 48));
  rig_assert_output_has (rig, INPUT);
  rig_assert_quiet (rig);
}
GST_END_TEST

GST_START_TEST (rectangles_partly_outside_are_clipped)
{
  g_autoptr (Rig) rig =
      rig_new ("v4l2selcrop crop=<-4,40,20,20>", INPUT, NULL, READS_NOTHING);
  SelConvertJob job = rig_job (WINDOW (0, 40, 16, 8), RECT (8, 4, 8, 4));

  rig_assert_shows (rig, NULL, job.window);
  rig_assert_message (
      rig, GST_MESSAGE_WARNING, "<-4,40,20,20> reaches outside the 64x48");
  rig_set (rig, "crop", "<0,40,16,8>");
  rig_set (rig, "compose", "<8,4,99,99>");
  rig_assert_job (rig, NULL, &job);
  rig_assert_message (
      rig, GST_MESSAGE_WARNING, "<8,4,99,99> reaches outside the 16x8");
}
GST_END_TEST

GST_START_TEST (backend_hardware_forbids_software_alone)
{
  g_autoptr (Rig) rig =
      rig_new ("v4l2selcrop backend=hardware", INPUT, NULL, READS_VIDEO_META);
  g_autoptr (GstBuffer) input = rig_frame (rig);

  rig_assert_shows (rig, input, WINDOW (0, 0, 64, 48));
  rig_set (rig, "crop", "<2,4,20,10>");
  rig_assert_shows (rig, input, WINDOW (2, 4, 20, 10));
  rig_set (rig, "zoom", "2");
  rig_assert_shows (rig, input, WINDOW (2, 4, 20, 10));
  rig_assert_message (rig, GST_MESSAGE_WARNING, "needs software");
  rig_set (rig, "crop", "<4,4,20,10>");
  rig_assert_shows (rig, input, WINDOW (4, 4, 20, 10));
  rig_assert_quiet (rig);
  rig_set (rig, "backend", "auto");
  rig_assert_shows (rig, input, WINDOW (9, 6.5, 10, 5));

  g_autoptr (Rig) at_start =
      rig_new ("v4l2selcrop backend=hardware crop=<2,4,20,10> zoom=2", INPUT,
          NULL, READS_VIDEO_META);

  assert_fails (at_start, input,
      "<2,4,20,10> at 20x10 needs software, as only <0,0,64,48>");
}
GST_END_TEST

static const gchar *const elements[] = { "v4l2selcrop", "v4l2selcrop left=2",
  "v4l2selcrop zoom=2" };

GST_START_TEST (a_short_buffer_is_an_error_on_every_path)
{
  g_autoptr (Rig) rig = rig_new (elements[__i__], INPUT, NULL, READS_BOTH);
  g_autoptr (GstBuffer) input = rig_noise (INPUT_SIZE - 1);
  g_autoptr (GstBuffer) empty = gst_buffer_new ();

  assert_fails (rig, input, "4607 bytes is shorter than the 4608");
  assert_fails (rig, empty, "0 bytes is shorter");
}
GST_END_TEST

/* Each sets one 32-bit field of a true video meta or crop meta. */
#define VIDEO(field) FALSE, G_STRUCT_OFFSET (GstVideoMeta, field)
#define CROP(field) TRUE, G_STRUCT_OFFSET (GstVideoCropMeta, field)

static const struct {
  gboolean in_crop_meta;
  gint offset;
  gint32 value;
  const gchar *words;
} lies[] = {
  { VIDEO (format), GST_VIDEO_FORMAT_RGB, "contradicts its caps" },
  { VIDEO (n_planes), 1, "contradicts its caps" },
  { VIDEO (width), -1, "contradicts its caps" },
  { VIDEO (width), 32, "outside its 32x48 frame" },
  { VIDEO (height), 0, "outside its 64x0 frame" },
  { VIDEO (height), 50, "shorter than its video meta says" },
  { VIDEO (stride[0]), 63, "strides are too small" },
  { VIDEO (stride[0]), -64, "shorter than its video meta says" },
  { VIDEO (stride[1]), G_MININT32, "shorter than its video meta says" },
  { VIDEO (stride[2]), 33, "shorter than its video meta says" },
  { VIDEO (offset[2]), -1, "shorter than its video meta says" },
  { CROP (x), 1, "<1,0,64,48>, outside its 64x48 frame" },
  { CROP (y), -1, "outside its 64x48 frame" },
  { CROP (width), -1, "outside its 64x48 frame" },
};

GST_START_TEST (a_lying_meta_is_an_error_on_every_path)
{
  for (guint i = 0; i < G_N_ELEMENTS (elements); i++) {
    g_autoptr (Rig) rig = rig_new (elements[i], INPUT, NULL, READS_BOTH);
    g_autoptr (GstBuffer) input = rig_frame (rig);
    gpointer meta =
        gst_buffer_add_video_meta (input, 0, GST_VIDEO_FORMAT_I420, 64, 48);

    if (lies[__i__].in_crop_meta) {
      GstVideoCropMeta *crop = gst_buffer_add_video_crop_meta (input);

      crop->width = 64;
      crop->height = 48;
      meta = crop;
    }
    memcpy (G_STRUCT_MEMBER_P (meta, lies[__i__].offset), &lies[__i__].value,
        sizeof (gint32));
    assert_fails (rig, input, lies[__i__].words);
  }
}
GST_END_TEST

GST_START_TEST (a_crop_meta_cannot_lift_the_size_limit)
{
  g_autoptr (Rig) rig =
      rig_new ("v4l2selcrop", RAW (GRAY8, 8, 1), NULL, READS_NOTHING);
  g_autoptr (GstBuffer) input = rig_noise (20000);
  GstVideoCropMeta *crop = gst_buffer_add_video_crop_meta (input);

  gst_buffer_add_video_meta (input, 0, GST_VIDEO_FORMAT_GRAY8, 20000, 1);
  crop->width = 16385;
  crop->height = 1;
  assert_fails (rig, input, "larger than 16384 pixels");
}
GST_END_TEST

GST_START_TEST (memory_that_cannot_be_mapped_is_an_error)
{
  g_autoptr (Rig) rig = rig_new ("v4l2selcrop zoom=2", INPUT, NULL, READS_BOTH);
  g_autoptr (GstAllocator) allocator = gst_fd_allocator_new ();
  g_autoptr (GstBuffer) input = gst_buffer_new ();
  gint ends[2];

  fail_if (pipe (ends));
  close (ends[1]);
  gst_buffer_append_memory (
      input, gst_fd_allocator_alloc (allocator, ends[0], INPUT_SIZE, 0));
  assert_fails (rig, input, "cannot access a buffer's memory");
}
GST_END_TEST

/* The next message and the property must both have these @fields. */
static void
assert_reported (Rig *rig, const gchar *fields)
{
  g_autofree gchar *text = g_strconcat ("v4l2sel-selection,", fields, NULL);
  g_autoptr (GstStructure) expected = gst_structure_new_from_string (text);
  g_autoptr (GstMessage) message =
      gst_bus_pop_filtered (rig->bus, GST_MESSAGE_ELEMENT);
  g_autoptr (GstStructure) report = NULL;

  g_object_get (rig->element, "selection", &report, NULL);
  fail_unless (message);
  fail_unless (
      gst_structure_is_equal (gst_message_get_structure (message), report));
  fail_unless (gst_structure_is_subset (report, expected), "not %s", fields);
  fail_unless_equals_int (gst_structure_has_field (report, "reason"),
      !strstr (fields, "path=none"));
  fail_if (gst_bus_pop_filtered (rig->bus, GST_MESSAGE_ELEMENT));
}

static void
count (gint *counter)
{
  ++*counter;
}

GST_START_TEST (the_report_comes_with_the_first_frame_after_each_change)
{
  g_autoptr (Rig) rig = rig_new ("v4l2selcrop", INPUT, NULL, READS_VIDEO_META);
  g_autoptr (GstBuffer) input = rig_frame (rig);
  gint notified = 0;

  g_signal_connect_swapped (
      rig->element, "notify::selection", G_CALLBACK (count), &notified);
  rig_push (rig, input);
  rig_push (rig, input);
  assert_reported (rig, "path=none,requested=<0,0,64,48>,active=<0,0,64,48>");

  rig_set (rig, "crop", "<32,16,40,16>");
  fail_if (gst_bus_have_pending (rig->bus));
  rig_push (rig, input);
  assert_reported (
      rig, "path=zero-copy,requested=<32,16,40,16>,active=<32,16,32,16>");

  rig_set (rig, "zoom", "2");
  rig_push (rig, input);
  rig_push (rig, input);
  assert_reported (rig, "path=software,active=<40,20,16,8>");
  fail_unless_equals_int (notified, 3);
}
GST_END_TEST

CHECK_MAIN (messages)
{
  add_table_test (tests, a_bad_setting_is_an_error_at_start, faults);
  add_table_test (tests, a_bad_setting_is_one_warning_while_playing, faults);
  tcase_add_test (tests, rectangles_partly_outside_are_clipped);
  tcase_add_test (tests, backend_hardware_forbids_software_alone);
  add_table_test (tests, a_short_buffer_is_an_error_on_every_path, elements);
  add_table_test (tests, a_lying_meta_is_an_error_on_every_path, lies);
  tcase_add_test (tests, a_crop_meta_cannot_lift_the_size_limit);
  tcase_add_test (tests, memory_that_cannot_be_mapped_is_an_error);
  tcase_add_test (
      tests, the_report_comes_with_the_first_frame_after_each_change);
}
