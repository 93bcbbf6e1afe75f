/* An open video node.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <errno.h>
#include <gst/gst.h>
#include <linux/videodev2.h>

G_BEGIN_DECLS

/* Throughout this directory, a function that returns gint returns 0 or an
 * errno value, and every GError is a translated GST_RESOURCE_ERROR. */

typedef enum {
  SEL_DEVICE_CAPTURE,
  /* Capture, with libv4l2's converted formats beside the driver's own. */
  SEL_DEVICE_CAPTURE_EMULATED,
  SEL_DEVICE_M2M,
  SEL_DEVICE_OUTPUT,
} SelDeviceRole;

/* Frames a second. 0/1: unknown. */
typedef struct {
  gint n, d;
} SelRate;

#define SEL_RATE_UNKNOWN ((SelRate){ 0, 1 })

/* Reference counted. Read-only outside device.c. */
typedef struct {
  gint fd;
  gchar *path;
  gchar *name;
  /* Tells it from other devices, under whatever node number. */
  gchar *identity;
  guint32 capabilities;
  gboolean is_mplane;

  gboolean uses_libv4l2;
  gboolean can_convert;
  gint is_converting;
} SelDevice;

SelDevice *sel_device_open (
    const gchar *path, SelDeviceRole role, GError **error);
SelDevice *sel_device_ref (SelDevice *device);
void sel_device_unref (SelDevice *device);

guint32 sel_device_capture_type (const SelDevice *device);
guint32 sel_device_output_type (const SelDevice *device);

/* Whether calls go through libv4l2's conversion, where the role has it. While
 * they do, G_FMT is stale after S_SELECTION and only MMAP works, so it is on
 * for converted formats alone. */
void sel_device_set_converting (SelDevice *device, gboolean converting);
gboolean sel_device_is_converting (SelDevice *device);

/* Both try again when a signal interrupts them. */
gint sel_device_ioctl (SelDevice *device, gulong request, gpointer argument);
gint sel_ioctl (gint fd, gulong request, gpointer argument);

gssize sel_device_read (SelDevice *device, gpointer data, gsize size);

/* Whether it was unplugged. If it comes back, it has to be opened anew. */
gboolean sel_device_is_gone (SelDevice *device);

/* The first capture node with @identity, or NULL. */
gchar *sel_device_find (const gchar *identity);

/* Lets go of the node at once, though buffers may still refer to the device. */
void sel_device_abandon (SelDevice *device);

/* Puts a new file behind the same descriptor. Nothing else ends a capture that
 * read() has begun, or an output that write() has, or frees buffers that are
 * pinned. */
void sel_device_reopen (SelDevice *device);

/* Sets @error for the @failure of the ioctl named @call. Returns FALSE. */
gboolean sel_device_fail (
    const SelDevice *device, const gchar *call, gint failure, GError **error);

/* Sets @error for a value of @what that cannot be true. Returns FALSE. */
gboolean sel_device_fail_bad_value (
    const SelDevice *device, const gchar *what, GError **error);

/* Whether the device is busy or gone, so that no other setting would fare
 * better. */
gboolean sel_error_is_about_the_device (const GError *error);

/* Text from a driver, which may lack its terminator or be no UTF-8. */
#define SEL_DRIVER_TEXT(field) sel_driver_text ((field), sizeof (field))
gchar *sel_driver_text (gconstpointer field, gsize size);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SelDevice, sel_device_unref)

G_END_DECLS
