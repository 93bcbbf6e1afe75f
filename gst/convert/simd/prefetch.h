/* Asks for the next rows of the source while these are computed.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <limits.h>
#include <stdint.h>

#include "gst/convert/scratch.h"

/* Most jobs wait for memory, which delivers several rows side by side about
 * twice as fast as one after the other. */
#define SEL_PREFETCH_STREAMS 8
#define SEL_PREFETCH_MAX_ROWS 512
#define SEL_PREFETCH_BYTES (2 * SEL_CACHE_LINE)

/* Kernels report their work, in samples times taps, and each @period of it
 * fetches SEL_PREFETCH_BYTES more of a few rows. */
typedef struct {
  int credit, period;
  int offset, last_offset;
  /* The rows that are under way, and how many are taken at once. */
  int first, end, streams;
  int n_rows;
  const uint8_t *rows[SEL_PREFETCH_MAX_ROWS];
} SelPrefetch;

static inline void
sel_prefetch_add_row (SelPrefetch *ahead, const uint8_t *row)
{
  if (ahead->n_rows < SEL_PREFETCH_MAX_ROWS)
    ahead->rows[ahead->n_rows++] = row;
}

/* Spreads the rows that were added, each of @row_size bytes, over @work. */
void sel_prefetch_start (SelPrefetch *ahead, int row_size, int64_t work);

/* Inline, because a call would cost a kernel its vector registers. */
static inline __attribute__ ((always_inline)) void
sel_prefetch_advance (SelPrefetch *ahead, int work)
{
  ahead->credit -= work;
  while (__builtin_expect (ahead->credit < 0, 0)) {
    const uint8_t *const *row = ahead->rows + ahead->first;
    const uint8_t *const *end = ahead->rows + ahead->end;
    ptrdiff_t offset = ahead->offset;

    for (; row < end; row++) {
      __builtin_prefetch (*row + offset);
      __builtin_prefetch (*row + offset + SEL_CACHE_LINE);
    }
    ahead->credit += ahead->period;
    ahead->offset =
        sel_min ((int) offset + SEL_PREFETCH_BYTES, ahead->last_offset);
    if (offset == ahead->last_offset) {
      ahead->offset = 0;
      ahead->first = ahead->end;
      ahead->end = sel_min (ahead->end + ahead->streams, ahead->n_rows);
      if (ahead->first == ahead->end)
        ahead->credit = ahead->period = INT_MAX;
    }
  }
}
