/* A floating-point crop and scale that shares no code with the product.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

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
  /* The pixels that a sample covers. */
  gint sub;
  gdouble source_centre, dest_centre;
  gint n_fields;
  gboolean copy;
  SelMethod method;
  gboolean crosses_fields;
} Direction;

/* What an output sample is made of: the source's first + n * n_fields. There
 * are none in the border. */
typedef struct {
  gint first, count;
  gdouble *weights;
} Recipe;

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
sample_of (const Direction *d, gint pixel)
{
  return pixel / d->n_fields / d->sub * d->n_fields + pixel % d->n_fields;
}

/* The first and last sample that the pixels of @field in [start, end) use. */
static gboolean
find_samples (const Direction *d, gint start, gint end, gint field, gint *first,
    gint *last)
{
  gint low = start % d->n_fields == field ? start : start + 1;
  gint high = (end - 1) % d->n_fields == field ? end - 1 : end - 2;

  *first = sample_of (d, low);
  *last = sample_of (d, MAX (high, 0));
  return low <= high;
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

  if (!find_samples (d, start, end,
          (field + start + d->target + d->crosses_fields) % d->n_fields, first,
          last))
    *first = *last = sample_of (d, start);
  *first = existing (d, *first);
  *last = existing (d, *last);
}

static void
add_weights (Recipe *recipe, const Direction *d, gdouble position, gint count)
{
  gboolean widens =
      d->method != SEL_METHOD_BILINEAR && d->method != SEL_METHOD_4TAP;
  gdouble stretch = widens ? MAX (d->length / d->target_length, 1) : 1;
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

  if (!find_samples (d, d->target, d->target + d->target_length, field,
          &dest_first, &dest_last) ||
      sample < dest_first || sample > dest_last)
    return recipe;

  find_source (d, field, &recipe.first, &last);

  gint count = (last - recipe.first) / d->n_fields + 1;
  gdouble pixel = d->origin +
      (sample * d->sub + d->dest_centre - d->target) * d->length /
          d->target_length;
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
sample_centre (const GstVideoInfo *info, gint sub, GstVideoChromaSite cosited)
{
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

static void
make_directions (const SelConvertJob *job, const GstVideoInfo *src,
    const GstVideoInfo *dest, guint c, const Component *source, Direction *both)
{
  both[0] = (Direction){ job->window.x, job->window.w, job->target.x,
    job->target.w, source->width, 1 << src->finfo->w_sub[c], .n_fields = 1 };
  both[1] = (Direction){ job->window.y, job->window.h, job->target.y,
    job->target.h, source->height, 1 << src->finfo->h_sub[c],
    .n_fields = job->interlaced ? 2 : 1,
    .crosses_fields = job->crosses_fields };

  for (gint i = 0; i < 2; i++) {
    Direction *d = &both[i];
    GstVideoChromaSite cosited =
        i ? GST_VIDEO_CHROMA_SITE_V_COSITED : GST_VIDEO_CHROMA_SITE_H_COSITED;

    d->source_centre = sample_centre (src, d->sub, cosited);
    d->dest_centre = sample_centre (dest, d->sub, cosited);
    d->copy = is_unscaled (&both[0]) && is_unscaled (&both[1]);
    d->method = GST_VIDEO_FORMAT_INFO_HAS_PALETTE (src->finfo)
        ? SEL_METHOD_NEAREST
        : job->method;
    if (is_unscaled (d) && d->method != SEL_METHOD_NEAREST)
      d->method = SEL_METHOD_BILINEAR;
  }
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

static gdouble
border_level (const GstVideoFrame *frame, guint32 argb, guint c)
{
  const GstVideoInfo *info = &frame->info;

  if (GST_VIDEO_FORMAT_INFO_HAS_PALETTE (info->finfo))
    argb = closest_entry (frame->data[1], argb);

  gdouble rgb[] = { byte_of (argb, 2) / 255.0, byte_of (argb, 1) / 255.0,
    byte_of (argb, 0) / 255.0 };
  gdouble levels = 1 << colour_format (info)->depth[c], kr, kb;
  gboolean full = info->colorimetry.range != GST_VIDEO_COLOR_RANGE_16_235 ||
      GST_VIDEO_FORMAT_INFO_HAS_PALETTE (info->finfo);

  if (c == GST_VIDEO_COMP_A)
    return byte_of (argb, 3) / 255.0 * (levels - 1);
  if (!gst_video_color_matrix_get_Kr_Kb (info->colorimetry.matrix, &kr, &kb)) {
    kr = 0.299;
    kb = 0.114;
  }

  gdouble luma = kr * rgb[0] + (1 - kr - kb) * rgb[1] + kb * rgb[2];

  if (GST_VIDEO_INFO_IS_RGB (info) || c == GST_VIDEO_COMP_Y) {
    gdouble value = GST_VIDEO_INFO_IS_RGB (info) ? rgb[c] : luma;

    return full ? value * (levels - 1) : (16 + 219 * value) * levels / 256;
  }

  gdouble chroma = c == GST_VIDEO_COMP_U ? (rgb[2] - luma) / (2 - 2 * kb)
                                         : (rgb[0] - luma) / (2 - 2 * kr);

  return levels / 2 + chroma * (full ? levels - 1 : 224 * levels / 256);
}

/* The exact values of one row of the output. */
static void
compute_row (const Component *source, const Recipe *down, gint n_fields,
    const Recipe *across, gint width, gdouble border, gdouble *row)
{
  gdouble *mixed = g_new0 (gdouble, source->width);

  for (gint i = 0; i < down->count; i++) {
    const guint16 *samples =
        source->samples + (gsize) (down->first + i * n_fields) * source->width;

    for (gint x = 0; x < source->width; x++)
      mixed[x] += samples[x] * down->weights[i];
  }
  for (gint x = 0; x < width; x++) {
    row[x] = down->count && across[x].count ? 0 : border;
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

/* Adds to the sum in @error's mean. */
static void
compare_component (const Direction *both, const Component *source,
    const Component *result, gint max, gdouble border, ReferenceError *error)
{
  Recipe *across = g_new (Recipe, result->width);
  gdouble *exact = g_new (gdouble, result->width);
  gdouble unit = MIN (255.0 / max, 1);

  for (gint x = 0; x < result->width; x++)
    across[x] = make_recipe (&both[0], x);

  for (gint y = 0; y < result->height; y++) {
    const guint16 *row = result->samples + (gsize) y * result->width;
    Recipe down = make_recipe (&both[1], y);

    compute_row (
        source, &down, both[1].n_fields, across, result->width, border, exact);
    for (gint x = 0; x < result->width; x++) {
      gdouble off = unit * distance (row[x], exact[x], max);

      error->max = MAX (error->max, off);
      error->mean += off;
    }
    g_free (down.weights);
  }

  for (gint x = 0; x < result->width; x++)
    g_free (across[x].weights);
  g_free (across);
  g_free (exact);
}

ReferenceError
reference_compare (const SelConvertJob *job, const GstVideoFrame *src,
    const GstVideoFrame *result)
{
  const GstVideoFormatInfo *format = colour_format (&src->info);
  Component from[GST_VIDEO_MAX_COMPONENTS] = { 0 };
  Component to[GST_VIDEO_MAX_COMPONENTS] = { 0 };
  ReferenceError error = { 0 };
  gdouble n_samples = 0;

  g_assert (result->info.finfo == src->info.finfo);
  read_components (src, from);
  read_components (result, to);
  for (guint c = 0; c < GST_VIDEO_MAX_COMPONENTS && to[c].samples; c++) {
    Direction both[2];

    make_directions (job, &src->info, &result->info, c, &from[c], both);
    compare_component (both, &from[c], &to[c], (1 << format->depth[c]) - 1,
        border_level (result, job->border_argb, c), &error);
    n_samples += (gdouble) to[c].width * to[c].height;
    g_free (from[c].samples);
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
