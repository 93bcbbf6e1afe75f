/* Decodes a region of a JPEG, row by row, on libjpeg-turbo.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/video.h>

#include "gst/geometry/rect.h"

G_BEGIN_DECLS

#define SEL_JPEG_MAX_BANDS 64

typedef struct _SelJpegDecoder SelJpegDecoder;

SelJpegDecoder *sel_jpeg_decoder_new (void);
void sel_jpeg_decoder_free (SelJpegDecoder *decoder);

/* Begins a frame, which must be of @size, and stay in memory until it is
 * finished. Returns why it cannot be decoded, or NULL. */
const gchar *sel_jpeg_decoder_open (
    SelJpegDecoder *decoder, const guint8 *data, gsize length, SelSize size);

/* Plans to decode @window, as small as still gives @luma and @chroma samples.
 * Sets the format and size of the planes in @info, and scales @window to them.
 */
void sel_jpeg_decoder_plan (SelJpegDecoder *decoder, SelWindow *window,
    SelSize luma, SelSize chroma, GstVideoInfo *info);

/* Whether a band can start far down without decoding what lies above. */
gboolean sel_jpeg_decoder_can_split (const SelJpegDecoder *decoder);

/* For each @band, on one thread: no row above the pixel row @top is asked for,
 * nor any over @n_kept above the lowest so far. */
void sel_jpeg_decoder_start (
    gpointer decoder, gint band, gint top, gint n_kept);
const guint8 *sel_jpeg_decoder_get_row (
    gpointer decoder, gint band, gint plane, gint row);

/* Returns why the rows were wrong, or NULL. */
const gchar *sel_jpeg_decoder_finish (SelJpegDecoder *decoder);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SelJpegDecoder, sel_jpeg_decoder_free)

G_END_DECLS
