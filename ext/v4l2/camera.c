/* A capture device as a whole: its picture, and the ways to capture it.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "ext/v4l2/camera.h"

#include <glib/gi18n-lib.h>

#include "ext/v4l2/debug.h"

SelCamera *
sel_camera_new (SelDevice *device)
{
  SelCamera *camera = g_new0 (SelCamera, 1);

  camera->device = sel_device_ref (device);
  camera->port = (SelPort){ device, sel_device_capture_type (device) };
  return camera;
}

static void
forget_survey (SelCamera *camera)
{
  g_clear_pointer (&camera->chain, sel_chain_free);
  g_clear_pointer (&camera->node, g_free);
  g_clear_pointer (&camera->modes, g_array_unref);
  camera->selector = NULL;
  camera->has_given_up_chain = FALSE;
}

void
sel_camera_free (SelCamera *camera)
{
  forget_survey (camera);
  g_clear_pointer (&camera->all_modes, g_array_unref);
  g_free (camera->probe_key);
  sel_device_unref (camera->device);
  g_free (camera);
}

gboolean
sel_camera_restore (SelCamera *camera)
{
  return camera->chain && sel_chain_restore (camera->chain);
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
  return TRUE;
}

/* Only a node marked as media-controlled leaves its sub-devices to us. Behind
 * any other, the driver sets them itself. */
static gboolean
find_selector (SelCamera *camera, const SelSubdevChoice *subdev, GError **error)
{
  struct v4l2_pix_format_mplane current = { 0 };

  sel_port_exchange (&camera->port, VIDIOC_G_FMT, &current);
  camera->port.layout.field = current.field;
  camera->selector = camera->node =
      sel_node_selector_new (&camera->port, &camera->port);

  if (!subdev->name &&
      (camera->node->has_crop ||
          !(camera->device->capabilities & V4L2_CAP_IO_MC)))
    return TRUE;
  if (!sel_chain_open (&camera->port, subdev, &camera->chain, error))
    return FALSE;
  if (camera->chain)
    camera->selector = sel_chain_selector (camera->chain);
  return TRUE;
}

/* Probing takes many calls, so it is redone only if its answers may differ. */
static void
probe_modes (SelCamera *camera, gboolean signal_has_changed)
{
  gboolean knows_codes =
      camera->chain && (camera->device->capabilities & V4L2_CAP_IO_MC);
  guint32 bus_code = knows_codes ? sel_chain_bus_code (camera->chain) : 0;
  SelSize typical = camera->selector->has_crop
      ? sel_rect_size (camera->selector->initial)
      : camera->signal.size;
  g_autofree gchar *key = g_strdup_printf (
      "%u %u %dx%d", camera->signal.input, bus_code, typical.w, typical.h);

  if (!signal_has_changed && g_strcmp0 (key, camera->probe_key) == 0)
    return;
  g_clear_pointer (&camera->all_modes, g_array_unref);
  camera->all_modes = sel_modes_probe (&camera->port, bus_code, typical);
  g_free (camera->probe_key);
  camera->probe_key = g_steal_pointer (&key);
}

static gboolean
find_modes (SelCamera *camera, const GstCaps *pinned, GError **error)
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

  camera->modes = pinned ? sel_modes_filter (camera->all_modes, pinned)
                         : g_array_ref (camera->all_modes);
  if (camera->modes->len == 0)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        _ ("Device %s has no mode that \"capture-caps\" allows. \"v4l2-ctl "
           "--list-formats-ext\" shows its modes."),
        path);
  return camera->modes->len > 0;
}

static SelSize
find_pinned_size (const GstCaps *pinned)
{
  const GstStructure *structure = pinned && gst_caps_get_size (pinned) == 1
      ? gst_caps_get_structure (pinned, 0)
      : NULL;
  SelSize size;

  if (structure && gst_structure_get_int (structure, "width", &size.w) &&
      gst_structure_get_int (structure, "height", &size.h))
    return size;
  return (SelSize){ 0 };
}

static const SelMode *
largest_mode (GArray *modes)
{
  const SelMode *largest = &g_array_index (modes, SelMode, 0);

  for (guint i = 1; i < modes->len; i++) {
    const SelMode *mode = &g_array_index (modes, SelMode, i);

    if (mode->most.w * mode->most.h > largest->most.w * largest->most.h)
      largest = mode;
  }
  return largest;
}

/* A node that cannot crop may still have a picture of its own, which its scaler
 * stretches over any frame. The bounds of uvcvideo only follow the format. */
static void
find_uncropped_picture (SelCamera *camera, const GstCaps *pinned)
{
  SelSelector *node = camera->node;
  const SelMode *largest = largest_mode (camera->all_modes);
  gboolean has_range = !sel_mode_is_discrete (largest);
  SelSize picture = sel_rect_size (node->bounds);

  if (picture.w == 0 || !has_range)
    picture = camera->signal.size;
  camera->is_modal = picture.w == 0;
  if (camera->is_modal)
    picture =
        (pinned && sel_caps_name_size (pinned) ? largest_mode (camera->modes)
                                               : largest)
            ->most;
  else
    picture = sel_mode_nearest_size (largest, picture);
  node->bounds = node->initial = sel_rect_of_size (picture);
}

static void
find_picture (SelCamera *camera, const GstCaps *pinned)
{
  const SelSelector *selector = camera->selector;

  camera->is_modal = FALSE;
  if (!selector->has_crop && !camera->chain)
    find_uncropped_picture (camera, pinned);
  camera->bounds = sel_rect_size (selector->bounds);
  camera->whole = sel_rect_translate (
      selector->initial, -selector->bounds.x, -selector->bounds.y);
  camera->knows_aspect = sel_node_pixel_aspect (&camera->port, &camera->aspect);
  GST_INFO ("the picture is %dx%d, by default " SEL_RECT_FORMAT,
      camera->bounds.w, camera->bounds.h, SEL_RECT_ARGS (camera->whole));
}

gboolean
sel_camera_survey (SelCamera *camera, const SelCameraConfig *config,
    gboolean signal_has_changed, GError **error)
{
  forget_survey (camera);
  sel_device_set_converting (camera->device, FALSE);
  if (!tune (camera, config, signal_has_changed, error) ||
      !find_selector (camera, &config->subdev, error))
    return FALSE;
  probe_modes (camera, signal_has_changed);
  if (!find_modes (camera, config->pinned, error))
    return FALSE;
  camera->pinned_size = find_pinned_size (config->pinned);
  find_picture (camera, config->pinned);
  return TRUE;
}
