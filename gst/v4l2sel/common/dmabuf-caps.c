/* Caps of DMABufs whose rows lie as in system memory: the linear ones.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/v4l2sel/common/dmabuf-caps.h"

#include <gst/allocators/allocators.h>

#include "gst/v4l2sel/common/bayer.h"
#include "gst/v4l2sel/common/colours.h"
#include "gst/v4l2sel/common/values.h"
#include "gst/v4l2sel/common/versions.h"

#define DMA_DRM "DMA_DRM"
#define DRM_FIELD "drm-format"
#define DRM_MODIFIER_LINEAR 0

/* The `drm-format` of linear video in the format @name, or NULL. */
static gchar *
drm_name_of (const gchar *name)
{
#if SEL_HAVE_DMA_DRM
  guint32 fourcc = gst_video_dma_drm_fourcc_from_format (
      gst_video_format_from_string (name));

  if (fourcc != 0)
    return gst_video_dma_drm_fourcc_to_string (fourcc, DRM_MODIFIER_LINEAR);
#endif
  return NULL;
}

gboolean
sel_format_is_dma_drm (GstVideoFormat format)
{
  return format != GST_VIDEO_FORMAT_UNKNOWN &&
      format == gst_video_format_from_string (DMA_DRM);
}

static gboolean
allows (const GstStructure *structure, const gchar *field, const gchar *text)
{
  const GValue *values = gst_structure_get_value (structure, field);
  g_auto (GValue) value = G_VALUE_INIT;

  g_value_set_static_string (g_value_init (&value, G_TYPE_STRING), text);
  return text && (!values || gst_value_intersect (NULL, values, &value));
}

/* Each makes a new string of a format's @name if @structure allows it. */
typedef gchar *(*Namer) (const GstStructure *structure, const gchar *name);

static gchar *
name_if_allowed (const GstStructure *structure, const gchar *name)
{
  return allows (structure, "format", name) ? g_strdup (name) : NULL;
}

static gchar *
drm_name_if_allowed (const GstStructure *structure, const gchar *name)
{
  return allows (structure, "format", name) ? drm_name_of (name) : NULL;
}

static gchar *
name_if_linear (const GstStructure *structure, const gchar *name)
{
  g_autofree gchar *drm_name = drm_name_of (name);

  if (allows (structure, "format", DMA_DRM) &&
      allows (structure, DRM_FIELD, drm_name))
    return g_strdup (name);
  return gst_structure_has_field (structure, DRM_FIELD)
      ? NULL
      : name_if_allowed (structure, name);
}

/* A copy of @from whose @field has what @namer makes of the converter's
 * formats; NULL if that is nothing. */
static GstStructure *
rename_formats (const GstStructure *from, const gchar *field, Namer namer)
{
  const GValue *all = sel_colours_get_formats ();
  g_auto (GValue) names = G_VALUE_INIT;

  gst_value_list_init (&names, 0);
  for (guint i = 0; i < sel_value_count_members (all); i++) {
    gchar *name =
        namer (from, g_value_get_string (sel_value_get_member (all, i)));
    GValue value = G_VALUE_INIT;

    if (!name)
      continue;
    g_value_take_string (g_value_init (&value, G_TYPE_STRING), name);
    gst_value_list_append_and_take_value (&names, &value);
  }
  if (gst_value_list_get_size (&names) == 0)
    return NULL;

  GstStructure *to = gst_structure_copy (from);

  gst_structure_remove_field (to, DRM_FIELD);
  gst_structure_set (to, "format", G_TYPE_STRING, DMA_DRM, NULL);
  gst_structure_set_value (to, field,
      gst_value_list_get_size (&names) == 1
          ? gst_value_list_get_value (&names, 0)
          : &names);
  return to;
}

/* Whether structure @index is raw video with just this one @feature. */
static gboolean
is_raw_in (const GstCaps *caps, guint index, const gchar *feature)
{
  const GstCapsFeatures *features = gst_caps_get_features (caps, index);

  return gst_structure_has_name (
             gst_caps_get_structure (caps, index), "video/x-raw") &&
      !gst_caps_features_is_any (features) &&
      gst_caps_features_get_size (features) <= 1 &&
      gst_caps_features_contains (features, feature);
}

GstCaps *
sel_dmabuf_caps_to_system (const GstCaps *caps)
{
  GstCaps *system = gst_caps_new_empty ();

  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    GstStructure *structure =
        is_raw_in (caps, i, GST_CAPS_FEATURE_MEMORY_DMABUF)
        ? rename_formats (
              gst_caps_get_structure (caps, i), "format", name_if_linear)
        : NULL;

    if (structure)
      system = gst_caps_merge_structure (system, structure);
  }
  return system;
}

static void
append_dmabufs (
    GstCaps *to, const GstCaps *from, const gchar *field, Namer namer)
{
  for (guint i = 0; i < gst_caps_get_size (from); i++) {
    GstStructure *structure =
        is_raw_in (from, i, GST_CAPS_FEATURE_MEMORY_SYSTEM_MEMORY)
        ? rename_formats (gst_caps_get_structure (from, i), field, namer)
        : NULL;

    if (structure)
      gst_caps_append_structure_full (to, structure,
          gst_caps_features_new (GST_CAPS_FEATURE_MEMORY_DMABUF, NULL));
  }
}

GstCaps *
sel_dmabuf_caps_from_system (const GstCaps *caps)
{
  GstCaps *dmabufs = gst_caps_new_empty ();

  append_dmabufs (dmabufs, caps, DRM_FIELD, drm_name_if_allowed);
  append_dmabufs (dmabufs, caps, "format", name_if_allowed);
  return dmabufs;
}

GstCaps *
sel_dmabuf_caps_fixate (const GstCaps *caps, GstCaps *allowed)
{
  g_autoptr (GstCaps) kinds = sel_dmabuf_caps_from_system (caps);
  g_autoptr (GstCaps) taken =
      gst_caps_intersect_full (allowed, kinds, GST_CAPS_INTERSECT_FIRST);

  return gst_caps_is_empty (taken) ? NULL
                                   : gst_caps_fixate (g_steal_pointer (&taken));
}

gboolean
sel_caps_get_video_info (const GstCaps *caps, GstVideoInfo *info)
{
  g_autoptr (GstCaps) mapped = sel_dmabuf_caps_to_system (caps);

  if (!sel_video_info_from_caps (
          info, gst_caps_is_fixed (mapped) ? mapped : caps))
    return FALSE;
  /* Newer GStreamer guesses it from the height, which a crop has changed. */
  if (!gst_structure_has_field (
          gst_caps_get_structure (caps, 0), "chroma-site"))
    info->chroma_site = GST_VIDEO_CHROMA_SITE_UNKNOWN;
  return TRUE;
}
