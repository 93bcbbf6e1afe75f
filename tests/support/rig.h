/* A filter or a sink under test, with what it tells downstream and the bus.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/check/check.h>

#include "tests/support/reference.h"

G_BEGIN_DECLS

/* The metas that downstream claims to read. */
typedef enum {
  READS_NOTHING = 0,
  READS_VIDEO_META = 1 << 0,
  READS_CROP_META = 1 << 1,
  READS_BOTH = READS_VIDEO_META | READS_CROP_META,
} RigReads;

typedef struct {
  GstHarness *harness;
  GstElement *element;
  GstBus *bus;
  /* Seen on the element's source pad. */
  gint caps_events;
  gint allocation_queries;
} Rig;

/* Caps of raw video at 30 frames a second. */
#define RAW(format, w, h) \
  "video/x-raw,framerate=30/1,format=" #format ",width=" #w ",height=" #h
#define SIZE(w, h) "video/x-raw,width=" #w ",height=" #h

#define RECT(...) ((SelRect){ __VA_ARGS__ })
#define WINDOW(...) ((SelWindow){ __VA_ARGS__ })

/* @description is as for gst-launch-1.0. Either caps may be NULL. */
Rig *rig_new (const gchar *description, const gchar *input, const gchar *output,
    RigReads reads);
void rig_free (Rig *rig);

void rig_set (Rig *rig, const gchar *property, const gchar *value);
void rig_set_crop (GstElement *element, SelRect crop);

GstCaps *rig_output_caps (Rig *rig);
GstVideoInfo rig_input_info (Rig *rig);
GstVideoInfo rig_output_info (Rig *rig);
void rig_assert_output_has (Rig *rig, const gchar *caps);

/* Seeded random bytes. */
GstBuffer *rig_noise (gsize size);
/* A frame of random, legal samples for the input caps. */
GstBuffer *rig_frame (Rig *rig);

/* Neither takes the caller's reference to @input. */
GstFlowReturn rig_push (Rig *rig, GstBuffer *input);
GstBuffer *rig_process (Rig *rig, GstBuffer *input);

/* A bilinear job on an opaque black border. */
SelConvertJob rig_job (SelWindow window, SelRect target);

/* Compares @output with what the reference makes of @input. */
void rig_assert_pixels (const SelConvertJob *job, const GstVideoInfo *in_info,
    GstBuffer *input, const GstVideoInfo *out_info, GstBuffer *output);

/* Processes @input, or noise if it is NULL, and compares the result. */
void rig_assert_job (Rig *rig, GstBuffer *input, const SelConvertJob *job);
/* The same for @window over the whole output. */
void rig_assert_shows (Rig *rig, GstBuffer *input, SelWindow window);

void rig_assert_path (Rig *rig, const gchar *path);

/* The next error or warning must be of @type and contain @words. */
void rig_assert_message (Rig *rig, GstMessageType type, const gchar *words);
void rig_assert_quiet (Rig *rig);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Rig, rig_free)

G_END_DECLS
