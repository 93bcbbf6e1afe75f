/* The simulator's objects, and what its parts offer each other.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "tests/sim/geometry.h"
#include "tests/sim/picture.h"

#include <errno.h>
#include <poll.h>
#include <sys/types.h>

/* One lock guards all of this. Functions that return a gint give 0 or an errno
 * value, unless they say otherwise. */

#define SIM_MAX_CONTROLS 16
#define SIM_BUS_INFO "platform:v4l2sim-%u"

typedef struct SimFile SimFile;
typedef struct SimDevice SimDevice;

/* Pixels behind a descriptor. Counted: mappings and exports hold it too. */
typedef struct {
  gint fd;
  guint8 *data;
  gsize size;
  guint users; /* mappings and exports */
  gboolean untouchable;
} SimMemory;

typedef struct {
  SimMemory *memory; /* NULL for USERPTR */
  guint8 *data;
  struct v4l2_plane info;
} SimPlane;

typedef struct {
  struct v4l2_buffer info;
  SimPlane planes[SIM_MAX_PLANES];
  SimShot shot;
  GList link; /* in the queue's waiting or done list */
} SimBuffer;

/* A drawn frame, kept because the next one is usually the same. */
typedef struct {
  SimShot shot;
  guint8 *data;
  gsize size;
} SimStill;

typedef struct {
  guint32 type;
  const SimFormat *format;
  guint32 field, stride;
  SimFile *owner;
  guint32 memory;
  guint count;
  SimLayout layout; /* as it was when the buffers were requested */
  SimBuffer *buffers[VIDEO_MAX_FRAME];
  GQueue waiting, done;
  gboolean streaming, fed, broken, reading;
  gsize read_position;
  guint32 sequence;
  guint frames; /* since STREAMON */
  gint64 started, last_tick;
  SimStill stills[2]; /* one for each field */
} SimQueue;

/* What a device is set to. Each file of a memory-to-memory node has its own. */
typedef struct {
  SimGeometry geometry;
  SimGeometry applied; /* what the hardware works with */
  gint frames_to_apply;
  SimQueue capture, output;
  struct v4l2_fract rate;
} SimContext;

struct SimDevice {
  SimProfile profile;
  gchar path[SIM_NAME_SIZE];
  guint minor, board;
  SimDevice *upstream, *disabled_upstream;
  SimContext *context;
  gboolean unplugged;
  guint generation; /* counts unpluggings */
  guint streams; /* capture nodes that stream through it */
  gint input;
  v4l2_std_id standard;
  SimRect signal;
  gboolean signal_changed, got_parm;
  guint source_changes;
  gint64 controls[SIM_MAX_CONTROLS];
  guint frames, calls, changes, flags_seen;
  GHashTable *counts;
};

/* An open node, or an exported DMABuf. Held by descriptors and mappings. */
struct SimFile {
  SimDevice *device;
  SimContext *context;
  SimMemory *exported;
  guint generation;
  SimGeometry trial;
  gboolean tried, knows_streams, subscribed;
  guint source_changes_seen;
  guint refused, refused_at; /* the last call that got EBUSY, and when */
};

typedef struct {
  guint32 request;
  const gchar *name;
  gint (*handle) (SimFile *file, gpointer arg);
  gsize reserved_offset, reserved_size;
} SimIoctl;

#define SIM_IOCTL(name, handle) \
  { \
    VIDIOC_##name, #name, handle \
  }
#define SIM_IOCTL_RESERVED(name, handle, type, field) \
  { \
    VIDIOC_##name, #name, handle, offsetof (struct type, field), \
        sizeof (((struct type *) NULL)->field) \
  }

extern const SimIoctl sim_format_ioctls[], sim_selection_ioctls[],
    sim_input_ioctls[], sim_control_ioctls[], sim_queue_ioctls[],
    sim_subdev_ioctls[], sim_media_ioctls[];

/* devices.c */
extern GPtrArray *sim_devices; /* NULL until something is loaded */
void sim_lock (void);
void sim_unlock (void);
void sim_devices_replace (GPtrArray *boards);
SimDevice *sim_device_find (const gchar *path_or_name);
void sim_device_unref (gpointer device);
void sim_device_unplug (SimDevice *device);
gboolean sim_device_is_subdev (const SimDevice *device);
dev_t sim_device_number (const SimDevice *device);
void sim_device_initial_geometry (
    const SimDevice *device, SimGeometry *geometry);
SimContext *sim_context_new (const SimDevice *device);
void sim_device_watch (SimDevice *device, SimContext *context);

/* display.c */
void sim_display_set_size (
    const SimProfile *profile, SimGeometry *geometry, SimRect size);
SimRect sim_display_target (const SimGeometry *geometry, guint32 target);
void sim_display_select (const SimProfile *profile, SimGeometry *geometry,
    guint32 target, SimRect rect, SimRounding rounding);
void sim_display_draw (const SimContext *context, GstVideoFrame *screen);

/* files.c */
extern SimUsage sim_totals;
SimFile *sim_file_of (gint fd);
gboolean sim_file_is_dead (const SimFile *file);
gint sim_open (SimDevice *device, gint flags, gint *fd);
gint sim_export (SimMemory *memory, gint flags, gint *fd);
gint sim_duplicated (gint fd, gint copy); /* returns @copy */
void sim_closing (gint fd);
gint sim_map (gint fd, gpointer *address, gsize size, gint protection,
    gint flags, gint64 offset);
void sim_unmapping (gpointer address);
SimMemory *sim_memory_new (gsize size);
SimMemory *sim_memory_import (gint fd);
void sim_memory_unref (SimMemory *memory);

/* wait.c */
typedef int (*SimPpoll) (
    struct pollfd *, nfds_t, const struct timespec *, const sigset_t *);
int sim_poll (SimPpoll real, struct pollfd *fds, nfds_t n, gint64 timeout_us,
    const sigset_t *mask);
gboolean sim_block (gint fd, gshort events);
void sim_wake (void);

/* ioctl.c */
extern guint sim_broken_rules[4];
gint sim_ioctl (gint fd, guint32 request, gpointer arg);
guint32 sim_ioctl_by_name (const gchar *name);
gboolean sim_interrupts (SimDevice *device);
void sim_break_rule (SimRule rule);

/* format.c */
SimQueue *sim_queue_of (const SimFile *file, guint32 type);
SimLayout sim_queue_layout (const SimProfile *profile,
    const SimContext *context, const SimQueue *queue);
void sim_context_reset_formats (const SimProfile *profile, SimContext *context);
gboolean sim_format_takes_code (
    const SimProfile *profile, const SimFormat *format, guint32 code);

/* selection.c */
SimRect sim_rect_from_client (struct v4l2_rect rect);
struct v4l2_rect sim_rect_to_client (const SimProfile *profile, SimRect rect);
gint sim_select (const SimProfile *profile, SimGeometry *geometry,
    guint32 target, guint32 flags, struct v4l2_rect *rect);
gint sim_target (const SimProfile *profile, const SimGeometry *geometry,
    guint32 target, struct v4l2_rect *rect);
void sim_note_flags (SimDevice *device, guint32 target, guint32 flags);
void sim_commit (const SimDevice *device, SimContext *context,
    const SimGeometry *geometry, gboolean streaming);

/* habits.c. sim_habit_set_crop() tells whether the driver has its own way. */
SimGeometry sim_habit_truth (const SimProfile *profile, SimGeometry geometry);
void sim_habit_set_frame (
    const SimProfile *profile, SimGeometry *geometry, SimRect size);
gboolean sim_habit_set_crop (
    const SimProfile *profile, SimGeometry *geometry, SimRect rect);
SimRect sim_habit_shape_crop (const SimProfile *profile,
    const SimGeometry *geometry, SimRect rect, guint32 flags);
gboolean sim_habit_pads_width (const SimProfile *profile);
SimRect sim_habit_reported_crop (
    const SimProfile *profile, const SimGeometry *geometry);
gboolean sim_habit_can_stream (
    const SimDevice *device, const SimContext *context);

/* inputs.c, controls.c */
void sim_follow_signal (SimDevice *device);
void sim_controls_reset (SimDevice *device);
gint64 *sim_control_value (SimDevice *device, guint32 id);

/* queue.c */
extern guint sim_releases; /* counts whatever may end an EBUSY */
void sim_queue_free (SimDevice *device, SimQueue *queue);
SimMemory *sim_queue_memory_at (const SimFile *file, gint64 offset);
gint sim_start_reading (SimFile *file);
gint sim_read (gint fd, gpointer data, gsize *size);

/* frames.c */
void sim_advance (SimDevice *device, SimContext *context, gboolean wanted);
gint64 sim_next_frame_time (const SimDevice *device, const SimContext *context);
void sim_fill (const SimDevice *device, SimQueue *queue, SimBuffer *buffer);
SimWindow sim_shown (const SimDevice *device, const SimContext *context);

/* subdev.c */
gint sim_pipeline_start (SimDevice *node);
void sim_pipeline_stop (SimDevice *node);
