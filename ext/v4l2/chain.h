/* Selection on a sub-device, carried down the links to the capture node.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/selector.h"

G_BEGIN_DECLS

/* Which sub-device crops. */
typedef struct {
  /* Entity name or path; NULL for the nearest one that can. */
  const gchar *name;
  /* -1 for whichever pad can. */
  gint pad;
  guint stream;
} SelSubdevChoice;

typedef struct _SelChain SelChain;

/* Leaves @result NULL, without an error, if no sub-device is named and the node
 * is not fed by one. */
gboolean sel_chain_open (SelPort *port, const SelSubdevChoice *choice,
    SelChain **result, GError **error);

/* Restores the graph. */
void sel_chain_free (SelChain *chain);

/* Its initial rectangle is the crop that the user had set. If no entity can
 * crop, the picture is the frame that reaches the node. */
SelSelector *sel_chain_selector (SelChain *chain);

/* Why the selector has no crop. */
const gchar *sel_chain_obstacle (const SelChain *chain);

/* What reaches the node as the user had set the graph. */
SelSize sel_chain_size (const SelChain *chain);
guint32 sel_chain_bus_code (const SelChain *chain);

/* Undoes our changes, and returns whether there were any. */
gboolean sel_chain_restore (SelChain *chain);

G_END_DECLS
