/* Selection on a sub-device, carried down the links to the capture node.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/selection/selector.h"

G_BEGIN_DECLS

/* Which sub-device crops. */
typedef struct {
  /* Entity name or path; NULL for the nearest one that can. */
  gchar *name;
  /* -1 for whichever pad can. */
  gint pad;
  guint stream;
} SelSubdevConfig;

typedef struct _SelSubdevSelector SelSubdevSelector;

/* Leaves @result NULL, without an error, if no sub-device is named and the node
 * is not fed by one. */
gboolean sel_subdev_selector_open (SelQueue *queue, SelSelector *node,
    SelQuirks quirks, const SelSubdevConfig *config, SelSubdevSelector **result,
    GError **error);

/* Restores the graph. */
void sel_subdev_selector_free (SelSubdevSelector *self);

/* Its default_crop rectangle is the crop that the user had set. If no entity
 * can crop, the picture is the frame that reaches the node. */
SelSelector *sel_subdev_selector_upcast (SelSubdevSelector *self);

/* Why the selector has no crop. */
const gchar *sel_subdev_selector_obstacle (const SelSubdevSelector *self);

/* What reaches the node as the user had set the graph. The size is a frame's,
 * in the field order that the queue asks for. */
SelSize sel_subdev_selector_size (const SelSubdevSelector *self);
const struct v4l2_mbus_framefmt *sel_subdev_selector_format (
    const SelSubdevSelector *self);

/* Undoes our changes, and returns whether there were any. */
gboolean sel_subdev_selector_restore (SelSubdevSelector *self);

G_END_DECLS
