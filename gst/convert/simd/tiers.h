/* Chooses the kernels for this CPU.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "gst/convert/simd/kernels.h"

/* The tier that GST_V4L2SEL_CPU names, or else the fastest that runs here. */
const SelKernels *sel_tier_choose (void);
