/* A memory-to-memory scaler, one job at a time.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "ext/v4l2/m2m.h"

#include <glib/gi18n-lib.h>

#include "ext/v4l2/device/controls.h"
#include "ext/v4l2/device/nodes.h"
#include "ext/v4l2/format/modes.h"
#include "ext/v4l2/io/buffer-pool.h"
#include "ext/v4l2/io/import.h"

/* rockchip-rga takes any ratio, and never finishes an extreme one. */
#define JOB_TIMEOUT (2 * GST_SECOND)
#define MAX_WAKE_UPS 100
#define OWN_RESULTS 4
#define PROBE_SIZE ((SelSize){ 640, 480 })

struct _SelM2m {
  SelDevice *device;
  SelQuirks quirks;
  /* Frames go in by the OUTPUT queue, and come out by CAPTURE. */
  SelQueue output, capture;
  SelSelector *selector;

  GstPoll *poll;
  GstPollFD fd;
  SelBufferPool *output_pool, *capture_pool;
  gboolean imports;
  /* SEL_N_ORIENTATIONS while it is unknown. */
  SelOrientation orientation;
};

static void
stop (SelM2m *m2m)
{
  g_clear_pointer (&m2m->output_pool, sel_buffer_pool_close);
  g_clear_pointer (&m2m->capture_pool, sel_buffer_pool_close);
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
  m2m->quirks = sel_quirks_of_device (device);
  m2m->output = (SelQueue){ device, sel_device_output_type (device) };
  m2m->capture = (SelQueue){ device, sel_device_capture_type (device) };
  if (sel_queue_lists_format (&m2m->output, 0, 0, V4L2_FMT_FLAG_COMPRESSED) ||
      sel_queue_lists_format (&m2m->capture, 0, 0, V4L2_FMT_FLAG_COMPRESSED)) {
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
choose_format (SelQueue *queue, GstVideoFormat video)
{
  if (queue->format && queue->format->video == video)
    return TRUE;

  g_autoptr (GArray) formats = sel_modes_list_formats (queue, 0);

  /* From the end: an import is more often one memory than several. */
  for (guint i = formats->len; i-- > 0;) {
    const SelFormat *format = g_array_index (formats, SelMode, i).format;

    if (format->video == video && sel_format_is_plain (format)) {
      queue->format = format;
      return TRUE;
    }
  }
  return FALSE;
}

static gboolean
choose_formats (SelM2m *m2m, GstVideoFormat video, GstVideoFormat result)
{
  m2m->output.field = m2m->capture.field = V4L2_FIELD_NONE;
  return choose_format (&m2m->output, video) &&
      choose_format (&m2m->capture, result);
}

/* A deinterlacer or a colour converter has raw formats too. */
static gboolean
scales (SelM2m *m2m, GstVideoFormat video)
{
  SelSize half = { PROBE_SIZE.w / 2, PROBE_SIZE.h / 2 };

  return choose_formats (m2m, video, video) &&
      sel_queue_set_size (&m2m->output, PROBE_SIZE) == 0 &&
      sel_queue_set_size (&m2m->capture, half) == 0 &&
      sel_queue_get_format (&m2m->output) == 0 &&
      m2m->capture.layout.size.w < m2m->output.layout.size.w;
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
  SelRect frame = sel_rect_of_size (m2m->output.layout.size);

  g_free (m2m->selector);
  m2m->selector =
      sel_node_selector_new (&m2m->output, &m2m->capture, m2m->quirks);
  m2m->selector->bounds = m2m->selector->default_crop = frame;
}

gboolean
sel_m2m_set_input (SelM2m *m2m, const GstVideoInfo *info,
    const GstVideoInfo *result, SelSize size, GError **error)
{
  const gchar *path = m2m->device->path;

  stop (m2m);
  if (!choose_formats (
          m2m, GST_VIDEO_INFO_FORMAT (info), GST_VIDEO_INFO_FORMAT (result))) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        _ ("Device %s does not take the format %s."), path,
        GST_VIDEO_INFO_NAME (info));
    return FALSE;
  }

  m2m->output.colorimetry = info->colorimetry;
  m2m->capture.colorimetry = result->colorimetry;
  /* vim2m reports the input's encoding and range for its output too, and always
   * makes BT.601. Left at sRGB's defaults, its report is true. */
  if (GST_VIDEO_INFO_IS_RGB (info) && !GST_VIDEO_INFO_IS_RGB (result) &&
      info->colorimetry.range == GST_VIDEO_COLOR_RANGE_0_255)
    m2m->output.colorimetry =
        (GstVideoColorimetry){ .transfer = GST_VIDEO_TRANSFER_SRGB,
          .primaries = GST_VIDEO_COLOR_PRIMARIES_BT709 };
  m2m->output.stride = size.w == info->width ? MAX (info->stride[0], 0) : 0;

  gint failure = sel_queue_set_size (&m2m->output, size);

  if (failure)
    return sel_queue_fail (&m2m->output, failure, error);
  if (!sel_size_equal (m2m->output.layout.size, size) ||
      m2m->output.layout.field != V4L2_FIELD_NONE ||
      !sel_layout_is_sound (&m2m->output.layout, m2m->quirks)) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        _ ("Device %s does not take frames of %dx%d."), path, size.w, size.h);
    return FALSE;
  }
  find_selector (m2m);
  return TRUE;
}

static gboolean
set_control (SelM2m *m2m, guint32 id, gint value)
{
  gint actual;

  /* A control that the device lacks is off. */
  if (!sel_control_set (m2m->device, id, value) ||
      !sel_control_get (m2m->device, id, &actual))
    return value == 0 && !sel_control_get (m2m->device, id, &actual);
  return actual == value;
}

static gboolean
set_controls (SelM2m *m2m, SelOrientation flips, gint degrees)
{
  return set_control (m2m, V4L2_CID_ROTATE, degrees) &&
      set_control (m2m, V4L2_CID_HFLIP, (flips & SEL_ORIENTATION_HFLIP) != 0) &&
      set_control (m2m, V4L2_CID_VFLIP, (flips & SEL_ORIENTATION_VFLIP) != 0);
}

/* V4L2 does not say whether flips come before a rotation or after it, so the
 * two are never combined. */
gboolean
sel_m2m_set_orientation (SelM2m *m2m, SelOrientation orientation)
{
  static const gint degrees[SEL_N_ORIENTATIONS] = {
    [SEL_ORIENTATION_TRANSPOSE | SEL_ORIENTATION_VFLIP] = 90,
    [SEL_ORIENTATION_HFLIP | SEL_ORIENTATION_VFLIP] = 180,
    [SEL_ORIENTATION_TRANSPOSE | SEL_ORIENTATION_HFLIP] = 270,
  };

  if (orientation == m2m->orientation)
    return TRUE;
  stop (m2m);

  gboolean is_set = (!(orientation & SEL_ORIENTATION_TRANSPOSE) &&
                        set_controls (m2m, orientation, 0)) ||
      (degrees[orientation] && set_controls (m2m, 0, degrees[orientation]));

  m2m->orientation = is_set ? orientation : SEL_N_ORIENTATIONS;
  return is_set;
}

SelSelector *
sel_m2m_selector (SelM2m *m2m)
{
  return m2m->selector;
}

const SelBufferLayout *
sel_m2m_input_layout (const SelM2m *m2m)
{
  return &m2m->output.layout;
}

const SelBufferLayout *
sel_m2m_output_layout (const SelM2m *m2m)
{
  return &m2m->capture.layout;
}

gboolean
sel_m2m_can_import (const SelM2m *m2m, GstBuffer *buffer)
{
  return sel_import_is_possible (buffer, &m2m->output, V4L2_MEMORY_DMABUF);
}

/* On some drivers the output's format changes the input's. */
static gboolean
input_is_unchanged (SelM2m *m2m, GError **error)
{
  SelSize size = m2m->output.layout.size;
  gint failure = sel_queue_get_format (&m2m->output);

  if (failure)
    return sel_queue_fail (&m2m->output, failure, error);
  return sel_size_equal (m2m->output.layout.size, size) ||
      sel_device_fail_bad_value (m2m->device, "width", error);
}

static gboolean
open_pools (SelM2m *m2m, const SelM2mConfig *config, GError **error)
{
  guint count = config->min_buffers + OWN_RESULTS;

  if (config->exports)
    m2m->capture_pool =
        sel_buffer_pool_new (&m2m->capture, SEL_MEMORY_EXPORTED, count, NULL);
  if (m2m->capture_pool &&
      sel_allocator_pins_buffers (
          sel_buffer_pool_allocator (m2m->capture_pool)))
    g_clear_pointer (&m2m->capture_pool, sel_buffer_pool_close);
  if (!m2m->capture_pool)
    m2m->capture_pool =
        sel_buffer_pool_new (&m2m->capture, SEL_MEMORY_MAPPED, count, error);
  if (m2m->capture_pool)
    m2m->output_pool = sel_buffer_pool_new (&m2m->output,
        config->imports ? SEL_MEMORY_IMPORTS_DMABUFS : SEL_MEMORY_MAPPED, 1,
        error);
  return m2m->output_pool != NULL;
}

gboolean
sel_m2m_start (SelM2m *m2m, const SelM2mConfig *config, GError **error)
{
  gint failure;

  if (m2m->output_pool && m2m->imports == config->imports)
    return TRUE;

  stop (m2m);
  m2m->imports = config->imports;
  if (!input_is_unchanged (m2m, error) || !open_pools (m2m, config, error) ||
      !sel_buffer_pool_stream_on (m2m->capture_pool, &failure, error) ||
      !sel_buffer_pool_stream_on (m2m->output_pool, &failure, error)) {
    stop (m2m);
    return FALSE;
  }
  return TRUE;
}

GstBuffer *
sel_m2m_acquire_input (SelM2m *m2m)
{
  GstBuffer *buffer = NULL;

  gst_buffer_pool_acquire_buffer (
      GST_BUFFER_POOL (m2m->output_pool), &buffer, NULL);
  return buffer;
}

gboolean
sel_m2m_needs_result_back (SelM2m *m2m)
{
  return sel_buffer_pool_needs_buffer_back (m2m->capture_pool);
}

static gboolean
await (SelM2m *m2m, SelBufferPool *pool, GstBuffer **frame, GError **error)
{
  gst_poll_fd_ctl_read (m2m->poll, &m2m->fd, pool == m2m->capture_pool);
  gst_poll_fd_ctl_write (m2m->poll, &m2m->fd, pool == m2m->output_pool);
  for (guint i = 0; i < MAX_WAKE_UPS; i++) {
    if (!sel_buffer_pool_dequeue (pool, frame, error))
      return FALSE;
    if (*frame)
      return TRUE;
    if (gst_poll_wait (m2m->poll, JOB_TIMEOUT) == 0)
      break;
  }
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SYNC,
      _ ("Device %s did not finish a frame in time."), m2m->device->path);
  return FALSE;
}

static gboolean
run_job (SelM2m *m2m, GstBuffer *input, GstBuffer **result, GError **error)
{
  gint failure = sel_buffer_pool_queue (m2m->output_pool, input);
  g_autoptr (GstBuffer) returned = NULL;

  if (failure)
    return sel_device_fail (m2m->device, "VIDIOC_QBUF", failure, error);
  sel_buffer_pool_requeue (m2m->capture_pool);
  if (!await (m2m, m2m->output_pool, &returned, error) ||
      !await (m2m, m2m->capture_pool, result, error))
    return FALSE;
  return !GST_BUFFER_FLAG_IS_SET (*result, GST_BUFFER_FLAG_CORRUPTED) ||
      sel_device_fail (m2m->device, "VIDIOC_DQBUF", EIO, error);
}

gboolean
sel_m2m_run (SelM2m *m2m, GstBuffer *input, GstBuffer **result, GError **error)
{
  if (run_job (m2m, input, result, error))
    return TRUE;
  gst_clear_buffer (result);
  stop (m2m);
  return FALSE;
}
