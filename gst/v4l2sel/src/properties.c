/* The properties that only the source has.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/src/instance.h"

#include "gst/v4l2sel/common/values.h"
#include "gst/v4l2sel/src/controls.h"

enum {
  PROP_BRIGHTNESS = SEL_PROP_AFTER_DEVICE,
  PROP_CONTRAST,
  PROP_SATURATION,
  PROP_HUE,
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

void
sel_src_properties_init (SelSrcProperties *props)
{
  *props = (SelSrcProperties){
    .input = -1, .subdev_pad = -1, .forces_aspect = TRUE
  };
}

void
sel_src_properties_clear (SelSrcProperties *props)
{
  g_free (props->uri);
  g_free (props->subdev);
  g_free (props->aspect);
  gst_clear_caps (&props->capture_caps);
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
  } else if (id < SEL_PROP_AFTER_DEVICE) {
    sel_device_properties_set (&self->node, id, value);
  } else if (is_picture_control (id)) {
    sel_src_controls_set_picture (
        self, id - PROP_BRIGHTNESS, g_value_get_int (value));
  } else {
    GST_OBJECT_LOCK (self);
    set_option (&self->props, id, value);
    GST_OBJECT_UNLOCK (self);
  }
  if (id == SEL_PROP_DEVICE) {
    GST_OBJECT_LOCK (self);
    replace_text (&self->props.uri, NULL);
    GST_OBJECT_UNLOCK (self);
  }
}

static void
get_option (const GstV4l2SelSrc *self, guint id, GValue *value)
{
  const SelSrcProperties *props = &self->props;

  switch (id) {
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

static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstV4l2SelSrc *self = GST_V4L2_SEL_SRC (object);

  if (id < SEL_PROP_FIRST_OWN) {
    sel_properties_get (&self->properties, id, value, pspec);
  } else if (is_picture_control (id)) {
    g_value_set_int (
        value, sel_src_controls_get_picture (self, id - PROP_BRIGHTNESS));
  } else if (id < SEL_PROP_AFTER_DEVICE) {
    sel_device_properties_get (&self->node, id, value, pspec);
  } else {
    GST_OBJECT_LOCK (self);
    get_option (self, id, value);
    GST_OBJECT_UNLOCK (self);
  }
}

static GParamSpec *
picture_spec (const gchar *name, const gchar *nick, const gchar *blurb)
{
  return g_param_spec_int (name, nick, blurb, G_MININT, G_MAXINT, 0,
      SEL_PARAM_LIVE | GST_PARAM_CONTROLLABLE);
}

static void
add_device_specs (GParamSpec **specs)
{
  specs[PROP_INPUT] = g_param_spec_int ("input", "Input",
      "The index of the device's input (-1: keep the current one)", -1,
      G_MAXINT, -1, SEL_PARAM_AT_START);
  specs[PROP_EMULATED_FORMATS] =
      g_param_spec_boolean ("emulated-formats", "Emulated formats",
          "Also offer the formats that libv4l2 converts to, for cameras with "
          "only vendor formats",
          FALSE, SEL_PARAM_WRITABLE);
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
}

static void
add_picture_specs (GParamSpec **specs)
{
  specs[PROP_ASPECT] =
      g_param_spec_string ("pixel-aspect-ratio", "Pixel aspect ratio",
          "The shape of the device's unscaled pixels, as \"59/54\", in place "
          "of what the driver says",
          NULL, SEL_PARAM_AT_START);
  specs[PROP_RECONNECT] = g_param_spec_boolean ("reconnect", "Reconnect",
      "Wait for a camera that is missing or unplugged, and go on when it is "
      "back",
      FALSE, SEL_PARAM_LIVE);
  specs[PROP_FORCE_ASPECT] =
      g_param_spec_boolean ("force-aspect-ratio", "Force aspect ratio",
          "Heed the shape of the device's pixels; otherwise they have whatever "
          "shape downstream wants",
          TRUE, SEL_PARAM_AT_START);
  specs[PROP_CROP_BOUNDS] = sel_param_spec_rect ("crop-bounds", "Crop bounds",
      "The space that \"crop\" and the margins count in, as "
      "<0,0,width,height>; known from READY on",
      SEL_PARAM_READ_ONLY);
  specs[PROP_CAPTURE_CAPS] = g_param_spec_boxed ("capture-caps", "Capture caps",
      "The format, size or frame rate that the device itself must use, "
      "whatever the output size",
      GST_TYPE_CAPS, SEL_PARAM_AT_START);
  specs[PROP_SUBDEV] = g_param_spec_string ("subdev", "Sub-device",
      "The sub-device that crops, by path or entity name (unset: the nearest "
      "one that can)",
      NULL, SEL_PARAM_AT_START);
  specs[PROP_SUBDEV_PAD] = g_param_spec_int ("subdev-pad", "Sub-device pad",
      "The pad of the sub-device that crops (-1: whichever can)", -1, G_MAXINT,
      -1, SEL_PARAM_AT_START);
  specs[PROP_SUBDEV_STREAM] = g_param_spec_uint ("subdev-stream",
      "Sub-device stream", "The stream to crop, on a pad that carries several",
      0, G_MAXUINT, 0, SEL_PARAM_AT_START);
}

void
sel_src_properties_install (GObjectClass *klass)
{
  GParamSpec *specs[N_PROPS] = { NULL };

  klass->set_property = set_property;
  klass->get_property = get_property;
  sel_properties_install (klass, SEL_MARGINS_AS_V4L2SRC,
      G_STRUCT_OFFSET (GstV4l2SelSrc, properties));
  sel_device_properties_install (klass, SEL_DEVICE_CAPTURE);

  add_device_specs (specs);
  add_control_specs (specs);
  add_picture_specs (specs);
  for (guint id = SEL_PROP_AFTER_DEVICE; id < N_PROPS; id++)
    g_object_class_install_property (klass, id, specs[id]);
}
