/* libv4l2, or in a build without it the plain system calls.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#ifdef HAVE_LIBV4L2
#include <libv4l2.h>
#else
#define V4L2_DISABLE_CONVERSION 0
#define v4l2_fd_open(fd, flags) ((void) (flags), -1)
#define v4l2_close close
#define v4l2_ioctl ioctl
#define v4l2_read read
#define v4l2_mmap mmap
#define v4l2_munmap munmap
#endif
