/* Frames from a capture device, by any I/O method.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "ext/v4l2/stream.h"

#include <glib/gi18n-lib.h>

#include "ext/v4l2/debug.h"
#include "ext/v4l2/input.h"
#include "ext/v4l2/queue.h"

/* Two for the driver, one on its way downstream, and two for a sink that keeps
 * its last frame while the next one waits for the clock. */
#define OWN_BUFFERS 5
/* How often poll() may claim a frame that is not there. */
#define MAX_FALSE_ALARMS 1000

struct _SelStream {
  GstPoll *poll;
  GstPollFD fd;
  SelPort port;

  /* NULL for read(). */
  SelQueue *queue;
  /* Where the memory comes from, for read() and for imports. */
  GstBufferPool *pool;
  guint32 frames_read;
};

SelStream *
sel_stream_new (void)
{
  SelStream *stream = g_new0 (SelStream, 1);

  stream->poll = gst_poll_new (TRUE);
  gst_poll_fd_init (&stream->fd);
  return stream;
}

void
sel_stream_free (SelStream *stream)
{
  g_clear_pointer (&stream->poll, gst_poll_free);
  g_free (stream);
}

void
sel_stream_set_flushing (SelStream *stream, gboolean flushing)
{
  if (stream->poll)
    gst_poll_set_flushing (stream->poll, flushing);
}

gboolean
sel_stream_is_running (const SelStream *stream)
{
  return stream->fd.fd >= 0;
}

gboolean
sel_stream_is_importing (const SelStream *stream)
{
  return stream->queue && stream->pool;
}

guint
sel_stream_count_buffers (const SelStream *stream)
{
  return stream->queue ? sel_queue_count (stream->queue) : 1;
}

static void
renew_file (SelStream *stream)
{
  sel_device_reopen (stream->port.device);
  sel_input_watch (stream->port.device);
}

static gboolean
start_reading (SelStream *stream, GError **error)
{
  const SelBufferLayout *layout = &stream->port.layout;

  if (!(stream->port.device->capabilities & V4L2_CAP_READWRITE) ||
      layout->n_memories != 1) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        _ ("Device %s cannot deliver this format through read(). Set "
           "\"io-mode\" to auto."),
        stream->port.device->path);
    return FALSE;
  }

  /* Reading ends only with its file, which a frame that is still mapped from an
   * earlier stream would keep open. */
  renew_file (stream);
  stream->pool = gst_buffer_pool_new ();
  stream->frames_read = 0;

  GstStructure *config = gst_buffer_pool_get_config (stream->pool);

  gst_buffer_pool_config_set_params (
      config, NULL, layout->memory[0].size, 0, 0);
  gst_buffer_pool_set_config (stream->pool, config);
  return gst_buffer_pool_set_active (stream->pool, TRUE) ||
      sel_device_fail (stream->port.device, "read", ENOMEM, error);
}

/* Gives the driver as many of the pool's buffers as are free. */
static gint
refill (SelStream *stream)
{
  GstBufferPoolAcquireParams params = {
    .flags = GST_BUFFER_POOL_ACQUIRE_FLAG_DONTWAIT
  };
  gint failure = 0;

  while (!failure &&
      sel_queue_count_queued (stream->queue) <
          sel_queue_count (stream->queue)) {
    g_autoptr (GstBuffer) buffer = NULL;

    if (gst_buffer_pool_acquire_buffer (stream->pool, &buffer, &params) !=
        GST_FLOW_OK)
      break;
    failure = sel_queue_import (stream->queue, buffer);
  }
  return failure;
}

static void
drop_memory (SelStream *stream)
{
  if (stream->pool && !stream->queue)
    gst_buffer_pool_set_active (stream->pool, FALSE);
  g_clear_pointer (&stream->queue, sel_queue_free);
  gst_clear_object (&stream->pool);
}

static gboolean
try_importing (SelStream *stream, const SelStreamConfig *config)
{
  SelQueueKind kind = config->mode == SEL_IO_USERPTR
      ? SEL_QUEUE_IMPORTS_POINTERS
      : SEL_QUEUE_IMPORTS_DMABUFS;

  if (!config->pool || !config->passes_frames_on ||
      stream->port.layout.n_planes == 0 ||
      !(stream->queue = sel_queue_new (&stream->port, kind, OWN_BUFFERS, NULL)))
    return FALSE;

  stream->pool = gst_object_ref (config->pool);
  if (refill (stream) == 0 && sel_queue_count_queued (stream->queue) > 1)
    return TRUE;
  GST_INFO ("the driver cannot write into downstream's buffers");
  drop_memory (stream);
  return FALSE;
}

static gboolean
open_queue (SelStream *stream, SelQueueKind kind, const SelStreamConfig *config,
    GError **error)
{
  stream->queue =
      sel_queue_new (&stream->port, kind, config->held + OWN_BUFFERS, error);
  return stream->queue != NULL;
}

/* A DMABuf costs nothing where no pixel is touched, and lets downstream import
 * it. */
static gboolean
open_best_queue (
    SelStream *stream, const SelStreamConfig *config, GError **error)
{
  g_autoptr (GError) refusal = NULL;

  if (config->passes_frames_on &&
      open_queue (stream, SEL_QUEUE_EXPORTED, config, &refusal))
    return TRUE;
  if (refusal && refusal->code != GST_RESOURCE_ERROR_SETTINGS) {
    g_propagate_error (error, g_steal_pointer (&refusal));
    return FALSE;
  }
  return open_queue (stream, SEL_QUEUE_MAPPED, config, error);
}

static gboolean
prepare_memory (
    SelStream *stream, const SelStreamConfig *config, GError **error)
{
  SelDevice *device = stream->port.device;
  gboolean can_stream = (device->capabilities & V4L2_CAP_STREAMING) != 0;

  /* libv4l2 would export the unconverted data, and its read() streams until the
   * device is closed. */
  if (can_stream && sel_device_is_converting (device))
    return open_queue (stream, SEL_QUEUE_MAPPED, config, error);
  if (config->mode == SEL_IO_RW || (config->mode == SEL_IO_AUTO && !can_stream))
    return start_reading (stream, error);
  if (!can_stream) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        _ ("Device %s delivers frames only through read(). Set \"io-mode\" to "
           "auto."),
        device->path);
    return FALSE;
  }

  switch (config->mode) {
    case SEL_IO_USERPTR:
      return try_importing (stream, config) ||
          open_queue (stream, SEL_QUEUE_ALLOCATED, config, error);
    case SEL_IO_DMABUF_IMPORT:
      return try_importing (stream, config) ||
          open_queue (stream, SEL_QUEUE_MAPPED, config, error);
    case SEL_IO_DMABUF:
      return open_queue (stream, SEL_QUEUE_EXPORTED, config, error);
    case SEL_IO_MMAP:
      return open_queue (stream, SEL_QUEUE_MAPPED, config, error);
    default:
      return open_best_queue (stream, config, error);
  }
}

gboolean
sel_stream_start (SelStream *stream, SelPort *port,
    const SelStreamConfig *config, gint *failure, GError **error)
{
  *failure = 0;
  stream->port = *port;
  if (!stream->poll)
    return sel_device_fail (port->device, "poll", EMFILE, error);
  if (!prepare_memory (stream, config, error) ||
      (stream->queue && !sel_queue_start (stream->queue, failure, error))) {
    drop_memory (stream);
    return FALSE;
  }

  stream->fd.fd = port->device->fd;
  gst_poll_add_fd (stream->poll, &stream->fd);
  gst_poll_fd_ctl_read (stream->poll, &stream->fd, TRUE);
  gst_poll_fd_ctl_pri (stream->poll, &stream->fd, TRUE);
  return TRUE;
}

void
sel_stream_stop (SelStream *stream)
{
  if (!sel_stream_is_running (stream))
    return;

  gst_poll_remove_fd (stream->poll, &stream->fd);
  gst_poll_fd_init (&stream->fd);

  gboolean needs_new_file =
      !stream->queue || sel_queue_pins_buffers (stream->queue);

  drop_memory (stream);
  if (needs_new_file)
    renew_file (stream);
}

static gboolean
read_frame (SelStream *stream, SelCaptured *frame, GError **error)
{
  const SelBufferLayout *layout = &stream->port.layout;
  g_autoptr (GstBuffer) buffer = NULL;
  GstMapInfo map;

  if (gst_buffer_pool_acquire_buffer (stream->pool, &buffer, NULL) !=
          GST_FLOW_OK ||
      !gst_buffer_map (buffer, &map, GST_MAP_WRITE))
    return sel_device_fail (stream->port.device, "read", ENOMEM, error);

  gssize count = sel_device_read (stream->port.device, map.data, map.size);
  gint failure = errno;

  gst_buffer_unmap (buffer, &map);
  if (count < 0)
    return failure == EAGAIN || failure == EINTR ||
        sel_device_fail (stream->port.device, "read", failure, error);

  gst_buffer_set_size (buffer,
      (gssize) MIN ((gsize) count, MIN (map.size, layout->memory[0].padded)));
  *frame = (SelCaptured){
    .buffer = g_steal_pointer (&buffer),
    .is_damaged = (gsize) count < layout->memory[0].least,
    .time = GST_CLOCK_TIME_NONE,
    .sequence = stream->frames_read++,
    .field = layout->field,
  };
  for (guint plane = 0; plane < layout->n_planes; plane++)
    frame->offset[plane] = layout->offset[plane];
  return TRUE;
}

static SelStreamResult
wait_for_device (SelStream *stream, GstClockTime timeout, GError **error)
{
  gint ready = gst_poll_wait (stream->poll, timeout);

  if (ready == 0)
    return SEL_STREAM_TIMED_OUT;
  if (ready < 0 && errno == EBUSY)
    return SEL_STREAM_FLUSHING;
  if (ready < 0 && errno != EINTR && errno != EAGAIN) {
    sel_device_fail (stream->port.device, "poll", errno, error);
    return SEL_STREAM_FAILED;
  }
  if (ready > 0 && gst_poll_fd_has_pri (stream->poll, &stream->fd) &&
      sel_input_take_events (stream->port.device))
    return SEL_STREAM_SIGNAL_CHANGED;
  return SEL_STREAM_FRAME;
}

SelStreamResult
sel_stream_next (
    SelStream *stream, GstClockTime timeout, SelCaptured *frame, GError **error)
{
  gint failure = sel_stream_is_importing (stream) ? refill (stream) : 0;

  for (guint alarms = 0; !failure && alarms < MAX_FALSE_ALARMS; alarms++) {
    SelStreamResult result = wait_for_device (stream, timeout, error);

    if (result != SEL_STREAM_FRAME)
      return result;
    if (!(stream->queue ? sel_queue_dequeue (stream->queue, frame, error)
                        : read_frame (stream, frame, error)))
      return SEL_STREAM_FAILED;
    if (frame->buffer)
      return SEL_STREAM_FRAME;
  }
  sel_device_fail (stream->port.device, failure ? "VIDIOC_QBUF" : "poll",
      failure ? failure : EIO, error);
  return SEL_STREAM_FAILED;
}
