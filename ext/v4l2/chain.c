/* Selection on a sub-device, carried down the links to the capture node.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "ext/v4l2/chain.h"

#include <glib/gi18n-lib.h>

#include "ext/v4l2/debug.h"
#include "ext/v4l2/links.h"
#include "ext/v4l2/stage.h"

#define MAX_STAGES 32

struct _SelChain {
  SelSelector parent;
  SelPort *port;
  SelGraph *graph;
  /* From the entity that crops down to the one that feeds the node. */
  GArray *stages;
  SelStep crop_step;
  gchar *obstacle;

  SelSize size;
  struct v4l2_pix_format_mplane node_format;
  gboolean is_changed;
};

static const SelStage *
stage_at (const SelChain *chain, guint index)
{
  return &g_array_index (chain->stages, SelStage, index);
}

static const SelStage *
last_stage (const SelChain *chain)
{
  return stage_at (chain, chain->stages->len - 1);
}

/* imx8-isi crops what it has scaled. To the negotiation, it crops first. */
static gboolean
scales_first (const SelChain *chain)
{
  return chain->crop_step == SEL_STEP_SOURCE_CROP &&
      sel_stage_has (stage_at (chain, 0), SEL_STEP_COMPOSE);
}

static SelWindow
before_scaling (const SelChain *chain, SelRect crop, SelRect compose)
{
  return sel_window_map (sel_window_of_rect (crop),
      sel_window_of_rect (sel_rect_of_size (sel_rect_size (compose))),
      sel_window_of_rect (chain->parent.bounds));
}

static gint
get (SelSelector *selector, guint32 target, SelRect *rect)
{
  SelChain *chain = (SelChain *) selector;
  const SelStage *cropper = stage_at (chain, 0);
  gint failure = sel_stage_get (cropper, chain->crop_step, rect);
  SelRect compose;

  if (failure || !scales_first (chain) ||
      (failure = sel_stage_get (cropper, SEL_STEP_COMPOSE, &compose)))
    return failure;

  SelWindow crop = before_scaling (chain, *rect, compose);

  *rect = sel_window_round (crop);
  return sel_window_is_whole (crop) ? 0 : ERANGE;
}

/* Only these failures end our changes. Whatever another leaves mismatched shows
 * in get_size(). */
static gint
denial_in (SelChain *chain, gint failure)
{
  if (failure != EBUSY && failure != EPERM)
    return 0;
  chain->parent.refusal = failure;
  return failure;
}

/* Carries the size that leaves the cropping entity down to the node. */
static gint
propagate (SelChain *chain)
{
  SelSize size;
  gint failure = sel_pad_get_size (stage_at (chain, 0)->source, &size);

  for (guint i = 1; i < chain->stages->len && !failure; i++)
    failure = sel_stage_pass (stage_at (chain, i), SEL_STEP_SINK_SIZE, &size);
  /* A streaming node takes no format, not even its own. */
  if (failure || sel_size_equal (size, chain->port->layout.size))
    return failure;
  return sel_port_set_size (chain->port, size);
}

static gint
set (SelSelector *selector, guint32 target, guint32 flags, SelRect rect)
{
  SelChain *chain = (SelChain *) selector;
  const SelStage *cropper = stage_at (chain, 0);
  gint failure = 0;

  chain->is_changed = TRUE;
  if (scales_first (chain))
    failure = denial_in (
        chain, sel_stage_set (cropper, SEL_STEP_COMPOSE, 0, selector->bounds));
  if (!failure)
    failure = sel_stage_set (cropper, chain->crop_step, flags, rect);
  return failure ? failure : denial_in (chain, propagate (chain));
}

/* Scales the whole picture so that the crop comes out at @size, if all of that
 * falls on whole pixels. */
static void
scale_first (SelChain *chain, SelSize size)
{
  const SelStage *cropper = stage_at (chain, 0);
  SelRect crop;

  if (get (&chain->parent, V4L2_SEL_TGT_CROP, &crop) != 0)
    return;

  SelWindow all = sel_window_map (sel_window_of_rect (chain->parent.bounds),
      sel_window_of_rect (crop), sel_window_of_rect (sel_rect_of_size (size)));
  SelRect scaled = sel_window_round (all);

  if (!sel_window_is_whole (all) || size.w > crop.w || size.h > crop.h)
    return;
  sel_stage_set (
      cropper, SEL_STEP_COMPOSE, 0, sel_rect_of_size (sel_rect_size (scaled)));
  sel_stage_set (cropper, SEL_STEP_SOURCE_CROP, 0,
      (SelRect){ -scaled.x, -scaled.y, size.w, size.h });
}

static gint
set_size (SelSelector *selector, SelSize size)
{
  SelChain *chain = (SelChain *) selector;

  /* The node first: it is what tells whether another program is streaming. */
  if (!chain->is_changed) {
    gint failure = sel_port_set_size (chain->port, chain->size);

    if (failure || !selector->has_crop)
      return failure;
  }
  if (selector->refusal)
    return EPERM;
  chain->is_changed = TRUE;
  if (scales_first (chain))
    scale_first (chain, size);

  gint failure = denial_in (
      chain, sel_stage_pass (stage_at (chain, 0), chain->crop_step + 1, &size));

  return failure ? failure : denial_in (chain, propagate (chain));
}

/* Whether all that leaves the crop reaches the node, in frames of @size. */
static gboolean
is_continuous (const SelChain *chain, SelSize size)
{
  for (guint i = chain->stages->len; i-- > 0;) {
    const SelStage *stage = stage_at (chain, i);
    SelSize sent;

    if (sel_pad_get_size (stage->source, &sent) != 0 ||
        !sel_size_equal (sent, size) ||
        sel_stage_cuts (
            stage, i > 0 ? SEL_STEP_SINK_SIZE : chain->crop_step + 1) ||
        (i > 0 && sel_pad_get_size (stage->sink, &size) != 0))
      return FALSE;
  }
  return TRUE;
}

static gint
get_size (SelSelector *selector, SelSize *size)
{
  SelChain *chain = (SelChain *) selector;
  gint failure = sel_port_read (chain->port);

  *size = chain->port->layout.size;
  if (failure || !selector->has_crop)
    return failure;
  return is_continuous (chain, *size) ? 0 : EPIPE;
}

static const SelSelectorOps ops = { get, set, get_size, set_size };

/* 0 if @stage can crop, at the step then left in the chain. */
static gint
find_crop_step (SelChain *chain, const SelStage *stage, gint pad)
{
  const SelStep steps[] = { SEL_STEP_SINK_CROP, SEL_STEP_SOURCE_CROP };
  gint failure = ENOTTY;

  for (guint i = 0; i < G_N_ELEMENTS (steps) && failure; i++) {
    SelPad candidate = sel_stage_pad (stage, steps[i]);

    if (sel_stage_has (stage, steps[i]) &&
        (pad < 0 || (guint) pad == candidate.index)) {
      chain->crop_step = steps[i];
      failure = sel_stage_check_crop (stage, steps[i]);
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

/* Adds stages from the node upwards, up to the one that crops. Returns what
 * stands in the way, or NULL. */
static gchar *
walk_up (SelChain *chain, const SelEntity *named, const SelSubdevChoice *choice)
{
  const SelLink *out = sel_graph_link_into (chain->graph, chain->graph->node);

  while (out && chain->stages->len < MAX_STAGES) {
    SelEntity *entity = out->source.entity;
    const SelLink *in = sel_graph_link_into (chain->graph, entity);
    SelStage stage =
        sel_stage_new (in ? (SelPad){ entity, in->sink.index, choice->stream }
                          : (SelPad){ NULL },
            (SelPad){ entity, out->source.index, choice->stream });

    g_array_prepend_val (chain->stages, stage);
    if (sel_graph_branches_beside (chain->graph, out))
      return g_strdup_printf (
          _ ("The sub-device \"%s\" also feeds another capture node."),
          entity->name);
    if (out->sink.entity != chain->graph->node && !sel_link_check (out, NULL))
      return g_strdup_printf (
          _ ("The link from the sub-device \"%s\" is mismatched."),
          entity->name);

    if (!named || entity == named) {
      gint failure = find_crop_step (chain, &stage, choice->pad);

      if (!failure && sel_stage_cuts (&stage, chain->crop_step + 1))
        return g_strdup_printf (
            _ ("The sub-device \"%s\" is set to crop twice."), entity->name);
      if (!failure || named || failure == EPERM)
        return failure ? describe_refusal (entity, failure) : NULL;
    }
    if (in && sel_stage_cuts (&stage, SEL_STEP_SINK_SIZE))
      return g_strdup_printf (
          _ ("The sub-device \"%s\" is set to crop as well."), entity->name);
    out = in;
  }
  return g_strdup (_ ("No sub-device of the camera can crop."));
}

static void
find_picture (SelChain *chain)
{
  SelSelector *selector = &chain->parent;
  const SelStage *cropper = stage_at (chain, 0);
  SelRect crop = cropper->saved[chain->crop_step];

  selector->has_crop = chain->obstacle == NULL;
  selector->bounds = selector->initial = sel_rect_of_size (chain->size);
  if (!selector->has_crop)
    return;

  if (scales_first (chain)) {
    SelStep input = sel_stage_has (cropper, SEL_STEP_SINK_CROP)
        ? SEL_STEP_SINK_CROP
        : SEL_STEP_SINK_SIZE;

    selector->bounds = sel_rect_of_size (sel_rect_size (cropper->saved[input]));
    crop = sel_window_round (
        before_scaling (chain, crop, cropper->saved[SEL_STEP_COMPOSE]));
  } else if (sel_pad_get_rect (sel_stage_pad (cropper, chain->crop_step),
                 V4L2_SEL_TGT_CROP_BOUNDS, &selector->bounds) != 0) {
    /* SUBDEV_G_CROP has no bounds to go with it. */
    selector->bounds = sel_stage_has (cropper, SEL_STEP_SINK_SIZE)
        ? cropper->saved[SEL_STEP_SINK_SIZE]
        : (SelRect){ 0, 0, crop.x + crop.w, crop.y + crop.h };
  }
  if (!sel_rect_contains (selector->bounds, crop))
    selector->bounds = crop;
  selector->initial = crop;
}

static gboolean
feeds_node (SelGraph *graph, const SelEntity *entity)
{
  const SelLink *link = sel_graph_link_into (graph, graph->node);

  for (guint i = 0; link && link->source.entity != entity && i < MAX_STAGES;
       i++)
    link = sel_graph_link_into (graph, link->source.entity);
  return link && link->source.entity == entity;
}

/* A stream's number may change from entity to entity, but one must have it. */
static gboolean
check_stream (const SelChain *chain, guint stream, GError **error)
{
  for (guint i = 0; i < chain->stages->len; i++)
    if (stage_at (chain, i)->source.stream == stream ||
        stage_at (chain, i)->sink.stream == stream)
      return TRUE;
  if (stream != 0)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
        _ ("No sub-device of device %s has a stream %u. Set \"subdev-stream\" "
           "to one that \"media-ctl -p\" shows."),
        chain->port->device->path, stream);
  return stream == 0;
}

gboolean
sel_chain_open (SelPort *port, const SelSubdevChoice *choice, SelChain **result,
    GError **error)
{
  g_autoptr (SelGraph) graph = sel_graph_open (port->device);
  const SelEntity *named =
      graph && choice->name ? sel_graph_find (graph, choice->name) : NULL;

  *result = NULL;
  if (choice->name && (!named || !feeds_node (graph, named))) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
        _ ("No sub-device \"%s\" feeds device %s. \"media-ctl -p\" shows the "
           "entities and their links."),
        choice->name, port->device->path);
    return FALSE;
  }
  if (!graph)
    return TRUE;

  SelChain *chain = g_new0 (SelChain, 1);

  chain->parent.ops = &ops;
  chain->port = port;
  chain->graph = g_steal_pointer (&graph);
  chain->stages = g_array_new (FALSE, FALSE, sizeof (SelStage));
  chain->obstacle = walk_up (chain, named, choice);

  gboolean has_stream = check_stream (chain, choice->stream, error);

  if (!has_stream || chain->stages->len == 0 ||
      !sel_stage_has (last_stage (chain), SEL_STEP_SOURCE_SIZE)) {
    sel_chain_free (chain);
    return has_stream;
  }

  chain->size = sel_rect_size (last_stage (chain)->saved[SEL_STEP_SOURCE_SIZE]);
  sel_port_exchange (port, VIDIOC_G_FMT, &chain->node_format);
  find_picture (chain);
  GST_INFO ("%s",
      chain->obstacle ? chain->obstacle
                      : stage_at (chain, 0)->source.entity->name);
  *result = chain;
  return TRUE;
}

gboolean
sel_chain_restore (SelChain *chain)
{
  struct v4l2_pix_format_mplane node_format = chain->node_format;

  if (!chain->is_changed)
    return FALSE;
  for (guint i = 0; i < chain->stages->len; i++)
    sel_stage_restore (stage_at (chain, i));
  sel_port_exchange (chain->port, VIDIOC_S_FMT, &node_format);
  chain->is_changed = FALSE;
  return TRUE;
}

void
sel_chain_free (SelChain *chain)
{
  sel_chain_restore (chain);
  g_array_unref (chain->stages);
  sel_graph_free (chain->graph);
  g_free (chain->obstacle);
  g_free (chain);
}

SelSelector *
sel_chain_selector (SelChain *chain)
{
  return &chain->parent;
}

const gchar *
sel_chain_obstacle (const SelChain *chain)
{
  return chain->obstacle;
}

SelSize
sel_chain_size (const SelChain *chain)
{
  return chain->size;
}

guint32
sel_chain_bus_code (const SelChain *chain)
{
  return last_stage (chain)->source_format.code;
}
