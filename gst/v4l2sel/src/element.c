/* The element v4l2selsrc.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-v4l2selsrc
 * @title: v4l2selsrc
 * @see_also: v4l2selcrop, v4l2src
 *
 * Captures an exact rectangle from a Video4Linux2 device, at any size. The
 * hardware crops and scales as far as it can, through the selection API, and
 * software does the rest. The #GstV4l2SelSrc:selection property says which did
 * what, and why.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 v4l2selsrc zoom=2 ! video/x-raw,width=640,height=360 \
 *     ! videoconvert ! autovideosink
 * ]|
 */

#include "config.h"

#include <glib/gi18n-lib.h>

#include "gst/v4l2sel/common/debug.h"
#include "gst/v4l2sel/common/dmabuf-caps.h"
#include "gst/v4l2sel/common/parse.h"
#include "gst/v4l2sel/src/controls.h"
#include "gst/v4l2sel/src/device.h"
#include "gst/v4l2sel/src/negotiate.h"
#include "gst/v4l2sel/src/reconfigure.h"
#include "gst/v4l2sel/src/reconnect.h"

G_DEFINE_TYPE_WITH_CODE (
    GstV4l2SelSrc, gst_v4l2_sel_src, GST_TYPE_PUSH_SRC,
    G_IMPLEMENT_INTERFACE (GST_TYPE_URI_HANDLER, sel_src_uri_handler_init);
    G_IMPLEMENT_INTERFACE (GST_TYPE_VIDEO_DIRECTION, NULL);
    G_IMPLEMENT_INTERFACE (GST_TYPE_COLOR_BALANCE, sel_src_color_balance_init);
    G_IMPLEMENT_INTERFACE (
        GST_TYPE_VIDEO_ORIENTATION, sel_src_orientation_init))

/* Rank none leaves autovideosrc to v4l2src. */
GST_ELEMENT_REGISTER_DEFINE (
    v4l2selsrc, "v4l2selsrc", GST_RANK_NONE, GST_TYPE_V4L2_SEL_SRC)

static GstStateChangeReturn
change_state (GstElement *element, GstStateChange transition)
{
  GstV4l2SelSrc *self = GST_V4L2_SEL_SRC (element);

  if (transition == GST_STATE_CHANGE_NULL_TO_READY && !sel_src_open (self))
    return GST_STATE_CHANGE_FAILURE;
  if (transition == GST_STATE_CHANGE_PLAYING_TO_PAUSED)
    g_atomic_pointer_set (&self->pausing_thread, g_thread_self ());

  GstStateChangeReturn result =
      GST_ELEMENT_CLASS (gst_v4l2_sel_src_parent_class)
          ->change_state (element, transition);

  g_atomic_pointer_set (&self->pausing_thread, NULL);
  if (transition == GST_STATE_CHANGE_PLAYING_TO_PAUSED)
    g_atomic_int_set (&self->has_paused, TRUE);
  if (transition == GST_STATE_CHANGE_READY_TO_NULL)
    sel_src_close (self);
  return result;
}

static gboolean
begin_streaming (GstV4l2SelSrc *self)
{
  GST_OBJECT_LOCK (self);
  g_autofree gchar *aspect = g_strdup (self->props.aspect);
  self->output = (SelOutputCaps){ .forces_aspect = self->props.forces_aspect };
  self->capture = (SelCapture){ GST_ELEMENT (self), self->camera, self->stream,
    &self->active.settings, &self->plan, self->node.io_mode };
  GST_OBJECT_UNLOCK (self);

  if (aspect && !sel_parse_aspect (aspect, &self->output.given_aspect)) {
    GST_ELEMENT_ERROR (self, RESOURCE, SETTINGS,
        (_ ("The \"pixel-aspect-ratio\" \"%s\" is malformed. Give a fraction "
            "such as 59/54."),
            aspect),
        (NULL));
    return FALSE;
  }
  self->asked = sel_properties_snapshot (&self->properties);
  if (self->is_disconnected)
    return TRUE;
  sel_capture_reset (&self->capture);
  return sel_src_update_settings (self);
}

static gboolean
stop (GstBaseSrc *src)
{
  GstV4l2SelSrc *self = GST_V4L2_SEL_SRC (src);

  gst_clear_buffer (&self->capture.frame);
  sel_stream_stop (self->stream);
  if (self->camera)
    sel_camera_restore (self->camera);
  sel_output_caps_clear (&self->output);
  gst_clear_caps (&self->delegated.caps);
  sel_frame_path_reset (&self->path);
  gst_clear_object (&self->spare_pool);
  self->delegated = (SelDelegatedCrop){ NULL };
  self->active = (SelActiveSettings){ 0 };
  self->has_failed = self->is_disconnected = self->has_warned_of_absence =
      FALSE;
  gst_clear_caps (&self->capture.caps);
  /* While its node is open, a camera comes back under another number. */
  if (self->camera && sel_device_is_gone (self->camera->device))
    sel_src_disconnect (self);
  return TRUE;
}

static gboolean
start (GstBaseSrc *src)
{
  GstV4l2SelSrc *self = GST_V4L2_SEL_SRC (src);

  sel_report_reset (&self->properties.report, GST_ELEMENT (self));
  gst_object_sync_values (GST_OBJECT (self), 0);
  if (!sel_src_refresh (self) || !begin_streaming (self)) {
    stop (src);
    return FALSE;
  }
  return TRUE;
}

static GstCaps *
get_caps (GstBaseSrc *src, GstCaps *filter)
{
  GstV4l2SelSrc *self = GST_V4L2_SEL_SRC (src);
  SelSettings settings = sel_properties_snapshot (&self->properties);
  g_autoptr (GstCaps) caps = NULL;

  GST_OBJECT_LOCK (self);
  gst_caps_replace (&caps,
      sel_request_crops (&settings.request) ? self->cropped_caps
                                            : self->plain_caps);
  GST_OBJECT_UNLOCK (self);

  if (!caps)
    caps = gst_pad_get_pad_template_caps (GST_BASE_SRC_PAD (src));
  return filter
      ? gst_caps_intersect_full (filter, caps, GST_CAPS_INTERSECT_FIRST)
      : g_steal_pointer (&caps);
}

/* Also for caps that a property has changed: the base class has cleared any
 * pending RECONFIGURE by now. */
static gboolean
negotiate (GstBaseSrc *src)
{
  GstV4l2SelSrc *self = GST_V4L2_SEL_SRC (src);

  /* Without a camera, the caps wait for one. */
  if (self->is_disconnected ||
      !sel_src_reconfigure (self, SEL_CHANGE_DOWNSTREAM))
    return self->is_disconnected;
  self->path.downstream.needs_dmabuf = self->output.dmabuf_caps != NULL;
  return (sel_capture_passes_compressed (&self->capture) ||
             sel_caps_get_video_info (
                 sel_src_sent_caps (self), &self->path.downstream.info)) &&
      gst_base_src_set_caps (src, sel_src_sent_caps (self));
}

static gboolean
pool_has_caps (GstBufferPool *pool, const GstCaps *caps)
{
  g_autoptr (GstStructure) config = gst_buffer_pool_get_config (pool);
  GstCaps *own = NULL;

  gst_buffer_pool_config_get_params (config, &own, NULL, NULL, NULL);
  return own && gst_caps_is_equal (own, caps);
}

static gboolean
decide_allocation (GstBaseSrc *src, GstQuery *query)
{
  GstV4l2SelSrc *self = GST_V4L2_SEL_SRC (src);
  SelDownstream *downstream = &self->path.downstream;
  g_autoptr (GstBufferPool) current = gst_base_src_get_buffer_pool (src);
  SelMetas advertised = downstream->advertised;

  if ((self->lacks_allocation = self->is_disconnected)) {
    sel_allocation_remove_pools (query);
    return TRUE;
  }
  gst_clear_object (&self->spare_pool);
  sel_downstream_update (downstream, GST_BASE_SRC_PAD (src), query);
  /* No meta can describe Bayer. */
  if (!self->capture.converts &&
      sel_capture_layout (&self->capture)->format->kind != SEL_FORMAT_RAW)
    downstream->advertised = downstream->known = 0;

  gboolean keeps_pool = current &&
      !((advertised ^ downstream->advertised) & SEL_META_VIDEO) &&
      sel_stream_is_importing (self->stream) &&
      pool_has_caps (current, sel_src_sent_caps (self));

  if (keeps_pool || sel_capture_passes_compressed (&self->capture)) {
    sel_allocation_remove_pools (query);
    if (keeps_pool)
      gst_query_add_allocation_pool (query, current, 0, 0, 0);
    return TRUE;
  }
  if (sel_stream_is_importing (self->stream))
    sel_capture_stop (&self->capture);
  if (self->capture.io_mode == SEL_IO_DMABUF_IMPORT &&
      !downstream->offers_pool) {
    GST_ELEMENT_ERROR (src, RESOURCE, SETTINGS,
        (_ ("Downstream offers no buffers to import. Set \"io-mode\" to "
            "auto.")),
        (NULL));
    return FALSE;
  }
  return sel_allocation_decide_pool (query, &downstream->info, TRUE);
}

static gboolean
answer_query (GstBaseSrc *src, GstQuery *query)
{
  GstV4l2SelSrc *self = GST_V4L2_SEL_SRC (src);

  if (GST_QUERY_TYPE (query) != GST_QUERY_LATENCY)
    return GST_BASE_SRC_CLASS (gst_v4l2_sel_src_parent_class)
        ->query (src, query);

  GST_OBJECT_LOCK (self);
  gst_query_set_latency (query, TRUE, self->min_latency, self->max_latency);
  GST_OBJECT_UNLOCK (self);
  return TRUE;
}

/* Newer GStreamer calls this for a pause too. FLUSHING would then stop the
 * task, maybe just after PLAYING has started it again, and so for good.
 * create() sits out a pause by itself. */
static gboolean
unlock (GstBaseSrc *src)
{
  GstV4l2SelSrc *self = GST_V4L2_SEL_SRC (src);

  if (g_atomic_pointer_get (&self->pausing_thread) != g_thread_self ())
    sel_stream_set_flushing (self->stream, TRUE);
  return TRUE;
}

static gboolean
unlock_stop (GstBaseSrc *src)
{
  sel_stream_set_flushing (GST_V4L2_SEL_SRC (src)->stream, FALSE);
  return TRUE;
}

/* A flush after an error has the base class call this again, with no stop(). */
static GstFlowReturn
create (GstPushSrc *src, GstBuffer **buffer)
{
  GstV4l2SelSrc *self = GST_V4L2_SEL_SRC (src);
  GstFlowReturn flow = sel_src_create (self, buffer);

  self->has_failed |= flow == GST_FLOW_ERROR;
  return flow;
}

static void
finalize (GObject *object)
{
  GstV4l2SelSrc *self = GST_V4L2_SEL_SRC (object);

  sel_stream_free (self->stream);
  g_hash_table_unref (self->set_controls);
  sel_device_properties_clear (&self->node);
  sel_src_properties_clear (&self->props);
  sel_properties_clear (&self->properties);
  G_OBJECT_CLASS (gst_v4l2_sel_src_parent_class)->finalize (object);
}

static void
gst_v4l2_sel_src_init (GstV4l2SelSrc *self)
{
  sel_properties_init (&self->properties, GST_ELEMENT (self));
  sel_device_properties_init (
      &self->node, GST_ELEMENT (self), SEL_DEVICE_CAPTURE);
  sel_src_properties_init (&self->props);
  self->stream = sel_stream_new ();
  self->set_controls = g_hash_table_new (NULL, NULL);
  self->path.element = GST_ELEMENT (self);
  self->max_latency = GST_CLOCK_TIME_NONE;
  gst_base_src_set_format (GST_BASE_SRC (self), GST_FORMAT_TIME);
  gst_base_src_set_live (GST_BASE_SRC (self), TRUE);
}

static void
gst_v4l2_sel_src_class_init (GstV4l2SelSrcClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseSrcClass *src_class = GST_BASE_SRC_CLASS (klass);
  g_autoptr (GstCaps) caps = sel_src_template_caps ();

  G_OBJECT_CLASS (klass)->finalize = finalize;
  sel_src_properties_install (G_OBJECT_CLASS (klass));
  /* With the device's descriptor and the caps, before the format is set. */
  g_signal_new ("prepare-format", G_TYPE_FROM_CLASS (klass), G_SIGNAL_RUN_LAST,
      0, NULL, NULL, NULL, G_TYPE_NONE, 2, G_TYPE_INT, GST_TYPE_CAPS);

  gst_element_class_set_static_metadata (element_class,
      "V4L2 source with exact crop and scale", "Source/Video",
      "Captures an exact rectangle from a Video4Linux2 device, cropped and "
      "scaled by the hardware as far as it can",
      "The gst-v4l2sel contributors");
  gst_element_class_add_pad_template (element_class,
      gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps));
  element_class->change_state = change_state;

  src_class->start = start;
  src_class->stop = stop;
  src_class->get_caps = get_caps;
  src_class->negotiate = negotiate;
  src_class->decide_allocation = decide_allocation;
  src_class->query = answer_query;
  src_class->unlock = unlock;
  src_class->unlock_stop = unlock_stop;
  GST_PUSH_SRC_CLASS (klass)->create = create;
}
