/* The element v4l2selcrop.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-v4l2selcrop
 * @title: v4l2selcrop
 * @see_also: v4l2selsrc, videocrop, videoscale
 *
 * Shows an exact rectangle of the video at any size, in one pass. The rectangle
 * can move and zoom while the pipeline plays. Where it can, the element leaves
 * the work to a v4l2selsrc before it, to a memory-to-memory scaler, or to
 * metas.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 videotestsrc ! v4l2selcrop crop="<40,30,200,150>" \
 *     ! video/x-raw,width=640,height=480 ! autovideosink
 * ]|
 */

#include "gst/v4l2sel/elements.h"

#include "gst/v4l2sel/common/allocation.h"
#include "gst/v4l2sel/common/debug.h"
#include "gst/v4l2sel/common/delegation.h"
#include "gst/v4l2sel/common/metas.h"
#include "gst/v4l2sel/crop/caps.h"
#include "gst/v4l2sel/crop/query.h"
#include "gst/v4l2sel/crop/tags.h"
#include "gst/v4l2sel/crop/transform.h"

/* The base class's passthrough mode is never used: leaving it takes an
 * allocation query, which a zoom must not cause. Each frame picks its own path
 * instead, and the output pool stays empty until one needs it. */
struct _GstV4l2SelCrop {
  GstBaseTransform parent;

  SelProperties properties;
  /* Under the object lock: the `device`, and the plan of the latest frame. */
  gchar *device;
  SelPlan shown;
  /* Atomic. A frame was cropped too tight for the settings in force, which need
   * not be those that the properties tell the source. */
  gboolean needs_whole_frames;

  SelCropNegotiation negotiation;
  SelFramePath path;
  SelOrientationTag tag;
  /* Upstream is to allocate as if this element were not there. */
  gboolean forwards_allocation;
};

G_DEFINE_TYPE_WITH_CODE (GstV4l2SelCrop, gst_v4l2_sel_crop,
    GST_TYPE_BASE_TRANSFORM,
    G_IMPLEMENT_INTERFACE (GST_TYPE_VIDEO_DIRECTION, NULL))
GST_ELEMENT_REGISTER_DEFINE (
    v4l2selcrop, "v4l2selcrop", GST_RANK_NONE, GST_TYPE_V4L2_SEL_CROP)

#define PROP_DEVICE SEL_PROP_FIRST_OWN
#define PARENT_CLASS GST_BASE_TRANSFORM_CLASS (gst_v4l2_sel_crop_parent_class)

static void
set_shown (GstV4l2SelCrop *self, SelPlan plan)
{
  GST_OBJECT_LOCK (self);
  self->shown = plan;
  GST_OBJECT_UNLOCK (self);
}

static GstCaps *
transform_caps (GstBaseTransform *transform, GstPadDirection direction,
    GstCaps *caps, GstCaps *filter)
{
  return sel_crop_query_transform_caps (
      &GST_V4L2_SEL_CROP (transform)->properties, direction, caps, filter);
}

static gboolean
answer_source (GstV4l2SelCrop *self, GstQuery *query)
{
  SelSettings settings = sel_properties_snapshot (&self->properties);
  gboolean is_controlled = sel_properties_are_controlled (&self->properties);
  SelSize size;

  if (sel_delegation_is_crops_query (query))
    return is_controlled || sel_request_crops (&settings.request) ||
        settings.request.zoom != 1;
  if (!sel_delegation_parse_query (query, &size))
    return FALSE;
  /* A curve is read when a frame gets here, so it needs the whole picture. */
  if (!is_controlled && !g_atomic_int_get (&self->needs_whole_frames))
    sel_delegation_answer (query, sel_crop_rect_to_delegate (&settings, size));
  return TRUE;
}

/* The base class would put the peer's own size first, and upstream would then
 * pick one that needs scaling rather than the one that adds the margins. */
static gboolean
answer_query (
    GstBaseTransform *transform, GstPadDirection side, GstQuery *query)
{
  GstCaps *filter;

  if (side == GST_PAD_SINK && GST_QUERY_TYPE (query) == GST_QUERY_CUSTOM &&
      answer_source (GST_V4L2_SEL_CROP (transform), query))
    return TRUE;
  if (GST_QUERY_TYPE (query) != GST_QUERY_CAPS)
    return PARENT_CLASS->query (transform, side, query);
  gst_query_parse_caps (query, &filter);

  g_autoptr (GstCaps) caps = sel_crop_query_caps (
      transform, &GST_V4L2_SEL_CROP (transform)->properties, side, filter);

  gst_query_set_caps_result (query, caps);
  return TRUE;
}

/* The base class only ever fixates the output. Its @candidates may stem from
 * newer settings than the frame at hand, so the negotiation finds its own. */
static GstCaps *
fixate_caps (GstBaseTransform *transform, GstPadDirection direction,
    GstCaps *input, GstCaps *candidates)
{
  GstV4l2SelCrop *self = GST_V4L2_SEL_CROP (transform);
  GstCaps *output = sel_crop_negotiation_fixate (
      &self->negotiation, input, transform->srcpad);

  gst_caps_unref (candidates);
  return output ? output : gst_caps_new_empty ();
}

static gboolean
set_caps (GstBaseTransform *transform, GstCaps *input, GstCaps *output)
{
  GstV4l2SelCrop *self = GST_V4L2_SEL_CROP (transform);

  if (!sel_crop_negotiation_set_output (&self->negotiation, output))
    return FALSE;
  self->path.downstream.info = self->negotiation.out_info;
  self->path.downstream.needs_dmabuf = self->negotiation.gives_dmabuf;
  GST_DEBUG_OBJECT (
      self, "from %" GST_PTR_FORMAT " to %" GST_PTR_FORMAT, input, output);
  set_shown (self, sel_crop_negotiation_next_plan (&self->negotiation));
  return TRUE;
}

static gboolean
decide_allocation (GstBaseTransform *transform, GstQuery *query)
{
  GstV4l2SelCrop *self = GST_V4L2_SEL_CROP (transform);
  SelCropNegotiation *negotiation = &self->negotiation;
  SelPlan plan = sel_crop_negotiation_next_plan (negotiation);

  /* A seek has kept the query from downstream: ask again after it. */
  if (sel_pad_is_flushing (transform->srcpad))
    gst_base_transform_reconfigure_src (transform);
  else
    sel_downstream_update (&self->path.downstream, transform->srcpad, query);
  self->forwards_allocation = negotiation->is_opaque ||
      (!negotiation->converts &&
          negotiation->gets_dmabuf == negotiation->gives_dmabuf &&
          sel_plan_is_identity (&plan, negotiation->picture) &&
          sel_rect_is_empty (negotiation->delegated) &&
          gst_caps_is_equal (negotiation->in_caps, negotiation->out_caps));

  if (!negotiation->is_opaque)
    return sel_allocation_decide_pool (
        query, &negotiation->out_info, !self->forwards_allocation);

  /* The base class would stop the pool, which upstream may be using. */
  sel_allocation_remove_pools (query);
  return TRUE;
}

static gboolean
propose_allocation (
    GstBaseTransform *transform, GstQuery *decided, GstQuery *query)
{
  GstV4l2SelCrop *self = GST_V4L2_SEL_CROP (transform);
  const SelDownstream *downstream = &self->path.downstream;

  if (self->negotiation.is_jpeg)
    return TRUE;
  if (self->forwards_allocation || !decided)
    return gst_pad_peer_query (transform->srcpad, query);

  /* Without a copy, the buffers that downstream holds are upstream's. */
  if (downstream->min_buffers > 0 && downstream->advertised)
    gst_query_add_allocation_pool (query, NULL,
        (guint) self->negotiation.in_info.size, downstream->min_buffers, 0);
  gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  gst_query_add_allocation_meta (query, GST_VIDEO_CROP_META_API_TYPE, NULL);
  return TRUE;
}

static void
before_transform (GstBaseTransform *transform, GstBuffer *buffer)
{
  GstV4l2SelCrop *self = GST_V4L2_SEL_CROP (transform);

  sel_properties_sync (&self->properties, &transform->segment, buffer);
  sel_orientation_tag_update (&self->tag, &self->properties, transform->srcpad);

  SelSettings before = self->negotiation.asked;

  if (sel_crop_negotiation_follow (&self->negotiation, buffer))
    gst_base_transform_reconfigure_src (transform);
  /* Upstream may have other video, on which the new request can be met. */
  if (self->negotiation.is_opaque &&
      !sel_request_equal (&before.request, &self->negotiation.asked.request))
    gst_base_transform_reconfigure_sink (transform);
}

static GstFlowReturn
transform_frame (
    GstV4l2SelCrop *self, GstBuffer *input, GstBuffer **output, GError **error)
{
  g_autoptr (GstBufferPool) pool =
      gst_base_transform_get_buffer_pool (GST_BASE_TRANSFORM (self));

  if (self->negotiation.is_stale) {
    if (!sel_crop_negotiation_plan (&self->negotiation))
      return GST_FLOW_ERROR;
    set_shown (self, self->negotiation.plan);
  }
  return sel_crop_transform (
      &self->negotiation, &self->path, pool, input, output, error);
}

static GstFlowReturn
renegotiate (GstV4l2SelCrop *self)
{
  GstBaseTransform *transform = GST_BASE_TRANSFORM (self);

  self->negotiation.is_stale = TRUE;
  gst_base_transform_reconfigure_src (transform);
  if (gst_base_transform_reconfigure (transform))
    return GST_FLOW_OK;
  return sel_pad_is_flushing (transform->srcpad) ? GST_FLOW_FLUSHING
                                                 : GST_FLOW_NOT_NEGOTIATED;
}

/* Goes back to the settings of the last frame, and to their caps. */
static GstFlowReturn
roll_back (GstV4l2SelCrop *self, const GError *error)
{
  SelCropNegotiation *negotiation = &self->negotiation;

  if (!sel_active_settings_refuse (&negotiation->active, GST_ELEMENT (self),
          &negotiation->asked, error->message)) {
    (void) SEL_POST_ERROR (self, error);
    return GST_FLOW_ERROR;
  }
  return renegotiate (self);
}

/* The frame needs system memory. If downstream takes none, the settings go. */
static GstFlowReturn
leave_dmabufs (GstV4l2SelCrop *self)
{
  g_autoptr (GError) error = NULL;

  if (!self->negotiation.prefers_system_memory) {
    GST_DEBUG_OBJECT (self, "software has no DMABuf to write to");
    self->negotiation.prefers_system_memory = TRUE;
    return renegotiate (self);
  }
  sel_set_no_dmabuf_error (&error);
  return roll_back (self, error);
}

static GstFlowReturn
generate_output (GstBaseTransform *transform, GstBuffer **output)
{
  GstV4l2SelCrop *self = GST_V4L2_SEL_CROP (transform);
  g_autoptr (GstBuffer) input = g_steal_pointer (&transform->queued_buf);
  GstFlowReturn flow = GST_FLOW_OK;

  /* An empty gap has no picture to crop. */
  if (!input ||
      (GST_BUFFER_FLAG_IS_SET (input, GST_BUFFER_FLAG_GAP) &&
          gst_buffer_get_size (input) == 0)) {
    *output = g_steal_pointer (&input);
    return GST_FLOW_OK;
  }
  for (gboolean is_refused = TRUE; is_refused && flow == GST_FLOW_OK;) {
    g_autoptr (GError) error = NULL;

    flow = transform_frame (self, input, output, &error);
    if ((is_refused = error || flow == SEL_FLOW_NO_DMABUF))
      flow = error ? roll_back (self, error) : leave_dmabufs (self);
  }
  if (flow == GST_FLOW_OK && *output)
    sel_active_settings_confirm (&self->negotiation.active);
  else if (flow == GST_FLOW_OK)
    g_atomic_int_set (&self->needs_whole_frames, TRUE);
  return flow;
}

/* Never called, but without it the base class would work in place, and set up
 * no pool. */
static GstFlowReturn
transform_buffer (
    GstBaseTransform *transform, GstBuffer *input, GstBuffer *output)
{
  g_return_val_if_reached (GST_FLOW_ERROR);
}

/* The base class would answer new caps with an allocation query. */
static gboolean
sink_event (GstBaseTransform *transform, GstEvent *event)
{
  GstV4l2SelCrop *self = GST_V4L2_SEL_CROP (transform);
  GstCaps *caps = NULL;

  if (GST_EVENT_TYPE (event) == GST_EVENT_STREAM_START)
    sel_orientation_tag_reset (&self->tag, &self->properties);
  else if (GST_EVENT_TYPE (event) == GST_EVENT_TAG)
    event = sel_orientation_tag_take (&self->tag, &self->properties, event);
  else if (GST_EVENT_TYPE (event) == GST_EVENT_CAPS)
    gst_event_parse_caps (event, &caps);
  if (!caps || !sel_crop_negotiation_take_delegated (&self->negotiation, caps))
    return PARENT_CLASS->sink_event (transform, event);
  gst_event_unref (event);
  return TRUE;
}

static gboolean
src_event (GstBaseTransform *transform, GstEvent *event)
{
  GstV4l2SelCrop *self = GST_V4L2_SEL_CROP (transform);

  if (GST_EVENT_TYPE (event) == GST_EVENT_NAVIGATION) {
    GST_OBJECT_LOCK (self);
    SelPlan plan = self->shown;
    GST_OBJECT_UNLOCK (self);

    event = sel_navigation_transform (event, &plan);
  }
  return PARENT_CLASS->src_event (transform, event);
}

static gboolean
stop (GstBaseTransform *transform)
{
  GstV4l2SelCrop *self = GST_V4L2_SEL_CROP (transform);

  sel_crop_negotiation_reset (&self->negotiation);
  sel_frame_path_reset (&self->path);
  sel_orientation_tag_reset (&self->tag, &self->properties);
  set_shown (self, (SelPlan){ 0 });
  g_atomic_int_set (&self->needs_whole_frames, FALSE);
  return TRUE;
}

static gboolean
start (GstBaseTransform *transform)
{
  GstV4l2SelCrop *self = GST_V4L2_SEL_CROP (transform);
  g_autoptr (GError) error = NULL;

  GST_OBJECT_LOCK (self);
  g_autofree gchar *device = g_strdup (self->device);
  GST_OBJECT_UNLOCK (self);

  sel_report_reset (&self->properties.report, GST_ELEMENT (self));
  return sel_m2m_scaler_open (&self->negotiation.m2m, device, &error) ||
      SEL_POST_ERROR (self, error);
}

static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstV4l2SelCrop *self = GST_V4L2_SEL_CROP (object);

  if (id != PROP_DEVICE) {
    sel_properties_set (&self->properties, id, value, pspec);
    return;
  }
  GST_OBJECT_LOCK (self);
  g_free (self->device);
  self->device = g_value_dup_string (value);
  GST_OBJECT_UNLOCK (self);
}

static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstV4l2SelCrop *self = GST_V4L2_SEL_CROP (object);

  if (id != PROP_DEVICE) {
    sel_properties_get (&self->properties, id, value, pspec);
    return;
  }
  GST_OBJECT_LOCK (self);
  g_value_set_string (value, self->device);
  GST_OBJECT_UNLOCK (self);
}

static void
finalize (GObject *object)
{
  g_free (GST_V4L2_SEL_CROP (object)->device);
  sel_properties_clear (&GST_V4L2_SEL_CROP (object)->properties);
  G_OBJECT_CLASS (gst_v4l2_sel_crop_parent_class)->finalize (object);
}

static void
gst_v4l2_sel_crop_init (GstV4l2SelCrop *self)
{
  sel_properties_init (&self->properties, GST_ELEMENT (self));
  self->negotiation.properties = &self->properties;
  self->path.element = GST_ELEMENT (self);
  gst_base_transform_set_qos_enabled (GST_BASE_TRANSFORM (self), TRUE);
}

static void
gst_v4l2_sel_crop_class_init (GstV4l2SelCropClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseTransformClass *transform_class = GST_BASE_TRANSFORM_CLASS (klass);
  g_autoptr (GstCaps) input = sel_crop_caps_template (GST_PAD_SINK);
  g_autoptr (GstCaps) output = sel_crop_caps_template (GST_PAD_SRC);

  object_class->set_property = set_property;
  object_class->get_property = get_property;
  object_class->finalize = finalize;
  sel_properties_install (object_class, SEL_MARGINS_AS_VIDEOCROP,
      G_STRUCT_OFFSET (GstV4l2SelCrop, properties));
  g_object_class_install_property (object_class, PROP_DEVICE,
      g_param_spec_string ("device", "Device",
          "A memory-to-memory scaler to use: its path, or \"auto\" for the "
          "first that takes the format (unset: none)",
          NULL,
          G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS |
              GST_PARAM_MUTABLE_READY));

  gst_element_class_set_static_metadata (element_class, "Video crop and scale",
      "Filter/Effect/Converter/Video/Scaler",
      "Shows an exact rectangle of the video at any size, in any format and "
      "orientation, with live pan and zoom",
      "The gst-v4l2sel contributors");
  gst_element_class_add_pad_template (element_class,
      gst_pad_template_new ("sink", GST_PAD_SINK, GST_PAD_ALWAYS, input));
  gst_element_class_add_pad_template (element_class,
      gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, output));

  transform_class->start = start;
  transform_class->stop = stop;
  transform_class->transform_caps = transform_caps;
  transform_class->query = answer_query;
  transform_class->fixate_caps = fixate_caps;
  transform_class->set_caps = set_caps;
  transform_class->decide_allocation = decide_allocation;
  transform_class->propose_allocation = propose_allocation;
  transform_class->before_transform = before_transform;
  transform_class->generate_output = generate_output;
  transform_class->transform = transform_buffer;
  transform_class->sink_event = sink_event;
  transform_class->src_event = src_event;
}
