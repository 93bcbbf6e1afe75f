/* The plugin's entry point.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include <glib/gi18n-lib.h>

#include "gst/v4l2sel/common/debug.h"
#include "gst/v4l2sel/elements.h"

GST_DEBUG_CATEGORY (sel_debug);

static gboolean
plugin_init (GstPlugin *plugin)
{
  GST_DEBUG_CATEGORY_INIT (
      sel_debug, "v4l2sel", 0, "v4l2selsrc, v4l2selcrop and v4l2selsink");
#ifdef ENABLE_NLS
  bindtextdomain (GETTEXT_PACKAGE, LOCALEDIR);
  bind_textdomain_codeset (GETTEXT_PACKAGE, "UTF-8");
#endif

  return GST_ELEMENT_REGISTER (v4l2selsrc, plugin) &&
      GST_ELEMENT_REGISTER (v4l2selcrop, plugin) &&
      GST_ELEMENT_REGISTER (v4l2selsink, plugin);
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, v4l2sel,
    "Exact cropping and scaling, by V4L2 hardware where it can and in software "
    "where not",
    plugin_init, VERSION, "LGPL", GST_PACKAGE_NAME, GST_PACKAGE_ORIGIN)
