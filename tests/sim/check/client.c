/* A bare V4L2 client, with which the simulator itself is tested.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/sim/check/client.h"

#include <sys/ioctl.h>

#define BUFFERS 2

void
client_assert_rect (SimRect rect, SimRect wanted, gint line)
{
  fail_unless (memcmp (&rect, &wanted, sizeof rect) == 0,
      "line %d: got %d,%d %dx%d", line, rect.x, rect.y, rect.w, rect.h);
}

gint
client_call (gint fd, gulong request, gpointer arg)
{
  return ioctl (fd, request, arg) == 0 ? 0 : errno;
}

Client
client_open (const gchar *spec)
{
  struct v4l2_capability cap = { 0 };
  Client client = { .type = CAPTURE };

  if (spec)
    sim_load ("%s", spec);
  client.fd = open (VIDEO0, O_RDWR | O_NONBLOCK);
  assert_ok (client_call (client.fd, VIDIOC_QUERYCAP, &cap));
  if (cap.device_caps &
      (V4L2_CAP_VIDEO_CAPTURE_MPLANE | V4L2_CAP_VIDEO_M2M_MPLANE))
    client.type = V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE;
  return client;
}

Client
client_output (const Client *capture)
{
  return (Client){ capture->fd, capture->type + OUTPUT - CAPTURE };
}

SimRect
client_set_format (Client *client, guint32 fourcc, gint width, gint height)
{
  struct v4l2_format format = { client->type,
    .fmt.pix = { width, height, fourcc } };

  assert_ok (client_call (client->fd, VIDIOC_S_FMT, &format));
  return RECT (0, 0, format.fmt.pix.width, format.fmt.pix.height);
}

static struct v4l2_format
get_format (Client *client)
{
  struct v4l2_format format = { client->type };

  assert_ok (client_call (client->fd, VIDIOC_G_FMT, &format));
  return format;
}

SimRect
client_size (Client *client)
{
  struct v4l2_pix_format pix = get_format (client).fmt.pix;

  return RECT (0, 0, pix.width, pix.height);
}

gint
client_select (Client *client, guint32 target, guint32 flags, SimRect rect)
{
  struct v4l2_selection selection = { client->type, target, flags,
    { rect.x, rect.y, rect.w, rect.h } };

  return client_call (client->fd, VIDIOC_S_SELECTION, &selection);
}

SimRect
client_target (Client *client, guint32 target)
{
  struct v4l2_selection got = { client->type, target };

  assert_ok (client_call (client->fd, VIDIOC_G_SELECTION, &got));
  return RECT (got.r.left, got.r.top, got.r.width, got.r.height);
}

gint
client_request (Client *client, guint count)
{
  struct v4l2_requestbuffers request = { count, client->type,
    V4L2_MEMORY_MMAP };

  return client_call (client->fd, VIDIOC_REQBUFS, &request);
}

static gint
buffer_call (Client *client, gulong request, guint index)
{
  client->buffer =
      (struct v4l2_buffer){ index, client->type, .memory = V4L2_MEMORY_MMAP };
  memset (client->planes, 0, sizeof client->planes);
  if (V4L2_TYPE_IS_MULTIPLANAR (client->type)) {
    client->buffer.m.planes = client->planes;
    client->buffer.length = VIDEO_MAX_PLANES;
  }
  return client_call (client->fd, request, &client->buffer);
}

gint
client_queue (Client *client, guint index)
{
  return buffer_call (client, VIDIOC_QBUF, index);
}

gint
client_start (Client *client)
{
  assert_ok (client_request (client, BUFFERS));
  for (guint i = 0; i < BUFFERS; i++)
    assert_ok (client_queue (client, i));
  return client_call (client->fd, VIDIOC_STREAMON, &client->type);
}

gint
client_stop (Client *client)
{
  assert_ok (client_call (client->fd, VIDIOC_STREAMOFF, &client->type));
  return client_request (client, 0);
}

gint
client_poll (Client *client, gint events, gint milliseconds)
{
  struct pollfd request = { client->fd, (gshort) events };

  fail_if (poll (&request, 1, milliseconds) < 0);
  return request.revents;
}

gint
client_dequeue (Client *client)
{
  fail_unless (client_poll (
      client, V4L2_TYPE_IS_OUTPUT (client->type) ? POLLOUT : POLLIN, 5000));
  return buffer_call (client, VIDIOC_DQBUF, 0);
}

gint
client_cycle (Client *client)
{
  gint error = client_dequeue (client);
  Client copy = *client;

  return error ? error : client_queue (&copy, client->buffer.index);
}

static guint8 *
map (Client *client, gsize length, guint32 offset)
{
  gpointer data = mmap (
      NULL, length, PROT_READ | PROT_WRITE, MAP_SHARED, client->fd, offset);

  fail_if (data == MAP_FAILED);
  return data;
}

GstVideoFrame
client_frame (Client *client, GstVideoFormat video_format)
{
  struct v4l2_format format = get_format (client);
  const struct v4l2_pix_format_mplane *pix = &format.fmt.pix_mp;
  gboolean mplane = V4L2_TYPE_IS_MULTIPLANAR (client->type);
  GstVideoFrame frame = { 0 };
  GstVideoInfo *info = &frame.info;

  gst_video_info_set_format (info, video_format, pix->width, pix->height);
  info->stride[0] =
      mplane ? pix->plane_fmt[0].bytesperline : format.fmt.pix.bytesperline;
  for (guint i = 0; i < info->finfo->n_planes; i++) {
    const struct v4l2_plane *plane = &client->planes[i];

    info->stride[i] = gst_video_format_info_extrapolate_stride (
        info->finfo, i, info->stride[0]);
    if (mplane && i < pix->num_planes)
      frame.data[i] =
          map (client, plane->length, plane->m.mem_offset) + plane->data_offset;
    else if (i == 0)
      frame.data[i] =
          map (client, client->buffer.length, client->buffer.m.offset);
    else
      frame.data[i] = (guint8 *) frame.data[i - 1] +
          info->stride[i - 1] * GST_VIDEO_INFO_COMP_HEIGHT (info, i - 1);
  }
  return frame;
}

SimDifference
client_compare (
    Client *client, GstVideoFormat format, SimPattern pattern, SimWindow window)
{
  SimRect area = sim_state (VIDEO0).compose;
  GstVideoFrame frame;

  assert_ok (client_cycle (client));
  frame = client_frame (client, format);
  return sim_compare (&frame, &area, pattern, window);
}
