/* Every stock filter and encoder behind a crop, beside a plain copy of it.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <string.h>

#include "tests/check/neighbours/launch.h"

#define SINK " ! fakesink name=sink"

static const struct {
  const gchar *head, *tail, *formats;
} producers[] = {
  { "v4l2selsrc name=it num-buffers=4", "", "YUY2 I420 BGRx" },
  { "videotestsrc num-buffers=4 pattern=zone-plate kx2=90 ky2=70 kt=9 ! "
    "video/x-raw,width=320,height=240,format=",
      " ! v4l2selcrop name=it", "YUY2 AYUV I420 NV12 BGRx RGBA RGB" },
};

/* The second consists of whole rows, and can go out as an ordinary buffer. */
static const gchar *const rects[] = { "<32,16,192,128>", "<0,32,320,160>" };

/* For the elements that do nothing by default. */
static const gchar *const settings[] = { "alpha alpha=0.5",
  "aspectratiocrop aspect-ratio=1/1",
  "av1enc cpu-used=5 usage-profile=realtime", "coloreffects preset=sepia",
  "deinterlace mode=interlaced method=greedyh", "gamma gamma=2",
  "imagefreeze num-buffers=2", "rotate angle=0.5", "textoverlay text=Text",
  "videobalance saturation=0.5 contrast=0.8", "videobox left=-8",
  "videocrop left=8 top=8", "videoflip video-direction=horiz",
  "videoconvert ! video/x-raw,format=Y444",
  "videoconvertscale ! video/x-raw,format=Y444,width=100,height=50",
  "videoscale ! video/x-raw,width=100,height=50" };

/* The first two wait for a second input. gaussianblur reads one byte past the
 * end of any buffer. */
static const gchar *const left_out[] = { "shapewipe", "smpte", "gaussianblur",
  NULL };

static const gchar *const modules[] = { "gst-plugins-base", "gst-plugins-good",
  "gst-plugins-bad", "gst-plugins-ugly", "gst-libav", NULL };

/* Ways to an element that misreads a view, and the rows of the plugin's table,
 * which must get the crop uncopied. */
static const struct {
  const gchar *format, *rest;
  gboolean is_uncopied;
} chains[] = {
  { "YUY2", "queue ! videoflip video-direction=horiz" SINK },
  { "YUY2",
      "videoconvert ! videoscale ! videoflip video-direction=horiz" SINK },

  { "YUY2", "( identity ! videoflip video-direction=horiz )" SINK },
  { "YUY2", "v4l2selcrop ! videoflip video-direction=horiz" SINK, TRUE },
  { "I420",
      "tee name=t ! queue ! x264enc tune=zerolatency ! fakesink async=false t. "
      "! queue ! y4menc" SINK },
  { "I420",
      "queue ! queue2 ! multiqueue ! tee ! identity ! valve ! ( capsfilter ! "
      "queue )" SINK,
      TRUE },
  { "I420", "appsink name=sink wait-on-eos=false", TRUE },
  { "I420", "videoconvert ! x264enc" SINK, TRUE },
  { "YUY2", "videoconvert ! video/x-raw,format=I420 ! y4menc" SINK, TRUE },
  { "BGRx",
      "queue ! video/x-raw,width=192,height=128 ! videoscale ! "
      "video/x-raw,width=100,height=50 ! videobox left=-8" SINK,
      TRUE },
  { "YUY2",
      "videoconvertscale ! video/x-raw,format=RGB,width=100 ! pnmenc" SINK,
      TRUE },
  { "YUY2", "v4l2selcrop zoom=2" SINK, TRUE },
  { "I420", "compositor start-time-selection=first" SINK, TRUE },
  { "I420", "x265enc" SINK, TRUE },
  { "I420", "openh264enc" SINK, TRUE },
  { "I420", "vp8enc" SINK, TRUE },
  { "I420", "vp9enc" SINK, TRUE },
  { "I420", "avenc_mpeg4" SINK, TRUE },
  { "I420", "glupload ! gldownload" SINK, TRUE },
  { "BGRx", "ximagesink sync=false", TRUE },
};

static guint n_compared, n_failed;
/* 0 or 1, from the command line. */
static guint half;

static Outcome
run (guint producer, const gchar *format, const gchar *rect,
    const gchar *zero_copy, const gchar *rest)
{
  if (producer == 0)
    return launch ("%s crop=%s zero-copy=%s ! video/x-raw,format=%s ! %s",
        producers[0].head, rect, zero_copy, format, rest);
  return launch ("%s%s%s crop=%s zero-copy=%s ! %s", producers[1].head, format,
      producers[1].tail, rect, zero_copy, rest);
}

static gboolean
agree (Outcome a, Outcome b)
{
  return a.has_run && b.has_run && g_str_equal (a.digest, b.digest);
}

static void
fail (guint producer, const gchar *format, const gchar *rect, const gchar *rest,
    const gchar *what)
{
  g_printerr ("%s %s of %s ! %s: %s\n", producer ? "v4l2selcrop" : "v4l2selsrc",
      rect, format, rest, what);
  n_failed++;
}

/* Nothing is compared where the element does not run behind a copy either. */
static Outcome
compare (
    guint producer, const gchar *format, const gchar *rect, const gchar *rest)
{
  Outcome copy = run (producer, format, rect, "never", rest);

  if (!copy.has_run)
    return copy;

  Outcome ours = run (producer, format, rect, "auto", rest);

  n_compared++;
  if (agree (ours, copy))
    return ours;
  /* Some put out a clock, noise or unwritten bytes, or run only now and then.
   */
  for (gint i = 0; i < 4; i++)
    if (!agree (run (producer, format, rect, "never", rest), copy) ||
        agree (ours = run (producer, format, rect, "auto", rest), copy))
      return ours;
  fail (producer, format, rect, rest,
      ours.has_run ? "differs from a copy" : "does not run");
  return ours;
}

static gboolean
is_swept (GstElementFactory *factory)
{
  const gchar *kind =
      gst_element_factory_get_metadata (factory, GST_ELEMENT_METADATA_KLASS);
  g_autoptr (GstPlugin) plugin =
      gst_plugin_feature_get_plugin (GST_PLUGIN_FEATURE (factory));

  return plugin && g_strv_contains (modules, gst_plugin_get_source (plugin)) &&
      !g_strv_contains (left_out, GST_OBJECT_NAME (factory)) &&
      (strstr (kind, "Video") || strstr (kind, "Image")) &&
      !strstr (kind, "Sink") && !strstr (kind, "Hardware") &&
      !g_str_equal (gst_plugin_get_name (plugin), "opengl");
}

static gboolean
takes (GstElementFactory *factory, const gchar *format)
{
  g_autoptr (GstCaps) caps = gst_caps_new_simple (
      "video/x-raw", "format", G_TYPE_STRING, format, NULL);

  return gst_element_factory_can_sink_any_caps (factory, caps);
}

/* Two processes share the work. */
static gboolean
is_our_turn (void)
{
  static guint turn;

  return turn++ % 2 == half;
}

static void
sweep (GstElementFactory *factory)
{
  const gchar *element = GST_OBJECT_NAME (factory);
  g_autofree gchar *prefix = g_strconcat (element, " ", NULL);

  for (guint i = 0; i < G_N_ELEMENTS (settings); i++)
    if (g_str_has_prefix (settings[i], prefix))
      element = settings[i];

  g_autofree gchar *rest = g_strconcat (element, SINK, NULL);

  /* Loaded once, and not in each child. */
  gst_object_unref (gst_plugin_feature_load (GST_PLUGIN_FEATURE (factory)));
  for (guint p = 0; p < G_N_ELEMENTS (producers); p++) {
    g_auto (GStrv) formats = g_strsplit (producers[p].formats, " ", -1);

    for (GStrv format = formats; *format; format++) {
      if (!takes (factory, *format) || !is_our_turn ())
        continue;
      for (guint r = 0; r < G_N_ELEMENTS (rects); r++)
        if (!compare (p, *format, rects[r], rest).has_run)
          break;
    }
  }
}

static void
check_chains (void)
{
  for (guint i = 0; i < G_N_ELEMENTS (chains) * G_N_ELEMENTS (producers); i++) {
    guint p = i % G_N_ELEMENTS (producers), n = i / G_N_ELEMENTS (producers);
    Outcome ours = compare (p, chains[n].format, rects[0], chains[n].rest);

    if (!ours.has_run || ours.is_uncopied != chains[n].is_uncopied)
      fail (p, chains[n].format, rects[0], chains[n].rest,
          !ours.has_run          ? "does not run"
              : ours.is_uncopied ? "is not copied"
                                 : "is copied");
  }
}

/* The comparison can fail: behind a view that it is trusted with, y4menc writes
 * what was cropped away. */
static void
check_the_check (void)
{
  if (agree (run (1, "I420", rects[0], "always", "y4menc" SINK),
          run (1, "I420", rects[0], "never", "y4menc" SINK)))
    g_print ("This y4menc reads a view rightly.\n");
  else if (!compare (1, "I420", rects[1], "y4menc" SINK).is_uncopied)
    fail (1, "I420", rects[1], "y4menc", "whole rows are copied");
  if (agree (run (1, "I420", rects[0], "never", "y4menc" SINK),
          run (1, "I420", "<34,16,192,128>", "never", "y4menc" SINK)))
    fail (1, "I420", rects[0], "y4menc",
        "another rectangle gives the same digest");
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);
  half = g_strcmp0 (argv[1], "1") == 0;
  if (half == 0)
    check_chains ();
  else
    check_the_check ();

  GList *factories =
      g_list_sort (gst_registry_get_feature_list (
                       gst_registry_get (), GST_TYPE_ELEMENT_FACTORY),
          gst_plugin_feature_rank_compare_func);

  for (GList *item = factories; item; item = item->next)
    if (is_swept (item->data))
      sweep (item->data);
  gst_plugin_feature_list_free (factories);
  g_print ("%u pipelines compared, %u at fault\n", n_compared, n_failed);
  return n_failed > 0 || n_compared < 500;
}
