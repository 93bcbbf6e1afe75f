/* Memory that is kept from frame to frame.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <stddef.h>

#define SEL_CACHE_LINE 64

/* Starts all zero. */
typedef struct {
  void *data;
  size_t size;
} SelScratch;

/* At least @size initialised bytes that start on a cache line. Growing loses
 * the content, and aborts without memory as g_malloc() does. */
void *sel_scratch_reserve (SelScratch *scratch, size_t size);
void sel_scratch_clear (SelScratch *scratch);

/* The code below the scaler builds without GLib, so that it can be tested on
 * other CPUs with nothing but a cross compiler. These stand in for it. */

static inline int
sel_min (int a, int b)
{
  return a < b ? a : b;
}

static inline int
sel_max (int a, int b)
{
  return a > b ? a : b;
}

static inline int
sel_clamp (int value, int low, int high)
{
  return sel_max (low, sel_min (value, high));
}

static inline int
sel_round_up (int value, int step)
{
  return (value + step - 1) / step * step;
}
