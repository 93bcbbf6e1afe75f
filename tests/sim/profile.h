/* A driver's behaviour as data. docs/simulator.md explains each key.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "tests/sim/sim.h"

#include <linux/videodev2.h>

#define SIM_LIST_MAX 32
#define SIM_NAME_SIZE 32
#define SIM_LIST(type) \
  struct { \
    guint n; \
    type v[SIM_LIST_MAX]; \
  }

typedef enum {
  SIM_CAPTURE,
  SIM_M2M,
  SIM_OUTPUT,
  SIM_METADATA,
  SIM_SENSOR,
  SIM_SUBDEV,
  SIM_MEDIA,
} SimKind;

typedef enum {
  SIM_ROUND_NEAREST,
  SIM_ROUND_DOWN,
  SIM_ROUND_UP,
  SIM_ROUND_OUTWARD,
  SIM_ROUND_INWARD,
} SimRounding;

/* What setting one of crop and format does to the other. */
typedef enum {
  SIM_OTHER_ADJUSTS,
  SIM_OTHER_STAYS,
  SIM_OTHER_RESETS,
} SimCoupling;

enum {
  SIM_FLAGS_HONOUR,
  SIM_FLAGS_IGNORE,
  SIM_FLAGS_ERANGE,
  SIM_FLAGS_EINVAL
};
enum {
  SIM_REFUSES_NOTHING,
  SIM_REFUSES_RATIO,
  SIM_REFUSES_ANY
};
enum {
  SIM_IGNORES_NOTHING,
  SIM_IGNORES_ORIGIN,
  SIM_IGNORES_SET,
  SIM_IGNORES_ALL
};
enum {
  SIM_TYPES_BOTH,
  SIM_TYPES_PLAIN,
  SIM_TYPES_MPLANE
};
enum {
  SIM_LIVE_EBUSY,
  SIM_LIVE_EBUSY_BUFFERS,
  SIM_LIVE_YES,
  SIM_LIVE_DEFERRED
};
enum {
  SIM_INPUT_CAMERA,
  SIM_INPUT_TV,
  SIM_INPUT_HDMI
};
enum {
  SIM_RATES_DISCRETE,
  SIM_RATES_STEPWISE,
  SIM_RATES_CONTINUOUS
};

enum {
  SIM_HABIT_NONE,
  SIM_HABIT_CUTS_CENTRE,
  SIM_HABIT_COPIES,
  SIM_HABIT_CROPS_IN_MODE,
  SIM_HABIT_FORMAT_IS_WINDOW,
  SIM_HABIT_CHECKS_SOURCE,
  SIM_HABIT_STRIDE_IN_WORDS,
  SIM_HABIT_PADS_WIDTH,
  SIM_HABIT_TAKES_PAD_SIZE,
  SIM_HABIT_BINS_UNCROPPED,
  SIM_HABIT_SETS_SOURCE,
  SIM_HABIT_CROPS_FROM_SINK,
  SIM_HABIT_KEEPS_SHAPE,
  SIM_HABIT_BYPASSED,
};

/* The values of enum v4l2_memory, and two more. */
enum {
  SIM_IO_READ = 0,
  SIM_IO_EXPBUF = 3
};

enum {
  SIM_STAMP_MONOTONIC,
  SIM_STAMP_REALTIME,
  SIM_STAMP_ZERO,
  SIM_STAMP_BACKWARDS,
  SIM_STAMP_FUTURE,
  SIM_STAMP_WRAP,
};

enum {
  SIM_SANE,
  SIM_BAD_INDEX,
  SIM_BAD_STRIDE,
  SIM_BAD_SIZEIMAGE,
  SIM_BAD_BYTESUSED,
  SIM_BAD_OFFSET,
  SIM_BAD_SIZE,
  SIM_BAD_DENOMINATOR,
  SIM_BAD_RECTANGLE,
  SIM_EMPTY_RECTANGLE,
};

typedef struct {
  guint32 request;
  gint error;
  gint countdown; /* calls until the one that fails; 0: all; -1: spent */
} SimFailure;

typedef SIM_LIST (gint) SimInts;
typedef SIM_LIST (SimRect) SimRects;
typedef SIM_LIST (struct v4l2_fract) SimFractions;
typedef SIM_LIST (SimFailure) SimFailures;

/* One group of a key file: a video node or a sub-device. Sizes are rectangles
 * at the origin, and enumerations and switches are gint. */
typedef struct {
  gchar name[SIM_NAME_SIZE], driver[SIM_NAME_SIZE];
  gint kind, mplane, controls;
  SimInts inputs;

  SimInts formats, output_formats, fields;
  SimRects sizes, mode_crops;
  SimRect size, min_size, max_size, size_align;
  gint stride_align, free_stride, data_offset;
  gint colorspace, ycbcr_encoding, quantization, transfer;
  SimFractions rates;
  gint rate_range, bandwidth, fragile_try;

  gint crop, compose, scaler;
  SimRect bounds, default_crop, native, units;
  struct v4l2_fract aspect;
  SimRect crop_align, crop_min, compose_align, compose_min, padded_align;
  SimInts factors, extra_targets, missing_targets;
  gint max_shrink, max_enlarge, rounding, flags, refuses, ignores;
  gint on_format, on_crop, stale_compose, shrink_only, bounds_follow_format;
  gint selection_types, live, live_delay, habit;

  gchar from[SIM_NAME_SIZE], disabled_from[SIM_NAME_SIZE];
  SimRect sink_size;
  SimInts bus_codes;
  gint source_code;
  gint sink_compose, source_crop, read_only, has_node, stream, link_error;
  gint hides_io_mc, lacks_trial, lacks_streams;
  SimInts format_codes;
  SimRects source_sizes;
  gint shows_io_mc, clips, planar_align, sink_keeps, forgets_range;
  gint starts_plain;

  SimInts io;
  gint min_buffers, max_buffers, orphans;
  gint pattern, paced, draw, untouchable;

  SimFailures missing, fail;
  gint busy, forbidden, interrupt, nonsense, timestamps, first_sequence;
  gint error_frames, short_frames, gaps;
  gint needs_parm, needs_read;
  gint stall_after, break_after, unplug_after, hang_ratio;
} SimProfile;

/* Both return an array of SimProfile whose first is the [device] group. */
GArray *sim_profiles_from_spec (const gchar *spec);
GArray *sim_profiles_from_text (const gchar *key_file);

/* Applies "key=value,key=value". */
void sim_profile_override (SimProfile *profile, const gchar *settings);

gboolean sim_ints_contain (const SimInts *list, gint value);
