/* Colorimetry between V4L2 and GStreamer.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/video.h>
#include <linux/v4l2-mediabus.h>
#include <linux/videodev2.h>

#include "gst/geometry/rect.h"

G_BEGIN_DECLS

/* All unknown if the driver names no colour space. */
GstVideoColorimetry sel_colorimetry_from_v4l2 (
    const struct v4l2_pix_format_mplane *pix, gboolean is_rgb);

/* The same for YUV that leaves a pad. */
GstVideoColorimetry sel_colorimetry_from_bus (
    const struct v4l2_mbus_framefmt *format);

/* What GStreamer assumes of such frames when caps do not say. */
GstVideoColorimetry sel_colorimetry_guess (GstVideoFormat format, SelSize size);

/* Asks for the known parts of @colorimetry. */
void sel_colorimetry_to_v4l2 (
    const GstVideoColorimetry *colorimetry, struct v4l2_pix_format_mplane *pix);

/* Whether each part of @named is unknown, or another name for that of @actual.
 */
gboolean sel_colorimetry_can_stand_for (
    const GstVideoColorimetry *named, const GstVideoColorimetry *actual);

G_END_DECLS
