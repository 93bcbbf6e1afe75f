/* Noise between two pages that fault when touched. Needs no GLib.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/scale/guarded.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

uint32_t
noise_next (uint64_t *state)
{
  *state = *state * UINT64_C (6364136223846793005) + 1;
  return (uint32_t) (*state >> 32);
}

Guarded
guarded_new (size_t size, uint32_t seed)
{
  size_t page = sysconf (_SC_PAGESIZE);
  size_t usable = (size + page - 1) / page * page;
  uint8_t *mapping = mmap (
      NULL, usable + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  uint64_t state = seed;

  if (mapping == MAP_FAILED ||
      mprotect (mapping + page, usable, PROT_READ | PROT_WRITE) != 0)
    abort ();

  uint8_t *data = mapping + page + (seed % 2 ? usable - size : 0);

  for (size_t i = 0; i < size; i++)
    data[i] = noise_next (&state) >> 24;
  return (Guarded){ data, size, mapping, usable + 2 * page };
}

void
guarded_free (Guarded *guarded)
{
  munmap (guarded->mapping, guarded->mapping_size);
}
