/* The properties that both elements have.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

#include "gst/convert/converter.h"
#include "gst/geometry/request.h"
#include "gst/v4l2sel/common/report.h"

G_BEGIN_DECLS

typedef enum {
  SEL_BACKEND_AUTO,
  SEL_BACKEND_HARDWARE,
  SEL_BACKEND_SOFTWARE,
} SelBackend;

typedef enum {
  SEL_ZERO_COPY_AUTO,
  SEL_ZERO_COPY_ALWAYS,
  SEL_ZERO_COPY_NEVER,
} SelZeroCopy;

typedef struct {
  SelRequest request;
  gboolean crop_is_malformed;
  gboolean compose_is_malformed;
  gboolean direction_is_custom;
  guint32 border_color;
  SelConstraint constraint;
  SelBackend backend;
  SelMethod method;
  guint n_threads;
  SelZeroCopy zero_copy;
} SelSettings;

/* Part of an element's instance, under its object lock. */
typedef struct {
  GstElement *element;
  SelSettings pending;
  SelSettings committed;
  SelLastReport report;
  /* `video-direction`, and what the stream's image-orientation tag says. */
  GstVideoOrientationMethod direction, tagged_direction;
  /* A bit for each property whose g_object_set() has not ended. */
  guint32 undispatched;
} SelProperties;

/* An element numbers its own properties from here. */
#define SEL_PROP_FIRST_OWN 32

typedef enum {
  SEL_MARGINS_AS_V4L2SRC,
  SEL_MARGINS_AS_VIDEOCROP,
} SelMarginStyle;

/* @offset is that of the SelProperties in the instance. */
void sel_properties_install (
    GObjectClass *klass, SelMarginStyle style, gsize offset);

void sel_properties_init (SelProperties *properties, GstElement *element);
void sel_properties_clear (SelProperties *properties);

/* For every @id that is not the element's own. They take the lock. */
void sel_properties_set (SelProperties *properties, guint id,
    const GValue *value, GParamSpec *pspec);
void sel_properties_get (
    SelProperties *properties, guint id, GValue *value, GParamSpec *pspec);

/* Whether `video-direction` is `auto`, and what that then means. */
gboolean sel_properties_follow_tag (SelProperties *properties);
void sel_properties_set_tagged_direction (
    SelProperties *properties, GstVideoOrientationMethod direction);

/* The settings as the last complete g_object_set() left them. */
SelSettings sel_properties_snapshot (SelProperties *properties);

/* Reads the GstController curves at the stream time of @buffer. */
void sel_properties_sync (
    SelProperties *properties, const GstSegment *segment, GstBuffer *buffer);

/* Whether a GstController curve moves the rectangle. */
gboolean sel_properties_are_controlled (SelProperties *properties);

gboolean sel_settings_equal (const SelSettings *a, const SelSettings *b);

G_END_DECLS
