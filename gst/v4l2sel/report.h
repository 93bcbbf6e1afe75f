/* The report: what the frames show, and who made it so.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/properties.h"

G_BEGIN_DECLS

typedef enum {
  SEL_PATH_NONE,
  SEL_PATH_HARDWARE,
  SEL_PATH_HYBRID,
  SEL_PATH_SOFTWARE,
  SEL_PATH_ZERO_COPY,
  SEL_PATH_UPSTREAM,
} SelPath;

typedef struct {
  SelRect requested;
  /* What the frames show, in the picture's coordinates. */
  SelWindow window;
  /* The crop in the driver's own coordinates; empty if there is none. */
  SelRect hardware;
  SelPath path;
  /* Why hardware did not do all, or NULL. */
  const gchar *reason;
} SelReport;

/* Call before a frame goes out. If @report differs from the last one, updates
 * the `selection` property and posts it. */
void sel_report_publish (SelProperties *properties, const SelReport *report);

/* Makes the next report a first one. */
void sel_report_reset (SelProperties *properties);

G_END_DECLS
