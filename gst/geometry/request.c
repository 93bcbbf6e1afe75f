/* What the user asks for, and the rectangle that it means in a picture.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/geometry/request.h"

static gboolean
margins_equal (SelMargins a, SelMargins b)
{
  return a.left == b.left && a.right == b.right && a.top == b.top &&
      a.bottom == b.bottom;
}

gboolean
sel_request_equal (const SelRequest *a, const SelRequest *b)
{
  return sel_rect_equal (a->crop, b->crop) &&
      margins_equal (a->margins, b->margins) && a->zoom == b->zoom &&
      a->pan == b->pan && a->tilt == b->tilt &&
      sel_rect_equal (a->compose, b->compose) && a->fit == b->fit &&
      a->orientation == b->orientation;
}

gboolean
sel_request_crops (const SelRequest *request)
{
  return !sel_rect_is_empty (request->crop) ||
      !margins_equal (request->margins, (SelMargins){ 0 });
}

typedef struct {
  gint start, length;
} Span;

static Span
span_between (gint64 before, gint64 after, gint extent, gint output)
{
  gint64 spare = output > 0 ? MAX (extent - output, 0) : 0;

  if (before == SEL_MARGIN_AUTO && after == SEL_MARGIN_AUTO) {
    before = spare / 2;
    after = spare - before;
  } else if (before == SEL_MARGIN_AUTO) {
    before = MAX (spare - after, 0);
  } else if (after == SEL_MARGIN_AUTO) {
    after = MAX (spare - before, 0);
  }
  return (Span){ (gint) MIN (before, G_MAXINT),
    (gint) MAX (extent - before - after, 0) };
}

SelRect
sel_request_rect (
    const SelRequest *request, SelSize bounds, SelRect whole, SelSize output)
{
  if (!sel_request_crops (request))
    return whole;
  if (!sel_rect_is_empty (request->crop))
    return request->crop;

  const SelMargins *margins = &request->margins;
  SelSize left = sel_size_transpose (output, request->orientation);
  Span across = span_between (margins->left, margins->right, bounds.w, left.w);
  Span down = span_between (margins->top, margins->bottom, bounds.h, left.h);

  return (SelRect){ across.start, down.start, across.length, down.length };
}

gboolean
sel_constraint_accepts (
    SelConstraint constraint, SelRect wanted, SelRect offered)
{
  switch (constraint) {
    case SEL_CONSTRAINT_NEAREST:
      return !sel_rect_is_empty (sel_rect_intersect (wanted, offered));
    case SEL_CONSTRAINT_GE:
      return sel_rect_contains (offered, wanted);
    case SEL_CONSTRAINT_LE:
      return sel_rect_contains (wanted, offered);
    default:
      return sel_rect_equal (wanted, offered);
  }
}

SelRect
sel_rounding_apply (SelRounding rounding, SelRect rect, SelRect limits,
    SelConstraint constraint)
{
  SelRect moved = sel_rect_translate (
      rounding.offered, rect.x - rounding.wanted.x, rect.y - rounding.wanted.y);

  if (!sel_size_equal (sel_rect_size (rect), sel_rect_size (rounding.wanted)) ||
      moved.w > limits.w || moved.h > limits.h)
    return rect;
  moved.x = CLAMP (moved.x, limits.x, limits.x + limits.w - moved.w);
  moved.y = CLAMP (moved.y, limits.y, limits.y + limits.h - moved.h);
  return sel_constraint_accepts (constraint, rect, moved) ? moved : rect;
}

gboolean
sel_request_needs_scaler (const SelRequest *request)
{
  return request->zoom != 1 || request->orientation != 0 ||
      !sel_rect_is_empty (request->compose);
}
