/* Shares the rows of a frame among threads.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/workers.h"

#include "gst/convert/repack.h"

/* Bands start on a row of every plane, and hold whole batches. */
#define BAND_ALIGNMENT 32

/* With less to read and write, waking a thread costs more than it saves. */
#define MIN_BYTES_A_THREAD (1 << 20)

typedef struct {
  SelBand band;
  gpointer task;
  SelRepackSpace repack;
} Worker;

struct _SelWorkers {
  /* NULL until a second thread is asked for. */
  GstTaskPool *pool;
  guint n_processors;
  Worker all[SEL_MAX_BANDS];
};

SelWorkers *
sel_workers_new (void)
{
  SelWorkers *workers = g_new0 (SelWorkers, 1);

  workers->n_processors = g_get_num_processors ();
  return workers;
}

void
sel_workers_free (SelWorkers *workers)
{
  if (workers->pool) {
    gst_task_pool_cleanup (workers->pool);
    gst_object_unref (workers->pool);
  }
  for (gint i = 0; i < SEL_MAX_BANDS; i++) {
    sel_workspace_clear (&workers->all[i].band.workspace);
    sel_scratch_clear (&workers->all[i].band.strips);
    sel_repack_space_clear (&workers->all[i].repack);
  }
  g_free (workers);
}

static void
write_band (gpointer user_data)
{
  Worker *worker = user_data;

  if (worker->band.pass->layout.unpacked)
    sel_repack_write_band (&worker->band, &worker->repack);
  else
    sel_band_write (&worker->band);
}

static guint
helpful_threads (const SelWorkers *workers, const SelPass *pass)
{
  guint64 samples = 0;

  for (gint p = 0; p < pass->n_resampled; p++) {
    const SelPlaneMap *map = &pass->resampled[p].map;
    const SelRowMap *row = &map->row;

    samples += (guint64) map->n_fields *
        ((guint64) row->source_length * map->fields[0].axis.count +
            (guint64) row->groups * row->n_lanes * map->fields[0].n_rows);
  }
  return CLAMP (samples * pass->layout.sample_size / MIN_BYTES_A_THREAD, 1,
      workers->n_processors);
}

static void
ensure_threads (SelWorkers *workers, guint n_threads)
{
  if (!workers->pool) {
    workers->pool = gst_shared_task_pool_new ();
    gst_task_pool_prepare (workers->pool, NULL);
  }

  GstSharedTaskPool *pool = GST_SHARED_TASK_POOL (workers->pool);

  if (gst_shared_task_pool_get_max_threads (pool) < n_threads)
    gst_shared_task_pool_set_max_threads (pool, n_threads);
}

void
sel_workers_run (SelWorkers *workers, const SelPass *pass, guint n_threads)
{
  gint height = pass->mapping.dest_size.h;
  gint units = (height + BAND_ALIGNMENT - 1) / BAND_ALIGNMENT;
  guint wanted = n_threads ? n_threads : helpful_threads (workers, pass);
  gint n_bands = (gint) MIN (wanted, (guint) MIN (units, SEL_MAX_BANDS));

  if (n_bands > 1)
    ensure_threads (workers, n_bands - 1);

  for (gint i = n_bands - 1; i >= 0; i--) {
    Worker *worker = &workers->all[i];
    SelBand *band = &worker->band;

    band->pass = pass;
    band->index = i;
    band->top = units * i / n_bands * BAND_ALIGNMENT;
    band->bottom = MIN (units * (i + 1) / n_bands * BAND_ALIGNMENT, height);
    /* The last chroma row may be made from rows below the frame. */
    if (i == n_bands - 1 && !pass->layout.unpacked)
      band->bottom = units * BAND_ALIGNMENT;
    worker->task = i > 0
        ? gst_task_pool_push (workers->pool, write_band, worker, NULL)
        : NULL;
    if (!worker->task)
      write_band (worker);
  }

  for (gint i = 1; i < n_bands; i++) {
    if (workers->all[i].task)
      gst_task_pool_join (workers->pool, workers->all[i].task);
  }
}
