/* A capture device as a whole: its picture, and the ways to capture it.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "ext/v4l2/camera.h"

#include <glib/gi18n-lib.h>
#include <linux/v4l2-mediabus.h>

#include "ext/v4l2/debug.h"

void
sel_camera_config_clear (SelCameraConfig *config)
{
  g_clear_pointer (&config->subdev.name, g_free);
  gst_clear_caps (&config->capture_caps);
}

SelCamera *
sel_camera_new (SelDevice *device)
{
  SelCamera *camera = g_new0 (SelCamera, 1);

  camera->device = sel_device_ref (device);
  camera->quirks = sel_quirks_of_device (device);
  camera->queue = (SelQueue){ device, sel_device_capture_type (device) };
  return camera;
}

static void
forget_probe (SelCamera *camera)
{
  g_clear_pointer (&camera->subdevs, sel_subdev_selector_free);
  g_clear_pointer (&camera->node, g_free);
  g_clear_pointer (&camera->modes, g_array_unref);
  camera->selector = NULL;
  camera->selection_failed = FALSE;
}

void
sel_camera_free (SelCamera *camera)
{
  sel_camera_restore (camera);
  forget_probe (camera);
  g_clear_pointer (&camera->all_modes, g_array_unref);
  g_free (camera->probe_key);
  sel_device_unref (camera->device);
  g_free (camera);
}

gboolean
sel_camera_restore_subdevs (SelCamera *camera)
{
  return camera->subdevs && sel_subdev_selector_restore (camera->subdevs);
}

void
sel_camera_restore (SelCamera *camera)
{
  /* libv4l2 would take the driver's old format for one that it is to make. */
  sel_device_set_converting (camera->device, FALSE);
  sel_camera_restore_subdevs (camera);
  if (camera->node)
    sel_snapshot_restore (&camera->found, camera->node, &camera->queue);
  camera->found = (SelSnapshot){ 0 };
}

static gboolean
tune (SelCamera *camera, const SelCameraConfig *config,
    gboolean signal_has_changed, GError **error)
{
  SelDevice *device = camera->device;

  if (config->input >= 0 && !sel_input_select (device, config->input, error))
    return FALSE;
  if (config->standard &&
      !sel_input_set_standard (device, config->standard, error))
    return FALSE;
  camera->signal = sel_input_follow_signal (
      device, signal_has_changed && !config->standard, config->watches_signal);
  camera->queue.is_bottom_field_first = camera->signal.is_bottom_field_first;
  return TRUE;
}

/* Behind any other node, the driver sets the sub-devices itself. */
static gboolean
is_media_controlled (const SelCamera *camera)
{
  return (camera->device->capabilities & V4L2_CAP_IO_MC) ||
      (camera->quirks & SEL_QUIRK_MEDIA_CONTROLLED);
}

static gboolean
find_selector (SelCamera *camera, const SelSubdevConfig *subdev, GError **error)
{
  struct v4l2_pix_format_mplane current = { 0 };

  sel_queue_format_ioctl (&camera->queue, VIDIOC_G_FMT, &current);
  camera->queue.layout.field = current.field;
  camera->selector = camera->node =
      sel_node_selector_new (&camera->queue, &camera->queue, camera->quirks);
  if (camera->quirks & SEL_QUIRK_WIDENS_TWICE)
    camera->node->max_widening = 2;

  if (!subdev->name &&
      (camera->node->has_crop || !is_media_controlled (camera)))
    return TRUE;
  if (!sel_subdev_selector_open (&camera->queue, camera->node, camera->quirks,
          subdev, &camera->subdevs, error))
    return FALSE;
  if (camera->subdevs)
    camera->selector = sel_subdev_selector_upcast (camera->subdevs);
  return TRUE;
}

/* Probing takes many calls, so it is redone only if its answers may differ. */
static void
probe_modes (SelCamera *camera, gboolean signal_has_changed)
{
  gboolean knows_codes = (camera->device->capabilities & V4L2_CAP_IO_MC) != 0;
  /* On the i.MX6 the formats follow the code without being asked to. */
  guint32 bus_code =
      camera->subdevs ? sel_subdev_selector_format (camera->subdevs)->code : 0;
  SelSize typical = camera->selector->has_crop
      ? sel_rect_size (camera->selector->default_crop)
      : camera->signal.size;
  g_autofree gchar *key = g_strdup_printf (
      "%u %u %dx%d", camera->signal.input, bus_code, typical.w, typical.h);

  if (!signal_has_changed && g_strcmp0 (key, camera->probe_key) == 0)
    return;
  g_clear_pointer (&camera->all_modes, g_array_unref);

  /* Without TRY_FMT, probing sets formats. */
  SelSnapshot before = sel_snapshot_take (camera->node, &camera->queue);

  camera->all_modes =
      sel_modes_probe (&camera->queue, knows_codes ? bus_code : 0, typical);
  sel_snapshot_restore (&before, camera->node, &camera->queue);
  g_free (camera->probe_key);
  camera->probe_key = g_steal_pointer (&key);
}

static gboolean
find_modes (SelCamera *camera, const GstCaps *capture_caps, GError **error)
{
  const gchar *path = camera->device->path;

  if (camera->all_modes->len == 0) {
    g_clear_pointer (&camera->probe_key, g_free);
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        _ ("Device %s has no format that GStreamer knows. Try "
           "\"emulated-formats=true\"."),
        path);
    return FALSE;
  }

  camera->modes = capture_caps
      ? sel_modes_filter (camera->all_modes, capture_caps)
      : g_array_ref (camera->all_modes);
  if (camera->modes->len == 0)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        _ ("Device %s has no mode that \"capture-caps\" allows. \"v4l2-ctl "
           "--list-formats-ext\" shows its modes."),
        path);
  return camera->modes->len > 0;
}

static SelSize
find_fixed_size (const GstCaps *capture_caps)
{
  const GstStructure *structure =
      capture_caps && gst_caps_get_size (capture_caps) == 1
      ? gst_caps_get_structure (capture_caps, 0)
      : NULL;
  SelSize size;

  if (structure && gst_structure_get_int (structure, "width", &size.w) &&
      gst_structure_get_int (structure, "height", &size.h))
    return size;
  return (SelSize){ 0 };
}

/* The formats of last resort come last in @modes, and count only if there are
 * no others. */
static const SelMode *
largest_mode (GArray *modes)
{
  const SelMode *largest = &g_array_index (modes, SelMode, 0);

  for (guint i = 1; i < modes->len; i++) {
    const SelMode *mode = &g_array_index (modes, SelMode, i);

    if (mode->format->is_last_resort <= largest->format->is_last_resort &&
        mode->most.w * mode->most.h > largest->most.w * largest->most.h)
      largest = mode;
  }
  return largest;
}

/* A node that cannot crop may still have a picture of its own, which its scaler
 * stretches over any frame. The bounds of uvcvideo only follow the format. */
static void
find_uncropped_picture (SelCamera *camera, const GstCaps *capture_caps)
{
  SelSelector *node = camera->node;
  const SelMode *largest = largest_mode (camera->all_modes);
  gboolean has_range = !sel_mode_is_discrete (largest);
  SelSize picture = sel_rect_size (node->bounds);

  if (picture.w == 0 || !has_range ||
      (camera->quirks & SEL_QUIRK_BOUNDS_FOLLOW_FORMAT))
    picture = camera->signal.size;
  camera->has_only_sizes = picture.w == 0;
  if (camera->has_only_sizes)
    picture = (capture_caps && sel_caps_name_size (capture_caps)
            ? largest_mode (camera->modes)
            : largest)
                  ->most;
  else
    picture = sel_mode_nearest_size (largest, picture);
  node->bounds = node->default_crop = sel_rect_of_size (picture);
}

static gboolean
has_several_sizes (const GArray *modes)
{
  for (guint i = 1; i < modes->len; i++)
    if (!sel_size_equal (g_array_index (modes, SelMode, i).most,
            g_array_index (modes, SelMode, 0).most))
      return TRUE;
  return FALSE;
}

static void
find_picture (SelCamera *camera, const GstCaps *capture_caps)
{
  const SelSelector *selector = camera->selector;

  if ((camera->quirks & SEL_QUIRK_CROPS_IN_MODE) &&
      has_several_sizes (camera->all_modes)) {
    GST_INFO ("the crop would count in an unknown mode, so it is not used");
    camera->node->has_crop = FALSE;
  }
  camera->has_only_sizes = FALSE;
  if (!selector->has_crop && !camera->subdevs)
    find_uncropped_picture (camera, capture_caps);
  camera->is_webcam = camera->has_only_sizes;
  for (guint i = 0; i < camera->all_modes->len; i++)
    camera->is_webcam &=
        sel_mode_is_discrete (&g_array_index (camera->all_modes, SelMode, i));
  camera->bounds = sel_rect_size (selector->bounds);
  camera->default_crop = sel_rect_translate (
      selector->default_crop, -selector->bounds.x, -selector->bounds.y);
  camera->given_crop = camera->default_crop;
  camera->knows_aspect =
      sel_node_pixel_aspect (&camera->queue, &camera->aspect);
  GST_INFO ("the picture is %dx%d, by default " SEL_RECT_FORMAT,
      camera->bounds.w, camera->bounds.h, SEL_RECT_ARGS (camera->default_crop));
}

gboolean
sel_camera_probe (SelCamera *camera, const SelCameraConfig *config,
    gboolean signal_has_changed, GError **error)
{
  forget_probe (camera);
  sel_device_set_converting (camera->device, FALSE);
  if (!tune (camera, config, signal_has_changed, error) ||
      !find_selector (camera, &config->subdev, error))
    return FALSE;
  probe_modes (camera, signal_has_changed);
  if (!find_modes (camera, config->capture_caps, error))
    return FALSE;
  camera->fixed_size = find_fixed_size (config->capture_caps);
  find_picture (camera, config->capture_caps);
  /* Rectangles of another signal mean nothing in this one. */
  if (!sel_rect_equal (camera->found.bounds, camera->node->bounds))
    camera->found = (SelSnapshot){ 0 };
  return TRUE;
}
