/* v4l2selsink on a simulated output.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "tests/sim/sim.h"
#include "tests/support/screen.h"
#include "tests/support/suite.h"

G_BEGIN_DECLS

#define NODE "/dev/video0"
#define SINK "v4l2selsink device=" NODE " sync=false "
#define VGA RAW (YUY2, 640, 480)
#define WHOLE RECT (0, 0, 640, 480)
/* What two bilinear scalers in a row explain, at the picture's ridges. */
#define SCALED 2.5

/* Loads @profile, and gives the sink @properties and @caps. */
Rig *sink_new (
    const gchar *profile, const gchar *properties, const gchar *caps);

/* Pushes screen_picture() @count times. */
void sink_push (Rig *rig, gint count);

/* What the display shows, on black, and its description. */
GstBuffer *sink_screen (GstVideoInfo *info);

void sink_assert_shot (ScreenShot shot);

/* Exactly if it is unscaled. */
void sink_assert_shows (SelRect crop, SelRect target);

void sink_set_rect (Rig *rig, const gchar *property, SelRect rect);

/* The text of the error that ends @pipeline; NULL if its stream ends first. It
 * is left playing. */
gchar *sink_play (GstElement *pipeline);
void sink_play_to_end (GstElement *pipeline);

G_END_DECLS
