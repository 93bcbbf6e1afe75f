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
  gint sample_size;
  SelScratch memory;
} SelBorder;

/* @argb in the colours and format of @dest, whose palette must be set. */
void sel_border_pattern (const SelLayout *layout, const GstVideoFrame *dest,
    guint32 argb, SelPattern *pattern);

void sel_border_configure (SelBorder *border, const SelLayout *layout,
    gint plane, const SelPattern *pattern, SelRect target, gint frame_width);
void sel_border_clear (SelBorder *border);

/* Paints all of @row, or what lies beside the picture that it already has. */
void sel_border_paint (
    const SelBorder *border, guint8 *row, gboolean has_picture);

G_END_DECLS
