/* A device's controls. Only the flips and a scaler's rotation change the
 * picture. SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/sim/model.h"

#include <string.h>

#define NEXT_FLAGS (V4L2_CTRL_FLAG_NEXT_CTRL | V4L2_CTRL_FLAG_NEXT_COMPOUND)
#define CONTROL(id, type, name, min, max, initial) \
  { \
    id, V4L2_CTRL_TYPE_##type, name, min, max, 1, initial, \
        .elem_size = \
            V4L2_CTRL_TYPE_##type == V4L2_CTRL_TYPE_INTEGER64 ? 8 : 4, \
        .elems = 1 \
  }

/* Sorted by id. */
static const struct v4l2_query_ext_ctrl controls[] = {
  { V4L2_CID_USER_CLASS, V4L2_CTRL_TYPE_CTRL_CLASS, "User Controls",
      .flags = V4L2_CTRL_FLAG_READ_ONLY | V4L2_CTRL_FLAG_WRITE_ONLY },
  CONTROL (V4L2_CID_BRIGHTNESS, INTEGER, "Brightness", 0, 255, 128),
  CONTROL (V4L2_CID_CONTRAST, INTEGER, "Contrast", 0, 255, 128),
  CONTROL (V4L2_CID_SATURATION, INTEGER, "Saturation", 0, 255, 128),
  CONTROL (V4L2_CID_HUE, INTEGER, "Hue", -128, 127, 0),
  CONTROL (V4L2_CID_HFLIP, BOOLEAN, "Horizontal Flip", 0, 1, 0),
  CONTROL (V4L2_CID_VFLIP, BOOLEAN, "Vertical Flip", 0, 1, 0),
  CONTROL (
      V4L2_CID_POWER_LINE_FREQUENCY, MENU, "Power Line Frequency", 0, 2, 1),
  { V4L2_CID_ROTATE, V4L2_CTRL_TYPE_INTEGER, "Rotate", 0, 270, 90,
      .elem_size = 4, .elems = 1 },
  CONTROL (V4L2_CID_USER_BASE + 0x1000, INTEGER64, "Integer 64 Bits",
      G_MININT64, G_MAXINT64, 0),
};
G_STATIC_ASSERT (G_N_ELEMENTS (controls) <= SIM_MAX_CONTROLS);

static const struct v4l2_query_ext_ctrl *
find (const SimDevice *device, guint32 id)
{
  guint32 plain = id & ~NEXT_FLAGS;

  if (!device->profile.controls ||
      (id & NEXT_FLAGS) == V4L2_CTRL_FLAG_NEXT_COMPOUND)
    return NULL;
  for (gsize i = 0; i < G_N_ELEMENTS (controls); i++) {
    if (controls[i].id == V4L2_CID_ROTATE && device->profile.kind != SIM_M2M)
      continue;
    if (id & NEXT_FLAGS ? controls[i].id > plain : controls[i].id == plain)
      return &controls[i];
  }
  return NULL;
}

void
sim_controls_reset (SimDevice *device)
{
  for (gsize i = 0; i < G_N_ELEMENTS (controls); i++)
    device->controls[i] = controls[i].default_value;
}

gint64 *
sim_control_value (SimDevice *device, guint32 id)
{
  const struct v4l2_query_ext_ctrl *control = find (device, id);

  return control ? &device->controls[control - controls] : NULL;
}

static gint
query_extended (SimFile *file, gpointer arg)
{
  struct v4l2_query_ext_ctrl *query = arg;
  const struct v4l2_query_ext_ctrl *control = find (file->device, query->id);

  if (!control)
    return file->device->profile.controls ? EINVAL : ENOTTY;
  *query = *control;
  return 0;
}

static gint
query_control (SimFile *file, gpointer arg)
{
  struct v4l2_queryctrl *query = arg;
  struct v4l2_query_ext_ctrl control = { query->id };
  gint error = query_extended (file, &control);

  if (error)
    return error;
  *query = (struct v4l2_queryctrl){ control.id, control.type,
    .flags = control.flags };
  memcpy (query->name, control.name, sizeof query->name);
  if (control.type != V4L2_CTRL_TYPE_INTEGER64) {
    query->minimum = (gint32) control.minimum;
    query->maximum = (gint32) control.maximum;
    query->step = (gint32) control.step;
    query->default_value = (gint32) control.default_value;
  }
  return 0;
}

static gint
query_menu (SimFile *file, gpointer arg)
{
  static const gchar *const items[] = { "Disabled", "50 Hz", "60 Hz" };
  struct v4l2_querymenu *query = arg;

  if (query->id != V4L2_CID_POWER_LINE_FREQUENCY ||
      query->index >= G_N_ELEMENTS (items))
    return EINVAL;
  g_strlcpy ((gchar *) query->name, items[query->index], sizeof query->name);
  query->reserved = 0;
  return 0;
}

typedef enum {
  GET,
  TRY,
  SET
} Access;

static gint
access_one (SimDevice *device, struct v4l2_ext_control *item, Access access,
    gboolean defaults)
{
  const struct v4l2_query_ext_ctrl *control =
      item->id & NEXT_FLAGS ? NULL : find (device, item->id);
  gboolean wide;
  gint64 value;

  if (!control)
    return EINVAL;
  if (control->type == V4L2_CTRL_TYPE_CTRL_CLASS)
    return EACCES;
  wide = control->type == V4L2_CTRL_TYPE_INTEGER64;
  value = wide ? item->value64 : item->value;
  if (access == GET)
    value = defaults ? control->default_value
                     : device->controls[control - controls];
  if (control->type == V4L2_CTRL_TYPE_MENU &&
      (value < control->minimum || value > control->maximum))
    return ERANGE;

  value = CLAMP (value, control->minimum, control->maximum);
  if (access == SET)
    device->controls[control - controls] = value;
  if (wide)
    item->value64 = value;
  else
    item->value = (gint32) value;
  return 0;
}

static gint
access_plain (SimFile *file, struct v4l2_control *plain, Access access)
{
  const struct v4l2_query_ext_ctrl *control = find (file->device, plain->id);
  struct v4l2_ext_control item = { .id = plain->id, .value = plain->value };
  gint error = control && control->type == V4L2_CTRL_TYPE_INTEGER64
      ? EINVAL
      : access_one (file->device, &item, access, FALSE);

  plain->value = item.value;
  return error;
}

static gint
access_list (SimFile *file, struct v4l2_ext_controls *list, Access access)
{
  for (guint i = 0; i < list->count; i++) {
    gint error = access_one (file->device, &list->controls[i], access,
        list->which == V4L2_CTRL_WHICH_DEF_VAL);

    if (error) {
      list->error_idx = i;
      return error;
    }
  }
  return 0;
}

static gint
get_control (SimFile *file, gpointer arg)
{
  return access_plain (file, arg, GET);
}

static gint
set_control (SimFile *file, gpointer arg)
{
  return access_plain (file, arg, SET);
}

static gint
get_list (SimFile *file, gpointer arg)
{
  return access_list (file, arg, GET);
}

static gint
try_list (SimFile *file, gpointer arg)
{
  return access_list (file, arg, TRY);
}

static gint
set_list (SimFile *file, gpointer arg)
{
  gint error = access_list (file, arg, TRY);

  return error ? error : access_list (file, arg, SET);
}

const SimIoctl sim_control_ioctls[] = {
  SIM_IOCTL (QUERYCTRL, query_control),
  SIM_IOCTL (QUERY_EXT_CTRL, query_extended),
  SIM_IOCTL (QUERYMENU, query_menu),
  SIM_IOCTL (G_CTRL, get_control),
  SIM_IOCTL (S_CTRL, set_control),
  SIM_IOCTL (G_EXT_CTRLS, get_list),
  SIM_IOCTL (TRY_EXT_CTRLS, try_list),
  SIM_IOCTL (S_EXT_CTRLS, set_list),
  { 0 },
};
