/* URIs as untrusted text.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <string.h>

#include "tests/support/suite.h"

#define HEAD "v4l2sel:///dev/video0?"
#define URIS 4000

/* The text of the error, or NULL. */
static gchar *
set_parameter (GstElement *element, const gchar *parameter)
{
  g_autofree gchar *uri = g_strconcat (HEAD, parameter, NULL);
  g_autoptr (GError) error = NULL;

  if (gst_uri_handler_set_uri (GST_URI_HANDLER (element), uri, &error))
    return NULL;
  fail_unless (error && g_utf8_validate (error->message, -1, NULL));
  return g_strdup (error->message);
}

static void
assert_names_key (const gchar *error, const gchar *parameter)
{
  g_autofree gchar *key = g_strndup (parameter, strcspn (parameter, "="));

  fail_unless (error && strstr (error, key), "%s: %s", parameter,
      error ? error : "was taken");
}

static GstElement *
new_source (void)
{
  return gst_object_ref_sink (gst_element_factory_make ("v4l2selsrc", NULL));
}

static const gchar *const bad[] = { "crop=<<1>>", "crop=<1,2,3,4",
  "crop=1,2,3,4,5", "crop=0,0,4294967297,1", "compose={1,2,3,4}", "crop=<",
  "zoom=nan", "zoom=1e999", "zoom=0.5", "pan=-2", "crop-left=4294967296",
  "crop-left=-1", "crop-left=%20-1", "input=4294967295", "fit=4294967297",
  "fit=9", "num-buffers=99999999999999999999", "subdev=%ff", "subdev=\xff",
  "subdev=%00", "subdev=%zz", "zoom", "pixel-aspect-ratio=1/0",
  "capture-caps=video/x-raw,width=[5,1]",
  "capture-caps=video/x-raw,framerate=1/0",
  "capture-caps=video/x-raw,width=4294967295",
  "extra-controls=c,a=(GstElement)1", "extra-controls=c,a=<<1>>",
  "force-aspect-ratio=maybe" };

GST_START_TEST (a_bad_value_is_an_error_that_names_its_key)
{
  g_autoptr (GstElement) source = new_source ();
  g_autofree gchar *error = set_parameter (source, bad[__i__]);

  assert_names_key (error, bad[__i__]);
}
GST_END_TEST

static const struct {
  const gchar *parameter, *value;
} good[] = {
  { "crop=<1,%202,3,0x10>", "< 1, 2, 3, 16 >" },
  { "crop=-1,-2,3,4", "< -1, -2, 3, 4 >" },
  { "crop=", "<  >" },
  { "method=4-tap", "4-tap" },
  { "fit=2", "fill" },
  { "border-color=0xff727272", "4285690482" },
  { "capture-caps=video/"
    "x-raw,format={YUY2,NV12},width=(int)[320,640],framerate=[15/1,30/1];image/"
    "jpeg",
      "video/x-raw, format=(string){ YUY2, NV12 }, width=(int)[ 320, 640 ], "
      "framerate=(fraction)[ 15/1, 30/1 ]; image/jpeg" },
  { "extra-controls=c,gain=-3,name=%22a%20b%22",
      "c, gain=(int)-3, name=(string)\"a\\ b\";" },
};

GST_START_TEST (a_good_value_is_set)
{
  g_autoptr (GstElement) source = new_source ();
  g_autofree gchar *key =
      g_strndup (good[__i__].parameter, strcspn (good[__i__].parameter, "="));
  g_auto (GValue) value = G_VALUE_INIT;
  g_auto (GValue) wanted = G_VALUE_INIT;

  fail_if (set_parameter (source, good[__i__].parameter));
  g_object_get_property (G_OBJECT (source), key, &value);
  fail_unless (gst_value_deserialize (
      g_value_init (&wanted, G_VALUE_TYPE (&value)), good[__i__].value));
  fail_unless (gst_value_compare (&value, &wanted) == GST_VALUE_EQUAL);
}
GST_END_TEST

GST_START_TEST (deep_nesting_is_refused)
{
  g_autoptr (GstElement) source = new_source ();
  g_autofree gchar *brackets = g_strnfill (1000000, __i__ % 2 ? '<' : '{');
  g_autofree gchar *parameter =
      g_strconcat (__i__ < 2 ? "crop=" : "capture-caps=a,b=", brackets, NULL);
  g_autofree gchar *error = set_parameter (source, parameter);

  fail_unless (error != NULL);
}
GST_END_TEST

static const gchar *const pieces[] = { "<", ">", "{", "}", "[", "]", ",", ",",
  ";", "=", "(", ")", "(int)", "(fraction)", "(string)", "(double)", "(uint)",
  "(boolean)", "(GstCaps)", "(sample)", "(datetime)", "\"", "\\", "/", "-", "+",
  ".", ":", "%20", "%", "%ff", "%c3%a9", "%25n", "\xc3", "0", "1", "1", "2",
  "640", "30/1", "1/0", "2147483647", "2147483648", "-2147483648", "4294967296",
  "1e400", "0x", "nan", "min", "max", "NULL", "true", "a", "ANY",
  "(memory:DMABuf)", ",width=", ",framerate=", "[1,2]", "{1,2}" };

/* A critical fails the test too. */
GST_START_TEST (generated_uris_are_taken_or_explained)
{
  g_autoptr (GstElement) source = new_source ();
  g_autoptr (GRand) random = g_rand_new_with_seed (__i__);
  guint count, taken = 0;
  g_autofree GParamSpec **specs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (source), &count);
  static const gchar *const structures[] = { "capture-caps=video/x-raw,width=",
    "extra-controls=c,gain=", "capture-caps=", "crop=" };

  for (gint i = 0; i < URIS; i++) {
    g_autoptr (GString) parameter = g_string_new (
        i % 2 ? structures[i / 2 % 4] : specs[i / 2 % count]->name);

    g_string_append (parameter, i % 2 ? "" : "=");
    for (gint n = g_rand_int_range (random, 1, 7); n > 0; n--)
      g_string_append (parameter,
          pieces[g_rand_int_range (random, 0, G_N_ELEMENTS (pieces))]);

    g_autofree gchar *error = set_parameter (source, parameter->str);

    if (error)
      assert_names_key (error, parameter->str);
    taken += !error;
  }
  fail_unless (taken > URIS / 100 && taken < URIS / 2, "%u taken", taken);
}
GST_END_TEST

CHECK_MAIN (uris)
{
  add_table_test (tests, a_bad_value_is_an_error_that_names_its_key, bad);
  add_table_test (tests, a_good_value_is_set, good);
  tcase_add_loop_test (tests, deep_nesting_is_refused, 0, 4);
  tcase_add_loop_test (tests, generated_uris_are_taken_or_explained, 0, 4);
}
