/* Video formats as data: where the samples lie in a row.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/layout.h"

#define MAX_GROUP_PIXELS (SEL_MAX_LANES / SEL_UNPACKED_SAMPLES)

#define MAX_DEPTH 16
#define MAX_PIXEL_BYTES (SEL_UNPACKED_SAMPLES * MAX_DEPTH / 8)

/* A later GStreamer's flags, as for floats, change what the bits mean. */
#define KNOWN_FLAGS \
  (GST_VIDEO_FORMAT_FLAG_YUV | GST_VIDEO_FORMAT_FLAG_RGB | \
      GST_VIDEO_FORMAT_FLAG_GRAY | GST_VIDEO_FORMAT_FLAG_ALPHA | \
      GST_VIDEO_FORMAT_FLAG_LE | GST_VIDEO_FORMAT_FLAG_PALETTE | \
      GST_VIDEO_FORMAT_FLAG_COMPLEX | GST_VIDEO_FORMAT_FLAG_UNPACK)

static gboolean
unpacks_to_integers (const GstVideoFormatInfo *format)
{
  GstVideoFormat unpacked = format->unpack_format;

  return format->pack_func && format->unpack_func &&
      (unpacked == GST_VIDEO_FORMAT_AYUV || unpacked == GST_VIDEO_FORMAT_ARGB ||
          unpacked == GST_VIDEO_FORMAT_AYUV64 ||
          unpacked == GST_VIDEO_FORMAT_ARGB64);
}

gboolean
sel_layout_can_describe (const GstVideoFormatInfo *format)
{
  if ((format->flags & ~KNOWN_FLAGS) || !unpacks_to_integers (format))
    return FALSE;
  /* Its second component stands for the palette, and is 32 bits deep. */
  if (GST_VIDEO_FORMAT_INFO_HAS_PALETTE (format))
    return format->depth[0] == 8;
  for (guint c = 0; c < format->n_components; c++)
    if (format->depth[c] > MAX_DEPTH ||
        format->pixel_stride[c] > MAX_PIXEL_BYTES ||
        1 << format->w_sub[c] > MAX_GROUP_PIXELS)
      return FALSE;
  return TRUE;
}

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

const SelLaneLayout *
sel_plane_layout_find (const SelPlaneLayout *plane, gint component)
{
  for (gint i = 0; i < plane->n_lanes; i++)
    if (plane->lanes[i].component == component)
      return &plane->lanes[i];
  return NULL;
}

SelPlaneLayout
sel_plane_layout_of (gint component, gint x_shift, gint y_shift)
{
  return (SelPlaneLayout){ x_shift, y_shift, 1,
    { { 0, 1, x_shift, 0, component } } };
}

gboolean
sel_plane_layout_is_mixed (const SelPlaneLayout *plane)
{
  for (gint i = 0; i < plane->n_lanes; i++)
    if (plane->lanes[i].x_shift != plane->x_shift)
      return TRUE;
  return FALSE;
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

static gint
sample_size (const GstVideoFormatInfo *format)
{
  return format->depth[0] > 8 ? 2 : 1;
}

/* Whether components share the bytes of a pixel, as in RGB16. */
static gboolean
has_bit_fields (const GstVideoFormatInfo *format)
{
  return format->n_planes == 1 && format->w_sub[GST_VIDEO_COMP_U] == 0 &&
      format->pixel_stride[0] <
      (gint) format->n_components * sample_size (format);
}

/* Finds the first sample of @component by where the packer puts its top bit:
 * the offsets, shifts and flags of Y210, Y412 and P010 are not to be trusted.
 */
static gint
probe_offset (const SelLayout *layout, guint component, SelDepth *depth)
{
  gint bits = (gint) layout->format->depth[component];
  guint colour[GST_VIDEO_MAX_COMPONENTS] = { 0 };
  guint plane = layout->format->plane[component];
  SelPattern clear = { 0 }, set = { 0 };
  gint byte = 0;

  sel_layout_pattern (layout, colour, &clear);
  colour[component] = 1U << (bits - 1);
  sel_layout_pattern (layout, colour, &set);
  while (set.planes[plane][byte] == clear.planes[plane][byte])
    byte++;

  if (bits > 8) {
    gint top_bit = 8 + g_bit_nth_msf (set.planes[plane][byte], -1);
    gint high_byte = G_BYTE_ORDER == G_LITTLE_ENDIAN;

    *depth = (SelDepth){ bits, top_bit + 1 - bits, byte % 2 != high_byte };
  }
  return byte / layout->sample_size;
}

/* Makes a group whose every sample is a component of its own. That also covers
 * padding, as in RGBx. */
static void
init_plane (SelPlaneLayout *plane, gint n_lanes, gint x_shift, gint y_shift)
{
  *plane = (SelPlaneLayout){ x_shift, y_shift, n_lanes };
  for (gint i = 0; i < n_lanes; i++)
    plane->lanes[i] =
        (SelLaneLayout){ i, n_lanes, x_shift, 0, GST_VIDEO_COMP_A };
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
        (SelLaneLayout){ probe_offset (layout, c, &layout->depth), step,
            format->w_sub[c], 0, (gint) c },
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
              SEL_UNPACKED_SAMPLES << format->w_sub[c], format->w_sub[c], 0,
              c },
          SEL_UNPACKED_SAMPLES);
    }
  }
}

void
sel_layout_init (
    SelLayout *layout, const GstVideoFormatInfo *format, gboolean filtered)
{
  *layout = (SelLayout){ format, .depth = { 8 }, .sample_size = 1 };

  if (!has_whole_pixels (format) || (filtered && has_bit_fields (format))) {
    layout->unpacked = TRUE;
    layout->depth.bits = unpacked_bits (format);
    layout->sample_size = layout->depth.bits / 8;
    describe_unpacked (layout);
  } else if (has_bit_fields (format) ||
      GST_VIDEO_FORMAT_INFO_HAS_PALETTE (format)) {
    layout->n_planes = 1;
    init_plane (&layout->planes[0], format->pixel_stride[0], 0, 0);
    for (gint i = 0; i < format->pixel_stride[0]; i++)
      layout->planes[0].lanes[i].component = i;
  } else {
    layout->sample_size = sample_size (format);
    describe_planes (layout);
  }
}
