/* The inner loops after scaling: colour, packing and transposition.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SEL_STEP_MAX_INPUTS 4

/* The precision of a weight for words, and of the sums of their products. */
#define SEL_WORD_WEIGHT_BITS 13
#define SEL_WORD_SUM_BITS 5

/* The precision of a weight for the bytes of a pixel. */
#define SEL_PIXEL_WEIGHT_BITS 14

/* Each makes one row from rows of the same length. c/steps.c defines the
 * arithmetic, and every tier gives its bytes. */
typedef enum {
  SEL_STEP_COPY,
  /* Bytes to words: 256 times their distance from 128. */
  SEL_STEP_WIDEN,
  /* A byte from the weighted words of one, two or three rows. */
  SEL_STEP_WEIGH_1,
  SEL_STEP_WEIGH_2,
  SEL_STEP_WEIGH_3,
  /* Takes a byte from each of two, three or four rows in turn. */
  SEL_STEP_MERGE_2,
  SEL_STEP_MERGE_3,
  SEL_STEP_MERGE_4,
  /* The rest are for pixels of four bytes. This makes one byte of each. */
  SEL_STEP_WEIGH_PIXELS,
  /* The mean of two rows at half their width: between each two pixels, or
   * around the first of them. */
  SEL_STEP_HALVE_PIXELS,
  SEL_STEP_HALVE_COSITED_PIXELS,
  /* Sets the bits of the bias in each. */
  SEL_STEP_MASK_PIXELS,
  SEL_N_STEPS,
} SelStepKind;

/* Weights for words are even, since NEON doubles their products. */
typedef struct {
  int16_t weights[SEL_STEP_MAX_INPUTS];
  int32_t bias;
} SelWeights;

/* @length counts the samples or pixels that are read of one input; where they
 * are halved, those that are written. */
typedef void (*SelStepFunc) (uint8_t *dest, const uint8_t *const *inputs,
    int length, const SelWeights *weights);

/* Weighs the words of Y, U and V for three lanes of a pixel, and merges them:
 * the same bytes as those steps give one by one. The middle lane weighs all
 * three, and each other lane Y and one more. */
typedef struct {
  /* Y, what the first lane weighs, and what the last does. */
  const uint8_t *inputs[3];
  SelWeights first, middle, last;
  /* 3 or 4 bytes; the spare one is opaque, and may come first. */
  int pixel_size;
  bool leads_with_spare;
} SelRgbStep;

/* @n_rows rows of @length groups of bytes, to become columns at @dest. */
typedef struct {
  uint8_t *dest;
  ptrdiff_t dest_stride;
  const uint8_t *source;
  ptrdiff_t source_stride;
  int length, n_rows, group_size;
} SelTransposition;

/* What is NULL is left to C, as are rows under SEL_MIN_VECTOR_LENGTH. */
typedef struct {
  SelStepFunc rows[SEL_N_STEPS];
  void (*transpose) (const SelTransposition *job);
  /* Only ever a short cut, which C lacks. */
  void (*to_rgb) (uint8_t *dest, const SelRgbStep *step, int length);
} SelStepKernels;

extern const SelStepKernels sel_steps_c, sel_steps_orc, sel_steps_avx2,
    sel_steps_neon;
