/* Unusual buffers and caps that videocrop and videoscale take.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <malloc.h>

#include "tests/support/run.h"
#include "tests/support/suite.h"

#define GREY RAW (GRAY8, 64, 48)
#define GREY_SIZE (64 * 48)
#define CROP "v4l2selcrop crop=<8,20,32,16>"

static void
assert_crop_of (Rig *rig, GstBuffer *plain, GstBuffer *output, SelWindow window)
{
  GstVideoInfo in = rig_input_info (rig), out = rig_output_info (rig);
  SelConvertJob job = rig_job (window, RECT (0, 0, out.width, out.height));

  rig_assert_pixels (&job, &in, plain, &out, output);
}

GST_START_TEST (a_plane_in_two_memories_gets_no_meta)
{
  g_autoptr (Rig) rig = rig_new (CROP, GREY, NULL, __i__);
  g_autoptr (GstBuffer) input =
      gst_buffer_append (rig_noise (GREY_SIZE / 2), rig_noise (GREY_SIZE / 2));
  g_autoptr (GstBuffer) plain = gst_buffer_copy_deep (input);
  g_autoptr (GstBuffer) output = rig_process (rig, input);

  fail_unless_equals_int (gst_buffer_n_memory (output), 1);
  assert_crop_of (rig, plain, output, WINDOW (8, 20, 32, 16));
}
GST_END_TEST

/* The rows are stored bottom up, which only this function knows. */
static gboolean
map_bottom_up (GstVideoMeta *meta, guint plane, GstMapInfo *map, gpointer *data,
    gint *stride, GstMapFlags flags)
{
  if (!gst_buffer_map (meta->buffer, map, flags))
    return FALSE;
  *data = map->data + (meta->height - 1) * meta->width;
  *stride = -(gint) meta->width;
  return TRUE;
}

static void
add_own_map (GstBuffer *buffer, gint width, gint height)
{
  gst_buffer_add_video_meta (buffer, 0, GST_VIDEO_FORMAT_GRAY8, width, height)
      ->map = map_bottom_up;
}

GST_START_TEST (a_meta_with_its_own_map_is_asked)
{
  static const gchar *const elements[] = { CROP, CROP " zoom=2",
    "v4l2selcrop" };
  const SelWindow windows[] = { { 8, 20, 32, 16 }, { 16, 24, 16, 8 },
    { 0, 0, 64, 48 } };
  RigReads reads = __i__ / 3;
  g_autoptr (Rig) rig = rig_new (elements[__i__ % 3], GREY, NULL, reads);
  g_autoptr (GstBuffer) input = rig_noise (GREY_SIZE);

  add_own_map (input, 64, 48);

  g_autoptr (GstBuffer) output = rig_process (rig, input);

  fail_if (!(reads & READS_VIDEO_META) && output == input);
  assert_crop_of (rig, input, output, windows[__i__ % 3]);
}
GST_END_TEST

G_DECLARE_FINAL_TYPE (OwnPool, own_pool, OWN, POOL, GstBufferPool)

struct _OwnPool {
  GstBufferPool parent;
};

G_DEFINE_TYPE (OwnPool, own_pool, GST_TYPE_BUFFER_POOL)

static GstFlowReturn
alloc_buffer (
    GstBufferPool *pool, GstBuffer **buffer, GstBufferPoolAcquireParams *params)
{
  *buffer = rig_noise (32 * 16);
  add_own_map (*buffer, 32, 16);
  return GST_FLOW_OK;
}

static void
own_pool_class_init (OwnPoolClass *klass)
{
  GST_BUFFER_POOL_CLASS (klass)->alloc_buffer = alloc_buffer;
}

static void
own_pool_init (OwnPool *pool)
{
}

GST_START_TEST (downstreams_pool_may_have_its_own_map)
{
  g_autoptr (Run) run =
      run_new ("videotestsrc pattern=snow ! " GREY " ! " CROP);
  g_autoptr (Run) plain = run_new ("videotestsrc pattern=snow ! " GREY);

  run->pool = gst_object_ref_sink (g_object_new (own_pool_get_type (), NULL));

  g_autoptr (GstSample) sample = run_pull (run);
  g_autoptr (GstSample) whole = run_pull (plain);
  SelConvertJob job = rig_job (WINDOW (8, 20, 32, 16), RECT (0, 0, 32, 16));
  GstVideoInfo in, out;

  fail_unless (gst_sample_get_buffer (sample)->pool == run->pool);
  gst_video_info_from_caps (&in, gst_sample_get_caps (whole));
  gst_video_info_from_caps (&out, gst_sample_get_caps (sample));
  rig_assert_pixels (&job, &in, gst_sample_get_buffer (whole), &out,
      gst_sample_get_buffer (sample));
}
GST_END_TEST

GST_START_TEST (an_empty_gap_passes)
{
  g_autoptr (Rig) rig = rig_new (CROP, GREY, NULL, READS_NOTHING);
  g_autoptr (GstBuffer) gap = gst_buffer_new ();

  GST_BUFFER_FLAG_SET (gap, GST_BUFFER_FLAG_GAP);

  g_autoptr (GstBuffer) output = rig_process (rig, gap);

  fail_unless (output == gap);
  rig_assert_shows (rig, NULL, WINDOW (8, 20, 32, 16));
  rig_assert_quiet (rig);
}
GST_END_TEST

GST_START_TEST (the_widest_picture_may_be_padded)
{
  g_autoptr (Rig) rig =
      rig_new (__i__ ? "v4l2selcrop zoom=2" : "v4l2selcrop left=2",
          RAW (GRAY8, 16384, 8), NULL, READS_NOTHING);
  g_autoptr (GstBuffer) input = rig_noise (16400 * 8);

  gst_buffer_add_video_meta (input, 0, GST_VIDEO_FORMAT_GRAY8, 16400, 8);
  rig_assert_shows (
      rig, input, __i__ ? WINDOW (4096, 2, 8192, 4) : WINDOW (2, 0, 16382, 8));
}
GST_END_TEST

#define AT_64 ",width=64,height=48,framerate=30/1;"

static const struct {
  const gchar *first, *work;
} preferences[] = {
  { "video/x-raw(memory:DMABuf),format=NV12", "zoom=2" },
  { "video/x-raw(memory:DMABuf),format=NV12", "left=2" },
  { "video/x-raw(memory:GLMemory),format=RGBA", "crop=<2,2,8,8>" },
  { "video/x-raw,format=NV12_4L4", "top=2" },
  { "video/x-raw,format=NV12_4L4", "! video/x-raw,width=32" },
  { "video/x-raw,format={NV12_64Z32,I420}", "compose=<0,0,8,8>" },
  { "video/x-bayer,format=bggr", "zoom=2" },
};

/* As upstream negotiates: the first of its own that downstream takes. */
static GstCaps *
negotiate (const gchar *first, const gchar *work)
{
  g_autoptr (Run) run =
      run_new ("capsfilter ! v4l2selcrop %s ! identity", work);
  g_autofree gchar *text =
      g_strconcat (first, AT_64 "video/x-raw,format=I420" AT_64, NULL);
  g_autoptr (GstCaps) own = gst_caps_from_string (text);

  g_object_set (run->src, "caps", own, NULL);

  g_autoptr (GstCaps) taken =
      gst_pad_peer_query_caps (run->src->srcpads->data, NULL);

  return gst_caps_fixate (
      gst_caps_intersect_full (own, taken, GST_CAPS_INTERSECT_FIRST));
}

GST_START_TEST (what_cannot_be_worked_on_is_not_offered)
{
  g_autoptr (GstCaps) chosen =
      negotiate (preferences[__i__].first, preferences[__i__].work);
  g_autoptr (GstCaps) plain = gst_caps_from_string ("video/x-raw,format=I420");
  g_autoptr (GstCaps) idle = negotiate (preferences[__i__].first, "");

  fail_unless (gst_caps_is_subset (chosen, plain));
  fail_if (gst_caps_is_subset (idle, plain) &&
      !strchr (preferences[__i__].first, '{'));
}
GST_END_TEST

static void
add_overlay (GstBuffer *buffer, SelRect place)
{
  g_autoptr (GstBuffer) pixels = rig_noise (place.w * place.h * 4);

  gst_buffer_add_video_meta (
      pixels, 0, GST_VIDEO_OVERLAY_COMPOSITION_FORMAT_RGB, place.w, place.h);

  g_autoptr (GstVideoOverlayRectangle) rectangle =
      gst_video_overlay_rectangle_new_raw (pixels, SEL_RECT_ARGS (place), 0);
  g_autoptr (GstVideoOverlayComposition) composition =
      gst_video_overlay_composition_new (rectangle);

  gst_buffer_add_video_overlay_composition_meta (buffer, composition);
}

static GstBuffer *
blended (GstBuffer *buffer, GstVideoInfo info)
{
  GstVideoOverlayCompositionMeta *meta =
      gst_buffer_get_video_overlay_composition_meta (buffer);
  GstBuffer *copy = gst_buffer_copy_deep (buffer);
  GstVideoFrame frame;

  fail_unless (gst_video_frame_map (&frame, &info, copy,
      GST_MAP_READWRITE | GST_VIDEO_FRAME_MAP_FLAG_NO_REF));
  if (meta)
    fail_unless (gst_video_overlay_composition_blend (meta->overlay, &frame));
  gst_video_frame_unmap (&frame);
  return copy;
}

static const SelRect overlays[] = { { 12, 22, 10, 8 }, { 0, 10, 20, 20 },
  { 30, 30, 30, 16 }, { 0, 0, 6, 6 } };

/* Blending after the crop gives what the crop makes of the blended input. */
GST_START_TEST (overlays_move_with_the_picture)
{
  g_autoptr (Rig) rig =
      rig_new (CROP " compose=<10,6,32,16>", RAW (RGB, 64, 48),
          SIZE (60, 40) ",pixel-aspect-ratio=1/1", READS_NOTHING);
  g_autoptr (GstBuffer) input = rig_frame (rig);

  add_overlay (input, overlays[__i__]);

  g_autoptr (GstBuffer) output = rig_process (rig, input);
  GstVideoInfo in = rig_input_info (rig), out = rig_output_info (rig);
  g_autoptr (GstBuffer) before = blended (input, in);
  g_autoptr (GstBuffer) after = blended (output, out);
  SelConvertJob job = rig_job (WINDOW (8, 20, 32, 16), RECT (10, 6, 32, 16));

  rig_assert_pixels (&job, &in, before, &out, after);
}
GST_END_TEST

GST_START_TEST (overlays_turn_with_the_picture)
{
  g_autoptr (Rig) rig = rig_new (
      CROP " video-direction=90r", RAW (RGB, 64, 48), NULL, READS_NOTHING);
  g_autoptr (GstBuffer) input = rig_frame (rig);

  add_overlay (input, overlays[__i__]);

  g_autoptr (GstBuffer) output = rig_process (rig, input);
  GstVideoInfo in = rig_input_info (rig), out = rig_output_info (rig);
  g_autoptr (GstBuffer) before = blended (input, in);
  g_autoptr (GstBuffer) after = blended (output, out);
  SelConvertJob job = rig_job (WINDOW (8, 20, 32, 16), RECT (0, 0, 16, 32));

  job.orientation = SEL_ORIENTATION_VFLIP | SEL_ORIENTATION_TRANSPOSE;
  rig_assert_pixels (&job, &in, before, &out, after);
}
GST_END_TEST

GST_START_TEST (overlays_are_scaled_with_the_picture)
{
  g_autoptr (Rig) rig =
      rig_new (CROP, RAW (RGB, 64, 48), SIZE (64, 32), READS_NOTHING);
  g_autoptr (GstBuffer) input = rig_frame (rig);
  SelRect place;

  add_overlay (input, overlays[0]);

  g_autoptr (GstBuffer) output = rig_process (rig, input);

  gst_video_overlay_rectangle_get_render_rectangle (
      gst_video_overlay_composition_get_rectangle (
          gst_buffer_get_video_overlay_composition_meta (output)->overlay, 0),
      &place.x, &place.y, (guint *) &place.w, (guint *) &place.h);
  fail_unless (sel_rect_equal (place, RECT (8, 4, 20, 16)));
}
GST_END_TEST

static gsize
allocated (void)
{
  return mallinfo2 ().uordblks + mallinfo2 ().hblkhd;
}

GST_START_TEST (scratch_does_not_grow_with_the_height)
{
  g_autoptr (Rig) rig = rig_new ("v4l2selcrop method=lanczos fit=stretch",
      RAW (RGB16, 512, 8192), SIZE (4, 4), READS_NOTHING);
  g_autoptr (GstBuffer) input = rig_frame (rig);
  SelConvertJob job = rig_job (WINDOW (0, 0, 512, 8192), RECT (0));
  gsize before = allocated ();

  job.method = SEL_METHOD_LANCZOS;
  rig_assert_job (rig, input, &job);
  /* All of its rows, unpacked, take 16 MB. */
  fail_unless (allocated () < before + (2 << 20));
}
GST_END_TEST

GST_START_TEST (zero_copy_says_whom_to_trust)
{
  static const gchar *const values[] = { "auto", "always", "never" };
  static const gchar *const paths[][3] = { { "zero-copy", "zero-copy",
                                               "software" },
    { "software", "zero-copy", "software" } };
  g_autoptr (Run) run =
      run_new ("videotestsrc ! " RAW (I420, 64, 48) " ! " CROP " name=crop %s",
          __i__ ? "! videobalance" : "");

  run->reads = READS_VIDEO_META;
  for (guint i = 0; i < G_N_ELEMENTS (values); i++) {
    gst_util_set_object_arg (G_OBJECT (run->crop), "zero-copy", values[i]);
    gst_sample_unref (run_pull (run));
    run_assert_path (run->crop, paths[__i__][i]);
  }
}
GST_END_TEST

GST_START_TEST (whole_rows_go_out_as_an_ordinary_buffer)
{
  g_autoptr (Rig) rig = rig_new (
      "v4l2selcrop name=crop top=10 bottom=6 ! videobalance",
      __i__ ? RAW (I420, 64, 48) : RAW (YUY2, 64, 48), NULL, READS_VIDEO_META);
  g_autoptr (GstElement) crop =
      gst_bin_get_by_name (GST_BIN (rig->element), "crop");
  g_autoptr (GstBuffer) input = rig_frame (rig);
  g_autoptr (GstBuffer) output = rig_process (rig, input);
  g_autoptr (GstBuffer) bytes = gst_buffer_copy_region (
      output, GST_BUFFER_COPY_MEMORY | GST_BUFFER_COPY_DEEP, 0, -1);

  run_assert_path (crop, "zero-copy");
  fail_unless_equals_int (
      gst_buffer_get_size (bytes), rig_output_info (rig).size);
  assert_crop_of (rig, input, bytes, WINDOW (0, 10, 64, 32));
}
GST_END_TEST

CHECK_MAIN (inputs)
{
  tcase_add_loop_test (tests, a_plane_in_two_memories_gets_no_meta, 0, 4);
  tcase_add_loop_test (tests, a_meta_with_its_own_map_is_asked, 0, 12);
  tcase_add_test (tests, downstreams_pool_may_have_its_own_map);
  tcase_add_test (tests, an_empty_gap_passes);
  tcase_add_loop_test (tests, the_widest_picture_may_be_padded, 0, 2);
  add_table_test (tests, what_cannot_be_worked_on_is_not_offered, preferences);
  add_table_test (tests, overlays_move_with_the_picture, overlays);
  add_table_test (tests, overlays_turn_with_the_picture, overlays);
  tcase_add_test (tests, overlays_are_scaled_with_the_picture);
  tcase_add_test (tests, scratch_does_not_grow_with_the_height);
  tcase_add_loop_test (tests, zero_copy_says_whom_to_trust, 0, 2);
  tcase_add_loop_test (tests, whole_rows_go_out_as_an_ordinary_buffer, 0, 2);
}
