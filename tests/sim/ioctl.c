/* Routes an ioctl, counts it, injects its faults and checks the client.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/sim/model.h"

#include <linux/dma-buf.h>
#include <string.h>

guint sim_broken_rules[4];

static const SimIoctl *const video_tables[] = { sim_queue_ioctls,
  sim_format_ioctls, sim_selection_ioctls, sim_input_ioctls, sim_control_ioctls,
  NULL };
static const SimIoctl *const subdev_tables[] = { sim_subdev_ioctls, NULL };
static const SimIoctl *const media_tables[] = { sim_media_ioctls, NULL };

static const SimIoctl *
find (const SimIoctl *const *tables, guint32 request, const gchar *name)
{
  for (; *tables; tables++) {
    for (const SimIoctl *entry = *tables; entry->name; entry++) {
      if (name ? g_str_equal (entry->name, name) : entry->request == request)
        return entry;
    }
  }
  return NULL;
}

guint32
sim_ioctl_by_name (const gchar *name)
{
  const SimIoctl *entry = find (video_tables, 0, name);

  entry = entry ? entry : find (subdev_tables, 0, name);
  entry = entry ? entry : find (media_tables, 0, name);
  return entry ? entry->request : 0;
}

static const SimIoctl *const *
tables_of (const SimDevice *device)
{
  if (device->profile.kind == SIM_MEDIA)
    return media_tables;
  return sim_device_is_subdev (device) ? subdev_tables : video_tables;
}

static gboolean
tracing (void)
{
  static gint enabled = -1;

  if (enabled < 0)
    enabled = g_getenv ("V4L2SIM_TRACE") != NULL;
  return enabled;
}

void
sim_break_rule (SimRule rule)
{
  sim_broken_rules[g_bit_nth_lsf (rule, -1)]++;
  if (tracing ())
    g_printerr ("v4l2sim: the next call breaks SimRule %#x\n", rule);
}

static void
trace (const SimFile *file, const SimIoctl *entry, guint32 request, gint error)
{
  const SimGeometry *now = &file->context->geometry;

  g_printerr ("v4l2sim: %s %s (%u): %s; crop %dx%d%+d%+d, compose %dx%d%+d%+d, "
              "frame %dx%d\n",
      file->device->path, entry ? entry->name : "unknown", _IOC_NR (request),
      error ? strerrorname_np (error) : "ok", now->crop.w, now->crop.h,
      now->crop.x, now->crop.y, now->compose.w, now->compose.h, now->compose.x,
      now->compose.y, now->source_crop.w, now->source_crop.h);
}

gboolean
sim_interrupts (SimDevice *device)
{
  return device->profile.interrupt > 0 &&
      ++device->calls % device->profile.interrupt == 0;
}

static gint
injected_error (SimFailures *failures, guint32 request)
{
  gint error = 0;

  for (guint i = 0; i < failures->n; i++) {
    SimFailure *failure = &failures->v[i];

    if (failure->request != request || failure->countdown < 0)
      continue;
    if (failure->countdown <= 1)
      error = failure->error;
    if (failure->countdown > 0 && --failure->countdown == 0)
      failure->countdown = -1;
  }
  return error;
}

static void
count (SimDevice *device, guint32 request)
{
  gpointer key = GUINT_TO_POINTER (request);
  guint calls = GPOINTER_TO_UINT (g_hash_table_lookup (device->counts, key));

  g_hash_table_insert (device->counts, key, GUINT_TO_POINTER (calls + 1));
}

static void
clear_reserved (const SimIoctl *entry, guint8 *arg)
{
  guint8 seen = 0;

  for (gsize i = 0; i < entry->reserved_size; i++)
    seen |= arg[entry->reserved_offset + i];
  if (seen)
    sim_break_rule (SIM_RULE_RESERVED);
  memset (arg + entry->reserved_offset, 0, entry->reserved_size);
}

static guint
fingerprint (guint32 request, const guint8 *arg)
{
  guint sum = request;

  for (gsize i = 0; _IOC_DIR (request) & _IOC_WRITE && i < _IOC_SIZE (request);
       i++)
    sum = sum * 33 + arg[i];
  return sum;
}

static gint
call (SimFile *file, const SimIoctl *entry, gpointer arg)
{
  SimDevice *device = file->device;
  guint32 request = entry->request;
  guint asked = fingerprint (request, arg);
  gint error;

  clear_reserved (entry, arg);
  /* A retry is blind while no stream was stopped and no buffer freed. */
  if (file->refused == asked && file->refused_at == sim_releases)
    sim_break_rule (SIM_RULE_BLIND_RETRY);

  error = injected_error (&device->profile.missing, request);
  error = error ? error : injected_error (&device->profile.fail, request);
  error = error ? error : entry->handle (file, arg);
  if (error == EBUSY) {
    file->refused = asked;
    file->refused_at = sim_releases;
  }
  return error;
}

static gint
node_ioctl (SimFile *file, guint32 request, gpointer arg)
{
  const SimIoctl *entry = find (tables_of (file->device), request, NULL);
  gint error;

  count (file->device, request);
  count (file->device, SIM_ALL_IOCTLS);
  sim_advance (file->device, file->context, request == VIDIOC_DQBUF);

  if (sim_file_is_dead (file))
    error = ENODEV;
  else if (!entry)
    error = ENOTTY;
  else if (!arg)
    error = EFAULT;
  else if (sim_interrupts (file->device))
    error = EINTR;
  else
    error = call (file, entry, arg);

  if (tracing ())
    trace (file, entry, request, error);
  return error;
}

static gint
dmabuf_ioctl (guint32 request, const struct dma_buf_sync *sync)
{
  if (request != DMA_BUF_IOCTL_SYNC)
    return ENOTTY;
  if (sync->flags & ~DMA_BUF_SYNC_VALID_FLAGS_MASK ||
      !(sync->flags & DMA_BUF_SYNC_RW))
    return EINVAL;
  sim_totals.dmabuf_sync_ends += (sync->flags & DMA_BUF_SYNC_END) != 0;
  sim_totals.dmabuf_sync_starts += (sync->flags & DMA_BUF_SYNC_END) == 0;
  sim_totals.dmabuf_write_syncs += (sync->flags & DMA_BUF_SYNC_WRITE) != 0;
  return 0;
}

static gshort
awaited_events (guint32 request, const struct v4l2_buffer *buffer)
{
  if (request == VIDIOC_DQBUF)
    return V4L2_TYPE_IS_OUTPUT (buffer->type) ? POLLOUT : POLLIN;
  return POLLPRI;
}

gint
sim_ioctl (gint fd, guint32 request, gpointer arg)
{
  gboolean empty;
  gint error;

  do {
    SimFile *file;

    sim_lock ();
    file = sim_file_of (fd);
    if (!file)
      error = EBADF;
    else if (file->exported)
      error = dmabuf_ioctl (request, arg);
    else
      error = node_ioctl (file, request, arg);
    sim_unlock ();
    empty = (request == VIDIOC_DQBUF && error == EAGAIN) ||
        (request == VIDIOC_DQEVENT && error == ENOENT);
  } while (empty && sim_block (fd, awaited_events (request, arg)));
  return error;
}
