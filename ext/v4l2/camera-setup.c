/* Sets a camera up for a plan.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/v4l2/camera-setup.h"

#include <linux/v4l2-mediabus.h>

#include "ext/v4l2/camera-emulation.h"
#include "ext/v4l2/debug.h"
#include "ext/v4l2/format/colorimetry.h"
#include "ext/v4l2/media/link-validation.h"

/* The queue has just been asked for the size nearest the default picture's. */
static SelSize
find_natural_size (SelCamera *camera, const SelMode *mode)
{
  SelSize size = camera->fixed_size;
  SelSelection result;

  if (camera->subdevs)
    return sel_device_is_converting (camera->device)
        ? camera->queue.layout.size
        : sel_subdev_selector_size (camera->subdevs);
  if (camera->has_only_sizes || size.w > 0 || sel_mode_is_discrete (mode))
    return camera->has_only_sizes ? (SelSize){ 0 } : size;

  size = sel_rect_size (camera->default_crop);
  if (sel_size_equal (camera->queue.layout.size, size) ||
      sel_device_is_converting (camera->device) ||
      sel_selector_set_fixed (
          camera->selector, camera->default_crop, size, &result) ||
      !sel_window_equal (
          result.crop, sel_window_of_rect (camera->default_crop)))
    return (SelSize){ 0 };
  return sel_rect_size (result.compose);
}

/* The size of the frames that show the default picture. */
static SelSize
default_size (const SelCamera *camera)
{
  return camera->natural_size.w > 0 ? camera->natural_size
                                    : sel_rect_size (camera->default_crop);
}

/* A node stores the YUV that it is sent, so the pad knows better. unicam and
 * imx8-isi repeat what we ask for, qcom-camss always claims full range, and
 * rkisp1 names nothing. */
static void
take_pad_colorimetry (SelCamera *camera)
{
  GstVideoColorimetry *own = &camera->queue.layout.colorimetry;
  const struct v4l2_mbus_framefmt *sent =
      sel_subdev_selector_format (camera->subdevs);
  GstVideoColorimetry pads = sel_colorimetry_from_bus (sent);
  gboolean is_yuv = sent->code >> 12 == MEDIA_BUS_FMT_UYVY8_1X16 >> 12;

  if (pads.primaries && (is_yuv || !own->primaries))
    *own = pads;
}

/* Where caps name no colorimetry, GStreamer guesses it from their height, so a
 * crop would change the matrix. */
static void
complete_colorimetry (SelCamera *camera)
{
  SelBufferLayout *layout = &camera->queue.layout;

  if (!layout->format ||
      !GST_VIDEO_FORMAT_INFO_IS_YUV (
          gst_video_format_get_info (layout->format->video)))
    return;
  if (camera->subdevs)
    take_pad_colorimetry (camera);
  /* What downstream has named is a better guess than ours. */
  if (!layout->colorimetry.primaries && !camera->queue.colorimetry.matrix)
    layout->colorimetry = sel_colorimetry_guess (layout->format->video,
        camera->has_only_sizes ? layout->size : default_size (camera));
  if (sel_device_is_converting (camera->device))
    sel_camera_label_emulated_yuv (camera);
  GST_DEBUG ("the frames have matrix %d, range %d", layout->colorimetry.matrix,
      layout->colorimetry.range);
}

/* On stm32-dcmi, a crop that an earlier program left cuts every larger mode. It
 * is widened only then, because not every sensor lets it be switched off. */
static gint
set_size (SelCamera *camera, SelSize size)
{
  SelSelector *node = camera->node;
  gint failure = sel_queue_set_size (&camera->queue, size);
  SelRect bounds;

  if (failure || !(camera->quirks & SEL_QUIRK_CROPS_IN_MODE) ||
      node->has_crop || sel_size_equal (camera->queue.layout.size, size) ||
      node->ops->get (node, V4L2_SEL_TGT_CROP_BOUNDS, &bounds) != 0)
    return failure;
  GST_DEBUG ("widening a crop that was left behind");
  node->ops->set (node, V4L2_SEL_TGT_CROP, 0, bounds);
  return sel_queue_set_size (&camera->queue, size);
}

/* With a picture of its own, a camera gives libv4l2 all of that. */
static gboolean
emulates_default_picture (SelCamera *camera)
{
  return sel_device_is_converting (camera->device) && !camera->has_only_sizes;
}

static SelSize
first_size (SelCamera *camera, SelSize asked)
{
  if (camera->subdevs)
    return sel_subdev_selector_size (camera->subdevs);
  return emulates_default_picture (camera)
      ? sel_rect_size (camera->default_crop)
      : asked;
}

gboolean
sel_camera_set_format (SelCamera *camera, const SelMode *mode, SelSize size,
    guint32 field, GstVideoColorimetry colorimetry, GError **error)
{
  SelQueue *queue = &camera->queue;

  sel_device_set_converting (camera->device, FALSE);
  sel_camera_restore_subdevs (camera);
  if (sel_rect_is_empty (camera->found.bounds))
    camera->found = sel_snapshot_take (camera->node, queue);
  if (camera->subdevs && (camera->quirks & SEL_QUIRK_NEEDS_PAD_FIELD))
    field = sel_subdev_selector_format (camera->subdevs)->field;
  if (mode->is_emulated)
    sel_camera_begin_emulation (camera);
  queue->format = mode->format;
  queue->field = field;
  queue->colorimetry = colorimetry;

  gint failure = set_size (camera, first_size (camera, size));

  queue->field = queue->layout.field;
  if (failure)
    return sel_queue_fail (queue, failure, error);
  camera->given_crop = emulates_default_picture (camera)
      ? sel_camera_emulated_crop (camera)
      : camera->default_crop;
  camera->natural_size = find_natural_size (camera, mode);
  complete_colorimetry (camera);
  return TRUE;
}

gboolean
sel_camera_can_crop (const SelCamera *camera)
{
  return camera->selector->has_crop && !camera->selection_failed &&
      !sel_device_is_converting (camera->device);
}

SelRect
sel_camera_native_rect (SelCamera *camera, SelSize size)
{
  SelSelection result;

  if (camera->has_only_sizes)
    return sel_mode_rect (camera->bounds, size);
  /* On some sensors the crop follows the mode. */
  if (sel_camera_can_crop (camera) &&
      sel_selector_set_fixed (
          camera->selector, camera->default_crop, size, &result) == 0)
    return sel_window_round (result.crop);
  return camera->given_crop;
}

static SelSelection
selection_of_mode (const SelCamera *camera, SelSize size)
{
  return sel_selection_stretched (
      sel_window_of_rect (sel_mode_rect (camera->bounds, size)), size);
}

gint64
sel_camera_mode_merit (const SelCamera *camera, SelSize size, SelWindow window)
{
  SelSelection selection = selection_of_mode (camera, size);
  gint64 covers = sel_selection_covers (&selection, &(SelPlan){ window });
  gint64 has_shape = sel_size_equal (
      sel_rect_size (sel_window_round (selection.crop)), camera->bounds);

  return covers << 33 | has_shape << 32 | size.w * size.h;
}

static SelSize
choose_mode_size (const SelCamera *camera, const SelPlan *plan,
    SelCoverage coverage, SelRate rate)
{
  SelSelection wanted = sel_selection_of_plan (plan);
  SelSize best = camera->queue.layout.size;
  gint64 best_merit = -1;

  for (guint i = 0; i < camera->modes->len; i++) {
    const SelMode *mode = &g_array_index (camera->modes, SelMode, i);

    if (mode->format != camera->queue.format || !sel_mode_has_rate (mode, rate))
      continue;

    SelSelection native =
        selection_of_mode (camera, sel_mode_nearest_size (mode, plan->output));
    gint64 merit = sel_camera_mode_merit (camera, mode->most, plan->window);

    if (coverage == SEL_COVER_WINDOW && sel_selection_equal (&native, &wanted))
      return native.frame;
    if (merit > best_merit) {
      best = mode->most;
      best_merit = merit;
    }
  }
  return best;
}

static gint
select_by_mode (SelCamera *camera, SelSize size, SelSelection *result)
{
  SelQueue *queue = &camera->queue;
  gint failure = 0;

  /* Each S_FMT is a slow exchange with a USB camera. */
  if (!sel_size_equal (queue->layout.size, size))
    failure = set_size (camera, size);
  *result = selection_of_mode (camera, queue->layout.size);

  /* A compose rectangle that was left behind would show. */
  if (!failure && camera->selector->has_compose) {
    SelSelection composed;

    failure = sel_selector_set_fixed (
        camera->selector, camera->default_crop, size, &composed);
    result->compose = composed.compose;
  }
  return failure;
}

/* The nodes of the i.MX6 and i.MX7 pad the width. */
static void
leave_out_padding (SelCamera *camera, SelSelection *selection)
{
  SelSelector *node = camera->node;
  SelRect compose;

  if (node->has_compose &&
      node->ops->get (node, V4L2_SEL_TGT_COMPOSE, &compose) == 0 &&
      sel_rect_contains (selection->compose, compose))
    selection->compose = compose;
}

/* The default picture, with sub-devices as the user set them. */
static gint
select_untouched (SelCamera *camera, SelSize size, SelSelection *result)
{
  SelQueue *queue = &camera->queue;

  sel_camera_restore_subdevs (camera);

  gint failure = sel_queue_set_size (queue, size);

  sel_selector_begin (camera->selector);
  *result = sel_selection_stretched (
      sel_window_of_rect (camera->given_crop), queue->layout.size);
  leave_out_padding (camera, result);
  return failure;
}

static gint
select_unscaled (SelCamera *camera, const SelSearchParams *params, SelRect rect,
    SelSelection *result)
{
  SelSearchParams all = { sel_plan_of_rect (rect), params->grid,
    .allows_any_origin = params->allows_any_origin && !params->asks_for_crop,
    .allows_scaling = params->allows_scaling,
    .fixed_size = params->fixed_size };
  gint failure = sel_selector_search (camera->selector, &all, result);

  if (!failure && !sel_selection_covers (result, &params->plan))
    return ERANGE;
  return failure;
}

/* Whether a selection of most of the picture has all the detail for the plan.
 */
static gboolean
select_wide (SelCamera *camera, const SelSearchParams *params,
    SelCoverage coverage, SelSelection *result)
{
  SelSize all = camera->bounds;
  /* bttv cannot give all of its bounds at full size. */
  SelRect rects[] = { camera->default_crop, sel_rect_of_size (all),
    { 0, 0, GST_ROUND_DOWN_16 (all.w), GST_ROUND_DOWN_16 (all.h) },
    camera->default_crop };

  for (guint i = coverage == SEL_COVER_DEFAULT ? 0 : 1;
       i < G_N_ELEMENTS (rects); i++)
    if (sel_rect_contains (rects[i], sel_window_cover (params->plan.window)) &&
        select_unscaled (camera, params, rects[i], result) == 0 &&
        !sel_selection_loses_detail (result, &params->plan))
      return TRUE;
  return FALSE;
}

/* Pixels in memory for each unit of the picture. */
static gdouble
density_of (const SelSelection *selection)
{
  return selection->compose.w / selection->crop.w * selection->compose.h /
      selection->crop.h;
}

static gint
select_by_search (SelCamera *camera, const SelSearchParams *params,
    SelCoverage coverage, SelSelection *result)
{
  if (coverage == SEL_COVER_WINDOW)
    return sel_selector_search (camera->selector, params, result);
  if (select_wide (camera, params, coverage, result))
    return 0;

  SelRect all = sel_rect_of_size (camera->bounds);
  gint failure = select_unscaled (camera, params, all, result);
  gdouble wide_density = failure ? 0 : density_of (result);

  if (coverage == SEL_COVER_DEFAULT || failure == EBUSY)
    return failure;
  failure = sel_selector_search (camera->selector, params, result);
  /* Where units are smaller than pixels, a tight crop gains no detail. */
  if (failure || density_of (result) > wide_density)
    return failure;
  return select_unscaled (camera, params, all, result);
}

static gboolean
leaves_subdevs_alone (const SelCamera *camera, const SelSearchParams *params,
    SelCoverage coverage)
{
  SelSelection as_set =
      sel_selection_stretched (sel_window_of_rect (camera->default_crop),
          sel_subdev_selector_size (camera->subdevs));

  return !sel_camera_can_crop (camera) || !params->asks_for_crop ||
      (coverage == SEL_COVER_DEFAULT &&
          sel_selection_covers (&as_set, &params->plan) &&
          !sel_selection_loses_detail (&as_set, &params->plan));
}

static gboolean
serves (const SelSelection *selection, const SelSearchParams *params)
{
  SelSelection wanted = sel_selection_of_plan (&params->plan);

  if (params->fixed_size.w > 0 &&
      !sel_size_equal (selection->frame, params->fixed_size))
    return FALSE;
  return params->is_strict ? sel_selection_equal (selection, &wanted)
                           : sel_selection_covers (selection, &params->plan);
}

static gint
select_once (SelCamera *camera, const SelSearchParams *params,
    SelCoverage coverage, SelRate rate, SelSelection *result)
{
  gint failure;

  GST_DEBUG ("selecting " SEL_RECT_FORMAT " %s",
      SEL_RECT_ARGS (sel_window_cover (params->plan.window)),
      camera->has_only_sizes             ? "by the choice of a frame size"
          : sel_camera_can_crop (camera) ? "on a device that can crop"
                                         : "on a device that cannot crop");
  if (camera->has_only_sizes)
    failure = select_by_mode (camera,
        params->fixed_size.w > 0
            ? params->fixed_size
            : choose_mode_size (camera, &params->plan, coverage, rate),
        result);
  else if (camera->subdevs && leaves_subdevs_alone (camera, params, coverage))
    failure = select_untouched (
        camera, sel_subdev_selector_size (camera->subdevs), result);
  else if (sel_device_is_converting (camera->device))
    failure =
        select_untouched (camera, sel_rect_size (camera->default_crop), result);
  else if (camera->selection_failed)
    failure = sel_selector_set_fixed (
        camera->selector, camera->default_crop, default_size (camera), result);
  else
    return select_by_search (camera, params, coverage, result);

  return failure || serves (result, params) ? failure : ERANGE;
}

static gboolean
is_default_picture (const SelCamera *camera, const SelSelection *selection)
{
  SelSelection plain = sel_selection_stretched (
      sel_window_of_rect (camera->default_crop), default_size (camera));

  return camera->has_only_sizes || sel_selection_equal (selection, &plain);
}

gint
sel_camera_select (SelCamera *camera, const SelSearchParams *params,
    SelCoverage coverage, SelRate rate, SelSelection *result, GError **error)
{
  gint failure = select_once (camera, params, coverage, rate, result);

  if (failure && sel_camera_restore_subdevs (camera) && !params->is_strict) {
    camera->selection_failed = TRUE;
    failure = select_once (camera, params, coverage, rate, result);
  }
  if (failure && failure != ERANGE)
    sel_queue_fail (&camera->queue, failure, error);
  camera->can_fall_back = !failure && !params->is_strict &&
      !camera->selection_failed && !is_default_picture (camera, result);
  complete_colorimetry (camera);
  return failure;
}

gboolean
sel_camera_move_live (
    SelCamera *camera, const SelSearchParams *params, SelSelection *result)
{
  /* rkisp1, imx8-isi and imx296 take a new crop, and apply it at STREAMON. */
  if (camera->subdevs) {
    GST_DEBUG ("a sub-device's crop is not moved while it streams");
    return FALSE;
  }

  gboolean has_moved =
      sel_selector_move_live (camera->selector, params, result);

  complete_colorimetry (camera);
  return has_moved;
}

gboolean
sel_camera_start (SelCamera *camera, SelStream *stream,
    const SelStreamConfig *config, GError **error)
{
  g_autoptr (GError) refusal = NULL;
  gint failure;

  if (sel_stream_start (stream, &camera->queue, config, &failure, &refusal)) {
    /* The next crop follows the end of a stream, so it is no blind retry. */
    if (sel_camera_can_crop (camera))
      camera->selector->refusal = 0;
    camera->selector->compose_refusal = 0;
    return TRUE;
  }

  /* For a mismatched link unicam says EPIPE, and rp1-cfe EINVAL. */
  gboolean may_be_a_link = failure == EPIPE || failure == EINVAL;
  /* Only STREAMON tells that rcar-vin cannot crop without scaling. */
  gboolean may_be_ours = failure && camera->can_fall_back &&
      !sel_error_is_about_the_device (refusal);

  if ((sel_camera_restore_subdevs (camera) && may_be_a_link) || may_be_ours) {
    GST_INFO ("going on with the default picture: %s", refusal->message);
    camera->selection_failed = TRUE;
    return FALSE;
  }
  if (!may_be_a_link || sel_links_check (camera->device, error))
    g_propagate_error (error, g_steal_pointer (&refusal));
  return FALSE;
}
