/* A device's controls.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/device/device.h"

G_BEGIN_DECLS

typedef struct {
  guint32 id, type;
  /* As the driver has it, and as v4l2-ctl and `extra-controls` spell it. */
  gchar *label, *name;
  gint minimum, maximum;
} SelControl;

/* An array of SelControl. */
GArray *sel_controls_list (SelDevice *device);

/* Sets each control that a field of @values names. The names of those that are
 * unknown or refused go, with commas, into the result; NULL if none are. */
gchar *sel_controls_apply (
    SelDevice *device, GArray *controls, const GstStructure *values);

gboolean sel_control_get (SelDevice *device, guint32 id, gint *value);
gboolean sel_control_set (SelDevice *device, guint32 id, gint value);

G_END_DECLS
