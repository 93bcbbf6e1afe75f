/* Makes the output caps of a session.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/src/session.h"

G_BEGIN_DECLS

/* The field and the colorimetry to ask the driver for. */
guint32 sel_caps_wanted_field (
    const GstStructure *allowed, gboolean is_alternate);
GstVideoColorimetry sel_caps_wanted_colorimetry (const GstStructure *allowed);

/* The output shape, within @allowed, for the session's rectangle. */
SelShape sel_caps_choose_shape (
    const SelSession *session, const GstStructure *allowed);

/* The fixed caps for the session's format, rate and plan. Whatever else
 * @allowed names is kept; whether downstream takes them is left open. */
GstCaps *sel_caps_describe (
    const SelSession *session, const GstStructure *allowed);

/* What downstream allows of the session's caps at any size, or NULL. */
GstStructure *sel_caps_reopen (const SelSession *session);

/* Whether the first field in time is the bottom one, for a buffer of @field. */
gboolean sel_caps_is_bottom_first (const SelSession *session, guint32 field);

G_END_DECLS
