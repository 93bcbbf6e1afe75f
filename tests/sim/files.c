/* Open files, buffer memory and mappings, which live as in a kernel.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/sim/model.h"

#include <fcntl.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <unistd.h>

#define MAX_FDS 16384

/* A mapping keeps its file open, and with it the file's claim on the queue. */
typedef struct {
  SimFile *file;
  SimMemory *memory;
} Mapping;

SimUsage sim_totals;

/* Read without the lock, so that other descriptors pass the hooks freely. */
static SimFile *files[MAX_FDS];
static GHashTable *mappings;

static SimMemory *
memory_wrap (gint fd, gsize size)
{
  gint access = (fcntl (fd, F_GETFL) & O_ACCMODE) == O_RDONLY ? 0 : PROT_WRITE;
  gpointer data = mmap (NULL, size, PROT_READ | access, MAP_SHARED, fd, 0);
  SimMemory *memory;

  if (data == MAP_FAILED)
    return NULL;
  memory = g_rc_box_new0 (SimMemory);
  *memory = (SimMemory){ -1, data, size };
  return memory;
}

SimMemory *
sim_memory_new (gsize size)
{
  gint fd = memfd_create ("v4l2sim", MFD_CLOEXEC);
  SimMemory *memory = NULL;

  if (fd < 0)
    return NULL;
  size = GST_ROUND_UP_N (size, (gsize) getpagesize ());
  if (ftruncate (fd, (off_t) size) == 0)
    memory = memory_wrap (fd, size);
  if (memory)
    memory->fd = fd;
  else
    close (fd);
  return memory;
}

/* Anything that can be mapped passes for a DMABuf. */
SimMemory *
sim_memory_import (gint fd)
{
  const SimFile *file = sim_file_of (fd);
  off_t size;

  if (file)
    return file->exported ? g_rc_box_acquire (file->exported) : NULL;
  size = lseek (fd, 0, SEEK_END);
  return size > 0 ? memory_wrap (fd, size) : NULL;
}

static void
memory_clear (gpointer data)
{
  SimMemory *memory = data;

  munmap (memory->data, memory->size);
  if (memory->fd >= 0)
    close (memory->fd);
}

void
sim_memory_unref (SimMemory *memory)
{
  g_rc_box_release_full (memory, memory_clear);
}

static SimMemory *
memory_use (SimMemory *memory)
{
  memory->users++;
  return g_rc_box_acquire (memory);
}

static void
memory_unuse (SimMemory *memory)
{
  memory->users--;
  sim_releases++;
  sim_memory_unref (memory);
}

SimFile *
sim_file_of (gint fd)
{
  return fd >= 0 && fd < MAX_FDS
      ? __atomic_load_n (&files[fd], __ATOMIC_ACQUIRE)
      : NULL;
}

gboolean
sim_file_is_dead (const SimFile *file)
{
  return file->generation != file->device->generation;
}

static void
file_clear (gpointer data)
{
  SimFile *file = data;

  if (file->exported) {
    memory_unuse (file->exported);
    return;
  }
  if (file->context->capture.owner == file)
    sim_queue_free (file->device, &file->context->capture);
  if (file->context->output.owner == file)
    sim_queue_free (file->device, &file->context->output);
  g_rc_box_release (file->context);
  sim_device_unref (file->device);
}

static void
attach (gint fd, SimFile *file)
{
  g_assert (fd < MAX_FDS);
  __atomic_store_n (&files[fd], file, __ATOMIC_RELEASE);
  sim_totals.fds++;
}

gint
sim_open (SimDevice *device, gint flags, gint *fd)
{
  SimFile *file;

  if (device->profile.forbidden)
    return EACCES;
  /* A real descriptor reserves the number and remembers O_NONBLOCK. */
  *fd = eventfd (0, flags & (O_NONBLOCK | O_CLOEXEC));
  if (*fd < 0)
    return errno;

  file = g_rc_box_new0 (SimFile);
  file->device = g_rc_box_acquire (device);
  file->generation = device->generation;
  file->context = device->profile.kind == SIM_M2M
      ? sim_context_new (device)
      : g_rc_box_acquire (device->context);
  if (sim_device_is_subdev (device))
    sim_device_initial_geometry (device, &file->trial);
  attach (*fd, file);
  return 0;
}

gint
sim_export (SimMemory *memory, gint flags, gint *fd)
{
  g_autofree gchar *path = g_strdup_printf ("/proc/self/fd/%d", memory->fd);
  SimFile *file;

  /* Opened anew, so that the kernel enforces the access mode. */
  *fd = open (path, flags, 0);
  if (*fd < 0)
    return errno;
  file = g_rc_box_new0 (SimFile);
  file->exported = memory_use (memory);
  attach (*fd, file);
  return 0;
}

void
sim_closing (gint fd)
{
  SimFile *file;

  if (!sim_file_of (fd))
    return;
  sim_lock ();
  file = __atomic_exchange_n (&files[fd], NULL, __ATOMIC_ACQ_REL);
  if (file) {
    sim_totals.fds--;
    g_rc_box_release_full (file, file_clear);
  }
  sim_unlock ();
}

gint
sim_duplicated (gint fd, gint copy)
{
  if (copy < 0 || copy == fd)
    return copy;
  if (!sim_file_of (fd)) {
    sim_closing (copy);
    return copy;
  }

  /* In one step: other threads may be using @copy. */
  sim_lock ();
  SimFile *replaced = sim_file_of (copy);
  attach (copy, g_rc_box_acquire (sim_file_of (fd)));
  if (replaced) {
    sim_totals.fds--;
    g_rc_box_release_full (replaced, file_clear);
  }
  sim_unlock ();
  return copy;
}

static gint
map_file (SimFile *file, gint fd, gpointer *address, gsize size,
    gint protection, gint flags, gint64 offset)
{
  SimMemory *memory = file->exported;
  Mapping *mapping;

  if (memory) {
    sim_totals.dmabuf_maps++;
    sim_totals.dmabuf_writable_maps += (protection & PROT_WRITE) != 0;
    if (protection & PROT_WRITE &&
        (fcntl (fd, F_GETFL) & O_ACCMODE) == O_RDONLY)
      return EACCES;
  } else if (sim_file_is_dead (file)) {
    return ENODEV;
  } else {
    memory = flags & MAP_SHARED ? sim_queue_memory_at (file, offset) : NULL;
    offset = 0;
  }
  if (!memory || offset + size > memory->size)
    return EINVAL;

  *address = mmap (*address, size, memory->untouchable ? PROT_NONE : protection,
      flags, memory->fd, offset);
  if (*address == MAP_FAILED)
    return errno;

  mapping = g_new (Mapping, 1);
  *mapping = (Mapping){ g_rc_box_acquire (file), memory_use (memory) };
  if (!mappings)
    mappings = g_hash_table_new (NULL, NULL);
  g_hash_table_insert (mappings, *address, mapping);
  g_atomic_int_inc (&sim_totals.mappings);
  return 0;
}

gint
sim_map (gint fd, gpointer *address, gsize size, gint protection, gint flags,
    gint64 offset)
{
  SimFile *file;
  gint error;

  sim_lock ();
  file = sim_file_of (fd);
  error = file ? map_file (file, fd, address, size, protection, flags, offset)
               : EBADF;
  sim_unlock ();
  return error;
}

void
sim_unmapping (gpointer address)
{
  g_autofree Mapping *mapping = NULL;

  if (g_atomic_int_get (&sim_totals.mappings) == 0)
    return;
  sim_lock ();
  if (g_hash_table_steal_extended (
          mappings, address, NULL, (gpointer *) &mapping)) {
    g_atomic_int_add (&sim_totals.mappings, -1);
    memory_unuse (mapping->memory);
    g_rc_box_release_full (mapping->file, file_clear);
  }
  sim_unlock ();
}
