viewer = executable('viewer', 'viewer.c',
  dependencies: [gst_video_dep, libm_dep])

foreach name, class : {'viewer': 'Display', 'zoom-curve': 'Curve'}
  test('example-' + name, find_program('run.sh'),
    args: [viewer, class],
    depends: v4l2sel_plugin,
    env: test_env,
    suite: 'slow',
    timeout: 120)
endforeach
