/* Decodes a region of a JPEG, row by row, on libjpeg-turbo.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "ext/jpeg/decoder.h"

#include "ext/jpeg/band.h"

#define MAX_SHIFT 2

struct _SelJpegDecoder {
  /* Reads only the header. */
  SelDecompressor header;
  SelJpegFrame frame;
  /* How often the chroma is halved, across and down. */
  SelSize shifts;
  SelJpegBand *bands[SEL_JPEG_MAX_BANDS];
};

SelJpegDecoder *
sel_jpeg_decoder_new (void)
{
  SelJpegDecoder *decoder = g_new0 (SelJpegDecoder, 1);

  decoder->frame.markers.bits = g_byte_array_new ();
  decoder->frame.markers.interval_ends =
      g_array_new (FALSE, FALSE, sizeof (guint));
  return decoder;
}

void
sel_jpeg_decoder_free (SelJpegDecoder *decoder)
{
  for (gint i = 0; i < SEL_JPEG_MAX_BANDS; i++) {
    if (decoder->bands[i])
      sel_jpeg_band_clear (decoder->bands[i]);
    g_free (decoder->bands[i]);
  }
  sel_decompressor_close (&decoder->header);
  g_byte_array_unref (decoder->frame.markers.bits);
  g_array_unref (decoder->frame.markers.interval_ends);
  g_free (decoder);
}

/* -1 unless @most is @factor doubled a few times. */
static gint
find_shift (gint most, gint factor)
{
  for (gint shift = 0; shift <= MAX_SHIFT; shift++)
    if (factor << shift == most)
      return shift;
  return -1;
}

static gboolean
read_sampling (SelJpegDecoder *decoder)
{
  const struct jpeg_decompress_struct *cinfo = &decoder->header.cinfo;
  const jpeg_component_info *planes = cinfo->comp_info;

  decoder->shifts = (SelSize){ 0 };
  if (cinfo->num_components != SEL_JPEG_MAX_PLANES)
    return cinfo->num_components == 1;
  decoder->shifts =
      (SelSize){ find_shift (planes[0].h_samp_factor, planes[1].h_samp_factor),
        find_shift (planes[0].v_samp_factor, planes[1].v_samp_factor) };
  return MIN (decoder->shifts.w, decoder->shifts.h) >= 0 &&
      planes[1].h_samp_factor == planes[2].h_samp_factor &&
      planes[1].v_samp_factor == planes[2].v_samp_factor &&
      (cinfo->jpeg_color_space == JCS_YCbCr ||
          decoder->shifts.w + decoder->shifts.h == 0);
}

static guint
divide_up (guint value, guint divisor)
{
  return (value + divisor - 1) / divisor;
}

/* A frame that has lost a piece lacks restart markers, wherever that was. */
static gboolean
count_restarts (SelJpegDecoder *decoder)
{
  const struct jpeg_decompress_struct *cinfo = &decoder->header.cinfo;
  gboolean is_grey = cinfo->num_components == 1;
  guint across = divide_up (
      cinfo->image_width, DCTSIZE * (is_grey ? 1 : cinfo->max_h_samp_factor));
  guint down = divide_up (
      cinfo->image_height, DCTSIZE * (is_grey ? 1 : cinfo->max_v_samp_factor));
  guint found = decoder->frame.markers.interval_ends->len - 1;

  if (cinfo->restart_interval == 0)
    return found == 0;

  guint due = (across * down - 1) / cinfo->restart_interval;

  /* Some encoders end the last interval with a marker too. */
  return found == due || found == due + 1;
}

const gchar *
sel_jpeg_decoder_open (
    SelJpegDecoder *decoder, const guint8 *data, gsize length, SelSize size)
{
  const struct jpeg_decompress_struct *cinfo = &decoder->header.cinfo;
  SelJpegFrame *frame = &decoder->frame;

  if (!sel_decompressor_open (&decoder->header, data, length))
    return decoder->header.failure;
  if (MAX (cinfo->image_width, cinfo->image_height) > SEL_MAX_SIDE ||
      !sel_size_equal (
          (SelSize){ (gint) cinfo->image_width, (gint) cinfo->image_height },
          size))
    return "Its size is not that of the caps";
  if (cinfo->data_precision != 8 || !read_sampling (decoder))
    return "Its colours or its sampling are not supported";

  gboolean has_more_scans =
      cinfo->progressive_mode || cinfo->comps_in_scan < cinfo->num_components;

  frame->data = data;

#ifdef HAVE_JPEGINT_H
  frame->can_skip = !has_more_scans && !cinfo->arith_code;
#endif

  if (!sel_jpeg_markers_find (&frame->markers, data,
          length - cinfo->src->bytes_in_buffer, length, has_more_scans))
    return "A marker is out of place";
  return (has_more_scans ? frame->markers.has_eoi : count_restarts (decoder))
      ? NULL
      : "A part of it is missing";
}

/* GStreamer has no 4:4:0, so each sampling is a Y444 with other shifts. */
static const GstVideoFormatInfo *
planar_yuv (SelSize shifts)
{
  static GstVideoFormatInfo formats[MAX_SHIFT + 1][MAX_SHIFT + 1];
  static gsize are_made;

  if (g_once_init_enter (&are_made)) {
    for (gint i = 0; i < (MAX_SHIFT + 1) * (MAX_SHIFT + 1); i++) {
      GstVideoFormatInfo *format =
          &formats[i / (MAX_SHIFT + 1)][i % (MAX_SHIFT + 1)];

      *format = *gst_video_format_get_info (GST_VIDEO_FORMAT_Y444);
      format->w_sub[GST_VIDEO_COMP_U] = format->w_sub[GST_VIDEO_COMP_V] =
          i / (MAX_SHIFT + 1);
      format->h_sub[GST_VIDEO_COMP_U] = format->h_sub[GST_VIDEO_COMP_V] =
          i % (MAX_SHIFT + 1);
    }
    g_once_init_leave (&are_made, 1);
  }
  return &formats[shifts.w][shifts.h];
}

/* libjpeg reduces chroma less than luma where it is halved in both directions.
 */
static SelSize
shifts_at (SelSize shifts, gint reduction)
{
  for (; reduction > 1 && shifts.w > 0 && shifts.h > 0; reduction /= 2)
    shifts = (SelSize){ shifts.w - 1, shifts.h - 1 };
  return shifts;
}

static gboolean
loses_nothing (const SelJpegDecoder *decoder, SelWindow window, SelSize luma,
    SelSize chroma, gint reduction)
{
  SelSize own = decoder->shifts, shifts = shifts_at (own, reduction);
  gboolean is_grey = decoder->header.cinfo.num_components == 1;

  return window.w / reduction >= luma.w && window.h / reduction >= luma.h &&
      (is_grey ||
          (window.w / (reduction << shifts.w) >=
                  MIN (chroma.w, window.w / (1 << own.w)) &&
              window.h / (reduction << shifts.h) >=
                  MIN (chroma.h, window.h / (1 << own.h))));
}

void
sel_jpeg_decoder_plan (SelJpegDecoder *decoder, SelWindow *window, SelSize luma,
    SelSize chroma, GstVideoInfo *info)
{
  const struct jpeg_decompress_struct *cinfo = &decoder->header.cinfo;
  gint reduction = DCTSIZE;

  while (reduction > 1 &&
      !loses_nothing (decoder, *window, luma, chroma, reduction))
    reduction /= 2;
  *window = (SelWindow){ window->x / reduction, window->y / reduction,
    window->w / reduction, window->h / reduction };

  SelRect cover = sel_window_cover (*window);

  decoder->frame.reduction = reduction;
  decoder->frame.left = cover.x;
  decoder->frame.right = cover.x + cover.w;
  gst_video_info_init (info);
  info->width = (gint) divide_up (cinfo->image_width, reduction);
  info->height = (gint) divide_up (cinfo->image_height, reduction);
  info->finfo = cinfo->jpeg_color_space == JCS_YCbCr
      ? planar_yuv (shifts_at (decoder->shifts, reduction))
      : gst_video_format_get_info (cinfo->num_components == 1
                ? GST_VIDEO_FORMAT_GRAY8
                : GST_VIDEO_FORMAT_RGBP);
}

gboolean
sel_jpeg_decoder_can_split (const SelJpegDecoder *decoder)
{
  return decoder->frame.can_skip && decoder->header.cinfo.restart_interval > 0;
}

void
sel_jpeg_decoder_start (gpointer decoder, gint band, gint top, gint n_kept)
{
  SelJpegDecoder *self = decoder;

  if (!self->bands[band])
    self->bands[band] = g_new0 (SelJpegBand, 1);
  sel_jpeg_band_start (self->bands[band], &self->frame, top, n_kept);
}

const guint8 *
sel_jpeg_decoder_get_row (gpointer decoder, gint band, gint plane, gint row)
{
  return sel_jpeg_band_get_row (
      ((SelJpegDecoder *) decoder)->bands[band], plane, row);
}

const gchar *
sel_jpeg_decoder_finish (SelJpegDecoder *decoder)
{
  const gchar *failure = NULL;
  SelJpegBand *last = NULL;

  for (gint i = 0; i < SEL_JPEG_MAX_BANDS; i++)
    if (decoder->bands[i] && decoder->bands[i]->frame &&
        (!last || decoder->bands[i]->next > last->next))
      last = decoder->bands[i];
  for (gint i = 0; i < SEL_JPEG_MAX_BANDS; i++) {
    const gchar *own = decoder->bands[i]
        ? sel_jpeg_band_finish (decoder->bands[i], decoder->bands[i] == last)
        : NULL;

    failure = failure ? failure : own;
  }
  return failure;
}
