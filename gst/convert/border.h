/* Paints what lies around the target.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/convert/mapping.h"

G_BEGIN_DECLS

/* The border of one plane. */
typedef struct {
  /* A whole row of it. */
  const guint8 *row;
  gint row_size;
  /* The bytes of a row that belong to the picture's groups. */
  gint start, end;
  /* The offsets of samples among those that lie outside the target. */
  gint strays[2 * SEL_MAX_LANES];
  gint n_strays;
  gint sample_size, y_shift;
  SelScratch memory;
} SelPlaneBorder;

/* Starts all zero. */
typedef struct {
  /* 0 if the target fills the frame. */
  gint n_planes;
  SelRect target;
  gboolean interlaced;
  SelPlaneBorder planes[GST_VIDEO_MAX_PLANES];
} SelBorder;

/* @dest gives the size, the colorimetry and any palette. */
void sel_border_configure (SelBorder *border, const SelLayout *layout,
    const GstVideoFrame *dest, SelRect target, gboolean interlaced,
    guint32 argb);
void sel_border_clear (SelBorder *border);

/* Paints all of row @y, or what lies beside the picture that it already has. */
void sel_border_paint_row (
    const SelBorder *border, gint plane, gint y, guint8 *row);

/* The same for all rows, where the layout is not an unpacked one. */
void sel_border_paint (const SelBorder *border, GstVideoFrame *dest);

G_END_DECLS
