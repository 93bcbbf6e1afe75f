/* Pixel formats, their layout in memory, and what is drawn in them.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "tests/sim/profile.h"

#define SIM_MAX_PLANES 3

typedef struct {
  const GstVideoFormatInfo *info;
  gint width, height;
  guint8 *data[SIM_MAX_PLANES];
  gint stride[SIM_MAX_PLANES];
} SimImage;

typedef struct {
  const gchar *name;
  const gchar *description; /* v4l2-compliance insists on the usual one */
  guint32 fourcc;
  GstVideoFormat drawn_as;
  gboolean split; /* a buffer plane for each colour plane */
  guint32 flags; /* V4L2_FMT_FLAG_* */

  /* Turns the drawn image into at most @room bytes; returns how many. */
  gsize (*encode) (const SimImage *image, guint8 *out, gsize room);
  gboolean keeps_stride; /* the encoded rows may be padded too */
} SimFormat;

/* A buffer's planes. Each size includes @data_offset. */
typedef struct {
  const SimFormat *format;
  gint width, height;
  guint n_planes, data_offset;
  guint stride[SIM_MAX_PLANES], size[SIM_MAX_PLANES];
} SimLayout;

/* All that decides a frame's pixels. Has no padding, for memcmp(). */
typedef struct {
  SimWindow window; /* a negative side mirrors */
  SimRect compose;
  SimRect sensor;
  gint pattern;
  guint32 field;
} SimShot;

/* A scaler's controls. It flips, and then rotates clockwise. */
typedef struct {
  gboolean hflip, vflip;
  gint degrees;
} SimTurn;

/* layout.c */
const SimFormat *sim_format_by_name (const gchar *name);
const SimFormat *sim_format_by_fourcc (guint32 fourcc);
SimRect sim_format_grid (const SimFormat *format);
SimLayout sim_layout (const SimFormat *format, SimRect size, guint least_stride,
    gint stride_align, guint data_offset);
SimImage sim_layout_image (const SimLayout *layout, guint8 *const planes[]);

/* picture.c */
SimImage sim_image_cut (const SimImage *image, SimRect rect);
void sim_image_draw (const SimImage *image, const SimShot *shot);
void sim_image_scale (const SimImage *from, const SimImage *to, SimTurn turn);
void sim_scribble (guint8 *data, gsize size);

/* card.c: red, green and blue, from 0 to 1, at a point of a sensor. */
void sim_card_colour (SimRect sensor, gdouble x, gdouble y, gdouble rgb[3]);
