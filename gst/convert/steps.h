/* Chooses the steps from the source's planes to the destination's.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/convert/pass.h"

G_BEGIN_DECLS

/* Whether one pass can do @job between these formats. */
gboolean sel_steps_can_do (const SelConvertJob *job,
    const GstVideoFormatInfo *from, const GstVideoFormatInfo *to);

/* Gives @pass, which has its frames and layouts, the planes and steps for @job.
 */
void sel_steps_choose (SelPass *pass, const SelConvertJob *job);

G_END_DECLS
