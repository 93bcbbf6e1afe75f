/* `compose` and `fit`: who places the picture, and the border around it.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/selection/fixture.h"

#define OUTPUT "video/x-raw,width=480,height=320,pixel-aspect-ratio=1/1"
/* More than there are buffers, so that each comes round again. */
#define FRAMES 8

/* Red, by component. */
#define RED "border-color=0xffff0000 "
static const guint8 red_rgb[] = { 255, 0, 0 }, red_bt601[] = { 81, 90, 240 };

static gint
count_unpainted (const GstVideoFrame *frame, guint c, SelRect target)
{
  const GstVideoFormatInfo *info = frame->info.finfo;
  gint value = (GST_VIDEO_FORMAT_INFO_IS_RGB (info) ? red_rgb : red_bt601)[c];
  gint count = 0;

  for (gint y = 0; y < GST_VIDEO_FRAME_COMP_HEIGHT (frame, c); y++) {
    const guint8 *row = GST_VIDEO_FRAME_COMP_DATA (frame, c) +
        y * GST_VIDEO_FRAME_COMP_STRIDE (frame, c);

    for (gint x = 0; x < GST_VIDEO_FRAME_COMP_WIDTH (frame, c); x++)
      count += ABS (row[x * info->pixel_stride[c]] - value) > 1 &&
          !sel_rect_contains (
              target, RECT (x << info->w_sub[c], y << info->h_sub[c], 1, 1));
  }
  return count;
}

static void
assert_composed (Run *run, SelWindow window, SelRect target)
{
  g_autoptr (GstSample) sample = run_pull (run);
  GstVideoFrame frame;

  assert_area_shows (sample, target, SIM_PATTERN_SMOOTH, window);
  run_map (sample, &frame);
  for (guint c = 0; c < 3; c++)
    fail_if (count_unpainted (&frame, c, target), "%s: border", context ());
  gst_video_frame_unmap (&frame);
}

#define PLACED EVEN_CROP " compose=<40,24,320,192>"
#define SHRUNK EVEN_CROP " compose=<40,24,160,96>"
#define WIDE "crop=<96,64,480,160>"

static const struct {
  const gchar *profile, *properties;
  SelWindow window;
  SelRect target;
  const gchar *path;
  /* The size to which the hardware brings its crop, if that matters. */
  SelSize delivered;
} cases[] = {
  { "good", PLACED, { EVEN_RECT }, { 40, 24, 320, 192 }, "hardware" },
  { "good", SHRUNK, { EVEN_RECT }, { 40, 24, 160, 96 }, "hardware" },
  { "good,formats=NV12", SHRUNK, { EVEN_RECT }, { 40, 24, 160, 96 },
      "hardware" },
  { "good,mplane=1,formats=YU12M", SHRUNK, { EVEN_RECT }, { 40, 24, 160, 96 },
      "hardware" },
  { "good,formats=RGB24", EVEN_CROP " compose=<41,25,160,96>", { EVEN_RECT },
      { 41, 25, 160, 96 }, "hardware" },
  { "good,padded-align=64x64", SHRUNK, { EVEN_RECT }, { 40, 24, 160, 96 },
      "hardware" },
  { "good,stale-compose=1", SHRUNK, { EVEN_RECT }, { 40, 24, 160, 96 },
      "hardware" },
  { "good,scaler=0", PLACED, { EVEN_RECT }, { 40, 24, 320, 192 }, "hardware" },
  { "rcar-vin", EVEN_CROP " compose=<64,24,160,96>", { EVEN_RECT },
      { 64, 24, 160, 96 }, "hardware" },
  { "rcar-vin", SHRUNK, { EVEN_RECT }, { 40, 24, 160, 96 }, "hybrid" },
  { "good", SHRUNK " backend=hardware", { EVEN_RECT }, { 40, 24, 160, 96 },
      "hardware" },
  { "good", "fit=letterbox " WIDE, { 96, 64, 480, 160 }, { 0, 80, 480, 160 },
      "hardware" },
  { "good", "fit=auto " WIDE, { 96, 64, 480, 160 }, { 0, 80, 480, 160 },
      "hardware" },
  { "good", "fit=fill " WIDE, { 216, 64, 240, 160 }, { 0, 0, 480, 320 },
      "hardware" },
  { "good", "fit=stretch " WIDE, { 96, 64, 480, 160 }, { 0, 0, 480, 320 },
      "hardware" },
  { "good,bounds=960x320", "fit=letterbox", { 0, 0, 960, 320 },
      { 0, 80, 480, 160 }, "hardware" },
  { "good,compose=0,driver=vivid", SHRUNK, { EVEN_RECT }, { 40, 24, 160, 96 },
      "hybrid", { 160, 96 } },
  { "good,compose-align=16x16", SHRUNK, { EVEN_RECT }, { 40, 24, 160, 96 },
      "hybrid", { 160, 96 } },
  { "good", SHRUNK " io-mode=dmabuf", { EVEN_RECT }, { 40, 24, 160, 96 },
      "hybrid", { 160, 96 } },
  { "graph", SHRUNK, { EVEN_RECT }, { 40, 24, 160, 96 }, "hybrid",
      { 160, 96 } },
  { "good,scaler=0", SHRUNK, { EVEN_RECT }, { 40, 24, 160, 96 }, "hybrid",
      { 320, 192 } },
  { "good", SHRUNK " backend=software", { EVEN_RECT }, { 40, 24, 160, 96 },
      "software", { 1280, 720 } },
  { "no-crop", SHRUNK, { EVEN_RECT }, { 40, 24, 160, 96 }, "software" },
};

/* The simulator leaves garbage outside its compose rectangle. */
GST_START_TEST (picture_and_border)
{
  g_autofree gchar *properties =
      g_strconcat (RED, cases[__i__].properties, NULL);

  load (cases[__i__].profile, SIM_PATTERN_SMOOTH);

  g_autoptr (Run) run = source_new (properties, OUTPUT);

  for (gint i = 0; i < FRAMES; i++)
    assert_composed (run, cases[__i__].window, cases[__i__].target);
  run_assert_path (run->src, cases[__i__].path);
  if (cases[__i__].delivered.w > 0)
    assert_rect_is (rect_of (sim_state (NODE).compose),
        sel_rect_of_size (cases[__i__].delivered));
  assert_clean (run);
}
GST_END_TEST;

static const gchar *const backends[] = { RED SHRUNK " backend=auto",
  RED SHRUNK " backend=hardware", RED SHRUNK " backend=software" };

GST_START_TEST (a_moved_picture_leaves_no_trace)
{
  load ("good", SIM_PATTERN_SMOOTH);

  g_autoptr (Run) run = source_new (backends[__i__], OUTPUT);

  for (gint i = 0; i < FRAMES; i++)
    assert_composed (run, WINDOW (EVEN_RECT), RECT (40, 24, 160, 96));
  gst_util_set_object_arg (G_OBJECT (run->src), "compose", "<300,200,160,96>");
  for (gint i = 0; i < FRAMES; i++)
    assert_composed (run, WINDOW (EVEN_RECT), RECT (300, 200, 160, 96));
  assert_clean (run);
}
GST_END_TEST;

/* S_SELECTION fails for the compose target alone. */
GST_START_TEST (a_refused_compose_is_done_in_software)
{
  load ("good,refuses=any,compose-align=32x32", SIM_PATTERN_SMOOTH);

  g_autoptr (Run) run = source_new (RED SHRUNK, OUTPUT);

  assert_composed (run, WINDOW (EVEN_RECT), RECT (40, 24, 160, 96));
  assert_reason (run, "cannot compose");
  assert_clean (run);
}
GST_END_TEST;

/* The frame itself is no rectangle that this driver takes. */
static const gchar *const limits[] = { "", "COMPOSE_BOUNDS",
  "COMPOSE_DEFAULT" };

GST_START_TEST (bounds_or_default_replace_an_old_compose)
{
  g_autofree gchar *profile =
      g_strconcat ("good,crop=0,extra-targets=CROP_BOUNDS,refuses=any,compose-"
                   "align=32x32,stale-compose=1,missing-targets=",
          limits[__i__], NULL);

  load (profile, SIM_PATTERN_SMOOTH);
  leave_rect (V4L2_SEL_TGT_COMPOSE, RECT (32, 32, 320, 192));

  g_autoptr (Run) run = source_new ("", NULL);

  assert_scaled (run, WINDOW (0, 0, 1280, 720), (SelSize){ 1280, 720 });
  assert_rect_is (rect_of (sim_state (NODE).compose), RECT (0, 0, 1280, 704));
}
GST_END_TEST;

CHECK_MAIN (compose)
{
  add_table_test (tests, bounds_or_default_replace_an_old_compose, limits);
  add_table_test (tests, picture_and_border, cases);
  add_table_test (tests, a_moved_picture_leaves_no_trace, backends);
  tcase_add_test (tests, a_refused_compose_is_done_in_software);
}
