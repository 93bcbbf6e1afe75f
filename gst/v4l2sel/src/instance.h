/* The instance of v4l2selsrc, for the files that make up the element.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/src/element.h"
#include "gst/v4l2sel/src/session.h"

G_BEGIN_DECLS

#define SEL_N_PICTURE_CONTROLS 4

/* The properties that only the source has. */
typedef struct {
  gchar *device;
  gchar *uri;
  SelIoMode io_mode;
  gboolean emulates_formats;
  gint input;
  gint norm;
  GstCaps *capture_caps;
  gchar *subdev;
  gint subdev_pad;
  guint subdev_stream;
  gchar *aspect;
  gboolean forces_aspect;

  GstStructure *extra_controls;
  /* Brightness, contrast, saturation and hue, for the next device. */
  gint picture[SEL_N_PICTURE_CONTROLS];
  guint pending_picture;
} SelOptions;

struct _GstV4l2SelSrc {
  GstPushSrc parent;

  /* Under the object lock. */
  SelProperties properties;
  SelOptions options;
  /* From READY on. */
  SelDevice *device;
  GArray *controls;
  GList *channels;
  SelSize bounds;
  GstCaps *plain_caps, *cropped_caps;
  GstClockTime min_latency, max_latency;

  /* For the thread that changes the state, and then the streaming thread. */
  SelCamera *camera;
  SelSession session;

  SelStream *stream;
};

G_END_DECLS
