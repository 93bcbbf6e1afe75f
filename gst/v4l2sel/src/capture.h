/* The source's capture: the camera's mode, its selection and its stream.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/camera-setup.h"
#include "gst/v4l2sel/common/settings.h"
#include "gst/v4l2sel/src/timestamps.h"

G_BEGIN_DECLS

/* What the camera's selection is made for. */
typedef enum {
  SEL_SCOPE_PLAN,
  /* Any plan that may follow, because the rectangle moves. */
  SEL_SCOPE_ANY_PLAN,
  /* The rectangle of a v4l2selcrop downstream. */
  SEL_SCOPE_DELEGATED,
} SelScope;

/* Belongs to the streaming thread, and is read-only outside capture.c but for
 * the frame in hand. */
typedef struct {
  /* Given at start, and not owned. */
  GstElement *element;
  SelCamera *camera;
  SelStream *stream;
  const SelSettings *settings;
  const SelPlan *plan;
  SelIoMode io_mode;

  /* The mode: whether its frames are to go out at their own size, and what they
   * show when no crop is asked for. */
  gboolean is_native;
  SelRect default_crop;
  /* Downstream does not take its format or colorimetry. */
  gboolean converts;
  /* For a webcam, else zero: the size of the mode, and that of the picture when
   * no crop is asked for. */
  SelSize mode_size, base_size;
  /* The driver's rate, and the one for the caps, which downstream takes. */
  SelRate rate, nominal_rate;
  gboolean rate_is_settable;
  SelRounding rounding;

  SelSelection selection;
  /* What its frames are, with the strides that hold without a meta. */
  GstVideoInfo info;
  GstCaps *caps;
  SelScope scope;
  SelPlan selected_for;
  /* When the crop was moved under a running stream; 0 once frames show that. */
  GstClockTime moved_at;

  /* The frame in hand, or NULL, and whether the driver needs it back. */
  GstBuffer *frame;
  gboolean frame_is_needed_back;
  SelTimestamps timestamps;
} SelCapture;

/* Whether software can crop @format, and whether it can scale it too. */
gboolean sel_can_crop_format (const SelFormat *format);
gboolean sel_can_scale_format (const SelFormat *format);

/* Whether software can make any raw video of it. */
gboolean sel_can_convert_mode (const SelMode *mode);

gboolean sel_capture_decodes (const SelCapture *self);

/* Whether the frames that go out are compressed. */
gboolean sel_capture_passes_compressed (const SelCapture *self);

const SelBufferLayout *sel_capture_layout (const SelCapture *self);

/* What the camera's frames are, with the chroma siting of the whole picture.
 * JPEG counts as the camera's raw format, or as one that is @allowed if it has
 * several. */
GstVideoInfo sel_capture_get_colours (
    const SelCapture *self, const GstStructure *allowed);

/* The time from one buffer to the next, or GST_CLOCK_TIME_NONE. */
GstClockTime sel_capture_duration (const SelCapture *self);

/* Drops the frame in hand and stops the driver. */
void sel_capture_stop (SelCapture *self);

/* Stops, and forgets the mode. */
void sel_capture_reset (SelCapture *self);

/* Takes note of the format that the camera now has at @size, and of the @rate
 * to aim at. */
void sel_capture_set_mode (SelCapture *self, SelSize size, gboolean is_native,
    gboolean converts, SelRate rate);

/* Holds a webcam to the mode of @size, with a picture of the shape of @base. */
void sel_capture_set_base (SelCapture *self, SelSize size, SelSize base);

/* Finds the driver's rounding of @rect, if the constraint accepts one. */
void sel_capture_round (SelCapture *self, SelRect rect);

/* Stops the stream, and sets the camera's selection for the plan. */
gboolean sel_capture_select (SelCapture *self, SelScope scope, GError **error);

/* Sets the rate. If @mode lists none, that is the nearest to the driver's that
 * @allowed has. */
void sel_capture_set_rate (
    SelCapture *self, const SelMode *mode, const GstStructure *allowed);

/* Whether the selection will do for the plan, with no loss of detail that
 * another could avoid. */
gboolean sel_capture_serves (const SelCapture *self);

/* Whether the hardware leaves nothing to do but the border. */
gboolean sel_capture_is_complete (const SelCapture *self);

/* Moves the hardware's crop under a running stream. If that fails, select
 * again. */
gboolean sel_capture_move_live (SelCapture *self);

/* Starts the stream, with the pool and the buffer count of @config. */
gboolean sel_capture_start (
    SelCapture *self, SelStreamConfig config, GError **error);

/* Waits for the next frame. A damaged one is dropped, and leaves
 * none in hand. */
SelStreamResult sel_capture_next (
    SelCapture *self, GstClockTime timeout, GError **error);

/* Puts the frame in hand on the pipeline's clock. */
void sel_capture_stamp (SelCapture *self);

void sel_capture_skip_waiting_frames (SelCapture *self);

G_END_DECLS
