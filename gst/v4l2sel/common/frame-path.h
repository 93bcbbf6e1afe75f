/* The one path of a frame: it is passed on, viewed or converted.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/common/allocation.h"
#include "gst/v4l2sel/common/jpeg.h"
#include "gst/v4l2sel/common/settings.h"
#include "gst/v4l2sel/common/view.h"

G_BEGIN_DECLS

/* The cheapest comes first. */
typedef enum {
  /* The buffer goes out as it is, or with a border painted into it. */
  SEL_ACTION_PASS,
  /* Some of its rows go out, as an ordinary buffer. */
  SEL_ACTION_VIEW_OF_ROWS,
  /* Its memory goes out, and metas tell where the picture lies. */
  SEL_ACTION_VIEW_BY_OFFSETS,
  SEL_ACTION_VIEW_BY_CROP_META,
  /* Metas could tell that, but `zero-copy` has the picture copied. */
  SEL_ACTION_COPY,
  /* Software writes a new buffer, in the format of the output. */
  SEL_ACTION_CONVERT,
} SelAction;

#define SEL_ACTION_IS_VIEW(action) \
  ((action) > SEL_ACTION_PASS && (action) < SEL_ACTION_COPY)

/* The frame was damaged, and gives no output. */
#define SEL_FLOW_DROPPED GST_FLOW_CUSTOM_SUCCESS

/* Downstream needs a DMABuf, and the work has given none. */
#define SEL_FLOW_NO_DMABUF GST_FLOW_CUSTOM_ERROR

/* What to tell the user then. */
void sel_set_no_dmabuf_error (GError **error);

/* Starts zeroed but for @element, and belongs to the streaming thread. */
typedef struct {
  GstElement *element;
  SelDownstream downstream;
  SelConverter *converter;
  SelJpeg jpeg;
  SelViewPool *views;
  const gchar *logged;
} SelFramePath;

void sel_frame_path_reset (SelFramePath *path);

/* Here, a plan's window counts in the frame's picture. */
SelAction sel_frame_path_choose (SelFramePath *path, const SelFrame *frame,
    const SelPlan *plan, const SelSettings *settings);

/* Carries out @plan by the @action that was chosen for it. A new buffer comes
 * from @pool, and gets the frame's times and metas. Posts its errors. */
GstFlowReturn sel_frame_path_run (SelFramePath *path, const SelFrame *frame,
    const SelPlan *plan, SelAction action, const SelSettings *settings,
    GstBufferPool *pool, GstBuffer **output);

/* Only the pixels: carries out @plan into the mapped @dest. */
gboolean sel_frame_path_convert (SelFramePath *path, const SelFrame *frame,
    const SelPlan *plan, const SelSettings *settings, gboolean converts,
    GstVideoFrame *dest);

/* @plan in the rows and columns that the frame's buffer stores. */
SelPlan sel_frame_stored_plan (const SelFrame *frame, const SelPlan *plan);

G_END_DECLS
