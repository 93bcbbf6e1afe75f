/* What both elements agree with downstream: the pool that software writes to.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/output.h"

#include <linux/videodev2.h>

#include "gst/v4l2sel/raw.h"

#define CACHE_LINE_MASK 63

typedef struct {
  GstCaps *caps;
  guint size, min, max;
  GstAllocator *allocator;
  GstAllocationParams params;
  gboolean video_meta;
} Needs;

static gboolean
configure (GstBufferPool *pool, const Needs *needs)
{
  GstStructure *config = gst_buffer_pool_get_config (pool);

  gst_buffer_pool_config_set_params (
      config, needs->caps, needs->size, needs->min, needs->max);
  gst_buffer_pool_config_set_allocator (
      config, needs->allocator, &needs->params);
  if (needs->video_meta &&
      gst_buffer_pool_has_option (pool, GST_BUFFER_POOL_OPTION_VIDEO_META))
    gst_buffer_pool_config_add_option (
        config, GST_BUFFER_POOL_OPTION_VIDEO_META);
  if (gst_buffer_pool_set_config (pool, config))
    return TRUE;

  /* A pool that refuses may have left a counter-offer. */
  config = gst_buffer_pool_get_config (pool);
  if (gst_buffer_pool_config_validate_params (
          config, needs->caps, needs->size, needs->min, needs->max))
    return gst_buffer_pool_set_config (pool, config);
  gst_structure_free (config);
  return FALSE;
}

static GstBufferPool *
new_pool (Needs *needs)
{
  g_autoptr (GstBufferPool) pool =
      sel_raw_is_bayer (gst_caps_get_structure (needs->caps, 0))
      ? gst_buffer_pool_new ()
      : gst_video_buffer_pool_new ();

  /* Such an allocator works only through its own pool. */
  if (needs->allocator &&
      GST_OBJECT_FLAG_IS_SET (
          needs->allocator, GST_ALLOCATOR_FLAG_CUSTOM_ALLOC))
    gst_clear_object (&needs->allocator);
  needs->max = 0;
  needs->params.align |= CACHE_LINE_MASK;
  return configure (pool, needs) ? g_steal_pointer (&pool) : NULL;
}

gboolean
sel_output_decide_pool (
    GstQuery *allocation, const GstVideoInfo *info, gboolean may_borrow)
{
  gboolean has_offer = gst_query_get_n_allocation_pools (allocation) > 0;
  g_autoptr (GstBufferPool) pool = NULL;
  Needs needs = { .video_meta = gst_query_find_allocation_meta (
                      allocation, GST_VIDEO_META_API_TYPE, NULL) };

  gst_query_parse_allocation (allocation, &needs.caps, NULL);
  if (has_offer)
    gst_query_parse_nth_allocation_pool (
        allocation, 0, &pool, &needs.size, &needs.min, &needs.max);
  if (gst_query_get_n_allocation_params (allocation) > 0)
    gst_query_parse_nth_allocation_param (
        allocation, 0, &needs.allocator, &needs.params);
  needs.size = MAX (needs.size, (guint) info->size);

  if (!pool || !may_borrow || !configure (pool, &needs)) {
    gst_clear_object (&pool);
    needs.size = (guint) info->size;
    pool = new_pool (&needs);
  }
  gst_clear_object (&needs.allocator);

  if (has_offer)
    gst_query_set_nth_allocation_pool (
        allocation, 0, pool, needs.size, needs.min, needs.max);
  else
    gst_query_add_allocation_pool (
        allocation, pool, needs.size, needs.min, needs.max);
  return pool != NULL;
}

void
sel_output_remove_pools (GstQuery *allocation)
{
  while (gst_query_get_n_allocation_pools (allocation) > 0)
    gst_query_remove_nth_allocation_pool (allocation, 0);
}

guint
sel_output_held_buffers (GstQuery *allocation)
{
  guint min = 0;

  if (gst_query_get_n_allocation_pools (allocation) > 0)
    gst_query_parse_nth_allocation_pool (allocation, 0, NULL, NULL, &min, NULL);
  return MIN (min, VIDEO_MAX_FRAME);
}

gboolean
sel_output_is_flushing (GstPad *srcpad)
{
  GST_OBJECT_LOCK (srcpad);
  gboolean is_flushing = GST_PAD_IS_FLUSHING (srcpad);
  GST_OBJECT_UNLOCK (srcpad);

  return is_flushing;
}
