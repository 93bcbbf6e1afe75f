/* A picture that tells its own coordinates, and a check of where a display
 * shows it. SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/screen.h"

#include <math.h>

#define BLACK 16
#define NEUTRAL 128
/* Positions are in sixteenths of a pixel. */
#define UNIT 16
#define MAX_SIDE 2048

static gint
triangle (gint position, gint half_period)
{
  position = MAX (position, 0) % (2 * half_period * UNIT);
  return MIN (position, 2 * half_period * UNIT - position);
}

static gint
level_at (gint component, gint x, gint y)
{
  if (component == GST_VIDEO_COMP_Y)
    return 40 + 2 * (triangle (x, 47) + triangle (y, 41)) / UNIT;
  return 64 + 2 * triangle (component == GST_VIDEO_COMP_U ? x : y, 61) / UNIT;
}

static guint8 *
sample_at (const GstVideoFrame *frame, gint c, gint x, gint y)
{
  const GstVideoFormatInfo *format = frame->info.finfo;

  return GST_VIDEO_FRAME_COMP_DATA (frame, c) +
      (y >> format->h_sub[c]) * GST_VIDEO_FRAME_COMP_STRIDE (frame, c) +
      (x >> format->w_sub[c]) * GST_VIDEO_FRAME_COMP_PSTRIDE (frame, c);
}

void
screen_draw_picture (GstBuffer *buffer, const GstVideoInfo *info)
{
  GstVideoFrame frame;

  fail_unless (gst_video_frame_map (&frame, info, buffer, GST_MAP_WRITE));
  for (gint c = 0; c < 3; c++)
    for (gint y = 0; y < info->height; y += 1 << info->finfo->h_sub[c])
      for (gint x = 0; x < info->width; x += 1 << info->finfo->w_sub[c])
        *sample_at (&frame, c, x, y) = level_at (c, x * UNIT, y * UNIT);
  gst_video_frame_unmap (&frame);
}

GstBuffer *
screen_picture (const GstVideoInfo *info)
{
  GstBuffer *buffer = gst_buffer_new_allocate (NULL, info->size, NULL);

  screen_draw_picture (buffer, info);
  return buffer;
}

/* The place in the picture that each of @count rows or columns shows. */
static void
map_axis (gint *positions, gint count, gdouble start, gdouble length,
    gint target_start, gint target_length)
{
  fail_unless (count <= MAX_SIDE);
  for (gint i = 0; i < count; i++)
    positions[i] = (gint) lround (UNIT *
        (start + (i - target_start + 0.5) * length / target_length - 0.5));
}

static gboolean
holds (SelRect rect, gint margin, gint x, gint y)
{
  return x >= rect.x - margin && x < rect.x + rect.w + margin &&
      y >= rect.y - margin && y < rect.y + rect.h + margin;
}

gchar *
screen_find_fault (const GstVideoFrame *screen, ScreenShot shot)
{
  SelRect target = shot.target;
  gint across[MAX_SIDE], down[MAX_SIDE];
  gint luma_tolerance = (gint) ceil (2 * shot.slack);
  /* A chroma sample stands for two pixels of the picture, and for two of the
   * display. */
  gint chroma_tolerance = luma_tolerance + 2 +
      (gint) ceil (
          2 * MAX (shot.window.w / target.w, shot.window.h / target.h));

  map_axis (across, screen->info.width, shot.window.x, shot.window.w, target.x,
      target.w);
  map_axis (down, screen->info.height, shot.window.y, shot.window.h, target.y,
      target.h);
  for (gint c = 0; c < 3; c++) {
    /* At an odd edge, picture and border share a chroma sample. */
    gint margin = c > 0, step = 1 + margin;

    for (gint y = 0; y < screen->info.height; y += step) {
      for (gint x = 0; x < screen->info.width; x += step) {
        gboolean is_inside = holds (target, -margin, x, y);
        gint wanted = is_inside ? level_at (c, across[x], down[y])
            : c > 0             ? NEUTRAL
                                : BLACK;
        gint tolerance = !is_inside ? 0
            : c > 0                 ? chroma_tolerance
                                    : luma_tolerance;
        gint got = *sample_at (screen, c, x, y);

        if (ABS (got - wanted) > tolerance &&
            is_inside == holds (target, margin, x, y))
          return g_strdup_printf ("component %d at %d,%d is %d, not %d, for "
                                  "<%g,%g,%g,%g> in " SEL_RECT_FORMAT,
              c, x, y, got, wanted, SEL_RECT_ARGS (shot.window),
              SEL_RECT_ARGS (target));
      }
    }
  }
  return NULL;
}
