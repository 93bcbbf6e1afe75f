/* The layout of every shared format, also those that the simulator lacks.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/v4l2/format/layout.h"
#include "tests/support/suite.h"

/* Whole tiles of any kind, and rows that GStreamer does not pad. */
#define WIDTH 512
#define HEIGHT 256

static struct v4l2_pix_format_mplane
describe (const SelFormat *format, const GstVideoInfo *info)
{
  guint32 stride = info->stride[0];

  if (GST_VIDEO_FORMAT_INFO_IS_TILED (info->finfo))
    stride = GST_VIDEO_TILE_X_TILES (stride) *
        GST_VIDEO_FORMAT_INFO_TILE_STRIDE (info->finfo, 0);
  return (struct v4l2_pix_format_mplane){ WIDTH, HEIGHT, format->fourcc,
    V4L2_FIELD_NONE, .plane_fmt = { { info->size, stride } }, .num_planes = 1 };
}

static void
assert_layout (const SelFormat *format)
{
  const gchar *name = gst_video_format_to_string (format->video);
  SelBufferLayout layout;
  GstVideoInfo info;

  gst_video_info_set_format (&info, format->video, WIDTH, HEIGHT);
  /* All tiled formats are 4:2:0. GStreamer 1.22 gives NV12_16L32S more room. */
  if (GST_VIDEO_FORMAT_INFO_IS_TILED (info.finfo))
    info.size = info.offset[1] * 3 / 2;

  struct v4l2_pix_format_mplane pix = describe (format, &info);

  fail_if (sel_buffer_layout_init (&layout, &pix), "%s is refused", name);
  fail_unless (layout.memory[0].padded == info.size, "the size of %s", name);
  for (guint plane = 0; plane < GST_VIDEO_INFO_N_PLANES (&info); plane++)
    fail_unless (layout.stride[plane] == info.stride[plane] &&
            layout.offset[plane] == info.offset[plane],
        "plane %u of %s", plane, name);

  pix.plane_fmt[0].sizeimage--;
  fail_unless_equals_string (
      sel_buffer_layout_init (&layout, &pix), "sizeimage");
}

GST_START_TEST (an_unpadded_frame_lies_as_gstreamer_expects)
{
  guint count;
  const SelFormat *formats = sel_formats (&count);

  for (guint i = 0; i < count; i++)
    if (!sel_format_is_compressed (&formats[i]))
      assert_layout (&formats[i]);
}
GST_END_TEST

GST_START_TEST (each_fourcc_has_one_row_and_valid_caps)
{
  guint count;
  const SelFormat *formats = sel_formats (&count);

  for (guint i = 0; i < count; i++) {
    g_autoptr (GstStructure) structure = sel_format_to_structure (&formats[i]);

    fail_unless (structure != NULL);
    fail_unless (sel_format_from_fourcc (formats[i].fourcc) == &formats[i]);
  }
}
GST_END_TEST

GST_START_TEST (tiles_cannot_hold_one_field_after_the_other)
{
  SelBufferLayout layout;
  GstVideoInfo info;

  gst_video_info_set_format (&info, GST_VIDEO_FORMAT_NV12_4L4, WIDTH, HEIGHT);

  struct v4l2_pix_format_mplane pix =
      describe (sel_format_from_fourcc (V4L2_PIX_FMT_NV12_4L4), &info);

  pix.field = V4L2_FIELD_SEQ_TB;
  fail_unless_equals_string (sel_buffer_layout_init (&layout, &pix), "field");
}
GST_END_TEST

CHECK_MAIN (layouts)
{
  tcase_add_test (tests, an_unpadded_frame_lies_as_gstreamer_expects);
  tcase_add_test (tests, each_fourcc_has_one_row_and_valid_caps);
  tcase_add_test (tests, tiles_cannot_hold_one_field_after_the_other);
}
