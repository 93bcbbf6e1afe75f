/* v4l2selsink on a simulated output.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/sink/fixture.h"

#include <linux/videodev2.h>

Rig *
sink_new (const gchar *profile, const gchar *properties, const gchar *caps)
{
  g_autofree gchar *description =
      g_strconcat (SINK "async=false ", properties, NULL);

  sim_load ("%s", profile);
  return rig_new (description, caps, NULL, READS_NOTHING);
}

void
sink_push (Rig *rig, gint count)
{
  GstVideoInfo info = rig_input_info (rig);
  g_autoptr (GstBuffer) picture = screen_picture (&info);

  for (gint i = 0; i < count; i++) {
    g_autoptr (GstBuffer) frame = gst_buffer_copy (picture);

    if (rig_push (rig, frame) != GST_FLOW_OK) {
      rig_assert_quiet (rig);
      fail ("the sink refuses the frame without a word");
    }
  }
}

static GstVideoFormat
format_of (guint32 fourcc)
{
  switch (fourcc) {
    case V4L2_PIX_FMT_YUYV:
      return GST_VIDEO_FORMAT_YUY2;
    case V4L2_PIX_FMT_NV12M:
      return GST_VIDEO_FORMAT_NV12;
    case V4L2_PIX_FMT_YUV420:
      return GST_VIDEO_FORMAT_I420;
    case V4L2_PIX_FMT_RGB24:
      return GST_VIDEO_FORMAT_RGB;
    default:
      return gst_video_format_from_fourcc (fourcc);
  }
}

GstBuffer *
sink_screen (GstVideoInfo *info)
{
  SimState state = sim_state (NODE);
  GstVideoFrame frame;

  gst_video_info_set_format (
      info, format_of (state.format), state.width, state.height);

  GstBuffer *buffer = gst_buffer_new_allocate (NULL, info->size, NULL);

  fail_unless (gst_video_frame_map (&frame, info, buffer, GST_MAP_WRITE));
  for (gint c = 0; c < 3; c++)
    for (gint y = 0; y < GST_VIDEO_FRAME_COMP_HEIGHT (&frame, c); y++)
      for (gint x = 0; x < GST_VIDEO_FRAME_COMP_WIDTH (&frame, c); x++)
        GST_VIDEO_FRAME_COMP_DATA (&frame, c)
  [y * GST_VIDEO_FRAME_COMP_STRIDE (&frame, c) +
      x * GST_VIDEO_FRAME_COMP_PSTRIDE (&frame, c)] =
      GST_VIDEO_INFO_IS_RGB (info) ? 0
      : c > 0                      ? 128
                                   : 16;
  fail_unless (sim_screen (NODE, &frame), "the display shows nothing");
  gst_video_frame_unmap (&frame);
  return buffer;
}

void
sink_assert_shot (ScreenShot shot)
{
  GstVideoInfo info;
  g_autoptr (GstBuffer) screen = sink_screen (&info);
  GstVideoFrame frame;

  fail_unless (gst_video_frame_map (&frame, &info, screen, GST_MAP_READ));

  g_autofree gchar *fault = screen_find_fault (&frame, shot);

  gst_video_frame_unmap (&frame);
  fail_if (fault, "%s", fault);
}

void
sink_assert_shows (SelRect crop, SelRect target)
{
  sink_assert_shot ((ScreenShot){ sel_window_of_rect (crop), target,
      sel_size_equal (sel_rect_size (crop), sel_rect_size (target)) ? 0
                                                                    : SCALED });
}

void
sink_set_rect (Rig *rig, const gchar *property, SelRect rect)
{
  g_autofree gchar *text =
      g_strdup_printf (SEL_RECT_FORMAT, SEL_RECT_ARGS (rect));

  rig_set (rig, property, text);
}

gchar *
sink_play (GstElement *pipeline)
{
  g_autoptr (GError) error = NULL;

  gst_element_set_state (pipeline, GST_STATE_PLAYING);

  g_autoptr (GstMessage) end =
      gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (pipeline), 30 * GST_SECOND,
          GST_MESSAGE_EOS | GST_MESSAGE_ERROR);

  fail_unless (end, "the pipeline hangs");
  if (GST_MESSAGE_TYPE (end) == GST_MESSAGE_EOS)
    return NULL;
  gst_message_parse_error (end, &error, NULL);
  return g_strdup (error->message);
}

void
sink_play_to_end (GstElement *pipeline)
{
  g_autofree gchar *error = sink_play (pipeline);

  fail_if (error, "%s", error);
}
