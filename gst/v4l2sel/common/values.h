/* GValues: lists, and rectangles as <x,y,w,h>, or <> if empty.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

#include "gst/geometry/rect.h"

G_BEGIN_DECLS

GParamSpec *sel_param_spec_rect (const gchar *name, const gchar *nick,
    const gchar *blurb, GParamFlags flags);
void sel_value_set_rect (GValue *array, SelRect rect);
void sel_structure_set_rect (
    GstStructure *structure, const gchar *field, SelRect rect);

/* Four numbers, even for an empty @rect. */
void sel_value_set_numbers (GValue *array, SelRect rect);

/* FALSE, leaving @rect as it is, unless @array is <> or a rectangle. */
gboolean sel_value_get_rect (const GValue *array, SelRect *rect);

/* A list's members, or a lone value as a list of one. NULL has none. */
guint sel_value_count_members (const GValue *value);
const GValue *sel_value_get_member (const GValue *value, guint index);

G_END_DECLS
