/* Chooses the kernels for this CPU.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/scale/tiers.h"

const SelKernels *
sel_tier_choose (void)
{
  return &sel_kernels_c;
}
