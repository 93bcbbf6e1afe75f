/* Overlay compositions, moved with the picture.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/common/overlay.h"

#include "gst/convert/converter.h"

#define FORMAT GST_VIDEO_OVERLAY_COMPOSITION_FORMAT_RGB

/* A new buffer with @part of @pixels, turned; or NULL. */
static GstBuffer *
copy_part (GstBuffer *pixels, SelRect part, SelOrientation orientation)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (pixels);
  SelConvertJob job = { sel_window_of_rect (part),
    sel_rect_of_size (sel_size_transpose (sel_rect_size (part), orientation)),
    .n_threads = 1, .orientation = orientation };
  GstVideoInfo info;
  GstVideoFrame src, dest;

  if (!gst_video_info_set_format (&info, FORMAT, meta->width, meta->height) ||
      !gst_video_frame_map (&src, &info, pixels, GST_MAP_READ))
    return NULL;
  gst_video_info_set_format (&info, FORMAT, job.target.w, job.target.h);

  g_autoptr (SelConverter) converter = sel_converter_new ();
  GstBuffer *copy = gst_buffer_new_allocate (NULL, info.size, NULL);

  gst_buffer_add_video_meta (
      copy, GST_VIDEO_FRAME_FLAG_NONE, FORMAT, info.width, info.height);
  gst_video_frame_map (&dest, &info, copy, GST_MAP_WRITE);
  sel_converter_process (converter, &job, &src, &dest);
  gst_video_frame_unmap (&dest);
  gst_video_frame_unmap (&src);
  return copy;
}

/* A rectangle with only @shown of @from, whose place is @whole. What was
 * cropped away must not turn up on the border. */
static GstVideoOverlayRectangle *
clip (GstVideoOverlayRectangle *from, SelWindow whole, SelWindow shown,
    SelRect place, SelOrientation orientation)
{
  GstVideoOverlayFormatFlags flags =
      gst_video_overlay_rectangle_get_flags (from);
  GstBuffer *pixels =
      gst_video_overlay_rectangle_get_pixels_unscaled_argb (from, flags);
  const GstVideoMeta *meta = pixels ? gst_buffer_get_video_meta (pixels) : NULL;

  if (!meta || MAX (meta->width, meta->height) > SEL_MAX_SIDE)
    return NULL;

  SelSize size = { (gint) meta->width, (gint) meta->height };
  g_autoptr (GstBuffer) part = copy_part (pixels,
      sel_rect_push_inside (sel_window_round (sel_window_map (shown, whole,
                                sel_window_of_rect (sel_rect_of_size (size)))),
          size),
      orientation);
  GstVideoOverlayRectangle *clipped = part
      ? gst_video_overlay_rectangle_new_raw (part, SEL_RECT_ARGS (place), flags)
      : NULL;

  if (clipped)
    gst_video_overlay_rectangle_set_global_alpha (
        clipped, gst_video_overlay_rectangle_get_global_alpha (from));
  return clipped;
}

/* NULL if nothing of it is shown. */
static GstVideoOverlayRectangle *
move (GstVideoOverlayRectangle *from, const SelPlan *plan)
{
  gint x, y;
  guint width, height;

  gst_video_overlay_rectangle_get_render_rectangle (
      from, &x, &y, &width, &height);

  SelWindow whole = { x, y, width, height }, shown = whole;
  SelRect place = sel_plan_place (plan, &shown);

  if (sel_rect_is_empty (place))
    return NULL;
  if (plan->orientation || !sel_window_equal (shown, whole))
    return clip (from, whole, shown, place, plan->orientation);

  GstVideoOverlayRectangle *moved = gst_video_overlay_rectangle_copy (from);

  gst_video_overlay_rectangle_set_render_rectangle (
      moved, SEL_RECT_ARGS (place));
  return moved;
}

gboolean
sel_overlay_transform (
    GstVideoOverlayCompositionMeta *meta, const SelPlan *plan)
{
  GstVideoOverlayComposition *from = meta->overlay;

  meta->overlay = gst_video_overlay_composition_new (NULL);
  for (guint i = 0; i < gst_video_overlay_composition_n_rectangles (from);
       i++) {
    g_autoptr (GstVideoOverlayRectangle) moved =
        move (gst_video_overlay_composition_get_rectangle (from, i), plan);

    if (moved)
      gst_video_overlay_composition_add_rectangle (meta->overlay, moved);
  }
  gst_video_overlay_composition_unref (from);
  return gst_video_overlay_composition_n_rectangles (meta->overlay) > 0;
}
