/* A filter or a sink under test, with what it tells downstream and the bus.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/rig.h"

#define COMPLAINTS (GST_MESSAGE_ERROR | GST_MESSAGE_WARNING)

static GstPadProbeReturn
count_negotiation (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Rig *rig = data;

  if (GST_IS_EVENT (info->data))
    rig->caps_events += GST_EVENT_TYPE (info->data) == GST_EVENT_CAPS;
  else
    rig->allocation_queries +=
        GST_QUERY_TYPE (info->data) == GST_QUERY_ALLOCATION;
  return GST_PAD_PROBE_OK;
}

static void
add_downstream (Rig *rig, GstPad *src, const gchar *output, RigReads reads)
{
  gst_pad_add_probe (src,
      GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM |
          GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM | GST_PAD_PROBE_TYPE_PUSH,
      count_negotiation, rig, NULL);
  if (reads & READS_VIDEO_META)
    gst_harness_add_propose_allocation_meta (
        rig->harness, GST_VIDEO_META_API_TYPE, NULL);
  if (reads & READS_CROP_META)
    gst_harness_add_propose_allocation_meta (
        rig->harness, GST_VIDEO_CROP_META_API_TYPE, NULL);
  if (output)
    gst_harness_set_sink_caps_str (rig->harness, output);
  /* Linking has asked for a renegotiation, which would be counted. */
  gst_pad_check_reconfigure (src);
}

Rig *
rig_new (const gchar *description, const gchar *input, const gchar *output,
    RigReads reads)
{
  Rig *rig = g_new0 (Rig, 1);
  g_autoptr (GError) error = NULL;

  rig->element = gst_parse_bin_from_description_full (
      description, TRUE, NULL, GST_PARSE_FLAG_NO_SINGLE_ELEMENT_BINS, &error);
  fail_if (error, "%s: %s", description, error ? error->message : "");
  gst_object_ref_sink (rig->element);
  rig->bus = gst_bus_new ();
  gst_element_set_bus (rig->element, rig->bus);
  g_autoptr (GstPad) src = gst_element_get_static_pad (rig->element, "src");

  rig->harness =
      gst_harness_new_with_element (rig->element, "sink", src ? "src" : NULL);
  if (src)
    add_downstream (rig, src, output, reads);
  if (input)
    gst_harness_set_src_caps_str (rig->harness, input);
  return rig;
}

void
rig_free (Rig *rig)
{
  gst_harness_teardown (rig->harness);
  gst_bus_set_flushing (rig->bus, TRUE);
  gst_object_unref (rig->bus);
  gst_object_unref (rig->element);
  g_free (rig);
}

void
rig_set (Rig *rig, const gchar *property, const gchar *value)
{
  gst_util_set_object_arg (G_OBJECT (rig->element), property, value);
}

void
rig_set_crop (GstElement *element, SelRect crop)
{
  g_autofree gchar *text =
      g_strdup_printf (SEL_RECT_FORMAT, SEL_RECT_ARGS (crop));

  gst_util_set_object_arg (G_OBJECT (element), "crop", text);
}

GstCaps *
rig_output_caps (Rig *rig)
{
  GstCaps *caps = gst_pad_get_current_caps (rig->harness->sinkpad);

  fail_unless (caps, "the output is not negotiated");
  return caps;
}

static GstVideoInfo
info_of_pad (GstPad *pad)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  GstVideoInfo info;

  fail_unless (caps && gst_video_info_from_caps (&info, caps));
  return info;
}

GstVideoInfo
rig_input_info (Rig *rig)
{
  return info_of_pad (rig->harness->srcpad);
}

GstVideoInfo
rig_output_info (Rig *rig)
{
  return info_of_pad (rig->harness->sinkpad);
}

void
rig_assert_output_has (Rig *rig, const gchar *caps)
{
  g_autoptr (GstCaps) wanted = gst_caps_from_string (caps);
  g_autoptr (GstCaps) actual = rig_output_caps (rig);
  g_autofree gchar *text = gst_caps_to_string (actual);

  fail_unless (gst_caps_is_subset (actual, wanted), "%s is not %s", text, caps);
}

GstBuffer *
rig_noise (gsize size)
{
  static guint32 seed;
  g_autoptr (GRand) random = g_rand_new_with_seed (seed++);
  guint8 *bytes = g_malloc (size);

  for (gsize i = 0; i < size; i++)
    bytes[i] = (guint8) g_rand_int (random);
  return gst_buffer_new_wrapped (bytes, size);
}

GstBuffer *
rig_frame (Rig *rig)
{
  GstVideoInfo info = rig_input_info (rig);
  GstBuffer *buffer = rig_noise (info.size);
  GstVideoFrame frame;

  if (GST_VIDEO_INFO_COMP_DEPTH (&info, 0) <= 8)
    return buffer;

  guint64 *row = g_new0 (guint64, info.width + 8);

  /* Repacking clears the bits that deep formats leave unused. */
  fail_unless (gst_video_frame_map (&frame, &info, buffer, GST_MAP_READWRITE));
  for (gint y = 0; y < info.height; y++) {
    info.finfo->unpack_func (
        info.finfo, 0, row, frame.data, info.stride, 0, y, info.width);
    info.finfo->pack_func (info.finfo, 0, row, 0, frame.data, info.stride,
        info.chroma_site, y, info.width);
  }
  gst_video_frame_unmap (&frame);
  g_free (row);
  return buffer;
}

GstFlowReturn
rig_push (Rig *rig, GstBuffer *input)
{
  return gst_harness_push (rig->harness, gst_buffer_ref (input));
}

GstBuffer *
rig_process (Rig *rig, GstBuffer *input)
{
  fail_unless_equals_int (rig_push (rig, input), GST_FLOW_OK);

  GstBuffer *output = gst_harness_try_pull (rig->harness);

  fail_unless (output, "no frame came out");
  return output;
}

SelConvertJob
rig_job (SelWindow window, SelRect target)
{
  return (SelConvertJob){ .window = window,
    .target = target,
    .border_argb = 0xff000000,
    .method = SEL_METHOD_BILINEAR };
}

void
rig_assert_pixels (const SelConvertJob *job, const GstVideoInfo *in_info,
    GstBuffer *input, const GstVideoInfo *out_info, GstBuffer *output)
{
  gboolean is_copy = !job->converts && !job->orientation &&
      sel_window_is_whole (job->window) && job->window.w == job->target.w &&
      job->window.h == job->target.h;
  GstVideoFrame src, result;

  fail_unless (gst_video_frame_map (&src, in_info, input, GST_MAP_READ));
  fail_unless (gst_video_frame_map (&result, out_info, output, GST_MAP_READ));

  ReferenceError error = reference_compare (job, &src, &result);

  gst_video_frame_unmap (&result);
  gst_video_frame_unmap (&src);
  fail_unless (error.max <= (is_copy ? 0 : reference_tolerance (job, out_info)),
      "%s: %g,%g %gx%g in " SEL_RECT_FORMAT " is off by %g levels",
      GST_VIDEO_INFO_NAME (in_info), SEL_RECT_ARGS (job->window),
      SEL_RECT_ARGS (job->target), error.max);
}

void
rig_assert_job (Rig *rig, GstBuffer *input, const SelConvertJob *job)
{
  g_autoptr (GstBuffer) source =
      input ? gst_buffer_ref (input) : rig_frame (rig);
  g_autoptr (GstBuffer) output = rig_process (rig, source);
  GstVideoInfo in_info = rig_input_info (rig), out_info = rig_output_info (rig);
  SelConvertJob whole = *job;

  if (sel_rect_is_empty (whole.target))
    whole.target = RECT (0, 0, out_info.width, out_info.height);
  rig_assert_pixels (&whole, &in_info, source, &out_info, output);
}

void
rig_assert_shows (Rig *rig, GstBuffer *input, SelWindow window)
{
  SelConvertJob job = rig_job (window, RECT (0));

  rig_assert_job (rig, input, &job);
}

void
rig_assert_path (Rig *rig, const gchar *path)
{
  g_autoptr (GstStructure) report = NULL;

  g_object_get (rig->element, "selection", &report, NULL);
  fail_unless (report, "there is no report");
  fail_unless_equals_string (gst_structure_get_string (report, "path"), path);
}

static gchar *
text_of (GstMessage *message)
{
  g_autoptr (GError) error = NULL;

  if (!message)
    return g_strdup ("nothing");
  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR)
    gst_message_parse_error (message, &error, NULL);
  else
    gst_message_parse_warning (message, &error, NULL);
  return g_strdup (error->message);
}

void
rig_assert_message (Rig *rig, GstMessageType type, const gchar *words)
{
  g_autoptr (GstMessage) message = gst_bus_pop_filtered (rig->bus, COMPLAINTS);
  g_autofree gchar *text = text_of (message);

  fail_unless (
      message && GST_MESSAGE_TYPE (message) == type && strstr (text, words),
      "expected the %s '%s', got: %s", gst_message_type_get_name (type), words,
      text);
}

void
rig_assert_quiet (Rig *rig)
{
  g_autoptr (GstMessage) message = gst_bus_pop_filtered (rig->bus, COMPLAINTS);
  g_autofree gchar *text = text_of (message);

  fail_if (message, "unexpected: %s", text);
}
