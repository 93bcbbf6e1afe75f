/* Each profile answers as the driver that it stands for.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/sim/check/client.h"

#include <linux/media.h>
#include <linux/v4l2-subdev.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#define ODD RECT (101, 51, 333, 201)
#define GE V4L2_SEL_FLAG_GE
#define LE V4L2_SEL_FLAG_LE
#define TRY V4L2_SUBDEV_FORMAT_TRY
#define ACTIVE V4L2_SUBDEV_FORMAT_ACTIVE

GST_START_TEST (worked_example_of_the_specification)
{
  Client client = client_open ("spec-example");

  assert_rect (client_set_format (&client, 0, 300, 225), 0, 0, 304, 224);
  assert_rect (client_target (&client, CROP), 0, 0, 608, 224);
  assert_ok (client_select (&client, CROP, 0, RECT (0, 0, 608, 456)));
  assert_rect (client_target (&client, CROP), 0, 0, 608, 384);
  assert_rect (client_size (&client), 0, 0, 304, 192);
}
GST_END_TEST;

/* What a driver makes of ODD. */
static const struct {
  const gchar *spec;
  guint32 flags;
  gint error;
  SimRect crop;
} answers[] = {
  { "good", GE | LE, 0, { 101, 51, 333, 201 } },
  { "good,crop-align=4x4", GE, 0, { 100, 48, 336, 204 } },
  { "good,crop-align=4x4", LE, 0, { 104, 52, 328, 200 } },
  { "good,crop-align=4x4", GE | LE, ERANGE },
  { "good,units=2x1", 0, 0, { 100, 51, 334, 201 } },
  { "good,ignores=set", 0, 0, { 0, 0, 1280, 720 } },
  { "good,fail=S_SELECTION:ENODATA", 0, ENODATA },
  { "good,busy=1", 0, EBUSY },
  { "rounding", GE | LE, 0, { 96, 48, 320, 200 } },
  { "no-crop", 0, ENOTTY },
  { "legacy", 0, ENOTTY },
  { "uvcvideo", 0, ENOTTY },
  { "v4l2loopback", 0, ENOTTY },
  { "unicam", 0, ENOTTY },
  { "sun6i-csi", 0, ENOTTY },
  { "imx6-csi", 0, ENOTTY },
  { "imx7-csi", 0, ENOTTY },
  { "cx231xx", 0, EINVAL },
  { "stm32-dcmi", 0, 0, { 101, 51, 333, 201 } },
  { "rcar-vin-gen3", 0, 0, { 101, 51, 333, 201 } },
  { "old-mplane,selection-types=plain", 0, EINVAL },
  { "bttv", GE | LE, 0, { 101, 52, 333, 202 } },
  { "am437x-vpfe", 0, 0, { 101, 51, 320, 201 } },
  { "am437x-vpfe", GE, ERANGE },
  { "m2m", 0, 0, { 102, 52, 333, 201 } },
  { "vim2m", 0, ENOTTY },
  { "rockchip-rga", 0, 0, { 101, 51, 333, 201 } },
  { "rockchip-rga,crop-min=400x34", 0, EINVAL },
  { "dw100", GE, 0, { 101, 27, 333, 249 } },
  { "bcm2835-codec", 0, 0, { 0, 0, 333, 201 } },
  { "bcm2835-codec-old", 0, 0, { 0, 0, 0, 0 } },
  { "exynos-gsc,max-enlarge=2", 0, EINVAL },
  { "mtk-mdp", 0, 0, { 100, 51, 333, 201 } },
};

GST_START_TEST (an_odd_crop)
{
  Client client = client_open (answers[__i__].spec);
  struct v4l2_format probe = { client_output (&client).type };

  if (client_call (client.fd, VIDIOC_G_FMT, &probe) == 0)
    client = client_output (&client);
  assert_error (client_select (&client, CROP, answers[__i__].flags, ODD),
      answers[__i__].error);
  if (answers[__i__].error == 0)
    client_assert_rect (
        client_target (&client, CROP), answers[__i__].crop, __LINE__);
}
GST_END_TEST;

GST_START_TEST (crop_and_format_change_each_other)
{
  Client client = client_open ("bttv");

  assert_rect (
      client_target (&client, V4L2_SEL_TGT_CROP_DEFAULT), 186, 46, 924, 576);
  assert_ok (client_select (&client, CROP, 0, RECT (200, 100, 400, 300)));
  assert_rect (client_size (&client), 0, 0, 400, 300);
  client_set_format (&client, 0, 640, 480);
  assert_rect (client_target (&client, CROP), 200, 100, 640, 480);

  client = client_open ("rcar-vin");
  assert_ok (client_select (&client, CROP, 0, ODD));
  client_set_format (&client, 0, 640, 480);
  assert_rect (client_target (&client, CROP), 101, 51, 333, 201);

  client = client_open ("rcar-vin-gen3");
  assert_ok (client_select (&client, CROP, 0, ODD));
  client_set_format (&client, 0, 640, 480);
  assert_rect (client_target (&client, CROP), 0, 0, 640, 480);

  client = client_open ("imx7-csi");
  assert_rect (client_set_format (&client, 0, 334, 200), 0, 0, 336, 200);
  assert_rect (client_target (&client, COMPOSE), 0, 0, 334, 200);

  client = client_open ("imx6-csi");
  assert_rect (client_set_format (&client, 0, 334, 200), 0, 0, 1280, 720);

  client = client_open ("am437x-vpfe");
  assert_ok (client_select (&client, CROP, 0, RECT (100, 100, 320, 200)));
  assert_ok (client_select (&client, CROP, 0, RECT (0, 0, 1280, 720)));
  assert_rect (client_target (&client, CROP), 100, 100, 320, 200);

  client = client_open ("uvcvideo");
  assert_rect (client_set_format (&client, 0, 1200, 700), 0, 0, 1280, 720);
  assert_rect (
      client_target (&client, V4L2_SEL_TGT_CROP_BOUNDS), 0, 0, 1280, 720);
}
GST_END_TEST;

GST_START_TEST (legacy_crop_outlasts_the_file)
{
  Client client = client_open ("legacy");
  struct v4l2_crop crop = { CAPTURE, { 10, 20, 300, 200 } };

  assert_ok (client_call (client.fd, VIDIOC_S_CROP, &crop));
  close (client.fd);
  client = client_open (NULL);
  assert_rect (client_size (&client), 0, 0, 300, 200);
  assert_rect (sim_state (VIDEO0).crop, 10, 20, 300, 200);
}
GST_END_TEST;

static gboolean
inside (SimRect outer, SimRect inner)
{
  return inner.w > 0 && inner.h > 0 && inner.x >= outer.x &&
      inner.y >= outer.y && inner.x + inner.w <= outer.x + outer.w &&
      inner.y + inner.h <= outer.y + outer.h;
}

static gchar *
random_spec (GRand *rand)
{
  static const gchar *const choices[][4] = {
    { "scaler=0", "scaler=1", "scaler=1,factors=1 2 4",
        "scaler=1,max-shrink=3,max-enlarge=1" },
    { "crop=0", "crop=1", "crop=1,shrink-only=1",
        "crop=1,crop-align=16x3+4+2,crop-min=48x32" },
    { "", "", "compose=1", "compose=1,compose-align=8x2,stale-compose=1" },
    { "", "formats=NV12", "formats=GREY", "size-align=16x16" },
    { "", "bounds=640x480", "bounds=333x201",
        "bounds=701x500-7+9,default-crop=640x480+20+12" },
    { "", "", "on-format=keep", "on-format=reset" },
    { "", "", "on-crop=keep", "on-crop=reset" },
    { "", "rounding=down", "rounding=outward", "rounding=inward" },
  };
  GString *spec = g_string_new ("paced=0");

  for (gsize i = 0; i < G_N_ELEMENTS (choices); i++)
    g_string_append_printf (
        spec, ",%s", choices[i][g_rand_int_range (rand, 0, 4)]);
  return g_string_free (spec, FALSE);
}

GST_START_TEST (random_drivers_stay_consistent)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);

  for (gint i = 0; i < 3000; i++) {
    g_autofree gchar *spec = random_spec (rand);
    Client client = client_open (spec);
    SimState state;

    for (gint step = 0; step < 3; step++) {
      SimRect rect;

      rect.x = g_rand_int_range (rand, -50, 800);
      rect.y = g_rand_int_range (rand, -50, 600);
      rect.w = g_rand_int_range (rand, 0, 800);
      rect.h = g_rand_int_range (rand, 0, 600);
      if (g_rand_int_range (rand, 0, 3) == 0)
        client_set_format (&client, 0, rect.w, rect.h);
      else
        client_select (
            &client, g_rand_boolean (rand) ? CROP : COMPOSE, 0, rect);
    }
    state = sim_state (VIDEO0);
    if (!inside (state.bounds, state.crop) ||
        !inside (RECT (0, 0, state.width, state.height), state.compose) ||
        (strstr (spec, "scaler=0") &&
            (state.crop.w != state.compose.w ||
                state.crop.h != state.compose.h)))
      ck_abort_msg ("round %d: %s", i, spec);
    close (client.fd);
  }
}
GST_END_TEST;

static gint
select_pad (gint fd, guint32 which, guint32 pad, guint32 target, SimRect rect)
{
  struct v4l2_subdev_selection selection = { which, pad, target, 0,
    { rect.x, rect.y, rect.w, rect.h } };

  return client_call (fd, VIDIOC_SUBDEV_S_SELECTION, &selection);
}

static gint
size_pad (gint fd, guint32 pad, gint width, gint height)
{
  struct v4l2_subdev_format format = { ACTIVE, pad, { width, height } };

  return client_call (fd, VIDIOC_SUBDEV_S_FMT, &format);
}

static gint
open_subdev (gint number)
{
  g_autofree gchar *path = g_strdup_printf ("/dev/v4l-subdev%d", number);

  return open (path, O_RDWR);
}

GST_START_TEST (links_are_checked_at_streamon)
{
  Client client = client_open ("graph,paced=0");
  gint scaler = open_subdev (2);

  assert_ok (select_pad (scaler, TRY, 0, CROP, ODD));
  assert_rect (sim_state ("Scaler").crop, 0, 0, 1280, 720);
  assert_ok (select_pad (scaler, ACTIVE, 0, CROP, RECT (100, 50, 320, 200)));
  assert_ok (size_pad (scaler, 1, 320, 200));
  assert_error (client_start (&client), EPIPE);
  assert_ok (client_stop (&client));
  client_set_format (&client, 0, 320, 200);
  assert_ok (client_start (&client));
  fail_if (client_compare (&client, GST_VIDEO_FORMAT_YUY2, SIM_PATTERN_HASH,
               (SimWindow){ 100, 50, 320, 200 })
               .max > 0);
  assert_error (select_pad (scaler, ACTIVE, 0, CROP, ODD), EBUSY);
  ck_assert_int_eq (sim_violations (SIM_RULE_ANY), 0);

  client = client_open ("graph-mismatched");
  assert_error (client_start (&client), EPIPE);
  client = client_open ("rp1-cfe,size=64x64");
  assert_error (client_start (&client), EINVAL);
}
GST_END_TEST;

GST_START_TEST (subdevices_have_their_quirks)
{
  sim_load ("imx219");
  assert_error (select_pad (open_subdev (0), TRY, 0, CROP, ODD), ENOTTY);
  assert_ok (size_pad (open_subdev (0), 0, 1920, 1080));
  assert_rect (sim_state ("imx219").crop, 688, 700, 1920, 1080);

  sim_load ("imx296");
  assert_ok (select_pad (open_subdev (0), ACTIVE, 0, CROP, ODD));
  assert_rect (sim_state ("imx296").crop, 104, 52, 336, 204);
  assert_ok (size_pad (open_subdev (0), 0, 168, 102));
  assert_rect (sim_state ("imx296").source_crop, 0, 0, 336, 204);
  ck_assert_int_eq (sim_violations (SIM_RULE_TRY_FIRST), 1);

  sim_load ("rkisp1");
  assert_ok (select_pad (open_subdev (2), ACTIVE, 0, CROP, ODD));
  assert_rect (sim_state ("rkisp1_resizer_mainpath").crop, 102, 51, 334, 201);

  sim_load ("imx8-isi");
  assert_ok (select_pad (open_subdev (2), ACTIVE, 1, CROP, ODD));
  assert_ok (
      select_pad (open_subdev (2), ACTIVE, 0, COMPOSE, RECT (0, 0, 640, 360)));
  assert_rect (sim_state ("mxc_isi").source_crop, 0, 0, 640, 360);
  assert_ok (select_pad (open_subdev (2), ACTIVE, 1, CROP, ODD));
  assert_equals_float (sim_state ("mxc_isi").shown.x, 202);

  sim_load ("graph-read-only");
  assert_ok (select_pad (open_subdev (2), TRY, 0, CROP, ODD));
  assert_error (select_pad (open_subdev (2), ACTIVE, 0, CROP, ODD), EPERM);
}
GST_END_TEST;

GST_START_TEST (the_topology_names_each_node)
{
  struct media_v2_interface interfaces[3];
  struct media_v2_topology topology = { .num_interfaces = 2,
    .ptr_interfaces = (guintptr) interfaces };
  struct stat node;
  gint media;

  sim_load ("good;graph-disabled");
  media = open ("/dev/media0", O_RDONLY);
  assert_error (client_call (media, MEDIA_IOC_G_TOPOLOGY, &topology), ENOSPC);
  assert_ok (client_call (media, MEDIA_IOC_G_TOPOLOGY, &topology));
  ck_assert_int_eq (topology.num_entities, 3);
  ck_assert_int_eq (topology.num_links, 5);
  assert_ok (stat ("/dev/video1", &node));
  fail_unless (node.st_rdev ==
      makedev (interfaces[0].devnode.major, interfaces[0].devnode.minor));
}
GST_END_TEST;

GST_START_TEST (broken_rules_are_counted)
{
  Client client = client_open ("bttv,fragile-try=1");
  struct v4l2_selection dirty = { CAPTURE, .reserved[8] = 1 };
  struct v4l2_format format = { CAPTURE };

  assert_ok (client_start (&client));
  assert_error (client_select (&client, CROP, 0, ODD), EBUSY);
  ck_assert_int_eq (sim_violations (SIM_RULE_ANY), 0);
  assert_error (client_select (&client, CROP, 0, ODD), EBUSY);
  assert_ok (client_call (client.fd, VIDIOC_G_SELECTION, &dirty));
  assert_ok (client_call (client.fd, VIDIOC_TRY_FMT, &format));
  assert_ok (client_stop (&client));
  assert_ok (client_select (&client, CROP, 0, ODD));
  ck_assert_int_eq (sim_violations (SIM_RULE_BLIND_RETRY), 1);
  ck_assert_int_eq (sim_violations (SIM_RULE_ANY), 3);
  ck_assert_int_eq (sim_count (VIDEO0, VIDIOC_S_SELECTION), 3);
}
GST_END_TEST;

static Suite *
drivers_suite (void)
{
  Suite *suite = suite_create ("simulated drivers");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_test (tests, worked_example_of_the_specification);
  tcase_add_loop_test (tests, an_odd_crop, 0, G_N_ELEMENTS (answers));
  tcase_add_test (tests, crop_and_format_change_each_other);
  tcase_add_test (tests, legacy_crop_outlasts_the_file);
  tcase_add_test (tests, random_drivers_stay_consistent);
  tcase_add_test (tests, links_are_checked_at_streamon);
  tcase_add_test (tests, subdevices_have_their_quirks);
  tcase_add_test (tests, the_topology_names_each_node);
  tcase_add_test (tests, broken_rules_are_counted);
  return suite;
}

GST_CHECK_MAIN (drivers);
