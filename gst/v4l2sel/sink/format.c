/* Chooses the device's format for the sink's input.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/sink/format.h"

#include <glib/gi18n-lib.h>

#include "gst/v4l2sel/common/bayer.h"
#include "gst/v4l2sel/common/colours.h"
#include "gst/v4l2sel/common/debug.h"
#include "gst/v4l2sel/common/dmabuf-caps.h"
#include "gst/v4l2sel/common/fixate.h"
#include "gst/v4l2sel/common/jpeg.h"
#include "gst/v4l2sel/sink/caps.h"

#define UNUSABLE G_MAXUINT
/* Keeps a rate that is beyond reason from disabling the time-out. */
#define MAX_PERIOD (5 * GST_SECOND)

gboolean
sel_sink_input_set (SelSinkInput *input, GstCaps *caps)
{
  const GstStructure *structure = gst_caps_get_structure (caps, 0);
  gboolean is_compressed = !gst_structure_has_name (structure, "video/x-raw") &&
      !sel_structure_is_bayer (structure);
  g_autoptr (GstCaps) described = gst_caps_copy (caps);
  GstVideoInfo info;

  /* JPEG's usual sampling, from which the nearest raw format is chosen. */
  if (is_compressed) {
    gst_structure_set_name (
        gst_caps_get_structure (described, 0), "video/x-raw");
    gst_caps_set_simple (described, "format", G_TYPE_STRING, "YUY2",
        "interlace-mode", G_TYPE_STRING, "progressive", NULL);
  }
  if (!sel_caps_get_video_info (described, &info) ||
      info.interlace_mode >= GST_VIDEO_INTERLACE_MODE_FIELDS)
    return FALSE;
  info.chroma_site = sel_chroma_site (info.chroma_site, info.height);
  gst_caps_replace (&input->caps, caps);
  *input = (SelSinkInput){ input->caps, info, sel_jpeg_can_decode (structure),
    is_compressed };
  if (input->is_jpeg)
    sel_jpeg_set_colours (&input->info);
  return TRUE;
}

static gboolean
is_readable (const SelSinkInput *input)
{
  return input->is_jpeg ||
      (!input->is_compressed &&
          !sel_structure_is_bayer (gst_caps_get_structure (input->caps, 0)));
}

/* Less is better. JPEG is decoded if it can be, so that rectangles can be set
 * later. */
static guint
rank (const SelFormat *format, const SelSinkInput *input)
{
  g_autoptr (GstStructure) structure = sel_format_to_structure (format);

  if (sel_format_is_drawable (format))
    return is_readable (input) ? sel_colours_loss (structure, input->info.finfo)
                               : UNUSABLE;
  gst_structure_remove_field (structure, "parsed");
  return gst_structure_can_intersect (
             structure, gst_caps_get_structure (input->caps, 0))
      ? UNUSABLE - 1
      : UNUSABLE;
}

/* Of equals, the one that the device has, or else the last: that has its planes
 * in one memory. */
static const SelFormat *
take_best (
    GPtrArray *formats, const SelDisplay *display, const SelSinkInput *input)
{
  const SelFormat *best = NULL;
  guint least = UNUSABLE;

  for (guint i = formats->len; i-- > 0;) {
    const SelFormat *format = formats->pdata[i];
    guint own = rank (format, input);

    if (own < least ||
        (best && own == least && format == display->found_format)) {
      best = format;
      least = own;
    }
  }
  g_ptr_array_remove (formats, (gpointer) best);
  return best;
}

/* The part of the `output-caps` that is about @format; with none, a structure
 * that allows all. */
static GstStructure *
find_limits (const GstCaps *pinned, const SelFormat *format)
{
  GstStructure *own = sel_format_to_structure (format);

  for (guint i = 0; pinned && i < gst_caps_get_size (pinned); i++) {
    GstStructure *common =
        gst_structure_intersect (gst_caps_get_structure (pinned, i), own);

    if (common) {
      gst_structure_free (own);
      return common;
    }
  }
  return own;
}

static gboolean
names_size (const GstStructure *limits)
{
  return gst_structure_has_field (limits, "width") ||
      gst_structure_has_field (limits, "height");
}

/* A side that @limits leave open follows from the shape. Their pixels are
 * square unless they say otherwise. */
static SelDisplaySize
size_within (const GstStructure *limits, SelDisplaySize shape)
{
  g_autoptr (GstStructure) fixed = gst_structure_copy (limits);

  if (!names_size (limits))
    return shape;
  if (!gst_structure_has_field (fixed, SEL_ASPECT_FIELD))
    gst_structure_set (fixed, SEL_ASPECT_FIELD, GST_TYPE_FRACTION, 1, 1, NULL);
  sel_structure_fixate_size (fixed, shape, &SEL_REQUEST_INIT);
  return sel_structure_get_display_size (fixed);
}

static void
set_bounds (SelDisplay *display, SelDisplaySize shape)
{
  display->bounds = display->default_compose = sel_rect_of_size (shape.size);
  display->aspect = shape.aspect;
}

static void
pin_bounds (const GstCaps *pinned, SelDisplay *display)
{
  if (display->has_own_size || !pinned || gst_caps_get_size (pinned) != 1)
    return;

  SelDisplaySize shape =
      sel_structure_get_display_size (gst_caps_get_structure (pinned, 0));

  if (!sel_rect_is_empty (sel_rect_of_size (shape.size)) &&
      MAX (shape.size.w, shape.size.h) <= SEL_MAX_SIDE)
    set_bounds (display, shape);
}

static GstVideoColorimetry
colorimetry_within (const GstStructure *limits, const SelSinkInput *input)
{
  g_autoptr (GstStructure) fixed = gst_structure_copy (limits);
  GstVideoColorimetry colorimetry = input->info.colorimetry;

  if (!gst_structure_has_name (fixed, "video/x-raw"))
    return colorimetry;
  sel_colours_fixate (fixed, &input->info);
  gst_structure_fixate (fixed);
  gst_video_colorimetry_from_string (
      &colorimetry, gst_structure_get_string (fixed, "colorimetry"));
  return colorimetry;
}

static gboolean
reads_alike (const GstVideoColorimetry *a, const GstVideoColorimetry *b)
{
  return a->matrix == b->matrix && a->range == b->range;
}

/* Many drivers, vivid among them, take only a colour space, and use its default
 * matrix. */
static GstVideoColorimetry
with_space_of_matrix (GstVideoColorimetry colorimetry)
{
  colorimetry.primaries = colorimetry.matrix == GST_VIDEO_COLOR_MATRIX_BT2020
      ? GST_VIDEO_COLOR_PRIMARIES_BT2020
      : GST_VIDEO_COLOR_PRIMARIES_BT709;
  colorimetry.transfer = colorimetry.matrix == GST_VIDEO_COLOR_MATRIX_BT601
      ? GST_VIDEO_TRANSFER_SRGB
      : GST_VIDEO_TRANSFER_BT709;
  return colorimetry;
}

static guint32
field_of (const GstVideoInfo *info)
{
  if (!GST_VIDEO_INFO_IS_INTERLACED (info))
    return V4L2_FIELD_NONE;
  switch (GST_VIDEO_INFO_FIELD_ORDER (info)) {
    case GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST:
      return V4L2_FIELD_INTERLACED_TB;
    case GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST:
      return V4L2_FIELD_INTERLACED_BT;
    default:
      return V4L2_FIELD_INTERLACED;
  }
}

static gboolean
set_format (SelSinkFormat *format, SelDisplay *display, const SelFormat *wanted,
    SelSize size, guint32 field, GError **error)
{
  const GstVideoColorimetry *answer = &display->queue.layout.colorimetry;

  if (!sel_display_set_format (
          display, wanted, size, field, format->colorimetry, error))
    return FALSE;
  if (!answer->matrix || !sel_format_is_drawable (wanted) ||
      reads_alike (answer, &format->colorimetry))
    return TRUE;
  if (!sel_display_set_format (display, wanted, size, field,
          with_space_of_matrix (format->colorimetry), error))
    return FALSE;
  if (answer->matrix)
    format->colorimetry = *answer;
  return TRUE;
}

static gboolean
fail_for_caps (const SelDisplay *display, GError **error)
{
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      _ ("Device %s has no format that suits this video and the "
         "\"output-caps\". \"v4l2-ctl --list-formats-out\" shows its formats."),
      display->device->path);
  return FALSE;
}

/* V4L2 does not say where the chroma of half a cell lies. */
static SelSize
whole_cells (SelSize size, const SelFormat *format)
{
  return sel_rect_size (
      sel_rect_align_out (sel_rect_of_size (size), sel_format_grid (format)));
}

static gboolean
try_format (SelSinkFormat *format, SelDisplay *display, const SelFormat *wanted,
    const SelSinkInput *input, SelSize picture, GError **error)
{
  g_autoptr (GstStructure) limits = find_limits (format->pinned, wanted);
  const SelBufferLayout *layout = &display->queue.layout;
  SelDisplaySize shape = size_within (limits,
      display->has_own_size
          ? (SelDisplaySize){ sel_rect_size (display->bounds),
                SEL_ASPECT_SQUARE }
          : (SelDisplaySize){ picture, sel_video_info_aspect (&input->info) });

  format->colorimetry = colorimetry_within (limits, input);
  if (!set_format (format, display, wanted, whole_cells (shape.size, wanted),
          field_of (&input->info), error))
    return FALSE;
  if (!sel_size_equal (
          sel_structure_nearest_size (limits, layout->size), layout->size) ||
      (display->needs_whole_frames &&
          !sel_size_equal (layout->size, sel_rect_size (display->bounds))) ||
      layout->field == V4L2_FIELD_TOP || layout->field == V4L2_FIELD_BOTTOM)
    return fail_for_caps (display, error);

  if (!display->has_own_size)
    set_bounds (display, (SelDisplaySize){ layout->size, shape.aspect });
  format->fixed_size = !display->has_own_size || names_size (limits) ||
          display->needs_whole_frames
      ? layout->size
      : (SelSize){ 0 };

  SelRate rate = sel_queue_set_rate (&display->queue,
      sel_structure_nearest_rate (
          limits, (SelRate){ input->info.fps_n, input->info.fps_d }));

  format->period = rate.n > 0
      ? MIN (gst_util_uint64_scale_int (GST_SECOND, rate.d, rate.n), MAX_PERIOD)
      : 0;
  GST_INFO ("the device takes %" GST_FOURCC_FORMAT " at %d/%d",
      GST_FOURCC_ARGS (wanted->fourcc), rate.n, rate.d);
  return TRUE;
}

static GPtrArray *
list_allowed (const SelSinkFormat *format, const SelDisplay *display)
{
  GPtrArray *formats = g_ptr_array_new ();

  for (guint i = 0; i < display->formats->len; i++) {
    const SelFormat *listed =
        g_array_index (display->formats, SelMode, i).format;

    if (sel_sink_caps_allow (format->pinned, listed))
      g_ptr_array_add (formats, (gpointer) listed);
  }
  return formats;
}

gboolean
sel_sink_format_begin (
    SelSinkFormat *format, SelDisplay *display, GError **error)
{
  g_autoptr (GPtrArray) formats = list_allowed (format, display);

  pin_bounds (format->pinned, display);
  return formats->len > 0 || fail_for_caps (display, error);
}

gboolean
sel_sink_format_choose (SelSinkFormat *format, SelDisplay *display,
    const SelSinkInput *input, SelSize picture, GError **error)
{
  g_autoptr (GPtrArray) formats = list_allowed (format, display);
  g_autoptr (GError) first = NULL;
  const SelFormat *best;

  while (!sel_error_is_about_the_device (first) &&
      (best = take_best (formats, display, input)))
    if (try_format (
            format, display, best, input, picture, first ? NULL : &first))
      return TRUE;
  if (!first)
    return fail_for_caps (display, error);
  g_propagate_error (error, g_steal_pointer (&first));
  return FALSE;
}

gboolean
sel_sink_format_needs_conversion (const SelSinkFormat *format,
    const SelDisplay *display, const SelSinkInput *input)
{
  const SelFormat *own = display->queue.format;

  if (!sel_format_is_drawable (own))
    return FALSE;
  /* Drivers and GStreamer differ on the range of grey, and both mean the
   * samples as they are. */
  return input->is_jpeg || own->video != GST_VIDEO_INFO_FORMAT (&input->info) ||
      (!GST_VIDEO_INFO_IS_GRAY (&input->info) &&
          !reads_alike (&format->colorimetry, &input->info.colorimetry));
}
