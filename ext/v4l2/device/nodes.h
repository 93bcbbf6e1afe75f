/* Finds device nodes by their numbers.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>
#include <sys/types.h>

G_BEGIN_DECLS

#define SEL_VIDEO_NODES "/dev/video"
#define SEL_MEDIA_NODES "/dev/media"
#define SEL_SUBDEV_NODES "/dev/v4l-subdev"

/* The paths of the character devices named @prefix and a number, in order.
 * Needs neither udev nor sysfs, which a container may lack. */
GStrv sel_nodes_list (const gchar *prefix);

/* The device number of the node at @path, or 0. */
dev_t sel_nodes_number (const gchar *path);

/* The path of the node named @prefix that has @number, or NULL. */
gchar *sel_nodes_find (const gchar *prefix, dev_t number);

/* What sysfs has under @name for the node at @path; empty if nothing. */
gchar *sel_nodes_read_attribute (const gchar *path, const gchar *name);

G_END_DECLS
