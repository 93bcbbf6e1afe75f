/* The image-orientation tag, for `video-direction=auto`.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/common/properties.h"

G_BEGIN_DECLS

/* Starts zeroed, and belongs to the streaming thread. */
typedef struct {
  /* The last event with the tag, and whether the one that went out says that
   * the picture is upright: a sink must not turn it again. */
  GstEvent *event;
  gboolean is_rewritten;
} SelOrientationTag;

void sel_orientation_tag_reset (
    SelOrientationTag *tag, SelProperties *properties);

/* Takes a tag @event, and returns the one for downstream. */
GstEvent *sel_orientation_tag_take (
    SelOrientationTag *tag, SelProperties *properties, GstEvent *event);

/* Sends the tag again if `video-direction` has become `auto`, or ceased to be.
 */
void sel_orientation_tag_update (
    SelOrientationTag *tag, SelProperties *properties, GstPad *srcpad);

G_END_DECLS
