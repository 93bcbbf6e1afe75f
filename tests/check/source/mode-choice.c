/* The choice of a webcam's mode, over the mode lists of common cameras.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/v4l2/format/mode-choice.h"

#include "tests/support/suite.h"

#define USUAL \
  "Y640x480@30 Y1280x720@10 Y1920x1080@5 M640x480@30 M1280x720@30 " \
  "M1920x1080@30"
#define STILLS USUAL " Y640x360@30 Y2304x1536@2"
#define FOUR_THREE \
  "Y640x480@30 Y1280x720@10 Y2592x1944@2 M640x480@30 M1280x720@30 " \
  "M1280x960@30 M1920x1080@30 M2592x1944@15"
#define DONGLE "Y720x480@5 M1920x1080@30"
#define THERMAL "Y256x192@25 Y256x384@25"
#define INDUSTRIAL "Y640x480@60 Y2592x1944@7"

/* An output of no size is free. */
static const struct {
  const gchar *modes;
  SelSize output;
  SelRequest request;
  const gchar *chosen;
} cases[] = {
  { USUAL, { 0 }, { .zoom = 2 }, "M1920x1080@30" },
  { USUAL, { 1920, 1080 }, { .zoom = 1 }, "M1920x1080@30" },
  { USUAL, { 854, 480 }, { .zoom = 1 }, "M1280x720@30" },
  { USUAL, { 854, 480 }, { .zoom = 2 }, "M1920x1080@30" },
  { USUAL, { 320, 240 }, { .zoom = 1 }, "Y640x480@30" },
  { USUAL, { 640, 480 }, { .zoom = 4 }, "Y640x480@30" },
  { USUAL, { 224, 224 }, { .zoom = 1, .fit = SEL_FIT_FILL }, "Y640x480@30" },
  { USUAL, { 700, 700 }, { .zoom = 1, .fit = SEL_FIT_FILL }, "M1280x720@30" },
  { USUAL, { 720, 1280 },
      { .zoom = 1, .orientation = SEL_ORIENTATION_TRANSPOSE }, "M1280x720@30" },
  { USUAL, { 666, 402 }, { { 101, 51, 333, 201 }, .zoom = 1 },
      "M1920x1080@30" },
  { USUAL, { 200, 200 }, { { 600, 200, 600, 600 }, .zoom = 1 }, "Y640x480@30" },
  { USUAL, { 200, 200 }, { { 0, 0, 600, 600 }, .zoom = 1 }, "M1280x720@30" },
  { STILLS, { 0 }, { .zoom = 2 }, "M1920x1080@30" },
  { STILLS, { 320, 180 }, { .zoom = 1.5 }, "Y640x360@30" },
  { STILLS, { 100, 100 }, { { 0, 0, 100, 100 }, .zoom = 1 }, "Y2304x1536@2" },
  { FOUR_THREE, { 1280, 720 }, { .zoom = 1.1 }, "M1920x1080@30" },
  { FOUR_THREE, { 640, 480 }, { .zoom = 2 }, "M1280x960@30" },
  { FOUR_THREE, { 640, 480 }, { .zoom = 3 }, "M2592x1944@15" },
  { FOUR_THREE, { 0 }, { .zoom = 2 }, "M2592x1944@15" },
  { DONGLE, { 640, 480 }, { .zoom = 1 }, "M1920x1080@30" },
  { DONGLE, { 720, 480 }, { .zoom = 2 }, "Y720x480@5" },
  { THERMAL, { 512, 384 }, { .zoom = 1 }, "Y256x192@25" },
  { THERMAL, { 256, 192 }, { .zoom = 2 }, "Y256x192@25" },
  { INDUSTRIAL, { 1280, 960 }, { .zoom = 1 }, "Y640x480@60" },
  { "Y640x480@30 Y1280x720@10", { 64, 64 }, { { 0, 0, 64, 64 }, .zoom = 1 },
      "Y1280x720@10" },
};

static SelModeOption
parse (gchar *name)
{
  SelModeOption option = { .is_jpeg = *name == 'M' };

  option.size.w = (gint) strtol (name + 1, &name, 10);
  option.size.h = (gint) strtol (name + 1, &name, 10);
  option.rate = strtod (name + 1, NULL);
  return option;
}

GST_START_TEST (the_mode_is_chosen_by_rate_shape_detail_and_cost)
{
  g_auto (GStrv) names = g_strsplit (cases[__i__].modes, " ", -1);
  guint count = g_strv_length (names);
  SelModeOption options[16];
  SelModeNeed need = { .request = &cases[__i__].request,
    cases[__i__].request.crop };

  for (guint i = 0; i < count; i++) {
    options[i] = parse (names[i]);
    if (options[i].size.w * options[i].size.h > need.bounds.w * need.bounds.h)
      need.bounds = options[i].size;
  }
  for (guint i = 0; i < count; i++)
    options[i].output = (SelDisplaySize){ cases[__i__].output.w
          ? cases[__i__].output
          : sel_mode_largest_usable (options, count),
      SEL_ASPECT_SQUARE };
  if (need.request->zoom != 1)
    need.base = sel_mode_find_base (options, count, &need);

  gint chosen = sel_mode_choose (options, count, &need);

  fail_unless_equals_string (
      chosen < 0 ? "none" : names[chosen], cases[__i__].chosen);
}
GST_END_TEST

CHECK_MAIN (mode_choice)
{
  add_table_test (
      tests, the_mode_is_chosen_by_rate_shape_detail_and_cost, cases);
}
