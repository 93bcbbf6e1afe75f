/* Reads, opens and fixates the size and the pixel aspect ratio in caps.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/common/fixate.h"

#include <math.h>

SelDisplaySize
sel_structure_get_display_size (const GstStructure *structure)
{
  SelDisplaySize shape = { { 0, 0 }, SEL_ASPECT_SQUARE };
  gint n, d;

  gst_structure_get_int (structure, "width", &shape.size.w);
  gst_structure_get_int (structure, "height", &shape.size.h);
  if (gst_structure_get_fraction (structure, SEL_ASPECT_FIELD, &n, &d) &&
      n > 0 && d > 0)
    shape.aspect = (SelAspect){ n, d };
  return shape;
}

static void
open_aspect (GstStructure *structure)
{
  gst_structure_set (structure, SEL_ASPECT_FIELD, GST_TYPE_FRACTION_RANGE, 1,
      G_MAXINT, G_MAXINT, 1, NULL);
}

void
sel_structure_allow_any_size (GstStructure *structure)
{
  gst_structure_set (structure, "width", GST_TYPE_INT_RANGE, 1, SEL_MAX_SIDE,
      "height", GST_TYPE_INT_RANGE, 1, SEL_MAX_SIDE, NULL);
  open_aspect (structure);
}

static SelAspect
nearest_aspect (const GstStructure *structure, SelAspect wanted)
{
  g_autoptr (GstStructure) trial = gst_structure_copy (structure);

  gst_structure_fixate_field_nearest_fraction (
      trial, SEL_ASPECT_FIELD, wanted.n, wanted.d);
  gst_structure_fixate_field (trial, SEL_ASPECT_FIELD);
  return sel_structure_get_display_size (trial).aspect;
}

static gdouble
distortion (SelDisplaySize a, SelDisplaySize b)
{
  return fabs (log (sel_display_ratio (a) / sel_display_ratio (b)));
}

/* The allowed size that looks most like @source at @aspect. Keeps the height
 * if it can, which spares interlaced video, and else the width. */
static SelSize
size_at_aspect (
    const GstStructure *structure, SelDisplaySize source, SelAspect aspect)
{
  gdouble ratio = sel_display_ratio (source) * aspect.d / aspect.n;
  SelDisplaySize by_height = { .aspect = aspect },
                 by_width = { .aspect = aspect };

  by_height.size.h =
      sel_structure_nearest_side (structure, "height", source.size.h);
  by_height.size.w =
      sel_structure_nearest_side (structure, "width", by_height.size.h * ratio);
  by_width.size.w =
      sel_structure_nearest_side (structure, "width", source.size.w);
  by_width.size.h =
      sel_structure_nearest_side (structure, "height", by_width.size.w / ratio);

  if (fabs (by_height.size.h * ratio - by_height.size.w) <= 0.5 ||
      distortion (source, by_height) <= distortion (source, by_width))
    return by_height.size;
  return by_width.size;
}

static SelAspect
preferred_aspect (
    SelDisplaySize source, SelSize size, const SelRequest *request)
{
  SelSize area = sel_rect_size (sel_request_area (request, size));

  if (area.w == 0 || sel_size_equal (area, source.size))
    return source.aspect;
  if (request->fit == SEL_FIT_AUTO)
    return sel_aspect_at_size (source, area);
  return SEL_ASPECT_SQUARE;
}

void
sel_structure_fixate_size (
    GstStructure *structure, SelDisplaySize source, const SelRequest *request)
{
  source = sel_display_size_transpose (source, request->orientation);
  if (!gst_structure_has_field (structure, SEL_ASPECT_FIELD))
    open_aspect (structure);

  SelSize size = sel_structure_nearest_size (structure, source.size);
  SelAspect wanted = preferred_aspect (source, size, request);
  SelAspect aspect = nearest_aspect (structure, wanted);
  gboolean aspect_takes_up_difference =
      (gint64) aspect.n * wanted.d == (gint64) wanted.n * aspect.d &&
      (request->fit == SEL_FIT_AUTO || sel_size_equal (size, source.size));

  if (!aspect_takes_up_difference)
    size = size_at_aspect (structure, source, aspect);
  gst_structure_set (structure, "width", G_TYPE_INT, size.w, "height",
      G_TYPE_INT, size.h, SEL_ASPECT_FIELD, GST_TYPE_FRACTION, aspect.n,
      aspect.d, NULL);
}

gboolean
sel_structure_keeps_size (const GstStructure *allowed,
    const SelRequest *request, SelSize size, SelSize last)
{
  return !sel_request_fits (request, size) &&
      sel_request_fits (request, last) &&
      sel_size_equal (sel_structure_nearest_size (allowed, last), last);
}
