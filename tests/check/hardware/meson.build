foreach name : ['handup', 'scalers']
  test('hardware-' + name,
    executable('hardware-' + name, name + '.c',
      dependencies: [shots_dep, gst_allocators_dep]),
    depends: v4l2sel_plugin,
    env: test_env,
    suite: name == 'handup' ? ['quick', 'threads'] : ['quick'],
    timeout: 120)
endforeach
