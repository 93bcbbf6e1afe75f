/* A video node's crop and compose as they were found, to be put back.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/selection/selector.h"

G_BEGIN_DECLS

/* A rectangle that the node lacks is empty. */
typedef struct {
  SelRect bounds, crop, compose;
  /* The rectangles may be valid with this format only. */
  struct v4l2_pix_format_mplane format;
} SelSnapshot;

SelSnapshot sel_snapshot_take (SelSelector *node, SelQueue *queue);

/* Sets nothing if both rectangles are as they were. */
void sel_snapshot_restore (
    const SelSnapshot *snapshot, SelSelector *node, SelQueue *queue);

G_END_DECLS
