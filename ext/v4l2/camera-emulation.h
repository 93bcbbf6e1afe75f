/* What libv4l2 does to a camera's picture when it converts it.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/camera.h"

G_BEGIN_DECLS

/* Sets the node to its default rectangles, and has libv4l2 convert from then
 * on. No rectangle can be set while it does. */
void sel_camera_begin_emulation (SelCamera *camera);

/* The part of the default picture that is left in the converted frames. */
SelRect sel_camera_emulated_crop (SelCamera *camera);

/* Corrects the colorimetry in the queue's layout, which is of YUV. */
void sel_camera_label_emulated_yuv (SelCamera *camera);

G_END_DECLS
