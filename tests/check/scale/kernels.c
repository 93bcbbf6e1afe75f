/* Compares a vector tier with C on random planes. Needs no GLib, so that it can
 * be cross-built with nothing but a compiler.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "gst/convert/resampler.h"
#include "gst/convert/simd/arithmetic.h"
#include "tests/check/scale/guarded.h"

/* Every host has ORC; scripts/test-neon names another tier. */
#ifndef TIER
#define TIER sel_kernels_orc
#endif

#define N_TRIALS 3000

typedef struct {
  SelDepth depth;
  SelScaling across, down;
  SelRowMap map;
  SelAxis rows;
  int n_rows, padding;
  bool to_words;
} Plane;

static uint64_t seed = 1;

static int
pick (int low, int high)
{
  return low + (int) (noise_next (&seed) % (high - low + 1));
}

static SelAxis
random_axis (int count, double ratio)
{
  double start = ratio / 2 - 0.5 + (pick (0, 1) ? pick (-99, 99) / 128.0 : 0);

  return (SelAxis){ (int64_t) (start * SEL_POSITION_ONE),
    (int64_t) (ratio * SEL_POSITION_ONE), count };
}

/* Pixels of one to four samples, or Y U Y V. */
static void
random_row (Plane *plane)
{
  bool packed_yuv = pick (0, 4) == 0;
  int n_lanes = packed_yuv ? 4 : pick (1, 4);
  int source_groups = pick (32, 400) / n_lanes + 1;
  int groups = pick (0, 5) ? pick (1, 300) / n_lanes + 1 : source_groups / 2;
  double ratio = (double) source_groups / groups;
  SelAxis axis = random_axis (source_groups, ratio);

  /* Mirrored. */
  if (!packed_yuv && pick (0, 5) == 0)
    axis = (SelAxis){ axis.start + (groups - 1) * axis.step, -axis.step,
      axis.count };
  plane->across.ratio = ratio;
  plane->map = (SelRowMap){ source_groups * n_lanes, groups, n_lanes };
  for (int i = 0; i < n_lanes; i++) {
    SelAxis luma = { axis.start + i / 2 * axis.step, 2 * axis.step,
      2 * axis.count };

    plane->map.lanes[i] = packed_yuv && i % 2 == 0
        ? (SelLane){ 0, 2, luma }
        : (SelLane){ i, n_lanes, axis };
  }
}

static Plane
random_plane (void)
{
  Plane plane = { { 8 } };
  int source_rows = pick (1, 60);

  if (pick (0, 3) == 0) {
    plane.depth.bits = pick (9, 16);
    plane.depth.shift = pick (0, 1) * (16 - plane.depth.bits);
    plane.depth.swapped = pick (0, 1);
  }
  plane.across.method = plane.down.method =
      pick (0, 1) ? SEL_METHOD_BILINEAR : pick (0, SEL_METHOD_MITCHELL);
  plane.n_rows = pick (1, 70);
  plane.to_words = plane.depth.bits == 8 &&
      plane.across.method == SEL_METHOD_BILINEAR && pick (0, 2) == 0;
  plane.padding = pick (0, 5) * (plane.to_words ? 2 : 1);
  plane.down.ratio = (double) source_rows / plane.n_rows;
  plane.rows = random_axis (source_rows, plane.down.ratio);
  random_row (&plane);
  return plane;
}

static Guarded
new_rows (const Plane *plane, int length, int n_rows, int trial, int *stride)
{
  *stride = length * sel_sample_size (plane->depth) + plane->padding;
  return guarded_new (*stride * n_rows - plane->padding, trial);
}

/* Returns the output, and counts the engine if @kernels did the work. */
static Guarded
scale (const SelKernels *kernels, const Plane *plane, int trial, int *uses)
{
  SelFilters filters = { .prefers_words = plane->to_words };
  SelResampler resampler = { 0 };
  SelWorkspace workspace = { 0 };
  int stride, dest_stride;
  Guarded source = new_rows (
      plane, plane->map.source_length, plane->rows.count, trial, &stride);
  Guarded dest = new_rows (plane,
      plane->map.groups * plane->map.n_lanes * (plane->to_words ? 2 : 1),
      plane->n_rows, trial, &dest_stride);

  sel_filters_configure (&filters, plane->depth, plane->across, plane->down);
  sel_resampler_configure (&resampler, kernels, &filters, &plane->map);
  sel_resampler_run (&(SelOutput){ &resampler, dest.data, dest_stride }, 1,
      &workspace,
      &(SelRowSource){
          plane->rows, source.data, stride, .prefetch_end = plane->n_rows },
      0, plane->n_rows);
  uses[filters.engine] += resampler.passes == &kernels->engines[filters.engine];

  sel_workspace_clear (&workspace);
  sel_resampler_clear (&resampler);
  sel_filters_clear (&filters);
  guarded_free (&source);
  return dest;
}

/* The bytes that each step reads of an input, and writes, for a length of 1. */
static const struct {
  int in, out;
} step_sizes[SEL_N_STEPS] = { { 1, 1 }, { 1, 2 }, { 2, 1 }, { 2, 1 }, { 2, 1 },
  { 1, 2 }, { 1, 3 }, { 1, 4 }, { 4, 1 }, { 8, 4 }, { 8, 4 }, { 4, 4 } };

static bool
step_differs (SelStepKind kind, int trial)
{
  int length = pick (SEL_MIN_VECTOR_LENGTH, pick (0, 1) ? 100 : 1300);
  SelWeights weights = { .bias = kind >= SEL_STEP_WEIGH_PIXELS
        ? pick (-1000000, 4000000)
        : pick (-4000, 8000) };
  Guarded in[SEL_STEP_MAX_INPUTS], out[2];
  const uint8_t *inputs[SEL_STEP_MAX_INPUTS];

  for (int i = 0; i < SEL_STEP_MAX_INPUTS; i++) {
    in[i] = guarded_new (length * step_sizes[kind].in, trial + 2 * i);
    inputs[i] = in[i].data;
    weights.weights[i] = (int16_t) (2 * pick (-8000, 8000));
  }
  for (int i = 0; i < 2; i++) {
    out[i] = guarded_new (length * step_sizes[kind].out, trial);
    (i ? TIER.steps : &sel_steps_c)
        ->rows[kind](out[i].data, inputs, length, &weights);
  }

  bool differs = memcmp (out[0].data, out[1].data, out[0].size) != 0;

  for (int i = 0; i < SEL_STEP_MAX_INPUTS + 2; i++)
    guarded_free (i < 2 ? &out[i] : &in[i - 2]);
  return differs;
}

static bool
transposition_differs (int trial)
{
  int size = pick (1, 4), length = pick (1, 70), n_rows = pick (1, 70);
  Guarded in = guarded_new (length * n_rows * size, trial), out[2];

  for (int i = 0; i < 2; i++) {
    out[i] = guarded_new (in.size, trial + 2);
    (i ? TIER.steps : &sel_steps_c)
        ->transpose (&(SelTransposition){ out[i].data, n_rows * size, in.data,
            length * size, length, n_rows, size });
  }

  bool differs = memcmp (out[0].data, out[1].data, in.size) != 0;

  guarded_free (&in);
  guarded_free (&out[0]);
  guarded_free (&out[1]);
  return differs;
}

static int
count_wrong_steps (void)
{
  int failures = 0;

  for (int trial = 0; trial < N_TRIALS; trial++) {
    SelStepKind kind = trial / 2 % (SEL_N_STEPS + 1);

    if (kind == SEL_N_STEPS
            ? TIER.steps->transpose && transposition_differs (trial)
            : TIER.steps->rows[kind] && step_differs (kind, trial)) {
      printf ("trial %d differs: step %d\n", trial, kind);
      failures++;
    }
  }
  return failures;
}

int
main (void)
{
  int c_uses[SEL_N_ENGINES] = { 0 }, uses[SEL_N_ENGINES] = { 0 };
  int failures = 0;

  if (TIER.init)
    TIER.init ();
  for (int trial = 0; trial < N_TRIALS; trial++) {
    Plane plane = random_plane ();
    Guarded expected = scale (&sel_kernels_c, &plane, trial, c_uses);
    Guarded actual = scale (&TIER, &plane, trial, uses);

    if (memcmp (expected.data, actual.data, actual.size) != 0) {
      printf ("trial %d differs: method %d, %d bits, %d lanes, ratio %g\n",
          trial, plane.across.method, plane.depth.bits, plane.map.n_lanes,
          plane.across.ratio);
      failures++;
    }
    guarded_free (&expected);
    guarded_free (&actual);
  }

  printf ("%s: %d of %d planes differ from C\n", TIER.name, failures, N_TRIALS);
  for (int engine = 0; engine < SEL_N_ENGINES; engine++) {
    printf ("engine %d did %d of them\n", engine, uses[engine]);
    failures += uses[engine] == 0;
  }
  return failures + count_wrong_steps () ? EXIT_FAILURE : EXIT_SUCCESS;
}
