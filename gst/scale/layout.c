/* Video formats as data: where the samples lie in a row.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/scale/layout.h"

#define MAX_GROUP_PIXELS (SEL_MAX_LANES / SEL_UNPACKED_SAMPLES)

gint
sel_unpacked_place (gint component)
{
  return (component + 1) % SEL_UNPACKED_SAMPLES;
}

gint
sel_layout_group_size (const SelLayout *layout, gint plane)
{
  return layout->planes[plane].n_lanes * layout->sample_size;
}

static gint
unpacked_bits (const GstVideoFormatInfo *format)
{
  return (gint) gst_video_format_get_info (format->unpack_format)->depth[0];
}

void
sel_layout_pattern (const SelLayout *layout,
    const guint colour[GST_VIDEO_MAX_COMPONENTS], SelPattern *pattern)
{
  const GstVideoFormatInfo *format = layout->format;
  gint bits = unpacked_bits (format);
  union {
    guint8 bytes[SEL_MAX_LANES];
    guint16 words[SEL_MAX_LANES];
    guint64 alignment;
  } line;

  memset (&line, 0xff, sizeof line);
  for (gint c = 0; c < (gint) format->n_components; c++) {
    guint value = colour[c] << (bits - format->depth[c]);

    for (gint i = sel_unpacked_place (c); i < SEL_MAX_LANES;
         i += SEL_UNPACKED_SAMPLES) {
      if (bits > 8)
        line.words[i] = value;
      else
        line.bytes[i] = value;
    }
  }

  if (layout->unpacked) {
    for (gint p = 0; p < layout->n_planes; p++)
      memcpy (pattern->planes[p], &line, sizeof line);
  } else {
    const gint strides[GST_VIDEO_MAX_PLANES] = { 0 };
    gpointer planes[GST_VIDEO_MAX_PLANES];

    for (gint p = 0; p < GST_VIDEO_MAX_PLANES; p++)
      planes[p] = pattern->planes[p];
    format->pack_func (format, GST_VIDEO_PACK_FLAG_NONE, &line, 0, planes,
        strides, GST_VIDEO_CHROMA_SITE_UNKNOWN, 0, MAX_GROUP_PIXELS);
  }
}

static gboolean
has_whole_pixels (const GstVideoFormatInfo *format)
{
  return format->pixel_stride[0] > 0 &&
      !GST_VIDEO_FORMAT_INFO_IS_COMPLEX (format);
}

/* Not so where bit fields share a word, as in RGB16. */
static gboolean
has_whole_samples (const GstVideoFormatInfo *format)
{
  return format->n_components == 1 || format->plane[0] != format->plane[1] ||
      format->poffset[0] != format->poffset[1];
}

/* The format's flags and shifts are not reliable (Y210, v216), so this looks
 * where its packer puts the top bit. */
static SelDepth
probe_depth (const SelLayout *layout)
{
  const GstVideoFormatInfo *format = layout->format;
  gint bits = (gint) format->depth[0];
  const guint colour[GST_VIDEO_MAX_COMPONENTS] = { 1U << (bits - 1) };
  SelPattern pattern = { 0 };
  guint16 word;

  sel_layout_pattern (layout, colour, &pattern);
  memcpy (&word, pattern.planes[format->plane[0]] + format->poffset[0],
      sizeof word);

  gboolean swapped = word <= G_MAXUINT8;

  if (swapped)
    word = GUINT16_SWAP_LE_BE (word);
  return (SelDepth){ bits, g_bit_nth_msf (word, -1) + 1 - bits, swapped };
}

/* Makes a group whose every sample is a component of its own. That also covers
 * padding, as in RGBx. */
static void
init_plane (SelPlaneLayout *plane, gint n_lanes, gint x_shift, gint y_shift)
{
  *plane = (SelPlaneLayout){ x_shift, y_shift, n_lanes };
  for (gint i = 0; i < n_lanes; i++)
    plane->lanes[i] = (SelLaneLayout){ i, n_lanes, x_shift, 0 };
}

/* Describes a component with a lane at every @spacing samples. */
static void
add_component (SelPlaneLayout *plane, SelLaneLayout component, gint spacing)
{
  for (gint i = component.offset; i < plane->n_lanes; i += spacing) {
    plane->lanes[i] = component;
    plane->lanes[i].index = i / component.step;
  }
}

static void
describe_planes (SelLayout *layout)
{
  const GstVideoFormatInfo *format = layout->format;
  gint size = layout->sample_size;

  for (guint c = 0; c < format->n_components; c++) {
    SelPlaneLayout *plane = &layout->planes[format->plane[c]];
    gint step = format->pixel_stride[c] / size;

    if (step > plane->n_lanes)
      init_plane (plane, step, format->w_sub[c], format->h_sub[c]);
    layout->n_planes = MAX (layout->n_planes, (gint) format->plane[c] + 1);
  }

  for (guint c = 0; c < format->n_components; c++) {
    gint step = format->pixel_stride[c] / size;

    add_component (&layout->planes[format->plane[c]],
        (SelLaneLayout){ format->poffset[c] / size, step, format->w_sub[c] },
        step);
  }
}

/* Unpacking repeats a chroma sample for each of its pixels. */
static void
describe_unpacked (SelLayout *layout)
{
  const GstVideoFormatInfo *format = layout->format;
  gint x_shift = format->w_sub[GST_VIDEO_COMP_U];
  gint y_shift = format->h_sub[GST_VIDEO_COMP_U];

  layout->n_planes = y_shift > 0 ? 2 : 1;
  for (gint p = 0; p < layout->n_planes; p++) {
    SelPlaneLayout *plane = &layout->planes[p];

    init_plane (plane, SEL_UNPACKED_SAMPLES << x_shift, x_shift, p * y_shift);
    for (gint c = 0; c < SEL_UNPACKED_SAMPLES; c++) {
      add_component (plane,
          (SelLaneLayout){ sel_unpacked_place (c),
              SEL_UNPACKED_SAMPLES << format->w_sub[c], format->w_sub[c] },
          SEL_UNPACKED_SAMPLES);
    }
  }
}

void
sel_layout_init (
    SelLayout *layout, const GstVideoFormatInfo *format, gboolean filtered)
{
  *layout = (SelLayout){ format, .depth = { 8 }, .sample_size = 1 };

  if (!has_whole_pixels (format) || (filtered && !has_whole_samples (format))) {
    layout->unpacked = TRUE;
    layout->depth.bits = unpacked_bits (format);
    layout->sample_size = layout->depth.bits / 8;
    describe_unpacked (layout);
  } else if (!has_whole_samples (format)) {
    layout->n_planes = 1;
    init_plane (&layout->planes[0], format->pixel_stride[0], 0, 0);
  } else {
    if (format->depth[0] > 8) {
      layout->depth = probe_depth (layout);
      layout->sample_size = 2;
    }
    describe_planes (layout);
  }
}
