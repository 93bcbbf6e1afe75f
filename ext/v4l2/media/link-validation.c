/* Explains why the kernel will not start a media pipeline.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "ext/v4l2/media/link-validation.h"

#include <glib/gi18n-lib.h>

#include "ext/v4l2/io/queue.h"
#include "ext/v4l2/media/pad.h"

static gchar *
describe_bus_format (const struct v4l2_mbus_framefmt *format)
{
  return g_strdup_printf (
      "0x%04x/%ux%u", format->code, format->width, format->height);
}

/* These two describe @sink's format if it does not take @sent. */
static gchar *
describe_differing_pad (SelPad sink, const struct v4l2_mbus_framefmt *sent)
{
  struct v4l2_mbus_framefmt format;

  if (sel_pad_get_format (sink, &format) != 0 ||
      (format.code == sent->code && format.width == sent->width &&
          format.height == sent->height))
    return NULL;
  return describe_bus_format (&format);
}

static gchar *
describe_differing_node (SelPad sink, const struct v4l2_mbus_framefmt *sent)
{
  g_autoptr (SelDevice) device = sel_entity_open_capture (sink.entity, NULL);
  struct v4l2_pix_format_mplane pix = { 0 };

  if (!device)
    return NULL;

  SelQueue queue = { device, sel_device_capture_type (device) };

  if (sel_queue_format_ioctl (&queue, VIDIOC_G_FMT, &pix) != 0 ||
      (pix.width == sent->width && pix.height == sent->height &&
          sel_queue_lists_format (&queue, sent->code, pix.pixelformat, 0)))
    return NULL;
  return g_strdup_printf ("%" GST_FOURCC_FORMAT "/%ux%u",
      GST_FOURCC_ARGS (pix.pixelformat), pix.width, pix.height);
}

gboolean
sel_link_check (const SelLink *link, GError **error)
{
  struct v4l2_mbus_framefmt sent;

  if (link->source.entity->is_video_node ||
      sel_pad_get_format (link->source, &sent) != 0)
    return TRUE;

  g_autofree gchar *source = describe_bus_format (&sent);
  g_autofree gchar *sink = link->sink.entity->is_video_node
      ? describe_differing_node (link->sink, &sent)
      : describe_differing_pad (link->sink, &sent);

  if (sink)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        _ ("A link in the camera's media graph does not match: pad \"%s\":%u "
           "sends %s, but pad \"%s\":%u expects %s. Give both the same format "
           "with media-ctl."),
        link->source.entity->name, link->source.index, source,
        link->sink.entity->name, link->sink.index, sink);
  return sink == NULL;
}

gboolean
sel_links_check (SelDevice *device, GError **error)
{
  g_autoptr (SelGraph) graph = sel_graph_open (device);
  g_autoptr (GArray) pipeline = graph ? sel_graph_pipeline (graph) : NULL;

  for (guint i = 0; pipeline && i < pipeline->len; i++)
    if (!sel_link_check (&g_array_index (pipeline, SelLink, i), error))
      return FALSE;
  return TRUE;
}
