/* The sink's instance, for the files that make up the element.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/display.h"
#include "gst/v4l2sel/common/device-properties.h"
#include "gst/v4l2sel/common/frame-path.h"
#include "gst/v4l2sel/elements.h"
#include "gst/v4l2sel/sink/format.h"
#include "gst/v4l2sel/sink/memory.h"
#include "gst/v4l2sel/sink/selection.h"

G_BEGIN_DECLS

struct _GstV4l2SelSink {
  GstVideoSink parent;

  /* Under the object lock. */
  SelProperties properties;
  SelDeviceProperties node;
  gint output;
  GstCaps *output_caps;
  /* From READY on: the display's size, if it is known, and what the sink takes.
   */
  SelSize bounds;
  GstCaps *caps;

  /* For the thread that changes the state, and then the streaming thread. */
  SelDisplay *display;
  SelSinkMemory memory;

  /* From PAUSED on. */
  SelSinkInput input;
  SelSinkFormat format;
  SelSinkSelection selection;
  SelSettings asked;
  SelActiveSettings active;
  SelFramePath path;
  /* A whole frame, for a device that wants its fields apart. */
  GstBuffer *scratch;
  /* It is on the display already when it comes to be rendered. */
  GstBuffer *prerolled;
};

/* The parts of the class that have files of their own. */
void sel_sink_properties_install (GObjectClass *klass);

/* Makes the display's size and the caps that it takes known to other threads.
 */
void sel_sink_publish (GstV4l2SelSink *self);

/* Sets the device up for the settings and for @frame, whose buffer may be NULL,
 * and marks the frame if it needs conversion. FALSE if that fails; with a
 * buffer, an error is posted. */
gboolean sel_sink_reconfigure (GstV4l2SelSink *self, SelFrame *frame);

/* Allocates the buffers for frames as the caps describe them. An error is left
 * for the first frame to find. */
void sel_sink_prepare (GstV4l2SelSink *self);

/* Posts its errors. */
GstFlowReturn sel_sink_show (GstV4l2SelSink *self, GstBuffer *buffer);

G_END_DECLS
