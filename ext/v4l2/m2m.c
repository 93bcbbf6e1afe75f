/* A memory-to-memory scaler, one job at a time.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "ext/v4l2/m2m.h"

#include <glib/gi18n-lib.h>

#include "ext/v4l2/import.h"
#include "ext/v4l2/modes.h"
#include "ext/v4l2/nodes.h"
#include "ext/v4l2/queue.h"

/* rockchip-rga takes any ratio, and never finishes an extreme one. */
#define JOB_TIMEOUT (2 * GST_SECOND)
#define MAX_WAKE_UPS 100
#define OWN_RESULTS 4
#define PROBE_SIZE ((SelSize){ 640, 480 })

struct _SelM2m {
  SelDevice *device;
  /* V4L2 calls them OUTPUT and CAPTURE. */
  SelPort input, output;
  SelSelector *selector;

  GstPoll *poll;
  GstPollFD fd;
  SelQueue *input_queue, *output_queue;
  gboolean imports;
  SelCaptured blank;
};

static void
stop (SelM2m *m2m)
{
  g_clear_pointer (&m2m->input_queue, sel_queue_free);
  g_clear_pointer (&m2m->output_queue, sel_queue_free);
  sel_captured_clear (&m2m->blank);
}

void
sel_m2m_free (SelM2m *m2m)
{
  stop (m2m);
  g_clear_pointer (&m2m->poll, gst_poll_free);
  g_free (m2m->selector);
  sel_device_unref (m2m->device);
  g_free (m2m);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SelM2m, sel_m2m_free)

SelM2m *
sel_m2m_open (const gchar *path, GError **error)
{
  SelDevice *device = sel_device_open (path, SEL_DEVICE_M2M, error);

  if (!device)
    return NULL;

  g_autoptr (SelM2m) m2m = g_new0 (SelM2m, 1);

  m2m->device = device;
  m2m->input = (SelPort){ device,
    device->is_mplane ? V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE
                      : V4L2_BUF_TYPE_VIDEO_OUTPUT };
  m2m->output = (SelPort){ device, sel_device_capture_type (device) };
  if (sel_port_lists_compressed (&m2m->input) ||
      sel_port_lists_compressed (&m2m->output)) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        _ ("%s is a codec, not a scaler. Set \"device\" to another, or to "
           "auto."),
        device->path);
    return NULL;
  }
  if (!(m2m->poll = gst_poll_new (FALSE))) {
    sel_device_fail (device, "poll", EMFILE, error);
    return NULL;
  }

  gst_poll_fd_init (&m2m->fd);
  m2m->fd.fd = device->fd;
  gst_poll_add_fd (m2m->poll, &m2m->fd);
  return g_steal_pointer (&m2m);
}

static gboolean
choose_format (SelPort *port, GstVideoFormat video)
{
  if (port->format && port->format->video == video)
    return TRUE;

  g_autoptr (GArray) formats = sel_modes_list_formats (port, 0);

  /* From the end: an import is more often one memory than several. */
  for (guint i = formats->len; i-- > 0;) {
    const SelFormat *format = g_array_index (formats, SelMode, i).format;

    if (format->kind == SEL_FORMAT_RAW && format->video == video) {
      port->format = format;
      return TRUE;
    }
  }
  return FALSE;
}

static gboolean
choose_formats (SelM2m *m2m, GstVideoFormat video)
{
  m2m->input.field = m2m->output.field = V4L2_FIELD_NONE;
  return choose_format (&m2m->input, video) &&
      choose_format (&m2m->output, video);
}

/* A deinterlacer or a colour converter has raw formats too. */
static gboolean
scales (SelM2m *m2m, GstVideoFormat video)
{
  SelSize half = { PROBE_SIZE.w / 2, PROBE_SIZE.h / 2 };

  return choose_formats (m2m, video) &&
      sel_port_set_size (&m2m->input, PROBE_SIZE) == 0 &&
      sel_port_set_size (&m2m->output, half) == 0 &&
      sel_port_read (&m2m->input) == 0 &&
      m2m->output.layout.size.w < m2m->input.layout.size.w;
}

SelM2m *
sel_m2m_find (GstVideoFormat format)
{
  g_auto (GStrv) paths = sel_nodes_list (SEL_VIDEO_NODES);

  for (GStrv path = paths; *path; path++) {
    g_autoptr (SelM2m) m2m = sel_m2m_open (*path, NULL);

    if (m2m && scales (m2m, format))
      return g_steal_pointer (&m2m);
  }
  return NULL;
}

static void
find_selector (SelM2m *m2m)
{
  SelRect frame = sel_rect_of_size (m2m->input.layout.size);

  g_free (m2m->selector);
  m2m->selector = sel_node_selector_new (&m2m->input, &m2m->output);
  m2m->selector->bounds = m2m->selector->initial = frame;
}

gboolean
sel_m2m_set_input (
    SelM2m *m2m, const GstVideoInfo *info, SelSize size, GError **error)
{
  const gchar *path = m2m->device->path;

  stop (m2m);
  if (!choose_formats (m2m, GST_VIDEO_INFO_FORMAT (info))) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        _ ("Device %s does not take the format %s."), path,
        GST_VIDEO_INFO_NAME (info));
    return FALSE;
  }

  /* The same on both sides, so that no colour is converted. */
  m2m->input.colorimetry = m2m->output.colorimetry = info->colorimetry;
  m2m->input.stride = size.w == info->width ? MAX (info->stride[0], 0) : 0;

  gint failure = sel_port_set_size (&m2m->input, size);

  if (failure)
    return sel_port_fail (&m2m->input, failure, error);
  if (!sel_size_equal (m2m->input.layout.size, size) ||
      m2m->input.layout.field != V4L2_FIELD_NONE) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        _ ("Device %s does not take frames of %dx%d."), path, size.w, size.h);
    return FALSE;
  }
  find_selector (m2m);
  return TRUE;
}

SelSelector *
sel_m2m_selector (SelM2m *m2m)
{
  return m2m->selector;
}

const SelBufferLayout *
sel_m2m_input_layout (const SelM2m *m2m)
{
  return &m2m->input.layout;
}

const SelBufferLayout *
sel_m2m_output_layout (const SelM2m *m2m)
{
  return &m2m->output.layout;
}

gboolean
sel_m2m_can_import (const SelM2m *m2m, GstBuffer *buffer)
{
  SelImport import;

  if (!sel_import_init (
          &import, buffer, &m2m->input.layout, V4L2_MEMORY_DMABUF))
    return FALSE;
  gst_buffer_unref (sel_import_finish (&import));
  return TRUE;
}

/* On some drivers the output's format changes the input's. */
static gboolean
input_is_unchanged (SelM2m *m2m, GError **error)
{
  SelSize size = m2m->input.layout.size;
  gint failure = sel_port_read (&m2m->input);

  if (failure)
    return sel_port_fail (&m2m->input, failure, error);
  return sel_size_equal (m2m->input.layout.size, size) ||
      sel_device_fail_nonsense (m2m->device, "width", error);
}

static gboolean
open_queues (SelM2m *m2m, const SelM2mConfig *config, GError **error)
{
  guint count = config->held + OWN_RESULTS;

  if (config->exports)
    m2m->output_queue =
        sel_queue_new (&m2m->output, SEL_QUEUE_EXPORTED, count, NULL);
  if (m2m->output_queue && sel_queue_pins_buffers (m2m->output_queue))
    g_clear_pointer (&m2m->output_queue, sel_queue_free);
  if (!m2m->output_queue)
    m2m->output_queue =
        sel_queue_new (&m2m->output, SEL_QUEUE_MAPPED, count, error);
  if (m2m->output_queue)
    m2m->input_queue = sel_queue_new (&m2m->input,
        config->imports ? SEL_QUEUE_IMPORTS_DMABUFS : SEL_QUEUE_MAPPED, 1,
        error);
  return m2m->input_queue != NULL;
}

gboolean
sel_m2m_start (SelM2m *m2m, const SelM2mConfig *config, GError **error)
{
  gint failure;

  if (m2m->input_queue && m2m->imports == config->imports)
    return TRUE;

  stop (m2m);
  m2m->imports = config->imports;
  if (!input_is_unchanged (m2m, error) || !open_queues (m2m, config, error) ||
      !sel_queue_start (m2m->output_queue, &failure, error) ||
      !sel_queue_start (m2m->input_queue, &failure, error)) {
    stop (m2m);
    return FALSE;
  }
  if (!m2m->imports)
    sel_queue_lend_blank (m2m->input_queue, &m2m->blank);
  return TRUE;
}

const SelCaptured *
sel_m2m_blank (SelM2m *m2m)
{
  return &m2m->blank;
}

static gboolean
await (SelM2m *m2m, SelQueue *queue, SelCaptured *frame, GError **error)
{
  gst_poll_fd_ctl_read (m2m->poll, &m2m->fd, queue == m2m->output_queue);
  gst_poll_fd_ctl_write (m2m->poll, &m2m->fd, queue == m2m->input_queue);
  for (guint i = 0; i < MAX_WAKE_UPS; i++) {
    if (!sel_queue_dequeue (queue, frame, error))
      return FALSE;
    if (frame->buffer)
      return TRUE;
    if (gst_poll_wait (m2m->poll, JOB_TIMEOUT) == 0)
      break;
  }
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SYNC,
      _ ("Device %s did not finish a frame in time."), m2m->device->path);
  return FALSE;
}

static gboolean
run_job (SelM2m *m2m, GstBuffer *input, SelCaptured *result, GError **error)
{
  gint failure = input ? sel_queue_import (m2m->input_queue, input) : 0;

  if (failure)
    return sel_device_fail (m2m->device, "VIDIOC_QBUF", failure, error);

  /* Letting go of the blank frame queues it. It comes back as the next. */
  sel_captured_clear (&m2m->blank);
  if (!await (m2m, m2m->input_queue, &m2m->blank, error) ||
      !await (m2m, m2m->output_queue, result, error))
    return FALSE;
  if (input)
    sel_captured_clear (&m2m->blank);
  return !result->is_damaged ||
      sel_device_fail (m2m->device, "VIDIOC_DQBUF", EIO, error);
}

gboolean
sel_m2m_run (SelM2m *m2m, GstBuffer *input, SelCaptured *result, GError **error)
{
  if (run_job (m2m, input, result, error))
    return TRUE;
  sel_captured_clear (result);
  stop (m2m);
  return FALSE;
}
