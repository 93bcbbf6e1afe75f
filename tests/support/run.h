/* A live pipeline under test, stepped one frame at a time.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "tests/support/rig.h"

G_BEGIN_DECLS

typedef struct _RunGate RunGate;

typedef struct {
  GstElement *pipeline;
  /* The first element of the description, and the one named "crop", if any. */
  GstElement *src, *crop;
  /* The caps filter and the sink that end the pipeline. */
  GstElement *filter, *sink;
  /* Errors, warnings, reports and QoS messages. */
  GstBus *bus;

  /* Set before starting: the answer to allocation queries. @pool is owned. */
  RigReads reads;
  GstBufferPool *pool;

  /* Seen at the sink. */
  gint caps_events;
  gint allocation_queries;

  RunGate *gate;
} Run;

/* The printf-style description is as for gst-launch-1.0, without a sink. The
 * pipeline is left in the NULL state. */
Run *run_new (const gchar *format, ...) G_GNUC_PRINTF (1, 2);
void run_free (Run *run);

/* Sets what downstream takes, before or while playing. */
void run_set_caps (Run *run, const gchar *format, ...) G_GNUC_PRINTF (2, 3);

/* FALSE if the change fails. */
gboolean run_set_state (Run *run, GstState state);

/* Plays if need be, and returns the next frame. The pipeline then stands still
 * until the next call, so a property set now applies to the next frame. NULL
 * after an error or the end of the stream, or if nothing comes in @timeout. */
GstSample *run_try_pull (Run *run, GstClockTime timeout);

/* The same, but fails the test, with the bus's error, if no frame comes. */
GstSample *run_pull (Run *run);

/* Maps @sample for reading, Bayer as GRAY8, and with its crop meta ignored. */
void run_map (GstSample *sample, GstVideoFrame *frame);

void run_assert_caps (GstSample *sample, const gchar *caps);

/* Fields of @element's `selection`. */
gchar *run_report_text (GstElement *element, const gchar *field);
SelRect run_report_rect (GstElement *element, const gchar *field);
void run_assert_path (GstElement *element, const gchar *path);

/* The text of the next message of @type; NULL if none comes in @timeout. */
gchar *run_pop_text (Run *run, GstMessageType type, GstClockTime timeout);

/* Plays until an error comes, which must contain @words. */
void run_assert_fails (Run *run, const gchar *words);
void run_assert_warned (Run *run, const gchar *words);
/* No error and no warning so far. */
void run_assert_quiet (Run *run);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Run, run_free)

G_END_DECLS
