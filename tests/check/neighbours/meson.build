with_display = find_program('run.sh')

test('neighbours-sweep', with_display,
  args: executable('neighbours-sweep', 'sweep.c', 'launch.c',
    dependencies: [gst_video_dep, sim_dep]),
  depends: v4l2sel_plugin,
  env: test_env,
  suite: ['slow', 'stock'],
  priority: 1,
  timeout: 900)

test('neighbours-gl', with_display, args: files('gl.sh'),
  depends: v4l2sel_plugin, env: test_env, suite: ['slow', 'stock'],
  timeout: 120)
