/* The source's output caps: what downstream takes, and what it is given.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/src/candidates.h"
#include "gst/v4l2sel/src/capture.h"

G_BEGIN_DECLS

/* Belongs to the streaming thread. The caps and the capture are apart: either
 * can change while the other stays, and software makes up the difference. */
typedef struct {
  /* Given at start. Zero: the device's. */
  SelAspect given_aspect;
  gboolean forces_aspect;
  /* What downstream took when it was last asked, and what it is given. */
  GstCaps *peer, *caps;
  /* NULL unless it takes only DMABufs. These are then the real two, and those
   * above describe the same video in system memory. */
  GstCaps *dmabuf_peer, *dmabuf_caps;
  SelDisplaySize size;
  /* That of the last caps, while the size is chosen anew. */
  SelDisplaySize last_size;
  /* The shape of the camera's pixels. */
  SelAspect source_aspect;
  /* The size is one of the device's own. */
  gboolean is_native;
} SelOutputCaps;

/* The field and the colorimetry to ask the driver for. */
guint32 sel_caps_wanted_field (
    const GstStructure *allowed, gboolean is_alternate);
GstVideoColorimetry sel_caps_wanted_colorimetry (const GstStructure *allowed);

/* Notes that downstream takes @peer. */
void sel_output_caps_set_peer (SelOutputCaps *self, GstCaps *peer);

/* Frees all caps. */
void sel_output_caps_clear (SelOutputCaps *self);

/* Asks the peer of @srcpad what it takes. Whether the caps still suit that,
 * with @rect to show. */
gboolean sel_output_caps_query_peer (SelOutputCaps *self, GstPad *srcpad,
    const SelCapture *capture, SelRect rect);

/* Forgets the caps and the size, to choose them anew. */
void sel_output_caps_reset (SelOutputCaps *self);

/* Begins on @candidate, with no size yet. */
void sel_output_caps_begin (SelOutputCaps *self, const SelCamera *camera,
    const SelCandidate *candidate);

/* Chooses the size within @allowed. */
void sel_output_caps_fixate_size (SelOutputCaps *self,
    const SelCapture *capture, SelRect rect, const GstStructure *allowed);

/* Takes another size if @rect asks for one, and @allowed and `compose` let it.
 */
void sel_output_caps_follow_rect (SelOutputCaps *self,
    const SelCapture *capture, SelRect rect, const GstStructure *allowed);

/* Makes the caps for the capture's format, rate and plan; whatever else
 * @allowed names is kept. Whether downstream takes them. */
gboolean sel_output_caps_fixate (SelOutputCaps *self, const SelCapture *capture,
    const GstStructure *allowed);

/* Takes the size that @allowed now asks for, and keeps the pixel aspect if it
 * can. */
void sel_output_caps_resize (SelOutputCaps *self, const SelCapture *capture,
    SelRect rect, GstStructure *allowed);

/* What downstream allows of the caps at any size, or NULL. */
GstStructure *sel_output_caps_reopen (const SelOutputCaps *self);

G_END_DECLS
