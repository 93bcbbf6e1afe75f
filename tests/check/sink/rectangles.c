/* Where v4l2selsink puts the picture, on outputs that round and refuse.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <linux/videodev2.h>

#include "tests/check/sink/fixture.h"

#define EVEN "crop=<96,48,320,208> compose=<208,96,320,208>"
#define EVEN_CROP \
  { \
    96, 48, 320, 208 \
  }
#define EVEN_TARGET \
  { \
    208, 96, 320, 208 \
  }
#define ODD "crop=<101,51,333,201> compose=<201,99,333,201>"
#define ODD_CROP \
  { \
    101, 51, 333, 201 \
  }
#define ODD_TARGET \
  { \
    201, 99, 333, 201 \
  }
#define ALL \
  { \
    0, 0, 640, 480 \
  }
#define PAL_SHAPE ",pixel-aspect-ratio=59/54"
/* More than the sink waits for a rectangle to come to rest. */
#define SETTLED 10

static const struct {
  const gchar *profile, *properties, *caps;
  SelRect crop, target;
  const gchar *path;
} cases[] = {
  { "output", "", VGA, ALL, ALL, "none" },
  { "output", EVEN, VGA, EVEN_CROP, EVEN_TARGET, "hardware" },
  { "output", EVEN " backend=hardware", VGA, EVEN_CROP, EVEN_TARGET,
      "hardware" },
  { "output", EVEN " backend=software", VGA, EVEN_CROP, EVEN_TARGET,
      "software" },
  { "output", ODD, VGA, ODD_CROP, ODD_TARGET, "hybrid" },
  { "output", ODD, RAW (NV12, 640, 480), ODD_CROP, ODD_TARGET, "hybrid" },
  { "output,mplane=1,formats=NV12M", EVEN, RAW (NV12, 640, 480), EVEN_CROP,
      EVEN_TARGET, "hardware" },
  { "output,mplane=1,selection-types=mplane", EVEN, VGA, EVEN_CROP, EVEN_TARGET,
      "hardware" },
  { "output,stride-align=256,free-stride=0", EVEN, VGA, EVEN_CROP, EVEN_TARGET,
      "hardware" },
  { "output", "zoom=2", VGA, { 160, 120, 320, 240 }, ALL, "hardware" },
  { "output", "", RAW (YUY2, 320, 180), { 0, 0, 320, 180 }, { 0, 60, 640, 360 },
      "hardware" },
  { "output", "fit=fill", RAW (YUY2, 320, 180), { 40, 0, 240, 180 }, ALL,
      "hardware" },
  { "output", "crop-left=160 crop-top=120", VGA, { 160, 120, 480, 360 }, ALL,
      "hardware" },
  /* Software converts, and the device enlarges. */
  { "output,formats=YUYV", "", RAW (Y444, 320, 240), { 0, 0, 320, 240 }, ALL,
      "hybrid" },
  { "output,crop=0", EVEN, VGA, EVEN_CROP, EVEN_TARGET, "hybrid" },
  { "output,compose=0", EVEN, VGA, EVEN_CROP, EVEN_TARGET, "software" },
  /* Nothing shows that such a device scales. */
  { "output,compose=0,crop=0", "", RAW (YUY2, 320, 240), { 0, 0, 320, 240 },
      ALL, "software" },
  { "output-rounding", EVEN, VGA, EVEN_CROP, EVEN_TARGET, "hardware" },
  { "output-rounding", "crop=<100,50,330,200> compose=<202,98,330,200>", VGA,
      { 100, 50, 330, 200 }, { 202, 98, 330, 200 }, "hybrid" },
  { "output-rounding",
      "crop=<100,50,330,200> compose=<202,98,330,200> constraint=nearest", VGA,
      { 96, 48, 320, 200 }, { 192, 96, 320, 200 }, "hardware" },
  { "output-rounding", "zoom=2", VGA, { 160, 120, 320, 240 }, ALL, "software" },
  { "output-refusing", ODD, VGA, ODD_CROP, ODD_TARGET, "hybrid" },
  { "output,ignores=set", EVEN, VGA, EVEN_CROP, EVEN_TARGET, "software" },
  { "output,ignores=origin", EVEN, VGA, EVEN_CROP, EVEN_TARGET, "software" },
  { "output,fail=S_SELECTION:EPERM", EVEN, VGA, EVEN_CROP, EVEN_TARGET,
      "software" },
  { "output-legacy", "", RAW (YUY2, 704, 576) PAL_SHAPE, { 0, 0, 704, 576 },
      { 8, 0, 704, 576 }, "hardware" },
  /* Square pixels are narrower than PAL's. */
  { "output-legacy", "", RAW (YUY2, 472, 576), { 0, 0, 472, 576 },
      { 144, 0, 432, 576 }, "hardware" },
  { "output-legacy", "compose=<200,100,320,240>",
      RAW (YUY2, 320, 240) PAL_SHAPE, { 0, 0, 320, 240 },
      { 200, 100, 320, 240 }, "hardware" },
  { "output-legacy,scaler=0", ODD " fit=stretch", VGA, ODD_CROP, ODD_TARGET,
      "hybrid" },
  { "output-legacy,fields=seq-tb", ODD " fit=stretch", VGA, ODD_CROP,
      ODD_TARGET, "software" },
  { "output-legacy,fields=seq-bt", ODD " fit=stretch", RAW (NV12, 640, 480),
      ODD_CROP, ODD_TARGET, "software" },
  { "output-plain", ODD, VGA, ODD_CROP, ODD_TARGET, "software" },
  { "output-plain", "output-caps=video/x-raw,width=480,height=480", VGA, ALL,
      { 0, 60, 480, 360 }, "software" },
  { "output-plain", "output-caps=video/x-raw,format=NV12,width=320", VGA, ALL,
      { 0, 0, 320, 240 }, "software" },
  { "output-plain,sizes=320x240", "", VGA, ALL, { 0, 0, 320, 240 },
      "software" },
};

GST_START_TEST (shows_the_rectangle_in_its_place)
{
  g_autoptr (Rig) rig = sink_new (
      cases[__i__].profile, cases[__i__].properties, cases[__i__].caps);

  sink_push (rig, 1);
  sink_assert_shows (cases[__i__].crop, cases[__i__].target);
  rig_assert_path (rig, cases[__i__].path);
  rig_assert_quiet (rig);
  fail_unless_equals_int (sim_violations (SIM_RULE_RESERVED), 0);
}
GST_END_TEST

static const struct {
  const gchar *properties, *caps;
  SelConvertJob job;
} jobs[] = {
  { "output-caps=video/x-raw,format=RGB video-direction=90r",
      RAW (RGB, 480, 640),
      { { 0, 0, 480, 640 }, ALL, 0xff000000,
          .orientation = SEL_ORIENTATION_VFLIP | SEL_ORIENTATION_TRANSPOSE } },
  { "compose=<100,60,320,240> border-color=0xff2040c0", RAW (RGB, 320, 240),
      { { 0, 0, 320, 240 }, { 100, 60, 320, 240 }, 0xff2040c0 } },
};

GST_START_TEST (turns_and_paints_in_software)
{
  g_autoptr (Rig) rig =
      sink_new ("output", jobs[__i__].properties, jobs[__i__].caps);
  g_autoptr (GstBuffer) input = rig_frame (rig);
  GstVideoInfo from = rig_input_info (rig), to;

  fail_unless_equals_int (rig_push (rig, input), GST_FLOW_OK);

  g_autoptr (GstBuffer) screen = sink_screen (&to);

  rig_assert_pixels (&jobs[__i__].job, &from, input, &to, screen);
  rig_assert_path (rig, "software");
}
GST_END_TEST

GST_START_TEST (follows_the_orientation_tag)
{
  g_autoptr (Rig) rig =
      sink_new ("output", "video-direction=auto", RAW (RGB, 480, 640));
  g_autoptr (GstBuffer) input = rig_frame (rig);
  GstVideoInfo from = rig_input_info (rig), to;

  gst_harness_push_event (rig->harness,
      gst_event_new_tag (
          gst_tag_list_new (GST_TAG_IMAGE_ORIENTATION, "rotate-90", NULL)));
  fail_unless_equals_int (rig_push (rig, input), GST_FLOW_OK);

  g_autoptr (GstBuffer) screen = sink_screen (&to);

  rig_assert_pixels (&jobs[0].job, &from, input, &to, screen);
}
GST_END_TEST

GST_START_TEST (a_crop_meta_is_the_picture)
{
  g_autoptr (Rig) rig =
      sink_new ("output", "compose=<208,96,320,208>", RAW (YUY2, 320, 208));
  GstVideoInfo stored;

  gst_video_info_set_format (&stored, GST_VIDEO_FORMAT_YUY2, 640, 480);

  g_autoptr (GstBuffer) input = screen_picture (&stored);
  GstVideoCropMeta *crop = gst_buffer_add_video_crop_meta (input);

  gst_buffer_add_video_meta (input, 0, GST_VIDEO_FORMAT_YUY2, 640, 480);
  *crop = (GstVideoCropMeta){ crop->meta, 96, 48, 320, 208 };
  fail_unless_equals_int (rig_push (rig, input), GST_FLOW_OK);
  sink_assert_shows ((SelRect) EVEN_CROP, (SelRect) EVEN_TARGET);
  rig_assert_path (rig, "hardware");
}
GST_END_TEST

GST_START_TEST (hardware_takes_over_once_the_rectangle_rests)
{
  g_autoptr (Rig) rig = sink_new ("output", "", VGA);

  sink_push (rig, 1);
  sim_reset_counts ();
  for (gint step = 1; step < 10; step++) {
    g_object_set (rig->element, "zoom", 1 + step * 0.107, NULL);
    sink_push (rig, 1);
  }
  g_object_set (rig->element, "zoom", 2.0, NULL);
  sink_push (rig, 1);
  sink_assert_shows (RECT (160, 120, 320, 240), WHOLE);
  rig_assert_path (rig, "software");
  fail_unless_equals_int (sim_count (NODE, VIDIOC_S_SELECTION), 0);

  sink_push (rig, SETTLED);
  sink_assert_shows (RECT (160, 120, 320, 240), WHOLE);
  rig_assert_path (rig, "hardware");
  fail_unless_equals_int (sim_count (NODE, VIDIOC_STREAMOFF), 0);
}
GST_END_TEST

static const gchar *const profiles[] = { "output", "output,crop=0",
  "output,compose=0", "output,scaler=0", "output,scaler=0,crop=0",
  "output,crop=0,compose=0,driver=vivid", "output-rounding", "output-refusing",
  "output,live=ebusy-buffers", "output-plain" };

GST_START_TEST (the_format_stays_when_the_input_changes)
{
  g_autoptr (Rig) rig = sink_new (profiles[__i__], "", VGA);

  sink_push (rig, 1);
  sim_reset_counts ();
  gst_harness_set_src_caps_str (rig->harness, RAW (I420, 960, 540));
  sink_push (rig, 1);
  sink_assert_shows (RECT (0, 0, 960, 540), RECT (0, 60, 640, 360));
  gst_harness_set_src_caps_str (rig->harness, RAW (NV12, 240, 240));
  sink_push (rig, 1);
  sink_assert_shows (RECT (0, 0, 240, 240), RECT (80, 0, 480, 480));
  fail_unless_equals_int (sim_count (NODE, VIDIOC_S_FMT), 0);
  fail_unless_equals_int (sim_count (NODE, VIDIOC_STREAMOFF), 0);
  rig_assert_quiet (rig);
}
GST_END_TEST

GST_START_TEST (a_larger_input_in_small_frames_is_a_warning)
{
  g_autoptr (Rig) rig = sink_new ("output",
      __i__ ? "output-caps=video/x-raw,width=640,height=480" : "",
      RAW (YUY2, 320, 240));

  sink_push (rig, 1);
  gst_harness_set_src_caps_str (rig->harness, VGA);
  sink_push (rig, SETTLED);
  if (!__i__)
    rig_assert_message (
        rig, GST_MESSAGE_WARNING, "keeps its frames at 320x240");
  rig_assert_quiet (rig);
  fail_unless_equals_int (sim_state (NODE).bounds.w, __i__ ? 640 : 320);
  sink_assert_shot (
      (ScreenShot){ WINDOW (0, 0, 640, 480), WHOLE, __i__ ? 0 : SCALED });
}
GST_END_TEST

static SelRect
random_rect (GRand *random, SelSize size, gint step)
{
  return RECT (g_rand_int_range (random, 0, (640 - size.w) / step + 1) * step,
      g_rand_int_range (random, 0, (480 - size.h) / step + 1) * step, size.w,
      size.h);
}

static SelSize
random_size (GRand *random, gint step)
{
  return (SelSize){ g_rand_int_range (random, 256, 641) / step * step,
    g_rand_int_range (random, 192, 481) / step * step };
}

GST_START_TEST (rectangles_change_while_playing)
{
  static const gint steps[] = { 1, 2, 16 };
  static const gchar *const backends[] = { "auto", "auto", "auto", "software" };
  g_autoptr (GRand) random = g_rand_new_with_seed (__i__);
  g_autoptr (Rig) rig = sink_new (profiles[__i__], "fit=stretch", VGA);

  for (gint round = 0; round < 12; round++) {
    gint step = steps[g_rand_int_range (random, 0, G_N_ELEMENTS (steps))];
    SelRect crop = random_rect (random, random_size (random, step), step);
    SelRect target = random_rect (random,
        g_rand_boolean (random) ? sel_rect_size (crop)
                                : random_size (random, step),
        step);

    sink_set_rect (rig, "crop", crop);
    sink_set_rect (rig, "compose", target);
    rig_set (rig, "backend",
        backends[g_rand_int_range (random, 0, G_N_ELEMENTS (backends))]);
    sink_push (rig, g_rand_boolean (random) ? 1 : SETTLED);
    sink_assert_shows (crop, target);
    rig_assert_quiet (rig);
  }
  fail_unless_equals_int (sim_violations (SIM_RULE_RESERVED), 0);
}
GST_END_TEST

static const struct {
  const gchar *property, *value, *words;
} bad_values[] = {
  { "crop", "<700,0,10,10>", "leaves nothing" },
  { "compose", "<700,0,10,10>", "lies outside" },
  { "compose", "<1,2,3>", "malformed" },
  { "crop", "<101,51,333,201>", "needs software" },
  { "video-direction", "horiz", "needs software" },
};

GST_START_TEST (a_bad_value_keeps_the_last_good_one)
{
  g_autoptr (Rig) rig = sink_new ("output", EVEN " backend=hardware", VGA);

  sink_push (rig, 1);
  rig_set (rig, bad_values[__i__].property, bad_values[__i__].value);
  sink_push (rig, SETTLED);
  rig_assert_message (rig, GST_MESSAGE_WARNING, bad_values[__i__].words);
  rig_assert_quiet (rig);
  sink_assert_shows ((SelRect) EVEN_CROP, (SelRect) EVEN_TARGET);
}
GST_END_TEST

/* The earlier field, which is the bright one, has to be on the rows that the
 * display shows first. */
GST_START_TEST (fields_keep_their_order)
{
  gboolean is_bottom_first = __i__ & 1;
  g_autofree gchar *properties = g_strdup_printf (
      "fit=stretch crop=<0,%d,320,200> compose=<40,100,320,200>", __i__ / 2);
  g_autofree gchar *caps = g_strdup_printf (
      RAW (YUY2, 320,
          240) ",interlace-mode=interleaved,field-order=%s-field-first",
      is_bottom_first ? "bottom" : "top");
  g_autoptr (Rig) rig = sink_new ("output-legacy", properties, caps);
  g_autoptr (GstBuffer) input = rig_frame (rig);
  GstVideoInfo info;
  guint8 luma[2];

  for (gint y = 0; y < 240; y++)
    gst_buffer_memset (
        input, y * 640, y % 2 == is_bottom_first ? 200 : 50, 640);
  fail_unless_equals_int (rig_push (rig, input), GST_FLOW_OK);

  g_autoptr (GstBuffer) screen = sink_screen (&info);

  for (gint row = 0; row < 2; row++)
    gst_buffer_extract (
        screen, (200 + row) * info.stride[0] + 200, &luma[row], 1);
  fail_unless (luma[0] == 200 && luma[1] == 50,
      "PAL's first field has %d, its second %d", luma[0], luma[1]);
}
GST_END_TEST

CHECK_MAIN (sink_rectangles)
{
  add_table_test (tests, shows_the_rectangle_in_its_place, cases);
  add_table_test (tests, turns_and_paints_in_software, jobs);
  tcase_add_test (tests, follows_the_orientation_tag);
  tcase_add_test (tests, a_crop_meta_is_the_picture);
  tcase_add_test (tests, hardware_takes_over_once_the_rectangle_rests);
  add_table_test (tests, the_format_stays_when_the_input_changes, profiles);
  tcase_add_loop_test (
      tests, a_larger_input_in_small_frames_is_a_warning, 0, 2);
  add_table_test (tests, rectangles_change_while_playing, profiles);
  add_table_test (tests, a_bad_value_keeps_the_last_good_one, bad_values);
  tcase_add_loop_test (tests, fields_keep_their_order, 0, 4);
}
