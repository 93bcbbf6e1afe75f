/* A floating-point crop, scale, turn and conversion that shares no code with
 * the product. SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/convert/converter.h"

G_BEGIN_DECLS

/* The distance from the exact value rounded to the format's depth: in 8-bit
 * levels, or in a component's own where those are coarser. */
typedef struct {
  gdouble max;
  gdouble mean;
} ReferenceError;

/* How far @result, border included, lies from what @job should make of @src.
 * A job that only copies must give a max of 0. */
ReferenceError reference_compare (const SelConvertJob *job,
    const GstVideoFrame *src, const GstVideoFrame *result);

/* The largest error that a filter may have in this format. */
gdouble reference_tolerance (
    const SelConvertJob *job, const GstVideoInfo *info);

G_END_DECLS
