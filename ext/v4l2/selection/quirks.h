/* What has to be known of a driver, because no call reveals it.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/device/device.h"

G_BEGIN_DECLS

typedef enum {
  /* Scales the crop to the format, though it may have no COMPOSE target. */
  SEL_QUIRK_SCALES = 1 << 0,
  /* Reads back as if it scaled, and does not. */
  SEL_QUIRK_NEVER_SCALES = 1 << 1,
  /* The crop counts in whichever sensor mode the format has chosen. */
  SEL_QUIRK_CROPS_IN_MODE = 1 << 2,
  SEL_QUIRK_BOUNDS_FOLLOW_FORMAT = 1 << 3,
  /* Leaves its sub-devices to us without announcing V4L2_CAP_IO_MC. */
  SEL_QUIRK_MEDIA_CONTROLLED = 1 << 4,
  /* Takes any field order, and streams only with that of the pad. */
  SEL_QUIRK_NEEDS_PAD_FIELD = 1 << 5,
  /* A stride that is no multiple of four bytes shears the picture. */
  SEL_QUIRK_STRIDE_IN_WORDS = 1 << 6,
  /* The format is the window's size; of the crop only the origin counts. */
  SEL_QUIRK_FORMAT_IS_WINDOW = 1 << 7,
  /* A smaller format shows the middle of the crop, binned 2:1 if that fits. */
  SEL_QUIRK_CUTS_CENTRE = 1 << 8,
  /* Any ratio reads back well, but the width is doubled at most. */
  SEL_QUIRK_WIDENS_TWICE = 1 << 9,
  /* An odd left edge swaps the two chroma components where they share a plane.
   */
  SEL_QUIRK_SPLITS_CHROMA_PAIRS = 1 << 10,
  /* Readers use an output's buffers in place, and DQBUF tells nothing of them.
   */
  SEL_QUIRK_SHARES_BUFFERS = 1 << 11,
  /* With no compose and no scaler, an output enlarges a crop by as much as the
   * frame exceeds the display. */
  SEL_QUIRK_CROP_NEEDS_SCALER = 1 << 12,
} SelQuirks;

SelQuirks sel_quirks_of_device (SelDevice *device);

/* An I2C sub-device is named after its driver: "ov2680 2-0036". */
SelQuirks sel_quirks_of_entity (const gchar *name);

G_END_DECLS
