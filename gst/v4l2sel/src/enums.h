/* The GTypes of the enumerations that the source has from v4l2src.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib-object.h>

G_BEGIN_DECLS

GType sel_io_mode_get_type (void);
GType sel_norm_get_type (void);
GType sel_device_flags_get_type (void);

G_END_DECLS
