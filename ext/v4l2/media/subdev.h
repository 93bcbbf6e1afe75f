/* A sub-device on the way to the capture node, and how the user had set it.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/media/pad.h"

G_BEGIN_DECLS

/* What can be set, in the order in which the picture meets it. */
typedef enum {
  SEL_STEP_SINK_SIZE,
  SEL_STEP_SINK_CROP,
  SEL_STEP_COMPOSE,
  SEL_STEP_SOURCE_CROP,
  SEL_STEP_SOURCE_SIZE,
  SEL_N_STEPS,
} SelStep;

typedef struct {
  /* A sensor has no sink entity. */
  SelPad sink, source;
  /* Empty for the steps that the sub-device lacks. A size is a rectangle at the
   * origin. */
  SelRect saved[SEL_N_STEPS];
  /* A new size goes with the rest of these: a driver may answer a sink format
   * by resetting the source pad's bus code. */
  struct v4l2_mbus_framefmt sink_format, source_format;
} SelSubdev;

/* Reads the configuration. A pad that lacks its stream gets stream 0. */
SelSubdev sel_subdev_new (SelPad sink, SelPad source);

gboolean sel_subdev_has (const SelSubdev *subdev, SelStep step);
SelPad sel_subdev_pad (const SelSubdev *subdev, SelStep step);
gint sel_subdev_get (const SelSubdev *subdev, SelStep step, SelRect *rect);

/* 0 if the crop at @step can be changed. Leaves it as it is. */
gint sel_subdev_check_crop (const SelSubdev *subdev, SelStep step);

/* Whether the crop at @step stays as it is when a smaller one is tried. */
gboolean sel_subdev_ignores_crop (const SelSubdev *subdev, SelStep step);

gboolean sel_bus_format_is_bayer (const struct v4l2_mbus_framefmt *format);

/* Whether it is called a scaler, and sends Bayer video. rkisp1's resizer then
 * takes any size, and is switched off. */
gboolean sel_subdev_is_bypassed (const SelSubdev *subdev);

/* Whether the API says that it has a scaler. */
gboolean sel_subdev_scales (const SelSubdev *subdev);

/* Without @flags, does nothing if @step has that value already. */
gint sel_subdev_set (
    const SelSubdev *subdev, SelStep step, guint32 flags, SelRect rect);

/* Has the steps from @first on pass a picture of @size whole. Leaves the size
 * that comes out in @size. */
gint sel_subdev_pass (const SelSubdev *subdev, SelStep first, SelSize *size);

/* Whether a step from @first on cuts something off. */
gboolean sel_subdev_crops (const SelSubdev *subdev, SelStep first);

void sel_subdev_restore (const SelSubdev *subdev);

G_END_DECLS
