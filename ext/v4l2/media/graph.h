/* The media graph around a video node: entities and enabled links.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/selection/quirks.h"

G_BEGIN_DECLS

typedef struct {
  guint32 id;
  gchar *name;
  gboolean is_video_node, is_scaler;
  SelQuirks quirks;
  /* Of its node; 0 if it has none. */
  dev_t number;

  /* A sub-device's node, opened when first needed. */
  gint fd;
  gboolean is_read_only, knows_streams;
  /* It has no TRY rectangles: mt9m111, mt9m001, mt9t112. */
  gboolean lacks_trial;
} SelEntity;

typedef struct {
  SelEntity *entity;
  guint32 index;
  guint32 stream;
} SelPad;

typedef struct {
  SelPad source, sink;
} SelLink;

typedef struct {
  GPtrArray *entities;
  /* The enabled links that carry data. */
  GArray *links;
  /* The entity of the device that the graph was opened for. */
  SelEntity *node;
} SelGraph;

/* NULL if no media device has @device in its graph. */
SelGraph *sel_graph_open (SelDevice *device);
void sel_graph_free (SelGraph *graph);

/* By entity name, or by the path of its node. */
SelEntity *sel_graph_find (SelGraph *graph, const gchar *name_or_path);

/* The link that brings @entity its picture; NULL if none or several do. */
const SelLink *sel_graph_link_into (SelGraph *graph, const SelEntity *entity);

/* Whether video leaves @link's source entity for a capture node by another link
 * as well. */
gboolean sel_graph_branches_beside (SelGraph *graph, const SelLink *link);

/* The links, as SelLink, that are connected to the node in any direction. The
 * kernel checks all of them when a stream starts. */
GArray *sel_graph_pipeline (SelGraph *graph);

/* Opens the video node of @entity; NULL unless it captures video. */
SelDevice *sel_entity_open_capture (const SelEntity *entity, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SelGraph, sel_graph_free)

G_END_DECLS
