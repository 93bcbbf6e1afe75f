/* Simulated V4L2 drivers: what a test may ask of them and do to them.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/video.h>

G_BEGIN_DECLS

#pragma GCC visibility push(default)

/* A program that links this library, or preloads it, finds the loaded devices
 * under /dev. docs/simulator.md lists the profiles and their keys.
 *
 * A device's @name is a node's path ("/dev/video0") or an entity's name
 * ("Scaler"). An unknown device, profile or key is a mistake in the test, and
 * aborts. */

typedef struct {
  gint x, y, w, h;
} SimRect;

/* In pixels from the corner of the sensor's bounds. Pixel n is [n, n + 1). */
typedef struct {
  gdouble x, y, w, h;
} SimWindow;

/* Replaces all devices and clears the counters. The printf-style text is that
 * of $V4L2SIM: "good,crop-align=4x4,Scaler.live=yes;m2m". The profile's name
 * may be left out. Files that are still open see their device unplugged. */
void sim_load (const gchar *format, ...) G_GNUC_PRINTF (1, 2);

/* The same for one profile, given as the text of its key file. */
void sim_load_text (const gchar *key_file);

/* Changes keys of a loaded device and keeps its state. This is how faults are
 * injected and mended: "fail=QBUF:EIO@3,error-frames=2", then "fail=". */
void sim_set (const gchar *name, const gchar *format, ...) G_GNUC_PRINTF (2, 3);

/* Files opened before the unplugging stay dead after the replugging. */
void sim_unplug (const gchar *name);
void sim_replug (const gchar *name);

/* Sends V4L2_EVENT_SOURCE_CHANGE and holds frames back until the new size
 * applies: at S_DV_TIMINGS on an HDMI input, else once no buffers exist. */
void sim_change_source (const gchar *name, gint width, gint height);

/* The truth, whatever the driver answers. Rectangles are in pixels. For a
 * memory-to-memory node, that of the file on which a job or a format was last
 * set up. */
typedef struct {
  SimRect bounds; /* also the size of the sink pad or the OUTPUT queue */
  SimRect crop;
  SimRect compose;
  SimRect source_crop; /* of a sub-device */
  gint width, height; /* of the CAPTURE queue or the source pad */
  guint32 format; /* a fourcc, or a media bus code */
  guint32 quantization; /* of the source pad */
  SimWindow shown; /* what the next frame shows, through all sub-devices */
  gint input;
  gboolean streaming;
  guint buffers; /* allocated on the CAPTURE queue */
  guint queued; /* of those, with the driver */
  guint frames; /* captured or scaled since loading */
  guint changes; /* ACTIVE settings that a sub-device has taken */
  guint flags_seen; /* SIM_SEEN() of the flags of each crop request so far */
} SimState;

#define SIM_SEEN(flags) (1U << (flags))

SimState sim_state (const gchar *name);

/* Draws what an output shows onto @screen, which has the size of its display
 * and the format of its buffers. The border stays as it is. FALSE if the output
 * shows nothing. */
gboolean sim_screen (const gchar *name, GstVideoFrame *screen);

/* The first plane of the buffer that it shows, or NULL. */
gconstpointer sim_shown_memory (const gchar *name, gsize *size);

gint64 sim_control (const gchar *name, guint32 id);

#define SIM_ALL_IOCTLS 0

/* Calls of @request, failed ones too, on @name or on all if it is NULL. */
guint sim_count (const gchar *name, gulong request);

/* Clears the ioctl counts, the violations and the totals of SimUsage. */
void sim_reset_counts (void);

typedef struct {
  guint fds; /* open now: nodes and exported DMABufs */
  guint mappings; /* in place now */
  guint dmabuf_maps; /* the rest are totals, on exported DMABufs */
  guint dmabuf_writable_maps;
  guint dmabuf_sync_starts;
  guint dmabuf_sync_ends;
  guint dmabuf_write_syncs;
} SimUsage;

SimUsage sim_usage (void);

typedef enum {
  SIM_RULE_RESERVED = 1 << 0, /* a reserved field was not zero */
  SIM_RULE_TRY_FIRST = 1 << 1, /* an ACTIVE rectangle on a file with no TRY */
  SIM_RULE_BLIND_RETRY = 1 << 2, /* the same call again after EBUSY */
  SIM_RULE_TRY_WHILE_STREAMING = 1 << 3, /* TRY_FMT, with fragile-try */
  SIM_RULE_ANY = (1 << 4) - 1,
} SimRule;

/* How often the client broke one of @rules. */
guint sim_violations (SimRule rules);

typedef enum {
  SIM_PATTERN_HASH, /* noise that depends on the position alone */
  SIM_PATTERN_SMOOTH, /* waves, up to 4 levels a pixel steep */
  SIM_PATTERN_CARD, /* a test card */
} SimPattern;

/* Draws @window of the sensor over all of @frame; NULL is the frame's own size
 * at the origin. Takes formats of 8 bits a sample, and GRAY16_LE. Bayer frames
 * hold the samples of GRAY8. */
void sim_render (
    GstVideoFrame *frame, SimPattern pattern, const SimWindow *window);

/* In 8-bit levels. */
typedef struct {
  gdouble max, mean;
} SimDifference;

/* How far @area of @frame (NULL: all of it) is from showing @window. Unscaled,
 * the hash gives a max of 0. Scaled, the smooth pattern gives a mean under 0.6
 * for the right window, and over 1 for one that is half a pixel off. */
SimDifference sim_compare (const GstVideoFrame *frame, const SimRect *area,
    SimPattern pattern, SimWindow window);

#pragma GCC visibility pop

G_END_DECLS
