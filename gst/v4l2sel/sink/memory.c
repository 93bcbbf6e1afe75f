/* Chooses whose memory the device reads: its own, or upstream's.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/sink/memory.h"

#include "ext/v4l2/io/import.h"
#include "gst/v4l2sel/common/debug.h"

void
sel_sink_memory_close (SelSinkMemory *memory)
{
  if (memory->offered)
    sel_sink_pool_set_buffers (memory->offered, NULL, FALSE);
  sel_output_stream_close (memory->stream);
}

void
sel_sink_memory_reset (SelSinkMemory *memory)
{
  sel_sink_memory_close (memory);
  gst_clear_object (&memory->offered);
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
  if (memory->offered)
    sel_sink_pool_set_buffers (memory->offered,
        shares ? sel_output_stream_pool (memory->stream) : NULL,
        zero_copy == SEL_ZERO_COPY_ALWAYS);
  return TRUE;
}

void
sel_sink_memory_propose (
    SelSinkMemory *memory, GstQuery *query, const GstVideoInfo *info)
{
  gboolean may_import = memory->config.mode == SEL_IO_AUTO ||
      memory->config.mode == SEL_IO_USERPTR ||
      memory->config.mode == SEL_IO_DMABUF_IMPORT;
  /* The sink keeps its last frame, and a driver that imports has a few. */
  guint held = may_import && !(memory->config.quirks & SEL_QUIRK_SHARES_BUFFERS)
      ? SEL_OUTPUT_QUEUE_LENGTH + 1
      : 2;
  gboolean needs_pool;
  GstCaps *caps;

  gst_query_parse_allocation (query, &caps, &needs_pool);
  needs_pool &= gst_structure_has_name (
                    gst_caps_get_structure (caps, 0), "video/x-raw") &&
      !gst_caps_features_contains (
          gst_caps_get_features (caps, 0), GST_CAPS_FEATURE_MEMORY_DMABUF);
  if (needs_pool) {
    if (memory->offered)
      sel_sink_pool_set_buffers (memory->offered, NULL, FALSE);
    gst_clear_object (&memory->offered);
    memory->offered = sel_sink_pool_new ();

    GstStructure *config =
        gst_buffer_pool_get_config (GST_BUFFER_POOL (memory->offered));

    gst_buffer_pool_config_set_params (config, caps, info->size, 0, 0);
    gst_buffer_pool_set_config (GST_BUFFER_POOL (memory->offered), config);
  }
  gst_query_add_allocation_pool (query,
      needs_pool ? GST_BUFFER_POOL (memory->offered) : NULL, info->size, held,
      0);
  gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  gst_query_add_allocation_meta (query, GST_VIDEO_CROP_META_API_TYPE, NULL);
}
