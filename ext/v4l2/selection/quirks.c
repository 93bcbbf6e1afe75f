/* What has to be known of a driver, because no call reveals it.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/v4l2/selection/quirks.h"

#include <string.h>

#include "ext/v4l2/debug.h"

/* As of Linux 6.12. */
static const struct {
  const gchar *driver;
  SelQuirks quirks;
  const gchar *reason;
} drivers[] = {
  { "alvium-csi2", SEL_QUIRK_FORMAT_IS_WINDOW | SEL_QUIRK_NEVER_SCALES,
      "its format sizes the window, and its crop is reported one call late" },
  { "bttv", SEL_QUIRK_SCALES, "it scales without COMPOSE" },
  { "cal", SEL_QUIRK_NEEDS_PAD_FIELD, "it compares field orders at STREAMON" },
  { "cx231xx", SEL_QUIRK_BOUNDS_FOLLOW_FORMAT,
      "its bounds are whatever format was set last" },
  { "imx-capture", SEL_QUIRK_MEDIA_CONTROLLED, "it validates its links" },
  { "ipu3-cio2", SEL_QUIRK_MEDIA_CONTROLLED, "it validates its links" },
  { "meson-ge2d", SEL_QUIRK_NEVER_SCALES,
      "it takes any compose rectangle, and only copies" },
  { "ov2680", SEL_QUIRK_CUTS_CENTRE | SEL_QUIRK_NEVER_SCALES,
      "a smaller format is a cut from the middle of its crop" },
  { "rcar_vin", SEL_QUIRK_WIDENS_TWICE,
      "on Gen2 it takes any ratio, and widens by two at most" },
  { "rockchip-rga", SEL_QUIRK_STRIDE_IN_WORDS | SEL_QUIRK_SPLITS_CHROMA_PAIRS,
      "it programs strides in words, and chroma offsets in bytes" },
  { "saa7134", SEL_QUIRK_SCALES, "it scales without COMPOSE" },
  { "starfive-camss", SEL_QUIRK_MEDIA_CONTROLLED, "it validates its links" },
  { "stm32-dcmi", SEL_QUIRK_CROPS_IN_MODE,
      "a format changes the sensor's mode under the crop" },
  { "sun4i_csi", SEL_QUIRK_MEDIA_CONTROLLED, "it validates its links" },
  { "sun6i-csi", SEL_QUIRK_MEDIA_CONTROLLED, "it validates its links" },
  { "v4l2 loopback", SEL_QUIRK_SHARES_BUFFERS,
      "it returns buffers that are being read, or were never queued" },
  { "vivid", SEL_QUIRK_SCALES | SEL_QUIRK_CROP_NEEDS_SCALER,
      "it scales with composing switched off too, and its output at times with "
      "scaling off" },
};

static SelQuirks
look_up (const gchar *driver)
{
  for (guint i = 0; i < G_N_ELEMENTS (drivers); i++) {
    if (g_str_equal (drivers[i].driver, driver)) {
      GST_DEBUG ("%s is known: %s", driver, drivers[i].reason);
      return drivers[i].quirks;
    }
  }
  return 0;
}

SelQuirks
sel_quirks_of_device (SelDevice *device)
{
  struct v4l2_capability reply = { 0 };

  sel_ioctl (device->fd, VIDIOC_QUERYCAP, &reply);

  g_autofree gchar *driver = SEL_DRIVER_TEXT (reply.driver);
  SelQuirks quirks = look_up (driver);

  /* R-Car Gen3, which is media-controlled, has another scaler. */
  if (device->capabilities & V4L2_CAP_IO_MC)
    quirks &= ~SEL_QUIRK_WIDENS_TWICE;
  return quirks;
}

SelQuirks
sel_quirks_of_entity (const gchar *name)
{
  g_autofree gchar *driver = g_strndup (name, strcspn (name, " "));

  return look_up (driver);
}
