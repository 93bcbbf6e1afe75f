/* What the emulated webcam looks at: a formula in which no two places are
 * alike. SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/kernel/scene.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <jpeglib.h>

/* The scene's coordinates run from -8 to 8 across the sensor. */
#define SCENE_WIDTH 16.0
#define ONE 4096
#define JPEG_QUALITY 90
/* Floating point is slow under emulation, so only a grid is compared. */
#define GRID 40
/* What JPEG, a change of range and a filter explain together. */
#define MAX_MEAN_ERROR 1.0
#define MAX_ERROR 6.0

/* Component @c of BT.601 in limited range. */
static gdouble
scene_at (gint c, gdouble x, gdouble y)
{
  if (c == GST_VIDEO_COMP_Y)
    return 126 + 50 * sin (x * (7 + x / 4) + y) +
        50 * sin (y * (9 + y / 2) - x);
  return c == GST_VIDEO_COMP_U ? 128 + 10 * x : 128 + 18 * y;
}

/* The formula's terms that depend on one coordinate, in fixed point. With
 * them, sin (a + b) = sin a cos b + cos a sin b makes a frame of integers. */
typedef struct {
  gint wave_sin, wave_cos, sin, cos, chroma;
} Terms;

static Terms *
terms_along (gint length, gdouble step, gboolean is_across)
{
  Terms *terms = g_new (Terms, length);

  for (gint i = 0; i < length; i++) {
    gdouble t = (i + 0.5 - length / 2.0) * step;
    gdouble wave = is_across ? t * (7 + t / 4) : t * (9 + t / 2);

    terms[i] = (Terms){ lround (ONE * sin (wave)), lround (ONE * cos (wave)),
      lround (ONE * sin (t)), lround (ONE * cos (t)),
      lround (ONE * t * (is_across ? 10 : 18)) };
  }
  return terms;
}

static void
paint_pixel (guint8 *pixel, const Terms *x, const Terms *y, gboolean is_full)
{
  gint waves = x->wave_sin * y->cos + x->wave_cos * y->sin +
      y->wave_sin * x->cos - y->wave_cos * x->sin;
  gint luma = 110 * ONE + 50 * (waves / ONE);
  gint values[] = { is_full ? luma * 255 / 219 : luma + 16 * ONE,
    128 * ONE + (is_full ? x->chroma * 255 / 224 : x->chroma),
    128 * ONE + (is_full ? y->chroma * 255 / 224 : y->chroma) };

  for (guint c = 0; c < G_N_ELEMENTS (values); c++)
    pixel[c] = (values[c] + ONE / 2) / ONE;
}

/* Y, Cb and Cr for each pixel. */
static guint8 *
paint (SelSize sensor, SelSize size, gboolean is_full)
{
  gdouble step = SCENE_WIDTH / sensor.w *
      MIN ((gdouble) sensor.w / size.w, (gdouble) sensor.h / size.h);
  Terms *columns = terms_along (size.w, step, TRUE);
  Terms *rows = terms_along (size.h, step, FALSE);
  guint8 *pixels = g_malloc_n (size.w * size.h, 3);

  for (gint y = 0; y < size.h; y++)
    for (gint x = 0; x < size.w; x++)
      paint_pixel (
          pixels + 3 * (y * size.w + x), &columns[x], &rows[y], is_full);
  g_free (rows);
  g_free (columns);
  return pixels;
}

GBytes *
scene_as_yuyv (SelSize sensor, SelSize size)
{
  guint8 *pixels = paint (sensor, size, FALSE);
  gsize count = (gsize) size.w * size.h;
  guint8 *packed = g_malloc_n (count, 2);

  for (gsize i = 0; i < count; i++) {
    packed[2 * i] = pixels[3 * i];
    packed[2 * i + 1] = pixels[3 * i + 1 + i % 2];
  }
  g_free (pixels);
  return g_bytes_new_take (packed, 2 * count);
}

static void
describe_mjpeg (struct jpeg_compress_struct *jpeg, SelSize size)
{
  jpeg->image_width = size.w;
  jpeg->image_height = size.h;
  jpeg->input_components = 3;
  jpeg->in_color_space = JCS_YCbCr;
  jpeg_set_defaults (jpeg);
  jpeg_set_quality (jpeg, JPEG_QUALITY, TRUE);
  jpeg->comp_info[0].v_samp_factor = 1;
  /* Tables that count as sent are left out. */
  for (gint i = 0; i < 2; i++) {
    jpeg->dc_huff_tbl_ptrs[i]->sent_table = TRUE;
    jpeg->ac_huff_tbl_ptrs[i]->sent_table = TRUE;
  }
}

GBytes *
scene_as_mjpeg (SelSize sensor, SelSize size)
{
  guint8 *pixels = paint (sensor, size, TRUE);
  struct jpeg_error_mgr errors;
  struct jpeg_compress_struct jpeg = { .err = jpeg_std_error (&errors) };
  guint8 *data = NULL;
  gulong length = 0;

  jpeg_create_compress (&jpeg);
  jpeg_mem_dest (&jpeg, &data, &length);
  describe_mjpeg (&jpeg, size);
  jpeg_start_compress (&jpeg, FALSE);
  for (gint y = 0; y < size.h; y++)
    jpeg_write_scanlines (&jpeg, &(JSAMPROW){ pixels + 3 * y * size.w }, 1);
  jpeg_finish_compress (&jpeg);
  jpeg_destroy_compress (&jpeg);
  g_free (pixels);
  return g_bytes_new_with_free_func (data, length, free, data);
}

/* Component @c of a pixel, in limited range. */
static gdouble
frame_at (const GstVideoFrame *frame, gint c, gint x, gint y)
{
  const guint8 *row = GST_VIDEO_FRAME_COMP_DATA (frame, c) +
      (y >> frame->info.finfo->h_sub[c]) *
          GST_VIDEO_FRAME_COMP_STRIDE (frame, c);
  gint value = row[(x >> frame->info.finfo->w_sub[c]) *
      GST_VIDEO_FRAME_COMP_PSTRIDE (frame, c)];

  if (frame->info.colorimetry.range != GST_VIDEO_COLOR_RANGE_0_255)
    return value;
  return c == GST_VIDEO_COMP_Y ? 16 + value * 219 / 255.0
                               : 128 + (value - 128) * 224 / 255.0;
}

static ReferenceError
compare_component (const GstVideoFrame *frame, gint c, SelSize sensor,
    SelWindow window, SelRect target)
{
  gdouble step = SCENE_WIDTH / sensor.w;
  ReferenceError error = { 0 };

  for (gint i = 0; i < GRID * GRID; i++) {
    gint column = i % GRID * (target.w - 1) / (GRID - 1);
    gint row = i / GRID * (target.h - 1) / (GRID - 1);
    gdouble x = window.x + (column + 0.5) * window.w / target.w;
    gdouble y = window.y + (row + 0.5) * window.h / target.h;
    gdouble distance = fabs (
        frame_at (frame, c, target.x + column, target.y + row) -
        scene_at (c, (x - sensor.w / 2.0) * step, (y - sensor.h / 2.0) * step));

    error.max = MAX (error.max, distance);
    error.mean += distance / (GRID * GRID);
  }
  return error;
}

gboolean
scene_is_shown (GstSample *sample, SelSize sensor, SelWindow window,
    SelRect target, ReferenceError *error)
{
  GstVideoFrame frame;

  run_map (sample, &frame);
  fail_unless (GST_VIDEO_INFO_IS_YUV (&frame.info) &&
      GST_VIDEO_FRAME_COMP_DEPTH (&frame, 0) == 8);
  fail_unless_equals_int (
      frame.info.colorimetry.matrix, GST_VIDEO_COLOR_MATRIX_BT601);
  fail_unless (target.x + target.w <= frame.info.width &&
      target.y + target.h <= frame.info.height);

  *error = (ReferenceError){ 0 };
  for (gint c = GST_VIDEO_COMP_Y; c <= GST_VIDEO_COMP_V; c++) {
    ReferenceError part = compare_component (&frame, c, sensor, window, target);

    error->max = MAX (error->max, part.max);
    error->mean = MAX (error->mean, part.mean);
  }
  gst_video_frame_unmap (&frame);
  GST_INFO ("off by %g, and %g at most", error->mean, error->max);
  return error->mean < MAX_MEAN_ERROR && error->max < MAX_ERROR;
}
