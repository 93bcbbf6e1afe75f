/* A pipeline in a process of its own, and a digest of what it put out.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/video.h>

typedef struct {
  /* It reached its end, with at least one buffer. */
  gboolean has_run;
  gboolean is_uncopied;
  gchar digest[48];
} Outcome;

/* The element named "it" is one of ours, and the one named "sink" is told to
 * advertise video meta. Without a "sink", the X screen is looked at. */
Outcome launch (const gchar *format, ...) G_GNUC_PRINTF (1, 2);
