/* Shares the sink's plan out between software and the device.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/sink/selection.h"

#include <glib/gi18n-lib.h>

#include "gst/v4l2sel/common/bayer.h"
#include "gst/v4l2sel/common/debug.h"

#define RGB_MASK 0xffffff

gboolean
sel_display_splits_fields (const SelDisplay *display)
{
  guint32 field = display->queue.field;

  return field == V4L2_FIELD_ALTERNATE || V4L2_FIELD_IS_SEQUENTIAL (field);
}

static gboolean
has_coloured_border (const SelSinkJob *job)
{
  return (job->settings->border_color & RGB_MASK) != 0;
}

/* Outside its compose rectangle, a device shows black. */
static SelRect
find_covered (const SelSinkJob *job)
{
  SelRect visible = job->display->default_compose;

  if (!has_coloured_border (job))
    return job->plan.target;
  return sel_rect_contains (visible, job->plan.target)
      ? visible
      : sel_rect_of_size (job->plan.output);
}

static SelOutputParams
make_params (const SelSinkJob *job)
{
  const SelDisplay *display = job->display;
  gboolean is_interlaced = GST_VIDEO_INFO_IS_INTERLACED (&job->frame->info);
  gboolean may_help = job->settings->backend != SEL_BACKEND_SOFTWARE &&
      !sel_display_splits_fields (display);
  SelOutputParams params = { job->plan, job->area, find_covered (job),
    job->fixed_size, sel_format_grid (display->queue.format),
    may_help && display->selector->has_crop,
    may_help && display->selector->has_compose,
    may_help && display->scaler == SEL_SCALER_CERTAIN && !is_interlaced };

  params.grid.h *= is_interlaced ? 2 : 1;
  if (has_coloured_border (job) &&
      !sel_rect_equal (params.covered, job->plan.target))
    params.area = params.covered;
  return params;
}

static SelSelection
whole_plan (const SelSinkJob *job)
{
  SelRect picture = job->frame->picture;

  return (SelSelection){
    sel_plan_translate (job->plan, picture.x, picture.y).window,
    job->plan.target, sel_video_info_size (&job->frame->info)
  };
}

/* Why the device is not even asked to do all, or NULL. */
static const gchar *
find_obstacle (const SelSinkJob *job, const SelOutputParams *params)
{
  SelSelection wanted = whole_plan (job);
  SelRect crop = sel_window_round (wanted.crop),
          frame = sel_rect_of_size (wanted.frame);
  gboolean is_exact = job->settings->constraint == SEL_CONSTRAINT_EXACT;

  if (job->frame->is_jpeg)
    return N_ ("JPEG is decoded in software.");
  if (job->frame->needs_conversion || job->plan.orientation)
    return N_ ("The device does not convert or turn the picture in this way.");
  if (sel_display_splits_fields (job->display) || job->plan.crosses_fields)
    return N_ ("The device wants the fields in another order.");
  if (!sel_rect_equal (params->covered, wanted.compose))
    return N_ ("The device makes only black borders.");
  if (!sel_window_is_whole (wanted.crop))
    return N_ ("The window's edges lie between pixels.");
  if (job->settings->backend == SEL_BACKEND_SOFTWARE &&
      (!sel_plan_is_identity (&job->plan, wanted.frame) ||
          !sel_rect_equal (crop, frame)))
    return N_ ("The \"backend\" property asks for software.");
  if (job->fixed_size.w > 0 && !sel_size_equal (job->fixed_size, wanted.frame))
    return N_ ("The device's frames have another size than the input.");
  if (!params->may_crop && !sel_rect_equal (crop, frame))
    return N_ ("The device cannot crop.");
  if (!params->may_compose && sel_plan_has_border (&job->plan))
    return N_ ("The device cannot compose the picture there.");
  if (!params->may_scale && sel_selection_is_scaled (&wanted))
    return N_ ("The device does not scale to this size.");
  if (is_exact &&
      (!sel_rect_begins_on (crop, params->grid) ||
          !sel_rect_begins_on (wanted.compose, params->grid)))
    return N_ ("The driver rounds the rectangle, or the format's chroma or "
               "fields need a wider one.");
  return NULL;
}

static gboolean
is_fatal (gint failure)
{
  return failure == ENODEV || failure == ENXIO || failure == EIO;
}

/* ERANGE for any refusal that another selection might not get. */
static gint
apply (const SelSinkJob *job, const SelSelection *wanted, gint stride,
    guint32 flags)
{
  SelDisplay *display = job->display;
  gint failure = 0;

  if (!sel_size_equal (display->active.frame, wanted->frame) ||
      (stride && display->queue.layout.stride[0] != stride))
    failure = sel_display_set_size (display, wanted->frame, stride);
  if (!failure)
    failure = sel_display_select (display, wanted, flags);
  return failure && !is_fatal (failure) ? ERANGE : failure;
}

static gboolean
accepts_rect (const SelSinkJob *job, SelRect wanted, SelRect offered)
{
  return sel_constraint_accepts (job->settings->constraint, wanted, offered) &&
      sel_rect_nearly_contains (wanted, offered) &&
      sel_rect_nearly_contains (offered, wanted);
}

static gboolean
accepts (const SelSinkJob *job, const SelOutputParams *params,
    const SelSelection *wanted)
{
  const SelSelection *active = &job->display->active;
  SelRect crop = sel_window_round (active->crop);

  return sel_selection_equal (active, wanted) ||
      (sel_size_equal (active->frame, wanted->frame) &&
          sel_rect_contains (job->frame->picture, crop) &&
          (params->may_scale || !sel_selection_is_scaled (active)) &&
          accepts_rect (job, sel_window_round (wanted->crop), crop) &&
          accepts_rect (job, wanted->compose, active->compose));
}

static gint
select_all (SelSinkSelection *selection, const SelSinkJob *job,
    const SelOutputParams *params)
{
  SelSelection wanted = whole_plan (job);

  if ((selection->reason = find_obstacle (job, params)))
    return ERANGE;

  gint failure = apply (job, &wanted, job->stride,
      sel_constraint_flags (job->settings->constraint));

  if (failure || !accepts (job, params, &wanted)) {
    selection->reason = job->display->refusal == EBUSY
        ? N_ ("The driver is busy, and keeps its crop (EBUSY).")
        : N_ ("The device refuses this rectangle or this ratio.");
    return failure ? failure : ERANGE;
  }
  selection->plan = job->plan;
  selection->plan.window = job->display->active.crop;
  selection->plan.target = job->display->active.compose;
  selection->plan = sel_plan_translate (
      selection->plan, -job->frame->picture.x, -job->frame->picture.y);
  return 0;
}

static gboolean
serves (const SelSinkJob *job, const SelOutputParams *params,
    const SelSelection *candidate, SelShare share)
{
  if (share == SEL_SHARE_FAITHFUL)
    return sel_output_is_faithful (params, candidate);
  return sel_output_is_usable (params, candidate) &&
      (job->display->scaler != SEL_SCALER_ABSENT ||
          !sel_selection_is_scaled (candidate));
}

static gint
select_part (const SelSinkJob *job, SelOutputParams params, SelShare share)
{
  SelSelection candidates[SEL_OUTPUT_MAX_SELECTIONS];

  /* The device would show frames that are queued already through each new
   * selection. */
  if (job->is_moving && sel_size_equal (job->fixed_size, job->plan.output))
    params.covered = params.area = sel_rect_of_size (job->plan.output);

  guint count = sel_output_list_selections (&params, candidates);

  params.covered = find_covered (job);
  for (guint i = 0; i < count; i++) {
    gint failure = serves (job, &params, &candidates[i], share)
        ? apply (job, &candidates[i], 0, 0)
        : ERANGE;

    /* After a refusal the old selection may serve, but the next candidate would
     * serve better. */
    if (failure != ERANGE &&
        (failure ||
            (!job->display->refusal &&
                serves (job, &params, &job->display->active, share))))
      return failure;
  }
  return serves (job, &params, &job->display->active, share) ? 0 : ERANGE;
}

gint
sel_sink_select (
    SelSinkSelection *selection, const SelSinkJob *job, SelShare share)
{
  SelOutputParams params = make_params (job);
  gint failure = share == SEL_SHARE_ALL ? select_all (selection, job, &params)
                                        : select_part (job, params, share);

  GST_DEBUG ("the device %s do %s. %s", failure ? "cannot" : "can",
      share == SEL_SHARE_ALL ? "all" : "a part",
      failure && share == SEL_SHARE_ALL ? selection->reason : "");
  if (failure)
    return failure;
  selection->share = share;
  if (share != SEL_SHARE_ALL)
    selection->plan = job->plan;
  return 0;
}

gboolean
sel_sink_keep_selection (SelSinkSelection *selection, const SelSinkJob *job)
{
  SelOutputParams params = make_params (job);

  if (job->display->active.frame.w == 0 ||
      !sel_output_is_faithful (&params, &job->display->active))
    return FALSE;
  GST_DEBUG ("the device's selection stays");
  selection->plan = job->plan;
  selection->share = SEL_SHARE_FAITHFUL;
  return TRUE;
}
