/* A test card for people to look at.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/sim/picture.h"

#include <math.h>

#define CELLS_DOWN 12
#define DISC_RADIUS 0.44

static void
blend (gdouble rgb[3], gdouble level, gdouble cover)
{
  for (gint i = 0; i < 3; i++)
    rgb[i] += (level - rgb[i]) * CLAMP (cover, 0, 1);
}

static void
set_hue (gdouble rgb[3], gdouble turn, gdouble level, gdouble strength)
{
  for (gint i = 0; i < 3; i++)
    rgb[i] = level + strength * cos (2 * G_PI * (turn - i / 3.0));
}

/* Colour bars, a sweep of waves and grey steps; @u and @v run from 0 to 1. */
static void
paint_disc (gdouble u, gdouble v, gdouble rgb[3])
{
  static const guint8 bars[] = { 7, 3, 6, 2, 5, 1, 4, 0 };
  gint bar = CLAMP ((gint) (u * 8), 0, 7);

  for (gint i = 0; i < 3; i++) {
    if (v < 0.42)
      rgb[i] = bars[bar] >> i & 1 ? 0.88 : 0.1;
    else if (v < 0.58)
      rgb[i] = 0.5 + 0.45 * sin (30 * u + 130 * u * u);
    else
      rgb[i] = bar / 7.0;
  }
  if (v >= 0.76)
    set_hue (rgb, u, 0.55, 0.4);
}

void
sim_card_colour (SimRect sensor, gdouble x, gdouble y, gdouble rgb[3])
{
  gdouble cell = (gdouble) sensor.h / CELLS_DOWN,
          radius = sensor.h * DISC_RADIUS;
  gdouble dx = x - sensor.w / 2.0, dy = y - sensor.h / 2.0;
  gdouble outside = hypot (dx, dy) - radius;
  gdouble to_line =
      MIN (fabs (remainder (dx, cell)), fabs (remainder (dy, cell)));

  if (outside < 0) {
    paint_disc (0.5 + dx / radius / 2, 0.5 + dy / radius / 2, rgb);
  } else {
    /* Each cell has its own colour, so that a crop shows where it is from. */
    set_hue (rgb, floor (dx / cell) * cell / sensor.w,
        0.42 - floor (dy / cell) / CELLS_DOWN / 3, 0.2);
    blend (rgb, 0.92, 1.5 - to_line);
  }
  blend (rgb, 1, 3 - fabs (outside));
}
