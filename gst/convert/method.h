/* The scaling methods.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

/* videoscale's methods, with its values. */
typedef enum {
  SEL_METHOD_NEAREST,
  SEL_METHOD_BILINEAR,
  SEL_METHOD_4TAP,
  SEL_METHOD_LANCZOS,
  SEL_METHOD_BILINEAR2,
  SEL_METHOD_SINC,
  SEL_METHOD_HERMITE,
  SEL_METHOD_SPLINE,
  SEL_METHOD_CATROM,
  SEL_METHOD_MITCHELL,
} SelMethod;
