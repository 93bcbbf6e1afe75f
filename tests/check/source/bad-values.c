/* Nothing that is set while playing ends the stream or freezes it.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/source/shots.h"

#define STEPS 120
#define ON_CROP "! v4l2selcrop name=crop"

static GstElement *
element_of (Run *run)
{
  return run->crop ? run->crop : run->src;
}

static void
set (Run *run, const gchar *property, const gchar *value)
{
  gst_util_set_object_arg (G_OBJECT (element_of (run)), property, value);
}

static Run *
start (gboolean is_transform)
{
  Run *run =
      shots_new ("no-crop" SMALL SMOOTH, "%s", is_transform ? ON_CROP : "");

  shots_skip (run, 1);
  return run;
}

static const struct {
  const gchar *property, *value, *words;
} faults[] = {
  { "compose", "<1,2,3>", "malformed" },
  { "compose", "<900,0,10,10>", "lies outside" },
  { "backend", "hardware", "Set \"backend\" to" },
};

GST_START_TEST (a_bad_value_blocks_no_other_property)
{
  g_autoptr (Run) run = start (__i__ % 2);

  set (run, "zoom", "1.25");
  shots_pull_scaled (run, WINDOW (32, 24, 256, 192));
  set (run, faults[__i__ / 2].property, faults[__i__ / 2].value);
  shots_pull_scaled (run, WINDOW (32, 24, 256, 192));
  run_assert_warned (run, faults[__i__ / 2].words);
  set (run, "zoom", "2");
  shots_pull_scaled (run, WINDOW (80, 60, 160, 120));
  set (run, "crop", "<0,0,200,100>");
  shots_pull_scaled (run, WINDOW (50, 25, 100, 50));
  fail_if (run_pop_text (run, GST_MESSAGE_ERROR, 0));
}
GST_END_TEST

GST_START_TEST (compose_keeps_its_place_through_a_new_negotiation)
{
  g_autoptr (Run) run = start (__i__);
  static const gchar *const steps[][2] = { { "compose", "<150,150,50,50>" },
    { "crop", "<0,0,100,100>" }, { "backend", "software" },
    { "constraint", "ge" } };
  GstVideoFrame frame;

  set (run, "fit", "stretch");
  for (guint i = 0; i < G_N_ELEMENTS (steps); i++) {
    set (run, steps[i][0], steps[i][1]);

    g_autoptr (GstSample) sample = run_pull (run);

    run_assert_caps (sample, SIZE (320, 240));
    run_map (sample, &frame);
    fail_unless (
        sim_compare (&frame, &(SimRect){ 150, 150, 50, 50 }, SIM_PATTERN_SMOOTH,
            (SimWindow){ 0, 0, i ? 100 : 320, i ? 100 : 240 })
            .mean < MAX_SCALED_MEAN);
    gst_video_frame_unmap (&frame);
  }
  run_assert_quiet (run);
}
GST_END_TEST

GST_START_TEST (a_picture_that_shrinks_shows_the_nearest_rectangle)
{
  g_autoptr (Run) run = shots_new ("hdmi,crop=0,compose=0,scaler=0" SMALL,
      "%s %s", __i__ % 2 ? ON_CROP : "",
      __i__ < 2        ? "crop=<200,160,100,60>"
          : __i__ == 2 ? "crop-left=220 crop-top=180"
                       : "left=220 top=180");

  shots_skip (run, 2);
  sim_change_source (NODE, 160, 120);
  shots_skip (run, 4);
  shots_pull_cuts (run, 2, RECT (60, 60, 100, 60));
  run_assert_warned (run, "leaves nothing of the 160x120");
  run_assert_quiet (run);
  sim_change_source (NODE, 320, 240);
  shots_skip (run, 4);
  shots_pull_cuts (
      run, 2, __i__ < 2 ? RECT (200, 160, 100, 60) : RECT (220, 180, 100, 60));
}
GST_END_TEST

GST_START_TEST (a_stream_that_will_not_start_goes_back)
{
  g_autoptr (Run) run = shots_new ("good" SMALL, "crop=<16,8,64,48>");

  shots_skip (run, 1);
  sim_set (NODE, "fail=STREAMON:ENOSPC@1");
  set (run, "crop", "<200,100,64,48>");
  shots_pull_cuts (run, 2, RECT (16, 8, 64, 48));
  run_assert_warned (run, "lacks the bandwidth");
}
GST_END_TEST

static const gchar *const rects[] = { "<>", "<1,2,3>", "<0,0,0,0>",
  "<5,5,-4,9>", "<0,0,1,1>", "<41,31,199,151>", "<16,8,64,48>",
  "<300,200,100,100>", "<150,150,50,50>", "<-20,-20,60,60>",
  "<5000,5000,10,10>", "<2147483647,0,2147483647,1>",
  "<-2147483648,-2147483648,2147483647,2147483647>" };
static const gchar *const numbers[] = { "0", "1", "-1", "2", "7", "33", "200",
  "5000", "2147483647", "0.5", "1.01", "64" };
static const gchar *const texts[] = { "", "%n%s", "/nonexistent", "0/0",
  "auto" };

#define PICK(random, array) \
  (array)[g_rand_int_range (random, 0, G_N_ELEMENTS (array))]

static void
draw_value (GRand *random, GParamSpec *pspec, GValue *value)
{
  if (GST_VALUE_HOLDS_ARRAY (value)) {
    gst_value_deserialize (value, PICK (random, rects));
  } else if (G_VALUE_HOLDS_ENUM (value)) {
    GEnumClass *klass = G_PARAM_SPEC_ENUM (pspec)->enum_class;

    g_value_set_enum (value,
        klass->values[g_rand_int_range (random, 0, (gint) klass->n_values)]
            .value);
  } else if (G_VALUE_HOLDS_STRING (value)) {
    g_value_set_string (value, PICK (random, texts));
  } else if (G_VALUE_HOLDS_BOXED (value)) {
    gst_value_deserialize (value, "video/x-raw,width=7,brightness=99999");
  } else if (g_rand_boolean (random)) {
    gst_value_deserialize (value, PICK (random, numbers));
  }
  /* GObject itself keeps a value out of range from the element. */
  g_param_value_validate (pspec, value);
}

/* Those that count while playing come up most. */
static void
set_any (GRand *random, GstElement *element)
{
  guint count;
  g_autofree GParamSpec **specs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (element), &count);
  g_auto (GValue) value = G_VALUE_INIT;
  GParamSpec *pspec;

  do
    pspec = specs[g_rand_int_range (random, 0, (gint) count)];
  while ((pspec->owner_type != G_OBJECT_TYPE (element) &&
             pspec->owner_type != GST_TYPE_VIDEO_DIRECTION) ||
      !(pspec->flags & G_PARAM_WRITABLE) ||
      (!(pspec->flags & GST_PARAM_MUTABLE_PLAYING) &&
          g_rand_int_range (random, 0, 4)));
  draw_value (random, pspec, g_value_init (&value, pspec->value_type));
  g_object_set_property (G_OBJECT (element), pspec->name, &value);
}

static void
set_defaults (GstElement *element)
{
  static const gchar *const names[] = { "crop", "compose", "zoom", "fit",
    "backend", "constraint", "video-direction" };

  for (guint i = 0; i < G_N_ELEMENTS (names); i++)
    g_object_set_property (G_OBJECT (element), names[i],
        g_param_spec_get_default_value (g_object_class_find_property (
            G_OBJECT_GET_CLASS (element), names[i])));
}

static const struct {
  const gchar *profile, *caps;
} cameras[] = {
  { "good" SMALL, FORMAT (YUY2) },
  { "rounding" SMALL, FORMAT (YUY2) ",width=200,height=100" },
  { "no-crop,formats=NV12" SMALL, FORMAT (NV12) },
  { WEBCAM, FORMAT (YUY2) },
  { "good,formats=YUYV" SMALL, FORMAT (RGB) },
  { "tv,bounds=320x240", FORMAT (YUY2) ",field-order=top-field-first" },
  { "crop-only,formats=SRGGB8" SMALL, "video/x-bayer,format=rggb" },
  { "graph", "video/x-raw" },
};

GST_START_TEST (any_walk_goes_on)
{
  guint camera = __i__ / 2 % G_N_ELEMENTS (cameras);
  g_autofree gchar *profile =
      g_strconcat (cameras[camera].profile, ",draw=0", NULL);
  g_autoptr (Run) run = shots_new (profile, "%s", __i__ % 2 ? ON_CROP : "");
  g_autoptr (GRand) random = g_rand_new_with_seed (__i__);

  run_set_caps (run, "%s", cameras[camera].caps);
  shots_skip (run, 1);
  for (gint step = 0; step < STEPS; step++) {
    for (gint n = g_rand_int_range (random, 1, 4); n > 0; n--)
      set_any (random, element_of (run));
    shots_skip (run, 2);
  }
  /* Nothing is left stuck. */
  set_defaults (element_of (run));
  shots_skip (run, 2);
  set (run, "crop", "<16,8,64,48>");
  set (run, "fit", "stretch");
  shots_skip (run, 2);
  fail_unless (sel_rect_equal (
      run_report_rect (element_of (run), "active"), RECT (16, 8, 64, 48)));
  fail_if (run_pop_text (run, GST_MESSAGE_ERROR, 0));
}
GST_END_TEST

CHECK_MAIN (bad_values)
{
  const gchar *walks = g_getenv ("V4L2SEL_WALKS");

  tcase_add_loop_test (tests, a_bad_value_blocks_no_other_property, 0,
      2 * G_N_ELEMENTS (faults));
  tcase_add_loop_test (
      tests, compose_keeps_its_place_through_a_new_negotiation, 0, 2);
  tcase_add_loop_test (
      tests, a_picture_that_shrinks_shows_the_nearest_rectangle, 0, 4);
  tcase_add_test (tests, a_stream_that_will_not_start_goes_back);
  tcase_add_loop_test (tests, any_walk_goes_on, 0,
      (walks ? (gint) g_ascii_strtoll (walks, NULL, 10) : 4) *
          (gint) G_N_ELEMENTS (cameras));
}
