/* Adds planes to a pass, and sets up the resampler for them.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/convert/pass.h"

G_BEGIN_DECLS

/* Where a plane is wanted. */
typedef struct {
  SelPlace place;
  gint index;
} SelWhere;

#define SEL_IN_STRIP ((SelWhere){ SEL_PLACE_STRIP })

/* These return the index of the new plane. */
gint sel_pass_add_plane (SelPass *pass, const SelPlaneLayout *layout,
    gint sample_size, SelWhere where);

/* If it @prefers_words, the plane has words where that spares a rounding. */
gint sel_pass_add_resampled (SelPass *pass, gint source_plane,
    const SelPlaneLayout *layout, gboolean prefers_words, SelWhere where);

/* Chooses the size of the strips, once all planes and steps are added. */
void sel_pass_lay_out_strips (SelPass *pass);

void sel_pass_clear (SelPass *pass);

/* Whether @job needs more than a choice among the samples of @format. */
gboolean sel_job_is_filtered (
    const SelConvertJob *job, const GstVideoFormatInfo *format);

G_END_DECLS
