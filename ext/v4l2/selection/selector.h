/* Whatever crops, composes and scales: video nodes, old or new, or sub-devices.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/io/queue.h"
#include "ext/v4l2/selection/quirks.h"
#include "gst/geometry/plan.h"

G_BEGIN_DECLS

#define SEL_SELECTOR_MAX_SEEN 8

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

/* What it means if a frame size other than the crop's is read back. */
typedef enum {
  /* The API says that there is a scaler, or the driver is known to have one. */
  SEL_SCALER_CERTAIN,
  /* It should mean scaling, and may be a cut: for when nothing else will do. */
  SEL_SCALER_DOUBTFUL,
  SEL_SCALER_ABSENT,
} SelScaler;

struct _SelSelector {
  const SelSelectorOps *ops;
  gboolean has_crop;
  gboolean has_compose;
  /* Without crop, these are empty unless the driver tells the picture's size;
   * the owner may then fill them in. */
  SelRect bounds;
  SelRect default_crop;
  /* Errors that no other rectangle would cure, such as EBUSY. That target is
   * not set again until the owner clears them. */
  gint refusal, compose_refusal;
  SelScaler scaler;
  /* A limit of the scaler that no read-back shows; else 0. */
  gint max_widening;

  /* The rest is apply.c's, and starts anew with sel_selector_begin(). */

  /* What was last read back. Zero if that ended in @failure. */
  SelSelection active;
  gint failure;
  /* The selections that the last sel_selector_apply() went through. */
  SelSelection seen[SEL_SELECTOR_MAX_SEEN];
  guint n_seen;
  /* The answer to the last crop. Taking the whole picture does not count. */
  gint crop_failure;
  /* A format failed for a reason other than its size. Nothing is set after. */
  gint format_failure;
  gboolean is_reset;
  gboolean has_checked_flags, drops_flags;
  /* If set, a read-back counts only while the bounds have this width. */
  gint bounds_width;
};

/* Crops on @crop_queue, and composes and sizes on @compose_queue. For a camera
 * or a display the two are one. Free with g_free(). */
SelSelector *sel_node_selector_new (
    SelQueue *crop_queue, SelQueue *compose_queue, SelQuirks quirks);

/* @is_announced: the API says that there is a scaler. */
SelScaler sel_scaler_of (gboolean is_announced, SelQuirks quirks);

/* Whether a driver with @quirks reads and writes @layout as it describes it. */
gboolean sel_layout_is_sound (const SelBufferLayout *layout, SelQuirks quirks);

/* Whether a driver's rounding could explain all that @outer lacks of @inner. */
gboolean sel_rect_nearly_contains (SelRect outer, SelRect inner);

guint32 sel_constraint_flags (SelConstraint constraint);

/* The shape of a unit of the crop rectangle. FALSE, and square, if the driver
 * is silent. */
gboolean sel_node_pixel_aspect (SelQueue *queue, SelAspect *aspect);

/* ENODATA if @from is empty or beyond all reason, as it is where a get succeeds
 * and touches nothing (bcm2835-codec). */
gint sel_rect_from_v4l2 (struct v4l2_rect from, SelRect *rect);
struct v4l2_rect sel_rect_to_v4l2 (SelRect rect);

G_END_DECLS
