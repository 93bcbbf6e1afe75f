/* GValues: lists, and rectangles as <x,y,w,h>, or <> if empty.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/common/values.h"

GParamSpec *
sel_param_spec_rect (
    const gchar *name, const gchar *nick, const gchar *blurb, GParamFlags flags)
{
  return gst_param_spec_array (name, nick, blurb,
      g_param_spec_int ("value", "Value", "One of x, y, width and height",
          G_MININT, G_MAXINT, 0, G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS),
      flags);
}

void
sel_value_set_numbers (GValue *array, SelRect rect)
{
  const gint numbers[] = { SEL_RECT_ARGS (rect) };

  for (guint i = 0; i < G_N_ELEMENTS (numbers); i++) {
    GValue number = G_VALUE_INIT;

    g_value_set_int (g_value_init (&number, G_TYPE_INT), numbers[i]);
    gst_value_array_append_and_take_value (array, &number);
  }
}

void
sel_value_set_rect (GValue *array, SelRect rect)
{
  if (!sel_rect_is_empty (rect))
    sel_value_set_numbers (array, rect);
}

void
sel_structure_set_rect (
    GstStructure *structure, const gchar *field, SelRect rect)
{
  GValue array = G_VALUE_INIT;

  sel_value_set_rect (g_value_init (&array, GST_TYPE_ARRAY), rect);
  gst_structure_take_value (structure, field, &array);
}

gboolean
sel_value_get_rect (const GValue *array, SelRect *rect)
{
  guint size = gst_value_array_get_size (array);
  gint numbers[4] = { 0 };

  if (size != 0 && size != G_N_ELEMENTS (numbers))
    return FALSE;
  for (guint i = 0; i < size; i++) {
    const GValue *number = gst_value_array_get_value (array, i);

    if (!G_VALUE_HOLDS_INT (number))
      return FALSE;
    numbers[i] = g_value_get_int (number);
  }

  SelRect given = { numbers[0], numbers[1], numbers[2], numbers[3] };

  if (size != 0 && sel_rect_is_empty (given))
    return FALSE;
  *rect = given;
  return TRUE;
}

guint
sel_value_count_members (const GValue *value)
{
  if (!value)
    return 0;
  return GST_VALUE_HOLDS_LIST (value) ? gst_value_list_get_size (value) : 1;
}

const GValue *
sel_value_get_member (const GValue *value, guint index)
{
  return GST_VALUE_HOLDS_LIST (value) ? gst_value_list_get_value (value, index)
                                      : value;
}
