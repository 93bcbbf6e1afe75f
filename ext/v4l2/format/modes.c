/* The formats, sizes and frame rates that a queue offers.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/v4l2/format/modes.h"

#include <math.h>

/* A driver whose list never ends must not hang us. */
#define MAX_ENTRIES 512

gboolean
sel_mode_is_discrete (const SelMode *mode)
{
  return sel_size_equal (mode->least, mode->most);
}

static gint
nearest_step (gint wanted, gint least, gint most, gint step)
{
  return least + (CLAMP (wanted, least, most) - least) / step * step;
}

SelSize
sel_mode_nearest_size (const SelMode *mode, SelSize size)
{
  return (SelSize){ nearest_step (
                        size.w, mode->least.w, mode->most.w, mode->step.w),
    nearest_step (size.h, mode->least.h, mode->most.h, mode->step.h) };
}

static void
clear_mode (gpointer mode)
{
  gst_clear_structure (&((SelMode *) mode)->structure);
}

static GArray *
new_modes (void)
{
  GArray *modes = g_array_new (FALSE, TRUE, sizeof (SelMode));

  g_array_set_clear_func (modes, clear_mode);
  return modes;
}

static gint
compare_modes (gconstpointer first, gconstpointer second)
{
  const SelMode *a = first, *b = second;

  if (a->format->is_last_resort != b->format->is_last_resort)
    return a->format->is_last_resort - b->format->is_last_resort;
  if (a->is_emulated != b->is_emulated)
    return a->is_emulated - b->is_emulated;
  if (a->format != b->format)
    return a->format < b->format ? -1 : 1;
  return b->most.w * b->most.h - a->most.w * a->most.h;
}

GArray *
sel_modes_list_formats (SelQueue *queue, guint32 bus_code)
{
  GArray *formats = new_modes ();

  sel_device_set_converting (queue->device, TRUE);
  for (guint i = 0; i < MAX_ENTRIES; i++) {
    struct v4l2_fmtdesc entry = {
      .index = i, .type = queue->type, .mbus_code = bus_code
    };

    if (sel_device_ioctl (queue->device, VIDIOC_ENUM_FMT, &entry) != 0)
      break;

    SelMode mode = { sel_format_from_fourcc (entry.pixelformat),
      (entry.flags & V4L2_FMT_FLAG_EMULATED) != 0, .step = { 1, 1 } };

    if (mode.format)
      g_array_append_val (formats, mode);
  }
  sel_device_set_converting (queue->device, FALSE);
  g_array_sort (formats, compare_modes);
  return formats;
}

static void
append_rate (GValue *list, SelRate rate)
{
  GValue value = G_VALUE_INIT;

  gst_value_set_fraction (
      g_value_init (&value, GST_TYPE_FRACTION), rate.n, rate.d);
  if (rate.n > 0)
    gst_value_list_append_and_take_value (list, &value);
}

/* Steps are even in time, not in rate, so they have to be listed. FALSE if they
 * are too fine for that. */
static gboolean
append_steps (GValue *list, const struct v4l2_frmival_stepwise *range)
{
  SelRate rate = sel_rate_from_interval (range->min);
  SelRate last = sel_rate_from_interval (range->max);
  SelRate step = sel_rate_from_interval (range->step);

  if (step.n == 0 || rate.n == 0 || last.n == 0 ||
      ((gdouble) last.d / last.n - (gdouble) rate.d / rate.n) * step.n /
              step.d >
          MAX_ENTRIES)
    return FALSE;
  while (gst_util_fraction_compare (rate.n, rate.d, last.n, last.d) >= 0) {
    append_rate (list, rate);
    if (!gst_util_fraction_add (
            rate.d, rate.n, step.d, step.n, &rate.d, &rate.n))
      break;
  }
  return TRUE;
}

static void
set_rate_range (GstStructure *structure, SelRate least, SelRate most)
{
  if (gst_util_fraction_compare (least.n, least.d, most.n, most.d) < 0)
    gst_structure_set (structure, "framerate", GST_TYPE_FRACTION_RANGE, least.n,
        least.d, most.n, most.d, NULL);
  else if (most.n > 0)
    gst_structure_set (
        structure, "framerate", GST_TYPE_FRACTION, most.n, most.d, NULL);
}

/* Leaves @structure without a rate if the driver lists none. */
static void
set_listed_rates (
    GstStructure *structure, SelQueue *queue, guint32 fourcc, SelSize size)
{
  g_auto (GValue) list = G_VALUE_INIT;

  g_value_init (&list, GST_TYPE_LIST);
  for (guint i = 0; i < MAX_ENTRIES; i++) {
    struct v4l2_frmivalenum entry = { .index = i,
      .pixel_format = fourcc,
      .width = size.w,
      .height = size.h / sel_field_row_step (queue->layout.field) };

    if (sel_device_ioctl (queue->device, VIDIOC_ENUM_FRAMEINTERVALS, &entry) !=
        0)
      break;
    if (entry.type == V4L2_FRMIVAL_TYPE_DISCRETE) {
      append_rate (&list, sel_rate_from_interval (entry.discrete));
      continue;
    }
    if (entry.type != V4L2_FRMIVAL_TYPE_STEPWISE ||
        !append_steps (&list, &entry.stepwise))
      set_rate_range (structure, sel_rate_from_interval (entry.stepwise.max),
          sel_rate_from_interval (entry.stepwise.min));
    break;
  }

  guint count = gst_value_list_get_size (&list);

  if (count > 0)
    gst_structure_set_value (structure, "framerate",
        count > 1 ? &list : gst_value_list_get_value (&list, 0));
}

static void
set_side (GstStructure *structure, const gchar *field, gint least, gint most,
    gint step)
{
  GValue range = G_VALUE_INIT;

  if (least == most) {
    gst_structure_set (structure, field, G_TYPE_INT, least, NULL);
    return;
  }
  /* Caps can only step from a multiple. Software makes the sizes between. */
  gst_value_set_int_range_step (g_value_init (&range, GST_TYPE_INT_RANGE),
      least, most, least % step ? 1 : step);
  gst_structure_take_value (structure, field, &range);
}

static gint
clamp_side (guint32 side)
{
  return (gint) CLAMP (side, 1, SEL_MAX_SIDE);
}

static void
add_mode (
    GArray *modes, SelMode mode, const struct v4l2_frmsize_stepwise *range)
{
  if (range->min_width > MIN (range->max_width, SEL_MAX_SIDE) ||
      range->max_width == 0 ||
      range->min_height > MIN (range->max_height, SEL_MAX_SIDE) ||
      range->max_height == 0)
    return;

  mode.least = (SelSize){ clamp_side (range->min_width),
    clamp_side (range->min_height) };
  mode.step = (SelSize){ clamp_side (range->step_width),
    clamp_side (range->step_height) };
  mode.most = (SelSize){ clamp_side (range->max_width),
    clamp_side (range->max_height) };
  mode.most = sel_mode_nearest_size (&mode, mode.most);
  g_array_append_val (modes, mode);
}

/* While fields alternate, a driver lists the sizes of one. */
static struct v4l2_frmsize_stepwise
frame_sizes (const SelQueue *queue, const struct v4l2_frmsizeenum *entry)
{
  struct v4l2_frmsize_discrete size = entry->discrete;
  struct v4l2_frmsize_stepwise range = entry->stepwise;
  guint32 row_step = sel_field_row_step (queue->layout.field);

  if (entry->type == V4L2_FRMSIZE_TYPE_DISCRETE)
    range = (struct v4l2_frmsize_stepwise){ size.width, size.width, 1,
      size.height, size.height, 1 };
  range.min_height *= row_step;
  range.max_height *= row_step;
  range.step_height *= row_step;
  return range;
}

static void
add_listed_sizes (GArray *modes, SelQueue *queue, SelMode mode)
{
  for (guint i = 0; i < MAX_ENTRIES; i++) {
    struct v4l2_frmsizeenum entry = { .index = i,
      .pixel_format = mode.format->fourcc };

    if (sel_device_ioctl (queue->device, VIDIOC_ENUM_FRAMESIZES, &entry) != 0)
      return;

    struct v4l2_frmsize_stepwise range = frame_sizes (queue, &entry);

    add_mode (modes, mode, &range);
    if (entry.type != V4L2_FRMSIZE_TYPE_DISCRETE)
      return;
  }
}

/* What the driver makes of a frame @side pixels square; zero if nothing. */
static struct v4l2_frmsize_discrete
try_side (SelQueue *queue, guint32 fourcc, guint32 side)
{
  struct v4l2_pix_format_mplane pix = {
    .width = side, .height = side, .pixelformat = fourcc, .num_planes = 1
  };
  gint failure = sel_queue_format_ioctl (queue, VIDIOC_TRY_FMT, &pix);

  if (failure == ENOTTY)
    failure = sel_queue_format_ioctl (queue, VIDIOC_S_FMT, &pix);
  if (failure)
    failure = sel_queue_format_ioctl (queue, VIDIOC_G_FMT, &pix);
  if (failure || pix.pixelformat != fourcc)
    return (struct v4l2_frmsize_discrete){ 0 };
  return (struct v4l2_frmsize_discrete){ pix.width,
    pix.height * sel_field_row_step (pix.field) };
}

static void
add_tried_sizes (GArray *modes, SelQueue *queue, SelMode mode)
{
  struct v4l2_frmsize_discrete least = try_side (queue, mode.format->fourcc, 1);
  struct v4l2_frmsize_discrete most =
      try_side (queue, mode.format->fourcc, SEL_MAX_SIDE);

  add_mode (modes, mode,
      &(struct v4l2_frmsize_stepwise){
          least.width, most.width, 1, least.height, most.height, 1 });
}

static void
describe_mode (SelMode *mode, SelQueue *queue, SelSize typical)
{
  mode->structure = sel_format_to_structure (mode->format);
  if (mode->format->kind == SEL_FORMAT_CONTAINER)
    return;

  set_side (
      mode->structure, "width", mode->least.w, mode->most.w, mode->step.w);
  set_side (
      mode->structure, "height", mode->least.h, mode->most.h, mode->step.h);
  set_listed_rates (mode->structure, queue, mode->format->fourcc,
      typical.w > 0 ? sel_mode_nearest_size (mode, typical) : mode->most);
  mode->lists_rates = gst_structure_has_field (mode->structure, "framerate");
  if (!mode->lists_rates)
    set_rate_range (
        mode->structure, SEL_RATE_UNKNOWN, (SelRate){ G_MAXINT, 1 });
}

GArray *
sel_modes_probe (SelQueue *queue, guint32 bus_code, SelSize typical)
{
  g_autoptr (GArray) formats = sel_modes_list_formats (queue, bus_code);
  GArray *modes = new_modes ();

  for (guint f = 0; f < formats->len; f++) {
    SelMode format = g_array_index (formats, SelMode, f);
    guint first = modes->len;

    sel_device_set_converting (queue->device, format.is_emulated);
    add_listed_sizes (modes, queue, format);
    /* Only then: on uvcvideo TRY_FMT is slow, and has crashed cameras. */
    if (modes->len == first)
      add_tried_sizes (modes, queue, format);
    for (guint m = first; m < modes->len; m++)
      describe_mode (&g_array_index (modes, SelMode, m), queue, typical);
  }
  sel_device_set_converting (queue->device, FALSE);
  g_array_sort (modes, compare_modes);
  return modes;
}

gint
sel_structure_nearest_side (
    const GstStructure *structure, const gchar *field, gdouble wanted)
{
  g_autoptr (GstStructure) trial = gst_structure_copy (structure);
  gint side = (gint) lround (CLAMP (wanted, 1, SEL_MAX_SIDE));

  if (!gst_structure_has_field (trial, field))
    return side;
  gst_structure_fixate_field_nearest_int (trial, field, side);
  /* A list of ranges is left as it is by the call above. */
  gst_structure_fixate_field (trial, field);
  gst_structure_get_int (trial, field, &side);
  return side;
}

SelSize
sel_structure_nearest_size (const GstStructure *structure, SelSize wanted)
{
  return (SelSize){ sel_structure_nearest_side (structure, "width", wanted.w),
    sel_structure_nearest_side (structure, "height", wanted.h) };
}

GArray *
sel_modes_filter (GArray *modes, const GstCaps *caps)
{
  GArray *kept = new_modes ();

  for (guint m = 0; m < modes->len; m++) {
    SelMode mode = g_array_index (modes, SelMode, m);
    g_autoptr (GstCaps) own =
        gst_caps_new_full (gst_structure_copy (mode.structure), NULL);
    g_autoptr (GstCaps) common = gst_caps_intersect (own, (GstCaps *) caps);

    for (guint i = 0; i < gst_caps_get_size (common); i++) {
      SelMode part = mode;

      part.structure = gst_structure_copy (gst_caps_get_structure (common, i));
      part.least = sel_structure_nearest_size (part.structure, part.least);
      part.most = sel_structure_nearest_size (part.structure, part.most);
      g_array_append_val (kept, part);
    }
  }
  return kept;
}

gboolean
sel_mode_has_rate (const SelMode *mode, SelRate rate)
{
  const GValue *rates = gst_structure_get_value (mode->structure, "framerate");
  g_auto (GValue) value = G_VALUE_INIT;

  gst_value_set_fraction (
      g_value_init (&value, GST_TYPE_FRACTION), rate.n, rate.d);
  return !rates || gst_value_intersect (NULL, rates, &value);
}

SelRate
sel_structure_nearest_rate (const GstStructure *allowed, SelRate wanted)
{
  g_autoptr (GstStructure) trial = gst_structure_copy (allowed);

  if (gst_structure_has_field (trial, "framerate")) {
    gst_structure_fixate_field_nearest_fraction (
        trial, "framerate", wanted.n, wanted.d);
    gst_structure_fixate_field (trial, "framerate");
    gst_structure_get_fraction (trial, "framerate", &wanted.n, &wanted.d);
  }
  return wanted;
}
