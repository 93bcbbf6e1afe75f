/* The source's report: which path the frames take, and why.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/src/instance.h"

G_BEGIN_DECLS

/* Publishes the report. @is_view: metas do what the hardware left. */
void sel_src_report (GstV4l2SelSrc *self, gboolean is_view);

G_END_DECLS
