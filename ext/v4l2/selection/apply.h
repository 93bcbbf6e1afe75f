/* Gets a selector into one configuration, whatever order of calls it needs.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/v4l2/selection/selector.h"

G_BEGIN_DECLS

/* Here, rectangles count from the corner of the selector's bounds. */

/* Forgets what earlier calls have read back. */
void sel_selector_begin (SelSelector *selector);

/* @crop in the driver's own coordinates; empty if the driver has no crop. */
SelRect sel_selector_driver_crop (const SelSelector *selector, SelWindow crop);

SelRect sel_selector_picture (const SelSelector *selector);
gboolean sel_selector_can_crop (const SelSelector *selector);

/* Sets format and compose as large as the picture. Returns the format_failure.
 */
gint sel_selector_reset (SelSelector *selector);

/* Each is a single request, and nothing is read back. */
gint sel_selector_set_crop (SelSelector *selector, SelRect crop, guint32 flags);
gint sel_selector_set_size (SelSelector *selector, SelSize size);
void sel_selector_set_compose (SelSelector *selector, SelRect compose);

gint sel_selector_read_crop (SelSelector *selector, SelRect *crop);

/* Reads everything back. Whether it is as @wanted. */
gboolean sel_selector_confirm (
    SelSelector *selector, const SelSelection *wanted);

/* What the driver makes of @crop; @crop itself if that tells nothing. */
SelRect sel_selector_try_crop (
    SelSelector *selector, SelRect crop, guint32 flags);

/* Whether the hardware ends up as @wanted. @flags go with the crop. */
gboolean sel_selector_apply (
    SelSelector *selector, SelSelection wanted, guint32 flags);

/* The width of the bounds that the driver reports now; 0 if it reports none. */
gint sel_selector_read_bounds_width (SelSelector *selector);

G_END_DECLS
