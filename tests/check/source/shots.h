/* v4l2selsrc on a simulated camera, and what its frames show.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <linux/videodev2.h>

#include "tests/sim/sim.h"
#include "tests/support/run.h"
#include "tests/support/suite.h"

G_BEGIN_DECLS

#define NODE "/dev/video0"
#define FORMAT(name) "video/x-raw,format=" #name

/* Keys to append to a profile. */
#define SMALL ",bounds=320x240"
#define SMOOTH ",pattern=smooth"
#define PACED ",paced=1"
/* A small camera with a list of sizes. */
#define WEBCAM "uvcvideo,sizes=320x240 160x120,size=160x120"

#define WHOLE RECT (0, 0, 320, 240)

/* Half a pixel off is over 1. Chroma, which an unscaled cut at an odd offset
 * moves, comes to 0.9. */
#define MAX_SCALED_MEAN 0.95

/* Loads @profile, unpaced unless it says otherwise. */
void shots_load (const gchar *profile);

/* The same, and makes a run of v4l2selsrc. The printf-style text follows the
 * element's name: properties, and maybe more elements. */
Run *shots_new (const gchar *profile, const gchar *format, ...)
    G_GNUC_PRINTF (2, 3);

/* @sample must be @rect of the hash pattern, sample for sample. */
void shots_assert_cut (GstSample *sample, SelRect rect);

/* @sample must show @window of the smooth pattern, at any size. */
void shots_assert_scaled (GstSample *sample, SelWindow window);

SimDifference shots_compare (
    GstSample *sample, SimPattern pattern, SelWindow window);

/* These check the next frame, or the next @count. */
void shots_pull_cuts (Run *run, gint count, SelRect rect);
void shots_pull_scaled (Run *run, SelWindow window);

void shots_skip (Run *run, gint count);

/* The next @count frames, for a downstream that holds on to them. */
GPtrArray *shots_hold (Run *run, gint count);

/* No descriptor and no mapping of any device is left. */
void shots_assert_released (void);

G_END_DECLS
