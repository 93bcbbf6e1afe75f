/* v4l2selcrop's answers to caps queries.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/crop/query.h"

#include "gst/v4l2sel/common/colours.h"
#include "gst/v4l2sel/common/dmabuf-caps.h"
#include "gst/v4l2sel/crop/caps.h"

/* Takes @caps. */
static GstCaps *
apply_filter (GstCaps *caps, GstCaps *filter)
{
  if (filter)
    gst_caps_take (&caps,
        gst_caps_intersect_full (filter, caps, GST_CAPS_INTERSECT_FIRST));
  return caps;
}

static GstCaps *
transform_geometry (SelProperties *properties, GstPadDirection direction,
    GstCaps *caps, GstCaps *scalable)
{
  SelSettings settings = sel_properties_snapshot (properties);
  GstCaps *other =
      sel_crop_caps_transform (caps, direction, &settings.request, scalable);

  /* A curve is going to ask for work, even if nothing does yet. */
  if (scalable && sel_properties_are_controlled (properties))
    gst_caps_take (&other,
        gst_caps_intersect_full (other, scalable, GST_CAPS_INTERSECT_FIRST));
  return other;
}

/* With a conversion or decoding, but in the same kind of memory. */
static GstCaps *
transform_video (
    SelProperties *properties, GstPadDirection direction, GstCaps *caps)
{
  g_autoptr (GstCaps) raw = gst_caps_is_any (caps)
      ? gst_caps_ref (caps)
      : sel_crop_caps_decode (caps);
  GstCaps *other = transform_geometry (properties, direction, raw, NULL);

  other = gst_caps_merge (other, sel_crop_caps_convert (other));
  if (direction == GST_PAD_SRC)
    other = gst_caps_merge (other, sel_crop_caps_encode (other));
  return other;
}

/* A linear DMABuf can become a DMABuf, or video in system memory. */
static GstCaps *
transform_dmabufs (
    SelProperties *properties, GstPadDirection direction, GstCaps *caps)
{
  g_autoptr (GstCaps) mapped = sel_dmabuf_caps_to_system (caps);

  if (direction == GST_PAD_SRC && !gst_caps_is_any (caps))
    mapped = gst_caps_merge (mapped, gst_caps_ref (caps));

  g_autoptr (GstCaps) other = transform_video (properties, direction, mapped);
  GstCaps *dmabufs = sel_dmabuf_caps_from_system (other);

  return direction == GST_PAD_SRC
      ? dmabufs
      : gst_caps_merge (dmabufs, g_steal_pointer (&other));
}

GstCaps *
sel_crop_query_transform_caps (SelProperties *properties,
    GstPadDirection direction, GstCaps *caps, GstCaps *filter)
{
  return apply_filter (
      gst_caps_merge (transform_video (properties, direction, caps),
          transform_dmabufs (properties, direction, caps)),
      filter);
}

/* Takes @caps, and returns them if upstream has any. */
static GstCaps *
keep_if_offered (GstCaps *caps, GstCaps *filter, GstCaps *offered)
{
  caps = apply_filter (caps, filter);
  if (!gst_caps_can_intersect (caps, offered))
    gst_clear_caps (&caps);
  return caps;
}

/* Upstream goes by its own order of preference. So if it has a choice, it is
 * not offered what would fail, nor what would need a conversion. */
static GstCaps *
offer_upstream (GstPad *sinkpad, SelProperties *properties, GstCaps *output,
    GstCaps *filter)
{
  g_autoptr (GstCaps) answer = gst_pad_peer_query_caps (sinkpad, NULL);
  g_autoptr (GstCaps) offered = sel_colours_drop_converted (answer);
  g_autoptr (GstCaps) scalable = sel_crop_caps_find_scalable (offered);
  GstCaps *caps = NULL;

  if (scalable)
    caps = keep_if_offered (
        transform_geometry (properties, GST_PAD_SRC, output, scalable), filter,
        offered);
  if (!caps && !gst_caps_is_any (offered))
    caps = keep_if_offered (
        transform_geometry (properties, GST_PAD_SRC, output, NULL), filter,
        offered);
  if (!caps)
    caps = keep_if_offered (
        transform_video (properties, GST_PAD_SRC, output), filter, offered);
  return caps
      ? caps
      : sel_crop_query_transform_caps (properties, GST_PAD_SRC, output, filter);
}

static GstCaps *
offer_downstream (SelProperties *properties, GstCaps *input, GstCaps *filter)
{
  g_autoptr (GstCaps) raw = sel_crop_caps_decode (input);
  GstCaps *own = transform_geometry (properties, GST_PAD_SINK, raw, NULL);
  g_autoptr (GstCaps) converted = gst_caps_merge (sel_crop_caps_convert (own),
      transform_dmabufs (properties, GST_PAD_SINK, input));

  return apply_filter (
      gst_caps_merge (own, sel_colours_mark_converted (converted)), filter);
}

GstCaps *
sel_crop_query_caps (GstBaseTransform *transform, SelProperties *properties,
    GstPadDirection side, GstCaps *filter)
{
  gboolean is_sink = side == GST_PAD_SINK;
  GstPad *other = is_sink ? transform->srcpad : transform->sinkpad;
  g_autoptr (GstCaps) limits = gst_pad_get_pad_template_caps (other);
  g_autoptr (GstCaps) wanted = filter
      ? sel_crop_query_transform_caps (properties, side, filter, limits)
      : NULL;
  g_autoptr (GstCaps) answer = gst_pad_peer_query_caps (other, wanted);
  g_autoptr (GstCaps) usable =
      gst_caps_intersect_full (answer, limits, GST_CAPS_INTERSECT_FIRST);

  return is_sink
      ? offer_upstream (transform->sinkpad, properties, usable, filter)
      : offer_downstream (properties, usable, filter);
}
