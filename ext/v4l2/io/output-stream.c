/* Sends frames to a video output, by any I/O method.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "ext/v4l2/io/output-stream.h"

#include <glib/gi18n-lib.h>
#include <unistd.h>

#include "ext/v4l2/debug.h"
#include "ext/v4l2/device/controls.h"
#include "ext/v4l2/io/import.h"

/* vivid, for one, shows nothing before it has two. */
#define BUFFERS_TO_START 2
/* One to copy into, one that upstream fills, and the sink's last sample. */
#define SPARE_BUFFERS 3
#define LEAST_TIMEOUT (2 * GST_SECOND)
#define TIMEOUT_PERIODS 4
/* How often poll() may claim a buffer that is not there. */
#define MAX_FALSE_ALARMS 1000

struct _SelOutputStream {
  GstPoll *poll;
  GstPollFD fd;
  SelQueue queue;
  SelOutputConfig config;

  /* The one for streaming, the other for write(). */
  SelBufferPool *pool;
  GstMemory *frame;
  /* How many buffers the driver needs to start, and how many it is given at
   * most. */
  guint least, most;
  guint n_sent;
};

SelOutputStream *
sel_output_stream_new (void)
{
  SelOutputStream *stream = g_new0 (SelOutputStream, 1);

  gst_poll_fd_init (&stream->fd);
  stream->poll = gst_poll_new (TRUE);
  return stream;
}

void
sel_output_stream_free (SelOutputStream *stream)
{
  sel_output_stream_close (stream);
  g_clear_pointer (&stream->poll, gst_poll_free);
  g_free (stream);
}

void
sel_output_stream_set_flushing (SelOutputStream *stream, gboolean flushing)
{
  if (stream->poll)
    gst_poll_set_flushing (stream->poll, flushing);
}

gboolean
sel_output_stream_is_open (const SelOutputStream *stream)
{
  return stream->fd.fd >= 0;
}

gboolean
sel_output_stream_is_importing (const SelOutputStream *stream)
{
  return stream->pool && stream->config.imports;
}

gboolean
sel_output_stream_is_starting (const SelOutputStream *stream)
{
  return stream->n_sent < stream->least;
}

SelBufferPool *
sel_output_stream_pool (const SelOutputStream *stream)
{
  return stream->config.imports ? NULL : stream->pool;
}

gboolean
sel_output_mode_imports (SelIoMode mode, GstBuffer *buffer)
{
  return mode == SEL_IO_USERPTR ||
      ((mode == SEL_IO_AUTO || mode == SEL_IO_DMABUF_IMPORT) &&
          gst_buffer_n_memory (buffer) > 0 &&
          gst_is_dmabuf_memory (gst_buffer_peek_memory (buffer, 0)));
}

static SelMemoryKind
kind_of (const SelOutputConfig *config)
{
  if (config->mode == SEL_IO_USERPTR)
    return config->imports ? SEL_MEMORY_IMPORTS_POINTERS : SEL_MEMORY_ALLOCATED;
  if (config->imports)
    return SEL_MEMORY_IMPORTS_DMABUFS;
  return config->mode == SEL_IO_DMABUF ? SEL_MEMORY_EXPORTED
                                       : SEL_MEMORY_MAPPED;
}

gboolean
sel_output_stream_takes (const SelOutputStream *stream, GstBuffer *buffer)
{
  const SelBufferLayout *layout = &stream->queue.layout;

  if (!stream->pool)
    return sel_buffer_has_layout (buffer, layout) &&
        (layout->n_planes == 0
                ? gst_buffer_get_size (buffer) <= layout->memory[0].size
                : gst_buffer_get_size (buffer) == layout->memory[0].size);
  if (!stream->config.imports)
    return sel_buffer_pool_owns (stream->pool, buffer);
  return sel_import_is_possible (
      buffer, &stream->queue, sel_memory_type (kind_of (&stream->config)));
}

static gboolean
fail_for_mode (const SelOutputStream *stream, GError **error)
{
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      _ ("Device %s does not take this format by this I/O method. Set "
         "\"io-mode\" to auto."),
      stream->queue.device->path);
  return FALSE;
}

static gboolean
prepare_writing (SelOutputStream *stream, GError **error)
{
  const SelBufferLayout *layout = &stream->queue.layout;

  /* write() cannot say which field it brings. */
  if (!(stream->queue.device->capabilities & V4L2_CAP_READWRITE) ||
      layout->n_memories != 1 || layout->field == V4L2_FIELD_ALTERNATE ||
      stream->config.imports)
    return fail_for_mode (stream, error);

  gpointer data = g_try_malloc0 (layout->memory[0].size);

  if (!data)
    return sel_device_fail (stream->queue.device, "write", ENOMEM, error);
  GST_INFO ("sending frames with write()");
  stream->frame = gst_memory_new_wrapped (
      0, data, layout->memory[0].size, 0, layout->memory[0].size, data, g_free);
  return TRUE;
}

static gboolean
prepare_streaming (SelOutputStream *stream, GError **error)
{
  if (!(stream->queue.device->capabilities & V4L2_CAP_STREAMING))
    return fail_for_mode (stream, error);
  stream->most = MAX (SEL_OUTPUT_QUEUE_LENGTH, stream->least + 1);
  stream->pool = sel_buffer_pool_new (&stream->queue, kind_of (&stream->config),
      stream->most + (stream->config.imports ? 0 : SPARE_BUFFERS), error);
  if (!stream->pool)
    return FALSE;
  stream->most = MIN (stream->most,
      sel_allocator_count (sel_buffer_pool_allocator (stream->pool)));
  stream->least = MIN (stream->least, stream->most);
  return TRUE;
}

static guint
count_buffers_to_start (const SelOutputStream *stream)
{
  gint count = 0;

  if (stream->config.quirks & SEL_QUIRK_SHARES_BUFFERS)
    return 1;
  sel_control_get (
      stream->queue.device, V4L2_CID_MIN_BUFFERS_FOR_OUTPUT, &count);
  return CLAMP (count, BUFFERS_TO_START, VIDEO_MAX_FRAME / 2);
}

gboolean
sel_output_stream_open (SelOutputStream *stream, SelQueue *queue,
    const SelOutputConfig *config, GError **error)
{
  gboolean writes = config->mode == SEL_IO_RW ||
      (config->mode == SEL_IO_AUTO &&
          !(queue->device->capabilities & V4L2_CAP_STREAMING));

  sel_output_stream_close (stream);
  stream->queue = *queue;
  stream->config = *config;
  stream->least = count_buffers_to_start (stream);
  if (!stream->poll)
    return sel_device_fail (queue->device, "poll", EMFILE, error);
  if (!(writes ? prepare_writing : prepare_streaming) (stream, error))
    return FALSE;

  stream->fd.fd = queue->device->fd;
  gst_poll_add_fd (stream->poll, &stream->fd);
  gst_poll_fd_ctl_write (stream->poll, &stream->fd, TRUE);
  return TRUE;
}

void
sel_output_stream_close (SelOutputStream *stream)
{
  if (!sel_output_stream_is_open (stream))
    return;

  gboolean needs_new_file = !stream->pool ||
      sel_allocator_pins_buffers (sel_buffer_pool_allocator (stream->pool));

  gst_poll_remove_fd (stream->poll, &stream->fd);
  gst_poll_fd_init (&stream->fd);
  g_clear_pointer (&stream->pool, sel_buffer_pool_close);
  g_clear_pointer (&stream->frame, gst_memory_unref);
  stream->n_sent = 0;
  if (needs_new_file)
    sel_device_reopen (stream->queue.device);
}

/* @alarms counts the calls that brought nothing. */
static GstFlowReturn
wait_for_device (SelOutputStream *stream, guint *alarms, GError **error)
{
  SelDevice *device = stream->queue.device;
  gint ready = gst_poll_wait (stream->poll,
      MAX (LEAST_TIMEOUT, TIMEOUT_PERIODS * stream->config.period));

  if (ready < 0 && errno == EBUSY)
    return GST_FLOW_FLUSHING;
  if (ready == 0)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_WRITE,
        _ ("Device %s takes no more frames. Check that its output is connected "
           "and switched on."),
        device->path);
  else if (++*alarms == MAX_FALSE_ALARMS)
    sel_device_fail (device, "poll", EIO, error);
  else
    return GST_FLOW_OK;
  return GST_FLOW_ERROR;
}

/* Takes back a buffer, waiting for it if need be. */
static GstFlowReturn
dequeue (SelOutputStream *stream, GError **error)
{
  GstFlowReturn flow = GST_FLOW_OK;

  for (guint alarms = 0; flow == GST_FLOW_OK;) {
    g_autoptr (GstBuffer) returned = NULL;

    if (!sel_buffer_pool_dequeue (stream->pool, &returned, error))
      return GST_FLOW_ERROR;
    if (returned)
      break;
    flow = wait_for_device (stream, &alarms, error);
  }
  return flow;
}

static GstFlowReturn
dequeue_down_to (SelOutputStream *stream, guint count, GError **error)
{
  GstFlowReturn flow = GST_FLOW_OK;

  while (flow == GST_FLOW_OK && stream->pool &&
      sel_buffer_pool_requeue (stream->pool) > count)
    flow = dequeue (stream, error);
  return flow;
}

/* The sooner upstream has its buffers back, the fewer it needs. A driver keeps
 * the last. */
static gboolean
dequeue_ready (SelOutputStream *stream, GError **error)
{
  while (stream->pool && sel_buffer_pool_requeue (stream->pool) > 1) {
    g_autoptr (GstBuffer) returned = NULL;

    if (!sel_buffer_pool_dequeue (stream->pool, &returned, error))
      return FALSE;
    if (!returned)
      break;
  }
  return TRUE;
}

GstFlowReturn
sel_output_stream_wait (
    SelOutputStream *stream, GstBuffer **empty, GError **error)
{
  GstFlowReturn flow = dequeue_ready (stream, error)
      ? dequeue_down_to (stream, stream->most - 1, error)
      : GST_FLOW_ERROR;

  if (empty && !stream->pool) {
    gst_memory_resize (stream->frame, 0, stream->frame->maxsize);
    *empty = gst_buffer_new ();
    gst_buffer_append_memory (*empty, gst_memory_ref (stream->frame));
    sel_buffer_layout_add_meta (&stream->queue.layout, *empty);
    return flow;
  }
  while (empty && flow == GST_FLOW_OK &&
      !(*empty = sel_buffer_pool_take (stream->pool, 0)))
    flow = dequeue (stream, error);
  return flow;
}

/* A driver keeps the buffer that it shows, and some the next one too. */
GstFlowReturn
sel_output_stream_drain (SelOutputStream *stream, GError **error)
{
  GstFlowReturn flow = dequeue_down_to (stream, stream->least, error);

  if (flow == GST_FLOW_OK && stream->pool &&
      sel_buffer_pool_requeue (stream->pool) > 1)
    gst_poll_wait (stream->poll, TIMEOUT_PERIODS * stream->config.period);
  return flow;
}

/* A frame that is left half written would shift all later ones. */
static GstFlowReturn
write_frame (
    SelOutputStream *stream, const guint8 *data, gsize size, GError **error)
{
  GstFlowReturn flow = GST_FLOW_OK;
  gsize done = 0;

  for (guint alarms = 0; done < size && flow == GST_FLOW_OK;) {
    gssize count = write (stream->queue.device->fd, data + done, size - done);

    if (count < 0 && errno != EAGAIN && errno != EINTR) {
      sel_device_fail (stream->queue.device, "write", errno, error);
      return GST_FLOW_ERROR;
    }
    if (count > 0)
      done += count;
    else
      flow = wait_for_device (stream, &alarms, error);
  }
  if (done > 0 && done < size)
    sel_device_reopen (stream->queue.device);
  return flow;
}

static GstFlowReturn
write_buffer (SelOutputStream *stream, GstBuffer *buffer, GError **error)
{
  GstMapInfo map;

  if (!gst_buffer_map (buffer, &map, GST_MAP_READ)) {
    sel_device_fail (stream->queue.device, "write", EFAULT, error);
    return GST_FLOW_ERROR;
  }

  GstFlowReturn flow = write_frame (stream, map.data, map.size, error);

  gst_buffer_unmap (buffer, &map);
  return flow;
}

static gboolean
queue_buffer (SelOutputStream *stream, GstBuffer *buffer, GError **error)
{
  gint failure = sel_buffer_pool_queue (stream->pool, buffer);

  if (failure)
    return sel_device_fail (
        stream->queue.device, "VIDIOC_QBUF", failure, error);
  if (stream->config.quirks & SEL_QUIRK_SHARES_BUFFERS)
    sel_buffer_pool_forget_queued (stream->pool);
  return stream->n_sent > 0 ||
      sel_buffer_pool_stream_on (stream->pool, &failure, error);
}

GstFlowReturn
sel_output_stream_send (
    SelOutputStream *stream, GstBuffer *buffer, GError **error)
{
  GstFlowReturn flow = !stream->pool ? write_buffer (stream, buffer, error)
      : queue_buffer (stream, buffer, error) ? GST_FLOW_OK
                                             : GST_FLOW_ERROR;

  if (flow == GST_FLOW_OK && sel_output_stream_is_starting (stream))
    stream->n_sent++;
  return flow;
}
