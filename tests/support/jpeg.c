/* JPEGs as cameras send them, and what libjpeg makes of the whole picture.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/jpeg.h"

#include <math.h>
#include <stdio.h>

#include <jpeglib.h>

static void
write_rows (struct jpeg_compress_struct *cinfo, const JpegRecipe *recipe)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (recipe->seed);
  guint8 *row = g_malloc (3 * recipe->width);

  for (gint y = 0; y < recipe->height; y++) {
    for (gint x = 0; x < recipe->width; x++) {
      row[3 * x] = (guint8) (128 + 45 * sin (x / 23.0 + y / 61.0) +
          45 * sin (y / 19.0 - x / 47.0) +
          g_rand_int_range (rand, -recipe->noise, recipe->noise + 1));
      row[3 * x + 1] = (guint8) (128 + 40 * sin (x / 57.0 + recipe->seed));
      row[3 * x + 2] = (guint8) (128 + 40 * sin (y / 43.0 + x / 150.0));
    }
    jpeg_write_scanlines (cinfo, &row, 1);
  }
  g_free (row);
}

static void
set_up (struct jpeg_compress_struct *cinfo, const JpegRecipe *recipe)
{
  cinfo->image_width = recipe->width;
  cinfo->image_height = recipe->height;
  cinfo->input_components = 3;
  cinfo->in_color_space = JCS_YCbCr;
  jpeg_set_defaults (cinfo);
  jpeg_set_quality (cinfo, 85, TRUE);
  if (recipe->across == 0)
    jpeg_set_colorspace (cinfo, JCS_GRAYSCALE);
  cinfo->comp_info[0].h_samp_factor = MAX (recipe->across, 1);
  cinfo->comp_info[0].v_samp_factor = MAX (recipe->down, 1);
  cinfo->restart_interval = recipe->restart_interval;
  /* Tables that are not the standard ones must not outlast their frame. */
  cinfo->optimize_coding = !recipe->lacks_tables;
  if (recipe->is_progressive)
    jpeg_simple_progression (cinfo);
  for (gint i = 0; i < 2 && recipe->lacks_tables; i++)
    cinfo->dc_huff_tbl_ptrs[i]->sent_table =
        cinfo->ac_huff_tbl_ptrs[i]->sent_table = TRUE;
}

GstBuffer *
jpeg_make (const JpegRecipe *recipe)
{
  struct jpeg_compress_struct cinfo;
  struct jpeg_error_mgr errors;
  unsigned char *bytes = NULL;
  unsigned long size = 0;

  cinfo.err = jpeg_std_error (&errors);
  jpeg_create_compress (&cinfo);
  jpeg_mem_dest (&cinfo, &bytes, &size);
  set_up (&cinfo, recipe);
  jpeg_start_compress (&cinfo, FALSE);
  write_rows (&cinfo, recipe);
  jpeg_finish_compress (&cinfo);
  jpeg_destroy_compress (&cinfo);

  guint8 *padded = memcpy (g_malloc0 (size + recipe->padding), bytes, size);

  free (bytes);
  return gst_buffer_new_wrapped (padded, size + recipe->padding);
}

static void
read_rows (struct jpeg_decompress_struct *cinfo, GstVideoFrame *frame)
{
  gint n = cinfo->output_components;
  guint8 *row = g_malloc (3 * cinfo->output_width);

  for (gint y = 0; y < frame->info.height; y++) {
    jpeg_read_scanlines (cinfo, &row, 1);
    for (gint at = 0; at < 3 * frame->info.width; at++)
      GST_VIDEO_FRAME_COMP_DATA (frame, at % 3)
    [y * frame->info.stride[0] + at / 3] =
        at % 3 < n ? row[at / 3 * n + at % 3] : 128;
  }
  g_free (row);
}

GstBuffer *
jpeg_decode_whole (GstBuffer *jpeg, GstVideoInfo *info)
{
  struct jpeg_decompress_struct cinfo;
  struct jpeg_error_mgr errors;
  GstVideoFrame frame;
  GstMapInfo map;

  gst_buffer_map (jpeg, &map, GST_MAP_READ);
  cinfo.err = jpeg_std_error (&errors);
  jpeg_create_decompress (&cinfo);
  jpeg_mem_src (&cinfo, map.data, map.size);
  jpeg_read_header (&cinfo, TRUE);
  cinfo.out_color_space = cinfo.jpeg_color_space;
  jpeg_start_decompress (&cinfo);
  gst_video_info_set_format (
      info, GST_VIDEO_FORMAT_Y444, cinfo.output_width, cinfo.output_height);
  gst_video_colorimetry_from_string (&info->colorimetry, "1:4:7:1");

  GstBuffer *whole = gst_buffer_new_allocate (NULL, info->size, NULL);

  gst_video_frame_map (&frame, info, whole, GST_MAP_WRITE);
  read_rows (&cinfo, &frame);
  gst_video_frame_unmap (&frame);
  jpeg_destroy_decompress (&cinfo);
  gst_buffer_unmap (jpeg, &map);
  return whole;
}
