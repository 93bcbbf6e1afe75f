/* Metas that this plugin does not know, moved by their own transform functions.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/common/meta-transform.h"

#include "gst/v4l2sel/common/bayer.h"
#include "gst/v4l2sel/common/versions.h"

static gboolean
has_tag (const GstMeta *meta, const gchar *tag)
{
  return gst_meta_api_type_has_tag (
      meta->info->api, g_quark_from_static_string (tag));
}

gboolean
sel_meta_depends_on_position (const GstMeta *meta)
{
  return has_tag (meta, GST_META_TAG_VIDEO_SIZE_STR) ||
      has_tag (meta, GST_META_TAG_VIDEO_ORIENTATION_STR);
}

static gboolean
is_unaffected (const GstMeta *meta, const SelMetaTransform *transform)
{
  return has_tag (meta, GST_META_TAG_VIDEO_SIZE_STR)
      ? sel_plan_is_identity (
            transform->plan, sel_video_info_size (&transform->in_info))
      : !transform->plan->orientation;
}

/* GstVideoMetaTransform can tell of no crop, border or turn. */
static gboolean
only_scales (const SelMetaTransform *transform)
{
  const SelPlan *plan = transform->plan;
  SelRect picture =
      sel_rect_of_size (sel_video_info_size (&transform->in_info));

  return !plan->orientation && !sel_plan_has_border (plan) &&
      sel_window_equal (plan->window, sel_window_of_rect (picture));
}

#if SEL_HAVE_META_MATRIX
/* Where the point (@x, @y) of the source lands, from the target's corner. */
static SelWindow
map_point (const SelPlan *plan, gint x, gint y)
{
  return sel_window_orient ((SelWindow){ x, y }, plan->window,
      (SelWindow){ 0, 0, plan->target.w, plan->target.h }, plan->orientation);
}

/* The matrix counts from the corners of the two rectangles. Those are whole
 * pixels, so it also carries the fraction of a zoom's window. */
static gboolean
apply_matrix (
    GstBuffer *to, GstMeta *meta, GstBuffer *from, SelMetaTransform *transform)
{
  const SelPlan *plan = transform->plan;
  SelRect in = sel_window_cover (plan->window);
  SelWindow corner = map_point (plan, in.x, in.y);
  SelWindow right = map_point (plan, in.x + 1, in.y);
  SelWindow below = map_point (plan, in.x, in.y + 1);
  GstVideoMetaTransformMatrix matrix = { .in_info = &transform->in_info,
    .in_rectangle = { SEL_RECT_ARGS (in) },
    .out_info = &transform->out_info,
    .out_rectangle = { SEL_RECT_ARGS (plan->target) },
    .matrix = { { right.x - corner.x, below.x - corner.x, corner.x },
        { right.y - corner.y, below.y - corner.y, corner.y }, { 0, 0, 1 } } };

  return meta->info->transform_func (
      to, meta, from, gst_video_meta_transform_matrix_get_quark (), &matrix);
}
#endif

gboolean
sel_meta_transform (
    GstBuffer *to, GstMeta *meta, GstBuffer *from, SelMetaTransform *transform)
{
  GstMetaTransformFunction function = meta->info->transform_func;
  GstMetaTransformCopy whole = { FALSE, 0, (gsize) -1 };
  GstVideoMetaTransform scale = { &transform->in_info, &transform->out_info };

  if (!function)
    return FALSE;
  if (is_unaffected (meta, transform))
    return function (
        to, meta, from, g_quark_from_static_string ("gst-copy"), &whole);
#if SEL_HAVE_META_MATRIX
  if (apply_matrix (to, meta, from, transform))
    return TRUE;
#endif
  return only_scales (transform) &&
      function (
          to, meta, from, gst_video_meta_transform_scale_get_quark (), &scale);
}
