/* Selection on a video node, through G/S_SELECTION or G/S_CROP.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/v4l2/selection/selector.h"

#include "ext/v4l2/debug.h"

#define MAX_ORIGIN (1 << 20)
/* The most that rounding takes off an edge. */
#define MAX_ROUNDING 48

typedef struct {
  SelSelector parent;
  SelQueue *crop_queue, *compose_queue;
  SelQuirks quirks;
  gboolean is_legacy;
  /* Before Linux 4.13, a multi-planar driver took one of the two types. */
  gboolean needs_mplane_type;
} NodeSelector;

gint
sel_rect_from_v4l2 (struct v4l2_rect from, SelRect *rect)
{
  if (from.width == 0 || from.width > SEL_MAX_SIDE || from.height == 0 ||
      from.height > SEL_MAX_SIDE || from.left < -MAX_ORIGIN ||
      from.left > MAX_ORIGIN || from.top < -MAX_ORIGIN || from.top > MAX_ORIGIN)
    return ENODATA;
  *rect =
      (SelRect){ from.left, from.top, (gint) from.width, (gint) from.height };
  return 0;
}

struct v4l2_rect
sel_rect_to_v4l2 (SelRect rect)
{
  return (struct v4l2_rect){ SEL_RECT_ARGS (rect) };
}

gboolean
sel_rect_nearly_contains (SelRect outer, SelRect inner)
{
  return sel_rect_contains (
      (SelRect){ outer.x - MAX_ROUNDING, outer.y - MAX_ROUNDING,
          outer.w + 2 * MAX_ROUNDING, outer.h + 2 * MAX_ROUNDING },
      inner);
}

guint32
sel_constraint_flags (SelConstraint constraint)
{
  return constraint == SEL_CONSTRAINT_GE ? V4L2_SEL_FLAG_GE
      : constraint == SEL_CONSTRAINT_LE  ? V4L2_SEL_FLAG_LE
                                         : 0;
}

SelScaler
sel_scaler_of (gboolean is_announced, SelQuirks quirks)
{
  if (quirks & SEL_QUIRK_NEVER_SCALES)
    return SEL_SCALER_ABSENT;
  return is_announced || (quirks & SEL_QUIRK_SCALES) ? SEL_SCALER_CERTAIN
                                                     : SEL_SCALER_DOUBTFUL;
}

gboolean
sel_layout_is_sound (const SelBufferLayout *layout, SelQuirks quirks)
{
  for (guint plane = 0; plane < layout->n_planes; plane++) {
    if ((quirks & SEL_QUIRK_STRIDE_IN_WORDS) && layout->stride[plane] % 4) {
      GST_DEBUG ("a stride of %d would shear", layout->stride[plane]);
      return FALSE;
    }
  }
  return TRUE;
}

static guint32
plain_type (const SelQueue *queue)
{
  return V4L2_TYPE_IS_OUTPUT (queue->type) ? V4L2_BUF_TYPE_VIDEO_OUTPUT
                                           : V4L2_BUF_TYPE_VIDEO_CAPTURE;
}

static gboolean
is_compose (guint32 target)
{
  return target >= V4L2_SEL_TGT_COMPOSE;
}

static guint32
type_for (const NodeSelector *self, guint32 target)
{
  const SelQueue *queue =
      is_compose (target) ? self->compose_queue : self->crop_queue;

  return self->needs_mplane_type ? queue->type : plain_type (queue);
}

/* A display has one queue, as a camera has. */
static gboolean
is_display (const NodeSelector *self)
{
  return V4L2_TYPE_IS_OUTPUT (self->compose_queue->type);
}

/* Whether @target counts in the frames in memory, and not in the signal. */
static gboolean
is_in_memory (const NodeSelector *self, guint32 target)
{
  return is_compose (target) != is_display (self);
}

/* Such a rectangle counts a buffer's rows, where we count a frame's. */
static gint
row_step (const NodeSelector *self, guint32 target)
{
  return is_in_memory (self, target)
      ? sel_field_row_step (self->compose_queue->layout.field)
      : 1;
}

/* The old calls have only the rectangle in the signal: a display's compose. */
static gint
get_legacy (NodeSelector *self, guint32 target, SelRect *rect)
{
  SelDevice *device = self->crop_queue->device;
  struct v4l2_crop crop = { .type = type_for (self, target) };
  struct v4l2_cropcap limits = { .type = crop.type };
  guint32 part = target & ~V4L2_SEL_TGT_COMPOSE;

  if (is_in_memory (self, target) || part > V4L2_SEL_TGT_CROP_BOUNDS)
    return EINVAL;

  gint failure = part == V4L2_SEL_TGT_CROP
      ? sel_device_ioctl (device, VIDIOC_G_CROP, &crop)
      : sel_device_ioctl (device, VIDIOC_CROPCAP, &limits);

  if (part != V4L2_SEL_TGT_CROP)
    crop.c = part == V4L2_SEL_TGT_CROP_BOUNDS ? limits.bounds : limits.defrect;
  return failure ? failure : sel_rect_from_v4l2 (crop.c, rect);
}

static gint
get (SelSelector *selector, guint32 target, SelRect *rect)
{
  NodeSelector *self = (NodeSelector *) selector;
  struct v4l2_selection selection = { .type = type_for (self, target),
    .target = target };

  if (self->is_legacy)
    return get_legacy (self, target, rect);

  gint failure = sel_device_ioctl (
      self->crop_queue->device, VIDIOC_G_SELECTION, &selection);

  if (!failure)
    failure = sel_rect_from_v4l2 (selection.r, rect);
  if (!failure) {
    rect->y *= row_step (self, target);
    rect->h *= row_step (self, target);
  }
  return failure;
}

static gboolean
has_chroma_pairs (const SelQueue *queue)
{
  return queue->format &&
      gst_video_format_get_info (queue->format->video)->n_planes == 2;
}

static gint
set (SelSelector *selector, guint32 target, guint32 flags, SelRect rect)
{
  NodeSelector *self = (NodeSelector *) selector;
  SelDevice *device = self->crop_queue->device;

  if ((self->quirks & SEL_QUIRK_SPLITS_CHROMA_PAIRS) &&
      has_chroma_pairs (
          is_compose (target) ? self->compose_queue : self->crop_queue))
    rect.x = GST_ROUND_DOWN_2 (rect.x);
  rect.y /= row_step (self, target);
  rect.h /= row_step (self, target);

  struct v4l2_crop crop = { type_for (self, target), sel_rect_to_v4l2 (rect) };
  struct v4l2_selection selection = { crop.type, target, flags, crop.c };

  return self->is_legacy
      ? sel_device_ioctl (device, VIDIOC_S_CROP, &crop)
      : sel_device_ioctl (device, VIDIOC_S_SELECTION, &selection);
}

static gint
get_size (SelSelector *selector, SelSize *size)
{
  NodeSelector *self = (NodeSelector *) selector;
  SelQueue *queue = self->compose_queue;
  gint failure = sel_queue_get_format (queue);

  *size = queue->layout.size;
  if (!failure && !sel_layout_is_sound (&queue->layout, self->quirks))
    return ERANGE;
  return failure;
}

static gint
set_size (SelSelector *selector, SelSize size)
{
  return sel_queue_set_size (((NodeSelector *) selector)->compose_queue, size);
}

static const SelSelectorOps ops = { get, set, get_size, set_size };

/* Whether the search for the driver's dialect is over. */
static gboolean
try_dialect (NodeSelector *self, gboolean is_legacy, gboolean needs_mplane_type)
{
  SelSelector *selector = &self->parent;
  SelRect compose;

  if (needs_mplane_type && !V4L2_TYPE_IS_MULTIPLANAR (self->crop_queue->type))
    return FALSE;
  /* On a scaler's output queue S_CROP means compose. */
  if (is_legacy && self->crop_queue != self->compose_queue)
    return FALSE;

  self->is_legacy = is_legacy;
  self->needs_mplane_type = needs_mplane_type;

  gint failure = get (selector, V4L2_SEL_TGT_CROP, &selector->default_crop);

  /* vivid's answer on its webcam input. */
  if (failure == ENODATA || failure == 0)
    selector->refusal = failure;
  selector->has_crop = failure == 0;
  selector->has_compose = get (selector, V4L2_SEL_TGT_COMPOSE, &compose) == 0;
  return get (selector, V4L2_SEL_TGT_CROP_BOUNDS, &selector->bounds) == 0 ||
      get (selector, V4L2_SEL_TGT_NATIVE_SIZE, &selector->bounds) == 0 ||
      selector->has_crop || selector->has_compose;
}

static void
find_picture (SelSelector *selector)
{
  SelRect default_crop = selector->default_crop;
  gboolean has_default =
      get (selector, V4L2_SEL_TGT_CROP_DEFAULT, &default_crop) == 0;

  if (sel_rect_is_empty (selector->bounds))
    selector->bounds = default_crop;
  /* On NTSC, saa7134's default hangs two rows over its bounds. */
  selector->default_crop = sel_rect_move_into (default_crop, selector->bounds);
  if (!has_default || sel_rect_is_empty (selector->default_crop))
    selector->default_crop = selector->bounds;
  /* What cannot be cropped is always the default. */
  if (!selector->has_crop)
    selector->bounds = selector->default_crop;
}

SelSelector *
sel_node_selector_new (
    SelQueue *crop_queue, SelQueue *compose_queue, SelQuirks quirks)
{
  NodeSelector *self = g_new0 (NodeSelector, 1);
  SelSelector *selector = &self->parent;

  selector->ops = &ops;
  self->quirks = quirks;
  self->crop_queue = crop_queue;
  self->compose_queue = compose_queue;
  if (try_dialect (self, FALSE, FALSE) || try_dialect (self, FALSE, TRUE) ||
      try_dialect (self, TRUE, FALSE) || try_dialect (self, TRUE, TRUE))
    find_picture (selector);
  /* Without a crop, and between two queues, a size can only mean scaling. */
  selector->scaler = sel_scaler_of (selector->has_compose ||
          !selector->has_crop || crop_queue != compose_queue,
      quirks);

  GST_INFO ("crop %d, compose %d, bounds " SEL_RECT_FORMAT
            ", default " SEL_RECT_FORMAT,
      selector->has_crop, selector->has_compose,
      SEL_RECT_ARGS (selector->bounds), SEL_RECT_ARGS (selector->default_crop));
  return selector;
}

gboolean
sel_node_pixel_aspect (SelQueue *queue, SelAspect *aspect)
{
  struct v4l2_cropcap limits = { .type = plain_type (queue) };
  gint failure = sel_device_ioctl (queue->device, VIDIOC_CROPCAP, &limits);

  if (failure == EINVAL && queue->type != plain_type (queue)) {
    limits = (struct v4l2_cropcap){ .type = queue->type };
    failure = sel_device_ioctl (queue->device, VIDIOC_CROPCAP, &limits);
  }
  /* V4L2 gives height over width, the inverse of GStreamer's. */
  *aspect = sel_aspect_new (
      limits.pixelaspect.denominator, limits.pixelaspect.numerator);
  return !failure && limits.pixelaspect.denominator != 0 &&
      limits.pixelaspect.numerator != 0;
}
