/* A video node's crop and compose as they were found, to be put back.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/v4l2/selection/snapshot.h"

#include "ext/v4l2/debug.h"

SelSnapshot
sel_snapshot_take (SelSelector *node, SelQueue *queue)
{
  SelSnapshot snapshot = { node->bounds };

  if (node->has_crop)
    node->ops->get (node, V4L2_SEL_TGT_CROP, &snapshot.crop);
  if (node->has_compose)
    node->ops->get (node, V4L2_SEL_TGT_COMPOSE, &snapshot.compose);
  if (node->has_crop || node->has_compose)
    sel_queue_format_ioctl (queue, VIDIOC_G_FMT, &snapshot.format);
  return snapshot;
}

static gboolean
differs (SelSelector *node, guint32 target, SelRect saved)
{
  SelRect now;

  return !sel_rect_is_empty (saved) &&
      node->ops->get (node, target, &now) == 0 && !sel_rect_equal (now, saved);
}

static gint
restore_rect (SelSelector *node, guint32 target, SelRect saved)
{
  return differs (node, target, saved) ? node->ops->set (node, target, 0, saved)
                                       : 0;
}

/* The format goes first: it fails if another program has the device by now. */
static gboolean
restore_once (const SelSnapshot *snapshot, SelSelector *node, SelQueue *queue,
    SelSize size)
{
  struct v4l2_pix_format_mplane format = snapshot->format;

  format.width = size.w;
  format.height = size.h;
  if (sel_queue_format_ioctl (queue, VIDIOC_S_FMT, &format) != 0)
    return FALSE;
  queue->layout.field = format.field;
  return restore_rect (node, V4L2_SEL_TGT_CROP,
             sel_rect_move_into (snapshot->crop, snapshot->bounds)) != EBUSY &&
      restore_rect (node, V4L2_SEL_TGT_COMPOSE, snapshot->compose) != EBUSY;
}

void
sel_snapshot_restore (
    const SelSnapshot *snapshot, SelSelector *node, SelQueue *queue)
{
  if (!differs (node, V4L2_SEL_TGT_CROP, snapshot->crop) &&
      !differs (node, V4L2_SEL_TGT_COMPOSE, snapshot->compose))
    return;
  GST_DEBUG ("restoring crop " SEL_RECT_FORMAT " and compose " SEL_RECT_FORMAT,
      SEL_RECT_ARGS (snapshot->crop), SEL_RECT_ARGS (snapshot->compose));

  SelSize size = { (gint) snapshot->format.width,
    (gint) snapshot->format.height };

  /* Twice, because our crop may limit the format the first time. */
  for (gint round = 0; round < 2; round++)
    if (!restore_once (snapshot, node, queue, size))
      return;
  if (!differs (node, V4L2_SEL_TGT_CROP,
          sel_rect_move_into (snapshot->crop, snapshot->bounds)))
    return;
  /* On am437x-vpfe a crop lies inside the format, which then follows it. And a
   * scaler with few ratios may not get from our crop to this one. */
  GST_DEBUG ("restoring by way of the whole picture");
  restore_rect (node, V4L2_SEL_TGT_CROP, snapshot->bounds);
  restore_once (snapshot, node, queue, sel_rect_size (snapshot->bounds));
}
