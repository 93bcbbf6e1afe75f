/* Seeded random walks through all that can change while v4l2selsrc plays.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/source/shots.h"

#define STEPS 80
#define MAX_HELD 5

static const gchar *const cameras[] = { "good", "good,live=deferred,orphans=0",
  "crop-only,max-buffers=2", "rounding,mplane=1,stride-align=64", "no-crop",
  "rcar-vin", "am437x-vpfe", "hdmi", "hdmi,crop=0,compose=0", WEBCAM };
static const gchar *const io_modes[] = { "auto", "rw", "mmap", "userptr",
  "dmabuf" };

typedef struct {
  Run *run;
  GRand *random;
  GQueue held;

  /* What is asked for. Zero: nothing. */
  SelRect crop, compose;
  SelSize size;
  gdouble zoom, pan;
} Walk;

static gint
pick (Walk *walk, gint least, gint most)
{
  return g_rand_int_range (walk->random, least, most + 1);
}

static void
set_compose (Walk *walk, SelRect rect)
{
  g_autofree gchar *text = rect.w > 0
      ? g_strdup_printf (SEL_RECT_FORMAT, SEL_RECT_ARGS (rect))
      : g_strdup ("<>");

  walk->compose = rect;
  gst_util_set_object_arg (G_OBJECT (walk->run->src), "compose", text);
}

static void
change_crop (Walk *walk)
{
  SelRect *crop = &walk->crop;

  if (crop->w == 0 || pick (walk, 0, 1))
    *crop = RECT (0, 0, pick (walk, 120, 240), pick (walk, 90, 180));
  crop->x = pick (walk, 0, WHOLE.w - crop->w);
  crop->y = pick (walk, 0, WHOLE.h - crop->h);
  rig_set_crop (walk->run->src, *crop);
}

static void
drop_crop (Walk *walk)
{
  walk->crop = RECT (0);
  gst_util_set_object_arg (G_OBJECT (walk->run->src), "crop", "<>");
}

static void
change_zoom (Walk *walk)
{
  walk->zoom = pick (walk, 0, 1) ? 1 : pick (walk, 10, 20) / 10.0;
  walk->pan = pick (walk, -10, 10) / 10.0;
  g_object_set (walk->run->src, "zoom", walk->zoom, "pan", walk->pan, NULL);
}

static void
change_compose (Walk *walk)
{
  set_compose (walk,
      pick (walk, 0, 1)
          ? RECT (0)
          : RECT (2 * pick (walk, 1, 10), 2 * pick (walk, 1, 5), 100, 80));
}

static void
change_size (Walk *walk)
{
  const SelSize sizes[] = { { 0 }, { 0 }, { 160, 120 }, { 201, 99 } };

  walk->size = sizes[pick (walk, 0, 3)];
  if (walk->size.w == 0)
    run_set_caps (walk->run, FORMAT (YUY2));
  else
    run_set_caps (walk->run, FORMAT (YUY2) ",width=%d,height=%d", walk->size.w,
        walk->size.h);
}

static void
change_backend (Walk *walk)
{
  gst_util_set_object_arg (G_OBJECT (walk->run->src), "backend",
      pick (walk, 0, 2) ? "auto" : "software");
}

static void
change_readers (Walk *walk)
{
  walk->run->reads = pick (walk, READS_NOTHING, READS_VIDEO_META);
  gst_pad_push_event (
      walk->run->sink->sinkpads->data, gst_event_new_reconfigure ());
}

static void
restart (Walk *walk)
{
  GstMessage *message;

  run_set_state (walk->run, GST_STATE_READY);
  /* GStreamer's caps filter warns if the stop overtakes its negotiation. */
  while ((message = gst_bus_pop_filtered (
              walk->run->bus, GST_MESSAGE_ERROR | GST_MESSAGE_WARNING))) {
    fail_unless (GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING &&
        GST_MESSAGE_SRC (message) == GST_OBJECT (walk->run->filter));
    gst_message_unref (message);
  }
  gst_util_set_object_arg (G_OBJECT (walk->run->src), "io-mode",
      io_modes[pick (walk, 0, G_N_ELEMENTS (io_modes) - 1)]);
}

static void (*const changes[]) (Walk *walk) = { change_crop, change_crop,
  change_crop, drop_crop, change_zoom, change_compose, change_size,
  change_backend, change_readers, restart };

static void
assert_composed (GstSample *sample, SelRect area, SelWindow window)
{
  GstVideoFrame frame;

  run_map (sample, &frame);
  fail_unless (sim_compare (&frame, &(SimRect){ SEL_RECT_ARGS (area) },
                   SIM_PATTERN_SMOOTH, (SimWindow){ SEL_RECT_ARGS (window) })
                   .mean < MAX_SCALED_MEAN);
  /* Black, in limited range. */
  fail_unless_equals_int (*(guint8 *) frame.data[0], 16);
  gst_video_frame_unmap (&frame);
}

static void
check_next_frame (Walk *walk)
{
  GstSample *sample = run_pull (walk->run);
  SelRect rect = walk->crop.w > 0 ? walk->crop : WHOLE;
  SelSize size = walk->size.w > 0 ? walk->size : sel_rect_size (rect);
  SelWindow window = { 0, 0, rect.w / walk->zoom, rect.h / walk->zoom };

  window.x = rect.x + (rect.w - window.w) * (walk->pan + 1) / 2;
  window.y = rect.y + (rect.h - window.h) / 2;
  if (walk->compose.w > 0)
    assert_composed (sample, walk->compose, window);
  else
    shots_assert_scaled (sample, window);

  g_autofree gchar *caps =
      g_strdup_printf ("video/x-raw,width=%d,height=%d", size.w, size.h);

  /* With nothing asked, any size of the camera's own may stay. */
  if (walk->size.w > 0 || walk->crop.w > 0)
    run_assert_caps (sample, caps);
  g_queue_push_tail (&walk->held, sample);
  for (gint keep = pick (walk, 0, MAX_HELD); (gint) walk->held.length > keep;)
    gst_sample_unref (g_queue_pop_head (&walk->held));
}

GST_START_TEST (every_frame_shows_what_is_asked_for)
{
  g_autofree gchar *profile =
      g_strconcat (cameras[__i__ % G_N_ELEMENTS (cameras)],
          SMALL SMOOTH ",formats=YUYV,io=mmap userptr expbuf read", NULL);
  Walk walk = { shots_new (profile, "fit=stretch"),
    g_rand_new_with_seed (__i__), .zoom = 1 };

  for (gint step = 0; step < STEPS; step++) {
    for (gint n = pick (&walk, 1, 2); n > 0; n--)
      changes[pick (&walk, 0, G_N_ELEMENTS (changes) - 1)](&walk);
    check_next_frame (&walk);
    check_next_frame (&walk);
    run_assert_quiet (walk.run);
  }
  run_free (walk.run);
  g_queue_clear_full (&walk.held, (GDestroyNotify) gst_sample_unref);
  g_rand_free (walk.random);
  fail_unless_equals_int (sim_violations (SIM_RULE_ANY), 0);
  shots_assert_released ();
}
GST_END_TEST

CHECK_MAIN (walks)
{
  tcase_add_loop_test (tests, every_frame_shows_what_is_asked_for, 0,
      2 * G_N_ELEMENTS (cameras));
}
