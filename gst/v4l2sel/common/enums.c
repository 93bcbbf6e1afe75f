/* The GTypes of the enumerations in the elements' properties.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/common/enums.h"

#include "ext/v4l2/io/stream.h"
#include "gst/v4l2sel/common/properties.h"

static const GEnumValue fits[] = {
  { SEL_FIT_AUTO,
      "Change the pixel aspect ratio if downstream allows, else add borders",
      "auto" },
  { SEL_FIT_LETTERBOX, "Keep the shape and add borders", "letterbox" },
  { SEL_FIT_FILL, "Keep the shape and cut off what does not fit", "fill" },
  { SEL_FIT_STRETCH, "Distort the picture to the output's shape", "stretch" },
  { 0 },
};

static const GEnumValue constraints[] = {
  { SEL_CONSTRAINT_EXACT, "Exactly the rectangle asked for", "exact" },
  { SEL_CONSTRAINT_NEAREST, "Whatever the driver rounds it to", "nearest" },
  { SEL_CONSTRAINT_GE, "A rectangle that contains it", "ge" },
  { SEL_CONSTRAINT_LE, "A rectangle inside it", "le" },
  { 0 },
};

static const GEnumValue backends[] = {
  { SEL_BACKEND_AUTO, "Hardware as far as it goes, software for the rest",
      "auto" },
  { SEL_BACKEND_HARDWARE, "Hardware alone, or an error", "hardware" },
  { SEL_BACKEND_SOFTWARE, "Software alone", "software" },
  { 0 },
};

static const GEnumValue zero_copies[] = {
  { SEL_ZERO_COPY_AUTO, "If downstream is known to read it rightly", "auto" },
  { SEL_ZERO_COPY_ALWAYS, "Whenever downstream says that it reads the metas",
      "always" },
  { SEL_ZERO_COPY_NEVER, "Always copy", "never" },
  { 0 },
};

static const GEnumValue methods[] = {
  { SEL_METHOD_NEAREST, "Nearest neighbour", "nearest-neighbour" },
  { SEL_METHOD_BILINEAR, "Linear, two taps", "bilinear" },
  { SEL_METHOD_4TAP, "Sinc, four taps", "4-tap" },
  { SEL_METHOD_LANCZOS, "Lanczos", "lanczos" },
  { SEL_METHOD_BILINEAR2, "Linear, widened against aliasing", "bilinear2" },
  { SEL_METHOD_SINC, "Sinc, widened against aliasing", "sinc" },
  { SEL_METHOD_HERMITE, "Hermite cubic", "hermite" },
  { SEL_METHOD_SPLINE, "B-spline cubic", "spline" },
  { SEL_METHOD_CATROM, "Catmull-Rom cubic", "catrom" },
  { SEL_METHOD_MITCHELL, "Mitchell cubic", "mitchell" },
  { 0 },
};

SEL_DEFINE_ENUM_TYPE (sel_fit_get_type, "GstV4l2SelFit", fits)
SEL_DEFINE_ENUM_TYPE (
    sel_constraint_get_type, "GstV4l2SelConstraint", constraints)
SEL_DEFINE_ENUM_TYPE (sel_backend_get_type, "GstV4l2SelBackend", backends)
SEL_DEFINE_ENUM_TYPE (sel_zero_copy_get_type, "GstV4l2SelZeroCopy", zero_copies)
SEL_DEFINE_ENUM_TYPE (sel_method_get_type, "GstV4l2SelMethod", methods)

static const GEnumValue io_modes[] = {
  { SEL_IO_AUTO, "DMABuf where frames go out untouched, else mapped memory",
      "auto" },
  { SEL_IO_RW, "Copy with read() or write()", "rw" },
  { SEL_IO_MMAP, "The driver's memory, mapped", "mmap" },
  { SEL_IO_USERPTR, "The neighbour's memory, or the element's own", "userptr" },
  { SEL_IO_DMABUF, "The driver's memory, exported as DMABuf", "dmabuf" },
  { SEL_IO_DMABUF_IMPORT, "The neighbour's DMABufs", "dmabuf-import" },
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
