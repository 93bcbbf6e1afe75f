/* The properties that only the source has.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/src/instance.h"

#include "gst/v4l2sel/common/enums.h"
#include "gst/v4l2sel/common/values.h"
#include "gst/v4l2sel/src/controls.h"

enum {
  PROP_DEVICE = SEL_PROP_FIRST_OWN,
  PROP_DEVICE_NAME,
  PROP_DEVICE_FD,
  PROP_FLAGS,
  PROP_BRIGHTNESS,
  PROP_CONTRAST,
  PROP_SATURATION,
  PROP_HUE,
  PROP_NORM,
  PROP_IO_MODE,
  PROP_EXTRA_CONTROLS,
  PROP_ASPECT,
  PROP_FORCE_ASPECT,
  PROP_RECONNECT,
  PROP_CROP_BOUNDS,
  PROP_CAPTURE_CAPS,
  PROP_INPUT,
  PROP_SUBDEV,
  PROP_SUBDEV_PAD,
  PROP_SUBDEV_STREAM,
  PROP_EMULATED_FORMATS,
  N_PROPS,
};

#define DEFAULT_DEVICE "/dev/video0"
#define READ_ONLY (G_PARAM_READABLE | G_PARAM_STATIC_STRINGS)
#define WRITABLE (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS)
#define AT_START (WRITABLE | GST_PARAM_MUTABLE_READY)
#define LIVE (WRITABLE | GST_PARAM_MUTABLE_PLAYING)

void
sel_src_properties_init (SelSrcProperties *props)
{
  *props = (SelSrcProperties){ g_strdup (DEFAULT_DEVICE), .input = -1,
    .subdev_pad = -1, .forces_aspect = TRUE };
}

void
sel_src_properties_clear (SelSrcProperties *props)
{
  g_free (props->device);
  g_free (props->uri);
  g_free (props->subdev);
  g_free (props->aspect);
  gst_clear_caps (&props->capture_caps);
  gst_clear_structure (&props->extra_controls);
}

static void
replace_text (gchar **text, const gchar *with)
{
  g_free (*text);
  *text = g_strdup (with);
}

static void
set_option (SelSrcProperties *props, guint id, const GValue *value)
{
  switch (id) {
    case PROP_DEVICE:
      replace_text (&props->device,
          g_value_get_string (value) ? g_value_get_string (value)
                                     : DEFAULT_DEVICE);
      replace_text (&props->uri, NULL);
      break;
    case PROP_NORM:
      props->norm = g_value_get_enum (value);
      break;
    case PROP_IO_MODE:
      props->io_mode = g_value_get_enum (value);
      break;
    case PROP_EXTRA_CONTROLS:
      gst_structure_take (&props->extra_controls, g_value_dup_boxed (value));
      break;
    case PROP_ASPECT:
      replace_text (&props->aspect, g_value_get_string (value));
      break;
    case PROP_FORCE_ASPECT:
      props->forces_aspect = g_value_get_boolean (value);
      break;
    case PROP_RECONNECT:
      props->reconnects = g_value_get_boolean (value);
      break;
    case PROP_CAPTURE_CAPS:
      gst_caps_take (&props->capture_caps, g_value_dup_boxed (value));
      break;
    case PROP_INPUT:
      props->input = g_value_get_int (value);
      break;
    case PROP_SUBDEV:
      replace_text (&props->subdev, g_value_get_string (value));
      break;
    case PROP_SUBDEV_PAD:
      props->subdev_pad = g_value_get_int (value);
      break;
    case PROP_SUBDEV_STREAM:
      props->subdev_stream = g_value_get_uint (value);
      break;
    case PROP_EMULATED_FORMATS:
      props->emulates_formats = g_value_get_boolean (value);
      break;
    default:
      g_assert_not_reached ();
  }
}

static gboolean
is_picture_control (guint id)
{
  return id >= PROP_BRIGHTNESS && id <= PROP_HUE;
}

static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstV4l2SelSrc *self = GST_V4L2_SEL_SRC (object);

  if (id < SEL_PROP_FIRST_OWN) {
    sel_properties_set (&self->properties, id, value, pspec);
  } else if (is_picture_control (id)) {
    sel_src_controls_set_picture (
        self, id - PROP_BRIGHTNESS, g_value_get_int (value));
  } else {
    GST_OBJECT_LOCK (self);
    set_option (&self->props, id, value);
    GST_OBJECT_UNLOCK (self);
  }
  if (id == PROP_EXTRA_CONTROLS)
    sel_src_controls_apply_extra (self);
}

static guint
flags_of (const SelDevice *device, GParamSpec *pspec)
{
  guint32 capabilities = device->capabilities | V4L2_CAP_VIDEO_CAPTURE;

  return capabilities & G_PARAM_SPEC_FLAGS (pspec)->flags_class->mask;
}

static void
get_option (
    const GstV4l2SelSrc *self, guint id, GValue *value, GParamSpec *pspec)
{
  const SelSrcProperties *props = &self->props;

  switch (id) {
    case PROP_DEVICE:
      g_value_set_string (value, props->device);
      break;
    case PROP_DEVICE_FD:
      g_value_set_int (value, self->device ? self->device->fd : -1);
      break;
    case PROP_FLAGS:
      g_value_set_flags (
          value, self->device ? flags_of (self->device, pspec) : 0);
      break;
    case PROP_IO_MODE:
      g_value_set_enum (value, props->io_mode);
      break;
    case PROP_EXTRA_CONTROLS:
      g_value_set_boxed (value, props->extra_controls);
      break;
    case PROP_ASPECT:
      g_value_set_string (value, props->aspect);
      break;
    case PROP_FORCE_ASPECT:
      g_value_set_boolean (value, props->forces_aspect);
      break;
    case PROP_RECONNECT:
      g_value_set_boolean (value, props->reconnects);
      break;
    case PROP_CROP_BOUNDS:
      sel_value_set_numbers (value, sel_rect_of_size (self->bounds));
      break;
    case PROP_CAPTURE_CAPS:
      g_value_set_boxed (value, props->capture_caps);
      break;
    case PROP_INPUT:
      g_value_set_int (value, props->input);
      break;
    case PROP_SUBDEV:
      g_value_set_string (value, props->subdev);
      break;
    case PROP_SUBDEV_PAD:
      g_value_set_int (value, props->subdev_pad);
      break;
    case PROP_SUBDEV_STREAM:
      g_value_set_uint (value, props->subdev_stream);
      break;
    case PROP_EMULATED_FORMATS:
      g_value_set_boolean (value, props->emulates_formats);
      break;
    default:
      g_assert_not_reached ();
  }
}

/* Applications read it in the NULL state, to list cameras. */
static gchar *
read_device_name (GstV4l2SelSrc *self)
{
  g_autoptr (SelDevice) device = sel_src_ref_device (self);

  GST_OBJECT_LOCK (self);
  g_autofree gchar *path = g_strdup (self->props.device);
  GST_OBJECT_UNLOCK (self);

  if (!device)
    device = sel_device_open (path, SEL_DEVICE_CAPTURE, NULL);
  return device ? g_strdup (device->name) : NULL;
}

static gint
read_norm (GstV4l2SelSrc *self, GParamSpec *pspec)
{
  g_autoptr (SelDevice) device = sel_src_ref_device (self);
  v4l2_std_id current = device ? sel_input_get_standard (device) : 0;

  GST_OBJECT_LOCK (self);
  gint norm = self->props.norm;
  GST_OBJECT_UNLOCK (self);

  if (norm == 0 && current <= G_MAXINT &&
      g_enum_get_value (G_PARAM_SPEC_ENUM (pspec)->enum_class, (gint) current))
    return (gint) current;
  return norm;
}

static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstV4l2SelSrc *self = GST_V4L2_SEL_SRC (object);

  if (id < SEL_PROP_FIRST_OWN) {
    sel_properties_get (&self->properties, id, value, pspec);
  } else if (is_picture_control (id)) {
    g_value_set_int (
        value, sel_src_controls_get_picture (self, id - PROP_BRIGHTNESS));
  } else if (id == PROP_DEVICE_NAME) {
    g_value_take_string (value, read_device_name (self));
  } else if (id == PROP_NORM) {
    g_value_set_enum (value, read_norm (self, pspec));
  } else {
    GST_OBJECT_LOCK (self);
    get_option (self, id, value, pspec);
    GST_OBJECT_UNLOCK (self);
  }
}

static GParamSpec *
picture_spec (const gchar *name, const gchar *nick, const gchar *blurb)
{
  return g_param_spec_int (
      name, nick, blurb, G_MININT, G_MAXINT, 0, LIVE | GST_PARAM_CONTROLLABLE);
}

static void
add_device_specs (GParamSpec **specs)
{
  specs[PROP_DEVICE] = g_param_spec_string ("device", "Device",
      "The path of the capture device", DEFAULT_DEVICE, WRITABLE);
  specs[PROP_DEVICE_NAME] = g_param_spec_string ("device-name", "Device name",
      "What the driver calls the device", NULL, READ_ONLY);
  specs[PROP_DEVICE_FD] = g_param_spec_int ("device-fd", "File descriptor",
      "The descriptor of the open device, or -1", -1, G_MAXINT, -1, READ_ONLY);
  specs[PROP_FLAGS] =
      g_param_spec_flags ("flags", "Flags", "What the open device can do",
          sel_device_flags_get_type (), 0, READ_ONLY);
  specs[PROP_IO_MODE] = g_param_spec_enum ("io-mode", "I/O mode",
      "Whose memory the frames are captured into", sel_io_mode_get_type (),
      SEL_IO_AUTO, AT_START);
  specs[PROP_INPUT] = g_param_spec_int ("input", "Input",
      "The index of the device's input (-1: keep the current one)", -1,
      G_MAXINT, -1, AT_START);
  specs[PROP_NORM] = g_param_spec_enum ("norm", "TV norm",
      "The analog TV standard of the input", sel_norm_get_type (), 0, AT_START);
  specs[PROP_EMULATED_FORMATS] =
      g_param_spec_boolean ("emulated-formats", "Emulated formats",
          "Also offer the formats that libv4l2 converts to, for cameras with "
          "only vendor formats",
          FALSE, WRITABLE);
}

static void
add_control_specs (GParamSpec **specs)
{
  specs[PROP_BRIGHTNESS] = picture_spec ("brightness", "Brightness",
      "The camera's brightness control, in the driver's units");
  specs[PROP_CONTRAST] = picture_spec ("contrast", "Contrast",
      "The camera's contrast control, in the driver's units");
  specs[PROP_SATURATION] = picture_spec ("saturation", "Saturation",
      "The camera's saturation control, in the driver's units");
  specs[PROP_HUE] = picture_spec (
      "hue", "Hue", "The camera's hue control, in the driver's units");
  specs[PROP_EXTRA_CONTROLS] =
      g_param_spec_boxed ("extra-controls", "Extra controls",
          "More controls to set, named as by v4l2-ctl: "
          "\"c,gain=10,exposure_auto=1\"",
          GST_TYPE_STRUCTURE, LIVE);
}

static void
add_picture_specs (GParamSpec **specs)
{
  specs[PROP_ASPECT] =
      g_param_spec_string ("pixel-aspect-ratio", "Pixel aspect ratio",
          "The shape of the device's unscaled pixels, as \"59/54\", in place "
          "of what the driver says",
          NULL, AT_START);
  specs[PROP_RECONNECT] = g_param_spec_boolean ("reconnect", "Reconnect",
      "Wait for a camera that is missing or unplugged, and go on when it is "
      "back",
      FALSE,
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING);
  specs[PROP_FORCE_ASPECT] =
      g_param_spec_boolean ("force-aspect-ratio", "Force aspect ratio",
          "Heed the shape of the device's pixels; otherwise they have whatever "
          "shape downstream wants",
          TRUE, AT_START);
  specs[PROP_CROP_BOUNDS] = sel_param_spec_rect ("crop-bounds", "Crop bounds",
      "The space that \"crop\" and the margins count in, as "
      "<0,0,width,height>; known from READY on",
      READ_ONLY);
  specs[PROP_CAPTURE_CAPS] = g_param_spec_boxed ("capture-caps", "Capture caps",
      "The format, size or frame rate that the device itself must use, "
      "whatever the output size",
      GST_TYPE_CAPS, AT_START);
  specs[PROP_SUBDEV] = g_param_spec_string ("subdev", "Sub-device",
      "The sub-device that crops, by path or entity name (unset: the nearest "
      "one that can)",
      NULL, AT_START);
  specs[PROP_SUBDEV_PAD] = g_param_spec_int ("subdev-pad", "Sub-device pad",
      "The pad of the sub-device that crops (-1: whichever can)", -1, G_MAXINT,
      -1, AT_START);
  specs[PROP_SUBDEV_STREAM] = g_param_spec_uint ("subdev-stream",
      "Sub-device stream", "The stream to crop, on a pad that carries several",
      0, G_MAXUINT, 0, AT_START);
}

void
sel_src_properties_install (GObjectClass *klass)
{
  GParamSpec *specs[N_PROPS] = { NULL };

  klass->set_property = set_property;
  klass->get_property = get_property;
  sel_properties_install (klass, SEL_MARGINS_AS_V4L2SRC,
      G_STRUCT_OFFSET (GstV4l2SelSrc, properties));

  add_device_specs (specs);
  add_control_specs (specs);
  add_picture_specs (specs);
  for (guint id = SEL_PROP_FIRST_OWN; id < N_PROPS; id++) {
    g_object_class_install_property (klass, id, specs[id]);
    if (G_IS_PARAM_SPEC_ENUM (specs[id]) || G_IS_PARAM_SPEC_FLAGS (specs[id]))
      gst_type_mark_as_plugin_api (specs[id]->value_type, 0);
  }
}
