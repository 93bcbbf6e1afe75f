/* Formats and selections on the pads of a sub-device.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/v4l2/media/pad.h"

#include <fcntl.h>

#include "ext/v4l2/debug.h"
#include "ext/v4l2/device/nodes.h"
#include "ext/v4l2/selection/selector.h"

/* Streams came with Linux 6.3, in what had been the first reserved word. */
#ifdef VIDIOC_SUBDEV_S_CLIENT_CAP
#define STREAM stream
#else
#define STREAM reserved[0]
#define V4L2_SUBDEV_CLIENT_CAP_STREAMS 1
#define VIDIOC_SUBDEV_S_CLIENT_CAP _IOWR ('V', 102, guint64)
#endif

static gint
open_entity (SelEntity *entity)
{
  g_autofree gchar *path = sel_nodes_find (SEL_SUBDEV_NODES, entity->number);
  struct v4l2_subdev_capability reply = { 0 };
  guint64 wanted = V4L2_SUBDEV_CLIENT_CAP_STREAMS;

  if (!path)
    return ENOTTY;
  entity->fd = open (path, O_RDWR | O_CLOEXEC);
  if (entity->fd < 0)
    return errno;

  /* Older kernels know neither call, and have no streams either. One that
   * has them switched off clears the bit. */
  entity->knows_streams =
      sel_ioctl (entity->fd, VIDIOC_SUBDEV_S_CLIENT_CAP, &wanted) == 0 &&
      (wanted & V4L2_SUBDEV_CLIENT_CAP_STREAMS);
  sel_ioctl (entity->fd, VIDIOC_SUBDEV_QUERYCAP, &reply);
  entity->is_read_only = (reply.capabilities & V4L2_SUBDEV_CAP_RO_SUBDEV) != 0;
  return 0;
}

static gint
pad_ioctl (SelPad pad, gulong request, gpointer argument)
{
  gint failure = pad.entity->fd < 0 ? open_entity (pad.entity) : 0;

  /* The kernel would answer for stream 0. */
  if (!failure && pad.stream != 0 && !pad.entity->knows_streams)
    return EINVAL;
  return failure ? failure : sel_ioctl (pad.entity->fd, request, argument);
}

static gint
format_ioctl (SelPad pad, gulong request, guint32 which,
    struct v4l2_mbus_framefmt *format)
{
  struct v4l2_subdev_format message = {
    .which = which, .pad = pad.index, .format = *format, .STREAM = pad.stream
  };
  gint failure = pad_ioctl (pad, request, &message);

  *format = message.format;
  return failure;
}

gint
sel_pad_get_format (SelPad pad, struct v4l2_mbus_framefmt *format)
{
  *format = (struct v4l2_mbus_framefmt){ 0 };
  return format_ioctl (
      pad, VIDIOC_SUBDEV_G_FMT, V4L2_SUBDEV_FORMAT_ACTIVE, format);
}

gint
sel_pad_get_size (SelPad pad, SelSize *size)
{
  struct v4l2_mbus_framefmt format;
  SelRect rect = { 0 };
  gint failure = sel_pad_get_format (pad, &format);

  if (!failure)
    failure = sel_rect_from_v4l2 (
        (struct v4l2_rect){ 0, 0, format.width, format.height }, &rect);
  *size = sel_rect_size (rect);
  return failure;
}

static gboolean
formats_agree (
    const struct v4l2_mbus_framefmt *a, const struct v4l2_mbus_framefmt *b)
{
  return a->width == b->width && a->height == b->height && a->code == b->code &&
      a->colorspace == b->colorspace && a->ycbcr_enc == b->ycbcr_enc &&
      a->quantization == b->quantization && a->xfer_func == b->xfer_func;
}

gint
sel_pad_set_format (SelPad pad, struct v4l2_mbus_framefmt format)
{
  struct v4l2_mbus_framefmt now, trial = format;
  gint failure = sel_pad_get_format (pad, &now);

  if (failure || formats_agree (&now, &format))
    return failure;

  GST_DEBUG ("\"%s\":%u to %ux%u", pad.entity->name, pad.index, format.width,
      format.height);
  failure =
      format_ioctl (pad, VIDIOC_SUBDEV_S_FMT, V4L2_SUBDEV_FORMAT_TRY, &trial);
  return failure ? failure
                 : format_ioctl (pad, VIDIOC_SUBDEV_S_FMT,
                       V4L2_SUBDEV_FORMAT_ACTIVE, &format);
}

static gint
selection_ioctl (
    SelPad pad, gboolean sets, struct v4l2_subdev_selection *selection)
{
  selection->pad = pad.index;
  selection->STREAM = pad.stream;

  struct v4l2_subdev_crop crop = { .which = selection->which,
    .pad = pad.index,
    .rect = selection->r,
    .STREAM = pad.stream };
  gint failure = pad_ioctl (pad,
      sets ? VIDIOC_SUBDEV_S_SELECTION : VIDIOC_SUBDEV_G_SELECTION, selection);

  if (failure != ENOTTY || selection->target != V4L2_SEL_TGT_CROP)
    return failure;
  failure = pad_ioctl (
      pad, sets ? VIDIOC_SUBDEV_S_CROP : VIDIOC_SUBDEV_G_CROP, &crop);
  selection->r = crop.rect;
  return failure;
}

static gint
get_rect (SelPad pad, guint32 which, guint32 target, SelRect *rect)
{
  struct v4l2_subdev_selection selection = { .which = which, .target = target };
  gint failure = selection_ioctl (pad, FALSE, &selection);

  return failure ? failure : sel_rect_from_v4l2 (selection.r, rect);
}

gint
sel_pad_get_rect (SelPad pad, guint32 target, SelRect *rect)
{
  return get_rect (pad, V4L2_SUBDEV_FORMAT_ACTIVE, target, rect);
}

gint
sel_pad_get_trial_rect (SelPad pad, guint32 target, SelRect *rect)
{
  return get_rect (pad, V4L2_SUBDEV_FORMAT_TRY, target, rect);
}

static gint
set_rect (
    SelPad pad, guint32 which, guint32 target, guint32 flags, SelRect rect)
{
  struct v4l2_subdev_selection selection = { .which = which,
    .target = target,
    .flags = flags,
    .r = sel_rect_to_v4l2 (rect) };

  return selection_ioctl (pad, TRUE, &selection);
}

void
sel_pad_try_format (SelPad pad, struct v4l2_mbus_framefmt format)
{
  format_ioctl (pad, VIDIOC_SUBDEV_S_FMT, V4L2_SUBDEV_FORMAT_TRY, &format);
}

gint
sel_pad_try_rect (SelPad pad, guint32 target, guint32 flags, SelRect rect)
{
  return set_rect (pad, V4L2_SUBDEV_FORMAT_TRY, target, flags, rect);
}

gint
sel_pad_set_rect (SelPad pad, guint32 target, guint32 flags, SelRect rect)
{
  gint failure =
      pad.entity->lacks_trial ? 0 : sel_pad_try_rect (pad, target, flags, rect);

  return failure
      ? failure
      : set_rect (pad, V4L2_SUBDEV_FORMAT_ACTIVE, target, flags, rect);
}
