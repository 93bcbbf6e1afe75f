/* The properties that both elements have.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/common/properties.h"

#include "gst/v4l2sel/common/enums.h"
#include "gst/v4l2sel/common/values.h"

enum {
  PROP_CROP = 1,
  PROP_LEFT,
  PROP_RIGHT,
  PROP_TOP,
  PROP_BOTTOM,
  PROP_ZOOM,
  PROP_PAN,
  PROP_TILT,
  PROP_COMPOSE,
  PROP_FIT,
  PROP_BORDER_COLOR,
  PROP_CONSTRAINT,
  PROP_BACKEND,
  PROP_METHOD,
  PROP_N_THREADS,
  PROP_ZERO_COPY,
  PROP_SELECTION,
  /* GstVideoDirection has its GParamSpec. */
  PROP_DIRECTION,
  N_PROPS,
};

G_STATIC_ASSERT (N_PROPS <= SEL_PROP_FIRST_OWN);

#define OPAQUE_BLACK 0xff000000u
#define LIVE \
  (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING)
#define CONTROLLABLE (LIVE | GST_PARAM_CONTROLLABLE)

#define OFFSET_QUARK g_quark_from_static_string ("GstV4l2SelPropertiesOffset")

static void
add_margin_specs (GParamSpec **specs, SelMarginStyle style)
{
  static const struct {
    const gchar *source_name, *name, *nick, *blurb;
  } margins[] = {
    { "crop-left", "left", "Left margin", "Pixels to cut off on the left" },
    { "crop-right", "right", "Right margin", "Pixels to cut off on the right" },
    { "crop-top", "top", "Top margin", "Pixels to cut off at the top" },
    { "crop-bottom", "bottom", "Bottom margin",
        "Pixels to cut off at the bottom" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (margins); i++) {
    g_autofree gchar *blurb = g_strconcat (margins[i].blurb,
        style == SEL_MARGINS_AS_VIDEOCROP
            ? " (-1: as many as the output size leaves over)"
            : "",
        "; clears \"crop\"", NULL);
    GParamFlags flags = CONTROLLABLE & ~G_PARAM_STATIC_BLURB;

    specs[PROP_LEFT + i] = style == SEL_MARGINS_AS_VIDEOCROP
        ? g_param_spec_int (margins[i].name, margins[i].nick, blurb,
              SEL_MARGIN_AUTO, G_MAXINT, 0, flags)
        : g_param_spec_uint (margins[i].source_name, margins[i].nick, blurb, 0,
              G_MAXUINT, 0, flags);
  }
}

static void
add_geometry_specs (GParamSpec **specs)
{
  specs[PROP_CROP] = sel_param_spec_rect ("crop", "Crop",
      "The rectangle to show, as <x,y,width,height> (empty: the whole "
      "picture); clears the margins",
      LIVE);
  specs[PROP_ZOOM] = g_param_spec_double ("zoom", "Zoom",
      "Show 1/zoom of the rectangle's width and height, at the same output "
      "size",
      1, 64, 1, CONTROLLABLE);
  specs[PROP_PAN] = g_param_spec_double ("pan", "Pan",
      "Where the zoomed window lies in the rectangle, from left (-1) to right "
      "(1)",
      -1, 1, 0, CONTROLLABLE);
  specs[PROP_TILT] = g_param_spec_double ("tilt", "Tilt",
      "Where the zoomed window lies in the rectangle, from top (-1) to bottom "
      "(1)",
      -1, 1, 0, CONTROLLABLE);
  specs[PROP_COMPOSE] = sel_param_spec_rect ("compose", "Compose",
      "Where the picture goes in the output frame, as <x,y,width,height> "
      "(empty: the whole frame); the rest is border",
      LIVE);
  specs[PROP_FIT] = g_param_spec_enum ("fit", "Fit",
      "What to do when the rectangle and the output differ in shape",
      sel_fit_get_type (), SEL_FIT_AUTO, LIVE);
}

static void
add_processing_specs (GParamSpec **specs)
{
  specs[PROP_BORDER_COLOR] = g_param_spec_uint ("border-color", "Border color",
      "The color around the picture, as 0xAARRGGBB", 0, G_MAXUINT32,
      OPAQUE_BLACK, LIVE);
  specs[PROP_CONSTRAINT] = g_param_spec_enum ("constraint", "Constraint",
      "Which rounding of the rectangle by the driver to accept, to spare the "
      "CPU",
      sel_constraint_get_type (), SEL_CONSTRAINT_EXACT, LIVE);
  specs[PROP_BACKEND] =
      g_param_spec_enum ("backend", "Backend", "What may crop and scale",
          sel_backend_get_type (), SEL_BACKEND_AUTO, LIVE);
  specs[PROP_METHOD] = g_param_spec_enum ("method", "Method",
      "The filter for scaling in software", sel_method_get_type (),
      SEL_METHOD_BILINEAR, LIVE);
  specs[PROP_N_THREADS] = g_param_spec_uint ("n-threads", "Threads",
      "The most threads for scaling in software (0: as many as help)", 0,
      G_MAXUINT, 1, LIVE);
  specs[PROP_ZERO_COPY] = g_param_spec_enum ("zero-copy", "Zero copy",
      "When a crop may go downstream without a copy, described by metas",
      sel_zero_copy_get_type (), SEL_ZERO_COPY_AUTO, LIVE);
  specs[PROP_SELECTION] = g_param_spec_boxed ("selection", "Selection",
      "What the frames show, whether hardware or software makes it so, and why",
      GST_TYPE_STRUCTURE, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS);
}

/* GObject dispatches once for each g_object_set(), after its last property.
 * Committing here keeps a frame from showing half of such a call, also
 * when another thread's dispatch falls into the middle of it. */
static void
commit_and_dispatch (GObject *object, guint n_pspecs, GParamSpec **pspecs)
{
  gsize offset = GPOINTER_TO_SIZE (
      g_type_get_qdata (G_OBJECT_TYPE (object), OFFSET_QUARK));
  SelProperties *properties = G_STRUCT_MEMBER_P (object, offset);
  GObjectClass *parent = g_type_class_peek_parent (G_OBJECT_GET_CLASS (object));

  GST_OBJECT_LOCK (object);
  for (guint i = 0; i < n_pspecs; i++) {
    if (pspecs[i]->owner_type == GST_TYPE_VIDEO_DIRECTION)
      properties->undispatched &= ~(1u << PROP_DIRECTION);
    else if (pspecs[i]->owner_type == G_OBJECT_TYPE (object) &&
        pspecs[i]->param_id < N_PROPS)
      properties->undispatched &= ~(1u << pspecs[i]->param_id);
  }
  if (properties->undispatched == 0)
    properties->committed = properties->pending;
  GST_OBJECT_UNLOCK (object);
  parent->dispatch_properties_changed (object, n_pspecs, pspecs);
}

void
sel_properties_install (GObjectClass *klass, SelMarginStyle style, gsize offset)
{
  GParamSpec *specs[N_PROPS] = { NULL };

  add_margin_specs (specs, style);
  add_geometry_specs (specs);
  add_processing_specs (specs);
  for (guint id = PROP_CROP; id < PROP_DIRECTION; id++) {
    g_object_class_install_property (klass, id, specs[id]);
    if (G_IS_PARAM_SPEC_ENUM (specs[id]))
      gst_type_mark_as_plugin_api (specs[id]->value_type, 0);
  }

  g_object_class_override_property (klass, PROP_DIRECTION, "video-direction");
  g_type_set_qdata (
      G_OBJECT_CLASS_TYPE (klass), OFFSET_QUARK, GSIZE_TO_POINTER (offset));
  klass->dispatch_properties_changed = commit_and_dispatch;
}

void
sel_properties_init (SelProperties *properties, GstElement *element)
{
  SelSettings defaults = {
    .request = SEL_REQUEST_INIT,
    .border_color = OPAQUE_BLACK,
    .method = SEL_METHOD_BILINEAR,
    .n_threads = 1,
  };

  *properties = (SelProperties){ element, defaults, defaults };
}

void
sel_properties_clear (SelProperties *properties)
{
  sel_report_reset (&properties->report, properties->element);
}

static gint64 *
margin_of (SelRequest *request, guint id)
{
  SelMargins *margins = &request->margins;
  gint64 *by_id[] = { &margins->left, &margins->right, &margins->top,
    &margins->bottom };

  return by_id[id - PROP_LEFT];
}

static void
set_crop (SelSettings *settings, const GValue *value)
{
  settings->crop_is_malformed =
      !sel_value_get_rect (value, &settings->request.crop);
  if (!settings->crop_is_malformed)
    settings->request.margins = (SelMargins){ 0 };
}

static void
set_margin (SelSettings *settings, guint id, const GValue *value)
{
  *margin_of (&settings->request, id) = G_VALUE_HOLDS_INT (value)
      ? (gint64) g_value_get_int (value)
      : (gint64) g_value_get_uint (value);
  settings->request.crop = (SelRect){ 0 };
  settings->crop_is_malformed = FALSE;
}

static void
get_margin (SelSettings *settings, guint id, GValue *value)
{
  gint64 margin = *margin_of (&settings->request, id);

  if (G_VALUE_HOLDS_INT (value))
    g_value_set_int (value, (gint) margin);
  else
    g_value_set_uint (value, (guint) margin);
}

static SelOrientation
orientation_of (GstVideoOrientationMethod direction)
{
  static const SelOrientation orientations[] = {
    [GST_VIDEO_ORIENTATION_90R] =
        SEL_ORIENTATION_VFLIP | SEL_ORIENTATION_TRANSPOSE,
    [GST_VIDEO_ORIENTATION_180] = SEL_ORIENTATION_HFLIP | SEL_ORIENTATION_VFLIP,
    [GST_VIDEO_ORIENTATION_90L] =
        SEL_ORIENTATION_HFLIP | SEL_ORIENTATION_TRANSPOSE,
    [GST_VIDEO_ORIENTATION_HORIZ] = SEL_ORIENTATION_HFLIP,
    [GST_VIDEO_ORIENTATION_VERT] = SEL_ORIENTATION_VFLIP,
    [GST_VIDEO_ORIENTATION_UL_LR] = SEL_ORIENTATION_TRANSPOSE,
    [GST_VIDEO_ORIENTATION_UR_LL] = SEL_ORIENTATION_HFLIP |
        SEL_ORIENTATION_VFLIP | SEL_ORIENTATION_TRANSPOSE,
  };

  return direction < G_N_ELEMENTS (orientations) ? orientations[direction] : 0;
}

static void
set_direction (SelProperties *properties, GstVideoOrientationMethod direction)
{
  SelSettings *settings = &properties->pending;

  settings->direction_is_custom = direction == GST_VIDEO_ORIENTATION_CUSTOM;
  if (settings->direction_is_custom)
    return;
  properties->direction = direction;
  settings->request.orientation = orientation_of (
      direction == GST_VIDEO_ORIENTATION_AUTO ? properties->tagged_direction
                                              : direction);
}

gboolean
sel_properties_follow_tag (SelProperties *properties)
{
  GST_OBJECT_LOCK (properties->element);
  gboolean is_auto = properties->direction == GST_VIDEO_ORIENTATION_AUTO;
  GST_OBJECT_UNLOCK (properties->element);
  return is_auto;
}

void
sel_properties_set_tagged_direction (
    SelProperties *properties, GstVideoOrientationMethod direction)
{
  GST_OBJECT_LOCK (properties->element);
  properties->tagged_direction = direction;
  if (properties->direction == GST_VIDEO_ORIENTATION_AUTO)
    properties->committed.request.orientation =
        properties->pending.request.orientation = orientation_of (direction);
  GST_OBJECT_UNLOCK (properties->element);
}

void
sel_properties_set (
    SelProperties *properties, guint id, const GValue *value, GParamSpec *pspec)
{
  SelSettings *settings = &properties->pending;
  SelRequest *request = &settings->request;

  GST_OBJECT_LOCK (properties->element);
  if (id < N_PROPS)
    properties->undispatched |= 1u << id;
  switch (id) {
    case PROP_CROP:
      set_crop (settings, value);
      break;
    case PROP_LEFT:
    case PROP_RIGHT:
    case PROP_TOP:
    case PROP_BOTTOM:
      set_margin (settings, id, value);
      break;
    case PROP_ZOOM:
      request->zoom = g_value_get_double (value);
      break;
    case PROP_PAN:
      request->pan = g_value_get_double (value);
      break;
    case PROP_TILT:
      request->tilt = g_value_get_double (value);
      break;
    case PROP_COMPOSE:
      settings->compose_is_malformed =
          !sel_value_get_rect (value, &request->compose);
      break;
    case PROP_FIT:
      request->fit = g_value_get_enum (value);
      break;
    case PROP_BORDER_COLOR:
      settings->border_color = g_value_get_uint (value);
      break;
    case PROP_CONSTRAINT:
      settings->constraint = g_value_get_enum (value);
      break;
    case PROP_BACKEND:
      settings->backend = g_value_get_enum (value);
      break;
    case PROP_METHOD:
      settings->method = g_value_get_enum (value);
      break;
    case PROP_N_THREADS:
      settings->n_threads = g_value_get_uint (value);
      break;
    case PROP_ZERO_COPY:
      settings->zero_copy = g_value_get_enum (value);
      break;
    case PROP_DIRECTION:
      set_direction (properties, g_value_get_enum (value));
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (properties->element, id, pspec);
  }
  GST_OBJECT_UNLOCK (properties->element);
}

void
sel_properties_get (
    SelProperties *properties, guint id, GValue *value, GParamSpec *pspec)
{
  SelSettings *settings = &properties->pending;
  const SelRequest *request = &settings->request;

  GST_OBJECT_LOCK (properties->element);
  switch (id) {
    case PROP_CROP:
      sel_value_set_rect (value, request->crop);
      break;
    case PROP_LEFT:
    case PROP_RIGHT:
    case PROP_TOP:
    case PROP_BOTTOM:
      get_margin (settings, id, value);
      break;
    case PROP_ZOOM:
      g_value_set_double (value, request->zoom);
      break;
    case PROP_PAN:
      g_value_set_double (value, request->pan);
      break;
    case PROP_TILT:
      g_value_set_double (value, request->tilt);
      break;
    case PROP_COMPOSE:
      sel_value_set_rect (value, request->compose);
      break;
    case PROP_FIT:
      g_value_set_enum (value, request->fit);
      break;
    case PROP_BORDER_COLOR:
      g_value_set_uint (value, settings->border_color);
      break;
    case PROP_CONSTRAINT:
      g_value_set_enum (value, settings->constraint);
      break;
    case PROP_BACKEND:
      g_value_set_enum (value, settings->backend);
      break;
    case PROP_METHOD:
      g_value_set_enum (value, settings->method);
      break;
    case PROP_N_THREADS:
      g_value_set_uint (value, settings->n_threads);
      break;
    case PROP_ZERO_COPY:
      g_value_set_enum (value, settings->zero_copy);
      break;
    case PROP_DIRECTION:
      g_value_set_enum (value, properties->direction);
      break;
    case PROP_SELECTION:
      g_value_set_boxed (value, properties->report.structure);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (properties->element, id, pspec);
  }
  GST_OBJECT_UNLOCK (properties->element);
}

SelSettings
sel_properties_snapshot (SelProperties *properties)
{
  GST_OBJECT_LOCK (properties->element);
  SelSettings settings = properties->committed;
  GST_OBJECT_UNLOCK (properties->element);

  return settings;
}

void
sel_properties_sync (
    SelProperties *properties, const GstSegment *segment, GstBuffer *buffer)
{
  GstObject *object = GST_OBJECT (properties->element);

  if (!gst_object_has_active_control_bindings (object) ||
      segment->format != GST_FORMAT_TIME)
    return;

  GstClockTime time = gst_segment_to_stream_time (
      segment, GST_FORMAT_TIME, GST_BUFFER_PTS (buffer));

  if (GST_CLOCK_TIME_IS_VALID (time))
    gst_object_sync_values (object, time);
}

gboolean
sel_settings_equal (const SelSettings *a, const SelSettings *b)
{
  return sel_request_equal (&a->request, &b->request) &&
      a->crop_is_malformed == b->crop_is_malformed &&
      a->compose_is_malformed == b->compose_is_malformed &&
      a->direction_is_custom == b->direction_is_custom &&
      a->border_color == b->border_color && a->constraint == b->constraint &&
      a->backend == b->backend && a->method == b->method &&
      a->n_threads == b->n_threads && a->zero_copy == b->zero_copy;
}

gboolean
sel_properties_are_controlled (SelProperties *properties)
{
  GstObject *object = GST_OBJECT (properties->element);
  gboolean found = FALSE;
  guint count;

  if (!gst_object_has_active_control_bindings (object))
    return FALSE;

  g_autofree GParamSpec **specs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (object), &count);

  for (guint i = 0; i < count && !found; i++) {
    g_autoptr (GstControlBinding) binding =
        gst_object_get_control_binding (object, specs[i]->name);

    found = binding && specs[i]->param_id < N_PROPS;
  }
  return found;
}
