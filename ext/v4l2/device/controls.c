/* A device's controls.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/v4l2/device/controls.h"

#include <string.h>

#define MAX_CONTROLS 1024

/* "White Balance, Auto" becomes "white_balance_auto". */
static gchar *
normalize (const gchar *label)
{
  GString *name = g_string_new (NULL);
  gboolean is_after_gap = FALSE;

  for (const gchar *c = label; *c; c++) {
    if (g_ascii_isalnum (*c) && is_after_gap && name->len > 0)
      g_string_append_c (name, '_');
    if (g_ascii_isalnum (*c))
      g_string_append_c (name, g_ascii_tolower (*c));
    is_after_gap = !g_ascii_isalnum (*c);
  }
  return g_string_free (name, FALSE);
}

static void
clear_control (gpointer data)
{
  SelControl *control = data;

  g_free (control->label);
  g_free (control->name);
}

static void
add_control (GArray *controls, const struct v4l2_queryctrl *reply)
{
  if ((reply->flags & V4L2_CTRL_FLAG_DISABLED) ||
      reply->type == V4L2_CTRL_TYPE_CTRL_CLASS)
    return;

  SelControl control = { reply->id, reply->type, SEL_DRIVER_TEXT (reply->name),
    .minimum = reply->minimum, .maximum = reply->maximum };

  control.name = normalize (control.label);
  g_array_append_val (controls, control);
}

GArray *
sel_controls_list (SelDevice *device)
{
  GArray *controls = g_array_new (FALSE, FALSE, sizeof (SelControl));
  guint32 last = 0;

  g_array_set_clear_func (controls, clear_control);
  for (guint i = 0; i < MAX_CONTROLS; i++) {
    struct v4l2_queryctrl reply = { .id = last | V4L2_CTRL_FLAG_NEXT_CTRL };

    if (sel_device_ioctl (device, VIDIOC_QUERYCTRL, &reply) != 0 ||
        reply.id <= last)
      break;
    last = reply.id;
    add_control (controls, &reply);
  }
  return controls;
}

gboolean
sel_control_get (SelDevice *device, guint32 id, gint *value)
{
  struct v4l2_control control = { .id = id };

  if (sel_device_ioctl (device, VIDIOC_G_CTRL, &control) != 0)
    return FALSE;
  *value = control.value;
  return TRUE;
}

gboolean
sel_control_set (SelDevice *device, guint32 id, gint value)
{
  struct v4l2_control control = { id, value };

  return sel_device_ioctl (device, VIDIOC_S_CTRL, &control) == 0;
}

static gboolean
set_extended (SelDevice *device, struct v4l2_ext_control control)
{
  struct v4l2_ext_controls request = {
    .which = V4L2_CTRL_ID2WHICH (control.id), .count = 1, .controls = &control
  };

  return sel_device_ioctl (device, VIDIOC_S_EXT_CTRLS, &request) == 0;
}

static gboolean
set_from_value (
    SelDevice *device, const SelControl *control, const GValue *value)
{
  g_auto (GValue) number = G_VALUE_INIT;

  if (control->type == V4L2_CTRL_TYPE_STRING && G_VALUE_HOLDS_STRING (value)) {
    g_autofree gchar *text = g_value_dup_string (value);

    return text &&
        set_extended (device,
            (struct v4l2_ext_control){
                .id = control->id, .size = strlen (text) + 1, .string = text });
  }
  if (!g_value_transform (value, g_value_init (&number, G_TYPE_INT64)))
    return FALSE;

  gint64 wide = g_value_get_int64 (&number);

  if (control->type == V4L2_CTRL_TYPE_INTEGER64)
    return set_extended (device,
        (struct v4l2_ext_control){ .id = control->id, .value64 = wide });
  /* A bit mask may use the sign bit. */
  return wide >= G_MININT32 && wide <= G_MAXUINT32 &&
      sel_control_set (device, control->id, (gint) wide);
}

static const SelControl *
find_by_name (GArray *controls, const gchar *field)
{
  g_autofree gchar *name = normalize (field);

  for (guint i = 0; i < controls->len; i++)
    if (g_str_equal (g_array_index (controls, SelControl, i).name, name))
      return &g_array_index (controls, SelControl, i);
  return NULL;
}

gchar *
sel_controls_apply (
    SelDevice *device, GArray *controls, const GstStructure *values)
{
  GString *failed = g_string_new (NULL);

  for (gint i = 0; i < gst_structure_n_fields (values); i++) {
    const gchar *field = gst_structure_nth_field_name (values, i);
    const SelControl *control = find_by_name (controls, field);

    if (!control ||
        !set_from_value (
            device, control, gst_structure_get_value (values, field)))
      g_string_append_printf (failed, "%s%s", failed->len ? ", " : "", field);
  }
  return g_string_free (failed, failed->len == 0);
}
