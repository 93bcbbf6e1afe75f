/* Frames from a capture device, by any I/O method.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/io/queue.h"

G_BEGIN_DECLS

/* v4l2src's, with its values. */
typedef enum {
  SEL_IO_AUTO,
  SEL_IO_RW,
  SEL_IO_MMAP,
  SEL_IO_USERPTR,
  SEL_IO_DMABUF,
  SEL_IO_DMABUF_IMPORT,
} SelIoMode;

typedef struct {
  SelIoMode mode;
  /* How many frames downstream may hold. */
  guint min_buffers;
  /* Whether frames are expected to go downstream untouched. */
  gboolean passes_frames_on;
  /* Downstream's active pool, for the modes that import, or NULL. If its
   * buffers do not suit the driver, the stream uses memory of its own. */
  GstBufferPool *pool;
} SelStreamConfig;

typedef enum {
  SEL_STREAM_FRAME,
  SEL_STREAM_TIMED_OUT,
  SEL_STREAM_SIGNAL_CHANGED,
  SEL_STREAM_FLUSHING,
  SEL_STREAM_FAILED,
} SelStreamResult;

typedef struct _SelStream SelStream;

SelStream *sel_stream_new (void);
void sel_stream_free (SelStream *stream);

/* Interrupts sel_stream_next(). The one call for other threads. */
void sel_stream_set_flushing (SelStream *stream, gboolean flushing);

/* @failure is what STREAMON answered. */
gboolean sel_stream_start (SelStream *stream, SelQueue *queue,
    const SelStreamConfig *config, gint *failure, GError **error);
void sel_stream_stop (SelStream *stream);
gboolean sel_stream_is_running (const SelStream *stream);

/* Whether the driver is writing into the buffers of the configured pool. */
gboolean sel_stream_is_importing (const SelStream *stream);

guint sel_stream_count_buffers (const SelStream *stream);

/* Whether the last frame must be copied and released, not kept. */
gboolean sel_stream_needs_buffer_back (const SelStream *stream);

/* For a stream that is stopped. FALSE if it is flushing. */
gboolean sel_stream_sleep (SelStream *stream, GstClockTime time);

/* Drops the frames that are waiting in the driver. */
void sel_stream_drain (SelStream *stream);

/* @frame is as from sel_buffer_pool_dequeue(), and must be NULL before. */
SelStreamResult sel_stream_next (
    SelStream *stream, GstClockTime timeout, GstBuffer **frame, GError **error);

G_END_DECLS
