/* Opens, probes and closes the source's device.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/src/device.h"

#include <glib/gi18n-lib.h>

#include "gst/v4l2sel/common/debug.h"
#include "gst/v4l2sel/src/candidates.h"
#include "gst/v4l2sel/src/controls.h"
#include "gst/v4l2sel/src/reconnect.h"

static void
publish_caps (GstV4l2SelSrc *self, const SelCamera *camera)
{
  GstCaps *plain = camera ? sel_src_camera_caps (camera, FALSE) : NULL;
  GstCaps *cropped = camera ? sel_src_camera_caps (camera, TRUE) : NULL;
  SelSize bounds = camera ? camera->bounds : (SelSize){ 0 };

  GST_OBJECT_LOCK (self);
  gboolean is_resized = !sel_size_equal (bounds, self->bounds);
  self->bounds = bounds;
  gst_caps_take (&self->plain_caps, plain);
  gst_caps_take (&self->cropped_caps, cropped);
  GST_OBJECT_UNLOCK (self);

  if (is_resized)
    g_object_notify (G_OBJECT (self), "crop-bounds");
}

static void
read_config (GstV4l2SelSrc *self, gboolean is_to_stream)
{
  const SelSrcProperties *props = &self->props;

  sel_camera_config_clear (&self->config);
  GST_OBJECT_LOCK (self);
  self->config = (SelCameraConfig){ props->input, self->node.norm,
    { props->subdev && *props->subdev ? g_strdup (props->subdev) : NULL,
        props->subdev_pad, props->subdev_stream },
    props->capture_caps && !gst_caps_is_any (props->capture_caps)
        ? gst_caps_ref (props->capture_caps)
        : NULL,
    is_to_stream };
  GST_OBJECT_UNLOCK (self);
}

static gboolean
probe (GstV4l2SelSrc *self, gboolean is_to_stream, gboolean signal_has_changed)
{
  g_autoptr (GError) error = NULL;

  /* What is set while playing waits for the next start. */
  if (!signal_has_changed)
    read_config (self, is_to_stream);
  if (!sel_camera_probe (
          self->camera, &self->config, signal_has_changed, &error))
    return signal_has_changed ? SEL_SRC_FAIL (self, error)
                              : SEL_POST_ERROR (self, error);
  publish_caps (self, self->camera);
  return TRUE;
}

gboolean
sel_src_reconnects (GstV4l2SelSrc *self)
{
  GST_OBJECT_LOCK (self);
  gboolean is_set = self->props.reconnects;
  GST_OBJECT_UNLOCK (self);
  return is_set;
}

/* The camera that was open before, under whatever node. With @takes_any,
 * another one at the path of the `device` property will do. */
static SelDevice *
find_device (GstV4l2SelSrc *self, gboolean takes_any, GError **error)
{
  GST_OBJECT_LOCK (self);
  g_autofree gchar *path = g_strdup (self->node.path);
  SelDeviceRole role = self->props.emulates_formats
      ? SEL_DEVICE_CAPTURE_EMULATED
      : SEL_DEVICE_CAPTURE;
  GST_OBJECT_UNLOCK (self);

  g_autoptr (GError) failure = NULL;
  g_autoptr (SelDevice) named = sel_device_open (path, role, &failure);

  if (named &&
      (!self->identity || g_str_equal (named->identity, self->identity)))
    return g_steal_pointer (&named);

  g_autofree gchar *found =
      self->identity ? sel_device_find (self->identity) : NULL;

  if (found)
    return sel_device_open (found, role, error);
  if (failure)
    g_propagate_error (error, g_steal_pointer (&failure));
  return takes_any ? g_steal_pointer (&named) : NULL;
}

/* Takes @device. */
static void
adopt (GstV4l2SelSrc *self, SelDevice *device)
{
  if (g_strcmp0 (self->identity, device->identity) != 0)
    sel_src_controls_close (self);
  g_free (self->identity);
  self->identity = g_strdup (device->identity);
  self->capture.camera = self->camera = sel_camera_new (device);
  GST_OBJECT_LOCK (self);
  gint input = self->props.input;

  self->node.device = device;
  GST_OBJECT_UNLOCK (self);

  /* An input has controls of its own, and controls may change what the device
   * can do. The probe reports an input that fails. */
  if (input >= 0)
    sel_input_select (device, input, NULL);
  sel_src_controls_open (self, device);
}

gboolean
sel_src_open (GstV4l2SelSrc *self)
{
  g_autoptr (GError) error = NULL;
  gboolean waits = sel_src_reconnects (self);
  SelDevice *device = find_device (self, !waits, &error);

  if (!device)
    return !error ||
        (waits &&
            g_error_matches (
                error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND)) ||
        SEL_POST_ERROR (self, error);
  adopt (self, device);
  if (probe (self, FALSE, FALSE))
    return TRUE;
  sel_src_close (self);
  return FALSE;
}

gboolean
sel_src_reopen (GstV4l2SelSrc *self)
{
  SelDevice *device = find_device (self, FALSE, NULL);

  if (!device)
    return FALSE;
  adopt (self, device);
  if (!self->config.watches_signal)
    read_config (self, TRUE);
  if (!sel_camera_probe (self->camera, &self->config, FALSE, NULL)) {
    sel_src_disconnect (self);
    return FALSE;
  }
  publish_caps (self, self->camera);
  return TRUE;
}

static gboolean
probe_signal (GstV4l2SelSrc *self, gboolean signal_has_changed)
{
  if (!probe (self, TRUE, signal_has_changed))
    return FALSE;
  if (self->camera->signal.is_missing)
    GST_ELEMENT_WARNING (self, RESOURCE, READ,
        (_ ("Device %s has no signal. Check its cable, or choose another "
            "\"input\"."),
            self->camera->device->path),
        (NULL));
  return TRUE;
}

gboolean
sel_src_refresh (GstV4l2SelSrc *self)
{
  if (self->camera && sel_device_is_gone (self->camera->device))
    sel_src_disconnect (self);
  if (!self->camera && !sel_src_open (self))
    return FALSE;
  self->is_disconnected = !self->camera;
  return self->is_disconnected || probe_signal (self, FALSE);
}

gboolean
sel_src_follow_signal (GstV4l2SelSrc *self)
{
  return probe_signal (self, TRUE);
}

static void
drop_camera (GstV4l2SelSrc *self)
{
  g_clear_pointer (&self->camera, sel_camera_free);
  self->capture.camera = NULL;
  GST_OBJECT_LOCK (self);
  g_autoptr (SelDevice) device = g_steal_pointer (&self->node.device);
  GST_OBJECT_UNLOCK (self);
}

void
sel_src_disconnect (GstV4l2SelSrc *self)
{
  g_autoptr (SelDevice) device = sel_device_properties_ref_device (&self->node);

  drop_camera (self);
  if (device)
    sel_device_abandon (device);
}

void
sel_src_close (GstV4l2SelSrc *self)
{
  sel_src_controls_close (self);
  sel_camera_config_clear (&self->config);
  g_clear_pointer (&self->identity, g_free);
  drop_camera (self);
  publish_caps (self, NULL);
}
