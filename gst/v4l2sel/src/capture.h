/* Has the camera capture for the session's plan.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/src/session.h"

G_BEGIN_DECLS

/* Replaces the session's rectangle by the driver's rounding of it, if the
 * constraint accepts that. The stream must be stopped. */
void sel_capture_round_rect (SelSession *session);

/* Stops the stream, and sets the camera up: for this plan alone, or if the
 * session is wide for any that may follow. */
gboolean sel_capture_set_up (SelSession *session, GError **error);

/* Whether the running capture will do for the plan, with no loss of detail that
 * another could avoid. */
gboolean sel_capture_serves (const SelSession *session);

/* Moves the hardware's crop under a running stream. If that fails, the capture
 * has to be set up again. */
gboolean sel_capture_move_live (SelSession *session);

/* Whether the hardware leaves nothing to do but the border. */
gboolean sel_capture_is_complete (const SelSession *session);

/* Starts the stream unless it is running. */
gboolean sel_capture_start (SelSession *session, GError **error);

G_END_DECLS
