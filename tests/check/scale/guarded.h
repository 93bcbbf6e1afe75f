/* Noise between two pages that fault when touched. Needs no GLib.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct {
  uint8_t *data;
  size_t size;
  uint8_t *mapping;
  size_t mapping_size;
} Guarded;

/* The data starts right after a guard if @seed is even, and else ends right
 * before one. */
Guarded guarded_new (size_t size, uint32_t seed);
void guarded_free (Guarded *guarded);

/* The next of a sequence of random numbers. */
uint32_t noise_next (uint64_t *state);
