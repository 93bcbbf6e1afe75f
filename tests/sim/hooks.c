/* Stands in for the libc calls that reach a device.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

/* Each function is defined under its own name, not redirected to another. */
#undef _FILE_OFFSET_BITS
#undef _TIME_BITS
#undef _FORTIFY_SOURCE

#include "tests/sim/model.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/select.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#define EXPORT __attribute__ ((visibility ("default")))

#define REAL(name) \
  ({ \
    static gpointer next; \
    (__typeof__ (&(name))) resolve (&next, #name); \
  })

/* Reads the one optional argument of open(), fcntl() and ioctl(). */
#define LAST_ARGUMENT(after, type) \
  ({ \
    va_list args; \
    va_start (args, after); \
    type value = va_arg (args, type); \
    va_end (args); \
    value; \
  })

/* What programs built with _FORTIFY_SOURCE call. */
int __open_2 (const char *path, int flags);
int __open64_2 (const char *path, int flags);
ssize_t __read_chk (int fd, void *data, size_t size, size_t room);
int __poll_chk (struct pollfd *fds, nfds_t n, int timeout, size_t room);
int __ppoll_chk (struct pollfd *fds, nfds_t n, const struct timespec *timeout,
    const sigset_t *mask, size_t room);

static gpointer
resolve (gpointer *cache, const gchar *name)
{
  gpointer function = __atomic_load_n (cache, __ATOMIC_RELAXED);

  if (!function) {
    function = dlsym (RTLD_NEXT, name);
    __atomic_store_n (cache, function, __ATOMIC_RELAXED);
  }
  return function;
}

static int
result_of (gint error)
{
  if (error)
    errno = error;
  return error ? -1 : 0;
}

/* Once a profile is loaded, the machine's own devices are hidden. */
static gboolean
is_node (const char *path)
{
  return sim_devices && path &&
      (g_str_has_prefix (path, "/dev/video") ||
          g_str_has_prefix (path, "/dev/media") ||
          g_str_has_prefix (path, "/dev/v4l-subdev"));
}

static SimDevice *
plugged_node (const char *path)
{
  SimDevice *device = sim_device_find (path);

  return device && !device->unplugged ? device : NULL;
}

static int
open_node (const char *path, int flags)
{
  SimDevice *device;
  gint fd = -1, error;

  sim_lock ();
  device = plugged_node (path);
  error = device ? sim_open (device, flags, &fd) : ENOENT;
  sim_unlock ();
  return error ? result_of (error) : fd;
}

/* The device number of the node at @path, or else behind @fd; 0 for none. */
static dev_t
node_number (const char *path, int fd)
{
  const SimFile *file;
  const SimDevice *device;
  dev_t number;

  sim_lock ();
  file = sim_file_of (fd);
  device = path ? plugged_node (path) : file ? file->device : NULL;
  number = device ? sim_device_number (device) : 0;
  sim_unlock ();
  return number;
}

/* v4l2-ctl and v4l2-compliance learn a node's kind from its uevent file. */
static FILE *
open_uevent (const char *path)
{
  FILE *stream = NULL;

  if (!sim_devices || !g_str_has_prefix (path, "/sys/dev/char/"))
    return NULL;
  sim_lock ();
  for (guint i = 0; i < sim_devices->len && !stream; i++) {
    const SimDevice *device = sim_devices->pdata[i];
    g_autofree gchar *uevent = g_strdup_printf ("/sys/dev/char/%u:%u/uevent",
        major (sim_device_number (device)), device->minor);

    if (device->path[0] && g_str_equal (path, uevent)) {
      int fd = memfd_create ("uevent", MFD_CLOEXEC);

      dprintf (fd, "DEVNAME=%s\n", device->path + strlen ("/dev/"));
      lseek (fd, 0, SEEK_SET);
      stream = fdopen (fd, "r");
    }
  }
  sim_unlock ();
  return stream;
}

static void *
map_node (void *address, size_t size, int protection, int flags, int fd,
    gint64 offset)
{
  return result_of (sim_map (fd, &address, size, protection, flags, offset))
      ? MAP_FAILED
      : address;
}

#define DESCRIBE_NODE(info, number) \
  (memset (info, 0, sizeof *(info)), (info)->st_mode = S_IFCHR | 0660, \
      (info)->st_nlink = 1, (info)->st_rdev = (number), \
      (info)->st_ino = (number), result_of ((number) ? 0 : ENOENT))

/* The calls that exist twice: plain, and with 64-bit offsets. */
/* clang-format off */
#define DEFINE_OFFSET_HOOKS(bits) \
  EXPORT int \
  open##bits (const char *path, int flags, ...) \
  { \
    return is_node (path) ? open_node (path, flags) \
        : REAL (open##bits) (path, flags, LAST_ARGUMENT (flags, int)); \
  } \
  \
  EXPORT int \
  openat##bits (int folder, const char *path, int flags, ...) \
  { \
    return is_node (path) ? open_node (path, flags) \
        : REAL (openat##bits) (folder, path, flags, LAST_ARGUMENT (flags, int)); \
  } \
  \
  EXPORT int \
  __open##bits##_2 (const char *path, int flags) \
  { \
    return open##bits (path, flags, 0); \
  } \
  \
  EXPORT FILE * \
  fopen##bits (const char *path, const char *mode) \
  { \
    FILE *stream = open_uevent (path); \
    return stream ? stream : REAL (fopen##bits) (path, mode); \
  } \
  \
  EXPORT int \
  stat##bits (const char *path, struct stat##bits *info) \
  { \
    if (!is_node (path)) \
      return REAL (stat##bits) (path, info); \
    dev_t number = node_number (path, -1); \
    return DESCRIBE_NODE (info, number); \
  } \
  \
  EXPORT int \
  fstat##bits (int fd, struct stat##bits *info) \
  { \
    dev_t number = sim_file_of (fd) ? node_number (NULL, fd) : 0; \
    return number ? DESCRIBE_NODE (info, number) : REAL (fstat##bits) (fd, info); \
  } \
  \
  EXPORT int \
  fcntl##bits (int fd, int command, ...) \
  { \
    int result = REAL (fcntl##bits) (fd, command, LAST_ARGUMENT (command, void *)); \
    return command == F_DUPFD || command == F_DUPFD_CLOEXEC \
        ? sim_duplicated (fd, result) : result; \
  } \
  \
  EXPORT void * \
  mmap##bits (void *address, size_t size, int protection, int flags, int fd, \
      off##bits##_t offset) \
  { \
    return (sim_file_of (fd) && !(flags & MAP_ANONYMOUS)) \
        ? map_node (address, size, protection, flags, fd, offset) \
        : REAL (mmap##bits) (address, size, protection, flags, fd, offset); \
  }

/* glibc gives the parameters reserved names. */
/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */
DEFINE_OFFSET_HOOKS ()
DEFINE_OFFSET_HOOKS (64)
/* clang-format on */

EXPORT int
access (const char *path, int mode)
{
  int fd;

  if (!is_node (path))
    return REAL (access) (path, mode);
  if (mode == F_OK)
    return result_of (node_number (path, -1) ? 0 : ENOENT);
  fd = open_node (path, O_CLOEXEC);
  return fd < 0 ? -1 : close (fd);
}

EXPORT int
close (int fd)
{
  sim_closing (fd);
  return REAL (close) (fd);
}

EXPORT int
dup (int fd)
{
  return sim_duplicated (fd, REAL (dup) (fd));
}

EXPORT int
dup2 (int fd, int copy)
{
  return sim_duplicated (fd, REAL (dup2) (fd, copy));
}

EXPORT int
dup3 (int fd, int copy, int flags)
{
  return sim_duplicated (fd, REAL (dup3) (fd, copy, flags));
}

EXPORT int
munmap (void *address, size_t size)
{
  sim_unmapping (address);
  return REAL (munmap) (address, size);
}

/* A mapping that is moved onto another ends that one. */
EXPORT void *
mremap (void *address, size_t size, size_t new_size, int flags, ...)
{
  void *target = flags & MREMAP_FIXED ? LAST_ARGUMENT (flags, void *) : NULL;
  void *result = REAL (mremap) (address, size, new_size, flags, target);

  if (result == target)
    sim_unmapping (target);
  return result;
}

EXPORT int
ioctl (int fd, unsigned long request, ...)
{
  void *arg = LAST_ARGUMENT (request, void *);

  return sim_file_of (fd) ? result_of (sim_ioctl (fd, request, arg))
                          : REAL (ioctl) (fd, request, arg);
}

EXPORT ssize_t
read (int fd, void *data, size_t size)
{
  if (!sim_file_of (fd))
    return REAL (read) (fd, data, size);
  return result_of (sim_read (fd, data, &size)) ? -1 : (ssize_t) size;
}

EXPORT ssize_t
__read_chk (int fd, void *data, size_t size, size_t room)
{
  g_assert (size <= room);
  return read (fd, data, size);
}

static gboolean
any_simulated (const struct pollfd *fds, nfds_t n)
{
  while (n > 0 && !sim_file_of (fds[n - 1].fd))
    n--;
  return n > 0;
}

/* glibc declares that poll() only writes to its array. */
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

EXPORT int
ppoll (struct pollfd *fds, nfds_t n, const struct timespec *timeout,
    const sigset_t *mask)
{
  if (!any_simulated (fds, n))
    return REAL (ppoll) (fds, n, timeout, mask);
  return sim_poll (REAL (ppoll), fds, n,
      timeout ? (gint64) GST_TIMESPEC_TO_TIME (*timeout) / 1000 : -1, mask);
}

EXPORT int
poll (struct pollfd *fds, nfds_t n, int timeout)
{
  if (!any_simulated (fds, n))
    return REAL (poll) (fds, n, timeout);
  return sim_poll (REAL (ppoll), fds, n, (gint64) timeout * 1000, NULL);
}

EXPORT int
__poll_chk (struct pollfd *fds, nfds_t n, int timeout, size_t room)
{
  return poll (fds, n, timeout);
}

EXPORT int
__ppoll_chk (struct pollfd *fds, nfds_t n, const struct timespec *timeout,
    const sigset_t *mask, size_t room)
{
  return ppoll (fds, n, timeout, mask);
}

EXPORT int
select (int n, fd_set *in, fd_set *out, fd_set *urgent, struct timeval *timeout)
{
  static const gshort asks[] = { POLLIN, POLLOUT, POLLPRI };
  static const gshort answers[] = { POLLIN | POLLERR | POLLHUP,
    POLLOUT | POLLERR, POLLPRI };
  fd_set *sets[] = { in, out, urgent };
  struct pollfd fds[FD_SETSIZE];
  int ready = 0;

  for (int fd = 0; fd < MIN (n, FD_SETSIZE); fd++) {
    int events = 0;

    for (int i = 0; i < 3; i++)
      events |= sets[i] && FD_ISSET (fd, sets[i]) ? asks[i] : 0;
    fds[fd] = (struct pollfd){ events ? fd : -1, (gshort) events };
  }
  if (n <= 0 || n > FD_SETSIZE || !any_simulated (fds, n))
    return REAL (select) (n, in, out, urgent, timeout);
  if (sim_poll (REAL (ppoll), fds, n,
          timeout ? (gint64) GST_TIMEVAL_TO_TIME (*timeout) / 1000 : -1,
          NULL) < 0)
    return -1;

  for (int i = 0; i < 3; i++) {
    for (int fd = 0; sets[i] && fd < n; fd++) {
      if (!(fds[fd].revents & answers[i]))
        FD_CLR (fd, sets[i]);
      ready += FD_ISSET (fd, sets[i]) != 0;
    }
  }
  return ready;
}

/* libv4l2 goes around libc, in order not to meet its own preloaded wrappers. */
EXPORT long
syscall (long number, ...)
{
  va_list args;
  long a[6];

  va_start (args, number);
  for (gsize i = 0; i < G_N_ELEMENTS (a); i++)
    a[i] = va_arg (args, long);
  va_end (args);

  switch (number) {
#ifdef SYS_open
    case SYS_open:
      return open64 ((const char *) a[0], (int) a[1], (int) a[2]);
#endif
    case SYS_openat:
      return openat64 ((int) a[0], (const char *) a[1], (int) a[2], (int) a[3]);
    case SYS_close:
      return close ((int) a[0]);
    case SYS_ioctl:
      return ioctl ((int) a[0], a[1], a[2]);
    case SYS_read:
      return read ((int) a[0], (void *) a[1], a[2]);
    case SYS_munmap:
      return munmap ((void *) a[0], a[1]);
#ifdef SYS_mmap2
    case SYS_mmap2:
      return (long) mmap64 (
          (void *) a[0], a[1], a[2], a[3], a[4], (off64_t) a[5] * 4096);
#else
    case SYS_mmap:
      return (long) mmap64 (
          (void *) a[0], a[1], (int) a[2], (int) a[3], (int) a[4], a[5]);
#endif
    default:
      return REAL (syscall) (number, a[0], a[1], a[2], a[3], a[4], a[5]);
  }
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
