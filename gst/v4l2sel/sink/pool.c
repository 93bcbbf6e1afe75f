/* The pool that the sink offers upstream.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/sink/pool.h"

#include "gst/v4l2sel/common/bayer.h"

/* The sink must be able to copy a frame into one buffer while another is on the
 * display. */
#define KEPT_BUFFERS 2

#define DRIVERS_QUARK g_quark_from_static_string ("GstV4l2SelDriversBuffer")

struct _SelSinkPool {
  GstVideoBufferPool parent;

  /* Under the object lock. */
  SelBufferPool *buffers;
  gboolean allows_padding;

  /* Of the configuration. */
  GstVideoInfo info;
  guint size;
  gboolean has_video_meta, has_alignment;
};

G_DEFINE_FINAL_TYPE (SelSinkPool, sel_sink_pool, GST_TYPE_VIDEO_BUFFER_POOL)

#define PARENT_CLASS GST_BUFFER_POOL_CLASS (sel_sink_pool_parent_class)

SelSinkPool *
sel_sink_pool_new (void)
{
  return gst_object_ref_sink (g_object_new (sel_sink_pool_get_type (), NULL));
}

void
sel_sink_pool_set_buffers (
    SelSinkPool *self, SelBufferPool *buffers, gboolean allows_padding)
{
  GST_OBJECT_LOCK (self);
  self->allows_padding = allows_padding;
  gst_object_replace ((GstObject **) &self->buffers, GST_OBJECT_CAST (buffers));
  GST_OBJECT_UNLOCK (self);
}

static gboolean
set_config (GstBufferPool *pool, GstStructure *config)
{
  SelSinkPool *self = SEL_SINK_POOL (pool);
  GstCaps *caps = NULL;

  self->has_video_meta = gst_buffer_pool_config_has_option (
      config, GST_BUFFER_POOL_OPTION_VIDEO_META);
  self->has_alignment = gst_buffer_pool_config_has_option (
      config, GST_BUFFER_POOL_OPTION_VIDEO_ALIGNMENT);
  return gst_buffer_pool_config_get_params (
             config, &caps, &self->size, NULL, NULL) &&
      caps && gst_video_info_from_caps (&self->info, caps) &&
      PARENT_CLASS->set_config (pool, config);
}

static gboolean
suits (const SelSinkPool *self, const SelBufferLayout *layout,
    gboolean allows_padding)
{
  const GstVideoInfo *info = &self->info;
  gboolean is_ordinary = TRUE;
  gsize start = 0;

  /* A decoder that asks for a margin around the picture writes there. */
  if (self->has_alignment ||
      layout->format->video != GST_VIDEO_INFO_FORMAT (info) ||
      !sel_size_equal (layout->size, sel_video_info_size (info)))
    return FALSE;
  for (guint plane = 0; plane < layout->n_planes; plane++) {
    is_ordinary &= layout->stride[plane] == info->stride[plane] &&
        start + layout->offset[plane] == info->offset[plane];
    start += layout->n_memories > 1 ? layout->memory[plane].size : 0;
  }
  /* To map several memories as one is to copy them. */
  if (!self->has_video_meta)
    return is_ordinary && layout->n_memories == 1 &&
        layout->memory[0].size >= self->size;
  return is_ordinary || allows_padding;
}

static GstFlowReturn
acquire_buffer (
    GstBufferPool *pool, GstBuffer **buffer, GstBufferPoolAcquireParams *params)
{
  SelSinkPool *self = SEL_SINK_POOL (pool);

  GST_OBJECT_LOCK (self);
  *buffer = self->buffers && !GST_BUFFER_POOL_IS_FLUSHING (pool) &&
          suits (self, sel_buffer_pool_layout (self->buffers),
              self->allows_padding)
      ? sel_buffer_pool_take (self->buffers, KEPT_BUFFERS)
      : NULL;
  GST_OBJECT_UNLOCK (self);

  if (!*buffer)
    return PARENT_CLASS->acquire_buffer (pool, buffer, params);
  gst_mini_object_set_qdata (
      GST_MINI_OBJECT_CAST (*buffer), DRIVERS_QUARK, self, NULL);
  return GST_FLOW_OK;
}

static gboolean
is_drivers (GstBuffer *buffer)
{
  return gst_mini_object_get_qdata (
             GST_MINI_OBJECT_CAST (buffer), DRIVERS_QUARK) != NULL;
}

static void
reset_buffer (GstBufferPool *pool, GstBuffer *buffer)
{
  if (!is_drivers (buffer))
    PARENT_CLASS->reset_buffer (pool, buffer);
}

/* The driver's pool sees by itself that the memory is free. */
static void
release_buffer (GstBufferPool *pool, GstBuffer *buffer)
{
  if (is_drivers (buffer))
    gst_buffer_unref (buffer);
  else
    PARENT_CLASS->release_buffer (pool, buffer);
}

static void
finalize (GObject *object)
{
  gst_clear_object (&SEL_SINK_POOL (object)->buffers);
  G_OBJECT_CLASS (sel_sink_pool_parent_class)->finalize (object);
}

static void
sel_sink_pool_init (SelSinkPool *self)
{
}

static void
sel_sink_pool_class_init (SelSinkPoolClass *klass)
{
  GstBufferPoolClass *pool_class = GST_BUFFER_POOL_CLASS (klass);

  G_OBJECT_CLASS (klass)->finalize = finalize;
  pool_class->set_config = set_config;
  pool_class->acquire_buffer = acquire_buffer;
  pool_class->reset_buffer = reset_buffer;
  pool_class->release_buffer = release_buffer;
}
