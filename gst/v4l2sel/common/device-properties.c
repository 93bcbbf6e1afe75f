/* The properties of an element that has a video node of its own.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/common/device-properties.h"

#include <glib/gi18n-lib.h>

#include "ext/v4l2/device/controls.h"
#include "ext/v4l2/device/input.h"
#include "gst/v4l2sel/common/debug.h"
#include "gst/v4l2sel/common/enums.h"

/* Those of v4l2src and v4l2sink. */
static const gchar *
default_path (SelDeviceRole role)
{
  return role == SEL_DEVICE_OUTPUT ? "/dev/video1" : "/dev/video0";
}

void
sel_device_properties_install (GObjectClass *klass, SelDeviceRole role)
{
  GParamSpec *specs[SEL_PROP_AFTER_DEVICE] = {
    [SEL_PROP_DEVICE] = g_param_spec_string ("device", "Device",
        "The path of the device", default_path (role), SEL_PARAM_WRITABLE),
    [SEL_PROP_DEVICE_NAME] = g_param_spec_string ("device-name", "Device name",
        "What the driver calls the device", NULL, SEL_PARAM_READ_ONLY),
    [SEL_PROP_DEVICE_FD] = g_param_spec_int ("device-fd", "File descriptor",
        "The descriptor of the open device, or -1", -1, G_MAXINT, -1,
        SEL_PARAM_READ_ONLY),
    [SEL_PROP_FLAGS] =
        g_param_spec_flags ("flags", "Flags", "What the open device can do",
            sel_device_flags_get_type (), 0, SEL_PARAM_READ_ONLY),
    [SEL_PROP_NORM] = g_param_spec_enum ("norm", "TV norm",
        "The analog TV standard", sel_norm_get_type (), 0, SEL_PARAM_AT_START),
    [SEL_PROP_IO_MODE] = g_param_spec_enum ("io-mode", "I/O mode",
        "Whose memory the device works with", sel_io_mode_get_type (),
        SEL_IO_AUTO, SEL_PARAM_AT_START),
    [SEL_PROP_EXTRA_CONTROLS] =
        g_param_spec_boxed ("extra-controls", "Extra controls",
            "More controls to set, named as by v4l2-ctl: "
            "\"c,gain=10,exposure_auto=1\"",
            GST_TYPE_STRUCTURE, SEL_PARAM_LIVE),
  };

  for (guint id = SEL_PROP_DEVICE; id < SEL_PROP_AFTER_DEVICE; id++) {
    g_object_class_install_property (klass, id, specs[id]);
    if (G_IS_PARAM_SPEC_ENUM (specs[id]) || G_IS_PARAM_SPEC_FLAGS (specs[id]))
      gst_type_mark_as_plugin_api (specs[id]->value_type, 0);
  }
}

void
sel_device_properties_init (
    SelDeviceProperties *properties, GstElement *element, SelDeviceRole role)
{
  *properties =
      (SelDeviceProperties){ element, role, g_strdup (default_path (role)) };
}

void
sel_device_properties_clear (SelDeviceProperties *properties)
{
  g_free (properties->path);
  gst_clear_structure (&properties->extra_controls);
}

gchar *
sel_device_properties_dup_path (SelDeviceProperties *properties)
{
  GST_OBJECT_LOCK (properties->element);
  gchar *path = g_strdup (properties->path);
  GST_OBJECT_UNLOCK (properties->element);
  return path;
}

SelDevice *
sel_device_properties_ref_device (SelDeviceProperties *properties)
{
  GST_OBJECT_LOCK (properties->element);
  SelDevice *device =
      properties->device ? sel_device_ref (properties->device) : NULL;
  GST_OBJECT_UNLOCK (properties->element);
  return device;
}

void
sel_device_properties_apply_controls (SelDeviceProperties *properties)
{
  g_autoptr (SelDevice) device = sel_device_properties_ref_device (properties);

  GST_OBJECT_LOCK (properties->element);
  g_autoptr (GArray) controls =
      properties->controls ? g_array_ref (properties->controls) : NULL;
  g_autoptr (GstStructure) values = properties->extra_controls
      ? gst_structure_copy (properties->extra_controls)
      : NULL;
  GST_OBJECT_UNLOCK (properties->element);

  g_autofree gchar *failed = device && controls && values
      ? sel_controls_apply (device, controls, values)
      : NULL;

  if (failed)
    GST_ELEMENT_WARNING (properties->element, RESOURCE, SETTINGS,
        (_ ("Device %s lacks these controls or refuses their values: %s. "
            "\"v4l2-ctl --list-ctrls\" shows those that it has."),
            device->path, failed),
        (NULL));
}

void
sel_device_properties_set (
    SelDeviceProperties *properties, guint id, const GValue *value)
{
  GST_OBJECT_LOCK (properties->element);
  switch (id) {
    case SEL_PROP_DEVICE:
      g_free (properties->path);
      properties->path = g_strdup (g_value_get_string (value)
              ? g_value_get_string (value)
              : default_path (properties->role));
      break;
    case SEL_PROP_NORM:
      properties->norm = g_value_get_enum (value);
      break;
    case SEL_PROP_IO_MODE:
      properties->io_mode = g_value_get_enum (value);
      break;
    case SEL_PROP_EXTRA_CONTROLS:
      gst_structure_take (
          &properties->extra_controls, g_value_dup_boxed (value));
      break;
    default:
      g_assert_not_reached ();
  }
  GST_OBJECT_UNLOCK (properties->element);

  if (id == SEL_PROP_EXTRA_CONTROLS)
    sel_device_properties_apply_controls (properties);
}

/* Applications read it in the NULL state, to list devices. */
static gchar *
read_name (SelDeviceProperties *properties)
{
  g_autoptr (SelDevice) device = sel_device_properties_ref_device (properties);
  g_autofree gchar *path = sel_device_properties_dup_path (properties);

  if (!device)
    device = sel_device_open (path, properties->role, NULL);
  return device ? g_strdup (device->name) : NULL;
}

static gint
read_norm (SelDeviceProperties *properties, GParamSpec *pspec)
{
  g_autoptr (SelDevice) device = sel_device_properties_ref_device (properties);
  v4l2_std_id current = device ? sel_input_get_standard (device) : 0;

  GST_OBJECT_LOCK (properties->element);
  gint norm = properties->norm;
  GST_OBJECT_UNLOCK (properties->element);

  if (norm == 0 && current <= G_MAXINT &&
      g_enum_get_value (G_PARAM_SPEC_ENUM (pspec)->enum_class, (gint) current))
    return (gint) current;
  return norm;
}

/* A multi-planar node has the flag of a single-planar one. */
static guint
flags_of (const SelDeviceProperties *properties, GParamSpec *pspec)
{
  guint32 capabilities = properties->device->capabilities |
      (properties->role == SEL_DEVICE_OUTPUT ? V4L2_CAP_VIDEO_OUTPUT
                                             : V4L2_CAP_VIDEO_CAPTURE);

  return capabilities & G_PARAM_SPEC_FLAGS (pspec)->flags_class->mask;
}

static void
get_stored (
    SelDeviceProperties *properties, guint id, GValue *value, GParamSpec *pspec)
{
  GST_OBJECT_LOCK (properties->element);
  switch (id) {
    case SEL_PROP_DEVICE:
      g_value_set_string (value, properties->path);
      break;
    case SEL_PROP_DEVICE_FD:
      g_value_set_int (value, properties->device ? properties->device->fd : -1);
      break;
    case SEL_PROP_FLAGS:
      g_value_set_flags (
          value, properties->device ? flags_of (properties, pspec) : 0);
      break;
    case SEL_PROP_IO_MODE:
      g_value_set_enum (value, properties->io_mode);
      break;
    case SEL_PROP_EXTRA_CONTROLS:
      g_value_set_boxed (value, properties->extra_controls);
      break;
    default:
      g_assert_not_reached ();
  }
  GST_OBJECT_UNLOCK (properties->element);
}

void
sel_device_properties_get (
    SelDeviceProperties *properties, guint id, GValue *value, GParamSpec *pspec)
{
  if (id == SEL_PROP_DEVICE_NAME)
    g_value_take_string (value, read_name (properties));
  else if (id == SEL_PROP_NORM)
    g_value_set_enum (value, read_norm (properties, pspec));
  else
    get_stored (properties, id, value, pspec);
}
