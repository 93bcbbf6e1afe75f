/* The media graph around a video node: entities and enabled links.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/v4l2/media/graph.h"

#include <fcntl.h>
#include <linux/media.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "ext/v4l2/device/nodes.h"

#define MAX_OBJECTS 65536
/* MEDIA_LNK_FL_LINK_TYPE, which shifts into the sign bit of an int. */
#define LINK_TYPE_MASK (0xfU << 28)

typedef struct {
  struct media_v2_topology counts;
  struct media_v2_entity *entities;
  struct media_v2_interface *interfaces;
  struct media_v2_pad *pads;
  struct media_v2_link *links;
} Topology;

static void
clear_topology (Topology *topology)
{
  g_free (topology->entities);
  g_free (topology->interfaces);
  g_free (topology->pads);
  g_free (topology->links);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Topology, clear_topology)

static gboolean
read_topology (gint fd, Topology *topology)
{
  struct media_v2_topology *counts = &topology->counts;

  if (sel_ioctl (fd, MEDIA_IOC_G_TOPOLOGY, counts) != 0 ||
      MAX (counts->num_entities, counts->num_interfaces) > MAX_OBJECTS ||
      MAX (counts->num_pads, counts->num_links) > MAX_OBJECTS)
    return FALSE;

  topology->entities =
      g_new0 (struct media_v2_entity, counts->num_entities + 1);
  topology->interfaces =
      g_new0 (struct media_v2_interface, counts->num_interfaces + 1);
  topology->pads = g_new0 (struct media_v2_pad, counts->num_pads + 1);
  topology->links = g_new0 (struct media_v2_link, counts->num_links + 1);

  /* The counts that we go by stay those that were allocated. */
  struct media_v2_topology request = *counts;

  request.ptr_entities = (guintptr) topology->entities;
  request.ptr_interfaces = (guintptr) topology->interfaces;
  request.ptr_pads = (guintptr) topology->pads;
  request.ptr_links = (guintptr) topology->links;
  return sel_ioctl (fd, MEDIA_IOC_G_TOPOLOGY, &request) == 0;
}

static void
free_entity (gpointer data)
{
  SelEntity *entity = data;

  if (entity->fd >= 0)
    close (entity->fd);
  g_free (entity->name);
  g_free (entity);
}

static SelEntity *
entity_by_id (SelGraph *graph, guint32 id)
{
  for (guint i = 0; i < graph->entities->len; i++) {
    SelEntity *entity = graph->entities->pdata[i];

    if (entity->id == id)
      return entity;
  }
  return NULL;
}

static SelEntity *
entity_by_number (SelGraph *graph, dev_t number)
{
  for (guint i = 0; i < graph->entities->len && number != 0; i++) {
    SelEntity *entity = graph->entities->pdata[i];

    if (entity->number == number)
      return entity;
  }
  return NULL;
}

static SelPad
pad_by_id (SelGraph *graph, const Topology *topology, guint32 id)
{
  for (guint i = 0; i < topology->counts.num_pads; i++)
    if (topology->pads[i].id == id)
      return (SelPad){ entity_by_id (graph, topology->pads[i].entity_id),
        topology->pads[i].index };
  return (SelPad){ NULL };
}

static void
add_interface (
    SelGraph *graph, const Topology *topology, const struct media_v2_link *link)
{
  SelEntity *entity = entity_by_id (graph, link->sink_id);

  for (guint i = 0; i < topology->counts.num_interfaces && entity; i++) {
    const struct media_v2_interface *interface = &topology->interfaces[i];

    if (interface->id != link->source_id)
      continue;
    entity->number =
        makedev (interface->devnode.major, interface->devnode.minor);
    entity->is_video_node = interface->intf_type != MEDIA_INTF_T_V4L_SUBDEV;
  }
}

static void
add_link (
    SelGraph *graph, const Topology *topology, const struct media_v2_link *link)
{
  guint32 type = link->flags & LINK_TYPE_MASK;

  if (type == MEDIA_LNK_FL_INTERFACE_LINK)
    add_interface (graph, topology, link);
  if (type != MEDIA_LNK_FL_DATA_LINK || !(link->flags & MEDIA_LNK_FL_ENABLED))
    return;

  SelLink ours = { pad_by_id (graph, topology, link->source_id),
    pad_by_id (graph, topology, link->sink_id) };

  if (ours.source.entity && ours.sink.entity)
    g_array_append_val (graph->links, ours);
}

static SelGraph *
graph_from_topology (const Topology *topology)
{
  SelGraph *graph = g_new0 (SelGraph, 1);

  graph->entities = g_ptr_array_new_with_free_func (free_entity);
  graph->links = g_array_new (FALSE, FALSE, sizeof (SelLink));
  for (guint i = 0; i < topology->counts.num_entities; i++) {
    SelEntity *entity = g_new0 (SelEntity, 1);

    entity->id = topology->entities[i].id;
    entity->name = SEL_DRIVER_TEXT (topology->entities[i].name);
    entity->is_scaler =
        topology->entities[i].function == MEDIA_ENT_F_PROC_VIDEO_SCALER;
    entity->quirks = sel_quirks_of_entity (entity->name);
    entity->fd = -1;
    g_ptr_array_add (graph->entities, entity);
  }
  for (guint i = 0; i < topology->counts.num_links; i++)
    add_link (graph, topology, &topology->links[i]);
  return graph;
}

static SelGraph *
read_graph (const gchar *path)
{
  g_auto (Topology) topology = { 0 };
  gint fd = open (path, O_RDONLY | O_CLOEXEC);

  if (fd < 0)
    return NULL;

  gboolean is_read = read_topology (fd, &topology);

  close (fd);
  return is_read ? graph_from_topology (&topology) : NULL;
}

SelGraph *
sel_graph_open (SelDevice *device)
{
  g_auto (GStrv) paths = sel_nodes_list (SEL_MEDIA_NODES);
  dev_t number = sel_nodes_number (device->path);

  for (GStrv path = paths; *path; path++) {
    SelGraph *graph = read_graph (*path);

    if (graph && (graph->node = entity_by_number (graph, number)))
      return graph;
    g_clear_pointer (&graph, sel_graph_free);
  }
  return NULL;
}

void
sel_graph_free (SelGraph *graph)
{
  g_array_unref (graph->links);
  g_ptr_array_unref (graph->entities);
  g_free (graph);
}

SelEntity *
sel_graph_find (SelGraph *graph, const gchar *name_or_path)
{
  for (guint i = 0; i < graph->entities->len; i++) {
    SelEntity *entity = graph->entities->pdata[i];

    if (g_str_equal (entity->name, name_or_path))
      return entity;
  }
  return entity_by_number (graph, sel_nodes_number (name_or_path));
}

static const SelLink *
link_at (SelGraph *graph, guint index)
{
  return &g_array_index (graph->links, SelLink, index);
}

const SelLink *
sel_graph_link_into (SelGraph *graph, const SelEntity *entity)
{
  const SelLink *found = NULL;

  for (guint i = 0; i < graph->links->len; i++) {
    const SelLink *link = link_at (graph, i);

    /* What a video node feeds an ISP is parameters. */
    if (link->sink.entity != entity || link->source.entity->is_video_node)
      continue;
    if (found)
      return NULL;
    found = link;
  }
  return found;
}

SelDevice *
sel_entity_open_capture (const SelEntity *entity, GError **error)
{
  g_autofree gchar *path = sel_nodes_find (SEL_VIDEO_NODES, entity->number);

  return path ? sel_device_open (path, SEL_DEVICE_CAPTURE, error) : NULL;
}

/* Nodes for statistics and embedded data do not count. One that we may not open
 * does. */
static gboolean
is_capture_node (const SelEntity *entity)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (SelDevice) device = sel_entity_open_capture (entity, &error);

  return device ||
      !g_error_matches (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS);
}

static gboolean
reaches_capture_node (
    SelGraph *graph, SelEntity *entity, const SelLink *except, GHashTable *seen)
{
  if (!g_hash_table_add (seen, entity))
    return FALSE;
  if (entity->is_video_node)
    return entity != graph->node && is_capture_node (entity);

  for (guint i = 0; i < graph->links->len; i++) {
    const SelLink *link = link_at (graph, i);

    if (link != except && link->source.entity == entity &&
        reaches_capture_node (graph, link->sink.entity, except, seen))
      return TRUE;
  }
  return FALSE;
}

gboolean
sel_graph_branches_beside (SelGraph *graph, const SelLink *link)
{
  g_autoptr (GHashTable) seen = g_hash_table_new (NULL, NULL);

  return reaches_capture_node (graph, link->source.entity, link, seen);
}

GArray *
sel_graph_pipeline (SelGraph *graph)
{
  g_autoptr (GHashTable) reached = g_hash_table_new (NULL, NULL);
  GArray *pipeline = g_array_new (FALSE, FALSE, sizeof (SelLink));
  guint before;

  g_hash_table_add (reached, graph->node);
  do {
    before = pipeline->len;
    for (guint i = 0; i < graph->links->len; i++) {
      SelLink *link = &g_array_index (graph->links, SelLink, i);

      if ((g_hash_table_contains (reached, link->source.entity) ||
              g_hash_table_contains (reached, link->sink.entity)) &&
          g_hash_table_add (reached, link)) {
        g_hash_table_add (reached, link->source.entity);
        g_hash_table_add (reached, link->sink.entity);
        g_array_append_val (pipeline, *link);
      }
    }
  } while (pipeline->len > before);
  return pipeline;
}
