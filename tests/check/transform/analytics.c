/* GstAnalytics boxes on their way through v4l2selcrop.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <dlfcn.h>

#include "tests/support/rig.h"
#include "tests/support/suite.h"

/* The library is loaded by name: the package with its headers would bring those
 * of OpenCV. This is its GstAnalyticsODMtd. */
typedef struct {
  guint id;
  GstMeta *meta;
} Detection;

static gpointer
find (const gchar *name)
{
  gpointer library = dlopen ("libgstanalytics-1.0.so.0", RTLD_NOW);

  if (!library) {
    g_printerr ("GstAnalytics is not installed.\n");
    exit (77);
  }
  return dlsym (library, name);
}

static Detection
add_box (GstBuffer *buffer, SelRect box)
{
  GstMeta *(*add_meta) (GstBuffer *) =
      find ("gst_buffer_add_analytics_relation_meta");
  gboolean (*add) (GstMeta *, GQuark, gint, gint, gint, gint, gfloat,
      Detection *) = find ("gst_analytics_relation_meta_add_od_mtd");
  Detection detection;

  fail_unless (add (add_meta (buffer), g_quark_from_static_string ("cat"),
      SEL_RECT_ARGS (box), 1, &detection));
  return detection;
}

/* Where @element puts a box; empty if it drops it. */
static SelRect
box_after (const gchar *element, const gchar *caps)
{
  gboolean (*locate) (Detection *, gint *, gint *, gint *, gint *, gfloat *) =
      find ("gst_analytics_od_mtd_get_location");
  g_autoptr (Rig) rig =
      rig_new (element, RAW (I420, 640, 480), caps, READS_NOTHING);
  SelRect box = { 0 };
  gfloat confidence;

  /* The output buffers come round again. */
  for (gint i = 0; i < 3; i++) {
    g_autoptr (GstBuffer) input = rig_frame (rig);
    Detection detection = add_box (input, RECT (400, 300, 100, 80));
    g_autoptr (GstBuffer) output = rig_process (rig, input);

    box = RECT (0);
    detection.meta = gst_buffer_get_meta (output, detection.meta->info->api);
    if (detection.meta)
      fail_unless (
          locate (&detection, &box.x, &box.y, &box.w, &box.h, &confidence));
  }
  return box;
}

GST_START_TEST (a_box_is_scaled)
{
  SelRect box = box_after ("v4l2selcrop", SIZE (320, 240));

  fail_unless (sel_rect_equal (box, RECT (200, 150, 50, 40)), SEL_RECT_FORMAT,
      SEL_RECT_ARGS (box));
}
GST_END_TEST

GST_START_TEST (a_box_is_moved_or_dropped_by_a_crop)
{
  SelRect box = box_after ("v4l2selcrop left=100", NULL);

  fail_unless (sel_rect_equal (
      box, GST_CHECK_VERSION (1, 28, 0) ? RECT (300, 300, 100, 80) : RECT (0)));
}
GST_END_TEST

static Suite *
analytics_suite (void)
{
  Suite *suite = suite_create ("analytics");
  TCase *tests = tcase_create ("analytics");

  /* Skips the whole program, before any test has begun. */
  find ("gst_buffer_add_analytics_relation_meta");
  suite_add_tcase (suite, tests);
  tcase_add_test (tests, a_box_is_scaled);
  tcase_add_test (tests, a_box_is_moved_or_dropped_by_a_crop);
  return suite;
}

GST_CHECK_MAIN (analytics)
