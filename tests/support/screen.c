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

/* One direction of a shot. */
typedef struct {
  gdouble start, length;
  gint target_start, target_length;
} Axis;

/* A level is the sum of its column's and its row's term. Luma follows both, U
 * the columns and V the rows. */
static void
list_terms (
    gint *terms, gint count, gint component, Axis axis, gboolean is_down)
{
  gint half_period = component != GST_VIDEO_COMP_Y ? 61 : is_down ? 41 : 47;
  gboolean counts =
      component != (is_down ? GST_VIDEO_COMP_U : GST_VIDEO_COMP_V);

  fail_unless (count <= MAX_SIDE);
  for (gint i = 0; i < count; i++) {
    gdouble position = axis.start +
        (i - axis.target_start + 0.5) * axis.length / axis.target_length - 0.5;

    terms[i] = counts
        ? 2 * triangle ((gint) lround (UNIT * position), half_period)
        : 0;
  }
}

/* What one component of a frame should be. */
typedef struct {
  gint base, across[MAX_SIDE], down[MAX_SIDE];
  guint8 *data;
  gint stride, step, x_shift, y_shift;
} Component;

static void
describe (
    Component *component, const GstVideoFrame *frame, gint c, ScreenShot shot)
{
  list_terms (component->across, frame->info.width, c,
      (Axis){ shot.window.x, shot.window.w, shot.target.x, shot.target.w },
      FALSE);
  list_terms (component->down, frame->info.height, c,
      (Axis){ shot.window.y, shot.window.h, shot.target.y, shot.target.h },
      TRUE);
  component->base = c == GST_VIDEO_COMP_Y ? 40 : 64;
  component->data = GST_VIDEO_FRAME_COMP_DATA (frame, c);
  component->stride = GST_VIDEO_FRAME_COMP_STRIDE (frame, c);
  component->step = GST_VIDEO_FRAME_COMP_PSTRIDE (frame, c);
  component->x_shift = (gint) frame->info.finfo->w_sub[c];
  component->y_shift = (gint) frame->info.finfo->h_sub[c];
}

static inline gint
level_at (const Component *component, gint x, gint y)
{
  return component->base + (component->across[x] + component->down[y]) / UNIT;
}

static inline guint8 *
sample_at (const Component *component, gint x, gint y)
{
  return component->data + (y >> component->y_shift) * component->stride +
      (x >> component->x_shift) * component->step;
}

void
screen_draw_picture (GstBuffer *buffer, const GstVideoInfo *info)
{
  SelRect whole = { 0, 0, info->width, info->height };
  GstVideoFrame frame;
  Component component;

  fail_unless (gst_video_frame_map (&frame, info, buffer, GST_MAP_WRITE));
  for (gint c = 0; c < 3; c++) {
    describe (&component, &frame, c,
        (ScreenShot){ sel_window_of_rect (whole), whole });
    for (gint y = 0; y < frame.info.height; y += 1 << component.y_shift)
      for (gint x = 0; x < frame.info.width; x += 1 << component.x_shift)
        *sample_at (&component, x, y) = level_at (&component, x, y);
  }
  gst_video_frame_unmap (&frame);
}

GstBuffer *
screen_picture (const GstVideoInfo *info)
{
  GstBuffer *buffer = gst_buffer_new_allocate (NULL, info->size, NULL);

  screen_draw_picture (buffer, info);
  return buffer;
}

static inline gboolean
holds (SelRect rect, gint margin, gint x, gint y)
{
  return x >= rect.x - margin && x < rect.x + rect.w + margin &&
      y >= rect.y - margin && y < rect.y + rect.h + margin;
}

static gchar *
find_fault_in (
    const GstVideoFrame *screen, gint c, ScreenShot shot, gint tolerance)
{
  /* At an odd edge, picture and border share a chroma sample. */
  gint margin = c > 0, step = 1 + margin, border = c > 0 ? NEUTRAL : BLACK;
  Component component;

  describe (&component, screen, c, shot);
  for (gint y = 0; y < screen->info.height; y += step) {
    for (gint x = 0; x < screen->info.width; x += step) {
      gboolean is_inside = holds (shot.target, -margin, x, y);
      gint wanted = is_inside ? level_at (&component, x, y) : border;
      gint got = *sample_at (&component, x, y);

      if (ABS (got - wanted) > (is_inside ? tolerance : 0) &&
          is_inside == holds (shot.target, margin, x, y))
        return g_strdup_printf ("component %d at %d,%d is %d, not %d, for "
                                "<%g,%g,%g,%g> in " SEL_RECT_FORMAT,
            c, x, y, got, wanted, SEL_RECT_ARGS (shot.window),
            SEL_RECT_ARGS (shot.target));
    }
  }
  return NULL;
}

gchar *
screen_find_fault (const GstVideoFrame *screen, ScreenShot shot)
{
  gint luma_tolerance = (gint) ceil (2 * shot.slack);
  /* A chroma sample stands for two pixels of the picture, and for two of the
   * display. */
  gint chroma_tolerance = luma_tolerance + 2 +
      (gint) ceil (2 *
          MAX (shot.window.w / shot.target.w, shot.window.h / shot.target.h));
  gchar *fault = NULL;

  for (gint c = 0; c < 3 && !fault; c++)
    fault = find_fault_in (
        screen, c, shot, c > 0 ? chroma_tolerance : luma_tolerance);
  return fault;
}
