/* A video output: its size, its formats and its selection.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/v4l2/display.h"

#include "ext/v4l2/debug.h"

/* Each rectangle may limit the other, or move it. */
#define MAX_ROUNDS 2

SelDisplay *
sel_display_new (SelDevice *device)
{
  SelDisplay *display = g_new0 (SelDisplay, 1);

  display->device = sel_device_ref (device);
  display->quirks = sel_quirks_of_device (device);
  return display;
}

static void
forget_probe (SelDisplay *display)
{
  sel_display_restore (display);
  g_clear_pointer (&display->selector, g_free);
  g_clear_pointer (&display->formats, g_array_unref);
  *display = (SelDisplay){ display->device, display->quirks,
    { display->device, sel_device_output_type (display->device) } };
}

void
sel_display_free (SelDisplay *display)
{
  forget_probe (display);
  sel_device_unref (display->device);
  g_free (display);
}

static gint
get_rect (SelDisplay *display, guint32 target, SelRect *rect)
{
  return display->selector->ops->get (display->selector, target, rect);
}

static void
find_bounds (SelDisplay *display, SelSize signal)
{
  SelRect *bounds = &display->bounds, default_compose = { 0 };

  get_rect (display, V4L2_SEL_TGT_COMPOSE_DEFAULT, &default_compose);
  if (get_rect (display, V4L2_SEL_TGT_COMPOSE_BOUNDS, bounds) != 0)
    *bounds = sel_rect_is_empty (default_compose) ? sel_rect_of_size (signal)
                                                  : default_compose;
  default_compose = sel_rect_move_into (default_compose, *bounds);
  display->default_compose = sel_rect_translate (
      sel_rect_is_empty (default_compose) ? *bounds : default_compose,
      -bounds->x, -bounds->y);
  display->has_own_size = !sel_rect_is_empty (*bounds);
  GST_INFO ("the display is %dx%d, by default " SEL_RECT_FORMAT, bounds->w,
      bounds->h, SEL_RECT_ARGS (display->default_compose));
}

gboolean
sel_display_probe (
    SelDisplay *display, gint output, v4l2_std_id standard, GError **error)
{
  struct v4l2_pix_format_mplane current = { 0 };
  SelQueue *queue = &display->queue;

  forget_probe (display);
  if ((output >= 0 && !sel_output_select (display->device, output, error)) ||
      (standard && !sel_input_set_standard (display->device, standard, error)))
    return FALSE;
  if (sel_queue_format_ioctl (queue, VIDIOC_G_FMT, &current) == ENODEV)
    return sel_device_fail (display->device, "VIDIOC_G_FMT", ENODEV, error);

  /* v4l2loopback can be built to claim every TV standard. */
  SelSignal signal = display->quirks & SEL_QUIRK_SHARES_BUFFERS
      ? (SelSignal){ 0 }
      : sel_output_get_signal (display->device);

  queue->is_bottom_field_first = signal.is_bottom_field_first;
  queue->layout.field = current.field;
  display->found_format = sel_format_from_fourcc (current.pixelformat);
  display->formats = sel_modes_list_formats (queue, 0);
  display->selector = sel_node_selector_new (queue, queue, display->quirks);
  sel_node_pixel_aspect (queue, &display->aspect);
  find_bounds (display, signal.size);
  return TRUE;
}

static gint
read_back (SelDisplay *display)
{
  const SelSelector *selector = display->selector;
  gint failure = sel_queue_get_format (&display->queue);
  SelRect frame = sel_rect_of_size (display->queue.layout.size), crop = frame;
  SelRect compose = display->has_own_size ? display->bounds : frame;

  if (!failure && selector->has_crop)
    failure = get_rect (display, V4L2_SEL_TGT_CROP, &crop);
  if (!failure && selector->has_compose)
    failure = get_rect (display, V4L2_SEL_TGT_COMPOSE, &compose);
  if (!failure &&
      (!sel_rect_contains (frame, crop) ||
          !sel_layout_is_sound (&display->queue.layout, display->quirks)))
    failure = ERANGE;

  compose =
      sel_rect_translate (compose, -display->bounds.x, -display->bounds.y);
  display->active = failure ? (SelSelection){ 0 }
                            : (SelSelection){ sel_window_of_rect (crop),
                                compose, sel_rect_size (frame) };
  GST_DEBUG ("crop " SEL_RECT_FORMAT " of %dx%d goes to " SEL_RECT_FORMAT
             ": %s",
      SEL_RECT_ARGS (crop), frame.w, frame.h, SEL_RECT_ARGS (compose),
      g_strerror (failure));
  return failure;
}

static gint
set_rect (SelDisplay *display, guint32 target, guint32 flags, SelRect rect)
{
  gint failure =
      display->selector->ops->set (display->selector, target, flags, rect);

  GST_DEBUG ("set %s " SEL_RECT_FORMAT ", flags %u: %s",
      target == V4L2_SEL_TGT_CROP ? "crop" : "compose", SEL_RECT_ARGS (rect),
      flags, g_strerror (failure));
  if (failure)
    display->refusal = failure;
  return read_back (display);
}

gint
sel_display_select (
    SelDisplay *display, const SelSelection *wanted, guint32 flags)
{
  const SelSelection *active = &display->active;
  gint failure = active->frame.w > 0 ? 0 : read_back (display);

  if (display->refusal != EBUSY)
    display->refusal = 0;
  for (guint round = 0; round < MAX_ROUNDS && display->refusal != EBUSY;
       round++) {
    if (display->selector->has_crop &&
        !sel_window_equal (active->crop, wanted->crop))
      failure = set_rect (
          display, V4L2_SEL_TGT_CROP, flags, sel_window_round (wanted->crop));
    if (display->selector->has_compose && display->refusal != EBUSY &&
        !sel_rect_equal (active->compose, wanted->compose))
      failure = set_rect (display, V4L2_SEL_TGT_COMPOSE, 0,
          sel_rect_translate (
              wanted->compose, display->bounds.x, display->bounds.y));
  }
  return failure;
}

gint
sel_display_set_size (SelDisplay *display, SelSize size, gint stride)
{
  display->queue.stride = stride;

  gint failure = sel_queue_set_size (&display->queue, size);

  read_back (display);
  return failure;
}

/* vivid takes a format and rectangles while another program streams, and so
 * would spoil its picture. */
static gboolean
claim (SelDisplay *display, GError **error)
{
  struct v4l2_requestbuffers none = { .type = display->queue.type,
    .memory = V4L2_MEMORY_MMAP };

  /* On v4l2loopback, this request would disturb the readers. */
  if (!(display->quirks & SEL_QUIRK_SHARES_BUFFERS) &&
      sel_device_ioctl (display->device, VIDIOC_REQBUFS, &none) == EBUSY)
    return sel_device_fail (display->device, "VIDIOC_REQBUFS", EBUSY, error);
  display->found = sel_snapshot_take (display->selector, &display->queue);
  return display->is_claimed = TRUE;
}

/* Without a scaler and with no compose, a crop has the display's size. */
static gboolean
takes_smaller_crop (SelDisplay *display)
{
  SelSize half = { GST_ROUND_UP_16 (display->bounds.w / 2),
    GST_ROUND_UP_16 (display->bounds.h / 2) };

  return set_rect (display, V4L2_SEL_TGT_CROP, 0, sel_rect_of_size (half)) ==
      0 &&
      display->active.crop.w < display->bounds.w;
}

static void
find_scaler (SelDisplay *display)
{
  const SelSelector *selector = display->selector;

  display->scaler = sel_scaler_of (selector->has_compose, display->quirks);
  display->needs_whole_frames =
      (display->quirks & SEL_QUIRK_CROP_NEEDS_SCALER) && selector->has_crop &&
      !selector->has_compose && !takes_smaller_crop (display);
}

gboolean
sel_display_set_format (SelDisplay *display, const SelFormat *format,
    SelSize size, guint32 field, GstVideoColorimetry colorimetry,
    GError **error)
{
  SelQueue *queue = &display->queue;

  if (!display->is_claimed && !claim (display, error))
    return FALSE;
  queue->format = format;
  queue->field = field;
  queue->colorimetry = colorimetry;

  gint failure = sel_display_set_size (display, size, 0);

  if (failure)
    return sel_queue_fail (queue, failure, error);
  queue->field = queue->layout.field;
  find_scaler (display);
  return TRUE;
}

void
sel_display_restore (SelDisplay *display)
{
  if (!display->is_claimed)
    return;
  display->is_claimed = FALSE;
  sel_snapshot_restore (&display->found, display->selector, &display->queue);
  /* v4l2loopback keeps its writer and its format until the file is closed. */
  if (display->quirks & SEL_QUIRK_SHARES_BUFFERS) {
    sel_device_abandon (display->device);
    sel_device_reopen (display->device);
  }
}
