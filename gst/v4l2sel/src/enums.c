/* The GTypes of the enumerations that the source has from v4l2src.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/src/enums.h"

#include "ext/v4l2/stream.h"
#include "gst/v4l2sel/enums.h"

static const GEnumValue io_modes[] = {
  { SEL_IO_AUTO, "DMABuf where frames go out untouched, else mapped memory",
      "auto" },
  { SEL_IO_RW, "Copy with read()", "rw" },
  { SEL_IO_MMAP, "The driver's memory, mapped", "mmap" },
  { SEL_IO_USERPTR, "Downstream's memory, or the element's own", "userptr" },
  { SEL_IO_DMABUF, "The driver's memory, exported as DMABuf", "dmabuf" },
  { SEL_IO_DMABUF_IMPORT, "Downstream's DMABufs", "dmabuf-import" },
  { 0 },
};

/* clang-format off */
#define NORM(standard, name) { V4L2_STD_##standard, name, name }

static const GEnumValue norms[] = {
  { 0, "Keep the device's", "none" },
  NORM (NTSC, "NTSC"), NORM (NTSC_M, "NTSC-M"), NORM (NTSC_M_JP, "NTSC-M-JP"),
  NORM (NTSC_M_KR, "NTSC-M-KR"), NORM (NTSC_443, "NTSC-443"),
  NORM (PAL, "PAL"), NORM (PAL_BG, "PAL-BG"), NORM (PAL_B, "PAL-B"),
  NORM (PAL_B1, "PAL-B1"), NORM (PAL_G, "PAL-G"), NORM (PAL_H, "PAL-H"),
  NORM (PAL_I, "PAL-I"), NORM (PAL_DK, "PAL-DK"), NORM (PAL_D, "PAL-D"),
  NORM (PAL_D1, "PAL-D1"), NORM (PAL_K, "PAL-K"), NORM (PAL_M, "PAL-M"),
  NORM (PAL_N, "PAL-N"), NORM (PAL_Nc, "PAL-Nc"), NORM (PAL_60, "PAL-60"),
  NORM (SECAM, "SECAM"), NORM (SECAM_B, "SECAM-B"), NORM (SECAM_G, "SECAM-G"),
  NORM (SECAM_H, "SECAM-H"), NORM (SECAM_DK, "SECAM-DK"),
  NORM (SECAM_D, "SECAM-D"), NORM (SECAM_K, "SECAM-K"),
  NORM (SECAM_K1, "SECAM-K1"), NORM (SECAM_L, "SECAM-L"),
  NORM (SECAM_LC, "SECAM-Lc"),
  { 0 },
};
/* clang-format on */

static const GFlagsValue device_flags[] = {
  { V4L2_CAP_VIDEO_CAPTURE, "Captures video", "capture" },
  { V4L2_CAP_VIDEO_OUTPUT, "Puts out video", "output" },
  { V4L2_CAP_VIDEO_OVERLAY, "Overlays video on a screen", "overlay" },
  { V4L2_CAP_VBI_CAPTURE, "Captures VBI data", "vbi-capture" },
  { V4L2_CAP_VBI_OUTPUT, "Puts out VBI data", "vbi-output" },
  { V4L2_CAP_TUNER, "Has a tuner", "tuner" },
  { V4L2_CAP_AUDIO, "Has audio connectors", "audio" },
  { 0 },
};

SEL_DEFINE_ENUM_TYPE (sel_io_mode_get_type, "GstV4l2SelIOMode", io_modes)
SEL_DEFINE_ENUM_TYPE (sel_norm_get_type, "GstV4l2SelNorm", norms)

GType
sel_device_flags_get_type (void)
{
  static gsize type;

  if (g_once_init_enter (&type))
    g_once_init_leave (
        &type, g_flags_register_static ("GstV4l2SelDeviceFlags", device_flags));
  return type;
}
