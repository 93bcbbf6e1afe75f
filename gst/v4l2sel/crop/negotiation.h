/* What v4l2selcrop has negotiated, and the plan that follows from it.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/crop/m2m-scaler.h"

G_BEGIN_DECLS

/* Belongs to the streaming thread. */
typedef struct {
  SelProperties *properties;

  /* The caps of the whole picture, and the info of the frames that come. They
   * differ while a v4l2selsrc sends only @delegated, which is otherwise empty.
   */
  GstCaps *in_caps;
  GstVideoInfo in_info;
  SelRect delegated;
  /* The CPU may not read the pixels. */
  gboolean is_opaque;
  gboolean is_bayer;
  /* The caps and the info above are then those of the decoded video. */
  gboolean is_jpeg;
  /* Linear DMABufs come in, and go out. All caps here then describe that video
   * as if it were in system memory. */
  gboolean gets_dmabuf, gives_dmabuf;
  /* A frame has needed software, which had no DMABuf to write to. */
  gboolean prefers_system_memory;
  /* The caps' size, unless crop metas say otherwise. */
  SelSize picture;

  /* What downstream took when it was last asked. */
  GstCaps *allowed;
  /* It takes no format or colorimetry that the input has. */
  gboolean converts;
  GstCaps *out_caps;
  GstVideoInfo out_info;
  /* Upstream tries again and again; one error is enough. */
  gboolean has_failed;

  /* The properties as last seen. */
  SelSettings asked;

  SelM2mScaler m2m;
  SelRounding rounding;

  /* @active and @plan lag behind the above until sel_crop_negotiation_plan().
   */
  gboolean is_stale;
  SelActiveSettings active;
  SelPlan plan;
} SelCropNegotiation;

/* Frees all but @properties, and forgets the last good rectangle. */
void sel_crop_negotiation_reset (SelCropNegotiation *negotiation);

/* Takes @input if it is the same picture with another delegated crop. The
 * output then needs no negotiation. */
gboolean sel_crop_negotiation_take_delegated (
    SelCropNegotiation *negotiation, GstCaps *input);

/* The part of the picture that the frames hold. */
SelRect sel_crop_negotiation_received_rect (
    const SelCropNegotiation *negotiation);

/* The rectangle of a picture of @size that upstream may crop to for @settings;
 * empty if it is to send all. */
SelRect sel_crop_rect_to_delegate (const SelSettings *settings, SelSize size);

/* Whether the `device` could be of use for this video and these settings. */
gboolean sel_crop_negotiation_suits_m2m (const SelCropNegotiation *negotiation);

/* Takes @input, and returns the output caps for it, or NULL. */
GstCaps *sel_crop_negotiation_fixate (
    SelCropNegotiation *negotiation, GstCaps *input, GstPad *srcpad);
gboolean sel_crop_negotiation_set_output (
    SelCropNegotiation *negotiation, GstCaps *output);

/* Takes the settings that @buffer is to be shown with. TRUE if they need other
 * output caps. */
gboolean sel_crop_negotiation_follow (
    SelCropNegotiation *negotiation, GstBuffer *buffer);

/* Brings active and plan up to date. FALSE once an error is posted. */
gboolean sel_crop_negotiation_plan (SelCropNegotiation *negotiation);

/* The plan that the next frame is likely to get; posts nothing. */
SelPlan sel_crop_negotiation_next_plan (const SelCropNegotiation *negotiation);

G_END_DECLS
