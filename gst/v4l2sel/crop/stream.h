/* What v4l2selcrop has negotiated, and the plan that follows from it.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/v4l2sel/crop/hardware.h"
#include "gst/v4l2sel/view.h"

G_BEGIN_DECLS

/* Belongs to the streaming thread. */
typedef struct {
  SelProperties *properties;

  /* The caps of the whole picture, and the info of the frames that come. They
   * differ while a v4l2selsrc sends only @cut, which is otherwise empty. */
  GstCaps *in_caps;
  GstVideoInfo in_info;
  SelRect cut;
  /* The CPU may not read the pixels. */
  gboolean is_opaque;
  gboolean is_bayer;
  /* The caps' size, unless crop metas say otherwise. */
  SelSize picture;

  /* What downstream took when it was last asked. */
  GstCaps *allowed;
  GstCaps *out_caps;
  GstVideoInfo out_info;
  SelReaders readers;
  guint held;
  /* Upstream tries again and again; one error is enough. */
  gboolean has_failed;

  /* The properties as last seen, and the same less a refused request. */
  SelSettings asked;
  SelSettings settings;

  SelHardware hardware;
  SelRounding rounding;

  /* @choice and @plan lag behind the above until sel_crop_stream_plan(). */
  gboolean is_stale;
  SelChoice choice;
  SelPlan plan;
} SelCropStream;

/* Frees all but @properties, and forgets the last good rectangle. */
void sel_crop_stream_reset (SelCropStream *stream);

/* Takes @input if it is the same picture, cut otherwise. The output then needs
 * no negotiation. */
gboolean sel_crop_stream_take_cut (SelCropStream *stream, GstCaps *input);

/* The part of the picture that the frames hold. */
SelRect sel_crop_stream_at_hand (const SelCropStream *stream);

/* The rectangle of a picture of @size that upstream may cut out for @settings;
 * empty if it is to send all. */
SelRect sel_crop_stream_needs (const SelSettings *settings, SelSize size);

/* Whether the `device` could be of use for this video and these settings. */
gboolean sel_crop_stream_suits_hardware (const SelCropStream *stream);

/* Takes @input, and returns the output caps for it, or NULL. */
GstCaps *sel_crop_stream_negotiate (
    SelCropStream *stream, GstCaps *input, GstPad *srcpad);
gboolean sel_crop_stream_set_output (SelCropStream *stream, GstCaps *output);

/* Takes the settings that @buffer is to be shown with. TRUE if they need other
 * output caps. */
gboolean sel_crop_stream_follow (SelCropStream *stream, GstBuffer *buffer);

/* Brings choice and plan up to date. FALSE once an error is posted. */
gboolean sel_crop_stream_plan (SelCropStream *stream);

/* The plan that the next frame is likely to get; posts nothing. */
SelPlan sel_crop_stream_foresee (const SelCropStream *stream);

G_END_DECLS
