/* Chooses the kernels for this CPU.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/convert/simd/tiers.h"

#include <gst/gst.h>

GST_DEBUG_CATEGORY_STATIC (scale_debug);
#define GST_CAT_DEFAULT scale_debug

#define MAX_TIERS 3

/* Those that run here, the fastest first. */
static gint
list_tiers (const SelKernels **tiers)
{
  gint n_tiers = 0;

#ifdef SEL_HAVE_AVX2
  if (__builtin_cpu_supports ("avx2"))
    tiers[n_tiers++] = &sel_kernels_avx2;
#elif defined(SEL_HAVE_NEON)
  tiers[n_tiers++] = &sel_kernels_neon;
#endif
  tiers[n_tiers++] = &sel_kernels_orc;
  tiers[n_tiers++] = &sel_kernels_c;
  return n_tiers;
}

static void
init_debug (void)
{
  static gsize done;

  if (g_once_init_enter (&done)) {
    GST_DEBUG_CATEGORY_INIT (
        scale_debug, "v4l2selscale", 0, "Software crop and scale");
    g_once_init_leave (&done, 1);
  }
}

/* Only when it is used, since ORC takes milliseconds to compile. */
static void
init_tier (const SelKernels *tier, gint rank)
{
  static gsize done[MAX_TIERS];

  if (tier->init && g_once_init_enter (&done[rank])) {
    tier->init ();
    g_once_init_leave (&done[rank], 1);
  }
}

const SelKernels *
sel_tier_choose (void)
{
  const gchar *wanted = g_getenv ("GST_V4L2SEL_CPU");
  const SelKernels *tiers[MAX_TIERS];
  gint n_tiers = list_tiers (tiers), chosen = 0;

  init_debug ();
  if (wanted && *wanted) {
    chosen = n_tiers - 1;
    while (chosen > 0 && !g_str_equal (wanted, tiers[chosen]->name))
      chosen--;
    if (!g_str_equal (wanted, tiers[chosen]->name))
      GST_WARNING ("GST_V4L2SEL_CPU=%s is no tier of this CPU", wanted);
  }
  GST_INFO ("using the %s kernels", tiers[chosen]->name);
  init_tier (tiers[chosen], chosen);
  return tiers[chosen];
}
