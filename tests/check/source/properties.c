/* The properties, interfaces and signal that v4l2selsrc has from v4l2src.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <sys/ioctl.h>

#include "tests/check/source/shots.h"

#define WIDE_CONTROL (V4L2_CID_USER_BASE + 0x1000)

static void
assert_same_choices (GParamSpec *ours, GParamSpec *theirs)
{
  if (G_IS_PARAM_SPEC_ENUM (theirs)) {
    GEnumClass *a = G_PARAM_SPEC_ENUM (ours)->enum_class;
    GEnumClass *b = G_PARAM_SPEC_ENUM (theirs)->enum_class;

    fail_unless_equals_int (a->n_values, b->n_values);
    for (guint i = 0; i < a->n_values; i++) {
      fail_unless_equals_string (
          a->values[i].value_nick, b->values[i].value_nick);
      fail_unless_equals_int (a->values[i].value, b->values[i].value);
    }
    return;
  }

  GFlagsClass *a = G_PARAM_SPEC_FLAGS (ours)->flags_class;
  GFlagsClass *b = G_PARAM_SPEC_FLAGS (theirs)->flags_class;

  fail_unless_equals_int (a->mask, b->mask);
  for (guint i = 0; i < b->n_values; i++)
    fail_unless_equals_string (
        g_flags_get_first_value (a, b->values[i].value)->value_nick,
        b->values[i].value_nick);
}

/* The range, if any, and the value in a new @element. */
static gchar *
describe (GstElement *element, GParamSpec *pspec)
{
  g_auto (GValue) value = G_VALUE_INIT;
  gint64 least = 0, most = 0;

  if (G_IS_PARAM_SPEC_INT (pspec)) {
    least = G_PARAM_SPEC_INT (pspec)->minimum;
    most = G_PARAM_SPEC_INT (pspec)->maximum;
  } else if (G_IS_PARAM_SPEC_UINT (pspec)) {
    least = G_PARAM_SPEC_UINT (pspec)->minimum;
    most = G_PARAM_SPEC_UINT (pspec)->maximum;
  }
  g_object_get_property (G_OBJECT (element), pspec->name, &value);

  g_autofree gchar *text = G_VALUE_HOLDS_ENUM (&value)
      ? g_strdup_printf ("%d", g_value_get_enum (&value))
      : G_VALUE_HOLDS_FLAGS (&value)
      ? g_strdup_printf ("%u", g_value_get_flags (&value))
      : G_VALUE_HOLDS_BOXED (&value)
      ? g_strdup_printf ("%p", g_value_get_boxed (&value))
      : g_strdup_value_contents (&value);

  return g_strdup_printf ("%s: %" G_GINT64_FORMAT "..%" G_GINT64_FORMAT ", %s",
      pspec->name, least, most, text);
}

static void
assert_same_property (
    GstElement *selsrc, GstElement *v4l2src, GParamSpec *theirs)
{
  const guint uses = G_PARAM_READWRITE | GST_PARAM_CONTROLLABLE;
  GParamSpec *ours =
      g_object_class_find_property (G_OBJECT_GET_CLASS (selsrc), theirs->name);

  fail_unless (ours != NULL, "%s is missing", theirs->name);
  fail_unless (G_PARAM_SPEC_TYPE (ours) == G_PARAM_SPEC_TYPE (theirs) &&
          (theirs->flags & uses & ~ours->flags) == 0,
      "%s differs", theirs->name);
  if (G_IS_PARAM_SPEC_ENUM (theirs) || G_IS_PARAM_SPEC_FLAGS (theirs))
    assert_same_choices (ours, theirs);
  else
    fail_unless (ours->value_type == theirs->value_type);

  g_autofree gchar *our_text = describe (selsrc, ours);
  g_autofree gchar *their_text = describe (v4l2src, theirs);

  fail_unless_equals_string (our_text, their_text);
}

GST_START_TEST (it_has_every_property_of_v4l2src)
{
  g_autoptr (GstElement) selsrc = gst_element_factory_make ("v4l2selsrc", "a");
  g_autoptr (GstElement) v4l2src = gst_element_factory_make ("v4l2src", "a");
  guint count;
  g_autofree GParamSpec **specs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (v4l2src), &count);

  /* Hides the machine's own camera, whose name they would read. */
  shots_load ("good,forbidden=1");
  fail_unless (count > 20);
  for (guint i = 0; i < count; i++)
    assert_same_property (selsrc, v4l2src, specs[i]);
}
GST_END_TEST

GST_START_TEST (it_has_the_public_interfaces_of_v4l2src)
{
  g_autoptr (GstElement) selsrc = gst_element_factory_make ("v4l2selsrc", NULL);
  g_autoptr (GstElement) v4l2src = gst_element_factory_make ("v4l2src", NULL);
  g_autofree GType *types = g_type_interfaces (G_OBJECT_TYPE (v4l2src), NULL);

  for (GType *type = types; *type; type++)
    fail_unless (g_type_is_a (G_OBJECT_TYPE (selsrc), *type) ||
            g_str_equal (g_type_name (*type), "GstTuner"),
        "%s is missing", g_type_name (*type));
}
GST_END_TEST

static void
assert_reads (Run *run, const gchar *property, const gchar *expected)
{
  g_auto (GValue) value = G_VALUE_INIT;

  g_object_get_property (G_OBJECT (run->src), property, &value);

  g_auto (GValue) wanted = G_VALUE_INIT;
  g_autofree gchar *text = gst_value_serialize (&value);

  fail_unless (gst_value_deserialize (
      g_value_init (&wanted, G_VALUE_TYPE (&value)), expected));
  fail_unless (gst_value_compare (&value, &wanted) == GST_VALUE_EQUAL,
      "%s is %s", property, text);
}

GST_START_TEST (the_device_is_described)
{
  g_autoptr (Run) run = shots_new ("tv,name=Grabber", " ");
  struct v4l2_capability reply;
  gint fd;

  assert_reads (run, "device-name", "Grabber");
  run_set_state (run, GST_STATE_READY);
  assert_reads (run, "flags", "capture");
  assert_reads (run, "norm", "PAL");
  assert_reads (run, "crop-bounds", "<0,0,720,576>");
  g_object_get (run->src, "device-fd", &fd, NULL);
  fail_unless (ioctl (fd, VIDIOC_QUERYCAP, &reply) == 0);

  run_set_state (run, GST_STATE_NULL);
  assert_reads (run, "device-fd", "-1");
  shots_assert_released ();
}
GST_END_TEST

GST_START_TEST (input_and_norm_are_chosen)
{
  g_autoptr (Run) run = shots_new ("tv,inputs=camera tv", "input=1 norm=NTSC");

  shots_pull_cuts (run, 1, RECT (0, 0, 720, 480));
  fail_unless_equals_int (sim_state (NODE).input, 1);
  run_set_state (run, GST_STATE_READY);
  gst_util_set_object_arg (G_OBJECT (run->src), "norm", "PAL");
  shots_pull_cuts (run, 1, RECT (0, 0, 720, 576));
}
GST_END_TEST

static const struct {
  const gchar *properties, *asked, *aspect;
} aspects[] = {
  { "", "", "59/54" },
  { "", ",width=360,height=576", "59/27" },
  { "pixel-aspect-ratio=16/11", "", "16/11" },
  { "force-aspect-ratio=false", ",pixel-aspect-ratio=1/1", "1/1" },
};

GST_START_TEST (the_pixel_aspect_can_be_overridden)
{
  g_autoptr (Run) run =
      shots_new ("tv" SMOOTH, "%s", aspects[__i__].properties);
  g_autofree gchar *caps = g_strconcat (
      "video/x-raw,height=576,pixel-aspect-ratio=", aspects[__i__].aspect,
      NULL);

  run_set_caps (run, "video/x-raw%s", aspects[__i__].asked);

  g_autoptr (GstSample) sample = run_pull (run);

  run_assert_caps (sample, caps);
  shots_assert_scaled (sample, WINDOW (0, 0, 720, 576));
}
GST_END_TEST

GST_START_TEST (picture_controls_reach_the_camera)
{
  g_autoptr (Run) run = shots_new ("good" SMALL, "brightness=10 hue=-5");

  shots_skip (run, 1);
  fail_unless_equals_int (sim_control (NODE, V4L2_CID_BRIGHTNESS), 10);
  fail_unless_equals_int (sim_control (NODE, V4L2_CID_HUE), -5);
  assert_reads (run, "contrast", "128");

  g_object_set (run->src, "contrast", 20, "saturation", 999, NULL);
  fail_unless_equals_int (sim_control (NODE, V4L2_CID_CONTRAST), 20);
  assert_reads (run, "saturation", "255");
}
GST_END_TEST

GST_START_TEST (extra_controls_go_by_name)
{
  g_autoptr (Run) run = shots_new ("good" SMALL,
      "extra-controls=\"c,power_line_frequency=2,integer_64_bits=(gint64)"
      "5000000000\"");

  shots_skip (run, 1);
  fail_unless_equals_int (sim_control (NODE, V4L2_CID_POWER_LINE_FREQUENCY), 2);
  fail_unless_equals_int64 (sim_control (NODE, WIDE_CONTROL), 5000000000);
  run_assert_quiet (run);

  gst_util_set_object_arg (G_OBJECT (run->src), "extra-controls",
      "c,warp=1,power_line_frequency=9,hue=red,horizontal_flip=true");
  run_assert_warned (run, ": warp, power_line_frequency, hue.");
  fail_unless_equals_int (sim_control (NODE, V4L2_CID_HFLIP), 1);
}
GST_END_TEST

GST_START_TEST (color_balance_has_the_cameras_channels)
{
  g_autoptr (Run) run = shots_new ("good" SMALL, " ");
  GstColorBalance *balance = GST_COLOR_BALANCE (run->src);

  fail_if (gst_color_balance_list_channels (balance));
  run_set_state (run, GST_STATE_READY);

  GList *channels = (GList *) gst_color_balance_list_channels (balance);
  GstColorBalanceChannel *hue = g_list_nth_data (channels, 3);

  fail_unless_equals_int (g_list_length (channels), 4);
  fail_unless_equals_string (hue->label, "Hue");
  fail_unless (hue->min_value == -128 && hue->max_value == 127);
  gst_color_balance_set_value (balance, hue, 33);
  fail_unless_equals_int (sim_control (NODE, V4L2_CID_HUE), 33);
  fail_unless_equals_int (gst_color_balance_get_value (balance, hue), 33);
  fail_unless_equals_int (
      gst_color_balance_get_balance_type (balance), GST_COLOR_BALANCE_HARDWARE);
}
GST_END_TEST

GST_START_TEST (orientation_flips_the_picture)
{
  g_autoptr (Run) run = shots_new ("good" SMALL SMOOTH, " ");
  GstVideoOrientation *orientation = GST_VIDEO_ORIENTATION (run->src);
  gboolean is_flipped = FALSE;

  fail_if (gst_video_orientation_set_hflip (orientation, TRUE));
  shots_skip (run, 1);
  fail_unless (gst_video_orientation_set_hflip (orientation, TRUE));
  shots_pull_scaled (run, WINDOW (320, 0, -320, 240));
  fail_unless (gst_video_orientation_set_vflip (orientation, TRUE));
  shots_pull_scaled (run, WINDOW (320, 240, -320, -240));
  fail_unless (gst_video_orientation_get_vflip (orientation, &is_flipped));
  fail_unless (is_flipped);
  fail_if (gst_video_orientation_set_hcenter (orientation, 1));
}
GST_END_TEST

static void
prepare_format (GstElement *src, gint fd, GstCaps *caps, gint *calls)
{
  g_autoptr (GstCaps) wanted = gst_caps_from_string (SIZE (64, 48));
  struct v4l2_control control = { V4L2_CID_HUE, 7 };

  fail_unless (gst_caps_is_fixed (caps) && gst_caps_is_subset (caps, wanted));
  fail_unless_equals_int (sim_count (NODE, VIDIOC_S_FMT), 0);
  fail_unless (ioctl (fd, VIDIOC_S_CTRL, &control) == 0);
  ++*calls;
}

GST_START_TEST (prepare_format_comes_before_the_format)
{
  g_autoptr (Run) run = shots_new ("good" SMALL, "crop=<8,8,64,48>");
  gint calls = 0;

  g_signal_connect (
      run->src, "prepare-format", G_CALLBACK (prepare_format), &calls);
  shots_skip (run, 2);
  fail_unless_equals_int (calls, 1);
  fail_unless_equals_int (sim_control (NODE, V4L2_CID_HUE), 7);
}
GST_END_TEST

static const gchar *const assignments[] = { "crop=< 1, 2, 3, 4 >", "crop-top=7",
  "zoom=2.5", "pan=-0.5", "tilt=0.25", "compose=< 5, 6, 7, 8 >", "fit=fill",
  "border-color=4660", "constraint=le", "backend=software", "method=mitchell",
  "n-threads=3", "io-mode=userptr", "input=2", "extra-controls=c,gain=1",
  "pixel-aspect-ratio=59/54", "force-aspect-ratio=false",
  "capture-caps=image/jpeg", "subdev=Scaler", "subdev-pad=1", "subdev-stream=4",
  "emulated-formats=true" };

static gchar *
read_as_text (GstElement *element, const gchar *name)
{
  g_auto (GValue) value = G_VALUE_INIT;

  g_object_get_property (G_OBJECT (element), name, &value);
  if (G_VALUE_HOLDS_BOXED (&value) && !g_value_get_boxed (&value))
    return NULL;
  return gst_value_serialize (&value);
}

GST_START_TEST (each_property_reads_as_it_was_set)
{
  g_autoptr (GstElement) src =
      gst_object_ref_sink (gst_element_factory_make ("v4l2selsrc", NULL));

  for (guint i = 0; i < G_N_ELEMENTS (assignments); i++) {
    g_auto (GStrv) parts = g_strsplit (assignments[i], "=", 2);
    GParamSpec *pspec =
        g_object_class_find_property (G_OBJECT_GET_CLASS (src), parts[0]);
    g_auto (GValue) value = G_VALUE_INIT;

    fail_unless (gst_value_deserialize_with_pspec (
        g_value_init (&value, pspec->value_type), parts[1], pspec));

    g_autofree gchar *wanted = gst_value_serialize (&value);
    g_autofree gchar *before = read_as_text (src, parts[0]);

    g_object_set_property (G_OBJECT (src), parts[0], &value);

    g_autofree gchar *after = read_as_text (src, parts[0]);

    fail_if (g_strcmp0 (before, wanted) == 0, "%s", assignments[i]);
    fail_unless_equals_string (after, wanted);
  }
}
GST_END_TEST

CHECK_MAIN (properties)
{
  tcase_add_test (tests, it_has_every_property_of_v4l2src);
  tcase_add_test (tests, it_has_the_public_interfaces_of_v4l2src);
  tcase_add_test (tests, the_device_is_described);
  tcase_add_test (tests, input_and_norm_are_chosen);
  add_table_test (tests, the_pixel_aspect_can_be_overridden, aspects);
  tcase_add_test (tests, picture_controls_reach_the_camera);
  tcase_add_test (tests, extra_controls_go_by_name);
  tcase_add_test (tests, color_balance_has_the_cameras_channels);
  tcase_add_test (tests, orientation_flips_the_picture);
  tcase_add_test (tests, prepare_format_comes_before_the_format);
  tcase_add_test (tests, each_property_reads_as_it_was_set);
}
