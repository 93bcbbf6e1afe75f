/* A bare V4L2 client, with which the simulator itself is tested.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "tests/sim/sim.h"

#include <errno.h>
#include <fcntl.h>
#include <gst/check/gstcheck.h>
#include <linux/videodev2.h>
#include <poll.h>
#include <sys/mman.h>
#include <unistd.h>

#define VIDEO0 "/dev/video0"
#define CAPTURE V4L2_BUF_TYPE_VIDEO_CAPTURE
#define OUTPUT V4L2_BUF_TYPE_VIDEO_OUTPUT
#define CROP V4L2_SEL_TGT_CROP
#define COMPOSE V4L2_SEL_TGT_COMPOSE
#define RECT(...) ((SimRect){ __VA_ARGS__ })

#define assert_rect(rect, ...) \
  client_assert_rect (rect, RECT (__VA_ARGS__), __LINE__)
#define assert_error(call, error) ck_assert_int_eq (call, error)
#define assert_ok(call) ck_assert_int_eq (call, 0)

/* One queue of a node. Calls return 0 or an errno value. */
typedef struct {
  gint fd;
  guint32 type;
  struct v4l2_buffer buffer; /* the last one dequeued */
  struct v4l2_plane planes[VIDEO_MAX_PLANES];
} Client;

void client_assert_rect (SimRect rect, SimRect wanted, gint line);
gint client_call (gint fd, gulong request, gpointer arg);

/* Loads @spec unless it is NULL, and opens the CAPTURE queue of /dev/video0. */
Client client_open (const gchar *spec);
Client client_output (const Client *capture);

/* Returns the size that the driver chose. A @fourcc of 0 is its first. */
SimRect client_set_format (
    Client *client, guint32 fourcc, gint width, gint height);
SimRect client_size (Client *client);
gint client_select (
    Client *client, guint32 target, guint32 flags, SimRect rect);
SimRect client_target (Client *client, guint32 target);

gint client_request (Client *client, guint count);
gint client_queue (Client *client, guint index);
gint client_start (Client *client);
gint client_stop (Client *client);
gint client_poll (Client *client, gint events, gint milliseconds);
gint client_dequeue (Client *client);

/* Waits for a buffer, and queues it again. */
gint client_cycle (Client *client);

/* Maps client->buffer, which the test's end unmaps. */
GstVideoFrame client_frame (Client *client, GstVideoFormat format);

/* How far the next frame is from showing @window. */
SimDifference client_compare (Client *client, GstVideoFormat format,
    SimPattern pattern, SimWindow window);
