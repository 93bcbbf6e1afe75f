/* A floating-point crop, scale, turn and conversion that shares no code with
 * the product. SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/reference.h"

#include <math.h>

/* Decides positions half way between two samples for the later one. */
#define TIE 6e-8

/* The samples of one component, at its own depth. */
typedef struct {
  gint width, height;
  guint16 *samples;
} Component;

/* One direction of a job, for one component. */
typedef struct {
  gdouble origin, length;
  gint target, target_length;
  gint source_size;
  /* The pixels that a sample covers, in the source and in the output. */
  gint sub, dest_sub;
  gdouble source_centre, dest_centre;
  gint n_fields;
  gboolean copy;
  SelMethod method;
  gboolean crosses_fields, flips;
} Direction;

/* What an output sample is made of: the source's first + n * n_fields. */
typedef struct {
  gint first, count;
  gdouble *weights;
} Recipe;

typedef struct {
  const SelConvertJob *job;
  const GstVideoInfo *src, *dest;
  gboolean transposes;
  Component source[GST_VIDEO_MAX_COMPONENTS];
} Comparison;

/* A picture with a palette is compared by its colours. */
static const GstVideoFormatInfo *
colour_format (const GstVideoInfo *info)
{
  return GST_VIDEO_FORMAT_INFO_HAS_PALETTE (info->finfo)
      ? gst_video_format_get_info (info->finfo->unpack_format)
      : info->finfo;
}

static void
read_components (const GstVideoFrame *frame, Component *components)
{
  const GstVideoFormatInfo *format = colour_format (&frame->info);
  guint bits = gst_video_format_get_info (format->unpack_format)->depth[0];
  gint width = frame->info.width;
  gint height = GST_VIDEO_INFO_FIELD_HEIGHT (&frame->info);
  guint16 *words = g_new0 (guint16, 4 * (width + 64));
  const guint8 *bytes = (guint8 *) words;

  for (guint c = 0; c < format->n_components; c++) {
    Component *to = &components[c];

    to->width = GST_VIDEO_SUB_SCALE (format->w_sub[c], width);
    to->height = GST_VIDEO_SUB_SCALE (format->h_sub[c], height);
    to->samples = g_new0 (guint16, (gsize) to->width * to->height);
  }

  /* The unpacker of VYUY misreads the last pixel of an odd width. */
  if (format->n_planes == 1 && format->w_sub[1] == 1 && format->pixel_stride[0])
    width = GST_ROUND_UP_2 (width);

  for (gint y = 0; y < height; y++) {
    frame->info.finfo->unpack_func (frame->info.finfo, GST_VIDEO_PACK_FLAG_NONE,
        words, frame->data, frame->info.stride, 0, y, width);
    for (guint c = 0; c < format->n_components; c++) {
      Component *to = &components[c];
      guint16 *row = to->samples + (gsize) (y >> format->h_sub[c]) * to->width;

      for (gint x = 0; x < to->width; x++) {
        guint at = 4 * (x << format->w_sub[c]) + (c + 1) % 4;

        row[x] =
            (bits > 8 ? words[at] : bytes[at]) >> (bits - format->depth[c]);
      }
    }
  }
  g_free (words);
}

static gdouble
sinc (gdouble x)
{
  return x < 1e-9 ? 1 : sin (G_PI * x) / (G_PI * x);
}

/* As Mitchell and Netravali give it. */
static gdouble
cubic (gdouble x, gdouble b, gdouble c)
{
  gdouble x2 = x * x, x3 = x2 * x;

  if (x < 1)
    return (12 - 9 * b - 6 * c) * x3 + (-18 + 12 * b + 6 * c) * x2 + 6 - 2 * b;
  return (-b - 6 * c) * x3 + (6 * b + 30 * c) * x2 + (-12 * b - 48 * c) * x +
      8 * b + 24 * c;
}

/* Not normalised. */
static gdouble
kernel (SelMethod method, gdouble x)
{
  if (x >= 2)
    return 0;

  switch (method) {
    case SEL_METHOD_4TAP:
    case SEL_METHOD_SINC:
      return sinc (x);
    case SEL_METHOD_LANCZOS:
      return sinc (x) * sinc (x / 2);
    case SEL_METHOD_HERMITE:
      return cubic (x, 0, 0);
    case SEL_METHOD_SPLINE:
      return cubic (x, 1, 0);
    case SEL_METHOD_CATROM:
      return cubic (x, 0, 0.5);
    case SEL_METHOD_MITCHELL:
      return cubic (x, 1 / 3.0, 1 / 3.0);
    default:
      return MAX (1 - x, 0);
  }
}

/* The sample that holds @pixel. */
static gint
sample_of (gint sub, gint n_fields, gint pixel)
{
  return pixel / n_fields / sub * n_fields + pixel % n_fields;
}

/* The first and last sample that the pixels of @field in [start, end) use. */
static gboolean
find_samples (gint sub, gint n_fields, gint start, gint end, gint field,
    gint *first, gint *last)
{
  gint low = start % n_fields == field ? start : start + 1;
  gint high = (end - 1) % n_fields == field ? end - 1 : end - 2;

  *first = sample_of (sub, n_fields, low);
  *last = sample_of (sub, n_fields, MAX (high, 0));
  return low <= high;
}

static gboolean
is_in_target (const Direction *d, gint n_fields, gint sample)
{
  gint first, last;

  return find_samples (d->dest_sub, n_fields, d->target,
             d->target + d->target_length, sample % n_fields, &first, &last) &&
      sample >= first && sample <= last;
}

/* Steps back to a sample that the plane has, of the same field if it can. */
static gint
existing (const Direction *d, gint sample)
{
  return sample < d->source_size ? sample : MAX (sample - d->n_fields, 0);
}

/* The source's samples for @field of the output. */
static void
find_source (const Direction *d, gint field, gint *first, gint *last)
{
  gint start = (gint) floor (d->origin);
  gint end = (gint) ceil (d->origin + d->length);

  if (!find_samples (d->sub, d->n_fields, start, end,
          (field + start + d->target + d->crosses_fields) % d->n_fields, first,
          last))
    *first = *last = sample_of (d->sub, d->n_fields, start);
  *first = existing (d, *first);
  *last = existing (d, *last);
}

static void
add_weights (Recipe *recipe, const Direction *d, gdouble position, gint count)
{
  gboolean widens =
      d->method != SEL_METHOD_BILINEAR && d->method != SEL_METHOD_4TAP;
  gdouble stretch =
      widens ? MAX (d->length / d->target_length * d->dest_sub / d->sub, 1) : 1;
  gdouble reach = d->method == SEL_METHOD_BILINEAR ? 1 : 2 * stretch;
  gint low = (gint) ceil (position - reach);
  gint high = (gint) floor (position + reach);
  gint skipped = CLAMP (low, 0, count - 1);
  gdouble total = 0;

  recipe->first += skipped * d->n_fields;
  recipe->count = CLAMP (high, 0, count - 1) - skipped + 1;
  recipe->weights = g_new0 (gdouble, recipe->count);
  for (gint i = low; i <= high; i++) {
    gdouble weight = kernel (d->method, fabs (i - position) / stretch);

    recipe->weights[CLAMP (i, 0, count - 1) - skipped] += weight;
    total += weight;
  }
  for (gint i = 0; i < recipe->count; i++)
    recipe->weights[i] /= total;
}

static Recipe
make_recipe (const Direction *d, gint sample)
{
  gint field = sample % d->n_fields, dest_first, dest_last, last;
  Recipe recipe = { 0 };

  find_samples (d->dest_sub, d->n_fields, d->target,
      d->target + d->target_length, field, &dest_first, &dest_last);

  find_source (d, field, &recipe.first, &last);

  gint count = (last - recipe.first) / d->n_fields + 1;
  gdouble along = (sample * d->dest_sub + d->dest_centre - d->target) *
      d->length / d->target_length;
  gdouble pixel = d->origin + (d->flips ? d->length - along : along);
  gdouble position =
      ((pixel - d->source_centre) / d->sub - recipe.first) / d->n_fields;

  if (d->copy || d->method == SEL_METHOD_NEAREST) {
    gint index = d->copy ? (sample - dest_first) / d->n_fields
                         : (gint) floor (position + 0.5 + TIE);

    recipe.first += CLAMP (index, 0, count - 1) * d->n_fields;
    recipe.count = 1;
    recipe.weights = g_memdup2 (&(gdouble){ 1 }, sizeof (gdouble));
  } else {
    add_weights (&recipe, d, position, count);
  }
  return recipe;
}

static gdouble
sample_centre (const GstVideoInfo *info, gint sub, gboolean is_down)
{
  GstVideoChromaSite cosited = is_down ? GST_VIDEO_CHROMA_SITE_V_COSITED
                                       : GST_VIDEO_CHROMA_SITE_H_COSITED;
  GstVideoChromaSite site = info->chroma_site;

  if (site == GST_VIDEO_CHROMA_SITE_UNKNOWN)
    site = info->height > 576 ? GST_VIDEO_CHROMA_SITE_MPEG2
                              : GST_VIDEO_CHROMA_SITE_JPEG;
  return site & cosited ? 0.5 : sub * 0.5;
}

static gboolean
is_unscaled (const Direction *d)
{
  return d->length == d->target_length && d->origin == floor (d->origin) &&
      !d->crosses_fields;
}

/* Across and down the source, from its component @from to the output's @to. */
static void
make_directions (
    const Comparison *comparison, guint from, guint to, Direction *both)
{
  const SelConvertJob *job = comparison->job;
  const GstVideoInfo *src = comparison->src, *dest = comparison->dest;
  const Component *source = &comparison->source[from];

  both[0] = (Direction){ job->window.x, job->window.w,
    .source_size = source->width, 1 << src->finfo->w_sub[from], .n_fields = 1,
    .flips = job->orientation & SEL_ORIENTATION_HFLIP };
  both[1] = (Direction){ job->window.y, job->window.h,
    .source_size = source->height, 1 << src->finfo->h_sub[from],
    .n_fields = job->interlaced ? 2 : 1, .crosses_fields = job->crosses_fields,
    .flips = job->orientation & SEL_ORIENTATION_VFLIP };

  for (gint i = 0; i < 2; i++) {
    Direction *d = &both[i];
    gboolean goes_down = i != comparison->transposes;

    d->target = goes_down ? job->target.y : job->target.x;
    d->target_length = goes_down ? job->target.h : job->target.w;
    d->dest_sub =
        1 << (goes_down ? dest->finfo->h_sub : dest->finfo->w_sub)[to];
    d->source_centre = sample_centre (src, d->sub, i);
    d->dest_centre = sample_centre (dest, d->dest_sub, goes_down);
    d->method = !job->converts && GST_VIDEO_FORMAT_INFO_HAS_PALETTE (src->finfo)
        ? SEL_METHOD_NEAREST
        : job->method;
    if (is_unscaled (d) && d->method != SEL_METHOD_NEAREST)
      d->method = SEL_METHOD_BILINEAR;
  }
  both[0].copy = both[1].copy = is_unscaled (&both[0]) &&
      is_unscaled (&both[1]) && !job->converts && !job->orientation;
}

static gint
byte_of (guint32 word, gint index)
{
  return (gint) (word >> 8 * index & 0xff);
}

static guint32
closest_entry (const guint32 *palette, guint32 argb)
{
  guint32 closest = 0;
  gint least = G_MAXINT;

  for (gint i = 255; i >= 0; i--) {
    gint sum = 0;

    for (gint b = 0; b < 4; b++)
      sum += abs (byte_of (palette[i], b) - byte_of (argb, b));
    if (sum <= least) {
      least = sum;
      closest = palette[i];
    }
  }
  return closest;
}

/* The level of component @c that stands for 0, and the levels from 0 to 1. */
static void
get_range (const GstVideoInfo *info, guint c, gdouble *zero, gdouble *span)
{
  gdouble levels = 1 << colour_format (info)->depth[c];
  gboolean is_chroma = !GST_VIDEO_INFO_IS_RGB (info) &&
      (c == GST_VIDEO_COMP_U || c == GST_VIDEO_COMP_V);
  gboolean full = info->colorimetry.range != GST_VIDEO_COLOR_RANGE_16_235 ||
      c == GST_VIDEO_COMP_A || GST_VIDEO_FORMAT_INFO_HAS_PALETTE (info->finfo);

  *zero = is_chroma ? levels / 2 : full ? 0 : levels / 16;
  *span = full ? levels - 1 : (is_chroma ? 224 : 219) * levels / 256;
}

/* The shares of red and blue in luma, from BT.601, BT.709 and BT.2020. */
static void
get_shares (const GstVideoInfo *info, gdouble *kr, gdouble *kb)
{
  GstVideoColorMatrix matrix = info->colorimetry.matrix;

  *kr = matrix == GST_VIDEO_COLOR_MATRIX_BT709  ? 0.2126
      : matrix == GST_VIDEO_COLOR_MATRIX_BT2020 ? 0.2627
                                                : 0.299;
  *kb = matrix == GST_VIDEO_COLOR_MATRIX_BT709  ? 0.0722
      : matrix == GST_VIDEO_COLOR_MATRIX_BT2020 ? 0.0593
                                                : 0.114;
}

/* Component @c of @rgba, with the matrix of @shares. */
static gdouble
level_of (const GstVideoInfo *info, const GstVideoInfo *shares,
    const gdouble *rgba, guint c)
{
  gdouble zero, span, kr, kb;

  get_range (info, c, &zero, &span);
  get_shares (shares, &kr, &kb);

  gdouble luma = kr * rgba[0] + (1 - kr - kb) * rgba[1] + kb * rgba[2];
  const gdouble yuva[] = { luma, (rgba[2] - luma) / (2 - 2 * kb),
    (rgba[0] - luma) / (2 - 2 * kr), rgba[3] };

  return zero + span * (GST_VIDEO_INFO_IS_RGB (info) ? rgba : yuva)[c];
}

static void
rgba_of (const GstVideoInfo *info, const gdouble *levels, gdouble *rgba)
{
  gdouble values[] = { 0, 0, 0, 1 }, zero, span, kr, kb;

  for (guint c = 0; c < colour_format (info)->n_components; c++) {
    get_range (info, c, &zero, &span);
    values[c] = (levels[c] - zero) / span;
  }
  memcpy (rgba, values, sizeof values);
  if (GST_VIDEO_INFO_IS_RGB (info))
    return;
  get_shares (info, &kr, &kb);
  rgba[0] = values[0] + (2 - 2 * kr) * values[2];
  rgba[2] = values[0] + (2 - 2 * kb) * values[1];
  rgba[1] = (values[0] - kr * rgba[0] - kb * rgba[2]) / (1 - kr - kb);
}

static gdouble
border_level (const GstVideoFrame *frame, guint32 argb, guint c)
{
  if (GST_VIDEO_FORMAT_INFO_HAS_PALETTE (frame->info.finfo))
    argb = closest_entry (frame->data[1], argb);
  return level_of (&frame->info, &frame->info,
      (gdouble[]){ byte_of (argb, 2) / 255.0, byte_of (argb, 1) / 255.0,
          byte_of (argb, 0) / 255.0, byte_of (argb, 3) / 255.0 },
      c);
}

/* The exact values of one row of the output. */
static void
compute_row (const Component *source, const Recipe *down, gint n_fields,
    const Recipe *across, gint width, gdouble *row)
{
  gdouble *mixed = g_new0 (gdouble, source->width);

  for (gint i = 0; i < down->count; i++) {
    const guint16 *samples =
        source->samples + (gsize) (down->first + i * n_fields) * source->width;

    for (gint x = 0; x < source->width; x++)
      mixed[x] += samples[x] * down->weights[i];
  }
  for (gint x = 0; x < width; x++) {
    row[x] = 0;
    for (gint i = 0; i < across[x].count; i++)
      row[x] += mixed[across[x].first + i] * across[x].weights[i];
  }
  g_free (mixed);
}

/* The distance to the level nearest to @exact; of two as near, to either. */
static gdouble
distance (gint sample, gdouble exact, gint max)
{
  gdouble off = fabs (sample - CLAMP (exact, 0, max));

  return (gint) (off + 0.5 - 1e-6);
}

/* The source's component @from at each place of the output's @to, in the
 * source's orientation. */
static gdouble *
resample (const Comparison *comparison, guint from, guint to, SelSize size)
{
  gdouble *exact = g_new0 (gdouble, (gsize) size.w * size.h);
  Recipe *across = g_new (Recipe, size.w);
  Direction both[2];

  make_directions (comparison, from, to, both);
  for (gint x = 0; x < size.w; x++)
    across[x] = make_recipe (&both[0], x);
  for (gint y = 0; y < size.h; y++) {
    Recipe down = make_recipe (&both[1], y);

    compute_row (&comparison->source[from], &down, both[1].n_fields, across,
        size.w, exact + (gsize) y * size.w);
    g_free (down.weights);
  }
  for (gint x = 0; x < size.w; x++)
    g_free (across[x].weights);
  g_free (across);
  return exact;
}

/* The output's component @c, at the places of its component @grid. */
static gdouble *
convert (const Comparison *comparison, guint c, guint grid, SelSize size)
{
  const GstVideoInfo *src = comparison->src, *dest = comparison->dest;
  const GstVideoFormatInfo *format = colour_format (src);
  gdouble *planes[GST_VIDEO_MAX_COMPONENTS] = { 0 };
  gdouble *exact = g_new0 (gdouble, (gsize) size.w * size.h);

  for (guint i = 0; i < format->n_components; i++)
    planes[i] = resample (comparison, i, grid, size);
  for (gint at = 0; at < size.w * size.h; at++) {
    gdouble levels[GST_VIDEO_MAX_COMPONENTS] = { 0 }, rgba[4];

    for (guint i = 0; i < format->n_components; i++)
      levels[i] = CLAMP (planes[i][at], 0, (1 << format->depth[i]) - 1);
    rgba_of (src, levels, rgba);
    exact[at] = level_of (dest,
        GST_VIDEO_INFO_IS_GRAY (dest) && GST_VIDEO_INFO_IS_YUV (src) ? src
                                                                     : dest,
        rgba, c);
  }
  for (guint i = 0; i < format->n_components; i++)
    g_free (planes[i]);
  return exact;
}

/* From RGB, a chroma sample at half the width is the mean of the pixels around
 * it. */
static gdouble *
convert_to_means (
    const Comparison *comparison, guint c, const Direction *both, SelSize size)
{
  SelSize full = { 2 * size.w, both[1].dest_sub * size.h };
  gdouble *pixels = convert (comparison, c, 0, full);
  gdouble *exact = g_new0 (gdouble, (gsize) size.w * size.h);
  gint n_rows = both[1].dest_centre == 1 ? 2 : 1;

  for (gint at = 0; at < size.w * size.h * n_rows; at++) {
    gint x = at % size.w, y = at / size.w / n_rows;
    const gdouble *own =
        pixels + (y * both[1].dest_sub + at / size.w % n_rows) * full.w + 2 * x;
    gdouble left = both[0].dest_centre == 1
        ? own[1]
        : own[x > both[0].target / 2 ? -1 : 0];

    exact[y * size.w + x] += (left + 2 * own[0] + own[1]) / 4 / n_rows;
  }
  g_free (pixels);
  return exact;
}

static gdouble *
compute (
    const Comparison *comparison, guint c, const Direction *both, SelSize size)
{
  if (!comparison->job->converts)
    return resample (comparison, c, c, size);
  if (GST_VIDEO_INFO_IS_RGB (comparison->src) && both[0].dest_sub == 2 &&
      both[1].dest_sub * both[1].n_fields <= 2)
    return convert_to_means (comparison, c, both, size);
  return convert (comparison, c, c, size);
}

/* Adds to the sum in @error's mean. */
static void
compare_component (const Comparison *comparison, guint c,
    const Component *result, gdouble border, ReferenceError *error)
{
  gboolean transposes = comparison->transposes;
  SelSize size = { transposes ? result->height : result->width,
    transposes ? result->width : result->height };
  gint max = (1 << colour_format (comparison->dest)->depth[c]) - 1;
  Direction both[2];

  make_directions (comparison, 0, c, both);

  gdouble *exact = compute (comparison, c, both, size);

  for (gint y = 0; y < size.h; y++) {
    gboolean has_picture =
        is_in_target (&both[1], transposes ? 1 : both[1].n_fields, y);

    for (gint x = 0; x < size.w; x++) {
      gdouble off = MIN (255.0 / max, 1) *
          distance (
              result->samples[transposes ? x * size.h + y : y * size.w + x],
              has_picture && is_in_target (&both[0], 1, x)
                  ? exact[y * size.w + x]
                  : border,
              max);

      error->max = MAX (error->max, off);
      error->mean += off;
    }
  }
  g_free (exact);
}

ReferenceError
reference_compare (const SelConvertJob *job, const GstVideoFrame *src,
    const GstVideoFrame *result)
{
  Comparison comparison = { job, &src->info, &result->info,
    (job->orientation & SEL_ORIENTATION_TRANSPOSE) != 0 };
  Component to[GST_VIDEO_MAX_COMPONENTS] = { 0 };
  ReferenceError error = { 0 };
  gdouble n_samples = 0;

  g_assert (job->converts || result->info.finfo == src->info.finfo);
  read_components (src, comparison.source);
  read_components (result, to);
  for (guint c = 0; c < GST_VIDEO_MAX_COMPONENTS && to[c].samples; c++) {
    compare_component (&comparison, c, &to[c],
        border_level (result, job->border_argb, c), &error);
    n_samples += (gdouble) to[c].width * to[c].height;
  }
  for (guint c = 0; c < GST_VIDEO_MAX_COMPONENTS; c++) {
    g_free (comparison.source[c].samples);
    g_free (to[c].samples);
  }
  error.mean /= n_samples;
  return error;
}

/* Deep samples: an output's position is rounded to 1/1024 sample. Between two
 * samples at opposite ends of the range, that is 1/2048 of the range for each
 * direction, and up to twice that for the steepest filter. Rounding adds a
 * code. Weights have 14 bits, which a reduction by thousands uses up. */
gdouble
reference_tolerance (const SelConvertJob *job, const GstVideoInfo *info)
{
  guint depth = GST_VIDEO_INFO_COMP_DEPTH (info, 0);
  guint last =
      GST_VIDEO_INFO_COMP_DEPTH (info, GST_VIDEO_INFO_N_COMPONENTS (info) - 1);
  gdouble ratio =
      MAX (job->window.w / job->target.w, job->window.h / job->target.h);

  if (depth <= 8)
    return 2;
  /* Two bits of alpha are compared in their own levels. */
  return last < 8
      ? 1
      : 255.0 / 512 + 255.0 / ((1 << depth) - 1) + ratio / (1 << 16);
}
