/* Selection on a sub-device, carried down the links to the capture node.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "ext/v4l2/media/subdev-selector.h"

#include <glib/gi18n-lib.h>

#include "ext/v4l2/debug.h"
#include "ext/v4l2/media/link-validation.h"
#include "ext/v4l2/media/subdev.h"

#define MAX_SUBDEVS 32

struct _SelSubdevSelector {
  SelSelector parent;
  SelQueue *queue;
  SelGraph *graph;
  /* From the entity that crops down to the one that feeds the node. */
  GArray *subdevs;
  SelStep crop_step;
  /* The index of the one that is asked to scale. */
  guint scaler;
  gchar *obstacle;

  SelSize size;
  struct v4l2_pix_format_mplane node_format;
  gboolean is_changed;
};

static const SelSubdev *
subdev_at (const SelSubdevSelector *self, guint index)
{
  return &g_array_index (self->subdevs, SelSubdev, index);
}

static const SelSubdev *
last_subdev (const SelSubdevSelector *self)
{
  return subdev_at (self, self->subdevs->len - 1);
}

/* imx8-isi crops what it has scaled. To the negotiation, it crops first. */
static gboolean
scales_first (const SelSubdevSelector *self)
{
  return self->crop_step == SEL_STEP_SOURCE_CROP &&
      sel_subdev_has (subdev_at (self, 0), SEL_STEP_COMPOSE);
}

static SelWindow
before_scaling (const SelSubdevSelector *self, SelRect crop, SelRect compose)
{
  return sel_window_map (sel_window_of_rect (crop),
      sel_window_of_rect (sel_rect_of_size (sel_rect_size (compose))),
      sel_window_of_rect (self->parent.bounds));
}

static gint
get (SelSelector *selector, guint32 target, SelRect *rect)
{
  SelSubdevSelector *self = (SelSubdevSelector *) selector;
  const SelSubdev *cropper = subdev_at (self, 0);
  gint failure = target == V4L2_SEL_TGT_CROP
      ? sel_subdev_get (cropper, self->crop_step, rect)
      : EINVAL;
  SelRect compose;

  if (failure || !scales_first (self) ||
      (failure = sel_subdev_get (cropper, SEL_STEP_COMPOSE, &compose)))
    return failure;

  SelWindow crop = before_scaling (self, *rect, compose);

  *rect = sel_window_round (crop);
  return sel_window_is_whole (crop) ? 0 : ERANGE;
}

/* Only these failures end our changes. Whatever another leaves mismatched shows
 * in get_size(). */
static gint
denial_in (SelSubdevSelector *self, gint failure)
{
  if (failure != EBUSY && failure != EPERM)
    return 0;
  self->parent.refusal = failure;
  return failure;
}

/* Carries the size that leaves the cropping entity down to the node. A scaler
 * on the way is to make @scaled of it, unless that is NULL. */
static gint
propagate (SelSubdevSelector *self, const SelSize *scaled)
{
  SelSize size;
  const SelSubdev *cropper = subdev_at (self, 0);
  gint failure = sel_pad_get_size (cropper->source, &size);

  /* A crop resets the colorimetry of rkisp1's ISP. */
  if (!failure)
    sel_subdev_set (cropper, SEL_STEP_SOURCE_SIZE, 0, sel_rect_of_size (size));
  for (guint i = 1; i < self->subdevs->len && !failure; i++) {
    failure = sel_subdev_pass (subdev_at (self, i), SEL_STEP_SINK_SIZE, &size);
    if (!failure && scaled && i == self->scaler) {
      size = *scaled;
      failure = sel_subdev_pass (subdev_at (self, i), SEL_STEP_COMPOSE, &size);
    }
  }
  /* Also if the frames have this size: on imx7-csi that may be by padding. */
  return failure ? failure : sel_queue_set_size (self->queue, size);
}

static gint
set (SelSelector *selector, guint32 target, guint32 flags, SelRect rect)
{
  SelSubdevSelector *self = (SelSubdevSelector *) selector;
  const SelSubdev *cropper = subdev_at (self, 0);
  gint failure = 0;

  self->is_changed = TRUE;
  if (scales_first (self))
    failure = denial_in (
        self, sel_subdev_set (cropper, SEL_STEP_COMPOSE, 0, selector->bounds));
  if (!failure)
    failure = sel_subdev_set (cropper, self->crop_step, flags, rect);
  return failure ? failure : denial_in (self, propagate (self, NULL));
}

/* Scales the whole picture so that the crop comes out at @size, if all of that
 * falls on whole pixels. */
static void
scale_first (SelSubdevSelector *self, SelSize size)
{
  const SelSubdev *cropper = subdev_at (self, 0);
  SelRect crop;

  if (get (&self->parent, V4L2_SEL_TGT_CROP, &crop) != 0)
    return;

  SelWindow all = sel_window_map (sel_window_of_rect (self->parent.bounds),
      sel_window_of_rect (crop), sel_window_of_rect (sel_rect_of_size (size)));
  SelRect scaled = sel_window_round (all);

  if (!sel_window_is_whole (all) || size.w > crop.w || size.h > crop.h)
    return;
  sel_subdev_set (
      cropper, SEL_STEP_COMPOSE, 0, sel_rect_of_size (sel_rect_size (scaled)));
  sel_subdev_set (cropper, SEL_STEP_SOURCE_CROP, 0,
      (SelRect){ -scaled.x, -scaled.y, size.w, size.h });
}

static gint
set_size (SelSelector *selector, SelSize size)
{
  SelSubdevSelector *self = (SelSubdevSelector *) selector;

  /* The node first: it is what tells whether another program is streaming. */
  if (!self->is_changed) {
    gint failure =
        sel_queue_set_size (self->queue, sel_subdev_selector_size (self));

    if (failure || !selector->has_crop)
      return failure;
  }
  if (selector->refusal)
    return EPERM;
  self->is_changed = TRUE;
  if (scales_first (self))
    scale_first (self, size);

  SelSize sent = size;
  SelRect crop;

  /* With the scaler further down, the crop leaves its entity at its own size.
   */
  if (self->scaler > 0 && get (selector, V4L2_SEL_TGT_CROP, &crop) == 0)
    sent = sel_rect_size (crop);

  gint failure = denial_in (
      self, sel_subdev_pass (subdev_at (self, 0), self->crop_step + 1, &sent));

  return failure ? failure : denial_in (self, propagate (self, &size));
}

/* Whether all that leaves the crop reaches the node, in frames of @size. */
static gboolean
is_continuous (const SelSubdevSelector *self, SelSize size)
{
  for (guint i = self->subdevs->len; i-- > 0;) {
    const SelSubdev *subdev = subdev_at (self, i);
    SelSize sent;

    if (sel_pad_get_size (subdev->source, &sent) != 0 ||
        !sel_size_equal (sent, size) ||
        sel_subdev_crops (
            subdev, i > 0 ? SEL_STEP_SINK_SIZE : self->crop_step + 1) ||
        (i > 0 && sel_pad_get_size (subdev->sink, &size) != 0))
      return FALSE;
  }
  return TRUE;
}

static gint
get_size (SelSelector *selector, SelSize *size)
{
  SelSubdevSelector *self = (SelSubdevSelector *) selector;
  gint failure = sel_queue_get_format (self->queue);

  *size = self->queue->layout.size;
  if (failure || !selector->has_crop)
    return failure;
  return is_continuous (self, *size) ? 0 : EPIPE;
}

static const SelSelectorOps ops = { get, set, get_size, set_size };

/* Before rkisp1's debayering, an odd row would swap the colours. And its source
 * crop follows the sink crop, so that the offset would be programmed twice. */
static gboolean
prefers_source_crop (const SelSubdev *subdev)
{
  gboolean debayers = sel_bus_format_is_bayer (&subdev->sink_format) &&
      !sel_bus_format_is_bayer (&subdev->source_format);

  return (debayers || !sel_subdev_scales (subdev)) &&
      !sel_subdev_crops (subdev, SEL_STEP_SINK_SIZE);
}

/* 0 if @subdev can crop, at the step then left in @self. */
static gint
find_crop_step (SelSubdevSelector *self, const SelSubdev *subdev, gint pad)
{
  gboolean on_source = prefers_source_crop (subdev);
  const SelStep steps[] = { on_source ? SEL_STEP_SOURCE_CROP
                                      : SEL_STEP_SINK_CROP,
    on_source ? SEL_STEP_SINK_CROP : SEL_STEP_SOURCE_CROP };
  gint failure = ENOTTY;

  for (guint i = 0; i < G_N_ELEMENTS (steps) && failure; i++) {
    SelPad candidate = sel_subdev_pad (subdev, steps[i]);

    if (sel_subdev_has (subdev, steps[i]) &&
        (pad < 0 || (guint) pad == candidate.index)) {
      self->crop_step = steps[i];
      failure = sel_subdev_check_crop (subdev, steps[i]);
    }
  }
  return failure;
}

static gchar *
describe_refusal (const SelEntity *entity, gint failure)
{
  if (failure == EPERM)
    return g_strdup_printf (
        _ ("The sub-device \"%s\" is read-only."), entity->name);
  return g_strdup_printf (
      _ ("The sub-device \"%s\" cannot crop."), entity->name);
}

/* Adds subdevs from the node upwards, up to the one that crops. Returns what
 * stands in the way, or NULL. */
static gchar *
walk_up (SelSubdevSelector *self, const SelEntity *named,
    const SelSubdevConfig *config, gboolean skips_idle_crops)
{
  const SelLink *out = sel_graph_link_into (self->graph, self->graph->node);

  while (out && self->subdevs->len < MAX_SUBDEVS) {
    SelEntity *entity = out->source.entity;
    const SelLink *in = sel_graph_link_into (self->graph, entity);
    SelSubdev subdev =
        sel_subdev_new (in ? (SelPad){ entity, in->sink.index, config->stream }
                           : (SelPad){ NULL },
            (SelPad){ entity, out->source.index, config->stream });

    g_array_prepend_val (self->subdevs, subdev);
    if (sel_graph_branches_beside (self->graph, out))
      return g_strdup_printf (
          _ ("The sub-device \"%s\" also feeds another capture node."),
          entity->name);
    if (out->sink.entity != self->graph->node && !sel_link_check (out, NULL))
      return g_strdup_printf (
          _ ("The link from the sub-device \"%s\" is mismatched."),
          entity->name);

    if (!named || entity == named) {
      gint failure = find_crop_step (self, &subdev, config->pad);

      if (!failure && skips_idle_crops && in &&
          sel_subdev_ignores_crop (&subdev, self->crop_step))
        failure = ENOTTY;
      if (!failure && sel_subdev_crops (&subdev, self->crop_step + 1))
        return g_strdup_printf (
            _ ("The sub-device \"%s\" is set to crop twice."), entity->name);
      if (!failure || named || failure == EPERM)
        return failure ? describe_refusal (entity, failure) : NULL;
    }
    if (in && sel_subdev_crops (&subdev, SEL_STEP_SINK_SIZE))
      return g_strdup_printf (
          _ ("The sub-device \"%s\" is set to crop as well."), entity->name);
    out = in;
  }
  return g_strdup (_ ("No sub-device of the camera can crop."));
}

/* On the i.MX8MP, rkisp1's resizer ignores its crop, and the ISP before it has
 * one. With nothing better above, such an entity is still good for scaling. */
static gchar *
find_cropper (SelSubdevSelector *self, const SelEntity *named,
    const SelSubdevConfig *config)
{
  g_autofree gchar *obstacle = walk_up (self, named, config, !named);

  if (!obstacle || named)
    return g_steal_pointer (&obstacle);
  g_array_set_size (self->subdevs, 0);
  return walk_up (self, named, config, FALSE);
}

static void
find_scaler (SelSubdevSelector *self)
{
  guint i = 0;

  while (i < self->subdevs->len && !sel_subdev_scales (subdev_at (self, i)))
    i++;

  gboolean is_found = i < self->subdevs->len;

  self->scaler = is_found ? i : 0;
  self->parent.scaler = sel_scaler_of (
      is_found, subdev_at (self, self->scaler)->source.entity->quirks);
  if (sel_subdev_is_bypassed (subdev_at (self, self->scaler))) {
    GST_DEBUG ("the scaler is not trusted with Bayer video");
    self->parent.scaler = SEL_SCALER_ABSENT;
  }
}

/* What ov2680 shows of @crop in frames of @size. */
static SelRect
centre_of (SelRect crop, SelRect size)
{
  gint binning = size.w <= crop.w / 2 && size.h <= crop.h / 2 ? 2 : 1;
  gint w = MIN (size.w * binning, crop.w), h = MIN (size.h * binning, crop.h);

  return (SelRect){ GST_ROUND_DOWN_2 (crop.x + (crop.w - w) / 2),
    GST_ROUND_DOWN_2 (crop.y + (crop.h - h) / 2), w, h };
}

/* A bus code names the pattern at the crop's origin, which is odd on mt9v032.
 * We name it at the corner of the bounds, so that has to be in phase. */
static SelRect
in_phase_with (SelRect bounds, SelRect crop)
{
  gint x = (crop.x - bounds.x) % 2, y = (crop.y - bounds.y) % 2;

  return (SelRect){ bounds.x + x, bounds.y + y, bounds.w - x, bounds.h - y };
}

/* With alternating fields, a pad's height is that of one field. */
static SelSize
frame_size (const SelSubdevSelector *self, guint32 field)
{
  gboolean is_halved = sel_field_is_interlaced (field) &&
      last_subdev (self)->source_format.field == V4L2_FIELD_ALTERNATE;

  return (SelSize){ self->size.w, self->size.h * (is_halved ? 2 : 1) };
}

static void
find_picture (SelSubdevSelector *self, SelQuirks quirks)
{
  SelSelector *selector = &self->parent;
  const SelSubdev *cropper = subdev_at (self, 0);
  SelRect crop = cropper->saved[self->crop_step];
  SelSize frame = frame_size (self,
      quirks & SEL_QUIRK_NEEDS_PAD_FIELD ? V4L2_FIELD_ALTERNATE
                                         : self->node_format.field);

  if (!self->obstacle && !sel_size_equal (frame, self->size))
    self->obstacle =
        g_strdup (_ ("Sub-devices are not used to crop alternating fields."));
  selector->has_crop = self->obstacle == NULL;
  selector->bounds = selector->default_crop = sel_rect_of_size (frame);
  if (!selector->has_crop)
    return;

  find_scaler (self);
  if (scales_first (self)) {
    SelStep input = sel_subdev_has (cropper, SEL_STEP_SINK_CROP)
        ? SEL_STEP_SINK_CROP
        : SEL_STEP_SINK_SIZE;

    selector->bounds = sel_rect_of_size (sel_rect_size (cropper->saved[input]));
    crop = sel_window_round (
        before_scaling (self, crop, cropper->saved[SEL_STEP_COMPOSE]));
  } else if (sel_pad_get_rect (sel_subdev_pad (cropper, self->crop_step),
                 V4L2_SEL_TGT_CROP_BOUNDS, &selector->bounds) != 0) {
    /* SUBDEV_G_CROP has no bounds to go with it. */
    selector->bounds = sel_subdev_has (cropper, SEL_STEP_SINK_SIZE)
        ? cropper->saved[SEL_STEP_SINK_SIZE]
        : (SelRect){ 0, 0, crop.x + crop.w, crop.y + crop.h };
  }
  if (!sel_rect_contains (selector->bounds, crop))
    selector->bounds = crop;
  if (sel_bus_format_is_bayer (&cropper->source_format))
    selector->bounds = in_phase_with (selector->bounds, crop);
  selector->default_crop =
      cropper->source.entity->quirks & SEL_QUIRK_CUTS_CENTRE
      ? centre_of (crop, cropper->saved[SEL_STEP_SOURCE_SIZE])
      : crop;
}

static gboolean
feeds_node (SelGraph *graph, const SelEntity *entity)
{
  const SelLink *link = sel_graph_link_into (graph, graph->node);

  for (guint i = 0; link && link->source.entity != entity && i < MAX_SUBDEVS;
       i++)
    link = sel_graph_link_into (graph, link->source.entity);
  return link && link->source.entity == entity;
}

/* A stream's number may change from entity to entity, but one must have it. */
static gboolean
check_stream (const SelSubdevSelector *self, guint stream, GError **error)
{
  for (guint i = 0; i < self->subdevs->len; i++)
    if (subdev_at (self, i)->source.stream == stream ||
        subdev_at (self, i)->sink.stream == stream)
      return TRUE;
  if (stream != 0)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
        _ ("No sub-device of device %s has a stream %u. Set \"subdev-stream\" "
           "to one that \"media-ctl -p\" shows."),
        self->queue->device->path, stream);
  return stream == 0;
}

/* imx7-csi pads the width, and at STREAMON wants the one before the padding. */
static void
save_node_format (SelSubdevSelector *self, SelSelector *node)
{
  SelRect compose;

  sel_queue_format_ioctl (self->queue, VIDIOC_G_FMT, &self->node_format);
  if (node->has_compose &&
      node->ops->get (node, V4L2_SEL_TGT_COMPOSE, &compose) == 0 &&
      sel_rect_equal (compose, sel_rect_of_size (self->size)))
    self->node_format.width = compose.w;
}

gboolean
sel_subdev_selector_open (SelQueue *queue, SelSelector *node, SelQuirks quirks,
    const SelSubdevConfig *config, SelSubdevSelector **result, GError **error)
{
  g_autoptr (SelGraph) graph = sel_graph_open (queue->device);
  const SelEntity *named =
      graph && config->name ? sel_graph_find (graph, config->name) : NULL;

  *result = NULL;
  if (config->name && (!named || !feeds_node (graph, named))) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
        _ ("No sub-device \"%s\" feeds device %s. \"media-ctl -p\" shows the "
           "entities and their links."),
        config->name, queue->device->path);
    return FALSE;
  }
  if (!graph)
    return TRUE;

  SelSubdevSelector *self = g_new0 (SelSubdevSelector, 1);

  self->parent.ops = &ops;
  self->queue = queue;
  self->graph = g_steal_pointer (&graph);
  self->subdevs = g_array_new (FALSE, FALSE, sizeof (SelSubdev));
  self->obstacle = find_cropper (self, named, config);

  gboolean has_stream = check_stream (self, config->stream, error);

  if (!has_stream || self->subdevs->len == 0 ||
      !sel_subdev_has (last_subdev (self), SEL_STEP_SOURCE_SIZE)) {
    sel_subdev_selector_free (self);
    return has_stream;
  }

  self->size = sel_rect_size (last_subdev (self)->saved[SEL_STEP_SOURCE_SIZE]);
  save_node_format (self, node);
  find_picture (self, quirks);
  GST_INFO ("%s",
      self->obstacle ? self->obstacle
                     : subdev_at (self, 0)->source.entity->name);
  *result = self;
  return TRUE;
}

gboolean
sel_subdev_selector_restore (SelSubdevSelector *self)
{
  struct v4l2_pix_format_mplane node_format = self->node_format;

  if (!self->is_changed)
    return FALSE;
  for (guint i = 0; i < self->subdevs->len; i++)
    sel_subdev_restore (subdev_at (self, i));
  sel_queue_format_ioctl (self->queue, VIDIOC_S_FMT, &node_format);
  self->is_changed = FALSE;
  return TRUE;
}

void
sel_subdev_selector_free (SelSubdevSelector *self)
{
  sel_subdev_selector_restore (self);
  g_array_unref (self->subdevs);
  sel_graph_free (self->graph);
  g_free (self->obstacle);
  g_free (self);
}

SelSelector *
sel_subdev_selector_upcast (SelSubdevSelector *self)
{
  return &self->parent;
}

const gchar *
sel_subdev_selector_obstacle (const SelSubdevSelector *self)
{
  return self->obstacle;
}

SelSize
sel_subdev_selector_size (const SelSubdevSelector *self)
{
  return frame_size (self, self->queue->field);
}

const struct v4l2_mbus_framefmt *
sel_subdev_selector_format (const SelSubdevSelector *self)
{
  return &last_subdev (self)->source_format;
}
