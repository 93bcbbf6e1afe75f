/* Memory that is kept from frame to frame.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/scratch.h"

#include <stdlib.h>
#include <string.h>

void *
sel_scratch_reserve (SelScratch *scratch, size_t size)
{
  if (size <= scratch->size)
    return scratch->data;

  /* With room to spare, or a zoom would allocate on every frame. */
  size += size / 2;
  free (scratch->data);
  if (posix_memalign (&scratch->data, SEL_CACHE_LINE, size) != 0)
    abort ();
  scratch->size = size;
  return memset (scratch->data, 0, size);
}

void
sel_scratch_clear (SelScratch *scratch)
{
  free (scratch->data);
  *scratch = (SelScratch){ 0 };
}
