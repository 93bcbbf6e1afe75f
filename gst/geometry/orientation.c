/* The eight ways to turn and mirror a picture.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/geometry/orientation.h"

SelOrientation
sel_orientation_invert (SelOrientation orientation)
{
  SelOrientation flips = SEL_ORIENTATION_HFLIP | SEL_ORIENTATION_VFLIP;
  gboolean flips_once =
      (orientation & flips) != 0 && (orientation & flips) != flips;

  return (orientation & SEL_ORIENTATION_TRANSPOSE) && flips_once
      ? orientation ^ flips
      : orientation;
}

SelSize
sel_size_transpose (SelSize size, SelOrientation orientation)
{
  return orientation & SEL_ORIENTATION_TRANSPOSE ? (SelSize){ size.h, size.w }
                                                 : size;
}

SelRect
sel_rect_transpose (SelRect rect, SelOrientation orientation)
{
  return orientation & SEL_ORIENTATION_TRANSPOSE
      ? (SelRect){ rect.y, rect.x, rect.h, rect.w }
      : rect;
}

SelDisplaySize
sel_display_size_transpose (SelDisplaySize shape, SelOrientation orientation)
{
  if (!(orientation & SEL_ORIENTATION_TRANSPOSE))
    return shape;
  return (SelDisplaySize){ { shape.size.h, shape.size.w },
    { shape.aspect.d, shape.aspect.n } };
}

static SelWindow
transpose (SelWindow window)
{
  return (SelWindow){ window.y, window.x, window.h, window.w };
}

SelWindow
sel_window_orient (
    SelWindow part, SelWindow from, SelWindow to, SelOrientation orientation)
{
  if (orientation & SEL_ORIENTATION_HFLIP)
    part.x = 2 * from.x + from.w - part.x - part.w;
  if (orientation & SEL_ORIENTATION_VFLIP)
    part.y = 2 * from.y + from.h - part.y - part.h;
  if (orientation & SEL_ORIENTATION_TRANSPOSE)
    return sel_window_map (transpose (part), transpose (from), to);
  return sel_window_map (part, from, to);
}
