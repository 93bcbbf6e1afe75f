/* An emulated USB camera behind the kernel's uvcvideo driver.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/kernel/webcam.h"

#include <glob.h>
#include <stdio.h>

#define PARAMETERS "/sys/module/webcam/parameters/"

static SelSize sensor;

static SelSize
size_of_mode (const gchar *mode)
{
  SelSize size = { 0 };

  fail_unless (
      sscanf (mode + 1, "%dx%d", &size.w, &size.h) == 2, "bad mode: %s", mode);
  return size;
}

static SelSize
largest_size (GStrv modes)
{
  SelSize largest = { 0 };

  for (; *modes; modes++)
    if (size_of_mode (*modes).w > largest.w)
      largest = size_of_mode (*modes);
  return largest;
}

/* The file stays for the later tests of this boot. */
static void
write_frame (const gchar *folder, const gchar *mode)
{
  g_autofree gchar *path = g_build_filename (folder, mode, NULL);

  if (g_file_test (path, G_FILE_TEST_EXISTS))
    return;

  g_autoptr (GBytes) frame = mode[0] == 'M'
      ? scene_as_mjpeg (sensor, size_of_mode (mode))
      : scene_as_yuyv (sensor, size_of_mode (mode));

  fail_unless (g_file_set_contents (path, g_bytes_get_data (frame, NULL),
      (gssize) g_bytes_get_size (frame), NULL));
}

/* The media device is the last thing that uvcvideo registers. */
static gboolean
is_bound (void)
{
  glob_t found;
  gint status = glob ("/sys/bus/usb/devices/*:1.0/media*", 0, NULL, &found);

  globfree (&found);
  return status == 0;
}

void
webcam_plug (const gchar *modes)
{
  g_autofree gchar *modules = g_shell_quote (guest_node ("MODULES"));
  g_auto (GStrv) names = g_strsplit (modes, ",", -1);

  sensor = largest_size (names);

  g_autofree gchar *folder =
      g_strdup_printf ("/dev/shm/webcam-%dx%d", sensor.w, sensor.h);

  g_mkdir_with_parents (folder, 0755);
  for (GStrv name = names; *name; name++)
    write_frame (folder, *name);
  if (g_file_test (PARAMETERS, G_FILE_TEST_EXISTS))
    webcam_unplug ();
  g_free (guest_output ("env -C %s busybox insmod %s/webcam.ko modes=%s",
      folder, modules, modes));
  GUEST_WAIT_UNTIL (is_bound ());
}

void
webcam_unplug (void)
{
  g_free (guest_output ("busybox rmmod webcam"));
  GUEST_WAIT_UNTIL (!is_bound ());
}

static gchar *
read_parameter (const gchar *parameter)
{
  g_autofree gchar *path = g_strconcat (PARAMETERS, parameter, NULL);
  gchar *text = NULL;

  fail_unless (g_file_get_contents (path, &text, NULL, NULL), "no %s", path);
  return text;
}

gint
webcam_get (const gchar *parameter)
{
  g_autofree gchar *text = read_parameter (parameter);

  return (gint) g_ascii_strtoll (text, NULL, 10);
}

void
webcam_set (const gchar *parameter, gint value)
{
  g_free (guest_output ("sh -c 'echo %d >" PARAMETERS "%s'", value, parameter));
}

gchar *
webcam_mode (void)
{
  g_autofree gchar *modes = read_parameter ("modes");
  g_auto (GStrv) names = g_strsplit (modes, ",", -1);
  const gchar *name = names[webcam_get ("mode")];
  SelSize size = size_of_mode (name);

  return g_strdup_printf (
      "%c%dx%d@%d", name[0], size.w, size.h, webcam_get ("fps"));
}

void
webcam_assert_mode (const gchar *pattern)
{
  g_autofree gchar *mode = webcam_mode ();

  fail_unless (g_pattern_match_simple (pattern, mode),
      "the camera runs %s, not %s", mode, pattern);
}

void
webcam_assert_shows_in (GstSample *sample, SelWindow window, SelRect target)
{
  g_autofree gchar *caps = gst_caps_to_string (gst_sample_get_caps (sample));
  g_autofree gchar *mode = webcam_mode ();
  ReferenceError error;
  gboolean is_shown = scene_is_shown (sample, sensor, window, target, &error);

  fail_unless (is_shown,
      "not <%g,%g,%g,%g>: off by %g, and %g at most (%s; %s)",
      SEL_RECT_ARGS (window), error.mean, error.max, mode, caps);
}

void
webcam_assert_shows (GstSample *sample, SelWindow window)
{
  GstVideoInfo info;

  fail_unless (gst_video_info_from_caps (&info, gst_sample_get_caps (sample)));
  webcam_assert_shows_in (sample, window, RECT (0, 0, info.width, info.height));
}
