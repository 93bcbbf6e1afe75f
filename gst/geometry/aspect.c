/* Pixel aspect ratios, and whether two pictures have one shape.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/geometry/aspect.h"

#include <math.h>

static guint64
common_divisor (guint64 a, guint64 b)
{
  return b == 0 ? a : common_divisor (b, a % b);
}

SelAspect
sel_aspect_new (guint64 n, guint64 d)
{
  if (n == 0 || d == 0)
    return SEL_ASPECT_SQUARE;

  guint64 divisor = common_divisor (n, d);

  n /= divisor;
  d /= divisor;
  while (n > G_MAXINT || d > G_MAXINT) {
    n = MAX (n / 2, 1);
    d = MAX (d / 2, 1);
  }
  return (SelAspect){ (gint) n, (gint) d };
}

gdouble
sel_display_ratio (SelDisplaySize shape)
{
  return (gdouble) shape.size.w * shape.aspect.n /
      ((gdouble) shape.size.h * shape.aspect.d);
}

/* By how many pixels the nearer side of @size misses a ratio @excess times its
 * own. */
static gdouble
side_error (SelSize size, gdouble excess)
{
  return MIN (fabs (size.w * excess - size.w), fabs (size.h / excess - size.h));
}

gboolean
sel_display_ratio_matches (SelDisplaySize a, SelDisplaySize b)
{
  gdouble excess = sel_display_ratio (a) / sel_display_ratio (b);

  /* Output sides are often rounded to even, as in 854x480, so @b may be off by
   * up to a pixel. The margins keep an exact half or whole pixel out. */
  return side_error (a.size, 1 / excess) < 0.499 ||
      side_error (b.size, excess) < 0.999;
}

SelAspect
sel_aspect_at_size (SelDisplaySize shape, SelSize size)
{
  if (sel_display_ratio_matches (shape, (SelDisplaySize){ size, shape.aspect }))
    return shape.aspect;
  if (sel_display_ratio_matches (
          shape, (SelDisplaySize){ size, SEL_ASPECT_SQUARE }))
    return SEL_ASPECT_SQUARE;
  return sel_aspect_new ((guint64) shape.aspect.n * shape.size.w * size.h,
      (guint64) shape.aspect.d * shape.size.h * size.w);
}
