/* Which elements downstream can be trusted with a cropped view.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/common/neighbours.h"

#include <gst/base/gstbasetransform.h>

#include "gst/v4l2sel/common/debug.h"

/* Ends the walk in a pipeline that has a loop. */
#define MAX_PADS 256

typedef enum {
  /* It reads the pixels, and no element after it sees the buffer. */
  ROLE_READS,
  /* It hands the buffer on unread. */
  ROLE_FORWARDS,
  /* The one or the other, as its passthrough mode says. */
  ROLE_CONVERTS,
} Role;

typedef struct {
  /* A factory's name; * stands for any text. */
  const gchar *pattern;
  Role role;
  SelMetas metas;
} Known;

/* tests/check/neighbours shows each row. appsink and fakesink advertise a meta
 * only if their application does. */
static const Known known[] = {
  { "queue", ROLE_FORWARDS },
  { "queue2", ROLE_FORWARDS },
  { "multiqueue", ROLE_FORWARDS },
  { "tee", ROLE_FORWARDS },
  { "capsfilter", ROLE_FORWARDS },
  { "identity", ROLE_FORWARDS },
  { "valve", ROLE_FORWARDS },
  { "videoconvert", ROLE_CONVERTS, SEL_META_VIDEO },
  { "videoscale", ROLE_CONVERTS, SEL_META_VIDEO },
  { "videoconvertscale", ROLE_CONVERTS, SEL_META_VIDEO },
  { "v4l2selcrop", ROLE_READS, SEL_META_BOTH },
  { "v4l2selsink", ROLE_READS, SEL_META_BOTH },
  { "appsink", ROLE_READS, SEL_META_BOTH },
  { "fakesink", ROLE_READS, SEL_META_BOTH },
  { "ximagesink", ROLE_READS, SEL_META_BOTH },
  { "glupload", ROLE_READS, SEL_META_VIDEO },
  { "compositor", ROLE_READS, SEL_META_VIDEO },
  { "x264enc", ROLE_READS, SEL_META_VIDEO },
  { "x265enc", ROLE_READS, SEL_META_VIDEO },
  { "openh264enc", ROLE_READS, SEL_META_VIDEO },
  { "vp8enc", ROLE_READS, SEL_META_VIDEO },
  { "vp9enc", ROLE_READS, SEL_META_VIDEO },
  { "avenc_*", ROLE_READS, SEL_META_VIDEO },
};

static const Known *
find_known (GstElement *element)
{
  GstElementFactory *factory = gst_element_get_factory (element);

  for (guint i = 0; factory && i < G_N_ELEMENTS (known); i++)
    if (g_pattern_match_simple (known[i].pattern, GST_OBJECT_NAME (factory)))
      return &known[i];
  return NULL;
}

static gboolean
add_pad (GstPad *pad, gpointer pads)
{
  g_ptr_array_add (pads, gst_object_ref (pad));
  return FALSE;
}

/* What the owner of @sinkpad reads rightly. If it hands buffers on, the pads by
 * which they leave are added to @srcpads. */
static SelMetas
visit (GstPad *sinkpad, GPtrArray *srcpads)
{
  if (GST_IS_PROXY_PAD (sinkpad)) {
    g_autoptr (GstPad) inner =
        GST_PAD_CAST (gst_proxy_pad_get_internal (GST_PROXY_PAD (sinkpad)));

    if (inner)
      add_pad (inner, srcpads);
    return SEL_META_BOTH;
  }

  g_autoptr (GstElement) element = gst_pad_get_parent_element (sinkpad);

  /* A pad of the application's own, which has answered for itself. */
  if (!element)
    return SEL_META_BOTH;

  const Known *row = find_known (element);

  if (!row) {
    GST_DEBUG_OBJECT (element, "is not known to read a cropped view rightly");
    return 0;
  }
  if (row->role == ROLE_READS ||
      (row->role == ROLE_CONVERTS &&
          !gst_base_transform_is_passthrough (GST_BASE_TRANSFORM (element))))
    return row->metas;
  gst_pad_forward (sinkpad, add_pad, srcpads);
  return SEL_META_BOTH;
}

SelMetas
sel_neighbours_known_metas (GstPad *srcpad)
{
  g_autoptr (GPtrArray) srcpads =
      g_ptr_array_new_with_free_func (gst_object_unref);
  SelMetas metas = SEL_META_BOTH;

  add_pad (srcpad, srcpads);
  for (guint i = 0; i < srcpads->len && metas; i++) {
    g_autoptr (GstPad) peer = gst_pad_get_peer (srcpads->pdata[i]);

    if (i == MAX_PADS)
      return 0;
    if (peer)
      metas &= visit (peer, srcpads);
  }
  return metas;
}
