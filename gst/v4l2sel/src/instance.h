/* The instance of v4l2selsrc, for the files that make up the element.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/common/device-properties.h"
#include "gst/v4l2sel/common/frame-path.h"
#include "gst/v4l2sel/elements.h"
#include "gst/v4l2sel/src/delegated-crop.h"

G_BEGIN_DECLS

#define SEL_N_PICTURE_CONTROLS 4

/* The properties that only the source has. */
typedef struct {
  gchar *uri;
  gboolean emulates_formats;
  gint input;
  GstCaps *capture_caps;
  gchar *subdev;
  gint subdev_pad;
  guint subdev_stream;
  gchar *aspect;
  gboolean forces_aspect;
  gboolean reconnects;

  /* Brightness, contrast, saturation and hue, for the next device. */
  gint picture[SEL_N_PICTURE_CONTROLS];
  guint pending_picture;
} SelSrcProperties;

struct _GstV4l2SelSrc {
  GstPushSrc parent;

  /* Under the object lock. */
  SelProperties properties;
  SelDeviceProperties node;
  SelSrcProperties props;
  /* From READY on. */
  GList *channels;
  /* The values that were set, by id, for a camera that comes back. */
  GHashTable *set_controls;
  SelSize bounds;
  GstCaps *plain_caps, *cropped_caps;
  GstClockTime min_latency, max_latency;

  /* Atomic. Frames may have waited in the driver through a pause. */
  gboolean has_paused;
  /* Atomic. The thread that is pausing the element just now, or NULL. */
  GThread *pausing_thread;

  /* For the thread that changes the state, and then the streaming thread. */
  SelCameraConfig config;
  /* NULL while it is unplugged; its identity is then all that is left. */
  SelCamera *camera;
  gchar *identity;
  SelStream *stream;

  /* Between start and stop. reconfigure.c keeps these in step. */
  SelSettings asked;
  SelActiveSettings active;
  SelPlan plan;
  SelOutputCaps output;
  SelCapture capture;
  SelDelegatedCrop delegated;
  /* An error has left them half made. */
  gboolean has_failed;
  /* The camera is to be waited for. */
  gboolean is_disconnected, has_warned_of_absence;

  /* When the wait for the next frame began, or the last pause ended. */
  GstClockTime waiting_since;

  /* Downstream asked for a negotiation while there was no camera. */
  gboolean lacks_allocation;

  SelFramePath path;
  /* For software while the driver fills downstream's pool. */
  GstBufferPool *spare_pool;
};

/* The caps that go downstream. */
static inline GstCaps *
sel_src_sent_caps (GstV4l2SelSrc *self)
{
  if (self->output.dmabuf_caps)
    return self->output.dmabuf_caps;
  return self->delegated.caps ? self->delegated.caps : self->output.caps;
}

/* The parts of the class that have files of their own. */
void sel_src_properties_install (GObjectClass *klass);
void sel_src_properties_init (SelSrcProperties *props);
void sel_src_properties_clear (SelSrcProperties *props);
void sel_src_uri_handler_init (gpointer interface, gpointer unused);
GstFlowReturn sel_src_create (GstV4l2SelSrc *self, GstBuffer **output);

G_END_DECLS
