/* With no crop, v4l2selsrc gives what v4l2src gives.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/source/shots.h"

#define DMA_DRM "video/x-raw(memory:DMABuf),format=DMA_DRM"

/* v4l2src leaks, so these are no part of the quick suite, which is also run
 * under leak checkers. */
static const struct {
  const gchar *profile, *downstream;
} cases[] = {
  { "uvcvideo", "identity" },
  { "uvcvideo", "video/x-raw" },
  { "uvcvideo", "image/jpeg" },
  { "uvcvideo", "video/x-raw,framerate=30/1" },
  { "uvcvideo", "video/x-raw,width=640" },
  { "uvcvideo", "video/x-raw,width=[100,700]" },
  { "uvcvideo", "image/jpeg,width=1280,height=720,framerate=15/1" },
  { "uvcvideo", "video/x-raw,width=[1000,2000]" },
  { "uvcvideo", "video/x-raw,framerate=[1/1,10/1]" },
  { "uvcvideo", "videoconvert" },
  { "uvcvideo", "jpegdec" },
  { "uvcvideo,formats=MJPEG H264", "video/x-h264" },
  { "v4l2loopback", "identity" },
  { "no-crop", "identity" },
  { "no-crop", FORMAT (NV12) },
  { "no-crop", FORMAT (BGRx) },
  { "no-crop", FORMAT (GRAY16_LE) },
  { "no-crop", "video/x-bayer" },
  { "no-crop,mplane=1", FORMAT (I420) },
  { "no-crop,stride-align=768", FORMAT (NV12) },
  { "no-crop,colorspace=7", "identity" },
  { "no-crop,colorspace=10", "identity" },
  { "crop-only", "identity" },
  { "crop-only,fail=CROPCAP:ENODATA", "identity" },
  { "crop-only", "video/x-bayer" },
  { "good", SIZE (640, 360) },
  { "hdmi", "identity" },
  { "tv,aspect=1/1", SIZE (720, 576) },
#if GST_CHECK_VERSION(1, 26, 0)
  { "uvcvideo", DMA_DRM },
  { "no-crop", DMA_DRM ",drm-format=NV12" },
#endif
};

/* Given the choice, the newer v4l2src takes DMA_DRM, and we do not. */
#define SYSTEM_MEMORY "video/x-raw;video/x-bayer;image/jpeg;video/x-h264"

/* The newer v4l2src spells out the pixel aspect that caps have by default. */
static void
assert_same_caps (GstSample *ours, GstSample *theirs)
{
  g_autoptr (GstCaps) caps = gst_caps_copy (gst_sample_get_caps (ours));
  GstStructure *structure = gst_caps_get_structure (caps, 0);

  if (!gst_structure_has_field (structure, "pixel-aspect-ratio") &&
      GST_CHECK_VERSION (1, 24, 0))
    gst_structure_set (
        structure, "pixel-aspect-ratio", GST_TYPE_FRACTION, 1, 1, NULL);
  fail_unless (gst_caps_is_equal (caps, gst_sample_get_caps (theirs)),
      "%s is not %s", gst_caps_to_string (caps),
      gst_caps_to_string (gst_sample_get_caps (theirs)));
}

static GstSample *
first_sample (const gchar *element, gint index)
{
  shots_load (cases[index].profile);

  g_autoptr (Run) run =
      run_new ("%s ! %s ! identity", element, cases[index].downstream);

  run->reads = READS_VIDEO_META;
  if (!strstr (cases[index].downstream, DMA_DRM))
    run_set_caps (run, SYSTEM_MEMORY);
  return run_pull (run);
}

GST_START_TEST (caps_and_bytes_are_those_of_v4l2src)
{
  g_autoptr (GstSample) ours = first_sample ("v4l2selsrc", __i__);
  g_autoptr (GstSample) theirs = first_sample ("v4l2src", __i__);
  GstMapInfo map;

  assert_same_caps (ours, theirs);
  fail_unless (
      gst_buffer_map (gst_sample_get_buffer (theirs), &map, GST_MAP_READ));
  gst_check_buffer_data (gst_sample_get_buffer (ours), map.data, map.size);
  gst_buffer_unmap (gst_sample_get_buffer (theirs), &map);
}
GST_END_TEST

static const gchar *const cameras[] = { "uvcvideo", "v4l2loopback", "no-crop",
  "good", "hdmi", "tv" };

static guint
count_ioctls_to_first_frame (const gchar *element, const gchar *profile)
{
  shots_load (profile);

  g_autoptr (Run) run = run_new ("%s", element);

  run_set_caps (run, "video/x-raw,height=[480,720]");
  shots_skip (run, 1);
  return sim_count (NODE, SIM_ALL_IOCTLS);
}

GST_START_TEST (only_selection_calls_come_on_top_of_v4l2srcs)
{
  guint theirs = count_ioctls_to_first_frame ("v4l2src", cameras[__i__]);
  guint ours = count_ioctls_to_first_frame ("v4l2selsrc", cameras[__i__]);
  guint selection = sim_count (NODE, VIDIOC_G_SELECTION) +
      sim_count (NODE, VIDIOC_S_SELECTION) + sim_count (NODE, VIDIOC_G_CROP) +
      sim_count (NODE, VIDIOC_CROPCAP);

  fail_unless (ours <= theirs + selection,
      "%u, of which %u for selection, against %u", ours, selection, theirs);
}
GST_END_TEST

CHECK_MAIN (parity)
{
  add_table_test (tests, caps_and_bytes_are_those_of_v4l2src, cases);
  add_table_test (tests, only_selection_calls_come_on_top_of_v4l2srcs, cameras);
}
