/* Asks for the next rows of the source while these are computed.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/simd/prefetch.h"

static int
divide_up (int value, int divisor)
{
  return (value + divisor - 1) / divisor;
}

void
sel_prefetch_start (SelPrefetch *ahead, int row_size, int64_t work)
{
  int n_groups = sel_max (divide_up (ahead->n_rows, SEL_PREFETCH_STREAMS), 1);
  int last_offset = sel_max (row_size - 1 - SEL_CACHE_LINE, 0);
  int n_periods = n_groups * (divide_up (last_offset, SEL_PREFETCH_BYTES) + 1);
  int64_t period = work / n_periods + 1;

  ahead->period = period < INT_MAX ? (int) period : INT_MAX;
  ahead->credit = ahead->offset = ahead->first = 0;
  ahead->last_offset = last_offset;
  ahead->end = ahead->streams = divide_up (ahead->n_rows, n_groups);
}
