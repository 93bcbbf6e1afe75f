/* What one pass cannot do, in stages of whole frames.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/convert/converter.h"

G_BEGIN_DECLS

/* The converter crops, scales, turns and paints, each time within one format.
 * GstVideoConverter changes the format between those stages. */
typedef struct _SelFallback SelFallback;

SelFallback *sel_fallback_new (void);
void sel_fallback_free (SelFallback *fallback);

/* As sel_converter_process(). */
gboolean sel_fallback_process (SelFallback *fallback, const SelConvertJob *job,
    const GstVideoFrame *src, GstVideoFrame *dest);

G_END_DECLS
