/* An open video node.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "ext/v4l2/device/device.h"

#include <fcntl.h>
#include <glib/gi18n-lib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "ext/v4l2/debug.h"
#include "ext/v4l2/device/libv4l2.h"
#include "ext/v4l2/device/nodes.h"

GST_DEBUG_CATEGORY (sel_v4l2_debug);

#define OPEN_FLAGS (O_RDWR | O_NONBLOCK | O_CLOEXEC | O_NOCTTY)
#define MAX_INTERRUPTIONS 1000
#define CAPTURE_CAPS (V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_VIDEO_CAPTURE_MPLANE)
#define OUTPUT_CAPS (V4L2_CAP_VIDEO_OUTPUT | V4L2_CAP_VIDEO_OUTPUT_MPLANE)
#define MPLANE_CAPS \
  (V4L2_CAP_VIDEO_CAPTURE_MPLANE | V4L2_CAP_VIDEO_OUTPUT_MPLANE | \
      V4L2_CAP_VIDEO_M2M_MPLANE)
#define M2M_CAPS (V4L2_CAP_VIDEO_M2M | V4L2_CAP_VIDEO_M2M_MPLANE)

/* libv4l2 gives a device's place in its table away while still closing it. */
static GMutex libv4l2_table_lock;

static gint
call_ioctl (
    gint fd, gboolean through_libv4l2, gulong request, gpointer argument)
{
  gint failure = EINTR;

  for (gint i = 0; i < MAX_INTERRUPTIONS && failure == EINTR; i++) {
    gint result = through_libv4l2 ? v4l2_ioctl (fd, request, argument)
                                  : ioctl (fd, request, argument);

    failure = result < 0 ? errno : 0;
  }
  GST_TRACE ("fd %d, ioctl %lu: %s", fd, (gulong) _IOC_NR (request),
      g_strerror (failure));
  return failure;
}

gint
sel_ioctl (gint fd, gulong request, gpointer argument)
{
  return call_ioctl (fd, FALSE, request, argument);
}

static gboolean
goes_through_libv4l2 (SelDevice *device)
{
  return device->can_convert ? sel_device_is_converting (device)
                             : device->uses_libv4l2;
}

gint
sel_device_ioctl (SelDevice *device, gulong request, gpointer argument)
{
  return call_ioctl (
      device->fd, goes_through_libv4l2 (device), request, argument);
}

gssize
sel_device_read (SelDevice *device, gpointer data, gsize size)
{
  return goes_through_libv4l2 (device) ? v4l2_read (device->fd, data, size)
                                       : read (device->fd, data, size);
}

static gboolean
means_gone (gint failure)
{
  return failure == ENODEV || failure == ENXIO;
}

gboolean
sel_device_is_gone (SelDevice *device)
{
  struct v4l2_capability reply = { 0 };

  return means_gone (sel_ioctl (device->fd, VIDIOC_QUERYCAP, &reply));
}

static void
replace_file (SelDevice *device, const gchar *path)
{
  gint fd = open (path, OPEN_FLAGS);

  if (fd < 0)
    return;
  dup3 (fd, device->fd, O_CLOEXEC);
  close (fd);
}

void
sel_device_reopen (SelDevice *device)
{
  replace_file (device, device->path);
}

void
sel_device_abandon (SelDevice *device)
{
  replace_file (device, "/dev/null");
}

void
sel_device_set_converting (SelDevice *device, gboolean converting)
{
  g_atomic_int_set (&device->is_converting, converting && device->can_convert);
}

gboolean
sel_device_is_converting (SelDevice *device)
{
  return g_atomic_int_get (&device->is_converting);
}

guint32
sel_device_capture_type (const SelDevice *device)
{
  return device->is_mplane ? V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE
                           : V4L2_BUF_TYPE_VIDEO_CAPTURE;
}

guint32
sel_device_output_type (const SelDevice *device)
{
  return device->is_mplane ? V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE
                           : V4L2_BUF_TYPE_VIDEO_OUTPUT;
}

gchar *
sel_driver_text (gconstpointer field, gsize size)
{
  return g_utf8_make_valid (field, (gssize) strnlen (field, size));
}

gboolean
sel_device_fail (
    const SelDevice *device, const gchar *call, gint failure, GError **error)
{
  GST_INFO ("%s on %s: %s", call, device->path, g_strerror (failure));
  if (means_gone (failure))
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
        _ ("Device %s was disconnected. Plug it in and start again."),
        device->path);
  else if (failure == EBUSY)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_BUSY,
        _ ("Device %s is busy. Stop the other program that uses it."),
        device->path);
  else if (failure == ENOSPC)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT,
        _ ("The bus of device %s lacks the bandwidth. Choose a smaller size, a "
           "lower frame rate or a compressed format."),
        device->path);
  else
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_FAILED,
        _ ("Device %s failed in %s: %s. The kernel log may say why."),
        device->path, call, g_strerror (failure));
  return FALSE;
}

gboolean
sel_device_fail_bad_value (
    const SelDevice *device, const gchar *what, GError **error)
{
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_FAILED,
      _ ("The driver of device %s reported an impossible value (%s). Try "
         "another format, or a newer kernel."),
      device->path, what);
  return FALSE;
}

static void
fail_to_open (const SelDevice *device, gint failure, GError **error)
{
  if (failure == ENOENT || means_gone (failure))
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
        _ ("Device %s does not exist. Connect it, or set the \"device\" "
           "property to another."),
        device->path);
  else if (failure == EACCES || failure == EPERM)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_AUTHORIZED,
        _ ("No permission to open device %s. Add your user to the \"video\" "
           "group."),
        device->path);
  else if (failure == EBUSY)
    sel_device_fail (device, "open", failure, error);
  else
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_OPEN_READ_WRITE,
        _ ("Could not open device %s: %s. Check the \"device\" property."),
        device->path, g_strerror (failure));
}

static gchar *
make_identity (const gchar *path, const struct v4l2_capability *reply)
{
  g_autofree gchar *card = SEL_DRIVER_TEXT (reply->card);
  g_autofree gchar *bus = SEL_DRIVER_TEXT (reply->bus_info);
  g_autofree gchar *serial =
      sel_nodes_read_attribute (path, "device/../serial");
  g_autofree gchar *index = sel_nodes_read_attribute (path, "index");

  return g_strdup_printf ("%s at %s, serial %s, node %s, %x", card, bus, serial,
      index, reply->device_caps);
}

gchar *
sel_device_find (const gchar *identity)
{
  g_auto (GStrv) paths = sel_nodes_list (SEL_VIDEO_NODES);

  for (GStrv path = paths; *path; path++) {
    struct v4l2_capability reply = { 0 };
    gint fd = open (*path, OPEN_FLAGS);

    if (fd < 0)
      continue;
    sel_ioctl (fd, VIDIOC_QUERYCAP, &reply);
    close (fd);

    g_autofree gchar *own = make_identity (*path, &reply);

    if (g_str_equal (own, identity))
      return g_strdup (*path);
  }
  return NULL;
}

static gboolean
identify (SelDevice *device, SelDeviceRole role, GError **error)
{
  struct v4l2_capability reply = { 0 };

  if (sel_ioctl (device->fd, VIDIOC_QUERYCAP, &reply) == 0)
    device->capabilities = reply.capabilities & V4L2_CAP_DEVICE_CAPS
        ? reply.device_caps
        : reply.capabilities;
  device->name = SEL_DRIVER_TEXT (reply.card);
  device->identity = make_identity (device->path, &reply);
  device->is_mplane = (device->capabilities & MPLANE_CAPS) != 0;

  if (device->capabilities &
      (role == SEL_DEVICE_M2M             ? M2M_CAPS
              : role == SEL_DEVICE_OUTPUT ? OUTPUT_CAPS
                                          : CAPTURE_CAPS))
    return TRUE;
  if (role == SEL_DEVICE_OUTPUT)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        _ ("%s is not a video output device, or is a v4l2loopback that another "
           "program writes to. \"v4l2-ctl --list-devices\" shows the others."),
        device->path);
  else if (role == SEL_DEVICE_M2M)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        _ ("%s is not a memory-to-memory video device. \"v4l2-ctl "
           "--list-devices\" shows the others."),
        device->path);
  else
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        _ ("%s is not a video capture device. \"v4l2-ctl --list-devices\" "
           "shows the others."),
        device->path);
  return FALSE;
}

/* libv4l2 hides the multi-planar API, so such nodes do without it. So does any
 * node beyond the 16 that it can hold. */
static void
attach_libv4l2 (SelDevice *device, SelDeviceRole role)
{
  gboolean converts = role == SEL_DEVICE_CAPTURE_EMULATED;

  if (device->is_mplane || role == SEL_DEVICE_M2M || role == SEL_DEVICE_OUTPUT)
    return;
  g_mutex_lock (&libv4l2_table_lock);
  device->uses_libv4l2 =
      v4l2_fd_open (device->fd, converts ? 0 : V4L2_DISABLE_CONVERSION) >= 0;
  g_mutex_unlock (&libv4l2_table_lock);
  device->can_convert = device->uses_libv4l2 && converts;
}

static gpointer
init_debug (gpointer unused)
{
  GST_DEBUG_CATEGORY_INIT (
      sel_v4l2_debug, "v4l2seldevice", 0, "V4L2 calls of v4l2sel");
  return NULL;
}

SelDevice *
sel_device_open (const gchar *path, SelDeviceRole role, GError **error)
{
  static GOnce once = G_ONCE_INIT;
  g_autoptr (SelDevice) device = g_atomic_rc_box_new0 (SelDevice);

  g_once (&once, init_debug, NULL);
  device->path = g_utf8_make_valid (path, -1);
  device->fd = open (path, OPEN_FLAGS);
  if (device->fd < 0) {
    fail_to_open (device, errno, error);
    return NULL;
  }
  if (!identify (device, role, error))
    return NULL;

  attach_libv4l2 (device, role);
  GST_INFO ("opened %s: %s", device->path, device->name);
  return g_steal_pointer (&device);
}

SelDevice *
sel_device_ref (SelDevice *device)
{
  return g_atomic_rc_box_acquire (device);
}

static void
clear_device (gpointer data)
{
  SelDevice *device = data;

  if (device->uses_libv4l2) {
    g_mutex_lock (&libv4l2_table_lock);
    v4l2_close (device->fd);
    g_mutex_unlock (&libv4l2_table_lock);
  } else if (device->fd >= 0) {
    close (device->fd);
  }
  g_free (device->path);
  g_free (device->name);
  g_free (device->identity);
}

void
sel_device_unref (SelDevice *device)
{
  g_atomic_rc_box_release_full (device, clear_device);
}

gboolean
sel_error_is_about_the_device (const GError *error)
{
  return g_error_matches (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_BUSY) ||
      g_error_matches (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND);
}
