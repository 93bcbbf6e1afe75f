/* Metas and pointer positions, carried through crop, scale and compose.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/common/metas.h"

#include <gst/video/video.h>

#include "gst/v4l2sel/common/debug.h"
#include "gst/v4l2sel/common/overlay.h"

static gboolean
describes_memory (const GstMeta *meta)
{
  GType api = meta->info->api;

  return api == GST_VIDEO_META_API_TYPE ||
      api == GST_VIDEO_CROP_META_API_TYPE ||
      api == GST_PARENT_BUFFER_META_API_TYPE ||
      gst_meta_api_type_has_tag (
          api, g_quark_from_static_string (GST_META_TAG_MEMORY_STR));
}

void
sel_metas_copy (GstBuffer *to, GstBuffer *from, gboolean shares_memory)
{
  GstMetaTransformCopy whole = { FALSE, 0, (gsize) -1 };
  gpointer state = NULL;
  GstMeta *meta;

  gst_buffer_copy_into (to, from,
      GST_BUFFER_COPY_FLAGS | GST_BUFFER_COPY_TIMESTAMPS, 0, (gsize) -1);
  if (!shares_memory)
    GST_BUFFER_FLAG_UNSET (to, GST_BUFFER_FLAG_GAP);
  while ((meta = gst_buffer_iterate_meta (from, &state)))
    if (meta->info->transform_func &&
        (shares_memory ||
            !(describes_memory (meta) ||
                GST_META_FLAG_IS_SET (meta, GST_META_FLAG_POOLED))))
      meta->info->transform_func (
          to, meta, from, g_quark_from_static_string ("gst-copy"), &whole);
}

static gboolean
map_region (GstVideoRegionOfInterestMeta *region, const SelPlan *plan)
{
  SelWindow part = { region->x, region->y, region->w, region->h };
  SelRect rect = sel_plan_place (plan, &part);

  region->x = rect.x;
  region->y = rect.y;
  region->w = rect.w;
  region->h = rect.h;
  return !sel_rect_is_empty (rect);
}

/* Regions and overlays are moved in this plugin, as their own functions neither
 * clip nor turn on every GStreamer. */
static gboolean
moves_itself (const GstMeta *meta)
{
  GType api = meta->info->api;

  return api != GST_VIDEO_REGION_OF_INTEREST_META_API_TYPE &&
      api != GST_VIDEO_OVERLAY_COMPOSITION_META_API_TYPE &&
      !describes_memory (meta) && sel_meta_depends_on_position (meta);
}

static gboolean
map_meta (GstBuffer *buffer, GstMeta **meta, gpointer plan)
{
  GType api = (*meta)->info->api;

  if ((moves_itself (*meta) &&
          !GST_META_FLAG_IS_SET (*meta, GST_META_FLAG_LOCKED)) ||
      (api == GST_VIDEO_REGION_OF_INTEREST_META_API_TYPE &&
          !map_region ((GstVideoRegionOfInterestMeta *) *meta, plan)) ||
      (api == GST_VIDEO_OVERLAY_COMPOSITION_META_API_TYPE &&
          !sel_overlay_transform (
              (GstVideoOverlayCompositionMeta *) *meta, plan)))
    *meta = NULL;
  return TRUE;
}

void
sel_metas_transform (
    GstBuffer *to, GstBuffer *from, SelMetaTransform *transform)
{
  gpointer state = NULL;
  GstMeta *meta;

  gst_buffer_foreach_meta (to, map_meta, (gpointer) transform->plan);
  while ((meta = gst_buffer_iterate_meta (from, &state)))
    if (moves_itself (meta) && !sel_meta_transform (to, meta, from, transform))
      GST_LOG ("dropping a %s, which cannot follow the picture",
          g_type_name (meta->info->type));
}

GstEvent *
sel_navigation_transform (GstEvent *event, const SelPlan *plan)
{
  SelWindow point = { 0 };

  if (sel_rect_is_empty (plan->target) ||
      !gst_navigation_event_get_coordinates (event, &point.x, &point.y))
    return event;
  point = sel_window_orient (point, sel_window_of_rect (plan->target),
      plan->window, sel_orientation_invert (plan->orientation));
  event = gst_event_make_writable (event);
  gst_navigation_event_set_coordinates (event, point.x, point.y);
  return event;
}
