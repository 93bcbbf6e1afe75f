/* Follows the properties while frames flow.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/src/session.h"

G_BEGIN_DECLS

/* Brings plan, caps and capture up to date, each only if it has to change. If
 * that stops the stream, the frame in hand is gone. Posts its errors. */
GstFlowReturn sel_live_follow (SelSession *session);

/* Has the base class send the session's caps, and ask for an allocation. */
GstFlowReturn sel_live_send_caps (SelSession *session);

G_END_DECLS
