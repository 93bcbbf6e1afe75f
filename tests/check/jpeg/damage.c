/* A damaged JPEG is dropped, and harms nothing.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/jpeg.h"
#include "tests/support/rig.h"
#include "tests/support/suite.h"

#define CAPS "image/jpeg,width=320,height=240,framerate=30/1"

static const JpegRecipe recipes[] = {
  { 320, 240, 2, 1, 0, FALSE, TRUE, .noise = 20 },
  { 320, 240, 2, 1, 20, FALSE, TRUE, .noise = 20 },
  { 320, 240, 2, 2, 3, .noise = 20 },
  { 320, 240, 1, 1, 5, TRUE, .noise = 20 },
};

static GByteArray *
bytes_of (const JpegRecipe *recipe)
{
  g_autoptr (GstBuffer) jpeg = jpeg_make (recipe);
  gpointer data;
  gsize size;

  gst_buffer_extract_dup (jpeg, 0, gst_buffer_get_size (jpeg), &data, &size);
  return g_byte_array_new_take (data, size);
}

/* Whether a frame comes out. One that does not must be reported. */
static gboolean
is_shown (Rig *rig, const GByteArray *bytes)
{
  g_autoptr (GstBuffer) input = gst_buffer_new_memdup (bytes->data, bytes->len);
  g_autoptr (GstBus) bus = gst_bus_new ();

  gst_element_set_bus (rig->element, bus);
  fail_unless_equals_int (rig_push (rig, input), GST_FLOW_OK);
  gst_element_set_bus (rig->element, rig->bus);

  g_autoptr (GstBuffer) output = gst_harness_try_pull (rig->harness);
  g_autoptr (GstMessage) qos = gst_bus_pop_filtered (bus, GST_MESSAGE_QOS);

  fail_unless (!output != !qos);
  return output != NULL;
}

GST_START_TEST (a_frame_that_is_cut_off_is_dropped)
{
  g_autoptr (Rig) rig =
      rig_new (__i__ % 2 ? "v4l2selcrop" : "v4l2selcrop crop=<8,8,64,32>", CAPS,
          NULL, READS_NOTHING);
  g_autoptr (GByteArray) whole = bytes_of (&recipes[__i__ / 2]);

  for (guint size = 1; size < whole->len - 40; size += size < 700 ? 37 : 997) {
    g_autoptr (GByteArray) cut =
        g_byte_array_append (g_byte_array_new (), whole->data, size);

    fail_if (is_shown (rig, cut), "cut at %u", size);
    g_byte_array_set_size (cut, whole->len);
    memset (cut->data + size, 0, whole->len - size);
    fail_if (is_shown (rig, cut), "zeros from %u", size);
  }
  fail_unless (is_shown (rig, whole));
  /* Only EOI is missing. */
  g_byte_array_set_size (whole, whole->len - 2);
  fail_unless (is_shown (rig, whole) == !recipes[__i__ / 2].is_progressive);
}
GST_END_TEST

GST_START_TEST (a_frame_that_lost_a_piece_is_dropped)
{
  g_autoptr (Rig) rig = rig_new ("v4l2selcrop", CAPS, NULL, READS_NOTHING);
  g_autoptr (GByteArray) bytes = bytes_of (&recipes[__i__]);

  g_byte_array_remove_range (bytes, bytes->len / 2, 3000);
  fail_if (is_shown (rig, bytes));
}
GST_END_TEST

GST_START_TEST (another_size_is_dropped_and_a_long_run_is_a_warning)
{
  g_autoptr (Rig) rig = rig_new ("v4l2selcrop", CAPS, NULL, READS_NOTHING);
  g_autoptr (GByteArray) bytes = bytes_of (&recipes[3]);
  guint8 *frame = memmem (bytes->data, bytes->len, "\xff\xc2", 2);

  /* Progressive at 65000x65000 would take 25 GB. */
  memcpy (frame + 5,
      (__i__ ? (guint8[]){ 253, 232, 253, 232 } : (guint8[]){ 0, 232, 1, 64 }),
      4);

  g_autoptr (GstBuffer) input = gst_buffer_new_memdup (bytes->data, bytes->len);

  fail_if (is_shown (rig, bytes));
  for (gint i = 0; i < 40; i++)
    fail_unless_equals_int (rig_push (rig, input), GST_FLOW_OK);
  rig_assert_message (rig, GST_MESSAGE_WARNING, "are damaged");
  rig_assert_quiet (rig);
}
GST_END_TEST

/* The sanitizers judge. */
GST_START_TEST (mutated_frames_are_shown_or_dropped)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (__i__);
  g_autoptr (Rig) rig = rig_new ("v4l2selcrop n-threads=2 crop=<90,70,170,150>",
      CAPS, __i__ % 2 ? SIZE (40, 30) : NULL, READS_NOTHING);
  g_autoptr (GByteArray) whole = bytes_of (&recipes[__i__ / 2]);
  gint n_shown = 0;

  for (gint i = 0; i < 500; i++) {
    g_autoptr (GByteArray) bytes =
        g_byte_array_append (g_byte_array_new (), whole->data, whole->len);

    for (gint n = g_rand_int_range (rand, 1, 4); n > 0; n--) {
      guint at =
          g_rand_int_range (rand, 0, i % 2 ? 260 : (gint) bytes->len - 1);

      bytes->data[at] = g_rand_boolean (rand) ? g_rand_int_range (rand, 0, 256)
                                              : bytes->data[at] ^ 1 << i % 8;
      if (i % 7 == 0)
        memcpy (bytes->data + at,
            ((guint8[]){ 0xff, g_rand_int_range (rand, 0xc0, 0xe0) }), 2);
    }
    n_shown += is_shown (rig, bytes);
  }
  fail_unless (n_shown > 0 && n_shown < 500);
  fail_unless (is_shown (rig, whole));
}
GST_END_TEST

CHECK_MAIN (damage)
{
  tcase_add_loop_test (
      tests, a_frame_that_is_cut_off_is_dropped, 0, 2 * G_N_ELEMENTS (recipes));
  add_table_test (tests, a_frame_that_lost_a_piece_is_dropped, recipes);
  tcase_add_loop_test (
      tests, another_size_is_dropped_and_a_long_run_is_a_warning, 0, 2);
  tcase_add_loop_test (tests, mutated_frames_are_shown_or_dropped, 0,
      2 * G_N_ELEMENTS (recipes));
}
