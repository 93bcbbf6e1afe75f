/* Turns the captured frame into the output buffer, in the cheapest way.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/src/session.h"

G_BEGIN_DECLS

/* Whether the frame in hand can be shown as the caps say. */
gboolean sel_deliver_accepts (const SelSession *session);

/* Uses up the frame in hand. Posts its errors, and the report when due. */
GstFlowReturn sel_deliver (SelSession *session, GstBuffer **output);

G_END_DECLS
