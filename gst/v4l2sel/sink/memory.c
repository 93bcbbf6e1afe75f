/* Chooses whose memory the device reads: its own, or upstream's.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/sink/memory.h"

#include "ext/v4l2/io/import.h"
#include "gst/v4l2sel/common/debug.h"

static void
share_buffers (
    SelSinkMemory *memory, SelBufferPool *buffers, gboolean allows_padding)
{
  for (GList *pool = memory->offered; pool; pool = pool->next)
    sel_sink_pool_set_buffers (pool->data, buffers, allows_padding);
}

void
sel_sink_memory_close (SelSinkMemory *memory)
{
  share_buffers (memory, NULL, FALSE);
  sel_output_stream_close (memory->stream);
}

void
sel_sink_memory_reset (SelSinkMemory *memory)
{
  sel_sink_memory_close (memory);
  g_list_free_full (memory->offered, gst_object_unref);
  *memory = (SelSinkMemory){ memory->stream };
}

static gboolean
is_own (const SelSinkMemory *memory, GstBuffer *buffer)
{
  SelBufferPool *pool = sel_output_stream_pool (memory->stream);

  return pool && sel_buffer_pool_owns (pool, buffer);
}

gboolean
sel_sink_memory_may_import (const SelSinkMemory *memory, const SelFrame *frame)
{
  return !memory->cannot_import &&
      !(memory->config.quirks & SEL_QUIRK_SHARES_BUFFERS) &&
      sel_output_mode_imports (memory->config.mode, frame->buffer) &&
      !is_own (memory, frame->buffer);
}

/* A change of memory restarts the stream, so imports begin only where the
 * device is set up anyway. */
static gboolean
should_import (
    const SelSinkMemory *memory, const SelQueue *queue, const SelFrame *frame)
{
  return (memory->may_change ||
             sel_output_stream_is_importing (memory->stream) ||
             sel_output_stream_is_starting (memory->stream)) &&
      queue->layout.n_planes > 0 && frame->buffer &&
      sel_sink_memory_may_import (memory, frame) &&
      sel_import_is_possible (frame->buffer, queue,
          memory->config.mode == SEL_IO_USERPTR ? V4L2_MEMORY_USERPTR
                                                : V4L2_MEMORY_DMABUF);
}

static gboolean
open_stream (
    SelSinkMemory *memory, SelQueue *queue, gboolean imports, GError **error)
{
  sel_sink_memory_close (memory);
  GST_DEBUG (
      "the device is to read %s memory", imports ? "upstream's" : "its own");
  memory->config.imports = imports;
  if (imports &&
      !sel_output_stream_open (memory->stream, queue, &memory->config, NULL)) {
    GST_INFO ("the driver does not import");
    memory->cannot_import = TRUE;
    memory->config.imports = FALSE;
  }
  return memory->config.imports ||
      sel_output_stream_open (memory->stream, queue, &memory->config, error);
}

gboolean
sel_sink_memory_prepare (SelSinkMemory *memory, SelQueue *queue,
    const SelFrame *frame, gboolean is_as_it_comes, SelZeroCopy zero_copy,
    GError **error)
{
  gboolean shares = is_as_it_comes && zero_copy != SEL_ZERO_COPY_NEVER;
  gboolean is_open = sel_output_stream_is_open (memory->stream);
  /* An allocation query leaves the memory as it is. */
  gboolean imports = frame->buffer
      ? shares && should_import (memory, queue, frame)
      : is_open && memory->config.imports;

  if ((!is_open || imports != memory->config.imports) &&
      !open_stream (memory, queue, imports, error))
    return FALSE;
  memory->may_change &= !frame->buffer;
  /* Software reads the driver's memory slowly on many boards. */
  share_buffers (memory,
      shares ? sel_output_stream_pool (memory->stream) : NULL,
      zero_copy == SEL_ZERO_COPY_ALWAYS);
  return TRUE;
}

static void
forget_unused_pools (SelSinkMemory *memory)
{
  for (GList *pool = memory->offered, *next; pool; pool = next) {
    next = pool->next;
    if (GST_OBJECT_REFCOUNT_VALUE (pool->data) == 1) {
      gst_object_unref (pool->data);
      memory->offered = g_list_delete_link (memory->offered, pool);
    }
  }
}

static GstBufferPool *
add_pool (SelSinkMemory *memory, GstCaps *caps, gsize size)
{
  GstBufferPool *pool = GST_BUFFER_POOL (sel_sink_pool_new ());
  GstStructure *config = gst_buffer_pool_get_config (pool);

  gst_buffer_pool_config_set_params (config, caps, size, 0, 0);
  gst_buffer_pool_set_config (pool, config);
  forget_unused_pools (memory);
  memory->offered = g_list_prepend (memory->offered, pool);
  return pool;
}

/* The sink keeps its last frame, and a driver that imports has a few. */
static guint
count_held (const SelOutputConfig *config)
{
  gboolean may_import = config->mode == SEL_IO_AUTO ||
      config->mode == SEL_IO_USERPTR || config->mode == SEL_IO_DMABUF_IMPORT;

  return may_import && !(config->quirks & SEL_QUIRK_SHARES_BUFFERS)
      ? SEL_OUTPUT_QUEUE_LENGTH + 1
      : 2;
}

void
sel_sink_memory_propose (
    SelSinkMemory *memory, GstQuery *query, const GstVideoInfo *info)
{
  gboolean needs_pool;
  GstCaps *caps;

  gst_query_parse_allocation (query, &caps, &needs_pool);
  needs_pool &= gst_structure_has_name (
                    gst_caps_get_structure (caps, 0), "video/x-raw") &&
      !gst_caps_features_contains (
          gst_caps_get_features (caps, 0), GST_CAPS_FEATURE_MEMORY_DMABUF);
  gst_query_add_allocation_pool (query,
      needs_pool ? add_pool (memory, caps, info->size) : NULL, info->size,
      count_held (&memory->config), 0);
  gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  gst_query_add_allocation_meta (query, GST_VIDEO_CROP_META_API_TYPE, NULL);
}
