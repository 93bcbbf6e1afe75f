/* Property values from untrusted text.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

#include "gst/geometry/aspect.h"

G_BEGIN_DECLS

/* Sets @value, which has the type of @pspec. FALSE unless @text is valid UTF-8
 * and says a value within the property's range. */
gboolean sel_parse_value (GValue *value, const gchar *text, GParamSpec *pspec);

/* "n/d" or "n", with both terms above zero. */
gboolean sel_parse_aspect (const gchar *text, SelAspect *aspect);

G_END_DECLS
