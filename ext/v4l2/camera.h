/* A capture device as a whole: its picture, and the ways to capture it.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/chain.h"
#include "ext/v4l2/input.h"
#include "ext/v4l2/modes.h"

G_BEGIN_DECLS

typedef struct {
  /* -1 and 0 keep what the device has. */
  gint input;
  v4l2_std_id standard;
  SelSubdevChoice subdev;
  /* Limits the device's own modes; may be NULL. */
  const GstCaps *pinned;
  /* A stream is to follow, so changes of the signal matter. */
  gboolean watches_signal;
} SelCameraConfig;

/* For one thread at a time. The fields are as of the last survey. */
typedef struct {
  SelDevice *device;
  SelPort port;
  SelSignal signal;

  /* The chain's, if there is one; else the node's. */
  SelSelector *selector;
  SelSelector *node;
  SelChain *chain;

  /* The SelMode that the configuration allows. */
  GArray *modes;
  /* All that the device has, and what they were probed under. */
  GArray *all_modes;
  gchar *probe_key;

  /* The space that rectangles count in, and what is captured by default. */
  SelSize bounds;
  SelRect whole;
  SelAspect aspect;
  gboolean knows_aspect;
  /* It has no picture apart from its frame sizes, like most USB cameras. */
  gboolean is_modal;
  /* The one frame size that the configuration allows, or zero. */
  SelSize pinned_size;
  /* The size in which the default picture comes, if that is not its own: units
   * may not be pixels, and the user may have set a scaler. Else zero. Set with
   * the format. */
  SelSize natural_size;
  /* The kernel would not stream with our changes to the sub-devices. */
  gboolean has_given_up_chain;
} SelCamera;

SelCamera *sel_camera_new (SelDevice *device);
void sel_camera_free (SelCamera *camera);

/* Applies @config and finds out all of the above. Not while streaming. */
gboolean sel_camera_survey (SelCamera *camera, const SelCameraConfig *config,
    gboolean signal_has_changed, GError **error);

/* Undoes our changes to sub-devices, and returns whether there were any. */
gboolean sel_camera_restore (SelCamera *camera);

G_END_DECLS
