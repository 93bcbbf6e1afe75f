/* A capture device as a whole: its picture, and the ways to capture it.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/device/input.h"
#include "ext/v4l2/format/modes.h"
#include "ext/v4l2/media/subdev-selector.h"
#include "ext/v4l2/selection/snapshot.h"

G_BEGIN_DECLS

typedef struct {
  /* -1 and 0 keep what the device has. */
  gint input;
  v4l2_std_id standard;
  SelSubdevConfig subdev;
  /* Limits the device's own modes; may be NULL. */
  GstCaps *capture_caps;
  /* A stream is to follow, so changes of the signal matter. */
  gboolean watches_signal;
} SelCameraConfig;

void sel_camera_config_clear (SelCameraConfig *config);

/* For one thread at a time. The fields are as of the last probe. */
typedef struct {
  SelDevice *device;
  SelQuirks quirks;
  SelQueue queue;
  SelSignal signal;

  /* That of the sub-devices if they are in use, else the node's. */
  SelSelector *selector;
  SelSelector *node;
  SelSubdevSelector *subdevs;

  /* The SelMode that the configuration allows. */
  GArray *modes;
  /* All that the device has, and what they were probed under. */
  GArray *all_modes;
  gchar *probe_key;

  /* The space that rectangles count in, and what is captured by default. */
  SelSize bounds;
  SelRect default_crop;
  SelAspect aspect;
  gboolean knows_aspect;
  /* A USB camera does not report its sensor area, so rectangles are measured in
   * its largest frame size. */
  gboolean has_only_sizes;
  /* Those sizes are a list, with no range among them. */
  gboolean is_webcam;
  /* The one frame size that the configuration allows, or zero. */
  SelSize fixed_size;
  /* The size in which the default picture comes, if that is not its own: units
   * may not be pixels, and the user may have set a scaler. Else zero. Set with
   * the format. */
  SelSize natural_size;
  /* The default picture, less what libv4l2 cuts off. Set with the format. */
  SelRect given_crop;
  /* The selection is not the default picture, and software could do with that.
   */
  gboolean can_fall_back;
  /* The kernel would not stream with our changes to the node or the pads. */
  gboolean selection_failed;
  /* The node before we set it up. Its bounds are empty until then. */
  SelSnapshot found;
} SelCamera;

SelCamera *sel_camera_new (SelDevice *device);
void sel_camera_free (SelCamera *camera);

/* Applies @config and finds out all of the above. Not while streaming. */
gboolean sel_camera_probe (SelCamera *camera, const SelCameraConfig *config,
    gboolean signal_has_changed, GError **error);

/* Undoes our changes to sub-devices, and returns whether there were any. */
gboolean sel_camera_restore_subdevs (SelCamera *camera);

/* Undoes those, and our changes to the node's crop and compose. */
void sel_camera_restore (SelCamera *camera);

G_END_DECLS
