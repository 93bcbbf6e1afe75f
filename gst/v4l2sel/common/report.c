/* The report: what the frames show, and who made it so.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/common/report.h"

#include <glib/gi18n-lib.h>

#include "gst/v4l2sel/common/debug.h"
#include "gst/v4l2sel/common/values.h"

static const gchar *const path_names[] = {
  [SEL_PATH_NONE] = "none",
  [SEL_PATH_HARDWARE] = "hardware",
  [SEL_PATH_HYBRID] = "hybrid",
  [SEL_PATH_SOFTWARE] = "software",
  [SEL_PATH_ZERO_COPY] = "zero-copy",
  [SEL_PATH_UPSTREAM] = "upstream",
};

static void
set_window (GstStructure *structure, const gchar *field, SelWindow window)
{
  const gdouble numbers[] = { SEL_RECT_ARGS (window) };
  GValue array = G_VALUE_INIT;

  g_value_init (&array, GST_TYPE_ARRAY);
  for (guint i = 0; i < G_N_ELEMENTS (numbers); i++) {
    GValue number = G_VALUE_INIT;

    g_value_set_double (g_value_init (&number, G_TYPE_DOUBLE), numbers[i]);
    gst_value_array_append_and_take_value (&array, &number);
  }
  gst_structure_take_value (structure, field, &array);
}

static GstStructure *
to_structure (const SelReport *report)
{
  GstStructure *structure = gst_structure_new ("v4l2sel-selection", "path",
      G_TYPE_STRING, path_names[report->path], NULL);

  sel_structure_set_rect (structure, "requested", report->requested);
  sel_structure_set_rect (
      structure, "active", sel_window_round (report->window));
  set_window (structure, "window", report->window);
  sel_structure_set_rect (structure, "hardware", report->hardware);
  if (report->capture)
    gst_structure_set (
        structure, "capture", GST_TYPE_CAPS, report->capture, NULL);
  if (report->reason)
    gst_structure_set (
        structure, "reason", G_TYPE_STRING, _ (report->reason), NULL);
  return structure;
}

static gboolean
is_equal (const SelReport *a, const SelReport *b)
{
  return (a->capture == b->capture ||
             (a->capture && b->capture &&
                 gst_caps_is_strictly_equal (a->capture, b->capture))) &&
      a->path == b->path && g_strcmp0 (a->reason, b->reason) == 0 &&
      sel_rect_equal (a->requested, b->requested) &&
      sel_rect_equal (a->hardware, b->hardware) &&
      sel_window_equal (a->window, b->window);
}

void
sel_report_publish (
    SelLastReport *last, GstElement *element, const SelReport *report)
{
  if (is_equal (&last->report, report)) {
    gst_caps_replace (&last->report.capture, report->capture);
    return;
  }

  GstStructure *structure = to_structure (report);

  g_free ((gchar *) last->report.reason);
  gst_caps_replace (&last->report.capture, report->capture);
  last->report = *report;
  last->report.reason = g_strdup (report->reason);
  GST_OBJECT_LOCK (element);
  gst_structure_take (&last->structure, gst_structure_copy (structure));
  GST_OBJECT_UNLOCK (element);

  GST_DEBUG_OBJECT (element, "%" GST_PTR_FORMAT, structure);
  g_object_notify (G_OBJECT (element), "selection");
  gst_element_post_message (
      element, gst_message_new_element (GST_OBJECT (element), structure));
}

void
sel_report_reset (SelLastReport *last, GstElement *element)
{
  g_free ((gchar *) last->report.reason);
  gst_clear_caps (&last->report.capture);
  GST_OBJECT_LOCK (element);
  gst_clear_structure (&last->structure);
  last->report = (SelReport){ 0 };
  GST_OBJECT_UNLOCK (element);
}
