/* Has the camera cut out the rectangle of a v4l2selcrop downstream.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/src/session.h"

G_BEGIN_DECLS

/* While a cut is made, the session's plan is to pass the capture on, and its
 * `cut_caps` stand in for its caps. These post their errors. */

/* Makes, keeps or ends a cut, as the pipeline now allows. */
gboolean sel_cut_review (SelSession *session);

/* Ends the cut if it no longer serves, or if @is_in_the_way. */
gboolean sel_cut_check (SelSession *session, gboolean is_in_the_way);

G_END_DECLS
