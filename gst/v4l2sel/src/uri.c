/* v4l2sel:// URIs: a device, and properties as the query.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/v4l2sel/src/instance.h"

#include <glib/gi18n-lib.h>
#include <string.h>

#include "gst/v4l2sel/common/parse.h"

#define PROTOCOL "v4l2sel"

/* Checked one by one, and then set together. */
typedef struct {
  GPtrArray *names;
  GArray *values;
} Assignments;

static void
clear_assignments (Assignments *assignments)
{
  g_ptr_array_unref (assignments->names);
  g_array_unref (assignments->values);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Assignments, clear_assignments)

static GValue *
assign (Assignments *assignments, GParamSpec *pspec)
{
  g_ptr_array_add (assignments->names, (gpointer) pspec->name);
  g_array_set_size (assignments->values, assignments->names->len);
  return g_value_init (
      &g_array_index (assignments->values, GValue, assignments->names->len - 1),
      pspec->value_type);
}

static gboolean
parse_value (GValue *value, const gchar *text, GParamSpec *pspec)
{
  SelAspect aspect;

  return sel_parse_value (value, text, pspec) &&
      (!g_str_equal (pspec->name, "pixel-aspect-ratio") ||
          sel_parse_aspect (text, &aspect));
}

static gboolean
parse_parameter (Assignments *assignments, GObject *object,
    const gchar *parameter, GError **error)
{
  g_auto (GStrv) parts = g_strsplit (parameter, "=", 2);
  g_autofree gchar *printable = g_utf8_make_valid (parameter, -1);
  g_autofree gchar *text =
      parts[1] ? g_uri_unescape_string (parts[1], NULL) : NULL;
  GParamSpec *pspec =
      g_object_class_find_property (G_OBJECT_GET_CLASS (object), parts[0]);

  if (!pspec || !(pspec->flags & G_PARAM_WRITABLE) ||
      pspec->owner_type == GST_TYPE_OBJECT) {
    printable[strcspn (printable, "=")] = '\0';
    g_set_error (error, GST_URI_ERROR, GST_URI_ERROR_BAD_URI,
        _ ("The URI has the unknown parameter \"%s\". Use the properties that "
           "\"gst-inspect-1.0 v4l2selsrc\" shows."),
        printable);
    return FALSE;
  }
  if (text && parse_value (assign (assignments, pspec), text, pspec))
    return TRUE;
  g_set_error (error, GST_URI_ERROR, GST_URI_ERROR_BAD_URI,
      _ ("The URI has a bad value in \"%s\". Expected: %s."), printable,
      g_param_spec_get_blurb (pspec));
  return FALSE;
}

static gboolean
parse_uri (
    Assignments *assignments, GObject *object, const gchar *uri, GError **error)
{
  /* The query is kept from GLib, which would not say which part is at fault. */
  g_autofree gchar *head = g_strndup (uri, strcspn (uri, "?#"));
  const gchar *tail = uri + strlen (head);
  g_autofree gchar *query =
      *tail == '?' ? g_strndup (tail + 1, strcspn (tail + 1, "#")) : NULL;
  g_autofree gchar *host = NULL, *escaped_path = NULL;
  gboolean is_split = g_utf8_validate (head, -1, NULL) &&
      g_uri_split (head, G_URI_FLAGS_ENCODED, NULL, NULL, &host, NULL,
          &escaped_path, NULL, NULL, NULL);
  g_autofree gchar *path =
      is_split ? g_uri_unescape_string (escaped_path, NULL) : NULL;

  if (!path || !g_utf8_validate (path, -1, NULL) || (host && *host) ||
      (*path && *path != '/')) {
    g_set_error_literal (error, GST_URI_ERROR, GST_URI_ERROR_BAD_URI,
        _ ("The URI is malformed. Write it as "
           "v4l2sel:///dev/video0?crop=x,y,width,height, with three slashes."));
    return FALSE;
  }
  g_value_set_string (
      assign (assignments,
          g_object_class_find_property (G_OBJECT_GET_CLASS (object), "device")),
      strlen (path) > 1 ? path : NULL);

  g_auto (GStrv) parameters = g_strsplit (query ? query : "", "&", -1);

  for (GStrv parameter = parameters; *parameter; parameter++)
    if (**parameter &&
        !parse_parameter (assignments, object, *parameter, error))
      return FALSE;
  return TRUE;
}

static gboolean
set_uri (GstURIHandler *handler, const gchar *uri, GError **error)
{
  GstV4l2SelSrc *self = GST_V4L2_SEL_SRC (handler);
  g_auto (Assignments) assignments = { g_ptr_array_new (),
    g_array_new (FALSE, TRUE, sizeof (GValue)) };

  g_array_set_clear_func (assignments.values, (GDestroyNotify) g_value_unset);
  GST_OBJECT_LOCK (self);
  gboolean is_open = self->node.device != NULL;
  GST_OBJECT_UNLOCK (self);

  if (is_open) {
    g_set_error_literal (error, GST_URI_ERROR, GST_URI_ERROR_BAD_STATE,
        _ ("The URI cannot change while the device is open. Set the element to "
           "NULL first."));
    return FALSE;
  }
  if (!parse_uri (&assignments, G_OBJECT (self), uri, error))
    return FALSE;

  g_object_setv (G_OBJECT (self), assignments.names->len,
      (const gchar **) assignments.names->pdata,
      &g_array_index (assignments.values, GValue, 0));
  GST_OBJECT_LOCK (self);
  g_free (self->props.uri);
  self->props.uri = g_utf8_make_valid (uri, -1);
  GST_OBJECT_UNLOCK (self);
  return TRUE;
}

static gchar *
get_uri (GstURIHandler *handler)
{
  GstV4l2SelSrc *self = GST_V4L2_SEL_SRC (handler);

  GST_OBJECT_LOCK (handler);
  g_autofree gchar *path = g_uri_escape_string (self->node.path, "/", FALSE);
  gchar *uri = self->props.uri ? g_strdup (self->props.uri)
                               : g_strconcat (PROTOCOL "://", path, NULL);
  GST_OBJECT_UNLOCK (handler);

  return uri;
}

static GstURIType
get_uri_type (GType type)
{
  return GST_URI_SRC;
}

static const gchar *const *
get_protocols (GType type)
{
  static const gchar *const protocols[] = { PROTOCOL, NULL };

  return protocols;
}

void
sel_src_uri_handler_init (gpointer interface, gpointer unused)
{
  GstURIHandlerInterface *handler = interface;

  handler->get_type = get_uri_type;
  handler->get_protocols = get_protocols;
  handler->get_uri = get_uri;
  handler->set_uri = set_uri;
}
