/* Puts a driver's timestamps and sequence numbers on the pipeline's clock.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/src/timestamps.h"

#include "gst/v4l2sel/common/debug.h"

/* A frame that claims to be older has a wrong timestamp. */
#define MAX_AGE (10 * GST_SECOND)
/* A longer gap is a counter that jumped, not frames that were lost. */
#define MAX_GAP 65536

void
sel_timestamps_restart (SelTimestamps *timestamps)
{
  timestamps->knows_sequence = FALSE;
}

/* Drivers stamp by the monotonic clock, and some old ones by the wall clock. A
 * time that fits neither, or does not advance, counts as one frame ago. */
static GstClockTime
age_of (
    SelTimestamps *timestamps, GstClockTime driver_time, GstClockTime duration)
{
  const GstClockTime clocks[] = { g_get_monotonic_time () * GST_USECOND,
    g_get_real_time () * GST_USECOND };
  gboolean advances = driver_time > timestamps->last_driver_time;

  timestamps->last_driver_time =
      GST_CLOCK_TIME_IS_VALID (driver_time) ? driver_time : 0;
  for (guint i = 0; i < G_N_ELEMENTS (clocks) && advances; i++)
    if (driver_time <= clocks[i] && clocks[i] - driver_time < MAX_AGE)
      return clocks[i] - driver_time;
  return GST_CLOCK_TIME_IS_VALID (duration) ? duration : 0;
}

static GstClockTime
running_time_of (SelTimestamps *timestamps, GstElement *element,
    GstClockTime driver_time, GstClockTime duration)
{
  GstClockTime now = gst_element_get_current_running_time (element);

  if (!GST_CLOCK_TIME_IS_VALID (now))
    return GST_CLOCK_TIME_NONE;

  GstClockTime age = age_of (timestamps, driver_time, duration);
  GstClockTime time = MAX (now - MIN (age, now), timestamps->next_time);

  /* Unless the running time itself was set back, time goes forwards. */
  if (time > now + GST_SECOND)
    time = now;
  timestamps->next_time = time + 1;
  return time;
}

static guint32
count_lost (SelTimestamps *timestamps, guint32 sequence)
{
  /* Both fields of a frame have one number, and some drivers never count. */
  guint32 step =
      timestamps->knows_sequence ? sequence - timestamps->last_sequence : 0;

  timestamps->knows_sequence = TRUE;
  timestamps->last_sequence = sequence;
  return step > 1 && step <= MAX_GAP ? step - 1 : 0;
}

static void
post_qos (const SelTimestamps *timestamps, GstElement *element, GstBuffer *next,
    guint32 lost)
{
  GstClockTime time = GST_BUFFER_PTS (next);
  GstMessage *message = gst_message_new_qos (GST_OBJECT (element), TRUE, time,
      GST_CLOCK_TIME_NONE, time,
      GST_BUFFER_DURATION_IS_VALID (next) ? lost * GST_BUFFER_DURATION (next)
                                          : GST_CLOCK_TIME_NONE);

  GST_INFO_OBJECT (element, "lost %u frames", lost);
  gst_message_set_qos_stats (message, GST_FORMAT_BUFFERS,
      timestamps->next_offset - timestamps->n_lost, timestamps->n_lost);
  gst_element_post_message (element, message);
}

void
sel_timestamps_apply (SelTimestamps *timestamps, GstElement *element,
    GstBuffer *buffer, GstClockTime duration)
{
  guint32 lost = count_lost (timestamps, GST_BUFFER_OFFSET (buffer));

  timestamps->n_lost += lost;
  GST_BUFFER_PTS (buffer) =
      running_time_of (timestamps, element, GST_BUFFER_PTS (buffer), duration);
  GST_BUFFER_DURATION (buffer) = duration;
  GST_BUFFER_OFFSET (buffer) = timestamps->next_offset + lost;
  GST_BUFFER_OFFSET_END (buffer) = timestamps->next_offset =
      GST_BUFFER_OFFSET (buffer) + 1;
  if (lost > 0)
    post_qos (timestamps, element, buffer, lost);
}
