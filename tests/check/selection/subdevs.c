/* Cropping on sub-devices, and leaving the media graph as it was found.
 * SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/check/selection/fixture.h"

/* In the `graph` profiles. */
#define SENSOR "/dev/v4l-subdev0"
#define SCALER "/dev/v4l-subdev2"
#define BOTH_CROP "graph,Sensor.crop=1"

#define MAX_ENTITIES 3

typedef struct {
  SimState entities[MAX_ENTITIES];
} Graph;

static Graph
read_graph (void)
{
  Graph graph = { 0 };

  for (guint i = 0; i < MAX_ENTITIES; i++) {
    g_autofree gchar *path = g_strdup_printf ("/dev/v4l-subdev%u", i);

    if (g_file_test (path, G_FILE_TEST_EXISTS))
      graph.entities[i] = sim_state (path);
  }
  fail_unless (graph.entities[0].width > 0);
  return graph;
}

static void
assert_graph_is (const Graph *before)
{
  Graph now = read_graph ();

  for (guint i = 0; i < MAX_ENTITIES; i++) {
    const SimState *a = &now.entities[i], *b = &before->entities[i];

    assert_rect_is (rect_of (a->bounds), rect_of (b->bounds));
    assert_rect_is (rect_of (a->crop), rect_of (b->crop));
    assert_rect_is (rect_of (a->compose), rect_of (b->compose));
    assert_rect_is (rect_of (a->source_crop), rect_of (b->source_crop));
    fail_unless_equals_int (a->format, b->format);
    fail_unless_equals_int (a->quantization, b->quantization);
  }
}

static const struct {
  const gchar *profile, *properties, *cropper;
} croppers[] = {
  { "graph", "", "Scaler" },
  { "graph", "subdev=Scaler", "Scaler" },
  { "graph", "subdev=" SCALER, "Scaler" },
  { "graph", "subdev=Scaler subdev-pad=0", "Scaler" },
  { "graph", "backend=hardware", "Scaler" },
  { "graph,Scaler.stream=2", "subdev-stream=2", "Scaler" },
  { "graph,Scaler.stream=2,Bridge.stream=2,Sensor.crop=1",
      "subdev=Sensor subdev-stream=2", "Sensor" },
  { "graph,Bridge.has-node=0", "", "Scaler" },
  { BOTH_CROP ",Scaler.source-code=0x100a", "subdev=Sensor", "Sensor" },
  { BOTH_CROP ",Scaler.ignores=set", "", "Sensor" },
  { "rkisp1-imx8mp", "", "rkisp1_isp" },
  { "graph-legacy", "", "Scaler" },
  { BOTH_CROP, "", "Scaler" },
  { BOTH_CROP, "subdev=Sensor", "Sensor" },
  { BOTH_CROP ",Scaler.crop=0", "", "Sensor" },
  { "rkisp1", "", "rkisp1_resizer_mainpath" },
  { "rkisp1,Sensor.crop=1", "subdev=Sensor", "Sensor" },
  { IMX296_IN_8_BITS, "", "imx296" },
  { "unicam", "", "Sensor" },
  { "imx6-csi", "", "ipu1_csi0" },
  { "imx7-csi", "", "Sensor" },
  { "microchip-isc", "", "Sensor" },
  { "starfive-camss", "", "stf_isp" },
  { "rp1-cfe", "", "Sensor" },
};

GST_START_TEST (crops_and_restores_on_every_run)
{
  g_autofree gchar *properties =
      g_strconcat (EVEN_CROP " ", croppers[__i__].properties, NULL);

  load (croppers[__i__].profile, SIM_PATTERN_HASH);

  Graph before = read_graph ();
  g_autoptr (Run) run = source_new (properties, NULL);

  for (gint i = 0; i < 3; i++) {
    sim_reset_counts ();
    assert_cut (run, RECT (EVEN_RECT));
    run_assert_path (run->src, "hardware");
    assert_rect_is (
        rect_of (sim_state (croppers[__i__].cropper).crop), RECT (EVEN_RECT));
    run_set_state (run, i % 2 ? GST_STATE_NULL : GST_STATE_READY);
    assert_graph_is (&before);
    assert_clean (run);
    /* Any number of frames may pass while the pipeline stops. */
    fail_if (sim_count (NULL, SIM_ALL_IOCTLS) - sim_count (NULL, VIDIOC_QBUF) -
            sim_count (NULL, VIDIOC_DQBUF) >
        MAX_GRAPH_CALLS);
  }
}
GST_END_TEST;

static const struct {
  const gchar *properties;
  gboolean is_on_source;
} pads[] = { { EVEN_CROP, TRUE }, { EVEN_CROP " subdev-pad=1", TRUE },
  { EVEN_CROP " subdev-pad=0", FALSE } };

GST_START_TEST (the_pad_picks_one_of_two_crops)
{
  load ("graph,Scaler.source-crop=1,Scaler.scaler=0", SIM_PATTERN_HASH);

  g_autoptr (Run) run = source_new (pads[__i__].properties, NULL);

  assert_cut (run, RECT (EVEN_RECT));
  run_assert_path (run->src, "hardware");
  assert_rect_is (rect_of (sim_state ("Scaler").crop),
      pads[__i__].is_on_source ? RECT (0, 0, 1280, 720) : RECT (EVEN_RECT));
}
GST_END_TEST;

static const struct {
  const gchar *profile, *properties, *reason;
} obstacles[] = {
  { "graph-read-only", "", "\"Scaler\" is read-only" },
  { "graph-read-only,Scaler.missing=SUBDEV_QUERYCAP", "", "(EPERM)" },
  { "graph-shared", "", "\"Scaler\" also feeds another capture node" },
  { "graph-shared,Sensor.crop=1", "subdev=Sensor", "also feeds" },
  { "graph-disabled", "", "No sub-device" },
  { "graph", "subdev=Bridge", "\"Bridge\" cannot crop" },
  { "graph", "subdev=Scaler subdev-pad=1", "\"Scaler\" cannot crop" },
  { "graph,Scaler.busy=1", "", "(EBUSY)" },
  { "graph,Scaler.busy=1", "constraint=ge", "(EBUSY)" },
  { "graph,Scaler.fail=SUBDEV_S_SELECTION:EINVAL", "", "No sub-device" },
  { "graph,Scaler.ignores=set", "", "does not keep" },
  { BOTH_CROP ",Bridge.busy=1", "subdev=Sensor", "(EBUSY)" },
  { BOTH_CROP ",Bridge.read-only=1", "subdev=Sensor", "(EPERM)" },
  { BOTH_CROP ",Bridge.min-size=1280x720", "subdev=Sensor", "does not keep" },
  { "graph,fail=STREAMON:EPIPE@1", "", "were restored" },
  { "rp1-cfe,fail=STREAMON:EINVAL@1", "", "were restored" },
};

GST_START_TEST (software_crops_where_the_graph_cannot)
{
  g_autofree gchar *properties =
      g_strconcat (ODD_CROP " ", obstacles[__i__].properties, NULL);

  load (obstacles[__i__].profile, SIM_PATTERN_HASH);

  Graph before = read_graph ();
  g_autoptr (Run) run = source_new (properties, NULL);

  assert_cut (run, RECT (ODD_RECT));
  run_assert_path (run->src, "software");
  assert_reason (run, obstacles[__i__].reason);
  assert_graph_is (&before);
  assert_clean (run);
}
GST_END_TEST;

#define MISMATCH \
  "\"Bridge\":1 sends 0x200f/1280x720, but pad \"Scaler\":0 expects " \
  "0x200f/640x480"

static const struct {
  const gchar *profile, *properties, *words;
} failures[] = {
  { "graph-mismatched", "", MISMATCH },
  { "graph-mismatched", EVEN_CROP, MISMATCH },
  { "graph-mismatched,link-error=EINVAL", EVEN_CROP, MISMATCH },
  { "graph-mismatched,Sensor.crop=1", EVEN_CROP " subdev=Sensor", MISMATCH },
  { "graph-mismatched,crop=1", "", MISMATCH },
  { "graph,Sensor.bus-codes=0x3014", EVEN_CROP,
      "\"Sensor\":0 sends 0x3014/1280x720, but pad \"Bridge\":0 expects "
      "0x200f/1280x720" },
  { "graph", EVEN_CROP " subdev=Resizer", "No sub-device \"Resizer\"" },
  { "graph-disabled", EVEN_CROP " subdev=\"Spare sensor\"", "Spare sensor" },
  { "graph", EVEN_CROP " subdev-stream=3", "stream 3" },
  { "rkisp1", ODD_CROP " backend=hardware", "but offers" },
  { "graph,fail=REQBUFS:ENOMEM", EVEN_CROP, NODE },
  { "graph,busy=1", EVEN_CROP, "busy" },
};

/* The graph is back before the application has stopped the element. */
GST_START_TEST (a_failure_is_explained_and_undone)
{
  load (failures[__i__].profile, SIM_PATTERN_HASH);

  Graph before = read_graph ();
  g_autoptr (Run) run = source_new (failures[__i__].properties, NULL);

  run_assert_fails (run, failures[__i__].words);
  assert_graph_is (&before);
  fail_unless_equals_int (sim_violations (SIM_RULE_ANY), 0);
}
GST_END_TEST;

static const struct {
  const gchar *properties, *caps;
  SelWindow window;
  SelSize size;
  gboolean is_touched;
} on_users_graph[] = {
  { "", NULL, { 64, 40, 640, 360 }, { 320, 180 } },
  { "", SIZE (160, 90), { 64, 40, 640, 360 }, { 160, 90 } },
  { "fit=fill", SIZE (180, 180), { 204, 40, 360, 360 }, { 180, 180 } },
  { "crop=<64,40,640,360>", NULL, { 64, 40, 640, 360 }, { 640, 360 }, TRUE },
  { "crop=<800,500,320,192>", NULL, { 800, 500, 320, 192 }, { 320, 192 },
      TRUE },
  { "zoom=2", NULL, { 224, 130, 320, 180 }, { 320, 180 }, TRUE },
  { EVEN_CROP " backend=software", SIZE (160, 96), { EVEN_RECT }, { 160, 96 } },
  { EVEN_CROP " backend=software", NULL, { EVEN_RECT }, { 320, 192 }, TRUE },
};

/* The user has set the scaler to crop, and to halve. */
GST_START_TEST (the_users_setting_is_the_default)
{
  load ("graph", SIM_PATTERN_SMOOTH);
  leave_pad_crop (SCALER, 0, RECT (64, 40, 640, 360));
  leave_pad_size (SCALER, 1, (SelSize){ 320, 180 });

  Graph before = read_graph ();
  g_autoptr (Run) run =
      source_new (on_users_graph[__i__].properties, on_users_graph[__i__].caps);

  assert_scaled (run, on_users_graph[__i__].window, on_users_graph[__i__].size);
  assert_bounds (run, (SelSize){ 1280, 720 });
  fail_unless_equals_int (
      sim_state (SCALER).changes > before.entities[2].changes,
      on_users_graph[__i__].is_touched);
  run_set_state (run, GST_STATE_READY);
  assert_graph_is (&before);
  assert_clean (run);
}
GST_END_TEST;

GST_START_TEST (a_crop_on_the_way_is_not_overridden)
{
  load (BOTH_CROP, SIM_PATTERN_HASH);
  leave_pad_crop (SCALER, 0, RECT (64, 40, 640, 360));
  leave_pad_size (SCALER, 1, (SelSize){ 640, 360 });

  g_autoptr (Run) run = source_new (EVEN_CROP " subdev=Sensor", NULL);
  g_autoptr (GstSample) sample = run_pull (run);

  assert_area_shows (
      sample, RECT (0), SIM_PATTERN_HASH, WINDOW (160, 104, 320, 192));
  assert_reason (run, "\"Scaler\" is set to crop as well");
}
GST_END_TEST;

/* Rectangles count in what the sensor's mode delivers: here, a cut. */
GST_START_TEST (a_read_only_crop_follows_the_mode)
{
  load ("imx219", SIM_PATTERN_HASH);
  leave_pad_size (SENSOR, 0, (SelSize){ 1920, 1080 });

  g_autoptr (Run) run = source_new (ODD_CROP, "video/x-bayer");
  g_autoptr (GstSample) sample = run_pull (run);

  assert_bounds (run, (SelSize){ 1920, 1080 });
  assert_area_shows (sample, RECT (0), SIM_PATTERN_HASH,
      WINDOW (680 + 101, 692 + 51, 333, 201));
  run_assert_path (run->src, "software");
  assert_clean (run);
}
GST_END_TEST;

GST_START_TEST (a_scaler_before_the_crop_is_restored)
{
  load ("imx8-isi", SIM_PATTERN_SMOOTH);

  Graph before = read_graph ();
  g_autoptr (Run) run = source_new (EVEN_CROP, SIZE (160, 96));

  assert_scaled (run, WINDOW (EVEN_RECT), (SelSize){ 160, 96 });
  assert_rect_is (
      rect_of (sim_state ("mxc_isi").source_crop), RECT (48, 32, 160, 96));
  run_set_state (run, GST_STATE_READY);
  assert_graph_is (&before);
}
GST_END_TEST;

GST_START_TEST (a_crop_taken_back_while_playing)
{
  load ("graph", SIM_PATTERN_HASH);

  Graph before = read_graph ();
  g_autoptr (Run) run = source_new (EVEN_CROP, NULL);

  assert_cut (run, RECT (EVEN_RECT));
  gst_util_set_object_arg (G_OBJECT (run->src), "crop", "<>");
  assert_cut (run, RECT (0, 0, 1280, 720));
  assert_graph_is (&before);
  assert_clean (run);
}
GST_END_TEST;

/* All but the first take a crop while they stream, and go on with the old. */
static const gchar *const movers[] = { "graph", "rkisp1", "imx8-isi",
  IMX296_IN_8_BITS };

GST_START_TEST (the_hardware_backend_restarts_to_move_a_crop)
{
  load (movers[__i__], SIM_PATTERN_HASH);

  g_autoptr (Run) run = source_new (EVEN_CROP " backend=hardware", NULL);

  assert_cut (run, RECT (EVEN_RECT));
  rig_set_crop (run->src, RECT (800, 500, 320, 192));
  for (gint i = 0; i < VIDEO_MAX_FRAME; i++)
    gst_sample_unref (run_pull (run));
  assert_cut (run, RECT (800, 500, 320, 192));
  fail_unless_equals_int (sim_count (NODE, VIDIOC_STREAMON), 2);
  assert_clean (run);
}
GST_END_TEST;

CHECK_MAIN (subdevs)
{
  add_table_test (tests, crops_and_restores_on_every_run, croppers);
  add_table_test (tests, the_pad_picks_one_of_two_crops, pads);
  add_table_test (tests, software_crops_where_the_graph_cannot, obstacles);
  add_table_test (tests, a_failure_is_explained_and_undone, failures);
  add_table_test (tests, the_users_setting_is_the_default, on_users_graph);
  tcase_add_test (tests, a_crop_on_the_way_is_not_overridden);
  tcase_add_test (tests, a_read_only_crop_follows_the_mode);
  tcase_add_test (tests, a_scaler_before_the_crop_is_restored);
  add_table_test (tests, the_hardware_backend_restarts_to_move_a_crop, movers);
  tcase_add_test (tests, a_crop_taken_back_while_playing);
}
