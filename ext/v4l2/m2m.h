/* A memory-to-memory scaler, one job at a time.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/selection/search.h"

G_BEGIN_DECLS

typedef struct _SelM2m SelM2m;

/* Refuses a codec. */
SelM2m *sel_m2m_open (const gchar *path, GError **error);

/* The first device that scales @format, or NULL. */
SelM2m *sel_m2m_find (GstVideoFormat format);

void sel_m2m_free (SelM2m *m2m);

/* Stops the device, and has it take frames of @info's format and colorimetry,
 * of exactly @size, and if it can with @info's stride. It is to give the format
 * and colorimetry of @result. */
gboolean sel_m2m_set_input (SelM2m *m2m, const GstVideoInfo *info,
    const GstVideoInfo *result, SelSize size, GError **error);

/* Sets the flip and rotation controls. FALSE if the device lacks one that is
 * needed. */
gboolean sel_m2m_set_orientation (SelM2m *m2m, SelOrientation orientation);

/* Crops on the input, composes on the output. Valid after the call above. */
SelSelector *sel_m2m_selector (SelM2m *m2m);

const SelBufferLayout *sel_m2m_input_layout (const SelM2m *m2m);
const SelBufferLayout *sel_m2m_output_layout (const SelM2m *m2m);

/* Whether the device could read @buffer where it lies. */
gboolean sel_m2m_can_import (const SelM2m *m2m, GstBuffer *buffer);

typedef struct {
  gboolean imports;
  /* The results are to be DMABufs, if the driver can export them. */
  gboolean exports;
  /* How many results the caller may hold. */
  guint min_buffers;
} SelM2mConfig;

/* Does nothing if the device is running with the same `imports`. */
gboolean sel_m2m_start (
    SelM2m *m2m, const SelM2mConfig *config, GError **error);

/* Unless it imports: the buffer to fill for the next job. */
GstBuffer *sel_m2m_acquire_input (SelM2m *m2m);

/* After a failure the device is stopped. A time-out is GST_RESOURCE_ERROR_SYNC.
 */
gboolean sel_m2m_run (
    SelM2m *m2m, GstBuffer *input, GstBuffer **result, GError **error);

/* Whether the last result must be copied and released, not kept. */
gboolean sel_m2m_needs_result_back (SelM2m *m2m);

G_END_DECLS
