/* Caps of DMABufs whose rows lie as in system memory: the linear ones.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/video.h>

G_BEGIN_DECLS

/* The linear DMABufs of @caps, as the video in system memory that mapping them
 * gives. Only formats that the converter reads are kept. */
GstCaps *sel_dmabuf_caps_to_system (const GstCaps *caps);

/* The raw video in system memory of @caps, as linear DMABufs: with `DMA_DRM`
 * where GStreamer has that, and then with the plain format. */
GstCaps *sel_dmabuf_caps_from_system (const GstCaps *caps);

/* The fixed @caps as the first kind of DMABuf that @allowed has, or NULL. */
GstCaps *sel_dmabuf_caps_fixate (const GstCaps *caps, GstCaps *allowed);

/* sel_video_info_from_caps(), with the real format of a linear DMABuf, and with
 * no chroma siting unless @caps name one. */
gboolean sel_caps_get_video_info (const GstCaps *caps, GstVideoInfo *info);

/* Whether @format stands for one that only `drm-format` names. */
gboolean sel_format_is_dma_drm (GstVideoFormat format);

G_END_DECLS
