/* Opens, surveys and closes the source's device.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/src/device.h"

#include <glib/gi18n-lib.h>

#include "gst/v4l2sel/debug.h"
#include "gst/v4l2sel/src/controls.h"
#include "gst/v4l2sel/src/offers.h"

SelDevice *
sel_src_ref_device (GstV4l2SelSrc *self)
{
  GST_OBJECT_LOCK (self);
  SelDevice *device = self->device ? sel_device_ref (self->device) : NULL;
  GST_OBJECT_UNLOCK (self);

  return device;
}

static void
publish_survey (GstV4l2SelSrc *self, const SelCamera *camera)
{
  GstCaps *plain = camera ? sel_offers_caps (camera, FALSE) : NULL;
  GstCaps *cropped = camera ? sel_offers_caps (camera, TRUE) : NULL;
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

static gboolean
survey (GstV4l2SelSrc *self, gboolean is_to_stream, gboolean signal_has_changed)
{
  const SelOptions *options = &self->options;
  g_autoptr (GError) error = NULL;

  GST_OBJECT_LOCK (self);
  g_autofree gchar *subdev = g_strdup (options->subdev);
  g_autoptr (GstCaps) pinned =
      options->capture_caps ? gst_caps_ref (options->capture_caps) : NULL;
  SelCameraConfig config = { options->input, options->norm,
    { subdev && *subdev ? subdev : NULL, options->subdev_pad,
        options->subdev_stream },
    pinned && !gst_caps_is_any (pinned) ? pinned : NULL, is_to_stream };
  GST_OBJECT_UNLOCK (self);

  if (!sel_camera_survey (self->camera, &config, signal_has_changed, &error))
    return sel_post_error (GST_ELEMENT (self), error);
  publish_survey (self, self->camera);
  return TRUE;
}

gboolean
sel_src_open (GstV4l2SelSrc *self)
{
  g_autoptr (GError) error = NULL;

  GST_OBJECT_LOCK (self);
  g_autofree gchar *path = g_strdup (self->options.device);
  SelDeviceRole role = self->options.emulates_formats
      ? SEL_DEVICE_CAPTURE_EMULATED
      : SEL_DEVICE_CAPTURE;
  gint input = self->options.input;
  GST_OBJECT_UNLOCK (self);

  SelDevice *device = sel_device_open (path, role, &error);

  if (!device)
    return sel_post_error (GST_ELEMENT (self), error);
  self->camera = sel_camera_new (device);
  GST_OBJECT_LOCK (self);
  self->device = device;
  GST_OBJECT_UNLOCK (self);

  /* An input has controls of its own, and controls may change what the device
   * can do. The survey reports an input that fails. */
  if (input >= 0)
    sel_input_select (device, input, NULL);
  sel_src_controls_open (self, device);
  if (survey (self, FALSE, FALSE))
    return TRUE;
  sel_src_close (self);
  return FALSE;
}

static gboolean
survey_signal (GstV4l2SelSrc *self, gboolean signal_has_changed)
{
  if (!survey (self, TRUE, signal_has_changed))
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
    sel_src_close (self);
  return (self->camera || sel_src_open (self)) && survey_signal (self, FALSE);
}

gboolean
sel_src_follow_signal (GstV4l2SelSrc *self)
{
  return survey_signal (self, TRUE);
}

void
sel_src_close (GstV4l2SelSrc *self)
{
  sel_src_controls_close (self);
  g_clear_pointer (&self->camera, sel_camera_free);

  GST_OBJECT_LOCK (self);
  g_autoptr (SelDevice) device = g_steal_pointer (&self->device);
  GST_OBJECT_UNLOCK (self);

  publish_survey (self, NULL);
}
