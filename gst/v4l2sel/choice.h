/* The settings in force: those asked for, or else the last good ones.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/geometry/plan.h"
#include "gst/v4l2sel/properties.h"

G_BEGIN_DECLS

/* What settings are checked against. */
typedef struct {
  SelSize bounds;
  /* The rectangle when no crop is asked for. */
  SelRect whole;
  /* Zero while it is not negotiated. */
  SelSize output;
  /* Bayer, or memory that the CPU cannot read: no zoom, no compose. */
  gboolean crop_only;
  /* Applied to the rectangle if the constraint allows; may be zero. */
  SelRounding rounding;
  /* The part of the picture that frames hold. A rounding stays inside it. */
  SelRect at_hand;
} SelScene;

/* Starts zeroed, and belongs to the streaming thread. */
typedef struct {
  gboolean is_made;
  SelSettings settings;
  /* The rectangle as asked for, and as clipped to the picture. */
  SelRect requested;
  SelRect rect;

  /* The last request that was good for a known output. */
  SelRequest fallback;
  /* A fault that lasts is reported once. */
  guint last_complaint;
} SelChoice;

/* Adopts @settings if they make sense in @scene; a rectangle that has to be
 * clipped is a warning. Otherwise keeps the last good rectangle, with a
 * warning, or if there is none posts an error and returns FALSE. With a NULL
 * @element nothing is posted. */
gboolean sel_choice_update (SelChoice *choice, GstElement *element,
    const SelSettings *settings, const SelScene *scene);

/* The scaler's job for @plan under @settings. */
SelScaleJob sel_settings_job (
    const SelSettings *settings, const SelPlan *plan, gboolean interlaced);

G_END_DECLS
