/* What both elements agree with downstream: the pool that software writes to.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/video.h>

#include "gst/v4l2sel/common/neighbours.h"

G_BEGIN_DECLS

/* What downstream has agreed to. */
typedef struct {
  /* Of the output caps. */
  GstVideoInfo info;
  /* Its caps have memory:DMABuf, so no copy in system memory will do. */
  gboolean needs_dmabuf;
  gboolean offers_pool;
  /* The metas that it says it reads, and those of them that it is known to. */
  SelMetas advertised, known;
  /* How many buffers it may hold, up to as many as a driver can have. */
  guint min_buffers;
} SelDownstream;

/* Reads all but the info from the answered @allocation query. */
void sel_downstream_update (
    SelDownstream *downstream, GstPad *srcpad, GstQuery *allocation);

/* Puts a configured, inactive pool for frames of @info first in the answered
 * @allocation query: downstream's if @may_borrow and it takes the
 * configuration, else a new one. */
gboolean sel_allocation_decide_pool (
    GstQuery *allocation, const GstVideoInfo *info, gboolean may_borrow);

void sel_allocation_remove_pools (GstQuery *allocation);

/* Whether queries and events fail to reach downstream for the time being. */
gboolean sel_pad_is_flushing (GstPad *srcpad);

G_END_DECLS
