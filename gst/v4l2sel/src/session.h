/* The state of v4l2selsrc between start and stop.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/base/gstbasesrc.h>

#include "ext/v4l2/setup.h"
#include "gst/v4l2sel/choice.h"
#include "gst/v4l2sel/src/stamps.h"
#include "gst/v4l2sel/view.h"

G_BEGIN_DECLS

/* Belongs to the streaming thread. The output caps and the capture are apart:
 * either can change while the other stays, and software makes up the
 * difference. */
typedef struct {
  /* Given at start, and not owned. */
  GstBaseSrc *src;
  SelProperties *properties;
  SelCamera *camera;
  SelStream *stream;
  SelIoMode io_mode;
  /* Zero: the device's. */
  SelAspect given_aspect;
  gboolean forces_aspect;

  /* The properties as last seen, and what of them is in force. */
  SelSettings asked;
  SelChoice choice;
  /* The choice's rectangle, or the driver's accepted rounding of it. */
  SelRect rect;

  /* What downstream took when it was last asked, and what it was given. */
  GstCaps *peer;
  GstCaps *caps;
  SelShape output;
  /* In place of those caps, while the camera crops for a v4l2selcrop. */
  GstCaps *cut_caps;
  /* The plan is such a cut; set from the first attempt on. */
  gboolean is_cutting;
  /* A rectangle of that element with which the camera could not help. */
  SelRect declined_cut;
  /* The caps are those of one of the device's own sizes. */
  gboolean is_native;
  /* The rectangle when none is asked for, and the shape of its pixels. */
  SelRect whole;
  SelAspect aspect;
  SelRate rate;
  gboolean rate_is_settable;

  /* Of the caps that were sent, unless they are compressed. */
  GstVideoInfo info;
  SelReaders readers;
  guint held;

  SelPlan plan;
  /* The capture, and the plan that it was set up for. */
  SelOutcome outcome;
  SelPlan captured_for;
  /* The capture is wider than needed, because the rectangle has moved. */
  gboolean is_wide;

  /* An error has left caps, plan or capture half made. */
  gboolean has_failed;

  SelCaptured frame;
  SelStamps stamps;
  /* The report is due with the first frame captured after this time. */
  gboolean has_news;
  GstClockTime news_time;

  SelScaler *scaler;
  /* For software while the driver fills downstream's pool. */
  GstBufferPool *spare_pool;
} SelSession;

/* Stops the stream, and frees all that is not given at start. */
void sel_session_clear (SelSession *session);

GstElement *sel_session_element (const SelSession *session);
const SelBufferLayout *sel_session_layout (const SelSession *session);

/* The caps that go downstream. */
GstCaps *sel_session_sent_caps (const SelSession *session);

/* Whether software can crop @format, and whether it can scale it too. */
gboolean sel_can_crop_format (const SelFormat *format);
gboolean sel_can_scale_format (const SelFormat *format);

/* Brings choice and rectangle up to date with `asked`. FALSE once an error is
 * posted. */
gboolean sel_session_choose (SelSession *session);

/* Makes the plan from the rectangle and the output. */
void sel_session_plan (SelSession *session);

/* What the capture leaves of the plan. */
SelPlan sel_session_remainder (const SelSession *session);

/* The time from one buffer to the next, or GST_CLOCK_TIME_NONE. */
GstClockTime sel_session_duration (const SelSession *session);

/* Leaves plan and capture to the caller. */
void sel_session_forget_cut (SelSession *session);

/* Drops the frame in hand and stops the driver. */
void sel_session_stop_stream (SelSession *session);

G_END_DECLS
