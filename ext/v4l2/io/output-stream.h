/* Sends frames to a video output, by any I/O method.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/io/buffer-pool.h"
#include "ext/v4l2/io/stream.h"
#include "ext/v4l2/selection/quirks.h"

G_BEGIN_DECLS

typedef struct {
  SelIoMode mode;
  SelQuirks quirks;
  /* The driver is to read upstream's buffers, and has none of its own. */
  gboolean imports;
  /* The time between frames, or 0. */
  GstClockTime period;
} SelOutputConfig;

/* The most imported buffers that a usual driver is given at a time. */
#define SEL_OUTPUT_QUEUE_LENGTH 3

typedef struct _SelOutputStream SelOutputStream;

SelOutputStream *sel_output_stream_new (void);
void sel_output_stream_free (SelOutputStream *stream);

/* Interrupts any wait. The one call for other threads. */
void sel_output_stream_set_flushing (
    SelOutputStream *stream, gboolean flushing);

/* Whether in @mode the driver might read @buffer where it lies. */
gboolean sel_output_mode_imports (SelIoMode mode, GstBuffer *buffer);

/* Allocates buffers. The stream starts with the first one that is sent. */
gboolean sel_output_stream_open (SelOutputStream *stream, SelQueue *queue,
    const SelOutputConfig *config, GError **error);
void sel_output_stream_close (SelOutputStream *stream);
gboolean sel_output_stream_is_open (const SelOutputStream *stream);
gboolean sel_output_stream_is_importing (const SelOutputStream *stream);

/* The buffers that upstream could fill, or NULL. */
SelBufferPool *sel_output_stream_pool (const SelOutputStream *stream);

/* Whether @buffer can be sent as it is. */
gboolean sel_output_stream_takes (
    const SelOutputStream *stream, GstBuffer *buffer);

/* The next three give GST_FLOW_FLUSHING, or GST_FLOW_ERROR with an @error. */

/* Waits until the driver has room for a frame. If @empty is not NULL, it gets a
 * buffer to fill. */
GstFlowReturn sel_output_stream_wait (
    SelOutputStream *stream, GstBuffer **empty, GError **error);

GstFlowReturn sel_output_stream_send (
    SelOutputStream *stream, GstBuffer *buffer, GError **error);

/* Waits until the last frame is on the display. */
GstFlowReturn sel_output_stream_drain (SelOutputStream *stream, GError **error);

/* Whether the driver may need more buffers before it shows the first. */
gboolean sel_output_stream_is_starting (const SelOutputStream *stream);

G_END_DECLS
