/* Chooses whose memory the device reads: its own, or upstream's.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/io/output-stream.h"
#include "gst/v4l2sel/common/frame.h"
#include "gst/v4l2sel/common/properties.h"
#include "gst/v4l2sel/sink/pool.h"

G_BEGIN_DECLS

/* Belongs to the streaming thread. */
typedef struct {
  SelOutputStream *stream;
  SelOutputConfig config;
  /* Each SelSinkPool that upstream was offered and may still have. It need not
   * take the newest. */
  GList *offered;
  /* The driver has refused upstream's memory. */
  gboolean cannot_import;
  /* The device has been set up anew, so that imports may have become possible.
   */
  gboolean may_change;
} SelSinkMemory;

/* Frees the driver's buffers. Those that upstream has stay valid. */
void sel_sink_memory_close (SelSinkMemory *memory);

/* The same, and forgets all but the stream. */
void sel_sink_memory_reset (SelSinkMemory *memory);

/* Whether @frame is in memory that `io-mode` lets the driver import. */
gboolean sel_sink_memory_may_import (
    const SelSinkMemory *memory, const SelFrame *frame);

/* Opens the stream for @frame, whose buffer may be NULL. @is_as_it_comes: it
 * needs no software. */
gboolean sel_sink_memory_prepare (SelSinkMemory *memory, SelQueue *queue,
    const SelFrame *frame, gboolean is_as_it_comes, SelZeroCopy zero_copy,
    GError **error);

/* Answers an allocation @query for frames of @info. */
void sel_sink_memory_propose (
    SelSinkMemory *memory, GstQuery *query, const GstVideoInfo *info);

G_END_DECLS
