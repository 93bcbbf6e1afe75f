/* What v4l2selcrop does to caps, in both directions.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/crop/caps.h"

#include "gst/v4l2sel/common/bayer.h"
#include "gst/v4l2sel/common/colours.h"
#include "gst/v4l2sel/common/dmabuf-caps.h"
#include "gst/v4l2sel/common/fixate.h"
#include "gst/v4l2sel/common/interlace.h"
#include "gst/v4l2sel/common/jpeg.h"
#include "gst/v4l2sel/common/values.h"

#define SIDE "(int) [ 1, " G_STRINGIFY (SEL_MAX_SIDE) " ]"
#define SIZE_AND_RATE \
  "width = " SIDE ", height = " SIDE ", framerate = " GST_VIDEO_FPS_RANGE
#define PATTERNS(depth) \
  "bggr" depth ", gbrg" depth ", grbg" depth ", rggb" depth
#define DEEP_PATTERNS(bits) ", " PATTERNS (bits "le") ", " PATTERNS (bits "be")
#define BAYER_FORMATS \
  PATTERNS ("") \
  DEEP_PATTERNS ("10") \
  DEEP_PATTERNS ("12") DEEP_PATTERNS ("14") DEEP_PATTERNS ("16")

GstCaps *
sel_crop_caps_template (GstPadDirection side)
{
  GstCaps *caps = gst_caps_from_string ("video/x-raw, " SIZE_AND_RATE);

  gst_caps_set_value (caps, "format", sel_colours_get_formats ());
  gst_caps_append (caps,
      gst_caps_from_string (
          "video/x-bayer, format = (string) { " BAYER_FORMATS
          " }, " SIZE_AND_RATE "; video/x-raw(ANY), " SIZE_AND_RATE));
  if (side == GST_PAD_SINK)
    gst_caps_append (caps, sel_crop_caps_encode (caps));
  return caps;
}

static gboolean
names_other_memory (const GstCapsFeatures *features)
{
  for (guint i = 0; i < gst_caps_features_get_size (features); i++) {
    const gchar *feature = gst_caps_features_get_nth (features, i);

    if (g_str_has_prefix (feature, "memory:") &&
        !g_str_equal (feature, GST_CAPS_FEATURE_MEMORY_SYSTEM_MEMORY))
      return TRUE;
  }
  return FALSE;
}

static gboolean
has_string (const GstStructure *structure, const gchar *field, const gchar *is)
{
  return g_strcmp0 (gst_structure_get_string (structure, field), is) == 0;
}

gboolean
sel_crop_caps_are_opaque (const GstCaps *caps)
{
  const GstStructure *structure = gst_caps_get_structure (caps, 0);
  const gchar *format = gst_structure_get_string (structure, "format");

  if (names_other_memory (gst_caps_get_features (caps, 0)) ||
      has_string (structure, "interlace-mode", "fields"))
    return TRUE;
  return !sel_structure_is_bayer (structure) &&
      !(format &&
          sel_converter_supports (gst_video_format_from_string (format)));
}

/* Merges @value into the unset or set @all. */
static void
merge_value (GValue *all, const GValue *value)
{
  GValue merged = G_VALUE_INIT;

  if (!G_IS_VALUE (all)) {
    gst_value_init_and_copy (all, value);
    return;
  }
  gst_value_list_merge (&merged, all, value);
  g_value_unset (all);
  *all = merged;
}

/* Replaces each Bayer pattern by those that begin at a pixel of @origins. */
static void
shift_patterns (GstStructure *structure, SelRect origins)
{
  const GValue *formats = gst_structure_get_value (structure, "format");
  GValue shifted = G_VALUE_INIT;

  if (!sel_structure_is_bayer (structure))
    return;
  for (guint i = 0; i < sel_value_count_members (formats); i++) {
    for (gint at = 0; at < origins.w * origins.h; at++) {
      g_autoptr (GstStructure) one = gst_structure_new_empty ("video/x-bayer");

      gst_structure_set_value (
          one, "format", sel_value_get_member (formats, i));
      sel_bayer_shift_pattern (
          one, origins.x + at % origins.w, origins.y + at / origins.w);
      merge_value (&shifted, gst_structure_get_value (one, "format"));
    }
  }
  if (G_IS_VALUE (&shifted))
    gst_structure_take_value (structure, "format", &shifted);
}

/* One direction of a request. A crop is @length pixels from @before on; if
 * @length is 0, there are margins. */
typedef struct {
  gint64 before, after, length;
} Axis;

typedef struct {
  gint64 min, max;
} Sides;

static Sides
unscaled_sides (Sides sides, Axis axis, GstPadDirection direction)
{
  gboolean is_auto = MIN (axis.before, axis.after) == SEL_MARGIN_AUTO;
  gint64 margins = MAX (axis.before, 0) + MAX (axis.after, 0);
  gint64 end = axis.before + axis.length;

  if (axis.length > 0 && direction == GST_PAD_SRC)
    return (Sides){ end, SEL_MAX_SIDE };
  if (axis.length > 0) {
    gint64 clipped = MIN (end, sides.max) - MAX (axis.before, 0);

    return (Sides){ clipped, clipped };
  }
  if (direction == GST_PAD_SRC)
    return (Sides){ sides.min + margins,
      is_auto ? SEL_MAX_SIDE : sides.max + margins };
  return (Sides){ is_auto ? 1 : sides.min - margins, sides.max - margins };
}

static void
merge_sides (GValue *all, Sides sides)
{
  gint64 min = MAX (sides.min, 1), max = MIN (sides.max, SEL_MAX_SIDE);
  g_auto (GValue) value = G_VALUE_INIT;

  if (min > max)
    return;
  if (min == max)
    g_value_set_int (g_value_init (&value, G_TYPE_INT), (gint) min);
  else
    gst_value_set_int_range (
        g_value_init (&value, GST_TYPE_INT_RANGE), (gint) min, (gint) max);
  merge_value (all, &value);
}

static Sides
sides_of (const GValue *value)
{
  if (value && G_VALUE_HOLDS_INT (value))
    return (Sides){ g_value_get_int (value), g_value_get_int (value) };
  if (value && GST_VALUE_HOLDS_INT_RANGE (value))
    return (Sides){ gst_value_get_int_range_min (value),
      gst_value_get_int_range_max (value) };
  return (Sides){ 1, SEL_MAX_SIDE };
}

/* FALSE if no size is left. */
static gboolean
crop_field (GstStructure *structure, const gchar *field, Axis axis,
    GstPadDirection direction)
{
  const GValue *sides = gst_structure_get_value (structure, field);
  GValue cropped = G_VALUE_INIT;

  /* Untouched, a range keeps its step. */
  if (axis.before == 0 && axis.after == 0 && axis.length == 0)
    return TRUE;
  for (guint i = 0; i < MAX (sel_value_count_members (sides), 1); i++) {
    const GValue *member = sel_value_count_members (sides)
        ? sel_value_get_member (sides, i)
        : NULL;

    merge_sides (&cropped, unscaled_sides (sides_of (member), axis, direction));
  }
  if (!G_IS_VALUE (&cropped))
    return FALSE;
  gst_structure_take_value (structure, field, &cropped);
  return TRUE;
}

static void
transpose_structure (GstStructure *structure)
{
  g_autoptr (GstStructure) old = gst_structure_copy (structure);
  gint n, d;

  gst_structure_remove_fields (
      structure, "width", "height", SEL_ASPECT_FIELD, NULL);
  if (gst_structure_has_field (old, "width"))
    gst_structure_set_value (
        structure, "height", gst_structure_get_value (old, "width"));
  if (gst_structure_has_field (old, "height"))
    gst_structure_set_value (
        structure, "width", gst_structure_get_value (old, "height"));
  if (gst_structure_get_fraction (old, SEL_ASPECT_FIELD, &n, &d) && n > 0)
    gst_structure_set (
        structure, SEL_ASPECT_FIELD, GST_TYPE_FRACTION, d, n, NULL);
}

static GstStructure *
unscaled_structure (const GstStructure *from, GstPadDirection direction,
    const SelRequest *request)
{
  g_autoptr (GstStructure) structure = gst_structure_copy (from);
  const SelMargins *margins = &request->margins;
  const SelRect *crop = &request->crop;
  Axis across = { margins->left + crop->x, margins->right, crop->w };
  Axis down = { margins->top + crop->y, margins->bottom, crop->h };
  /* An automatic margin may turn out even or odd. */
  SelRect origins = { (gint) (MAX (across.before, 0) % 2),
    (gint) (MAX (down.before, 0) % 2), margins->left == SEL_MARGIN_AUTO ? 2 : 1,
    margins->top == SEL_MARGIN_AUTO ? 2 : 1 };

  gboolean transposes = (request->orientation & SEL_ORIENTATION_TRANSPOSE) != 0;

  if (transposes && direction == GST_PAD_SRC)
    transpose_structure (structure);
  if (!crop_field (structure, "width", across, direction) ||
      !crop_field (structure, "height", down, direction))
    return NULL;
  if (transposes && direction == GST_PAD_SINK)
    transpose_structure (structure);
  shift_patterns (structure, origins);
  if (origins.h > 1 || request->orientation)
    gst_structure_remove_field (structure, "field-order");
  else if (origins.y == 1)
    sel_structure_swap_field_order (structure);
  return g_steal_pointer (&structure);
}

static GstStructure *
open_structure (const GstStructure *from)
{
  GstStructure *structure = gst_structure_copy (from);

  sel_structure_allow_any_size (structure);
  shift_patterns (structure, (SelRect){ 0, 0, 2, 2 });
  gst_structure_remove_fields (
      structure, "field-order", SEL_ASPECT_FIELD, NULL);
  return structure;
}

static GstCaps *
merge_like (GstCaps *caps, GstStructure *structure, GstCapsFeatures *features)
{
  if (!structure)
    return caps;
  return gst_caps_merge_structure_full (
      caps, structure, gst_caps_features_copy (features));
}

static GstCaps *
keep_only (GstCaps *caps, GstCaps *scalable, gboolean keeps_bayer)
{
  g_autoptr (GstCaps) all = caps;
  g_autoptr (GstCaps) wanted = gst_caps_copy (scalable);

  if (keeps_bayer)
    gst_caps_append_structure (
        wanted, gst_structure_new_empty ("video/x-bayer"));
  return gst_caps_intersect_full (all, wanted, GST_CAPS_INTERSECT_FIRST);
}

GstCaps *
sel_crop_caps_find_scalable (GstCaps *offered)
{
  g_autoptr (GstCaps) scalable = gst_caps_new_empty ();
  g_autoptr (GstStructure) formats = gst_structure_new_empty ("video/x-raw");

  gst_structure_set_value (formats, "format", sel_colours_get_formats ());
  for (guint i = 0; i < gst_caps_get_size (offered); i++) {
    GstCapsFeatures *features = gst_caps_get_features (offered, i);

    if (!gst_caps_features_is_any (features) &&
        !names_other_memory (features) &&
        gst_structure_can_intersect (
            gst_caps_get_structure (offered, i), formats))
      scalable = merge_like (scalable, gst_structure_copy (formats), features);
  }
  if (gst_caps_is_empty (scalable) || gst_caps_is_subset (offered, scalable))
    return NULL;
  return g_steal_pointer (&scalable);
}

GstCaps *
sel_crop_caps_transform (GstCaps *caps, GstPadDirection direction,
    const SelRequest *request, GstCaps *scalable)
{
  GstCaps *unscaled = gst_caps_new_empty ();
  GstCaps *scaled = gst_caps_new_empty ();

  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    const GstStructure *structure = gst_caps_get_structure (caps, i);
    GstCapsFeatures *features = gst_caps_get_features (caps, i);

    unscaled = merge_like (
        unscaled, unscaled_structure (structure, direction, request), features);
    /* Upstream must not pick memory that cannot be scaled at a size that needs
     * it. Other misfits are let in, to get an error that explains them. */
    if (direction == GST_PAD_SINK || !names_other_memory (features) ||
        !sel_rect_is_empty (request->crop))
      scaled = merge_like (scaled, open_structure (structure), features);
  }
  /* Automatic margins had best be zero. */
  if (sel_rect_is_empty (request->crop) && sel_request_crops (request))
    unscaled = gst_caps_merge (
        gst_caps_intersect_full (caps, unscaled, GST_CAPS_INTERSECT_FIRST),
        unscaled);
  if (scalable) {
    scaled = keep_only (scaled, scalable, FALSE);
    if (sel_request_crops (request) || sel_request_needs_scaler (request))
      unscaled =
          keep_only (unscaled, scalable, !sel_request_needs_scaler (request));
  }
  return gst_caps_merge (unscaled, scaled);
}

GstCaps *
sel_crop_caps_convert (GstCaps *caps)
{
  GstCaps *converted = gst_caps_new_empty ();

  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    GstCapsFeatures *features = gst_caps_get_features (caps, i);

    if (!sel_colours_are_convertible (gst_caps_get_structure (caps, i)) ||
        names_other_memory (features))
      continue;

    GstStructure *structure =
        gst_structure_copy (gst_caps_get_structure (caps, i));

    sel_colours_open (structure);
    converted = merge_like (converted, structure,
        gst_caps_features_is_any (features)
            ? GST_CAPS_FEATURES_MEMORY_SYSTEM_MEMORY
            : features);
  }
  return converted;
}

static GstCaps *
query_within (GstPad *srcpad, GstCaps *possible)
{
  g_autoptr (GstCaps) answer = gst_pad_peer_query_caps (srcpad, possible);

  return gst_caps_intersect_full (answer, possible, GST_CAPS_INTERSECT_FIRST);
}

static GstCaps *
query_as_dmabufs (GstPad *srcpad, GstCaps *possible)
{
  g_autoptr (GstCaps) dmabufs = sel_dmabuf_caps_from_system (possible);
  g_autoptr (GstCaps) answer = query_within (srcpad, dmabufs);

  return sel_dmabuf_caps_to_system (answer);
}

GstCaps *
sel_crop_caps_query_allowed (GstPad *srcpad, GstCaps *input,
    gboolean as_dmabufs, gboolean must_convert, gboolean *converts)
{
  GstCaps *(*query) (GstPad *, GstCaps *) =
      as_dmabufs ? query_as_dmabufs : query_within;
  g_autoptr (GstCaps) possible = merge_like (gst_caps_new_empty (),
      open_structure (gst_caps_get_structure (input, 0)),
      gst_caps_get_features (input, 0));
  g_autoptr (GstCaps) allowed = query (srcpad, possible);

  *converts = must_convert || gst_caps_is_empty (allowed);
  if (!*converts)
    return g_steal_pointer (&allowed);

  g_autoptr (GstCaps) converted = sel_crop_caps_convert (possible);

  return query (srcpad, converted);
}

typedef struct {
  const GstStructure *input;
  SelLimits limits;
  const SelActiveSettings *active;
  const SelSettings *settings;
  /* NULL unless the colours are converted. */
  const GstVideoInfo *converted;
} Fixation;

/* FALSE, with nothing asked for in @active, if the settings are at fault, which
 * the first frame will report. */
static gboolean
active_at (const Fixation *fixation, SelSize output, SelActiveSettings *active)
{
  SelLimits limits = fixation->limits;

  *active = *fixation->active;
  limits.output = output;
  if (sel_active_settings_update (active, NULL, fixation->settings, &limits))
    return TRUE;
  active->settings.request = SEL_REQUEST_INIT;
  active->rect = limits.default_crop;
  return FALSE;
}

static void
fixate_size (GstStructure *structure, const Fixation *fixation)
{
  SelAspect aspect = sel_structure_get_display_size (fixation->input).aspect;
  gboolean names_aspect =
      gst_structure_has_field (structure, SEL_ASPECT_FIELD) ||
      gst_structure_has_field (fixation->input, SEL_ASPECT_FIELD);
  SelActiveSettings active, sized;
  const SelRequest *request = &active.settings.request;

  active_at (fixation, (SelSize){ 0 }, &active);
  /* Automatic margins are to leave the size that downstream takes. */
  SelSize size = sel_structure_nearest_size (structure,
      sel_size_transpose (sel_rect_size (active.rect), request->orientation));
  SelSize last = fixation->limits.output;

  if (sel_structure_keeps_size (structure, request, size, last)) {
    size = last;
    gst_structure_set (structure, "width", G_TYPE_INT, last.w, "height",
        G_TYPE_INT, last.h, NULL);
  }
  active_at (fixation, size, &sized);
  sel_structure_fixate_size (structure,
      (SelDisplaySize){ sel_rect_size (sized.rect), aspect }, request);

  SelAspect chosen = sel_structure_get_display_size (structure).aspect;

  if (!names_aspect && chosen.n == chosen.d)
    gst_structure_remove_field (structure, SEL_ASPECT_FIELD);
}

static void
copy_field (GstStructure *to, const GstStructure *from, const gchar *field)
{
  const GValue *value = gst_structure_get_value (from, field);

  if (value)
    gst_structure_set_value (to, field, value);
}

/* The output within @allowed, or NULL. */
static GstStructure *
fixate (const GstStructure *allowed, const Fixation *fixation)
{
  g_autoptr (GstStructure) structure = gst_structure_copy (allowed);

  fixate_size (structure, fixation);
  if (fixation->converted)
    sel_colours_fixate (structure, fixation->converted);
  else
    copy_field (structure, fixation->input, "format");

  SelAspect aspect = sel_structure_get_display_size (fixation->input).aspect;
  SelDisplaySize output = sel_structure_get_display_size (structure);
  SelActiveSettings active;

  if (!active_at (fixation, output.size, &active))
    return g_steal_pointer (&structure);

  SelPlan plan =
      sel_plan_new (&active.settings.request, active.rect, aspect, output);

  if (fixation->limits.crop_only && !sel_plan_is_plain_crop (&plan))
    return NULL;

  sel_bayer_shift_pattern (
      structure, (gint) plan.window.x, (gint) plan.window.y);
  copy_field (structure, fixation->input, "field-order");
  sel_plan_hold_fields (&plan, active.rect);
  if (sel_plan_swaps_fields (&plan) &&
      gst_structure_has_field (fixation->input, "field-order"))
    sel_structure_swap_field_order (structure);
  return gst_structure_intersect (structure, allowed);
}

GstCaps *
sel_crop_caps_choose (GstCaps *allowed, GstCaps *input,
    const GstVideoInfo *converted, const SelLimits *limits,
    const SelActiveSettings *active, const SelSettings *settings)
{
  Fixation fixation = { gst_caps_get_structure (input, 0), *limits, active,
    settings, converted };
  GstStructure *best = NULL;
  guint least = G_MAXUINT;

  for (guint i = 0; i < gst_caps_get_size (allowed); i++) {
    const GstStructure *structure = gst_caps_get_structure (allowed, i);
    guint loss = converted ? sel_colours_loss (structure, converted->finfo) : 0;
    GstStructure *fixed = loss < least ? fixate (structure, &fixation) : NULL;

    if (fixed) {
      g_clear_pointer (&best, gst_structure_free);
      best = fixed;
      least = loss;
    }
  }
  if (!best)
    return NULL;
  return gst_caps_fixate (merge_like (
      gst_caps_new_empty (), best, gst_caps_get_features (input, 0)));
}

gboolean
sel_crop_caps_differ (const GstCaps *a, const GstCaps *b)
{
  const GstStructure *one = gst_caps_get_structure (a, 0);
  const GstStructure *other = gst_caps_get_structure (b, 0);

  return !sel_size_equal (sel_structure_get_display_size (one).size,
             sel_structure_get_display_size (other).size) ||
      !has_string (one, "format", gst_structure_get_string (other, "format")) ||
      !has_string (
          one, "field-order", gst_structure_get_string (other, "field-order"));
}

/* The fields that JPEG and the raw video in it have in common. */
static GstCaps *
merge_geometry (GstCaps *caps, const GstStructure *from, GstStructure *to)
{
  static const gchar *const fields[] = { "width", "height", "framerate",
    SEL_ASPECT_FIELD };

  for (guint i = 0; i < G_N_ELEMENTS (fields); i++)
    copy_field (to, from, fields[i]);
  return gst_caps_merge_structure (caps, to);
}

GstCaps *
sel_crop_caps_encode (GstCaps *caps)
{
  g_autoptr (GstStructure) jpeg = gst_structure_new_empty ("image/jpeg");
  GstCaps *encoded = gst_caps_new_empty ();

  for (guint i = 0; i < gst_caps_get_size (caps) && sel_jpeg_can_decode (jpeg);
       i++)
    if (sel_colours_are_convertible (gst_caps_get_structure (caps, i)) &&
        !names_other_memory (gst_caps_get_features (caps, i)))
      encoded = merge_geometry (
          encoded, gst_caps_get_structure (caps, i), gst_structure_copy (jpeg));
  return encoded;
}

GstCaps *
sel_crop_caps_decode (GstCaps *caps)
{
  GstCaps *decoded = gst_caps_new_empty ();

  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    const GstStructure *structure = gst_caps_get_structure (caps, i);

    if (sel_jpeg_can_decode (structure))
      decoded = merge_geometry (decoded, structure,
          gst_structure_new ("video/x-raw", "format", G_TYPE_STRING, "I420",
              "interlace-mode", G_TYPE_STRING, "progressive", NULL));
    else
      gst_caps_append (decoded, gst_caps_copy_nth (caps, i));
  }
  return decoded;
}
