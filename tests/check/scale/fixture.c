/* Frames between guard pages, and random jobs for them.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/scale/fixture.h"

#include "tests/support/reference.h"

#define PALETTE_BYTES 1024

/* The bytes of a row that hold pixels. */
static gint
row_size (const GstVideoInfo *info, guint plane)
{
  const GstVideoFormatInfo *format = info->finfo;
  gint size = 0;

  if (GST_VIDEO_FORMAT_INFO_IS_COMPLEX (format) || !format->pixel_stride[0])
    return info->stride[plane];

  for (guint c = 0; c < format->n_components; c++) {
    if (format->plane[c] == plane)
      size = MAX (
          size, GST_VIDEO_INFO_COMP_WIDTH (info, c) * format->pixel_stride[c]);
  }
  return size;
}

Picture *
picture_new (const GstVideoInfo *info, guint32 seed)
{
  Picture *picture = g_new0 (Picture, 1);
  GstVideoFrame *frame = &picture->frame;
  /* GStreamer's unpackers want their words aligned. */
  gint padding = (gint) (seed / 2 % 4) * (info->finfo->bits == 8 ? 3 : 8);

  frame->info = *info;
  for (guint p = 0; p < GST_VIDEO_INFO_N_PLANES (info); p++) {
    gsize size = PALETTE_BYTES;

    if (p == 0 || !GST_VIDEO_FORMAT_INFO_HAS_PALETTE (info->finfo)) {
      gint components[GST_VIDEO_MAX_COMPONENTS];

      gst_video_format_info_component (info->finfo, p, components);
      frame->info.stride[p] = row_size (info, p) + padding;
      size = (gsize) frame->info.stride[p] *
              GST_VIDEO_INFO_COMP_HEIGHT (info, components[0]) -
          padding;
    }
    picture->planes[p] = guarded_new (size, seed + 1000 * p);
    frame->data[p] = picture->planes[p].data;
  }
  return picture;
}

Picture *
picture_new_sized (GstVideoFormat format, gint width, gint height, guint32 seed)
{
  GstVideoInfo info;

  fail_unless (gst_video_info_set_format (&info, format, width, height));
  return picture_new (&info, seed);
}

void
picture_free (Picture *picture)
{
  for (guint p = 0; p < GST_VIDEO_FRAME_N_PLANES (&picture->frame); p++)
    guarded_free (&picture->planes[p]);
  g_free (picture);
}

guint8 *
picture_sample (const Picture *picture, gint component, gint x, gint y)
{
  const GstVideoFrame *frame = &picture->frame;

  return GST_VIDEO_FRAME_COMP_DATA (frame, component) +
      y * GST_VIDEO_FRAME_COMP_STRIDE (frame, component) +
      x * GST_VIDEO_FRAME_COMP_PSTRIDE (frame, component);
}

gboolean
picture_equal (const Picture *a, const Picture *b)
{
  for (guint p = 0; p < GST_VIDEO_FRAME_N_PLANES (&a->frame); p++) {
    if (a->planes[p].size != b->planes[p].size ||
        memcmp (a->planes[p].data, b->planes[p].data, a->planes[p].size) != 0)
      return FALSE;
  }
  return TRUE;
}

GArray *
supported_formats (void)
{
  GArray *formats = g_array_new (FALSE, FALSE, sizeof (GstVideoFormat));
  guint n_formats;
  const GstVideoFormat *all = gst_video_formats_raw (&n_formats);

  for (guint i = 0; i < n_formats; i++) {
    if (sel_converter_supports (all[i]))
      g_array_append_vals (formats, &all[i], 1);
  }
  return formats;
}

SelConverter *
scaler_new_for_tier (const gchar *tier)
{
  g_setenv ("GST_V4L2SEL_CPU", tier, TRUE);

  SelConverter *scaler = sel_converter_new ();

  g_unsetenv ("GST_V4L2SEL_CPU");
  return scaler;
}

SelConvertJob
whole_job (const Picture *src, const Picture *dest, SelMethod method)
{
  return (
      SelConvertJob){ { 0, 0, src->frame.info.width, src->frame.info.height },
    { 0, 0, dest->frame.info.width, dest->frame.info.height }, .method = method,
    .n_threads = 1 };
}

static gboolean
one_in (GRand *rand, gint n)
{
  return g_rand_int_range (rand, 0, n) == 0;
}

static gint
random_side (GRand *rand, gint max)
{
  return g_rand_int_range (
      rand, 1, (one_in (rand, 6) ? MIN (max, 4) : max) + 1);
}

static gint
random_origin (GRand *rand, gint room)
{
  return one_in (rand, 2) ? room * one_in (rand, 2)
                          : g_rand_int_range (rand, 0, room + 1);
}

static void
random_info (GRand *rand, GstVideoInfo *info, GstVideoFormat format,
    SelRect *rect, gint margin)
{
  static const GstVideoChromaSite sites[] = { GST_VIDEO_CHROMA_SITE_UNKNOWN,
    GST_VIDEO_CHROMA_SITE_JPEG, GST_VIDEO_CHROMA_SITE_MPEG2,
    GST_VIDEO_CHROMA_SITE_COSITED };
  gint across = g_rand_int_range (rand, 0, margin + 1);
  gint down = g_rand_int_range (rand, 0, margin + 1);

  rect->x = random_origin (rand, across);
  rect->y = random_origin (rand, down);
  gst_video_info_set_format (info, format, rect->w + across, rect->h + down);
  info->chroma_site = sites[g_rand_int_range (rand, 0, G_N_ELEMENTS (sites))];
  if (one_in (rand, 4))
    info->colorimetry.range = g_rand_int_range (
        rand, GST_VIDEO_COLOR_RANGE_0_255, GST_VIDEO_COLOR_RANGE_16_235 + 1);
  if (GST_VIDEO_INFO_IS_YUV (info) && one_in (rand, 4))
    info->colorimetry.matrix = GST_VIDEO_COLOR_MATRIX_BT2020;
}

/* Keeps the length, halves it, doubles it, or takes any other. */
static gint
random_output_side (GRand *rand, gint side, gint max)
{
  switch (g_rand_int_range (rand, 0, 10)) {
    case 0:
      return side;
    case 1:
      return MAX (side / 2, 1);
    case 2:
      return side * 2;
    default:
      return random_side (rand, max);
  }
}

Trial
trial_new_random (GRand *rand, GstVideoFormat format)
{
  return trial_new_turned (rand, format, format, 0);
}

Trial
trial_new_turned (GRand *rand, GstVideoFormat format, GstVideoFormat to,
    SelOrientation orientation)
{
  Trial trial;
  SelRect cut = { 0 }, target = { 0 };
  gboolean copy = one_in (rand, 5);

  cut.w = random_side (rand, 200);
  cut.h = random_side (rand, orientation ? 100 : 48);
  target.w = copy ? cut.w : random_output_side (rand, cut.w, 160);
  target.h = copy ? cut.h : random_output_side (rand, cut.h, 72);
  random_info (rand, &trial.src, format, &cut, 9);
  target = sel_rect_transpose (target, orientation);
  random_info (rand, &trial.dest, to, &target, one_in (rand, 2) ? 0 : 9);

  SelWindow window = sel_window_of_rect (cut);

  if (!copy && one_in (rand, 3)) {
    gdouble inset = g_rand_double_range (rand, 0, 0.45);

    window = sel_window_snap ((SelWindow){ window.x + inset, window.y + inset,
        window.w - 1.5 * inset, window.h - 2 * inset });
  }
  trial.job = (SelConvertJob){ window, target };
  trial.job.border_argb = g_rand_int (rand);
  trial.job.method = one_in (rand, 3) ? SEL_METHOD_BILINEAR
                                      : g_rand_int_range (rand, 0, N_METHODS);
  trial.job.interlaced = one_in (rand, 4);
  trial.job.crosses_fields = trial.job.interlaced && !copy && one_in (rand, 4);
  trial.job.n_threads = 1;
  trial.job.orientation = orientation;
  return trial;
}

const gchar *
describe (const SelConvertJob *job, const GstVideoFrame *src,
    const GstVideoFrame *dest)
{
  static gchar text[256];

  g_snprintf (text, sizeof text,
      "%s%s to %s, orientation %u, method %d, <%g,%g,%g,%g> of %dx%d "
      "to " SEL_RECT_FORMAT " of %dx%d",
      src->info.finfo->name, job->interlaced ? " interlaced" : "",
      dest->info.finfo->name, job->orientation, job->method,
      SEL_RECT_ARGS (job->window), src->info.width, src->info.height,
      SEL_RECT_ARGS (job->target), dest->info.width, dest->info.height);
  return text;
}

gboolean
can_unpack (const GstVideoInfo *info)
{
  return info->width % 2 == 0 ||
      !(GST_VIDEO_INFO_FORMAT (info) == GST_VIDEO_FORMAT_UYVP ||
          g_str_has_suffix (GST_VIDEO_INFO_NAME (info), "_10LE32"));
}

gdouble
scale_and_check (SelConverter *scaler, const SelConvertJob *job,
    const Picture *src, Picture *dest)
{
  gboolean exact = job->method == SEL_METHOD_NEAREST ||
      (!job->crosses_fields && sel_window_is_whole (job->window) &&
          job->window.w == job->target.w && job->window.h == job->target.h);

  sel_converter_process (scaler, job, &src->frame, &dest->frame);
  if (!can_unpack (&src->frame.info) || !can_unpack (&dest->frame.info))
    return 0;

  ReferenceError error = reference_compare (job, &src->frame, &dest->frame);

  fail_unless (
      error.max <= (exact ? 0 : reference_tolerance (job, &dest->frame.info)),
      "%s: off by %g", describe (job, &src->frame, &dest->frame), error.max);
  return error.mean;
}
