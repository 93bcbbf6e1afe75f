/* Metas and navigation events on their way through v4l2selcrop.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/rig.h"
#include "tests/support/suite.h"

#define INPUT RAW (I420, 160, 120)
#define CROP "v4l2selcrop crop=<40,20,80,60>"

/* @region is where <60,40,20,10> lands; @clipped, <100,70,50,50>. */
static const struct {
  const gchar *element, *output;
  RigReads reads;
  SelRect region, clipped;
} cases[] = {
  { CROP, NULL, READS_NOTHING, { 20, 20, 20, 10 }, { 60, 50, 20, 10 } },
  { CROP, NULL, READS_BOTH, { 20, 20, 20, 10 }, { 60, 50, 20, 10 } },
  { CROP, SIZE (160, 120), READS_BOTH, { 40, 40, 40, 20 },
      { 120, 100, 40, 20 } },
  { CROP " compose=<6,8,40,30>", NULL, READS_NOTHING, { 16, 18, 10, 5 },
      { 36, 33, 10, 5 } },
  { "v4l2selcrop zoom=2", NULL, READS_NOTHING, { 40, 20, 40, 20 },
      { 120, 80, 40, 40 } },
};

static Rig *
rig_of_case (gint index)
{
  return rig_new (
      cases[index].element, INPUT, cases[index].output, cases[index].reads);
}

static void
add_region (GstBuffer *buffer, gint id, SelRect rect)
{
  GstVideoRegionOfInterestMeta *meta =
      gst_buffer_add_video_region_of_interest_meta (
          buffer, "face", SEL_RECT_ARGS (rect));

  meta->id = id;
  gst_video_region_of_interest_meta_add_param (
      meta, gst_structure_new_empty ("detection"));
}

static void
assert_region (GstBuffer *buffer, gint id, SelRect rect)
{
  GstVideoRegionOfInterestMeta *meta =
      gst_buffer_get_video_region_of_interest_meta_id (buffer, id);

  fail_unless (meta);
  fail_unless (sel_rect_equal (RECT (SEL_RECT_ARGS (*meta)), rect),
      "region %d is " SEL_RECT_FORMAT, id, SEL_RECT_ARGS (*meta));
  fail_unless (gst_video_region_of_interest_meta_get_param (meta, "detection"));
}

GST_START_TEST (regions_are_mapped_clipped_or_dropped)
{
  g_autoptr (Rig) rig = rig_of_case (__i__);
  g_autoptr (GstBuffer) input = rig_frame (rig);

  add_region (input, 1, RECT (60, 40, 20, 10));
  add_region (input, 2, RECT (0, 0, 40, 120));
  add_region (input, 3, RECT (100, 70, 50, 50));
  add_region (input, 4, RECT (-1, -1, -1, -1));

  g_autoptr (GstBuffer) output = rig_process (rig, input);

  fail_unless_equals_int (gst_buffer_get_n_meta (output,
                              GST_VIDEO_REGION_OF_INTEREST_META_API_TYPE),
      2);
  assert_region (output, 1, cases[__i__].region);
  assert_region (output, 3, cases[__i__].clipped);
  assert_region (input, 1, RECT (60, 40, 20, 10));
}
GST_END_TEST

GST_START_TEST (other_metas_times_and_flags_are_kept)
{
  g_autoptr (Rig) rig = rig_of_case (__i__);
  g_autoptr (GstBuffer) input = rig_frame (rig);
  g_autoptr (GstCaps) clock = gst_caps_new_empty_simple ("timestamp/x-test");
  const guint8 caption[] = { 1, 2, 3 };

  GST_BUFFER_PTS (input) = 5;
  GST_BUFFER_DURATION (input) = 6;
  GST_BUFFER_FLAG_SET (input, GST_BUFFER_FLAG_MARKER);
  gst_buffer_add_reference_timestamp_meta (input, clock, 7, 8);
  gst_buffer_add_video_affine_transformation_meta (input);
  gst_buffer_add_video_caption_meta (
      input, GST_VIDEO_CAPTION_TYPE_CEA708_RAW, caption, sizeof caption);

  g_autoptr (GstBuffer) output = rig_process (rig, input);

  fail_unless (
      GST_BUFFER_PTS (output) == 5 && GST_BUFFER_DURATION (output) == 6);
  fail_unless (GST_BUFFER_FLAG_IS_SET (output, GST_BUFFER_FLAG_MARKER));
  fail_unless (gst_buffer_get_reference_timestamp_meta (output, clock));
  fail_unless (gst_buffer_get_video_affine_transformation_meta (output));
  fail_unless (gst_buffer_get_video_caption_meta (output));
}
GST_END_TEST

static GstEvent *
send_upstream (Rig *rig, GstEvent *event)
{
  gst_harness_push_upstream_event (rig->harness, event);
  while ((event = gst_harness_try_pull_upstream_event (rig->harness)) &&
      GST_EVENT_TYPE (event) != GST_EVENT_NAVIGATION)
    gst_event_unref (event);
  fail_unless (event);
  return event;
}

static void
assert_points_at (Rig *rig, GstEvent *event, gdouble x, gdouble y)
{
  g_autoptr (GstEvent) mapped = send_upstream (rig, event);
  gdouble actual_x, actual_y;

  fail_unless (
      gst_navigation_event_get_coordinates (mapped, &actual_x, &actual_y));
  fail_unless_equals_float (actual_x, x);
  fail_unless_equals_float (actual_y, y);
}

GST_START_TEST (pointers_are_mapped_back_to_the_source)
{
  g_autoptr (Rig) rig = rig_of_case (__i__);
  SelRect at = cases[__i__].region;

  assert_points_at (
      rig, gst_navigation_event_new_mouse_move (at.x, at.y, 0), 60, 40);
  assert_points_at (rig,
      gst_navigation_event_new_touch_down (0, at.x + at.w, at.y + at.h, 1, 0),
      80, 50);

  g_autoptr (GstEvent) key =
      send_upstream (rig, gst_navigation_event_new_key_press ("a", 0));

  fail_unless (
      gst_navigation_event_get_type (key) == GST_NAVIGATION_EVENT_KEY_PRESS);
}
GST_END_TEST

GST_START_TEST (pointers_follow_what_is_shown_not_what_is_asked)
{
  g_autoptr (Rig) rig = rig_of_case (0);

  rig_set (rig, "crop", "<1,2,80,60>");
  assert_points_at (rig, gst_navigation_event_new_mouse_move (5, 5, 0), 45, 25);
  rig_assert_shows (rig, NULL, WINDOW (1, 2, 80, 60));
  assert_points_at (rig, gst_navigation_event_new_mouse_move (5, 5, 0), 6, 7);
}
GST_END_TEST

/* Where the region 60,40 20x10 lies in a turn of <40,20,80,60>, and which
 * corner of the source its first corner is. */
static const struct {
  const gchar *direction;
  SelRect region;
  gint x, y;
} turns[] = {
  { "90r", { 30, 20, 10, 20 }, 60, 50 },
  { "180", { 40, 30, 20, 10 }, 80, 50 },
  { "90l", { 20, 40, 10, 20 }, 80, 40 },
  { "horiz", { 40, 20, 20, 10 }, 80, 40 },
  { "vert", { 20, 30, 20, 10 }, 60, 50 },
  { "ul-lr", { 20, 20, 10, 20 }, 60, 40 },
  { "ur-ll", { 30, 40, 10, 20 }, 80, 50 },
};

GST_START_TEST (regions_and_pointers_follow_a_turn)
{
  g_autoptr (Rig) rig = rig_new ("v4l2selcrop crop=<40,20,80,60>",
      RAW (I420, 160, 120), NULL, READS_NOTHING);
  g_autoptr (GstBuffer) input = rig_frame (rig);
  SelRect at = turns[__i__].region;

  rig_set (rig, "video-direction", turns[__i__].direction);
  add_region (input, 1, RECT (60, 40, 20, 10));

  g_autoptr (GstBuffer) output = rig_process (rig, input);

  assert_region (output, 1, at);
  assert_points_at (rig, gst_navigation_event_new_mouse_move (at.x, at.y, 0),
      turns[__i__].x, turns[__i__].y);
}
GST_END_TEST

/* Another plugin's meta: a column of the picture, which can only be scaled. */
static gboolean
transform_column (GstBuffer *to, GstCustomMeta *meta, GstBuffer *from,
    GQuark type, gpointer data, gpointer unused)
{
  const GstVideoMetaTransform *scale = data;
  gint x = 0;

  gst_structure_get_int (gst_custom_meta_get_structure (meta), "x", &x);
  if (GST_VIDEO_META_TRANSFORM_IS_SCALE (type))
    x = x * scale->out_info->width / scale->in_info->width;
  else if (!GST_META_TRANSFORM_IS_COPY (type))
    return FALSE;
  gst_structure_set (
      gst_custom_meta_get_structure (gst_buffer_add_custom_meta (to, "Column")),
      "x", G_TYPE_INT, x, NULL);
  return TRUE;
}

/* Where column 100 is said to be afterwards; 0 if the meta is gone. */
static const struct {
  const gchar *element, *output;
  RigReads reads;
  gint x;
} columns[] = {
  { "v4l2selcrop", NULL, READS_NOTHING, 100 },
  { "v4l2selcrop", "video/x-raw,format=RGBx", READS_NOTHING, 100 },
  { "v4l2selcrop", SIZE (80, 60), READS_NOTHING, 50 },
  { CROP, NULL, READS_NOTHING, 0 },
  { CROP, NULL, READS_BOTH, 0 },
  { "v4l2selcrop zoom=2", NULL, READS_NOTHING, 0 },
  { "v4l2selcrop compose=<8,8,80,60>", NULL, READS_NOTHING, 0 },
  { "v4l2selcrop video-direction=horiz", NULL, READS_NOTHING, 0 },
};

GST_START_TEST (foreign_metas_move_themselves_or_are_dropped)
{
  static const gchar *tags[] = { GST_META_TAG_VIDEO_SIZE_STR, NULL };
  g_autoptr (Rig) rig = rig_new (columns[__i__].element, INPUT,
      columns[__i__].output, columns[__i__].reads);
  g_autoptr (GstBuffer) input = rig_frame (rig);
  gint x = 0;

  if (!gst_meta_get_info ("Column"))
    gst_meta_register_custom ("Column", tags, transform_column, NULL, NULL);
  gst_structure_set (gst_custom_meta_get_structure (
                         gst_buffer_add_custom_meta (input, "Column")),
      "x", G_TYPE_INT, 100, NULL);

  g_autoptr (GstBuffer) output = rig_process (rig, input);
  GstCustomMeta *meta = gst_buffer_get_custom_meta (output, "Column");

  if (meta)
    gst_structure_get_int (gst_custom_meta_get_structure (meta), "x", &x);
  fail_unless_equals_int (x, columns[__i__].x);
  fail_unless_equals_int (
      gst_buffer_get_n_meta (output, gst_meta_get_info ("Column")->api), x > 0);
}
GST_END_TEST

CHECK_MAIN (metas)
{
  add_table_test (tests, foreign_metas_move_themselves_or_are_dropped, columns);
  add_table_test (tests, regions_and_pointers_follow_a_turn, turns);
  add_table_test (tests, regions_are_mapped_clipped_or_dropped, cases);
  add_table_test (tests, other_metas_times_and_flags_are_kept, cases);
  add_table_test (tests, pointers_are_mapped_back_to_the_source, cases);
  tcase_add_test (tests, pointers_follow_what_is_shown_not_what_is_asked);
}
