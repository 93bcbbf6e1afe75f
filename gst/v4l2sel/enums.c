/* The GTypes of the enumerations in both elements' properties.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/enums.h"

#include "gst/v4l2sel/properties.h"

static const GEnumValue fits[] = {
  { SEL_FIT_AUTO,
      "Change the pixel aspect ratio if downstream allows, else add borders",
      "auto" },
  { SEL_FIT_LETTERBOX, "Keep the shape and add borders", "letterbox" },
  { SEL_FIT_FILL, "Keep the shape and cut off what does not fit", "fill" },
  { SEL_FIT_STRETCH, "Distort the picture to the output's shape", "stretch" },
  { 0 },
};

static const GEnumValue constraints[] = {
  { SEL_CONSTRAINT_EXACT, "Exactly the rectangle asked for", "exact" },
  { SEL_CONSTRAINT_NEAREST, "Whatever the driver rounds it to", "nearest" },
  { SEL_CONSTRAINT_GE, "A rectangle that contains it", "ge" },
  { SEL_CONSTRAINT_LE, "A rectangle inside it", "le" },
  { 0 },
};

static const GEnumValue backends[] = {
  { SEL_BACKEND_AUTO, "Hardware as far as it goes, software for the rest",
      "auto" },
  { SEL_BACKEND_HARDWARE, "Hardware alone, or an error", "hardware" },
  { SEL_BACKEND_SOFTWARE, "Software alone", "software" },
  { 0 },
};

static const GEnumValue methods[] = {
  { SEL_METHOD_NEAREST, "Nearest neighbour", "nearest-neighbour" },
  { SEL_METHOD_BILINEAR, "Linear, two taps", "bilinear" },
  { SEL_METHOD_4TAP, "Sinc, four taps", "4-tap" },
  { SEL_METHOD_LANCZOS, "Lanczos", "lanczos" },
  { SEL_METHOD_BILINEAR2, "Linear, widened against aliasing", "bilinear2" },
  { SEL_METHOD_SINC, "Sinc, widened against aliasing", "sinc" },
  { SEL_METHOD_HERMITE, "Hermite cubic", "hermite" },
  { SEL_METHOD_SPLINE, "B-spline cubic", "spline" },
  { SEL_METHOD_CATROM, "Catmull-Rom cubic", "catrom" },
  { SEL_METHOD_MITCHELL, "Mitchell cubic", "mitchell" },
  { 0 },
};

SEL_DEFINE_ENUM_TYPE (sel_fit_get_type, "GstV4l2SelFit", fits)
SEL_DEFINE_ENUM_TYPE (
    sel_constraint_get_type, "GstV4l2SelConstraint", constraints)
SEL_DEFINE_ENUM_TYPE (sel_backend_get_type, "GstV4l2SelBackend", backends)
SEL_DEFINE_ENUM_TYPE (sel_method_get_type, "GstV4l2SelMethod", methods)
