/* The loaded devices: their nodes, links and first state.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/sim/model.h"

#include <pthread.h>
#include <sys/sysmacros.h>

#define VIDEO_MAJOR 81
#define MEDIA_MAJOR 240

GPtrArray *sim_devices;

/* Recursive, because the simulator's own calls of libc pass its hooks too. */
static pthread_mutex_t lock = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;

void
sim_lock (void)
{
  pthread_mutex_lock (&lock);
}

void
sim_unlock (void)
{
  pthread_mutex_unlock (&lock);
}

/* A forked child has none of the threads that may have held the lock. */
static void
renew_lock (void)
{
  lock = (pthread_mutex_t) PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
}

__attribute__ ((constructor)) static void
load_from_environment (void)
{
  const gchar *spec = g_getenv ("V4L2SIM");

  pthread_atfork (NULL, NULL, renew_lock);
  if (spec && *spec)
    sim_load ("%s", spec);
}

gboolean
sim_device_is_subdev (const SimDevice *device)
{
  return device->profile.kind == SIM_SENSOR ||
      device->profile.kind == SIM_SUBDEV;
}

dev_t
sim_device_number (const SimDevice *device)
{
  return makedev (device->profile.kind == SIM_MEDIA ? MEDIA_MAJOR : VIDEO_MAJOR,
      device->minor);
}

static SimDevice *
find_from (guint first, const gchar *name)
{
  for (guint i = first; sim_devices && *name && i < sim_devices->len; i++) {
    SimDevice *device = sim_devices->pdata[i];

    if (g_str_equal (device->path, name) ||
        g_str_equal (device->profile.name, name))
      return device;
  }
  return NULL;
}

SimDevice *
sim_device_find (const gchar *path_or_name)
{
  return find_from (0, path_or_name);
}

void
sim_device_initial_geometry (const SimDevice *device, SimGeometry *geometry)
{
  const SimProfile *profile = &device->profile;
  SimRect bounds = profile->bounds;

  if (profile->sink_size.w)
    bounds = profile->sink_size;
  else if (device->upstream)
    bounds = sim_size (device->upstream->signal.w, device->upstream->signal.h);

  geometry->bus_code = profile->bus_codes.v[0];
  geometry->source_code = profile->source_code ? (guint32) profile->source_code
                                               : geometry->bus_code;
  geometry->quantization = profile->quantization;
  if (sim_device_is_subdev (device))
    geometry->grid = sim_size (1, 1);
  if (profile->kind == SIM_OUTPUT) {
    sim_display_set_size (profile, geometry, sim_size (bounds.w, bounds.h));
    return;
  }
  sim_geometry_reset (profile, geometry, bounds,
      profile->default_crop.w ? profile->default_crop : bounds);
  if (sim_habit_pads_width (profile))
    sim_habit_set_frame (profile, geometry, bounds);
  if (profile->size.w)
    sim_geometry_set_frame (
        profile, geometry, profile->size, profile->on_format);
}

SimContext *
sim_context_new (const SimDevice *device)
{
  SimContext *context = g_rc_box_new0 (SimContext);

  sim_context_reset_formats (&device->profile, context);
  sim_device_initial_geometry (device, &context->geometry);
  context->applied = context->geometry;
  return context;
}

/* Makes @context the one that sim_state() tells of. */
void
sim_device_watch (SimDevice *device, SimContext *context)
{
  SimContext *before = device->context;

  device->context = g_rc_box_acquire (context);
  g_rc_box_release (before);
}

static void
device_clear (gpointer data)
{
  SimDevice *device = data;

  g_rc_box_release (device->context);
  g_hash_table_unref (device->counts);
  g_clear_pointer (&device->upstream, sim_device_unref);
}

void
sim_device_unref (gpointer device)
{
  g_rc_box_release_full (device, device_clear);
}

void
sim_device_unplug (SimDevice *device)
{
  device->unplugged = TRUE;
  device->generation++;
  sim_queue_free (device, &device->context->capture);
  if (device->profile.kind == SIM_OUTPUT)
    sim_queue_free (device, &device->context->output);
  sim_wake ();
}

static const gchar *
node_prefix (const SimDevice *device)
{
  if (device->profile.kind == SIM_MEDIA)
    return "/dev/media";
  return sim_device_is_subdev (device) ? "/dev/v4l-subdev" : "/dev/video";
}

static void
add_device (const SimProfile *profile, guint board)
{
  SimDevice *device = g_rc_box_new0 (SimDevice);
  guint number = 0;

  device->profile = *profile;
  device->board = board;
  device->minor = sim_devices->len;
  device->standard = V4L2_STD_PAL;
  device->counts = g_hash_table_new (NULL, NULL);
  sim_controls_reset (device);

  for (guint i = 0; i < sim_devices->len; i++) {
    const SimDevice *other = sim_devices->pdata[i];

    number += g_str_has_prefix (other->path, node_prefix (device));
  }
  if (profile->has_node)
    g_snprintf (device->path, sizeof device->path, "%s%u", node_prefix (device),
        number);
  g_ptr_array_add (sim_devices, device);
}

static SimDevice *
find_entity (guint first, const gchar *name)
{
  SimDevice *entity = find_from (first, name);

  if (*name && !entity)
    g_error ("v4l2sim: a link from \"%s\", which does not exist", name);
  return entity;
}

/* Upstream first, since each entity starts with the size that it is fed. */
static void
connect_device (SimDevice *device, guint first)
{
  SimProfile *profile = &device->profile;
  SimDevice *upstream = find_entity (first, profile->from);

  if (device->context)
    return;
  if (upstream) {
    connect_device (upstream, first);
    device->upstream = g_rc_box_acquire (upstream);
  }
  device->disabled_upstream = find_entity (first, profile->disabled_from);

  /* A camera with only a list of sizes sees as much as the largest shows. */
  if (profile->sizes.n > 0 && !profile->crop && profile->mode_crops.n == 0) {
    profile->bounds = profile->sizes.v[0];
    for (const SimRect *size = profile->sizes.v;
         size < profile->sizes.v + profile->sizes.n; size++) {
      if (size->w * size->h > profile->bounds.w * profile->bounds.h)
        profile->bounds = *size;
    }
  }
  device->context = sim_context_new (device);
  device->signal = sim_device_is_subdev (device)
      ? device->context->geometry.source_crop
      : device->context->geometry.bounds;
}

static void
add_board (const GArray *profiles, guint board)
{
  guint first = sim_devices->len;

  for (guint i = 0; i < profiles->len; i++)
    add_device (&g_array_index (profiles, SimProfile, i), board);
  if (profiles->len > 1) {
    SimProfile media = g_array_index (profiles, SimProfile, 0);

    media.kind = SIM_MEDIA;
    media.fail.n = media.missing.n = 0;
    g_strlcpy (media.name, "media", sizeof media.name);
    add_device (&media, board);
  }
  for (guint i = first; i < sim_devices->len; i++)
    connect_device (sim_devices->pdata[i], first);
}

void
sim_devices_replace (GPtrArray *boards)
{
  for (guint i = 0; sim_devices && i < sim_devices->len; i++)
    sim_device_unplug (sim_devices->pdata[i]);
  g_clear_pointer (&sim_devices, g_ptr_array_unref);

  sim_devices = g_ptr_array_new_with_free_func (sim_device_unref);
  for (guint i = 0; i < boards->len; i++)
    add_board (boards->pdata[i], i);
}
