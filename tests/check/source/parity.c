/* With no crop, v4l2selsrc gives what v4l2src gives.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <gst/base/gstbasesrc.h>

#include "ext/v4l2/format/formats.h"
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

/* What v4l2src has only as a `drm-format`, and our template does not: the V4L2
 * format that we then capture into system memory, or 0 if we have none. */
static const struct {
  const gchar *name;
  guint32 fourcc;
} drm_only[] = {
  { "NV42", V4L2_PIX_FMT_NV42 },
  { "RG16_BE", V4L2_PIX_FMT_RGB565X },
  { "AR15", V4L2_PIX_FMT_ARGB555 },
  { "AR15_BE", V4L2_PIX_FMT_ARGB555X },
  { "XR15_BE", V4L2_PIX_FMT_XRGB555X },
  { "R10 ", V4L2_PIX_FMT_Y10 },
  { "R12 ", V4L2_PIX_FMT_Y12 },
  { "NV12:0x0400000000000001", V4L2_PIX_FMT_NV12MT },
  { "NV12:0x0b00000000000001", V4L2_PIX_FMT_MM21 },
  /* GStreamer has no format for tiles of 16x16, for RGB in one byte, for grey
   * of four bits, or for chroma alone. */
  { "NV12:0x0400000000000002" },
  { "RGB8" },
  { "R4  " },
  { "GR88" },
};

static gboolean
is_drm_only (const GstStructure *structure)
{
  const gchar *name = gst_structure_get_string (structure, "drm-format");

  for (guint i = 0; i < G_N_ELEMENTS (drm_only); i++)
    if (g_strcmp0 (name, drm_only[i].name) == 0)
      return !drm_only[i].fourcc || sel_format_from_fourcc (drm_only[i].fourcc);
  return FALSE;
}

/* Our template has every format that software converts to, so it does not show
 * what a device may deliver. */
static gboolean
is_captured (const GstStructure *structure)
{
  guint count;
  const SelFormat *formats = sel_formats (&count);

  for (guint i = 0; i < count; i++) {
    g_autoptr (GstStructure) own = sel_format_to_structure (&formats[i]);

    if (gst_structure_can_intersect (own, structure))
      return TRUE;
  }
  return gst_structure_has_field (structure, "drm-format");
}

static GstCaps *
template_of (const gchar *name)
{
  g_autoptr (GstElement) element =
      gst_object_ref_sink (gst_element_factory_make (name, NULL));

  return gst_pad_get_pad_template_caps (GST_BASE_SRC_PAD (element));
}

GST_START_TEST (no_format_of_v4l2src_is_missing)
{
  g_autoptr (GstCaps) ours = template_of ("v4l2selsrc");
  g_autoptr (GstCaps) theirs = gst_caps_normalize (template_of ("v4l2src"));

  fail_unless (gst_caps_get_size (theirs) > 50);
  for (guint i = 0; i < gst_caps_get_size (theirs); i++) {
    g_autoptr (GstCaps) one = gst_caps_copy_nth (theirs, i);
    const GstStructure *structure = gst_caps_get_structure (one, 0);

    /* We have lone fields only in system memory. */
    if (gst_structure_has_field (structure, "drm-format") &&
        gst_structure_has_field (structure, "interlace-mode"))
      continue;
    fail_unless (is_drm_only (structure) ||
            (is_captured (structure) && gst_caps_can_intersect (ours, one)),
        "we lack %s", gst_caps_to_string (one));
  }
}
GST_END_TEST

CHECK_MAIN (parity)
{
  tcase_add_test (tests, no_format_of_v4l2src_is_missing);
  add_table_test (tests, caps_and_bytes_are_those_of_v4l2src, cases);
  add_table_test (tests, only_selection_calls_come_on_top_of_v4l2srcs, cameras);
}
