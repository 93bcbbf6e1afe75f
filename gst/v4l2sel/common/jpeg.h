/* JPEG as the input of the converter.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/convert/converter.h"

G_BEGIN_DECLS

/* Whether this build decodes the video of @structure. */
gboolean sel_jpeg_can_decode (const GstStructure *structure);

/* Gives @info the colorimetry and the chroma siting of JPEG. Those in a
 * camera's caps are not believed: uvcvideo reports its raw format's. */
void sel_jpeg_set_colours (GstVideoInfo *info);

/* Starts zeroed, and belongs to the streaming thread. */
typedef struct {
  gpointer decoder;
  guint64 n_decoded, n_dropped;
  /* The damaged frames since the last good one. */
  guint run;
} SelJpeg;

void sel_jpeg_clear (SelJpeg *jpeg);

/* Carries out @job on the JPEG in @buffer, which must be of @size. FALSE, after
 * a QoS message from @element, if it is damaged. */
gboolean sel_jpeg_convert (SelJpeg *jpeg, GstElement *element,
    SelConverter *converter, SelConvertJob job, GstBuffer *buffer, SelSize size,
    GstVideoFrame *dest);

G_END_DECLS
