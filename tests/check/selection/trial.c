/* Random drivers and requests, and what the one can do of the other.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/selection/trial.h"

#include <math.h>
#include <string.h>

#define PICK(rand, table) \
  ((table)[g_rand_int_range ((rand), 0, G_N_ELEMENTS (table))])

/* A multiple of every alignment below, doubled for the 2:1 scaler. */
#define COARSE 32

static const TrialFormat formats[] = {
  { "YUYV", "video/x-raw,format=YUY2", { 2, 1 } },
  { "NV12", "video/x-raw,format=NV12", { 2, 2 } },
  { "YU12", "video/x-raw,format=I420", { 2, 2 } },
  { "RGB24", "video/x-raw,format=RGB", { 1, 1 } },
  { "GREY", "video/x-raw,format=GRAY8", { 1, 1 } },
  { "SRGGB8", "video/x-bayer", { 2, 2 }, TRUE },
};

static gboolean
one_in (GRand *rand, gint n)
{
  return g_rand_int_range (rand, 0, n) == 0;
}

static SelSize
draw_steps (GRand *rand)
{
  static const gint steps[] = { 1, 1, 1, 2, 2, 4, 8, 16 };
  gint across = PICK (rand, steps);

  return (SelSize){ across, PICK (rand, steps) };
}

static TrialAlignment
draw_alignment (GRand *rand)
{
  SelSize size = draw_steps (rand);

  return (TrialAlignment){ one_in (rand, 2) ? size : draw_steps (rand), size };
}

static void add_key (TrialDriver *driver, const gchar *format, ...)
    G_GNUC_PRINTF (2, 3);

static void
add_key (TrialDriver *driver, const gchar *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_autofree gchar *key = g_strdup_vprintf (format, arguments);
  va_end (arguments);

  g_autofree gchar *text = driver->entity
      ? g_strdup_printf (",%s.%s", driver->entity, key)
      : g_strdup_printf (",%s", key);

  g_strlcat (driver->text, text, sizeof driver->text);
}

/* For keys of the node, or of an entity that they name. */
static void
add_text (TrialDriver *driver, const gchar *keys)
{
  g_strlcat (driver->text, keys, sizeof driver->text);
}

static void
add_alignment (TrialDriver *driver, const gchar *key, TrialAlignment align)
{
  add_key (driver, "%s=%dx%d+%d+%d", key, align.size.w, align.size.h,
      align.origin.w, align.origin.h);
}

static void
add_limits (TrialDriver *driver)
{
  add_alignment (driver, "crop-align", driver->crop_align);
  add_alignment (driver, "compose-align", driver->compose_align);
  add_key (driver, "crop-min=%dx%d", driver->crop_min.w, driver->crop_min.h);
  add_key (
      driver, "size-align=%dx%d", driver->size_align.w, driver->size_align.h);
  add_key (driver, "max-size=%dx%d", driver->max_size.w, driver->max_size.h);
  add_key (driver, "compose=%d", driver->composes);
  add_key (driver, "scaler=%d", driver->scales);
  add_key (driver, "max-shrink=%d", driver->max_shrink);
  add_key (driver, "max-enlarge=%d", driver->max_enlarge);
  if (driver->only_halves)
    add_key (driver, "factors=1 2");
}

/* Left out are the drivers on which neither call can change the other's size,
 * and those on which each undoes the other. */
static void
add_quirks (TrialDriver *driver, GRand *rand)
{
  static const gchar *const couplings[][2] = { { "adjust", "adjust" },
    { "keep", "adjust" }, { "keep", "reset" }, { "adjust", "reset" },
    { "reset", "adjust" }, { "reset", "keep" }, { "adjust", "keep" } };
  static const gchar *const roundings[] = { "nearest", "down", "up", "outward",
    "inward" };
  static const gchar *const flags[] = { "honour", "ignore", "erange",
    "einval" };
  const gchar *const *coupling = PICK (rand, couplings);

  driver->crop_resets_size = g_str_equal (coupling[1], "reset");
  driver->format_keeps_crop = g_str_equal (coupling[0], "keep");
  add_key (driver, "on-format=%s", coupling[0]);
  add_key (driver, "on-crop=%s", coupling[1]);
  /* A driver must not round away the edges of its own bounds. */
  add_key (driver, "rounding=%s",
      driver->bounds.x % 16 ? "outward" : PICK (rand, roundings));
  add_key (driver, "flags=%s", PICK (rand, flags));
  driver->refuses = one_in (rand, 8);
  if (driver->refuses)
    add_key (driver, "refuses=any");
  add_key (driver, "clips=%d", one_in (rand, 4));
  if (driver->entity)
    return;
  add_key (driver, "stale-compose=%d", one_in (rand, 2));
  add_key (driver, "stride-align=%d", one_in (rand, 2) ? 64 : 1);
  add_key (driver, "mplane=%d", one_in (rand, 4));
  if (!driver->composes && one_in (rand, 6))
    add_key (driver, "missing=G_SELECTION S_SELECTION ENUM_FRAMESIZES");
  if (!driver->scales && !driver->composes &&
      g_str_equal (coupling[0], "reset") && g_str_equal (coupling[1], "adjust"))
    add_key (driver, "shrink-only=%d",
        sel_rect_equal (driver->bounds, driver->default_crop));
}

/* A driver that nothing vouches for may cut where it seems to scale. */
static void
add_identity (TrialDriver *driver, GRand *rand)
{
  gboolean is_sensor = g_strcmp0 (driver->entity, "Sensor") == 0;

  driver->is_proven = !is_sensor;
  if (is_sensor)
    add_key (driver, "lacks-trial=%d", one_in (rand, 4));
  else if (driver->entity || driver->composes)
    return;
  else
    /* With frames smaller than the picture, there is no way but to believe. */
    driver->is_proven =
        driver->max_size.w < driver->bounds.w || one_in (rand, 2);
  if (driver->is_proven)
    add_key (driver, "driver=bttv");
  else if (driver->scales && driver->max_enlarge == 1 && !driver->only_halves)
    add_key (driver, "habit=cuts-centre");
}

static void
draw_picture (TrialDriver *driver, GRand *rand)
{
  static const SelRect all_bounds[] = { { 0, 0, 320, 256 }, { 0, 0, 384, 224 },
    { 32, 16, 320, 192 }, { 8, 8, 352, 288 } };
  SelRect bounds = driver->entity ? all_bounds[0] : PICK (rand, all_bounds);

  driver->bounds = driver->default_crop = bounds;
  if (!driver->entity && one_in (rand, 4))
    driver->default_crop =
        RECT (bounds.x + 32, bounds.y + 32, bounds.w - 64, bounds.h - 64);
  g_snprintf (driver->text, sizeof driver->text, "%s%s%dx%d+%d+%d",
      !driver->entity                              ? "crop-only"
          : g_str_equal (driver->entity, "Scaler") ? "graph"
                                                   : "rp1-cfe",
      driver->entity ? ",Sensor.bounds=" : ",bounds=", bounds.w, bounds.h,
      bounds.x, bounds.y);
  if (!driver->entity)
    add_key (driver, "default-crop=%dx%d+%d+%d", driver->default_crop.w,
        driver->default_crop.h, driver->default_crop.x, driver->default_crop.y);
}

static TrialDriver
draw_driver (GRand *rand)
{
  static const gchar *const entities[] = { NULL, NULL, NULL, NULL, NULL, NULL,
    "Scaler", "Sensor" };
  static const gint ratios[] = { 1, 2, 4, 1024 };
  TrialDriver driver = { PICK (rand, entities) };

  draw_picture (&driver, rand);
  driver.composes = !driver.entity && one_in (rand, 2);
  driver.scales = !one_in (rand, 3);
  driver.only_halves = driver.scales && one_in (rand, 5);
  driver.max_shrink = PICK (rand, ratios);
  driver.max_enlarge = PICK (rand, ratios);
  driver.crop_align = draw_alignment (rand);
  driver.compose_align = draw_alignment (rand);
  driver.size_align = draw_steps (rand);
  driver.crop_min = one_in (rand, 3) ? (SelSize){ 64, 32 } : (SelSize){ 2, 2 };
  /* Some scalers cannot deliver all of the picture at full size. */
  driver.max_size = driver.scales && !driver.only_halves && !driver.entity &&
          driver.max_shrink > 1 && one_in (rand, 5)
      ? (SelSize){ 256, 160 }
      : (SelSize){ 2048, 2048 };
  add_limits (&driver);
  add_quirks (&driver, rand);
  add_identity (&driver, rand);
  return driver;
}

static gboolean
suits_habit (const Trial *trial, TrialHabit habit)
{
  const TrialDriver *driver = &trial->driver;
  gboolean is_sensor = g_strcmp0 (driver->entity, "Sensor") == 0;
  gboolean is_whole = sel_rect_equal (driver->bounds, driver->default_crop) &&
      driver->max_size.w >= driver->bounds.w;

  switch (habit) {
    case TRIAL_DEFAULT_OVERHANGS:
      return !driver->entity && is_whole;
    case TRIAL_FORMAT_PICKS_SOURCE:
      /* rcar-vin's scaler would widen by two at most. */
      return !driver->entity && is_whole && driver->composes &&
          driver->scales && driver->max_enlarge <= 2 && driver->bounds.x == 0;
    case TRIAL_SINK_KEEPS_CROP:
      return driver->entity && !is_sensor;
    case TRIAL_CROP_IS_IGNORED_BELOW:
    case TRIAL_NODE_PADS_WIDTH:
      return is_sensor;
    case TRIAL_BAYER_ORIGIN_IS_ODD:
      return is_sensor && trial->format->is_bayer;
    case TRIAL_FIELDS_ALTERNATE:
      return is_sensor && !trial->format->is_bayer &&
          sel_plan_is_plain_crop (&trial->plan) &&
          sel_rect_is_aligned (trial->rect, (SelSize){ 1, 4 });
    case TRIAL_DOES_NOT_START:
      return is_whole;
    default:
      return TRUE;
  }
}

/* As on mt9v032, which reports no bounds, and steps from its odd origin. */
static void
add_odd_bayer_origin (TrialDriver *driver)
{
  driver->bounds.x = driver->bounds.y = 1;
  driver->default_crop = driver->bounds;
  driver->crop_align.origin = (SelSize){ 1, 1 };
  add_alignment (driver, "crop-align", driver->crop_align);
  add_key (driver, "bounds=%dx%d+1+1", driver->bounds.w, driver->bounds.h);
  add_key (driver, "missing-targets=CROP_BOUNDS CROP_DEFAULT");
  add_text (driver, ",Sensor.bus-codes=0x3014,csi2.bus-codes=0x3014");
}

static void
add_habit (TrialDriver *driver)
{
  SelRect all = driver->bounds;

  switch (driver->habit) {
    case TRIAL_DEFAULT_OVERHANGS:
      add_key (
          driver, "default-crop=%dx%d+%d+%d", all.w, all.h, all.x, all.y + 2);
      break;
    case TRIAL_FORMAT_PICKS_SOURCE:
      add_key (driver, "habit=sets-source,source-sizes=%dx%d %dx%d", all.w,
          all.h, all.w * 3 / 4, all.h * 3 / 4);
      break;
    case TRIAL_CROP_IS_IGNORED_BELOW:
      add_text (driver, ",csi2.crop=1,csi2.ignores=set,csi2.on-format=keep");
      break;
    case TRIAL_SINK_KEEPS_CROP:
      add_key (driver, "sink-keeps=1");
      break;
    case TRIAL_NODE_PADS_WIDTH:
      add_text (
          driver, ",habit=pads-width,size-align=8x1,extra-targets=COMPOSE");
      break;
    case TRIAL_BAYER_ORIGIN_IS_ODD:
      add_odd_bayer_origin (driver);
      break;
    case TRIAL_FIELDS_ALTERNATE:
      add_text (driver,
          ",fields=alternate,Sensor.fields=alternate,csi2.fields=alternate");
      break;
    case TRIAL_DOES_NOT_START:
      add_text (driver, ",starts-plain=1");
      break;
    default:
      break;
  }
}

static void
draw_habits (Trial *trial, GRand *rand)
{
  TrialDriver *driver = &trial->driver;
  TrialHabit habit = g_rand_int_range (rand, 0, TRIAL_N_HABITS);

  driver->habit = suits_habit (trial, habit) ? habit : TRIAL_PLAIN;
  add_habit (driver);
  driver->names_709_on_pads = driver->entity && one_in (rand, 2);
  if (driver->names_709_on_pads)
    add_text (driver,
        g_str_equal (driver->entity, "Sensor")
            ? ",colorspace=0,csi2.colorspace=3"
            : ",colorspace=0,Scaler.colorspace=3");
}

/* A multiple of @step from @least to @most, or else @most. */
static gint
draw_multiple (GRand *rand, gint least, gint most, gint step)
{
  gint low = (least + step - 1) / step, high = most / step;

  return low > high ? most : g_rand_int_range (rand, low, high + 1) * step;
}

static void
draw_span (
    GRand *rand, gint extent, gint least, gint step, gint *start, gint *length)
{
  *length = draw_multiple (rand, least, extent, step);
  *start = one_in (rand, 6) ? extent - *length
                            : draw_multiple (rand, 0, extent - *length, step);
}

static SelRect
draw_rect (GRand *rand, SelSize within, gint least, gint step)
{
  SelRect rect;

  draw_span (rand, within.w, least, step, &rect.x, &rect.w);
  draw_span (rand, within.h, least, step, &rect.y, &rect.h);
  return rect;
}

static gint
draw_scaled_side (GRand *rand, gint side, gint max_ratio, gint step)
{
  return draw_multiple (rand, (side + max_ratio - 1) / max_ratio,
      MIN (side * max_ratio, 512), step);
}

static void
draw_plan (Trial *trial, GRand *rand, gint max_ratio, gboolean is_scaled)
{
  static const gint steps[] = { 1, 1, 2, 4, 16, COARSE };
  gint step = PICK (rand, steps);
  SelRect rect = draw_rect (
      rand, sel_rect_size (trial->driver.bounds), is_scaled ? 16 : 1, step);
  SelRect target = sel_rect_of_size (sel_rect_size (rect));

  if (is_scaled && one_in (rand, 3)) {
    target.w /= 2;
    target.h /= 2;
  } else if (is_scaled) {
    target.w = draw_scaled_side (rand, rect.w, max_ratio, step);
    target.h = draw_scaled_side (rand, rect.h, max_ratio, step);
  }

  SelSize output = sel_rect_size (target);

  /* Chroma that the picture shares with the border is no one's. */
  if (!trial->format->is_bayer && step > 1 && one_in (rand, 3) &&
      target.w % 2 == 0 && target.h % 2 == 0) {
    target.x = draw_multiple (rand, 0, 64, step);
    target.y = draw_multiple (rand, 0, 64, step);
    output.w += target.x + draw_multiple (rand, 0, 64, step);
    output.h += target.y + draw_multiple (rand, 0, 64, step);
  }
  trial->rect = rect;
  trial->plan = (SelPlan){ sel_window_of_rect (rect), target, output };
}

Trial
trial_begin (guint32 seed, gint max_ratio, SimPattern pattern)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (seed);
  Trial trial = { &PICK (rand, formats) };

  trial.driver = draw_driver (rand);
  draw_plan (&trial, rand, max_ratio, max_ratio > 1 && !trial.format->is_bayer);
  draw_habits (&trial, rand);

  g_autofree gchar *profile = g_strdup_printf (
      "%s,formats=%s", trial.driver.text, trial.format->simulated);

  load (
      profile, sel_plan_is_unscaled (&trial.plan) ? SIM_PATTERN_HASH : pattern);
  if (!trial.driver.entity && one_in (rand, 2)) {
    leave_rect (
        V4L2_SEL_TGT_CROP, draw_rect (rand, (SelSize){ 256, 192 }, 8, 8));
    leave_rect (
        V4L2_SEL_TGT_COMPOSE, draw_rect (rand, (SelSize){ 128, 96 }, 8, 8));
  }
  set_context ("seed %u: " SEL_RECT_FORMAT " to " SEL_RECT_FORMAT
               " of %dx%d on %s",
      seed, SEL_RECT_ARGS (trial.rect), SEL_RECT_ARGS (trial.plan.target),
      trial.plan.output.w, trial.plan.output.h, profile);
  return trial;
}

static gboolean
is_multiple (gint across, gint down, SelSize step)
{
  return across % step.w == 0 && down % step.h == 0;
}

static gboolean
is_aligned (SelRect rect, TrialAlignment align)
{
  return is_multiple (rect.x, rect.y, align.origin) &&
      is_multiple (rect.w, rect.h, align.size);
}

static gboolean
can_scale (const TrialDriver *driver, gint from, gint to)
{
  if (!driver->scales || driver->only_halves)
    return from == to || (driver->only_halves && from == 2 * to);
  return from <= to * driver->max_shrink && to <= from * driver->max_enlarge;
}

gboolean
trial_takes_crop (const Trial *trial, SelRect crop)
{
  const TrialDriver *driver = &trial->driver;

  return is_aligned (crop, driver->crop_align) &&
      crop.w >= driver->crop_min.w && crop.h >= driver->crop_min.h;
}

static gboolean
can_crop (const Trial *trial, SelRect rect)
{
  SelRect bounds = trial->driver.bounds;

  return is_multiple (rect.x, rect.y, trial->format->grid) &&
      trial_takes_crop (trial, sel_rect_translate (rect, bounds.x, bounds.y));
}

static gboolean
can_frame (const Trial *trial, SelSize size)
{
  const TrialDriver *driver = &trial->driver;

  return is_multiple (size.w, size.h, trial->format->grid) &&
      is_multiple (size.w, size.h, driver->size_align) &&
      MIN (size.w, size.h) >= 2 && size.w <= driver->max_size.w &&
      size.h <= driver->max_size.h;
}

/* The crop widens such a frame, whose format then changes the crop. */
static gboolean
is_deadlocked (const Trial *trial)
{
  const TrialDriver *driver = &trial->driver;
  SelRect rect = trial->rect;
  SelSize frame = trial->plan.output;

  return driver->crop_resets_size && !driver->format_keeps_crop &&
      (rect.w > frame.w || rect.h > frame.h) &&
      !(can_scale (driver, rect.w, frame.w) &&
          can_scale (driver, rect.h, frame.h));
}

/* Such a scaler picks the ratio nearest to what an earlier program left, and
 * then refuses a crop that it would have to round for that ratio. */
static gboolean
may_refuse_for_leftovers (const Trial *trial)
{
  const TrialDriver *driver = &trial->driver;
  SelSize step = driver->compose_align.size;

  return driver->refuses && driver->only_halves && driver->composes &&
      driver->format_keeps_crop && !driver->crop_resets_size &&
      !is_multiple (
          trial->rect.w, trial->rect.h, (SelSize){ 2 * step.w, 2 * step.h });
}

/* Whether the driver's habit may leave a part of the plan to software. */
static gboolean
is_hindered (const Trial *trial)
{
  TrialHabit habit = trial->driver.habit;

  return habit == TRIAL_FORMAT_PICKS_SOURCE ||
      habit == TRIAL_FIELDS_ALTERNATE ||
      (habit == TRIAL_DOES_NOT_START && trial->streams) ||
      (habit == TRIAL_NODE_PADS_WIDTH && trial->plan.output.w % 8 != 0);
}

gboolean
trial_suits_hardware (const Trial *trial)
{
  const TrialDriver *driver = &trial->driver;
  const SelPlan *plan = &trial->plan;

  return (driver->is_proven || sel_plan_is_unscaled (plan)) &&
      !is_hindered (trial) && !is_deadlocked (trial) &&
      !may_refuse_for_leftovers (trial) && can_crop (trial, trial->rect) &&
      can_frame (trial, plan->output) &&
      can_scale (driver, trial->rect.w, plan->target.w) &&
      can_scale (driver, trial->rect.h, plan->target.h) &&
      (driver->composes ? is_aligned (plan->target, driver->compose_align)
                        : !sel_plan_has_border (plan));
}

gboolean
trial_can_keep_detail (const Trial *trial)
{
  SelRect whole = sel_rect_of_size (sel_rect_size (trial->driver.bounds));
  SelRect cover = sel_rect_align_out (trial->rect, (SelSize){ COARSE, COARSE });

  return can_frame (trial, sel_rect_size (whole)) ||
      (can_crop (trial, cover) && can_frame (trial, sel_rect_size (cover)));
}

void
trial_assert_hardware_state (const Trial *trial)
{
  SimState node = sim_state (NODE);
  SelSelection truth = { { SEL_RECT_ARGS (node.shown) }, rect_of (node.compose),
    { node.width, node.height } };
  SelSelection alone = sel_selection_of_plan (&trial->plan);
  const gchar *fault = NULL;

  truth.crop = sel_window_snap (truth.crop);
  if (!sel_selection_covers (&truth, &trial->plan))
    fault = "misses a part";
  else if (trial_suits_hardware (trial) &&
      !sel_selection_equal (&truth, &alone))
    fault = "could do it all";
  else if (trial_can_keep_detail (trial) &&
      sel_selection_loses_detail (&truth, &trial->plan))
    fault = "loses detail";
  else if (sim_violations (SIM_RULE_ANY))
    fault = "saw a rule broken";
  fail_if (fault != NULL,
      "%s: the hardware %s: <%g,%g,%g,%g> to " SEL_RECT_FORMAT " of %dx%d",
      context (), fault, SEL_RECT_ARGS (truth.crop),
      SEL_RECT_ARGS (truth.compose), node.width, node.height);
}

guint
trial_count (guint usual)
{
  const gchar *factor = g_getenv ("SEL_TRIALS");

  return usual * (factor ? (guint) g_ascii_strtoull (factor, NULL, 10) : 1);
}
