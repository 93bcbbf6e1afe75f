/* One buffer type of a device: its format and frame rate.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "ext/v4l2/port.h"

#include <glib/gi18n-lib.h>

#include "ext/v4l2/colorimetry.h"
#include "ext/v4l2/debug.h"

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
sel_port_exchange (
    SelPort *port, gulong request, struct v4l2_pix_format_mplane *pix)
{
  gboolean is_mplane = V4L2_TYPE_IS_MULTIPLANAR (port->type);
  struct v4l2_format format = { .type = port->type, .fmt.raw_data = { 0 } };

  if (is_mplane)
    format.fmt.pix_mp = *pix;
  else
    format.fmt.pix = to_single_planar (pix);

  gint failure = sel_device_ioctl (port->device, request, &format);

  if (!failure)
    *pix = is_mplane ? format.fmt.pix_mp : from_single_planar (&format.fmt.pix);
  return failure;
}

static gint
update_layout (
    SelPort *port, gulong request, struct v4l2_pix_format_mplane *pix)
{
  gint failure = sel_port_exchange (port, request, pix);

  if (failure)
    return failure;
  GST_LOG ("format is %" GST_FOURCC_FORMAT " %ux%u",
      GST_FOURCC_ARGS (pix->pixelformat), pix->width, pix->height);
  if (pix->pixelformat != port->format->fourcc)
    return EMEDIUMTYPE;
  port->nonsense = sel_buffer_layout_init (&port->layout, pix);
  return port->nonsense ? EPROTO : 0;
}

gint
sel_port_set_size (SelPort *port, SelSize size)
{
  struct v4l2_pix_format_mplane pix = {
    .width = size.w,
    .height = size.h / sel_field_row_step (port->field),
    .pixelformat = port->format->fourcc,
    .field = port->field,
    .plane_fmt = { { .bytesperline = port->stride } },
    .num_planes = 1,
  };

  sel_colorimetry_to_v4l2 (&port->colorimetry, &pix);
  return update_layout (port, VIDIOC_S_FMT, &pix);
}

gint
sel_port_read (SelPort *port)
{
  struct v4l2_pix_format_mplane pix = { 0 };

  return update_layout (port, VIDIOC_G_FMT, &pix);
}

gboolean
sel_port_fail (const SelPort *port, gint failure, GError **error)
{
  if (failure == EPROTO && port->nonsense)
    return sel_device_fail_nonsense (port->device, port->nonsense, error);
  if (failure != EMEDIUMTYPE)
    return sel_device_fail (port->device, "VIDIOC_S_FMT", failure, error);

  g_autofree gchar *name = g_strdup_printf (
      "%" GST_FOURCC_FORMAT, GST_FOURCC_ARGS (port->format->fourcc));

  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      _ ("Device %s lists the format %s but refuses it. Choose another."),
      port->device->path, name);
  return FALSE;
}

/* Whether an entry for @bus_code is @fourcc, or has one of @flags. */
static gboolean
lists_format (SelPort *port, guint32 bus_code, guint32 fourcc, guint32 flags)
{
  for (guint i = 0; i < MAX_FORMATS; i++) {
    struct v4l2_fmtdesc entry = {
      .index = i, .type = port->type, .mbus_code = bus_code
    };

    if (sel_device_ioctl (port->device, VIDIOC_ENUM_FMT, &entry) != 0)
      break;
    if (entry.pixelformat == fourcc || (entry.flags & flags))
      return TRUE;
  }
  return FALSE;
}

gboolean
sel_port_takes_bus_code (SelPort *port, guint32 fourcc, guint32 bus_code)
{
  return lists_format (port, bus_code, fourcc, 0);
}

gboolean
sel_port_lists_compressed (SelPort *port)
{
  return lists_format (port, 0, 0, V4L2_FMT_FLAG_COMPRESSED);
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
sel_port_get_rate (SelPort *port, gboolean *is_settable)
{
  struct v4l2_streamparm parameters = { .type = port->type,
    .parm.raw_data = { 0 } };

  *is_settable = FALSE;
  if (sel_device_ioctl (port->device, VIDIOC_G_PARM, &parameters) != 0)
    return SEL_RATE_UNKNOWN;
  *is_settable =
      (parameters.parm.capture.capability & V4L2_CAP_TIMEPERFRAME) != 0;
  return sel_rate_from_interval (parameters.parm.capture.timeperframe);
}

SelRate
sel_port_set_rate (SelPort *port, SelRate rate)
{
  struct v4l2_streamparm parameters = { .type = port->type,
    .parm.raw_data = { 0 } };
  gboolean is_settable;

  parameters.parm.capture.timeperframe = (struct v4l2_fract){ rate.d, rate.n };
  if (rate.n == 0 ||
      sel_device_ioctl (port->device, VIDIOC_S_PARM, &parameters) != 0)
    return sel_port_get_rate (port, &is_settable);
  return sel_rate_from_interval (parameters.parm.capture.timeperframe);
}
