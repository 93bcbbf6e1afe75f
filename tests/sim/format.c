/* A video node's capabilities, formats, frame sizes and rates.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/sim/model.h"

#include <linux/version.h>
#include <math.h>
#include <string.h>

#define LONGEST_STRIDE 65536

SimQueue *
sim_queue_of (const SimFile *file, guint32 type)
{
  if (type == 0)
    return NULL;
  if (type == file->context->capture.type)
    return &file->context->capture;
  return type == file->context->output.type ? &file->context->output : NULL;
}

static const SimInts *
formats_of (const SimProfile *profile, guint32 type)
{
  return V4L2_TYPE_IS_OUTPUT (type) && profile->output_formats.n > 0
      ? &profile->output_formats
      : &profile->formats;
}

/* A single-planar node leaves out the formats that need several planes. */
static const SimFormat *
nth_format (const SimProfile *profile, guint32 type, guint index)
{
  const SimInts *list = formats_of (profile, type);

  for (guint i = 0; i < list->n; i++) {
    const SimFormat *format = sim_format_by_fourcc (list->v[i]);

    if ((profile->mplane || !format->split) && index-- == 0)
      return format;
  }
  return NULL;
}

static const SimFormat *
find_format (const SimProfile *profile, guint32 type, guint32 fourcc)
{
  const SimFormat *format;

  for (guint i = 0; (format = nth_format (profile, type, i)); i++) {
    if (format->fourcc == fourcc)
      break;
  }
  return format;
}

static gint
lines_per_row (const SimQueue *queue)
{
  return V4L2_FIELD_HAS_T_OR_B (queue->field) ? 2 : 1;
}

static SimRect
grid_of (const SimQueue *queue)
{
  SimRect grid = sim_format_grid (queue->format);

  grid.h *= queue->field == V4L2_FIELD_NONE ? 1 : 2;
  return grid;
}

static void
reset_queue (const SimProfile *profile, SimQueue *queue, guint32 type)
{
  queue->type = type;
  queue->format = nth_format (profile, type, 0);
  queue->field = profile->fields.v[0];
  if (!queue->format)
    g_error ("v4l2sim: %s has no format that it can offer", profile->name);
}

void
sim_context_reset_formats (const SimProfile *profile, SimContext *context)
{
  guint32 capture = profile->mplane ? V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE
                                    : V4L2_BUF_TYPE_VIDEO_CAPTURE;
  guint32 output = profile->mplane ? V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE
                                   : V4L2_BUF_TYPE_VIDEO_OUTPUT;

  reset_queue (
      profile, &context->capture, profile->kind <= SIM_M2M ? capture : 0);
  reset_queue (profile, &context->output,
      profile->kind == SIM_M2M || profile->kind == SIM_OUTPUT ? output : 0);
  context->geometry.grid = grid_of (&context->capture);
  context->geometry.single_fields = lines_per_row (&context->capture) > 1;
  context->rate = profile->rates.v[0];
}

SimLayout
sim_queue_layout (
    const SimProfile *profile, const SimContext *context, const SimQueue *queue)
{
  gboolean output = queue == &context->output;
  SimRect size = output ? context->geometry.bounds : context->geometry.frame;
  gboolean plain = !queue->format->encode || queue->format->keeps_stride;

  size.h /= lines_per_row (queue);
  return sim_layout (queue->format, size, plain ? queue->stride : 0,
      plain ? profile->stride_align : 1,
      profile->mplane && !output ? profile->data_offset : 0);
}

static gint
query_capabilities (SimFile *file, gpointer arg)
{
  static const guint32 by_kind[][2] = {
    [SIM_CAPTURE] = { V4L2_CAP_VIDEO_CAPTURE, V4L2_CAP_VIDEO_CAPTURE_MPLANE },
    [SIM_M2M] = { V4L2_CAP_VIDEO_M2M, V4L2_CAP_VIDEO_M2M_MPLANE },
    [SIM_OUTPUT] = { V4L2_CAP_VIDEO_OUTPUT, V4L2_CAP_VIDEO_OUTPUT_MPLANE },
    [SIM_METADATA] = { V4L2_CAP_META_CAPTURE, V4L2_CAP_META_CAPTURE },
  };
  const SimProfile *profile = &file->device->profile;
  struct v4l2_capability *cap = memset (arg, 0, sizeof *cap);
  gboolean reads = sim_ints_contain (&profile->io, SIM_IO_READ);

  g_strlcpy ((gchar *) cap->driver, profile->driver, sizeof cap->driver);
  g_strlcpy ((gchar *) cap->card, profile->name, sizeof cap->card);
  g_snprintf ((gchar *) cap->bus_info, sizeof cap->bus_info, SIM_BUS_INFO,
      file->device->board);
  cap->version = LINUX_VERSION_CODE;
  cap->device_caps =
      by_kind[profile->kind][profile->mplane] | V4L2_CAP_EXT_PIX_FORMAT;
  if (reads && profile->kind == SIM_CAPTURE)
    cap->device_caps |= V4L2_CAP_READWRITE;
  if (profile->io.n > (guint) reads)
    cap->device_caps |= V4L2_CAP_STREAMING;
  if (profile->shows_io_mc || (profile->from[0] && !profile->hides_io_mc))
    cap->device_caps |= V4L2_CAP_IO_MC;
  cap->capabilities = cap->device_caps | V4L2_CAP_DEVICE_CAPS;
  /* As on a webcam, whose other node is the one that captures video. */
  if (profile->kind == SIM_METADATA)
    cap->capabilities |= V4L2_CAP_VIDEO_CAPTURE;
  return 0;
}

gboolean
sim_format_takes_code (
    const SimProfile *profile, const SimFormat *format, guint32 code)
{
  for (guint i = 0; i < MIN (profile->formats.n, profile->format_codes.n); i++)
    if ((guint32) profile->formats.v[i] == format->fourcc)
      return (guint32) profile->format_codes.v[i] == code;
  return TRUE;
}

static const SimFormat *
listed_format (const SimProfile *profile, const struct v4l2_fmtdesc *entry)
{
  const SimFormat *format;
  guint index = entry->index;

  for (guint i = 0; (format = nth_format (profile, entry->type, i)); i++) {
    if ((!entry->mbus_code ||
            sim_format_takes_code (profile, format, entry->mbus_code)) &&
        index-- == 0)
      break;
  }
  return format;
}

static gint
enumerate_formats (SimFile *file, gpointer arg)
{
  struct v4l2_fmtdesc *entry = arg;
  const SimFormat *format = listed_format (&file->device->profile, entry);

  if (!format || !sim_queue_of (file, entry->type))
    return EINVAL;
  *entry = (struct v4l2_fmtdesc){ entry->index, entry->type, format->flags,
    .pixelformat = format->fourcc };
  g_strlcpy ((gchar *) entry->description, format->description,
      sizeof entry->description);
  return 0;
}

static SimLayout
reported_layout (
    const SimProfile *profile, const SimContext *context, const SimQueue *queue)
{
  SimLayout layout = sim_queue_layout (profile, context, queue);

  if (queue->format->flags & V4L2_FMT_FLAG_COMPRESSED)
    layout.stride[0] = 0;
  if (profile->nonsense == SIM_BAD_STRIDE)
    layout.stride[0] /= 4;
  if (profile->nonsense == SIM_BAD_SIZEIMAGE)
    layout.size[0] /= 4;
  if (profile->nonsense == SIM_BAD_SIZE) {
    layout.width = G_MININT;
    layout.height = 0;
  }
  return layout;
}

/* The single- and the multi-planar structure name these alike. */
#define DESCRIBE_PICTURE(pix, layout, queue, profile) \
  ((pix).width = (layout).width, (pix).height = (layout).height, \
      (pix).pixelformat = (queue)->format->fourcc, \
      (pix).field = (queue)->field, (pix).colorspace = (profile)->colorspace, \
      (pix).ycbcr_enc = (profile)->ycbcr_encoding, \
      (pix).quantization = (profile)->quantization, \
      (pix).xfer_func = (profile)->transfer)

static void
describe (const SimProfile *profile, const SimContext *context,
    const SimQueue *queue, struct v4l2_format *format)
{
  SimLayout layout = reported_layout (profile, context, queue);

  memset (&format->fmt, 0, sizeof format->fmt);
  if (!profile->mplane) {
    DESCRIBE_PICTURE (format->fmt.pix, layout, queue, profile);
    format->fmt.pix.bytesperline = layout.stride[0];
    format->fmt.pix.sizeimage = layout.size[0];
    format->fmt.pix.priv = V4L2_PIX_FMT_PRIV_MAGIC;
    return;
  }
  DESCRIBE_PICTURE (format->fmt.pix_mp, layout, queue, profile);
  format->fmt.pix_mp.num_planes = layout.n_planes;
  for (guint i = 0; i < layout.n_planes; i++) {
    format->fmt.pix_mp.plane_fmt[i].bytesperline = layout.stride[i];
    format->fmt.pix_mp.plane_fmt[i].sizeimage = layout.size[i];
  }
}

static gint
get_format (SimFile *file, gpointer arg)
{
  struct v4l2_format *format = arg;
  const SimQueue *queue = sim_queue_of (file, format->type);

  if (!queue)
    return EINVAL;
  describe (&file->device->profile, file->context, queue, format);
  return 0;
}

static gdouble
value_of (struct v4l2_fract fraction)
{
  return (gdouble) fraction.numerator / fraction.denominator;
}

/* The rates at which the bus can carry such frames. */
static SimFractions
rates_for (const SimProfile *profile, const SimFormat *format, SimRect size)
{
  gboolean limited =
      profile->bandwidth > 0 && !(format->flags & V4L2_FMT_FLAG_COMPRESSED);
  gdouble bytes = sim_layout (format, size, 0, 1, 0).size[0];
  SimFractions rates = { 0 };

  for (guint i = 0; i < profile->rates.n; i++) {
    if (!limited ||
        bytes * value_of (profile->rates.v[i]) <= profile->bandwidth)
      rates.v[rates.n++] = profile->rates.v[i];
  }
  return rates;
}

/* The profile with only the sizes that @format has, and has a rate for. */
static SimProfile
profile_for (const SimProfile *profile, const SimFormat *format)
{
  SimProfile narrowed = *profile;

  if (profile->planar_align &&
      gst_video_format_get_info (format->drawn_as)->n_planes > 1)
    narrowed.size_align.w = profile->planar_align;
  narrowed.sizes.n = 0;
  for (guint i = 0; i < profile->sizes.n; i++) {
    if (rates_for (profile, format, profile->sizes.v[i]).n > 0)
      narrowed.sizes.v[narrowed.sizes.n++] = profile->sizes.v[i];
  }
  return narrowed;
}

static void
set_rate (
    const SimProfile *profile, SimContext *context, struct v4l2_fract asked)
{
  SimFractions rates =
      rates_for (profile, context->capture.format, context->geometry.frame);
  gdouble wanted = value_of (asked);

  context->rate = rates.n ? rates.v[0] : profile->rates.v[0];
  if (rates.n == 0 || !asked.numerator || !asked.denominator)
    return;
  for (guint i = 1; i < rates.n; i++) {
    if (fabs (value_of (rates.v[i]) - wanted) <
        fabs (value_of (context->rate) - wanted))
      context->rate = rates.v[i];
  }
  if (profile->rate_range != SIM_RATES_DISCRETE &&
      wanted < value_of (rates.v[0]) &&
      wanted > value_of (rates.v[rates.n - 1])) {
    context->rate = asked;
    if (profile->rate_range == SIM_RATES_STEPWISE)
      context->rate = (struct v4l2_fract){ rates.v[0].numerator,
        rates.v[0].denominator *
            (guint32) lround (value_of (rates.v[0]) / wanted) };
  }
}

static guint
colour_kind (const SimFormat *format)
{
  return gst_video_format_get_info (format->drawn_as)->flags &
      (GST_VIDEO_FORMAT_FLAG_YUV | GST_VIDEO_FORMAT_FLAG_RGB);
}

/* Changes @context as S_FMT would, and describes the result in @format. */
static void
negotiate (
    const SimProfile *profile, SimContext *context, struct v4l2_format *format)
{
  /* The two structures begin alike, up to the field order. */
  const struct v4l2_pix_format *pix = &format->fmt.pix;
  gboolean output = V4L2_TYPE_IS_OUTPUT (format->type);
  SimQueue *queue = output ? &context->output : &context->capture;
  SimGeometry *geometry = &context->geometry;
  const SimFormat *known =
      find_format (profile, format->type, pix->pixelformat);
  guint32 stride = profile->mplane
      ? format->fmt.pix_mp.plane_fmt[0].bytesperline
      : pix->bytesperline;
  SimRect size = sim_size (pix->width, pix->height), frame = geometry->frame;
  SimProfile narrowed;

  queue->format = known ? known : nth_format (profile, format->type, 0);
  /* A scaler here repacks samples, but has no colour matrix. */
  if (profile->kind == SIM_M2M && !output &&
      colour_kind (queue->format) != colour_kind (context->output.format) &&
      find_format (profile, format->type, context->output.format->fourcc))
    queue->format = context->output.format;
  queue->field = sim_ints_contain (&profile->fields, (gint) pix->field)
      ? pix->field
      : (guint32) profile->fields.v[0];
  queue->stride = profile->free_stride && stride <= LONGEST_STRIDE ? stride : 0;
  size.h *= lines_per_row (queue);
  geometry->grid = grid_of (queue);
  geometry->single_fields = lines_per_row (queue) > 1;
  narrowed = profile_for (profile, queue->format);

  if (profile->kind == SIM_OUTPUT) {
    sim_display_set_size (profile, geometry, size);
  } else if (output) {
    size = sim_geometry_fit_size (profile, geometry, size);
    geometry->grid = grid_of (&context->capture);
    sim_geometry_reset (profile, geometry, size, size);
    sim_geometry_set_frame (profile, geometry, frame, SIM_OTHER_STAYS);
  } else {
    sim_habit_set_frame (&narrowed, geometry, size);
  }
  set_rate (profile, context, context->rate);
  describe (profile, context, queue, format);
}

static void
impose_pad_size (const SimDevice *device, struct v4l2_format *format)
{
  if (device->profile.habit != SIM_HABIT_TAKES_PAD_SIZE)
    return;
  format->fmt.pix.width = device->upstream->context->geometry.source_crop.w;
  format->fmt.pix.height = device->upstream->context->geometry.source_crop.h;
}

static gint
try_format (SimFile *file, gpointer arg)
{
  SimContext trial = *file->context;

  if (!sim_queue_of (file, ((struct v4l2_format *) arg)->type))
    return EINVAL;
  if (file->device->profile.fragile_try && trial.capture.streaming)
    sim_break_rule (SIM_RULE_TRY_WHILE_STREAMING);
  impose_pad_size (file->device, arg);
  negotiate (&file->device->profile, &trial, arg);
  return 0;
}

static gint
set_format (SimFile *file, gpointer arg)
{
  const SimQueue *queue =
      sim_queue_of (file, ((struct v4l2_format *) arg)->type);

  if (!queue)
    return EINVAL;
  if (queue->count > 0 || file->device->profile.busy)
    return EBUSY;
  impose_pad_size (file->device, arg);
  negotiate (&file->device->profile, file->context, arg);
  file->context->applied = file->context->geometry;
  sim_device_watch (file->device, file->context);
  return 0;
}

static const SimFormat *
offered_format (const SimFile *file, guint32 fourcc)
{
  const SimProfile *profile = &file->device->profile;
  const SimFormat *format =
      find_format (profile, V4L2_BUF_TYPE_VIDEO_CAPTURE, fourcc);

  return format ? format
                : find_format (profile, V4L2_BUF_TYPE_VIDEO_OUTPUT, fourcc);
}

/* The size that the node would make of @size, starting from its defaults. */
static SimRect
reachable_size (const SimFile *file, const SimFormat *format, SimRect size)
{
  SimProfile profile = profile_for (&file->device->profile, format);
  SimGeometry geometry = file->context->geometry;
  SimQueue queue = { .format = format, .field = file->context->capture.field };

  geometry.grid = grid_of (&queue);
  if (profile.kind == SIM_M2M || profile.kind == SIM_OUTPUT)
    return sim_geometry_fit_size (&profile, &geometry, size);
  size.h *= lines_per_row (&queue);
  geometry.crop = geometry.default_crop;
  sim_geometry_set_frame (&profile, &geometry, size, profile.on_format);
  geometry.frame.h /= lines_per_row (&queue);
  return geometry.frame;
}

/* What the entity before the node can make of its crop: each side whole, or
 * halved. */
static SimRects
halvings_of (SimRect crop)
{
  SimRects sizes = { 4 };

  for (guint i = 0; i < sizes.n; i++)
    sizes.v[i] = sim_size (crop.w >> i % 2, crop.h >> i / 2);
  return sizes;
}

static gint
enumerate_sizes (SimFile *file, gpointer arg)
{
  struct v4l2_frmsizeenum *entry = arg;
  const SimFormat *format = offered_format (file, entry->pixel_format);
  SimProfile profile;
  SimRect least, most, step;

  if (!format)
    return EINVAL;
  profile = profile_for (&file->device->profile, format);
  if (profile.habit == SIM_HABIT_TAKES_PAD_SIZE)
    profile.sizes =
        halvings_of (file->device->upstream->context->geometry.crop);
  if (entry->index >= MAX (profile.sizes.n, 1))
    return EINVAL;
  least = reachable_size (file, format, sim_size (1, 1));
  most = reachable_size (file, format, profile.max_size);
  if (profile.sizes.n > 0)
    least = most = profile.sizes.v[entry->index];
  step = sim_format_grid (format);
  step.w = sim_common_step (step.w, profile.size_align.w);
  step.h = sim_common_step (step.h, profile.size_align.h);

  *entry = (struct v4l2_frmsizeenum){ entry->index, entry->pixel_format };
  if (sim_rect_equal (least, most)) {
    entry->type = V4L2_FRMSIZE_TYPE_DISCRETE;
    entry->discrete = (struct v4l2_frmsize_discrete){ most.w, most.h };
  } else {
    entry->type = step.w * step.h == 1 ? V4L2_FRMSIZE_TYPE_CONTINUOUS
                                       : V4L2_FRMSIZE_TYPE_STEPWISE;
    entry->stepwise = (struct v4l2_frmsize_stepwise){ least.w, most.w, step.w,
      least.h, most.h, step.h };
  }
  return 0;
}

static struct v4l2_fract
interval_of (const SimProfile *profile, struct v4l2_fract rate)
{
  return (struct v4l2_fract){ rate.denominator,
    profile->nonsense == SIM_BAD_DENOMINATOR ? 0 : rate.numerator };
}

static gboolean
offers_size (const SimFile *file, const SimFormat *format, SimRect size)
{
  SimRect least = reachable_size (file, format, sim_size (1, 1));
  SimRect most = reachable_size (file, format, file->device->profile.max_size);

  if (file->device->profile.sizes.n > 0)
    return sim_rect_equal (size, reachable_size (file, format, size));
  return sim_rect_contains (most, size) && sim_rect_contains (size, least);
}

static gint
enumerate_intervals (SimFile *file, gpointer arg)
{
  const SimProfile *profile = &file->device->profile;
  struct v4l2_frmivalenum *entry = arg;
  const SimFormat *format = offered_format (file, entry->pixel_format);
  SimRect size = sim_size (entry->width, entry->height);
  gboolean listed = profile->rate_range == SIM_RATES_DISCRETE;
  SimFractions rates;

  if (profile->kind != SIM_CAPTURE)
    return ENOTTY;
  if (!format || !offers_size (file, format, size))
    return EINVAL;
  rates = rates_for (profile, format, size);
  if (entry->index >= (listed ? rates.n : MIN (rates.n, 1)))
    return EINVAL;

  *entry = (struct v4l2_frmivalenum){ entry->index, entry->pixel_format,
    entry->width, entry->height, V4L2_FRMIVAL_TYPE_DISCRETE,
    .discrete = interval_of (profile, rates.v[entry->index]) };
  if (!listed) {
    gboolean stepwise = profile->rate_range == SIM_RATES_STEPWISE;

    entry->type =
        stepwise ? V4L2_FRMIVAL_TYPE_STEPWISE : V4L2_FRMIVAL_TYPE_CONTINUOUS;
    entry->stepwise.max = interval_of (profile, rates.v[rates.n - 1]);
    entry->stepwise.step =
        stepwise ? entry->stepwise.min : (struct v4l2_fract){ 1, 1 };
  }
  return 0;
}

static gint
get_parameters (SimFile *file, gpointer arg)
{
  const SimProfile *profile = &file->device->profile;
  struct v4l2_streamparm *parameters = arg;

  if (profile->kind != SIM_CAPTURE && profile->kind != SIM_OUTPUT)
    return ENOTTY;
  if (!sim_queue_of (file, parameters->type))
    return EINVAL;
  memset (&parameters->parm, 0, sizeof parameters->parm);
  parameters->parm.capture.capability = V4L2_CAP_TIMEPERFRAME;
  parameters->parm.capture.timeperframe =
      interval_of (profile, file->context->rate);
  if (sim_ints_contain (&profile->io, SIM_IO_READ))
    parameters->parm.capture.readbuffers = profile->min_buffers;
  return 0;
}

static gint
set_parameters (SimFile *file, gpointer arg)
{
  struct v4l2_fract interval =
      ((struct v4l2_streamparm *) arg)->parm.capture.timeperframe;
  gint error = get_parameters (file, arg);

  if (error)
    return error;
  if (file->context->capture.streaming || file->device->profile.busy)
    return EBUSY;
  file->device->got_parm = TRUE;
  set_rate (&file->device->profile, file->context,
      (struct v4l2_fract){ interval.denominator, interval.numerator });
  return get_parameters (file, arg);
}

const SimIoctl sim_format_ioctls[] = {
  SIM_IOCTL (QUERYCAP, query_capabilities),
  SIM_IOCTL (ENUM_FMT, enumerate_formats),
  SIM_IOCTL (G_FMT, get_format),
  SIM_IOCTL (TRY_FMT, try_format),
  SIM_IOCTL (S_FMT, set_format),
  SIM_IOCTL (ENUM_FRAMESIZES, enumerate_sizes),
  SIM_IOCTL (ENUM_FRAMEINTERVALS, enumerate_intervals),
  SIM_IOCTL (G_PARM, get_parameters),
  SIM_IOCTL (S_PARM, set_parameters),
  { 0 },
};
