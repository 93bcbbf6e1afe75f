/* Properties set from other threads while v4l2selcrop runs.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/rig.h"
#include "tests/support/suite.h"

#define ROUNDS 1000

typedef struct {
  GstElement *element;
  void (*change) (GstElement *element, GRand *random);
  GThread *thread;
  gint is_done;
} Meddler;

static gpointer
meddle (gpointer data)
{
  Meddler *meddler = data;
  g_autoptr (GRand) random = g_rand_new_with_seed (1);

  while (!g_atomic_int_get (&meddler->is_done)) {
    meddler->change (meddler->element, random);
    g_usleep (20);
  }
  return NULL;
}

static void
start_meddling (Meddler *meddler)
{
  meddler->thread = g_thread_new ("meddler", meddle, meddler);
}

static void
stop_meddling (Meddler *meddler)
{
  g_atomic_int_set (&meddler->is_done, TRUE);
  g_thread_join (meddler->thread);
}

static void
change_anything (GstElement *element, GRand *random)
{
  gint n = g_rand_int_range (random, 0, 10);
  g_autoptr (GstStructure) report = NULL;
  g_autoptr (GstCaps) caps = gst_pad_query_caps (element->sinkpads->data, NULL);

  if (g_rand_boolean (random))
    rig_set_crop (element, RECT (n, n, 20 + n, 30 - n));
  else
    g_object_set (element, "left", n - 1, "bottom", n, NULL);
  g_object_set (element, "zoom", 1 + n % 3 / 2.0, "pan", n / 10.0, "method", n,
      "fit", n % 4, "n-threads", n % 3, NULL);
  g_object_get (element, "selection", &report, NULL);
  gst_pad_send_event (
      element->srcpads->data, gst_navigation_event_new_mouse_move (n, n, 0));
}

static void
count_frame (gint *frames)
{
  g_atomic_int_inc (frames);
}

static void
assert_no_error (GstElement *pipeline)
{
  g_autoptr (GstMessage) error =
      gst_bus_pop_filtered (GST_ELEMENT_BUS (pipeline), GST_MESSAGE_ERROR);

  fail_if (error, "%s",
      error ? gst_structure_to_string (gst_message_get_structure (error)) : "");
}

/* A capsfilter refuses new caps once its sink has stopped, and the source then
 * posts an error, whatever lies between them. Only ours count here. */
static void
assert_stopped_quietly (GstElement *pipeline, GstElement *crop)
{
  GstMessage *error;

  while ((error = gst_bus_pop_filtered (
              GST_ELEMENT_BUS (pipeline), GST_MESSAGE_ERROR))) {
    fail_if (GST_MESSAGE_SRC (error) == GST_OBJECT (crop));
    gst_message_unref (error);
  }
}

static void
await_frames (GstElement *pipeline, gint *frames)
{
  gint goal = g_atomic_int_get (frames) + 3;

  for (; g_atomic_int_get (frames) < goal; g_usleep (100))
    assert_no_error (pipeline);
}

GST_START_TEST (state_changes_and_renegotiations_go_on)
{
  const gchar *const sizes[] = { "video/x-raw", SIZE (48, 36), SIZE (20, 50) };
  const GstState rests[] = { GST_STATE_PAUSED, GST_STATE_READY, GST_STATE_NULL,
    GST_STATE_READY };
  g_autoptr (GstElement) pipeline = gst_parse_launch (
      "videotestsrc ! " RAW (
          I420, 64, 48) " ! v4l2selcrop name=crop ! "
                        "capsfilter name=size caps-change-mode=delayed ! "
                        "fakesink name=sink signal-handoffs=true",
      NULL);
  g_autoptr (GstElement) crop =
      gst_bin_get_by_name (GST_BIN (pipeline), "crop");
  g_autoptr (GstElement) size =
      gst_bin_get_by_name (GST_BIN (pipeline), "size");
  g_autoptr (GstElement) sink =
      gst_bin_get_by_name (GST_BIN (pipeline), "sink");
  Meddler meddler = { crop, change_anything };
  gint frames = 0;

  g_signal_connect_swapped (sink, "handoff", G_CALLBACK (count_frame), &frames);
  start_meddling (&meddler);
  for (gint i = 0; i < ROUNDS; i++) {
    fail_if (gst_element_set_state (pipeline, GST_STATE_PLAYING) ==
        GST_STATE_CHANGE_FAILURE);
    await_frames (pipeline, &frames);
    gst_util_set_object_arg (G_OBJECT (size), "caps", sizes[i % 3]);
    await_frames (pipeline, &frames);
    gst_element_set_state (pipeline, rests[i % 4]);
    assert_stopped_quietly (pipeline, crop);
  }
  stop_meddling (&meddler);
  gst_element_set_state (pipeline, GST_STATE_NULL);
}
GST_END_TEST

/* Half of this call would change the size, or leave the diagonal. */
static void
move_on_the_diagonal (GstElement *element, GRand *random)
{
  gint n = g_rand_int_range (random, 0, 17);

  g_object_set (
      element, "left", n, "top", n, "right", 16 - n, "bottom", 16 - n, NULL);
}

GST_START_TEST (no_frame_shows_half_a_change)
{
  g_autoptr (Rig) rig = rig_new ("v4l2selcrop right=16 bottom=16",
      RAW (GRAY8, 32, 32), NULL, READS_NOTHING);
  g_autoptr (GstBuffer) input = rig_frame (rig);
  GstVideoInfo in_info = rig_input_info (rig), out_info = rig_output_info (rig);
  Meddler meddler = { rig->element, move_on_the_diagonal };
  guint8 corner = 0;

  /* The diagonal tells its position, and so does a frame's first pixel. */
  for (guint8 n = 0; n < 32; n++)
    gst_buffer_fill (input, n * 33, &n, 1);
  gst_bus_set_flushing (rig->bus, TRUE);
  start_meddling (&meddler);
  for (gint moves = 0; moves < ROUNDS;) {
    g_autoptr (GstBuffer) output = rig_process (rig, input);
    guint8 before = corner;

    gst_buffer_extract (output, 0, &corner, 1);
    fail_unless (corner <= 16 && rig->caps_events == 1);

    SelConvertJob job =
        rig_job (WINDOW (corner, corner, 16, 16), RECT (0, 0, 16, 16));

    rig_assert_pixels (&job, &in_info, input, &out_info, output);
    moves += corner != before;
  }
  stop_meddling (&meddler);
}
GST_END_TEST

CHECK_MAIN (stress)
{
  tcase_add_test (tests, state_changes_and_renegotiations_go_on);
  tcase_add_test (tests, no_frame_shows_half_a_change);
}
