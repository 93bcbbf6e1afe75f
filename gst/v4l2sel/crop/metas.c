/* Metas and pointer positions, carried through crop, scale and compose.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/crop/metas.h"

#include <gst/video/video.h>

gboolean
sel_crop_meta_survives_copy (const GstMeta *meta)
{
  GType api = meta->info->api;

  return api != GST_VIDEO_META_API_TYPE &&
      api != GST_VIDEO_CROP_META_API_TYPE &&
      api != GST_PARENT_BUFFER_META_API_TYPE &&
      !gst_meta_api_type_has_tag (
          api, g_quark_from_static_string (GST_META_TAG_MEMORY_STR));
}

static gboolean
map_region (GstVideoRegionOfInterestMeta *region, const SelPlan *plan)
{
  SelWindow shown = plan->window;
  gdouble left = MAX (region->x, shown.x);
  gdouble top = MAX (region->y, shown.y);
  gdouble right = MIN ((gdouble) region->x + region->w, shown.x + shown.w);
  gdouble bottom = MIN ((gdouble) region->y + region->h, shown.y + shown.h);

  if (right <= left || bottom <= top)
    return FALSE;

  SelRect rect = sel_window_round (
      sel_window_map ((SelWindow){ left, top, right - left, bottom - top },
          shown, sel_window_of_rect (plan->target)));

  /* A sliver at the far edge is rounded up to a pixel, which must be inside. */
  region->x = MIN (rect.x, plan->target.x + plan->target.w - rect.w);
  region->y = MIN (rect.y, plan->target.y + plan->target.h - rect.h);
  region->w = rect.w;
  region->h = rect.h;
  return TRUE;
}

static gboolean
map_meta (GstBuffer *buffer, GstMeta **meta, gpointer plan)
{
  if ((*meta)->info->api == GST_VIDEO_REGION_OF_INTEREST_META_API_TYPE &&
      !map_region ((GstVideoRegionOfInterestMeta *) *meta, plan))
    *meta = NULL;
  return TRUE;
}

void
sel_crop_map_regions (GstBuffer *buffer, const SelPlan *plan)
{
  gst_buffer_foreach_meta (buffer, map_meta, (gpointer) plan);
}

GstEvent *
sel_crop_map_navigation (GstEvent *event, const SelPlan *plan)
{
  const SelWindow *window = &plan->window;
  const SelRect *target = &plan->target;
  gdouble x, y;

  if (sel_rect_is_empty (*target) ||
      !gst_navigation_event_get_coordinates (event, &x, &y))
    return event;
  event = gst_event_make_writable (event);
  gst_navigation_event_set_coordinates (event,
      window->x + (x - target->x) * window->w / target->w,
      window->y + (y - target->y) * window->h / target->h);
  return event;
}
