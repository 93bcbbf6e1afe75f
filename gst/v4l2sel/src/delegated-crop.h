/* Has the camera crop for a v4l2selcrop downstream.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/src/output-caps.h"

G_BEGIN_DECLS

/* Starts zeroed, and belongs to the streaming thread. */
typedef struct {
  /* While the camera crops: what goes downstream in place of the output caps.
   */
  GstCaps *caps;
  /* A rectangle with which the camera could not help. */
  SelRect declined;
} SelDelegatedCrop;

/* What a v4l2selcrop needs of @rect, in the camera's coordinates; may be empty.
 */
SelRect sel_delegated_crop_ask (
    GstPad *srcpad, const SelOutputCaps *output, SelRect rect);

/* Whether the capture shows all of @rect as it is, and could crop it. */
gboolean sel_delegated_crop_is_possible (
    const SelCapture *capture, SelRect rect);

/* Selects @wanted of @rect, and makes @plan, which is the capture's, pass that
 * on. If it fails, both have to be made again. */
gboolean sel_delegated_crop_begin (SelDelegatedCrop *self, SelCapture *capture,
    SelPlan *plan, const SelOutputCaps *output, SelRect rect, SelRect wanted);

G_END_DECLS
