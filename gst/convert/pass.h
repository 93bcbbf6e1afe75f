/* One frame's work, as the threads see it.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/convert/border.h"
#include "gst/convert/resampler.h"

G_BEGIN_DECLS

typedef struct {
  SelPlaneMap map;
  /* NULL where rows are copied as they are. */
  const SelResampler *resampler;
  SelBorder border;
} SelPlanePass;

typedef struct {
  const GstVideoFrame *src;
  GstVideoFrame *dest;
  SelLayout layout;
  gboolean has_border;
  SelPlanePass planes[GST_VIDEO_MAX_PLANES];
} SelPass;

static inline guint8 *
sel_frame_row (const GstVideoFrame *frame, gint plane, gint row)
{
  return (guint8 *) frame->data[plane] +
      (gssize) row * frame->info.stride[plane];
}

/* Writes the picture into the rows of @plane from @top to before @bottom, as
 * far as they belong to the field with @parity, and paints their border. Row
 * @top starts at @dest. */
void sel_pass_write_field (const SelPass *pass, gint plane, gint parity,
    const SelRowSource *source, SelWorkspace *workspace, gint top, gint bottom,
    guint8 *dest, gssize stride);

/* Writes the frame's rows from @top to before @bottom, where the layout is not
 * an unpacked one. @top must be the first row of its chroma. */
void sel_pass_write_band (
    const SelPass *pass, SelWorkspace *workspace, gint top, gint bottom);

G_END_DECLS
