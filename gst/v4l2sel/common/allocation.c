/* What both elements agree with downstream: the pool that software writes to.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/common/allocation.h"

#include <linux/videodev2.h>

#include "gst/v4l2sel/common/bayer.h"
#include "gst/v4l2sel/common/debug.h"
#include "gst/v4l2sel/common/dmabuf-caps.h"

#define CACHE_LINE_MASK 63

typedef struct {
  GstCaps *caps;
  guint size, min, max;
  GstAllocator *allocator;
  GstAllocationParams params;
  gboolean video_meta;
} PoolConfig;

static gboolean
configure (GstBufferPool *pool, const PoolConfig *wanted)
{
  GstStructure *config = gst_buffer_pool_get_config (pool);

  gst_buffer_pool_config_set_params (
      config, wanted->caps, wanted->size, wanted->min, wanted->max);
  gst_buffer_pool_config_set_allocator (
      config, wanted->allocator, &wanted->params);
  if (wanted->video_meta &&
      gst_buffer_pool_has_option (pool, GST_BUFFER_POOL_OPTION_VIDEO_META))
    gst_buffer_pool_config_add_option (
        config, GST_BUFFER_POOL_OPTION_VIDEO_META);
  if (gst_buffer_pool_set_config (pool, config))
    return TRUE;

  /* A pool that refuses may have left a counter-offer. */
  config = gst_buffer_pool_get_config (pool);
  if (gst_buffer_pool_config_validate_params (
          config, wanted->caps, wanted->size, wanted->min, wanted->max))
    return gst_buffer_pool_set_config (pool, config);
  gst_structure_free (config);
  return FALSE;
}

static GstBufferPool *
new_pool (PoolConfig *wanted)
{
  g_autoptr (GstBufferPool) pool =
      sel_structure_is_bayer (gst_caps_get_structure (wanted->caps, 0))
      ? gst_buffer_pool_new ()
      : gst_video_buffer_pool_new ();
  g_autoptr (GstCaps) mapped = sel_dmabuf_caps_to_system (wanted->caps);

  /* A video pool can work out no layout from DMA_DRM. */
  if (!gst_caps_is_empty (mapped))
    wanted->caps = mapped;
  /* Such an allocator works only through its own pool. */
  if (wanted->allocator &&
      GST_OBJECT_FLAG_IS_SET (
          wanted->allocator, GST_ALLOCATOR_FLAG_CUSTOM_ALLOC))
    gst_clear_object (&wanted->allocator);
  wanted->max = 0;
  wanted->params.align |= CACHE_LINE_MASK;
  return configure (pool, wanted) ? g_steal_pointer (&pool) : NULL;
}

gboolean
sel_allocation_decide_pool (
    GstQuery *allocation, const GstVideoInfo *info, gboolean may_borrow)
{
  gboolean has_pool = gst_query_get_n_allocation_pools (allocation) > 0;
  g_autoptr (GstBufferPool) pool = NULL;
  PoolConfig wanted = { .video_meta = gst_query_find_allocation_meta (
                            allocation, GST_VIDEO_META_API_TYPE, NULL) };

  gst_query_parse_allocation (allocation, &wanted.caps, NULL);
  if (has_pool)
    gst_query_parse_nth_allocation_pool (
        allocation, 0, &pool, &wanted.size, &wanted.min, &wanted.max);
  if (gst_query_get_n_allocation_params (allocation) > 0)
    gst_query_parse_nth_allocation_param (
        allocation, 0, &wanted.allocator, &wanted.params);
  wanted.size = MAX (wanted.size, (guint) info->size);

  if (!pool || !may_borrow || !configure (pool, &wanted)) {
    GST_DEBUG ("software writes to a pool of our own: downstream %s",
        !pool            ? "offers none"
            : may_borrow ? "refuses the configuration"
                         : "lends its pool upstream");
    gst_clear_object (&pool);
    wanted.size = (guint) info->size;
    pool = new_pool (&wanted);
  }
  gst_clear_object (&wanted.allocator);

  if (has_pool)
    gst_query_set_nth_allocation_pool (
        allocation, 0, pool, wanted.size, wanted.min, wanted.max);
  else
    gst_query_add_allocation_pool (
        allocation, pool, wanted.size, wanted.min, wanted.max);
  return pool != NULL;
}

void
sel_allocation_remove_pools (GstQuery *allocation)
{
  while (gst_query_get_n_allocation_pools (allocation) > 0)
    gst_query_remove_nth_allocation_pool (allocation, 0);
}

void
sel_downstream_update (
    SelDownstream *downstream, GstPad *srcpad, GstQuery *allocation)
{
  g_autoptr (GstBufferPool) pool = NULL;
  guint min = 0;

  if (gst_query_get_n_allocation_pools (allocation) > 0)
    gst_query_parse_nth_allocation_pool (
        allocation, 0, &pool, NULL, &min, NULL);
  downstream->offers_pool = pool != NULL;
  downstream->min_buffers = MIN (min, VIDEO_MAX_FRAME);
  downstream->advertised = 0;
  if (gst_query_find_allocation_meta (
          allocation, GST_VIDEO_META_API_TYPE, NULL))
    downstream->advertised |= SEL_META_VIDEO;
  if (gst_query_find_allocation_meta (
          allocation, GST_VIDEO_CROP_META_API_TYPE, NULL))
    downstream->advertised |= SEL_META_CROP;
  downstream->known = downstream->advertised
      ? downstream->advertised & sel_neighbours_known_metas (srcpad)
      : 0;
  GST_DEBUG_OBJECT (srcpad,
      "downstream holds %u buffers; of video meta (1) and crop meta (2) it "
      "advertises %u, and is known to read %u",
      min, downstream->advertised, downstream->known);
}

gboolean
sel_pad_is_flushing (GstPad *srcpad)
{
  GST_OBJECT_LOCK (srcpad);
  gboolean is_flushing = GST_PAD_IS_FLUSHING (srcpad);
  GST_OBJECT_UNLOCK (srcpad);

  return is_flushing;
}
