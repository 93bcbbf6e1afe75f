/* Pixel aspect ratios, and whether two pictures have one shape.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/geometry/rect.h"

G_BEGIN_DECLS

/* A pixel's width over its height, as in caps. Both terms are positive. */
typedef struct {
  gint n, d;
} SelAspect;

#define SEL_ASPECT_SQUARE ((SelAspect){ 1, 1 })

/* A picture's size, and the shape of its pixels. */
typedef struct {
  SelSize size;
  SelAspect aspect;
} SelDisplaySize;

/* @n / @d in lowest terms, approximated if those do not fit. Square if either
 * is zero. */
SelAspect sel_aspect_new (guint64 n, guint64 d);

/* Width over height as displayed. */
gdouble sel_display_ratio (SelDisplaySize shape);

/* Whether rounding one side to whole pixels explains all difference. */
gboolean sel_display_ratio_matches (SelDisplaySize a, SelDisplaySize b);

/* The pixel aspect at which @size looks like @shape. */
SelAspect sel_aspect_at_size (SelDisplaySize shape, SelSize size);

G_END_DECLS
