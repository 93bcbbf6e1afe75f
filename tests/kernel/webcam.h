/* An emulated USB camera behind the kernel's uvcvideo driver.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "tests/kernel/scene.h"
#include "tests/kernel/vivid.h"

G_BEGIN_DECLS

/* The first free node. While a file is open on an unplugged camera, it comes
 * back under another. */
#define WEBCAM "/dev/video6"

/* Y is YUYV and M is MJPEG. A mode also has those of 30, 15, 10 and 5 frames a
 * second that are below its rate. The largest mode is the sensor. */
#define MJPEG_CAMERA "M640x480@30,M1280x720@30,M1920x1080@30"
#define USUAL_CAMERA "Y640x480@30,Y1280x720@10,Y1920x1080@5," MJPEG_CAMERA

/* Both return once the driver has noticed. A new camera replaces the old. */
void webcam_plug (const gchar *modes);
void webcam_unplug (void);

/* The counters and faults that are the parameters of harness/webcam.c. */
gint webcam_get (const gchar *parameter);
void webcam_set (const gchar *parameter, gint value);

/* The mode and rate that the driver committed last, as "M1280x720@15". */
gchar *webcam_mode (void);
/* @pattern may have * and ?. */
void webcam_assert_mode (const gchar *pattern);

/* @target of @sample, or all of it, shows @window of the sensor. */
void webcam_assert_shows_in (
    GstSample *sample, SelWindow window, SelRect target);
void webcam_assert_shows (GstSample *sample, SelWindow window);

G_END_DECLS
