/* One of a device's queues: its format, its frame rate and its buffer calls.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/device/device.h"
#include "ext/v4l2/format/layout.h"

G_BEGIN_DECLS

typedef struct {
  /* Not owned. */
  SelDevice *device;
  guint32 type;

  /* What every sel_queue_set_size() asks for. Zero leaves it to the driver. */
  const SelFormat *format;
  guint32 field;
  GstVideoColorimetry colorimetry;
  gint stride;
  /* The order of V4L2_FIELD_INTERLACED, which depends on the TV standard. */
  gboolean is_bottom_field_first;

  /* What the driver last answered. */
  SelBufferLayout layout;
  /* With EPROTO: the value in that answer that cannot be true. */
  const gchar *bad_value;
} SelQueue;

/* Both update the layout. EPROTO if it is impossible, EMEDIUMTYPE if the driver
 * chose another pixel format. */
gint sel_queue_set_size (SelQueue *queue, SelSize size);
gint sel_queue_get_format (SelQueue *queue);

/* Sets @error for a @failure of the two above. Returns FALSE. */
gboolean sel_queue_fail (const SelQueue *queue, gint failure, GError **error);

/* Sends @request (G_FMT, TRY_FMT or S_FMT), in the multi-planar form whatever
 * the queue's type. */
gint sel_queue_format_ioctl (
    SelQueue *queue, gulong request, struct v4l2_pix_format_mplane *pix);

/* Whether a format that the driver lists for the media bus format @bus_code (0:
 * any) is @fourcc, or has one of @flags. */
gboolean sel_queue_lists_format (
    SelQueue *queue, guint32 bus_code, guint32 fourcc, guint32 flags);

/* The frame rate, and whether it can be set. */
SelRate sel_queue_get_rate (SelQueue *queue, gboolean *is_settable);

/* Returns the rate that results. */
SelRate sel_queue_set_rate (SelQueue *queue, SelRate rate);

SelRate sel_rate_from_interval (struct v4l2_fract interval);

/* A struct v4l2_buffer in the multi-planar form, whatever the queue's type. */
typedef struct {
  struct v4l2_buffer buffer;
  struct v4l2_plane planes[VIDEO_MAX_PLANES];
} SelBufferMessage;

/* Sends @request (QUERYBUF, QBUF or DQBUF) for memory of type @memory. */
gint sel_queue_buffer_ioctl (
    SelQueue *queue, gulong request, guint32 memory, SelBufferMessage *message);

/* Whether the first field in time is the bottom one, for a buffer of @field. */
gboolean sel_queue_is_bottom_first (const SelQueue *queue, guint32 field);

/* Gives @buffer the driver's timestamp as its PTS, the sequence number as its
 * offset, and flags: CORRUPTED, DELTA_UNIT and those for fields. */
void sel_queue_describe (
    const SelQueue *queue, const struct v4l2_buffer *from, GstBuffer *buffer);

G_END_DECLS
