/* The control interface for tests.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/sim/model.h"

#include <string.h>

#define FORMAT_ARGUMENTS(text, format) \
  G_STMT_START \
  { \
    va_list args; \
    va_start (args, format); \
    (text) = g_strdup_vprintf (format, args); \
    va_end (args); \
  } \
  G_STMT_END

static GPtrArray *
boards_new (void)
{
  return g_ptr_array_new_with_free_func ((GDestroyNotify) g_array_unref);
}

static void
load (GPtrArray *boards)
{
  sim_lock ();
  sim_devices_replace (boards);
  sim_reset_counts ();
  sim_unlock ();
}

void
sim_load (const gchar *format, ...)
{
  g_autoptr (GPtrArray) boards = boards_new ();
  g_autofree gchar *text = NULL;
  g_auto (GStrv) specs = NULL;

  FORMAT_ARGUMENTS (text, format);
  specs = g_strsplit (text, ";", -1);
  for (gchar **spec = specs; *spec; spec++)
    g_ptr_array_add (boards, sim_profiles_from_spec (*spec));
  load (boards);
}

void
sim_load_text (const gchar *key_file)
{
  g_autoptr (GPtrArray) boards = boards_new ();

  g_ptr_array_add (boards, sim_profiles_from_text (key_file));
  load (boards);
}

static SimDevice *
lock_device (const gchar *name)
{
  SimDevice *device;

  sim_lock ();
  device = sim_device_find (name);
  if (!device)
    g_error ("v4l2sim: no such device: %s", name);
  return device;
}

void
sim_set (const gchar *name, const gchar *format, ...)
{
  SimDevice *device = lock_device (name);
  g_autofree gchar *text = NULL;

  FORMAT_ARGUMENTS (text, format);
  sim_advance (device, device->context, FALSE);
  sim_profile_override (&device->profile, text);
  sim_releases++;
  sim_advance (device, device->context, FALSE);
  sim_wake ();
  sim_unlock ();
}

void
sim_unplug (const gchar *name)
{
  sim_device_unplug (lock_device (name));
  sim_unlock ();
}

void
sim_replug (const gchar *name)
{
  SimDevice *device = lock_device (name);

  device->unplugged = FALSE;
  device->profile.unplug_after = -1;
  sim_unlock ();
}

void
sim_change_source (const gchar *name, gint width, gint height)
{
  SimDevice *device = lock_device (name);

  device->signal = sim_size (width, height);
  device->signal_changed = TRUE;
  device->source_changes++;
  sim_follow_signal (device);
  sim_wake ();
  sim_unlock ();
}

SimState
sim_state (const gchar *name)
{
  const SimDevice *device = lock_device (name);
  const SimGeometry *geometry = &device->context->geometry;
  const SimQueue *queue = device->profile.kind == SIM_OUTPUT
      ? &device->context->output
      : &device->context->capture;
  SimState state = {
    .bounds = geometry->bounds,
    .crop = geometry->crop,
    .compose = geometry->compose,
    .source_crop = geometry->source_crop,
    .width = geometry->source_crop.w,
    .height = geometry->source_crop.h,
    .format = sim_device_is_subdev (device) ? geometry->source_code
                                            : queue->format->fourcc,
    .quantization = geometry->quantization,
    .shown = sim_shown (device, device->context),
    .input = device->input,
    .streaming = queue->streaming || device->streams > 0,
    .buffers = queue->count,
    .queued = queue->waiting.length + queue->done.length,
    .frames = device->frames,
    .changes = device->changes,
    .flags_seen = device->flags_seen,
  };

  sim_unlock ();
  return state;
}

gboolean
sim_screen (const gchar *name, GstVideoFrame *screen)
{
  const SimContext *context = lock_device (name)->context;
  const SimQueue *queue = &context->output;
  /* Like vivid, it starts only once it has had two buffers. */
  gboolean is_on =
      queue->streaming && queue->frames > 0 && queue->waiting.length > 0;

  if (is_on)
    sim_display_draw (context, screen);
  sim_unlock ();
  return is_on;
}

gconstpointer
sim_shown_memory (const gchar *name, gsize *size)
{
  const GList *head = lock_device (name)->context->output.waiting.head;
  const SimPlane *plane =
      head ? ((const SimBuffer *) head->data)->planes : NULL;

  *size = plane ? plane->info.bytesused : 0;
  sim_unlock ();
  return plane ? plane->data : NULL;
}

gint64
sim_control (const gchar *name, guint32 id)
{
  const gint64 *control = sim_control_value (lock_device (name), id);
  gint64 value;

  if (!control)
    g_error ("v4l2sim: no control %#x", id);
  value = *control;
  sim_unlock ();
  return value;
}

static guint
count_on (const SimDevice *device, guint32 request)
{
  return GPOINTER_TO_UINT (
      g_hash_table_lookup (device->counts, GUINT_TO_POINTER (request)));
}

guint
sim_count (const gchar *name, gulong request)
{
  guint count = 0;

  if (name) {
    count = count_on (lock_device (name), request);
  } else {
    sim_lock ();
    for (guint i = 0; sim_devices && i < sim_devices->len; i++)
      count += count_on (sim_devices->pdata[i], request);
  }
  sim_unlock ();
  return count;
}

void
sim_reset_counts (void)
{
  sim_lock ();
  for (guint i = 0; sim_devices && i < sim_devices->len; i++)
    g_hash_table_remove_all (((SimDevice *) sim_devices->pdata[i])->counts);
  memset (sim_broken_rules, 0, sizeof sim_broken_rules);
  sim_totals = (SimUsage){ sim_totals.fds, sim_totals.mappings };
  sim_unlock ();
}

SimUsage
sim_usage (void)
{
  SimUsage usage;

  sim_lock ();
  usage = sim_totals;
  sim_unlock ();
  return usage;
}

guint
sim_violations (SimRule rules)
{
  guint count = 0;

  sim_lock ();
  for (guint i = 0; i < G_N_ELEMENTS (sim_broken_rules); i++)
    count += rules & 1U << i ? sim_broken_rules[i] : 0;
  sim_unlock ();
  return count;
}
