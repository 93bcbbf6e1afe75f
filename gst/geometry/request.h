/* What the user asks for, and the rectangle that it means in a picture.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/geometry/orientation.h"

G_BEGIN_DECLS

typedef enum {
  SEL_FIT_AUTO,
  SEL_FIT_LETTERBOX,
  SEL_FIT_FILL,
  SEL_FIT_STRETCH,
} SelFit;

/* Which rounding by the driver is accepted in place of the rectangle. */
typedef enum {
  SEL_CONSTRAINT_EXACT,
  SEL_CONSTRAINT_NEAREST,
  SEL_CONSTRAINT_GE,
  SEL_CONSTRAINT_LE,
} SelConstraint;

/* A margin that takes whatever the output size leaves over. */
#define SEL_MARGIN_AUTO (-1)

typedef struct {
  gint64 left, right, top, bottom;
} SelMargins;

typedef struct {
  /* At most one of these two is set. */
  SelRect crop;
  SelMargins margins;
  gdouble zoom, pan, tilt;
  /* Empty: the whole output frame. */
  SelRect compose;
  SelFit fit;
  /* The crop and the margins count before it, and all else after it. */
  SelOrientation orientation;
} SelRequest;

#define SEL_REQUEST_INIT ((SelRequest){ .zoom = 1 })

gboolean sel_request_equal (const SelRequest *a, const SelRequest *b);
gboolean sel_request_crops (const SelRequest *request);

/* Whether it asks for more than a crop, whatever the output size. */
gboolean sel_request_needs_scaler (const SelRequest *request);

/* The rectangle asked for in a picture of @bounds. It may reach outside, or be
 * empty. It is @whole if no crop is asked for. Automatic margins leave a
 * rectangle of @output's size, and are zero where that is unknown (0). */
SelRect sel_request_rect (
    const SelRequest *request, SelSize bounds, SelRect whole, SelSize output);

/* Whether @constraint lets @offered stand for @wanted. */
gboolean sel_constraint_accepts (
    SelConstraint constraint, SelRect wanted, SelRect offered);

/* What a driver made of a rectangle. */
typedef struct {
  SelRect wanted, offered;
} SelRounding;

/* What stands for @rect. A rounded rectangle that moves takes its rounding
 * along, and so keeps its size, as long as @constraint accepts the result and
 * it can be kept within @limits. */
SelRect sel_rounding_apply (SelRounding rounding, SelRect rect, SelRect limits,
    SelConstraint constraint);

G_END_DECLS
