/* The image-orientation tag, for `video-direction=auto`.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/crop/tags.h"

void
sel_orientation_tag_reset (SelOrientationTag *tag, SelProperties *properties)
{
  gst_clear_event (&tag->event);
  sel_properties_set_tagged_direction (
      properties, GST_VIDEO_ORIENTATION_IDENTITY);
}

static GstEvent *
make_event (SelOrientationTag *tag, SelProperties *properties)
{
  GstTagList *tags;

  tag->is_rewritten = sel_properties_follow_tag (properties);
  if (!tag->is_rewritten)
    return gst_event_ref (tag->event);
  gst_event_parse_tag (tag->event, &tags);
  tags = gst_tag_list_copy (tags);
  gst_tag_list_add (
      tags, GST_TAG_MERGE_REPLACE, GST_TAG_IMAGE_ORIENTATION, "rotate-0", NULL);
  return gst_event_new_tag (tags);
}

GstEvent *
sel_orientation_tag_take (
    SelOrientationTag *tag, SelProperties *properties, GstEvent *event)
{
  GstVideoOrientationMethod direction;
  GstTagList *tags;

  gst_event_parse_tag (event, &tags);
  if (!gst_video_orientation_from_tag (tags, &direction))
    return event;
  sel_properties_set_tagged_direction (properties, direction);
  gst_event_take (&tag->event, event);
  return make_event (tag, properties);
}

void
sel_orientation_tag_update (
    SelOrientationTag *tag, SelProperties *properties, GstPad *srcpad)
{
  if (tag->event && tag->is_rewritten != sel_properties_follow_tag (properties))
    gst_pad_push_event (srcpad, make_event (tag, properties));
}
