with_display = find_program('run.sh')

sweep = executable('neighbours-sweep', 'sweep.c', 'launch.c',
  dependencies: [gst_video_dep, sim_dep])

foreach half : ['0', '1']
  test('neighbours-sweep-' + half, with_display,
    args: [sweep, half],
    depends: v4l2sel_plugin,
    env: test_env,
    suite: ['slow', 'stock'],
    priority: 1,
    timeout: 900)
endforeach

test('neighbours-gl', with_display, args: files('gl.sh'),
  depends: v4l2sel_plugin, env: test_env, suite: ['slow', 'stock'],
  timeout: 120)
