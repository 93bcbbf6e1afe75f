/* A viewer: the wheel zooms, dragging pans, and q quits.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

/* Usage: viewer [SOURCE [SINK]], both as for gst-launch-1.0. Video sinks send
 * mouse and keys upstream as navigation events, so no toolkit is needed. */

#include <math.h>

#include <gst/video/video.h>

#define ZOOM_STEP 1.25
#define MAX_ZOOM 64

enum {
  BUTTON_LEFT = 1,
  BUTTON_WHEEL_UP = 4,
  BUTTON_WHEEL_DOWN = 5,
};

typedef struct {
  GstElement *crop;
  /* ximagesink sends events from two threads. */
  GMutex lock;
  gdouble zoom, pan, tilt;
  gboolean is_dragging;
  /* Where the pointer last was, in widths and heights of the frame. */
  gdouble x, y;
} Viewer;

static void
apply (Viewer *viewer)
{
  viewer->zoom = CLAMP (viewer->zoom, 1, MAX_ZOOM);
  viewer->pan = CLAMP (viewer->pan, -1, 1);
  viewer->tilt = CLAMP (viewer->tilt, -1, 1);
  /* One call, so that no frame shows half of the change. */
  g_object_set (viewer->crop, "zoom", viewer->zoom, "pan", viewer->pan, "tilt",
      viewer->tilt, NULL);
}

static void
turn_wheel (Viewer *viewer, gdouble notches)
{
  viewer->zoom *= pow (ZOOM_STEP, notches);
  apply (viewer);
}

static void
follow_pointer (Viewer *viewer, GstPad *pad, GstEvent *event)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  GstVideoInfo info;
  gdouble x, y;

  if (!caps || !gst_video_info_from_caps (&info, caps) ||
      !gst_navigation_event_get_coordinates (event, &x, &y))
    return;
  x /= info.width;
  y /= info.height;

  /* From -1 to 1, the window travels zoom - 1 times its own size. */
  if (viewer->is_dragging && viewer->zoom > 1) {
    viewer->pan -= 2 * (x - viewer->x) / (viewer->zoom - 1);
    viewer->tilt -= 2 * (y - viewer->y) / (viewer->zoom - 1);
    apply (viewer);
  }
  viewer->x = x;
  viewer->y = y;
}

static void
handle_button (Viewer *viewer, GstEvent *event, gboolean is_down)
{
  gint button = 0;

  gst_navigation_event_parse_mouse_button_event (event, &button, NULL, NULL);
  if (button == BUTTON_LEFT)
    viewer->is_dragging = is_down;
  else if (is_down &&
      (button == BUTTON_WHEEL_UP || button == BUTTON_WHEEL_DOWN))
    turn_wheel (viewer, button == BUTTON_WHEEL_UP ? 1 : -1);
}

static void
handle_key (Viewer *viewer, GstEvent *event)
{
  const gchar *key = NULL;

  gst_navigation_event_parse_key_event (event, &key);
  if (g_strcmp0 (key, "q") == 0)
    gst_element_post_message (viewer->crop,
        gst_message_new_application (
            GST_OBJECT (viewer->crop), gst_structure_new_empty ("quit")));
}

/* On the source pad, positions are still those of the output frame. */
static GstPadProbeReturn
on_event (GstPad *pad, GstPadProbeInfo *info, gpointer viewer)
{
  GstEvent *event = GST_PAD_PROBE_INFO_EVENT (info);
  gdouble notches = 0;

  if (GST_EVENT_TYPE (event) != GST_EVENT_NAVIGATION)
    return GST_PAD_PROBE_OK;

  GstNavigationEventType type = gst_navigation_event_get_type (event);
  g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&((Viewer *) viewer)->lock);

  follow_pointer (viewer, pad, event);
  switch (type) {
    case GST_NAVIGATION_EVENT_MOUSE_BUTTON_PRESS:
    case GST_NAVIGATION_EVENT_MOUSE_BUTTON_RELEASE:
      handle_button (
          viewer, event, type == GST_NAVIGATION_EVENT_MOUSE_BUTTON_PRESS);
      break;
    case GST_NAVIGATION_EVENT_MOUSE_SCROLL:
      gst_navigation_event_parse_mouse_scroll_event (
          event, NULL, NULL, NULL, &notches);
      turn_wheel (viewer, notches);
      break;
    case GST_NAVIGATION_EVENT_KEY_PRESS:
      handle_key (viewer, event);
      break;
    default:
      break;
  }
  return GST_PAD_PROBE_OK;
}

static void
print_report (GstMessage *message)
{
  const GValue *active =
      gst_structure_get_value (gst_message_get_structure (message), "active");
  gint rect[4];

  for (guint i = 0; i < G_N_ELEMENTS (rect); i++)
    rect[i] = g_value_get_int (gst_value_array_get_value (active, i));
  g_print ("Showing %dx%d at %d,%d\n", rect[2], rect[3], rect[0], rect[1]);
}

/* Returns the error that ended the show, if one did. */
static GError *
watch (GstBus *bus)
{
  for (GError *error = NULL;;) {
    g_autoptr (GstMessage) message =
        gst_bus_timed_pop_filtered (bus, GST_CLOCK_TIME_NONE,
            GST_MESSAGE_ELEMENT | GST_MESSAGE_APPLICATION | GST_MESSAGE_EOS |
                GST_MESSAGE_ERROR);

    if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR)
      gst_message_parse_error (message, &error, NULL);
    if (GST_MESSAGE_TYPE (message) != GST_MESSAGE_ELEMENT)
      return error;
    if (gst_message_has_name (message, "v4l2sel-selection"))
      print_report (message);
  }
}

static GError *
show (GstElement *pipeline)
{
  g_autoptr (GstElement) crop =
      gst_bin_get_by_name (GST_BIN (pipeline), "view");
  g_autoptr (GstPad) pad = gst_element_get_static_pad (crop, "src");
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);
  Viewer viewer = { .crop = crop, .zoom = 1 };

  g_mutex_init (&viewer.lock);
  gst_pad_add_probe (
      pad, GST_PAD_PROBE_TYPE_EVENT_UPSTREAM, on_event, &viewer, NULL);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);

  GError *error = watch (bus);

  gst_element_set_state (pipeline, GST_STATE_NULL);
  g_mutex_clear (&viewer.lock);
  return error;
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);

  g_autoptr (GError) error = NULL;
  g_autofree gchar *description = g_strdup_printf (
      "%s ! v4l2selcrop name=view ! videoconvert ! %s",
      argc > 1 ? argv[1] : "v4l2selsrc", argc > 2 ? argv[2] : "autovideosink");
  g_autoptr (GstElement) pipeline = gst_parse_launch (description, &error);

  if (!error)
    error = show (pipeline);
  if (error)
    g_printerr ("%s\n", error->message);
  return error ? 1 : 0;
}
