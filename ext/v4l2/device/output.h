/* The outputs of a device, and the size of what they send.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/device/input.h"

G_BEGIN_DECLS

gboolean sel_output_select (SelDevice *device, guint index, GError **error);

/* What the current output sends. */
SelSignal sel_output_get_signal (SelDevice *device);

G_END_DECLS
