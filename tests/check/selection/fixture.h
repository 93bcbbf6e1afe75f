/* What the tests of selection share.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <linux/videodev2.h>

#include "tests/sim/sim.h"
#include "tests/support/run.h"
#include "tests/support/suite.h"

G_BEGIN_DECLS

#define NODE "/dev/video0"

/* The most ioctls that one negotiation may take, on a node and in a graph. */
#define MAX_NODE_CALLS 400
#define MAX_GRAPH_CALLS 2000

#define ODD_RECT 101, 51, 333, 201
#define EVEN_RECT 96, 64, 320, 192
#define ODD_CROP "crop=<101,51,333,201>"
#define EVEN_CROP "crop=<96,64,320,192>"

/* The real sensor has 10 bits only, which the assertions below cannot compare.
 */
#define IMX296_IN_8_BITS "imx296,format-codes=,formats=GREY"

/* Loads @profile, unpaced, for unscaled pictures or for scaled ones. */
void load (const gchar *profile, SimPattern pattern);

/* A v4l2selsrc with @properties; @caps may be NULL. Not yet started. */
Run *source_new (const gchar *properties, const gchar *caps);

/* Acts as an earlier program: sets a rectangle, on a node or on a sub-device's
 * pad, or a pad's size. The driver may refuse. */
void leave_rect (guint32 target, SelRect rect);
void leave_pad_crop (const gchar *path, guint pad, SelRect rect);
void leave_pad_size (const gchar *path, guint pad, SelSize size);

/* @area of @sample, or all of it if that is empty, must show @window. With the
 * hash, that is byte for byte. */
void assert_area_shows (
    GstSample *sample, SelRect area, SimPattern pattern, SelWindow window);

/* The next frame must be @rect of the hash, at its own size. */
void assert_cut (Run *run, SelRect rect);

/* The next frame must be of @size, and show @window of the smooth pattern. */
void assert_scaled (Run *run, SelWindow window, SelSize size);

/* Nothing on the bus, and no rule broken. */
void assert_clean (Run *run);

void assert_rect_is (SelRect rect, SelRect wanted);
void assert_reason (Run *run, const gchar *words);
void assert_bounds (Run *run, SelSize size);
SelRect rect_of (SimRect rect);

/* Names the case in every later failure of the assertions above. */
void set_context (const gchar *format, ...) G_GNUC_PRINTF (1, 2);
const gchar *context (void);

G_END_DECLS
