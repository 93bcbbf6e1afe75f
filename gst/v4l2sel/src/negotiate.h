/* Agrees on caps with downstream and on a capture with the camera.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/src/session.h"

G_BEGIN_DECLS

/* Asks downstream, and negotiates if it no longer suits the session's caps.
 * Both calls leave the caps to send in the session, or post an error. */
gboolean sel_negotiation_follow_peer (SelSession *session);

/* Stops the stream, and chooses format, size and rate from the beginning. */
gboolean sel_negotiation_restart (SelSession *session);

G_END_DECLS
