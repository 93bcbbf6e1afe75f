/* The caps that v4l2selsink takes.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/display.h"

G_BEGIN_DECLS

GstCaps *sel_sink_caps_template (void);

/* What @display can be sent, with what needs no work first. @pinned is the
 * `output-caps`, or NULL. Once frames have gone out in a format, @kept is that.
 */
GstCaps *sel_sink_caps_of_display (
    const SelDisplay *display, const GstCaps *pinned, const SelFormat *kept);

/* Whether @format is one that the sink writes, and that @pinned allows. */
gboolean sel_sink_caps_allow (const GstCaps *pinned, const SelFormat *format);

/* Whether software can make frames in @format, rather than only copy them. */
gboolean sel_format_is_drawable (const SelFormat *format);

G_END_DECLS
