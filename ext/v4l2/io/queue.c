/* One of a device's queues: its format, its frame rate and its buffer calls.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "ext/v4l2/io/queue.h"

#include <glib/gi18n-lib.h>
#include <string.h>

#include "ext/v4l2/debug.h"
#include "ext/v4l2/format/colorimetry.h"

#define MAX_FORMATS 512

static struct v4l2_pix_format
to_single_planar (const struct v4l2_pix_format_mplane *pix)
{
  return (struct v4l2_pix_format){
    .width = pix->width,
    .height = pix->height,
    .pixelformat = pix->pixelformat,
    .field = pix->field,
    .bytesperline = pix->plane_fmt[0].bytesperline,
    .sizeimage = pix->plane_fmt[0].sizeimage,
    .colorspace = pix->colorspace,
    .priv = V4L2_PIX_FMT_PRIV_MAGIC,
    .flags = pix->flags,
    .ycbcr_enc = pix->ycbcr_enc,
    .quantization = pix->quantization,
    .xfer_func = pix->xfer_func,
  };
}

static struct v4l2_pix_format_mplane
from_single_planar (const struct v4l2_pix_format *pix)
{
  gboolean is_extended = pix->priv == V4L2_PIX_FMT_PRIV_MAGIC;

  return (struct v4l2_pix_format_mplane){
    .width = pix->width,
    .height = pix->height,
    .pixelformat = pix->pixelformat,
    .field = pix->field,
    .colorspace = pix->colorspace,
    .plane_fmt = { { .sizeimage = pix->sizeimage,
        .bytesperline = pix->bytesperline } },
    .num_planes = 1,
    .ycbcr_enc = is_extended ? pix->ycbcr_enc : 0,
    .quantization = is_extended ? pix->quantization : 0,
    .xfer_func = is_extended ? pix->xfer_func : 0,
  };
}

gint
sel_queue_format_ioctl (
    SelQueue *queue, gulong request, struct v4l2_pix_format_mplane *pix)
{
  gboolean is_mplane = V4L2_TYPE_IS_MULTIPLANAR (queue->type);
  struct v4l2_format format = { .type = queue->type, .fmt.raw_data = { 0 } };

  if (is_mplane)
    format.fmt.pix_mp = *pix;
  else
    format.fmt.pix = to_single_planar (pix);

  gint failure = sel_device_ioctl (queue->device, request, &format);

  if (!failure)
    *pix = is_mplane ? format.fmt.pix_mp : from_single_planar (&format.fmt.pix);
  return failure;
}

static gint
update_layout (
    SelQueue *queue, gulong request, struct v4l2_pix_format_mplane *pix)
{
  gint failure = sel_queue_format_ioctl (queue, request, pix);

  if (failure)
    return failure;
  GST_LOG ("format is %" GST_FOURCC_FORMAT " %ux%u",
      GST_FOURCC_ARGS (pix->pixelformat), pix->width, pix->height);
  if (pix->pixelformat != queue->format->fourcc)
    return EMEDIUMTYPE;
  queue->bad_value = sel_buffer_layout_init (&queue->layout, pix);
  return queue->bad_value ? EPROTO : 0;
}

gint
sel_queue_set_size (SelQueue *queue, SelSize size)
{
  struct v4l2_pix_format_mplane pix = {
    .width = size.w,
    .height = size.h / sel_field_row_step (queue->field),
    .pixelformat = queue->format->fourcc,
    .field = queue->field,
    .plane_fmt = { { .bytesperline = queue->stride } },
    .num_planes = 1,
  };

  sel_colorimetry_to_v4l2 (&queue->colorimetry, &pix);
  return update_layout (queue, VIDIOC_S_FMT, &pix);
}

gint
sel_queue_get_format (SelQueue *queue)
{
  struct v4l2_pix_format_mplane pix = { 0 };

  return update_layout (queue, VIDIOC_G_FMT, &pix);
}

gboolean
sel_queue_fail (const SelQueue *queue, gint failure, GError **error)
{
  if (failure == EPROTO && queue->bad_value)
    return sel_device_fail_bad_value (queue->device, queue->bad_value, error);
  if (failure != EMEDIUMTYPE)
    return sel_device_fail (queue->device, "VIDIOC_S_FMT", failure, error);

  g_autofree gchar *name = g_strdup_printf (
      "%" GST_FOURCC_FORMAT, GST_FOURCC_ARGS (queue->format->fourcc));

  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      _ ("Device %s lists the format %s but refuses it. Choose another."),
      queue->device->path, name);
  return FALSE;
}

gboolean
sel_queue_lists_format (
    SelQueue *queue, guint32 bus_code, guint32 fourcc, guint32 flags)
{
  for (guint i = 0; i < MAX_FORMATS; i++) {
    struct v4l2_fmtdesc entry = {
      .index = i, .type = queue->type, .mbus_code = bus_code
    };

    if (sel_device_ioctl (queue->device, VIDIOC_ENUM_FMT, &entry) != 0)
      break;
    if (entry.pixelformat == fourcc || (entry.flags & flags))
      return TRUE;
  }
  return FALSE;
}

SelRate
sel_rate_from_interval (struct v4l2_fract interval)
{
  guint32 n = interval.denominator, d = interval.numerator;

  while (n > G_MAXINT || d > G_MAXINT) {
    n /= 2;
    d /= 2;
  }
  if (n == 0 || d == 0)
    return SEL_RATE_UNKNOWN;

  gint divisor = gst_util_greatest_common_divisor ((gint) n, (gint) d);

  return (SelRate){ (gint) n / divisor, (gint) d / divisor };
}

SelRate
sel_queue_get_rate (SelQueue *queue, gboolean *is_settable)
{
  struct v4l2_streamparm parameters = { .type = queue->type,
    .parm.raw_data = { 0 } };

  *is_settable = FALSE;
  if (sel_device_ioctl (queue->device, VIDIOC_G_PARM, &parameters) != 0)
    return SEL_RATE_UNKNOWN;
  *is_settable =
      (parameters.parm.capture.capability & V4L2_CAP_TIMEPERFRAME) != 0;
  return sel_rate_from_interval (parameters.parm.capture.timeperframe);
}

SelRate
sel_queue_set_rate (SelQueue *queue, SelRate rate)
{
  struct v4l2_streamparm parameters = { .type = queue->type,
    .parm.raw_data = { 0 } };
  gboolean is_settable;

  parameters.parm.capture.timeperframe = (struct v4l2_fract){ rate.d, rate.n };
  if (rate.n == 0 ||
      sel_device_ioctl (queue->device, VIDIOC_S_PARM, &parameters) != 0)
    return sel_queue_get_rate (queue, &is_settable);
  return sel_rate_from_interval (parameters.parm.capture.timeperframe);
}

gint
sel_queue_buffer_ioctl (
    SelQueue *queue, gulong request, guint32 memory, SelBufferMessage *message)
{
  struct v4l2_buffer *buffer = &message->buffer;
  struct v4l2_plane *plane = &message->planes[0];

  buffer->type = queue->type;
  buffer->memory = memory;
  if (V4L2_TYPE_IS_MULTIPLANAR (queue->type)) {
    buffer->m.planes = message->planes;
    buffer->length = queue->layout.n_memories;
    return sel_device_ioctl (queue->device, request, buffer);
  }

  G_STATIC_ASSERT (sizeof buffer->m == sizeof plane->m);
  memcpy (&buffer->m, &plane->m, sizeof buffer->m);
  buffer->length = plane->length;
  buffer->bytesused = plane->bytesused;

  gint failure = sel_device_ioctl (queue->device, request, buffer);

  memcpy (&plane->m, &buffer->m, sizeof plane->m);
  plane->length = buffer->length;
  plane->bytesused = buffer->bytesused;
  return failure;
}

gboolean
sel_queue_is_bottom_first (const SelQueue *queue, guint32 field)
{
  if (field == V4L2_FIELD_INTERLACED || field == V4L2_FIELD_ALTERNATE)
    return queue->is_bottom_field_first;
  return field == V4L2_FIELD_INTERLACED_BT || field == V4L2_FIELD_SEQ_BT;
}

static guint
field_flags (const SelQueue *queue, guint32 field)
{
  if (queue->layout.field == V4L2_FIELD_ALTERNATE)
    return field == V4L2_FIELD_TOP
        ? GST_VIDEO_BUFFER_FLAG_TOP_FIELD | GST_VIDEO_BUFFER_FLAG_INTERLACED
        : field == V4L2_FIELD_BOTTOM
        ? GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD | GST_VIDEO_BUFFER_FLAG_INTERLACED
        : GST_BUFFER_FLAG_CORRUPTED;
  if (!V4L2_FIELD_HAS_BOTH (queue->layout.field))
    return 0;
  if (sel_queue_is_bottom_first (
          queue, V4L2_FIELD_HAS_BOTH (field) ? field : queue->layout.field))
    return GST_VIDEO_BUFFER_FLAG_INTERLACED;
  return GST_VIDEO_BUFFER_FLAG_INTERLACED | GST_VIDEO_BUFFER_FLAG_TFF;
}

void
sel_queue_describe (
    const SelQueue *queue, const struct v4l2_buffer *from, GstBuffer *buffer)
{
  gint64 seconds = from->timestamp.tv_sec,
         microseconds = from->timestamp.tv_usec;

  if (seconds >= 0 && seconds <= G_MAXUINT32 && microseconds >= 0 &&
      microseconds < G_USEC_PER_SEC && seconds + microseconds > 0)
    GST_BUFFER_PTS (buffer) = seconds * GST_SECOND + microseconds * GST_USECOND;
  GST_BUFFER_OFFSET (buffer) = from->sequence;
  if (from->flags & V4L2_BUF_FLAG_ERROR)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_CORRUPTED);
  if (queue->layout.n_planes > 0)
    GST_BUFFER_FLAG_SET (buffer, field_flags (queue, from->field));
  else if (from->flags & (V4L2_BUF_FLAG_PFRAME | V4L2_BUF_FLAG_BFRAME))
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DELTA_UNIT);
}
