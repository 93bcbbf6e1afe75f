/* The source's camera controls: properties, color balance and orientation.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/src/controls.h"

#include "ext/v4l2/device/controls.h"

/* The first SEL_N_PICTURE_CONTROLS are properties too. */
static const guint32 balance_ids[] = {
  V4L2_CID_BRIGHTNESS,
  V4L2_CID_CONTRAST,
  V4L2_CID_SATURATION,
  V4L2_CID_HUE,
  V4L2_CID_BLACK_LEVEL,
  V4L2_CID_AUTO_WHITE_BALANCE,
  V4L2_CID_DO_WHITE_BALANCE,
  V4L2_CID_RED_BALANCE,
  V4L2_CID_BLUE_BALANCE,
  V4L2_CID_GAMMA,
  V4L2_CID_EXPOSURE,
  V4L2_CID_AUTOGAIN,
  V4L2_CID_GAIN,
  V4L2_CID_SHARPNESS,
};

#define ID_KEY "v4l2sel-control-id"

static gboolean
set_control (gpointer element, guint32 id, gint value)
{
  GstV4l2SelSrc *self = element;
  g_autoptr (SelDevice) device = sel_device_properties_ref_device (&self->node);

  gboolean is_set = device && sel_control_set (device, id, value);

  GST_OBJECT_LOCK (self);
  if (is_set || (!device && self->node.controls))
    g_hash_table_insert (
        self->set_controls, GUINT_TO_POINTER (id), GINT_TO_POINTER (value));
  GST_OBJECT_UNLOCK (self);
  return is_set;
}

static gboolean
get_control (gpointer element, guint32 id, gint *value)
{
  GstV4l2SelSrc *self = element;
  g_autoptr (SelDevice) device = sel_device_properties_ref_device (&self->node);

  return device && sel_control_get (device, id, value);
}

void
sel_src_controls_set_picture (GstV4l2SelSrc *self, guint index, gint value)
{
  GST_OBJECT_LOCK (self);
  self->props.picture[index] = value;
  if (!self->node.device)
    self->props.pending_picture |= 1u << index;
  GST_OBJECT_UNLOCK (self);

  set_control (self, balance_ids[index], value);
}

gint
sel_src_controls_get_picture (GstV4l2SelSrc *self, guint index)
{
  GST_OBJECT_LOCK (self);
  gint value = self->props.picture[index];
  GST_OBJECT_UNLOCK (self);

  get_control (self, balance_ids[index], &value);
  return value;
}

static GList *
add_channel (GList *channels, const SelControl *control)
{
  for (guint i = 0; i < G_N_ELEMENTS (balance_ids); i++) {
    if (control->id != balance_ids[i])
      continue;

    GstColorBalanceChannel *channel =
        g_object_new (GST_TYPE_COLOR_BALANCE_CHANNEL, NULL);

    channel->label = g_strdup (control->label);
    channel->min_value = control->minimum;
    channel->max_value = control->maximum;
    g_object_set_data (
        G_OBJECT (channel), ID_KEY, GUINT_TO_POINTER (control->id));
    return g_list_append (channels, channel);
  }
  return channels;
}

static void
list_controls (GstV4l2SelSrc *self, SelDevice *device)
{
  GArray *controls = sel_controls_list (device);
  GList *channels = NULL;

  for (guint i = 0; i < controls->len; i++)
    channels = add_channel (channels, &g_array_index (controls, SelControl, i));
  GST_OBJECT_LOCK (self);
  self->node.controls = controls;
  self->channels = channels;
  GST_OBJECT_UNLOCK (self);
}

static void
set_again (GstV4l2SelSrc *self, SelDevice *device)
{
  GST_OBJECT_LOCK (self);
  for (guint i = 0; i < SEL_N_PICTURE_CONTROLS; i++)
    if (self->props.pending_picture & (1u << i))
      g_hash_table_insert (self->set_controls,
          GUINT_TO_POINTER (balance_ids[i]),
          GINT_TO_POINTER (self->props.picture[i]));
  self->props.pending_picture = 0;

  g_autoptr (GList) ids = g_hash_table_get_keys (self->set_controls);
  g_autoptr (GList) values = g_hash_table_get_values (self->set_controls);

  GST_OBJECT_UNLOCK (self);
  for (GList *id = ids, *value = values; id && value;
       id = id->next, value = value->next)
    sel_control_set (
        device, GPOINTER_TO_UINT (id->data), GPOINTER_TO_INT (value->data));
}

/* A camera that comes back keeps its channels, which the application may hold.
 */
void
sel_src_controls_open (GstV4l2SelSrc *self, SelDevice *device)
{
  if (!self->node.controls)
    list_controls (self, device);
  set_again (self, device);
  sel_device_properties_apply_controls (&self->node);
}

void
sel_src_controls_close (GstV4l2SelSrc *self)
{
  GST_OBJECT_LOCK (self);
  g_clear_pointer (&self->node.controls, g_array_unref);
  g_clear_list (&self->channels, g_object_unref);
  g_hash_table_remove_all (self->set_controls);
  GST_OBJECT_UNLOCK (self);
}

static const GList *
list_channels (GstColorBalance *balance)
{
  GST_OBJECT_LOCK (balance);
  const GList *channels = GST_V4L2_SEL_SRC (balance)->channels;
  GST_OBJECT_UNLOCK (balance);

  return channels;
}

static guint32
id_of (GstColorBalanceChannel *channel)
{
  return GPOINTER_TO_UINT (g_object_get_data (G_OBJECT (channel), ID_KEY));
}

static gint
get_value (GstColorBalance *balance, GstColorBalanceChannel *channel)
{
  gint value = 0;

  get_control (balance, id_of (channel), &value);
  return value;
}

static void
set_value (
    GstColorBalance *balance, GstColorBalanceChannel *channel, gint value)
{
  if (set_control (balance, id_of (channel), value))
    gst_color_balance_value_changed (
        balance, channel, get_value (balance, channel));
}

static GstColorBalanceType
get_balance_type (GstColorBalance *balance)
{
  return GST_COLOR_BALANCE_HARDWARE;
}

void
sel_src_color_balance_init (gpointer interface, gpointer unused)
{
  GstColorBalanceInterface *balance = interface;

  balance->list_channels = list_channels;
  balance->get_value = get_value;
  balance->set_value = set_value;
  balance->get_balance_type = get_balance_type;
}

#define DEFINE_ORIENTATION(name, id) \
  static gboolean get_##name (GstVideoOrientation *self, gint *value) \
  { \
    return get_control (self, id, value); \
  } \
  static gboolean set_##name (GstVideoOrientation *self, gint value) \
  { \
    return set_control (self, id, value); \
  }

DEFINE_ORIENTATION (hflip, V4L2_CID_HFLIP)
DEFINE_ORIENTATION (vflip, V4L2_CID_VFLIP)
DEFINE_ORIENTATION (hcenter, V4L2_CID_PAN_ABSOLUTE)
DEFINE_ORIENTATION (vcenter, V4L2_CID_TILT_ABSOLUTE)

void
sel_src_orientation_init (gpointer interface, gpointer unused)
{
  GstVideoOrientationInterface *orientation = interface;

  orientation->get_hflip = get_hflip;
  orientation->set_hflip = set_hflip;
  orientation->get_vflip = get_vflip;
  orientation->set_vflip = set_vflip;
  orientation->get_hcenter = get_hcenter;
  orientation->set_hcenter = set_hcenter;
  orientation->get_vcenter = get_vcenter;
  orientation->set_vcenter = set_vcenter;
}
