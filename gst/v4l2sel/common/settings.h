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

typedef enum {
  SEL_FAULT_CROP_SYNTAX,
  SEL_FAULT_COMPOSE_SYNTAX,
  SEL_FAULT_CUSTOM_DIRECTION,
  SEL_FAULT_NO_TURN,
  SEL_FAULT_NO_SCALER,
  SEL_FAULT_CROP,
  SEL_FAULT_COMPOSE,
  SEL_N_FAULTS,
} SelFault;

/* Starts zeroed, and belongs to the streaming thread. */
typedef struct {
  SelSettings settings;
  /* The rectangle as asked for, and as clipped to the picture. */
  SelRect requested;
  SelRect rect;

  /* A frame has gone out, with the @good settings. From then on no value is an
   * error. */
  gboolean is_live;
  SelSettings good;
  /* Values that passed the checks here but did not work, with a bit for each.
   */
  SelSettings refused;
  guint refused_mask;
  /* A fault that lasts is reported once: these are hashes of the texts. */
  guint warned[SEL_N_FAULTS];
} SelActiveSettings;

/* Puts @asked in force, as far as it makes sense within @limits. A property
 * that does not keeps its last good value, and a rectangle that fits no longer
 * is moved to the nearest place; both are warnings. Before the first frame they
 * are an error, and the result is FALSE. With a NULL @element nothing is
 * posted. */
gboolean sel_active_settings_update (SelActiveSettings *active,
    GstElement *element, const SelSettings *asked, const SelLimits *limits);

/* Call when a frame goes out. */
void sel_active_settings_confirm (SelActiveSettings *active);

/* Call when the settings @tried have failed with @message. Posts it as a
 * warning, and has later updates pass over the values that are new since the
 * last frame. If there are none, it gives up `backend`, then `compose` and
 * `fit`, then an odd first row. FALSE, and nothing is posted, if that changes
 * nothing. */
gboolean sel_active_settings_refuse (SelActiveSettings *active,
    GstElement *element, const SelSettings *tried, const gchar *message);

G_END_DECLS
