/* The settings in force: those asked for, or else the last good ones.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/geometry/plan.h"
#include "gst/v4l2sel/common/properties.h"

G_BEGIN_DECLS

/* What settings are checked against. */
typedef struct {
  SelSize bounds;
  /* The rectangle when no crop is asked for. */
  SelRect default_crop;
  /* Zero while it is not negotiated. */
  SelSize output;
  /* Bayer, or memory that the CPU cannot read: no zoom, no compose. */
  gboolean crop_only;
  /* Applied to the rectangle if the constraint allows; may be zero. */
  SelRounding rounding;
  /* The part of the picture that frames hold. A rounding stays inside it. */
  SelRect received;
} SelLimits;

/* Starts zeroed, and belongs to the streaming thread. */
typedef struct {
  gboolean is_valid;
  SelSettings settings;
  /* The rectangle as asked for, and as clipped to the picture. */
  SelRect requested;
  SelRect rect;

  /* The last request that was good for a known output. */
  SelRequest fallback;
  /* A fault that lasts is reported once. */
  guint last_warning;
} SelActiveSettings;

/* Adopts @settings if they make sense in @limits; a rectangle that has to be
 * clipped is a warning. Otherwise keeps the last good rectangle, with a
 * warning, or if there is none posts an error and returns FALSE. With a NULL
 * @element nothing is posted. */
gboolean sel_active_settings_update (SelActiveSettings *active,
    GstElement *element, const SelSettings *settings, const SelLimits *limits);

G_END_DECLS
