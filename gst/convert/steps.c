/* Chooses the steps from the source's planes to the destination's.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/steps.h"

#include "gst/convert/matrix.h"
#include "gst/convert/planes.h"

#define NONE (-1)

/* The subsamplings that a format can have: that of its luma, and of its chroma.
 */
#define N_GRIDS 2

typedef struct {
  SelPass *pass;
  SelMatrix matrix;
  /* The planes made so far, for each subsampling: the source's components as
   * words, and its pixels of four bytes. */
  gint words[N_GRIDS][GST_VIDEO_MAX_COMPONENTS];
  gint pixels[N_GRIDS];
  SelPlaneLayout pixel_layout;
} Choice;

static gint add_output (
    Choice *choice, const SelPlaneLayout *layout, SelWhere where);

static gint
grid_of (const SelPlaneLayout *layout)
{
  return layout->x_shift > 0 || layout->y_shift > 0;
}

/* Its inputs are the first @n_inputs of @inputs, row for row. */
static SelStep *
add_step (SelPass *pass, SelStepKind kind, gint plane, const gint *inputs,
    gint n_inputs)
{
  SelStep *step = &pass->steps[pass->n_steps];

  g_assert (pass->n_steps++ < SEL_MAX_STEPS);
  *step = (SelStep){ kind, plane, pass->planes[plane].n_groups, n_inputs };
  for (gint i = 0; i < n_inputs; i++)
    step->inputs[i].plane = inputs[i];
  return step;
}

static SelStep *
add_merge (SelPass *pass, const SelPlaneLayout *layout, const gint *inputs,
    gint n_inputs, SelWhere where)
{
  SelStep *step = add_step (pass, SEL_STEP_MERGE_2 + n_inputs - 2,
      sel_pass_add_plane (pass, layout, 1, where), inputs, n_inputs);

  step->length *= layout->n_lanes / n_inputs;
  return step;
}

static gint
add_flat (
    SelPass *pass, const SelPlaneLayout *layout, gint level, SelWhere where)
{
  gint flat =
      sel_pass_add_plane (pass, layout, 1, (SelWhere){ SEL_PLACE_FLAT, level });

  if (where.place == SEL_PLACE_STRIP)
    return flat;
  return add_step (pass, SEL_STEP_COPY,
      sel_pass_add_plane (pass, layout, 1, where), &flat, 1)
      ->plane;
}

static gint
source_plane_of (const SelPass *pass, gint component)
{
  return (gint) pass->source_layout.format->plane[component];
}

static gint
find_words (Choice *choice, gint component, const SelPlaneLayout *grid)
{
  SelPass *pass = choice->pass;
  SelPlaneLayout layout =
      sel_plane_layout_of (component, grid->x_shift, grid->y_shift);
  gint *words = &choice->words[grid_of (grid)][component];

  if (*words != NONE)
    return *words;

  gint plane = sel_pass_add_resampled (
      pass, source_plane_of (pass, component), &layout, TRUE, SEL_IN_STRIP);

  if (pass->planes[plane].group_size == 1)
    plane = add_step (pass, SEL_STEP_WIDEN,
        sel_pass_add_plane (pass, &layout, sizeof (gint16), SEL_IN_STRIP),
        &plane, 1)
                ->plane;
  return *words = plane;
}

/* Each sample comes from the source's components at its own position. */
static gint
weigh_words (Choice *choice, const SelPlaneLayout *layout, SelWhere where)
{
  gint component = layout->lanes[0].component, n = 0;
  gint components[GST_VIDEO_MAX_COMPONENTS], inputs[GST_VIDEO_MAX_COMPONENTS];

  for (gint in = 0; in < GST_VIDEO_MAX_COMPONENTS; in++) {
    if (choice->matrix.factors[component][in] != 0) {
      components[n] = in;
      inputs[n++] = find_words (choice, in, layout);
    }
  }
  if (n == 0)
    return add_flat (
        choice->pass, layout, (gint) choice->matrix.offsets[component], where);

  SelStep *step = add_step (choice->pass, SEL_STEP_WEIGH_1 + n - 1,
      sel_pass_add_plane (choice->pass, layout, 1, where), inputs, n);

  step->weights =
      sel_matrix_word_weights (&choice->matrix, component, components, n);
  return step->plane;
}

/* The source as pixels of four bytes, of which the last may be any. */
static gint
add_pixels (Choice *choice)
{
  SelPass *pass = choice->pass;
  SelPlaneLayout *layout = &choice->pixel_layout;
  gint inputs[4] = { 0 };

  *layout = pass->source_layout.planes[0];
  for (gint i = 0; i < 4 && pass->source_layout.planes[0].n_lanes != 4; i++)
    layout->lanes[i] = (SelLaneLayout){ i, 4, 0, 0, i };
  layout->n_lanes = 4;
  if (pass->source_layout.n_planes == 1)
    return sel_pass_add_resampled (pass, 0, layout, FALSE, SEL_IN_STRIP);

  for (gint c = 0; c < 4; c++) {
    SelPlaneLayout one = sel_plane_layout_of (c, 0, 0);

    inputs[c] = c < (gint) pass->source_layout.format->n_components
        ? sel_pass_add_resampled (
              pass, source_plane_of (pass, c), &one, FALSE, SEL_IN_STRIP)
        : inputs[0];
  }
  return add_merge (pass, layout, inputs, 4, SEL_IN_STRIP)->plane;
}

static gint
halve_pixels (Choice *choice, const SelPlaneLayout *grid)
{
  SelPass *pass = choice->pass;
  GstVideoChromaSite site = pass->mapping.dest_site;
  SelPlaneLayout layout = { grid->x_shift, grid->y_shift, 4 };
  SelStep *step = add_step (pass,
      site & GST_VIDEO_CHROMA_SITE_H_COSITED ? SEL_STEP_HALVE_COSITED_PIXELS
                                             : SEL_STEP_HALVE_PIXELS,
      sel_pass_add_plane (pass, &layout, 1, SEL_IN_STRIP),
      (gint[]){ choice->pixels[0], choice->pixels[0] }, 2);

  step->inputs[1].row =
      grid->y_shift > 0 && !(site & GST_VIDEO_CHROMA_SITE_V_COSITED);
  return step->plane;
}

/* RGB is scaled once, as it is packed, and chroma comes from the means of the
 * scaled pixels. That is faster than from words, and aliases less. */
static gint
weigh_pixels (Choice *choice, const SelPlaneLayout *layout, SelWhere where)
{
  gint *pixels = &choice->pixels[grid_of (layout)];
  gint components[4];

  if (choice->pixels[0] == NONE)
    choice->pixels[0] = add_pixels (choice);
  if (*pixels == NONE)
    *pixels = halve_pixels (choice, layout);

  SelStep *step = add_step (choice->pass, SEL_STEP_WEIGH_PIXELS,
      sel_pass_add_plane (choice->pass, layout, 1, where), pixels, 1);

  for (gint i = 0; i < 4; i++)
    components[i] = choice->pixel_layout.lanes[i].component;
  step->weights = sel_matrix_pixel_weights (
      &choice->matrix, layout->lanes[0].component, components);
  return step->plane;
}

static gboolean
suits_pixels (const SelPass *pass, const SelPlaneLayout *layout)
{
  return GST_VIDEO_FORMAT_INFO_IS_RGB (pass->source_layout.format) &&
      !GST_VIDEO_FORMAT_INFO_IS_RGB (pass->layout.format) &&
      layout->lanes[0].component != GST_VIDEO_COMP_A &&
      (!grid_of (layout) ||
          (layout->x_shift == 1 &&
              layout->y_shift <= !pass->mapping.job.interlaced));
}

/* The source plane from which the resampler can make all of @layout, but for an
 * alpha that the source lacks; or NONE. */
static gint
find_source_plane (const Choice *choice, const SelPlaneLayout *layout)
{
  const SelPass *pass = choice->pass;
  const GstVideoFormatInfo *format = pass->source_layout.format;
  gint plane = NONE, growth = 0;

  for (gint i = 0; i < layout->n_lanes; i++) {
    gint component = layout->lanes[i].component;
    gint shift = layout->lanes[i].x_shift - (gint) format->w_sub[component];

    if (component == GST_VIDEO_COMP_A &&
        !GST_VIDEO_FORMAT_INFO_HAS_ALPHA (format))
      continue;
    if (!sel_matrix_keeps (&choice->matrix, component) ||
        (plane != NONE &&
            (plane != source_plane_of (pass, component) || shift != growth)))
      return NONE;
    plane = source_plane_of (pass, component);
    growth = shift;
  }
  return plane;
}

static gint
add_resampled (SelPass *pass, gint source_plane, const SelPlaneLayout *layout,
    SelWhere where)
{
  const SelLaneLayout *alpha = sel_plane_layout_find (layout, GST_VIDEO_COMP_A);
  gboolean is_padding =
      !GST_VIDEO_FORMAT_INFO_HAS_ALPHA (pass->layout.format) &&
      sel_plane_layout_find (
          &pass->source_layout.planes[source_plane], GST_VIDEO_COMP_A);
  guint8 mask[4] = { 0 };

  if (!alpha || is_padding ||
      GST_VIDEO_FORMAT_INFO_HAS_ALPHA (pass->source_layout.format))
    return sel_pass_add_resampled (pass, source_plane, layout, FALSE, where);

  gint plane =
      sel_pass_add_resampled (pass, source_plane, layout, FALSE, SEL_IN_STRIP);
  SelStep *step = add_step (pass, SEL_STEP_MASK_PIXELS,
      sel_pass_add_plane (pass, layout, 1, where), &plane, 1);

  mask[alpha->offset] = G_MAXUINT8;
  memcpy (&step->weights.bias, mask, sizeof mask);
  return step->plane;
}

/* Packed 4:2:2 is luma and pairs of chroma, byte by byte. */
static gint
merge_mixed (Choice *choice, const SelPlaneLayout *layout, SelWhere where)
{
  gint luma = sel_plane_layout_find (layout, GST_VIDEO_COMP_Y)->offset;
  SelPlaneLayout y = sel_plane_layout_of (GST_VIDEO_COMP_Y, 0, 0),
                 chroma = { 1, 0, 2 };
  gint inputs[2];

  for (gint i = 0; i < 2; i++)
    chroma.lanes[i] =
        (SelLaneLayout){ i, 2, 1, 0, layout->lanes[2 * i + !luma].component };
  inputs[luma] = add_output (choice, &y, SEL_IN_STRIP);
  inputs[!luma] = add_output (choice, &chroma, SEL_IN_STRIP);
  return add_merge (choice->pass, layout, inputs, 2, where)->plane;
}

/* Before it is transposed, packed 4:2:2 has the luma of two rows in a group. */
static gboolean
spans_rows (const SelPlaneLayout *layout)
{
  return layout->n_lanes == 4 && layout->y_shift > 0;
}

static gint
merge_lanes (Choice *choice, const SelPlaneLayout *layout, SelWhere where)
{
  gint inputs[SEL_STEP_MAX_INPUTS] = { 0 };

  /* In the order of the components, in which they can share a first pass. */
  for (gint c = 0; c < GST_VIDEO_MAX_COMPONENTS; c++) {
    SelPlaneLayout one = sel_plane_layout_of (c, layout->x_shift,
        spans_rows (layout) && c == GST_VIDEO_COMP_Y ? 0 : layout->y_shift);
    gint plane = sel_plane_layout_find (layout, c)
        ? add_output (choice, &one, SEL_IN_STRIP)
        : NONE;

    for (gint i = 0; i < layout->n_lanes; i++)
      if (layout->lanes[i].component == c)
        inputs[i] = plane;
  }

  SelStep *step =
      add_merge (choice->pass, layout, inputs, layout->n_lanes, where);

  for (gint i = 0; i < layout->n_lanes; i++)
    step->inputs[i].row = layout->lanes[i].index;
  return step->plane;
}

/* RBGA has not. */
static gboolean
has_green_in_middle (const SelPlaneLayout *layout)
{
  gint first = layout->lanes[0].component == GST_VIDEO_COMP_A;

  return layout->lanes[first + 1].component == GST_VIDEO_COMP_G;
}

static gboolean
suits_rgb_step (const Choice *choice, const SelPlaneLayout *layout)
{
  const SelPass *pass = choice->pass;
  const GstVideoFormatInfo *from = pass->source_layout.format;

  return pass->kernels->steps->to_rgb && GST_VIDEO_FORMAT_INFO_IS_YUV (from) &&
      !GST_VIDEO_FORMAT_INFO_HAS_ALPHA (from) &&
      GST_VIDEO_FORMAT_INFO_IS_RGB (pass->layout.format) &&
      layout->n_lanes >= 3 && has_green_in_middle (layout) &&
      pass->area.w >= SEL_MIN_VECTOR_LENGTH;
}

/* Red weighs V, and blue U. */
static gint
add_rgb_step (Choice *choice, const SelPlaneLayout *layout, SelWhere where)
{
  gboolean leads_with_spare = layout->lanes[0].component == GST_VIDEO_COMP_A;
  gint first = layout->lanes[leads_with_spare].component,
       last = GST_VIDEO_COMP_B - first;
  gint one = first == GST_VIDEO_COMP_R ? GST_VIDEO_COMP_V : GST_VIDEO_COMP_U,
       other = GST_VIDEO_COMP_U + GST_VIDEO_COMP_V - one;
  const SelMatrix *matrix = &choice->matrix;
  gint words[3];

  for (gint c = 0; c < 3; c++)
    words[c] = find_words (choice, c, layout);

  SelStep *step = add_step (choice->pass, SEL_STEP_WEIGH_3,
      sel_pass_add_plane (choice->pass, layout, 1, where),
      (gint[]){ words[GST_VIDEO_COMP_Y], words[one], words[other] }, 3);

  step->rgb = (SelRgbStep){ { NULL },
    sel_matrix_word_weights (
        matrix, first, (gint[]){ GST_VIDEO_COMP_Y, one }, 2),
    sel_matrix_word_weights (
        matrix, GST_VIDEO_COMP_G, (gint[]){ GST_VIDEO_COMP_Y, one, other }, 3),
    sel_matrix_word_weights (
        matrix, last, (gint[]){ GST_VIDEO_COMP_Y, other }, 2),
    layout->n_lanes, leads_with_spare };
  return step->plane;
}

/* Adds a plane of the destination's components, and all that it needs. */
static gint
add_output (Choice *choice, const SelPlaneLayout *layout, SelWhere where)
{
  gint source_plane =
      spans_rows (layout) ? NONE : find_source_plane (choice, layout);

  if (source_plane != NONE)
    return add_resampled (choice->pass, source_plane, layout, where);
  if (sel_plane_layout_is_mixed (layout))
    return merge_mixed (choice, layout, where);
  if (suits_rgb_step (choice, layout))
    return add_rgb_step (choice, layout, where);
  if (layout->n_lanes > 1)
    return merge_lanes (choice, layout, where);
  if (suits_pixels (choice->pass, layout))
    return weigh_pixels (choice, layout, where);
  return weigh_words (choice, layout, where);
}

static SelPlaneLayout
transpose_layout (SelPlaneLayout layout)
{
  gint x_shift = layout.y_shift;

  layout.y_shift = layout.x_shift;
  layout.x_shift = x_shift;
  for (gint i = 0; i < layout.n_lanes; i++)
    layout.lanes[i].x_shift = x_shift;
  return layout;
}

/* Steps work on whole groups, and all on whole pairs of fields. */
static SelRect
area_of (const SelPass *pass, const SelConvertJob *job)
{
  const GstVideoFormatInfo *format = pass->layout.format;
  SelSize grid =
      sel_size_transpose ((SelSize){ 1 << format->w_sub[GST_VIDEO_COMP_U],
                              1 << format->h_sub[GST_VIDEO_COMP_U] },
          job->orientation);

  if (job->repeats_edges)
    return sel_rect_of_size (pass->mapping.dest_size);
  grid.w = sel_job_is_copy (job) ? 1 : grid.w;
  grid.h *= job->interlaced ? 2 : 1;
  return sel_rect_align_out (pass->mapping.job.target, grid);
}

void
sel_steps_choose (SelPass *pass, const SelConvertJob *job)
{
  gboolean transposes = (job->orientation & SEL_ORIENTATION_TRANSPOSE) != 0;
  GstVideoInfo info = pass->dest->info;
  Choice choice = { pass };

  memset (choice.words, NONE, sizeof choice.words);
  memset (choice.pixels, NONE, sizeof choice.pixels);
  if (!job->converts)
    info.colorimetry = pass->src->info.colorimetry;
  sel_matrix_init (&choice.matrix, &pass->src->info, &info);
  pass->n_planes = pass->n_resampled = pass->n_steps = 0;
  pass->area = area_of (pass, job);

  for (gint p = 0; p < pass->layout.n_planes; p++) {
    const SelPlaneLayout *own = &pass->layout.planes[p];
    SelPlaneLayout layout = transposes ? transpose_layout (*own) : *own;
    SelWhere where = { transposes ? SEL_PLACE_TRANSPOSED : SEL_PLACE_FRAME, p };

    if (job->converts || spans_rows (&layout) != spans_rows (own))
      add_output (&choice, &layout, where);
    else
      sel_pass_add_resampled (pass, p, &layout, FALSE, where);
  }
  sel_pass_lay_out_strips (pass);
}

gboolean
sel_converter_is_fast (const GstVideoFormatInfo *format)
{
  for (guint c = 0; c < format->n_components; c++)
    if (format->depth[c] != 8 || format->pixel_stride[c] == 0)
      return FALSE;
  return sel_converter_supports (format->format) &&
      !(format->flags &
          (GST_VIDEO_FORMAT_FLAG_COMPLEX | GST_VIDEO_FORMAT_FLAG_PALETTE));
}

gboolean
sel_steps_can_do (const SelConvertJob *job, const GstVideoFormatInfo *from,
    const GstVideoFormatInfo *to)
{
  SelLayout layout;

  if (sel_converter_is_fast (from) && sel_converter_is_fast (to))
    return TRUE;
  if (job->converts || !(job->orientation & SEL_ORIENTATION_TRANSPOSE))
    return !job->converts;
  sel_layout_init (&layout, from, sel_job_is_filtered (job, from));
  return !layout.unpacked && !sel_plane_layout_is_mixed (&layout.planes[0]);
}
