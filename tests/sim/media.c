/* The media controller's view of a board: entities, pads and links.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/sim/model.h"

#include <linux/media.h>
#include <linux/version.h>
#include <string.h>
#include <sys/sysmacros.h>

/* As in the kernel, an id's top byte tells the kind of object. */
#define ENTITY_ID(device) ((device)->minor + 1)
#define PAD_ID(device, index) (1U << 24 | ((device)->minor * 2 + (index) + 1))
#define LINK_ID(number) (2U << 24 | ((number) + 1))
#define INTERFACE_ID(device) (3U << 24 | ENTITY_ID (device))

typedef struct {
  SIM_LIST (struct media_v2_entity) entities;
  SIM_LIST (struct media_v2_interface) interfaces;
  SIM_LIST (struct media_v2_pad) pads;
  SIM_LIST (struct media_v2_link) links;
} Graph;

#define APPEND(list) (&(list).v[next_slot (&(list).n)])

static guint
next_slot (guint *n)
{
  g_assert (*n < SIM_LIST_MAX);
  return (*n)++;
}

static guint32
function_of (const SimProfile *profile)
{
  if (profile->kind == SIM_SENSOR)
    return MEDIA_ENT_F_CAM_SENSOR;
  if (profile->kind != SIM_SUBDEV)
    return MEDIA_ENT_F_IO_V4L;
  return profile->scaler ? MEDIA_ENT_F_PROC_VIDEO_SCALER
                         : MEDIA_ENT_F_VID_IF_BRIDGE;
}

static guint32
source_pad (const SimDevice *device)
{
  return device->profile.kind == SIM_SENSOR ? 0 : 1;
}

static void
add_link (Graph *graph, guint32 source, guint32 sink, guint32 flags)
{
  guint32 id = LINK_ID (graph->links.n);

  *APPEND (graph->links) = (struct media_v2_link){ id, source, sink, flags };
}

static void
add_pad (Graph *graph, const SimDevice *device, guint32 index, guint32 flags)
{
  *APPEND (graph->pads) = (struct media_v2_pad){ PAD_ID (device, index),
    ENTITY_ID (device), flags, index };
}

static void
add_interface (Graph *graph, const SimDevice *device)
{
  *APPEND (graph->interfaces) =
      (struct media_v2_interface){ INTERFACE_ID (device),
        sim_device_is_subdev (device) ? MEDIA_INTF_T_V4L_SUBDEV
                                      : MEDIA_INTF_T_V4L_VIDEO,
        .devnode = { major (sim_device_number (device)), device->minor } };
  add_link (graph, INTERFACE_ID (device), ENTITY_ID (device),
      MEDIA_LNK_FL_INTERFACE_LINK | MEDIA_LNK_FL_ENABLED |
          MEDIA_LNK_FL_IMMUTABLE);
}

static void
add_entity (Graph *graph, const SimDevice *device)
{
  struct media_v2_entity *entity = APPEND (graph->entities);
  const SimDevice *off = device->disabled_upstream, *on = device->upstream;

  entity->id = ENTITY_ID (device);
  entity->function = function_of (&device->profile);
  g_strlcpy (entity->name, device->profile.name, sizeof entity->name);

  /* The source pad and the disabled link come first, to catch a client that
   * goes by the order and not by index and flags. */
  if (sim_device_is_subdev (device))
    add_pad (graph, device, source_pad (device), MEDIA_PAD_FL_SOURCE);
  if (device->profile.kind != SIM_SENSOR)
    add_pad (graph, device, 0, MEDIA_PAD_FL_SINK);
  if (off)
    add_link (graph, PAD_ID (off, source_pad (off)), PAD_ID (device, 0), 0);
  if (on)
    add_link (graph, PAD_ID (on, source_pad (on)), PAD_ID (device, 0),
        MEDIA_LNK_FL_ENABLED);
  if (device->path[0])
    add_interface (graph, device);
}

/* Sets @room to @count, and tells whether the items were too many for it. */
static gboolean
overflows (guint64 address, gpointer room, gconstpointer items, guint32 count,
    gsize item_size)
{
  guint32 before;

  memcpy (&before, room, sizeof before);
  memcpy (room, &count, sizeof count);
  if (address && before >= count)
    memcpy ((gpointer) (guintptr) address, items, count * item_size);
  return address && before < count;
}

#define OVERFLOWS(topology, graph, what) \
  overflows ((topology)->ptr_##what, \
      (guint8 *) (topology) + offsetof (struct media_v2_topology, num_##what), \
      (graph).what.v, (graph).what.n, sizeof (graph).what.v[0])

static gint
get_topology (SimFile *file, gpointer arg)
{
  struct media_v2_topology *topology = arg;
  Graph graph = { 0 };
  gboolean full = FALSE;

  for (guint i = 0; i < sim_devices->len; i++) {
    const SimDevice *device = sim_devices->pdata[i];

    if (device->board == file->device->board && device != file->device)
      add_entity (&graph, device);
  }
  topology->topology_version = 1;
  full |= OVERFLOWS (topology, graph, entities);
  full |= OVERFLOWS (topology, graph, interfaces);
  full |= OVERFLOWS (topology, graph, pads);
  full |= OVERFLOWS (topology, graph, links);
  return full ? ENOSPC : 0;
}

static gint
get_device_info (SimFile *file, gpointer arg)
{
  struct media_device_info *info = memset (arg, 0, sizeof *info);

  g_strlcpy (info->driver, file->device->profile.driver, sizeof info->driver);
  g_strlcpy (info->model, "Simulated board", sizeof info->model);
  g_snprintf (
      info->bus_info, sizeof info->bus_info, SIM_BUS_INFO, file->device->board);
  info->media_version = info->driver_version = LINUX_VERSION_CODE;
  return 0;
}

const SimIoctl sim_media_ioctls[] = {
  { MEDIA_IOC_DEVICE_INFO, "DEVICE_INFO", get_device_info },
  { MEDIA_IOC_G_TOPOLOGY, "G_TOPOLOGY", get_topology },
  { 0 },
};
