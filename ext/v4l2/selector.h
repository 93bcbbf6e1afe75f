/* Whatever crops, composes and scales: video nodes, old or new, or sub-devices.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/port.h"
#include "gst/geometry/aspect.h"

G_BEGIN_DECLS

typedef struct _SelSelector SelSelector;

/* Rectangles are in the driver's coordinates, and a target is V4L2_SEL_TGT_CROP
 * or V4L2_SEL_TGT_COMPOSE. Any setter may change everything else. */
typedef struct {
  gint (*get) (SelSelector *selector, guint32 target, SelRect *rect);
  gint (*set) (
      SelSelector *selector, guint32 target, guint32 flags, SelRect rect);
  /* The size of the frames that reach memory. */
  gint (*get_size) (SelSelector *selector, SelSize *size);
  gint (*set_size) (SelSelector *selector, SelSize size);
} SelSelectorOps;

struct _SelSelector {
  const SelSelectorOps *ops;
  gboolean has_crop;
  gboolean has_compose;
  /* Without crop, these are empty unless the driver tells the picture's size;
   * the owner may then fill them in. */
  SelRect bounds;
  SelRect initial;
  /* Errors that no other rectangle would cure, such as EBUSY. That target is
   * not set again until the owner clears them. */
  gint refusal, compose_refusal;
};

/* Crops on @crop_port, and composes and sizes on @frame_port. For a camera the
 * two are one. Free with g_free(). */
SelSelector *sel_node_selector_new (SelPort *crop_port, SelPort *frame_port);

/* The shape of a unit of the crop rectangle. FALSE, and square, if the driver
 * is silent. */
gboolean sel_node_pixel_aspect (SelPort *port, SelAspect *aspect);

/* ENODATA if @from is empty or beyond all reason, as it is where a get succeeds
 * and touches nothing (bcm2835-codec). */
gint sel_rect_from_v4l2 (struct v4l2_rect from, SelRect *rect);
struct v4l2_rect sel_rect_to_v4l2 (SelRect rect);

G_END_DECLS
