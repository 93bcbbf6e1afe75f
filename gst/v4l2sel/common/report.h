/* The report: what the frames show, and who made it so.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

#include "gst/geometry/rect.h"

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
  /* Why hardware did not do all, or NULL. Translated only when it is posted: a
   * look-up on every frame would cost too much. */
  const gchar *reason;
  /* What the device delivers, or NULL. */
  GstCaps *capture;
} SelReport;

/* The last report of an element. Starts zeroed. */
typedef struct {
  /* The `selection` property, under the object lock. */
  GstStructure *structure;
  SelReport report;
} SelLastReport;

/* Call before a frame goes out. If @report differs from @last, updates the
 * `selection` property and posts it. */
void sel_report_publish (
    SelLastReport *last, GstElement *element, const SelReport *report);

/* Makes the next report a first one. */
void sel_report_reset (SelLastReport *last, GstElement *element);

G_END_DECLS
