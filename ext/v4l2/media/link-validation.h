/* Explains why the kernel will not start a media pipeline.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/media/graph.h"

G_BEGIN_DECLS

/* FALSE, with both pads and their formats in @error, if the ends of @link
 * differ. Ends that cannot be read count as agreeing. */
gboolean sel_link_check (const SelLink *link, GError **error);

/* The same for every link of the pipeline that @device is part of, if any. */
gboolean sel_links_check (SelDevice *device, GError **error);

G_END_DECLS
