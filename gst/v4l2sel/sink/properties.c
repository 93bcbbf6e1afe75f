/* The properties of v4l2selsink.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/common/values.h"
#include "gst/v4l2sel/sink/caps.h"
#include "gst/v4l2sel/sink/instance.h"

enum {
  PROP_OUTPUT = SEL_PROP_AFTER_DEVICE,
  PROP_OUTPUT_CAPS,
  PROP_COMPOSE_BOUNDS,
};

static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstV4l2SelSink *self = GST_V4L2_SEL_SINK (object);

  if (id < SEL_PROP_FIRST_OWN) {
    sel_properties_set (&self->properties, id, value, pspec);
  } else if (id < SEL_PROP_AFTER_DEVICE) {
    sel_device_properties_set (&self->node, id, value);
  } else {
    GST_OBJECT_LOCK (self);
    if (id == PROP_OUTPUT)
      self->output = g_value_get_int (value);
    else
      gst_caps_take (&self->output_caps, g_value_dup_boxed (value));
    GST_OBJECT_UNLOCK (self);
  }
}

static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstV4l2SelSink *self = GST_V4L2_SEL_SINK (object);

  if (id < SEL_PROP_FIRST_OWN) {
    sel_properties_get (&self->properties, id, value, pspec);
  } else if (id < SEL_PROP_AFTER_DEVICE) {
    sel_device_properties_get (&self->node, id, value, pspec);
  } else {
    GST_OBJECT_LOCK (self);
    if (id == PROP_OUTPUT)
      g_value_set_int (value, self->output);
    else if (id == PROP_OUTPUT_CAPS)
      g_value_set_boxed (value, self->output_caps);
    else
      sel_value_set_numbers (value, sel_rect_of_size (self->bounds));
    GST_OBJECT_UNLOCK (self);
  }
}

void
sel_sink_publish (GstV4l2SelSink *self)
{
  const SelDisplay *display = self->display;
  GstCaps *caps = display
      ? sel_sink_caps_of_display (display, self->format.pinned,
            self->active.is_live ? display->queue.format : NULL)
      : NULL;
  SelSize bounds = display ? sel_rect_size (display->bounds) : (SelSize){ 0 };

  GST_OBJECT_LOCK (self);
  gboolean is_resized = !sel_size_equal (bounds, self->bounds);
  self->bounds = bounds;
  gst_caps_take (&self->caps, caps);
  GST_OBJECT_UNLOCK (self);

  if (is_resized)
    g_object_notify (G_OBJECT (self), "compose-bounds");
}

void
sel_sink_properties_install (GObjectClass *klass)
{
  klass->set_property = set_property;
  klass->get_property = get_property;
  sel_properties_install (klass, SEL_MARGINS_AS_V4L2SRC,
      G_STRUCT_OFFSET (GstV4l2SelSink, properties));
  sel_device_properties_install (klass, SEL_DEVICE_OUTPUT);
  g_object_class_install_property (klass, PROP_OUTPUT,
      g_param_spec_int ("output", "Output",
          "The index of the device's output (-1: keep the current one)", -1,
          G_MAXINT, -1, SEL_PARAM_AT_START));
  g_object_class_install_property (klass, PROP_OUTPUT_CAPS,
      g_param_spec_boxed ("output-caps", "Output caps",
          "The format, size or frame rate that the device itself must use, "
          "whatever the input",
          GST_TYPE_CAPS, SEL_PARAM_AT_START));
  g_object_class_install_property (klass, PROP_COMPOSE_BOUNDS,
      sel_param_spec_rect ("compose-bounds", "Compose bounds",
          "The display that \"compose\" counts in, as <0,0,width,height>; "
          "known from READY on, or else from the first frame",
          SEL_PARAM_READ_ONLY));
}
