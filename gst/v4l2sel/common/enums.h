/* The GTypes of the enumerations in the elements' properties.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib-object.h>

G_BEGIN_DECLS

/* Defines `GType function (void)` for the static array @values. */
#define SEL_DEFINE_ENUM_TYPE(function, name, values) \
  GType function (void) \
  { \
    static gsize type; \
    if (g_once_init_enter (&type)) \
      g_once_init_leave (&type, g_enum_register_static (name, values)); \
    return type; \
  }

GType sel_fit_get_type (void);
GType sel_constraint_get_type (void);
GType sel_backend_get_type (void);
GType sel_zero_copy_get_type (void);
GType sel_method_get_type (void);
GType sel_io_mode_get_type (void);
GType sel_norm_get_type (void);
GType sel_device_flags_get_type (void);

G_END_DECLS
