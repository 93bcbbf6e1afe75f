/* Frames from a capture device, by any I/O method.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "ext/v4l2/io/stream.h"

#include <glib/gi18n-lib.h>

#include "ext/v4l2/debug.h"
#include "ext/v4l2/device/input.h"
#include "ext/v4l2/io/buffer-pool.h"

/* Two for the driver, one on its way downstream, and two for a sink that keeps
 * its last frame while the next one waits for the clock. */
#define OWN_BUFFERS 5
/* How often poll() may claim a frame that is not there. */
#define MAX_FALSE_ALARMS 1000
#define READ_INTERVAL (5 * GST_MSECOND)

struct _SelStream {
  GstPoll *poll;
  GstPollFD fd;
  SelQueue queue;

  /* NULL for read(). */
  SelBufferPool *pool;
  /* Where the memory comes from, for read() and for imports. */
  GstBufferPool *source_pool;
  guint32 frames_read;
  gboolean poll_works;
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
sel_stream_sleep (SelStream *stream, GstClockTime time)
{
  return stream->poll &&
      (gst_poll_wait (stream->poll, time) >= 0 || errno != EBUSY);
}

gboolean
sel_stream_is_running (const SelStream *stream)
{
  return stream->fd.fd >= 0;
}

gboolean
sel_stream_is_importing (const SelStream *stream)
{
  return stream->pool && stream->source_pool;
}

guint
sel_stream_count_buffers (const SelStream *stream)
{
  return stream->pool
      ? sel_allocator_count (sel_buffer_pool_allocator (stream->pool))
      : 1;
}

gboolean
sel_stream_needs_buffer_back (const SelStream *stream)
{
  return stream->pool && sel_buffer_pool_needs_buffer_back (stream->pool);
}

static void
renew_file (SelStream *stream)
{
  sel_device_reopen (stream->queue.device);
  sel_input_watch (stream->queue.device);
}

static gboolean
start_reading (SelStream *stream, GError **error)
{
  const SelBufferLayout *layout = &stream->queue.layout;

  if (!(stream->queue.device->capabilities & V4L2_CAP_READWRITE) ||
      layout->n_memories != 1) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        _ ("Device %s cannot deliver this format through read(). Set "
           "\"io-mode\" to auto."),
        stream->queue.device->path);
    return FALSE;
  }

  /* Reading ends only with its file, which a frame that is still mapped from an
   * earlier stream would keep open. */
  renew_file (stream);
  GST_INFO ("capturing with read()");
  stream->source_pool = gst_buffer_pool_new ();
  stream->frames_read = 0;
  stream->poll_works = FALSE;

  GstStructure *config = gst_buffer_pool_get_config (stream->source_pool);

  gst_buffer_pool_config_set_params (
      config, NULL, layout->memory[0].size, 0, 0);
  gst_buffer_pool_set_config (stream->source_pool, config);
  return gst_buffer_pool_set_active (stream->source_pool, TRUE) ||
      sel_device_fail (stream->queue.device, "read", ENOMEM, error);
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
      sel_buffer_pool_requeue (stream->pool) <
          sel_stream_count_buffers (stream)) {
    g_autoptr (GstBuffer) buffer = NULL;

    if (gst_buffer_pool_acquire_buffer (
            stream->source_pool, &buffer, &params) != GST_FLOW_OK)
      break;
    failure = sel_buffer_pool_queue (stream->pool, buffer);
  }
  return failure;
}

static void
drop_memory (SelStream *stream)
{
  if (stream->source_pool && !stream->pool)
    gst_buffer_pool_set_active (stream->source_pool, FALSE);
  g_clear_pointer (&stream->pool, sel_buffer_pool_close);
  gst_clear_object (&stream->source_pool);
}

static gboolean
try_importing (SelStream *stream, const SelStreamConfig *config)
{
  SelMemoryKind kind = config->mode == SEL_IO_USERPTR
      ? SEL_MEMORY_IMPORTS_POINTERS
      : SEL_MEMORY_IMPORTS_DMABUFS;

  if (!config->pool || !config->passes_frames_on ||
      stream->queue.layout.n_planes == 0 ||
      !(stream->pool =
              sel_buffer_pool_new (&stream->queue, kind, OWN_BUFFERS, NULL)))
    return FALSE;

  stream->source_pool = gst_object_ref (config->pool);
  if (refill (stream) == 0 && sel_buffer_pool_requeue (stream->pool) > 1)
    return TRUE;
  GST_INFO ("the driver cannot write into downstream's buffers");
  drop_memory (stream);
  return FALSE;
}

static gboolean
open_pool (SelStream *stream, SelMemoryKind kind, const SelStreamConfig *config,
    GError **error)
{
  stream->pool = sel_buffer_pool_new (
      &stream->queue, kind, config->min_buffers + OWN_BUFFERS, error);
  return stream->pool != NULL;
}

/* A DMABuf costs nothing where no pixel is touched, and lets downstream import
 * it. */
static gboolean
open_best_pool (
    SelStream *stream, const SelStreamConfig *config, GError **error)
{
  g_autoptr (GError) refusal = NULL;

  if (config->passes_frames_on &&
      open_pool (stream, SEL_MEMORY_EXPORTED, config, &refusal))
    return TRUE;
  if (refusal && refusal->code != GST_RESOURCE_ERROR_SETTINGS) {
    g_propagate_error (error, g_steal_pointer (&refusal));
    return FALSE;
  }
  return open_pool (stream, SEL_MEMORY_MAPPED, config, error);
}

static gboolean
prepare_memory (
    SelStream *stream, const SelStreamConfig *config, GError **error)
{
  SelDevice *device = stream->queue.device;
  gboolean can_stream = (device->capabilities & V4L2_CAP_STREAMING) != 0;

  GST_DEBUG ("io-mode is %d, the device %s stream, and frames %s", config->mode,
      can_stream ? "can" : "cannot",
      config->passes_frames_on ? "go out untouched" : "need software");

  /* libv4l2 would export the unconverted data, and its read() streams until the
   * device is closed. */
  if (can_stream && sel_device_is_converting (device))
    return open_pool (stream, SEL_MEMORY_MAPPED, config, error);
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
          open_pool (stream, SEL_MEMORY_ALLOCATED, config, error);
    case SEL_IO_DMABUF_IMPORT:
      return try_importing (stream, config) ||
          open_pool (stream, SEL_MEMORY_MAPPED, config, error);
    case SEL_IO_DMABUF:
      return open_pool (stream, SEL_MEMORY_EXPORTED, config, error);
    case SEL_IO_MMAP:
      return open_pool (stream, SEL_MEMORY_MAPPED, config, error);
    default:
      return open_best_pool (stream, config, error);
  }
}

gboolean
sel_stream_start (SelStream *stream, SelQueue *queue,
    const SelStreamConfig *config, gint *failure, GError **error)
{
  *failure = 0;
  stream->queue = *queue;
  if (!stream->poll)
    return sel_device_fail (queue->device, "poll", EMFILE, error);
  if (!prepare_memory (stream, config, error) ||
      (stream->pool &&
          !sel_buffer_pool_stream_on (stream->pool, failure, error))) {
    drop_memory (stream);
    return FALSE;
  }

  stream->fd.fd = queue->device->fd;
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

  gboolean needs_new_file = !stream->pool ||
      sel_allocator_pins_buffers (sel_buffer_pool_allocator (stream->pool));

  drop_memory (stream);
  if (needs_new_file)
    renew_file (stream);
}

static gboolean
read_frame (SelStream *stream, GstBuffer **frame, GError **error)
{
  const SelBufferLayout *layout = &stream->queue.layout;
  g_autoptr (GstBuffer) buffer = NULL;
  GstMapInfo map;

  if (gst_buffer_pool_acquire_buffer (stream->source_pool, &buffer, NULL) !=
          GST_FLOW_OK ||
      !gst_buffer_map (buffer, &map, GST_MAP_WRITE))
    return sel_device_fail (stream->queue.device, "read", ENOMEM, error);

  gssize count = sel_device_read (stream->queue.device, map.data, map.size);
  gint failure = errno;

  gst_buffer_unmap (buffer, &map);
  if (count < 0)
    return failure == EAGAIN || failure == EINTR ||
        sel_device_fail (stream->queue.device, "read", failure, error);

  gst_buffer_set_size (buffer,
      (gssize) MIN ((gsize) count, MIN (map.size, layout->memory[0].padded)));
  sel_queue_describe (&stream->queue,
      &(struct v4l2_buffer){ .sequence = stream->frames_read++,
          .field = layout->field,
          .flags = (gsize) count < layout->memory[0].least ? V4L2_BUF_FLAG_ERROR
                                                           : 0 },
      buffer);
  sel_buffer_layout_add_meta (layout, buffer);
  *frame = g_steal_pointer (&buffer);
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
    sel_device_fail (stream->queue.device, "poll", errno, error);
    return SEL_STREAM_FAILED;
  }
  if (ready > 0 && gst_poll_fd_has_pri (stream->poll, &stream->fd) &&
      sel_input_take_events (stream->queue.device))
    return SEL_STREAM_SIGNAL_CHANGED;
  return SEL_STREAM_FRAME;
}

static gboolean
take_frame (SelStream *stream, GstBuffer **frame, GError **error)
{
  return stream->pool ? sel_buffer_pool_dequeue (stream->pool, frame, error)
                      : read_frame (stream, frame, error);
}

/* An error will show again with the next frame. */
void
sel_stream_drain (SelStream *stream)
{
  guint most =
      stream->pool ? sel_buffer_pool_requeue (stream->pool) : VIDEO_MAX_FRAME;

  for (guint i = 0; i < most && sel_stream_is_running (stream); i++) {
    g_autoptr (GstBuffer) frame = NULL;

    if (!take_frame (stream, &frame, NULL) || !frame)
      break;
  }
}

/* Polling v4l2loopback waits for ever before the first read(), and on 0.12
 * after it too. So read now and then, until a poll has worked. */
static SelStreamResult
read_unprompted (
    SelStream *stream, GstClockTime timeout, GstBuffer **frame, GError **error)
{
  for (GstClockTime waited = 0; waited < timeout; waited += READ_INTERVAL) {
    SelStreamResult result =
        wait_for_device (stream, waited ? READ_INTERVAL : 0, error);

    if (result != SEL_STREAM_TIMED_OUT) {
      stream->poll_works = result == SEL_STREAM_FRAME;
      return result;
    }
    if (!read_frame (stream, frame, error))
      return SEL_STREAM_FAILED;
    if (*frame)
      return SEL_STREAM_FRAME;
  }
  return SEL_STREAM_TIMED_OUT;
}

SelStreamResult
sel_stream_next (
    SelStream *stream, GstClockTime timeout, GstBuffer **frame, GError **error)
{
  gint failure = sel_stream_is_importing (stream) ? refill (stream) : 0;

  if (!stream->pool && !stream->poll_works) {
    SelStreamResult result = read_unprompted (stream, timeout, frame, error);

    if (result != SEL_STREAM_FRAME || *frame)
      return result;
  }
  /* Copies of earlier frames may have let go of their memory by now. */
  if (stream->pool)
    sel_buffer_pool_requeue (stream->pool);
  for (guint alarms = 0; !failure && alarms < MAX_FALSE_ALARMS; alarms++) {
    SelStreamResult result = wait_for_device (stream, timeout, error);

    if (result != SEL_STREAM_FRAME)
      return result;
    if (!take_frame (stream, frame, error))
      return SEL_STREAM_FAILED;
    if (*frame)
      return SEL_STREAM_FRAME;
  }
  sel_device_fail (stream->queue.device, failure ? "VIDIOC_QBUF" : "poll",
      failure ? failure : EIO, error);
  return SEL_STREAM_FAILED;
}
