/* The formats, sizes and frame rates that a queue offers.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/io/queue.h"

G_BEGIN_DECLS

/* One size of a format, or a range of them. */
typedef struct {
  const SelFormat *format;
  gboolean is_emulated;
  SelSize least, most, step;
  /* The format, the sizes and their frame rates, as caps. */
  GstStructure *structure;
  /* Otherwise the caps allow any rate. */
  gboolean lists_rates;
} SelMode;

/* The formats of @queue as SelMode without sizes, the preferred one first.
 * @bus_code, if not 0, is the media bus format that they must suit. */
GArray *sel_modes_list_formats (SelQueue *queue, guint32 bus_code);

/* Every SelMode of @queue, by format, the largest first. The rates of a range
 * of sizes are those of its size nearest to @typical, or of its largest. */
GArray *sel_modes_probe (SelQueue *queue, guint32 bus_code, SelSize typical);

/* The part of @modes that @caps allow, with their sizes narrowed to it. */
GArray *sel_modes_filter (GArray *modes, const GstCaps *caps);

gboolean sel_mode_has_rate (const SelMode *mode, SelRate rate);
gboolean sel_mode_is_discrete (const SelMode *mode);
SelSize sel_mode_nearest_size (const SelMode *mode, SelSize size);

/* What a structure allows that is nearest to @wanted. */
gint sel_structure_nearest_side (
    const GstStructure *structure, const gchar *field, gdouble wanted);
SelSize sel_structure_nearest_size (
    const GstStructure *structure, SelSize wanted);
SelRate sel_structure_nearest_rate (
    const GstStructure *allowed, SelRate wanted);

G_END_DECLS
