/* JPEG as the input of the converter.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/common/jpeg.h"

#include <glib/gi18n-lib.h>

#include "ext/jpeg/decoder.h"
#include "gst/v4l2sel/common/debug.h"

/* Many cameras begin with a few damaged frames. */
#define LONG_RUN 15

G_STATIC_ASSERT (SEL_MAX_BANDS <= SEL_JPEG_MAX_BANDS);

void
sel_jpeg_set_colours (GstVideoInfo *info)
{
  info->colorimetry = (GstVideoColorimetry){ GST_VIDEO_COLOR_RANGE_0_255,
    GST_VIDEO_COLOR_MATRIX_BT601, GST_VIDEO_TRANSFER_SRGB,
    GST_VIDEO_COLOR_PRIMARIES_BT709 };
  info->chroma_site = GST_VIDEO_CHROMA_SITE_JPEG;
}

#ifdef HAVE_JPEG

gboolean
sel_jpeg_can_decode (const GstStructure *structure)
{
  return gst_structure_has_name (structure, "image/jpeg");
}

void
sel_jpeg_clear (SelJpeg *jpeg)
{
  g_clear_pointer (&jpeg->decoder, sel_jpeg_decoder_free);
}

static const gchar *
decode (SelJpegDecoder *decoder, SelConverter *converter, SelConvertJob job,
    GstVideoFrame *dest)
{
  const GstVideoFormatInfo *format = dest->info.finfo;
  SelSize luma = sel_rect_size (job.target);
  SelSize chroma = { luma.w >> format->w_sub[GST_VIDEO_COMP_U],
    luma.h >> format->h_sub[GST_VIDEO_COMP_U] };
  SelRowReader reader = { sel_jpeg_decoder_start, sel_jpeg_decoder_get_row,
    decoder };
  GstVideoFrame src = { 0 };

  sel_jpeg_decoder_plan (decoder, &job.window,
      sel_size_transpose (luma, job.orientation),
      GST_VIDEO_FORMAT_INFO_IS_GRAY (format)
          ? (SelSize){ 0 }
          : sel_size_transpose (chroma, job.orientation),
      &src.info);
  sel_jpeg_set_colours (&src.info);
  job.reader = &reader;
  job.converts = TRUE;
  if (!sel_jpeg_decoder_can_split (decoder))
    job.n_threads = 1;
  else if (job.n_threads == 0)
    job.n_threads = g_get_num_processors ();

  gboolean is_done = sel_converter_process (converter, &job, &src, dest);
  const gchar *failure = sel_jpeg_decoder_finish (decoder);

  return is_done ? failure : "There is not enough memory";
}

static const gchar *
open_and_decode (SelJpeg *jpeg, SelConverter *converter, SelConvertJob job,
    const GstMapInfo *map, SelSize size, GstVideoFrame *dest)
{
  if (!jpeg->decoder)
    jpeg->decoder = sel_jpeg_decoder_new ();

  const gchar *failure =
      sel_jpeg_decoder_open (jpeg->decoder, map->data, map->size, size);

  return failure ? failure : decode (jpeg->decoder, converter, job, dest);
}

#else

gboolean
sel_jpeg_can_decode (const GstStructure *structure)
{
  return FALSE;
}

void
sel_jpeg_clear (SelJpeg *jpeg)
{
}

static const gchar *
open_and_decode (SelJpeg *jpeg, SelConverter *converter, SelConvertJob job,
    const GstMapInfo *map, SelSize size, GstVideoFrame *dest)
{
  g_return_val_if_reached ("This build has no libjpeg-turbo");
}

#endif

static void
report_drop (
    SelJpeg *jpeg, GstElement *element, GstBuffer *buffer, const gchar *failure)
{
  gboolean is_live = GST_OBJECT_FLAG_IS_SET (element, GST_ELEMENT_FLAG_SOURCE);
  GstClockTime time = GST_BUFFER_PTS (buffer);
  GstMessage *qos = gst_message_new_qos (GST_OBJECT (element), is_live,
      is_live ? time : GST_CLOCK_TIME_NONE, GST_CLOCK_TIME_NONE, time,
      GST_BUFFER_DURATION (buffer));

  GST_INFO_OBJECT (element, "dropping a JPEG frame: %s", failure);
  gst_message_set_qos_stats (
      qos, GST_FORMAT_BUFFERS, jpeg->n_decoded, ++jpeg->n_dropped);
  gst_element_post_message (element, qos);
  if (++jpeg->run == LONG_RUN)
    GST_ELEMENT_WARNING (element, STREAM, DECODE,
        (_ ("Many JPEG frames in a row are damaged, and are dropped. Check the "
            "camera's cable, or choose a smaller size.")),
        ("%s", failure));
}

gboolean
sel_jpeg_convert (SelJpeg *jpeg, GstElement *element, SelConverter *converter,
    SelConvertJob job, GstBuffer *buffer, SelSize size, GstVideoFrame *dest)
{
  const gchar *failure = "It cannot be mapped";
  GstMapInfo map;

  if (gst_buffer_map (buffer, &map, GST_MAP_READ)) {
    failure = open_and_decode (jpeg, converter, job, &map, size, dest);
    gst_buffer_unmap (buffer, &map);
  }
  if (failure) {
    report_drop (jpeg, element, buffer, failure);
    return FALSE;
  }
  jpeg->n_decoded++;
  jpeg->run = 0;
  return TRUE;
}
