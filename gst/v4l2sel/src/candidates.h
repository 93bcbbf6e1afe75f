/* The caps that a camera can give, and their order of preference.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/camera.h"
#include "gst/geometry/request.h"

G_BEGIN_DECLS

/* What v4l2src aims at among the rates that a driver lists. */
#define SEL_USUAL_RATE ((SelRate){ 120, 1 })

/* A mode of the camera that suits downstream. */
typedef struct {
  const SelMode *mode;
  /* What both allow. Not yet fixed. */
  GstStructure *allowed;
  gboolean is_alternate;
  /* The frames are to go out as the mode gives them, at this size. */
  gboolean is_native;
  gboolean converts;
  SelSize size;
  /* As in SelCapture. */
  SelSize base_size;

  /* Compared in turn; lower is better. */
  gint64 rank[4];
} SelCandidate;

/* The caps that software can make of @mode: at any size, and if it @converts in
 * any format. */
GstStructure *sel_mode_open (const SelMode *mode, gboolean converts);

GstCaps *sel_src_template_caps (void);

/* All that @camera can give. Unless it @crops, its own sizes come first. */
GstCaps *sel_src_camera_caps (const SelCamera *camera, gboolean crops);

/* Each SelCandidate to show @rect to a downstream that takes @peer, best first:
 * those that keep the mode's format, or else those that @convert it. */
GArray *sel_candidates_rank (const SelCamera *camera, const SelRequest *request,
    SelRect rect, const GstCaps *peer, gboolean converts);

void sel_candidate_clear (gpointer candidate);

/* What @own and structure @index of @peer have in common, or NULL. */
GstStructure *sel_peer_intersect (
    const GstStructure *own, const GstCaps *peer, guint index);

gboolean sel_peer_takes_system_memory (const GstCaps *peer);

/* ANY counts as one structure. */
guint sel_peer_count_structures (const GstCaps *peer);

G_END_DECLS
