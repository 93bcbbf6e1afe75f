/* Paints what lies around the target.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/border.h"

#include <math.h>

#include "gst/convert/matrix.h"

#define PALETTE_SIZE 256

static gint
channel (guint32 argb, gint component)
{
  return (gint) (argb >> (24 - 8 * sel_unpacked_place (component))) & 0xff;
}

static guint8
nearest_in_palette (const guint8 *palette, guint32 argb)
{
  gint best = 0, best_distance = G_MAXINT;

  for (gint i = 0; i < PALETTE_SIZE; i++) {
    gint distance = 0;
    guint32 entry;

    memcpy (&entry, palette + i * sizeof entry, sizeof entry);
    for (gint c = 0; c < GST_VIDEO_MAX_COMPONENTS; c++)
      distance += ABS (channel (entry, c) - channel (argb, c));
    if (distance < best_distance) {
      best = i;
      best_distance = distance;
    }
  }
  return best;
}

/* @argb in the colours and format of @dest. */
static void
make_pattern (const SelLayout *layout, const GstVideoFrame *dest, guint32 argb,
    SelPattern *pattern)
{
  const GstVideoFormatInfo *format = layout->format;
  const GstVideoColorimetry *colorimetry = &dest->info.colorimetry;
  gint offsets[GST_VIDEO_MAX_COMPONENTS], scales[GST_VIDEO_MAX_COMPONENTS];
  gdouble colour[GST_VIDEO_MAX_COMPONENTS];
  guint levels[GST_VIDEO_MAX_COMPONENTS];

  if (GST_VIDEO_FORMAT_INFO_HAS_PALETTE (format)) {
    pattern->planes[0][0] = nearest_in_palette (dest->data[1], argb);
    return;
  }

  for (gint c = 0; c < GST_VIDEO_MAX_COMPONENTS; c++)
    colour[c] = channel (argb, c) / 255.0;
  if (!GST_VIDEO_FORMAT_INFO_IS_RGB (format))
    sel_matrix_rgb_to_yuv (&dest->info, colour);

  /* The offsets are only right for depths of 8 bits and more. */
  gst_video_color_range_offsets (colorimetry->range,
      gst_video_format_get_info (GST_VIDEO_FORMAT_INFO_IS_RGB (format)
              ? GST_VIDEO_FORMAT_ARGB64
              : GST_VIDEO_FORMAT_AYUV64),
      offsets, scales);
  for (guint c = 0; c < format->n_components; c++) {
    gint max = (1 << format->depth[c]) - 1;
    gdouble unit = 1 << (16 - format->depth[c]);
    gdouble scale = scales[c] == G_MAXUINT16 ? max : scales[c] / unit;
    glong level = lround (offsets[c] / unit + colour[c] * scale);

    levels[c] = CLAMP (level, 0, max);
  }
  sel_layout_pattern (layout, levels, pattern);
}

static void
find_strays (SelPlaneBorder *border, const SelPlaneLayout *plane, gint group,
    SelRect target)
{
  for (gint i = 0; i < plane->n_lanes; i++) {
    const SelLaneLayout *lane = &plane->lanes[i];
    gint left = (group << plane->x_shift) + (lane->index << lane->x_shift);

    if (left + (1 << lane->x_shift) <= target.x || left >= target.x + target.w)
      border->strays[border->n_strays++] =
          (group * plane->n_lanes + i) * border->sample_size;
  }
}

static void
configure_plane (SelPlaneBorder *border, const SelLayout *layout, gint plane,
    const SelPattern *pattern, SelRect target, gint frame_width)
{
  const SelPlaneLayout *groups = &layout->planes[plane];
  gint group_size = sel_layout_group_size (layout, plane);
  gint first = target.x >> groups->x_shift;
  gint last = (target.x + target.w - 1) >> groups->x_shift;
  gint size = GST_VIDEO_SUB_SCALE (groups->x_shift, frame_width) * group_size;
  guint8 *row = sel_scratch_reserve (&border->memory, size);

  memcpy (row, pattern->planes[plane], group_size);
  for (gint done = group_size; done < size; done *= 2)
    memcpy (row + done, row, MIN (done, size - done));

  border->row = row;
  border->row_size = size;
  border->start = first * group_size;
  border->end = (last + 1) * group_size;
  border->sample_size = layout->sample_size;
  border->y_shift = groups->y_shift;
  border->n_strays = 0;
  find_strays (border, groups, first, target);
  find_strays (border, groups, last, target);
}

void
sel_border_configure (SelBorder *border, const SelLayout *layout,
    const GstVideoFrame *dest, SelRect target, gboolean interlaced,
    guint32 argb)
{
  SelRect frame = { 0, 0, dest->info.width,
    GST_VIDEO_INFO_FIELD_HEIGHT (&dest->info) };
  SelPattern pattern;

  border->n_planes = sel_rect_equal (target, frame) ? 0 : layout->n_planes;
  border->target = target;
  border->interlaced = interlaced;
  if (border->n_planes > 0)
    make_pattern (layout, dest, argb, &pattern);
  for (gint p = 0; p < border->n_planes; p++)
    configure_plane (&border->planes[p], layout, p, &pattern, target, frame.w);
}

void
sel_border_clear (SelBorder *border)
{
  for (gint p = 0; p < GST_VIDEO_MAX_PLANES; p++)
    sel_scratch_clear (&border->planes[p].memory);
}

static void
paint (const SelPlaneBorder *border, guint8 *row, gint start, gint end)
{
  memcpy (row + start, border->row + start, end - start);
}

void
sel_border_paint_row (const SelBorder *border, gint plane, gint y, guint8 *row)
{
  const SelPlaneBorder *own = &border->planes[plane];

  if (plane >= border->n_planes)
    return;
  if (!sel_target_has_row (
          border->target, border->interlaced, own->y_shift, y)) {
    paint (own, row, 0, own->row_size);
    return;
  }

  paint (own, row, 0, own->start);
  paint (own, row, own->end, own->row_size);
  for (gint i = 0; i < own->n_strays; i++) {
    gint stray = own->strays[i];

    paint (own, row, stray, stray + own->sample_size);
  }
}

void
sel_border_paint (const SelBorder *border, GstVideoFrame *dest)
{
  for (gint p = 0; p < border->n_planes; p++) {
    gint n_rows = GST_VIDEO_SUB_SCALE (
        border->planes[p].y_shift, GST_VIDEO_INFO_FIELD_HEIGHT (&dest->info));

    for (gint y = 0; y < n_rows; y++)
      sel_border_paint_row (border, p, y,
          (guint8 *) dest->data[p] + (gssize) y * dest->info.stride[p]);
  }
}
