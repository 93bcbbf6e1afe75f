/* The software crop, scale, colour conversion and rotation.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/video.h>

#include "gst/convert/method.h"
#include "gst/geometry/orientation.h"

G_BEGIN_DECLS

/* Gives the source's rows as they are needed, as a decoder can. Each thread has
 * a @band of its own, counted from 0, and reads it from the top down. */
typedef struct {
  /* Nothing above the pixel row @top will be asked for, nor anything over
   * @n_kept pixel rows above the lowest row so far. */
  void (*start) (gpointer user_data, gint band, gint top, gint n_kept);
  /* Only the columns of the job's window need be right. */
  const guint8 *(*get_row) (
      gpointer user_data, gint band, gint plane, gint row);
  gpointer user_data;
} SelRowReader;

#define SEL_MAX_BANDS 64

typedef struct {
  /* What to show, inside the source frame. Only the samples that it touches
   * are used: filters clamp there. A whole-pixel window of the target's size
   * is copied, with the chroma offset rounded down as videocrop does. */
  SelWindow window;
  /* Where it goes in the destination frame. The rest is border. */
  SelRect target;
  guint32 border_argb;
  SelMethod method;
  /* Even and odd rows are fields, and never mix. Row target.y shows the field
   * of row floor (window.y), so the caller swaps the field order where the two
   * differ in parity. */
  gboolean interlaced;
  /* Row target.y shows the other field instead. Such a job is never a copy. */
  gboolean crosses_fields;
  /* 0: as many as help. */
  guint n_threads;
  SelOrientation orientation;
  /* The frames differ in format, matrix, range or chroma siting. If not, a
   * difference in colorimetry is ignored. Such a job is never a copy. */
  gboolean converts;
  /* In place of a border, to the right of and below a target at 0,0. The frame
   * is made of whole groups of chroma. */
  gboolean repeats_edges;
  /* If set, the source frame has only its info, which is of 8-bit planes. */
  const SelRowReader *reader;
} SelConvertJob;

/* Holds filter tables, scratch rows and threads from frame to frame. One
 * caller at a time. */
typedef struct _SelConverter SelConverter;

/* GST_V4L2SEL_CPU, read here, picks the tier of kernels. */
SelConverter *sel_converter_new (void);
void sel_converter_free (SelConverter *converter);

/* Writes every pixel of @dest. Both frames have supported formats; these, their
 * sizes, strides, chroma siting and colorimetry are taken from their infos, and
 * any of these, like @job, may change from call to call. FALSE if there is no
 * memory for the frames that a slow conversion needs. */
gboolean sel_converter_process (SelConverter *converter,
    const SelConvertJob *job, const GstVideoFrame *src, GstVideoFrame *dest);

/* @site, or if that is unknown what GStreamer assumes of a picture of @height.
 * A frame that is only a crop of its picture has to be told. */
GstVideoChromaSite sel_chroma_site (GstVideoChromaSite site, gint height);

/* The name of the tier in use, as GST_V4L2SEL_CPU spells it. */
const gchar *sel_converter_tier (const SelConverter *converter);

/* All formats but the tiled ones. One with a palette keeps it, and so is
 * always scaled by nearest neighbour. */
gboolean sel_converter_supports (GstVideoFormat format);

/* Whether conversions between two such formats take one pass, on the vector
 * kernels. GstVideoConverter does the others. */
gboolean sel_converter_is_fast (const GstVideoFormatInfo *format);

/* Fills @offsets with the place in each plane of @info where the picture that
 * starts at (@x, @y) begins. FALSE if no offsets give the samples that a copy
 * would, as at an odd column of YUY2. */
gboolean sel_converter_view_offsets (const GstVideoInfo *info, gint x, gint y,
    gboolean interlaced, gsize offsets[GST_VIDEO_MAX_PLANES]);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SelConverter, sel_converter_free)

G_END_DECLS
