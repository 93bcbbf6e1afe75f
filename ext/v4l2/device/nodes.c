/* Finds device nodes by their numbers.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/v4l2/device/nodes.h"

#include <sys/stat.h>
#include <sys/sysmacros.h>

/* The kernel hands out no more of one kind. */
#define MAX_NODES 256

dev_t
sel_nodes_number (const gchar *path)
{
  struct stat status;

  return stat (path, &status) == 0 && S_ISCHR (status.st_mode) ? status.st_rdev
                                                               : 0;
}

GStrv
sel_nodes_list (const gchar *prefix)
{
  g_autoptr (GStrvBuilder) paths = g_strv_builder_new ();

  for (guint i = 0; i < MAX_NODES; i++) {
    g_autofree gchar *path = g_strdup_printf ("%s%u", prefix, i);

    if (sel_nodes_number (path) != 0)
      g_strv_builder_add (paths, path);
  }
  return g_strv_builder_end (paths);
}

gchar *
sel_nodes_find (const gchar *prefix, dev_t number)
{
  g_auto (GStrv) paths = sel_nodes_list (prefix);

  for (GStrv path = paths; *path; path++)
    if (sel_nodes_number (*path) == number)
      return g_strdup (*path);
  return NULL;
}

gchar *
sel_nodes_read_attribute (const gchar *path, const gchar *name)
{
  dev_t number = sel_nodes_number (path);
  g_autofree gchar *file = g_strdup_printf (
      "/sys/dev/char/%u:%u/%s", major (number), minor (number), name);
  gchar *text = NULL;

  return g_file_get_contents (file, &text, NULL, NULL) ? g_strstrip (text)
                                                       : g_strdup ("");
}
