/* Times v4l2selcrop beside its peers, and prints the medians as TSV.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/bench/contender.h"
#include "tests/support/jpeg.h"

/* Frames come from a ring, as a camera's do, and not from the nearest cache. */
#define RING_FRAMES 8
#define MIN_ROUNDS 5
#define TIME_A_JOB (5 * GST_SECOND / 2)

/* A turn is repeated for this long, so that the fast get more samples. */
#define TIME_A_TURN (20 * GST_MSECOND)

#define F(format) GST_VIDEO_FORMAT_##format
#define HD \
  { \
    1280, 720 \
  }
#define FULL_HD \
  { \
    1920, 1080 \
  }
#define UHD \
  { \
    3840, 2160 \
  }

/* clang-format off */
static const Job jobs[] = {
  { "copy", "copy", F (NV12), FULL_HD, { 320, 180, 1280, 720 }, HD, "bilinear" },
  { "copy", "copy-4k", F (NV12), UHD, { 640, 360, 2560, 1440 }, { 2560, 1440 }, "bilinear" },
  { "copy", "copy-odd", F (YUY2), FULL_HD, { 321, 181, 1280, 720 }, HD, "bilinear" },

  { "main", "webcam", F (YUY2), FULL_HD, { 240, 134, 1440, 810 }, HD, "bilinear" },
  { "main", "4k", F (NV12), UHD, { 480, 270, 2880, 1620 }, FULL_HD, "bilinear" },
  { "main", "zoom", F (NV12), FULL_HD, { 400, 200, 1120, 630 }, FULL_HD, "bilinear" },
  { "main", "detect", F (I420), FULL_HD, { 420, 0, 1080, 1080 }, { 640, 640 }, "bilinear" },
  { "main", "desktop", F (BGRx), FULL_HD, { 160, 90, 1600, 900 }, HD, "bilinear" },
  { "main", "thumb", F (RGB), FULL_HD, { 420, 0, 1080, 1080 }, { 224, 224 }, "bilinear2" },
  { "main", "sharp", F (I420), FULL_HD, { 96, 54, 1728, 972 }, HD, "lanczos" },

  { "exact", "half", F (I420), FULL_HD, { 320, 180, 1280, 720 }, { 640, 360 }, "bilinear" },
  { "exact", "half-nv12", F (NV12), UHD, { 640, 360, 2560, 1440 }, HD, "bilinear" },
  { "exact", "half-bgrx", F (BGRx), FULL_HD, { 320, 180, 1280, 720 }, { 640, 360 }, "bilinear" },
  { "exact", "double", F (I420), FULL_HD, { 480, 270, 960, 540 }, FULL_HD, "bilinear" },
  { "exact", "double-nv12", F (NV12), FULL_HD, { 480, 270, 960, 540 }, FULL_HD, "bilinear" },

  { "other", "vga", F (UYVY), HD, { 200, 30, 880, 660 }, { 640, 480 }, "bilinear" },
  { "other", "preview", F (NV21), FULL_HD, { 60, 34, 1800, 1012 }, { 704, 396 }, "bilinear" },
  { "other", "tiny", F (I420), FULL_HD, { 420, 0, 1080, 1080 }, { 256, 256 }, "bilinear" },
  { "other", "vision", F (BGR), FULL_HD, { 460, 40, 1000, 1000 }, { 608, 608 }, "bilinear" },
  { "other", "magnify", F (RGBA), FULL_HD, { 700, 400, 496, 279 }, HD, "bilinear" },
  { "other", "mono", F (GRAY8), { 2592, 1944 }, { 196, 146, 2200, 1650 }, { 1600, 1200 }, "bilinear" },
  { "other", "deep", F (I420_10LE), FULL_HD, { 160, 90, 1600, 900 }, HD, "bilinear" },
  { "other", "smooth", F (NV12), FULL_HD, { 60, 34, 1800, 1012 }, { 854, 480 }, "bilinear2" },
  { "other", "cubic", F (YUY2), HD, { 240, 134, 800, 450 }, HD, "catrom" },
  { "other", "poster", F (I420), UHD, { 160, 90, 3520, 1980 }, { 640, 360 }, "lanczos" },

  { "planes", "grey-down", F (GRAY8), FULL_HD, { 96, 54, 1728, 972 }, { 1016, 572 }, "bilinear" },
  { "planes", "grey-up", F (GRAY8), FULL_HD, { 500, 300, 800, 450 }, FULL_HD, "bilinear" },
  { "planes", "i420-down", F (I420), FULL_HD, { 160, 90, 1600, 900 }, HD, "bilinear" },
  { "planes", "i420-up", F (I420), FULL_HD, { 640, 360, 640, 360 }, FULL_HD, "bilinear" },
  { "planes", "nv12-down", F (NV12), FULL_HD, { 60, 34, 1800, 1012 }, { 1024, 576 }, "bilinear" },
  { "planes", "nv12-up", F (NV12), FULL_HD, { 520, 292, 880, 496 }, HD, "bilinear" },

  { "colour", "encode", F (YUY2), FULL_HD, { 240, 134, 1440, 810 }, HD, "bilinear", F (I420) },
  { "colour", "display", F (YUY2), FULL_HD, { 240, 134, 1440, 810 }, HD, "bilinear", F (BGRx) },
  { "colour", "infer", F (NV12), FULL_HD, { 420, 0, 1080, 1080 }, { 640, 640 }, "bilinear", F (RGB) },
  { "colour", "portrait", F (NV12), FULL_HD, { 240, 134, 1440, 810 }, { 720, 1280 }, "bilinear", F (NV12), "90r" },
  { "colour", "share", F (BGRx), FULL_HD, { 160, 90, 1600, 900 }, HD, "bilinear", F (NV12) },

  { "siblings", "uyvy-nv12", F (UYVY), HD, { 100, 56, 1080, 608 }, { 854, 480 }, "bilinear", F (NV12) },
  { "siblings", "yuy2-rgb", F (YUY2), HD, { 280, 0, 720, 720 }, { 416, 416 }, "bilinear", F (RGB) },
  { "siblings", "i420-bgrx", F (I420), FULL_HD, { 480, 270, 960, 540 }, { 1600, 900 }, "bilinear", F (BGRx) },
  { "siblings", "i420-left", F (I420), UHD, { 640, 360, 2560, 1440 }, { 1080, 1920 }, "bilinear", F (I420), "90l" },
  { "siblings", "rgb-i420", F (RGB), FULL_HD, { 60, 34, 1800, 1012 }, { 960, 540 }, "bilinear", F (I420) },
  { "siblings", "selfie", F (YUY2), HD, { 160, 90, 960, 540 }, HD, "bilinear", F (BGRx), "horiz" },

  { "unscaled", "yuy2-i420", F (YUY2), FULL_HD, { 0, 0, 1920, 1080 }, FULL_HD, "bilinear", F (I420) },
  { "unscaled", "yuy2-uyvy", F (YUY2), FULL_HD, { 0, 0, 1920, 1080 }, FULL_HD, "bilinear", F (UYVY) },
  { "unscaled", "yuy2-y42b", F (YUY2), FULL_HD, { 0, 0, 1920, 1080 }, FULL_HD, "bilinear", F (Y42B) },
  { "unscaled", "i420-yuy2", F (I420), FULL_HD, { 0, 0, 1920, 1080 }, FULL_HD, "bilinear", F (YUY2) },
  { "unscaled", "i420-nv12", F (I420), FULL_HD, { 0, 0, 1920, 1080 }, FULL_HD, "bilinear", F (NV12) },
  { "unscaled", "nv12-i420", F (NV12), FULL_HD, { 0, 0, 1920, 1080 }, FULL_HD, "bilinear", F (I420) },
  { "unscaled", "y444-i420", F (Y444), FULL_HD, { 0, 0, 1920, 1080 }, FULL_HD, "bilinear", F (I420) },
  { "unscaled", "i420-rgba", F (I420), FULL_HD, { 0, 0, 1920, 1080 }, FULL_HD, "bilinear", F (RGBA) },
  { "unscaled", "bgrx-rgb", F (BGRx), FULL_HD, { 0, 0, 1920, 1080 }, FULL_HD, "bilinear", F (RGB) },
  { "unscaled", "bgrx-i420", F (BGRx), FULL_HD, { 0, 0, 1920, 1080 }, FULL_HD, "bilinear", F (I420) },

  { "jpeg", "call", F (ENCODED), FULL_HD, { 480, 270, 960, 540 }, HD, "bilinear", F (I420) },
  { "jpeg", "call-markers", F (ENCODED), FULL_HD, { 480, 270, 960, 540 }, HD, "bilinear", F (I420), NULL, TRUE },
  { "jpeg", "4k-markers", F (ENCODED), UHD, { 960, 540, 1920, 1080 }, FULL_HD, "bilinear", F (NV12), NULL, TRUE },
  { "jpeg", "square", F (ENCODED), FULL_HD, { 420, 0, 1080, 1080 }, { 640, 640 }, "bilinear", F (RGB) },
  { "jpeg", "4k-small", F (ENCODED), UHD, { 0, 0, 3840, 2160 }, { 854, 480 }, "bilinear", F (I420) },

  { "whole", "whole", F (ENCODED), FULL_HD, { 0, 0, 1920, 1080 }, FULL_HD, "bilinear", F (I420) },

  { "area", "area-1", F (NV12), HD, { 80, 44, 1120, 630 }, { 864, 486 }, "bilinear" },
  { "area", "area-10", F (NV12), { 4048, 2276 }, { 252, 140, 3542, 1992 }, { 2732, 1538 }, "bilinear" },
};
/* clang-format on */

static const Contender *const contenders[] = { &contender_ours,
  &contender_moving, &contender_zooming, &contender_zero_copy, &contender_orc,
  &contender_videoscale, &contender_libyuv, &contender_swscale, &contender_zimg,
  &contender_floor, &contender_avdec, &contender_convertscale,
  &contender_scale_first, &contender_convert_first, &contender_libyuv_planar,
  &contender_libyuv_direct };

typedef struct {
  const Contender *contender;
  gpointer state;
  /* Microseconds a frame, one for each lap of the ring. */
  GArray *times;
} Entry;

static void
map_noise (GstVideoFrame *frame, const GstVideoInfo *info, GstMapFlags flags)
{
  GstAllocationParams params = { .align = 63 };
  g_autoptr (GstBuffer) buffer =
      gst_buffer_new_allocate (NULL, info->size, &params);
  guint depth = info->finfo->depth[0];
  guint16 mask = depth > 8 ? (1U << depth) - 1 : G_MAXUINT16;
  guint32 noise = g_random_int ();
  GstMapInfo map;

  gst_buffer_map (buffer, &map, GST_MAP_WRITE);
  for (gsize i = 0; i < map.size / 2; i++) {
    noise = noise * 1664525 + 1013904223;
    ((guint16 *) map.data)[i] = noise >> 16 & mask;
  }
  gst_buffer_unmap (buffer, &map);
  if (!gst_video_frame_map (frame, info, buffer, flags))
    g_error ("cannot map a frame");
}

/* Returns the microseconds a frame. */
static gdouble
run_lap (Entry *entry, Setting *setting, const GstVideoFrame *ring)
{
  GstClockTime start = gst_util_get_timestamp ();

  for (gint i = 0; i < RING_FRAMES; i++)
    entry->contender->process (entry->state, setting, &ring[i]);
  return (gdouble) (gst_util_get_timestamp () - start) / GST_USECOND /
      RING_FRAMES;
}

/* The first lap does not count: in it, a contender pays for what the one before
 * has left in the caches. */
static void
take_turn (Entry *entry, Setting *setting, const GstVideoFrame *ring)
{
  GstClockTime end = gst_util_get_timestamp () + TIME_A_TURN;

  run_lap (entry, setting, ring);
  do {
    gdouble time = run_lap (entry, setting, ring);

    g_array_append_val (entry->times, time);
  } while (gst_util_get_timestamp () < end);
}

static gint
compare_times (gconstpointer a, gconstpointer b)
{
  gdouble first = *(const gdouble *) a, second = *(const gdouble *) b;

  return (first > second) - (first < second);
}

static void
print_median (const Job *job, const Entry *entry)
{
  g_array_sort (entry->times, compare_times);
  g_print ("%s\t%s\t%s\t%dx%d\t%d,%d %dx%d\t%dx%d %s %s\t%s\t%s\t%.2f\n",
      job->group, job->name, gst_video_format_to_string (job->format),
      job->frame.w, job->frame.h, SEL_RECT_ARGS (job->rect), job->output.w,
      job->output.h,
      job_converts (job) ? gst_video_format_to_string (job->output_format) : "",
      job->direction ? job->direction : "", job->method, entry->contender->name,
      g_array_index (entry->times, gdouble, entry->times->len / 2));
}

static void
race (Setting *setting, const GstVideoFrame *ring)
{
  Entry entries[G_N_ELEMENTS (contenders)];
  gint n_entries = 0;

  for (gsize i = 0; i < G_N_ELEMENTS (contenders); i++) {
    gboolean is_element = contenders[i]->process == contender_ours.process;
    gpointer state = is_element || !job_decodes (setting->job)
        ? contenders[i]->start (setting)
        : NULL;

    if (state)
      entries[n_entries++] = (Entry){ contenders[i], state,
        g_array_new (FALSE, FALSE, sizeof (gdouble)) };
  }

  GstClockTime end = gst_util_get_timestamp () + TIME_A_JOB;

  for (gint n = 0; n < MIN_ROUNDS || gst_util_get_timestamp () < end; n++) {
    gint order[G_N_ELEMENTS (contenders)] = { 0 };

    /* Shuffled, so that nobody always follows the same other. */
    for (gint i = 0; i < n_entries; i++) {
      gint other = g_random_int_range (0, i + 1);

      order[i] = order[other];
      order[other] = i;
    }
    for (gint i = 0; i < n_entries; i++)
      take_turn (&entries[order[i]], setting, ring);
  }

  for (gint i = 0; i < n_entries; i++) {
    print_median (setting->job, &entries[i]);
    entries[i].contender->stop (entries[i].state);
    g_array_unref (entries[i].times);
  }
}

/* About 300 kB at 1080p, with a restart marker for each row of MCUs or none. */
static GstBuffer *
make_jpeg (const Job *job, gint seed)
{
  GstBuffer *jpeg = jpeg_make (&(JpegRecipe){ job->frame.w, job->frame.h, 2, 1,
      job->has_restart_markers ? job->frame.w / 16 : 0, .lacks_tables = TRUE,
      .noise = 7, .seed = seed });

  GST_INFO ("%s has %zu bytes", job->name, gst_buffer_get_size (jpeg));
  return jpeg;
}

static void
run_job (const Job *job)
{
  Setting setting = { job };
  GstVideoFrame ring[RING_FRAMES];

  gst_video_info_set_format (
      &setting.in, job->format, job->frame.w, job->frame.h);
  gst_video_info_set_format (&setting.out,
      job_converts (job) ? job->output_format : job->format, job->output.w,
      job->output.h);
  map_noise (&setting.dest, &setting.out, GST_MAP_WRITE);
  for (gint i = 0; i < RING_FRAMES; i++) {
    if (job_decodes (job))
      ring[i].buffer = make_jpeg (job, i);
    else
      map_noise (&ring[i], &setting.in, GST_MAP_READ);
  }

  race (&setting, ring);

  for (gint i = 0; i < RING_FRAMES; i++) {
    if (job_decodes (job))
      gst_buffer_unref (ring[i].buffer);
    else
      gst_video_frame_unmap (&ring[i]);
  }
  gst_video_frame_unmap (&setting.dest);
}

/* The arguments name jobs or groups of them. None stands for all. */
int
main (int argc, char **argv)
{
  const gchar *const *names = (const gchar *const *) argv;
  gint n_run = 0;

  gst_init (&argc, &argv);
  for (gsize i = 0; i < G_N_ELEMENTS (jobs); i++) {
    if (argc == 1 || g_strv_contains (names, jobs[i].name) ||
        g_strv_contains (names, jobs[i].group)) {
      run_job (&jobs[i]);
      n_run++;
    }
  }
  if (n_run == 0)
    g_printerr ("No job or group has such a name.\n");
  return n_run == 0;
}
