/* Draws, scales and compares pictures whose pixels tell their position.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/sim/picture.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define ALPHA 3
#define FULL 65535

/* One colour component. Values are 16-bit here, whatever is stored. */
typedef struct {
  guint8 *data;
  gint width, height, step, stride;
  gint sample_width, sample_height; /* in pixels */
  gboolean deep;
} Samples;

/* What a pattern knows about one column or row. */
typedef struct {
  gdouble position, wave;
  guint32 hash;
} Line;

static Samples
samples_of (const SimImage *image, guint component)
{
  const GstVideoFormatInfo *info = image->info;
  guint plane = info->plane[component];

  return (Samples){ image->data[plane] + info->poffset[component],
    GST_VIDEO_SUB_SCALE (info->w_sub[component], image->width),
    GST_VIDEO_SUB_SCALE (info->h_sub[component], image->height),
    info->pixel_stride[component], image->stride[plane],
    1 << info->w_sub[component], 1 << info->h_sub[component],
    info->depth[component] > 8 };
}

static inline guint
get (const Samples *samples, gint x, gint y)
{
  const guint8 *at = samples->data + y * samples->stride + x * samples->step;

  return samples->deep ? GST_READ_UINT16_LE (at) : *at << 8;
}

static inline void
put (const Samples *samples, gint x, gint y, guint value)
{
  guint8 *at = samples->data + y * samples->stride + x * samples->step;

  if (samples->deep)
    GST_WRITE_UINT16_LE (at, value);
  else
    *at = MIN (value + 128, FULL) >> 8;
}

static inline guint32
mix (guint32 value)
{
  value = (value ^ value >> 15) * 0x9e3779b1U;
  value = (value ^ value >> 13) * 0x85ebca77U;
  return value ^ value >> 16;
}

/* Two waves of unrelated lengths, so that no other place looks the same. Chroma
 * gets slow ones: where exactly it is sited then hardly matters. */
static gdouble
wave_at (gdouble position, guint seed, gboolean slow)
{
  gdouble turn = 2 * G_PI * position;

  return 30 * sin (turn / ((slow ? 193 : 43) + 2 * seed) + seed) +
      22 * sin (turn / (283 + 14 * seed));
}

/* Lines for the centres of @count samples, each @span pixels of @pixels. */
static Line *
lines_new (gint count, gint span, gint pixels, gdouble start, gdouble length,
    guint seed, gboolean slow)
{
  Line *lines = g_new0 (Line, count);

  for (gint i = 0; i < count; i++) {
    gdouble position = start + (i + 0.5) * span * length / pixels;
    /* A centre on the edge between two samples, as chroma's is at an odd
     * offset, belongs to the first. */
    gint index = (gint) ceil (position / span - 1e-6) - 1;

    lines[i] = (Line){ position, wave_at (position, seed, slow),
      mix ((guint32) index * 8 + seed + 1) };
  }
  return lines;
}

static guint
card_value (const GstVideoFormatInfo *info, guint component, SimRect sensor,
    gdouble x, gdouble y)
{
  gdouble rgb[3], luma;

  sim_card_colour (sensor, x, y, rgb);
  luma = 0.299 * rgb[0] + 0.587 * rgb[1] + 0.114 * rgb[2];
  if (GST_VIDEO_FORMAT_INFO_IS_RGB (info))
    return (guint) (rgb[component] * FULL);
  if (component == 0)
    return (guint) (256 * (16 + 219 * luma));
  return (guint) (256 *
      (128 +
          224 *
              (component == 1 ? (rgb[2] - luma) / 1.772
                              : (rgb[0] - luma) / 1.402)));
}

static void
draw_component (const SimImage *image, guint component, const SimShot *shot)
{
  Samples samples = samples_of (image, component);
  gboolean slow = component > 0 && GST_VIDEO_FORMAT_INFO_IS_YUV (image->info);
  Line *columns = lines_new (samples.width, samples.sample_width, image->width,
      shot->window.x, shot->window.w, 2 * component, slow);
  Line *rows = lines_new (samples.height, samples.sample_height, image->height,
      shot->window.y, shot->window.h, 2 * component + 1, slow);

  for (gint y = 0; y < samples.height; y++) {
    for (gint x = 0; x < samples.width; x++) {
      guint value;

      if (component == ALPHA)
        value = FULL;
      else if (shot->pattern == SIM_PATTERN_HASH)
        value = mix (columns[x].hash + rows[y].hash) & FULL;
      else if (shot->pattern == SIM_PATTERN_SMOOTH)
        value = (guint) (256 * (128 + columns[x].wave + rows[y].wave));
      else
        value = card_value (image->info, component, shot->sensor,
            columns[x].position, rows[y].position);
      put (&samples, x, y, value);
    }
  }
  g_free (columns);
  g_free (rows);
}

/* Gives the unused byte of 32-bit RGB a value, so that whole rows compare. */
static void
fill_unused_bytes (const SimImage *image)
{
  if (image->info->pixel_stride[0] != 4)
    return;
  for (gint y = 0; y < image->height; y++)
    memset (image->data[0] + y * image->stride[0], 0xff, image->width * 4);
}

void
sim_image_draw (const SimImage *image, const SimShot *shot)
{
  g_assert (image->data[0]);
  fill_unused_bytes (image);
  for (guint component = 0; component < image->info->n_components; component++)
    draw_component (image, component, shot);
}

SimImage
sim_image_cut (const SimImage *image, SimRect rect)
{
  const GstVideoFormatInfo *info = image->info;
  SimImage cut = *image;

  cut.width = rect.w;
  cut.height = rect.h;
  /* Packed 4:2:2 can be cut only between pairs of pixels. */
  if (info->n_planes == 1)
    rect.x = rect.x >> info->w_sub[1] << info->w_sub[1];
  for (guint plane = 0; plane < info->n_planes; plane++)
    cut.data[plane] += (rect.y >> info->h_sub[plane]) * image->stride[plane] +
        (rect.x >> info->w_sub[plane]) * info->pixel_stride[plane];
  return cut;
}

/* The sample of @from before the centre of sample @i of @to, and the weight of
 * the one after it. */
static gint
locate (gint i, gint from, gint to, gdouble *weight)
{
  gdouble position = CLAMP ((i + 0.5) * from / to - 0.5, 0, from - 1);

  *weight = position - floor (position);
  return (gint) position;
}

static void
scale_samples (Samples from, Samples to)
{
  for (gint y = 0; y < to.height; y++) {
    gdouble down, across;
    gint top = locate (y, from.height, to.height, &down);
    gint bottom = top + (down > 0);

    for (gint x = 0; x < to.width; x++) {
      gint left = locate (x, from.width, to.width, &across);
      gint right = left + (across > 0);

      put (&to, x, y,
          (guint) ((get (&from, left, top) * (1 - across) +
                       get (&from, right, top) * across) *
                  (1 - down) +
              (get (&from, left, bottom) * (1 - across) +
                  get (&from, right, bottom) * across) *
                  down));
    }
  }
}

static Samples
flipped (Samples samples, gboolean across, gboolean down)
{
  samples.data += across * (samples.width - 1) * samples.step +
      down * (samples.height - 1) * samples.stride;
  samples.step *= across ? -1 : 1;
  samples.stride *= down ? -1 : 1;
  return samples;
}

static Samples
turned (Samples samples, SimTurn turn)
{
  samples = flipped (samples, turn.hflip, turn.vflip);
  for (gint done = 0; done < turn.degrees; done += 90)
    samples = flipped ((Samples){ samples.data, samples.height, samples.width,
                           samples.stride, samples.step, .deep = samples.deep },
        TRUE, FALSE);
  return samples;
}

void
sim_image_scale (const SimImage *from, const SimImage *to, SimTurn turn)
{
  fill_unused_bytes (to);
  for (guint i = 0; i < MIN (from->info->n_components, to->info->n_components);
       i++)
    scale_samples (turned (samples_of (from, i), turn), samples_of (to, i));
}

void
sim_scribble (guint8 *data, gsize size)
{
  gsize done = MIN (size, 251);

  for (gsize i = 0; i < done; i++)
    data[i] = (guint8) mix (i + 1);
  for (; done < size; done *= 2)
    memcpy (data + done, data, MIN (done, size - done));
}

static SimImage
image_of_frame (const GstVideoFrame *frame)
{
  SimImage image = { frame->info.finfo, frame->info.width, frame->info.height };

  g_assert (image.info->n_planes <= SIM_MAX_PLANES);
  g_assert (image.info->bits == 8 ||
      image.info->format == GST_VIDEO_FORMAT_GRAY16_LE);
  for (guint plane = 0; plane < image.info->n_planes; plane++) {
    image.data[plane] = frame->data[plane];
    image.stride[plane] = frame->info.stride[plane];
  }
  return image;
}

static void
draw_window (const SimImage *image, SimPattern pattern, SimWindow window)
{
  SimShot shot = { .window = window,
    .pattern = pattern,
    .sensor = {
        0, 0, (gint) (window.x + window.w), (gint) (window.y + window.h) } };

  sim_image_draw (image, &shot);
}

void
sim_render (GstVideoFrame *frame, SimPattern pattern, const SimWindow *window)
{
  SimImage image = image_of_frame (frame);

  draw_window (&image, pattern,
      window ? *window : (SimWindow){ 0, 0, image.width, image.height });
}

SimDifference
sim_compare (const GstVideoFrame *frame, const SimRect *area,
    SimPattern pattern, SimWindow window)
{
  SimImage whole = image_of_frame (frame);
  SimImage seen = area ? sim_image_cut (&whole, *area) : whole, wanted = seen;
  gsize plane_size = (gsize) (seen.width + 1) * 4 * seen.height;
  guint8 *data = g_malloc0 (plane_size * seen.info->n_planes);
  SimDifference difference = { 0 };

  for (guint plane = 0; plane < seen.info->n_planes; plane++) {
    wanted.data[plane] = data + plane * plane_size;
    wanted.stride[plane] = (seen.width + 1) * 4;
  }
  draw_window (&wanted, pattern, window);

  /* The mean is the worst component's: flat chroma must not thin it out. */
  for (guint i = 0; i < MIN (seen.info->n_components, ALPHA); i++) {
    Samples a = samples_of (&seen, i), b = samples_of (&wanted, i);
    gdouble sum = 0;

    for (gint y = 0; y < a.height; y++) {
      for (gint x = 0; x < a.width; x++) {
        gdouble miss =
            abs ((gint) get (&a, x, y) - (gint) get (&b, x, y)) / 256.0;

        difference.max = MAX (difference.max, miss);
        sum += miss;
      }
    }
    difference.mean = MAX (difference.mean, sum / a.width / a.height);
  }
  g_free (data);
  return difference;
}
