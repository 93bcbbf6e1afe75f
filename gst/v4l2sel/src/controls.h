/* The source's camera controls: properties, color balance and orientation.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/src/instance.h"

G_BEGIN_DECLS

/* Lists the controls of @device, and sets those that the properties name. */
void sel_src_controls_open (GstV4l2SelSrc *self, SelDevice *device);
void sel_src_controls_close (GstV4l2SelSrc *self);

/* @index counts brightness, contrast, saturation and hue. A value set while no
 * device is open goes to the next one. */
void sel_src_controls_set_picture (
    GstV4l2SelSrc *self, guint index, gint value);
gint sel_src_controls_get_picture (GstV4l2SelSrc *self, guint index);

void sel_src_color_balance_init (gpointer interface, gpointer unused);
void sel_src_orientation_init (gpointer interface, gpointer unused);

G_END_DECLS
