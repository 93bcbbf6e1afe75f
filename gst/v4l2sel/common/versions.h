/* What differs between the versions of GStreamer. See docs/versions.md.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* These depend on the headers that the plugin is built with. */
#define SEL_HAVE_DMA_DRM GST_CHECK_VERSION (1, 24, 0)
#define SEL_HAVE_META_MATRIX GST_CHECK_VERSION (1, 28, 0)

/* This depends on the GStreamer that is running, which may be newer. */
static inline gboolean
sel_v4l2src_ranks_rate_first (void)
{
  guint major, minor, micro, nano;

  gst_version (&major, &minor, &micro, &nano);
  return minor >= 24;
}

G_END_DECLS
